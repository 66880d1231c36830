//! Decides whether times that have no year run over New Year, from the order in which they come.

use jiff::SignedDuration;
use jiff::civil::Date;

/// The days of the leap year that such times are put in.
pub const DAYS: i16 = 366;
pub const HALF_YEAR: SignedDuration = SignedDuration::from_hours(24 * 183);
/// A step back of more days than this means a new year. A shorter one is disorder, as when rotated logs are joined.
pub const MOST_DISORDER: i16 = 90;

/// What part of the calendar some times cover. Days are counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CalendarSpan {
    WithinYear {
        last: i16,
    },
    /// From day `first` of one year to day `last` of the next, which is less than a whole year.
    OverNewYear {
        first: i16,
        last: i16,
    },
    /// There are no times, or they cover more than a year, or they are in no order.
    Unclear,
}

impl CalendarSpan {
    /// `dates` are in the order of the input, which may run forwards or backwards.
    pub fn of(dates: impl Iterator<Item = Date>) -> CalendarSpan {
        let days: Vec<_> = dates.map(Date::day_of_year).collect();
        let steps = || days.windows(2).map(|pair| pair[1] - pair[0]);
        let direction: i64 =
            steps().filter(|step| step.abs() <= MOST_DISORDER).map(|step| i64::from(step.signum())).sum();
        let is_new_year = |step: i16| if direction < 0 { step < MOST_DISORDER - DAYS } else { step < -MOST_DISORDER };
        // A jump from January to December may be just a quiet year, unless something else shows that the input can go
        // backwards.
        let can_go_back = direction < 0 || steps().any(is_new_year);
        let years = steps().scan(0, |year, step| {
            *year += i64::from(is_new_year(step)) - i64::from(can_go_back && step > DAYS - MOST_DISORDER);
            Some(*year)
        });
        let dated: Vec<_> = [0].into_iter().chain(years).zip(days.iter().copied()).collect();
        match dated.iter().min().zip(dated.iter().max()) {
            Some((&(earlier, _), &(later, last))) if earlier == later => CalendarSpan::WithinYear { last },
            Some((&(earlier, first), &(later, last))) if earlier + 1 == later && last < first => {
                CalendarSpan::OverNewYear { first, last }
            }
            _ => CalendarSpan::Unclear,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::CalendarSpan::{self, OverNewYear, Unclear, WithinYear};

    #[test]
    fn the_order_of_the_days_shows_a_new_year() {
        let cases = [
            ("12-31 01-01", OverNewYear { first: 366, last: 1 }),
            ("06-09 09-01 12-01 02-28", OverNewYear { first: 161, last: 59 }),
            ("12-31 01-01 12-31 01-02", OverNewYear { first: 366, last: 2 }),
            ("01-03 01-02 12-31 12-30", OverNewYear { first: 365, last: 3 }),
            ("01-01 01-05 12-25 12-31 01-01", OverNewYear { first: 360, last: 5 }),
            ("01-02 12-30", WithinYear { last: 365 }),
            ("03-10 03-17 03-03 03-10", WithinYear { last: 77 }),
            ("12-30 12-29 07-02 03-02 03-01", WithinYear { last: 365 }),
            ("06-01 12-01 02-01 08-01", Unclear),
            ("", Unclear),
        ];
        for (days, span) in cases {
            assert_eq!(
                CalendarSpan::of(days.split_terminator(' ').map(|day| format!("2000-{day}").parse().unwrap())),
                span,
                "{days}"
            );
        }
    }
}
