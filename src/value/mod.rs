//! Strings and numbers: the expressions in `*E` and in actions, and the machine that evaluates them.
//!
//! The compiler folds constants with the same machine that the scanner uses, so the two cannot differ.

mod comparison;
mod fields;
mod functions;
mod machine;
mod named;
mod number;
mod token;

use std::sync::Arc;

pub use comparison::Comparison;
pub use fields::is_blank;
pub use functions::{Function, Relation};
pub use machine::{Environment, Host, Machine, Trouble, Unfit, Value};
pub use named::{NamedField, NamedFields};
pub use number::Number;
pub use token::{TokenType, is_number, is_plain_decimal, unescape};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VarId(pub u32);

impl VarId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The number of a field in a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FieldId(pub u32);

impl FieldId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Which value of a variable is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ReadFrom {
    Current,
    /// The copy that was made when the needle reached the `*E` around it.
    Snapshot,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Text(Arc<[u8]>),
    Number(Number),
    Variable(VarId, ReadFrom),
    /// A field, in a test of a record. It fails if the record has no value for it.
    Field(FieldId),
    Concatenate(Arc<[Expr]>),
    Call(Function, Arc<[Expr]>),
    /// `(A, B)`: the first that does not fail.
    Select(Arc<[Expr]>),
    /// `value ? pattern`: the part of the value that the rule with this number matches.
    Match(Arc<Expr>, u32),
}

impl Expr {
    pub fn null() -> Self {
        Expr::Text(Arc::default())
    }

    /// What a constant expression that fails is folded to: `~""`.
    pub fn failure() -> Self {
        Expr::null().negated()
    }

    pub fn negated(self) -> Self {
        Expr::Call(Function::Negation, Arc::new([self]))
    }

    pub fn is_failure(&self) -> bool {
        matches!(self, Expr::Call(Function::Negation, operand) if operand[0].is_constant())
    }

    pub fn is_constant(&self) -> bool {
        matches!(self, Expr::Text(_) | Expr::Number(_))
    }

    /// Whether it can only fail or give the null string.
    pub fn is_test(&self) -> bool {
        match self {
            Expr::Call(function, _) => function.is_predicate(),
            Expr::Concatenate(parts) | Expr::Select(parts) => parts.iter().all(Expr::is_test),
            _ => false,
        }
    }

    pub fn each_variable(&self, visit: &mut impl FnMut(VarId)) {
        match self {
            Expr::Variable(variable, _) => visit(*variable),
            _ => self.operands().iter().for_each(|part| part.each_variable(visit)),
        }
    }

    pub fn each_field(&self, visit: &mut impl FnMut(FieldId)) {
        match self {
            Expr::Field(field) => visit(*field),
            _ => self.operands().iter().for_each(|part| part.each_field(visit)),
        }
    }

    /// The field that a message about its value should name.
    pub fn first_field(&self) -> Option<FieldId> {
        if let Expr::Field(field) = self { Some(*field) } else { self.operands().iter().find_map(Expr::first_field) }
    }

    pub fn operands(&self) -> &[Expr] {
        match self {
            Expr::Text(_) | Expr::Number(_) | Expr::Variable(..) | Expr::Field(_) => &[],
            Expr::Concatenate(parts) | Expr::Call(_, parts) | Expr::Select(parts) => parts,
            Expr::Match(value, _) => std::slice::from_ref(value),
        }
    }

    pub fn depth(&self) -> usize {
        1 + self.operands().iter().map(Expr::depth).max().unwrap_or(0)
    }
}

/// A value as the rest of the program sees it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Datum<'a> {
    Text(&'a [u8]),
    Number(Number),
}

impl Datum<'_> {
    /// Appends the value as SNOBOL4 converts it to a string.
    #[inline]
    pub fn write(self, out: &mut Vec<u8>) {
        match self {
            Datum::Text(text) => out.extend_from_slice(text),
            Datum::Number(number) => number.write(out),
        }
    }

    /// Appends the value as a field of a record, where a whole real has no point after it.
    #[inline]
    pub fn write_field(self, out: &mut Vec<u8>) {
        match self {
            Datum::Text(text) => out.extend_from_slice(text),
            Datum::Number(number) => number.write_plain(out),
        }
    }

    pub fn to_field(self) -> Vec<u8> {
        let mut text = Vec::new();
        self.write_field(&mut text);
        text
    }

    pub fn to_vec(self) -> Vec<u8> {
        let mut text = Vec::new();
        self.write(&mut text);
        text
    }

    /// The value for a message: a string in quotes, a number without.
    pub fn describe(self) -> String {
        match self {
            Datum::Text(text) => crate::text::quoted(text),
            Datum::Number(_) => crate::text::visible(&self.to_vec()),
        }
    }
}
