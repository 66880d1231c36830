//! The words of a line, each with its position on the screen.

use std::ops::Range;

use bstr::ByteSlice;

use crate::text::width;

const TAB_STOP: i64 = 8;
/// A row has at most this many more words than its table has columns. The last word then takes the rest of the line.
const MOST_SPARE_WORDS: usize = 1000;

/// Some positions on the screen, from `start` up to `end`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Extent {
    pub start: i64,
    pub end: i64,
}

impl Extent {
    pub fn overlaps(self, other: Extent) -> bool {
        self.start < other.end && other.start < self.end
    }

    /// Whether the two start or end together.
    pub fn lines_up_with(self, other: Extent) -> bool {
        self.start == other.start || self.end == other.end
    }
}

#[derive(Clone, Debug)]
pub struct Word {
    /// The word's byte range in the line.
    pub place: Range<usize>,
    pub extent: Extent,
}

pub fn of(line: &[u8], columns: usize) -> Vec<Word> {
    let line = line.trim_end_with(|last| last == ' ' || last == '\t');
    let (mut words, mut position, mut at) = (Vec::with_capacity(columns + 1), 0, 0);
    while let Some(&byte) = line.get(at) {
        if matches!(byte, b' ' | b'\t') {
            position += if byte == b'\t' { TAB_STOP - position % TAB_STOP } else { 1 };
            at += 1;
            continue;
        }
        let rest = &line[at..];
        let is_last = words.len() >= columns + MOST_SPARE_WORDS;
        let word = &rest
            [..rest.iter().position(|byte| matches!(byte, b' ' | b'\t')).filter(|_| !is_last).unwrap_or(rest.len())];
        let length = if word.is_ascii() { word.len() } else { width(&word.to_str_lossy()).max(1) };
        words.push(Word {
            place: at..at + word.len(),
            extent: Extent { start: position, end: position + length as i64 },
        });
        (position, at) = (position + length as i64, at + word.len());
    }
    words
}

/// The screen positions from the first of some words to the last. It is empty if there are no words.
pub fn extent(words: &[Word]) -> Extent {
    let ends = words.first().zip(words.last());
    ends.map(|(first, last)| Extent { start: first.extent.start, end: last.extent.end }).unwrap_or_default()
}

/// The byte range from the first of some words to the last.
pub fn place(words: &[Word]) -> Range<usize> {
    words.first().zip(words.last()).map_or(0..0, |(first, last)| first.place.start..last.place.end)
}

/// The runs of words that have single blanks between them.
pub fn phrases(words: &[Word]) -> impl Iterator<Item = &[Word]> {
    words.chunk_by(|before, after| after.extent.start - before.extent.end == 1)
}

/// The word that has this position, if one does.
pub fn at(words: &[Word], position: i64) -> Option<&Word> {
    first_under(words, Extent { start: position, end: position + 1 })
}

pub fn first_under(words: &[Word], extent: Extent) -> Option<&Word> {
    words.get(words.partition_point(|word| word.extent.end <= extent.start)).filter(|word| word.extent.overlaps(extent))
}
