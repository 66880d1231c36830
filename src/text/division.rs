//! How a text divides into subjects, and into the spans that a search selects and counts.

use std::borrow::Cow;
use std::ops::Range;

use super::{Line, Newline};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Subjects {
    #[default]
    Lines,
    /// The whole input is one subject, and the lines that a match touches are selected.
    AcrossLines,
    /// The whole input is one subject, and is selected as one.
    WholeInput,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Division {
    pub subjects: Subjects,
    pub newline: Newline,
}

impl Division {
    /// Whether an input must be read to its end before any of it can be searched.
    pub fn needs_all(self) -> bool {
        self.subjects != Subjects::Lines
    }

    /// The spans of `block` from `start`.
    #[inline]
    pub fn spans(self, block: &[u8], mut start: usize) -> impl Iterator<Item = Line> {
        std::iter::from_fn(move || {
            let span = (start < block.len()).then(|| self.span_around(block, start, start))?;
            start = span.next;
            Some(span)
        })
    }

    /// The span that holds `at`, given that one starts at `floor`.
    #[inline]
    pub fn span_around(self, block: &[u8], floor: usize, at: usize) -> Line {
        match self.subjects {
            Subjects::Lines | Subjects::AcrossLines if floor == at => self.newline.line_from(block, at),
            Subjects::Lines | Subjects::AcrossLines => self.newline.line_around(block, floor, at),
            Subjects::WholeInput => Line { start: 0, end: block.len(), next: block.len() },
        }
    }

    /// How many spans a part of `block` has. It must be whole spans, and at least one.
    #[inline]
    pub fn count(self, block: &[u8], part: Range<usize>) -> u64 {
        match self.subjects {
            Subjects::Lines | Subjects::AcrossLines => self.newline.count(block, part.start..part.end - 1) + 1,
            Subjects::WholeInput => 1,
        }
    }

    /// What the pattern sees of a subject that has this text.
    pub fn normalise(self, text: &[u8]) -> Normalised<'_> {
        let is_normal = !self.needs_all() || matches!(self.newline, Newline::Lf | Newline::Nul);
        if is_normal || memchr::memchr(b'\r', text).is_none() {
            return Normalised { text: text.into(), shortened: Vec::new() };
        }
        let (mut normal, mut shortened) = (Vec::with_capacity(text.len()), Vec::new());
        for line in self.newline.lines(text, 0) {
            normal.extend_from_slice(&text[line.start..line.end]);
            shortened.extend((line.next - line.end == 2).then_some(normal.len() as u32));
            normal.extend((line.next > line.end).then_some(b'\n'));
        }
        Normalised { text: normal.into(), shortened }
    }
}

/// A subject with each line end as one LF, so that a pattern means the same for any kind.
pub struct Normalised<'b> {
    pub text: Cow<'b, [u8]>,
    /// The places in `text` of the LFs that had a CR before them.
    shortened: Vec<u32>,
}

impl Normalised<'_> {
    /// Its placement, if it starts at `start` in its block.
    pub fn placement(&self, start: usize) -> Placement<'_> {
        Placement { start, shortened: &self.shortened }
    }
}

/// Where a subject lies in its block.
#[derive(Clone, Copy)]
pub struct Placement<'a> {
    start: usize,
    shortened: &'a [u32],
}

impl Placement<'_> {
    /// Of a subject that is the block's own bytes.
    #[inline]
    pub fn at(start: usize) -> Self {
        Placement { start, shortened: &[] }
    }

    /// The place in the block of a place in the subject.
    #[inline]
    pub fn locate(self, at: usize) -> usize {
        self.start + at + self.shortened.partition_point(|&end| (end as usize) < at)
    }
}
