//! Where lines end, and which of their bytes are the subject.

use std::ops::Range;

use super::{Simd, Subject};

/// [`Newline::next_lines`] gives up to so many lines, from up to so many chunks of 64 bytes.
pub const LINES_AT_ONCE: usize = 64;
const MOST_CHUNKS: usize = 128;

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
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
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

    /// Puts the next few lines from `start` into `room`, and gives those. There is at least one, unless `start` is the end.
    ///
    /// For short lines this is quicker than [`Newline::lines`], since few of its branches depend on their lengths.
    pub fn next_lines<'r>(self, block: &[u8], mut start: usize, room: &'r mut [Line; LINES_AT_ONCE]) -> &'r [Line] {
        let (mut ends, mut count) = ([0; LINES_AT_ONCE + 64], 0);
        Simd::best().run_apart(
            #[inline(always)]
            |simd| {
                for (chunk, first) in
                    block[start..].as_chunks::<64>().0.iter().take(MOST_CHUNKS).zip((0_u16..).step_by(64))
                {
                    let mut marks = [0];
                    simd.mark_byte(self.terminator(), std::slice::from_ref(chunk), &mut marks);
                    let ([mut marks], mut place) = (marks, count);
                    count += marks.count_ones() as usize;
                    // Two are written even if there are fewer, and the next chunk's go over them.
                    while let Some(pair) = ends[place..].first_chunk_mut::<2>() {
                        for end in pair {
                            *end = first + marks.trailing_zeros() as u16;
                            marks &= marks.wrapping_sub(1);
                        }
                        place += 2;
                        if marks == 0 {
                            break;
                        }
                    }
                    if count >= LINES_AT_ONCE {
                        break;
                    }
                }
            },
        );
        if count == 0 {
            room[0] = self.line_from(block, start);
            return &room[..usize::from(start < block.len())];
        }
        let (origin, lines) = (start, &mut room[..count.min(LINES_AT_ONCE)]);
        for (line, end) in lines.iter_mut().zip(ends) {
            *line = self.line(block, start, origin + usize::from(end));
            start = line.next;
        }
        lines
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_are_the_same_a_few_at_a_time() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let odds = [1, 3, 40, 20_000][random.usize(..4)];
            let byte = |_| if random.u32(..odds) == 0 { b'\n' } else { b"a\r"[random.usize(..2)] };
            let block: Vec<u8> = (0..odds.min(1000) * 30 + odds % 7).map(byte).collect();
            let (mut room, mut lines) = ([Line::default(); LINES_AT_ONCE], Vec::<Line>::new());
            while let more @ [_, ..] =
                Newline::Auto.next_lines(&block, lines.last().map_or(0, |line| line.next), &mut room)
            {
                lines.extend(more);
            }
            assert_eq!(lines, Newline::Auto.lines(&block, 0).collect::<Vec<_>>());
        }
    }
}
