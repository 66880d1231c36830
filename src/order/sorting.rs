//! A sort in progress. It takes the entries of all threads in the order of the input, and prints them at the end.

use std::sync::Mutex;

use anyhow::{Context, Result};

use super::entry::Entry;
use super::key::{KeyRule, KeyWriter};
use super::sorter::Sorter;
use crate::output::{Gatherer, Selector};
use crate::record::FieldId;
use crate::threads::lock;

/// What the options ask for.
#[derive(Debug)]
pub struct SortSpec {
    pub sources: Vec<KeySource>,
    /// How to order the value from each source.
    pub rules: Vec<KeyRule>,
    pub top: Option<usize>,
    /// The most bytes to sort in memory.
    pub limit: usize,
}

/// Where a part of the key comes from.
#[derive(Clone, Copy, Debug)]
pub enum KeySource {
    Value(Selector),
    /// The record's time.
    Time,
    /// The field that is named `time`, or the record's time if the record has no such field.
    FieldOrTime(FieldId),
    /// Like `FieldOrTime`, but the record's time is read from that field, and is preferred to the field's text. The
    /// field may be a number in one log and text in the next, or have its date in another column.
    TimeOrField(FieldId),
}

#[derive(Debug)]
pub struct Sorting {
    pub(super) spec: SortSpec,
    /// Each thread has a writer of its own, and merges the times and the counts that it has seen into this one.
    pub(super) writer: Mutex<KeyWriter>,
    /// A copy of the sorter's cutoff, which a thread can read without waiting for the sorter's lock.
    pub(super) cutoff: Mutex<Option<Vec<u8>>>,
    /// The sorter, and the number of entries so far.
    sorter: Mutex<(Sorter, u64)>,
}

impl Sorting {
    pub fn new(spec: SortSpec, writer: KeyWriter) -> Self {
        let sorter = Mutex::new((Sorter::new(spec.limit, spec.top), 0));
        Sorting { spec, writer: Mutex::new(writer), cutoff: Mutex::default(), sorter }
    }

    /// Whether it reads the records' times.
    pub fn needs_times(&self) -> bool {
        self.spec.sources.iter().any(|source| !matches!(source, KeySource::Value(_)))
    }

    /// Sorts the entries again with their missing years filled in, if the order depends on those.
    fn with_years(&self, mut sorter: Sorter) -> Result<Sorter> {
        let writer = lock(&self.writer);
        let Some(date) = writer.dater(&self.spec.rules) else { return Ok(sorter) };
        if sorter.weight() > self.spec.limit / 2 {
            sorter.spill()?;
        }
        let mut dated = Sorter::new(self.spec.limit - sorter.weight(), self.spec.top);
        sorter.drain(&mut |entry| dated.add(entry, |key, _| date(key)))?;
        Ok(dated)
    }
}

impl Gatherer for Sorting {
    fn gather(&self, mut bytes: &[u8]) -> Result<()> {
        let (sorter, count) = &mut *lock(&self.sorter);
        while let Some(entry) = Entry::first_in(bytes) {
            sorter.add(entry, |_, number| number.copy_from_slice(&count.to_be_bytes())).context("--sort")?;
            (bytes, *count) = (&bytes[entry.bytes.len()..], *count + 1);
        }
        lock(&self.cutoff).clone_from(&sorter.cutoff);
        Ok(())
    }

    fn finish(&self, print: &mut dyn FnMut(&[u8])) -> Result<Vec<String>> {
        let sorter = std::mem::replace(&mut lock(&self.sorter).0, Sorter::new(0, None));
        let mut room = self.spec.top.unwrap_or(usize::MAX);
        let mut take = |entry: Entry| {
            if let Some(left) = room.checked_sub(1) {
                print(entry.text);
                room = left;
            }
            Ok(())
        };
        self.with_years(sorter).and_then(|sorter| sorter.drain(&mut take)).context("--sort")?;
        Ok(lock(&self.writer).remarks.warnings().collect())
    }
}
