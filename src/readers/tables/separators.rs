//! Finds the header of CSV or TSV, and from it the separator.
//!
//! The header is the first row with two cells that are not empty, so a title above it is passed over. If there is no
//! such row, the table has one column and the first row is its header.

use bstr::ByteSlice;

use super::delimited::Delimited;
use crate::quantity::DecimalMark;
use crate::record::{CellEnds, Cells, Headings, Supply, Table};
use crate::text::{CsvDialect, Division, Line, Newline, RowSyntax, Subject, Subjects};
use crate::value::is_number;

/// The possible separators. If two give equally many cells, the earlier is taken, since a heading is less likely to
/// contain it.
const SEPARATORS: [u8; 4] = *b"\t;|,";
/// The header is looked for in this many rows.
const MOST_TITLE_ROWS: usize = 50;
/// Under a title, this many rows are looked at to see whether they have the header's separator.
const ROWS_COMPARED: usize = 5;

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

/// Reads the separator from a spreadsheet's `sep=;` line.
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
    /// Whether its quotes are all well formed.
    is_regular: bool,
}

/// The error for a row that leaves a quote open when it is read in this syntax.
struct OpenQuote(RowSyntax);

impl HeaderSearch<'_> {
    /// Looks for the header from `start` on. `one_column` is the syntax to use if no row has two cells.
    fn find(&self, mut start: usize, separators: &[u8], one_column: RowSyntax) -> Option<Table> {
        let mut first = Candidate::none(csv(Some(b','), true));
        for _ in 0..MOST_TITLE_ROWS {
            start = one_column.after_empty_rows(self.newline, self.text, start);
            if start == self.text.len() {
                return (self.supply == Supply::Ended).then(|| self.table(first));
            }
            let row = match self.read_best(separators, one_column, start) {
                Ok(row) => row,
                // The rest of the row is still to come, or else the search will report its quote.
                Err(OpenQuote(syntax)) => {
                    return (self.supply == Supply::Ended).then(|| self.table(Candidate::none(syntax)));
                }
            };
            if row.filled() > 1 && !self.is_title(&row, separators, one_column)? {
                let is_header = first.filled() == 0 || self.is_confirmed(&row)?;
                return Some(self.table(if is_header { row } else { first }));
            }
            start = row.row.next;
            if first.filled() == 0 && row.filled() > 0 {
                first = row;
            }
        }
        Some(self.table(first))
    }

    /// The row at `start`, as divided by the separator that suits it best.
    fn read_best(&self, separators: &[u8], one_column: RowSyntax, start: usize) -> Result<Candidate, OpenQuote> {
        let (mut readings, mut open_quote) = (Vec::new(), None);
        for &separator in separators.iter().rev() {
            match self.read_by(separator, one_column, start) {
                Ok(reading) => readings.extend(Some(reading).filter(|reading| reading.cells.len() > 1)),
                Err(open) => open_quote = open_quote.or(Some(open)),
            }
        }
        match readings.into_iter().max_by_key(Candidate::merit) {
            Some(best) => Ok(best),
            None => open_quote.map_or_else(|| self.read(one_column, start), Err),
        }
    }

    /// Whether a row is one such as `Sales, first quarter`, with an empty line and then a wider row after it.
    /// `None` if more must be read to tell.
    fn is_title(&self, row: &Candidate, separators: &[u8], one_column: RowSyntax) -> Option<bool> {
        let start = one_column.after_empty_rows(self.newline, self.text, row.row.next);
        match row.is_like_prose() {
            true if start == self.text.len() => (self.supply == Supply::Ended).then_some(false),
            true if start > row.row.next => {
                Some(self.read_best(separators, one_column, start).is_ok_and(|next| next.filled() > row.filled()))
            }
            _ => Some(false),
        }
    }

    /// Reads a row with this separator. Blanks count as padding if the row has some after a separator.
    fn read_by(&self, separator: u8, model: RowSyntax, start: usize) -> Result<Candidate, OpenQuote> {
        if model == RowSyntax::Tabs {
            return self.read(model, start);
        }
        let padded = self.read(csv(Some(separator), true), start)?;
        let (mut cells, row) = (CellEnds::default(), &self.text[padded.row.start..padded.row.end]);
        cells_of(padded.syntax, row.len() + 1, row.len() + 1).divide(&Subject::new(row), &mut cells);
        let is_padded = cells.places().skip(1).any(|place| row[place].starts_with(b" "));
        Ok(Candidate { syntax: csv(Some(separator), is_padded), ..padded })
    }

    fn read(&self, syntax: RowSyntax, start: usize) -> Result<Candidate, OpenQuote> {
        let row =
            Division { subjects: Subjects::Rows(syntax), newline: self.newline }.span_around(self.text, start, start);
        let (row, text) =
            (Line { next: self.newline.line_from(self.text, row.end).next, ..row }, &self.text[start..row.end]);
        if syntax.open_quote(self.newline, text).is_some() {
            return Err(OpenQuote(syntax));
        }
        let (cells, irregularity) = <dyn Cells>::texts(&cells_of(syntax, text.len() + 1, text.len() + 1), text);
        // A heading may have a line end in it, and its name must be the same whether that is LF or CRLF.
        let cells = cells.iter().map(|cell| cell.trim_ascii().replace("\r", "")).collect();
        Ok(Candidate { syntax, row, cells, is_regular: irregularity.is_none() })
    }

    /// Whether a row under a title is the header, and not a value with a comma in a table of one column. A header does
    /// not start with a number, and the rows after it have several cells too. `None` if more must be read to tell.
    fn is_confirmed(&self, header: &Candidate) -> Option<bool> {
        if is_number(&header.cells[0]) {
            return Some(false);
        }
        let rows = header.syntax.rows_after(self.newline, self.text, header.row.next).take(ROWS_COMPARED);
        let widths: Vec<_> =
            rows.filter_map(|row| Some(self.read(header.syntax, row.start).ok()?.cells.len())).collect();
        let is_confirmed = widths.iter().any(|&width| width > 1);
        let is_settled = is_confirmed || widths.len() == ROWS_COMPARED || self.supply == Supply::Ended;
        is_settled.then_some(is_confirmed || widths.is_empty())
    }

    fn table(&self, Candidate { syntax, row, mut cells, .. }: Candidate) -> Table {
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
    /// The table for a text that has no header, and so no rows either.
    fn none(syntax: RowSyntax) -> Self {
        Candidate { syntax, row: Line { start: 0, end: 0, next: 0 }, cells: Vec::new(), is_regular: true }
    }

    fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    fn is_like_prose(&self) -> bool {
        self.syntax == csv(Some(b','), true)
    }

    /// A score by which the best reading is chosen. In `id;Price, net, in EUR` and in `Sales, March;;;` the commas are
    /// text.
    fn merit(&self) -> (bool, bool, usize) {
        (self.is_regular, !self.is_like_prose(), self.filled())
    }
}

fn cells_of(syntax: RowSyntax, width: usize, named: usize) -> Delimited {
    Delimited { dialect: syntax.dialect(), width, named }
}
