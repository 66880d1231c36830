//! `--every`: equal steps of a log's own clock.

use std::fmt;

use jiff::tz::Offset;
use jiff::{SignedDuration, Span, SpanRelativeTo, Timestamp};

use super::stamp::{EPOCH, Known, Stamp};

const DAY: i64 = 24 * 60 * 60;
/// From the start of 1970, which was a Thursday.
const FIRST_MONDAY: i64 = 4 * DAY;
const LONGEST: i64 = 3660 * DAY;

/// In seconds.
#[derive(Clone, Copy, Debug)]
pub struct Step(i64);

/// The start of one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot {
    known: Known,
    /// From the start of 1970, on the log's clock.
    seconds: i64,
}

impl Step {
    pub fn parse(text: &str) -> Result<Step, &'static str> {
        let length = text.parse::<Span>().and_then(|span| span.to_duration(SpanRelativeTo::days_are_24_hours())).ok();
        let seconds = length.filter(|length| length.subsec_nanos() == 0).map(|length| length.as_secs());
        let step = seconds.filter(|seconds| (1..=LONGEST).contains(seconds)).map(Step);
        step.ok_or("it must be a whole number of seconds, such as 30s, 5m, 1h, 1d or 1w; months differ in length")
    }

    /// Steps start at midnight if they divide a day, and on a Monday if they are weeks.
    pub fn slot_of(self, stamp: Stamp) -> Slot {
        let origin = if self.0 % (7 * DAY) == 0 { FIRST_MONDAY } else { 0 };
        // The first way is much the quicker, and fails only at the ends of the calendar.
        let instant = Offset::UTC.to_timestamp(stamp.clock);
        let since_epoch = instant.map_or_else(|_| stamp.clock.duration_since(EPOCH), Timestamp::as_duration);
        let seconds = since_epoch.as_secs() - i64::from(since_epoch.subsec_nanos() < 0);
        Slot { known: stamp.known, seconds: seconds - (seconds - origin).rem_euclid(self.0) }
    }

    /// Those that lie between two slots. There are none if only one of them has a year or a date.
    pub fn between(self, first: Slot, last: Slot) -> impl ExactSizeIterator<Item = Slot> {
        let count = if first.known == last.known { (last.seconds - first.seconds) / self.0 } else { 0 };
        (1..count as usize).map(move |steps| Slot { seconds: first.seconds + steps as i64 * self.0, ..first })
    }
}

impl Slot {
    pub const LENGTH: usize = 9;

    pub fn to_bytes(self) -> [u8; Self::LENGTH] {
        let mut bytes = [self.known as u8; Self::LENGTH];
        bytes[1..].copy_from_slice(&self.seconds.to_le_bytes());
        bytes
    }

    pub fn from_bytes([known, seconds @ ..]: [u8; Self::LENGTH]) -> Slot {
        let known = [Known::Nothing, Known::MonthAndDay].into_iter().find(|&kind| kind as u8 == known);
        Slot { known: known.unwrap_or(Known::All), seconds: i64::from_le_bytes(seconds) }
    }
}

/// As in ISO 8601, without what the log does not say.
impl fmt::Display for Slot {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let layout = match self.known {
            Known::Nothing => "%H:%M:%S",
            Known::MonthAndDay => "%m-%dT%H:%M:%S",
            Known::All => "%Y-%m-%dT%H:%M:%S",
        };
        EPOCH.saturating_add(SignedDuration::from_secs(self.seconds)).strftime(layout).fmt(formatter)
    }
}
