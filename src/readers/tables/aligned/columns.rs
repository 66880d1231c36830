//! Learns a table's columns from its header and some rows: which words make one heading, and how the cells stand under it.

use std::cmp::Ordering;

use super::cells;
use super::header::SampleLine;
use super::words::{self, Extent, Word};

/// The sample's rows are divided this many times. Each round uses what the previous one learnt about the columns.
const ROUNDS: usize = 2;

#[derive(Clone, Copy, Debug, Default)]
pub struct Column {
    pub heading: Extent,
    pub alignment: Alignment,
    /// Whether the sample has cells of several words in this column, and whether it has empty ones. Both are `None`
    /// before the first round.
    pub has_blanks: Option<bool>,
    pub has_empty_cells: Option<bool>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Alignment {
    /// Its cells start at this position, which is nearly always the heading's start.
    Left(i64),
    /// Its cells end at this position.
    Right(i64),
    /// The alignment is not known, or the cells only lie somewhere under the heading.
    #[default]
    Loose,
}

/// What a single blank between two words of the header means.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Gap {
    BetweenHeadings,
    InsideHeading,
    /// The rows give no evidence, but the words look like one heading, as `Peer Address` does.
    PerhapsInside,
    /// Neither the rows nor the words give any evidence.
    Unknown,
}

/// Learns the columns, and returns each with its heading's text.
pub fn learn(header: &SampleLine, rows: &[&[Word]]) -> Vec<(Column, Vec<u8>)> {
    let column = |words: &[Word]| Column { heading: words::extent(words), ..Column::default() };
    let headings = headings(header, rows);
    let mut columns: Vec<_> = headings.iter().map(|words| column(words)).collect();
    let mut names: Vec<_> = headings.iter().map(|words| header.text[words::place(words)].to_vec()).collect();
    if columns.first().is_some_and(|first| has_column_before(first.heading, rows)) {
        columns.insert(0, Column { heading: Extent { start: 0, end: 1 }, ..Column::default() });
        names.insert(0, Vec::new());
    }
    for _ in 0..ROUNDS {
        let divided: Vec<Vec<_>> = rows.iter().map(|row| cells::divide(&columns, row).cells(row).collect()).collect();
        for (place, column) in columns.iter_mut().enumerate() {
            *column = column.as_shown_by(divided.iter().map(|cells| cells[place]));
        }
    }
    columns.into_iter().zip(names).collect()
}

impl Column {
    /// How far right of its usual position a cell stands, measured at each edge that it may be aligned at.
    pub fn offsets(&self, cell: Extent) -> [i64; 2] {
        match self.alignment {
            Alignment::Left(start) => [cell.start - start, cell.start - self.heading.start],
            Alignment::Right(end) => [cell.end - end, cell.end - self.heading.end],
            Alignment::Loose => [cell.start - self.heading.start, cell.end - self.heading.end],
        }
    }

    fn as_shown_by<'w>(self, cells: impl Iterator<Item = &'w [Word]> + Clone) -> Column {
        let filled = cells.clone().filter(|cell| !cell.is_empty()).map(words::extent);
        let all = filled.clone().count();
        let (start, left) = commonest(filled.clone().map(|cell| cell.start), self.heading.start);
        let (end, right) = commonest(filled.map(|cell| cell.end), self.heading.end);
        // If all the cells are equally wide, the edge that they share with the heading counts.
        let alignment = match (left, start == self.heading.start).cmp(&(right, end == self.heading.end)) {
            Ordering::Greater if 3 * left >= 2 * all => Alignment::Left(start),
            Ordering::Less if 3 * right >= 2 * all => Alignment::Right(end),
            _ => Alignment::Loose,
        };
        let has_blanks = Some(cells.clone().any(|cell| cell.len() > 1));
        Column { alignment, has_blanks, has_empty_cells: Some(cells.clone().any(<[Word]>::is_empty)), ..self }
    }
}

