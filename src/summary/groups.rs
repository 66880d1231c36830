//! Adds entries up by their keys, and gives each group's figures.

use std::hash::BuildHasher;
use std::mem::discriminant;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use smallvec::SmallVec;

use super::kind_counts::{Basis, KindCounts, Scale};
use super::rows::{Cell, Row};
use super::tally::Tally;
use super::{Figure, SummarySpec};
use crate::output::Selector;
use crate::query::Query;
use crate::record::{FieldValue, PackedValues};
use crate::text::prefetch;
use crate::time::{Slot, SlotOrder};

// The usual group lies wholly in the table, since with many groups each pointer to follow is a miss in the cache.
type Key = SmallVec<[u8; 32]>;
/// One for each in the plan. Once a group has had a duration, as many more follow, for its durations,
/// and after a time as many again.
type Tallies = SmallVec<[Tally; 1]>;

/// Which of those sets of tallies a kind of value goes to. Numbers go to the first.
const DURATIONS: usize = 1;
const TIMES: usize = 2;

/// A group's place in the table, and its share of the empty ones.
const GROUP_WEIGHT: usize = 2 * size_of::<(Key, Tallies)>();
/// With more groups than this, each is fetched into the cache some entries before it is needed.
const MOST_IN_CACHE: usize = 1000;
const AHEAD: usize = 16;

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

    /// The tallies of the group that has this key and hash. If that is new, it adds to `weight`.
    #[inline(always)]
    fn group_in<'t>(
        &self,
        table: &'t mut HashTable<(Key, Tallies)>,
        hasher: &RandomState,
        (key, hash): (&[u8], u64),
        weight: &mut usize,
    ) -> &'t mut Tallies {
        match table.find_entry(hash, |(known, _)| known[..] == *key) {
            Ok(group) => &mut group.into_mut().1,
            Err(absent) => self.new_group(absent.into_table(), hasher, (key, hash), weight),
        }
    }

    #[inline(never)]
    fn new_group<'t>(
        &self,
        table: &'t mut HashTable<(Key, Tallies)>,
        hasher: &RandomState,
        (key, hash): (&[u8], u64),
        weight: &mut usize,
    ) -> &'t mut Tallies {
        let new = self.fresh();
        *weight += GROUP_WEIGHT + key.len() + new.iter().map(Tally::weight).sum::<usize>();
        &mut table.insert_unique(hash, (key.into(), new), |(known, _)| hasher.hash_one(&known[..])).into_mut().1
    }

    /// Adds a value to a group's tally at this place. Gives how much more the group then weighs.
    #[inline(always)]
    fn add(
        &self,
        value: FieldValue,
        tallies: &mut Tallies,
        place: usize,
        counts: &mut KindCounts,
        query: &Query,
    ) -> usize {
        let (tally, Some(text)) = (&mut tallies[place], value.text()) else { return 0 };
        if !tally.needs_numbers() {
            return tally.add_value(value, text);
        }
        match counts.read(text) {
            Some((number, Scale::Numbers)) => tally.add_number(number),
            Some((seconds, Scale::Durations)) => {
                self.add_to_set(DURATIONS, tallies, place, |tally| tally.add_number(seconds))
            }
            None => self.add_other(text, tallies, place, counts, query),
        }
    }

    /// The same for a text that is no quantity. `query` says how to read a time.
    #[inline(never)]
    fn add_other(
        &self,
        text: &[u8],
        tallies: &mut Tallies,
        place: usize,
        counts: &mut KindCounts,
        query: &Query,
    ) -> usize {
        let better = self.tallies[place].0.better();
        let time = better.and_then(|_| query.time_reader.whole(text).ok()).map(|time| time.moment(&query.local_zone));
        counts.count_other(text, time);
        let Some((time, better)) = time.zip(better) else { return 0 };
        self.add_to_set(TIMES, tallies, place, |tally| tally.add_time(time, (counts.batch, text), better))
    }

    #[inline(never)]
    fn add_to_set(
        &self,
        set: usize,
        tallies: &mut Tallies,
        place: usize,
        add: impl FnOnce(&mut Tally) -> usize,
    ) -> usize {
        let (count, before) = (self.tallies.len(), tallies.len());
        while tallies.len() <= set * count {
            tallies.extend(self.fresh());
        }
        tallies[before..].iter().map(Tally::weight).sum::<usize>() + add(&mut tallies[set * count + place])
    }
}

