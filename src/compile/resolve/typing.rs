//! `--typed`: marks each capture that directly wraps a token with a value of its own.
//!
//! The mark is a second assignment, and not a property of the name, since one name can take a number
//! in one alternative and a word in another.

use std::sync::Arc;

use super::Resolver;
use crate::compile::{Captures, Kind, Op, Tree, Variable};
use crate::syntax::{Assignment, Span};
use crate::value::{TokenType, VarId};

/// The type of the library's definition with this name.
pub fn token_type(name: &str) -> Option<TokenType> {
    match name {
        "INT" | "NUMBER" | "_DIGITS" | "_STATUS" | "_SIZE" | "_COUNT" | "_DECIMAL" => Some(TokenType::Number),
        "QUOTED" => Some(TokenType::Quoted),
        "CSV_FIELD" => Some(TokenType::CsvField),
        "JSON" => Some(TokenType::Json),
        _ => None,
    }
}

impl Resolver<'_> {
    pub(super) fn capture(&mut self, body: Arc<Tree>, target: VarId, when: Assignment, span: Span) -> Arc<Tree> {
        let is_typed = self.options.captures == Captures::Typed && !self.variables[target.index()].prints();
        let token_type = is_typed.then(|| self.type_of(&body)).flatten();
        let capture = Tree::new(Kind::Capture(body, target, when), span);
        let Some(token_type) = token_type else { return capture };
        let mark = self.variable(&format!("{} {token_type:?}", target.0));
        self.variables[mark.index()] = Variable::Typing(target, token_type);
        Tree::new(Kind::Capture(capture, mark, when), span)
    }

    /// It looks through other captures, and through the user's own names for a token.
    pub(super) fn type_of<'t>(&'t self, mut tree: &'t Tree) -> Option<TokenType> {
        // A definition that only calls itself has been refused, or will be.
        for _ in 0..super::MAX_DEPTH {
            tree = match &tree.kind {
                Kind::Scope(scope, _) if scope.token_type.is_some() => return scope.token_type,
                Kind::Scope(_, body) | Kind::Capture(body, ..) => body,
                Kind::Leaf(Op::Call(rule)) => self.rules[rule.index()].as_ref()?,
                _ => return None,
            };
        }
        None
    }
}
