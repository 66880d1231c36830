//! Lines, prefixes and file summaries, as GNU grep prints them.

use super::{Ink, Marks, Palette};
use crate::text::{Line, Newline};

/// What to print before a line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Prefix {
    pub path: bool,
    pub line: bool,
    pub offset: bool,
}

/// Where a line or a match is.
#[derive(Clone, Copy, Debug)]
pub struct Label<'a> {
    pub prefix: Prefix,
    pub path: &'a [u8],
    pub line: u64,
    pub offset: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Selected,
    Context,
}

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
    pub fn prefix(&self, out: &mut Vec<u8>, label: &Label, role: Role) {
        if label.prefix != Prefix::default() {
            self.write_prefix(out, label, role);
        }
    }

    fn write_prefix(&self, out: &mut Vec<u8>, label: &Label, role: Role) {
        let separator = if role == Role::Selected { b":" } else { b"-" };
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

    /// A line keeps its own line end, and gets one if it has none.
    #[inline]
    pub fn line(&self, out: &mut Vec<u8>, label: &Label, role: Role, block: &[u8], line: Line, marks: &Marks) {
        self.prefix(out, label, role);
        marks.write(out, &self.palette, block, line.start..line.next);
        if line.end == line.next {
            out.push(self.newline.terminator());
        }
    }

    pub fn count(&self, out: &mut Vec<u8>, label: &Label, count: u64) {
        self.prefix(
            out,
            &Label { prefix: Prefix { path: label.prefix.path, ..Prefix::default() }, ..*label },
            Role::Selected,
        );
        out.extend_from_slice(itoa::Buffer::new().format(count).as_bytes());
        out.push(b'\n');
    }

    pub fn path(&self, out: &mut Vec<u8>, path: &[u8]) {
        self.palette.paint(out, Ink::Path, path);
        out.push(if self.null_after_path { 0 } else { b'\n' });
    }

    pub fn group_separator(&self, separator: &[u8]) -> Vec<u8> {
        let mut out = Vec::new();
        self.palette.paint(&mut out, Ink::Separator, separator);
        out.push(b'\n');
        out
    }
}
