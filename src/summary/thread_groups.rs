//! A summary's groups while several threads add to them.
//!
//! The entries come in batches, in the order of the input, and only once it is certain that they belong in the result.
//! Any thread may then take a batch and add it to groups of its own. Those are merged into the main groups at the end,
//! or when they have grown large.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard};

use anyhow::{Result, ensure};

use super::SummarySpec;
use super::groups::Groups;
use crate::record::PackedValues;
use crate::threads::lock;

/// This many threads can add at once. Each may hold this fraction of the memory limit, so together they at most double
/// it.
const MOST_THREADS: usize = 64;
/// If more bytes of entries than this are waiting, the thread that brings the next batch adds them all itself.
const MOST_WAITING: usize = 8 << 20;

#[derive(Debug)]
pub struct ThreadGroups {
    /// The first are the main groups, which are `None` once they have been taken. The others are `None` while they are empty.
    groups: [Mutex<Option<Groups>>; MOST_THREADS],
    waiting: Mutex<Waiting>,
    is_too_large: AtomicBool,
}

#[derive(Debug, Default)]
struct Waiting {
    batches: VecDeque<Vec<u8>>,
    bytes: usize,
    /// The number of the first waiting batch.
    number: u64,
    /// The buffer of a batch that has been added, kept for reuse.
    spare: Vec<u8>,
}

/// The index of the groups that a thread added to last, which are likely to be in its cache.
#[derive(Clone, Copy, Debug, Default)]
pub struct OwnGroups(usize);

impl ThreadGroups {
    pub fn new(spec: &SummarySpec) -> Self {
        let groups = std::array::from_fn(|index| Mutex::new((index == 0).then(|| Groups::new(spec))));
        ThreadGroups { groups, waiting: Mutex::default(), is_too_large: AtomicBool::new(false) }
    }

    /// Takes the next entries of the input.
    pub fn push(&self, entries: &[u8], spec: &SummarySpec) -> Result<()> {
        if spec.depends_on_order() {
            if let Some(main) = &mut *lock(&self.groups[0]) {
                main.add(PackedValues(entries), 0, spec);
                self.weigh(main, spec);
            }
        } else if !entries.is_empty() {
            let mut batch = std::mem::take(&mut lock(&self.waiting).spare);
            entries.clone_into(&mut batch);
            let mut waiting = lock(&self.waiting);
            waiting.batches.push_back(batch);
            waiting.bytes += entries.len();
            let is_due = waiting.bytes > MOST_WAITING;
            drop(waiting);
            if is_due {
                self.add_waiting(0, &mut lock(&self.groups[0]), spec);
            }
        }
        self.check(spec)
    }

    /// Adds the batches that are waiting to the groups that this thread had last, or to any that no other thread has.
    pub fn catch_up(&self, own: &mut OwnGroups, spec: &SummarySpec) {
        if lock(&self.waiting).batches.is_empty() {
            return;
        }
        let mut indexes = (own.0..MOST_THREADS).chain(0..own.0);
        if let Some((index, mut groups)) = indexes.find_map(|index| Some((index, self.groups[index].try_lock().ok()?)))
        {
            *own = OwnGroups(index);
            self.add_waiting(index, &mut groups, spec);
        }
    }

    /// The main groups, with all the entries that have been pushed.
    pub fn merged(&self, spec: &SummarySpec) -> MutexGuard<'_, Option<Groups>> {
        // After this, each batch either has been added, or is being added by a thread that holds the lock of its
        // groups.
        self.add_waiting(0, &mut lock(&self.groups[0]), spec);
        self.groups[1..].iter().for_each(|groups| self.merge(&mut lock(groups), spec));
        lock(&self.groups[0])
    }

    /// An error if the groups have outgrown their limit.
    pub fn check(&self, spec: &SummarySpec) -> Result<()> {
        ensure!(
            !self.is_too_large.load(Ordering::Relaxed),
            "the summary needs more memory than the limit of {} bytes (--max-summary); \
             it grows with the groups, with the different values under distinct or a percentile, and with &lines",
            spec.limit
        );
        Ok(())
    }

    /// `groups` are those with this index, which the caller has locked.
    fn add_waiting(&self, index: usize, groups: &mut Option<Groups>, spec: &SummarySpec) {
        while let Some((number, batch)) = self.next_batch() {
            if index > 0 {
                groups.get_or_insert_with(|| Groups::new(spec));
            }
            let Some(own) = groups.as_mut().filter(|_| !self.is_too_large.load(Ordering::Relaxed)) else { continue };
            own.add(PackedValues(&batch), number, spec);
            lock(&self.waiting).spare = batch;
            match index {
                0 => self.weigh(own, spec),
                _ if own.weight > spec.limit / MOST_THREADS => self.merge(groups, spec),
                _ => {}
            }
        }
    }

    fn next_batch(&self) -> Option<(u64, Vec<u8>)> {
        let mut waiting = lock(&self.waiting);
        let batch = waiting.batches.pop_front()?;
        waiting.bytes -= batch.len();
        waiting.number += 1;
        Some((waiting.number - 1, batch))
    }

    fn merge(&self, own: &mut Option<Groups>, spec: &SummarySpec) {
        if let Some(own) = own.take()
            && let Some(main) = &mut *lock(&self.groups[0])
        {
            main.merge(own);
            self.weigh(main, spec);
        }
    }

    /// Checks the main groups against the memory limit. They only grow, and in the end hold everything, so the result
    /// does not depend on the threads.
    fn weigh(&self, main: &Groups, spec: &SummarySpec) {
        self.is_too_large.fetch_or(main.weight > spec.limit, Ordering::Relaxed);
    }
}
