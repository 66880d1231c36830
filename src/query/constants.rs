//! The text that a line must hold if it is to pass the tests. A filter can look for that before any pattern is run:
//! only a line that holds `error` can pass `level == "error"`.
//!
//! That is so only if each field's value is written in the line, as it stands or with escapes. A pattern that
//! computes a value rules it out. A number with no quotes is of no use either, since `500` equals `5e2`.

use std::sync::Arc;

use super::{Query, SidePattern};
use crate::compile::{Condition, Constant, Destination, Program, Statement, Variable};
use crate::filter::{Constants, Shape, Spelling};
use crate::record::{Escaping, Format, Keyword};
use crate::text::Case;
use crate::value::{Expr, Function, Relation};

impl Query {
    /// `None` if any line could pass, for all that is known. `main` is the main pattern.
    pub fn constants(&self, main: &Program) -> Option<Constants> {
        let mut outside_line = [Keyword::Line, Keyword::Path, Keyword::Time]
            .into_iter()
            .filter_map(|keyword| self.schema.keyword(keyword));
        if outside_line.any(|field| self.tested_fields().contains(field)) {
            return None;
        }
        let shape = all_of(self.tests.iter().map(|test| held_text(&test.condition, &test.patterns)))?;
        let others = self.required.iter().chain(self.tests.iter().flat_map(|test| &test.patterns));
        let mut programs = others.map(|side| &side.engine.program).chain([main]);
        let spelling = programs.try_fold(Spelling::Plain, |worst, program| Some(worst.max(spelling(program)?)))?;
        let captures_from_line =
            self.tests.iter().all(|test| captures_only_from_fields(&test.condition, &test.patterns));
        captures_from_line.then_some(Constants { shape, spelling })
    }
}

/// A shape whose strings some field must hold for the condition to pass.
fn held_text(condition: &Condition, patterns: &[Arc<SidePattern>]) -> Option<Shape> {
    match condition {
        Condition::All(items) => all_of(items.iter().map(|item| held_text(item, patterns))),
        Condition::Any(items) => {
            items.iter().map(|item| held_text(item, patterns)).collect::<Option<_>>().map(Shape::Alternation)
        }
        Condition::ForSomeElement(_, inner) => held_text(inner, patterns),
        Condition::ComparesField(_, Relation::Equal, Constant::Text(text), _) if !text.is_empty() => {
            Some(Shape::Text(text.clone(), Case::Exact))
        }
        Condition::Matches(Expr::Field(_), pattern) => {
            let engine = &patterns[*pattern].engine;
            Some(Shape::of(&engine.grammar, engine.program.effects).0)
        }
        Condition::Not(_)
        | Condition::Holds(_)
        | Condition::Compares(_)
        | Condition::ComparesField(..)
        | Condition::IsPresent(_)
        | Condition::Within(..)
        | Condition::Matches(..) => None,
    }
}

/// Each shape is put in a loop of its own, which keeps its strings from being joined to those of the next.
fn all_of(shapes: impl Iterator<Item = Option<Shape>>) -> Option<Shape> {
    let parts: Vec<_> = shapes.flatten().map(|shape| Shape::Repeat(Box::new(shape), 1, None)).collect();
    (!parts.is_empty()).then_some(Shape::Sequence(parts))
}

/// Whether no pattern adds fields from a computed value, as in `REVERSE(url) ? WORD . last`.
fn captures_only_from_fields(condition: &Condition, patterns: &[Arc<SidePattern>]) -> bool {
    match condition {
        Condition::All(items) | Condition::Any(items) => {
            items.iter().all(|item| captures_only_from_fields(item, patterns))
        }
        Condition::Not(inner) | Condition::ForSomeElement(_, inner) => captures_only_from_fields(inner, patterns),
        Condition::Matches(value, pattern) => matches!(value, Expr::Field(_)) || !patterns[*pattern].adds_fields,
        Condition::Holds(_)
        | Condition::Compares(_)
        | Condition::ComparesField(..)
        | Condition::IsPresent(_)
        | Condition::Within(..) => true,
    }
}

/// How a pattern's values are written in its subject. `None` if they may not be there at all.
fn spelling(program: &Program) -> Option<Spelling> {
    let is_typed = program.variables.iter().any(|variable| matches!(variable, Variable::Typing(..)));
    // JSON has its own types, which --typed leaves as they are.
    let has_typed_reader = program.reader_options.is_typed && program.formats.iter().any(|format| !format.has_paths());
    if is_typed
        || has_typed_reader
        || program.effects.counts_cursor
        || program.effects.matches_values
        || !program.first_values.is_empty()
    {
        return None;
    }
    let of_reader = |format: &&Format| match format.escaping {
        Escaping::None => Spelling::Plain,
        Escaping::Backslashes => Spelling::Escaped,
        Escaping::DoubledQuotes => Spelling::Quoted,
    };
    let own = program.formats.iter().map(of_reader).max().unwrap_or(Spelling::Plain);
    let mut statements = program.actions.iter().flat_map(|action| &action.0);
    statements.try_fold(own, |worst, Statement { destination, value, .. }| match (destination, value) {
        (Destination::Named(_, Some(_)), _) => None,
        (Destination::Nowhere, _) | (_, Expr::Variable(..)) => Some(worst),
        (_, Expr::Call(Function::Unquote, operand)) if matches!(operand[..], [Expr::Variable(..)]) => {
            Some(worst.max(Spelling::Escaped))
        }
        _ => None,
    })
}
