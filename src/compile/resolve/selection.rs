//! `(A, B)`: the first of a list whose evaluation does not fail.

use std::sync::Arc;

use super::Resolver;
use super::names::{Context, Timing};
use crate::compile::Tree;
use crate::syntax::{Expression, Form, Result, Span};
use crate::value::{Expr, Function};

impl<'a> Resolver<'a> {
    pub(super) fn select_value(
        &mut self,
        items: &'a [Expression<'a>],
        span: Span,
        context: &Context<'a>,
    ) -> Result<Expr> {
        self.warn_of_idle_items(items);
        let mut values = Vec::new();
        // What follows a constant is never evaluated, so it may be in error, as in `(EQ(N, 0) 0, 1 / N)`.
        for item in items {
            values.push(self.value(item, context)?);
            if values.last().is_some_and(Expr::is_constant) {
                break;
            }
        }
        self.fold(Expr::Select(values.into()), span, context)
    }

    /// Under `*`, each item becomes an alternative that is guarded by a test of what it evaluates.
    pub(super) fn select_pattern(
        &mut self,
        whole: &'a Expression<'a>,
        items: &'a [Expression<'a>],
        context: &Context<'a>,
    ) -> Result<Arc<Tree>> {
        let span = whole.span;
        if context.timing == Timing::Compile && whole.holds(|form| matches!(form, Form::Match(_))) {
            return self.deferred(whole, span, context);
        }
        self.warn_of_idle_items(items);
        let (had_failed, mut ways, mut tests) = (std::mem::take(&mut self.failed), Vec::new(), Vec::<Expr>::new());
        for item in items {
            let outer = self.late.len();
            let tree = self.pattern(item, context)?;
            let late = self.late.split_off(outer).into_iter();
            let own: Arc<[_]> = late.map(|(value, _)| Expr::Call(Function::Interrogation, Arc::new([value]))).collect();
            if std::mem::take(&mut self.failed) {
                continue;
            }
            self.spend(tests.len(), span)?;
            let guard: Arc<[_]> = tests.iter().cloned().map(Expr::negated).chain(own.iter().cloned()).collect();
            let guard = (!guard.is_empty()).then(|| Tree::test(Expr::Concatenate(guard), item.span));
            ways.push(Tree::sequence(guard.into_iter().chain([tree]).collect(), item.span));
            let is_sure = own.is_empty();
            tests.push(Expr::Concatenate(own));
            if is_sure {
                break;
            }
        }
        self.failed = had_failed || ways.is_empty();
        self.settle(Expr::Select(tests.into()), span, context);
        Ok(Tree::alternation(ways, span))
    }
}
