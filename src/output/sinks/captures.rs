//! `--captures`: `name=value` for each assignment on the way to a match.

use crate::matcher::Found;
use crate::output::fields::{Column, Field};
use crate::output::layout::Layout;
use crate::output::printout::Writer;
use crate::output::sink::{Detail, Passage, Sink, Wants};

#[derive(Clone)]
pub struct Captures {
    pub layout: Layout,
    /// Those that are shown.
    pub captures: Vec<Column>,
}

impl Sink for Captures {
    fn wants(&self) -> Wants {
        Wants { assignments: true, ..Wants::of(Detail::Matches) }
    }

    fn found(&mut self, out: &mut Writer, found: &Found, line: &Passage) {
        for (variable, value) in found.assignments() {
            let Some(column) = self.captures.iter().find(|column| column.field == Field::Capture(variable)) else {
                continue;
            };
            let parts = [column.name.as_bytes(), b"=", value];
            self.layout.record(out, found, line, |out| parts.iter().for_each(|part| out.extend_from_slice(part)));
        }
    }
}
