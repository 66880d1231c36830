//! `--since` and `--until`, and the year that a time with none takes from them.

use std::cmp::{Ordering, Reverse};
use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use jiff::civil::{Date, DateTime};
use jiff::tz::Offset;
use jiff::{SignedDuration, Span, Timestamp, ToSpan};

use super::bound::Bound;
use super::local::LocalZone;
use super::stamp::{Known, SOME_DAY, Stamp};
use super::years::{CalendarSpan, DAYS, HALF_YEAR, MOST_DISORDER};
use super::zones::Zone;

/// How far ahead of this machine's clock in Greenwich a log's may be: a day, and the offset of any zone.
const SKEW: SignedDuration = SignedDuration::from_hours(24 + 14);
/// The signs that the year of some time has been guessed wrongly. Both together draw a warning.
const LATE_IN_YEAR: u8 = 1;
const EARLY_IN_YEAR: u8 = 2;
const BOTH_SIGNS: u8 = LATE_IN_YEAR | EARLY_IN_YEAR;

#[derive(Debug)]
pub struct Period {
    pub(super) since: Option<Stamp>,
    pub(super) until: Option<Stamp>,
    /// Whether it runs over midnight or New Year, as from `23:00` to `01:00`. A time need then pass only one bound.
    pub(super) wraps: bool,
    /// Whether a bound is counted back from the present.
    is_relative: bool,
    /// No log has a clock that is later than this.
    latest: DateTime,
    pub(super) local: Arc<LocalZone>,
    signs: AtomicU8,
}

/// What is known of the years of one input's times, if those are written with none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Years {
    /// It could not be looked through beforehand, or what was seen did not tell.
    #[default]
    Unknown,
    /// They are all in one year, which the bounds give.
    One,
    /// They are all in this year.
    Only(i16),
    /// The days from `turn` on are in the year `earlier`, and the others in the next.
    Two { turn: Date, earlier: i16 },
}

#[derive(Debug, thiserror::Error)]
pub enum PeriodError {
    #[error("--since is later than --until, so no time could pass")]
    Backwards,
    #[error("{0} is further back than the calendar goes")]
    TooFar(&'static str),
}

impl Period {
    pub fn new(since: Option<Bound>, until: Option<Bound>, local: Arc<LocalZone>) -> Result<Period, PeriodError> {
        Period::at(Timestamp::now(), local, since, until)
    }

    fn at(
        now: Timestamp,
        local: Arc<LocalZone>,
        since: Option<Bound>,
        until: Option<Bound>,
    ) -> Result<Period, PeriodError> {
        let back = |span: Span| {
            let then = now.to_zoned_datetime(local.or_utc().clone()).checked_sub(span).ok()?;
            Some(Stamp::new(then.datetime(), Known::All, Zone::Fixed(then.offset())))
        };
        let resolve = |option, bound| match bound {
            Bound::At(stamp) => Ok(stamp),
            Bound::Ago(span) => back(span).ok_or(PeriodError::TooFar(option)),
        };
        let is_relative = since.iter().chain(&until).any(|bound| matches!(bound, Bound::Ago(_)));
        let since = since.map(|bound| resolve("--since", bound)).transpose()?;
        let until = until.map(|bound| resolve("--until", bound)).transpose()?;
        let wraps = since.zip(until).map_or(Ok(false), |(since, until)| wraps(since, until, &local))?;
        let latest = Offset::UTC.to_datetime(now).saturating_add(SKEW);
        Ok(Period { since, until, wraps, is_relative, latest, local, signs: AtomicU8::new(0) })
    }

    /// The time, with the year that it takes from the bounds, if it is in the period.
    #[inline(always)]
    pub fn admit(&self, stamp: Stamp, years: Years) -> Option<Stamp> {
        let is_open = self.since.is_none() && self.until.is_none() && !stamp.lacks_year();
        if is_open { Some(stamp) } else { self.admit_between_bounds(stamp, years) }
    }

    /// Whether it makes a difference to know an input's [`Years`] before it is searched.
    pub fn depends_on_years(&self) -> bool {
        !self.is_relative && self.bounds().any(|bound| bound.known != Known::Nothing)
    }

