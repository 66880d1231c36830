//! Expressions that stand where a string or a number is wanted. Constants are folded at once.

use std::sync::Arc;

use super::names::{Context, Referent, Role, Timing};
use super::patterns::Count;
use super::{LONGEST_CONSTANT, Resolver};
use crate::syntax::builtins::{self, Keyword, Meaning, Standing};
use crate::syntax::{Assignment, Diagnostic, Expression, Form, Name, Result, Span, StringUse};
use crate::value::{self, Datum, Expr, Function, Number, ReadFrom, Trouble};

impl<'a> Resolver<'a> {
    pub(super) fn value(&mut self, expression: &'a Expression<'a>, context: &Context<'a>) -> Result<Expr> {
        let span = expression.span;
        self.nested(span, |resolver| match &expression.form {
            _ if let Some(value) = resolver.key_or_word(expression, context) => Ok(value),
            Form::Operation(function, _) if resolver.takes_apart(*function, span) => resolver.part(expression, context),
            Form::Text(text) => {
                resolver.warn_of_escapes(text, span, StringUse::Text);
                Ok(Expr::Text(resolver.sources.get(span.source).bytes(text).into()))
            }
            Form::Number(number) => Ok(Expr::Number(*number)),
            Form::Keyword(name) => match resolver.keyword(name, span)? {
                Keyword::Text(text) => Ok(Expr::Text(text.as_bytes().into())),
                Keyword::Unicode(_) | Keyword::Alphabet => Err(resolver.set_as_value(span)),
                Keyword::Pattern(_) => Err(resolver.pattern_as_value(span)),
            },
            Form::Name(text) => resolver.named_value(Name { text, span }, None, span, context),
            Form::Call(name, arguments) => resolver.named_value(**name, Some(arguments), span, context),
            Form::Operation(function, operands) => resolver
                .apply(*function, operands, span, context)
                .map_err(|error| resolver.advise_on_operator(error, expression)),
            Form::Concatenation(items) => {
                let parts = items.iter().map(|item| resolver.value(item, context)).collect::<Result<_>>()?;
                resolver.fold(Expr::Concatenate(parts), span, context)
            }
            Form::Deferred(inner) => Ok(resolver.under_star(|resolver| resolver.value(inner, &deferred(context)))?.0),
            Form::Selection(items) => resolver.select_value(items, span, context),
            Form::Match(operands) => resolver.inner_match(operands, context),
            Form::Cursor(_) | Form::Capture(..) | Form::Indirect(_) | Form::Alternation(_) | Form::Action(_) => {
                Err(resolver.pattern_as_value(span))
            }
        })
    }

    pub(super) fn keyword(&self, name: &str, span: Span) -> Result<Keyword> {
        let (keyword, standing) = builtins::keyword_named(name).ok_or_else(|| self.unknown_keyword(name, span))?;
        self.check_standing(standing, span, &format!("`&{name}`"))?;
        Ok(keyword)
    }

