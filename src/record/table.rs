//! What the header of one file says: the table's headings, and how its rows divide into cells.

use std::fmt::{self, Debug};
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};

use super::Headings;
use crate::quantity::DecimalMark;
use crate::text::{Line, Newline, RowSyntax, Subject};

/// Finds the header in the first lines of a file. `None` asks for more of them, and is never given once it has ended.
pub type FindHeader = fn(&[u8], Newline, Supply) -> Option<Table>;

/// Whether more of a file can be had, to find its header in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Supply {
    More,
    /// It is a pipe that has been slow to give more, so the header is best settled now if it can be.
    Slow,
    Ended,
}

#[derive(Debug)]
pub struct Table {
    pub headings: Headings,
    pub syntax: RowSyntax,
    pub decimal_mark: DecimalMark,
    pub cells: Box<dyn Cells>,
    /// The text of the file up to the header's end, with any title.
    pub opening: Vec<u8>,
    /// Where the header lies in that.
    pub header: Line,
}

/// The way in which one table's rows divide into cells.
pub trait Cells: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Finds where each cell of a row ends, and says if anything is wrong with the row.
    fn divide(&self, row: &Subject, ends: &mut CellEnds) -> Option<Irregularity>;

    /// The text of the cell that is written so, with any padding.
    fn text(&self, written: &[u8], room: &mut Vec<u8>) -> CellText;
}

impl dyn Cells {
    /// The text of each cell of a row, and what is wrong with the row.
    pub fn texts(&self, row: &[u8]) -> (Vec<Vec<u8>>, Option<Irregularity>) {
        let mut ends = CellEnds::default();
        let irregularity = self.divide(&Subject::new(row), &mut ends);
        let text = |written: &[u8]| {
            let mut room = Vec::new();
            if let CellText::Part(part) = self.text(written, &mut room) { written[part].to_vec() } else { room }
        };
        (ends.places().map(|place| text(&row[place])).collect(), irregularity)
    }
}

/// Where the cells of a row end. Each starts after the end of the one before and one byte more, which parts them.
#[derive(Debug, Default)]
pub struct CellEnds {
    /// It may be longer than `count`, and is kept from row to row.
    pub ends: Vec<u32>,
    pub count: usize,
}

impl CellEnds {
    /// `None` if the row is too short to have that column.
    #[inline]
    pub fn place(&self, column: usize) -> Option<Range<usize>> {
        let end = *self.ends[..self.count].get(column)? as usize;
        Some(column.checked_sub(1).map_or(0, |before| end.min(self.ends[before] as usize + 1))..end)
    }

    pub fn places(&self) -> impl Iterator<Item = Range<usize>> {
        (0..self.count).filter_map(|column| self.place(column))
    }
}

pub enum CellText {
    /// This part of what was written.
    Part(Range<usize>),
    /// It has been added to the room that was given.
    Decoded,
}

/// Why the cells of a row may not be what its writer meant. The row is still read, with a warning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Irregularity {
    TooManyCells { count: usize, expected: usize },
    TextAfterQuote,
    Misaligned,
}

impl Irregularity {
    /// A run warns of this many rows, and then only counts them.
    pub const MOST_SHOWN: u64 = 5;
}

impl fmt::Display for Irregularity {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Irregularity::TooManyCells { count, expected } => write!(
                formatter,
                "this row has {count} cells and the header has {expected}, so some may be under the wrong heading"
            ),
            Irregularity::TextAfterQuote => formatter.write_str(
                "a cell in this row goes on after its closing quote, so it is taken as it is written; \
                 a quote inside a quoted cell must be doubled",
            ),
            Irregularity::Misaligned => {
                formatter.write_str("this row does not line up with the header, so its cells are a guess")
            }
        }
    }
}

impl Table {
    /// The header as it is written, without its line end.
    pub fn header_text(&self) -> &[u8] {
        &self.opening[self.header.start..self.header.end]
    }
}
