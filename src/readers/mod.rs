//! The readers. Each makes records of a format whose data names its own fields, and has a folder here.

mod json;
mod logfmt;
mod tables;

use crate::record::Format;

/// What `READER(name)` can name.
pub static FORMATS: [&Format; 5] = [&json::FORMAT, &logfmt::FORMAT, &tables::CSV, &tables::TSV, &tables::COLUMNS];
