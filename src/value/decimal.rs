//! Numbers exactly as they are written, for sums and comparisons that a 64-bit real would round.

use std::cmp::Ordering;
use std::fmt;
use std::num::NonZeroU64;

use bigdecimal::num_bigint::BigInt;
use bigdecimal::{BigDecimal, RoundingMode, ToPrimitive};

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
    pub const ZERO: Decimal = Decimal(Form::Quick(0));

    /// Reads what [`Number::parse`] does, except the null string.
    #[inline]
    pub fn parse(text: &[u8]) -> Option<Decimal> {
        quick(text).map(|units| Decimal(Form::Quick(units))).or_else(|| {
            Number::parse(text).filter(|_| text.len() <= WIDEST)?;
            let wide: BigDecimal = str::from_utf8(text).ok()?.trim().parse().ok()?;
            (wide.fractional_digit_count().unsigned_abs() <= WIDEST as u64).then(|| Decimal::of_wide(wide))
        })
    }

    #[inline]
    pub fn add(&mut self, other: &Decimal) {
        *self = match (&self.0, &other.0) {
            (Form::Quick(left), Form::Quick(right)) if let Some(sum) = left.checked_add(*right) => {
                Decimal(Form::Quick(sum))
            }
            _ => Decimal::of_wide(self.to_wide() + other.to_wide()),
        };
    }

    /// The quotient to the 15 digits that a real is printed with, or to a whole number if that has more.
    pub fn divided_by(&self, count: NonZeroU64) -> Decimal {
        // Enough for the largest count to leave more digits than are kept.
        const MORE_PLACES: u32 = 40;
        let (digits, places) = self.to_wide().into_bigint_and_scale();
        let digits = digits * BigInt::from(10).pow(MORE_PLACES) / count.get();
        Decimal::of_wide(BigDecimal::new(digits, places + i64::from(MORE_PLACES))).rounded(15, 0)
    }

    /// To so many digits, or so many places after the point if that is more.
    pub fn rounded(&self, digits: i64, places: i64) -> Decimal {
        let wide = self.to_wide();
        let whole_digits = wide.digits() as i64 - wide.fractional_digit_count();
        Decimal::of_wide(wide.with_scale_round(places.max(digits - whole_digits), RoundingMode::HalfEven))
    }

    pub fn as_real(&self) -> f64 {
        self.to_wide().to_f64().unwrap_or(0.0)
    }

    /// The memory that it holds beyond its own size, in bytes.
    pub fn weight(&self) -> usize {
        match &self.0 {
            Form::Quick(_) => 0,
            Form::Wide(wide) => 2 * size_of::<BigDecimal>() + wide.digits() as usize / 2,
        }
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

impl From<u64> for Decimal {
    fn from(count: u64) -> Self {
        Decimal(Form::Quick(i128::from(count) * ONE))
    }
}

/// The units of a number with no exponent, if it is short enough.
#[inline]
fn quick(text: &[u8]) -> Option<i128> {
    Number::digits(text).map(|whole| i128::from(whole) * ONE).or_else(|| quick_with_sign_or_point(text))
}

fn quick_with_sign_or_point(text: &[u8]) -> Option<i128> {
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
    fn sums_are_exact_and_quotients_are_rounded() {
        let mean = |terms: &[&str]| {
            let mut sum = Decimal::ZERO;
            terms.iter().for_each(|term| sum.add(&read(term).unwrap()));
            format!("{sum} {}", sum.divided_by((terms.len() as u64).try_into().unwrap()))
        };
        assert_eq!(mean(&["0.1", "0.2", ".3"]), "0.6 0.2");
        assert_eq!(mean(&["1e30", "2e-20", "-1e30"]), "0.00000000000000000002 0.00000000000000000000666666666666667");
        assert_eq!(mean(&["1e20", "1e20", "1"]), "200000000000000000001 66666666666666666667");
        assert_eq!(mean(&["-1", "1"]), "0 0");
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
