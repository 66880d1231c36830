//! A bounded part of an input, for those who must answer at once however large it is.

use std::io;
use std::os::unix::fs::FileExt;

use super::block::Failure;
use super::blocks::Blocks;
use super::buffer::Buffer;
use super::open::{Contents, Input};
use super::reading::Reading;
use super::stretches::PlainFile;
use crate::text::Newline;
use crate::threads::Threads;

/// About this many bytes are read at each place in a file.
const EXCERPT: usize = 8 << 10;
/// A look through a plain file reads this much from all over it, and as much again at its end.
const GLANCE: usize = 128 << 10;

#[derive(Debug, Default)]
pub struct Excerpts {
    /// Whole lines.
    pub text: Vec<u8>,
    /// How much of that is the input's start, with nothing left out.
    unbroken: usize,
    /// Whether that is all of the input.
    pub is_whole: bool,
    pub has_nul: bool,
    /// What stopped the reading short.
    pub failure: Option<Failure>,
}

impl Excerpts {
    /// The first lines of the input.
    pub fn opening(&self) -> &[u8] {
        &self.text[..self.unbroken]
    }
}

impl Input {
    /// At most `reading.longest` bytes: from all over a plain file, and from the start of anything else. `blocks` are this
    /// input's, and none has been taken.
    pub fn excerpts(&self, blocks: &Blocks, reading: Reading, buffer: &mut Buffer) -> io::Result<Excerpts> {
        let (most, newline) = (reading.longest, reading.division.newline);
        let mut excerpts = Excerpts::default();
        if let Some(plain) = self.plain().filter(|plain| plain.size > most as u64) {
            excerpts.text = spread(&plain, most, newline)?;
        }
        // Lines that are longer than an excerpt can still be read from the start.
        let mut is_enough = !excerpts.text.is_empty();
        while !is_enough && let Some(block) = blocks.next(buffer) {
            excerpts.has_nul |= block.survey.has_nul;
            let room = most - excerpts.text.len();
            is_enough = block.lines.len() > room;
            excerpts.text.extend(if is_enough { whole_lines(&block.lines[..room], newline) } else { block.lines });
            excerpts.failure = block.failure.filter(|_| !is_enough);
            // A run of NULs fills nothing, and may have no end.
            is_enough |= excerpts.has_nul && reading.heeds_nuls();
        }
        let first = &excerpts.text[..excerpts.text.len().min(EXCERPT)];
        excerpts.unbroken = if first.len() < EXCERPT { first.len() } else { whole_lines(first, newline).len() };
        excerpts.has_nul |= excerpts.text.contains(&0);
        excerpts.is_whole = !is_enough && excerpts.failure.is_none();
        Ok(excerpts)
    }

    /// Gives `take` whole lines in their order, from the first to the last, and does not disturb the search of the
    /// file. It leaves out most of a large plain file, but must read all of a compressed one to come to its end.
    pub fn look_through(&self, reading: Reading, take: &mut dyn FnMut(&[u8])) -> io::Result<()> {
        let newline = reading.division.newline;
        if let Some(plain) = self.plain().filter(|plain| plain.size > 2 * GLANCE as u64) {
            let (size, mut end) = (plain.size - GLANCE as u64, vec![0; GLANCE]);
            plain.file.read_exact_at(&mut end, plain.origin + size)?;
            take(&spread(&PlainFile { size, ..plain }, GLANCE, newline)?);
            let lines = &end[newline.line_from(&end, 0).next..];
            take(lines);
            return if lines.is_empty() { Err(io::Error::other("its last line is too long")) } else { Ok(()) };
        }
        let mut buffer = Buffer::default();
        let contents = self.again().map(|mut again| again.contents(reading, &Threads::new(Some(1)), &mut buffer));
        let Some(Contents::Text(blocks)) = contents.transpose()? else { return Err(io::ErrorKind::NotSeekable.into()) };
        while let Some(block) = blocks.next(&mut buffer) {
            take(block.lines);
        }
        Ok(())
    }
}

fn spread(plain: &PlainFile, most: usize, newline: Newline) -> io::Result<Vec<u8>> {
    let length = EXCERPT.min(most / 2);
    let (count, mut text, mut bytes) = ((most / length) as u64, Vec::new(), vec![0; length]);
    let stride = (plain.size - length as u64) / (count - 1);
    for index in 0..count {
        let filled = plain.file.read_at(&mut bytes, plain.origin + index * stride)?;
        let lines = whole_lines(&bytes[..filled], newline);
        let start = if index == 0 { 0 } else { newline.line_from(lines, 0).next };
        text.extend(&lines[start..]);
    }
    Ok(text)
}

fn whole_lines(text: &[u8], newline: Newline) -> &[u8] {
    &text[..memchr::memrchr(newline.terminator(), text).map_or(0, |last| last + 1)]
}
