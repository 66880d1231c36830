//! A large file as blocks. Block `n` is the lines that end in the file's `n`th stretch, so any
//! number of threads can each take one without waiting.
//!
//! An ordinary block is searched where it is mapped. Anything else is read: a long line, a NUL,
//! and whatever is left of a file that has shrunk.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use super::blocks::{Filled, LENGTH};
use super::{Buffer, Failure, Reading};
use crate::text::{Mapping, Simd, Survey};

/// How far before its own stretch a block first looks for the start of its first line.
const LOOK_BACK: u64 = 1024;
/// Mapped pages are given back after every so many blocks.
const RELEASED_BLOCKS: u64 = (4 << 20) / LENGTH as u64;
/// A smaller file is quicker to read than to map.
const SMALLEST_MAPPED: u64 = 1 << 20;

pub struct Stretches {
    file: Arc<File>,
    /// Where in the file the text starts, and how long it is.
    origin: u64,
    pub size: u64,
    /// The length of a stretch.
    length: u64,
    next: AtomicU64,
    mapping: Option<Mapping>,
    has_nul: AtomicBool,
}

impl Stretches {
    pub fn new(file: Arc<File>, origin: u64, size: u64, reading: Reading) -> Self {
        let mapped = usize::try_from(origin + size).ok().filter(|_| size >= SMALLEST_MAPPED);
        let mapping = mapped.and_then(|length| Mapping::new(&file, length));
        let length = if !reading.division.needs_all() { LENGTH as u64 } else { size };
        Stretches { file, origin, size, length, next: AtomicU64::new(0), mapping, has_nul: AtomicBool::new(false) }
    }

    /// The number of a block that no thread has taken.
    pub fn claim(&self) -> Option<u64> {
        Some(self.next.fetch_add(1, Ordering::Relaxed)).filter(|number| number * self.length < self.size)
    }

    pub fn has_faulted(&self) -> bool {
        self.mapping.as_ref().is_some_and(Mapping::has_faulted)
    }

    fn stretch(&self, number: u64) -> Range<u64> {
        number * self.length..self.size.min((number + 1) * self.length)
    }

    /// An ordinary block's offset and lines.
    pub fn mapped(&self, number: u64, reading: Reading) -> Option<(u64, &[u8], Survey)> {
        let mapping = self.mapping.as_ref().filter(|_| !self.has_nul.load(Ordering::Relaxed))?;
        let (text, terminator) = (&mapping.bytes()[self.origin as usize..], reading.division.newline.terminator());
        let (own, to) = (self.stretch(number).start as usize, self.stretch(number).end as usize);
        if number.is_multiple_of(RELEASED_BLOCKS) {
            // It reaches far back, since a slow thread may have touched pages after their release.
            let passed = (self.origin as usize + own).saturating_sub(2 * LENGTH);
            mapping.release(passed.saturating_sub(128 << 20)..passed);
        }
        let line_end = |part: Range<usize>| Some(part.start + memchr::memrchr(terminator, &text[part])? + 1);
        let start = if own == 0 { 0 } else { line_end(own - LENGTH..own)? };
        let end = if to == text.len() { to } else { line_end(own..to)? };
        let lines = Some(&text[start..end]).filter(|lines| lines.len() <= reading.longest)?;
        let survey = Simd::best().survey(lines, terminator);
        self.has_nul.fetch_or(survey.has_nul, Ordering::Relaxed);
        (!survey.has_nul && !mapping.has_faulted()).then_some((start as u64, lines, survey))
    }

    pub fn read(&self, number: u64, buffer: &mut Buffer, reading: Reading) -> Filled {
        let (terminator, Range { start: own, end: to }) = (reading.division.newline.terminator(), self.stretch(number));
        if reading.division.needs_all() && self.size > reading.longest as u64 {
            return Err(Failure::TooLong);
        }
        let mut from = own.saturating_sub(LOOK_BACK);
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
            if let Some(found) = memchr::memrchr(reading.division.newline.terminator(), &buffer[..filled]) {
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
