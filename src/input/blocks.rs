//! Hands out an input as numbered blocks of whole lines, to any number of threads.
//!
//! Files are read, never mapped: a mapped file that shrinks kills the process.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use super::unpack::Reader;
use super::{Buffer, Reading, Subjects};

/// Small enough to stay in the second-level cache between being read and being searched.
pub const LENGTH: usize = 3 * Block::WINDOW as usize;
/// How far before its own stretch of a file a block first looks for the start of its first line.
const LOOK_BACK: u64 = 1024;

pub struct Block<'b> {
    /// Counts from 0, in the order of the text.
    pub number: u64,
    /// Where in the text it starts.
    pub offset: u64,
    pub lines: &'b mut [u8],
    /// Why nothing after these lines can be read.
    pub failure: Option<Failure>,
}

impl Block<'_> {
    /// GNU grep reads this much at a time, and takes a file as binary from the first read with a NUL.
    pub const WINDOW: u64 = 96 << 10;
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

/// A large file. Block `n` is the lines that end in its `n`th stretch, so threads read at once.
struct Stretches {
    file: Arc<File>,
    origin: u64,
    size: u64,
    next: AtomicU64,
}

struct Stream {
    /// `None` once it has ended.
    reader: Option<Reader>,
    /// What has been read past the last block.
    rest: Vec<u8>,
    number: u64,
    offset: u64,
}

impl Blocks {
    pub(super) fn of_file(file: Arc<File>, origin: u64, size: u64, reading: Reading) -> Self {
        Blocks { source: Source::File(Stretches { file, origin, size, next: AtomicU64::new(0) }), reading }
    }

    pub(super) fn of_stream(head: Vec<u8>, reader: Option<Reader>, reading: Reading) -> Self {
        Blocks { source: Source::Stream(Mutex::new(Stream { reader, rest: head, number: 0, offset: 0 })), reading }
    }

    /// Whether enough is left, after `read` bytes, to repay starting threads.
    pub fn is_worth_sharing(&self, read: u64) -> bool {
        match &self.source {
            Source::File(stretches) => stretches.size > 8 * LENGTH as u64,
            Source::Stream(_) => read > 4 * LENGTH as u64,
        }
    }

    pub fn next<'b>(&self, buffer: &'b mut Buffer) -> Option<Block<'b>> {
        let (number, read) = match &self.source {
            Source::File(stretches) => {
                let number = Some(stretches.next.fetch_add(1, Ordering::Relaxed))
                    .filter(|number| number * (LENGTH as u64) < stretches.size)?;
                (number, stretches.read(number, buffer, self.reading))
            }
            Source::Stream(stream) => {
                let mut stream = stream.lock().unwrap_or_else(PoisonError::into_inner);
                if stream.reader.is_none() && stream.rest.is_empty() {
                    return None;
                }
                stream.number += 1;
                let read = stream.read(buffer, self.reading).inspect_err(|_| stream.reader = None);
                (stream.number - 1, read)
            }
        };
        Some(match read {
            Ok((offset, place)) => {
                let lines = &mut buffer[place];
                let fitting = fitting_length(lines, self.reading);
                Block {
                    number,
                    offset,
                    failure: (fitting < lines.len()).then_some(Failure::TooLong),
                    lines: &mut lines[..fitting],
                }
            }
            Err(failure) => Block { number, offset: 0, lines: &mut [], failure: Some(failure) },
        })
    }
}

/// How much of `lines` comes before the first subject that is too long.
fn fitting_length(lines: &[u8], Reading { newline, longest, subjects, .. }: Reading) -> usize {
    match subjects {
        _ if lines.len() <= longest => lines.len(),
        Subjects::WholeInput => 0,
        Subjects::Lines => {
            newline.lines(lines, 0).find(|line| line.end - line.start > longest).map_or(lines.len(), |line| line.start)
        }
    }
}

/// A block's offset in the text, and its place in the buffer.
type Filled = Result<(u64, Range<usize>), Failure>;

impl Stretches {
    fn read(&self, number: u64, buffer: &mut Buffer, reading: Reading) -> Filled {
        let (terminator, own) = (reading.newline.terminator(), number * LENGTH as u64);
        let (mut from, to) = (own.saturating_sub(LOOK_BACK), self.size.min(own + LENGTH as u64));
        let mut filled = self.fill(buffer, from..to)?;
        let before = (own - from) as usize;
        // A file that has shrunk ends early.
        let is_last = to == self.size || from + (filled as u64) < to;
        if filled < before || !is_last && memchr::memchr(terminator, &buffer[before..filled]).is_none() {
            return Ok((own, 0..0));
        }
        let mut start = memchr::memrchr(terminator, &buffer[..before]).map_or(0, |found| found + 1);
        if start == 0 && from > 0 {
            from = self.line_start(from, buffer, reading)?;
            (start, filled) = (0, self.fill(buffer, from..to)?);
        }
        let end = if is_last {
            filled
        } else {
            memchr::memrchr(terminator, &buffer[..filled]).map_or(start, |found| found + 1)
        };
        Ok((from + start as u64, start..end))
    }

    fn line_start(&self, inside: u64, buffer: &mut Buffer, reading: Reading) -> Result<u64, Failure> {
        let mut to = inside;
        while to > 0 {
            if inside - to > reading.longest as u64 {
                return Err(Failure::TooLong);
            }
            let from = to.saturating_sub(1 << 16);
            let filled = self.fill(buffer, from..to)?;
            if let Some(found) = memchr::memrchr(reading.newline.terminator(), &buffer[..filled]) {
                return Ok(from + found as u64 + 1);
            }
            to = from;
        }
        Ok(0)
    }

    /// Reads as much of `range` as there is into the start of `buffer`.
    fn fill(&self, buffer: &mut Buffer, range: Range<u64>) -> io::Result<usize> {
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

impl Stream {
    /// Reads until there is a whole line, and no longer: more may be a long time coming.
    fn read(&mut self, buffer: &mut Buffer, reading: Reading) -> Filled {
        let (mut searched, mut filled) = (0, self.rest.len());
        buffer.room(0..filled)?.copy_from_slice(&self.rest);
        self.rest.clear();
        let end = loop {
            let Some(reader) = &mut self.reader else { break filled };
            if reading.subjects == Subjects::Lines
                && let Some(found) = memchr::memrchr(reading.newline.terminator(), &buffer[searched..filled])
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
