//! Tells whether a time in a sorted log is before or after a period, and so which parts of the log need not be read.

use jiff::SignedDuration;

use super::period::{Period, Years};
use super::stamp::{EPOCH, Known, Stamp};
use super::zones::Zone;

/// How much earlier a time may be than one that comes before it in a log.
#[derive(Clone, Copy, Debug)]
pub struct Disorder(SignedDuration);

impl Disorder {
    pub fn parse(text: &str) -> Result<Disorder, &'static str> {
        let duration = text.parse::<SignedDuration>().ok().filter(|duration| !duration.is_negative());
        duration.map(Disorder).ok_or("it must be a length of time, such as 30s, 5m or 2h")
    }

    /// Whether a log may have one of these [`Timeline::position`]s after the other.
    pub fn allows(self, earlier: SignedDuration, later: SignedDuration) -> bool {
        earlier - later <= self.0
    }
}

impl std::fmt::Display for Disorder {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{:#}", self.0)
    }
}

/// A period, with what is needed to compare the times of one input with it.
#[derive(Clone, Copy)]
pub struct Timeline<'p> {
    pub period: &'p Period,
    pub years: Years,
    pub disorder: Disorder,
}

impl Timeline<'_> {
    /// Whether the times in the period are all together, in a log that is in order from `first` to `last`. They are
    /// not if the period comes round again, as one from 09:00 to 10:00 does each day. `last` is `None` if it is not known.
    pub fn has_one_stretch(self, first: Stamp, last: Option<Stamp>) -> bool {
        let own_date =
            |stamp| Some(self.period.dated(stamp, self.years)?.on_own_clock(&self.period.local).clock.date());
        let (Some(start), end) = (own_date(first), last.and_then(own_date)) else { return false };
        let comes_once = |bound: Stamp| match (bound.known, end) {
            (Known::Nothing, _) => bound.zone == Zone::Unstated && end == Some(start),
            (Known::MonthAndDay, Some(end)) if !first.lacks_date() => start.year() == end.year(),
            (Known::All, Some(_)) if !first.lacks_date() => true,
            // A log with no years that starts after the period may come to it in the next year.
            (_, None) if first.lacks_year() => !self.is_after(first),
            (known, None) => known == Known::All && first.known == Known::All,
            (_, Some(_)) => true,
        };
        !self.period.wraps && self.period.bounds().all(comes_once)
    }

    /// A number that grows with the time, on the clock that the bounds are compared by.
    pub fn position(self, stamp: Stamp) -> SignedDuration {
        let (stamp, local) = (self.period.dated(stamp, self.years).unwrap_or(stamp), &self.period.local);
        match self.period.bounds().any(|bound| bound.zone == Zone::Unstated) {
            true => stamp.on_own_clock(local).clock.duration_since(EPOCH),
            false => stamp.instant(local),
        }
    }

    /// Whether a time is before the period, and so is every time that can come before it in the log.
    pub fn is_before(self, stamp: Stamp) -> bool {
        let is_early =
            |stamp: Stamp| self.period.since.is_some_and(|since| stamp.compare(since, &self.period.local).is_lt());
        self.holds_when_moved(stamp, self.disorder.0, is_early)
    }

    /// Whether a time is after the period, and so is every time that can come after it in the log.
    pub fn is_after(self, stamp: Stamp) -> bool {
        let is_late =
            |stamp: Stamp| self.period.until.is_some_and(|until| stamp.compare(until, &self.period.local).is_ge());
        self.holds_when_moved(stamp, -self.disorder.0, is_late)
    }

    /// Whether a test still holds when the time is moved by a duration. For a bound with no date or no year, the move
    /// must not pass midnight or New Year, where the order would wrap round.
    fn holds_when_moved(self, stamp: Stamp, by: SignedDuration, test: impl Fn(Stamp) -> bool) -> bool {
        let Some(stamp) = self.period.dated(stamp, self.years) else { return false };
        let stamp = stamp.on_own_clock(&self.period.local);
        let moved = Stamp { clock: stamp.clock.saturating_add(by), ..stamp };
        let wraps = |other: Stamp| match other.known {
            Known::Nothing => moved.clock.date() != stamp.clock.date(),
            Known::MonthAndDay => moved.clock.year() != stamp.clock.year(),
            Known::All => false,
        };
        test(moved) && !self.period.bounds().chain([stamp]).any(wraps)
    }
}
