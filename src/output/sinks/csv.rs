//! `--csv`: a header, and a row for each match.

use crate::compile::Program;
use crate::matcher::Found;
use crate::output::printout::Writer;
use crate::output::sink::{Detail, Passage, Prefix, Sink, Wants};
use crate::value::{Datum, Number, VarId};

/// What to do with a cell that a spreadsheet would run as a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cells {
    Guarded,
    Raw,
}

#[derive(Clone)]
pub struct Csv<'p> {
    captures: Vec<(VarId, &'p str)>,
    cells: Cells,
    quoting: csv_core::Writer,
}

impl<'p> Csv<'p> {
    pub fn new(program: &'p Program, cells: Cells) -> Self {
        Csv { captures: program.captures().collect(), cells, quoting: csv_core::Writer::new() }
    }

    /// The columns that come before the captures, each with whether it is there.
    fn leading(&self, prefix: Prefix) -> [(bool, &'static str); 4] {
        [(prefix.path, "path"), (prefix.line, "line"), (prefix.offset, "offset"), (self.captures.is_empty(), "match")]
    }

    fn write_cell(&self, out: &mut Vec<u8>, text: &[u8]) {
        let is_formula = self.cells == Cells::Guarded
            && text.first().is_some_and(|first| b"=+-@\t\r".contains(first))
            && !is_plain_number(text);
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

impl Sink for Csv<'_> {
    fn wants(&self) -> Wants {
        Wants { paths: false, ..Wants::of(Detail::Matches) }
    }

    fn header(&self, out: &mut Vec<u8>, prefix: Prefix) {
        let leading = self.leading(prefix).into_iter().filter_map(|(is_shown, name)| is_shown.then_some(name));
        let names: Vec<_> = leading.chain(self.captures.iter().map(|&(_, name)| name)).collect();
        out.extend(names.join(",").bytes().chain([b'\n']));
    }

    fn found(&mut self, out: &mut Writer, found: &Found, line: &Passage) {
        let (out, label) = (out.bytes(), line.label_of(found));
        let (start, number) = (out.len(), |number: u64| Datum::Number(Number::Integer(number as i64)));
        let values = [Datum::Text(label.path), number(label.line), number(label.offset), Datum::Text(found.text())];
        let leading = self
            .leading(label.prefix)
            .into_iter()
            .zip(values)
            .filter_map(|((is_shown, _), value)| is_shown.then_some(value));
        for value in
            leading.chain(self.captures.iter().map(|&(id, _)| found.search.value(id).unwrap_or(Datum::Text(b""))))
        {
            match value {
                Datum::Number(number) => number.write_plain(out),
                Datum::Text(text) => self.write_cell(out, text),
            }
            out.push(b',');
        }
        out.pop();
        // An empty line would be read as no row at all.
        out.extend_from_slice(if out.len() == start { b"\"\"\n" } else { b"\n" });
    }
}

fn is_plain_number(text: &[u8]) -> bool {
    // Rust also reads "inf" and "nan" as numbers.
    text.iter().any(u8::is_ascii_digit) && str::from_utf8(text).is_ok_and(|text| text.parse::<f64>().is_ok())
}
