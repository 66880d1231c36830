//! Cuts a line into words, and finds those that are `key=value`.
//!
//! The grammar starts from that of Go's `kr/logfmt`. Many programs write their pairs with a plain format string, so it
//! also takes single quotes, commas between pairs, and double quotes that do not pair up.

use std::ops::Range;

use crate::text::{ByteSet, Simd, Subject};

const BLANKS: [u8; 3] = *b" \t\n";
/// What a key may start with, besides letters, digits and any character that is not ASCII.
const FIRST_MARKS: [u8; 4] = *b"_@%$";
/// The other marks that a key may have after its first character. It may also have parentheses that pair up, as
/// `rate(s)` does.
const LATER_MARKS: [u8; 12] = *b"#.:/[]-+*^~|";
/// What may come between a string and the blank after it.
const CLOSERS: [u8; 7] = *b",.;)]}>";

/// Where a `key=value` lies in its subject.
#[derive(Clone, Copy, Debug)]
pub struct Pair {
    start: usize,
    equals: usize,
    /// The end of the value, before any closing quote.
    end: usize,
    pub quoting: Quoting,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quoting {
    Bare,
    Quoted,
}

impl Pair {
    pub fn key(self) -> Range<usize> {
        self.start..self.equals
    }

    /// The range of the value, without its quotes.
    pub fn value(self) -> Range<usize> {
        self.equals + 1 + usize::from(self.quoting == Quoting::Quoted)..self.end
    }
}

/// The sets of bytes that the search skips over.
#[derive(Debug)]
pub struct Words {
    starts_key: ByteSet,
    in_key: ByteSet,
    in_word: ByteSet,
    in_string: ByteSet,
    before_comma: ByteSet,
}

impl Words {
    pub fn new() -> Self {
        let all_but = |bytes: &[u8]| bytes.iter().copied().collect::<ByteSet>().complement();
        let first =
            || (0..=0xFF).filter(|byte: &u8| byte.is_ascii_alphanumeric() || !byte.is_ascii()).chain(FIRST_MARKS);
        Words {
            starts_key: first().collect(),
            in_key: first().chain(LATER_MARKS).collect(),
            in_word: all_but(&BLANKS),
            in_string: all_but(b"\"\\"),
            before_comma: all_but(b","),
        }
    }

    /// Puts a subject's pairs into `pairs`. Other words are passed over.
    #[inline]
    pub fn find_pairs(&self, subject: Subject, pairs: &mut Vec<Pair>) {
        Simd::best().run_apart(
            #[inline(always)]
            |simd| {
                let line = Line { sets: self, simd, subject, text: subject.text };
                line.find_pairs(pairs);
                if let Some(&first) = pairs.first()
                    && let end = line.text.len().min(first.end + 2)
                    && subject.skip_by(simd, &self.before_comma, first.equals, end) < end
                    && let Some(joined) = line.pairs_joined_by_commas(first.start)
                {
                    *pairs = joined;
                }
            },
        )
    }
}

struct Line<'a> {
    sets: &'a Words,
    simd: Simd,
    subject: Subject<'a>,
    text: &'a [u8],
}

