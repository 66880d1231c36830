//! The memory that a thread reads into.

use std::io::{self, Read};
use std::ops::{Deref, DerefMut, Range};

use super::block::Block;

/// How many bytes at the start are not used. A large allocation starts 16 bytes into a page, and some
/// processors copy at half their speed to a place less than 32 bytes further into its page than the source.
const LEAD: usize = 48;

#[derive(Debug)]
pub struct Buffer(Vec<u8>);

impl Default for Buffer {
    fn default() -> Self {
        // Zeroed memory from the system is not touched until it is used.
        Buffer(vec![0; LEAD + 2 * Block::LENGTH])
    }
}

impl Buffer {
    /// That part of the buffer, which grows to have it.
    pub(super) fn room(&mut self, part: Range<usize>) -> io::Result<&mut [u8]> {
        if part.end > self.len() {
            self.0.try_reserve(part.end - self.len())?;
            self.0.resize(LEAD + part.end, 0);
        }
        Ok(&mut self[part])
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
        &self.0[LEAD..]
    }
}

impl DerefMut for Buffer {
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.0[LEAD..]
    }
}
