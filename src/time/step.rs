//! `--every`: equal steps of a log's own clock, or calendar months.

use std::fmt;

use jiff::civil::{Date, DateTime};
use jiff::tz::Offset;
use jiff::{SignedDuration, Span, SpanRelativeTo, Timestamp};

use super::local::LocalZone;
use super::stamp::{EPOCH, Known, SOME_DAY, Stamp};
use super::years::{CalendarSpan, DAYS};
use super::zones::Zone;

const DAY: i64 = 24 * 60 * 60;
/// From the start of 1970, which was a Thursday.
const FIRST_MONDAY: i64 = 4 * DAY;
const LONGEST: i64 = 3660 * DAY;
const MOST_MONTHS: i64 = 120;
/// The seconds in the year that times with none are put in.
const YEAR: i64 = DAYS as i64 * DAY;
/// An input that changes its day more often than this is in no order.
const MOST_CHANGES_OF_DAY: usize = 100_000;

#[derive(Clone, Copy, Debug)]
pub enum Step {
    Seconds(i64),
    Months(i64),
}

/// The start of one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot {
    known: Known,
    /// From the start of 1970, on the log's clock.
    seconds: i64,
}

impl Step {
    pub fn parse(text: &str) -> Result<Step, &'static str> {
        let step = text.parse::<Span>().ok().and_then(|span| {
            let months = 12 * i64::from(span.get_years()) + i64::from(span.get_months());
            let length = span.years(0).months(0).to_duration(SpanRelativeTo::days_are_24_hours()).ok()?;
            match (months, length.as_secs(), length.subsec_nanos()) {
                (0, seconds @ 1..=LONGEST, 0) => Some(Step::Seconds(seconds)),
                (1..=MOST_MONTHS, 0, 0) => Some(Step::Months(months)),
                _ => None,
            }
        });
        step.ok_or(
            "it must be a whole number of seconds, such as 30s, 5m, 1h, 1d or 1w, or of months, such as 1mo or 1y",
        )
    }

    /// Steps start at midnight if they divide a day, on a Monday if they are weeks, and in January if they divide a year.
    #[inline]
    pub fn slot_of(self, Stamp { clock, known, .. }: Stamp) -> Slot {
        let seconds = match self {
            Step::Seconds(length) => {
                let (origin, seconds) = (if length % (7 * DAY) == 0 { FIRST_MONDAY } else { 0 }, seconds_of(clock));
                seconds - (seconds - origin).rem_euclid(length)
            }
            Step::Months(count) => start_of_month(month_of(clock) - month_of(clock).rem_euclid(count)),
        };
        Slot { known, seconds }
    }

    /// Those that lie between two slots. There are none if only one of them has a year or a date.
    pub fn between(self, first: Slot, last: Slot) -> impl ExactSizeIterator<Item = Slot> {
        let count = match self {
            _ if first.known != last.known => 0,
            Step::Seconds(length) => (last.seconds - first.seconds) / length,
            Step::Months(count) => (last.month() - first.month()) / count,
        };
        (1..count as usize).map(move |steps| match self {
            Step::Seconds(length) => Slot { seconds: first.seconds + steps as i64 * length, ..first },
            Step::Months(count) => first.with_month(first.month() + steps as i64 * count),
        })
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
        Slot { known: Known::from_byte(known), seconds: i64::from_le_bytes(seconds) }
    }

    /// Whether it has no year, and comes before New Year in a log that runs over it. It then lies [`YEAR`] early.
    fn is_in_year_before(self) -> bool {
        self.known == Known::MonthAndDay && self.seconds < seconds_of(SOME_DAY.into())
    }

    fn clock(self) -> DateTime {
        EPOCH.saturating_add(SignedDuration::from_secs(self.seconds + YEAR * i64::from(self.is_in_year_before())))
    }

    fn month(self) -> i64 {
        month_of(self.clock()) - 12 * i64::from(self.is_in_year_before())
    }

    fn with_month(self, month: i64) -> Slot {
        let is_before = self.known == Known::MonthAndDay && month < month_of(SOME_DAY.into());
        Slot { seconds: if is_before { start_of_month(month + 12) - YEAR } else { start_of_month(month) }, ..self }
    }
}