    /// What the times of an input show of its years. They are a sample in the input's order, with its first and its last.
    pub fn years_of(&self, sample: &[Stamp]) -> Years {
        let span = CalendarSpan::of(sample.iter().filter(|stamp| stamp.lacks_year()).map(|stamp| stamp.clock.date()));
        let day = |number: i16| {
            let clock = SOME_DAY.saturating_add((number - 1).days()).into();
            Stamp::new(clock, Known::MonthAndDay, Zone::Unstated)
        };
        match (span, self.years_of_bounds()) {
            (CalendarSpan::Unclear, _) => Years::Unknown,
            (CalendarSpan::WithinYear { last }, Some((year, until)))
                if year == until && self.is_ahead(day(last), year) =>
            {
                Years::Only(year - 1)
            }
            (CalendarSpan::WithinYear { .. }, _) => Years::One,
            (CalendarSpan::OverNewYear { first, last }, years) => {
                let misfit =
                    |&year: &i16| self.misfit(day(first).in_year(year).clock, day(last).in_year(year + 1).clock);
                let best = years
                    .and_then(|(since, until)| (since - 1..=until).min_by_key(|year| (misfit(year), Reverse(*year))));
                Years::Two { turn: day((first + last + 1) / 2).clock.date(), earlier: best.unwrap_or(SOME_DAY.year()) }
            }
        }
    }

    /// A warning, if the year of some time has mattered and may have been guessed wrongly.
    pub fn warning(&self) -> Option<&'static str> {
        (self.signs.load(Relaxed) == BOTH_SIGNS).then_some(
            "the times have no year and may run over New Year, so their year is in doubt; it can be told \
             for a file that is in order and covers less than a year, or from both --since and --until",
        )
    }

    fn admit_between_bounds(&self, stamp: Stamp, years: Years) -> Option<Stamp> {
        let admit = |stamp: Stamp| self.holds(|bound| stamp.compare(bound, &self.local)).then_some(stamp);
        if !stamp.lacks_year() {
            return admit(stamp);
        }
        if years == Years::Unknown && !self.is_relative {
            self.look_for_signs(stamp);
        }
        match (years, self.years_of_bounds()) {
            _ if let Some(dated) = self.dated(stamp, years) => admit(dated),
            (Years::Two { turn, .. }, None) if !self.wraps => {
                let is_later_year = |time: Stamp| time.clock.date() < turn;
                let order = |bound: Stamp| match bound.lacks_year() {
                    true => {
                        is_later_year(stamp).cmp(&is_later_year(bound)).then_with(|| stamp.compare(bound, &self.local))
                    }
                    false => stamp.compare(bound, &self.local),
                };
                self.holds(order).then_some(stamp)
            }
            (_, Some((first, last))) => {
                (first..=last).find_map(|year| admit(stamp.in_year(year - i16::from(self.is_ahead(stamp, year)))))
            }
            (_, None) => admit(stamp),
        }
    }

    /// A time as it is compared with the bounds, with the year that it takes if it has none. `None` if one comparison will not do.
    #[inline(always)]
    pub(super) fn dated(&self, stamp: Stamp, years: Years) -> Option<Stamp> {
        let year = match (years, self.years_of_bounds()) {
            _ if !stamp.lacks_year() => return Some(stamp),
            // Early in January, the lines of December are last year's.
            _ if self.is_relative => {
                self.latest.year() - i16::from(stamp.in_year(self.latest.year()).clock > self.latest)
            }
            (Years::Only(year), _) => year,
            (Years::Two { turn, earlier }, Some(_)) => earlier + i16::from(stamp.clock.date() < turn),
            (Years::Two { .. }, None) => return None,
            (_, Some((first, last))) if first == last => first - i16::from(self.is_ahead(stamp, first)),
            (_, Some(_)) => return None,
            (_, None) => return Some(stamp),
        };
        Some(stamp.in_year(year))
    }

    /// Whether a time is in the period, given how it compares with a bound.
    #[inline(always)]
    fn holds(&self, order: impl Fn(Stamp) -> Ordering) -> bool {
        let is_late_enough = self.since.is_none_or(|since| order(since).is_ge());
        let is_early_enough = || self.until.is_none_or(|until| order(until).is_lt());
        if self.wraps { is_late_enough || is_early_enough() } else { is_late_enough && is_early_enough() }
    }

    pub(super) fn bounds(&self) -> impl Iterator<Item = Stamp> {
        self.since.into_iter().chain(self.until)
    }

    fn dated_bounds(&self) -> impl Iterator<Item = DateTime> {
        self.bounds().filter(|bound| bound.known == Known::All).map(|bound| bound.clock)
    }

