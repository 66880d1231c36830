//! Where a block can end: between two subjects, whatever is still to come.

use super::block::{Ending, Failure};
use super::reading::Reading;
use crate::text::{CutFinder, Line, LineStart, Subjects};
use crate::tuning::Tuning;

/// So many NULs together are taken as a hole in a sparse file.
const SHORTEST_HOLE: usize = 64 << 10;

impl Reading {
    /// The last such place in `text`, which starts a subject. The first `searched` bytes alone had none.
    pub fn last_cut(self, text: &[u8], searched: usize) -> Option<usize> {
        let new = &text[searched..];
        match self.division.subjects {
            _ if self.is_whole() => None,
            _ if let Some(finder) = self.cut_finder => {
                self.last_line_cut(new).and_then(|_| self.last_safe_cut(text, finder))
            }
            Subjects::Paragraphs => self.lines_back(text, searched).find(|line| line.is_empty()).map(|line| line.next),
            Subjects::Entries(_) if self.is_hole(new) => Some(text.len()),
            Subjects::Entries(test) => {
                let mut lines = self.lines_back(text, searched).take_while(|line| line.start > 0);
                lines.find(|line| test.starts_entry(&text[line.start..line.end])).map(|line| line.start)
            }
            Subjects::Rows(syntax) => {
                self.last_line_cut(new)?;
                // No row ends in what has been searched, so any line that ends there does so inside quotes.
                let (from, start) = self
                    .last_line_cut(&text[..searched])
                    .map_or((0, LineStart::Row), |from| (from, LineStart::InsideQuotes));
                syntax
                    .last_end(self.division.newline, &text[from..], start, &Tuning::USUAL.reader)
                    .map(|cut| from + cut)
            }
            Subjects::Lines | Subjects::AcrossLines | Subjects::WholeInput => {
                self.last_line_cut(new).map(|cut| searched + cut)
            }
        }
    }

    /// Shows the finder the last lines of `text` as the pattern will see them.
    fn last_safe_cut(self, text: &[u8], finder: &dyn CutFinder) -> Option<usize> {
        let (start, end) =
            (self.lines_back(text, 0).take(finder.lines_wanted()).last()?.start, self.last_line_cut(text)?);
        let [terminator, other] = self.line_ends();
        let lines: Vec<_> =
            text[start..end].iter().map(|&byte| if byte == other { terminator } else { byte }).collect();
        let subject = self.division.normalise(&lines);
        finder.last_cut(&subject.text).map(|cut| subject.placement(start).locate(cut))
    }

    /// The place after the last line end in `text`. A run of NULs is many short lines, and so never has
    /// to be held whole.
    pub(super) fn last_line_cut(self, text: &[u8]) -> Option<usize> {
        let [terminator, other] = self.line_ends();
        memchr::memrchr2(terminator, other, text).map(|found| found + 1)
    }

    /// How much to keep of a table's text after which nothing more will be read, and why. `cut` is the last place in it
    /// between two rows. If `ending` says that there is more, the row after that place is too long.
    pub(super) fn last_rows(self, text: &[u8], cut: usize, ending: Ending) -> (usize, Ending) {
        let (newline, is_too_long) = (self.division.newline, matches!(ending, Ending::More));
        let Subjects::Rows(syntax) = self.division.subjects else { return (cut, ending) };
        let lines = syntax.open_quote(newline, &text[cut..]).map(|quote| newline.count(text, cut..cut + quote));
        match (ending, lines) {
            (Ending::Failed(failure), _) => (cut, Ending::Failed(failure)),
            (_, Some(lines)) => (cut, Ending::Failed(Failure::OpenQuote { lines, is_too_long })),
            (Ending::End, None) => (text.len(), Ending::End),
            (Ending::More, None) => (cut, Ending::Failed(Failure::TooLong)),
        }
    }

    pub(super) fn is_by_rows(self) -> bool {
        matches!(self.division.subjects, Subjects::Rows(_))
    }

    /// How much of a block comes before the first subject that is too long.
    pub(super) fn fitting_length(self, block: &[u8]) -> usize {
        let division = self.division;
        if block.len() <= self.longest {
            return block.len();
        }
        if self.is_whole() || division.has_one_subject() {
            return 0;
        }
        if !division.is_by_lines() {
            let mut spans = division.spans(block, division.first_start(block));
            return spans.find(|span| span.end - span.start > self.longest).map_or(block.len(), |span| span.start);
        }
        let ([terminator, other], mut start) = (self.line_ends(), 0);
        for last in memchr::memchr2_iter(terminator, other, block).chain([block.len()]) {
            if division.newline.line(block, start, last).end - start > self.longest {
                return start;
            }
            start = last + 1;
        }
        block.len()
    }

    /// The most that can be read without a cut, unless a subject is too long.
    pub(super) fn longest_uncut(self) -> usize {
        // The last byte may be the CR of a line end. A subject of many lines ends only once the next line has.
        let with_line_end = self.longest + 1;
        if self.division.is_by_lines() || self.is_by_rows() || self.is_whole() || self.division.has_one_subject() {
            with_line_end
        } else {
            2 * with_line_end + 1
        }
    }

    /// The whole lines of `text` that end after its first `searched` bytes, last first.
    fn lines_back(self, text: &[u8], searched: usize) -> impl Iterator<Item = Line> {
        let mut next = self.last_line_cut(&text[searched..]).map_or(0, |cut| searched + cut);
        std::iter::from_fn(move || {
            let last = (next > searched).then(|| next - 1)?;
            next = self.last_line_cut(&text[..last]).unwrap_or(0);
            Some(self.division.newline.line(text, next, last))
        })
    }

    /// No line of a hole starts an entry, and yet it must not be held whole.
    fn is_hole(self, text: &[u8]) -> bool {
        self.heeds_nuls() && text.len() >= SHORTEST_HOLE && text.iter().all(|&byte| byte == 0)
    }

    fn line_ends(self) -> [u8; 2] {
        let terminator = self.division.newline.terminator();
        [terminator, if self.heeds_nuls() { 0 } else { terminator }]
    }
}
