//! A part of an input that is whole subjects, in memory that nothing else can change.

use std::io;

use super::reading::Reading;
use crate::text::{Simd, Survey};

pub struct Block<'b> {
    /// Counts from 0, in the order of the text.
    pub number: u64,
    /// Where in the text it starts.
    pub offset: u64,
    pub lines: &'b [u8],
    pub survey: Survey,
    /// Whether some of it was not valid in its encoding, and has been read as U+FFFD.
    pub is_lossy: bool,
    /// Whether the input ends here. Another thread may have read on, if the file has grown since.
    pub is_last: bool,
    /// What was wrong with the rest of the input.
    pub failure: Option<Failure>,
}

#[derive(Debug)]
pub enum Failure {
    Io(io::Error),
    TooLong,
    /// A quote in a table never closes, or not before its row is too long. It opens this many lines after the block.
    OpenQuote {
        lines: u64,
        is_too_long: bool,
    },
    /// The text is all there, and this is a warning about what came after it.
    Junk(String),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Failure::Io(error)
    }
}

impl<'b> Block<'b> {
    /// GNU grep reads this much at a time, and takes a file as binary from the first read with a NUL.
    pub const WINDOW: u64 = 96 << 10;
    /// A read of this many bytes is a fifth quicker than three small ones, and is still in the cache when it is searched.
    pub(super) const LENGTH: usize = 10 * Self::WINDOW as usize;

    /// A block is cut short before any subject that is too long. One with a failure is the last.
    pub(super) fn new(number: u64, offset: u64, lines: &'b [u8], ending: Ending, reading: Reading) -> Self {
        Block::surveyed(number, offset, lines, ending, reading, None)
    }

    /// The same for lines whose survey may be known.
    pub(super) fn surveyed(
        number: u64,
        offset: u64,
        lines: &'b [u8],
        ending: Ending,
        reading: Reading,
        known: Option<Survey>,
    ) -> Self {
        let fitting = reading.fitting_length(lines);
        let (is_last, failure) = match ending {
            _ if fitting < lines.len() => (true, Some(Failure::TooLong)),
            Ending::More => (false, None),
            Ending::End => (true, None),
            Ending::Failed(failure) => (true, Some(failure)),
        };
        let (known, lines) = (known.filter(|_| fitting == lines.len()), &lines[..fitting]);
        let survey = known.unwrap_or_else(|| Simd::best().survey(lines, reading.division.newline.terminator()));
        Block { number, offset, lines, survey, is_lossy: false, is_last, failure }
    }

    /// Where the read that goes on from an offset of the text stops. These places depend on nothing
    /// else, so blocks are the same on one thread as on many. The first is near, since a file's first
    /// block often settles it.
    pub(super) fn next_stop(offset: u64) -> u64 {
        if offset < Self::WINDOW { Self::WINDOW } else { (offset + 1).next_multiple_of(Self::LENGTH as u64) }
    }
}

/// What comes after a block.
#[derive(Debug)]
pub enum Ending {
    More,
    End,
    Failed(Failure),
}
