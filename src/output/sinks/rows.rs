//! `--csv`, `--json=flat`, and `--fields` alone: a row for each match.

use crate::matcher::Found;
use crate::output::cells::{RowFormat, RowWriter};
use crate::output::fields::{Column, Field};
use crate::output::printout::Writer;
use crate::output::sink::{Detail, Passage, Sink, Wants};

#[derive(Clone)]
pub struct Rows {
    columns: Vec<Column>,
    writer: RowWriter,
}

impl Rows {
    pub fn new(columns: Vec<Column>, format: RowFormat) -> Self {
        Rows { writer: RowWriter::new(format, columns.iter().map(|column| column.name.clone()).collect()), columns }
    }
}

impl Sink for Rows {
    fn wants(&self) -> Wants {
        Wants {
            line_numbers: self.columns.iter().any(|column| column.field == Field::Line),
            ..Wants::of(Detail::Matches)
        }
    }

    fn header(&self, out: &mut Vec<u8>) {
        self.writer.header(out);
    }

    fn found(&mut self, out: &mut Writer, found: &Found, line: &Passage) {
        let cells = self.columns.iter().map(|column| column.field.cell(found, line));
        out.has_replaced_bytes |= !self.writer.row(out.bytes(), cells);
    }
}
