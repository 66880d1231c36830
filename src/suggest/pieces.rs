//! Cuts a text into blanks, marks, words, and what looks like a value even before other texts are seen.

use std::ops::Range;
use std::sync::LazyLock;

use bstr::ByteSlice;

use crate::pattern::Pattern;
use crate::time::Stamp;

/// The rest of a text with more pieces is one value, since nobody would read its pattern.
const MOST_PIECES: usize = 160;
/// These end a word.
const MARKS: &[u8] = b"=,;:()[]{}<>\"'|";
/// These are marks only at the end of a word.
const STOPS: &[u8] = b".!?";
const SIZES: [&str; 10] = ["B", "kB", "KB", "MB", "GB", "TB", "KiB", "MiB", "GiB", "TiB"];
pub const MONTHS: [&str; 12] = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
pub const WEEKDAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

/// The tokens that have marks in them, and so must be found whole.
static WHOLE: LazyLock<Pattern> =
    LazyLock::new(|| Pattern::new("TIMESTAMP | URL | MAC | AHEAD(ANY(&HEX)) IPV6").expect("a valid pattern"));

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Blank,
    Mark,
    Word,
    /// It may be empty, as in `key=` and `()`.
    Value,
}

#[derive(Clone, Debug)]
pub struct Piece {
    pub kind: Kind,
    pub range: Range<usize>,
}

/// What a word or a string is taken for when it is given to a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assigned {
    Value,
    Word,
}

struct Cutter<'t> {
    assigned: Assigned,
    text: &'t [u8],
    pieces: Vec<Piece>,
    at: usize,
}

pub fn is_blank(byte: u8) -> bool {
    byte == b' ' || byte == b'\t'
}

pub fn is_among(word: &[u8], list: &[&str]) -> bool {
    list.iter().any(|known| known.as_bytes() == word)
}

/// Whether it is a time with its year, which `TIMESTAMP` or `DATE` may take whole.
pub fn is_time(text: &[u8]) -> bool {
    text.get(4) == Some(&b'-') && Stamp::parse(text).is_ok()
}

/// The pieces cover all of the text.
pub fn cut(text: &[u8], assigned: Assigned) -> Vec<Piece> {
    let mut whole = WHOLE.find_iter(text).flatten().map(|found| found.range()).peekable();
    let mut cutter = Cutter { assigned, text, pieces: Vec::new(), at: 0 };
    while cutter.at < text.len() {
        while whole.next_if(|token| token.start < cutter.at).is_some() {}
        match whole.next_if(|token| token.start == cutter.at) {
            _ if cutter.pieces.len() >= MOST_PIECES => cutter.take(Kind::Value, text.len()),
            Some(token) => cutter.take(Kind::Value, token.end),
            None => cutter.advance(),
        }
    }
    cutter.find_names_of_numbers();
    cutter.pieces
}

