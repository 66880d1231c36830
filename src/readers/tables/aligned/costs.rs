//! How unusual it would be for some words to be a column's cell. A cell in its place, with no blanks, costs nothing.

use super::columns::{Alignment, Column};
use super::words::{self, Extent, Word};

pub type Cost = u32;

/// A row that costs more than this gets a warning.
pub const HIGHEST_TRUSTED: Cost = 16;

/// What a cell costs for being nearly in its place, or indented as in a tree.
const NEAR: Cost = 1;
const INDENTED: Cost = 2;
/// The cost of being pushed along by a wide cell, or of standing too far left but under the heading.
const PUSHED: Cost = 4;
const PULLED: Cost = 5;
/// The cost of being out of position with nothing to explain that.
const ADRIFT: Cost = 12;
/// The costs of being empty and of containing a blank. Each has two values: before the sample has been divided, and
/// once it has shown no such cell.
const EMPTY: [Cost; 2] = [2, 4];
const BLANK: [Cost; 2] = [1, 3];
/// The cost of each sign that one of the cell's words belongs to another column.
const INTRUDING: Cost = 2;
/// The cost of being empty although there is text under the heading.
const COVERED: Cost = 5;
/// The most blanks that programs leave between a wide cell and the one that it has pushed.
const WIDEST_GAP: i64 = 3;

/// Computes the costs of one column's cell, once the earlier columns have taken their words.
pub struct Pricing<'a> {
    pub column: &'a Column,
    pub before: Option<&'a Column>,
    pub next: Option<&'a Column>,
    /// The last word that the earlier columns have taken, and the words that remain.
    pub last_word: Option<&'a Word>,
    pub rest: &'a [Word],
    /// How far right of its usual position the previous cell stands.
    pub shift: i64,
}

impl Pricing<'_> {
    /// Gives `offer` each number of words that the cell could have, with its cost and the shift that it would show.
    pub fn each_cell(&self, mut offer: impl FnMut(usize, Cost, i64)) {
        // A word at the very start of the row is in the first column, and the last column takes the rest of the line.
        let may_be_empty = self.rest.first().is_none_or(|first| first.place.start > 0 && self.next.is_some());
        if may_be_empty {
            offer(0, self.cost_of_empty(), self.shift);
        }
        let mut blanks = 0;
        for length in 1..=self.rest.len() {
            blanks += if length > 1 { self.cost_of_blank(length - 1) } else { 0 };
            if self.next.is_some() && blanks > HIGHEST_TRUSTED {
                return;
            }
            if self.next.is_some() || length == self.rest.len() {
                let (cost, shift) = self.cost_of_place(words::extent(&self.rest[..length]));
                offer(length, cost + blanks, shift);
            }
        }
    }

    fn cost_of_empty(&self) -> Cost {
        let Extent { start, end } = self.column.heading;
        let heading = Extent { start: start + self.shift, end: end + self.shift };
        let is_covered = self.last_word.into_iter().chain(self.rest.first()).any(|word| word.extent.overlaps(heading));
        unless_seen(self.column.has_empty_cells, EMPTY) + COVERED * Cost::from(is_covered)
    }

    /// The cost of extending the cell to the remaining word with this index.
    fn cost_of_blank(&self, place: usize) -> Cost {
        let (heading, earlier, word) = (self.column.heading, self.rest[place - 1].extent, self.rest[place].extent);
        let is_apart = word.start - earlier.end > 1;
        let is_early = earlier.start < heading.start + self.shift.min(0);
        let signs = [
            word.start == heading.start,
            is_early && is_apart,
            is_early && self.before.is_some_and(|before| earlier.overlaps(before.heading)),
            self.next.is_some_and(|next| word.end > next.heading.start + self.shift),
            self.next.is_some_and(|next| next.offsets(word).contains(&self.shift)),
        ];
        // Blanks are usual in the last column, which is often a command or a message.
        let is_usual = self.next.is_none() && !is_early;
        let first =
            if place == 1 { unless_seen(self.column.has_blanks, BLANK) + NEAR * Cost::from(is_early) } else { 0 };
        (first + NEAR * Cost::from(is_apart)) * Cost::from(!is_usual)
            + INTRUDING * signs.map(Cost::from).iter().sum::<Cost>()
    }

    /// The cost of the cell's position, and how far it seems to have been shifted.
    fn cost_of_place(&self, cell: Extent) -> (Cost, i64) {
        let (column, shift) = (self.column, self.shift);
        let is_under_heading = cell.overlaps(column.heading);
        let is_left = matches!(column.alignment, Alignment::Left(_));
        let is_right = matches!(column.alignment, Alignment::Right(_));
        let last_end = self.last_word.map_or(0, |word| word.extent.end);
        // A cell that is aligned right keeps its padding when it is pushed.
        let can_be_pushed = |offset| {
            cell.start - last_end <= WIDEST_GAP
                || !is_left && self.before.is_some_and(|before| last_end - before.heading.end >= offset)
        };
        let priced = |offset: i64| match offset {
            _ if offset == 0 || offset == shift => (0, offset),
            _ if (shift.min(0)..shift.max(0)).contains(&offset) => (NEAR, offset),
            1.. if !is_right && self.next.is_none_or(|next| cell.end < next.heading.start) => (INDENTED, offset),
            1.. if is_under_heading || can_be_pushed(offset) => (PUSHED, offset),
            _ if is_under_heading => (PULLED, offset),
            _ => (ADRIFT, 0),
        };
        // A loose cell that sticks out on both sides is a number that has grown too wide.
        let overflow = if cell.start < column.heading.start { (cell.end - column.heading.end).max(0) } else { 0 };
        let loose = (column.alignment == Alignment::Loose && is_under_heading).then_some((NEAR, overflow));
        let prices = column.offsets(cell).map(priced).into_iter().chain(loose);
        prices.min_by_key(|&(cost, shift)| (cost, shift.abs())).unwrap_or_default()
    }
}

fn unless_seen(is_seen: Option<bool>, [unknown, never]: [Cost; 2]) -> Cost {
    is_seen.map_or(unknown, |is_seen| if is_seen { 0 } else { never })
}
