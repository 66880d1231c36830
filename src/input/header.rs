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
        let (newline, deadline, mut tried) = (reading.division.newline, Instant::now() + PATIENCE, 0);
        blocks.stream().take_opening(buffer, |text, has_ended| {
            let lines = &text[..memchr::memrchr(newline.terminator(), text).map_or(0, |last| last + 1)];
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
