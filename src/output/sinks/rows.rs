//! `--csv`, `--json=flat`, and `--fields` alone: a row for each match.

use crate::matcher::Found;
use crate::output::cells::{RowFormat, RowWriter};
use crate::output::fields::Choice;
use crate::output::printout::Writer;
use crate::output::sink::{Passage, Sink, Wants};

#[derive(Clone)]
pub struct Rows {
    choice: Choice,
    writer: RowWriter,
}

impl Rows {
    pub fn new(choice: Choice, format: RowFormat) -> Self {
        Rows { writer: RowWriter::new(format, choice.names()), choice }
    }
}

impl Sink for Rows {
    fn wants(&self) -> Wants {
        self.choice.wants()
    }

    fn header(&self, out: &mut Vec<u8>) {
        self.writer.header(out);
    }

    fn found(&mut self, out: &mut Writer, found: &Found, line: &Passage) {
        out.has_replaced_bytes |= !self.writer.row_with(
            out.bytes(),
            #[inline(always)]
            |column| self.choice.value(column, found, line),
            found.record.keys(),
        );
    }
}
