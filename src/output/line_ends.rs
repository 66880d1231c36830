//! Finds what a template's `\n` stands for in a replacement: the line end that the file itself has at that place.

use crate::text::Newline;

#[derive(Clone, Debug)]
pub struct LineEnds {
    newline: Newline,
    /// The last line end in the file's previous block. It is needed when a block holds only a last line with no line
    /// end.
    earlier: &'static [u8],
}

impl LineEnds {
    pub fn new(newline: Newline) -> Self {
        LineEnds { newline, earlier: b"\n" }
    }

    pub fn begin_file(&mut self) {
        *self = LineEnds::new(self.newline);
    }

    pub fn end_block(&mut self, block: &[u8]) {
        self.earlier = self.at(block, block.len());
    }

    /// The line end of the line whose text ends at `end`. If that line has none, the previous line's is used.
    pub fn at(&self, block: &[u8], end: usize) -> &'static [u8] {
        match (self.newline, &block[end..]) {
            (Newline::Cr, _) => b"\r",
            (Newline::Lf | Newline::Nul, _) | (Newline::Auto, [b'\n', ..]) => b"\n",
            (Newline::Auto, [b'\r', b'\n', ..]) => b"\r\n",
            (Newline::Auto, _) => match memchr::memrchr(b'\n', &block[..end]) {
                Some(last) if block[..last].ends_with(b"\r") => b"\r\n",
                Some(_) => b"\n",
                None => self.earlier,
            },
        }
    }
}
