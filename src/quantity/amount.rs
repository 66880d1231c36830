//! The numbers in a test, and exact arithmetic on them.

use std::cmp::Ordering;
use std::fmt;

use jiff::SignedDuration;

use super::QuantityKind::{self, Duration, Integer, Real, Size};
use super::{Decimal, Quantity};
use crate::value::{Function, Number};

/// A result with more digits than this is an overflow. It bounds what one operation can cost.
const MOST_DIGITS: u64 = 10_000;

/// A quantity, or the result of arithmetic on quantities.
#[derive(Clone, Debug)]
pub enum Amount {
    /// The usual case, which costs no more than a machine's integer.
    Small(i64),
    Fraction(Fraction),
}

/// An exact fraction. Division is never carried out, so `1 / 3.0 * 3` is exactly 1.
#[derive(Clone, Debug)]
pub struct Fraction {
    numerator: Decimal,
    /// Always more than zero.
    denominator: Decimal,
    kind: QuantityKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// A division that keeps the fraction even between two integers.
    DivideAsReals,
    Remainder,
    Power,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ArithmeticError {
    #[error("division by zero")]
    DivisionByZero,
    #[error("arithmetic overflow")]
    Overflow,
    #[error("this power is undefined")]
    UndefinedPower,
    /// One side is a duration, and the other is a size or a bare number, whose unit is not known.
    #[error("the units differ")]
    UnlikeUnits,
    #[error("the result would have no unit that is known")]
    UnknownUnit,
}

impl Operator {
    pub fn of(function: Function) -> Option<Operator> {
        Some(match function {
            Function::Add => Operator::Add,
            Function::Subtract => Operator::Subtract,
            Function::Multiply => Operator::Multiply,
            Function::Divide => Operator::Divide,
            Function::Remdr => Operator::Remainder,
            Function::Power => Operator::Power,
            _ => return None,
        })
    }

    /// Applies the operator to two machine integers, or returns `None` if the result is not one.
    #[inline]
    pub fn on_integers(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Operator::Add => left.checked_add(right),
            Operator::Subtract => left.checked_sub(right),
            Operator::Multiply => left.checked_mul(right),
            Operator::Divide => left.checked_div(right),
            Operator::Remainder => left.checked_rem(right),
            Operator::DivideAsReals | Operator::Power => None,
        }
    }
}

impl Amount {
    #[inline]
    pub fn parse(text: &[u8]) -> Option<Amount> {
        Number::digits(text).map(Amount::Small).or_else(|| Quantity::parse(text).map(Amount::from))
    }

    pub fn of_number(number: Number) -> Amount {
        match number {
            Number::Integer(whole) => Amount::Small(whole),
            // A real here is always finite, so it fits in a decimal.
            Number::Real(real) => {
                Quantity { value: Decimal::of_real(real).unwrap_or(Decimal::ZERO), kind: Real }.into()
            }
        }
    }

    pub fn of_duration(duration: SignedDuration) -> Amount {
        let mut value = Decimal::from(duration.as_secs());
        value.add(&Decimal::of_billionths(duration.subsec_nanos().into()));
        Quantity { value, kind: Duration }.into()
    }

    /// Converts a duration, to the nanosecond. Returns `None` for any other kind, and for one too long for a calendar.
    pub fn to_duration(&self) -> Option<SignedDuration> {
        let units = self.value().rounded(0, 9).units().filter(|_| self.kind() == Duration)?;
        SignedDuration::try_from_nanos_i128(units / Decimal::of_billionths(1).units()?)
    }

    /// The value as a decimal, in seconds for a duration and in bytes for a size. A quotient is rounded.
    pub fn value(&self) -> Decimal {
        match self {
            &Amount::Small(whole) => whole.into(),
            Amount::Fraction(fraction) if fraction.denominator == Decimal::ONE => fraction.numerator.clone(),
            Amount::Fraction(fraction) => fraction.numerator.divided_by(&fraction.denominator),
        }
    }

    pub fn kind(&self) -> QuantityKind {
        if let Amount::Fraction(fraction) = self { fraction.kind } else { Integer }
    }

    #[inline]
    pub fn compare(&self, other: &Amount) -> Result<Ordering, ArithmeticError> {
        if let (Amount::Small(left), Amount::Small(right)) = (self, other) {
            return Ok(left.cmp(right));
        }
        let (left, right) = (self.to_fraction(), other.to_fraction());
        left.kind_of_sum(&right)?;
        let [left, right, _] = left.over_one_denominator(&right);
        Ok(left.cmp(&right))
    }

    #[inline]
    pub fn apply(&self, operator: Operator, other: &Amount) -> Result<Amount, ArithmeticError> {
        let small = match (self, other) {
            (&Amount::Small(left), &Amount::Small(right)) => operator.on_integers(left, right),
            _ => None,
        };
        small.map_or_else(
            || self.to_fraction().apply(operator, &other.to_fraction()).map(Amount::from),
            |small| Ok(Amount::Small(small)),
        )
    }

    fn to_fraction(&self) -> Fraction {
        match self {
            &Amount::Small(whole) => Fraction::of(whole.into(), Integer),
            Amount::Fraction(fraction) => fraction.clone(),
        }
    }
}

impl From<Quantity> for Amount {
    fn from(Quantity { value, kind }: Quantity) -> Self {
        Fraction::of(value, kind).into()
    }
}

impl From<Fraction> for Amount {
    /// An integer's denominator is always 1.
    fn from(fraction: Fraction) -> Self {
        let small = (fraction.kind == Integer).then(|| fraction.numerator.to_integer()).flatten();
        small.map_or(Amount::Fraction(fraction), Amount::Small)
    }
}

