//! A time on a log's own clock, of which the year, the date or the zone may be unknown.

use std::cmp::Ordering;

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, Time, date};
use jiff::tz::Offset;

use super::local::LocalZone;
use super::zones::Zone;

/// What stands in for an unknown date, or gives its year. That is a leap year, so that any day can be in it.
pub(super) const SOME_DAY: Date = date(2000, 1, 1);
pub(super) const EPOCH: DateTime = date(1970, 1, 1).at(0, 0, 0, 0);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    pub(super) clock: DateTime,
    pub(super) known: Known,
    pub(super) zone: Zone,
    /// How many digits of a fraction of a second were written.
    pub(super) places: u8,
}

/// How much of the date was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Known {
    Nothing,
    MonthAndDay,
    All,
}

impl Known {
    pub(super) fn from_byte(byte: u8) -> Known {
        [Known::Nothing, Known::MonthAndDay].into_iter().find(|&known| known as u8 == byte).unwrap_or(Known::All)
    }
}

impl Stamp {
    pub(super) fn new(clock: DateTime, known: Known, zone: Zone) -> Stamp {
        Stamp { clock, known, zone, places: 0 }
    }

    /// Appends it as ISO 8601 writes it, with only the year, the fraction and the offset that the log gave.
    pub fn write_iso(self, local: &LocalZone, out: &mut Vec<u8>) {
        let Stamp { clock, known, zone, places } = self.on_own_clock(local);
        let mut put = |mark: &str, number: i32, width: u32| {
            out.extend_from_slice(mark.as_bytes());
            out.extend((0..width).rev().map(|place| b'0' + (number.unsigned_abs() / 10_u32.pow(place) % 10) as u8));
        };
        if known == Known::All {
            put(if clock.year() < 0 { "-" } else { "" }, clock.year().into(), 4);
        }
        if known != Known::Nothing {
            put(if known == Known::All { "-" } else { "" }, clock.month().into(), 2);
            put("-", clock.day().into(), 2);
        }
        put(if known == Known::Nothing { "" } else { "T" }, clock.hour().into(), 2);
        put(":", clock.minute().into(), 2);
        put(":", clock.second().into(), 2);
        let (nanosecond, unit) = (clock.subsec_nanosecond(), |places: u32| 10_i32.pow(9 - places));
        if let Some(places @ 1..) = (places.into()..=9).find(|&places| nanosecond % unit(places) == 0) {
            put(".", nanosecond / unit(places), places);
        }
        match local.stated_offset(clock, zone).map(|offset| offset.seconds() / 60) {
            None => {}
            Some(0) => out.push(b'Z'),
            Some(east) => {
                put(if east < 0 { "-" } else { "+" }, east / 60, 2);
                put(":", east % 60, 2);
            }
        }
    }

    /// Whether it has a month and a day, and no year.
    pub fn lacks_year(self) -> bool {
        self.known == Known::MonthAndDay
    }

    /// Whether it is only a time of day.
    pub fn lacks_date(self) -> bool {
        self.known == Known::Nothing
    }

    /// This time of day, with the other's date.
    pub fn on_day_of(self, other: Stamp) -> Stamp {
        Stamp { clock: other.clock.date().to_datetime(self.clock.time()), known: other.known, ..self }
    }

    /// Whether both have a year, or only a month and a day, or no date at all.
    pub fn is_as_complete_as(self, other: Stamp) -> bool {
        self.known == other.known
    }

    pub fn has_zone(self) -> bool {
        self.zone != Zone::Unstated
    }

    /// Whether it comes before or after `bound`. Each takes from the other what it lacks of a date.
    ///
    /// A bound with a zone is an instant. One without is on this time's own clock, whatever zone that is in.
    pub fn compare(self, bound: Stamp, local: &LocalZone) -> Ordering {
        let own = if bound.zone == Zone::Unstated { self.on_own_clock(local) } else { self };
        let (own, completed) = (own.completed_by(bound), bound.completed_by(own));
        match (bound.zone, bound.known) {
            (Zone::Unstated, _) => own.clock.cmp(&completed.clock),
            // It means that time of any day, and its day is not the log's if their zones differ.
            (zone, Known::Nothing) => {
                let offset = local.offset_of(completed.clock, zone).duration_since(Offset::UTC);
                Time::midnight().wrapping_add(own.instant(local) + offset).cmp(&bound.clock.time())
            }
            _ => own.instant(local).cmp(&completed.instant(local)),
        }
    }

    /// The time as the log's writer saw it. That changes only Unix time, which goes on the local clock.
    #[inline(always)]
    pub fn on_own_clock(self, local: &LocalZone) -> Stamp {
        if self.zone == Zone::Unix { self.on_local_clock(local) } else { self }
    }

    fn on_local_clock(self, local: &LocalZone) -> Stamp {
        let Ok(instant) = Offset::UTC.to_timestamp(self.clock) else { return self };
        let offset = local.offset_at(instant);
        Stamp { clock: offset.to_datetime(instant), zone: Zone::Fixed(offset), ..self }
    }

    /// The time since 1970 began in Greenwich.
    pub fn instant(self, local: &LocalZone) -> SignedDuration {
        self.clock.duration_since(EPOCH) - local.offset_of(self.clock, self.zone).duration_since(Offset::UTC)
    }

    /// The same day of another year. If that has no 29th of February, it is the last moment of the 28th.
    pub(super) fn in_year(self, year: i16) -> Stamp {
        let on = |day, time| Date::new(year, self.clock.month(), day).map(|date| date.to_datetime(time));
        let clock = on(self.clock.day(), self.clock.time()).or_else(|_| on(28, Time::MAX)).unwrap_or(self.clock);
        Stamp { clock, known: Known::All, ..self }
    }

    /// Takes from `other` what it lacks of a date.
    #[inline]
    pub(super) fn completed_by(self, other: Stamp) -> Stamp {
        match self.known {
            Known::Nothing => Stamp { clock: other.clock.date().to_datetime(self.clock.time()), ..self },
            Known::MonthAndDay => self.in_year(other.clock.year()),
            Known::All => self,
        }
    }
}
