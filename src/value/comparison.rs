//! The commonest test in a pattern, of a capture against a whole number, without the general evaluator.

use super::{Expr, Function, Machine, Number, ReadFrom, Relation, VarId};

#[derive(Clone, Copy, Debug)]
pub struct Comparison {
    variable: VarId,
    relation: Relation,
    number: i64,
}

impl Comparison {
    #[inline]
    pub fn of(test: &Expr) -> Option<Self> {
        let Expr::Call(Function::Numeric(relation), operands) = test else { return None };
        let &[Expr::Variable(variable, ReadFrom::Current), Expr::Number(Number::Integer(ref number))] = &operands[..]
        else {
            return None;
        };
        Some(Comparison { variable, relation: *relation, number: *number })
    }

    /// `None` unless the capture is some digits of the subject.
    #[inline]
    pub fn holds(&self, machine: &Machine, subject: &[u8]) -> Option<bool> {
        let captured = Number::digits(&subject[machine.place(self.variable)?])?;
        Some(self.relation.holds(captured.cmp(&self.number)))
    }
}
