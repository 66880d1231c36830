//! `--csv`, `--json=flat`, and `--fields` alone: a row for each match.

use std::sync::Arc;

use crate::matcher::Found;
use crate::output::cells::{RowFormat, RowWriter};
use crate::output::fields::Choice;
use crate::output::printout::{Note, NoteKind, TableHeader, Writer};
use crate::output::sink::{Passage, Sink, Wants};
use crate::record::Table;

const NEW_HEADER: &str = "its headings differ from the last file's, so the output has a new header here; \
                          --fields takes the same columns from each";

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
        self.choice.wants().for_records()
    }

    fn header(&self, out: &mut Vec<u8>) {
        if !self.choice.has_all_keys {
            self.writer.header(out, []);
        }
    }

    fn table_header(&mut self, out: &mut Writer, table: &Arc<Table>, header: &Passage) {
        if !self.choice.has_all_keys {
            return;
        }
        // A capture hides a column of the same name.
        let captures = || self.choice.columns.iter().filter(|column| column.selector.field().is_some());
        let headings = table.headings.names().iter().map(Vec::as_slice);
        let mut bytes = Vec::new();
        self.writer
            .header(&mut bytes, headings.filter(|&name| captures().all(|column| column.name.as_bytes() != name)));
        let warning = Some(Note::about(header.label.path, None, NoteKind::Warning, NEW_HEADER));
        out.table_header(TableHeader { identity: bytes.clone(), bytes, warning });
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
