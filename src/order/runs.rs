//! Sorted runs of entries on disk, and their merging. All the runs are in one temporary file.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::fs::File;
use std::io::BufReader;
use std::ops::Range;
use std::sync::Arc;

use anyhow::Result;

use super::entry::Entry;
use crate::input::{TemporaryFile, TemporaryFileError, read_part};

/// The most runs that are merged at once, and the bytes that are read ahead in each. More runs take several passes.
const MOST_AT_ONCE: usize = 64;
const BUFFER: usize = 64 << 10;

/// A function that is given the entries in order.
pub type Take<'t> = &'t mut dyn FnMut(Entry) -> Result<()>;

#[derive(Debug, Default)]
pub struct Runs {
    file: Option<TemporaryFile>,
    places: Vec<Range<u64>>,
}

/// The next entry of the run with this number.
struct Head(Vec<u8>, usize);

impl Runs {
    pub fn is_empty(&self) -> bool {
        self.places.is_empty()
    }

    /// Writes one run. `fill` must give its entries in order.
    pub fn add(&mut self, fill: impl FnOnce(Take) -> Result<()>) -> Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(TemporaryFile::new()?),
        };
        let start = file.length();
        fill(&mut |entry| Ok(file.append(entry.bytes)?))?;
        self.places.push(start..file.length());
        Ok(())
    }

    /// Gives `take` the entries of all the runs in order.
    pub fn merge(self, take: Take) -> Result<()> {
        let Some(file) = self.file.map(TemporaryFile::finish).transpose()? else { return Ok(()) };
        if self.places.len() <= MOST_AT_ONCE {
            return merge(&file, &self.places, take);
        }
        let mut longer = Runs::default();
        for places in self.places.chunks(MOST_AT_ONCE) {
            longer.add(|take| merge(&file, places, take))?;
        }
        drop(file);
        longer.merge(take)
    }
}

fn merge(file: &Arc<File>, places: &[Range<u64>], take: Take) -> Result<()> {
    let mut runs: Vec<_> =
        places.iter().map(|place| BufReader::with_capacity(BUFFER, read_part(file, place.clone()))).collect();
    let mut heads = BinaryHeap::new();
    for (number, run) in runs.iter_mut().enumerate() {
        let mut bytes = Vec::new();
        if Entry::read(run, &mut bytes).map_err(TemporaryFileError::from)? {
            heads.push(Head(bytes, number));
        }
    }
    while let Some(mut least) = heads.peek_mut() {
        let Head(bytes, number) = &mut *least;
        Entry::first_in(bytes).map_or(Ok(()), &mut *take)?;
        if !Entry::read(&mut runs[*number], bytes).map_err(TemporaryFileError::from)? {
            PeekMut::pop(least);
        }
    }
    Ok(())
}

/// The order is reversed, so that the max-heap gives the smallest entry first.
impl Ord for Head {
    fn cmp(&self, other: &Self) -> Ordering {
        let [own, others] = [self, other].map(|head| Entry::first_in(&head.0).map(|entry| entry.rank));
        others.cmp(&own)
    }
}

impl PartialOrd for Head {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Head {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Head {}
