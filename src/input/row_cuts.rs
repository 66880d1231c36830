//! Moves the boundaries between threads' blocks from the ends of lines to the ends of CSV rows.
//!
//! A line may start inside a quoted cell, and only the text before it can tell. So each thread guesses that its first
//! line starts a row, and finds where its last row ends. It then waits for the previous block's result, and looks again
//! if the guess was wrong.

use std::io;

use super::block::Ending;
use super::buffer::Buffer;
use super::reading::Reading;
use super::stretches::{Piece, PlainFile};
use crate::text::{LineStart, RowSyntax};
use crate::threads::Handoff;
use crate::tuning::Tuning;

pub struct RowCuts {
    syntax: RowSyntax,
    reading: Reading,
    /// The offset of the row that is still open at the end of the lines so far, if there is one.
    unfinished: Handoff<Option<u64>>,
}

impl RowCuts {
    pub fn new(syntax: RowSyntax, reading: Reading, unfinished: Option<u64>) -> Self {
        RowCuts { syntax, reading, unfinished: Handoff::new(unfinished) }
    }

    /// Returns the rows that end within these lines. Call it for every `index`, since each call waits for the previous
    /// one.
    pub fn rows_ending_in(&self, index: u64, lines: Piece, file: &PlainFile, buffer: &mut Buffer) -> io::Result<Piece> {
        let Piece { offset, place, ending } = lines;
        // A stretch inside one long line has no lines of its own, and leaves things as they were.
        if place.is_empty() && matches!(ending, Ending::More) {
            self.unfinished.pass(index, self.unfinished.wait(index));
            return Ok(Piece { offset, place, ending });
        }
        let last_end = |start| {
            self.syntax.last_end(self.reading.division.newline, &buffer[place.clone()], start, &Tuning::USUAL.reader)
        };
        let guess = last_end(LineStart::Row);
        let unfinished = self.unfinished.wait(index);
        let last = if unfinished.is_some() { last_end(LineStart::InsideQuotes) } else { guess };

        let (start, end) = (unfinished.unwrap_or(offset), offset + place.len() as u64);
        let cut = last.map_or(start, |last| offset + last as u64);
        let goes_on = matches!(ending, Ending::More) && end - cut <= self.reading.longest_uncut() as u64;
        self.unfinished.pass(index, Some(cut).filter(|_| goes_on && cut < end));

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
