//! An exact sum of many numbers.

use std::collections::BTreeMap;

use bigdecimal::BigDecimal;
use bigdecimal::num_bigint::BigInt;

use super::Decimal;

/// An estimate of the memory that one more partial sum takes, in bytes, besides its digits.
const PART_WEIGHT: usize = 384;

/// A sum, kept as one total for each number of decimal places. With a single total, one `1e-1000` would make every
/// later addition work on a thousand digits.
#[derive(Clone, Debug, Default)]
pub struct Sum {
    /// The total of the numbers that have the quick form.
    quick: i128,
    /// The totals of the others, by their number of places. It is boxed since most groups have none.
    #[allow(clippy::box_collection)]
    wide: Option<Box<BTreeMap<i64, BigInt>>>,
    pub count: u64,
}

impl Sum {
    /// Adds a number, and returns how many more bytes of memory the sum now takes.
    #[inline(always)]
    pub fn add(&mut self, number: &Decimal) -> usize {
        self.count += 1;
        match number.units().and_then(|units| self.quick.checked_add(units)) {
            Some(total) => {
                self.quick = total;
                0
            }
            None => self.add_wide(number),
        }
    }

    /// Adds another sum, and returns how many more bytes of memory this one now takes.
    pub fn merge(&mut self, Sum { quick, wide, count }: Sum) -> usize {
        let all = self.count + count;
        let parts = wide.into_iter().flat_map(|parts| *parts).map(|(places, digits)| BigDecimal::new(digits, places));
        let weight = parts.map(Decimal::of_wide).chain([Decimal::of_units(quick)]).map(|part| self.add(&part)).sum();
        self.count = all;
        weight
    }

    #[cold]
    fn add_wide(&mut self, number: &Decimal) -> usize {
        let (digits, places) = number.to_wide().into_bigint_and_scale();
        let parts = self.wide.get_or_insert_default();
        let weight = if parts.contains_key(&places) { 0 } else { PART_WEIGHT + number.weight() };
        *parts.entry(places).or_default() += digits;
        weight
    }

    pub fn total(&self) -> Decimal {
        let quick = Decimal::of_units(self.quick);
        let Some(parts) = &self.wide else { return quick };
        let parts = parts.iter().map(|(&places, digits)| BigDecimal::new(digits.clone(), places));
        Decimal::of_wide(parts.sum::<BigDecimal>() + quick.to_wide())
    }
}

#[cfg(test)]
mod tests {
    use super::{Decimal, Sum};

    #[test]
    fn a_wide_number_does_not_make_the_usual_ones_wide() {
        let mut sum = Sum::default();
        for text in ["1e-30", "2.5", "1e20", "1e20", "-1e-30", "0.5"] {
            sum.add(&Decimal::parse(text.as_bytes()).unwrap());
        }
        assert_eq!((sum.total().to_string(), sum.count), ("200000000000000000003".to_owned(), 6));
        assert_eq!(Decimal::of_units(sum.quick).to_string(), "100000000000000000003");
    }
}