/// As in ISO 8601, without what the log does not say.
impl fmt::Display for Slot {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut text = Vec::new();
        Stamp::new(self.clock(), self.known, Zone::Unstated).write_iso(&LocalZone::default(), &mut text);
        formatter.write_str(&String::from_utf8_lossy(&text))
    }
}

/// Watches slots that have no year go by, so that those of December can be put before those of the next January.
#[derive(Debug, Default)]
pub struct SlotOrder {
    /// One slot for each change of day.
    days: Vec<Slot>,
}

impl SlotOrder {
    /// The slots must come in the order of the input.
    #[inline(always)]
    pub fn note(&mut self, bytes: &[u8; Slot::LENGTH]) {
        if bytes[0] == Known::MonthAndDay as u8 && self.days.len() < MOST_CHANGES_OF_DAY {
            let slot = Slot::from_bytes(*bytes);
            if self.days.last().is_none_or(|last| last.seconds / DAY != slot.seconds / DAY) {
                self.days.push(slot);
            }
        }
    }

    /// Gives a function that moves the slots before any New Year to the year before, so that they sort first.
    pub fn mover(&self) -> impl Fn(Slot) -> Slot + use<> {
        let span = CalendarSpan::of(self.days.iter().map(|slot| slot.clock().date()));
        let year_start = seconds_of(SOME_DAY.into());
        move |slot| match span {
            CalendarSpan::OverNewYear { first, .. }
                if slot.known == Known::MonthAndDay && slot.seconds >= year_start + i64::from(first - 1) * DAY =>
            {
                Slot { seconds: slot.seconds - YEAR, ..slot }
            }
            _ => slot,
        }
    }
}

/// The whole seconds from the start of 1970.
#[inline(always)]
pub(super) fn seconds_of(clock: DateTime) -> i64 {
    // The first way is much the quicker, and fails only at the ends of the calendar.
    let since_epoch =
        Offset::UTC.to_timestamp(clock).map_or_else(|_| clock.duration_since(EPOCH), Timestamp::as_duration);
    since_epoch.as_secs() - i64::from(since_epoch.subsec_nanos() < 0)
}

/// The whole months from the start of year 0.
fn month_of(clock: DateTime) -> i64 {
    12 * i64::from(clock.year()) + i64::from(clock.month()) - 1
}

fn start_of_month(month: i64) -> i64 {
    seconds_of(Date::new(month.div_euclid(12) as i16, month.rem_euclid(12) as i8 + 1, 1).unwrap_or(Date::MIN).into())
}

#[cfg(test)]
mod tests {
    use super::{SlotOrder, Stamp, Step};

    /// The days of all the steps from the first of these times to the last.
    fn steps(step: &str, times: [&str; 2]) -> String {
        let (step, mut order) = (Step::parse(step).unwrap(), SlotOrder::default());
        let slots = times.map(|time| step.slot_of(Stamp::parse(time.as_bytes()).unwrap()));
        slots.iter().for_each(|slot| order.note(&slot.to_bytes()));
        let [first, last] = slots.map(order.mover());
        let all = [first].into_iter().chain(step.between(first, last)).chain([last]);
        all.map(|slot| slot.to_string().replace("T00:00:00", "")).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn steps_follow_the_calendar_and_run_over_new_year() {
        assert_eq!(steps("1mo", ["2024-12-31", "2025-03-01"]), "2024-12-01 2025-01-01 2025-02-01 2025-03-01");
        assert_eq!(steps("3mo", ["2025-03-31", "2025-08-01"]), "2025-01-01 2025-04-01 2025-07-01");
        assert_eq!(steps("1y", ["2023-03-31", "2025-08-01"]), "2023-01-01 2024-01-01 2025-01-01");
        assert_eq!(steps("1d", ["Dec 30", "Jan 2"]), "12-30 12-31 01-01 01-02");
        assert_eq!(steps("1mo", ["Nov 30", "Feb 29"]), "11-01 12-01 01-01 02-01");
        for step in ["1mo1d", "0mo", "-1mo", "11y", "0.5s"] {
            assert!(Step::parse(step).is_err(), "{step}");
        }
    }
}
