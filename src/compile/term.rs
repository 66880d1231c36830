//! A side of a comparison in a test. Its arithmetic is exact and knows units, unlike that of a pattern.

use std::sync::Arc;

use crate::meaning::Meaning;
use crate::quantity::{Amount, Operator};
use crate::value::{Expr, FieldId};

#[derive(Debug)]
pub enum Term {
    Field(FieldId),
    /// A field whose name says that it holds a level.
    LevelField(FieldId),
    Quoted(Arc<[u8]>, Meaning),
    Amount(Amount),
    Arithmetic(Operator, Box<[Term; 2]>),
    /// `(A, B)`: the first that has a value.
    Select(Vec<Term>),
    /// Concatenation and SNOBOL4's functions, which mean what they do in a pattern.
    Snobol(Expr),
    /// `500 ms` where `ms` is a field, so the blank means concatenation. The string is a warning for the user.
    NumberAndField(Expr, Box<str>),
}

impl Term {
    /// Builds an arithmetic term. Constants are folded unless that fails, in which case each record reports the error.
    pub(super) fn arithmetic(operator: Operator, operands: [Term; 2]) -> Term {
        match &operands {
            [Term::Amount(left), Term::Amount(right)] if let Ok(result) = left.apply(operator, right) => {
                Term::Amount(result)
            }
            _ => Term::Arithmetic(operator, Box::new(operands)),
        }
    }

    pub fn each_field(&self, visit: &mut impl FnMut(FieldId)) {
        match self {
            Term::Field(field) | Term::LevelField(field) => visit(*field),
            Term::Quoted(..) | Term::Amount(_) => {}
            Term::Arithmetic(_, operands) => operands.iter().for_each(|operand| operand.each_field(visit)),
            Term::Select(items) => items.iter().for_each(|item| item.each_field(visit)),
            Term::Snobol(expression) | Term::NumberAndField(expression, _) => expression.each_field(visit),
        }
    }

    /// The first field that the term reads, which a message about its value should name.
    pub fn first_field(&self) -> Option<FieldId> {
        let mut first = None;
        self.each_field(&mut |field| first = first.or(Some(field)));
        first
    }
}
