//! Reads a time in each of the ways that the library's patterns match one.
//!
//! `strptime` would need a try for each spelling, each with an error to build, on every line.

use jiff::civil::{Date, Time};
use jiff::tz::Offset;

use super::stamp::{Known, SOME_DAY, Stamp};
use super::zones;

const MONTHS: [&[u8]; 12] =
    [b"jan", b"feb", b"mar", b"apr", b"may", b"jun", b"jul", b"aug", b"sep", b"oct", b"nov", b"dec"];
const WEEKDAYS: [&[u8]; 7] = [b"mon", b"tue", b"wed", b"thu", b"fri", b"sat", b"sun"];
/// Of a year that has two digits.
const CENTURY: i32 = 2000;

impl Stamp {
    /// Reads a text that is a time and nothing more.
    #[inline(always)]
    pub fn parse(text: &[u8]) -> Option<Stamp> {
        let mut reader = Reader(text);
        reader.iso().filter(|_| reader.0.is_empty()).or_else(|| Stamp::parse_any(text))
    }

    #[inline(never)]
    fn parse_any(text: &[u8]) -> Option<Stamp> {
        let mut reader = Reader(text.trim_ascii());
        let stamp = reader.stamp()?;
        match reader.0 {
            [] => Some(stamp),
            [b' ', zone @ ..] if stamp.offset.is_none() && stamp.known == Known::All => {
                Some(Stamp { offset: zones::named(zone)?, ..stamp })
            }
            _ => None,
        }
    }

    /// The time that a text starts with. A syslog priority and version, a `[` or glog's level may come first.
    pub fn at_start(text: &[u8]) -> Option<Stamp> {
        let mut reader = Reader(text);
        if reader.attempt(|reader| reader.one_of(b"<").and(reader.number(1, 3)).and(reader.one_of(b">"))).is_some() {
            reader.word(b"1 ");
            reader.one_of(b" ");
        }
        reader.attempt(|reader| reader.one_of(b"[IWEF").filter(|&first| first == b'[' || reader.is_at_digit()));
        let stamp = reader.stamp()?;
        let word = reader.0.strip_prefix(b" ").and_then(|rest| rest.split(|byte| !byte.is_ascii_alphabetic()).next());
        Some(Stamp { offset: stamp.offset.or_else(|| zones::named(word?)?), ..stamp })
    }
}

/// What is left of a text.
#[derive(Clone, Copy)]
struct Reader<'t>(&'t [u8]);