    /// The first and the last year that the bounds have.
    fn years_of_bounds(&self) -> Option<(i16, i16)> {
        let mut years = self.dated_bounds().map(DateTime::year);
        let first = years.next()?;
        Some((first, years.next().unwrap_or(first)))
    }

    /// Whether a year would put a time in the future, though the user has asked about the past.
    fn is_ahead(&self, stamp: Stamp, year: i16) -> bool {
        year >= self.latest.year()
            && stamp.in_year(year).clock > self.latest
            && self.dated_bounds().next().is_some_and(|bound| bound <= self.latest)
    }

    /// How unlikely it is that the bounds were meant for a log from `start` to `end`. The least is the best.
    fn misfit(&self, start: DateTime, end: DateTime) -> impl Ord + use<> {
        let end = end.saturating_add(1.day());
        let distance =
            |bound: DateTime| start.duration_since(bound).max(bound.duration_since(end)).max(SignedDuration::ZERO);
        let distance: SignedDuration = self.dated_bounds().map(distance).sum();
        let mut bounds = self.dated_bounds();
        let misses_period =
            bounds.next().zip(bounds.next()).is_some_and(|(since, until)| end <= since || until <= start);
        (misses_period, start > self.latest && !distance.is_zero(), distance)
    }

    /// Notes what a time with no year shows of an input whose [`Years`] are unknown.
    fn look_for_signs(&self, stamp: Stamp) {
        let mut dated = self.dated_bounds();
        let is_far = |bound: DateTime| stamp.in_year(bound.year()).clock.duration_since(bound).abs() > HALF_YEAR;
        let signs = match (dated.next(), dated.next(), stamp.clock.month()) {
            // Between two dates, or two times of day, a time passes or fails whatever its year.
            (_, Some(_), _) => 0,
            _ if self.bounds().next().is_some() && !self.depends_on_years() || self.wraps => 0,
            (Some(bound), ..) if is_far(bound) => BOTH_SIGNS,
            (.., 11 | 12) => LATE_IN_YEAR,
            (.., 1 | 2) => EARLY_IN_YEAR,
            _ => 0,
        };
        // A store on every line would pass the signs from core to core.
        if self.signs.load(Relaxed) & signs != signs {
            self.signs.fetch_or(signs, Relaxed);
        }
    }
}

/// Whether the period runs over midnight or New Year. With dates, a `since` that is after `until` is a mistake.
fn wraps(since: Stamp, until: Stamp, local: &LocalZone) -> Result<bool, PeriodError> {
    // Only bounds of one kind have an order whatever the log says.
    let is_alike = since.known == until.known && (since.zone == Zone::Unstated) == (until.zone == Zone::Unstated);
    if !is_alike || since.compare(until, local).is_le() {
        return Ok(false);
    }
    let days_back = since.clock.day_of_year() - until.clock.day_of_year();
    match since.known {
        Known::Nothing => Ok(true),
        Known::MonthAndDay if (MOST_DISORDER..DAYS).contains(&days_back) => Ok(true),
        Known::MonthAndDay | Known::All => Err(PeriodError::Backwards),
    }
}

#[cfg(test)]
mod tests {
    use jiff::tz::{TimeZone, offset};

    use super::*;

    /// At 00:30 on New Year's Day of 2026, two hours east of Greenwich.
    fn period(since: &str, until: &str) -> Period {
        let [since, until] = [since, until].map(|text| (!text.is_empty()).then(|| Bound::parse(text).unwrap()));
        let local = Arc::new(LocalZone::of(TimeZone::fixed(offset(2))));
        Period::at("2025-12-31T22:30Z".parse().unwrap(), local, since, until).unwrap()
    }

    fn stamp(time: &str) -> Stamp {
        Stamp::parse(time.as_bytes()).unwrap()
    }

