//! Visits all of an object's fields, for outputs that have not named the ones that they want.

use super::parser::{Token, TokenKind, Visitor, parse};
use super::text::string_of;
use crate::record::Depth;
use crate::text::Subject;

/// Working space for [`Walker::walk`].
#[derive(Debug, Default)]
pub struct Walker {
    /// The path of the next value.
    path: Vec<u8>,
    /// Each object and array that is open, with the length of its path.
    open: Vec<(Token, usize)>,
    /// A reused buffer for a key that has escapes.
    key: Vec<u8>,
}

impl Walker {
    /// Gives `visit` each value in the object at `start`, which has been checked, with its path. An object or an array
    /// comes after all that is in it.
    pub fn walk(&mut self, subject: &Subject, start: usize, depth: Depth, visit: &mut dyn FnMut(&[u8], Token)) {
        let deepest = if depth == Depth::Top { 1 } else { usize::MAX };
        self.path.clear();
        let _ = parse(subject, start, &mut PathVisitor { walker: self, text: subject.text, deepest, visit });
    }
}

struct PathVisitor<'a> {
    walker: &'a mut Walker,
    text: &'a [u8],
    /// A value inside more objects and arrays than this is not visited.
    deepest: usize,
    visit: &'a mut dyn FnMut(&[u8], Token),
}

impl Visitor for PathVisitor<'_> {
    fn key(&mut self, token: Token) {
        let Walker { path, open, key } = self.walker;
        if let Some(&(_, length)) = open.last().filter(|_| open.len() <= self.deepest) {
            path.truncate(length);
            path.extend((open.len() > 1).then_some(b'.'));
            path.extend_from_slice(string_of(token, self.text, key));
        }
    }

    fn scalar(&mut self, value: Token) {
        if (1..=self.deepest).contains(&self.walker.open.len()) {
            (self.visit)(&self.walker.path, value);
        }
    }

    fn open(&mut self, kind: TokenKind, start: u32) {
        let Walker { path, open, .. } = self.walker;
        open.push((Token { kind, start, end: start }, path.len()));
        if kind == TokenKind::Array {
            path.extend_from_slice(b"[]");
        }
    }

    fn close(&mut self, end: u32) {
        if let Some((value, length)) = self.walker.open.pop() {
            self.walker.path.truncate(length);
            self.scalar(Token { end, ..value });
        }
    }
}