impl Reader<'_> {
    fn stamp(&mut self) -> Option<Stamp> {
        self.attempt(Self::iso)
            .or_else(|| self.attempt(Self::dated))
            .or_else(|| self.attempt(Self::packed))
            .or_else(|| self.timed(SOME_DAY, Known::Nothing))
    }

    /// The commonest spelling, `2025-03-03T09:14:02`, which [`Reader::dated`] would read more slowly.
    #[inline(always)]
    fn iso(&mut self) -> Option<Stamp> {
        let (text, rest) = self.0.split_first_chunk::<19>()?;
        let has_marks = matches!([4, 7, 10, 13, 16].map(|at| text[at]), [b'-', b'-', b'T' | b' ', b':', b':']);
        let has_digits = [0, 1, 2, 3, 5, 6, 8, 9, 11, 12, 14, 15, 17, 18].iter().all(|&at| text[at].is_ascii_digit());
        if !has_marks || !has_digits || matches!(rest, [b'0'..=b'9' | b':', ..]) {
            return None;
        }
        self.0 = rest;
        let (pair, fraction) = (|at: usize| value(&text[at..at + 2]) as i8, self.attempt(Self::fraction));
        let date = Date::new(value(&text[..4]) as i16, pair(5), pair(8)).ok()?;
        let time = Time::new(pair(11), pair(14), pair(17), fraction.unwrap_or(0))
            .ok()
            .filter(|_| !self.0.starts_with(b":"))?;
        Some(Stamp { clock: date.to_datetime(time), known: Known::All, offset: self.attempt(Self::zone) })
    }

    fn timed(&mut self, date: Date, known: Known) -> Option<Stamp> {
        let clock = date.to_datetime(self.time()?);
        Some(Stamp { clock, known, offset: self.attempt(Self::zone) })
    }

    /// A date that is plainly one, with any time after it.
    fn dated(&mut self) -> Option<Stamp> {
        self.attempt(|reader| WEEKDAYS.iter().find(|name| reader.word(name)).and_then(|_| reader.one_of(b" ")));
        let (date, known) = self.date()?;
        let Some(stamp) = self.attempt(|reader| reader.one_of(b"Tt :").and_then(|_| reader.timed(date, known))) else {
            // A line can start with "May 5" and mean no time.
            let is_day = known == Known::All || self.0.is_empty();
            return is_day.then_some(Stamp { clock: date.into(), known, offset: None });
        };
        let year = (known == Known::MonthAndDay).then(|| self.attempt(Self::year_apart)).flatten();
        Some(year.map_or(stamp, |year| stamp.in_year(year)))
    }

    /// A date of digits that only the time after it shows to be one: `0303`, `20250303`, `03-03`, `25/03/03` and `250303`.
    fn packed(&mut self) -> Option<Stamp> {
        let pair_after = |reader: &mut Self, mark: u8| reader.one_of(&[mark]).and_then(|_| reader.number(2, 2));
        let digits = self.digits();
        let pair = |at: usize| value(&digits[at..at + 2]);
        let (year, month, day) = match (digits.len(), self.0.first()?) {
            (2, b'-') => (None, pair(0), pair_after(self, b'-')?),
            (2, b'/') => (Some(CENTURY + pair(0)), pair_after(self, b'/')?, pair_after(self, b'/')?),
            (4, _) => (None, pair(0), pair(2)),
            (6, _) => (Some(CENTURY + pair(0)), pair(2), pair(4)),
            (8, _) => (Some(value(&digits[..4])), pair(4), pair(6)),
            _ => return None,
        };
        let date = Date::new(year.map_or(SOME_DAY.year(), |year| year as i16), month as i8, day as i8).ok()?;
        let known = if year.is_some() { Known::All } else { Known::MonthAndDay };
        self.one_of(b" ")?;
        if digits.len() != 6 {
            return self.timed(date, known);
        }
        let clock = self.number(6, 6)?;
        let time = Time::new((clock / 10_000) as i8, (clock / 100 % 100) as i8, (clock % 100) as i8, 0).ok()?;
        Some(Stamp { clock: date.to_datetime(time), known, offset: None })
    }

    fn date(&mut self) -> Option<(Date, Known)> {
        let whole = self.attempt(Self::year_first).or_else(|| self.attempt(Self::day_first));
        whole.map(|date| (date, Known::All)).or_else(|| self.attempt(Self::month_first))
    }

    /// `2025-03-03`, or with `/`.
    fn year_first(&mut self) -> Option<Date> {
        let (year, mark, month) = (self.number(4, 4)?, self.one_of(b"-/")?, self.number(1, 2)?);
        self.one_of(&[mark])?;
        Date::new(year as i16, month as i8, self.number(1, 2)? as i8).ok()
    }

    /// `03/Mar/2025`, or with `-` or blanks.
    fn day_first(&mut self) -> Option<Date> {
        let (day, _, month, _) = (self.number(1, 2)?, self.one_of(b"/- ")?, self.month()?, self.one_of(b"/- ")?);
        Date::new(self.number(4, 4)? as i16, month, day as i8).ok()
    }

    /// `Mar  3`, perhaps with the year before or after it.
    fn month_first(&mut self) -> Option<(Date, Known)> {
        let year = self.attempt(|reader| reader.year().filter(|_| reader.one_of(b" ").is_some()));
        let (month, _, _) = (self.month()?, self.one_of(b" ")?, self.one_of(b" "));
        let (day, year) = (self.number(1, 2)?, year.or_else(|| self.attempt(Self::year_apart)));
        let date = Date::new(year.unwrap_or(SOME_DAY.year()), month, day as i8).ok()?;
        Some((date, if year.is_some() { Known::All } else { Known::MonthAndDay }))
    }

    fn year(&mut self) -> Option<i16> {
        self.number(4, 4).filter(|year| (1900..2100).contains(year)).map(|year| year as i16)
    }

    /// A year that is a word of its own, after a blank.
    fn year_apart(&mut self) -> Option<i16> {
        self.one_of(b" ")?;
        self.year().filter(|_| self.0.first().is_none_or(|next| b" :]".contains(next)))
    }

    fn is_at_digit(&self) -> bool {
        self.0.first().is_some_and(u8::is_ascii_digit)
    }

    fn month(&mut self) -> Option<i8> {
        (1..).zip(MONTHS).find(|(_, name)| self.word(name)).map(|(number, _)| number)
    }

    fn time(&mut self) -> Option<Time> {
        let (hour, _, minute) = (self.number(1, 2)?, self.one_of(b":")?, self.number(2, 2)?);
        let second = self.attempt(Self::after_colon);
        let fraction = second.and_then(|_| self.attempt(Self::fraction));
        if { *self }.after_colon().is_some() {
            return None;
        }
        match second.unwrap_or(0) {
            // A leap second comes after every other moment of its minute.
            60 => Time::new(hour as i8, minute as i8, 59, 999_999_999).ok(),
            second => Time::new(hour as i8, minute as i8, second as i8, fraction.unwrap_or(0)).ok(),
        }
    }

    fn after_colon(&mut self) -> Option<i32> {
        self.one_of(b":").and_then(|_| self.number(2, 2))
    }

    /// In nanoseconds.
    #[inline(always)]
    fn fraction(&mut self) -> Option<i32> {
        /// What the last digit is worth, by the number of digits.
        const SCALES: [i32; 10] = [0, 100_000_000, 10_000_000, 1_000_000, 100_000, 10_000, 1000, 100, 10, 1];
        self.one_of(b".,")?;
        let digits = self.digits();
        (!digits.is_empty()).then(|| value(&digits[..digits.len().min(9)]) * SCALES[digits.len().min(9)])
    }

    fn zone(&mut self) -> Option<Offset> {
        if self.0 == b"Z" {
            self.0 = &[];
            return Some(Offset::UTC);
        }
        let is_apart = self.one_of(b" ").is_some();
        if self.word(b"utc") || self.word(b"gmt") || !is_apart && self.word(b"z") {
            return (!self.0.first().is_some_and(u8::is_ascii_alphabetic)).then_some(Offset::UTC);
        }
        let sign = if self.one_of(b"+-")? == b'-' { -1 } else { 1 };
        let (hours, minutes) = match self.digits() {
            // After a blank, two digits alone are more likely a number of the message's.
            hours @ [_, _] => (value(hours), self.attempt(Self::after_colon).or((!is_apart).then_some(0))?),
            both @ [_, _, _, _] => (value(&both[..2]), value(&both[2..])),
            _ => return None,
        };
        Offset::from_seconds(sign * (hours * 3600 + minutes * 60)).ok().filter(|_| hours < 24 && minutes < 60)
    }

    /// Takes nothing unless `read` succeeds.
    #[inline(always)]
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        read(&mut ahead).inspect(|_| *self = ahead)
    }

    #[inline(always)]
    fn one_of(&mut self, bytes: &[u8]) -> Option<u8> {
        let (&first, rest) = self.0.split_first().filter(|(first, _)| bytes.contains(first))?;
        self.0 = rest;
        Some(first)
    }

    /// In any case.
    fn word(&mut self, word: &[u8]) -> bool {
        let split = self.0.split_at_checked(word.len()).filter(|(start, _)| start.eq_ignore_ascii_case(word));
        split.map(|(_, rest)| self.0 = rest).is_some()
    }

    /// A whole run of so many digits.
    fn number(&mut self, fewest: usize, most: usize) -> Option<i32> {
        let digits = self.digits();
        (fewest..=most).contains(&digits.len()).then(|| value(digits))
    }
}