/// Writes the value with its unit.
impl fmt::Display for Amount {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let unit = match self.kind() {
            Integer | Real => "",
            Duration => "s",
            Size => "B",
        };
        write!(formatter, "{}{unit}", self.value())
    }
}

impl Fraction {
    fn of(numerator: Decimal, kind: QuantityKind) -> Self {
        Fraction { numerator, denominator: Decimal::ONE, kind }
    }

    fn apply(&self, operator: Operator, other: &Fraction) -> Result<Fraction, ArithmeticError> {
        let result = match operator {
            Operator::Divide | Operator::DivideAsReals | Operator::Remainder if other.is_zero() => {
                return Err(ArithmeticError::DivisionByZero);
            }
            Operator::Add | Operator::Subtract | Operator::Remainder => {
                let ([mut numerator, right, denominator], kind) =
                    (self.over_one_denominator(other), self.kind_of_sum(other)?);
                numerator.add(&match operator {
                    Operator::Add => right,
                    Operator::Subtract => right.negated(),
                    _ => numerator.whole_quotient(&right).times(&right).negated(),
                });
                Fraction { numerator, denominator, kind }
            }
            Operator::Multiply if self.kind.has_unit() && other.kind.has_unit() => {
                return Err(ArithmeticError::UnknownUnit);
            }
            Operator::Multiply => self.times(other, wider(self.kind, other.kind)),
            Operator::Divide | Operator::DivideAsReals => match (self.kind, other.kind) {
                (Integer, Integer) if operator == Operator::Divide => {
                    Fraction::of(self.numerator.whole_quotient(&other.numerator), Integer)
                }
                // A rate keeps the unit of what is divided: `bytes / d` compares with `1MB`.
                (kind, divisor) => self.times(&other.inverse(), if kind == divisor { Real } else { wider(kind, Real) }),
            },
            Operator::Power => self.power(other)?,
        };
        let length = result.numerator.length().max(result.denominator.length());
        if length > MOST_DIGITS { Err(ArithmeticError::Overflow) } else { Ok(result) }
    }

    fn is_zero(&self) -> bool {
        self.numerator == Decimal::ZERO
    }

    /// The kind of a sum. A bare number added to a size counts as bytes. It cannot be added to a duration unless it is
    /// zero.
    fn kind_of_sum(&self, other: &Fraction) -> Result<QuantityKind, ArithmeticError> {
        let fits_duration = |side: &Fraction| side.kind == Duration || side.is_zero() && side.kind != Size;
        let has_duration = self.kind == Duration || other.kind == Duration;
        let is_alike = !has_duration || fits_duration(self) && fits_duration(other);
        if is_alike { Ok(wider(self.kind, other.kind)) } else { Err(ArithmeticError::UnlikeUnits) }
    }

    /// The two numerators, and the denominator that they then share.
    fn over_one_denominator(&self, other: &Fraction) -> [Decimal; 3] {
        if self.denominator == other.denominator {
            return [&self.numerator, &other.numerator, &self.denominator].map(Decimal::clone);
        }
        let (own, others) = (&self.denominator, &other.denominator);
        [self.numerator.times(others), other.numerator.times(own), own.times(others)]
    }

    fn times(&self, other: &Fraction, kind: QuantityKind) -> Fraction {
        let (numerator, denominator) =
            (self.numerator.times(&other.numerator), self.denominator.times(&other.denominator));
        Fraction { numerator, denominator, kind }
    }

    /// One divided by this fraction, which must not be zero.
    fn inverse(&self) -> Fraction {
        let signed = |part: &Decimal| if self.numerator < Decimal::ZERO { part.negated() } else { part.clone() };
        Fraction { numerator: signed(&self.denominator), denominator: signed(&self.numerator), kind: Real }
    }

    /// Raises to a power. As in SPITBOL, the result is an integer if both operands are and the exponent is not
    /// negative.
    fn power(&self, exponent: &Fraction) -> Result<Fraction, ArithmeticError> {
        if self.kind.has_unit() || exponent.kind.has_unit() {
            return Err(ArithmeticError::UnknownUnit);
        }
        if self.is_zero() && exponent.numerator <= Decimal::ZERO {
            return Err(ArithmeticError::UndefinedPower);
        }
        let whole = exponent.numerator.whole_quotient(&exponent.denominator);
        if whole.times(&exponent.denominator) != exponent.numerator {
            return self.root_or_other_power(exponent);
        }
        let count = whole.to_integer().ok_or(ArithmeticError::Overflow)?;
        let base = if count < 0 { self.inverse() } else { self.clone() };
        let mut result = Fraction::of(Decimal::ONE, wider(base.kind, exponent.kind));
        for bit in (0..u64::BITS - count.unsigned_abs().leading_zeros()).rev() {
            result = result.apply(Operator::Multiply, &result)?;
            if count.unsigned_abs() >> bit & 1 == 1 {
                result = result.apply(Operator::Multiply, &base)?;
            }
        }
        Ok(result)
    }

    /// Raises to a power that is not whole. No fraction can hold the result, so this is the only operation that rounds.
    fn root_or_other_power(&self, exponent: &Fraction) -> Result<Fraction, ArithmeticError> {
        let [base, exponent] = [self, exponent].map(|side| side.numerator.as_real() / side.denominator.as_real());
        let power = if base < 0.0 { Err(ArithmeticError::UndefinedPower) } else { Ok(base.powf(exponent)) }?;
        Ok(Fraction::of(Decimal::of_real(power).ok_or(ArithmeticError::Overflow)?, Real))
    }
}

/// The kind of a result. It has a unit if either side has one, and is an integer only if both sides are.
fn wider(left: QuantityKind, right: QuantityKind) -> QuantityKind {
    if left.has_unit() || right == Integer { left } else { right }
}
