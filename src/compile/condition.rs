//! A test of a record, ready to be run after a match.

use std::sync::Arc;

use ipnet::IpNet;

use super::Grammar;
use crate::syntax::Diagnostic;
use crate::value::{Expr, VarId};

#[derive(Debug)]
pub enum Condition {
    All(Vec<Condition>),
    Any(Vec<Condition>),
    Not(Box<Condition>),
    /// The expression does not fail.
    Holds(Expr),
    /// It gives a value that is not blank.
    IsPresent(Expr),
    Within(Expr, IpNet),
    /// The test's pattern with this number matches the value.
    Matches(Expr, usize),
}

#[derive(Debug)]
pub struct CompiledTest {
    pub condition: Condition,
    /// Those after its `?`s.
    pub patterns: Vec<Grammar>,
    /// The fields that it asks for by names which only the data can give.
    pub keys: Vec<Arc<str>>,
    pub warnings: Vec<Diagnostic>,
}

impl Condition {
    pub fn each_variable(&self, visit: &mut impl FnMut(VarId)) {
        match self {
            Condition::All(items) | Condition::Any(items) => items.iter().for_each(|item| item.each_variable(visit)),
            Condition::Not(inner) => inner.each_variable(visit),
            Condition::Holds(value)
            | Condition::IsPresent(value)
            | Condition::Within(value, _)
            | Condition::Matches(value, _) => value.each_variable(visit),
        }
    }
}