    #[test]
    fn each_kind_of_bound_with_each_kind_of_time() {
        let cases = [
            ("2025-03-03 09:00", "", "2025-03-03T09:00+09:00", true),
            ("", "2025-03-03 09:00", "2025-03-03T09:00-09:00", false),
            ("", "2025-03-03 09:00", "2025-03-03T08:59:60", true),
            ("2025-03-03 09:00Z", "", "2025-03-03T09:30+01:00", false),
            ("2025-03-03 09:00Z", "", "2025-03-03 10:59", false),
            ("2025-03-03 09:00Z", "", "2025-03-03 11:00", true),
            ("2025-03-03", "", "Mar  2 23:59:59", false),
            ("2025-03-03", "", "Dec 31 00:00:00", true),
            ("2024-12-31", "2025-01-02", "Jan  1 12:00:00", true),
            ("2024-12-31", "2025-01-02", "Dec 30 12:00:00", false),
            ("2025-02-28 13:00", "2025-03-01", "Feb 29 12:00:00", true),
            ("Mar 3", "", "1999-03-04", true),
            ("09:00", "10:00", "1999-03-04 09:30", true),
            ("09:00", "10:00", "Mar  5 10:00:00", false),
            ("2025-03-03 09:00", "", "08:59", false),
            ("2h", "", "2025-12-31T20:30Z", true),
            ("2h", "", "2025-12-31 22:29", false),
            ("2 hours ago", "", "Jan  1 00:10:00", true),
            ("2h", "1h", "Dec 31 23:00:00", true),
            ("10m", "", "Dec 31 23:00:00", false),
            ("23:00", "01:00", "2025-03-03 00:59", true),
            ("23:00", "01:00", "2025-03-03 01:00", false),
            ("23:00Z", "01:00Z", "2025-03-03 08:30+09:00", true),
            ("09:00Z", "", "2025-03-03 01:00+09:00", true),
            ("Dec 30", "Jan 2", "Jan  1 12:00:00", true),
            ("2025-03-03 11:00", "", "1740992400", true),
            ("", "@1740992400", "2025-03-03 10:59", true),
            ("2026-01-01", "", "Dec 31 23:00:00", false),
        ];
        for (since, until, time, expected) in cases {
            let admits = period(since, until).admit(stamp(time), Years::Unknown).is_some();
            assert_eq!(admits, expected, "{time} from {since} to {until}");
        }
    }

    #[test]
    fn a_log_with_no_years_takes_those_that_put_it_nearest_to_the_bounds() {
        let cases = [
            ("2024-12-31", "", "Dec 30,Dec 31,Jan 1", "- 2024 2025"),
            ("2025-01-01", "", "Dec 30,Dec 31,Jan 1", "- - 2025"),
            ("", "2025-01-01", "Dec 30,Dec 31,Jan 1", "2024 2024 -"),
            ("", "2024-12-31", "Dec 30,Dec 31,Jan 1", "2024 - -"),
            ("2024-11-01", "", "Dec 30,Jan 1", "2024 2025"),
            ("2025-02-01", "", "Dec 30,Jan 1", "- -"),
            ("2025-01-01", "2025-12-31", "Dec 30,Jan 1", "2025 -"),
            ("2024-06-01", "2025-06-01", "Dec 30,Jan 1", "2024 2025"),
            ("Dec 31", "", "Dec 30,Dec 31,Jan 1", "- 2000 2000"),
            ("", "Jan 1", "Dec 30,Dec 31,Jan 1", "2000 2000 -"),
            ("2025-01-01", "", "Jan 2,Dec 30", "2025 2025"),
            // That December has not come yet.
            ("2026-01-01", "", "Jan 1,Dec 30", "- -"),
        ];
        for (since, until, times, expected) in cases {
            let (period, times) = (period(since, until), times.split(',').map(stamp).collect::<Vec<_>>());
            let year = |&time| period.admit(time, period.years_of(&times)).map(|time| time.clock.year().to_string());
            let years: Vec<_> = times.iter().map(|time| year(time).unwrap_or("-".to_owned())).collect();
            assert_eq!((years.join(" "), period.warning()), (expected.to_owned(), None), "from {since} to {until}");
        }
    }

    #[test]
    fn the_year_is_in_doubt_only_where_it_could_change_the_result() {
        let cases = [
            ("2025-01-01", "", "Dec 31", true),
            ("2024-12-31", "", "Jan 1", true),
            ("2025-07-01", "", "Dec 31,Jan 1", true),
            ("", "", "Dec 31,Jan 1", true),
            ("", "", "Mar 3,Dec 31", false),
            ("2025-03-01", "", "Feb 1,Jun 1", false),
            ("2024-12-31", "2025-01-02", "Dec 31,Jan 1", false),
            ("09:00", "", "Dec 31,Jan 1", false),
            ("7d", "", "Dec 31,Jan 1", false),
        ];
        for (since, until, times, is_in_doubt) in cases {
            let period = period(since, until);
            times.split(',').for_each(|time| _ = period.admit(stamp(time), Years::Unknown));
            assert_eq!(period.warning().is_some(), is_in_doubt, "{times} from {since} to {until}");
        }
    }
}
