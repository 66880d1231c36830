//! Reads the members of a zip file from the header before each one. The format is in PKWARE's APPNOTE.TXT, section 4.3.
//!
//! The `zip` crate will not do: it uses the directory at the file's end, which a pipe cannot reach, and its streaming
//! reader borrows its input. A zip file that was written to a pipe, as CI artifacts are, gives each member's size only
//! after its data, in a *descriptor*. Such a member ends where its decoder stops, or else at the descriptor that has
//! the right size.

use std::io::{self, Read};

use flate2::Crc;

use super::{Entries, Entry, Format};
use crate::input::lookahead::Lookahead;
use crate::input::unpack::Trailer;
use crate::input::unpack::decoders::{self, Decoded, Decoder, Fault};

const HEADER_MAGIC: &[u8] = b"PK\x03\x04";
const DESCRIPTOR_MAGIC: &[u8] = b"PK\x07\x08";
/// The lengths of a header without its name and extra fields, and of the shorter kind of descriptor.
const HEADER: usize = 30;
const DESCRIPTOR: usize = 16;

pub struct Zip {
    source: Lookahead,
    /// The current member, until its last byte has been taken.
    data: Option<Data>,
    /// The error in the current member, which every later read returns again.
    fault: Option<Fault>,
}

struct Data {
    /// `None` if the member is stored without compression.
    decoder: Option<Box<dyn Decoder>>,
    /// The member's compressed size, if its header gives that.
    size: Option<u64>,
    /// The member's checksum, unless that comes later in a descriptor.
    checksum: Option<u32>,
    has_wide_sizes: bool,
    read: u64,
    written: u64,
    crc: Crc,
}

pub fn starts(head: &[u8]) -> bool {
    head.len() >= HEADER && head.starts_with(HEADER_MAGIC)
}

/// Reads a little-endian number.
fn number(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |sum, &byte| sum << 8 | u64::from(byte))
}

fn truncated() -> io::Error {
    Format::Zip.error(Fault::Truncated)
}

/// The extra field that has the sizes of a member of 4 GiB or more.
fn zip64_field(mut fields: &[u8]) -> Option<&[u8]> {
    loop {
        let (field, rest) = fields.get(4..)?.split_at_checked(number(&fields[2..4]) as usize)?;
        if number(&fields[..2]) == 1 {
            return Some(field);
        }
        fields = rest;
    }
}

impl Zip {
    pub fn new(source: Lookahead) -> Self {
        Zip { source, data: None, fault: None }
    }

    fn take_bytes(&mut self, count: usize) -> io::Result<Vec<u8>> {
        let bytes = self.source.peek(count)?.get(..count).ok_or_else(truncated)?.to_vec();
        self.source.consume(count);
        Ok(bytes)
    }

    fn read_header(&mut self) -> io::Result<Entry> {
        let header = self.take_bytes(HEADER)?;
        let field = |start: usize, length: usize| number(&header[start..start + length]);
        let (is_encrypted, has_descriptor, method) = (field(6, 2) & 1 != 0, field(6, 2) & 8 != 0, field(8, 2));
        let (path, extra) = (self.take_bytes(field(26, 2) as usize)?, self.take_bytes(field(28, 2) as usize)?);
        let wide = zip64_field(&extra);
        let size = match (field(18, 4), wide.and_then(|sizes| sizes.get(8..16))) {
            (0xFFFF_FFFF, Some(size)) => Some(number(size)),
            (0xFFFF_FFFF, None) if has_descriptor => None,
            (size, _) => Some(size),
        };
        let size = size.filter(|&size| size > 0 || !has_descriptor);
        let usable = |decoder: Result<_, Fault>| decoder.map(Some).map_err(|fault| format!("it {fault}"));
        let decoder = match method {
            _ if is_encrypted => Err("it is encrypted".to_owned()),
            _ if size == Some(0) => Ok(None),
            0 => Ok(None),
            8 => usable(decoders::deflate()),
            12 => usable(decoders::bzip2()),
            93 => usable(decoders::zstd()),
            95 => usable(decoders::xz()),
            9 => Err("it is packed with Deflate64, which cannot be read".to_owned()),
            14 => Err("it is packed with LZMA, which cannot be read".to_owned()),
            _ => Err(format!("it is packed with zip's method {method}, which cannot be read")),
        };
        let (decoder, obstacle) = decoder.map_or_else(|obstacle| (None, Some(obstacle)), |decoder| (decoder, None));
        let (checksum, has_wide_sizes) = ((!has_descriptor).then_some(field(14, 4) as u32), wide.is_some());
        self.data = Some(Data { decoder, size, checksum, has_wide_sizes, read: 0, written: 0, crc: Crc::new() });
        Ok(Entry { path, obstacle })
    }

