//! Values as JSON, CSV and tab-separated text. In each of them a user's text stays text.

use std::borrow::Cow;

use crate::record::FieldValue;
use crate::value::is_number;

/// How a row of cells is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowFormat {
    /// With the byte that ends a row.
    Tabs(u8),
    Csv(Formulas),
    Json,
}

/// What to do with a cell that a spreadsheet would run as a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Formulas {
    Guarded,
    Raw,
}

/// Writes rows that have the same columns.
#[derive(Clone, Debug)]
pub struct RowWriter {
    format: RowFormat,
    names: Vec<String>,
    /// What goes before each cell.
    leads: Vec<Vec<u8>>,
    quoting: csv_core::Writer,
}

impl RowWriter {
    pub fn new(format: RowFormat, names: Vec<String>) -> Self {
        let lead = |(index, name): (usize, &String)| {
            let separator = if let RowFormat::Tabs(_) = format { b'\t' } else { b',' };
            let mut lead = Vec::from_iter((index > 0).then_some(separator));
            if format == RowFormat::Json {
                write_json_string(&mut lead, name.as_bytes());
                lead.push(b':');
            }
            lead
        };
        RowWriter {
            format,
            leads: names.iter().enumerate().map(lead).collect(),
            names,
            quoting: csv_core::Writer::new(),
        }
    }

    /// Only CSV has one. `more` are the names of the cells that each row will have after its own columns.
    pub fn header<'n>(&self, out: &mut Vec<u8>, more: impl IntoIterator<Item = &'n [u8]>) {
        if let RowFormat::Csv(_) = self.format {
            let more = more.into_iter().map(|name| -> (&[u8], _) { (name, FieldValue::Text(name)) });
            self.row_with(out, |column| FieldValue::Text(self.names[column].as_bytes()), more);
        }
    }

    /// Writes a row on a line. False if it had to replace bytes that are not UTF-8.
    #[inline]
    pub fn row<'c>(&self, out: &mut Vec<u8>, mut cells: impl Iterator<Item = FieldValue<'c>>) -> bool {
        self.row_with(out, |_| cells.next().unwrap_or(FieldValue::Missing), std::iter::empty())
    }

    /// The same, where `cell` gives the value of each column by its number. Only JSON and CSV can have `more`, with names of their own.
    #[inline(always)]
    pub fn row_with<'c>(
        &self,
        out: &mut Vec<u8>,
        cell: impl FnMut(usize) -> FieldValue<'c>,
        more: impl Iterator<Item = (&'c [u8], FieldValue<'c>)>,
    ) -> bool {
        let start = out.len();
        let is_faithful = self.unended_row(out, cell, more);
        match self.format {
            RowFormat::Tabs(end) => out.push(end),
            // An empty line would be read as no row at all.
            RowFormat::Csv(_) if out.len() == start => out.extend_from_slice(b"\"\"\n"),
            RowFormat::Csv(_) | RowFormat::Json => out.push(b'\n'),
        }
        is_faithful
    }

    #[inline(always)]
    pub fn unended_row<'c>(
        &self,
        out: &mut Vec<u8>,
        mut cell: impl FnMut(usize) -> FieldValue<'c>,
        more: impl Iterator<Item = (&'c [u8], FieldValue<'c>)>,
    ) -> bool {
        let (is_json, mut is_faithful) = (self.format == RowFormat::Json, true);
        out.extend(is_json.then_some(b'{'));
        for (column, lead) in self.leads.iter().enumerate() {
            match lead[..] {
                [] => {}
                [separator] => out.push(separator),
                _ => out.extend_from_slice(lead),
            }
            is_faithful &= self.cell(out, cell(column));
        }
        for (place, (name, cell)) in more.enumerate() {
            out.extend((self.leads.len() + place > 0).then_some(b','));
            if is_json {
                is_faithful &= write_json_string(out, name);
                out.push(b':');
            }
            is_faithful &= self.any_cell(out, cell);
        }
        out.extend(is_json.then_some(b'}'));
        is_faithful
    }

    #[inline(always)]
    fn cell(&self, out: &mut Vec<u8>, cell: FieldValue) -> bool {
        match (cell, self.format) {
            (FieldValue::Numeral(text), _) => out.extend_from_slice(text),
            (FieldValue::Text(text), RowFormat::Tabs(_)) if has_nothing_to_escape(text) => out.extend_from_slice(text),
            _ => return self.any_cell(out, cell),
        }
        true
    }

    #[inline(never)]
    fn any_cell(&self, out: &mut Vec<u8>, cell: FieldValue) -> bool {
        match (cell, self.format) {
            (FieldValue::Number(number), _) => number.write_plain(out),
            (FieldValue::Missing, RowFormat::Json) => out.extend_from_slice(b"null"),
            (FieldValue::Missing, _) => {}
            (FieldValue::Text(text), RowFormat::Json) => return write_json_string(out, text),
            (FieldValue::Json(text), RowFormat::Json) => return write_json_value(out, text),
            (FieldValue::Boolean(_) | FieldValue::Numeral(_), _) => cell.write(out),
            (FieldValue::Text(text) | FieldValue::Json(text), RowFormat::Csv(formulas)) => {
                self.write_csv(out, text, formulas)
            }
            (FieldValue::Text(text) | FieldValue::Json(text), RowFormat::Tabs(end)) => write_escaped(out, text, end),
        }
        true
    }

    fn write_csv(&self, out: &mut Vec<u8>, text: &[u8], formulas: Formulas) {
        let is_formula = formulas == Formulas::Guarded
            && text.first().is_some_and(|first| b"=+-@\t\r".contains(first))
            && !is_number(text);
        let is_quoted = self.quoting.should_quote(text);
        out.extend(is_quoted.then_some(b'"').into_iter().chain(is_formula.then_some(b'\'')));
        if !is_quoted {
            return out.extend_from_slice(text);
        }
        let start = out.len();
        out.resize(start + 2 * text.len(), 0);
        let (_, _, written) = csv_core::quote(text, &mut out[start..], b'"', b'\\', true);
        out.truncate(start + written);
        out.push(b'"');
    }
}

