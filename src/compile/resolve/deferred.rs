//! `*E` as a pattern, and the pattern of `value ? pattern`.
//!
//! SNOBOL4 evaluates all of `E` when the needle reaches it, and then matches the result. Here `E`
//! is linked ahead of time, and each value in it is evaluated by the node that needs it. That is
//! the same unless `E` can assign or be backed into between two nodes; then the variables are
//! copied on the way in, and whatever can fail is tried there first.

use std::sync::Arc;

use super::Resolver;
use super::names::{Context, Timing};
use crate::compile::{Kind, Op, RuleId, Tree};
use crate::syntax::{Diagnostic, Expression, Form, Result, Span};
use crate::value::{Expr, ReadFrom};

impl<'a> Resolver<'a> {
    pub(super) fn deferred(
        &mut self,
        inner: &'a Expression<'a>,
        span: Span,
        context: &Context<'a>,
    ) -> Result<Arc<Tree>> {
        let (tree, late) =
            self.under_star(|resolver| resolver.pattern(inner, &context.at(Timing::Match(ReadFrom::Current))))?;
        match &tree.kind {
            Kind::Leaf(op) if !matches!(inner.form, Form::Deferred(_)) => return Ok(Tree::leaf(op.clone(), span)),
            _ if late.is_empty() || is_straight(&tree) => return Ok(tree),
            _ => {}
        }
        let (tree, late) =
            self.under_star(|resolver| resolver.pattern(inner, &context.at(Timing::Match(ReadFrom::Snapshot))))?;
        let (mut variables, mut steps) = (Vec::new(), Vec::new());
        for (value, span) in late {
            value.each_variable(&mut |variable| variables.push(variable));
            if !matches!(value, Expr::Variable(..)) {
                steps.push(Tree::test(value, span));
            }
        }
        steps.push(tree);
        variables.sort_by_key(|variable| variable.0);
        variables.dedup();
        variables.into_iter().try_fold(Tree::sequence(steps, span), |body, variable| {
            self.within_limits(Tree::new(Kind::Framed(Op::Snapshot(variable), body), span), span)
        })
    }

    /// The pattern of `value ? pattern` becomes a rule, which the scanner runs on the value.
    pub(super) fn inner_match(
        &mut self,
        [value, pattern]: &'a [Expression<'a>; 2],
        context: &Context<'a>,
    ) -> Result<Expr> {
        const OPTIONAL: &str = "`value ? pattern` searches a value; for an optional pattern, write OPT(P)";
        let text = self.value(value, context).map_err(|error| error.help(OPTIONAL))?;
        if !value.holds(|form| matches!(form, Form::Name(_))) && context.timing == Timing::Compile {
            let warning =
                Diagnostic::warning(value.span, "the pattern after `?` is matched against this, not the line");
            self.warn(*warning.help(OPTIONAL));
        }
        let tree = self.deferred(pattern, pattern.span, context)?;
        let rule = RuleId(self.rules.len() as u32);
        self.rules.push(Some(self.under_anchor(tree, pattern.span)));
        self.inner_matches.push(rule);
        Ok(Expr::Match(Arc::new(text), rule.0))
    }

    /// Resolves the operand of a `*`, and says what it evaluates.
    pub(super) fn under_star<T>(
        &mut self,
        resolve: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(T, Vec<(Expr, Span)>)> {
        let outer = self.late.len();
        self.deferrals += 1;
        self.deferrals_met += 1;
        let result = resolve(self);
        self.deferrals -= 1;
        Ok((result?, self.late.split_off(outer)))
    }
}

/// Whether the needle passes through with no choice and no assignment.
fn is_straight(tree: &Tree) -> bool {
    match &tree.kind {
        Kind::Leaf(op) => op.is_plain(),
        Kind::Sequence(_) | Kind::Scope(..) => tree.kind.children().all(|child| is_straight(child)),
        _ => false,
    }
}
