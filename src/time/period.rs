//! `--since` and `--until`.

use std::cmp::Ordering;

use jiff::tz::TimeZone;
use jiff::{SignedDuration, Span, Timestamp};

use super::stamp::{Known, Stamp};

/// How far ahead of this machine's clock a log's may be.
const SKEW: SignedDuration = SignedDuration::from_hours(24);

#[derive(Clone, Copy, Debug)]
pub enum Bound {
    At(Stamp),
    Ago(Span),
}

impl Bound {
    pub fn parse(text: &str) -> Result<Bound, &'static str> {
        let ago = || text.parse::<Span>().ok().filter(|_| !text.starts_with('+')).map(|span| Bound::Ago(span.abs()));
        Stamp::parse(text.as_bytes()).map(Bound::At).or_else(ago).ok_or(
            "it must be a time, such as 2025-03-03, '2025-03-03 09:00', 2025-03-03T09:00:00Z or 09:00, \
             or how long ago, such as 90s, 15m, 2h or 7d",
        )
    }
}

#[derive(Debug)]
pub struct Period {
    since: Option<Stamp>,
    until: Option<Stamp>,
    /// The present, if a bound is counted back from it.
    now: Option<Stamp>,
    /// The zone of a time that names none. It is looked up only if a bound is an instant.
    local: TimeZone,
}

#[derive(Debug, thiserror::Error)]
pub enum PeriodError {
    #[error("--since is later than --until, so no time could pass")]
    Backwards,
    #[error("{0} is further back than the calendar goes")]
    TooFar(&'static str),
}

impl Period {
    pub fn new(since: Option<Bound>, until: Option<Bound>) -> Result<Period, PeriodError> {
        let is_instant = |bound: &Bound| !matches!(bound, Bound::At(Stamp { offset: None, .. }));
        let local = if since.iter().chain(&until).any(is_instant) { TimeZone::system() } else { TimeZone::UTC };
        Period::at(Timestamp::now(), local, since, until)
    }

    fn at(now: Timestamp, local: TimeZone, since: Option<Bound>, until: Option<Bound>) -> Result<Period, PeriodError> {
        let now = now.to_zoned_datetime(local.clone());
        let back = |span: Span| {
            let then = now.checked_sub(span).ok()?;
            Some(Stamp { clock: then.datetime(), known: Known::All, offset: Some(then.offset()) })
        };
        let resolve = |option, bound| match bound {
            Bound::At(stamp) => Ok(stamp),
            Bound::Ago(span) => back(span).ok_or(PeriodError::TooFar(option)),
        };
        let is_relative = since.iter().chain(&until).any(|bound| matches!(bound, Bound::Ago(_)));
        let period = Period {
            since: since.map(|bound| resolve("--since", bound)).transpose()?,
            until: until.map(|bound| resolve("--until", bound)).transpose()?,
            now: back(Span::new()).filter(|_| is_relative),
            local,
        };
        // Only bounds of one kind have an order whatever the log says.
        let kind = |bound: Stamp| (bound.known, bound.offset.is_some());
        match period.since.zip(period.until) {
            Some((since, until)) if kind(since) == kind(until) && period.order(since, until).is_gt() => {
                Err(PeriodError::Backwards)
            }
            _ => Ok(period),
        }
    }

    /// The time, with the year that it takes from the bounds, if it is in the period.
    #[inline(always)]
    pub fn admit(&self, stamp: Stamp) -> Option<Stamp> {
        if self.since.is_none() && self.until.is_none() { Some(stamp) } else { self.admit_between_bounds(stamp) }
    }

    fn admit_between_bounds(&self, stamp: Stamp) -> Option<Stamp> {
        let is_inside = |&stamp: &Stamp| {
            self.since.is_none_or(|since| self.order(stamp, since).is_ge())
                && self.until.is_none_or(|until| self.order(stamp, until).is_lt())
        };
        match self.years(stamp) {
            Some((first, last)) => (first..=last).map(|year| stamp.in_year(year)).find(is_inside),
            None => Some(stamp).filter(is_inside),
        }
    }

    /// The first and last year that a time with none may be in.
    fn years(&self, stamp: Stamp) -> Option<(i16, i16)> {
        if stamp.known != Known::MonthAndDay {
            return None;
        }
        if let Some(now) = self.now {
            // Early in January, the lines of December are last year's.
            let is_past = |&year: &i16| stamp.in_year(year).instant(&self.local) <= now.instant(&self.local) + SKEW;
            let year = (-1..=1).rev().map(|later| now.clock.year() + later).find(is_past)?;
            return Some((year, year));
        }
        let mut years = self.since.iter().chain(&self.until).filter(|bound| bound.known == Known::All);
        let first = years.next()?.clock.year();
        Some((first, years.next().map_or(first, |bound| bound.clock.year())))
    }

    /// A bound with a zone is an instant, and one without is on the log's own clock.
    fn order(&self, stamp: Stamp, bound: Stamp) -> Ordering {
        let (stamp, bound) = (stamp.completed_by(bound), bound.completed_by(stamp));
        match bound.offset {
            Some(_) => stamp.instant(&self.local).cmp(&bound.instant(&self.local)),
            None => stamp.clock.cmp(&bound.clock),
        }
    }
}

#[cfg(test)]
mod tests {
    use jiff::tz::offset;

    use super::*;

    /// At 00:30 on New Year's Day, two hours east of Greenwich.
    fn admits(since: &str, until: &str, time: &str) -> bool {
        let [since, until] = [since, until].map(|text| (!text.is_empty()).then(|| Bound::parse(text).unwrap()));
        let period =
            Period::at("2025-12-31T22:30Z".parse().unwrap(), TimeZone::fixed(offset(2)), since, until).unwrap();
        period.admit(Stamp::parse(time.as_bytes()).unwrap()).is_some()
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
        ];
        for (since, until, time, expected) in cases {
            assert_eq!(admits(since, until, time), expected, "{time} from {since} to {until}");
        }
    }
}
