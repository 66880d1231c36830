//! Where the rows of a table end, and which of them are empty.

use bstr::ByteSlice;

use super::quoting::{CsvDialect, LineStart, Unquoted};
use super::{Line, Newline, Subject};
use crate::tuning::ReaderTuning;

/// What old Windows programs write at the end of a file.
const END_OF_FILE: u8 = 0x1A;
/// What a rule under a header is drawn with, and how many of them together show that it is one.
const RULE_MARKS: &str = "-=+|\u{2500}\u{2501}\u{2550}\u{253C}";
const SHORTEST_RULE: usize = 3;

/// How the rows of one table are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RowSyntax {
    /// A quoted cell can hold line ends.
    Csv(CsvDialect),
    /// Each row is a line, with tabs between its cells.
    Tabs,
    /// Each row is a line, whose cells stand under their headings.
    #[default]
    Aligned,
}

impl RowSyntax {
    /// The CSV dialect, or `None` if quotes are plain text in this syntax.
    #[inline]
    pub fn dialect(self) -> Option<CsvDialect> {
        if let RowSyntax::Csv(dialect) = self { Some(dialect) } else { None }
    }

    /// The rows of `block` from the one at `start`. Each includes the empty rows after it, so that there are no gaps.
    #[inline]
    pub fn rows(self, newline: Newline, block: &[u8], start: usize) -> impl Iterator<Item = Line> {
        let (mut ends, mut next) = (self.ends(newline, &block[start..], LineStart::Row), start);
        std::iter::from_fn(
            #[inline(always)]
            move || {
                if next >= block.len() {
                    return None;
                }
                let last = ends.find(|end| start + end >= next).map_or(block.len(), |end| start + end);
                let row = newline.line(block, next, last);
                next = self.after_empty_rows(newline, block, row.next);
                Some(Line { next, ..row })
            },
        )
    }

    /// Like [`RowSyntax::rows`], but there may be empty rows at `start`.
    #[inline]
    pub fn rows_after(self, newline: Newline, block: &[u8], start: usize) -> impl Iterator<Item = Line> {
        self.rows(newline, block, self.after_empty_rows(newline, block, start))
    }

    /// Where the first row from `start` is that is not empty.
    #[inline(always)]
    pub fn after_empty_rows(self, newline: Newline, block: &[u8], start: usize) -> usize {
        if block.get(start).is_none_or(u8::is_ascii_alphanumeric) {
            return start;
        }
        let is_kept = |line: &Line| !self.is_empty(&block[line.start..line.end]);
        newline.lines(block, start).find(is_kept).map_or(block.len(), |line| line.start)
    }

    /// The place after the last row that ends in `text`.
    pub fn last_end(self, newline: Newline, text: &[u8], start: LineStart, tuning: &ReaderTuning) -> Option<usize> {
        let after_last = |byte: u8, text: &[u8]| memchr::memrchr(byte, text).map(|last| last + 1);
        let last_line_end = after_last(newline.terminator(), text)?;
        let quote = after_last(b'"', &text[..last_line_end]).filter(|_| self.dialect().is_some());
        let Some(quote) = quote else { return (start == LineStart::Row).then_some(last_line_end) };
        // Usually the last few quotes all close, whether or not their first line starts inside quotes. The earlier text
        // then need not be read.
        if let Some(from) = after_last(newline.terminator(), &text[..quote.saturating_sub(tuning.last_quotes)]) {
            let closes = |start| self.open_quote_from(newline, &text[from..quote], start).is_none();
            if closes(LineStart::Row) && closes(LineStart::InsideQuotes) {
                return Some(last_line_end);
            }
        }
        self.ends(newline, text, start).last().map(|last| last + 1)
    }

    /// The offset of the quote that `text` leaves open, if there is one. The text must start at the start of a row.
    pub fn open_quote(self, newline: Newline, text: &[u8]) -> Option<usize> {
        self.open_quote_from(newline, text, LineStart::Row)
    }

    fn open_quote_from(self, newline: Newline, text: &[u8], start: LineStart) -> Option<usize> {
        let mut ends = self.ends(newline, text, start);
        ends.by_ref().for_each(drop);
        ends.open_quote()
    }

    #[inline(always)]
    fn ends(self, newline: Newline, text: &[u8], start: LineStart) -> Unquoted<'_> {
        Unquoted::new(Subject::new(text), self.dialect(), newline.terminator(), start)
    }

    /// Whether a line has nothing in any cell. A rule under the header counts as empty.
    fn is_empty(self, line: &[u8]) -> bool {
        let is_blank = |cell: &[u8]| cell.iter().all(|&byte| byte.is_ascii_whitespace() || byte == END_OF_FILE);
        match self {
            // With one column, `""` is how a row with an empty cell is told from an empty line.
            RowSyntax::Csv(CsvDialect { separator: Some(separator), .. }) => {
                line.split(|&byte| byte == separator).all(|cell| is_blank(cell) || cell.trim_ascii() == b"\"\"")
            }
            RowSyntax::Csv(_) | RowSyntax::Tabs => is_blank(line),
            RowSyntax::Aligned => is_blank(line) || is_rule(line),
        }
    }
}

/// Whether a line is one such as `------- ---`, which is drawn under a header.
pub fn is_rule(line: &[u8]) -> bool {
    line.chars().all(|mark| mark.is_ascii_whitespace() || RULE_MARKS.contains(mark))
        && line.fields().any(|run| run.chars().count() >= SHORTEST_RULE)
}
