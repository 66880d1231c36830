//! Checks a JSON value against RFC 8259, and tells a [`Visitor`] where its parts are.
//!
//! It decodes nothing and allocates nothing, so a value that nobody asks for costs only its check. It takes
//! bytes that are not UTF-8, and halves of surrogate pairs, as part of a string, since real logs have both.

use std::ops::Range;

use crate::record::Fault;
use crate::text::{Simd, Subject};

/// The most objects and arrays that may be open at once.
pub const DEEPEST: usize = 1000;
const TOO_DEEP: &str = "the JSON is nested more deeply than the limit of 1,000 levels";

/// A key or a value, as it is written. A string has its quotes.
#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub start: u32,
    pub end: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    String,
    /// A string that may have a backslash in it.
    EscapedString,
    Number,
    Boolean,
    Null,
    Object,
    Array,
}

impl TokenKind {
    /// The kind of a valid value, which its first byte shows.
    #[inline(always)]
    pub fn starting_with(first: u8, may_have_escapes: bool) -> Self {
        match first {
            b'"' if may_have_escapes => TokenKind::EscapedString,
            b'"' => TokenKind::String,
            b'{' => TokenKind::Object,
            b'[' => TokenKind::Array,
            b't' | b'f' => TokenKind::Boolean,
            b'n' => TokenKind::Null,
            _ => TokenKind::Number,
        }
    }
}

impl Token {
    #[inline(always)]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The part of a string between its quotes.
    #[inline(always)]
    pub fn inside(self) -> Range<usize> {
        self.start as usize + 1..self.end as usize - 1
    }
}

/// Receives the parts of a value in order. It may receive some before the parser finds a fault.
#[allow(unused_variables)]
pub trait Visitor {
    fn key(&mut self, key: Token) {}

    /// A string, a number, `true`, `false` or `null`.
    fn scalar(&mut self, value: Token) {}

    /// Called when an object or an array starts.
    fn open(&mut self, kind: TokenKind, start: u32) {}

    /// Called when the innermost object or array ends.
    fn close(&mut self, end: u32) {}
}

pub fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

/// Gives the end of the value that starts at `start`.
#[inline(always)]
pub fn parse(subject: &Subject, start: usize, visitor: &mut impl Visitor) -> Result<usize, Fault> {
    Simd::best().run_apart(
        #[inline(always)]
        |simd| Parser::new(*subject, simd).value(start, visitor),
    )
}

#[derive(Clone, Copy)]
pub struct Parser<'t> {
    pub subject: Subject<'t>,
    simd: Simd,
}

/// A bit for each object or array that is open, which is set for an object.
#[derive(Default)]
struct Nesting {
    depth: usize,
    /// The bits of the innermost 64 levels, with the innermost as the lowest.
    innermost: u64,
    /// The bits of the outer levels, saved each time that `innermost` was full.
    outer: [u64; DEEPEST / 64 + 1],
}

impl Nesting {
    #[inline(always)]
    fn push(&mut self, kind: TokenKind) {
        if self.depth % 64 == 63 {
            self.outer[self.depth / 64] = self.innermost;
        }
        self.innermost = self.innermost << 1 | u64::from(kind == TokenKind::Object);
        self.depth += 1;
    }

    #[inline(always)]
    fn pop(&mut self) {
        self.depth -= 1;
        self.innermost = if self.depth % 64 == 63 { self.outer[self.depth / 64] } else { self.innermost >> 1 };
    }

    #[inline(always)]
    fn is_in_object(&self) -> bool {
        self.innermost & 1 == 1
    }
}

impl<'t> Parser<'t> {
    #[inline(always)]
    pub fn new(subject: Subject<'t>, simd: Simd) -> Self {
        Parser { subject: subject.tied(), simd }
    }

    #[inline(always)]
    fn value(self, mut at: usize, visitor: &mut impl Visitor) -> Result<usize, Fault> {
        let mut nesting = Nesting::default();
        // Each time round, a value starts at `at`.
        loop {
            match self.next_byte(&mut at) {
                opener @ (b'{' | b'[') => {
                    if nesting.depth == DEEPEST {
                        return Err(Fault::Limit { at, message: TOO_DEEP });
                    }
                    let (kind, closer) =
                        if opener == b'{' { (TokenKind::Object, b'}') } else { (TokenKind::Array, b']') };
                    nesting.push(kind);
                    visitor.open(kind, at as u32);
                    at += 1;
                    if self.next_byte(&mut at) != closer {
                        if kind == TokenKind::Object {
                            at = self.key(at, visitor)?;
                        }
                        continue;
                    }
                }
                first => {
                    let value = if first == b'"' { self.string(at) } else { self.bare_value(at) }?;
                    visitor.scalar(value);
                    at = value.end as usize;
                }
            }
            // Closes what ends here, up to the comma before the next value.
            loop {
                if nesting.depth == 0 {
                    return Ok(at);
                }
                match (self.next_byte(&mut at), nesting.is_in_object()) {
                    (b',', true) => break at = self.key(at + 1, visitor)?,
                    (b',', false) => break at += 1,
                    (b'}', true) | (b']', false) => at += 1,
                    (_, true) => return Err(expected("`,` or `}`", at)),
                    (_, false) => return Err(expected("`,` or `]`", at)),
                }
                nesting.pop();
                visitor.close(at as u32);
            }
        }
    }

