//! Runs work on several threads, and puts its results back in order. It knows nothing of what the work is.

mod limits;
mod relay;

use std::sync::OnceLock;

pub use relay::{Destination, Parcel, Relay, lock, lock_eagerly};

/// How many threads to use.
#[derive(Debug)]
pub struct Threads {
    wanted: Option<usize>,
    /// Finding out reads several files, which a small search need not wait for.
    count: OnceLock<usize>,
}

impl Threads {
    /// `None` is as many as there are cores.
    pub fn new(wanted: Option<usize>) -> Self {
        Threads { wanted, count: OnceLock::new() }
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
}
