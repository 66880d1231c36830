//! `-o`: each match that is not empty, or its replacement.

use crate::matcher::{Found, Repetition};
use crate::output::fields::Selector;
use crate::output::layout::Layout;
use crate::output::marks::Marks;
use crate::output::printout::Writer;
use crate::output::sink::{Passage, Sink, Wants};
use crate::output::template::Template;
use crate::record::{FieldId, Schema};

#[derive(Clone)]
pub struct Matches {
    layout: Layout,
    replacement: Option<Template>,
    /// Whether a line that is not selected is printed whole. As in grep, mere context is not.
    passes_through: bool,
    captures: Vec<FieldId>,
    marks: Marks,
}

impl Matches {
    pub fn new(layout: Layout, schema: &Schema, replacement: Option<Template>, passes_through: bool) -> Self {
        let captures = schema.captures().map(|(id, _)| id).collect();
        Matches { layout, replacement, passes_through, captures, marks: Marks::default() }
    }

    #[inline(never)]
    fn write_coloured(&mut self, out: &mut Writer, found: &Found, line: &Passage) {
        self.marks.clear();
        self.marks.colour(found, &self.captures, line.role, |at| at);
        let (text, palette) = (found.record.subject.text, &self.layout.palette);
        self.layout.record(out, found, line, |out| self.marks.write(out, palette, text, found.range.clone()));
    }
}

impl Sink for Matches {
    fn wants(&self) -> Wants {
        let coloured = self.captures.iter().filter(|_| self.layout.palette.is_on()).map(|&id| Selector::Field(id));
        let wants = self.replacement.as_ref().map_or(Wants::of_selectors(coloured), Template::wants);
        Wants { repetition: Repetition::All, ..wants }
    }

    #[inline(always)]
    fn found(&mut self, out: &mut Writer, found: &Found, line: &Passage) {
        match &self.replacement {
            _ if found.range.is_empty() => {}
            Some(template) => self.layout.record(out, found, line, |out| template.render(out, found, line)),
            None if self.layout.palette.is_on() => self.write_coloured(out, found, line),
            None => self.layout.record(
                out,
                found,
                line,
                #[inline(always)]
                |out| found.record.subject.write(found.range.clone(), out),
            ),
        }
    }

    fn context(&mut self, out: &mut Writer, passage: &Passage) {
        if self.passes_through {
            self.layout.passage(out, passage, Marks::NONE);
        }
    }
}
