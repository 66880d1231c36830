//! Sets of characters and their algebra. [`Class`](super::Class) is the form that scans text.

use std::hash::{Hash, Hasher};

use regex_syntax::hir::{self, ClassUnicode, ClassUnicodeRange, HirKind};

use super::Unit;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CharSet {
    chars: ClassUnicode,
    /// Whether the bytes that are not valid UTF-8 are members.
    invalid: bool,
}

impl CharSet {
    pub fn empty() -> Self {
        ClassUnicode::empty().into()
    }

    pub fn everything() -> Self {
        Self::empty().complement()
    }

    pub fn range(first: char, last: char) -> Self {
        ClassUnicode::new([ClassUnicodeRange::new(first, last)]).into()
    }

    /// The valid characters of `text`.
    pub fn of(text: &[u8], unit: Unit) -> Self {
        let mut chars: Vec<char> = Vec::new();
        for character in unit.chars(text).filter_map(|(character, _)| character) {
            // A long string has few distinct characters, so keep only those.
            if let Err(place) = chars.binary_search(&character) {
                chars.insert(place, character);
            }
        }
        ClassUnicode::new(chars.into_iter().map(|c| ClassUnicodeRange::new(c, c))).into()
    }

    /// A class in regex syntax, such as `\p{L}`. Under [`Unit::Byte`], its ASCII part.
    pub fn unicode(class: &'static str, unit: Unit) -> Self {
        let Ok(HirKind::Class(hir::Class::Unicode(chars))) = regex_syntax::parse(class).map(hir::Hir::into_kind) else {
            unreachable!("{class} is a Unicode class");
        };
        match unit {
            Unit::CodePoint => chars.into(),
            Unit::Byte => Self::from(chars).intersection(&Self::range('\0', '\x7F')),
        }
    }

    pub fn union(mut self, other: &Self) -> Self {
        self.chars.union(&other.chars);
        self.invalid |= other.invalid;
        self
    }

    pub fn intersection(mut self, other: &Self) -> Self {
        self.chars.intersect(&other.chars);
        self.invalid &= other.invalid;
        self
    }

    pub fn complement(mut self) -> Self {
        self.chars.negate();
        self.invalid = !self.invalid;
        self
    }

    /// Adds the other cases of every member. Under [`Unit::Byte`] only ASCII has case.
    pub fn with_other_cases(self, unit: Unit) -> Self {
        let last_cased = if unit == Unit::Byte { '\x7F' } else { super::fold::LAST_CASED };
        let cased = Self::range('\0', last_cased);
        let mut folded = self.clone().intersection(&cased);
        folded.chars.case_fold_simple();
        self.union(&folded.intersection(&cased))
    }

    pub fn is_empty(&self) -> bool {
        self.chars.ranges().is_empty() && !self.invalid
    }

    /// `None` asks about an invalid byte.
    pub fn contains(&self, character: Option<char>) -> bool {
        character.map_or(self.invalid, |character| self.covers(character, character))
    }

    /// Whether all of `first..=last` are members.
    pub(super) fn covers(&self, first: char, last: char) -> bool {
        self.range_from(first).is_some_and(|range| range.start() <= first && last <= range.end())
    }

    /// Whether any of `first..=last` is a member.
    pub(super) fn touches(&self, first: char, last: char) -> bool {
        self.range_from(first).is_some_and(|range| range.start() <= last)
    }

    fn range_from(&self, character: char) -> Option<&ClassUnicodeRange> {
        let ranges = self.chars.ranges();
        ranges.get(ranges.partition_point(|range| range.end() < character))
    }

    /// The members that are valid characters, as inclusive ranges in order.
    pub fn ranges(&self) -> impl Iterator<Item = (char, char)> {
        self.chars.iter().map(|range| (range.start(), range.end()))
    }

    /// The bytes of each member, of a set that has few.
    pub fn encodings(&self, unit: Unit) -> Vec<Vec<u8>> {
        let encode = |character| {
            let mut bytes = Vec::new();
            unit.encode(character, &mut bytes);
            bytes
        };
        self.ranges().flat_map(|(first, last)| first..=last).map(encode).collect()
    }

    /// The members, if there are at most `limit` and all are valid characters.
    pub fn few(&self, limit: usize) -> Option<Vec<char>> {
        let chars: Vec<_> = self.ranges().flat_map(|(first, last)| first..=last).take(limit + 1).collect();
        (chars.len() <= limit && !self.invalid).then_some(chars)
    }
}

impl From<ClassUnicode> for CharSet {
    fn from(chars: ClassUnicode) -> Self {
        CharSet { chars, invalid: false }
    }
}

impl Hash for CharSet {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.ranges().for_each(|range| range.hash(state));
        self.invalid.hash(state);
    }
}
