//! Reads a time in each of the ways that the library's patterns match one.
//!
//! `strptime` would need a try for each spelling, each with an error to build, on every line.

use jiff::civil::{Date, Time};
use jiff::tz::Offset;

use super::stamp::{Known, SOME_DAY, Stamp};

const MONTHS: [&[u8]; 12] =
    [b"jan", b"feb", b"mar", b"apr", b"may", b"jun", b"jul", b"aug", b"sep", b"oct", b"nov", b"dec"];

impl Stamp {
    /// Reads a text that is a time and nothing more.
    pub fn parse(text: &[u8]) -> Option<Stamp> {
        let mut reader = Reader(text.trim_ascii());
        reader.stamp().filter(|_| reader.0.is_empty())
    }

    /// The time that a text starts with. A syslog priority or a `[` may come first.
    pub fn at_start(text: &[u8]) -> Option<Stamp> {
        let mut reader = Reader(text);
        reader.attempt(|reader| reader.one_of(b"<").and(reader.number(1, 3)).and(reader.one_of(b">")));
        reader.one_of(b"[");
        reader.stamp()
    }
}

/// What is left of a text.
#[derive(Clone, Copy)]
struct Reader<'t>(&'t [u8]);

impl Reader<'_> {
    fn stamp(&mut self) -> Option<Stamp> {
        let with_time = |reader: &mut Self, (date, known): (Date, Known)| {
            let clock = date.to_datetime(reader.time()?);
            Some(Stamp { clock, known, offset: reader.attempt(Self::zone) })
        };
        let Some((date, known)) = self.date() else { return with_time(self, (SOME_DAY, Known::Nothing)) };
        let timed = self.attempt(|reader| reader.one_of(b"Tt :").and_then(|_| with_time(reader, (date, known))));
        // A line can start with "May 5" and mean no time.
        let is_day = known == Known::All || self.0.is_empty();
        timed.or(is_day.then_some(Stamp { clock: date.into(), known, offset: None }))
    }

    fn date(&mut self) -> Option<(Date, Known)> {
        let whole = self.attempt(Self::year_first).or_else(|| self.attempt(Self::day_first));
        whole.map(|date| (date, Known::All)).or_else(|| Some((self.attempt(Self::month_first)?, Known::MonthAndDay)))
    }

    /// `2025-03-03`, or with `/`.
    fn year_first(&mut self) -> Option<Date> {
        let (year, mark, month) = (self.number(4, 4)?, self.one_of(b"-/")?, self.number(1, 2)?);
        self.one_of(&[mark])?;
        Date::new(year as i16, month as i8, self.number(1, 2)? as i8).ok()
    }

    /// `03/Mar/2025`
    fn day_first(&mut self) -> Option<Date> {
        let (day, _, month, _) = (self.number(1, 2)?, self.one_of(b"/")?, self.month()?, self.one_of(b"/")?);
        Date::new(self.number(4, 4)? as i16, month, day as i8).ok()
    }

    /// `Mar  3`
    fn month_first(&mut self) -> Option<Date> {
        let (month, _, _) = (self.month()?, self.one_of(b" ")?, self.one_of(b" "));
        Date::new(SOME_DAY.year(), month, self.number(1, 2)? as i8).ok()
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
    fn fraction(&mut self) -> Option<i32> {
        self.one_of(b".,")?;
        let digits = self.digits();
        (!digits.is_empty()).then(|| value(digits.iter().chain(&[b'0'; 9]).take(9)))
    }

    fn zone(&mut self) -> Option<Offset> {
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
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        read(&mut ahead).inspect(|_| *self = ahead)
    }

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
            ("May 5 people come", "-"),
            ("10:20:30:40::1", "-"),
            ("at 2025-03-03", "-"),
        ];
        for (text, expected) in cases {
            assert_eq!(shown(Stamp::at_start(text.as_bytes())), expected, "{text}");
        }
    }
}
