//! What one group keeps of one field, and the figures that come of it.

use std::cmp::Ordering;
use std::collections::hash_map::Entry;

use foldhash::{HashMap, HashSet};

use crate::quantity::{Decimal, Sum};
use crate::record::{FieldValue, PackedValues, pack};
use crate::syntax::Statistic;
use crate::time::Moment;
use crate::value::is_blank;

/// What a value in a table is taken to weigh, in bytes: its place, the empty ones, and the allocator's share.
const ENTRY_WEIGHT: usize = 96;

#[derive(Clone, Debug)]
pub enum Tally {
    Count(u64),
    Sum(Sum),
    Min(Option<Decimal>),
    Max(Option<Decimal>),
    Distinct(Box<HashSet<Box<[u8]>>>),
    /// How often each has come.
    Values(Box<HashMap<Decimal, u64>>),
    /// A packed value, or nothing so far.
    First(Vec<u8>),
    Last(Vec<u8>),
    /// Each value, and a line end after it.
    Joined(Vec<u8>),
    /// What `Min` or `Max` becomes for times.
    Times(Box<ExtremeTimes>),
}

/// The earliest or the latest time, with its text. Which that is can depend on years that are guessed only in the end,
/// so there is one for each [`Moment::class`].
#[derive(Clone, Debug, Default)]
pub struct ExtremeTimes([Option<ExtremeTime>; Moment::CLASSES]);

#[derive(Clone, Debug)]
struct ExtremeTime {
    moment: Moment,
    /// Of two spellings of one moment, that of the earlier batch of entries is kept.
    batch: u64,
    text: Vec<u8>,
}

impl Tally {
    pub fn new(statistic: Statistic) -> Self {
        match statistic {
            Statistic::Count => Tally::Count(0),
            Statistic::Sum | Statistic::Mean => Tally::Sum(Sum::default()),
            Statistic::Min => Tally::Min(None),
            Statistic::Max => Tally::Max(None),
            Statistic::Distinct => Tally::Distinct(Box::default()),
            Statistic::First => Tally::First(Vec::new()),
            Statistic::Last => Tally::Last(Vec::new()),
            Statistic::Joined => Tally::Joined(Vec::new()),
            Statistic::Percentile(_) => Tally::Values(Box::default()),
        }
    }

    /// What a new one weighs, with the room that its first values take.
    pub fn weight(&self) -> usize {
        size_of::<Tally>() + if let Tally::Distinct(_) | Tally::Values(_) = self { 2 * ENTRY_WEIGHT } else { 0 }
    }

    #[inline(always)]
    pub fn needs_numbers(&self) -> bool {
        matches!(self, Tally::Sum(_) | Tally::Min(_) | Tally::Max(_) | Tally::Values(_))
    }

    /// Takes a value and its text, if it does not need numbers. Gives how much more it then weighs.
    #[inline(always)]
    pub fn add_value(&mut self, value: FieldValue, text: &[u8]) -> usize {
        match self {
            Tally::Count(count) => *count += u64::from(!is_blank(text)),
            Tally::Distinct(seen) if !seen.contains(text) => {
                seen.insert(text.into());
                return ENTRY_WEIGHT + text.len();
            }
            Tally::First(kept) if kept.is_empty() => return growth(kept, |kept| pack(kept, value)),
            Tally::Last(kept) => {
                kept.clear();
                return growth(kept, |kept| pack(kept, value));
            }
            Tally::Joined(lines) => return growth(lines, |lines| lines.extend(text.iter().chain(b"\n"))),
            _ => {}
        }
        0
    }

    /// The same for one that needs numbers.
    #[inline(always)]
    pub fn add_number(&mut self, number: Decimal) -> usize {
        match self {
            Tally::Sum(sum) => return sum.add(&number),
            Tally::Min(least) if least.as_ref().is_none_or(|least| number < *least) => *least = Some(number),
            Tally::Max(most) if most.as_ref().is_none_or(|most| number > *most) => *most = Some(number),
            Tally::Values(counts) => return add_count(counts, number, 1),
            _ => {}
        }
        0
    }

    /// For `Min` and `Max`, how a value compares with the one that it is to replace.
    pub fn better(&self) -> Option<Ordering> {
        match self {
            Tally::Min(_) => Some(Ordering::Less),
            Tally::Max(_) => Some(Ordering::Greater),
            _ => None,
        }
    }

    /// Takes a time, with its batch of entries and its text. Gives how much more it then weighs.
    pub fn add_time(&mut self, moment: Moment, (batch, text): (u64, &[u8]), better: Ordering) -> usize {
        let Tally::Times(times) = self else {
            *self = Tally::Times(Box::default());
            return size_of::<ExtremeTimes>() + ENTRY_WEIGHT + self.add_time(moment, (batch, text), better);
        };
        let known = &mut times.0[moment.class()];
        let is_better =
            |known: &ExtremeTime| moment.cmp(&known.moment) == better || moment == known.moment && batch < known.batch;
        if known.as_ref().is_none_or(is_better) {
            *known = Some(ExtremeTime { moment, batch, text: text.to_vec() });
        }
        0
    }

