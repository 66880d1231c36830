//! Finds the bytes of CSV that lie outside quoted cells: the separators of a row, or the ends of rows.
//!
//! A quote opens a cell only at the cell's start, and is plain text anywhere else. So the quotes cannot simply be counted.
//! Each 64 bytes become two masks, and only the quotes among them are looked at one by one.

use super::{Simd, Subject};

const CHUNK: usize = 64;

/// How one CSV file is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CsvDialect {
    /// `None` in a table of one column.
    pub separator: Option<u8>,
    /// Whether blanks around a cell are no part of it.
    pub is_padded: bool,
}

/// What a text starts with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineStart {
    Row,
    /// The rest of a quoted cell that has a line end in it.
    InsideQuotes,
}

/// An iterator over the offsets of one byte in a text, leaving out those in quoted cells.
#[derive(Clone, Debug)]
pub struct Unquoted<'t> {
    subject: Subject<'t>,
    /// `None` if quotes are plain text.
    dialect: Option<CsvDialect>,
    mark: u8,
    /// Where the next chunk starts, and a mask of the offsets that remain in the current chunk.
    next_chunk: usize,
    places: u64,
    is_inside: bool,
    /// Where the latest quoted cell opened, and the place after the quote that seemed to close it.
    opened: usize,
    closed: Option<usize>,
    /// Whether some cell has gone on after its closing quote.
    pub has_text_after_quote: bool,
}

impl<'t> Unquoted<'t> {
    pub const SLACK: usize = 8;

    #[inline(always)]
    pub fn new(subject: Subject<'t>, dialect: Option<CsvDialect>, mark: u8, start: LineStart) -> Self {
        let is_inside = start == LineStart::InsideQuotes;
        Unquoted {
            subject,
            dialect,
            mark,
            next_chunk: 0,
            places: 0,
            is_inside,
            opened: 0,
            closed: None,
            has_text_after_quote: false,
        }
    }

    /// The offset of a quote that was never closed. Call it only after the iterator has finished.
    pub fn open_quote(&self) -> Option<usize> {
        self.is_inside.then_some(self.opened)
    }

    /// Writes the first offsets into `found`, and returns how many there are in all. `found` must have
    /// [`Unquoted::SLACK`] spare elements, which may be overwritten.
    #[inline(always)]
    pub fn gather(&mut self, found: &mut [u32]) -> usize {
        Simd::best().run_apart(
            #[inline(always)]
            |simd| {
                let mut count = 0;
                while self.read_chunk(simd) {
                    let (start, mut places, mut at) = ((self.next_chunk - CHUNK) as u32, self.places, count);
                    count += places.count_ones() as usize;
                    // Always writing several offsets is faster than a loop whose length the processor cannot predict.
                    while let Some(room) = found.get_mut(at..).and_then(<[u32]>::first_chunk_mut::<{ Unquoted::SLACK }>)
                    {
                        for slot in room {
                            *slot = start.wrapping_add(places.trailing_zeros());
                            places &= places.wrapping_sub(1);
                        }
                        at += Unquoted::SLACK;
                        if places == 0 {
                            break;
                        }
                    }
                }
                count
            },
        )
    }

    #[inline(always)]
    fn take_place(&mut self) -> usize {
        let place = self.next_chunk - CHUNK + self.places.trailing_zeros() as usize;
        self.places &= self.places - 1;
        place
    }

    /// Loads the next chunk. Returns false at the end of the text.
    #[inline(always)]
    fn read_chunk(&mut self, simd: Simd) -> bool {
        let (start, mut padded) = (self.next_chunk, None);
        let Some(rest @ [_, ..]) = self.subject.text.get(start..) else { return false };
        let bytes = match self.subject.ahead::<CHUNK>(start) {
            Some(bytes) => bytes,
            None => {
                let bytes = padded.insert([0; CHUNK]);
                bytes[..rest.len()].copy_from_slice(rest);
                &*bytes
            }
        };
        let within = u64::MAX >> CHUNK.saturating_sub(rest.len());
        let (mut marks, mut quotes) = ([0], [0]);
        simd.mark_byte(self.mark, std::slice::from_ref(bytes), &mut marks);
        simd.mark_byte(b'"', std::slice::from_ref(bytes), &mut quotes);
        let mut quoted = if self.is_inside { u64::MAX } else { 0 };
        if let Some(dialect) = self.dialect {
            let mut quotes = quotes[0] & within;
            while quotes != 0 {
                let place = quotes.trailing_zeros();
                quoted ^= if self.takes_quote(dialect, start + place as usize) { u64::MAX << place } else { 0 };
                quotes &= quotes - 1;
            }
        }
        (self.next_chunk, self.places) = (start + CHUNK, marks[0] & within & !quoted);
        true
    }

    /// Says whether a quote opens or closes a cell. A doubled one closes it and opens it again.
    #[inline(always)]
    fn takes_quote(&mut self, dialect: CsvDialect, at: usize) -> bool {
        let text = self.subject.text;
        let is_edge = |byte: Option<&u8>| byte.is_none_or(|&byte| Some(byte) == dialect.separator || byte == self.mark);
        if self.is_inside {
            let is_doubled = text.get(at + 1) == Some(&b'"');
            self.has_text_after_quote |= !is_doubled && !is_edge(text[at + 1..].iter().find(|&&byte| byte != b' '));
            self.closed = Some(at + 1);
        } else if self.closed != Some(at) {
            if !is_edge(text[..at].iter().rfind(|&&byte| byte != b' ' || !dialect.is_padded)) {
                return false;
            }
            self.opened = at;
        }
        self.is_inside = !self.is_inside;
        true
    }

    #[inline(never)]
    fn find_places(&mut self) {
        Simd::best().run_apart(
            #[inline(always)]
            |simd| while self.read_chunk(simd) && self.places == 0 {},
        );
    }
}

impl Iterator for Unquoted<'_> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        if self.places == 0 {
            self.find_places();
        }
        (self.places != 0).then(|| self.take_place())
    }
}
