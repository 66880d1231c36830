//! A test of a record, ready to be run after a match.

use std::sync::Arc;

use ipnet::IpNet;

use super::{Grammar, Term};
use crate::meaning::Meaning;
use crate::quantity::Amount;
use crate::syntax::Diagnostic;
use crate::value::{Expr, FieldId, Relation};

#[derive(Debug)]
pub enum Condition {
    All(Vec<Condition>),
    Any(Vec<Condition>),
    Not(Box<Condition>),
    /// The condition holds for some element of these fields, whose paths have `[]`.
    ForSomeElement(Vec<FieldId>, Box<Condition>),
    /// The expression does not fail.
    Holds(Expr),
    Compares(Box<Comparison>),
    /// The commonest test. It means the same as its comparison, which is needed only for an unusual value.
    ComparesField(FieldId, Relation, Constant, Box<Comparison>),
    /// The field has a value that is not blank, nor JSON's `false`.
    IsPresent(FieldId),
    Within(Expr, IpNet),
    /// The test's pattern with this number matches the value.
    Matches(Expr, usize),
}

#[derive(Debug)]
pub struct Comparison {
    pub relation: Relation,
    pub sides: [Term; 2],
}

/// What a field is compared with.
#[derive(Debug)]
pub enum Constant {
    Integer(i64),
    /// Text that is compared byte by byte.
    Text(Arc<[u8]>),
}

/// What an expression is. A test's value is `true` or `false`.
#[derive(Debug)]
pub enum Computation {
    Value(Term),
    Test(Condition),
}

/// A test or an expression, with all else that compiling it has given.
#[derive(Debug)]
pub struct Compiled<T> {
    pub body: T,
    /// The arithmetic that stands inside its calls and concatenations. Each part is worked out first, in this order,
    /// into a field that the rest then reads. A `--where` has none, since there such arithmetic is SNOBOL4's.
    pub parts: Vec<(FieldId, Term)>,
    /// Those after its `?`s.
    pub patterns: Vec<Grammar>,
    pub warnings: Vec<Diagnostic>,
}

impl Computation {
    pub fn each_field(&self, visit: &mut impl FnMut(FieldId)) {
        match self {
            Computation::Value(term) => term.each_field(visit),
            Computation::Test(condition) => condition.each_field(visit),
        }
    }
}

impl Condition {
    pub(super) fn comparing(relation: Relation, sides: [Term; 2]) -> Self {
        let comparison = Box::new(Comparison { relation, sides });
        match comparison.of_field_with_constant() {
            Some((field, relation, constant)) => Condition::ComparesField(field, relation, constant, comparison),
            None => Condition::Compares(comparison),
        }
    }

    pub fn each_field(&self, visit: &mut impl FnMut(FieldId)) {
        match self {
            Condition::All(items) | Condition::Any(items) => items.iter().for_each(|item| item.each_field(visit)),
            Condition::Not(inner) | Condition::ForSomeElement(_, inner) => inner.each_field(visit),
            Condition::ComparesField(field, ..) | Condition::IsPresent(field) => visit(*field),
            Condition::Compares(comparison) => comparison.sides.iter().for_each(|side| side.each_field(visit)),
            Condition::Holds(value) | Condition::Within(value, _) | Condition::Matches(value, _) => {
                value.each_field(visit)
            }
        }
    }
}

impl Comparison {
    fn of_field_with_constant(&self) -> Option<(FieldId, Relation, Constant)> {
        let (field, relation, constant) = match &self.sides {
            [Term::Field(field) | Term::LevelField(field), constant] => (*field, self.relation, constant),
            [constant, Term::Field(field) | Term::LevelField(field)] => (*field, self.relation.mirrored(), constant),
            _ => return None,
        };
        let constant = match constant {
            Term::Amount(Amount::Small(number)) => Constant::Integer(*number),
            Term::Quoted(text, meaning)
                if relation.is_equality() || matches!(meaning, Meaning::Text | Meaning::Blank) =>
            {
                Constant::Text(text.clone())
            }
            _ => return None,
        };
        Some((field, relation, constant))
    }
}
