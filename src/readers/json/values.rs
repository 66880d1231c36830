//! Turns the tokens of a JSON text into the values of fields.

use super::parser::{Token, TokenKind};
use super::text::{compact, string_of, unescape};
use crate::record::{FieldId, FieldValue, Kind, RecordBuffer, Slot, SourceText, SubjectSize};

#[derive(Clone, Copy)]
pub struct Values<'t> {
    pub source: &'t SourceText<'t>,
    pub size: SubjectSize,
}

impl<'t> Values<'t> {
    /// Gives a field the value of a token.
    #[inline(always)]
    pub fn set(self, field: FieldId, token: Token, record: &mut RecordBuffer) {
        match token.kind {
            TokenKind::String => record.set_part(field, Kind::Text, *self.source, token.inside()),
            TokenKind::Number => record.set_part(field, Kind::Numeral, *self.source, token.range()),
            _ => {
                let slot = self.slot(token, record);
                record.set(field, slot);
            }
        }
    }

    #[inline(never)]
    pub fn slot(self, token: Token, record: &mut RecordBuffer) -> Slot {
        let (source, text) = (*self.source, self.source.subject.text);
        match token.kind {
            TokenKind::String => record.part(Kind::Text, source, token.inside()),
            TokenKind::EscapedString => record.copy(Kind::Text, |out| unescape(&text[token.inside()], out)),
            TokenKind::Number => record.part(Kind::Numeral, source, token.range()),
            TokenKind::Boolean => Slot::Boolean(self.is_true(token)),
            TokenKind::Null => Slot::Null,
            _ if self.is_indented(token) => record.copy(Kind::Json, |out| self.write_json(token, out)),
            TokenKind::Object | TokenKind::Array => record.part(Kind::Json, source, token.range()),
        }
    }

    /// Returns a token's value without storing it in a record. It is decoded into `room` if it has to be changed.
    pub fn value<'a>(self, token: Token, room: &'a mut Vec<u8>) -> FieldValue<'a>
    where
        't: 'a,
    {
        let text = self.source.subject.text;
        match token.kind {
            TokenKind::String | TokenKind::EscapedString => FieldValue::Text(string_of(token, text, room)),
            TokenKind::Number => FieldValue::Numeral(&text[token.range()]),
            TokenKind::Boolean => FieldValue::Boolean(self.is_true(token)),
            TokenKind::Null => FieldValue::Missing,
            _ if self.is_indented(token) => {
                room.clear();
                self.write_json(token, room);
                FieldValue::Json(room)
            }
            TokenKind::Object | TokenKind::Array => FieldValue::Json(&text[token.range()]),
        }
    }

    /// Appends a value as it is written, but on one line.
    pub fn write_json(self, token: Token, out: &mut Vec<u8>) {
        let written = &self.source.subject.text[token.range()];
        if self.is_indented(token) { compact(written, out) } else { out.extend_from_slice(written) }
    }

    fn is_true(self, token: Token) -> bool {
        self.source.subject.text[token.start as usize] == b't'
    }

    fn is_indented(self, token: Token) -> bool {
        self.size == SubjectSize::WholeInput && self.source.subject.text[token.range()].contains(&b'\n')
    }
}
