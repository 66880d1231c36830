//! `--replace`: the selected lines, with a template in place of each match.
//!
//! A match that spans lines can take the last line end of its passage. The output line is then left
//! open, and the next passage goes on in it if that is the very next line.

use std::sync::Arc;

use anyhow::Result;

use crate::input::Storage;
use crate::matcher::Found;
use crate::output::layout::Layout;
use crate::output::line_ends::LineEnds;
use crate::output::marks::Marks;
use crate::output::printout::{Note, NoteKind, Writer};
use crate::output::sink::{Passage, Sink, Wants};
use crate::output::template::Template;
use crate::query::Topic;
use crate::record::Table;

#[derive(Clone)]
pub struct Replace {
    layout: Layout,
    template: Template,
    /// Whether all the other lines are printed too. The output is then the input with its matches
    /// replaced and nothing more, so that lines can be joined or deleted.
    passes_through: bool,
    /// Whether to warn that a line's later matches are left as they are.
    warns: bool,
    marks: Marks,
    line_ends: LineEnds,
    open: Option<OpenLine>,
}

#[derive(Clone)]
struct OpenLine {
    /// Where in the block a passage must start to go on in it.
    next: usize,
    /// What it is to end with otherwise.
    line_end: Vec<u8>,
}

impl Replace {
    pub fn new(layout: Layout, template: Template, passes_through: bool) -> Self {
        let line_ends = LineEnds::new(layout.newline);
        Replace { layout, template, passes_through, warns: true, marks: Marks::default(), line_ends, open: None }
    }

    /// For a user who has asked for the first match alone, or for no warnings.
    pub fn without_warning(self) -> Self {
        Replace { warns: false, ..self }
    }

    fn close(&mut self, out: &mut Writer) {
        if let Some(open) = self.open.take() {
            out.bytes().extend(open.line_end);
        }
    }

    fn print(&mut self, out: &mut Writer, Passage { block, span, trailer, label, role, .. }: &Passage) {
        let is_joined = self.open.take_if(|open| open.next == span.start).is_some();
        self.close(out);
        let last_byte = self.marks.last_byte(block, span.start..span.next);
        let (out, terminator) = (out.bytes(), self.layout.newline.terminator());
        let is_deleted = last_byte.is_none() && !is_joined && self.passes_through && span.end < span.next;
        if !is_joined && !is_deleted {
            self.layout.prefix(out, label, *role);
        }
        self.marks.write(out, &self.layout.palette, block, span.start..span.next);
        self.marks.clear();
        if span.end == span.next {
            out.push(terminator);
        } else if last_byte != Some(terminator) && !is_deleted {
            self.open = Some(OpenLine { next: span.next, line_end: block[span.end..span.next].to_vec() });
        }
        out.extend_from_slice(trailer);
    }
}

impl Sink for Replace {
    fn wants(&self) -> Wants {
        self.template.wants()
    }

    fn begin_file(&mut self, _: Storage) -> Result<()> {
        self.line_ends.begin_file();
        Ok(())
    }

    fn table_header(&mut self, out: &mut Writer, _: &Arc<Table>, header: &Passage) {
        if self.passes_through {
            self.layout.table_header(out, header);
        }
    }

    fn found(&mut self, _: &mut Writer, found: &Found, line: &Passage) {
        self.marks.replace(found, line, &self.template, self.line_ends.at(line.block, line.span.end));
    }

    fn selected(&mut self, out: &mut Writer, passage: &Passage) {
        self.print(out, passage);
    }

    fn context(&mut self, out: &mut Writer, passage: &Passage) {
        if !self.passes_through {
            self.close(out);
        }
        self.print(out, passage);
    }

    fn separator(&mut self, out: &mut Writer, separator: &[u8]) {
        self.close(out);
        out.bytes().extend_from_slice(separator);
    }

    fn asks_for_later_match(&self) -> bool {
        self.warns
    }

    fn has_later_match(&mut self, out: &mut Writer, path: &[u8], line: u64) {
        const MESSAGE: &str = "--replace left a later match in this line; give --all to replace every one, or --first";
        out.note(Note::about(path, Some(line), NoteKind::SingleWarning(Topic::LaterMatch), MESSAGE));
        self.warns = false;
    }

    fn end_block(&mut self, out: &mut Writer, block: &[u8], _: &[u8]) {
        self.close(out);
        self.line_ends.end_block(block);
    }
}
