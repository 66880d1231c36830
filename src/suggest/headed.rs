//! Decides whether the input is a table with a header, which `CSV`, `TSV` or `COLUMNS` reads.
//!
//! Those readers take the first likely line of any text for a header. So a suggestion needs more evidence: the header's
//! cells look like names, the rows under it are regular, and the header differs from the rows in some way.

use bstr::ByteSlice;

use super::{LineSuggestion, Suggestion};
use crate::quantity::Quantity;
use crate::readers::FORMATS;
use crate::record::{Supply, Table};
use crate::text::{Line, Newline, RowSyntax, is_rule};

const LONGEST_HEADING: usize = 60;
/// A table with no numbers to tell the header from the rows must have at least this many rows.
const FEWEST_ROWS_OF_TEXT: usize = 3;

/// Suggests a table's reader, and returns it with the syntax of the rows. `opening` is the start of the first file, and
/// `lines` are the sample.
pub fn suggest(opening: &[u8], lines: &[&[u8]], newline: Newline) -> Option<(LineSuggestion, RowSyntax)> {
    let tried = FORMATS.iter().filter_map(|format| {
        let table = format.find_header()?(opening, newline, Supply::Ended)?;
        let rows: Vec<_> =
            rows_of(&table, opening, table.opening.len(), newline).map(|row| Row::new(&table, opening, row)).collect();
        let under_header = newline.line_from(opening, table.opening.len());
        let is_ruled = is_rule(&opening[under_header.start..under_header.end]);
        is_convincing(&table, &rows, is_ruled).then(|| (format.name.to_uppercase(), table, rows))
    });
    // `CSV` reads tabs too, but is right for them only if the cells have quotes.
    let is_tsv = |table: &Table, rows: &[Row]| {
        table.syntax == RowSyntax::Tabs && !rows.iter().flat_map(|row| &row.cells).any(|cell| cell.starts_with(b"\""))
    };
    let (name, table, rows) = tried.min_by_key(|(_, table, rows)| !is_tsv(table, rows))?;

    let field = |(column, heading): (usize, &Vec<u8>)| {
        let value = rows.iter().filter_map(|row| row.cells.get(column)).find(|cell| !cell.is_empty());
        (heading.to_str_lossy().into_owned(), value.cloned().unwrap_or_default())
    };
    let fields = table.headings.names().iter().enumerate().map(field).collect();
    let sample = lines.join(newline.line_end());
    let titles = newline.count(opening, 0..table.header.start) as usize;
    let start = newline.lines(&sample, 0).nth(titles).map_or(sample.len(), |line| line.start);
    let count = rows_of(&table, &sample, start, newline).count();
    let example = lines.iter().position(|line| *line == table.header_text()).unwrap_or(0);
    let suggestion = Suggestion { count, example, pattern: name.clone(), arguments: vec![name] };
    Some((LineSuggestion { suggestion, fields, is_table: true }, table.syntax))
}

struct Row {
    cells: Vec<Vec<u8>>,
    is_regular: bool,
}

impl Row {
    fn new(table: &Table, text: &[u8], row: Line) -> Self {
        let (cells, irregularity) = table.cells.texts(&text[row.start..row.end]);
        Row { is_regular: irregularity.is_none() && cells.len() >= table.headings.names().len(), cells }
    }
}

/// The rows of a text from `start`, leaving out any that repeat the header.
fn rows_of<'t>(table: &'t Table, text: &'t [u8], start: usize, newline: Newline) -> impl Iterator<Item = Line> + 't {
    let rows = table.syntax.rows_after(newline, text, start);
    rows.filter(|row| text[row.start..row.end] != *table.header_text())
}

/// Whether there is enough evidence that this is a table. `is_ruled` says that there is a rule under the header.
fn is_convincing(table: &Table, rows: &[Row], is_ruled: bool) -> bool {
    let headings = table.headings.names();
    let has_digit = |text: &[u8]| text.iter().any(u8::is_ascii_digit);
    let is_name = |heading: &Vec<u8>| {
        let letters = heading.chars().filter(|c| c.is_alphabetic()).count();
        let is_code = heading.find_byteset(b"={\"").is_some() || heading.ends_with(b":") || heading.starts_with(b"/");
        heading.len() <= LONGEST_HEADING
            && !is_code
            && Quantity::parse(heading).is_none()
            && letters >= heading.iter().filter(|byte| byte.is_ascii_digit()).count()
    };
    let column = |place: usize| rows.iter().filter_map(move |row| row.cells.get(place));
    let is_year =
        |text: &[u8]| matches!(text, [b'1', b'9', _, _] | [b'2', b'0', _, _]) && text.iter().all(u8::is_ascii_digit);
    let is_heading = |place: usize| {
        is_name(&headings[place]) || is_year(&headings[place]) && !column(place).all(|cell| is_year(cell))
    };
    // Under `top`'s heading `S`, most cells are `S`.
    let is_among_values =
        |place: usize| headings[place].len() > 1 && column(place).any(|cell| *cell == headings[place]);
    let stands_over_numbers = |place: usize| {
        !has_digit(&headings[place]) && 2 * column(place).filter(|cell| has_digit(cell)).count() > rows.len()
    };
    let (columns, header) = (0..headings.len(), table.header_text());
    let has_numbers = columns.clone().any(stands_over_numbers);
    let is_in_capitals = !header.iter().any(u8::is_ascii_lowercase);
    let is_told_apart = match table.syntax {
        RowSyntax::Aligned => is_in_capitals || has_numbers && (header.contains_str("  ") || is_ruled),
        _ => has_numbers || rows.len() >= FEWEST_ROWS_OF_TEXT && !header.contains_str(", "),
    };
    headings.len() > 1
        && !rows.is_empty()
        && 10 * rows.iter().filter(|row| row.is_regular).count() >= 9 * rows.len()
        && columns.clone().all(is_heading)
        && !columns.clone().any(is_among_values)
        && is_told_apart
}