/// The position that comes most often, and how often. Of several, `preferred` is taken.
fn commonest(positions: impl Iterator<Item = i64>, preferred: i64) -> (i64, usize) {
    let mut positions: Vec<_> = positions.collect();
    positions.sort_unstable();
    let counts = positions.chunk_by(|a, b| a == b).map(|same| (same[0], same.len()));
    counts.max_by_key(|&(position, count)| (count, position == preferred)).unwrap_or((preferred, 0))
}

/// Whether the rows start with a cell that has no heading, as those of `free` do.
fn has_column_before(first: Extent, rows: &[&[Word]]) -> bool {
    let has_one = |row: &&&[Word]| {
        row[0].extent.end < first.start && words::phrases(row).nth(1).is_some_and(|next| next[0].extent.overlaps(first))
    };
    2 * rows.iter().filter(has_one).count() > rows.len()
}

/// The words of each heading. Two blanks or more always part two headings.
fn headings<'h>(header: &'h SampleLine, rows: &[&[Word]]) -> Vec<&'h [Word]> {
    let apart: Vec<_> = header.words.iter().map(|word| Column { heading: word.extent, ..Column::default() }).collect();
    let is_word_for_word = |row: &&&[Word]| {
        let split = cells::divide(&apart, row);
        row.len() >= apart.len() && split.cells(row).take(apart.len() - 1).all(|cell| cell.len() == 1)
    };
    let is_word_for_word = 2 * rows.iter().filter(is_word_for_word).count() > rows.len();
    let gaps: Vec<_> =
        header.words.windows(2).map(|pair| gap(header, [&pair[0], &pair[1]], rows, is_word_for_word)).collect();
    // If no two headings are known to be one blank apart, as in kubectl's output, single blanks are taken to be inside
    // headings.
    let is_roomy = !gaps.contains(&Some(Gap::BetweenHeadings)) && gaps.contains(&None);
    let (mut gaps, mut is_inside) = (gaps.into_iter(), false);
    let joins = |_: &Word, _: &Word| {
        is_inside = match gaps.next().flatten() {
            Some(Gap::InsideHeading) => true,
            Some(Gap::PerhapsInside) => is_roomy || !is_inside,
            Some(Gap::Unknown) => is_roomy,
            Some(Gap::BetweenHeadings) | None => false,
        };
        is_inside
    };
    header.words.chunk_by(joins).collect()
}

/// Classifies the gap between two words of the header, or returns `None` if it is wider than one blank.
/// `is_word_for_word` says that most rows have a cell for each word of the header.
fn gap(header: &SampleLine, pair: [&Word; 2], rows: &[&[Word]], is_word_for_word: bool) -> Option<Gap> {
    let [before, after] = pair.map(|word| word.extent);
    if after.start - before.end > 1 {
        return None;
    }
    if header.rule.len() > 1 {
        return Some(if words::at(&header.rule, before.end).is_some() {
            Gap::InsideHeading
        } else {
            Gap::BetweenHeadings
        });
    }
    let is_crossed = |row: &[Word]| words::at(row, before.end).is_some();
    let is_parted =
        |row: &[Word]| !is_crossed(row) && [before, after].iter().all(|&word| words::first_under(row, word).is_some());
    let [crossed, parted] =
        [&is_crossed as &dyn Fn(&[Word]) -> bool, &is_parted].map(|test| rows.iter().filter(|row| test(row)).count());
    let [first, second] = pair.map(|word| &header.text[word.place.clone()]);
    let has_small_letters = |word: &[u8]| word.iter().any(u8::is_ascii_lowercase);
    Some(match () {
        () if parted > crossed => Gap::BetweenHeadings,
        // A word in lower case continues a heading, as in `Mounted on`.
        () if second[0].is_ascii_lowercase() && header.has_capitals => Gap::InsideHeading,
        // Wide cells have pushed the rest along.
        () if is_word_for_word => Gap::BetweenHeadings,
        () if crossed > 0 => Gap::InsideHeading,
        () if has_small_letters(first) && has_small_letters(second) => Gap::PerhapsInside,
        () => Gap::Unknown,
    })
}
