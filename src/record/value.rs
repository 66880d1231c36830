//! The value of one field.

use crate::text::visible;
use crate::value::{Datum, Number};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FieldValue<'a> {
    /// An unassigned capture, a key that the data lacks, or JSON's `null`.
    Missing,
    Boolean(bool),
    Text(&'a [u8]),
    /// A number as JSON spells one, with all the digits that the input gave it.
    Numeral(&'a [u8]),
    /// A number that was computed.
    Number(Number),
    /// The text of a JSON value, such as an object or an array.
    Json(&'a [u8]),
}

impl<'a> FieldValue<'a> {
    /// The value's text, or `None` if it is missing or is a computed number.
    #[inline(always)]
    pub fn text(self) -> Option<&'a [u8]> {
        match self {
            FieldValue::Text(text) | FieldValue::Numeral(text) | FieldValue::Json(text) => Some(text),
            FieldValue::Boolean(is_true) => Some(if is_true { b"true" } else { b"false" }),
            FieldValue::Missing | FieldValue::Number(_) => None,
        }
    }

    /// The value as an expression sees it. `None` if it is missing.
    #[inline]
    pub fn datum(self) -> Option<Datum<'a>> {
        if let FieldValue::Number(number) = self { Some(Datum::Number(number)) } else { self.text().map(Datum::Text) }
    }

    /// Appends it as plain text.
    #[inline(always)]
    pub fn write(self, out: &mut Vec<u8>) {
        match self {
            FieldValue::Number(number) => number.write_plain(out),
            _ => out.extend_from_slice(self.text().unwrap_or_default()),
        }
    }

    /// The value for a message.
    pub fn describe(self) -> String {
        match self {
            FieldValue::Numeral(_) | FieldValue::Boolean(_) => visible(self.text().unwrap_or_default()),
            _ => self.datum().map_or("unassigned".to_owned(), Datum::describe),
        }
    }
}
