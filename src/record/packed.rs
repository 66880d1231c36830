//! Values packed into bytes, one after another. This is the form in which they outlive their subject.
//!
//! Each has a byte for its type, then its length, then its text. Values that print alike in JSON pack alike,
//! so the bytes can be compared and hashed.

use std::io::{self, BufRead};
use std::ops::Range;

use super::FieldValue;
use crate::text::Subject;

const MISSING: u8 = 0;
const TEXT: u8 = 1;
const NUMERAL: u8 = 2;
const JSON: u8 = 3;
const BOOLEAN: u8 = 4;
/// How many bytes a value's type and length take.
const HEADER: usize = 1 + size_of::<u64>();

#[inline(always)]
pub fn pack(out: &mut Vec<u8>, value: FieldValue) {
    let tag = match value {
        FieldValue::Missing => MISSING,
        FieldValue::Text(_) => TEXT,
        FieldValue::Numeral(_) | FieldValue::Number(_) => NUMERAL,
        FieldValue::Json(_) => JSON,
        FieldValue::Boolean(_) => BOOLEAN,
    };
    pack_as(
        out,
        tag,
        #[inline(always)]
        |out| value.write(out),
    );
}

/// Packs the text that `body` appends, which may be packed values itself.
#[inline(always)]
pub fn pack_text(out: &mut Vec<u8>, body: impl FnOnce(&mut Vec<u8>)) {
    pack_as(out, TEXT, body);
}

/// Packs a part of a subject as text. Its length is known from the start, so this is quicker than [`pack_text`].
#[inline(always)]
pub fn pack_part(out: &mut Vec<u8>, subject: &Subject, part: Range<usize>) {
    let mut header = [TEXT; HEADER];
    header[1..].copy_from_slice(&(part.len() as u64).to_le_bytes());
    out.extend_from_slice(&header);
    subject.write(part, out);
}

#[inline(always)]
fn pack_as(out: &mut Vec<u8>, tag: u8, body: impl FnOnce(&mut Vec<u8>)) {
    out.extend_from_slice(&[tag; HEADER]);
    let start = out.len();
    body(out);
    let length = (out.len() - start) as u64;
    out[start + 1 - HEADER..start].copy_from_slice(&length.to_le_bytes());
}

/// Appends the next packed value of a stream, unchanged. Returns false at the end of the stream.
pub fn read_packed(stream: &mut impl BufRead, out: &mut Vec<u8>) -> io::Result<bool> {
    if stream.fill_buf()?.is_empty() {
        return Ok(false);
    }
    let mut header = [0; HEADER];
    stream.read_exact(&mut header)?;
    let [_, length @ ..] = header;
    let start = out.len() + HEADER;
    out.extend_from_slice(&header);
    out.resize(start + u64::from_le_bytes(length) as usize, 0);
    stream.read_exact(&mut out[start..]).map(|()| true)
}

/// The packed values that are still to be read.
#[derive(Clone)]
pub struct PackedValues<'a>(pub &'a [u8]);

impl<'a> Iterator for PackedValues<'a> {
    type Item = FieldValue<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<FieldValue<'a>> {
        let (&[tag, length @ ..], rest) = self.0.split_first_chunk::<HEADER>()?;
        let text;
        (text, self.0) = rest.split_at(u64::from_le_bytes(length) as usize);
        Some(match tag {
            MISSING => FieldValue::Missing,
            TEXT => FieldValue::Text(text),
            NUMERAL => FieldValue::Numeral(text),
            BOOLEAN => FieldValue::Boolean(text == b"true"),
            _ => FieldValue::Json(text),
        })
    }
}