    /// Takes in another tally that began as the same kind, whose [`Tally::better`] is given. Gives how much more it then weighs.
    pub fn merge(&mut self, other: Tally, better: Option<Ordering>) -> usize {
        match (self, other) {
            (Tally::Count(count), Tally::Count(more)) => {
                *count += more;
                0
            }
            (Tally::Sum(sum), Tally::Sum(other)) => sum.merge(other),
            (own, Tally::Min(extreme) | Tally::Max(extreme)) => extreme.map_or(0, |extreme| own.add_number(extreme)),
            (own, Tally::Distinct(seen)) => seen.iter().map(|text| own.add_value(FieldValue::Text(text), text)).sum(),
            (Tally::Values(counts), Tally::Values(others)) => {
                others.into_iter().map(|(number, count)| add_count(counts, number, count)).sum()
            }
            (own, Tally::Times(times)) if let Some(better) = better => {
                times.0.iter().flatten().map(|time| own.add_time(time.moment, (time.batch, &time.text), better)).sum()
            }
            _ => unreachable!("the tallies that depend on the order of the input are never merged"),
        }
    }

    /// The value that it has kept as it was written. `date` gives a time its year.
    pub fn kept(&self, statistic: Statistic, date: impl Fn(Moment) -> Moment) -> Option<FieldValue<'_>> {
        match self {
            Tally::First(kept) | Tally::Last(kept) => PackedValues(kept).next(),
            Tally::Joined(lines) => lines.split_last().map(|(_, lines)| FieldValue::Text(lines)),
            Tally::Times(times) => {
                let dated = times.0.iter().flatten().map(|time| (date(time.moment), &time.text));
                let (_, text) = if statistic == Statistic::Min { dated.min() } else { dated.max() }?;
                Some(FieldValue::Text(text))
            }
            _ => None,
        }
    }

    /// Takes in another tally of the same kind, all of whose numbers were zero.
    pub fn add_zeros_of(&mut self, zeros: &Tally) {
        match (self, zeros) {
            (Tally::Sum(sum), Tally::Sum(zeros)) => sum.count += zeros.count,
            (Tally::Values(counts), Tally::Values(zeros)) => {
                zeros.values().for_each(|count| *counts.entry(Decimal::ZERO).or_default() += count)
            }
            (extreme, Tally::Min(Some(_)) | Tally::Max(Some(_))) => _ = extreme.add_number(Decimal::ZERO),
            _ => {}
        }
    }

    /// `None` if it takes a value and there was none, or if its figure is no number.
    pub fn figure(&self, statistic: Statistic) -> Option<Decimal> {
        match (self, statistic) {
            (Tally::Count(count), _) => Some((*count).into()),
            (Tally::Sum(sum), Statistic::Mean) => (sum.count > 0).then(|| sum.total().divided_by(&sum.count.into())),
            (Tally::Sum(sum), _) => Some(sum.total()),
            (Tally::Min(extreme) | Tally::Max(extreme), _) => extreme.clone(),
            (Tally::Distinct(seen), _) => Some((seen.len() as u64).into()),
            (Tally::Values(counts), Statistic::Percentile(parts)) => nearest_rank(counts, parts),
            _ => None,
        }
    }
}

/// Notes that a number has come so many more times. Gives how much more the counts then weigh.
#[inline(always)]
fn add_count(counts: &mut HashMap<Decimal, u64>, number: Decimal, count: u64) -> usize {
    match counts.entry(number) {
        Entry::Occupied(mut known) => {
            *known.get_mut() += count;
            0
        }
        Entry::Vacant(new) => ENTRY_WEIGHT + new.insert_entry(count).key().weight(),
    }
}

/// How many more bytes a buffer holds after a change.
#[inline(never)]
fn growth(buffer: &mut Vec<u8>, change: impl FnOnce(&mut Vec<u8>)) -> usize {
    let before = buffer.capacity();
    change(buffer);
    buffer.capacity() - before
}

/// The least value that is at least as great as this share of them all.
fn nearest_rank(counts: &HashMap<Decimal, u64>, parts: u64) -> Option<Decimal> {
    let total: u128 = counts.values().map(|&count| u128::from(count)).sum();
    let rank = (total * u128::from(parts)).div_ceil(Statistic::WHOLE.into());
    let mut values: Vec<_> = counts.iter().collect();
    values.sort_unstable();
    let mut passed = 0;
    let (value, _) = values.into_iter().find(|&(_, &count)| {
        passed += u128::from(count);
        passed >= rank
    })?;
    Some(value.clone())
}
