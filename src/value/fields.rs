//! A record's fields as a test reads them. The language takes an unassigned name as the null string,
//! and that as 0; a test must not, or a missing size would be a small one.

use super::{Datum, Machine, Number, Trouble, Value};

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
}
