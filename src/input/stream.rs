//! An input as blocks, read from start to end.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Reader;
use super::ahead::read_ahead;
use super::block::{Block, Ending, Failure};
use super::buffer::Buffer;
use super::multiline_cuts::MultilineCuts;
use super::reading::{Binary, Reading};
use super::row_cuts::RowCuts;
use super::stretches::{Cuts, FromOffset, PlainFile, Stretches};
use super::unpack::Trailer;
use crate::text::{Subjects, Survey};

/// A plain file of more bytes than this repays starting threads, as does any other input once it has given this many.
pub const WORTH_SHARING: u64 = 2 << 20;
const WORTH_SHARING_UNSEEN: u64 = 1 << 20;

/// Where a stream's text comes from.
pub struct Feed {
    /// `None` if the head is known to be all of the text.
    pub reader: Option<Reader>,
    pub head: Head,
    /// Whether more may be a long time coming.
    pub is_live: bool,
    /// Whether the reader has work enough for a thread of its own, and can run ahead unseen.
    pub is_laborious: bool,
    pub plain: Option<PlainFile>,
    /// Set by a reader that has had to replace something by U+FFFD.
    pub is_lossy: Arc<AtomicBool>,
}

/// The text at the start of the buffer that the first block will be asked for with.
#[derive(Clone, Copy, Default)]
pub struct Head {
    pub length: usize,
    pub survey: Option<Survey>,
}

pub struct Stream {
    feed: Feed,
    reading: Reading,
    /// What has been read past the last block.
    rest: Vec<u8>,
    number: u64,
    /// Of the next block.
    offset: u64,
    /// How the input ended, if that was seen while its opening was read.
    ending: Option<Ending>,
    has_ended: bool,
}

impl Stream {
    pub fn new(feed: Feed, reading: Reading) -> Self {
        Stream { feed, reading, rest: Vec::new(), number: 0, offset: 0, ending: None, has_ended: false }
    }

    pub fn is_worth_sharing(&self) -> bool {
        let is_large = self.feed.plain.as_ref().is_some_and(|plain| plain.size > WORTH_SHARING);
        !self.has_ended && (is_large || self.offset > WORTH_SHARING_UNSEEN)
    }

    /// The rest of it, if that can be read at several places at once. The start of a paragraph or an entry is not quick to find.
    pub fn as_stretches(&self) -> Option<Stretches> {
        let read = self.offset + self.rest.len() as u64;
        let cuts = match self.reading.division.subjects {
            Subjects::Lines => Cuts::Lines,
            Subjects::Rows(syntax) => {
                let unfinished = self.reading.last_line_cut(&self.rest).map(|_| self.offset);
                Cuts::Rows(RowCuts::new(syntax, self.reading, unfinished))
            }
            Subjects::AcrossLines if !self.reading.is_whole() => {
                Cuts::Multiline(MultilineCuts::new(self.reading, self.offset))
            }
            _ => return None,
        };
        Some(Stretches::new(self.feed.plain.clone()?, self.reading, cuts, self.number, read))
    }

    /// Reads until `take` gives the length of what comes before the first subject, and the way to read the rest.
    /// It is shown the text so far, and told whether that is all.
    pub fn take_opening<T>(
        &mut self,
        buffer: &mut Buffer,
        mut take: impl FnMut(&[u8], bool) -> Option<(usize, Reading, T)>,
    ) -> Result<T, Failure> {
        let mut filled = self.feed.head.length;
        loop {
            if let Some((length, reading, opening)) = take(&buffer[..filled], self.ending.is_some()) {
                buffer.copy_within(length..filled, 0);
                self.feed.head = Head { length: filled - length, survey: None };
                (self.reading, self.offset) = (reading, length as u64);
                return Ok(opening);
            }
            if self.ending.is_some() || filled > self.reading.longest.max(Block::LENGTH) {
                return Err(Failure::TooLong);
            }
            self.ending = Some(self.fill(buffer, &mut filled)).filter(|ending| !matches!(ending, Ending::More));
        }
    }

    /// Goes on from a later offset of a plain file, and gives the one that it had come to. A block must have been read.
    pub fn skip_to(&mut self, offset: u64) -> Option<u64> {
        let plain =
            self.feed.plain.as_ref().filter(|_| offset > self.offset && !self.has_ended && self.ending.is_none())?;
        self.feed.reader = Some(Box::new(FromOffset(plain.file.clone(), plain.origin + offset)));
        self.rest.clear();
        Some(std::mem::replace(&mut self.offset, offset))
    }

    /// Gives a decoder a thread of its own. If the threads that search took turns at it, its window would never be in the cache.
    pub fn run_ahead(&mut self) {
        if self.feed.is_laborious {
            self.feed.reader = self.feed.reader.take().map(read_ahead);
        }
    }

