//! Moving through bytes a character at a time.

use std::ops::Range;

/// What counts as one character.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Unit {
    /// A UTF-8 code point. A byte that is not valid UTF-8 is a character of its own.
    #[default]
    CodePoint,
    /// A byte. In sets, the characters U+0000 to U+00FF stand for the bytes.
    Byte,
}

pub fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

impl Unit {
    /// The character at `at` (`None` for an invalid byte) and its length in bytes.
    #[inline]
    pub fn decode(self, text: &[u8], at: usize) -> (Option<char>, usize) {
        let byte = text[at];
        if byte.is_ascii() || self == Unit::Byte {
            return (Some(char::from(byte)), 1);
        }
        if let (0xC2..=0xDF, Some(&next @ 0x80..=0xBF)) = (byte, text.get(at + 1)) {
            let code = u32::from(byte & 0x1F) << 6 | u32::from(next & 0x3F);
            return (char::from_u32(code), 2);
        }
        match bstr::decode_utf8(&text[at..]) {
            (Some(character), length) => (Some(character), length),
            (None, _) => (None, 1),
        }
    }

    /// Appends `character`, which under [`Unit::Byte`] must be below U+0100.
    pub fn encode(self, character: char, out: &mut Vec<u8>) {
        match self {
            Unit::Byte => out.push(character as u8),
            Unit::CodePoint => out.extend(character.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }

    /// Where the character at `at` ends.
    #[inline]
    pub fn next(self, text: &[u8], at: usize) -> usize {
        at + self.decode(text, at).1
    }

    /// Where the character that ends at `at` starts.
    #[inline]
    pub fn previous(self, text: &[u8], at: usize) -> usize {
        if text[at - 1].is_ascii() || self == Unit::Byte {
            return at - 1;
        }
        match bstr::decode_last_utf8(&text[..at]) {
            (Some(_), length) => at - length,
            (None, _) => at - 1,
        }
    }

    /// The place `count` characters after `at`, if the text has that many.
    #[inline]
    pub fn advance(self, text: &[u8], at: usize, count: usize) -> Option<usize> {
        if text[at..].get(..count)?.is_ascii() || self == Unit::Byte {
            return Some(at + count);
        }
        (0..count).try_fold(at, |at, _| (at < text.len()).then(|| self.next(text, at)))
    }

    /// The place `count` characters before the text's end, if it has that many.
    #[inline]
    pub fn before_end(self, text: &[u8], count: usize) -> Option<usize> {
        let nearest = text.len().checked_sub(count)?;
        if text[nearest..].is_ascii() || self == Unit::Byte {
            return Some(nearest);
        }
        (0..count).try_fold(text.len(), |at, _| (at > 0).then(|| self.previous(text, at)))
    }

    pub fn count(self, text: &[u8]) -> usize {
        if self == Unit::Byte || text.is_ascii() {
            return text.len();
        }
        text.utf8_chunks().map(|chunk| chunk.valid().chars().count() + chunk.invalid().len()).sum()
    }

    /// The number of characters before `at`, given that number for another place.
    pub fn count_from(self, text: &[u8], (known, count): (usize, usize), at: usize) -> usize {
        if at >= known { count + self.count(&text[known..at]) } else { count - self.count(&text[at..known]) }
    }

    /// Whether `at` lies between two characters.
    #[inline]
    pub fn is_boundary(self, text: &[u8], at: usize) -> bool {
        self == Unit::Byte
            || text.get(at).is_none_or(|&byte| !is_continuation(byte))
            || (at.saturating_sub(3)..at).all(|start| self.next(text, start) <= at)
    }

    /// Each character, with the bytes that it takes up.
    pub fn chars(self, text: &[u8]) -> impl Iterator<Item = (Option<char>, Range<usize>)> {
        let mut at = 0;
        std::iter::from_fn(move || {
            let (character, length) = (at < text.len()).then(|| self.decode(text, at))?;
            at += length;
            Some((character, at - length..at))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::Unit;

    #[test]
    fn every_way_of_moving_agrees_on_boundaries() {
        const BYTES: &[u8] = b"a\xC3\xA9\xE4\xB8\xF0\x9D\x84\xED\xFF";
        let (unit, mut random) = (Unit::CodePoint, fastrand::Rng::with_seed(1));
        for _ in 0..5000 {
            let text: Vec<_> = (0..random.usize(..12)).map(|_| BYTES[random.usize(..BYTES.len())]).collect();
            let places: Vec<_> = unit.chars(&text).map(|(_, bytes)| bytes.start).chain([text.len()]).collect();
            assert_eq!(unit.count(&text), places.len() - 1);
            for (index, &at) in places.iter().enumerate() {
                assert_eq!(unit.advance(&text, 0, index), Some(at));
                assert_eq!(unit.before_end(&text, places.len() - 1 - index), Some(at));
            }
            for at in 0..=text.len() {
                assert_eq!(unit.is_boundary(&text, at), places.contains(&at));
            }
        }
    }
}
