//! `--typed`: marks each capture that directly wraps a token which `TYPED` has given a type.
//!
//! The mark is a second assignment, and not a property of the name, since one name can take a number
//! in one alternative and a word in another.

use std::sync::Arc;

use super::Resolver;
use super::names::{Referent, Role, Use};
use crate::compile::{Captures, Kind, Op, Tree, Variable};
use crate::syntax::builtins::{Meaning, Primitive, function_named};
use crate::syntax::{Assignment, Diagnostic, Expression, Form, Result, Span};
use crate::text::quoted;
use crate::value::{TokenType, VarId};

impl<'a> Resolver<'a> {
    /// The pattern that a definition stands for, and its type if the definition is `TYPED(P, type)`.
    pub(super) fn typed_body(&mut self, usage: &Use<'a>) -> Result<(&'a Expression<'a>, Option<TokenType>)> {
        let (body, context) = (&usage.definition.body, &usage.context);
        let Form::Call(name, arguments) = &body.form else { return Ok((body, None)) };
        let is_typed = function_named(name.text).is_some_and(|f| f.meaning == Meaning::Pattern(Primitive::Typed));
        if !is_typed || !matches!(self.refer(**name, Some(arguments), context, Role::Pattern)?, Referent::Builtin(_)) {
            return Ok((body, None));
        }
        let written = self.constant_text(&arguments[1], context)?;
        match TokenType::NAMES.iter().find(|(name, _)| name.as_bytes() == written) {
            Some(&(_, token_type)) => Ok((&arguments[0], Some(token_type))),
            None => Err(Diagnostic::error(arguments[1].span, format!("unknown type {}", quoted(&written))).help(
                format!("the types are {}", TokenType::NAMES.map(|(name, _)| quoted(name.as_bytes())).join(", ")),
            )),
        }
    }

    pub(super) fn capture(&mut self, body: Arc<Tree>, target: VarId, when: Assignment, span: Span) -> Arc<Tree> {
        let is_typed = self.options.captures == Captures::Typed && !self.variables[target.index()].prints();
        let token_type = self.type_of(&body);
        if token_type == Some(TokenType::Timer) && !self.timers.contains(&target) {
            self.timers.push(target);
        }
        let capture = Tree::new(Kind::Capture(body, target, when), span);
        let Some(token_type) = token_type.filter(|_| is_typed) else { return capture };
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
