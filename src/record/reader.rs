//! The interface of a reader, which finds records in a format such as JSON, whose field names come from the input.
//!
//! To the scanner a reader is one primitive, `READER("name")`. The readers themselves are in `readers/`.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use super::{FieldId, FieldValue, FindHeader, RecordBuffer, SourceText, Table};
use crate::text::Subject;
use crate::tuning::ReaderTuning;

/// What the usual loggers call the time, in `key=value` lines.
pub const USUAL_TIME_KEYS: &[&str] = &["time", "ts", "timestamp", "t"];

/// The description of a format, with the function that makes a reader for it.
#[derive(Debug)]
pub struct Format {
    /// The argument of `READER`.
    pub name: &'static str,
    /// What to call one of its records in a message, as in "expected a JSON object".
    pub record: &'static str,
    pub names: Names,
    pub escaping: Escaping,
    /// The fields in which `--since` and `--every` look for the time, in order.
    pub time_keys: &'static [&'static str],
    /// A warning, if the first line of a file shows that its records are not each on one line.
    pub warning_about_first_line: fn(&[u8]) -> Option<&'static str>,
    pub new_reader: NewReader,
}

/// Makes a reader that fills in only these fields, each of which is given with its name.
pub type NewReader = fn(&[(FieldId, &str)], ReaderOptions) -> Box<dyn Reader>;

#[derive(Clone, Copy, Debug)]
pub struct ReaderOptions {
    pub size: SubjectSize,
    /// Whether `--typed` asks for numbers where the format itself has only text.
    pub is_typed: bool,
    pub tuning: &'static ReaderTuning,
}

/// What the names of a format's fields are.
#[derive(Clone, Copy, Debug)]
pub enum Names {
    /// Paths into nested values, such as `items[].sku`. In a test, `true`, `false` and `null` are then JSON's words.
    Paths,
    /// Plain keys. The rest of the pattern sees each as an indirect assignment, so a key can set a capture.
    Keys,
    /// The headings of a table, which each file has in a header of its own. The subjects are then its rows.
    Headings(FindHeader),
}

/// How a format may escape a value. The search for a test's constants must allow for that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Escaping {
    None,
    Backslashes,
    /// As in CSV. Such a value can have line ends in it too.
    DoubledQuotes,
}

impl Format {
    pub fn has_paths(&self) -> bool {
        matches!(self.names, Names::Paths)
    }

    /// How to find the header, if it is the format of a table.
    pub fn find_header(&self) -> Option<FindHeader> {
        if let Names::Headings(find) = self.names { Some(find) } else { None }
    }
}

impl PartialEq for Format {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

/// One thread's reader, for one place in a pattern.
pub trait Reader: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Says that the next subjects are rows of this table. Only a table's reader needs this.
    fn begin_table(&mut self, _: &Arc<Table>) {}

    /// Where the first record from `cursor` on seems to start.
    fn next_start(&self, text: &[u8], cursor: usize) -> Option<usize>;

    /// Checks the record that starts there, and gives its end.
    fn read(&mut self, subject: &Subject, start: usize) -> Result<usize, Fault>;

    /// Sets the wanted fields of the record at `start`. `read` must have accepted that record, though it may have read
    /// others since.
    fn fill(&mut self, source: SourceText, start: usize, record: &mut RecordBuffer);

    /// Gives `visit` the name and the value of every field of such a record, wanted or not.
    fn each_field(&mut self, subject: &Subject, start: usize, depth: Depth, visit: &mut dyn FnMut(&[u8], FieldValue));
}

/// Why a reader cannot take the record that it has found. `at` is the place in the subject.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Invalid { at: usize, expected: &'static str },
    Limit { at: usize, message: &'static str },
}

/// Which of the fields of a nested record are meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    Top,
    /// Also those inside others. The elements of an array all have one name, which ends in `[]`.
    All,
}

/// How much of the input a subject is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SubjectSize {
    /// A line or a few. If it has a faulty record, it has no match, and the next subject is a fresh start.
    #[default]
    Lines,
    /// Under `--multiline`. A faulty record is an error, since it hides where the next one starts.
    WholeInput,
}
