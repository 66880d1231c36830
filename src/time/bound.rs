//! The value of `--since` or `--until`, as it is typed.

use jiff::Span;

use super::spellings::NotATime;
use super::stamp::Stamp;

#[derive(Clone, Copy, Debug)]
pub enum Bound {
    At(Stamp),
    Ago(Span),
}

impl Bound {
    pub fn parse(text: &str) -> Result<Bound, &'static str> {
        // `date` wants an `@` before Unix time.
        let reason = match Stamp::parse(text.strip_prefix('@').unwrap_or(text).as_bytes()) {
            Ok(stamp) => return Ok(Bound::At(stamp)),
            Err(reason) => reason,
        };
        // jiff would read `24:00:00` as a duration.
        let is_clock = text.contains(':') && text.trim().chars().all(|c| c.is_ascii_digit() || ":.,".contains(c));
        match text.parse::<Span>() {
            _ if is_clock => Err("there is no such time of day; the end of a day is 00:00 on the next"),
            Ok(span) if !text.starts_with('+') => Ok(Bound::Ago(span.abs())),
            _ if reason == NotATime::DayOrMonthFirst => Err(
                "the day or the month could come first; write it as in 2025-04-03 (--time-format is only for the input)",
            ),
            _ => Err("it must be a time, such as 2025-03-03, '2025-03-03 09:00', 2025-03-03T09:00:00Z or 09:00, \
                      or how long ago, such as 90s, 15m, 2h or 7d"),
        }
    }
}
