//! The memory that a thread reads into.

use std::io::{self, Read};
use std::ops::{Deref, DerefMut, Range};

use memmap2::MmapMut;

use super::block::Block;
use crate::memory::fallibly;

/// How many bytes at the start are not used. A large allocation starts 16 bytes into a page, and some
/// processors copy at half their speed to a place less than 32 bytes further into its page than the source.
const LEAD: usize = 48;
const HUGE_PAGE: usize = 2 << 20;

#[derive(Debug)]
pub enum Buffer {
    Heap(Vec<u8>),
    /// Memory of our own, and no file's.
    Pages(MmapMut),
}

impl Default for Buffer {
    fn default() -> Self {
        // Zeroed memory from the system is not touched until it is used.
        Buffer::Heap(vec![0; LEAD + 2 * Block::LENGTH])
    }
}

impl Buffer {
    /// That part of the buffer, which grows to have it.
    pub(super) fn room(&mut self, part: Range<usize>) -> io::Result<&mut [u8]> {
        let length = self.len();
        match self {
            _ if part.end <= length => {}
            Buffer::Heap(bytes) => {
                fallibly(|| bytes.try_reserve(part.end - length))?;
                bytes.resize(LEAD + part.end, 0);
            }
            Buffer::Pages(_) => self.enlarge(part.end.max(length + length / 2), length)?,
        }
        Ok(&mut self[part])
    }

    /// Moves the first `kept` bytes to where there is room for `length`, unless there is here. That is in huge pages if
    /// the system has them, since to fault small ones in takes four times as long as to fill them.
    pub(super) fn enlarge(&mut self, length: usize, kept: usize) -> io::Result<()> {
        if length > self.len() {
            let mut pages = MmapMut::map_anon((LEAD + length).next_multiple_of(HUGE_PAGE))?;
            #[cfg(target_os = "linux")]
            let _ = pages.advise(memmap2::Advice::HugePage);
            pages[LEAD..LEAD + kept].copy_from_slice(&self[..kept]);
            *self = Buffer::Pages(pages);
        }
        Ok(())
    }

    /// A range of it in parts that share no huge page, each with its place.
    pub(super) fn by_pages(&mut self, range: Range<usize>) -> impl Iterator<Item = (usize, &mut [u8])> {
        let first_end = ((LEAD + range.start).next_multiple_of(HUGE_PAGE) - LEAD).min(range.end);
        let (first, rest) = self[range.clone()].split_at_mut(first_end - range.start);
        std::iter::once((range.start, first)).chain((first_end..).step_by(HUGE_PAGE).zip(rest.chunks_mut(HUGE_PAGE)))
    }

    /// One read into that part of the buffer.
    pub(super) fn read(&mut self, reader: &mut impl Read, part: Range<usize>) -> io::Result<usize> {
        let room = self.room(part)?;
        loop {
            match reader.read(room) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                outcome => return outcome,
            }
        }
    }
}

impl Deref for Buffer {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Buffer::Heap(bytes) => &bytes[LEAD..],
            Buffer::Pages(pages) => &pages[LEAD..],
        }
    }
}

impl DerefMut for Buffer {
    fn deref_mut(&mut self) -> &mut [u8] {
        match self {
            Buffer::Heap(bytes) => &mut bytes[LEAD..],
            Buffer::Pages(pages) => &mut pages[LEAD..],
        }
    }
}
