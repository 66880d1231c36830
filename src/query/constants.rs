//! Finds the text that a line must contain to pass the tests. Only a line that contains `error` can pass
//! `level == "error"`, so a filter can look for that before any pattern is run.
//!
//! This works only if each field's value is written in the line, plainly or with escapes. So it is not done for a
//! pattern that computes a value. A number with no quotes is of no use either, since `500` equals `5e2`.

use std::sync::Arc;

use super::{Query, Related, RelatedKeys, SidePattern};
use crate::compile::{Condition, Constant, Destination, Program, Statement, Variable};
use crate::filter::{Constants, Shape, Spelling};
use crate::record::{Escaping, FieldId, Format, Keyword};
use crate::text::Case;
use crate::value::{Expr, Function, Relation};

/// With more keys of `--related` than this, a search for them would take longer to prepare than it is likely to save.
const MOST_KEYS: usize = 50_000;

impl Query {
    /// Returns the text that a line must contain, or `None` if no such text is known. `main` is the main pattern.
    pub fn constants(&self, main: &Program) -> Option<Constants> {
        let shape = match self.related_keys() {
            Some((related, keys)) if keys.has_match_without && !keys.set.is_empty() => {
                Shape::Alternation(vec![self.shape_of_keys(related, keys)?, self.shape_of_tests()?])
            }
            Some((related, keys)) if !keys.set.is_empty() => self.shape_of_keys(related, keys)?,
            _ => self.shape_of_tests()?,
        };
        let others = self.required.iter().chain(self.tests.iter().flat_map(|test| &test.patterns));
        let mut programs = others.map(|side| &side.engine.program).chain([main]);
        let spelling = programs.try_fold(Spelling::Plain, |worst, program| Some(worst.max(spelling(program)?)))?;
        let captures_from_line =
            self.tests.iter().all(|test| captures_only_from_fields(&test.condition, &test.patterns));
        let reads_outside_line =
            self.schema.all().any(|field| self.tested_fields().contains(field) && !self.is_in_line(field));
        (captures_from_line && !reads_outside_line).then_some(Constants { shape, spelling })
    }

    fn shape_of_tests(&self) -> Option<Shape> {
        all_of(self.tests.iter().map(|test| held_text(&test.condition, &test.patterns)))
    }

    /// The text that a related line must contain: for each field, one of the values that the keys have.
    fn shape_of_keys(&self, related: &Related, keys: &RelatedKeys) -> Option<Shape> {
        let fields = related
            .fields
            .iter()
            .enumerate()
            .filter(|&(_, &field)| self.is_in_line(field) && keys.set.len() <= MOST_KEYS);
        let values = |place| keys.values(place).map(|value| Shape::Text(value.into(), Case::Exact)).collect();
        all_of(fields.map(|(place, _)| Some(Shape::Alternation(values(place)))))
    }

    /// Whether a field's value is taken from the line, and is not worked out.
    fn is_in_line(&self, field: FieldId) -> bool {
        let is_part = matches!(self.schema.keyword_in(field), Some(Keyword::Match | Keyword::Subject));
        is_part || self.schema.can_be_key(field) || self.schema.is_hidden(field)
    }
}

/// The text that some field must contain for the condition to pass.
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

/// Requires all of the shapes. Each is wrapped in a loop of its own, so that its strings are not joined to those of the
/// next.
fn all_of(shapes: impl Iterator<Item = Option<Shape>>) -> Option<Shape> {
    let parts: Vec<_> = shapes.flatten().map(|shape| Shape::Repeat(Box::new(shape), 1, None)).collect();
    (!parts.is_empty()).then_some(Shape::Sequence(parts))
}

/// Whether every `?` searches a plain field. In `REVERSE(url) ? WORD . last` the capture's text is not in the line.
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

/// How a pattern's values are escaped in its subject. Returns `None` if they may not appear in it at all.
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
