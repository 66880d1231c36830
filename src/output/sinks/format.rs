//! `--format`: a template for each match.

use crate::matcher::Found;
use crate::output::layout::Layout;
use crate::output::marks::Marks;
use crate::output::printout::Writer;
use crate::output::sink::{Passage, Sink, Wants};
use crate::output::template::Template;

#[derive(Clone)]
pub struct Format {
    pub layout: Layout,
    pub template: Template,
}

impl Sink for Format {
    fn wants(&self) -> Wants {
        Wants { paths: false, ..self.template.wants().for_records() }
    }

    #[inline(always)]
    fn found(&mut self, out: &mut Writer, found: &Found, line: &Passage) {
        self.layout.record(out, found, line, |out| self.template.render(out, found, line));
    }

    fn context(&mut self, out: &mut Writer, passage: &Passage) {
        self.layout.passage(out, passage, Marks::NONE);
    }
}
