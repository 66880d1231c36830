//! Finds the header of CSV or TSV, and from it the separator.
//!
//! The header is the first row with two cells that are not empty, so a title above it is passed over. If there is no
//! such row, the table has one column and the first row is its header.

use bstr::ByteSlice;

use super::delimited::Delimited;
use crate::quantity::DecimalMark;
use crate::record::{CellEnds, Cells, Headings, Supply, Table};
use crate::text::{CsvDialect, Line, Newline, RowSyntax, Subject};
use crate::value::is_number;

/// Of two that make as many cells, the earlier is taken, since a heading is less likely to have it.
const SEPARATORS: [u8; 4] = *b"\t;|,";
/// The header is looked for in this many rows.
const MOST_TITLE_ROWS: usize = 50;
/// Under a title, this many rows are looked at to see whether they have the header's separator.
const WITNESSES: usize = 5;

pub fn find_csv_header(text: &[u8], newline: Newline, supply: Supply) -> Option<Table> {
    let first = newline.line_from(text, 0);
    let search = HeaderSearch { text, newline, supply };
    match stated_separator(&text[..first.end]) {
        Some(separator) => search.find(first.next, &[separator], csv(Some(separator), false)),
        None => search.find(0, &SEPARATORS, csv(None, false)),
    }
}

pub fn find_tsv_header(text: &[u8], newline: Newline, supply: Supply) -> Option<Table> {
    HeaderSearch { text, newline, supply }.find(0, b"\t", RowSyntax::Tabs)
}

/// That of a spreadsheet's `sep=;` line.
fn stated_separator(line: &[u8]) -> Option<u8> {
    let line = line.strip_prefix(b"\"").and_then(|inside| inside.strip_suffix(b"\"")).unwrap_or(line);
    let (word, rest) = line.split_at_checked(4)?;
    let separator = *rest.first().filter(|&&first| first != b'"' && rest.iter().all(|&byte| byte == first))?;
    word.eq_ignore_ascii_case(b"sep=").then_some(separator)
}

fn csv(separator: Option<u8>, is_padded: bool) -> RowSyntax {
    RowSyntax::Csv(CsvDialect { separator, is_padded })
}

struct HeaderSearch<'t> {
    text: &'t [u8],
    newline: Newline,
    supply: Supply,
}

/// One way to read a row that may be the header.
struct Candidate {
    syntax: RowSyntax,
    row: Line,
    cells: Vec<Vec<u8>>,
    /// Whether its quotes are as they should be.
    is_regular: bool,
}

