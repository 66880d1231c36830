//! The duration between two times, and a time that is a duration later.

use jiff::SignedDuration;

use super::local::LocalZone;
use super::stamp::{Known, SOME_DAY, Stamp};
use super::years::HALF_YEAR;

impl Stamp {
    /// How long after `earlier` this time is. If one of them lacks a part of the date, it takes that from the other.
    ///
    /// If neither has a year, and this one is more than half a year before the other, New Year lies between them.
    pub fn since(self, earlier: Stamp, local: &LocalZone) -> SignedDuration {
        let between = |later: Stamp, earlier: Stamp| match self.has_zone() || earlier.has_zone() {
            // Without a year, it is not known on which days the clocks changed.
            false if self.known < Known::All && earlier.known < Known::All => later.clock.duration_since(earlier.clock),
            _ => later.instant(local) - earlier.instant(local),
        };
        if !self.lacks_year() || !earlier.lacks_year() {
            return between(self.completed_by(earlier), earlier.completed_by(self));
        }
        let year = self.likely_year().min(earlier.likely_year());
        let in_year = |stamp: Stamp, year| Stamp { known: Known::MonthAndDay, ..stamp.in_year(year) };
        match between(in_year(self, year), in_year(earlier, year)) {
            backwards if backwards < -HALF_YEAR => between(in_year(self, year), in_year(earlier, year - 1)),
            duration => duration,
        }
    }

    /// Adds a duration. Returns `None` if the result is outside the calendar.
    pub fn plus(self, duration: SignedDuration, local: &LocalZone) -> Option<Stamp> {
        let start = if self.lacks_year() { self.in_year(self.likely_year()) } else { self.on_own_clock(local) };
        Some(Stamp { clock: start.clock.checked_add(duration).ok()?, known: self.known, ..start })
    }

    /// A year to calculate in, for a time that has none. It is a leap year only if the date is 29 February.
    fn likely_year(self) -> i16 {
        SOME_DAY.year() + i16::from((self.clock.month(), self.clock.day()) != (2, 29))
    }
}

#[cfg(test)]
mod tests {
    use jiff::tz::TimeZone;

    use super::*;

    fn local() -> LocalZone {
        LocalZone::of(TimeZone::posix("CET-1CEST,M3.5.0,M10.5.0/3").unwrap())
    }

    fn stamp(text: &str) -> Stamp {
        Stamp::parse(text.as_bytes()).unwrap()
    }

    fn iso(stamp: Stamp) -> String {
        let mut text = Vec::new();
        stamp.write_iso(&local(), &mut text);
        String::from_utf8(text).unwrap()
    }

    #[test]
    fn a_time_is_written_with_what_the_log_gave_and_can_be_read_again() {
        for (written, expected) in [
            ("03/Mar/2025:09:14:02 -0330", "2025-03-03T09:14:02-03:30"),
            ("2025-03-03 09:14:02,500", "2025-03-03T09:14:02.500"),
            ("2025-03-03T09:14:02.000+00:00", "2025-03-03T09:14:02.000Z"),
            ("2025-07-03 09:14:02 CEST", "2025-07-03T09:14:02+02:00"),
            ("1740992400120", "2025-03-03T10:00:00.120+01:00"),
            ("Mar  3 09:14:02", "03-03T09:14:02"),
            ("9:14 PM", "21:14:00"),
        ] {
            assert_eq!(iso(stamp(written)), expected);
            assert_eq!(iso(stamp(expected)), expected);
        }
    }

    #[test]
    fn a_difference_allows_for_zones_and_for_new_year() {
        for (later, earlier, seconds) in [
            ("2025-03-03T10:00:00+01:00", "2025-03-03T08:59:00Z", 60),
            ("2025-03-30 03:00:00", "2025-03-30 01:59:00", 60),
            ("Jan  1 00:00:30", "Dec 31 23:59:30", 60),
            ("Mar  1 00:00:30", "Feb 28 23:59:30", 60),
            ("Mar  1 00:00:30", "Feb 29 23:59:30", 60),
            ("Mar  3 09:00:00", "Mar  3 09:01:00", -60),
            ("Sep  1 00:00:00", "Jan  1 00:00:00", 243 * 86400),
            ("Mar  3 09:01:00", "2025-03-03 09:00:00", 60),
            ("09:01:00", "09:00:00", 60),
        ] {
            assert_eq!(stamp(later).since(stamp(earlier), &local()).as_secs(), seconds, "{later}");
        }
        let later = |text| iso(stamp(text).plus(SignedDuration::from_mins(1), &local()).unwrap());
        assert_eq!([later("Feb 28 23:59:30"), later("23:59:30")], ["03-01T00:00:30", "00:00:30"]);
    }
}
