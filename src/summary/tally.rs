//! What one group keeps of one field, and the figures that come of it.

use std::collections::hash_map::Entry;
use std::num::NonZeroU64;

use foldhash::{HashMap, HashSet};

use super::figure::Statistic;
use crate::quantity::Decimal;
use crate::value::is_blank;

/// What a value in a table is taken to weigh, in bytes: its place, the empty ones, and the allocator's share.
const ENTRY_WEIGHT: usize = 96;

#[derive(Clone, Debug)]
pub enum Tally {
    Count(u64),
    Sum(Decimal, u64),
    Min(Option<Decimal>),
    Max(Option<Decimal>),
    Distinct(Box<HashSet<Box<[u8]>>>),
    /// How often each has come.
    Values(Box<HashMap<Decimal, u64>>),
}

impl Tally {
    pub fn new(statistic: Statistic) -> Self {
        match statistic {
            Statistic::Count => Tally::Count(0),
            Statistic::Sum | Statistic::Mean => Tally::Sum(Decimal::ZERO, 0),
            Statistic::Min => Tally::Min(None),
            Statistic::Max => Tally::Max(None),
            Statistic::Distinct => Tally::Distinct(Box::default()),
            Statistic::Percentile(_) => Tally::Values(Box::default()),
        }
    }

    /// What a new one weighs, with the room that its first values take.
    pub fn weight(&self) -> usize {
        size_of::<Tally>() + if let Tally::Distinct(_) | Tally::Values(_) = self { 2 * ENTRY_WEIGHT } else { 0 }
    }

    /// Gives how much more it then weighs.
    #[inline]
    pub fn add(&mut self, text: &[u8]) -> usize {
        match self {
            Tally::Count(count) => *count += u64::from(!is_blank(text)),
            Tally::Distinct(seen) if seen.contains(text) => {}
            Tally::Distinct(seen) => {
                seen.insert(text.into());
                return ENTRY_WEIGHT + text.len();
            }
            _ => return Decimal::parse(text).map_or(0, |number| self.add_number(number)),
        }
        0
    }

    fn add_number(&mut self, number: Decimal) -> usize {
        match self {
            Tally::Sum(sum, count) => {
                sum.add(&number);
                *count += 1;
            }
            Tally::Min(least) if least.as_ref().is_none_or(|least| number < *least) => *least = Some(number),
            Tally::Max(most) if most.as_ref().is_none_or(|most| number > *most) => *most = Some(number),
            Tally::Values(counts) => match counts.entry(number) {
                Entry::Occupied(mut known) => *known.get_mut() += 1,
                Entry::Vacant(new) => return ENTRY_WEIGHT + new.insert_entry(1).key().weight(),
            },
            Tally::Min(_) | Tally::Max(_) | Tally::Count(_) | Tally::Distinct(_) => {}
        }
        0
    }

    /// `None` if it takes a value and there was none.
    pub fn figure(&self, statistic: Statistic) -> Option<Decimal> {
        match (self, statistic) {
            (Tally::Count(count), _) => Some((*count).into()),
            (Tally::Sum(sum, count), Statistic::Mean) => Some(sum.divided_by(&NonZeroU64::new(*count)?.get().into())),
            (Tally::Sum(sum, _), _) => Some(sum.clone()),
            (Tally::Min(extreme) | Tally::Max(extreme), _) => extreme.clone(),
            (Tally::Distinct(seen), _) => Some((seen.len() as u64).into()),
            (Tally::Values(counts), Statistic::Percentile(parts)) => nearest_rank(counts, parts),
            (Tally::Values(_), _) => None,
        }
    }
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