impl Line<'_> {
    #[inline(always)]
    fn find_pairs(&self, pairs: &mut Vec<Pair>) {
        pairs.clear();
        let text = self.text;
        let mut start = text.iter().take_while(|byte| BLANKS.contains(byte) || **byte == b'\r').count();
        // Once one single quote has no partner, no later one has. Searching again each time would take quadratic time.
        let mut may_have_single_quotes = true;
        while start < text.len() {
            // Both searches start at the same offset, so that the processor can run them at the same time.
            let mut end = self.skip(&self.sets.in_word, start);
            match self.end_of_key(start) {
                Some(equals) => {
                    let mut pair = Pair { start, equals, end, quoting: Quoting::Bare };
                    let string = match text.get(equals + 1) {
                        Some(b'"') => Some(self.in_double_quotes(equals + 2)),
                        Some(b'\'') if may_have_single_quotes => {
                            let string = self.in_single_quotes(equals + 2);
                            may_have_single_quotes = string.is_some();
                            string
                        }
                        _ => None,
                    };
                    if let Some((inside_end, next)) = string {
                        (pair.end, pair.quoting, end) = (inside_end, Quoting::Quoted, next);
                    } else if text[end - 1] == b',' && self.is_pair(self.skip_blanks(end)) {
                        pair.end -= 1;
                    }
                    pairs.push(pair);
                }
                None if text[start] == b'"' => {
                    end = self.closing_quote(start + 1).and_then(|quote| self.after_string(quote)).unwrap_or(end)
                }
                None => {}
            }
            start = self.skip_blanks(end);
        }
    }

    /// Reads the pairs from `start` on, if there are several and commas join them all, as in `a=1,b=2`. In a line whose
    /// pairs are separated by blanks, `options=rw,size=1` is one pair.
    #[cold]
    fn pairs_joined_by_commas(&self, mut start: usize) -> Option<Vec<Pair>> {
        let (text, mut pairs) = (self.text, Vec::new());
        while let Some(equals) = self.end_of_key(start) {
            let (end, quoting, after) = match text.get(equals + 1) {
                Some(b'"') => self.closing_quote(equals + 2).map(|end| (end, Quoting::Quoted, end + 1))?,
                Some(b'\'') => self.in_single_quotes(equals + 2).map(|(end, _)| (end, Quoting::Quoted, end + 1))?,
                _ => {
                    let ends_value = |&at: &usize| match text[at] {
                        b',' => self.is_pair(self.skip_blanks(at + 1)),
                        byte => byte == b'=' || BLANKS.contains(&byte),
                    };
                    let end = (equals + 1..text.len()).find(ends_value).unwrap_or(text.len());
                    (end, Quoting::Bare, end)
                }
            };
            pairs.push(Pair { start, equals, end, quoting });
            if text.get(after) != Some(&b',') {
                return (pairs.len() > 1 && self.skip_blanks(after) == text.len()).then_some(pairs);
            }
            start = self.skip_blanks(after + 1);
        }
        None
    }

    #[inline(always)]
    fn skip(&self, bytes: &ByteSet, from: usize) -> usize {
        self.subject.skip_by(self.simd, bytes, from, self.text.len())
    }

    #[inline(always)]
    fn skip_blanks(&self, mut at: usize) -> usize {
        while self.text.get(at).is_some_and(|byte| BLANKS.contains(byte)) {
            at += 1;
        }
        at
    }

    /// Where the `=` is, if a pair starts here.
    #[inline(always)]
    fn end_of_key(&self, start: usize) -> Option<usize> {
        let end = self.skip(&self.sets.in_key, start);
        let end = if *self.text.get(end)? == b'=' { end } else { self.end_of_parentheses(end)? };
        self.sets.starts_key.contains(self.text[start]).then_some(end)
    }

    #[cold]
    fn end_of_parentheses(&self, mut end: usize) -> Option<usize> {
        while *self.text.get(end)? == b'(' {
            let inner = self.skip(&self.sets.in_key, end + 1);
            end =
                self.text.get(inner).filter(|&&byte| byte == b')').map(|_| self.skip(&self.sets.in_key, inner + 1))?;
        }
        (self.text[end] == b'=').then_some(end)
    }

    #[inline(never)]
    fn is_pair(&self, start: usize) -> bool {
        self.end_of_key(start).is_some()
    }

    /// The first double quote from here on that has no backslash to escape it.
    #[inline(always)]
    fn closing_quote(&self, mut at: usize) -> Option<usize> {
        loop {
            at = self.skip(&self.sets.in_string, at);
            match self.text[at..] {
                [b'"', ..] => return Some(at),
                [b'\\', _, ..] => at += 2,
                _ => return None,
            }
        }
    }

    /// If this quote ends a word, returns the offset at which the search continues.
    #[inline(always)]
    fn after_string(&self, quote: usize) -> Option<usize> {
        match self.text.get(quote + 1) {
            None | Some(b' ') => Some(quote + 1),
            Some(_) => self.after_closers(quote),
        }
    }

    #[cold]
    fn after_closers(&self, quote: usize) -> Option<usize> {
        let end = quote + 1 + self.text[quote + 1..].iter().take_while(|byte| CLOSERS.contains(byte)).count();
        let is_end = self.text.get(end).is_none_or(|byte| BLANKS.contains(byte))
            || &self.text[quote + 1..end] == b"," && self.is_pair(end);
        is_end.then_some(end)
    }

    /// For a value that starts after a double quote, returns its end and the offset at which the search continues.
    #[inline(always)]
    fn in_double_quotes(&self, start: usize) -> (usize, usize) {
        // A quote that never closes is usually in a line that was cut short, so the value is the rest of the line.
        let Some(quote) = self.closing_quote(start) else { return (self.text.len(), self.text.len()) };
        self.after_string(quote).map_or_else(|| self.past_stray_quote(quote), |next| (quote, next))
    }

    /// A value with a quote that was not escaped, such as `"a "b" c"`, goes on to the next pair.
    #[cold]
    fn past_stray_quote(&self, quote: usize) -> (usize, usize) {
        let mut end = self.skip(&self.sets.in_word, quote);
        while self.skip_blanks(end) < self.text.len() && !self.is_pair(self.skip_blanks(end)) {
            end = self.skip(&self.sets.in_word, self.skip_blanks(end));
        }
        let value = &self.text[..end];
        let value = value.strip_suffix(b",").unwrap_or(value);
        (value.strip_suffix(b"\"").unwrap_or(value).len(), end)
    }

    /// Like `in_double_quotes`, for a single quote. Only a quote that ends a word closes it, since others may be
    /// apostrophes.
    #[inline(never)]
    fn in_single_quotes(&self, mut at: usize) -> Option<(usize, usize)> {
        loop {
            at += memchr::memchr2(b'\'', b'\\', self.text.get(at..)?)?;
            match self.text[at] {
                b'\\' => at += 2,
                _ if let Some(next) = self.after_string(at) => return Some((at, next)),
                _ => at += 1,
            }
        }
    }
}