    fn named_value(
        &mut self,
        name: Name<'a>,
        arguments: Option<&'a [Expression<'a>]>,
        span: Span,
        context: &Context<'a>,
    ) -> Result<Expr> {
        match self.refer(name, arguments, context, Role::Value)? {
            Referent::Argument(argument) => self.value(argument.expression, &context.of(&argument)),
            Referent::Definition(usage) => self.defined_value(&usage),
            Referent::Variable => {
                let Timing::Match(reading) = context.timing else {
                    return Ok(Expr::Variable(self.variable(name.text), ReadFrom::Current));
                };
                if self.names.variables.get(name.text) != Some(&Assignment::Immediate) {
                    return Err(self.not_yet_assigned(name));
                }
                Ok(Expr::Variable(self.variable(name.text), reading))
            }
            Referent::Builtin(builtin) => match builtin.meaning {
                Meaning::Null => Ok(Expr::null()),
                Meaning::Function(Function::Push | Function::Pop) if context.timing != Timing::Action => {
                    Err(Diagnostic::error(span, format!("`{}` works only in an action", builtin.name))
                        .help(format!("put it in braces: {}", builtin.example)))
                }
                Meaning::Function(function) => self.apply(function, arguments.unwrap_or_default(), span, context),
                Meaning::Range => Err(self.set_as_value(span)),
                Meaning::Scan(_) | Meaning::Place(_) | Meaning::Pattern(_) => Err(self.pattern_as_value(span)),
            },
        }
    }

    fn apply(
        &mut self,
        function: Function,
        operands: &'a [Expression<'a>],
        span: Span,
        context: &Context<'a>,
    ) -> Result<Expr> {
        if let Some(starred) = operands.iter().find(|operand| matches!(operand.form, Form::Deferred(_))) {
            self.check_standing(
                Standing::Extension,
                starred.span,
                "a `*` on an operand, not on the whole expression,",
            )?;
        }
        let values = operands.iter().map(|operand| self.value(operand, context)).collect::<Result<Arc<[_]>>>();
        let values = values.map_err(|error| self.advise_on_comparison(error, function, operands))?;
        match function {
            Function::Interrogation => self.warn_of_question_mark(span, operands),
            // In an action this is an error on each line, which says the same.
            _ if context.timing != Timing::Action => self.warn_of_text_as_number(function, operands, &values),
            _ => {}
        }
        self.fold(Expr::Call(function, values), span, context)
    }

    pub(super) fn fold(&mut self, expression: Expr, span: Span, context: &Context) -> Result<Expr> {
        let operands = match &expression {
            Expr::Call(Function::Push | Function::Pop, _) => return Ok(expression),
            Expr::Call(_, operands) | Expr::Concatenate(operands) | Expr::Select(operands) => operands,
            _ => return Ok(expression),
        };
        if !operands.iter().all(|operand| operand.is_constant() || operand.is_failure()) {
            return Ok(expression);
        }
        let outcome = self.machine.evaluate(&expression, value::Environment::CONSTANT);
        self.spent.text += self.machine.work();
        match outcome {
            _ if self.spent.text > 2 * LONGEST_CONSTANT => Err(too_long(span)),
            Ok(value) => Ok(match self.machine.datum(value, b"") {
                Datum::Text(text) => Expr::Text(text.into()),
                Datum::Number(number) => Expr::Number(number),
            }),
            Err(Trouble::Fails) => Ok(Expr::failure()),
            Err(Trouble::TooLong | Trouble::Stopped) => Err(too_long(span)),
            Err(Trouble::Unfit(reason, operand)) if context.timing == Timing::Compile => {
                Err(Diagnostic::error(span, self.machine.describe(reason, operand, b""))
                    .label("this cannot be evaluated")
                    .help("correct its operands"))
            }
            Err(Trouble::Unfit(..)) => Ok(expression),
        }
    }

    /// Takes a value into a pattern. A constant failure fails the statement; a late value is noted.
    pub(super) fn settle(&mut self, value: Expr, span: Span, context: &Context) -> Expr {
        if context.timing == Timing::Compile {
            self.failed |= value.is_failure();
        } else if !value.is_constant() {
            self.late.push((value.clone(), span));
        }
        value
    }

    /// As [`Self::settle`], for a primitive's argument. One with a `*` in it, which shows in the
    /// number `met` before it, can fail only its own component.
    pub(super) fn settle_argument(&mut self, value: Expr, met: usize, span: Span, context: &Context) -> Expr {
        let is_deferred = context.timing == Timing::Compile && met != self.deferrals_met;
        if is_deferred { value } else { self.settle(value, span, context) }
    }

    pub(super) fn count(&mut self, argument: &'a Expression<'a>, context: &Context<'a>) -> Result<Count> {
        let (met, span) = (self.deferrals_met, argument.span);
        let value = self.value(argument, context)?;
        let number = match self.settle_argument(value.clone(), met, span, context) {
            Expr::Number(number) => Some(number),
            Expr::Text(text) => Number::parse(&text),
            late => return Ok(Count::Late(late)),
        };
        match number.map(|number| usize::try_from(number.truncate())) {
            Some(Ok(count)) => Ok(Count::Known(count)),
            // Under `*` an unfit value is no error: it fails the component.
            _ if context.timing != Timing::Compile || met != self.deferrals_met => Ok(Count::Late(value)),
            Some(Err(_)) => Err(Diagnostic::error(span, "a length, position or count cannot be negative")
                .help("RPOS(n) and RTAB(n) count from the end of the subject")),
            None => Err(Diagnostic::error(span, "a number is needed here")
                .label("this is not one")
                .help("write a whole number, such as 3")),
        }
    }

    /// A string that must be known while compiling.
    pub(super) fn constant_text(&mut self, argument: &'a Expression<'a>, context: &Context<'a>) -> Result<Vec<u8>> {
        match self.value(argument, context)? {
            Expr::Text(text) => Ok(text.to_vec()),
            Expr::Number(number) => Ok(Datum::Number(number).to_vec()),
            _ => Err(Diagnostic::error(argument.span, "this argument must be a constant string")
                .help("it is needed before the search starts, so it cannot use a variable or fail")),
        }
    }
}

/// The context inside a `*`, which changes nothing in an action.
pub fn deferred<'a>(context: &Context<'a>) -> Context<'a> {
    context.at(if context.timing == Timing::Action { Timing::Action } else { Timing::Match(ReadFrom::Current) })
}

fn too_long(span: Span) -> Box<Diagnostic> {
    Diagnostic::limit(span, format!("computed strings are longer than the limit of {} MiB", LONGEST_CONSTANT >> 20))
        .help("REP(P, n) repeats a pattern without building the text")
}
