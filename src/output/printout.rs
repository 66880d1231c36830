//! What a search has to say, on its way to standard output and standard error.

use crate::engine::Engine;
use crate::query::{Omissions, Topic};
use crate::scanner::Halt;
use crate::text::visible;

/// A printout of more bytes than this is passed on between two blocks.
const WORTH_SENDING: usize = 128 << 10;
/// One of more bytes or notes than these is passed on even in the middle of a block.
const MOST_BYTES: usize = 1 << 20;
const MOST_NOTES: usize = 1000;

/// A line for standard error.
#[derive(Debug)]
pub struct Note {
    pub kind: NoteKind,
    pub text: Vec<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoteKind {
    /// Status 2. Hidden by `-s`.
    Unreadable,
    /// Status 2.
    Error,
    /// Hidden by `-s`.
    Warning,
    /// A warning of which only a run's first on that topic is shown.
    SingleWarning(Topic),
    /// A warning about one row of a table. Only a run's first few are shown.
    IrregularRow,
    Remark,
}

impl Note {
    pub fn about(path: &[u8], line: Option<u64>, kind: NoteKind, message: &str) -> Self {
        let line = line.map(|line| format!(":{line}")).unwrap_or_default();
        let warning = if matches!(kind, NoteKind::Warning | NoteKind::SingleWarning(_) | NoteKind::IrregularRow) {
            "warning: "
        } else {
            ""
        };
        Note { kind, text: format!("snobgrep: {}{line}: {warning}{message}", visible(path)).into() }
    }

    /// A warning that is about no one file.
    pub fn single_warning(topic: Topic, message: &str) -> Self {
        Note { kind: NoteKind::SingleWarning(topic), text: format!("snobgrep: warning: {message}").into() }
    }

    /// Why the search of a subject was stopped, with the option that would let it go on.
    pub fn of_halt(path: &[u8], line: u64, halt: &Halt, engine: &Engine) -> Self {
        Note::about(path, Some(line), NoteKind::Error, &(engine.describe(halt) + halt.option()))
    }
}

/// The header of a table, to be printed unless the last one that was printed has the same identity.
#[derive(Debug)]
pub struct TableHeader {
    pub identity: Vec<u8>,
    pub bytes: Vec<u8>,
    /// What to warn of if it is not the first.
    pub warning: Option<Note>,
}

/// What a file, or a block of one, has to say.
#[derive(Debug, Default)]
pub struct Printout {
    pub bytes: Vec<u8>,
    /// Each note, and how many of the bytes come before it.
    pub notes: Vec<(usize, Note)>,
    pub omissions: Omissions,
    /// It goes before the bytes.
    pub table_header: Option<Box<TableHeader>>,
    /// Whether the bytes start a group of context lines, which needs a separator if any has come before.
    pub opens_group: bool,
    /// Whether a binary file has had a group. As in grep, it gets no separator, but the next does.
    pub hides_group: bool,
    pub has_selected: bool,
    /// Whether the whole search has its answer once this is out.
    pub ends_run: bool,
}

impl Printout {
    pub fn note(&mut self, note: Note) {
        self.notes.push((self.bytes.len(), note));
    }

    pub fn is_worth_sending(&self) -> bool {
        self.bytes.len() > WORTH_SENDING || self.notes.len() > MOST_NOTES
    }

    /// The memory that it holds, in bytes.
    pub fn weight(&self) -> usize {
        self.bytes.capacity() + self.notes.iter().map(|entry| size_of_val(entry) + entry.1.text.len()).sum::<usize>()
    }

    /// Empties it, and keeps its memory.
    pub fn clear(&mut self) {
        self.bytes.clear();
        self.notes.clear();
        self.omissions.clear();
        self.table_header = None;
        (self.opens_group, self.hides_group, self.has_selected, self.ends_run) = (false, false, false, false);
    }
}

/// Adds to a printout, which it passes on whenever there is much of it.
pub struct Writer<'a> {
    pub printout: &'a mut Printout,
    pass_on: &'a mut dyn FnMut(&mut Printout),
    /// Whether bytes that are not UTF-8 could not be written as they are.
    pub has_replaced_bytes: bool,
}

impl<'a> Writer<'a> {
    /// `pass_on` must leave the printout empty, unless all of it is to be kept.
    pub fn new(printout: &'a mut Printout, pass_on: &'a mut dyn FnMut(&mut Printout)) -> Self {
        Writer { printout, pass_on, has_replaced_bytes: false }
    }

    #[inline]
    pub fn bytes(&mut self) -> &mut Vec<u8> {
        if self.printout.bytes.len() > MOST_BYTES {
            (self.pass_on)(self.printout);
        }
        &mut self.printout.bytes
    }

    pub fn table_header(&mut self, header: TableHeader) {
        self.printout.table_header.get_or_insert(Box::new(header));
    }

    /// A group of context lines starts here, and whether another came before it is not known.
    pub fn open_group(&mut self) {
        if !self.printout.bytes.is_empty() || !self.printout.notes.is_empty() {
            // A header with no row under it yet goes after the separator.
            let header = self.printout.table_header.take_if(|_| self.printout.bytes.is_empty());
            (self.pass_on)(self.printout);
            self.printout.table_header = header;
        }
        self.printout.opens_group = true;
    }

    pub fn note(&mut self, note: Note) {
        if self.printout.notes.len() > MOST_NOTES || self.printout.bytes.len() > MOST_BYTES {
            (self.pass_on)(self.printout);
        }
        self.printout.note(note);
    }
}
