//! Cuts a line into words, and finds those that are `key=value`. The grammar is that of Go's `kr/logfmt`.

use std::ops::Range;
use std::sync::OnceLock;

use crate::record::Fault;
use crate::text::{ByteSet, CharSet, Simd, Subject, Unit};

const BLANKS: [u8; 3] = *b" \t\n";
/// What a key may have besides letters, digits and `_`. Of these, only `@` may come first.
const MARKS: [u8; 8] = *b"@#.:/[]-";

/// Where a `key=value` lies in its subject.
#[derive(Clone, Copy, Debug)]
pub struct Pair {
    start: usize,
    equals: usize,
    end: usize,
}

impl Pair {
    pub fn key(self) -> Range<usize> {
        self.start..self.equals
    }

    /// With its quotes, if it has any.
    pub fn value(self) -> Range<usize> {
        self.equals + 1..self.end
    }
}

#[derive(Debug)]
pub struct Words {
    unit: Unit,
    in_ascii_key: ByteSet,
    in_word: ByteSet,
    in_string: ByteSet,
    /// It is made when a key first has a character that is not ASCII.
    letters: OnceLock<CharSet>,
}

impl Words {
    pub fn new(unit: Unit) -> Self {
        let all_but = |bytes: &[u8]| bytes.iter().copied().collect::<ByteSet>().complement();
        Words {
            unit,
            in_ascii_key: (0..=0x7F).filter(u8::is_ascii_alphanumeric).chain(MARKS).chain(*b"_").collect(),
            in_word: all_but(&BLANKS),
            in_string: all_but(b"\"\\"),
            letters: OnceLock::new(),
        }
    }

    /// Puts a subject's pairs into `pairs`. Other words are passed over.
    #[inline]
    pub fn find_pairs(&self, subject: Subject, pairs: &mut Vec<Pair>) -> Result<(), Fault> {
        pairs.clear();
        Simd::best().run_apart(
            #[inline(always)]
            |simd| {
                let text = subject.text;
                let mut start = text.iter().take_while(|byte| BLANKS.contains(byte) || **byte == b'\r').count();
                while start < text.len() {
                    // The two ends are looked for from the same place, so that neither search waits for the other.
                    let mut end = subject.skip_by(simd, &self.in_word, start, text.len());
                    match self.end_of_key(simd, subject, start) {
                        Some(equals) => {
                            if text.get(equals + 1) == Some(&b'"') {
                                end = self.end_of_string(simd, subject, equals + 1)?;
                            }
                            pairs.push(Pair { start, equals, end });
                        }
                        None if text[start] == b'"' => end = self.end_of_string(simd, subject, start).unwrap_or(end),
                        None => {}
                    }
                    start = end + 1;
                    while text.get(start).is_some_and(|byte| BLANKS.contains(byte)) {
                        start += 1;
                    }
                }
                Ok(())
            },
        )
    }

    /// Where the `=` is, if the word at `start` is a pair.
    #[inline(always)]
    fn end_of_key(&self, simd: Simd, subject: Subject, start: usize) -> Option<usize> {
        let text = subject.text;
        let mut end = subject.skip_by(simd, &self.in_ascii_key, start, text.len());
        if !text.get(end)?.is_ascii() {
            end = self.end_of_wide_key(text, end);
        }
        let starts_well = !matches!(text[start], b'#' | b'.' | b':' | b'/' | b'[' | b']' | b'-' | b'=');
        (starts_well && text.get(end) == Some(&b'=')).then_some(end)
    }

    #[cold]
    fn end_of_wide_key(&self, text: &[u8], mut at: usize) -> usize {
        let letters = self.letters.get_or_init(|| CharSet::unicode(r"\w", self.unit));
        while at < text.len()
            && (self.in_ascii_key.contains(text[at]) || letters.contains(self.unit.decode(text, at).0))
        {
            at = self.unit.next(text, at);
        }
        at
    }

    /// A string in double quotes must also end its word.
    #[inline(always)]
    fn end_of_string(&self, simd: Simd, subject: Subject, start: usize) -> Result<usize, Fault> {
        let text = subject.text;
        let mut at = start + 1;
        loop {
            at = subject.skip_by(simd, &self.in_string, at, text.len());
            match text[at..] {
                [b'\\', _, ..] => at += 2,
                [b'"'] => return Ok(at + 1),
                [b'"', next, ..] if BLANKS.contains(&next) => return Ok(at + 1),
                [b'"', ..] => return Err(Fault::Invalid { at: at + 1, expected: "a blank after the closing quote" }),
                _ => return Err(Fault::Invalid { at: text.len(), expected: "a closing quote" }),
            }
        }
    }
}