impl<'t> Reader<'t> {
    fn digits(&mut self) -> &'t [u8] {
        let digits;
        (digits, self.0) = self.0.split_at(self.0.iter().take_while(|byte| byte.is_ascii_digit()).count());
        digits
    }
}

fn value<'d>(digits: impl IntoIterator<Item = &'d u8>) -> i32 {
    digits.into_iter().fold(0, |sum, digit| sum * 10 + i32::from(digit - b'0'))
}

#[cfg(test)]
mod tests {
    use super::Stamp;

    fn shown(stamp: Option<Stamp>) -> String {
        let show = |Stamp { clock, known, offset }| {
            format!("{known:?} {clock}{}", offset.map_or(String::new(), |offset| format!(" {offset}")))
        };
        stamp.map_or("-".to_owned(), show)
    }

    #[test]
    fn each_spelling_is_read() {
        let cases = [
            ("2024-02-29", "All 2024-02-29T00:00:00"),
            ("2024-02-29t09:30z", "All 2024-02-29T09:30:00 +00"),
            ("2024-02-29 09:30:00,5+01:00", "All 2024-02-29T09:30:00.5 +01"),
            ("2024-02-29T09:30:00.1234567891-0330", "All 2024-02-29T09:30:00.123456789 -03:30"),
            ("2024/02/29 9:30 UTC", "All 2024-02-29T09:30:00 +00"),
            ("2016-12-31T23:59:60-05", "All 2016-12-31T23:59:59.999999999 -05"),
            (" 3/Mar/2025:09:14:02 +0100", "All 2025-03-03T09:14:02 +01"),
            ("Feb 29 09:14:02.25", "MonthAndDay 2000-02-29T09:14:02.25"),
            ("Mar  3", "MonthAndDay 2000-03-03T00:00:00"),
            ("Mon Mar 03 09:14:02.5 2025", "All 2025-03-03T09:14:02.5"),
            ("Mar  3 2025 09:14:02", "All 2025-03-03T09:14:02"),
            ("2025 Mar 3 09:14:02 UTC", "All 2025-03-03T09:14:02 +00"),
            ("03-Mar-2025 09:14:02.123", "All 2025-03-03T09:14:02.123"),
            ("0303 09:14:02.25", "MonthAndDay 2000-03-03T09:14:02.25"),
            ("20250303 09:14:02", "All 2025-03-03T09:14:02"),
            ("03-17 16:13:38.811", "MonthAndDay 2000-03-17T16:13:38.811"),
            ("17/06/09 20:10:40", "All 2017-06-09T20:10:40"),
            ("081111 101735", "All 2008-11-11T10:17:35"),
            ("2025-03-03 09:14:02 PST", "All 2025-03-03T09:14:02 -08"),
            ("2025-03-03 09:14:02 -03", "All 2025-03-03T09:14:02 -03"),
            ("2025-03-03 09:14:02 IST", "All 2025-03-03T09:14:02"),
            ("23:59", "Nothing 2000-01-01T23:59:00"),
        ];
        for (text, expected) in cases {
            assert_eq!(shown(Stamp::parse(text.as_bytes())), expected);
        }
        for text in ["", "5", "2023-02-29", "2025-03-03 24:00", "2025-03-03 09", "09:00+25", "03/04/2025", "Mar 3 x"] {
            assert_eq!(Stamp::parse(text.as_bytes()), None, "{text}");
        }
    }

