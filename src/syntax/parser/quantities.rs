//! The quantities that a test can have without quotes, such as `1.5s`, `2 MB`, `88%`, `$2000` and `1,200`.
//!
//! The lexer cuts most of these into several tokens, which are put together again here. The result is a name, since
//! a field may be called `5m`.

use super::{Enclosure, Parser, Part, spelt};
use crate::quantity::Quantity;
use crate::syntax::lexer::{Gap, TokenKind};
use crate::syntax::{Expression, Form};

/// No quantity that a person would type has more tokens than this.
const MOST_TOKENS: usize = 24;

impl<'s> Parser<'s, '_> {
    pub(super) fn quantity(&mut self) -> Option<Expression<'s>> {
        let first = self.peek();
        let can_start = matches!(first.kind, TokenKind::Number | TokenKind::Name | TokenKind::Symbol(b'$' | b'.'));
        if self.part != Part::TestedValue || !can_start {
            return None;
        }
        let more = (self.at + 1..).take(MOST_TOKENS).take_while(|&at| self.may_be_inside_quantity(at)).count();
        let span = |last: usize| first.span.to(self.tokens[last].span);
        let text = |last: usize| &self.text[span(last).start as usize..span(last).end as usize];
        let is_quantity = |&last: &usize| self.ends_value(last + 1) && Quantity::parse(text(last).as_bytes()).is_some();
        let last = (self.at + 1..=self.at + more).rfind(is_quantity)?;
        let quantity = Expression { form: Form::Name(text(last)), span: span(last) };
        self.at = last + 1;
        Some(quantity)
    }

    fn may_be_inside_quantity(&self, at: usize) -> bool {
        let (before, token) = (self.tokens[at - 1], self.tokens[at]);
        match (token.kind, token.gap) {
            (TokenKind::Number | TokenKind::Name | TokenKind::Symbol(b'.' | b'%' | b'$' | b'-' | b'+'), Gap::None) => {
                true
            }
            // Between parentheses, a comma separates two values.
            (TokenKind::Symbol(b','), Gap::None) => self.enclosure == Enclosure::None,
            (TokenKind::Name, Gap::Blank) => {
                let is_defined = self.names.defines(spelt(self.text, token));
                before.kind == TokenKind::Number && self.enclosure != Enclosure::Call && !is_defined
            }
            _ => false,
        }
    }

    /// Whether a token is no part of a path or a call that starts before it.
    fn ends_value(&self, at: usize) -> bool {
        let goes_on = matches!(
            self.tokens[at].kind,
            TokenKind::Number | TokenKind::Name | TokenKind::Element | TokenKind::Symbol(b'.' | b'(')
        );
        !goes_on || self.tokens[at].gap != Gap::None
    }
}
