//! What a value in a query stands for, and how two values compare. `docs/queries.md` has the rules as a table.

mod comparison;
mod levels;

pub use comparison::{Incomparable, Side, compare};
pub use levels::{Severity, is_name_of_level_field};

use crate::quantity::Amount;
use crate::time::{NotATime, Stamp};
use crate::value::is_blank;

#[derive(Clone, Debug)]
pub enum Meaning {
    /// Nothing, or the `-` that a log writes for nothing.
    Blank,
    Amount(Amount),
    /// The name of a level, such as `WARN`.
    Level(Severity),
    /// A letter such as `W`, which is a level only beside a level's name.
    Letter(Severity),
    Time(Stamp),
    /// A date such as `03/04/2025`, in which the day or the month may come first.
    UnclearDate,
    Text,
}

impl Meaning {
    #[inline]
    pub fn of(text: &[u8]) -> Meaning {
        match () {
            () if let Some(amount) = Amount::parse(text) => Meaning::Amount(amount),
            () if let Some(severity) = Severity::named(text) => Meaning::Level(severity),
            () if is_blank(text) => Meaning::Blank,
            () if let Some(severity) = Severity::of_letter(text) => Meaning::Letter(severity),
            () => match Stamp::parse(text) {
                Ok(stamp) => Meaning::Time(stamp),
                Err(NotATime::DayOrMonthFirst) => Meaning::UnclearDate,
                Err(_) => Meaning::Text,
            },
        }
    }
}
