//! Reads a whole time: a date, a time of day and a zone, in a field or at the start of a line.
//!
//! `strptime` would need a try for each spelling, each with an error to build, on every line. A test in `checks/` holds
//! these spellings to those that the library's patterns match.

use jiff::civil::Date;

use super::clocks::{Clock, Separator};
use super::cursor::{Cursor, value};
use super::format::TimeFormat;
use super::stamp::{Known, SOME_DAY, Stamp};
use super::zones::Zone;

/// Why no time was read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NotATime {
    /// Nothing there looks like one.
    Absent,
    /// It looks like one, but there is no such time, or not all of it can be read.
    Invalid,
    /// It is a date such as `03/04/2025`, and nothing says whether the day or the month comes first.
    DayOrMonthFirst,
    /// It is such a date, and not in the format that the user gave.
    OtherFormat,
}

/// Reads the usual spellings, after it has tried the user's own.
#[derive(Clone, Debug, Default)]
pub struct TimeReader {
    pub format: Option<TimeFormat>,
}

impl Stamp {
    /// Reads a text that is a time in a usual spelling, and nothing more.
    pub fn parse(text: &[u8]) -> Result<Stamp, NotATime> {
        TimeReader::default().whole(text)
    }
}

impl TimeReader {
    /// Reads a text that is a time and nothing more.
    #[inline(always)]
    pub fn whole(&self, text: &[u8]) -> Result<Stamp, NotATime> {
        let mut cursor = Cursor(text);
        if self.format.is_none()
            && let Some((date, clock)) = cursor.iso()
            && let (Some(time), b"" | b"Z") = (clock.time(None), cursor.0)
        {
            return Ok(Stamp {
                clock: date.to_datetime(time),
                known: Known::All,
                zone: cursor.zone(),
                places: clock.places,
            });
        }
        self.whole_in_any_spelling(text)
    }

    #[inline(never)]
    fn whole_in_any_spelling(&self, text: &[u8]) -> Result<Stamp, NotATime> {
        let mut cursor = Cursor(text.trim_ascii());
        if self.format.is_none() {
            cursor.0 = cursor.0.strip_prefix(b"[").and_then(|inside| inside.strip_suffix(b"]")).unwrap_or(cursor.0);
        }
        let stamp = self.read(&mut cursor)?;
        if !cursor.0.is_empty() && matches!(stamp.zone, Zone::Fixed(_)) {
            cursor.remarks_on_offset();
        }
        if cursor.0.is_empty() { Ok(Stamp { zone: stamp.zone.confirmed(), ..stamp }) } else { Err(NotATime::Invalid) }
    }

    /// Reads a time that a pattern has taken from the first `length` bytes of a text. The pattern may have stopped
    /// short: `TIMESTAMP` leaves a `PM` behind, and `FIELD` takes only the date.
    #[inline(always)]
    pub fn with_what_follows(&self, text: &[u8], length: usize) -> Result<Stamp, NotATime> {
        let may_go_on = matches!(text.get(length), Some(b' ' | b'\t' | b'T' | b'_' | 0x80..));
        if may_go_on { self.read_on(text, length) } else { self.whole(&text[..length]) }
    }

    fn read_on(&self, text: &[u8], length: usize) -> Result<Stamp, NotATime> {
        let mut cursor = Cursor(text);
        let stamp = self.read(&mut cursor);
        match (stamp, text.len() - cursor.0.len()) {
            (Ok(stamp), read) if read == length => Ok(Stamp { zone: stamp.zone.confirmed(), ..stamp }),
            // The word after a syslog's time is a host's name.
            (Ok(stamp @ Stamp { known: Known::MonthAndDay, zone: Zone::Perhaps(_), .. }), read) if read > length => {
                Ok(Stamp { zone: Zone::Unstated, ..stamp })
            }
            (Ok(_) | Err(NotATime::Invalid), read) if read > length => stamp,
            _ => self.whole(&text[..length]),
        }
    }

    /// The time that a line starts with. It may come after blanks, and after what a tool or a logger has put before it.
    pub fn at_start(&self, line: &[u8]) -> Result<Stamp, NotATime> {
        let mut cursor = Cursor(line);
        cursor.blanks();
        match self.after_opening(cursor) {
            Err(NotATime::Absent) if cursor.container_name().is_some() => self.after_opening(cursor),
            read => read,
        }
    }

    #[inline(always)]
    fn after_opening(&self, mut cursor: Cursor) -> Result<Stamp, NotATime> {
        // The user's format may start with a bracket of its own.
        if let Some(read) = self.format.as_ref().and_then(|format| format.read(&mut { cursor })) {
            return read;
        }
        if !cursor.is_at_digit() {
            cursor.opening();
        }
        self.read(&mut cursor)
    }

