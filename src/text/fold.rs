//! Comparing text with or without regard to case, by Unicode simple case folding.

use std::sync::OnceLock;

use super::{CharSet, Unit};

/// No character past this one has another case.
pub(super) const LAST_CASED: char = '\u{1EFFF}';
const PAGE: usize = 128;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Case {
    #[default]
    Exact,
    Folded,
}

impl Case {
    /// One character that stands for all those that compare equal to `character`.
    #[inline]
    pub fn canonical(self, character: char, unit: Unit) -> char {
        match self {
            Case::Exact => character,
            Case::Folded if character.is_ascii() || unit == Unit::Byte => character.to_ascii_uppercase(),
            Case::Folded => least_case(character),
        }
    }

    /// `set`, with everything that compares equal to a member.
    pub fn widen(self, set: CharSet, unit: Unit) -> CharSet {
        match self {
            Case::Exact => set,
            Case::Folded => set.with_other_cases(unit),
        }
    }

    /// The place after `prefix`, if `text` has it at `at`.
    #[inline]
    pub fn strip(self, prefix: &[u8], text: &[u8], at: usize, unit: Unit) -> Option<usize> {
        if self == Case::Exact {
            let end = at + prefix.len();
            let found = text.get(at..end)?;
            // Most tries fail at the first byte, which is not worth a call to `memcmp`.
            return (found.first() == prefix.first() && found == prefix && unit.is_boundary(text, end)).then_some(end);
        }
        self.strip_folded(prefix, text, at, unit)
    }

    fn strip_folded(self, prefix: &[u8], text: &[u8], at: usize, unit: Unit) -> Option<usize> {
        unit.chars(prefix).try_fold(at, |at, (wanted, bytes)| {
            let (found, length) = (at < text.len()).then(|| unit.decode(text, at))?;
            let equal = match (wanted, found) {
                (Some(wanted), Some(found)) => {
                    wanted == found || self.canonical(wanted, unit) == self.canonical(found, unit)
                }
                _ => prefix[bytes] == text[at..at + length],
            };
            equal.then_some(at + length)
        })
    }
}

/// `regex-syntax` folds only whole classes, which allocates, so its answers are kept by the page.
fn least_case(character: char) -> char {
    const PAGE_COUNT: usize = LAST_CASED as usize / PAGE + 1;
    static PAGES: [OnceLock<Box<[char]>>; PAGE_COUNT] = [const { OnceLock::new() }; PAGE_COUNT];
    let code = character as usize;
    let Some(page) = PAGES.get(code / PAGE) else { return character };
    let least = |character| {
        let cases = CharSet::range(character, character).with_other_cases(Unit::CodePoint);
        cases.ranges().next().map_or(character, |(least, _)| least)
    };
    let first = (code - code % PAGE) as u32;
    page.get_or_init(|| (first..first + PAGE as u32).filter_map(char::from_u32).map(least).collect())[code % PAGE]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folding_crosses_byte_lengths() {
        let strip =
            |prefix: &str, text: &str| Case::Folded.strip(prefix.as_bytes(), text.as_bytes(), 0, Unit::CodePoint);
        assert_eq!(strip("ks", "\u{212A}\u{17F}!"), Some(5));
        assert_eq!(strip("σ", "ς"), Some(2));
        assert_eq!(strip("ß", "ss"), None);
    }

    #[test]
    fn nothing_past_the_last_cased_character_has_case() {
        assert!(
            (LAST_CASED..=char::MAX)
                .all(|c| !c.is_lowercase() && !c.is_uppercase() || c.to_lowercase().eq(c.to_uppercase()))
        );
    }

    #[test]
    fn an_invalid_byte_does_not_match_part_of_a_character() {
        assert_eq!(Case::Exact.strip(b"\xC3", "é".as_bytes(), 0, Unit::CodePoint), None);
        assert_eq!(Case::Exact.strip(b"\xC3", "é".as_bytes(), 0, Unit::Byte), Some(1));
    }
}
