//! How a text divides into subjects, and into the spans that a search selects and counts.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::fmt::Debug;
use std::ops::Range;

use super::{Line, Newline, RowSyntax};

#[derive(Clone, Copy, Debug, Default)]
pub enum Subjects {
    #[default]
    Lines,
    /// Lines up to an empty one. A paragraph's span takes in the empty lines after it, so that spans leave no gaps.
    Paragraphs,
    /// Lines up to one that starts the next entry.
    Entries(&'static dyn EntryTest),
    /// The rows of a table, whose syntax each file's header gives. A row's span takes in the empty rows after it.
    Rows(RowSyntax),
    /// The whole input is one subject, and the lines that a match touches are selected.
    AcrossLines,
    /// The whole input is one subject, and is selected as one.
    WholeInput,
}

pub trait EntryTest: Debug + Sync {
    /// `line` is without its line end.
    fn starts_entry(&self, line: &[u8]) -> bool;
}

/// Finds where a subject of many lines can be cut into two that have the same matches between them.
pub trait CutFinder: Debug + Sync {
    /// How many of a text's last lines it should be shown.
    fn lines_wanted(&self) -> usize;

    /// The last line start that is safe, whatever comes before and after these lines. They end in LF.
    fn last_cut(&self, lines: &[u8]) -> Option<usize>;
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Division {
    pub subjects: Subjects,
    pub newline: Newline,
}

impl Division {
    /// Whether each subject is one line.
    #[inline]
    pub fn is_by_lines(self) -> bool {
        matches!(self.subjects, Subjects::Lines)
    }

    pub fn has_one_subject(self) -> bool {
        matches!(self.subjects, Subjects::AcrossLines | Subjects::WholeInput)
    }

    /// Where the first span of a block starts. Empty lines before a paragraph or a row are in none.
    #[inline]
    pub fn first_start(self, block: &[u8]) -> usize {
        match self.subjects {
            Subjects::Paragraphs => {
                self.newline.lines(block, 0).find(|line| !line.is_empty()).map_or(block.len(), |line| line.start)
            }
            Subjects::Rows(syntax) => syntax.after_empty_rows(self.newline, block, 0),
            _ => 0,
        }
    }

    /// The spans of `block`, from the one at `start`.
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
            Subjects::Paragraphs => self.paragraph_around(block, floor, at),
            Subjects::Entries(test) => self.entry_around(block, floor, at, test),
            Subjects::Rows(syntax) => self.row_around(block, floor, at, syntax),
            Subjects::WholeInput => Line { start: 0, end: block.len(), next: block.len() },
        }
    }

    /// Where the last `most` spans of a text start, and how many there are. They are looked for back to `floor`, where one starts.
    pub fn last_spans(self, text: &[u8], floor: usize, most: usize) -> (usize, usize) {
        // Rows can be found only forwards.
        if let (Subjects::Rows(syntax), 1..) = (self.subjects, most) {
            let mut starts = VecDeque::new();
            for row in syntax.rows(self.newline, text, floor.min(text.len())) {
                starts.drain(..usize::from(starts.len() == most));
                starts.push_back(row.start);
            }
            return (starts.front().copied().unwrap_or(text.len()), starts.len());
        }
        let (mut start, mut count) = (text.len(), 0);
        while count < most && start > floor {
            (start, count) = (self.span_around(&text[..start], floor, start - 1).start, count + 1);
        }
        (start, count)
    }

    #[inline(never)]
    fn row_around(self, block: &[u8], floor: usize, at: usize, syntax: RowSyntax) -> Line {
        let row = syntax.rows(self.newline, block, floor).find(|row| row.next > at);
        row.unwrap_or(Line { start: block.len(), end: block.len(), next: block.len() })
    }

    fn paragraph_around(self, block: &[u8], floor: usize, at: usize) -> Line {
        let here = self.newline.line_around(block, floor, at);
        let back = std::iter::once(here).chain(self.newline.lines_back(block, floor, here.start));
        let mut back = back.skip_while(|line| line.is_empty()).take_while(|line| !line.is_empty());
        let latest = back.next().unwrap_or(here);
        let mut span = Line { start: back.last().unwrap_or(latest).start, ..latest };
        let mut has_ended = false;
        for line in self.newline.lines(block, latest.next) {
            match (line.is_empty(), has_ended) {
                (false, false) => span.end = line.end,
                (false, true) => break,
                (true, _) => has_ended = true,
            }
            span.next = line.next;
        }
        span
    }

    fn entry_around(self, block: &[u8], floor: usize, at: usize, test: &dyn EntryTest) -> Line {
        let starts_entry = |line: &Line| line.start == floor || test.starts_entry(&block[line.start..line.end]);
        let here = self.newline.line_around(block, floor, at);
        let first = std::iter::once(here).chain(self.newline.lines_back(block, floor, here.start)).find(starts_entry);
        let last = self.newline.lines(block, here.next).take_while(|line| !starts_entry(line)).last();
        Line { start: first.unwrap_or(here).start, ..last.unwrap_or(here) }
    }

    /// How many spans a part of `block` has. It must be whole spans, and at least one.
    #[inline]
    pub fn count(self, block: &[u8], part: Range<usize>) -> u64 {
        match self.subjects {
            Subjects::Lines | Subjects::AcrossLines => self.newline.count(block, part.start..part.end - 1) + 1,
            Subjects::Paragraphs | Subjects::Entries(_) => self.spans(&block[..part.end], part.start).count() as u64,
            Subjects::Rows(syntax) => syntax.rows(self.newline, &block[..part.end], part.start).count() as u64,
            Subjects::WholeInput => 1,
        }
    }

    /// Whether the pattern sees each subject in this text just as it stands.
    pub fn is_normal(self, text: &[u8]) -> bool {
        self.is_by_lines()
            || matches!(self.newline, Newline::Lf | Newline::Nul)
            || memchr::memchr(b'\r', text).is_none()
    }

    /// What the pattern sees of a subject that has this text.
    pub fn normalise(self, text: &[u8]) -> Normalised<'_> {
        if self.is_normal(text) {
            return Normalised::as_it_is(text);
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

impl<'b> Normalised<'b> {
    /// Of a text that is known to be normal.
    pub fn as_it_is(text: &'b [u8]) -> Self {
        Normalised { text: text.into(), shortened: Vec::new() }
    }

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
