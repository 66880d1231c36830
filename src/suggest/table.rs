//! Rows with a delimiter, as in CSV. Every cell is a value, whatever words are in it.

use super::Text;
use super::clusters::{Cluster, Row};
use super::pieces::{Kind, Piece};

const DELIMITERS: [u8; 5] = *b"\t,;|:";
const FEWEST_ROWS: usize = 3;
const MOST_CELLS: usize = 100;

/// The table, if nine in ten of the texts are its rows, and the other texts.
pub fn take_rows(texts: Vec<Text>) -> (Option<Cluster>, Vec<Text>) {
    let Some((delimiter, width)) = DELIMITERS.into_iter().find_map(|mark| Some((mark, width(&texts, mark)?))) else {
        return (None, texts);
    };
    let rows = texts.into_iter().map(|text| Row { text, pieces: cut(text.bytes, delimiter) });
    let (mut rows, mut rest): (Vec<_>, Vec<_>) = rows.partition(|row| row.pieces.len() == width);
    let header = header(&rows);
    if !header.is_empty() {
        let first = rows[0].text.bytes;
        rest.extend(rows.extract_if(.., |row| row.text.bytes == first));
    }
    (Some(Cluster { rows, header }), rest.into_iter().map(|row| row.text).collect())
}

/// How many pieces the rows have, if this is their delimiter.
fn width(texts: &[Text], delimiter: u8) -> Option<usize> {
    let width = |text: &Text| match cut(text.bytes, delimiter) {
        pieces if pieces.iter().any(|cell| is_bracketed(&text.bytes[cell.range.clone()])) => 0,
        pieces => pieces.len(),
    };
    let mut widths: Vec<_> = texts.iter().map(width).collect();
    widths.sort_unstable();
    let usual = *widths.get(widths.len() / 2)?;
    let count = widths.iter().filter(|&&width| width == usual).count();
    let doubtful = texts.iter().filter(|text| is_punctuation(delimiter, text.bytes)).count();
    let is_table = (3..2 * MOST_CELLS).contains(&usual) && count >= FEWEST_ROWS && 10 * count >= 9 * texts.len();
    (is_table && 2 * doubtful < texts.len()).then_some(usual)
}

/// Whether a mark seems to be part of a sentence, a time or an address.
fn is_punctuation(mark: u8, text: &[u8]) -> bool {
    let cells: Vec<_> = text.split(|&byte| byte == mark).collect();
    let is_prose = cells[1..].iter().any(|cell| cell.starts_with(b" "));
    match mark {
        b'\t' => false,
        b':' => is_prose || cells.len() < 4 || cells[0].iter().any(|&byte| byte == b' ' || byte.is_ascii_digit()),
        _ => is_prose || cells.len() == 2 && text.split(|&byte| byte == b' ').count() > 3,
    }
}

/// Whether a cell opens a bracket that it does not close, as a piece of JSON does.
fn is_bracketed(cell: &[u8]) -> bool {
    matches!(cell, [b'{' | b'[', ..]) && !cell.contains(&b'}') && !cell.contains(&b']')
}

/// Cells and delimiters in turn. A delimiter inside quotes is part of its cell.
fn cut(text: &[u8], delimiter: u8) -> Vec<Piece> {
    let (mut pieces, mut start, mut is_quoted) = (Vec::new(), 0, false);
    for (at, &byte) in text.iter().enumerate() {
        is_quoted ^= byte == b'"' && text[start] == b'"';
        if byte == delimiter && !is_quoted {
            pieces
                .extend([Piece { kind: Kind::Value, range: start..at }, Piece { kind: Kind::Mark, range: at..at + 1 }]);
            start = at + 1;
        }
    }
    pieces.push(Piece { kind: Kind::Value, range: start..text.len() });
    pieces
}

/// The first row is a header if its cells are names, and stand above some column that always has digits.
fn header<'s>(rows: &[Row<'s>]) -> Vec<&'s [u8]> {
    let cell = |row: &Row<'s>, index: usize| &row.text.bytes[row.pieces[index].range.clone()];
    let names: Vec<_> = (0..rows[0].pieces.len()).map(|index| cell(&rows[0], index)).collect();
    let has_digit = |cell: &[u8]| cell.iter().any(u8::is_ascii_digit);
    // pandas and R leave the column of row numbers, which is the first, without a name.
    let is_name = |index: usize| match names[index].iter().find(|&&byte| byte != b'"') {
        Some(first) => !first.is_ascii_digit(),
        None => index == 0,
    };
    let body = || rows.iter().filter(|row| row.text.bytes != rows[0].text.bytes);
    let is_telling = |index: usize| !has_digit(names[index]) && body().all(|row| has_digit(cell(row, index)));
    let cells = || (0..names.len()).step_by(2);
    let is_header = body().next().is_some() && cells().all(is_name) && cells().any(is_telling);
    if is_header { names } else { Vec::new() }
}
