//! A plain file as blocks that any number of threads can read at once. Each block is the lines that
//! end in one stretch of the file, so no thread waits for another to find where a line starts.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use super::block::{Block, Ending, Failure};
use super::buffer::Buffer;
use super::multiline_cuts::MultilineCuts;
use super::reading::Reading;
use super::row_cuts::RowCuts;

/// How far before its own stretch a block first looks for the start of its first line, and how much
/// further at a time after that.
const LOOK_BACK: u64 = 4 << 10;
const LOOK_FURTHER: u64 = 64 << 10;

/// A regular file whose own bytes are the text.
#[derive(Clone)]
pub struct PlainFile {
    pub file: Arc<File>,
    /// Where in the file the text starts.
    pub origin: u64,
    /// The length of the text when the file was opened. It is read to its end whatever that has become.
    pub size: u64,
}

impl PlainFile {
    /// What it means that the text has ended at this offset.
    pub fn ending_at(&self, offset: u64) -> Ending {
        // Some files of the system's own are shorter than they say, all along.
        let has_shrunk =
            offset < self.size && self.file.metadata().is_ok_and(|now| now.len() < self.origin + self.size);
        if has_shrunk {
            Ending::Failed(io::Error::other("the file shrank while it was being read").into())
        } else {
            Ending::End
        }
    }

    /// Reads as much of `range` as there is into the start of `buffer`.
    pub fn fill(&self, buffer: &mut Buffer, range: Range<u64>) -> io::Result<usize> {
        let (room, mut filled) = (buffer.room(0..(range.end - range.start) as usize)?, 0);
        while filled < room.len() {
            match self.file.read_at(&mut room[filled..], self.origin + range.start + filled as u64) {
                Ok(0) => break,
                Ok(count) => filled += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(filled)
    }
}

/// Reads a file from an offset on, and does not move the file's position.
pub struct FromOffset(pub Arc<File>, pub u64);

impl io::Read for FromOffset {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read_at(buffer, self.1).inspect(|&count| self.1 += count as u64)
    }
}

/// Some of a file, as it lies in a thread's buffer.
pub struct Piece {
    pub offset: u64,
    pub place: Range<usize>,
    pub ending: Ending,
}

/// Where the blocks end.
pub enum Cuts {
    Lines,
    Rows(RowCuts),
    Multiline(MultilineCuts),
}

pub struct Stretches {
    text: PlainFile,
    reading: Reading,
    cuts: Cuts,
    /// The number of the first block, and where its stretch starts.
    first: (u64, u64),
    claimed: AtomicU64,
    has_ended: AtomicBool,
}

impl Stretches {
    /// Goes on from block `number`, when the text has been read as far as `offset`.
    pub fn new(text: PlainFile, reading: Reading, cuts: Cuts, number: u64, offset: u64) -> Self {
        Stretches {
            text,
            reading,
            cuts,
            first: (number, offset),
            claimed: AtomicU64::new(0),
            has_ended: AtomicBool::new(false),
        }
    }

    pub fn next<'b>(&self, buffer: &'b mut Buffer) -> Option<Block<'b>> {
        if self.has_ended.load(Ordering::Relaxed) {
            return None;
        }
        let (index, (first_number, first_offset)) = (self.claimed.fetch_add(1, Ordering::Relaxed), self.first);
        let end = Block::next_stop(first_offset) + index * Block::LENGTH as u64;
        let stretch = first_offset.max(end.saturating_sub(Block::LENGTH as u64))..end;
        let failed = |failure| Piece { offset: stretch.start, place: 0..0, ending: Ending::Failed(failure) };
        let lines = self.read(stretch.clone(), buffer).unwrap_or_else(failed);
        let Piece { offset, place, ending } = match &self.cuts {
            Cuts::Lines => lines,
            Cuts::Rows(rows) => {
                rows.rows_ending_in(index, lines, &self.text, buffer).unwrap_or_else(|error| failed(error.into()))
            }
            Cuts::Multiline(cuts) => cuts.block_ending_in(index, lines, &self.text, buffer).unwrap_or_else(failed),
        };
        let block = Block::new(first_number + index, offset, &buffer[place], ending, self.reading);
        self.has_ended.fetch_or(block.is_last, Ordering::Relaxed);
        Some(block)
    }

    /// The lines that end in a stretch.
    fn read(&self, stretch: Range<u64>, buffer: &mut Buffer) -> Result<Piece, Failure> {
        let mut from = stretch.start.saturating_sub(LOOK_BACK);
        let mut filled = self.text.fill(buffer, from..stretch.end)?;
        let before = (stretch.start - from) as usize;
        if filled < before {
            return Ok(Piece { offset: stretch.start, place: 0..0, ending: self.text.ending_at(from + filled as u64) });
        }
        if from + filled as u64 == stretch.end && self.reading.last_line_cut(&buffer[before..filled]).is_none() {
            return Ok(Piece { offset: stretch.start, place: 0..0, ending: Ending::More });
        }
        let mut start = self.reading.last_line_cut(&buffer[..before]).unwrap_or(0);
        if start == 0 && from > 0 {
            from = self.line_start(from, buffer)?;
            (start, filled) = (0, self.text.fill(buffer, from..stretch.end)?);
        }
        let reached = from + filled as u64;
        let ending = if reached == stretch.end { Ending::More } else { self.text.ending_at(reached) };
        let end = if let Ending::End = ending {
            filled
        } else {
            self.reading.last_line_cut(&buffer[..filled]).unwrap_or(start)
        };
        Ok(Piece { offset: from + start as u64, place: start..end, ending })
    }

    fn line_start(&self, inside: u64, buffer: &mut Buffer) -> Result<u64, Failure> {
        let mut to = inside;
        while to > 0 {
            if inside - to > self.reading.longest as u64 {
                return Err(Failure::TooLong);
            }
            let from = to.saturating_sub(LOOK_FURTHER);
            let filled = self.text.fill(buffer, from..to)?;
            if let Some(cut) = self.reading.last_line_cut(&buffer[..filled]) {
                return Ok(from + cut as u64);
            }
            to = from;
        }
        Ok(0)
    }
}
