//! Moves the ends of the blocks that threads read at once from the ends of lines to those of CSV's rows.
//!
//! A line may start inside a quoted cell, and only the text before it can tell. So each thread guesses that its first
//! line starts a row, and finds its last row's end. It then waits to hear from the block before, and looks again if it was wrong.

use std::io;
use std::ops::Range;

use super::block::Ending;
use super::buffer::Buffer;
use super::reading::Reading;
use super::stretches::PlainFile;
use crate::text::{LineStart, RowSyntax};
use crate::threads::{Destination, Parcel, Relay};
use crate::tuning::Tuning;

/// Some of a file, as it lies in a thread's buffer.
pub struct Piece {
    pub offset: u64,
    pub place: Range<usize>,
    pub ending: Ending,
}

pub struct RowCuts {
    syntax: RowSyntax,
    reading: Reading,
    unfinished: Relay<UnfinishedRow>,
}

/// The offset of the row that the lines so far end inside, if they do.
#[derive(Clone, Copy, Default)]
struct UnfinishedRow(Option<u64>);

impl RowCuts {
    pub fn new(syntax: RowSyntax, reading: Reading, unfinished: Option<u64>) -> Self {
        RowCuts { syntax, reading, unfinished: Relay::new(0, UnfinishedRow(unfinished)) }
    }

    /// The rows that end in some lines. It must be called for every `index`, since each waits for the one before.
    pub fn rows_ending_in(&self, index: u64, lines: Piece, file: &PlainFile, buffer: &mut Buffer) -> io::Result<Piece> {
        let Piece { offset, place, ending } = lines;
        // A stretch inside one long line has no lines of its own, and leaves things as they were.
        if place.is_empty() && matches!(ending, Ending::More) {
            let mut unfinished = *self.unfinished.destination(index);
            self.unfinished.finish(index, &mut unfinished);
            return Ok(Piece { offset, place, ending });
        }
        let last_end = |start| {
            self.syntax.last_end(self.reading.division.newline, &buffer[place.clone()], start, &Tuning::USUAL.reader)
        };
        let guess = last_end(LineStart::Row);
        let UnfinishedRow(unfinished) = *self.unfinished.destination(index);
        let last = if unfinished.is_some() { last_end(LineStart::InsideQuotes) } else { guess };

        let (start, end) = (unfinished.unwrap_or(offset), offset + place.len() as u64);
        let cut = last.map_or(start, |last| offset + last as u64);
        let goes_on = matches!(ending, Ending::More) && end - cut <= self.reading.longest_uncut() as u64;
        self.unfinished.finish(index, &mut UnfinishedRow(Some(cut).filter(|_| goes_on && cut < end)));

        let place = match unfinished {
            Some(_) if last.is_some() || !goes_on => 0..file.fill(buffer, start..end)?,
            _ => place,
        };
        let whole = place.len().min((cut - start) as usize);
        let (length, ending) =
            if goes_on { (whole, ending) } else { self.reading.last_rows(&buffer[place.clone()], whole, ending) };
        Ok(Piece { offset: start, place: place.start..place.start + length, ending })
    }
}

impl Parcel for UnfinishedRow {
    fn weight(&self) -> usize {
        0
    }
}

impl Destination for UnfinishedRow {
    type Parcel = UnfinishedRow;

    fn take(&mut self, left: &mut UnfinishedRow) {
        *self = *left;
    }
}
