//! `--captures`: `name=value` for each assignment on the way to a match.

use crate::matcher::Found;
use crate::output::fields::{Choice, Field};
use crate::output::layout::Layout;
use crate::output::printout::Writer;
use crate::output::sink::{Detail, Passage, Sink, Wants};
use crate::query::Assignee;

#[derive(Clone)]
pub struct Captures {
    pub layout: Layout,
    pub shown: Choice,
}

impl Sink for Captures {
    fn wants(&self) -> Wants {
        Wants { assignments: true, ..Wants::of(Detail::Matches) }
    }

    fn found(&mut self, out: &mut Writer, found: &Found, line: &Passage) {
        let columns = || self.shown.columns.iter();
        for (assignee, value) in found.assignments() {
            let name = match assignee {
                Assignee::Capture(id) => {
                    columns().find(|column| column.field == Field::Capture(id)).map(|column| column.name.as_bytes())
                }
                Assignee::Named(name) => {
                    (self.shown.has_rest || columns().any(|column| column.name.as_bytes() == name)).then_some(name)
                }
            };
            let Some(name) = name else { continue };
            let parts = [name, b"=", value];
            self.layout.record(out, found, line, |out| parts.iter().for_each(|part| out.extend_from_slice(part)));
        }
    }
}
