//! Gives the cells of a row to the fields that name their columns.

use std::sync::Arc;

use bstr::ByteSlice;

use crate::quantity::{CommaReading, DecimalMark};
use crate::record::{
    CellEnds, CellText, Depth, Fault, FieldId, FieldValue, Irregularity, Kind, Reader, ReaderOptions, RecordBuffer,
    SourceText, Table,
};
use crate::text::Subject;
use crate::value::{TokenType, is_number, is_plain_decimal};

const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

#[derive(Debug)]
pub struct TableReader {
    wanted: Vec<(FieldId, String)>,
    options: ReaderOptions,
    /// The header of the file that is being read. Without one, a row matches and has no fields.
    table: Option<Arc<Table>>,
    /// The column of each wanted field that this table has.
    columns: Vec<(FieldId, usize)>,
    /// The cells of the latest row, and what was wrong with it.
    cells: CellEnds,
    irregularity: Option<Irregularity>,
    /// A reused buffer for one cell's text.
    room: Vec<u8>,
}

impl TableReader {
    pub fn new(fields: &[(FieldId, &str)], options: ReaderOptions) -> Self {
        let wanted = fields.iter().map(|&(field, name)| (field, name.to_owned())).collect();
        let (table, columns, cells, irregularity, room) = Default::default();
        TableReader { wanted, options, table, columns, cells, irregularity, room }
    }
}

impl Reader for TableReader {
    fn begin_table(&mut self, table: &Arc<Table>) {
        if self.table.as_ref().is_none_or(|known| !Arc::ptr_eq(known, table)) {
            let column = |(field, name): &(FieldId, String)| Some((*field, table.headings.find(name).ok()?));
            (self.columns, self.table) = (self.wanted.iter().filter_map(column).collect(), Some(table.clone()));
        }
    }

    fn next_start(&self, _: &[u8], cursor: usize) -> Option<usize> {
        (cursor == 0).then_some(0)
    }

    fn read(&mut self, subject: &Subject, _: usize) -> Result<usize, Fault> {
        let Some(table) = &self.table else { return Ok(subject.text.len()) };
        // `vmstat` repeats its header, and so do files that have been joined by `cat`.
        let is_header = subject.text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(subject.text) == table.header_text();
        if is_header && table.headings.names().len() > 1 {
            return Err(Fault::Invalid { at: 0, expected: super::CSV.record });
        }
        self.irregularity = table.cells.divide(subject, &mut self.cells);
        Ok(subject.text.len())
    }

    fn fill(&mut self, source: SourceText, _: usize, record: &mut RecordBuffer) {
        let Some(table) = &self.table else { return };
        (record.irregularity, record.decimal_mark) = (self.irregularity, table.decimal_mark);
        for &(field, column) in &self.columns {
            let Some(place) = self.cells.place(column) else { continue };
            let written = &source.subject.text[place.clone()];
            self.room.clear();
            let slot = match table.cells.text(written, &mut self.room) {
                CellText::Part(part) if !self.options.is_typed => {
                    record.set_part(field, Kind::Text, source, place.start + part.start..place.start + part.end);
                    continue;
                }
                text => record.copy_value(value(written, text, table, self.options, &mut self.room)),
            };
            record.set(field, slot);
        }
    }

    fn each_field(&mut self, subject: &Subject, _: usize, _: Depth, visit: &mut dyn FnMut(&[u8], FieldValue)) {
        let Some(table) = &self.table else { return };
        for (column, name) in table.headings.names().iter().enumerate() {
            let Some(written) = self.cells.place(column).map(|place| &subject.text[place]) else {
                visit(name, FieldValue::Missing);
                continue;
            };
            self.room.clear();
            let text = table.cells.text(written, &mut self.room);
            visit(name, value(written, text, table, self.options, &mut self.room));
        }
    }
}

/// The value of a cell, which under `--typed` may be a number.
fn value<'v>(
    written: &'v [u8],
    text: CellText,
    table: &Table,
    options: ReaderOptions,
    room: &'v mut Vec<u8>,
) -> FieldValue<'v> {
    let CellText::Part(part) = text else { return FieldValue::Text(room) };
    let text = &written[part];
    if !options.is_typed {
        return FieldValue::Text(text);
    }
    let reading =
        if table.decimal_mark == DecimalMark::Comma { CommaReading::of(text) } else { CommaReading::AsWritten };
    let number = match &reading {
        CommaReading::Respelt(number) if text.contains(&b',') => number,
        // It stays text, so a test or a figure that takes it as a number can still warn.
        CommaReading::Doubtful => return FieldValue::Text(text),
        _ => text,
    };
    if !is_meant_as_number(number) {
        return FieldValue::Text(text);
    }
    TokenType::Number.write_value(number, room);
    FieldValue::Numeral(room)
}

/// Whether a cell is meant as a number. `1.2e3` and `1e-05` are. `007` and `+4712345678` are codes, and `12e345` may be
/// hexadecimal.
fn is_meant_as_number(text: &[u8]) -> bool {
    let Some(letter) = text.find_byteset(b"eE") else { return is_plain_decimal(text) };
    let is_telling = text.contains(&b'.') || matches!(text.get(letter + 1), Some(b'+' | b'-'));
    is_telling && is_plain_decimal(&text[..letter]) && is_number(text)
}
