//! Unix time, which many JSON loggers write.

use std::sync::LazyLock;

use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::stamp::{Known, Stamp};

static LOCAL: LazyLock<TimeZone> = LazyLock::new(TimeZone::system);

impl Stamp {
    /// Reads seconds, milliseconds, microseconds or nanoseconds since 1970, which have 10, 13, 16 and 19 digits before
    /// any point. That holds from 2001 to 2286. The time is given on the local clock.
    pub fn of_unix_time(text: &[u8]) -> Option<Stamp> {
        let instant = instant(text)?;
        let offset = LOCAL.to_offset(instant);
        Some(Stamp { clock: offset.to_datetime(instant), known: Known::All, offset: Some(offset) })
    }
}

fn instant(text: &[u8]) -> Option<Timestamp> {
    let (whole, point_on) = text.split_at(text.iter().position(|&byte| byte == b'.').unwrap_or(text.len()));
    let digits = || whole.iter().chain(point_on.iter().skip(1));
    if !matches!(whole.len(), 10 | 13 | 16 | 19) || !digits().all(u8::is_ascii_digit) {
        return None;
    }
    // Whatever the unit, the first ten digits are the seconds and the next nine the nanoseconds.
    let value = |sum: i64, digit: &u8| sum * 10 + i64::from(digit - b'0');
    let nanoseconds = digits().skip(10).chain(&[b'0'; 9]).take(9).fold(0, value);
    Timestamp::new(whole[..10].iter().fold(0, value), nanoseconds as i32).ok()
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_number_of_digits_gives_the_unit() {
        let read = |text: &str| super::instant(text.as_bytes()).map(|instant| instant.to_string());
        for text in ["1740992400.5", "1740992400500", "1740992400500.0", "1740992400500000", "1740992400500000000"] {
            assert_eq!(read(text).as_deref(), Some("2025-03-03T09:00:00.5Z"), "{text}");
        }
        for text in ["", "174099240", "17409924005", "1740992400.5.1", "-740992400", "1740992400e3"] {
            assert_eq!(read(text), None, "{text}");
        }
    }
}
