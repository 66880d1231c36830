//! Hands out an input as numbered blocks of whole lines, to any number of threads.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use super::stretches::Stretches;
use super::unpack::Reader;
use super::{Buffer, Reading};
use crate::text::{Division, Simd, Subjects, Survey};

/// Small enough to stay in the second-level cache between being read and being searched.
pub const LENGTH: usize = 3 * Block::WINDOW as usize;

pub struct Block<'b> {
    /// Counts from 0, in the order of the text.
    pub number: u64,
    /// Where in the text it starts.
    pub offset: u64,
    pub lines: &'b [u8],
    pub survey: Survey,
    /// Why nothing after these lines can be read.
    pub failure: Option<Failure>,
    mapped_from: Option<&'b Stretches>,
}

impl Block<'_> {
    /// GNU grep reads this much at a time, and takes a file as binary from the first read with a NUL.
    pub const WINDOW: u64 = 96 << 10;

    /// Whether the file may have lost these lines while they were being searched.
    pub fn is_spoilt(&self) -> bool {
        self.mapped_from.is_some_and(Stretches::has_faulted)
    }
}

#[derive(Debug)]
pub enum Failure {
    Io(io::Error),
    TooLong,
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Failure::Io(error)
    }
}

pub struct Blocks {
    source: Source,
    reading: Reading,
}

enum Source {
    File(Stretches),
    Stream(Mutex<Stream>),
}

struct Stream {
    /// `None` once it has ended.
    reader: Option<Reader>,
    /// What has been read past the last block.
    rest: Vec<u8>,
    /// How much of the text is at the start of the buffer already, before the first block.
    head: usize,
    number: u64,
    offset: u64,
}

impl Blocks {
    pub(super) fn of_file(file: Arc<File>, origin: u64, size: u64, reading: Reading) -> Self {
        Blocks { source: Source::File(Stretches::new(file, origin, size, reading)), reading }
    }

    /// The first `head` bytes are in the buffer that the first block will be asked for with.
    pub(super) fn of_stream(head: usize, reader: Option<Reader>, reading: Reading) -> Self {
        Blocks {
            source: Source::Stream(Mutex::new(Stream { reader, rest: Vec::new(), head, number: 0, offset: 0 })),
            reading,
        }
    }

    /// Whether enough is left, after `read` bytes, to repay starting threads.
    pub fn is_worth_sharing(&self, read: u64) -> bool {
        match &self.source {
            Source::File(stretches) => stretches.size > 8 * LENGTH as u64,
            Source::Stream(_) => read > 4 * LENGTH as u64,
        }
    }

    pub fn next<'b>(&'b self, buffer: &'b mut Buffer) -> Option<Block<'b>> {
        let (number, read) = match &self.source {
            Source::File(stretches) => {
                let number = stretches.claim()?;
                if let Some((offset, lines, survey)) = stretches.mapped(number, self.reading) {
                    return Some(Block { number, offset, lines, survey, failure: None, mapped_from: Some(stretches) });
                }
                (number, stretches.read(number, buffer, self.reading))
            }
            Source::Stream(stream) => {
                let mut stream = stream.lock().unwrap_or_else(PoisonError::into_inner);
                if stream.reader.is_none() && stream.rest.is_empty() && stream.head == 0 {
                    return None;
                }
                stream.number += 1;
                let read = stream.read(buffer, self.reading).inspect_err(|_| stream.reader = None);
                (stream.number - 1, read)
            }
        };
        let (offset, lines, failure) = match read {
            Ok((offset, place)) => {
                let (lines, fitting) = (&buffer[place.clone()], fitting_length(&buffer[place], self.reading));
                (offset, &lines[..fitting], (fitting < lines.len()).then_some(Failure::TooLong))
            }
            Err(failure) => (0, &[][..], Some(failure)),
        };
        let survey = Simd::best().survey(lines, self.reading.division.newline.terminator());
        Some(Block { number, offset, lines, survey, failure, mapped_from: None })
    }
}

/// How much of `lines` comes before the first subject that is too long.
fn fitting_length(lines: &[u8], Reading { division: Division { newline, subjects }, longest, .. }: Reading) -> usize {
    match subjects {
        _ if lines.len() <= longest => lines.len(),
        Subjects::AcrossLines | Subjects::WholeInput => 0,
        Subjects::Lines => {
            newline.lines(lines, 0).find(|line| line.end - line.start > longest).map_or(lines.len(), |line| line.start)
        }
    }
}

/// A block's offset in the text, and its place in the buffer.
pub type Filled = Result<(u64, Range<usize>), Failure>;

impl Stream {
    /// Reads until there is a whole line, and no longer: more may be a long time coming.
    fn read(&mut self, buffer: &mut Buffer, reading: Reading) -> Filled {
        let (mut searched, mut filled) = (0, std::mem::take(&mut self.head) + self.rest.len());
        buffer.room(0..self.rest.len())?.copy_from_slice(&self.rest);
        self.rest.clear();
        let end = loop {
            let Some(reader) = &mut self.reader else { break filled };
            if !reading.division.needs_all()
                && let Some(found) = memchr::memrchr(reading.division.newline.terminator(), &buffer[searched..filled])
            {
                break searched + found + 1;
            }
            if filled > reading.longest + 1 {
                return Err(Failure::TooLong);
            }
            let count = buffer.read(reader, filled..filled + LENGTH)?;
            (searched, filled) = (filled, filled + count);
            self.reader.take_if(|_| count == 0);
        };
        self.rest.extend_from_slice(&buffer[end..filled]);
        self.offset += end as u64;
        Ok((self.offset - end as u64, 0..end))
    }
}
