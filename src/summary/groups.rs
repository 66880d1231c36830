//! Adds entries up by their keys, and gives the rows in order.

use std::cmp::{Ordering, Reverse};
use std::hash::BuildHasher;
use std::hint::black_box;
use std::mem::discriminant;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use smallvec::SmallVec;

use super::census::{Basis, Census, Scale};
use super::tally::Tally;
use super::{Figure, SummarySpec};
use crate::output::{Column, Selector};
use crate::quantity::Decimal;
use crate::record::{FieldValue, PackedValues};
use crate::time::{Slot, SlotOrder};

// The usual group lies wholly in the table, since with many groups each pointer to follow is a miss in the cache.
type Key = SmallVec<[u8; 32]>;
/// One for each in the plan. Once a group has had a duration, as many more follow, for its durations.
type Tallies = SmallVec<[Tally; 1]>;

/// A group's place in the table, and its share of the empty ones.
const GROUP_WEIGHT: usize = 2 * size_of::<(Key, Tallies)>();
/// With more groups than this, they are fetched ahead for so many entries at a time.
const MOST_IN_CACHE: usize = 1000;
const BATCH: usize = 32;

/// Which tallies each group has. Figures that can, such as two percentiles of a field, share one.
#[derive(Debug)]
pub struct TallyPlan {
    /// Each as it starts, with the field that it takes.
    pub tallies: Vec<(Tally, Option<Selector>)>,
    /// For each figure, the place of its tally.
    pub places: Vec<usize>,
}

impl TallyPlan {
    pub fn of(spec: &SummarySpec) -> Self {
        let (mut tallies, mut places) = (Vec::<(Tally, _)>::new(), Vec::new());
        for figure in &spec.figures {
            let (new, field) = (Tally::new(figure.statistic), figure.column.as_ref().map(|column| column.selector));
            let known =
                tallies.iter().position(|known| discriminant(&known.0) == discriminant(&new) && known.1 == field);
            places.push(known.unwrap_or(tallies.len()));
            tallies.extend(known.is_none().then_some((new, field)));
        }
        TallyPlan { tallies, places }
    }

    fn fresh(&self) -> Tallies {
        self.tallies.iter().map(|(tally, _)| tally.clone()).collect()
    }

    /// Adds a value to a group's tally at this place. Gives how much more the group then weighs.
    #[inline(always)]
    fn add(&self, text: &[u8], tallies: &mut Tallies, place: usize, census: &mut Census) -> usize {
        let tally = &mut tallies[place];
        if !tally.needs_numbers() {
            return tally.add_text(text);
        }
        match census.read(text) {
            Some((number, Scale::Numbers)) => tally.add_number(number),
            Some((seconds, Scale::Durations)) => self.add_duration(seconds, tallies, place),
            None => 0,
        }
    }

    #[inline(never)]
    fn add_duration(&self, seconds: Decimal, tallies: &mut Tallies, place: usize) -> usize {
        let (count, mut weight) = (self.tallies.len(), 0);
        if tallies.len() == count {
            tallies.extend(self.fresh());
            weight = tallies[count..].iter().map(Tally::weight).sum();
        }
        weight + tallies[count + place].add_number(seconds)
    }
}

#[derive(Debug)]
pub struct Groups {
    plan: TallyPlan,
    table: HashTable<(Key, Tallies)>,
    hasher: RandomState,
    /// One for each tally in the plan.
    censuses: Vec<Census>,
    /// Set only if the keys start with a step of time.
    slot_order: Option<SlotOrder>,
    /// About how many bytes they hold.
    pub weight: usize,
}

pub struct Row<'g> {
    pub slot: Option<Slot>,
    pub key: PackedValues<'g>,
    pub figures: Vec<Option<Decimal>>,
}

impl Groups {
    pub fn new(spec: &SummarySpec) -> Self {
        let (plan, slot_order) = (TallyPlan::of(spec), spec.step.map(|_| SlotOrder::default()));
        let censuses = vec![Census::default(); plan.tallies.len()];
        Groups { plan, censuses, table: HashTable::new(), hasher: RandomState::default(), slot_order, weight: 0 }
    }

    pub fn add(&mut self, mut entries: PackedValues) {
        while !entries.0.is_empty() {
            self.fetch(entries.clone());
            for _ in 0..BATCH {
                let Some(FieldValue::Text(key)) = entries.next() else { return };
                self.add_entry(key, &mut entries);
            }
        }
    }

    /// Brings the groups of the next entries into the cache. Nothing here waits on a group, so the misses overlap.
    fn fetch(&self, entries: PackedValues) {
        let cells = 1 + self.plan.tallies.iter().filter(|(_, field)| field.is_some()).count();
        let batch = if self.table.len() > MOST_IN_CACHE { BATCH } else { 0 };
        for key in entries.step_by(cells).take(batch).filter_map(FieldValue::text) {
            let likely = self.table.find(self.hasher.hash_one(key), |_| true);
            black_box(likely.map(|(key, tallies)| (key.spilled(), tallies.spilled())));
        }
    }

