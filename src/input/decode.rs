//! Encodings: byte-order marks, `--encoding`, and the signs that a file is not what it is read as.

use std::io::{self, BufRead, BufReader, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use encoding_rs::{Decoder, Encoding, UTF_8};

use super::Reader;
use crate::text::{Newline, Unit};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Decoding {
    /// UTF-8, or what a byte-order mark says.
    #[default]
    Auto,
    /// This encoding, unless a byte-order mark says otherwise.
    Named(&'static Encoding),
    /// No decoding at all.
    Bytes,
}

impl Decoding {
    /// The encoding of a text that starts with `head`, and the length of its byte-order mark.
    pub(super) fn of(self, head: &[u8]) -> io::Result<(&'static Encoding, usize)> {
        if self != Decoding::Bytes && (head.starts_with(b"\xFF\xFE\0\0") || head.starts_with(b"\0\0\xFE\xFF")) {
            return Err(io::Error::other("UTF-32 is not supported; convert it with `iconv -f utf-32`, or use --bytes"));
        }
        Ok(match self {
            Decoding::Bytes => (UTF_8, 0),
            Decoding::Auto => Encoding::for_bom(head).unwrap_or((UTF_8, 0)),
            Decoding::Named(named) => Encoding::for_bom(head).unwrap_or((named, 0)),
        })
    }
}

/// The text of a pattern file, and what its characters stand for. `None` if it cannot be read.
pub fn decode_pattern_file(bytes: &[u8], decoding: Decoding) -> Option<(String, Unit)> {
    decode_source(bytes, Encoding::for_bom(bytes).unwrap_or((UTF_8, 0)), decoding)
}

/// The same for an argument, in which a byte-order mark is text like any other.
pub fn decode_argument(bytes: &[u8], decoding: Decoding) -> Option<(String, Unit)> {
    decode_source(bytes, (UTF_8, 0), decoding)
}

/// A pattern is UTF-8 whenever it can be, whatever the files to search are.
fn decode_source(
    bytes: &[u8],
    (marked, skipped): (&'static Encoding, usize),
    decoding: Decoding,
) -> Option<(String, Unit)> {
    let strictly =
        |encoding: &'static Encoding| encoding.decode_without_bom_handling_and_without_replacement(&bytes[skipped..]);
    match (strictly(marked), decoding) {
        (Some(text), _) => Some((text.into_owned(), Unit::CodePoint)),
        (None, Decoding::Named(named)) => Some((strictly(named)?.into_owned(), Unit::CodePoint)),
        (None, Decoding::Bytes) => Some((encoding_rs::mem::decode_latin1(bytes).into_owned(), Unit::Byte)),
        (None, Decoding::Auto) => None,
    }
}

/// The `--encoding` label for text that looks like UTF-16 with no byte-order mark.
pub(super) fn unmarked_utf16(head: &[u8]) -> Option<&'static str> {
    let head = &head[..head.len().min(2048)];
    memchr::memchr(0, head)?;
    // Any two letters of ASCII make a character of UTF-16, so text with a stray NUL must be ruled out.
    let is_control = |c: char| c.is_control() && !c.is_whitespace() && c != '\0';
    let reads_as_utf8 =
        || str::from_utf8(head).map_or_else(|error| error.error_len().is_none(), |text| !text.contains(is_control));
    let is_text = |unit: fn([u8; 2]) -> u16| {
        let units = || head.as_chunks().0.iter().map(|&pair| unit(pair));
        let is_plain = |unit: u16| matches!(unit, 9 | 10 | 13 | 0x20..=0x7E);
        // This rules out most binary files within a few bytes, and a tree may have thousands.
        if !units().all(|unit| is_plain(unit) || unit >= 0xA0) {
            return false;
        }
        let (count, plain) = (units().count(), units().filter(|&unit| is_plain(unit)).count());
        // Few of the characters of some scripts are ASCII, but there are line ends between them.
        let has_lines = units().any(|unit| unit == 10) && units().filter(|unit| unit & 0xFF == 0).count() < plain;
        count >= 2 && (plain * 3 > count * 2 || has_lines && !reads_as_utf8())
    };
    if is_text(u16::from_le_bytes) { Some("utf-16le") } else { is_text(u16::from_be_bytes).then_some("utf-16be") }
}

/// Whether a text's lines seem to end in CR alone.
pub(super) fn has_cr_lines(head: &[u8], newline: Newline) -> bool {
    let first_line = &head[..memchr::memchr(b'\n', head).unwrap_or(head.len())];
    // One LF at the very end, as some editors add, does not make the lines before it LF lines.
    let is_all = first_line.len() + 1 >= head.len();
    let has_return = memchr::memchr(b'\r', first_line).is_some_and(|found| found + 1 < first_line.len());
    newline == Newline::Auto && is_all && has_return && memchr::memchr(0, head).is_none()
}

/// Reads another encoding as UTF-8.
pub(super) struct Transcoder {
    source: BufReader<Reader>,
    decoder: Option<Decoder>,
    decoded: Vec<u8>,
    taken: usize,
    /// Set once something had to be replaced by U+FFFD.
    was_lossy: Arc<AtomicBool>,
}

impl Transcoder {
    pub fn new(source: Reader, encoding: &'static Encoding, was_lossy: Arc<AtomicBool>) -> Self {
        let (source, decoder) =
            (BufReader::with_capacity(1 << 16, source), Some(encoding.new_decoder_without_bom_handling()));
        Transcoder { source, decoder, decoded: Vec::new(), taken: 0, was_lossy }
    }
}

impl Read for Transcoder {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.taken == self.decoded.len() {
            let Some(decoder) = &mut self.decoder else { return Ok(0) };
            let source = self.source.fill_buf()?;
            let is_last = source.is_empty();
            self.decoded.resize(3 * source.len() + 16, 0);
            let (_, read, written, was_lossy) = decoder.decode_to_utf8(source, &mut self.decoded, is_last);
            self.source.consume(read);
            self.decoded.truncate(written);
            self.taken = 0;
            self.was_lossy.fetch_or(was_lossy, Ordering::Relaxed);
            self.decoder.take_if(|_| is_last);
        }
        let count = (&self.decoded[self.taken..]).read(out)?;
        self.taken += count;
        Ok(count)
    }
}
