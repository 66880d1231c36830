//! Indirect assignment, `P . *$key` and `{ $key = E }`, and a test's names for the fields that it makes.

use super::{Parser, spelt};
use crate::syntax::lexer::{Gap, TokenKind};
use crate::syntax::{Diagnostic, Expression, Form, Result};

impl<'s> Parser<'s, '_> {
    fn is_ahead(&self, kinds: &[TokenKind]) -> bool {
        self.tokens[self.at..].iter().map(|token| token.kind).take(kinds.len()).eq(kinds.iter().copied())
    }

    /// Whether what follows a capture's operator is `*$key`, or is meant for it.
    pub(super) fn at_indirection(&self) -> bool {
        let [star, dollar] = [b'*', b'$'].map(TokenKind::Symbol);
        let is_after_dot = self.tokens[self.at - 1].kind == TokenKind::Symbol(b'.');
        self.is_ahead(&[star, dollar]) || is_after_dot && self.is_ahead(&[dollar, TokenKind::Name])
    }

    /// The `key` of `*$key`.
    pub(super) fn indirect_target(&mut self) -> Result<Expression<'s>> {
        let (operator, star) = (self.tokens[self.at - 1], self.eat(b'*'));
        let (dollar, key) = (self.take(), self.take());
        let name = if key.kind == TokenKind::Name { spelt(self.text, key) } else { "key" };
        let title = match star {
            None => "an indirect name must wait for the match, with `*`",
            Some(_) if operator.kind != TokenKind::Symbol(b'.') => "only `.` can assign to an indirect name",
            Some(_) if key.kind != TokenKind::Name => "`*$` needs the name of the variable that holds the key",
            Some(_) => return Ok(Expression { form: Form::Name(name), span: key.span }),
        };
        Err(Diagnostic::error(operator.span.to(dollar.span), title).help(format!("write `P . *${name}`")))
    }

    /// Whether `$key =` comes next, at the start of a statement of an action.
    pub(super) fn at_indirect_statement(&self) -> bool {
        let is_first = self.peek().gap == Gap::LineEnd
            || matches!(self.tokens[self.at - 1].kind, TokenKind::Separator | TokenKind::Symbol(b'{'));
        is_first && self.is_ahead(&[TokenKind::Symbol(b'$'), TokenKind::Name, TokenKind::Symbol(b'=')])
    }

    /// The string of `$"user-id"`, which names a field whatever characters it has.
    pub(super) fn quoted_name(&mut self) -> Form<'s> {
        let text = spelt(self.text, self.take());
        Form::Name(&text[1..text.len() - 1])
    }
}