#[derive(Debug)]
pub struct Groups {
    plan: TallyPlan,
    table: HashTable<(Key, Tallies)>,
    hasher: RandomState,
    /// One for each tally in the plan.
    kind_counts: Vec<KindCounts>,
    /// Set only if the keys start with a step of time.
    slot_order: Option<SlotOrder>,
    /// About how many bytes they hold.
    pub weight: usize,
}

impl Groups {
    pub fn new(spec: &SummarySpec) -> Self {
        let (plan, slot_order) = (TallyPlan::of(spec), spec.step.map(|_| SlotOrder::default()));
        let kind_counts = vec![KindCounts::default(); plan.tallies.len()];
        Groups { plan, kind_counts, table: HashTable::new(), hasher: RandomState::default(), slot_order, weight: 0 }
    }

    /// `batch` numbers the entries among those of the whole input. It must not be less than the last.
    pub fn add(&mut self, mut entries: PackedValues, batch: u64, spec: &SummarySpec) {
        self.kind_counts.iter_mut().for_each(|counts| counts.batch = batch);
        if self.table.len() <= MOST_IN_CACHE {
            while let Some(FieldValue::Text(key)) = entries.next() {
                self.add_entry((key, self.hasher.hash_one(key)), &mut entries, &spec.rows.query);
            }
            return;
        }
        let values = self.plan.tallies.iter().filter(|(_, field)| field.is_some()).count();
        let mut later = entries.clone();
        let mut hashes: [_; AHEAD] = std::array::from_fn(|_| self.fetch_next(&mut later, values));
        for turn in (0..AHEAD).cycle() {
            let Some(FieldValue::Text(key)) = entries.next() else { return };
            let hash = std::mem::replace(&mut hashes[turn], self.fetch_next(&mut later, values));
            self.add_entry((key, hash), &mut entries, &spec.rows.query);
        }
    }

    /// Starts to bring the next entry's group into the cache, and gives its key's hash. So many `values` follow a key.
    #[inline(always)]
    fn fetch_next(&self, entries: &mut PackedValues, values: usize) -> u64 {
        let Some(FieldValue::Text(key)) = entries.next() else { return 0 };
        entries.take(values).for_each(drop);
        let hash = self.hasher.hash_one(key);
        // To compare the keys would wait for the group. The first whose hash looks the same is nearly always right.
        self.table.find(hash, |_| true).inspect(|&likely| prefetch(likely));
        hash
    }

    #[inline(always)]
    fn add_entry(&mut self, (key, hash): (&[u8], u64), values: &mut PackedValues, query: &Query) {
        if let Some((order, slot)) = self.slot_order.as_mut().zip(key.first_chunk()) {
            order.note(slot);
        }
        let Groups { plan, table, hasher, weight, .. } = self;
        let tallies = plan.group_in(table, hasher, (key, hash), weight);
        for (place, ((_, field), counts)) in plan.tallies.iter().zip(&mut self.kind_counts).enumerate() {
            // A plain count is of a value that every match has.
            let value = if field.is_some() { values.next() } else { Some(FieldValue::Text(b"1")) };
            self.weight += match (value, field) {
                (Some(FieldValue::Text(elements)), Some(Selector::List(_))) => {
                    PackedValues(elements).map(|value| plan.add(value, tallies, place, counts, query)).sum()
                }
                (Some(value), _) => plan.add(value, tallies, place, counts, query),
                (None, _) => 0,
            };
        }
    }

