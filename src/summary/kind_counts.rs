//! Counts the kinds of value that one field gives to the figures, to tell which values are left out.
//!
//! Durations and bare numbers cannot be added together, since the numbers' unit is not known. So each group keeps
//! separate totals for them, and at the end the figures use whichever kind the field had more of. Sizes go with bare
//! numbers, as bytes. For `min` and `max`, times are a third kind.

use crate::quantity::{Decimal, Quantity, QuantityKind};
use crate::text::{quoted, visible};
use crate::time::{Moment, YearGuess};
use crate::value::{Number, is_blank};

#[derive(Clone, Debug, Default)]
pub struct KindCounts {
    /// The bare numbers and sizes. Their example is never a zero, which is the same in any unit.
    numbers: Count,
    durations: Count,
    times: Count,
    /// Collects those times, to guess any missing years.
    pub years: YearGuess,
    unreadable: Count,
    /// The number of the batch of entries that is being counted.
    pub batch: u64,
}

#[derive(Clone, Debug, Default)]
struct Count {
    count: u64,
    /// The first such value, with the number of its batch.
    example: Option<(u64, String)>,
}

/// Which of a group's two tallies a value goes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    Numbers,
    Durations,
}

/// The kind of value that a field's figures are computed from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    Only(Scale),
    DurationsAndZeros,
    Times,
}

impl Count {
    fn add(&mut self, text: &[u8], batch: u64) {
        self.count += 1;
        self.example.get_or_insert_with(|| (batch, quoted(text)));
    }

    fn merge(&mut self, other: Count) {
        self.count += other.count;
        self.example = self.example.take().into_iter().chain(other.example).min();
    }
}

impl KindCounts {
    /// Reads a quantity, and counts it. `None` for any other text, which is not counted.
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
        let Quantity { value, kind } = Quantity::parse(text)?;
        match kind {
            QuantityKind::Duration => self.durations.add(text, self.batch),
            QuantityKind::Integer | QuantityKind::Real if value == Decimal::ZERO => self.numbers.count += 1,
            _ => self.numbers.add(text, self.batch),
        }
        Some((value, if kind == QuantityKind::Duration { Scale::Durations } else { Scale::Numbers }))
    }

    /// Counts a text that is no quantity. It may be a time.
    pub fn count_other(&mut self, text: &[u8], time: Option<Moment>) {
        match time {
            Some(moment) => {
                self.times.add(text, self.batch);
                self.years.note(moment);
            }
            None if is_blank(text) => {}
            None => self.unreadable.add(text, self.batch),
        }
    }

    /// Adds the counts of other entries.
    pub fn merge(&mut self, KindCounts { numbers, durations, times, years, unreadable, batch: _ }: KindCounts) {
        self.numbers.merge(numbers);
        self.durations.merge(durations);
        self.times.merge(times);
        self.years.include(&years);
        self.unreadable.merge(unreadable);
    }

    pub fn basis(&self) -> Basis {
        match self.numbers.example {
            _ if self.times.count > self.numbers.count + self.durations.count => Basis::Times,
            _ if self.durations.count == 0 => Basis::Only(Scale::Numbers),
            None => Basis::DurationsAndZeros,
            Some(_) if self.durations.count >= self.numbers.count => Basis::Only(Scale::Durations),
            Some(_) => Basis::Only(Scale::Numbers),
        }
    }

    /// A warning for each reason why values of this field were left out.
    pub fn warnings(&self, field: &str) -> impl Iterator<Item = String> {
        const NO_TIME: &str = "is not a time, and most of the values are";
        let unlike = match self.basis() {
            Basis::Only(Scale::Numbers) => vec![(&self.durations, "is a duration, and most of the values are not")],
            Basis::Only(Scale::Durations) => {
                vec![(&self.numbers, "has no unit of time, and the other values are durations")]
            }
            Basis::DurationsAndZeros => Vec::new(),
            Basis::Times => vec![(&self.numbers, NO_TIME), (&self.durations, NO_TIME)],
        };
        let others = match self.basis() {
            Basis::Times => vec![(&self.unreadable, "is not a time")],
            _ => {
                vec![(&self.unreadable, "is not a number"), (&self.times, "is a time, and most of the values are not")]
            }
        };
        others.into_iter().chain(unlike).filter_map(|(Count { count, example }, reason)| {
            let (field, (_, example)) = (visible(field.as_bytes()), example.as_ref()?);
            Some(match count {
                1 => format!("--stats: warning: 1 value of `{field}` was left out: {example} {reason}"),
                _ => format!(
                    "--stats: warning: {count} values of `{field}` were left out; for example, {example} {reason}"
                ),
            })
        })
    }
}