/// Whether a text is sure to have no backslash, and no control character that a row with tabs must escape.
#[inline(always)]
fn has_nothing_to_escape(text: &[u8]) -> bool {
    const EACH: u64 = u64::MAX / 255;
    let is_plain = |bytes: &[u8; 8]| {
        let (word, backslashes) = (u64::from_ne_bytes(*bytes), u64::from_ne_bytes(*bytes) ^ (EACH * u64::from(b'\\')));
        // A subtraction borrows from a byte's top bit only if the byte is less than what is taken from it.
        ((word.wrapping_sub(EACH * 0x20) & !word) | (backslashes.wrapping_sub(EACH) & !backslashes)) & (EACH * 0x80)
            == 0
    };
    match text.last_chunk() {
        Some(last) => is_plain(last) && text.as_chunks().0.iter().all(is_plain),
        None => text.iter().all(|&byte| byte >= b' ' && byte != b'\\'),
    }
}

/// With the escapes of a template, so that no cell can be read as two, or as another.
fn write_escaped(out: &mut Vec<u8>, text: &[u8], row_end: u8) {
    for &byte in text {
        match byte {
            b'\t' | b'\n' | b'\r' | b'\\' => out.extend(byte.escape_ascii()),
            0 if row_end == 0 => out.extend_from_slice(b"\\0"),
            _ => out.push(byte),
        }
    }
}

fn as_utf8(text: &[u8]) -> Cow<'_, str> {
    simdutf8::basic::from_utf8(text).map_or_else(|_| String::from_utf8_lossy(text), Cow::Borrowed)
}

/// Says whether `text` was UTF-8. What is not becomes U+FFFD.
pub fn write_json_string(out: &mut Vec<u8>, text: &[u8]) -> bool {
    let text = as_utf8(text);
    // Writing a string to memory cannot fail.
    let _ = serde_json::to_writer(out, &*text);
    matches!(text, Cow::Borrowed(_))
}

/// The same for a JSON value, which is put on one line. Its strings cannot hold a line end as it is.
fn write_json_value(out: &mut Vec<u8>, text: &[u8]) -> bool {
    let text = as_utf8(text);
    out.extend(text.bytes().filter(|byte| !b"\r\n".contains(byte)));
    matches!(text, Cow::Borrowed(_))
}

pub fn json_string(text: &[u8]) -> String {
    serde_json::Value::from(as_utf8(text)).to_string()
}
