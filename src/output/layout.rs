//! Lines and prefixes, as GNU grep prints them.

use super::colour::{Ink, Palette};
use super::marks::Marks;
use super::printout::{Printout, TableHeader, Writer};
use super::sink::{Label, LineRole, Passage, Prefix};
use crate::matcher::Found;
use crate::text::{Line, Newline};

#[derive(Clone, Debug)]
pub struct Layout {
    pub palette: Palette,
    pub newline: Newline,
    /// Whether a NUL follows each path, in place of what would.
    pub null_after_path: bool,
}

impl Layout {
    /// What ends a line that is not the input's own.
    #[inline]
    pub fn record_end(&self) -> u8 {
        if self.newline == Newline::Nul { 0 } else { b'\n' }
    }

    #[inline(always)]
    pub fn prefix(&self, out: &mut Vec<u8>, label: &Label, role: LineRole) {
        if label.prefix != Prefix::default() {
            self.write_prefix(out, label, role);
        }
    }

    fn write_prefix(&self, out: &mut Vec<u8>, label: &Label, role: LineRole) {
        let separator = if role == LineRole::Selected { b":" } else { b"-" };
        if label.prefix.path {
            self.palette.paint(out, Ink::Path, label.path);
            if self.null_after_path { out.push(0) } else { self.palette.paint(out, Ink::Separator, separator) }
        }
        let mut number = |ink, number: u64| {
            self.palette.paint(out, ink, itoa::Buffer::new().format(number).as_bytes());
            self.palette.paint(out, Ink::Separator, separator);
        };
        if label.prefix.line {
            number(Ink::LineNumber, label.line);
        }
        if label.prefix.offset {
            number(Ink::Offset, label.offset);
        }
    }

    /// Prints a line of output for a match: its prefix, what `body` appends, and a line end.
    #[inline(always)]
    pub fn record(&self, out: &mut Writer, found: &Found, line: &Passage, body: impl FnOnce(&mut Vec<u8>)) {
        let out = out.bytes();
        if line.label.prefix != Prefix::default() {
            self.write_prefix(out, &line.label_of(found), line.role);
        }
        body(out);
        out.push(self.record_end());
    }

    /// Prints each line of a passage, with a prefix of its own.
    #[inline(always)]
    pub(super) fn passage(&self, out: &mut Writer, passage: &Passage, marks: &Marks) {
        if passage.may_have_several_lines {
            return self.each_line(out, passage, marks);
        }
        self.line(out.bytes(), &passage.label, passage.role, passage.block, passage.span, marks);
    }

    /// Prints a table's header as a row is printed. With no path in its prefix, it serves the next file too if that has the same one.
    pub(super) fn table_header(&self, out: &mut Writer, header: &Passage) {
        let (mut printout, mut bytes) = (Printout::default(), Vec::new());
        let mut keep = |full: &mut Printout| bytes.append(&mut full.bytes);
        self.passage(&mut Writer::new(&mut printout, &mut keep), header, &Marks::default());
        keep(&mut printout);
        let path = if header.label.prefix.path { header.label.path } else { b"" };
        let identity = [path, b"\0", &header.block[header.span.start..header.span.end]].concat();
        out.table_header(TableHeader { identity, bytes, warning: None });
    }

    fn each_line(&self, out: &mut Writer, passage: &Passage, marks: &Marks) {
        let Passage { block, span, label, role, .. } = passage;
        for (line, number) in self.newline.lines(&block[..span.next], span.start).zip(label.line..) {
            let label = Label { line: number, offset: label.offset + (line.start - span.start) as u64, ..*label };
            self.line(out.bytes(), &label, *role, block, line, marks);
        }
        out.bytes().extend_from_slice(passage.trailer);
    }

    /// A line keeps its own line end, and gets one if it has none.
    #[inline(always)]
    fn line(&self, out: &mut Vec<u8>, label: &Label, role: LineRole, block: &[u8], line: Line, marks: &Marks) {
        self.prefix(out, label, role);
        marks.write(out, &self.palette, block, line.start..line.next);
        if line.end == line.next {
            out.push(self.newline.terminator());
        }
    }

    pub fn group_separator(&self, separator: &[u8]) -> Vec<u8> {
        let mut out = Vec::new();
        self.palette.paint(&mut out, Ink::Separator, separator);
        out.push(b'\n');
        out
    }
}
