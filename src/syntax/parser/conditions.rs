//! The test of `--where`: comparisons of values, joined by `and`, `or` and `not`.
//!
//! Those words are not reserved. Where a value can start, each but `not` is a name like any other.

use super::{Enclosure, Parser, Part, spelt};
use crate::syntax::lexer::{Token, TokenKind};
use crate::syntax::{Diagnostic, Expression, Module, Result, Test};

impl<'s> Parser<'s, '_> {
    /// The patterns after its `?`s become the module's.
    pub(super) fn whole_test(&mut self, module: &mut Module<'s>) -> Result<()> {
        self.part = Part::TestedValue;
        module.test = Some(self.any(module)?);
        let token = self.take();
        if token.kind == TokenKind::End { Ok(()) } else { Err(self.misplaced(token)) }
    }

    /// A test or a value. Only a value such as `(bytes, 0)` is not also read as a test, since that would be a group.
    pub(super) fn whole_expression(&mut self, module: &mut Module<'s>) -> Result<()> {
        self.whole_test(module).or_else(|error| {
            (self.at, self.depth, self.part, self.enclosure) = (0, 0, Part::TestedValue, Enclosure::None);
            let value = self.alternation().ok().filter(|_| self.peek().kind == TokenKind::End);
            module.test = Some(Test::Holds(value.ok_or(error)?));
            Ok(())
        })
    }

    fn is_word(&self, token: Token, word: &str) -> bool {
        token.kind == TokenKind::Name && spelt(self.text, token).eq_ignore_ascii_case(word)
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.is_word(self.peek(), word).then(|| self.take()).is_some()
    }

    /// Whether the next token ends a value or a pattern, though it looks like one more name in it.
    pub(super) fn at_connective(&self) -> bool {
        let words: &[_] = match self.part {
            Part::Statement => &[],
            Part::TestedValue => &["and", "or", "in", "not"],
            Part::TestingPattern => &["and", "or"],
        };
        words.iter().any(|word| self.is_word(self.peek(), word))
    }

    fn any(&mut self, module: &mut Module<'s>) -> Result<Test<'s>> {
        let mut items = vec![self.all(module)?];
        while self.eat_word("or") {
            items.push(self.all(module)?);
        }
        Ok(if items.len() == 1 { items.remove(0) } else { Test::Any(items) })
    }

    fn all(&mut self, module: &mut Module<'s>) -> Result<Test<'s>> {
        let mut items = vec![self.negation(module)?];
        while self.eat_word("and") {
            items.push(self.negation(module)?);
        }
        Ok(if items.len() == 1 { items.remove(0) } else { Test::All(items) })
    }

    fn negation(&mut self, module: &mut Module<'s>) -> Result<Test<'s>> {
        let first = self.peek();
        if self.eat_word("not") {
            self.descend(first.span)?;
            let inner = self.negation(module)?;
            self.depth -= 1;
            return Ok(Test::Not(Box::new(inner)));
        }
        if !self.at_group() {
            return self.comparison(module);
        }
        self.take();
        self.descend(first.span)?;
        let inner = self.any(module)?;
        self.close(first, b')').map(|()| inner)
    }

    /// Whether the next token opens a whole test, and not a value as in `(a + b) * 2 > c`.
    fn at_group(&self) -> bool {
        if self.peek().kind != TokenKind::Symbol(b'(') {
            return false;
        }
        let mut depth = 0;
        let mut from_closer = self.tokens[self.at..].iter().skip_while(|token| {
            depth +=
                i32::from(token.kind == TokenKind::Symbol(b'(')) - i32::from(token.kind == TokenKind::Symbol(b')'));
            depth > 0
        });
        from_closer.nth(1).is_none_or(|&after| {
            matches!(after.kind, TokenKind::End | TokenKind::Symbol(b')'))
                || self.is_word(after, "and")
                || self.is_word(after, "or")
        })
    }

    fn comparison(&mut self, module: &mut Module<'s>) -> Result<Test<'s>> {
        let left = self.alternation()?;
        if let TokenKind::Relation(relation) = self.peek().kind {
            self.take();
            return Ok(Test::Compare(relation, [left, self.alternation()?]));
        }
        if self.eat(b'?').is_some() {
            self.part = Part::TestingPattern;
            module.patterns.push((self.alternation()?, module.definitions.len()));
            self.part = Part::TestedValue;
            return Ok(Test::Matches(left, module.patterns.len() - 1));
        }
        let is_negated = self.is_word(self.peek(), "not") && self.is_word(self.tokens[self.at + 1], "in");
        self.at += usize::from(is_negated);
        if !self.eat_word("in") {
            return Ok(Test::Holds(left));
        }
        let within = match self.peek().kind {
            TokenKind::Symbol(b'(') => Test::Among(left, self.list()?),
            TokenKind::Text | TokenKind::Name => Test::Within([left, self.alternation()?]),
            _ => {
                return Err(Diagnostic::error(
                    self.peek().span,
                    "`in` takes a list in parentheses, or a subnet in quotes",
                )
                .help(r#"write status in (500, 502), or client in "10.0.0.0/8""#));
            }
        };
        Ok(if is_negated { Test::Not(Box::new(within)) } else { within })
    }

    /// The values after `in`.
    fn list(&mut self) -> Result<Vec<Expression<'s>>> {
        let (open, mut items) = (self.take(), Vec::new());
        self.descend(open.span)?;
        while items.is_empty() || self.eat(b',').is_some() {
            if matches!(self.peek().kind, TokenKind::Symbol(b',' | b')')) {
                return Err(Diagnostic::error(self.peek().span, "a value is missing from this list")
                    .help(r#"the empty text is """#));
            }
            items.push(self.item(Enclosure::Plain)?);
        }
        self.close(open, b')').map(|()| items)
    }
}
