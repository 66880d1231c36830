//! What a summary needs of one match, as bytes: its key, and then a cell for each figure that has a field.
//!
//! A key is one cell, which holds the step of time, if there is one, and a cell for each of `--by`.

use crate::output::Cell;

const NULL: u8 = 0;
const TEXT: u8 = 1;
const JSON: u8 = 2;
/// A cell's kind and its length.
const HEADER: usize = 1 + size_of::<u64>();

#[inline]
pub fn write_cell(out: &mut Vec<u8>, cell: Cell) {
    match cell {
        Cell::Null => write(out, NULL, |_| {}),
        Cell::Text(text) => write(out, TEXT, |out| out.extend_from_slice(text)),
        Cell::Json(text) => write(out, JSON, |out| out.extend_from_slice(text)),
        Cell::Number(number) => write(out, JSON, |out| number.write_plain(out)),
    }
}

/// A cell of text, which `body` appends.
#[inline]
pub fn write_text(out: &mut Vec<u8>, body: impl FnOnce(&mut Vec<u8>)) {
    write(out, TEXT, body);
}

#[inline]
fn write(out: &mut Vec<u8>, kind: u8, body: impl FnOnce(&mut Vec<u8>)) {
    out.extend([kind; HEADER]);
    let start = out.len();
    body(out);
    let length = (out.len() - start) as u64;
    out[start + 1 - HEADER..start].copy_from_slice(&length.to_le_bytes());
}

/// The cells that are left.
#[derive(Clone)]
pub struct Cells<'a>(pub &'a [u8]);

impl<'a> Iterator for Cells<'a> {
    type Item = Cell<'a>;

    #[inline]
    fn next(&mut self) -> Option<Cell<'a>> {
        let (&[kind, length @ ..], rest) = self.0.split_first_chunk::<HEADER>()?;
        let text;
        (text, self.0) = rest.split_at(u64::from_le_bytes(length) as usize);
        Some(match kind {
            NULL => Cell::Null,
            TEXT => Cell::Text(text),
            _ => Cell::Json(text),
        })
    }
}
