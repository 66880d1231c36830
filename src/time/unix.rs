//! Unix time, which many JSON loggers write.

use jiff::Timestamp;
use jiff::tz::Offset;

use super::cursor::Cursor;
use super::stamp::{Known, Stamp};
use super::zones::Zone;

impl Stamp {
    pub(super) fn of_unix_time(instant: Timestamp) -> Stamp {
        Stamp::new(Offset::UTC.to_datetime(instant), Known::All, Zone::Unix)
    }
}

impl Cursor<'_> {
    /// Takes seconds, milliseconds, microseconds or nanoseconds since 1970. From 2001 to 2286 those have 10, 13, 16 and
    /// 19 digits before any point.
    pub fn unix_time(&mut self) -> Option<Stamp> {
        let whole = self.digits();
        let after_point =
            |cursor: &mut Self| cursor.one_of(b".").filter(|_| cursor.is_at_digit()).map(|_| cursor.digits());
        let fraction = self.attempt(after_point).unwrap_or_default();
        // zap's console format writes `1.7409924005e+09`.
        let exponent =
            self.attempt(|cursor| cursor.one_of(b"eE").map(|_| cursor.one_of(b"+")).and(cursor.number(1, 2)));
        let is_whole = self.is_at_word_end() && !matches!(self.0, [b'.', b'0'..=b'9', ..]);
        let length = if whole.len() == 1 { 1 + exponent? as usize } else { exponent.map_or(whole.len(), |_| 0) };
        if !is_whole || !matches!(length, 10 | 13 | 16 | 19) || whole[0] == b'0' {
            return None;
        }
        // Whatever the unit, the first ten digits are the seconds and the next nine the nanoseconds.
        let mut digits = whole.iter().chain(fraction);
        let mut take =
            |count| (0..count).fold(0, |sum, _| sum * 10 + digits.next().map_or(0, |digit| i64::from(digit - b'0')));
        let places = (whole.len() + fraction.len()).saturating_sub(10).min(9) as u8;
        Some(Stamp { places, ..Stamp::of_unix_time(Timestamp::new(take(10), take(9) as i32).ok()?) })
    }
}

#[cfg(test)]
mod tests {
    use super::Stamp;

    #[test]
    fn the_number_of_digits_gives_the_unit() {
        let read = |text: &str| Stamp::parse(text.as_bytes()).ok().map(|stamp| stamp.clock.to_string());
        let units = ["1740992400.5", "1740992400500", "1740992400500.0", "1740992400500000", "1740992400500000000"];
        for text in units.into_iter().chain(["1.7409924005e+09", "1.7409924005E12"]) {
            assert_eq!(read(text).as_deref(), Some("2025-03-03T09:00:00.5"), "{text}");
        }
        for text in ["", "174099240", "17409924005", "1740992400.5.1", "-740992400", "1740992400e3", "0740992400"] {
            assert_eq!(read(text), None, "{text}");
        }
    }
}
