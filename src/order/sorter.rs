//! Sorts entries in a limited amount of memory.

use std::hint::black_box;

use anyhow::{Result, anyhow};

use super::entry::Entry;
use super::runs::{Runs, Take};
use super::store::{Address, Store};
use crate::memory::fallibly;

/// Under `--top`, entries that cannot be among the first are dropped each time that the memory in use has doubled, but
/// not while they take fewer bytes than this.
const FEWEST_TO_THIN: usize = 64 << 10;
/// How many bytes of its entry's rank an [`Item`] holds itself.
const DIGEST: usize = 16;
/// This many entries are brought into the cache at once. The next constant limits the bytes of each.
const BATCH: usize = 32;
const FETCHED: usize = 256;
const CACHE_LINE: usize = 64;

#[derive(Debug)]
pub struct Sorter {
    entries: Store,
    items: Vec<Item>,
    runs: Runs,
    /// The most bytes to hold in memory.
    limit: usize,
    /// The N of `--top`. Only that many entries of each class are kept.
    top: Option<usize>,
    /// When the entries take this many bytes, those past the top N are dropped again.
    thin_at: usize,
    /// The key of the last kept entry of class 0, once there are N of them. A later entry must have a smaller key to be
    /// kept.
    pub cutoff: Option<Vec<u8>>,
}

/// An entry in memory. It holds some bytes of the rank, so that most comparisons need not read the entry and miss the
/// cache.
#[derive(Clone, Copy, Debug)]
struct Item {
    digest: [u64; 2],
    place: Address,
}

impl Sorter {
    pub fn new(limit: usize, top: Option<usize>) -> Self {
        Sorter {
            entries: Store::default(),
            items: Vec::new(),
            runs: Runs::default(),
            limit,
            top,
            thin_at: FEWEST_TO_THIN,
            cutoff: None,
        }
    }

    /// How many bytes it holds in memory.
    pub fn weight(&self) -> usize {
        self.entries.length + size_of_val(&self.items[..])
    }

    /// Adds a copy of an entry. `adjust` can first change the copy's key and number.
    #[inline]
    pub fn add(&mut self, entry: Entry, adjust: impl FnOnce(&mut [u8], &mut [u8])) -> Result<()> {
        hold(entry, adjust, &mut self.entries, &mut self.items)?;
        if self.top.is_some() && self.weight() > self.thin_at.min(self.limit) {
            self.thin()?;
            // If much memory is still in use, the next few entries would force another pass, so they go to disk.
            return if self.weight() > self.limit / 2 { self.spill() } else { Ok(()) };
        }
        if self.weight() > self.limit { self.spill() } else { Ok(()) }
    }

    /// Moves what is in memory to disk, as one run.
    pub fn spill(&mut self) -> Result<()> {
        let mut runs = std::mem::take(&mut self.runs);
        runs.add(|take| self.each_in_memory(take))?;
        self.runs = runs;
        self.entries = Store::default();
        self.items.clear();
        Ok(())
    }

    /// Gives `take` the entries in order.
    pub fn drain(mut self, take: Take) -> Result<()> {
        if self.runs.is_empty() {
            return self.each_in_memory(take);
        }
        self.spill()?;
        drop((self.entries, self.items));
        self.runs.merge(take)
    }

    fn thin(&mut self) -> Result<()> {
        let (mut entries, mut items, mut of_first_class, mut cutoff, top) =
            (Store::default(), Vec::new(), 0, None, self.top);
        self.each_in_memory(&mut |entry| {
            hold(entry, |_, _| {}, &mut entries, &mut items)?;
            of_first_class += usize::from(entry.class() == 0);
            if entry.class() == 0 && Some(of_first_class) == top {
                cutoff = Some(entry.key().to_vec());
            }
            Ok(())
        })?;
        (self.entries, self.items, self.cutoff) = (entries, items, cutoff.or(self.cutoff.take()));
        self.thin_at = FEWEST_TO_THIN.max(2 * self.weight());
        Ok(())
    }

    /// Sorts the entries in memory, and gives `take` those that are to be kept.
    fn each_in_memory(&mut self, take: Take) -> Result<()> {
        sort(&mut self.items, &self.entries);
        let mut room = [self.top.unwrap_or(usize::MAX); 256];
        for batch in self.items.chunks(BATCH) {
            fetch(batch, &self.entries, FETCHED);
            for entry in batch.iter().filter_map(|item| Entry::first_in(self.entries.from(item.place))) {
                if let Some(left) = room[usize::from(entry.class())].checked_sub(1) {
                    room[usize::from(entry.class())] = left;
                    take(entry)?;
                }
            }
        }
        Ok(())
    }
}

#[inline]
fn hold(
    entry: Entry,
    adjust: impl FnOnce(&mut [u8], &mut [u8]),
    entries: &mut Store,
    items: &mut Vec<Item>,
) -> Result<()> {
    let refused =
        || anyhow!("the system gives no more memory; with a lower --max-summary, a temporary file is used sooner");
    let (place, copy) = entries.add(entry.bytes).map_err(|_| refused())?;
    let (key, number) = entry.key_and_number(copy);
    adjust(key, number);
    fallibly(|| items.try_reserve(1)).map_err(|_| refused())?;
    items.push(Item { digest: digest(copy, 0), place });
    Ok(())
}

/// Brings the first bytes of some entries into the cache. Nothing here waits for one, so the misses overlap.
fn fetch(items: &[Item], entries: &Store, length: usize) {
    let bytes = items.iter().flat_map(|item| entries.from(item.place).iter().take(length).step_by(CACHE_LINE));
    black_box(bytes.fold(0, |all, byte| all | byte));
}

/// Sorts by the first bytes of the ranks, then sorts each run of ties by the next bytes, and so on.
fn sort(items: &mut [Item], entries: &Store) {
    let mut pending = vec![(items, 0)];
    while let Some((items, depth)) = pending.pop() {
        for batch in items.chunks_mut(BATCH).filter(|_| depth > 0) {
            fetch(batch, entries, 2 * CACHE_LINE);
            batch.iter_mut().for_each(|item| item.digest = digest(entries.from(item.place), depth));
        }
        items.sort_unstable_by_key(|item| u128::from(item.digest[0]) << 64 | u128::from(item.digest[1]));
        let level = items.chunk_by_mut(|left, right| left.digest == right.digest).filter(|run| run.len() > 1);
        pending.extend(level.map(|run| (run, depth + DIGEST)));
    }
}

/// The bytes of an entry's rank from `depth` on, with zeros after its end.
#[inline]
fn digest(entry: &[u8], depth: usize) -> [u64; 2] {
    let rank = Entry::first_in(entry).and_then(|entry| entry.rank.get(depth..)).unwrap_or_default();
    let bytes = rank.first_chunk().copied().unwrap_or_else(|| {
        let mut padded = [0; DIGEST];
        padded[..rank.len()].copy_from_slice(rank);
        padded
    });
    let number = u128::from_be_bytes(bytes);
    [(number >> 64) as u64, number as u64]
}