    fn add_entry(&mut self, key: &[u8], values: &mut PackedValues) {
        if let Some((order, slot)) = self.slot_order.as_mut().zip(key.first_chunk()) {
            order.note(slot);
        }
        let hash = |key: &[u8]| self.hasher.hash_one(key);
        let entry = self.table.entry(hash(key), |(known, _)| known[..] == *key, |(known, _)| hash(known));
        let group = entry.or_insert_with(|| {
            let new = self.plan.fresh();
            self.weight += GROUP_WEIGHT + key.len() + new.iter().map(Tally::weight).sum::<usize>();
            (key.into(), new)
        });
        let (tallies, plan) = (&mut group.into_mut().1, &self.plan);
        for (place, ((_, field), census)) in plan.tallies.iter().zip(&mut self.censuses).enumerate() {
            // A plain count is of a value that every match has.
            let value = if field.is_some() { values.next().and_then(FieldValue::text) } else { Some(&b"1"[..]) };
            self.weight += match (value, field) {
                (Some(elements), Some(Selector::List(_))) => {
                    let texts = PackedValues(elements).filter_map(FieldValue::text);
                    texts.map(|text| plan.add(text, tallies, place, census)).sum()
                }
                (Some(text), _) => plan.add(text, tallies, place, census),
                (None, _) => 0,
            };
        }
    }

    /// One for each field that has had values left out, and for each reason.
    pub fn warnings(&self, spec: &SummarySpec) -> Vec<String> {
        let (mut fields, mut warnings) = (Vec::new(), Vec::new());
        for (figure, &place) in spec.figures.iter().zip(&self.plan.places) {
            let is_new = |column: &&Column| figure.statistic.needs_numbers() && !fields.contains(&column.selector);
            if let Some(column) = figure.column.as_ref().filter(is_new) {
                fields.push(column.selector);
                warnings.extend(self.censuses[place].warnings(&column.name));
            }
        }
        warnings
    }

    /// The figures of a group in which nothing matched.
    pub fn empty_figures(&self, spec: &SummarySpec) -> Vec<Option<Decimal>> {
        self.figures(spec, &self.plan.fresh())
    }

    fn figures(&self, spec: &SummarySpec, tallies: &[Tally]) -> Vec<Option<Decimal>> {
        let placed = spec.figures.iter().zip(&self.plan.places);
        let figure = |(figure, &place): (&Figure, &usize)| {
            let durations = || tallies.get(self.plan.tallies.len() + place).unwrap_or(&self.plan.tallies[place].0);
            match self.censuses[place].basis() {
                Basis::Only(Scale::Numbers) => tallies[place].figure(figure.statistic),
                Basis::Only(Scale::Durations) => durations().figure(figure.statistic),
                Basis::DurationsAndZeros => {
                    let mut both = durations().clone();
                    both.add_zeros_of(&tallies[place]);
                    both.figure(figure.statistic)
                }
            }
        };
        placed.map(figure).collect()
    }

    /// With nothing to group by there is always one, as `-c` always prints a count.
    pub fn rows(&self, spec: &SummarySpec) -> Vec<Row<'_>> {
        let rows = self.table.iter().map(|(key, tallies)| Row::new(key, self.figures(spec, tallies), spec));
        let mut rows: Vec<_> = rows.collect();
        if let Some(mover) = self.slot_order.as_ref().map(SlotOrder::mover) {
            rows.iter_mut().for_each(|row| row.slot = row.slot.map(&mover));
        }
        if rows.is_empty() && !spec.has_groups() {
            rows.push(Row::new(b"", self.empty_figures(spec), spec));
        }
        if let Some(top) = spec.top.filter(|&top| top < rows.len()) {
            rows.select_nth_unstable_by(top, Row::largest_first);
            rows.truncate(top);
        }
        rows.sort_unstable_by(|left, right| left.slot.cmp(&right.slot).then_with(|| left.largest_first(right)));
        rows
    }
}

impl<'g> Row<'g> {
    fn new(key: &'g [u8], figures: Vec<Option<Decimal>>, spec: &SummarySpec) -> Self {
        match key.split_first_chunk().filter(|_| spec.step.is_some()) {
            Some((slot, rest)) => Row { slot: Some(Slot::from_bytes(*slot)), key: PackedValues(rest), figures },
            None => Row { slot: None, key: PackedValues(key), figures },
        }
    }

    /// By the first figure, and then by time and key. No two rows are level.
    fn largest_first(&self, other: &Self) -> Ordering {
        let texts = |row: &Self| row.key.clone().map(FieldValue::text);
        (Reverse(&self.figures[0]), self.slot)
            .cmp(&(Reverse(&other.figures[0]), other.slot))
            .then_with(|| texts(self).cmp(texts(other)))
            .then_with(|| self.key.0.cmp(other.key.0))
    }
}
