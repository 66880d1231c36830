//! Finds the backslash escapes that could hide a string, as `\u0065rror` hides `error` in JSON.

use crate::text::ByteSet;

/// The most bytes that one search covers before the other has its turn.
const LARGEST_WINDOW: usize = 16 << 10;

/// The bytes that, after a backslash, can stand for a character of some strings.
#[derive(Debug)]
pub struct Escapes {
    letters: ByteSet,
    first_window: usize,
}

impl Escapes {
    /// Finds the escapes that could hide any of `texts`. This also covers text that is escaped twice, such as JSON in a
    /// JSON string. There the outer escapes either leave the inner backslash and its letter side by side, or spell one
    /// of them by its number.
    pub fn of(texts: &[Vec<u8>], first_window: usize) -> Self {
        let letter = |&byte: &u8| match byte {
            0x08 => Some(b'b'),
            0x0C => Some(b'f'),
            b'\n' => Some(b'n'),
            b'\r' => Some(b'r'),
            b'\t' => Some(b't'),
            _ => None,
        };
        let marks = texts.iter().flatten().copied().filter(|byte| byte.is_ascii() && !byte.is_ascii_alphanumeric());
        let letters = texts.iter().flatten().filter_map(letter).chain(marks).chain(*b"ux").collect();
        Escapes { letters, first_window }
    }

    /// Returns the first escape at or after `from`, or the string that `find` finds if that comes first. `find`
    /// searches a text from an offset, for strings of up to `longest` bytes.
    ///
    /// The two searches take turns a window at a time, so that neither goes far past what the other finds.
    #[inline]
    pub fn or_string(
        &self,
        block: &[u8],
        mut from: usize,
        longest: usize,
        find: impl Fn(&[u8], usize) -> Option<usize>,
    ) -> Option<usize> {
        let mut window = self.first_window;
        while from < block.len() {
            let end = block.len().min(from + window);
            let string = find(&block[..block.len().min(end + longest)], from);
            let backslashes = memchr::memchr_iter(b'\\', &block[from..string.unwrap_or(end)]);
            let is_telling = |&at: &usize| block.get(at + 1).is_some_and(|&letter| self.letters.contains(letter));
            if let Some(found) = backslashes.map(|at| from + at).find(is_telling).or(string) {
                return Some(found);
            }
            (from, window) = (end, LARGEST_WINDOW.min(2 * window));
        }
        None
    }
}