    #[test]
    fn a_time_at_the_start_takes_none_of_the_message() {
        let cases = [
            ("<13>Mar  3 09:14:02 gate", "MonthAndDay 2000-03-03T09:14:02"),
            ("[2025-03-03 09:14:02 +0100] up", "All 2025-03-03T09:14:02 +01"),
            ("2025-03-03 09:14:02 -12 left", "All 2025-03-03T09:14:02"),
            ("2025-03-03 09:14:02Zap", "All 2025-03-03T09:14:02"),
            ("2025-03-03 12 items", "All 2025-03-03T00:00:00"),
            ("<34>1 2025-03-03T09:14:02Z gate", "All 2025-03-03T09:14:02 +00"),
            ("E0303 09:14:02.5 41 a.go:1] x", "MonthAndDay 2000-03-03T09:14:02.5"),
            ("Feb  3 09:14:02 2025.example.com x", "MonthAndDay 2000-02-03T09:14:02"),
            ("2025-03-03 09:14:02 CET [41] LOG", "All 2025-03-03T09:14:02 +01"),
            ("0303 items", "-"),
            ("May 5 people come", "-"),
            ("10:20:30:40::1", "-"),
            ("at 2025-03-03", "-"),
        ];
        for (text, expected) in cases {
            assert_eq!(shown(Stamp::at_start(text.as_bytes())), expected, "{text}");
        }
    }
}
