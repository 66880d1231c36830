//! A time as a number that sorts, and the year to give to times that have none.

use jiff::SignedDuration;

use super::cursor::Cursor;
use super::local::LocalZone;
use super::stamp::{EPOCH, Known, SOME_DAY, Stamp};
use super::step::seconds_of;
use super::years::{DAYS, HALF_YEAR, MOST_DISORDER};
use super::zones::Zone;

const DAY: i64 = 24 * 60 * 60;
/// The offset of a time that has a zone and no year is looked up in this leap year.
const RECENT_YEAR: i16 = 2024;

/// A time that can be sorted. Those with only a time of day come first, and then those with no year, unless a
/// [`YearGuess`] gives them one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Moment {
    known: Known,
    /// Seconds since the start of 1970. They are in UTC if the time has a year, and on the local clock if not.
    seconds: i64,
    nanosecond: i32,
}

impl Stamp {
    pub fn moment(self, local: &LocalZone) -> Moment {
        let offset = |clock| i64::from(local.offset_of(clock, self.zone).seconds());
        let seconds = match self.known {
            Known::All => seconds_of(self.clock) - offset(self.clock),
            _ if local.stated_offset(self.clock, self.zone).is_none() => seconds_of(self.clock),
            known => {
                let recent = self.in_year(RECENT_YEAR).clock;
                let ahead = i64::from(local.offset_of(recent, Zone::Unstated).seconds()) - offset(recent);
                let (start, length) = (seconds_of(SOME_DAY.into()), if known == Known::Nothing { 1 } else { DAYS });
                start + (seconds_of(self.clock) + ahead - start).rem_euclid(i64::from(length) * DAY)
            }
        };
        Moment { known: self.known, seconds, nanosecond: self.clock.subsec_nanosecond() }
    }
}

impl Moment {
    pub const LENGTH: usize = 13;
    /// How many values [`Moment::class`] has.
    pub const CLASSES: usize = 4;

    /// Reads a clock time of more than 23 hours, which is how `ps` writes the time that a process has used.
    pub fn of_long_clock(text: &[u8]) -> Option<Moment> {
        let mut cursor = Cursor(text);
        let pair = |cursor: &mut Cursor| cursor.one_of(b":").and_then(|_| cursor.number(2, 2));
        let (hours, minutes) = (cursor.number(2, 8)?, pair(&mut cursor)?);
        let seconds = 3600 * i64::from(hours) + i64::from(60 * minutes + cursor.attempt(pair).unwrap_or(0));
        cursor.0.is_empty().then(|| Moment {
            known: Known::Nothing,
            seconds: seconds_of(SOME_DAY.into()) + seconds,
            nanosecond: 0,
        })
    }

    /// Encodes the moment as bytes that sort in the same order.
    pub fn to_bytes(self) -> [u8; Self::LENGTH] {
        let mut bytes = [self.known as u8; Self::LENGTH];
        bytes[1..9].copy_from_slice(&(self.seconds ^ i64::MIN).to_be_bytes());
        bytes[9..].copy_from_slice(&self.nanosecond.to_be_bytes());
        bytes
    }

    pub fn from_bytes([known, seconds @ .., a, b, c, d]: [u8; Self::LENGTH]) -> Moment {
        let (seconds, nanosecond) = (i64::from_be_bytes(seconds) ^ i64::MIN, i32::from_be_bytes([a, b, c, d]));
        Moment { known: Known::from_byte(known), seconds, nanosecond }
    }

    /// Moments of one class keep their order whatever years are guessed. Those that have a year are of class 0.
    pub fn class(self) -> usize {
        match self.known {
            Known::All => 0,
            Known::Nothing => 1,
            Known::MonthAndDay => 2 + usize::from(self.is_in_second_half()),
        }
    }

    fn is_in_second_half(self) -> bool {
        self.seconds >= seconds_of(SOME_DAY.into()) + HALF_YEAR.as_secs()
    }
}

/// Guesses the years of times that have none, from all the times that they are to be sorted with.
///
/// They take the year that brings them nearest to the latest time that has a year. They run over New Year if they come
/// close to it on both sides, and leave at least half of the year empty. The order of the input makes no difference.
#[derive(Clone, Copy, Debug, Default)]
pub struct YearGuess {
    /// The earliest and the latest time with no year, in each half of the year.
    halves: [Option<(i64, i64)>; 2],
    latest_with_year: Option<i64>,
}

