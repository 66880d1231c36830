//! The readers behind `CSV`, `TSV` and `COLUMNS`. A record is a row, and the headings of its file name the fields.
//!
//! Each format only finds a file's header, and says how the rows under it divide into cells. One reader does the rest.

mod aligned;
mod delimited;
mod reader;
mod separators;

use self::reader::TableReader;
use crate::record::{Escaping, FindHeader, Format, Names};

pub static CSV: Format = format("csv", separators::find_csv_header, Escaping::DoubledQuotes);
pub static TSV: Format = format("tsv", separators::find_tsv_header, Escaping::Backslashes);
pub static COLUMNS: Format = format("columns", aligned::find_header, Escaping::None);

const fn format(name: &'static str, find_header: FindHeader, escaping: Escaping) -> Format {
    Format {
        name,
        record: "a row that is not the header again",
        names: Names::Headings(find_header),
        escaping,
        time_keys: &["time", "timestamp", "ts", "datetime", "date", "created_at"],
        warning_about_first_line: |_| None,
        new_reader: |fields, options| Box::new(TableReader::new(fields, options)),
    }
}
