//! A time on a log's own clock, of which the year, the date or the zone may be unknown.

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, Time, date};
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

/// What stands in for an unknown date, or gives its year. That is a leap year, so that any day can be in it.
pub(super) const SOME_DAY: Date = date(2000, 1, 1);
pub(super) const EPOCH: DateTime = date(1970, 1, 1).at(0, 0, 0, 0);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    pub(super) clock: DateTime,
    pub(super) known: Known,
    pub(super) offset: Option<Offset>,
}

/// How much of the date was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Known {
    Nothing,
    MonthAndDay,
    All,
}

impl Stamp {
    /// The same day of another year. If that has no 29th of February, it is the last moment of the 28th.
    pub(super) fn in_year(self, year: i16) -> Stamp {
        let on = |day, time| Date::new(year, self.clock.month(), day).map(|date| date.to_datetime(time));
        let clock = on(self.clock.day(), self.clock.time()).or_else(|_| on(28, Time::MAX)).unwrap_or(self.clock);
        Stamp { clock, known: Known::All, ..self }
    }

    /// Takes from `other` what it lacks of a date.
    pub(super) fn completed_by(self, other: Stamp) -> Stamp {
        match self.known {
            Known::Nothing => Stamp { clock: other.clock.date().to_datetime(self.clock.time()), ..self },
            Known::MonthAndDay => self.in_year(other.clock.year()),
            Known::All => self,
        }
    }

    /// The time since 1970 began in Greenwich. Without a zone it is in `local`.
    pub(super) fn instant(self, local: &TimeZone) -> SignedDuration {
        let offset = self.offset.unwrap_or_else(|| match local.to_ambiguous_timestamp(self.clock).offset() {
            AmbiguousOffset::Unambiguous { offset } => offset,
            AmbiguousOffset::Gap { before, .. } | AmbiguousOffset::Fold { before, .. } => before,
        });
        self.clock.duration_since(EPOCH) - SignedDuration::from_secs(offset.seconds().into())
    }
}