    /// The byte at a place, or NUL at the end, which is valid nowhere.
    #[inline(always)]
    fn byte(self, at: usize) -> u8 {
        self.subject.text.get(at).copied().unwrap_or(0)
    }

    /// Moves past any blanks, and gives the byte there.
    #[inline(always)]
    fn next_byte(self, at: &mut usize) -> u8 {
        loop {
            match self.byte(*at) {
                byte if byte > b' ' || !is_blank(byte) => return byte,
                _ => *at += 1,
            }
        }
    }

    /// Takes a key and its colon, and gives the place after them.
    #[inline(always)]
    fn key(self, mut at: usize, visitor: &mut impl Visitor) -> Result<usize, Fault> {
        if self.next_byte(&mut at) != b'"' {
            return Err(expected("a key in double quotes", at));
        }
        let key = self.string(at)?;
        visitor.key(key);
        at = key.end as usize;
        if self.next_byte(&mut at) == b':' { Ok(at + 1) } else { Err(expected("`:` after the key", at)) }
    }

    /// Parses a number, `true`, `false` or `null`.
    #[inline(always)]
    pub fn bare_value(self, start: usize) -> Result<Token, Fault> {
        let (kind, end) = match &self.subject.text[start..] {
            [b'-' | b'0'..=b'9', ..] => (TokenKind::Number, self.number(start)?),
            [b't', b'r', b'u', b'e', ..] => (TokenKind::Boolean, start + 4),
            [b'f', b'a', b'l', b's', b'e', ..] => (TokenKind::Boolean, start + 5),
            [b'n', b'u', b'l', b'l', ..] => (TokenKind::Null, start + 4),
            _ => return Err(expected("a JSON value", start)),
        };
        Ok(Token { kind, start: start as u32, end: end as u32 })
    }

    #[inline(always)]
    fn string(self, start: usize) -> Result<Token, Fault> {
        let mut has_escapes = false;
        let end = self.rest_of_string(start + 1, &mut has_escapes)?;
        Ok(Token { kind: TokenKind::starting_with(b'"', has_escapes), start: start as u32, end: end as u32 })
    }

    /// Gives the place after the closing quote, and sets `has_escapes` if it meets one.
    #[inline(always)]
    pub fn rest_of_string(self, mut at: usize, has_escapes: &mut bool) -> Result<usize, Fault> {
        loop {
            at = self.subject.skip_unescaped(self.simd, at);
            if self.byte(at) == b'"' {
                return Ok(at + 1);
            }
            std::hint::cold_path();
            (at, *has_escapes) = (past_escape(self.subject.text, at.min(self.subject.text.len()))?, true);
        }
    }

    #[inline(always)]
    fn number(self, start: usize) -> Result<usize, Fault> {
        let mut at = start + usize::from(self.byte(start) == b'-');
        at = if self.byte(at) == b'0' { at + 1 } else { self.digits(at)? };
        if self.byte(at) == b'.' {
            at = self.digits(at + 1)?;
        }
        if matches!(self.byte(at), b'e' | b'E') {
            at = self.digits(at + 1 + usize::from(matches!(self.byte(at + 1), b'+' | b'-')))?;
        }
        Ok(at)
    }

    /// Gives the end of a run of digits, which must have at least one.
    #[inline(always)]
    fn digits(self, start: usize) -> Result<usize, Fault> {
        let mut end = start;
        // Most numbers end within eight bytes, and are then measured with no branch to mispredict.
        if let Some(&bytes) = self.subject.text.get(start..).and_then(<[u8]>::first_chunk) {
            const EACH: u64 = u64::MAX / 255;
            let values = u64::from_le_bytes(bytes) ^ (EACH * u64::from(b'0'));
            let others = (values | values.wrapping_add(EACH * (0x80 - 10))) & (EACH * 0x80);
            end += others.trailing_zeros() as usize / 8;
        }
        while self.byte(end).is_ascii_digit() {
            end += 1;
        }
        if end > start { Ok(end) } else { Err(expected("a digit", start)) }
    }
}

/// Gives the end of the escape at `at`. Anything else that interrupts a string is a fault.
#[inline]
fn past_escape(text: &[u8], at: usize) -> Result<usize, Fault> {
    match &text[at..] {
        [b'\\', b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't', ..] => Ok(at + 2),
        [b'\\', b'u', rest @ ..] => match rest.iter().take(4).take_while(|byte| byte.is_ascii_hexdigit()).count() {
            4 => Ok(at + 6),
            count => Err(expected("four hexadecimal digits after `\\u`", at + 2 + count)),
        },
        [b'\\', ..] => Err(expected("one of `\"\\/bfnrtu` after the backslash", at + 1)),
        [] | [b'\n', ..] => Err(expected("the `\"` that ends the string", at)),
        _ => Err(expected("an escape in place of this control character", at)),
    }
}

#[cold]
fn expected(what: &'static str, at: usize) -> Fault {
    Fault::Invalid { at, expected: what }
}
