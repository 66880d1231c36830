//! An expression that stands where a name could, as in `--fields 'ms / 1000.0'`.
//!
//! Its value goes into a field of its own once a match has passed the tests. So to a sink it is a field like any other.

use std::sync::Arc;

use super::SidePattern;
use crate::compile::{Computation, Term};
use crate::record::{FieldId, Schema};

#[derive(Debug)]
pub struct Formula {
    pub field: FieldId,
    /// The option that gave it, for messages.
    pub option: &'static str,
    pub purpose: Purpose,
    pub computation: Computation,
    /// The subexpressions that are evaluated first, each into a field of its own.
    pub parts: Vec<(FieldId, Term)>,
    /// The patterns after the expression's `?`s.
    pub patterns: Vec<Arc<SidePattern>>,
    /// The paths with `[]` that the expression reads, the innermost first. It has a value for each element of that
    /// first one.
    pub lists: Vec<FieldId>,
    /// A table may have a heading that is spelt as the expression is, such as `Cost / Unit`. That column is then meant.
    pub heading: Option<FieldId>,
}

/// What an expression is evaluated for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// It is a `--where`.
    Test,
    /// It is printed. A duration becomes a number of seconds, and a size a number of bytes.
    Printed,
    /// It is a key. Like `Printed`, but a `/` that drops a remainder gives no warning, since `status / 100` makes a
    /// good key.
    Key,
    /// A figure such as `sum` takes it. A quantity keeps its unit, and a test gives 1 or 0.
    Number,
    /// `count` takes it, so a test that fails gives no value.
    Counted,
    /// It is a part of a summary's row. A quantity keeps its unit, since other expressions may read it.
    Row,
}

/// The error for an expression whose paths go through two unrelated arrays.
#[derive(Debug, thiserror::Error)]
#[error("`{0}` and `{1}` are in different arrays, so it is not known which of their elements go together")]
pub struct UnrelatedLists(String, String);

impl Formula {
    /// Makes a formula that copies one field to another.
    pub fn copy(field: FieldId, from: FieldId, option: &'static str) -> Self {
        let (computation, (parts, patterns, lists, heading)) =
            (Computation::Value(Term::Field(from)), Default::default());
        Formula { field, option, purpose: Purpose::Row, computation, parts, patterns, lists, heading }
    }

    pub fn each_field(&self, visit: &mut impl FnMut(FieldId)) {
        self.parts.iter().for_each(|(_, part)| part.each_field(visit));
        self.computation.each_field(visit);
    }

    /// Computes [`Formula::lists`] for an expression. A test needs none, since it holds if it holds for any element.
    pub fn lists_of(
        computation: &Computation,
        parts: &[(FieldId, Term)],
        schema: &Schema,
    ) -> Result<Vec<FieldId>, UnrelatedLists> {
        let (Computation::Value(term), mut lists) = (computation, Vec::new()) else { return Ok(Vec::new()) };
        for term in parts.iter().map(|(_, part)| part).chain([term]) {
            term.each_field(&mut |field| {
                lists.extend((schema.is_list(field) && !lists.contains(&field)).then_some(field))
            });
        }
        lists.sort_by_key(|&list| std::cmp::Reverse(schema.arrays_of(list).len()));
        match lists.iter().find(|&&list| !schema.arrays_of(lists[0]).starts_with(schema.arrays_of(list))) {
            Some(&other) => Err(UnrelatedLists(schema.name(lists[0]).to_owned(), schema.name(other).to_owned())),
            None => Ok(lists),
        }
    }
}
