//! Random access to a plain file, so that `--sorted` can look ahead and then skip to a later offset.

use std::io;
use std::ops::Range;
use std::sync::OnceLock;

use super::block::Block;
use super::blocks::Blocks;
use super::buffer::Buffer;
use super::open::Input;
use super::stretches::PlainFile;
use crate::text::Newline;
use crate::threads::Threads;

/// A text that can be read at any offset.
pub struct Seekable(PlainFile);

/// A part of a file that has been passed over. Its lines are counted only if a line number is needed.
pub struct Skipped {
    text: PlainFile,
    part: Range<u64>,
    lines: OnceLock<io::Result<u64>>,
}

impl Input {
    /// Gives random access to the input, or `None` if it is a pipe or has to be unpacked or decoded.
    pub fn seekable(&self) -> Option<Seekable> {
        self.plain().map(Seekable)
    }
}

impl Seekable {
    pub fn size(&self) -> u64 {
        self.0.size
    }

    /// Reads a range of the text, or the part of it that exists.
    pub fn read<'b>(&self, range: Range<u64>, buffer: &'b mut Buffer) -> io::Result<&'b [u8]> {
        let filled = self.0.fill(buffer, range)?;
        Ok(&buffer[..filled])
    }

    /// Makes the next block start with the subject at `offset`, unless reading has already passed that.
    pub fn skip_to(self, offset: u64, blocks: &mut Blocks) -> Option<Skipped> {
        let from = blocks.stream().skip_to(offset)?;
        Some(Skipped { text: self.0, part: from..offset, lines: OnceLock::new() })
    }
}

impl Skipped {
    /// Counts the skipped lines. Returns 0 if they cannot be read, and [`Skipped::error`] then says why.
    pub fn lines(&self, newline: Newline, threads: &Threads) -> u64 {
        let count_from = |buffer: &mut Buffer, start: u64| {
            let filled = self.text.fill(buffer, start..self.part.end.min(start + Block::LENGTH as u64))?;
            Ok(newline.count(buffer, 0..filled))
        };
        let count_all =
            || threads.map(self.part.clone().step_by(Block::LENGTH), Buffer::default, count_from).into_iter().sum();
        *self.lines.get_or_init(count_all).as_ref().unwrap_or(&0)
    }

    pub fn error(&self) -> Option<&io::Error> {
        self.lines.get()?.as_ref().err()
    }
}
