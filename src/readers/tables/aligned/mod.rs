//! `COLUMNS`: the output of commands such as `ps`, `df` and `kubectl get`, in which only blanks and positions divide the cells.
//!
//! The header alone cannot tell whether `Mounted on` is one heading or two, nor a row alone whether `Up 2 hours` is one
//! cell. So a sample of the first rows is read with the header. `header.rs` finds the header among any titles,
//! `columns.rs` learns the columns from the sample, and `cells.rs` divides each row by them, at the prices in `costs.rs`.

mod cells;
mod columns;
mod costs;
mod header;
mod words;

use self::columns::Column;
use self::header::SampleLine;
use crate::quantity::DecimalMark;
use crate::record::{CellEnds, CellText, Cells, Headings, Irregularity, Supply, Table};
use crate::text::{Line, Newline, RowSyntax, Subject};

/// The sample ends with whichever of these comes first.
const SAMPLE_LINES: usize = 300;
const SAMPLE_BYTES: usize = 64 << 10;

#[derive(Debug)]
struct Aligned(Vec<Column>);

pub fn find_header(text: &[u8], newline: Newline, supply: Supply) -> Option<Table> {
    let start = RowSyntax::Aligned.after_empty_rows(newline, text, 0);
    let is_in_sample =
        |(number, line): &(usize, Line)| *number < SAMPLE_LINES && (line.start - start < SAMPLE_BYTES || *number < 2);
    let lines: Vec<_> = newline.lines(text, start).enumerate().take_while(is_in_sample).map(|(_, line)| line).collect();
    let is_full = supply == Supply::Ended || lines.last().is_some_and(|last| last.next < text.len());
    if !is_full && supply == Supply::More {
        return None;
    }
    let sample = SampleLine::all(text, &lines);
    let place = header::find(&sample).filter(|place| is_full || place + 1 < sample.len()).or(is_full.then_some(0))?;
    let (header, rows) = match &sample[place..] {
        [header, rows @ ..] => (header, rows),
        [] => (&SampleLine::default(), &[][..]),
    };
    let rows: Vec<_> = rows.iter().filter(|row| row.text != header.text).map(|row| &row.words[..]).collect();
    let (columns, names) = columns::learn(header, &rows).into_iter().unzip();
    let mut headings = Headings::new(names);
    headings.are_known &= !rows.is_empty() || !header.rule.is_empty();
    Some(Table {
        headings,
        syntax: RowSyntax::Aligned,
        decimal_mark: DecimalMark::Point,
        cells: Box::new(Aligned(columns)),
        opening: text[..header.line.next].to_vec(),
        header: header.line,
    })
}

impl Cells for Aligned {
    fn divide(&self, row: &Subject, cells: &mut CellEnds) -> Option<Irregularity> {
        let words = words::of(row.text, self.0.len());
        let split = cells::divide(&self.0, &words);
        cells.ends.clear();
        // A cell includes the blanks before it, so each cell ends where its last word does.
        let end = |&taken: &usize| words::place(&words[..taken]).end as u32;
        cells.ends.extend(split.ends.iter().map(end));
        cells.count = cells.ends.len();
        (!split.is_sure).then_some(Irregularity::Misaligned)
    }

    fn text(&self, written: &[u8], _: &mut Vec<u8>) -> CellText {
        CellText::Part(written.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()..written.len())
    }
}