    /// Skips the rest of a member whose end is known, and its descriptor. Returns whether the bytes that were read
    /// match the checksum.
    fn finish(&mut self) -> io::Result<bool> {
        let Some(data) = self.data.take() else { return Ok(true) };
        let size = data.size.unwrap_or(data.read);
        if !self.source.skip(size - data.read)? {
            return Err(truncated());
        }
        let checksum = match data.checksum {
            Some(checksum) => checksum,
            None => {
                if self.source.peek(DESCRIPTOR)?.starts_with(DESCRIPTOR_MAGIC) {
                    self.source.consume(DESCRIPTOR_MAGIC.len());
                }
                let is_wide = data.has_wide_sizes || size.max(data.written) >= u32::MAX.into();
                number(&self.take_bytes(if is_wide { 20 } else { 12 })?[..4]) as u32
            }
        };
        Ok(checksum == data.crc.sum())
    }
}

impl Data {
    /// Decodes as much of `ready` as it can. `ready` is shorter than a descriptor only at the end of the input.
    fn decode(&mut self, ready: &[u8], out: &mut [u8]) -> Decoded {
        let left = self.size.map(|size| size - self.read);
        let ready = &ready[..left.map_or(ready.len(), |left| left.min(ready.len() as u64) as usize)];
        if let Some(decoder) = &mut self.decoder {
            return decoder.decode(ready, out);
        }
        let (count, has_ended) = match left {
            Some(left) => (ready.len().min(out.len()), left == 0),
            None => self.before_descriptor(&ready[..ready.len().min(out.len() + DESCRIPTOR - 1)]),
        };
        out[..count].copy_from_slice(&ready[..count]);
        Decoded { read: count, written: count, outcome: Ok(has_ended) }
    }

    /// How many of these bytes are sure to be the member's, and whether its descriptor is next.
    fn before_descriptor(&self, ready: &[u8]) -> (usize, bool) {
        let is_own = |&start: &usize| {
            let descriptor = ready.get(start..start + DESCRIPTOR);
            descriptor.is_some_and(|bytes| number(&bytes[8..12]) as u32 == (self.read + start as u64) as u32)
        };
        let found = memchr::memmem::find_iter(ready, DESCRIPTOR_MAGIC).find(is_own);
        found.map_or((ready.len().saturating_sub(DESCRIPTOR - 1), false), |start| (start, true))
    }
}

impl Entries for Zip {
    fn next_entry(&mut self) -> io::Result<Option<Entry>> {
        loop {
            if self.data.as_ref().is_some_and(|data| data.size.is_none())
                && let Err(error) = io::copy(self, &mut io::sink())
                // If only the checksum was wrong, the next member can still be found.
                && (self.data.is_some() || self.fault.is_none())
            {
                return Err(error);
            }
            self.finish()?;
            self.fault = None;
            self.source.skip_zeros()?;
            match self.source.peek(HEADER_MAGIC.len())? {
                [b'P', b'K', 3, 4, ..] => {}
                // The directory holds nothing to search, but a program that writes to our pipe expects us to read it.
                [b'P', b'K', 1, 2, ..] => return self.source.skip(u64::MAX).map(|_| None),
                [_, _, _, _, ..] => return Err(io::Error::other(Trailer::Ignored("zip"))),
                _ => return Err(truncated()),
            }
            let entry = self.read_header()?;
            if !entry.path.ends_with(b"/") {
                return Ok(Some(entry));
            }
        }
    }
}

impl Read for Zip {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            if let Some(fault) = &self.fault {
                return Err(Format::Zip.error(fault.clone()));
            }
            let Some(data) = self.data.as_mut().filter(|_| !out.is_empty()) else { return Ok(0) };
            let Decoded { read, written, outcome } = data.decode(self.source.peek(DESCRIPTOR)?, out);
            self.source.consume(read);
            data.crc.update(&out[..written]);
            (data.read, data.written) = (data.read + read as u64, data.written + written as u64);
            self.fault = match outcome {
                Ok(true) => match self.finish() {
                    Ok(is_sound) => (!is_sound).then(|| Fault::Corrupt("its checksum is wrong".to_owned())),
                    Err(_) => Some(Fault::Truncated),
                },
                Ok(false) => (read + written == 0).then_some(Fault::Truncated),
                Err(fault) => Some(fault),
            };
            if written > 0 {
                return Ok(written);
            }
        }
    }
}
