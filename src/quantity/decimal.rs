//! Numbers exactly as they are written, for sums and comparisons that a 64-bit real would round.

use std::cmp::Ordering;
use std::fmt;

use bigdecimal::num_bigint::BigInt;
use bigdecimal::{BigDecimal, RoundingMode, Signed, ToPrimitive};

use crate::value::Number;

/// How many places after the point the quick form has. That form is a fixed-point number in an `i128`.
const PLACES: usize = 18;
const ONE: i128 = 10_i128.pow(PLACES as u32);
/// The most characters, and the largest exponent. They bound what one addition can cost.
const WIDEST: usize = 1000;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Decimal(Form);

/// A number has the quick form whenever it fits, so equal numbers always have the same form.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Form {
    /// The number times ten to the power of [`PLACES`].
    Quick(i128),
    Wide(Box<Wide>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Wide {
    value: BigDecimal,
    /// The greatest quick number below this one, if there is one. It makes comparison with a quick number cheap.
    floor: Option<i128>,
}

impl Decimal {
    pub const ZERO: Decimal = Decimal(Form::Quick(0));
    pub const ONE: Decimal = Decimal(Form::Quick(ONE));

    /// Reads what [`Number::parse`] does, except the null string.
    #[inline]
    pub fn parse(text: &[u8]) -> Option<Decimal> {
        quick(text).map(|units| Decimal(Form::Quick(units))).or_else(|| {
            // Text that ends in a unit is refused here, before any slow step.
            text.last().filter(|last| !last.is_ascii_alphabetic() && text.len() <= WIDEST)?;
            Number::parse(text)?;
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

    /// The shortest decimal that stands for this real, which is how it was written if that had up to 15 digits.
    pub fn of_real(real: f64) -> Option<Decimal> {
        Decimal::parse(format!("{real:e}").as_bytes())
    }

    pub(super) fn of_billionths(count: i64) -> Decimal {
        Decimal(Form::Quick(i128::from(count) * (ONE / 1_000_000_000)))
    }

    pub fn negated(&self) -> Decimal {
        match self.units().and_then(i128::checked_neg) {
            Some(units) => Decimal(Form::Quick(units)),
            None => Decimal::of_wide(-self.to_wide()),
        }
    }

    pub fn times(&self, other: &Decimal) -> Decimal {
        let quick = || {
            let [(a, a_fraction), (b, b_fraction)] = [self.units()?, other.units()?].map(whole_and_fraction);
            let (carry, lost) = whole_and_fraction(a_fraction * b_fraction);
            let of_wholes = a.checked_mul(other.units()?)?.checked_add(a_fraction.checked_mul(b)?)?;
            of_wholes.checked_add(carry).filter(|_| lost == 0)
        };
        quick().map_or_else(|| Decimal::of_wide(self.to_wide() * other.to_wide()), |units| Decimal(Form::Quick(units)))
    }

    /// The quotient without its fraction. The divisor must not be zero.
    pub fn whole_quotient(&self, divisor: &Decimal) -> Decimal {
        let quick = || self.units()?.checked_div(divisor.units()?)?.checked_mul(ONE);
        quick().map_or_else(|| self.quotient_to(0, divisor), |units| Decimal(Form::Quick(units)))
    }

    /// The quotient to the 15 digits that a real is printed with, or to a whole number if that has more.
    /// The divisor must not be zero.
    pub fn divided_by(&self, divisor: &Decimal) -> Decimal {
        /// This many extra places leave more digits than the rounding keeps.
        const MORE_PLACES: i64 = 40;
        let zeros = divisor.to_wide().order_of_magnitude() - self.to_wide().order_of_magnitude();
        self.quotient_to(MORE_PLACES + zeros.max(0), divisor).rounded(15, 0)
    }

    fn quotient_to(&self, places: i64, divisor: &Decimal) -> Decimal {
        let (dividend, divisor) = (self.to_wide(), divisor.to_wide());
        let scale = dividend.fractional_digit_count().max(divisor.fractional_digit_count());
        let digits = |wide: BigDecimal, scale| wide.with_scale(scale).into_bigint_and_scale().0;
        Decimal::of_wide(BigDecimal::new(digits(dividend, scale + places) / digits(divisor, scale), places))
    }

    /// `None` unless it is a whole number that fits.
    pub fn to_integer(&self) -> Option<i64> {
        let (whole, fraction) = whole_and_fraction(self.units()?);
        whole.try_into().ok().filter(|_| fraction == 0)
    }

    /// About how many digits it takes to write it with no exponent.
    pub fn length(&self) -> u64 {
        match &self.0 {
            Form::Quick(_) => 2 * PLACES as u64,
            Form::Wide(wide) => wide.value.digits().max(wide.value.fractional_digit_count().unsigned_abs()),
        }
    }

    /// Rounds to `digits` significant digits, or to `places` after the point if that keeps more.
    pub fn rounded(&self, digits: i64, places: i64) -> Decimal {
        let wide = self.to_wide();
        let whole_digits = wide.digits() as i64 - wide.fractional_digit_count();
        Decimal::of_wide(wide.with_scale_round(places.max(digits - whole_digits), RoundingMode::HalfEven))
    }

    /// Gives `take` its digits, with no zero at either end, and how many of them come before the point. Zero has none.
    pub fn with_digits(&self, take: impl FnOnce(&[u8], i64)) {
        let trimmed =
            |digits: &str, places: i64| take(digits.trim_end_matches('0').as_bytes(), digits.len() as i64 - places);
        match &self.0 {
            Form::Quick(units) => trimmed(itoa::Buffer::new().format(units.unsigned_abs()), PLACES as i64),
            Form::Wide(wide) => {
                let (digits, places) = wide.value.as_bigint_and_scale();
                trimmed(&digits.magnitude().to_string(), places)
            }
        }
    }

    pub fn as_real(&self) -> f64 {
        self.to_wide().to_f64().unwrap_or(0.0)
    }

    /// The heap memory that it uses, in bytes.
    pub fn weight(&self) -> usize {
        match &self.0 {
            Form::Quick(_) => 0,
            Form::Wide(wide) => 2 * size_of::<BigDecimal>() + wide.value.digits() as usize / 2,
        }
    }

    /// The quick form, if the number has one.
    #[inline(always)]
    pub(super) fn units(&self) -> Option<i128> {
        if let Form::Quick(units) = self.0 { Some(units) } else { None }
    }

    pub(super) fn of_units(units: i128) -> Decimal {
        Decimal(Form::Quick(units))
    }

    pub(super) fn of_wide(wide: BigDecimal) -> Decimal {
        let value = wide.normalized();
        let units = value.with_scale_round(PLACES as i64, RoundingMode::Floor).into_bigint_and_scale().0.to_i128();
        match units {
            Some(units) if value.fractional_digit_count() <= PLACES as i64 => Decimal(Form::Quick(units)),
            _ => {
                Decimal(Form::Wide(Box::new(Wide { floor: units.or(value.is_positive().then_some(i128::MAX)), value })))
            }
        }
    }

    pub(super) fn to_wide(&self) -> BigDecimal {
        match &self.0 {
            Form::Quick(units) => BigDecimal::new(BigInt::from(*units), PLACES as i64),
            Form::Wide(wide) => wide.value.clone(),
        }
    }
}

impl From<u64> for Decimal {
    fn from(count: u64) -> Self {
        Decimal(Form::Quick(i128::from(count) * ONE))
    }
}

impl From<i64> for Decimal {
    #[inline(always)]
    fn from(whole: i64) -> Self {
        Decimal(Form::Quick(i128::from(whole) * ONE))
    }
}

/// Splits a quick form at the point. Both parts have the number's sign.
fn whole_and_fraction(units: i128) -> (i128, i128) {
    let whole = units / ONE;
    (whole, units - whole * ONE)
}

/// Parses a number with no exponent into the quick form, if it is short enough.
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
            (Form::Quick(units), Form::Wide(wide)) if Some(*units) <= wide.floor => Ordering::Less,
            (Form::Quick(_), Form::Wide(_)) => Ordering::Greater,
            (Form::Wide(_), Form::Quick(_)) => other.cmp(self).reverse(),
            (Form::Wide(left), Form::Wide(right)) => {
                left.floor.cmp(&right.floor).then_with(|| left.value.cmp(&right.value))
            }
        }
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Writes the number with no exponent and no needless zeros.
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
            format!("{sum} {}", sum.divided_by(&(terms.len() as u64).into()))
        };
        assert_eq!(mean(&["0.1", "0.2", ".3"]), "0.6 0.2");
        assert_eq!(mean(&["1e30", "2e-20", "-1e30"]), "0.00000000000000000002 0.00000000000000000000666666666666667");
        assert_eq!(mean(&["1e20", "1e20", "1"]), "200000000000000000001 66666666666666666667");
        assert_eq!(mean(&["-1", "1"]), "0 0");
    }

    #[test]
    fn wide_numbers_and_quick_ones_have_one_order() {
        let ascending =
            ["-1e300", "-1e21", "-1", "-1e-18", "-1e-1000", "0", "1e-1000", "2e-19", "1e-18", "1e20", "1e21"];
        let numbers = ascending.map(|text| read(text).unwrap());
        for (left, right) in (0..numbers.len()).flat_map(|left| (0..numbers.len()).map(move |right| (left, right))) {
            assert_eq!(
                numbers[left].cmp(&numbers[right]),
                left.cmp(&right),
                "{} {}",
                ascending[left],
                ascending[right]
            );
        }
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
