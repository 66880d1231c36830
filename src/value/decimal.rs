//! Numbers exactly as they are written, for sums and comparisons that a 64-bit real would round.

use std::cmp::Ordering;
use std::fmt;

use bigdecimal::num_bigint::BigInt;
use bigdecimal::{BigDecimal, ToPrimitive};

use super::Number;

/// How many places after the point the quick form has.
const PLACES: usize = 18;
const ONE: i128 = 10_i128.pow(PLACES as u32);
/// The most characters, and the largest exponent. They bound what one addition can cost.
const WIDEST: usize = 1000;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Decimal(Form);

/// A number has the quick form whenever it fits, so equal numbers are alike.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Form {
    /// In units of the last of [`PLACES`].
    Quick(i128),
    Wide(Box<BigDecimal>),
}

impl Decimal {
    /// Reads what [`Number::parse`] does, except the null string.
    pub fn parse(text: &[u8]) -> Option<Decimal> {
        quick(text).map(|units| Decimal(Form::Quick(units))).or_else(|| {
            Number::parse(text).filter(|_| text.len() <= WIDEST)?;
            let wide: BigDecimal = str::from_utf8(text).ok()?.trim().parse().ok()?;
            (wide.fractional_digit_count().unsigned_abs() <= WIDEST as u64).then(|| Decimal::of_wide(wide))
        })
    }

    fn of_wide(wide: BigDecimal) -> Decimal {
        let wide = wide.normalized();
        let has_room = wide.fractional_digit_count() <= PLACES as i64;
        let units = has_room.then(|| wide.with_scale(PLACES as i64).into_bigint_and_scale().0.to_i128()).flatten();
        Decimal(units.map_or_else(|| Form::Wide(Box::new(wide)), Form::Quick))
    }

    fn to_wide(&self) -> BigDecimal {
        match &self.0 {
            Form::Quick(units) => BigDecimal::new(BigInt::from(*units), PLACES as i64),
            Form::Wide(wide) => (**wide).clone(),
        }
    }
}

/// The units of a number with no exponent, if it is short enough.
fn quick(text: &[u8]) -> Option<i128> {
    let (sign, digits) = text.strip_prefix(b"-").map_or((1, text), |digits| (-1, digits));
    let (whole, point_on) = digits.split_at(digits.iter().position(|&byte| byte == b'.').unwrap_or(digits.len()));
    let fraction = point_on.get(1..).unwrap_or_default();
    let value = |digits: &[u8]| {
        let add = |sum: u64, digit: &u8| digit.is_ascii_digit().then(|| sum * 10 + u64::from(digit - b'0'));
        (digits.len() <= PLACES).then(|| digits.iter().try_fold(0, add))?.map(i128::from)
    };
    let fraction = value(fraction)? * 10_i128.pow((PLACES - fraction.len()) as u32);
    Some(sign * (value(whole).filter(|_| !whole.is_empty())? * ONE + fraction))
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Form::Quick(left), Form::Quick(right)) => left.cmp(right),
            _ => self.to_wide().cmp(&other.to_wide()),
        }
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// With no exponent, and no zero that adds nothing.
impl fmt::Display for Decimal {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match &self.0 {
            Form::Quick(units) if units % ONE == 0 => (units / ONE).fmt(formatter),
            _ => self.to_wide().normalized().write_plain_string(formatter),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Decimal;

    fn read(text: &str) -> Option<Decimal> {
        Decimal::parse(text.as_bytes())
    }

    #[test]
    fn every_spelling_of_a_number_is_the_same_number() {
        let spellings: &[&[&str]] = &[
            &["0.5", ".5", "+0.50", " 5e-1 ", "0.5000000000000000000000"],
            &["-12", "-12.", "-012.0", "-1.2E1"],
            &["0", "-0", "0e5"],
            &["1000000000000000000000000000000", "1e30"],
            &["0.0000000000000000000001", "1e-22"],
        ];
        for same in spellings {
            assert_eq!(read(same[0]).unwrap().to_string(), same[0]);
            assert!(same.iter().all(|text| read(text) == read(same[0])), "{same:?}");
        }
        for text in ["", " ", "-", ".", "1.2.3", "1_000", "0x10", "inf", "1e999", "1e-99999999999"] {
            assert_eq!(read(text), None, "{text}");
        }
    }
}
