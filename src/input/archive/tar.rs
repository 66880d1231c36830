//! The members of a tar file. The `tar` crate reads each header, with its long name and its pax records.

use std::io::{self, BufRead, Read};

use tar::{EntryType, Header};

use super::{Entries, Entry, Format};
use crate::input::lookahead::Lookahead;
use crate::input::unpack::Trailer;
use crate::input::unpack::decoders::Fault;

pub const BLOCK: usize = 512;
/// The crate holds a member's long name and pax records in memory, so they may take only this many bytes.
const LONGEST_HEADERS: u64 = 16 << 20;

pub struct Tar {
    source: Lookahead,
    /// How many bytes of the current member have not been read.
    left: u64,
    /// How many bytes of padding follow the member, to fill its last block.
    padding: u64,
}

/// Whether this is a tar header. The oldest tar files have no magic number, so the test is the checksum, in which the
/// checksum's own field counts as blanks.
pub fn is_header(head: &[u8]) -> bool {
    let Some(block) = head.get(..BLOCK).filter(|block| block[148..156].contains(&0) || block[256] == 0) else {
        return false;
    };
    let sum = |bytes: &[u8]| bytes.iter().map(|&byte| u32::from(byte)).sum::<u32>();
    Header::from_byte_slice(block)
        .cksum()
        .is_ok_and(|stated| stated == sum(&block[..148]) + 8 * 32 + sum(&block[156..]))
}

impl Tar {
    pub fn new(source: Lookahead) -> Self {
        Tar { source, left: 0, padding: 0 }
    }

    /// Reads up to a member's data. `None` if it is a folder, a link or the like.
    fn read_headers(&mut self) -> io::Result<Option<Entry>> {
        // The crate's iterator borrows the archive and cannot move to another thread, so a new one is made for each
        // member.
        let mut archive = tar::Archive::new((&mut self.source).take(LONGEST_HEADERS));
        let mut entry = archive.entries()?.next().ok_or(io::ErrorKind::UnexpectedEof)??;
        let kind = entry.header().entry_type();
        self.left = if kind == EntryType::GNUSparse { entry.header().entry_size()? } else { entry.size() };
        self.padding = self.left.wrapping_neg() % BLOCK as u64;
        if !matches!(kind, EntryType::Regular | EntryType::Continuous | EntryType::GNUSparse) {
            return Ok(None);
        }
        let (mut path, mut has_map) = (entry.path_bytes().into_owned(), false);
        for record in entry.pax_extensions()?.into_iter().flatten().flatten() {
            match record.key_bytes() {
                b"GNU.sparse.name" => path = record.value_bytes().to_vec(),
                b"GNU.sparse.major" => has_map = true,
                _ => {}
            }
        }
        if has_map {
            self.skip_map_of_holes()?;
        }
        Ok((!path.ends_with(b"/")).then_some(Entry { path, obstacle: None }))
    }

    /// Skips the map at the start of a sparse file in the pax format: a count, and then two lines for each part that
    /// has data. The file is then read without its holes.
    fn skip_map_of_holes(&mut self) -> io::Result<()> {
        let (mut lines, mut block) = (None::<u64>, [0; BLOCK]);
        while lines != Some(0) {
            self.read_exact(&mut block)?;
            let count = || block.lines().next()?.ok()?.parse::<u64>().ok()?.checked_mul(2)?.checked_add(1);
            let wanted = lines.or_else(count).ok_or(io::ErrorKind::InvalidData)?;
            lines = Some(wanted.saturating_sub(memchr::memchr_iter(b'\n', &block).count() as u64));
        }
        Ok(())
    }
}

impl Entries for Tar {
    fn next_entry(&mut self) -> io::Result<Option<Entry>> {
        loop {
            if !self.source.skip(std::mem::take(&mut self.left).saturating_add(std::mem::take(&mut self.padding)))? {
                return Err(Format::Tar.error(Fault::Truncated));
            }
            // Empty blocks end an archive, but another may have been joined to it.
            let mut has_ended = false;
            let next = loop {
                let next = self.source.peek(BLOCK)?;
                let block = &next[..next.len().min(BLOCK)];
                let length = block.len();
                match block.iter().all(|&byte| byte == 0) {
                    true if length == 0 => return Ok(None),
                    true => self.source.consume(length),
                    false => break (is_header(block), length),
                }
                has_ended = true;
            };
            let damaged = || Format::Tar.error(Fault::Corrupt("a member's header is not valid".to_owned()));
            match next {
                (true, _) => {}
                (false, _) if has_ended => return Err(io::Error::other(Trailer::Ignored("tar"))),
                (false, BLOCK) => return Err(damaged()),
                (false, _) => return Err(Format::Tar.error(Fault::Truncated)),
            }
            match self.read_headers() {
                Ok(None) => {}
                Ok(entry) => return Ok(entry),
                Err(_) if self.source.peek(1)?.is_empty() => return Err(Format::Tar.error(Fault::Truncated)),
                Err(_) => return Err(damaged()),
            }
        }
    }
}

impl Read for Tar {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let wanted = self.left.min(out.len() as u64) as usize;
        if wanted == 0 {
            return Ok(0);
        }
        match self.source.read(&mut out[..wanted])? {
            0 => Err(Format::Tar.error(Fault::Truncated)),
            count => {
                self.left -= count as u64;
                Ok(count)
            }
        }
    }
}