impl YearGuess {
    #[inline]
    pub fn note(&mut self, moment: Moment) {
        match moment.known {
            Known::Nothing => {}
            Known::MonthAndDay => self.widen(moment.is_in_second_half().into(), (moment.seconds, moment.seconds)),
            Known::All => self.latest_with_year = self.latest_with_year.max(Some(moment.seconds)),
        }
    }

    /// Adds the times that another guess has noted.
    pub fn include(&mut self, other: &YearGuess) {
        self.latest_with_year = self.latest_with_year.max(other.latest_with_year);
        (0..2).for_each(|half| other.halves[half].into_iter().for_each(|span| self.widen(half, span)));
    }

    fn widen(&mut self, half: usize, (first, last): (i64, i64)) {
        let span = self.halves[half].get_or_insert((first, last));
        *span = (span.0.min(first), span.1.max(last));
    }

    fn runs_over_new_year(&self) -> bool {
        let [Some((first, spring)), Some((autumn, last))] = self.halves else { return false };
        autumn - spring >= HALF_YEAR.as_secs() && last - first >= i64::from(DAYS - MOST_DISORDER) * DAY
    }

    /// Returns a function that gives each moment its year, or `None` if they sort correctly without years.
    pub fn dater<'z>(&self, local: &'z LocalZone) -> Option<impl Fn(Moment) -> Moment + use<'z>> {
        let is_over_new_year = self.runs_over_new_year();
        let (_, last) = self.halves[usize::from(!is_over_new_year)].or(self.halves[0])?;
        let clock = |seconds| EPOCH.saturating_add(SignedDuration::from_secs(seconds));
        let in_year = move |seconds, year| Stamp::new(clock(seconds), Known::All, Zone::Unstated).in_year(year);
        let year = match self.latest_with_year {
            Some(latest) => (clock(latest).year() - 1..=clock(latest).year() + 1)
                .min_by_key(|&year| (seconds_of(in_year(last, year).clock) - latest).abs())?,
            None => is_over_new_year.then_some(SOME_DAY.year())?,
        };
        Some(move |moment: Moment| match moment.known {
            Known::MonthAndDay => {
                let year = year - i16::from(is_over_new_year && moment.is_in_second_half());
                Moment { nanosecond: moment.nanosecond, ..in_year(moment.seconds, year).moment(local) }
            }
            Known::Nothing | Known::All => moment,
        })
    }
}

#[cfg(test)]
mod tests {
    use jiff::tz::{Offset, TimeZone};

    use super::*;

    #[test]
    fn times_with_no_year_fall_in_among_the_others() {
        let local = LocalZone::of(TimeZone::fixed(Offset::constant(1)));
        let in_order: [&[&str]; 5] = [
            &["Jan  2 09:00:00", "Apr  2 09:00:00", "Sep  2 09:00:00", "Dec 30 09:00:00"],
            &["Sep  2 09:00:00", "Dec 31 23:59:59", "Jan  1 00:00:00", "Feb 29 00:00:00"],
            &["2019-03-03T07:59:00Z", "Mar  3 09:00:00", "03-03 08:00:30.000 +0000", "1551600060"],
            &["Dec 31 23:00:00", "2024-12-31T22:30:00Z", "Jan  1 00:00:00", "2025-01-01 00:00:01"],
            &["23:00:00", "Dec 31 23:00:00", "2025-01-02"],
        ];
        for texts in in_order {
            let moments = || texts.iter().map(|text| Stamp::parse(text.as_bytes()).unwrap().moment(&local));
            let mut guess = YearGuess::default();
            moments().for_each(|moment| guess.note(moment));
            let dater = guess.dater(&local);
            let bytes = moments().map(|moment| dater.as_ref().map_or(moment, |date| date(moment)).to_bytes());
            assert!(bytes.is_sorted_by(|earlier, later| earlier < later), "{texts:?}");
            assert!(moments().all(|moment| Moment::from_bytes(moment.to_bytes()) == moment));
        }
    }
}
