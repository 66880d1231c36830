//! A match as a JSON object or a CSV row.

use std::borrow::Cow;
use std::ops::Range;

use super::{Label, Prefix};
use crate::compile::Program;
use crate::scanner::Search;
use crate::value::{Datum, VarId};

/// The latest match of a search.
pub struct Found<'a, 's> {
    pub search: &'a Search<'s>,
    pub range: Range<usize>,
    pub label: &'a Label<'a>,
}

impl Found<'_, '_> {
    #[inline]
    pub fn text(&self) -> &[u8] {
        &self.search.subject().text[self.range.clone()]
    }
}

/// What to do with a CSV cell that a spreadsheet would run as a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cells {
    Guarded,
    Raw,
}

#[derive(Debug)]
pub struct Records {
    pub captures: Vec<VarId>,
    names: Vec<String>,
    csv: csv_core::Writer,
}

impl Records {
    pub fn new(program: &Program) -> Self {
        let (captures, names) = program.captures().map(|(id, name)| (id, name.to_owned())).unzip();
        Records { captures, names, csv: csv_core::Writer::new() }
    }

    /// Says whether the match's text could be written faithfully.
    pub fn json(&self, out: &mut Vec<u8>, found: &Found) -> bool {
        let number = |out: &mut Vec<u8>, key: &str, number: u64| {
            out.extend_from_slice(key.as_bytes());
            out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
        };
        out.extend_from_slice(b"{\"path\":");
        write_json_string(out, found.label.path);
        number(out, ",\"line\":", found.label.line);
        number(out, ",\"start\":", found.range.start as u64);
        number(out, ",\"end\":", found.range.end as u64);
        out.extend_from_slice(b",\"match\":");
        let mut is_faithful = write_json_string(out, found.text());
        out.extend_from_slice(b",\"captures\":{");
        for (index, (&id, name)) in self.captures.iter().zip(&self.names).enumerate() {
            // No name has a character that needs an escape.
            [if index > 0 { ",\"" } else { "\"" }, name, "\":"]
                .iter()
                .for_each(|part| out.extend_from_slice(part.as_bytes()));
            match found.search.value(id) {
                None => out.extend_from_slice(b"null"),
                Some(Datum::Number(number)) => number.write_plain(out),
                Some(Datum::Text(text)) => is_faithful &= write_json_string(out, text),
            }
        }
        out.extend_from_slice(b"}}\n");
        is_faithful
    }

    pub fn csv_header(&self, prefix: Prefix) -> Vec<u8> {
        let places =
            [(prefix.path, "path"), (prefix.line, "line"), (prefix.offset, "offset"), (self.names.is_empty(), "match")];
        let places = places.into_iter().filter_map(|(is_shown, name)| is_shown.then_some(name));
        (places.chain(self.names.iter().map(String::as_str)).collect::<Vec<_>>().join(",") + "\n").into_bytes()
    }

    pub fn csv_row(&self, out: &mut Vec<u8>, found: &Found, cells: Cells) {
        let (start, label) = (out.len(), found.label);
        let number = |number: u64| Datum::Number(crate::value::Number::Integer(number as i64));
        let places = [
            (label.prefix.path, Datum::Text(label.path)),
            (label.prefix.line, number(label.line)),
            (label.prefix.offset, number(label.offset)),
            (self.captures.is_empty(), Datum::Text(found.text())),
        ];
        let places = places.into_iter().filter_map(|(is_shown, value)| is_shown.then_some(value));
        for value in places.chain(self.captures.iter().map(|&id| found.search.value(id).unwrap_or(Datum::Text(b"")))) {
            match value {
                Datum::Number(number) => number.write_plain(out),
                Datum::Text(text) => self.csv_cell(out, text, cells),
            }
            out.push(b',');
        }
        out.pop();
        // An empty line would be read as no row at all.
        out.extend_from_slice(if out.len() == start { b"\"\"\n" } else { b"\n" });
    }

    fn csv_cell(&self, out: &mut Vec<u8>, text: &[u8], cells: Cells) {
        let is_formula = cells == Cells::Guarded
            && text.first().is_some_and(|first| b"=+-@\t\r".contains(first))
            && !is_plain_number(text);
        let is_quoted = self.csv.should_quote(text);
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

fn is_plain_number(text: &[u8]) -> bool {
    // Rust also reads "inf" and "nan" as numbers.
    text.iter().any(u8::is_ascii_digit) && str::from_utf8(text).is_ok_and(|text| text.parse::<f64>().is_ok())
}

pub fn json_string(text: &[u8]) -> String {
    serde_json::Value::from(String::from_utf8_lossy(text)).to_string()
}

/// Says whether `text` was UTF-8. What is not becomes U+FFFD.
fn write_json_string(out: &mut Vec<u8>, text: &[u8]) -> bool {
    let text = simdutf8::basic::from_utf8(text).map_or_else(|_| String::from_utf8_lossy(text), Cow::Borrowed);
    // Writing a string to memory cannot fail.
    let _ = serde_json::to_writer(out, &*text);
    matches!(text, Cow::Borrowed(_))
}
