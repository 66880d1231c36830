//! `--captures`: `name=value` for each assignment on the way to a match.

use crate::matcher::Found;
use crate::output::fields::Choice;
use crate::output::layout::Layout;
use crate::output::printout::Writer;
use crate::output::sink::{Passage, Sink, Wants};

#[derive(Clone)]
pub struct Captures {
    pub layout: Layout,
    pub shown: Choice,
}

impl Sink for Captures {
    fn wants(&self) -> Wants {
        let mut wants = self.shown.wants();
        wants.record.assignments = true;
        wants
    }

    fn found(&mut self, out: &mut Writer, found: &Found, line: &Passage) {
        let is_shown =
            |name| self.shown.has_all_keys || self.shown.columns.iter().any(|column| column.name.as_bytes() == name);
        for (name, value) in found.record.assignments().filter(|&(name, _)| is_shown(name)) {
            let parts = [name, b"=", value];
            self.layout.record(out, found, line, |out| parts.iter().for_each(|part| out.extend_from_slice(part)));
        }
    }
}
