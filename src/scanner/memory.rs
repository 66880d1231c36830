//! What the scanner remembers about a costly subject, so as not to do anything twice.
//!
//! Each (node, cursor) pair is tried once, and each stretch of the subject is scanned once by each
//! node. That bounds the time by the number of nodes times the subject's length.
//!
//! A pair that has been tried has failed, unless it is inside a look-around: the search goes on after one of
//! those has matched. So there the pairs that led to its end are remembered too.

use std::ops::Range;

use crate::compile::NodeId;

#[derive(Clone, Debug, Default)]
pub struct Memory {
    /// Whether scans are being indexed.
    pub is_on: bool,
    /// Whether visits are being remembered too.
    pub remembers_visits: bool,
    /// For each node, its place in `records` plus one, or 0.
    places: Vec<u32>,
    records: Vec<Record>,
    bytes: usize,
    /// Where the look-around ends, if a node has just failed only for being known to lead there.
    pub shortcut: Option<usize>,
}

#[derive(Clone, Debug, Default)]
struct Record {
    /// A bit for each cursor, for each kind of [`Visit`].
    visits: [Vec<u64>; 4],
    /// The same for the visits that led to the end of a look-around.
    successes: [Vec<u64>; 4],
    /// The cursor there for each of those, if it is kept as by `FENCE(P)`.
    ends: [Vec<u32>; 4],
    /// For each stretch, where a run that enters it ends, or 0 if that is not known.
    run_ends: Vec<u32>,
}

/// All that the future depends on at a node, besides the cursor.
#[derive(Clone, Copy, Debug)]
pub struct Visit {
    /// Whether this is one of the node's own stopping places, as `ARB` has, and not its entry.
    pub is_inside: bool,
    /// Whether the round that the needle is in has matched nothing so far.
    pub is_empty_round: bool,
}

impl Visit {
    fn row(self) -> usize {
        2 * usize::from(self.is_inside) + usize::from(self.is_empty_round)
    }
}

impl Memory {
    pub fn begin(&mut self, nodes: usize, remembers_visits: bool) {
        self.places.resize(nodes, 0);
        (self.is_on, self.remembers_visits) = (true, remembers_visits);
    }

    #[inline]
    pub fn forget(&mut self) {
        if self.is_on {
            *self = Memory::default();
        }
    }

    /// The way of a match ends at `cursor`, so the visits there have not all failed.
    #[cold]
    pub fn forget_cursor(&mut self, cursor: usize) {
        for visits in self.records.iter_mut().flat_map(|record| &mut record.visits) {
            if let Some(word) = visits.get_mut(cursor / 64) {
                *word &= !(1 << (cursor % 64));
            }
        }
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    fn record(&mut self, node: NodeId) -> (&mut Record, &mut usize) {
        let place = &mut self.places[node.index()];
        if *place == 0 {
            self.records.push(Record::default());
            *place = self.records.len() as u32;
        }
        (&mut self.records[*place as usize - 1], &mut self.bytes)
    }

    /// Notes a visit. False if it is not the first.
    pub fn visit(&mut self, node: NodeId, visit: Visit, cursor: usize) -> bool {
        let (record, bytes) = self.record(node);
        let (word, bit) = (slot(&mut record.visits[visit.row()], cursor / 64, bytes), 1 << (cursor % 64));
        std::mem::replace(word, *word | bit) & bit == 0
    }

    /// Notes that a visit led to the end of its look-around, and the cursor there if that matters.
    pub fn note_success(&mut self, node: NodeId, visit: Visit, cursor: usize, end: Option<u32>) {
        let (record, bytes) = self.record(node);
        *slot(&mut record.successes[visit.row()], cursor / 64, bytes) |= 1 << (cursor % 64);
        if let Some(end) = end {
            *slot(&mut record.ends[visit.row()], cursor, bytes) = end;
        }
    }

    /// A cursor with which to go straight to the end of the look-around, if this visit is known to lead there.
    pub fn success(&mut self, node: NodeId, visit: Visit, cursor: usize) -> Option<usize> {
        let (record, _) = self.record(node);
        let is_known = record.successes[visit.row()].get(cursor / 64)? >> (cursor % 64) & 1 == 1;
        is_known.then(|| record.ends[visit.row()].get(cursor).map_or(cursor, |&end| end as usize))
    }

    /// Where a node's run from `at` ends, and how many bytes were scanned to find out.
    /// `scan` goes from a place to the run's end, or stops at the first boundary from a limit.
    #[cold]
    pub fn run_end(
        &mut self,
        node: NodeId,
        Range { start: at, end: length }: Range<usize>,
        stretch_length: usize,
        scan: &dyn Fn(usize, usize) -> usize,
    ) -> (usize, usize) {
        let (record, bytes) = self.record(node);
        let (mut reached, mut stretch) = (at, at / stretch_length + 1);
        let end = loop {
            let limit = stretch * stretch_length;
            reached = scan(reached, limit.min(length));
            if reached < limit || reached == length {
                break reached;
            }
            match *slot(&mut record.run_ends, stretch, bytes) {
                0 => stretch += 1,
                known => break known as usize,
            }
        };
        (at / stretch_length + 1..stretch).for_each(|entered| record.run_ends[entered] = end as u32);
        (end, reached - at)
    }
}

fn slot<'a, T: Copy + Default>(row: &'a mut Vec<T>, index: usize, bytes: &mut usize) -> &'a mut T {
    if index >= row.len() {
        let grown = index + 1 + index / 8;
        *bytes += (grown - row.len()) * size_of::<T>();
        row.reserve_exact(grown - row.len());
        row.resize(grown, T::default());
    }
    &mut row[index]
}
