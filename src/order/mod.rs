//! `--sort`.
//!
//! The values to sort by are encoded as a key whose bytes sort in the right order. A sink puts each key before the text
//! that would have been printed. These entries are collected from the threads as printed lines would be. They are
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
