//! The cells of CSV and TSV: where they lie in a row, and what text they stand for.

use std::ops::Range;

use bstr::ByteSlice;

use crate::record::{CellEnds, CellText, Cells, Irregularity};
use crate::text::{CsvDialect, LineStart, Subject, Unquoted};

#[derive(Clone, Copy, Debug)]
pub struct Delimited {
    /// `None` for TSV.
    pub dialect: Option<CsvDialect>,
    /// How many cells the header has, and how many up to the last that is not empty.
    pub width: usize,
    pub named: usize,
}

impl Cells for Delimited {
    fn divide(&self, row: &Subject, cells: &mut CellEnds) -> Option<Irregularity> {
        // A table of one column has no separator. A line end stands in for it, since a row has none outside its quotes.
        let mark = self.dialect.map_or(b'\t', |dialect| dialect.separator.unwrap_or(b'\n'));
        let (mut separators, room) =
            (Unquoted::new(*row, self.dialect, mark, LineStart::Row), self.width + Unquoted::SLACK);
        if cells.ends.len() != room {
            cells.ends.resize(room, 0);
        }
        let count = separators.gather(&mut cells.ends) + 1;
        cells.count = count.min(self.width);
        if count <= self.width {
            cells.ends[count - 1] = row.text.len() as u32;
        }
        let has_text = |place: Range<usize>| !matches!(row.text[place].trim_ascii(), b"" | b"\"\"");
        if count > self.named && (count > self.width || cells.places().skip(self.named).any(has_text)) {
            return Some(Irregularity::TooManyCells { count, expected: self.named });
        }
        (separators.has_text_after_quote || separators.open_quote().is_some()).then_some(Irregularity::TextAfterQuote)
    }

    #[inline]
    fn text(&self, written: &[u8], room: &mut Vec<u8>) -> CellText {
        let Some(dialect) = self.dialect else { return unescaped(written, room) };
        if !dialect.is_padded && written.first() != Some(&b'"') {
            return CellText::Part(0..written.len());
        }
        let start = written.iter().take_while(|&&byte| byte == b' ').count();
        let end = written.iter().rposition(|&byte| byte != b' ').map_or(start, |last| last + 1);
        let [b'"', inside @ .., b'"'] = &written[start..end] else { return CellText::Part(start..end) };
        if inside.find_byte(b'"').is_none() {
            return CellText::Part(start + 1..end - 1);
        }
        if inside.split_str("\"\"").any(|part| part.contains(&b'"')) {
            return CellText::Part(start..end);
        }
        inside.replace_into("\"\"", "\"", room);
        CellText::Decoded
    }
}

/// Reads the escapes that `--fields` writes. A backslash before anything else stands for itself.
fn unescaped(written: &[u8], room: &mut Vec<u8>) -> CellText {
    if written.find_byte(b'\\').is_none() {
        return CellText::Part(0..written.len());
    }
    let mut rest = written;
    while let Some((before, after)) = rest.split_once_str("\\") {
        let (byte, length) = match after.first() {
            Some(b't') => (b'\t', 1),
            Some(b'n') => (b'\n', 1),
            Some(b'r') => (b'\r', 1),
            Some(b'\\') => (b'\\', 1),
            _ => (b'\\', 0),
        };
        room.extend(before.iter().chain([&byte]));
        rest = &after[length..];
    }
    room.extend(rest);
    CellText::Decoded
}
