//! A record's fields as a test reads them. The language takes an unassigned name as the null string,
//! and that as 0; a test must not, or a missing size would be a small one.

use super::{Datum, Decimal, Expr, Machine, Number, Relation, Trouble, Value};

/// Whether a field's text says that it has no value.
pub fn is_blank(text: &[u8]) -> bool {
    matches!(text.trim_ascii(), b"" | b"-")
}

impl Machine {
    /// A value where a number is needed.
    pub(super) fn figure(&self, value: Value, subject: &[u8]) -> Result<Number, Trouble> {
        match self.datum(value, subject) {
            Datum::Text(text) if is_blank(text) => Err(Trouble::Fails),
            _ => self.number(value, subject),
        }
    }

    /// Compares as numbers if either is one or both look like one, and else as text.
    pub(super) fn compare(
        &self,
        relation: Relation,
        [left, right]: [Value; 2],
        written: &[Expr],
        subject: &[u8],
    ) -> Result<bool, Trouble> {
        let (Datum::Text(left_text), Datum::Text(right_text)) = (self.datum(left, subject), self.datum(right, subject))
        else {
            return Ok(relation.holds(self.figure(left, subject)?.compare(self.figure(right, subject)?)));
        };
        let is_missing = |text, written: &Expr| is_blank(text) && !written.is_constant();
        let order = match (Decimal::parse(left_text), Decimal::parse(right_text)) {
            (Some(left), Some(right)) => left.cmp(&right),
            (None, Some(_)) if is_missing(left_text, &written[0]) => return Ok(false),
            (Some(_), None) if is_missing(right_text, &written[1]) => return Ok(false),
            _ => left_text.cmp(right_text),
        };
        Ok(relation.holds(order))
    }
}
