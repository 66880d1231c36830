//! Numbers, durations and sizes as a query reads them, and exact arithmetic on them.
//!
//! This belongs to the query language. Inside a pattern, numbers are SNOBOL4's, which are in `value/`.

mod amount;
mod commas;
mod decimal;
mod spellings;
mod sum;

pub use amount::{Amount, ArithmeticError, Operator};
pub use commas::{CommaReading, DecimalMark};
pub use decimal::Decimal;
pub use spellings::CURRENCY_SIGNS;
pub use sum::Sum;

/// A number as it was read, perhaps with a unit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Quantity {
    /// The value, in seconds for a duration and in bytes for a size.
    pub value: Decimal,
    pub kind: QuantityKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum QuantityKind {
    /// A number with no point and no exponent. Between two of these, `/` drops the remainder.
    Integer,
    Real,
    Duration,
    Size,
}

impl QuantityKind {
    pub fn has_unit(self) -> bool {
        matches!(self, QuantityKind::Duration | QuantityKind::Size)
    }

    pub fn noun(self) -> &'static str {
        match self {
            QuantityKind::Integer | QuantityKind::Real => "a number",
            QuantityKind::Duration => "a duration",
            QuantityKind::Size => "a size",
        }
    }
}
