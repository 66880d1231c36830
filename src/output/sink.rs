//! What a kind of output is told, and what it can ask for.

use std::sync::Arc;

use anyhow::Result;

use super::printout::{Printout, Writer};
use crate::input::{Portion, Storage};
use crate::matcher::{Found, Repetition};
use crate::record::{Table, Wanted};
use crate::text::Line;
use crate::value::Datum;

/// One kind of output. Each thread has a clone, so it can keep working space of its own.
///
/// For each selected passage it gets [`Sink::found`] for every match in it, and then [`Sink::selected`].
#[allow(unused_variables)]
pub trait Sink: Clone + Sync {
    fn wants(&self) -> Wants;

    /// What takes all that it writes after its header, if that is not for printing.
    fn gatherer(&self) -> Option<Arc<dyn Gatherer>> {
        None
    }

    /// What goes before all the rest.
    fn header(&self, out: &mut Vec<u8>) {}

    /// An error refuses the file. The clone that is asked gets its first block.
    fn begin_file(&mut self, storage: Storage) -> Result<()> {
        Ok(())
    }

    /// If the input is a table, this comes before all else in each block that has anything for the sink. The passage
    /// is its header. To print that once, give it to [`Writer::table_header`].
    fn table_header(&mut self, out: &mut Writer, table: &Arc<Table>, header: &Passage) {}

    /// A match, under [`Detail::Matches`]. The passage is the line in which it starts.
    fn found(&mut self, out: &mut Writer, found: &Found, line: &Passage) {}

    /// Under [`Detail::Subjects`] and [`Detail::Matches`].
    fn selected(&mut self, out: &mut Writer, passage: &Passage) {}

    /// A passage that is not selected, but is context or is passed through.
    fn context(&mut self, out: &mut Writer, passage: &Passage) {}

    /// What goes between two groups of context.
    fn separator(&mut self, out: &mut Writer, separator: &[u8]) {
        out.bytes().extend_from_slice(separator);
    }

    /// The pattern has assigned to `OUTPUT`.
    fn output(&mut self, out: &mut Writer, value: Datum, label: &Label) {}

    /// Whether to be told if a line has a match after the only one that is taken.
    fn asks_for_later_match(&self) -> bool {
        false
    }

    fn has_later_match(&mut self, out: &mut Writer, path: &[u8], line: u64) {}

    /// Nothing more of this block will come, and the next may go to another clone.
    fn end_block(&mut self, out: &mut Writer, block: &[u8], path: &[u8]) {}

    fn end_file(&self, out: &mut Printout, label: &Label, selected: u64) {}

    /// What goes after all the rest.
    fn footer(&self, out: &mut Vec<u8>) {}
}

pub trait Gatherer: Send + Sync {
    /// The bytes come in the order of the input, and are never cut inside what one match gave.
    /// An error ends the run.
    fn gather(&self, bytes: &[u8]) -> Result<()>;

    /// Prints what has come of them all, and gives what there is to warn of after that.
    fn finish(&self, print: &mut dyn FnMut(&[u8])) -> Result<Vec<String>>;
}

/// What a sink needs of the search, and the defaults that go with it.
#[derive(Clone, Copy, Debug)]
pub struct Wants {
    pub detail: Detail,
    pub coverage: Coverage,
    pub portion: Portion,
    /// Unless an option says otherwise.
    pub repetition: Repetition,
    /// Whether it uses line numbers even if the prefix has none.
    pub line_numbers: bool,
    /// What it reads of each record, under [`Detail::Matches`].
    pub record: Wanted,
    /// Whether it uses all of a subject, or places that are counted from its start.
    pub reads_subject: bool,
    /// Whether the prefix has the path whenever there are several files, as in grep, or only if that is asked for.
    pub paths: bool,
}

/// How much a sink is told. Each costs more than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    /// Whether a file has anything selected.
    Presence,
    Count,
    Subjects,
    Matches,
}

/// What a sink has something to say of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coverage {
    Selected,
    /// Also the files in which nothing is selected, even under `-m 0`.
    EveryFile,
    /// What is selected in binary files too, since it prints records and not the lines themselves.
    EveryRecord,
    /// What is selected in binary files too, since none of it is printed as it stands.
    EveryMatch,
    /// Each subject that is searched, as a whole, in binary files too.
    EverySubject,
}

impl Wants {
    pub const fn of(detail: Detail) -> Self {
        let (coverage, portion, repetition) = (Coverage::Selected, Portion::Subjects, Repetition::First);
        Wants {
            detail,
            coverage,
            portion,
            repetition,
            line_numbers: false,
            record: Wanted::NOTHING,
            reads_subject: false,
            paths: true,
        }
    }

    /// The same, for a sink that prints records.
    pub const fn for_records(self) -> Self {
        Wants { coverage: Coverage::EveryRecord, ..self }
    }
}

/// Whole lines of a block.
#[derive(Clone, Copy)]
pub struct Passage<'a> {
    pub block: &'a [u8],
    pub span: Line,
    /// False only if it is one line.
    pub may_have_several_lines: bool,
    /// What is printed after its lines, with no prefix.
    pub trailer: &'a [u8],
    /// Of its first line.
    pub label: Label<'a>,
    pub role: LineRole,
    pub outcome: Outcome,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineRole {
    Selected,
    Context,
}

/// What the search of a passage came to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Match,
    NoMatch,
    /// It was stopped, which has been reported.
    Undecided,
    /// It came after all that `-m` allows.
    NotSearched,
}

/// What to print before a line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Prefix {
    pub path: bool,
    pub line: bool,
    pub offset: bool,
}

/// Where a line or a match is.
#[derive(Clone, Copy, Debug)]
pub struct Label<'a> {
    pub prefix: Prefix,
    pub path: &'a [u8],
    /// 0 unless the prefix or the sink wants it.
    pub line: u64,
    pub offset: u64,
}

impl<'a> Passage<'a> {
    /// The label of a match that starts in this passage's first line.
    #[inline]
    pub fn label_of(&self, found: &Found) -> Label<'a> {
        let before = found.placement.locate(found.range.start) - self.span.start;
        Label { offset: self.label.offset + before as u64, ..self.label }
    }
}
