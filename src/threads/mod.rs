//! Runs work on several threads, and puts its results back in order. It knows nothing of what the work is.

mod handoff;
mod limits;
mod queue;
mod relay;

use std::sync::{Mutex, OnceLock};

pub use handoff::Handoff;
pub use queue::Queue;
pub use relay::{Destination, Parcel, Relay, lock};

/// How many threads to use.
#[derive(Debug)]
pub struct Threads {
    wanted: Option<usize>,
    /// Finding out reads several files, which a small search need not wait for.
    count: OnceLock<usize>,
    /// Held by whoever has the help of more threads for [`Threads::map`].
    helpers: Mutex<()>,
}

impl Threads {
    /// `None` is as many as there are cores.
    pub fn new(wanted: Option<usize>) -> Self {
        Threads { wanted, count: OnceLock::new(), helpers: Mutex::new(()) }
    }

    /// As many as are wanted, or as the process's limits leave room for.
    pub fn count(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        *self.count.get_or_init(|| limits::affordable(self.wanted.unwrap_or_else(cores)))
    }

    /// Runs `work` on this thread, and on as many more as the count allows and the system gives.
    pub fn run(&self, work: &(dyn Fn() + Sync)) {
        std::thread::scope(|scope| {
            for _ in 1..self.count() {
                let _ = std::thread::Builder::new().spawn_scoped(scope, work);
            }
            work();
        });
    }

    /// What `work` makes of each item, in order. Each thread has a working space from `begin`.
    /// While one caller has the other threads, any other works alone.
    pub fn map<T: Send, S, R: Send>(
        &self,
        items: impl Iterator<Item = T> + Send,
        begin: impl Fn() -> S + Sync,
        work: impl Fn(&mut S, T) -> R + Sync,
    ) -> Vec<R> {
        let (items, results) = (Mutex::new(items.enumerate()), Mutex::new(Vec::new()));
        let take_all = || {
            let mut space = begin();
            while let Some((index, item)) = { lock(&items).next() } {
                let result = work(&mut space, item);
                lock(&results).push((index, result));
            }
        };
        match self.helpers.try_lock() {
            Ok(_held) => self.run(&take_all),
            Err(_) => take_all(),
        }
        let mut results = std::mem::take(&mut *lock(&results));
        results.sort_unstable_by_key(|&(index, _)| index);
        results.into_iter().map(|(_, result)| result).collect()
    }
}
