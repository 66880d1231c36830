//! The sides of a comparison in a test: numbers with all their digits, quantities, and arithmetic on them.

use std::sync::Arc;

use super::Resolver;
use super::conditions::on_fields;
use super::names::Context;
use crate::compile::Term;
use crate::meaning::{Meaning, is_name_of_level_field};
use crate::quantity::{Amount, Operator};
use crate::syntax::{Contents, Diagnostic, Expression, Form, Result, Span, is_name_char};
use crate::value::{Expr, FieldId, Function, Number};

impl<'a> Resolver<'a> {
    pub(super) fn terms(&mut self, sides: [&'a Expression<'a>; 2], context: &Context<'a>) -> Result<[Term; 2]> {
        let mut has_other_name = false;
        for side in sides {
            self.refuse_date(side)?;
            side.walk(&mut |part| {
                has_other_name |= matches!(part.form, Form::Keyword(_))
                    || matches!(part.form, Form::Name(name) if Amount::parse(name.as_bytes()).is_none())
            });
        }
        // Nobody compares two constants, so in `1m > 5m` both must be fields, even for a record that lacks them.
        let has_keys = self.schema.as_ref().is_some_and(|schema| schema.has_keys());
        let quantities = if has_keys && !has_other_name { Quantities::AreKeys } else { Quantities::UnlessHidden };
        Ok([self.term(sides[0], quantities, context)?, self.term(sides[1], quantities, context)?])
    }

    /// Resolves a value that is not a side of a comparison: a whole expression, or a part of one.
    pub(super) fn lone_term(&mut self, written: &'a Expression<'a>, context: &Context<'a>) -> Result<Term> {
        self.term(written, Quantities::UnlessHidden, context)
    }

    /// Whether this is arithmetic that must not be left to SNOBOL4's rules, as the sum in `LPAD(a + b, 8)` would be.
    pub(super) fn takes_apart(&self, function: Function, span: Span) -> bool {
        let is_in_expression =
            matches!(self.sources.get(span.source).contents, Contents::Expression | Contents::Figures);
        self.schema.is_some() && is_in_expression && Operator::of(function).is_some()
    }

    /// Gives such arithmetic a field of its own, which is computed first.
    pub(super) fn part(&mut self, written: &'a Expression<'a>, context: &Context<'a>) -> Result<Expr> {
        let term = self.lone_term(written, context)?;
        let field = self.schema.get_or_insert_default().add_computed(self.sources.text(written.span));
        self.parts.push((field, term));
        Ok(Expr::Field(field))
    }

    fn operator(&self, function: Function) -> Option<Operator> {
        match Operator::of(function)? {
            Operator::Divide if self.sources.get(self.query).contents == Contents::Figures => {
                Some(Operator::DivideAsReals)
            }
            operator => Some(operator),
        }
    }

    fn term(&mut self, written: &'a Expression<'a>, quantities: Quantities, context: &Context<'a>) -> Result<Term> {
        Ok(match &written.form {
            // The parser has rounded the number to 64 bits, so its exact digits are read again from the source.
            Form::Number(Number::Real(_)) => {
                Term::Amount(Amount::parse(self.sources.text(written.span).as_bytes()).ok_or_else(|| {
                    Diagnostic::error(written.span, "a number can have at most 1,000 digits or places")
                })?)
            }
            Form::Name(name) if let Some(term) = self.quantity(name, quantities) => term,
            Form::Operation(function, operands)
                if let (Some(operator), [left, right]) = (self.operator(*function), &operands[..]) =>
            {
                Term::arithmetic(
                    operator,
                    [self.term(left, quantities, context)?, self.term(right, quantities, context)?],
                )
            }
            Form::Selection(items) => {
                Term::Select(items.iter().map(|item| self.term(item, quantities, context)).collect::<Result<_>>()?)
            }
            _ => {
                let value = self.value_in_test(written, context)?;
                self.term_of(&value)
            }
        })
    }

    /// Wraps a value that was resolved by a pattern's rules, such as a name or a call, as a term.
    fn term_of(&self, value: &Expr) -> Term {
        match value {
            Expr::Text(text) => Term::Quoted(text.clone(), Meaning::of(text)),
            Expr::Number(number) => Term::Amount(Amount::of_number(*number)),
            Expr::Field(field) => self.field_term(*field),
            Expr::Variable(variable, _) => self.field_term(FieldId(variable.0)),
            Expr::Call(function, operands)
                if let (Some(operator), [left, right]) = (self.operator(*function), &operands[..]) =>
            {
                Term::arithmetic(operator, [self.term_of(left), self.term_of(right)])
            }
            Expr::Select(items) => Term::Select(items.iter().map(|item| self.term_of(item)).collect()),
            _ => Term::Snobol(on_fields(value)),
        }
    }

    fn field_term(&self, field: FieldId) -> Term {
        let is_level = self.schema.as_ref().is_some_and(|schema| is_name_of_level_field(schema.name(field)));
        if is_level { Term::LevelField(field) } else { Term::Field(field) }
    }

    /// The quantity that text such as `5m` or `500 ms` stands for. `None` if it is no quantity, or is a field's name
    /// here.
    fn quantity(&mut self, text: &str, quantities: Quantities) -> Option<Term> {
        let amount = Term::Amount(Amount::parse(text.as_bytes())?);
        let (number, name) = text.split_once(' ').unwrap_or(("", text));
        let is_declared = self.names.defines(name) || self.variable_ids.contains_key(name);
        let can_be_name = name.chars().all(|c| c == '.' || is_name_char(c));
        if number.is_empty() && (is_declared || can_be_name && quantities == Quantities::AreKeys) {
            return None;
        }
        let schema = self.schema.as_mut()?;
        let key = || (schema.has_keys() && can_be_name).then(|| schema.add_key(name, None));
        let Some(field) = self.variable_ids.get(name).map(|id| FieldId(id.0)).or_else(key) else { return Some(amount) };
        let hider = match number {
            "" => Term::Field(field),
            _ => Term::NumberAndField(
                Expr::Concatenate(Arc::new([Expr::Text(number.as_bytes().into()), Expr::Field(field)])),
                format!("`{name}` is a field, so `{text}` joins {number} to its value; for the quantity, write {number}{name}").into(),
            ),
        };
        Some(Term::Select(vec![hider, amount]))
    }
}

/// What a name such as `5m` means.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Quantities {
    /// It is the quantity, unless the record has a field of that name.
    UnlessHidden,
    AreKeys,
}
