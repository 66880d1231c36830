//! Actions, and indirect assignment, which is a capture and then an action.

use std::sync::Arc;

use super::Resolver;
use super::names::{Context, Timing};
use crate::compile::{Action, Captures, Destination, Kind, Op, Statement, Tree};
use crate::syntax::{ActionStatement, Assignment, Expression, Result, Span, Target};
use crate::value::{Expr, ReadFrom};

/// The variable that holds the text of `P . *$key` until the action takes it. No source can name it.
const HELD: &str = "_*$";

impl<'a> Resolver<'a> {
    pub(super) fn action(
        &mut self,
        statements: &'a [ActionStatement<'a>],
        span: Span,
        context: &Context<'a>,
    ) -> Result<Arc<Tree>> {
        let (mut resolved, late) = (Vec::new(), context.at(Timing::Action));
        for ActionStatement { target, value, span } in statements {
            let destination = match target {
                None => Destination::Nowhere,
                Some(Target::Variable(name)) => {
                    Destination::Variable(self.assignee(name.text, Assignment::Conditional, context)?)
                }
                Some(Target::Indirect(key)) => Destination::Named(self.value(key, &late)?, None),
            };
            resolved.push(Statement { destination, value: self.value(value, &late)?, span: *span });
        }
        Ok(self.add_action(resolved, span))
    }

    pub(super) fn indirect(
        &mut self,
        [body, key]: &'a [Expression<'a>; 2],
        span: Span,
        context: &Context<'a>,
    ) -> Result<Arc<Tree>> {
        let (body, key) = (self.pattern(body, context)?, self.value(key, &context.at(Timing::Action))?);
        let token_type = self.type_of(&body).filter(|_| self.options.captures == Captures::Typed);
        let held = self.target(HELD);
        let capture = Tree::new(Kind::Capture(body, held, Assignment::Conditional), span);
        let (destination, value) = (Destination::Named(key, token_type), Expr::Variable(held, ReadFrom::Current));
        Ok(Tree::sequence(vec![capture, self.add_action(vec![Statement { destination, value, span }], span)], span))
    }

    fn add_action(&mut self, statements: Vec<Statement>, span: Span) -> Arc<Tree> {
        self.actions.push(Action(statements));
        Tree::leaf(Op::Action(self.actions.len() as u32 - 1), span)
    }
}
