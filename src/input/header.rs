//! Reads the header of a table, before any of its rows. Only the header can tell where those end.

use std::time::{Duration, Instant};

use super::block::Failure;
use super::blocks::Blocks;
use super::buffer::Buffer;
use super::open::Input;
use super::reading::Reading;
use crate::record::{FindHeader, Supply, Table};

/// How long a pipe is given to show some rows, if the header is better told with them.
const PATIENCE: Duration = Duration::from_secs(1);
/// Past this many bytes, the header is looked for again only once there are twice as many.
const LONG_OPENING: usize = 1 << 20;

impl Input {
    /// `blocks` are this input's, and none has been taken. They then go on after the header, and are cut between its rows.
    pub fn read_header(
        &self,
        find: FindHeader,
        reading: Reading,
        blocks: &mut Blocks,
        buffer: &mut Buffer,
    ) -> Result<Table, Failure> {
        let (newline, deadline) = (reading.division.newline, Instant::now() + PATIENCE);
        // How much of the text has been seen, how much of that is whole lines, and how much of those has been tried.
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
