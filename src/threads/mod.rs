//! Runs work on several threads, and puts its results back in order. It knows nothing of what the work is.

mod relay;

use std::sync::LazyLock;

pub use relay::{Destination, Parcel, Relay, lock_eagerly};

/// How many threads to use.
#[derive(Clone, Copy, Debug)]
pub struct Threads {
    /// `None` for as many as there are cores.
    pub wanted: Option<usize>,
}

impl Threads {
    pub fn count(self) -> usize {
        // Finding out reads several files, which a small search need not wait for.
        static CORES: LazyLock<usize> = LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
        self.wanted.unwrap_or_else(|| *CORES)
    }

    /// Runs `work` on this thread, and on as many more as are wanted and the system gives.
    pub fn run(self, work: &(dyn Fn() + Sync)) {
        std::thread::scope(|scope| {
            for _ in 1..self.count() {
                let _ = std::thread::Builder::new().spawn_scoped(scope, work);
            }
            work();
        });
    }
}
