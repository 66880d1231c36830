//! The memory that holds entries while they are sorted.

use std::io;

use memmap2::MmapMut;

/// Each chunk is twice as long as the one before, from the first of these lengths up to the second.
const SHORTEST_CHUNK: usize = 64 << 10;
const LONGEST_CHUNK: usize = 8 << 20;

/// The entries' bytes. Memory is taken in chunks, so nothing moves as it grows, and a refusal by the system is an error
/// and not an abort.
#[derive(Debug, Default)]
pub struct Store {
    chunks: Vec<MmapMut>,
    /// How many bytes of the last chunk are used.
    filled: usize,
    /// How many bytes have been added in all.
    pub length: usize,
}

/// Where an entry is: the number of a chunk, and an offset in it.
#[derive(Clone, Copy, Debug)]
pub struct Address(u32, u32);

impl Store {
    /// Copies an entry in, and returns the copy's address and its bytes.
    #[inline]
    pub fn add(&mut self, bytes: &[u8]) -> io::Result<(Address, &mut [u8])> {
        if self.chunks.last().is_none_or(|last| last.len() - self.filled < bytes.len()) {
            self.add_chunk(bytes.len())?;
        }
        let (chunk, start) = (self.chunks.len() - 1, self.filled);
        (self.filled, self.length) = (start + bytes.len(), self.length + bytes.len());
        let copy = &mut self.chunks[chunk][start..self.filled];
        copy.copy_from_slice(bytes);
        Ok((Address(chunk as u32, start as u32), copy))
    }

    /// The bytes from an address to the end of its chunk.
    #[inline]
    pub fn from(&self, Address(chunk, start): Address) -> &[u8] {
        &self.chunks[chunk as usize][start as usize..]
    }

    fn add_chunk(&mut self, least: usize) -> io::Result<()> {
        let length = self.chunks.last().map_or(SHORTEST_CHUNK, |last| LONGEST_CHUNK.min(2 * last.len()));
        let chunk = MmapMut::map_anon(length.max(least))?;
        // Small pages would take longer to fault in than the entries take to sort.
        #[cfg(target_os = "linux")]
        let _ = chunk.advise(memmap2::Advice::HugePage);
        self.chunks.push(chunk);
        self.filled = 0;
        Ok(())
    }
}