impl Cutter<'_> {
    fn take(&mut self, kind: Kind, end: usize) {
        self.pieces.push(Piece { kind, range: self.at..end });
        self.at = end;
    }

    fn run_end(&self, is_member: impl Fn(u8) -> bool) -> usize {
        self.at + self.text[self.at..].iter().take_while(|&&byte| is_member(byte)).count()
    }

    /// Whether what comes next is a value because it is given to a key, by `=` or as in JSON.
    fn is_assigned(&self) -> bool {
        let before = &self.text[..self.at];
        self.assigned == Assigned::Value
            && (before.ends_with(b"=") || before.ends_with(b"\":") || before.ends_with(b"\": "))
    }

    fn advance(&mut self) {
        match self.text[self.at..] {
            [b' ' | b'\t', ..] => self.take(Kind::Blank, self.run_end(is_blank)),
            [quote @ (b'"' | b'\''), ..]
                if self.is_assigned()
                    && let Some(end) = self.closing(quote) =>
            {
                self.enclosed(end)
            }
            [b'(', b')', ..] | [b'[', b']', ..] | [b'<', b'>', ..] => self.enclosed(self.at + 1),
            [b'='] | [b'=', b' ' | b'\t' | b',' | b';' | b')' | b']', ..] => {
                self.take(Kind::Mark, self.at + 1);
                self.take(Kind::Value, self.at);
            }
            [first, ..] if MARKS.contains(&first) => self.take(Kind::Mark, self.at + 1),
            _ => self.word(),
        }
    }

    /// A mark, a value up to `end`, and the mark there.
    fn enclosed(&mut self, end: usize) {
        self.take(Kind::Mark, self.at + 1);
        self.take(Kind::Value, end);
        self.take(Kind::Mark, end + 1);
    }

    /// Where the string that starts here ends.
    fn closing(&self, quote: u8) -> Option<usize> {
        let mut at = self.at + 1;
        while *self.text.get(at)? != quote {
            at += if self.text[at] == b'\\' { 2 } else { 1 };
        }
        Some(at)
    }

    fn word(&mut self) {
        let (text, start) = (self.text, self.at);
        let is_path = text[start] == b'/';
        let is_letter = |at: usize| text.get(at).is_some_and(u8::is_ascii_alphabetic);
        let goes_on = |at: usize| match text[at] {
            b'\'' => is_letter(at - 1) && is_letter(at + 1),
            b'=' => is_path,
            b'.' => is_path || text.get(at + 1) != Some(&b'.') || text.get(at + 2) == Some(&b'/'),
            byte => !is_blank(byte) && !MARKS.contains(&byte),
        };
        let end = (start..text.len()).find(|&at| !goes_on(at)).unwrap_or(text.len());
        let length = text[start..end].iter().rposition(|byte| !STOPS.contains(byte)).map_or(0, |last| last + 1);
        let (word, end) = (&text[start..start + length], start + length);
        match word {
            [] => self.take(Kind::Mark, self.run_end(|byte| STOPS.contains(&byte))),
            // These say which of two things has happened.
            b"true" | b"false" => self.take(Kind::Word, end),
            _ if self.is_assigned() => self.take(Kind::Value, past_braces(text, end)),
            _ => self.take(if is_value(word) { Kind::Value } else { Kind::Word }, end),
        }
    }

    /// A unit of size after a number, and a month or a weekday before one, vary with it.
    fn find_names_of_numbers(&mut self) {
        for index in (0..self.pieces.len()).rev() {
            let word = &self.text[self.pieces[index].range.clone()];
            let is_value = |index: usize| self.pieces.get(index).is_some_and(|piece| piece.kind == Kind::Value);
            let is_date = (is_among(word, &MONTHS) || is_among(word, &WEEKDAYS)) && is_value(index + 2);
            if is_date || index >= 2 && is_value(index - 2) && is_among(word, &SIZES) {
                self.pieces[index].kind = Kind::Value;
            }
        }
    }
}

/// Past what an object prints after its class, as in `Point{3 4}`.
fn past_braces(text: &[u8], end: usize) -> usize {
    match text[end..] {
        [b'{', ..] => text[end..].find_byte(b'}').map_or(end, |closer| end + closer + 1),
        _ => end,
    }
}

fn is_value(word: &[u8]) -> bool {
    let count = |wanted: &[u8]| word.iter().filter(|byte| wanted.contains(byte)).count();
    let is_path = word.len() > 1 && word[0] == b'/' || count(b"/\\") > 1;
    let is_address = count(b".") > 0 && (count(b"@") == 1 || !word.iter().any(u8::is_ascii_uppercase));
    let is_hex = word.len() >= 8 && word.iter().all(u8::is_ascii_hexdigit);
    word.iter().any(u8::is_ascii_digit) || is_path || is_address || is_hex
}

/// Makes one value of several with only a blank, a comma or a colon between them, since lists differ in length.
/// A text that is nothing but such a list stays as it is, since a pattern for any list would match every line.
pub fn join_lists(text: &[u8], pieces: &mut Vec<Piece>) {
    let is_item = |piece: &Piece| piece.kind == Kind::Value && !is_time(&text[piece.range.clone()]);
    let is_joiner =
        |between: &[u8]| between == b":" || between.trim_start_with(|c| c == ',').iter().all(|&byte| is_blank(byte));
    let mut joined: Vec<Piece> = Vec::with_capacity(pieces.len());
    for piece in pieces.iter().cloned() {
        let earlier = (joined.len().saturating_sub(3)..joined.len()).rfind(|&index| is_item(&joined[index]));
        match earlier {
            Some(index) if is_item(&piece) && is_joiner(&text[joined[index].range.end..piece.range.start]) => {
                joined.truncate(index + 1);
                joined[index].range.end = piece.range.end;
            }
            _ => joined.push(piece),
        }
    }
    if joined.iter().filter(|piece| piece.kind != Kind::Blank).count() > 1 {
        *pieces = joined;
    }
}
