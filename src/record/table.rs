//! What the header of one file says: the table's headings, and how its rows divide into cells.

use std::fmt::{self, Debug};
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};

use super::Headings;
use crate::quantity::DecimalMark;
use crate::text::{Line, Newline, RowSyntax, Subject};

/// Finds the header in the first lines of a file. It returns `None` to ask for more lines, but never once the file has
/// ended.
pub type FindHeader = fn(&[u8], Newline, Supply) -> Option<Table>;

/// Whether more lines can be read to find the header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Supply {
    More,
    /// The input is a pipe that has been slow to give more, so the header should be settled now if that is possible.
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
    /// Where the header lies in `opening`.
    pub header: Line,
}

/// The way in which one table's rows divide into cells.
pub trait Cells: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Finds where each cell of a row ends, and says if anything is wrong with the row.
    fn divide(&self, row: &Subject, ends: &mut CellEnds) -> Option<Irregularity>;

    /// Decodes a cell as it is written, with any padding, to its text.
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

/// Where the cells of a row end. Each cell starts one byte after the end of the previous one, past the separator.
#[derive(Debug, Default)]
pub struct CellEnds {
    /// The ends. Only the first `count` are valid, since the vector is reused from row to row.
    pub ends: Vec<u32>,
    pub count: usize,
}

impl CellEnds {
    /// The range of a column's cell, or `None` if the row is too short to have it.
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
    /// The text is this part of the written cell.
    Part(Range<usize>),
    /// The decoded text has been appended to the buffer that was passed in.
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
