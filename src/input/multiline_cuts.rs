//! Under `--multiline`, moves the boundaries between threads' blocks to places that no match runs across.
//!
//! Each thread looks for such a place among its own last lines. It then waits to learn where the previous block ended,
//! and starts its own block there.

use super::block::{Ending, Failure};
use super::buffer::Buffer;
use super::reading::Reading;
use super::stretches::{Piece, PlainFile};
use crate::threads::Handoff;

pub struct MultilineCuts {
    reading: Reading,
    rest: Handoff<Rest>,
}

/// The text that is in no block yet.
#[derive(Clone, Copy, Default)]
struct Rest {
    start: u64,
    /// How long this text was when all of it was last searched for a place to cut.
    searched: u64,
}

impl MultilineCuts {
    /// The first block starts at the offset `start`.
    pub fn new(reading: Reading, start: u64) -> Self {
        MultilineCuts { reading, rest: Handoff::new(Rest { start, searched: 0 }) }
    }

    /// Returns the block that ends within these lines. Call it for every `index`, since each call waits for the
    /// previous one. The buffer must hold the file's text from the buffer's start to the end of the lines.
    pub fn block_ending_in(
        &self,
        index: u64,
        lines: Piece,
        file: &PlainFile,
        buffer: &mut Buffer,
    ) -> Result<Piece, Failure> {
        let Piece { offset, place, ending } = lines;
        let (end, goes_on) = (offset + place.len() as u64, matches!(ending, Ending::More));
        let own_cut = match goes_on {
            true => self.reading.last_cut(&buffer[place.clone()], 0).map(|cut| offset + cut as u64),
            false => Some(end),
        };
        let rest = self.rest.wait(index);
        let Some(cut) = own_cut else {
            let outcome = match place.is_empty() {
                true => Ok((rest, 0)),
                false => self.cut_rest(rest, end, file, buffer),
            };
            self.rest.pass(index, outcome.as_ref().map_or(rest, |&(rest, _)| rest));
            return outcome.map(|(_, length)| Piece { offset: rest.start, place: 0..length, ending });
        };
        self.rest.pass(index, Rest { start: cut, searched: 0 });

        // If the read has failed, the empty range does not show where the last whole line ends.
        if place.is_empty() && matches!(ending, Ending::Failed(_)) {
            return Ok(Piece { offset: rest.start, place, ending });
        }
        let length = cut.saturating_sub(rest.start) as usize;
        let place = match place.start.checked_sub(offset.saturating_sub(rest.start) as usize) {
            Some(start) => start..start + length,
            None if length > self.reading.longest => return Err(Failure::TooLong),
            None => 0..file.fill(buffer, rest.start..cut)?,
        };
        Ok(Piece { offset: rest.start, place, ending })
    }

    /// Looks for a cut in all the remaining text before `end`, which is needed when lines are very long. Returns the
    /// text that then remains, and the length of the block at the start of the buffer.
    fn cut_rest(&self, rest: Rest, end: u64, file: &PlainFile, buffer: &mut Buffer) -> Result<(Rest, usize), Failure> {
        let length = end.saturating_sub(rest.start);
        if length > self.reading.longest_uncut() as u64 {
            return Err(Failure::TooLong);
        }
        // A text that cannot be cut is read again only when it has grown by a quarter, which keeps the time linear.
        if length < rest.searched + rest.searched / 4 {
            return Ok((rest, 0));
        }
        let filled = file.fill(buffer, rest.start..rest.start + length)?;
        Ok(match self.reading.last_cut(&buffer[..filled], 0) {
            Some(cut) => (Rest { start: rest.start + cut as u64, searched: 0 }, cut),
            None => (Rest { searched: length, ..rest }, 0),
        })
    }
}
