//! Counts the kinds of value that one field gives to the figures, to tell which are left out.
//!
//! Durations and bare numbers cannot be added up together, since the numbers' unit is not known. So each group tallies
//! them apart, and in the end the figures are of whichever the field has had more of. Sizes go with bare numbers, as bytes.

use crate::quantity::{Decimal, Quantity, QuantityKind};
use crate::text::{quoted, visible};
use crate::value::{Number, is_blank};

#[derive(Clone, Debug, Default)]
pub struct Census {
    /// Its example is never a zero, which is the same in any unit.
    numbers: Count,
    durations: Count,
    unreadable: Count,
}

#[derive(Clone, Debug, Default)]
struct Count {
    count: u64,
    /// The first.
    example: Option<String>,
}

/// Which of a group's two tallies a value goes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    Numbers,
    Durations,
}

/// What the figures of a field are taken of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    Only(Scale),
    DurationsAndZeros,
}

impl Count {
    fn add(&mut self, text: &[u8]) {
        self.count += 1;
        self.example.get_or_insert_with(|| quoted(text));
    }
}

impl Census {
    /// Reads a value, and counts it. `None` if it is blank or is no quantity.
    #[inline(always)]
    pub fn read(&mut self, text: &[u8]) -> Option<(Decimal, Scale)> {
        match Number::digits(text) {
            Some(whole) if self.numbers.example.is_some() => {
                self.numbers.count += 1;
                Some((whole.into(), Scale::Numbers))
            }
            _ => self.read_any(text),
        }
    }

    fn read_any(&mut self, text: &[u8]) -> Option<(Decimal, Scale)> {
        let Some(Quantity { value, kind }) = Quantity::parse(text) else {
            if !is_blank(text) {
                self.unreadable.add(text);
            }
            return None;
        };
        match kind {
            QuantityKind::Duration => self.durations.add(text),
            QuantityKind::Integer | QuantityKind::Real if value == Decimal::ZERO => self.numbers.count += 1,
            _ => self.numbers.add(text),
        }
        Some((value, if kind == QuantityKind::Duration { Scale::Durations } else { Scale::Numbers }))
    }

    pub fn basis(&self) -> Basis {
        match self.numbers.example {
            _ if self.durations.count == 0 => Basis::Only(Scale::Numbers),
            None => Basis::DurationsAndZeros,
            Some(_) if self.durations.count >= self.numbers.count => Basis::Only(Scale::Durations),
            Some(_) => Basis::Only(Scale::Numbers),
        }
    }

    /// One for each reason that has left values of this field out.
    pub fn warnings(&self, field: &str) -> impl Iterator<Item = String> {
        let unlike = match self.basis() {
            Basis::Only(Scale::Numbers) => Some((&self.durations, "is a duration, and most of the values are not")),
            Basis::Only(Scale::Durations) => {
                Some((&self.numbers, "has no unit of time, and the other values are durations"))
            }
            Basis::DurationsAndZeros => None,
        };
        [(&self.unreadable, "is not a number")].into_iter().chain(unlike).filter_map(
            |(Count { count, example }, reason)| {
                let (field, example) = (visible(field.as_bytes()), example.as_ref()?);
                Some(match count {
                    1 => format!("--stats: warning: 1 value of `{field}` was left out: {example} {reason}"),
                    _ => format!(
                        "--stats: warning: {count} values of `{field}` were left out; for example, {example} {reason}"
                    ),
                })
            },
        )
    }
}
