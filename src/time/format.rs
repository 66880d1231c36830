//! `--time-format`: a spelling that the user gives, in the notation of `strptime`.

use jiff::civil::{Date, date};
use jiff::fmt::strtime::BrokenDownTime;
use jiff::tz::Offset;

use super::clocks::{Clock, Separator};
use super::cursor::Cursor;
use super::spellings::NotATime;
use super::stamp::{Known, SOME_DAY, Stamp};
use super::zones::Zone;

/// What these directives mean in the C library's POSIX locale. jiff's parser has no locales, so they are expanded
/// first.
const EXPANSIONS: [(&str, &str); 4] =
    [("%c", "%a %b %e %H:%M:%S %Y"), ("%r", "%I:%M:%S %p"), ("%x", "%m/%d/%y"), ("%X", "%H:%M:%S")];

#[derive(Clone, Debug)]
pub struct TimeFormat(String);

impl TimeFormat {
    /// The format is tried on a time that it has written itself, so that a useless one is refused before the search.
    pub fn parse(text: &str) -> Result<TimeFormat, String> {
        let expand =
            |part: &str| EXPANSIONS.iter().fold(part.to_owned(), |part, (short, long)| part.replace(short, long));
        let expanded = text.split("%%").map(expand).collect::<Vec<_>>().join("%%");
        // A zone's name is read after any format.
        let format = TimeFormat(expanded.strip_suffix("%Z").map_or(&*expanded, str::trim_end).to_owned());
        if format.0.contains("%Z") {
            return Err("%Z can only come last".to_owned());
        }
        let mut sample = BrokenDownTime::from(date(2025, 11, 23).at(14, 25, 38, 123_456_789));
        sample.set_offset(Some(Offset::UTC));
        let written = sample.to_string(&format.0).map_err(|error| error.to_string())?;
        let read = BrokenDownTime::parse(&format.0, &written).map_err(|error| error.to_string())?;
        if read.hour() == Some(2) && read.meridiem().is_none() {
            return Err("%I needs %p, to tell morning from afternoon; for a 24-hour clock, write %H".to_owned());
        }
        match format.read(&mut Cursor(written.as_bytes())) {
            Some(Ok(_)) => Ok(format),
            _ => Err("it must give a month and a day, an hour, or both, as in '%d/%m/%Y %H:%M:%S'".to_owned()),
        }
    }

    /// `None` if the text does not start as the format says. Whatever the format leaves out at its end, such as
    /// the seconds or the zone, is read in the usual spellings.
    pub(super) fn read(&self, cursor: &mut Cursor) -> Option<Result<Stamp, NotATime>> {
        let (parts, length) = BrokenDownTime::parse_prefix(&self.0, cursor.0).ok()?;
        let is_inside_number =
            cursor.0[..length].last().is_some_and(u8::is_ascii_digit) && Cursor(&cursor.0[length..]).is_at_digit();
        if is_inside_number {
            return None;
        }
        cursor.0 = &cursor.0[length..];
        Some(stamp_of(&parts, cursor))
    }
}

fn stamp_of(parts: &BrokenDownTime, rest: &mut Cursor) -> Result<Stamp, NotATime> {
    if let Some(instant) = parts.timestamp() {
        let clock = Clock { second: Some(0), nanosecond: parts.subsec_nanosecond().unwrap_or(0), ..Clock::default() };
        let nanosecond = rest.with_fraction(clock, Separator::Comma).map_or(0, |clock| clock.nanosecond);
        return jiff::Timestamp::new(instant.as_second(), nanosecond)
            .map(Stamp::of_unix_time)
            .map_err(|_| NotATime::Invalid);
    }
    let (date, known) = date_of(parts).ok_or(NotATime::Invalid)?;
    let Some(hour) = parts.hour() else {
        return if known == Known::Nothing { Err(NotATime::Invalid) } else { rest.after_date(date, known) };
    };
    let minute = || rest.attempt(|cursor| cursor.one_of(b":").and(cursor.number(2, 2)));
    let clock = Clock {
        places: 0,
        hour: hour.into(),
        minute: parts.minute().map(i32::from).or_else(minute).unwrap_or(0),
        second: parts.second().map(i32::from),
        nanosecond: parts.subsec_nanosecond().unwrap_or(0),
    };
    // Only a format that ends with its clock can have left a part of that unread.
    let is_open = parts.subsec_nanosecond().is_none() && parts.meridiem().is_none() && parts.offset().is_none();
    let clock = if is_open { rest.rest_of_clock(clock, Separator::Other).ok_or(NotATime::Invalid)? } else { clock };
    let stamp = rest.after_clock(date, known, clock)?;
    Ok(Stamp { zone: parts.offset().map_or(stamp.zone, Zone::Fixed), ..stamp })
}

fn date_of(parts: &BrokenDownTime) -> Option<(Date, Known)> {
    Some(match (parts.year().or(parts.iso_week_year()), parts.month(), parts.day(), parts.day_of_year()) {
        (Some(_), ..) => (parts.to_date().ok()?, Known::All),
        (None, Some(month), Some(day), _) => (Date::new(SOME_DAY.year(), month, day).ok()?, Known::MonthAndDay),
        (None, None, None, None) => (SOME_DAY, Known::Nothing),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::super::spellings::tests::shown;
    use super::super::{TimeFormat, TimeReader};

    #[test]
    fn a_format_is_read_with_whatever_follows_it() {
        let cases = [
            ("%d/%m/%Y %H:%M", "03/04/2025 10:00 a", "All 2025-04-03T10:00:00"),
            ("%d/%m/%Y %H:%M", "[03/04/2025 10:00:07.5 +0100]", "All 2025-04-03T10:00:07.5 +01"),
            ("%m/%d/%Y", "3/4/2025, 2:15:00 PM a", "All 2025-03-04T14:15:00"),
            ("%m/%d/%y %r", "03/04/25 12:15:00 AM", "All 2025-03-04T00:15:00"),
            ("%m/%d/%y %I:%M %p", "03/04/25 02:15 PM", "All 2025-03-04T14:15:00"),
            ("%d.%m.%Y %T,%f %Z", "03.04.2025 10:00:00,25 CEST", "All 2025-04-03T10:00:00.25 CEST?"),
            ("%T %d/%m%z", "10:00:00 29/02-0300", "MonthAndDay 2000-02-29T10:00:00 -03"),
            ("%Y-%j %H", "2025-060 09:30", "All 2025-03-01T09:30:00"),
            ("%s", "86400.5 a", "All 1970-01-02T00:00:00.5 Unix"),
            ("%d/%m/%Y", "2025-03-03 10:00", "All 2025-03-03T10:00:00"),
            ("%d/%m/%y", "03/04/2025 10:00", "OtherFormat"),
            ("%d/%m/%y", "31/02/25 10:00", "Invalid"),
            ("%m/%d/%y", "25/03/04 10:00", "OtherFormat"),
        ];
        for (format, line, expected) in cases {
            let reader = TimeReader { format: Some(TimeFormat::parse(format).unwrap()) };
            assert_eq!(shown(reader.at_start(line.as_bytes())), expected, "{format}");
        }
    }

    #[test]
    fn a_format_that_cannot_give_a_time_is_refused() {
        for format in ["", "dd/MM/yyyy", "%Y", "%m %H", "%F %I:%M", "%T %Z %Y", "%!", "%"] {
            assert!(TimeFormat::parse(format).is_err(), "{format}");
        }
    }
}
