//! `--sort`.
//!
//! The values that are sorted by become a key, whose bytes are in the order that the values should be in. A sink puts
//! each key before the text that would have been printed. Those entries go the way that printed lines would, and are
//! sorted in memory, or in runs on disk if there are too many. A summary's rows use only the keys.

mod entry;
mod key;
mod remarks;
mod runs;
mod sink;
mod sorter;
mod sorting;
mod store;

pub use key::{Direction, KeyRule, KeyWriter};
pub use sink::SortSink;
pub use sorting::{KeySource, SortSpec, Sorting};
