//! The usual output: whole lines, with their matches in colour if that is on.

use std::sync::Arc;

use crate::matcher::{Found, Repetition};
use crate::output::layout::Layout;
use crate::output::marks::Marks;
use crate::output::printout::Writer;
use crate::output::sink::{Detail, Passage, Sink, Wants};
use crate::record::{FieldId, Schema, Table, Wanted};

#[derive(Clone)]
pub struct Lines {
    layout: Layout,
    captures: Vec<FieldId>,
    marks: Marks,
}

impl Lines {
    pub fn new(layout: Layout, schema: &Schema) -> Self {
        Lines { layout, captures: schema.captures().map(|(id, _)| id).collect(), marks: Marks::default() }
    }
}

impl Sink for Lines {
    fn wants(&self) -> Wants {
        // As in grep, colour marks every match in a line.
        let detail = if self.layout.palette.is_on() { Detail::Matches } else { Detail::Subjects };
        Wants {
            repetition: Repetition::All,
            record: Wanted::only(self.captures.iter().copied().collect()),
            ..Wants::of(detail)
        }
    }

    fn table_header(&mut self, out: &mut Writer, _: &Arc<Table>, header: &Passage) {
        self.layout.table_header(out, header);
    }

    fn found(&mut self, _: &mut Writer, found: &Found, line: &Passage) {
        self.marks.colour(found, &self.captures, line.role, |at| found.placement.locate(at));
    }

    #[inline(always)]
    fn selected(&mut self, out: &mut Writer, passage: &Passage) {
        self.layout.passage(out, passage, &self.marks);
        self.marks.clear();
    }

    fn context(&mut self, out: &mut Writer, passage: &Passage) {
        self.selected(out, passage);
    }
}
