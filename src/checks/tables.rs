//! The readers of tables. CSV must agree with the `csv` crate, TSV and aligned text must give back the cells that were
//! written, and no text at all may lose a word or be cut into rows in two different ways.

use bstr::ByteSlice;
use fastrand::Rng;

use super::generate::Choices;
use super::tunings::SMALL;
use crate::output::{RowFormat, RowWriter};
use crate::readers::FORMATS;
use crate::record::{FieldValue, Irregularity, Supply, Table};
use crate::text::{LineStart, Newline, RowSyntax, padding, width};
use crate::tuning::Tuning;

const NEWLINE: Newline = Newline::Lf;
const PIECES: [&str; 14] = ["a", "12", "é", "山", " ", "  ", "\"", "\"\"", ",", ";", "\t", "\n", "\\", "---"];

type Rows = Vec<Vec<Vec<u8>>>;

/// Checks the bytes as a table, and also uses them as the random choices for generated tables.
pub fn tables_are_read_back(input: &[u8]) {
    let pieces: String = input.iter().map(|&choice| PIECES[usize::from(choice) % PIECES.len()]).collect();
    for text in [input, pieces.as_bytes()] {
        ["csv", "tsv", "columns"].iter().for_each(|name| is_handled(name, text));
    }
    csv_agrees_with_crate(pieces.as_bytes());
    let mut random = Choices(input).random();
    tsv_is_read_back(&mut random);
    aligned_text_is_read_back(&mut random);
}

fn table_of(name: &str, text: &[u8]) -> Table {
    let find = FORMATS.iter().find(|format| format.name == name).and_then(|format| format.find_header());
    find.expect("a table's format")(text, NEWLINE, Supply::Ended).expect("a table once the text has ended")
}

/// Each row's text, its cells, and what is wrong with it.
fn read<'t>(table: &'t Table, text: &'t [u8]) -> impl Iterator<Item = (&'t [u8], Vec<Vec<u8>>, Option<Irregularity>)> {
    let rows = table.syntax.rows_after(NEWLINE, text, table.opening.len());
    rows.map(|row| {
        let (cells, irregularity) = table.cells.texts(&text[row.start..row.end]);
        (&text[row.start..row.end], cells, irregularity)
    })
}

fn is_handled(name: &str, text: &[u8]) {
    let table = table_of(name, text);
    let words = |text: &[u8]| text.iter().copied().filter(|byte| !b" \t".contains(byte)).collect::<Vec<_>>();
    for (row, cells, _) in read(&table, text).filter(|_| table.syntax == RowSyntax::Aligned) {
        assert_eq!(words(&cells.concat()), words(row), "{:?}", text.as_bstr());
    }
    // A block that is cut after its last whole row must leave no quote open, and every later cut must leave one open.
    let body = &text[table.opening.len()..];
    let line_ends = NEWLINE.lines(body, 0).filter(|line| line.end < line.next).map(|line| line.next);
    let last = line_ends.filter(|&end| table.syntax.open_quote(NEWLINE, &body[..end]).is_none()).last();
    for tuning in [Tuning::USUAL, SMALL] {
        assert_eq!(table.syntax.last_end(NEWLINE, body, LineStart::Row, &tuning.reader), last, "{:?}", text.as_bstr());
    }
}

fn csv_agrees_with_crate(body: &[u8]) {
    let text =
        [(0..40).map(|column| format!("h{column}")).collect::<Vec<_>>().join(",").as_bytes(), b"\n", body].concat();
    let table = table_of("csv", &text);
    let mut reader = csv::ReaderBuilder::new().flexible(true).from_reader(&text[..]);
    let expected = reader.byte_records().map(|record| record.expect("a record").iter().map(Vec::from).collect());
    let is_filled = |cells: &Vec<Vec<u8>>| cells.iter().any(|cell| !matches!(cell.trim_ascii(), b"" | b"\"\""));
    let found = read(&table, &text).filter(|(_, cells, irregularity)| is_filled(cells) || irregularity.is_some());
    let (found, expected): (Vec<_>, Rows) = (found.collect(), expected.filter(is_filled).collect());
    // After a closing quote the crate drops the quotes and keeps any blanks. We keep the quotes, and drop the blanks.
    let is_comparable =
        |(row, _, irregularity): &(&[u8], _, Option<_>)| irregularity.is_none() && !row.contains_str("\" ");
    if found.iter().all(is_comparable) {
        assert_eq!(found.into_iter().map(|(_, cells, _)| cells).collect::<Rows>(), expected, "{:?}", body.as_bstr());
    }
}

fn tsv_is_read_back(random: &mut Rng) {
    let writer = RowWriter::new(RowFormat::Tabs(b'\n'), vec![String::new(); 3]);
    let mut cell = || (0..random.usize(..4)).flat_map(|_| PIECES[random.usize(..PIECES.len())].bytes()).collect();
    let rows: Rows = (0..4).map(|_| vec![cell(), b"t".to_vec(), cell()]).collect();
    let mut text = b"a\tb\tc\n".to_vec();
    rows.iter().for_each(|row| _ = writer.row(&mut text, row.iter().map(|cell| FieldValue::Text(cell))));
    assert_eq!(read(&table_of("tsv", &text), &text).map(|(_, cells, _)| cells).collect::<Rows>(), rows);
}

/// The table is padded as `column -t` or Go's tabwriter would pad it. Its columns of numbers are aligned right.
fn aligned_text_is_read_back(random: &mut Rng) {
    const TEXTS: [&str; 7] = ["web", "Up 2 hours", "", "/media/My Disk", "山田", "<none>", "a-much-longer-name"];
    const NUMBERS: [&str; 4] = ["0", "12.5", "1234567890", "88%"];
    const HEADINGS: [&str; 6] = ["NAME", "ID", "%CPU", "STATUS", "SIZE/OFF", "X"];
    let is_right: Vec<_> = (0..random.usize(2..=HEADINGS.len())).map(|column| column > 0 && random.bool()).collect();
    let mut cell = |(column, &is_right): (usize, &bool)| match is_right {
        true => NUMBERS[random.usize(..NUMBERS.len())],
        false => Some(TEXTS[random.usize(..TEXTS.len())]).filter(|text| column > 0 || !text.is_empty()).unwrap_or("db"),
    };
    let mut rows = vec![HEADINGS[..is_right.len()].to_vec()];
    rows.extend((0..4).map(|_| is_right.iter().enumerate().map(&mut cell).collect()));
    let padded = |(column, &cell): (usize, &&str)| {
        let blanks = padding(cell, rows.iter().map(|row| width(row[column])).max().unwrap_or(0));
        if is_right[column] { blanks + cell } else { cell.to_owned() + &blanks }
    };
    let line = |row: &Vec<&str>| row.iter().enumerate().map(padded).collect::<Vec<_>>().join("  ") + "\n";
    let text: String = rows.iter().map(line).collect();
    let table = table_of("columns", text.as_bytes());
    assert_eq!(
        table.headings.names(),
        rows[0].iter().map(|heading| heading.as_bytes()).collect::<Vec<_>>(),
        "\n{text}"
    );
    for ((_, cells, irregularity), written) in read(&table, text.as_bytes()).zip(&rows[1..]) {
        let cells: Vec<_> = cells.iter().map(|cell| cell.to_str_lossy()).collect();
        assert!(cells == *written && irregularity.is_none(), "{cells:?} {irregularity:?} in\n{text}");
    }
}
