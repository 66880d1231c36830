//! A test of a record, ready to be run after a match.

use std::sync::Arc;

use ipnet::IpNet;

use super::Grammar;
use crate::syntax::Diagnostic;
use crate::value::{Decimal, Expr, FieldId, Function, Number, Relation};

#[derive(Debug)]
pub enum Condition {
    All(Vec<Condition>),
    Any(Vec<Condition>),
    Not(Box<Condition>),
    /// The condition holds for some element of these fields, whose paths have `[]`.
    ForSomeElement(Vec<FieldId>, Box<Condition>),
    /// The expression does not fail.
    Holds(Expr),
    /// The commonest test. It means the same as its expression, which is needed only for an unusual value.
    Compares(FieldId, Relation, Constant, Expr),
    /// The field has a value that is not blank, nor JSON's `false`.
    IsPresent(FieldId),
    Within(Expr, IpNet),
    /// The test's pattern with this number matches the value.
    Matches(Expr, usize),
}

/// What a field is compared with.
#[derive(Debug)]
pub enum Constant {
    Integer(i64),
    /// Text that does not look like a number, so that the comparison is one of bytes.
    Text(Arc<[u8]>),
}

#[derive(Debug)]
pub struct CompiledTest {
    pub condition: Condition,
    /// Those after its `?`s.
    pub patterns: Vec<Grammar>,
    pub warnings: Vec<Diagnostic>,
}

impl Condition {
    /// The test that a predicate does not fail.
    pub(super) fn of_predicate(predicate: Expr) -> Self {
        match comparison(&predicate) {
            Some((field, relation, constant)) => Condition::Compares(field, relation, constant, predicate),
            None => Condition::Holds(predicate),
        }
    }

    pub fn each_field(&self, visit: &mut impl FnMut(FieldId)) {
        match self {
            Condition::All(items) | Condition::Any(items) => items.iter().for_each(|item| item.each_field(visit)),
            Condition::Not(inner) | Condition::ForSomeElement(_, inner) => inner.each_field(visit),
            Condition::Compares(field, ..) | Condition::IsPresent(field) => visit(*field),
            Condition::Holds(value) | Condition::Within(value, _) | Condition::Matches(value, _) => {
                value.each_field(visit)
            }
        }
    }
}

/// The parts of a predicate that compares a field with a constant.
fn comparison(predicate: &Expr) -> Option<(FieldId, Relation, Constant)> {
    let Expr::Call(Function::Compare(relation), operands) = predicate else { return None };
    let (field, relation, constant) = match &operands[..] {
        [Expr::Field(field), constant] => (*field, *relation, constant),
        [constant, Expr::Field(field)] => (*field, relation.mirrored(), constant),
        _ => return None,
    };
    let constant = match constant {
        Expr::Number(Number::Integer(number)) => Constant::Integer(*number),
        Expr::Text(text) if Decimal::parse(text).is_none() => Constant::Text(text.clone()),
        _ => return None,
    };
    Some((field, relation, constant))
}
