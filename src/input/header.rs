//! Reads a table's header before any of its rows, since only the header shows where rows end.

use std::time::{Duration, Instant};

use super::block::Failure;
use super::blocks::Blocks;
use super::buffer::Buffer;
use super::open::Input;
use super::reading::Reading;
use crate::record::{FindHeader, Supply, Table};

/// How long to wait for a pipe's first rows, in formats that need rows to understand the header.
const PATIENCE: Duration = Duration::from_secs(1);
/// Past this many bytes, the header is looked for again only once there are twice as many.
const LONG_OPENING: usize = 1 << 20;

impl Input {
    /// Reads the header from `blocks`, none of which may have been taken yet. They then start after the header, and are
    /// cut between rows.
    pub fn read_header(
        &self,
        find: FindHeader,
        reading: Reading,
        blocks: &mut Blocks,
        buffer: &mut Buffer,
    ) -> Result<Table, Failure> {
        let (newline, deadline) = (reading.division.newline, Instant::now() + PATIENCE);
        // These count the bytes that have been read, those that are in whole lines, and those already searched for a
        // header.
        let (mut seen, mut whole, mut tried) = (0, 0, 0);
        blocks.stream().take_opening(buffer, |text, has_ended| {
            whole = memchr::memrchr(newline.terminator(), &text[seen..]).map_or(whole, |last| seen + last + 1);
            seen = text.len();
            let lines = &text[..whole];
            let table = match has_ended {
                true => find(text, newline, Supply::Ended),
                false if tried > LONG_OPENING && lines.len() < 2 * tried => None,
                false => {
                    tried = lines.len();
                    let is_slow = || self.is_live() && !self.has_more_by(deadline);
                    find(lines, newline, Supply::More)
                        .or_else(|| is_slow().then(|| find(lines, newline, Supply::Slow))?)
                }
            }?;
            Some((table.opening.len(), reading.of_rows(table.syntax), table))
        })
    }
}
