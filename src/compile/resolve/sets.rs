//! Expressions that stand where a set is wanted.

use std::sync::Arc;

use super::Resolver;
use super::names::{Context, Referent, Role, Timing};
use super::values::deferred;
use crate::compile::{Deferred, Op, Set};
use crate::syntax::builtins::{Keyword, Meaning, Scan};
use crate::syntax::{Diagnostic, Expression, Form, Name, Result, StringUse};
use crate::text::{Case, CharSet, Class};
use crate::value::{Datum, Expr};

/// A string longer than this is kept in a set only as its distinct characters.
pub const LONGEST_WRITTEN: usize = 4096;

/// The pieces that a concatenation joins into a set.
#[derive(Clone)]
pub struct SetParts {
    written: Vec<u8>,
    /// What is not a string: Unicode keywords and ranges.
    fixed: CharSet,
    pub late: Vec<Expr>,
}

impl SetParts {
    pub fn of(fixed: CharSet) -> Self {
        SetParts { written: Vec::new(), fixed, late: Vec::new() }
    }
}

impl<'a> Resolver<'a> {
    pub(super) fn scan(&mut self, scan: Scan, argument: &'a Expression<'a>, context: &Context<'a>) -> Result<Op> {
        let (met, span, unit, case) = (self.deferrals_met, argument.span, self.options.unit, context.case);
        let SetParts { written, fixed, late } = self.set_parts(argument, context)?;
        self.is_wide |= !written.is_ascii();
        let members = |written: &[u8], fixed: &CharSet| case.widen(CharSet::of(written, unit).union(fixed), unit);
        if !late.is_empty() {
            let late: Vec<_> = late.into_iter().map(|part| self.settle_argument(part, met, span, context)).collect();
            return Ok(Op::Deferred(Arc::new(Deferred::Scan(
                scan,
                Expr::Concatenate(late.into()),
                members(&written, &fixed),
                case,
            ))));
        }
        // `&CJK` has no members under `--bytes`, which is no mistake of the pattern's.
        if written.is_empty() && fixed.is_empty() && !matches!(argument.form, Form::Keyword(_)) {
            // Under `*` an unfit value is no error: it fails the component.
            if context.timing != Timing::Compile || met != self.deferrals_met {
                return Ok(Op::Fail);
            }
            return Err(Diagnostic::error(span, "the set is empty")
                .help(r#"list its characters, as in SPAN("abc"); a blank is " ""#));
        }
        let key = (written, fixed, case, scan.complements());
        if !self.sets.contains_key(&key) {
            self.spend(50 + key.1.ranges().count(), span)?;
            let members = members(&key.0, &key.1);
            let class = Class::new(if scan.complements() { members.complement() } else { members }, unit);
            let shown = if key.1.is_empty() { &key.0 } else { self.sources.text(span).as_bytes() };
            self.sets.insert(key.clone(), Set::new(class, shown));
        }
        Ok(Op::Scan(scan, self.sets[&key].clone()))
    }

    /// A set that the compiler makes itself, shared with its equals.
    pub(super) fn intern(&mut self, shown: &[u8], members: CharSet) -> Set {
        let unit = self.options.unit;
        let entry = self.sets.entry((Vec::new(), members, Case::Exact, false));
        entry.or_insert_with_key(|key| Set::new(Class::new(key.1.clone(), unit), shown)).clone()
    }

    pub(super) fn set_parts(&mut self, expression: &'a Expression<'a>, context: &Context<'a>) -> Result<SetParts> {
        let span = expression.span;
        self.nested(span, |resolver| match &expression.form {
            Form::Concatenation(items) => items.iter().try_fold(SetParts::of(CharSet::empty()), |mut all, item| {
                let parts = resolver.set_parts(item, context)?;
                resolver.spend((parts.written.len() + parts.fixed.ranges().count()) / 16, span)?;
                all.written.extend(parts.written);
                all.late.extend(parts.late);
                Ok(SetParts {
                    written: resolver.shortened(all.written),
                    fixed: all.fixed.union(&parts.fixed),
                    late: all.late,
                })
            }),
            Form::Deferred(inner) => {
                Ok(resolver.under_star(|resolver| resolver.set_parts(inner, &deferred(context)))?.0)
            }
            Form::Keyword(name) => match resolver.keyword(name, span)? {
                Keyword::Text(_) | Keyword::Pattern(_) => resolver.value_parts(expression, context),
                Keyword::Alphabet => Ok(SetParts::of(CharSet::everything())),
                Keyword::Unicode(class) => {
                    resolver.is_wide = true;
                    Ok(SetParts::of(CharSet::unicode(class, resolver.options.unit)))
                }
            },
            Form::Name(text) => resolver.named_parts(expression, Name { text, span }, None, context),
            Form::Call(name, arguments) => resolver.named_parts(expression, **name, Some(arguments), context),
            Form::Text(text) => {
                resolver.warn_of_escapes(text, span, StringUse::Set);
                resolver.warn_of_range(text, span);
                resolver.value_parts(expression, context)
            }
            _ => resolver.value_parts(expression, context),
        })
    }

    fn named_parts(
        &mut self,
        whole: &'a Expression<'a>,
        name: Name<'a>,
        arguments: Option<&'a [Expression<'a>]>,
        context: &Context<'a>,
    ) -> Result<SetParts> {
        match (self.refer(name, arguments, context, Role::Set)?, arguments) {
            (Referent::Argument(argument), _) => self.set_parts(argument.expression, &context.of(&argument)),
            (Referent::Definition(usage), _) => self.defined_set(&usage),
            (Referent::Builtin(builtin), Some([first, last])) if builtin.meaning == Meaning::Range => {
                let (first, last) = (self.range_end(first, context)?, self.range_end(last, context)?);
                if first > last {
                    let title = format!("the range is empty: {first:?} comes after {last:?}");
                    return Err(Diagnostic::error(whole.span, title).help("swap the two ends"));
                }
                self.is_wide |= !last.is_ascii();
                Ok(SetParts::of(CharSet::range(first, last)))
            }
            _ => self.value_parts(whole, context),
        }
    }

    fn range_end(&mut self, argument: &'a Expression<'a>, context: &Context<'a>) -> Result<char> {
        let text = self.constant_text(argument, context)?;
        match self.options.unit.chars(&text).next() {
            Some((Some(character), bytes)) if bytes.end == text.len() => Ok(character),
            _ => Err(Diagnostic::error(argument.span, "each end of a range is one character")
                .help(r#"write RANGE("a", "f")"#)),
        }
    }

    fn value_parts(&mut self, expression: &'a Expression<'a>, context: &Context<'a>) -> Result<SetParts> {
        let mut parts = SetParts::of(CharSet::empty());
        match self.value(expression, context)? {
            Expr::Text(text) => {
                self.spend(text.len() / 16, expression.span)?;
                parts.written = self.shortened(text.to_vec());
            }
            Expr::Number(number) => parts.written = Datum::Number(number).to_vec(),
            late => parts.late.push(late),
        }
        Ok(parts)
    }

    fn shortened(&self, written: Vec<u8>) -> Vec<u8> {
        if written.len() <= LONGEST_WRITTEN {
            return written;
        }
        let (unit, mut distinct) = (self.options.unit, Vec::new());
        CharSet::of(&written, unit)
            .ranges()
            .flat_map(|(first, last)| first..=last)
            .for_each(|c| unit.encode(c, &mut distinct));
        distinct
    }
}
