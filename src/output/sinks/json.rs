//! `--json`: an object for each match, on a line.

use crate::matcher::Found;
use crate::output::cells::{RowFormat, RowWriter, write_json_string};
use crate::output::fields::Choice;
use crate::output::printout::Writer;
use crate::output::sink::{Passage, Sink, Wants};

#[derive(Clone)]
pub struct Json {
    captures: Choice,
    writer: RowWriter,
}

impl Json {
    pub fn new(captures: Choice) -> Self {
        Json { writer: RowWriter::new(RowFormat::Json, captures.names()), captures }
    }
}

impl Sink for Json {
    fn wants(&self) -> Wants {
        Wants { line_numbers: true, reads_subject: true, ..self.captures.wants().for_records() }
    }

    fn found(&mut self, writer: &mut Writer, found: &Found, line: &Passage) {
        let number = |out: &mut Vec<u8>, key: &str, number: u64| {
            out.extend_from_slice(key.as_bytes());
            out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
        };
        let out = writer.bytes();
        out.extend_from_slice(b"{\"path\":");
        write_json_string(out, line.label.path);
        number(out, ",\"line\":", line.label.line);
        number(out, ",\"start\":", found.range.start as u64);
        number(out, ",\"end\":", found.range.end as u64);
        out.extend_from_slice(b",\"match\":");
        let mut is_faithful = write_json_string(out, found.text());
        out.extend_from_slice(b",\"captures\":");
        is_faithful &=
            self.writer.unended_row(out, |column| self.captures.value(column, found, line), found.record.keys());
        out.extend_from_slice(b"}\n");
        writer.has_replaced_bytes |= !is_faithful;
    }
}
