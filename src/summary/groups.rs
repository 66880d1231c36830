//! Adds entries up by their keys, and gives the rows in order.

use std::cmp::{Ordering, Reverse};
use std::mem::discriminant;

use foldhash::HashMap;
use smallvec::SmallVec;

use super::Outline;
use super::entry::Cells;
use super::tally::Tally;
use crate::output::{Cell, Field};
use crate::time::Slot;
use crate::value::Decimal;

// The usual group lies wholly in the table, since with many groups each pointer to follow is a miss in the cache.
type Key = SmallVec<[u8; 32]>;
type Tallies = SmallVec<[Tally; 1]>;

/// A group's place in the table, and its share of the empty ones.
const GROUP_WEIGHT: usize = 2 * size_of::<(Key, Tallies)>();

/// Which tallies each group has. Figures that can, such as two percentiles of a field, share one.
#[derive(Debug)]
pub struct Ledger {
    /// Each as it starts, with the field that it takes.
    pub tallies: Vec<(Tally, Option<Field>)>,
    /// For each figure, the place of its tally.
    pub places: Vec<usize>,
}

impl Ledger {
    pub fn of(outline: &Outline) -> Self {
        let (mut tallies, mut places) = (Vec::<(Tally, _)>::new(), Vec::new());
        for figure in &outline.figures {
            let (new, field) = (Tally::new(figure.statistic), figure.column.as_ref().map(|column| column.field));
            let known =
                tallies.iter().position(|known| discriminant(&known.0) == discriminant(&new) && known.1 == field);
            places.push(known.unwrap_or(tallies.len()));
            tallies.extend(known.is_none().then_some((new, field)));
        }
        Ledger { tallies, places }
    }

    fn fresh(&self) -> Tallies {
        self.tallies.iter().map(|(tally, _)| tally.clone()).collect()
    }
}

#[derive(Debug)]
pub struct Groups {
    ledger: Ledger,
    by_key: HashMap<Key, Tallies>,
    /// About how many bytes they hold.
    pub weight: usize,
}

pub struct Row<'g> {
    pub slot: Option<Slot>,
    pub key: Cells<'g>,
    pub figures: Vec<Option<Decimal>>,
}

impl Groups {
    pub fn new(outline: &Outline) -> Self {
        Groups { ledger: Ledger::of(outline), by_key: HashMap::default(), weight: 0 }
    }

    pub fn add(&mut self, mut entries: Cells) {
        while let Some(Cell::Text(key)) = entries.next() {
            let tallies = match self.by_key.get_mut(key) {
                Some(known) => known,
                None => {
                    let new = self.ledger.fresh();
                    self.weight += GROUP_WEIGHT + key.len() + new.iter().map(Tally::weight).sum::<usize>();
                    self.by_key.entry(key.into()).or_insert(new)
                }
            };
            for (tally, (_, field)) in tallies.iter_mut().zip(&self.ledger.tallies) {
                // A plain count is of a value that every match has.
                let value = if field.is_some() { entries.next().and_then(Cell::text) } else { Some(&b"1"[..]) };
                self.weight += value.map_or(0, |text| tally.add(text));
            }
        }
    }

    /// The figures of a group in which nothing matched.
    pub fn empty_figures(&self, outline: &Outline) -> Vec<Option<Decimal>> {
        self.figures(outline, &self.ledger.fresh())
    }

    fn figures(&self, outline: &Outline, tallies: &[Tally]) -> Vec<Option<Decimal>> {
        let placed = outline.figures.iter().zip(&self.ledger.places);
        placed.map(|(figure, &place)| tallies[place].figure(figure.statistic)).collect()
    }

    /// With nothing to group by there is always one, as `-c` always prints a count.
    pub fn rows(&self, outline: &Outline) -> Vec<Row<'_>> {
        let rows = self.by_key.iter().map(|(key, tallies)| Row::new(key, self.figures(outline, tallies), outline));
        let mut rows: Vec<_> = rows.collect();
        if rows.is_empty() && !outline.has_groups() {
            rows.push(Row::new(b"", self.empty_figures(outline), outline));
        }
        if let Some(top) = outline.top.filter(|&top| top < rows.len()) {
            rows.select_nth_unstable_by(top, Row::largest_first);
            rows.truncate(top);
        }
        rows.sort_unstable_by(|left, right| left.slot.cmp(&right.slot).then_with(|| left.largest_first(right)));
        rows
    }
}

impl<'g> Row<'g> {
    fn new(key: &'g [u8], figures: Vec<Option<Decimal>>, outline: &Outline) -> Self {
        match key.split_first_chunk().filter(|_| outline.step.is_some()) {
            Some((slot, rest)) => Row { slot: Some(Slot::from_bytes(*slot)), key: Cells(rest), figures },
            None => Row { slot: None, key: Cells(key), figures },
        }
    }

    /// By the first figure, and then by time and key. No two rows are level.
    fn largest_first(&self, other: &Self) -> Ordering {
        let texts = |row: &Self| row.key.clone().map(Cell::text);
        (Reverse(&self.figures[0]), self.slot)
            .cmp(&(Reverse(&other.figures[0]), other.slot))
            .then_with(|| texts(self).cmp(texts(other)))
            .then_with(|| self.key.0.cmp(other.key.0))
    }
}
