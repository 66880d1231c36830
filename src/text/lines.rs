//! Where lines end, and which of their bytes are the subject.

use std::ops::Range;

use super::{Simd, Subject};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Newline {
    /// LF or CRLF.
    #[default]
    Auto,
    Lf,
    Cr,
    Nul,
}

/// A line's places in its block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Line {
    pub start: usize,
    /// Where the subject ends and the line end, if any, starts.
    pub end: usize,
    /// Where the next line starts.
    pub next: usize,
}

impl Line {
    #[inline]
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    #[inline]
    pub fn moved_to(self, start: usize) -> Line {
        Line { start, end: start + (self.end - self.start), next: start + (self.next - self.start) }
    }

    #[inline]
    pub fn subject(self, block: &[u8]) -> Subject<'_> {
        Subject::prefix_of(&block[self.start..], self.end - self.start)
    }
}

impl Newline {
    /// The last byte of a line.
    #[inline]
    pub fn terminator(self) -> u8 {
        match self {
            Newline::Auto | Newline::Lf => b'\n',
            Newline::Cr => b'\r',
            Newline::Nul => 0,
        }
    }

    /// The terminator, as text.
    pub fn line_end(self) -> &'static [u8] {
        match self {
            Newline::Auto | Newline::Lf => b"\n",
            Newline::Cr => b"\r",
            Newline::Nul => b"\0",
        }
    }

    /// The line from `start` whose terminator is at `last`: the block's length if it has none.
    #[inline]
    pub fn line(self, block: &[u8], start: usize, last: usize) -> Line {
        if last == block.len() {
            return Line { start, end: last, next: last };
        }
        let has_cr = self == Newline::Auto && last > start && block[last - 1] == b'\r';
        Line { start, end: last - usize::from(has_cr), next: last + 1 }
    }

    #[inline]
    pub fn line_from(self, block: &[u8], start: usize) -> Line {
        self.line_through(block, start, start)
    }

    /// The line that holds `at`, given that one starts at `floor`.
    #[inline]
    pub fn line_around(self, block: &[u8], floor: usize, at: usize) -> Line {
        let start = memchr::memrchr(self.terminator(), &block[floor..at]).map_or(floor, |found| floor + found + 1);
        self.line_through(block, start, at)
    }

    #[inline]
    fn line_through(self, block: &[u8], start: usize, at: usize) -> Line {
        let last = memchr::memchr(self.terminator(), &block[at..]).map_or(block.len(), |found| at + found);
        self.line(block, start, last)
    }

    /// The lines of `block` from `start`.
    pub fn lines(self, block: &[u8], mut start: usize) -> impl Iterator<Item = Line> {
        std::iter::from_fn(move || {
            let line = (start < block.len()).then(|| self.line_from(block, start))?;
            start = line.next;
            Some(line)
        })
    }

    /// The lines of `block` from `floor` up to `end`, last first. A line starts at each of those.
    pub fn lines_back(self, block: &[u8], floor: usize, mut end: usize) -> impl Iterator<Item = Line> {
        std::iter::from_fn(move || {
            let line = (end > floor).then(|| self.line_around(block, floor, end - 1))?;
            end = line.start;
            Some(line)
        })
    }

    /// How many lines end in a part of `text`.
    #[inline]
    pub fn count(self, text: &[u8], part: Range<usize>) -> u64 {
        Simd::best().count(self.terminator(), text, part.start, part.end)
    }
}
