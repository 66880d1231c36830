//! The readers. Each makes records of a format whose data names its own fields, and has a folder here.

mod json;
mod logfmt;

use crate::record::Format;

/// What `READER(name)` can name.
pub static FORMATS: [&Format; 2] = [&json::FORMAT, &logfmt::FORMAT];