    #[inline(always)]
    fn read(&self, cursor: &mut Cursor) -> Result<Stamp, NotATime> {
        let Some(format) = &self.format else { return cursor.stamp() };
        format.read(cursor).unwrap_or_else(|| {
            if cursor.is_at_date_with_year_last() { Err(NotATime::OtherFormat) } else { cursor.stamp() }
        })
    }
}

impl Cursor<'_> {
    fn stamp(&mut self) -> Result<Stamp, NotATime> {
        if let Some((date, clock)) = self.attempt(Self::iso).or_else(|| self.attempt(Self::common_log)) {
            return self.after_clock(date, Known::All, clock);
        }
        if let Some((date, known)) = self.attempt(Self::date) {
            return self.after_date(date, known);
        }
        if !self.is_at_digit() && !self.is_at_date_with_year_last() {
            return Err(NotATime::Absent);
        }
        if let Some(stamp) = self.attempt(Self::unix_time).or_else(|| self.attempt(Self::all_digits)) {
            return Ok(stamp);
        }
        if self.is_at_date_with_year_last() {
            return Err(NotATime::DayOrMonthFirst);
        }
        let clock = self.attempt(|cursor| cursor.clock(Separator::NoDate)).ok_or(NotATime::Absent)?;
        self.after_clock(SOME_DAY, Known::Nothing, clock)
    }

    /// The commonest spelling, `2025-03-03T09:14:02`, which the general way would read more slowly.
    #[inline(always)]
    fn iso(&mut self) -> Option<(Date, Clock)> {
        let (text, rest) = self.0.split_first_chunk::<19>()?;
        let has_marks = matches!([4, 7, 10, 13, 16].map(|at| text[at]), [b'-', b'-', b'T' | b' ', b':', b':']);
        let has_digits = [0, 1, 2, 3, 5, 6, 8, 9, 11, 12, 14, 15, 17, 18].iter().all(|&at| text[at].is_ascii_digit());
        self.0 = rest;
        if !has_marks || !has_digits || self.is_at_digit() {
            return None;
        }
        let pair = |at: usize| value(&text[at..at + 2]);
        let date = Date::new(value(&text[..4]) as i16, pair(5) as i8, pair(8) as i8).ok()?;
        let clock = Clock { hour: pair(11), minute: pair(14), second: Some(pair(17)), ..Clock::default() };
        Some((date, self.with_fraction(clock, Separator::Other)?))
    }

    /// The same for a web server's `03/Mar/2025:09:14:02`.
    #[inline(always)]
    fn common_log(&mut self) -> Option<(Date, Clock)> {
        let (text, rest) = self.0.split_first_chunk::<20>()?;
        let has_digits = || [0, 1, 7, 8, 9, 10, 12, 13, 15, 16, 18, 19].iter().all(|&at| text[at].is_ascii_digit());
        self.0 = rest;
        if [2, 6, 11, 14, 17].map(|at| text[at]) != *b"//:::" || !has_digits() || self.is_at_digit() {
            return None;
        }
        let pair = |at: usize| value(&text[at..at + 2]);
        let date = Date::new(value(&text[7..11]) as i16, Cursor(&text[3..6]).month()?, pair(0) as i8).ok()?;
        let clock = Clock { hour: pair(12), minute: pair(15), second: Some(pair(18)), ..Clock::default() };
        Some((date, self.with_fraction(clock, Separator::Other)?))
    }

    /// Reads the time of day after a date. With none there, it is midnight.
    pub fn after_date(&mut self, date: Date, known: Known) -> Result<Stamp, NotATime> {
        let mut ahead = *self;
        let separator = ahead.separator();
        if let Some(clock) = ahead.attempt(|cursor| cursor.clock(separator)) {
            *self = ahead;
            return self.after_dated_clock(date, known, clock);
        }
        if ahead.is_at_clock(separator) {
            *self = ahead;
            return Err(NotATime::Invalid);
        }
        // A line can start with "May 5" and mean no time.
        let is_day = known == Known::All || self.0.is_empty();
        if is_day { Ok(Stamp::new(date.into(), known, Zone::Unstated)) } else { Err(NotATime::Absent) }
    }

    /// If a date with a month's name has had no year, that may follow the time, before or after the zone.
    fn after_dated_clock(&mut self, date: Date, known: Known, clock: Clock) -> Result<Stamp, NotATime> {
        let stamp = self.after_clock(date, known, clock)?;
        let Some(year) = stamp.lacks_year().then(|| self.attempt(Self::year_apart)).flatten() else { return Ok(stamp) };
        let date = Date::new(year, date.month(), date.day()).map_err(|_| NotATime::Invalid)?;
        let zone = if stamp.zone == Zone::Unstated { self.zone() } else { stamp.zone.confirmed() };
        Ok(Stamp { clock: date.to_datetime(stamp.clock.time()), known: Known::All, zone, ..stamp })
    }

    /// Reads any AM or PM, and the zone.
    #[inline(always)]
    pub fn after_clock(&mut self, date: Date, known: Known, clock: Clock) -> Result<Stamp, NotATime> {
        // After a syslog's time, a word in lower case is a host's name.
        let is_host = known == Known::MonthAndDay
            && clock.second.is_some()
            && matches!(self.0, [b' ', b'a'..=b'z', b'm', b' ', ..]);
        let meridiem = if is_host { None } else { self.attempt(Self::meridiem) };
        let time = clock.time(meridiem).ok_or(NotATime::Invalid)?;
        Ok(Stamp { clock: date.to_datetime(time), known, zone: self.zone(), places: clock.places })
    }

    /// A date that is only digits, and the time that it needs after it.
    fn all_digits(&mut self) -> Option<Stamp> {
        let (date, known) = self.date_of_digits()?;
        let separator = match self.separator() {
            Separator::Other if known == Known::All => Separator::Joined,
            separator => separator,
        };
        let clock = self.clock(separator)?;
        self.after_clock(date, known, clock).ok()
    }

    /// Takes a syslog priority and version, a bracket, a quote, or the letter of glog's or Ruby's level.
    fn opening(&mut self) {
        if self.attempt(|cursor| cursor.one_of(b"<").and(cursor.number(1, 3)).and(cursor.one_of(b">"))).is_some() {
            self.word(b"1 ");
            self.blanks();
        }
        self.attempt(|cursor| cursor.one_of(b"DIWEF").filter(|_| cursor.is_at_digit() || cursor.word(b", [")));
        if self.one_of(b"[(\"").is_some() {
            self.blanks();
        }
    }

    /// Takes docker compose's `web-1  | `, or the `[pod/web/app] ` of `kubectl logs --prefix`.
    fn container_name(&mut self) -> Option<()> {
        let is_bracketed = self.one_of(b"[").is_some();
        let name = self.run(|byte| byte.is_ascii_alphanumeric() || b"-_./@".contains(byte));
        self.blanks();
        self.one_of(if is_bracketed { b"]" } else { b"|" }).filter(|_| !name.is_empty())?;
        self.blanks();
        Some(())
    }

    fn blanks(&mut self) {
        self.run(|byte| matches!(byte, b' ' | b'\t'));
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::{NotATime, Stamp, TimeReader, Zone};

    pub fn shown(stamp: Result<Stamp, NotATime>) -> String {
        let Stamp { clock, known, zone, .. } = match stamp {
            Ok(stamp) => stamp,
            Err(reason) => return format!("{reason:?}"),
        };
        let zone = match zone {
            Zone::Unstated => String::new(),
            Zone::Fixed(offset) => format!(" {offset}"),
            Zone::Unix => " Unix".to_owned(),
            Zone::Named(name) => format!(" {name}"),
            Zone::Perhaps(name) => format!(" {name}?"),
        };
        format!("{known:?} {clock}{zone}")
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
            ("2025-03-03 09:14:02 PST", "All 2025-03-03T09:14:02 PST"),
            ("2025-03-03 09:14:02 -12", "All 2025-03-03T09:14:02 -12"),
            ("2025-03-03 09:14:02 UTC+5:30", "All 2025-03-03T09:14:02 +05:30"),
            ("2025-03-03 09:14:02 -0300 -03 m=+0.1", "All 2025-03-03T09:14:02 -03"),
            ("2025-03-03T09:14+01:00[Europe/Oslo]", "All 2025-03-03T09:14:00 +01"),
            ("2025-03-03T09", "All 2025-03-03T09:00:00"),
            ("2025-03-03 2pm", "All 2025-03-03T14:00:00"),
            ("2025-03-03 14:15 PM", "All 2025-03-03T14:15:00"),
            ("2005-06-03-15.42.50.675872", "All 2005-06-03T15:42:50.675872"),
            ("20171224-1:2:35:789", "All 2017-12-24T01:02:35.789"),
            ("Sept 3, 2025 at 12:10\u{202F}a.m.", "All 2025-09-03T00:10:00"),
            ("[Mon Mar 3 09:14:02 2025 +0100]", "All 2025-03-03T09:14:02 +01"),
            ("23:59", "Nothing 2000-01-01T23:59:00"),
        ];
        for (text, expected) in cases {
            assert_eq!(shown(Stamp::parse(text.as_bytes())), expected);
        }
        let wrong = ["", "5", "2023-02-29", "Feb 29 09:00 2023", "2025-03-03 24:00", "2025-03-03 09", "09:00+25"];
        for text in wrong.into_iter().chain(["03/04/2025", "Mar 3 x", "2025-03-03 14:15 AM", "Marx 3", "20250303"]) {
            assert!(Stamp::parse(text.as_bytes()).is_err(), "{text}");
        }
    }

    #[test]
    fn a_time_at_the_start_is_read_whole_and_takes_none_of_the_message() {
        let cases = [
            ("<13>Mar  3 09:14:02 gate", "MonthAndDay 2000-03-03T09:14:02"),
            ("Mar  3 09:14:02 pm sshd", "MonthAndDay 2000-03-03T09:14:02"),
            ("[2025-03-03 09:14:02 +0100] up", "All 2025-03-03T09:14:02 +01"),
            ("[2025-03-03][09:14:02][INFO] up", "All 2025-03-03T09:14:02"),
            ("2025-03-03,09:14:02,200", "All 2025-03-03T09:14:02"),
            ("2025-03-03 09:14:02 -12 left", "All 2025-03-03T09:14:02"),
            ("2025-03-03 09:14:02 -10.5 degrees", "All 2025-03-03T09:14:02"),
            ("2025-03-03 09:14:02Zap", "All 2025-03-03T09:14:02"),
            ("2025-03-03 09:14:02 PMD ran", "All 2025-03-03T09:14:02 PMD?"),
            ("2025-03-03 12 items", "All 2025-03-03T00:00:00"),
            ("2025-03-03 10.20.30.40 up", "All 2025-03-03T00:00:00"),
            ("2025-03-03 Timeout", "All 2025-03-03T00:00:00"),
            ("<34>1 2025-03-03T09:14:02Z gate", "All 2025-03-03T09:14:02 +00"),
            ("E0303 09:14:02.5 41 a.go:1] x", "MonthAndDay 2000-03-03T09:14:02.5"),
            ("03-17 16:13:38.811 2019 2019 D x", "MonthAndDay 2000-03-17T16:13:38.811"),
            ("I, [2025-03-03T09:14:02.5 #41]", "All 2025-03-03T09:14:02.5"),
            ("Feb  3 09:14:02 2025.example.com x", "MonthAndDay 2000-02-03T09:14:02"),
            ("2025-03-03 09:14:02 CET [41] LOG", "All 2025-03-03T09:14:02 CET?"),
            ("[pod/web-5d/app] [1740992400] up", "All 2025-03-03T09:00:00 Unix"),
            ("2025-03-03 25:61:00 x", "Invalid"),
            ("2025-03-03 09:14:2:7 x", "Invalid"),
            ("2025-03-03T091 x", "Invalid"),
            ("03/04/2025 10:00", "DayOrMonthFirst"),
            ("03/04/25 10:00:00", "DayOrMonthFirst"),
            ("web | Mon 13.04.2025", "DayOrMonthFirst"),
            ("0303 items", "Absent"),
            ("May 5 people come", "Absent"),
            ("10:20:30:40::1", "Absent"),
            ("1740992400abc", "Absent"),
            ("at 2025-03-03", "Absent"),
        ];
        for (text, expected) in cases {
            assert_eq!(shown(TimeReader::default().at_start(text.as_bytes())), expected, "{text}");
        }
    }

    #[test]
    fn what_a_pattern_left_behind_is_read_too() {
        let cases = [
            ("2025-03-03 02:15:00", " PM x", "All 2025-03-03T14:15:00"),
            ("2025-03-03", " 14:15:00 GMT+2 x", "All 2025-03-03T14:15:00 +02"),
            ("2025-03-03", " 25:15:00", "Invalid"),
            ("2025-03-03", ",00:05:00", "All 2025-03-03T00:00:00"),
            ("2025-03-03 09:00 XYZ", " x", "All 2025-03-03T09:00:00 XYZ"),
            ("Mar  3 09:14:02", " MSK sshd", "MonthAndDay 2000-03-03T09:14:02"),
            ("Mar  3", " x", "MonthAndDay 2000-03-03T00:00:00"),
            ("2025-03-03 soon", " x", "Invalid"),
        ];
        for (taken, rest, expected) in cases {
            let read = TimeReader::default().with_what_follows(format!("{taken}{rest}").as_bytes(), taken.len());
            assert_eq!(shown(read), expected, "{taken}{rest}");
        }
    }
}