impl HeaderSearch<'_> {
    /// `one_column` is the syntax to take if no row has two cells.
    fn find(&self, mut start: usize, separators: &[u8], one_column: RowSyntax) -> Option<Table> {
        let mut first = None;
        for _ in 0..MOST_TITLE_ROWS {
            start = one_column.after_empty_rows(self.newline, self.text, start);
            if start == self.text.len() {
                return (self.supply == Supply::Ended).then(|| self.table(first));
            }
            let readings = separators.iter().rev().map(|&separator| self.read_by(separator, one_column, start));
            let readings: Vec<_> = readings.flatten().collect();
            let (full, sparse): (Vec<_>, Vec<_>) = readings.into_iter().partition(|reading| reading.filled() > 1);
            match full.into_iter().max_by_key(Candidate::merit) {
                Some(header) if first.is_none() || self.is_confirmed(&header)? => {
                    return Some(self.table(Some(header)));
                }
                Some(_) => break,
                None => {}
            }
            // The rest of a row with an open quote is still to come, or is for the search to report.
            let with_empty_cells = sparse.into_iter().find(|reading| reading.cells.len() > 1);
            let Some(row) = with_empty_cells.or_else(|| self.read(one_column, start)) else {
                return (self.supply == Supply::Ended).then(|| self.table(first));
            };
            start = row.row.next;
            first = first.or(Some(row).filter(|row| row.filled() > 0));
        }
        Some(self.table(first))
    }

    /// Blanks count as padding if the row has some after a separator.
    fn read_by(&self, separator: u8, model: RowSyntax, start: usize) -> Option<Candidate> {
        if model == RowSyntax::Tabs {
            return self.read(model, start);
        }
        let padded = self.read(csv(Some(separator), true), start)?;
        let (mut cells, row) = (CellEnds::default(), &self.text[padded.row.start..padded.row.end]);
        cells_of(padded.syntax, row.len() + 1, row.len() + 1).divide(&Subject::new(row), &mut cells);
        let is_padded = cells.places().skip(1).any(|place| row[place].starts_with(b" "));
        Some(Candidate { syntax: csv(Some(separator), is_padded), ..padded })
    }

    /// `None` if the row leaves a quote open.
    fn read(&self, syntax: RowSyntax, start: usize) -> Option<Candidate> {
        let row = syntax.rows(self.newline, self.text, start).next()?;
        let (row, text) =
            (Line { next: self.newline.line_from(self.text, row.end).next, ..row }, &self.text[start..row.end]);
        if syntax.open_quote(self.newline, text).is_some() {
            return None;
        }
        let (cells, irregularity) = <dyn Cells>::texts(&cells_of(syntax, text.len() + 1, text.len() + 1), text);
        // A heading may go over two lines, whose end must not depend on the system that saved the file.
        let cells = cells.iter().map(|cell| cell.trim_ascii().replace("\r", "")).collect();
        Some(Candidate { syntax, row, cells, is_regular: irregularity.is_none() })
    }

    /// Whether a row under a title is the header, and not a value with a comma in a table of one column. A header does
    /// not start with a number, and the rows after it have several cells too. `None` if more must be read to tell.
    fn is_confirmed(&self, header: &Candidate) -> Option<bool> {
        if is_number(&header.cells[0]) {
            return Some(false);
        }
        let start = header.syntax.after_empty_rows(self.newline, self.text, header.row.next);
        let rows = header.syntax.rows(self.newline, self.text, start).take(WITNESSES);
        let widths: Vec<_> = rows.filter_map(|row| Some(self.read(header.syntax, row.start)?.cells.len())).collect();
        let is_confirmed = widths.iter().any(|&width| width > 1);
        let is_settled = is_confirmed || widths.len() == WITNESSES || self.supply == Supply::Ended;
        is_settled.then_some(is_confirmed || widths.is_empty())
    }

    /// With no header, there are no rows either.
    fn table(&self, header: Option<Candidate>) -> Table {
        let Candidate { syntax, row, mut cells, .. } = header.unwrap_or_else(|| Candidate {
            syntax: csv(Some(b','), true),
            row: Line { start: 0, end: 0, next: 0 },
            cells: Vec::new(),
            is_regular: true,
        });
        // A spreadsheet saves the empty columns that it has formatted too.
        let width = cells.len();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        let has_semicolons = matches!(syntax, RowSyntax::Csv(CsvDialect { separator: Some(b';'), .. }));
        Table {
            cells: Box::new(cells_of(syntax, width, cells.len())),
            headings: Headings::new(cells),
            syntax,
            decimal_mark: if has_semicolons { DecimalMark::Comma } else { DecimalMark::Point },
            opening: self.text[..row.next].to_vec(),
            header: row,
        }
    }
}

impl Candidate {
    fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    /// The reading with the most is taken. In `id;Price, net, in EUR` the commas belong to a heading.
    fn merit(&self) -> (bool, bool, usize) {
        let is_like_prose = self.syntax == csv(Some(b','), true);
        (self.is_regular, !is_like_prose, self.filled())
    }
}

fn cells_of(syntax: RowSyntax, width: usize, named: usize) -> Delimited {
    Delimited { dialect: if let RowSyntax::Csv(dialect) = syntax { Some(dialect) } else { None }, width, named }
}