    /// Takes in the groups of other entries of the same summary, which must not depend on their order.
    pub fn merge(&mut self, other: Groups) {
        let Groups { plan, table, hasher, weight, kind_counts, .. } = self;
        kind_counts.iter_mut().zip(other.kind_counts).for_each(|(counts, other)| counts.merge(other));
        for (key, others) in other.table {
            let (tallies, count) =
                (plan.group_in(table, hasher, (&key, hasher.hash_one(&key[..])), weight), plan.tallies.len());
            for (index, other) in others.into_iter().enumerate() {
                let better = plan.tallies[index % count].0.better();
                *weight += plan.add_to_set(index / count, tallies, index % count, |tally| tally.merge(other, better));
            }
        }
    }

    /// One for each field that has had values left out, and for each reason.
    pub fn warnings(&self, spec: &SummarySpec) -> Vec<String> {
        let mut warnings = Vec::new();
        for (figure, &place) in spec.figures.iter().zip(&self.plan.places) {
            for warning in figure.column.iter().flat_map(|column| self.kind_counts[place].warnings(&column.name)) {
                warnings.extend((!warnings.contains(&warning)).then_some(warning));
            }
        }
        warnings
    }

    /// The row of a group in which nothing matched.
    pub fn empty_row(&self, spec: &SummarySpec) -> Row<'_> {
        Row::new(None, b"", self.figures(spec, |place| &self.plan.tallies[place % self.plan.tallies.len()].0))
    }

    /// `tally` gives a group's tally at a place in any of its sets.
    fn figures<'g>(&self, spec: &SummarySpec, tally: impl Fn(usize) -> &'g Tally) -> Vec<Cell<'g>> {
        let placed = spec.figures.iter().zip(&self.plan.places);
        let figure = |(&Figure { statistic, .. }, &place): (&Figure, &usize)| {
            let (counts, of_set) = (&self.kind_counts[place], |set| tally(set * self.plan.tallies.len() + place));
            let number = |tally: &Tally, scale| tally.figure(statistic).map(|number| Cell::Number(number, scale));
            let cell = match counts.basis() {
                _ if statistic.keeps_values() => tally(place).kept(statistic, |moment| moment).map(Cell::Kept),
                Basis::Only(Scale::Numbers) => number(tally(place), Scale::Numbers),
                Basis::Only(Scale::Durations) => number(of_set(DURATIONS), Scale::Durations),
                Basis::DurationsAndZeros => {
                    let mut both = of_set(DURATIONS).clone();
                    both.add_zeros_of(tally(place));
                    number(&both, Scale::Durations)
                }
                Basis::Times => {
                    let dater = counts.years.dater(&spec.rows.query.local_zone);
                    of_set(TIMES)
                        .kept(statistic, |moment| dater.as_ref().map_or(moment, |date| date(moment)))
                        .map(Cell::Kept)
                }
            };
            cell.unwrap_or(Cell::Empty)
        };
        placed.map(figure).collect()
    }

    /// A row for each group, in no order, with a cell for each of the figures. With nothing to group by there is always
    /// one, as `-c` always prints a count.
    pub fn rows(&self, spec: &SummarySpec) -> Vec<Row<'_>> {
        let (mover, count) = (self.slot_order.as_ref().map(SlotOrder::mover), self.plan.tallies.len());
        let rows = self.table.iter().map(|(key, tallies)| {
            let figures =
                self.figures(spec, |place| tallies.get(place).unwrap_or_else(|| &self.plan.tallies[place % count].0));
            match mover.as_ref().zip(key.split_first_chunk()) {
                Some((mover, (slot, rest))) => Row::new(Some(mover(Slot::from_bytes(*slot))), rest, figures),
                None => Row::new(None, key, figures),
            }
        });
        rows.chain((self.table.is_empty() && !spec.has_groups()).then(|| self.empty_row(spec))).collect()
    }
}
