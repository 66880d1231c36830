//! A large file that is searched as a whole, read by all threads at once.

use std::io::{Seek, SeekFrom};
use std::os::unix::fs::FileExt;

use super::block::Block;
use super::buffer::Buffer;
use super::reading::{Binary, Reading};
use super::stream::{Head, WORTH_SHARING};
use super::stretches::PlainFile;
use crate::text::Simd;
use crate::threads::Threads;

/// So much is still in the cache when it has been read.
const PIECE: usize = 256 << 10;

/// Makes all that the file had when it was opened the head, of which `read` bytes are in the buffer.
/// `None` if that is not worth it, or anything goes wrong. The stream then reads as ever, and meets the fault itself.
pub fn read_all(
    plain: &PlainFile,
    read: usize,
    reading: Reading,
    threads: &Threads,
    buffer: &mut Buffer,
) -> Option<Head> {
    // A file that may be skipped is left at its first NUL.
    let is_wanted = reading.is_whole() && reading.binary != Binary::Skip && plain.size > WORTH_SHARING;
    let length = usize::try_from(plain.size).ok().filter(|&length| is_wanted && length <= reading.longest)?;
    buffer.enlarge(length + Block::LENGTH, read).ok()?;
    let survey = |text: &[u8]| Simd::best().survey(text, reading.division.newline.terminator());
    let read_part = |(): &mut (), (start, part): (usize, &mut [u8])| {
        (start..).step_by(PIECE).zip(part.chunks_mut(PIECE)).try_fold(survey(b""), |all, (start, piece)| {
            plain.file.read_exact_at(piece, plain.origin + start as u64).ok()?;
            Some(all.and(survey(piece)))
        })
    };
    let surveys = threads.map(buffer.by_pages(read..length), || (), read_part);
    let all = surveys.into_iter().try_fold(survey(&buffer[..read]), |all, part| Some(all.and(part?)))?;
    (&*plain.file).seek(SeekFrom::Start(plain.origin + plain.size)).ok()?;
    Some(Head { length, survey: Some(all) })
}
