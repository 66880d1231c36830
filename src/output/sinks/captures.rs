//! `--captures`: `name=value` for each assignment on the way to a match.

use crate::compile::Program;
use crate::matcher::Found;
use crate::output::layout::Layout;
use crate::output::printout::Writer;
use crate::output::sink::{Detail, Passage, Sink, Wants};

#[derive(Clone)]
pub struct Captures<'p> {
    pub layout: Layout,
    pub program: &'p Program,
}

impl Sink for Captures<'_> {
    fn wants(&self) -> Wants {
        Wants { assignments: true, ..Wants::of(Detail::Matches) }
    }

    fn found(&mut self, out: &mut Writer, found: &Found, line: &Passage) {
        for (variable, value) in found.assignments() {
            let parts = [self.program.variable(variable).name().as_bytes(), b"=", value];
            self.layout.record(out, found, line, |out| parts.iter().for_each(|part| out.extend_from_slice(part)));
        }
    }
}