    /// Reads the next block into `buffer`. The rest of making it can be done while another thread reads.
    pub fn read(&mut self, buffer: &mut Buffer) -> Option<Cut> {
        if self.has_ended {
            return None;
        }
        let head = std::mem::take(&mut self.feed.head);
        let (length, ending) =
            self.read_lines(buffer, head.length).unwrap_or_else(|failure| (0, Ending::Failed(failure)));
        let survey = head.survey.filter(|_| length == head.length);
        self.has_ended = !matches!(ending, Ending::More);
        let is_lossy = self.feed.is_lossy.load(Ordering::Relaxed);
        let cut =
            Cut { number: self.number, offset: self.offset, length, ending, survey, is_lossy, reading: self.reading };
        (self.number, self.offset) = (self.number + 1, self.offset + length as u64);
        Some(cut)
    }

    /// Reads until there is a whole subject, and gives the length of the whole ones.
    fn read_lines(&mut self, buffer: &mut Buffer, head: usize) -> Result<(usize, Ending), Failure> {
        let reading = self.reading;
        buffer.room(0..self.rest.len())?.copy_from_slice(&self.rest);
        let (mut searched, mut filled) = (self.rest.len(), head + self.rest.len());
        let is_head_enough = head > 0 && (self.feed.is_live || head as u64 >= Block::WINDOW);
        let mut ending = if is_head_enough { Ending::More } else { self.fill(buffer, &mut filled) };
        loop {
            let new = &buffer[searched..filled];
            let cut = reading.last_cut(&buffer[..filled], searched);
            // A file that is to be skipped need not be read any further, however it divides.
            let is_skipped =
                || reading.binary == Binary::Skip && reading.heeds_nuls() && memchr::memchr(0, new).is_some();
            match (ending, cut) {
                (Ending::End, _) if reading.is_by_rows() => {
                    return Ok(reading.last_rows(&buffer[..filled], cut.unwrap_or(0), Ending::End));
                }
                (Ending::Failed(failure), _) if reading.is_by_rows() => {
                    return Ok(before_failure(failure, cut.unwrap_or(0), filled));
                }
                (Ending::More, None) if reading.is_by_rows() && self.is_too_long(filled) => {
                    return Ok(reading.last_rows(&buffer[..filled], 0, Ending::More));
                }
                (Ending::End, _) => return Ok((filled, Ending::End)),
                (Ending::Failed(failure), _) => {
                    let whole_lines = reading.last_line_cut(&buffer[..filled]).filter(|_| !reading.is_whole());
                    return Ok(before_failure(failure, whole_lines.unwrap_or(0), filled));
                }
                (Ending::More, Some(cut)) => {
                    self.rest.clear();
                    self.rest.extend_from_slice(&buffer[cut..filled]);
                    return Ok((cut, Ending::More));
                }
                (Ending::More, None) if is_skipped() => return Ok((filled, Ending::End)),
                (Ending::More, None) if self.is_too_long(filled) => return Err(Failure::TooLong),
                (Ending::More, None) => {}
            }
            searched = filled;
            ending = self.fill(buffer, &mut filled);
        }
    }

    /// Whether a subject of which this much has been read, with no end yet, is sure to be too long.
    fn is_too_long(&self, length: usize) -> bool {
        let whole = self.feed.plain.as_ref().filter(|_| self.reading.is_whole()).map_or(0, |plain| plain.size);
        length > self.reading.longest_uncut() || whole > self.reading.longest as u64
    }

    /// Reads on to the next stop. From a live input it takes only what is ready.
    fn fill(&mut self, buffer: &mut Buffer, filled: &mut usize) -> Ending {
        let Some(reader) = self.feed.reader.as_mut().filter(|_| self.ending.is_none()) else {
            return self.ending.take().unwrap_or(Ending::End);
        };
        let stop = match self.feed.is_live {
            true => *filled + Block::LENGTH,
            false => (Block::next_stop(self.offset + *filled as u64) - self.offset) as usize,
        };
        loop {
            match buffer.read(reader, *filled..stop) {
                Ok(0) => {
                    return self
                        .feed
                        .plain
                        .as_ref()
                        .map_or(Ending::End, |plain| plain.ending_at(self.offset + *filled as u64));
                }
                Ok(count) => *filled += count,
                Err(error) => return Ending::Failed(error.into()),
            }
            if *filled == stop || self.feed.is_live {
                return Ending::More;
            }
        }
    }
}

/// A block that has been read.
pub struct Cut {
    number: u64,
    offset: u64,
    length: usize,
    ending: Ending,
    survey: Option<Survey>,
    is_lossy: bool,
    reading: Reading,
}

impl Cut {
    pub fn into_block(self, buffer: &Buffer) -> Block<'_> {
        Block {
            is_lossy: self.is_lossy,
            ..Block::surveyed(self.number, self.offset, &buffer[..self.length], self.ending, self.reading, self.survey)
        }
    }
}

/// How much to keep of what was read before a failure: the whole lines, unless the text is known to be all there.
fn before_failure(failure: Failure, whole_lines: usize, filled: usize) -> (usize, Ending) {
    let trailer = if let Failure::Io(error) = &failure { Trailer::in_error(error) } else { None };
    match trailer {
        Some(junk @ Trailer::Ignored(_)) => (filled, Ending::Failed(Failure::Junk(junk.to_string()))),
        Some(Trailer::Refused(_)) => (filled, Ending::Failed(failure)),
        None => (whole_lines, Ending::Failed(failure)),
    }
}
