//! The paths that name fields in a test, such as `req.url`, `items[-1].sku`, `@timestamp` and `h.$"user-agent"`.
//!
//! The lexer cuts a path into several tokens. Those with no blank between them are joined again here, but only where a
//! value is expected: after a test's `?`, a `.` is a capture and an `@` is the cursor.

use super::{Parser, Part, spelt};
use crate::syntax::lexer::{Gap, TokenKind};
use crate::syntax::{Expression, Form};

impl<'s> Parser<'s, '_> {
    /// Takes a path that is more than a single name. It becomes a name that is spelt as it was typed.
    pub(super) fn path(&mut self) -> Option<Expression<'s>> {
        if self.part != Part::TestedValue {
            return None;
        }
        let first = self.peek();
        let key_end = self.end_of_key(self.at).filter(|_| first.kind != TokenKind::Number)?;
        let mut end = key_end;
        while let Some(next) = self.end_of_part(end) {
            end = next;
        }
        if end == key_end && first.kind != TokenKind::Symbol(b'@') {
            return None;
        }
        self.at = end;
        let span = first.span.to(self.tokens[end - 1].span);
        Some(Expression { form: Form::Name(&self.text[span.start as usize..span.end as usize]), span })
    }

    /// If a key starts at this token, returns the index of the token after it.
    fn end_of_key(&self, at: usize) -> Option<usize> {
        match (self.tokens[at].kind, self.joined(at + 1)) {
            (TokenKind::Name | TokenKind::Number, _) => Some(at + 1),
            (TokenKind::Symbol(b'@' | b'$'), Some(TokenKind::Name)) => Some(at + 2),
            (TokenKind::Symbol(b'$'), Some(TokenKind::Text)) => Some(at + 2),
            _ => None,
        }
    }

    /// Like `end_of_key`, for an index in brackets or for a dot and a key.
    fn end_of_part(&self, at: usize) -> Option<usize> {
        match self.joined(at)? {
            TokenKind::Element => Some(at + 1),
            TokenKind::Symbol(b'.') => self.joined(at + 1).and_then(|_| self.end_of_key(at + 1)),
            // In `a[0].5` the lexer has taken the dot as part of a number.
            TokenKind::Number if spelt(self.text, self.tokens[at]).starts_with('.') => {
                (self.tokens[at - 1].kind == TokenKind::Element).then_some(at + 1)
            }
            _ => None,
        }
    }

    /// The kind of a token, if it follows the one before with no blank.
    fn joined(&self, at: usize) -> Option<TokenKind> {
        self.tokens.get(at).filter(|token| token.gap == Gap::None).map(|token| token.kind)
    }
}
