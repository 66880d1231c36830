//! Standard output and standard error, and the exit status that comes of what went to them.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::os::fd::{AsFd, AsRawFd};
use std::sync::Arc;

use super::progress::Progress;
use crate::input::cause;
use crate::output::{Gatherer, Note, NoteKind, Printout, TableHeader};
use crate::query::{Omissions, Topic};
use crate::record::Irregularity;
use crate::threads::{Destination, Parcel};

/// Smaller printouts are gathered into writes of this many bytes.
const BUFFER: usize = 32 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Selected = 0,
    NothingSelected = 1,
    Trouble = 2,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Buffering {
    Blocks,
    Lines,
}

/// Whether warnings, and errors about unreadable files, are shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Messages {
    Shown,
    Hidden,
}

/// Which search of the input is going on. Each of a pair has the notes that the first has given.
enum Round {
    Only,
    First(HashSet<Vec<u8>>),
    Second(HashSet<Vec<u8>>),
}

pub struct Console {
    stdout: BufWriter<File>,
    pub buffering: Buffering,
    messages: Messages,
    /// Printed between two files' groups of context lines.
    pub group_separator: Vec<u8>,
    /// What takes the bytes of printouts, in place of standard output.
    pub gatherer: Option<Arc<dyn Gatherer>>,
    pub progress: Option<Arc<dyn Progress>>,
    /// Those of all the printouts so far.
    pub omissions: Omissions,
    round: Round,
    has_group: bool,
    /// The identity of the last table's header that was printed.
    table_header: Option<Vec<u8>>,
    irregular_rows: u64,
    warned_of: Vec<Topic>,
    has_selected: bool,
    has_trouble: bool,
}

impl Console {
    pub fn new(buffering: Buffering, messages: Messages) -> io::Result<Self> {
        Ok(Console {
            stdout: BufWriter::with_capacity(BUFFER, io::stdout().as_fd().try_clone_to_owned()?.into()),
            buffering,
            messages,
            group_separator: Vec::new(),
            gatherer: None,
            progress: None,
            omissions: Omissions::default(),
            round: Round::Only,
            has_group: false,
            table_header: None,
            irregular_rows: 0,
            warned_of: Vec::new(),
            has_selected: false,
            has_trouble: false,
        })
    }

    pub fn metadata(&self) -> io::Result<std::fs::Metadata> {
        self.stdout.get_ref().metadata()
    }

    /// The input is to be searched twice, and no note is to be given twice.
    pub(super) fn begin_first_search(&mut self) {
        self.round = Round::First(HashSet::new());
    }

    pub(super) fn begin_second_search(&mut self) {
        if let Round::First(given) = &mut self.round {
            (self.round, self.has_selected) = (Round::Second(std::mem::take(given)), false);
        }
    }

    fn is_due(&mut self, note: &Note) -> bool {
        match &mut self.round {
            Round::Only => true,
            // What a pattern prints belongs to the search that is printed.
            Round::First(_) if note.kind == NoteKind::Remark => false,
            Round::First(given) => {
                given.insert(note.text.clone());
                true
            }
            Round::Second(given) => !given.contains(&note.text),
        }
    }

    pub fn write(&mut self, bytes: &[u8]) {
        let outcome = self.stdout.write_all(bytes);
        check(outcome, self.has_trouble);
    }

    pub fn flush(&mut self) {
        let outcome = self.stdout.flush();
        check(outcome, self.has_trouble);
    }

    /// Prints a printout, with each note in its place, and leaves it empty.
    pub fn print(&mut self, printout: &mut Printout) {
        if printout.opens_group && self.has_group {
            self.write(&self.group_separator.clone());
        }
        self.has_group |= printout.opens_group || printout.hides_group;
        if let Some(header) = printout.table_header.take() {
            self.print_table_header(*header);
        }
        let mut written = 0;
        for (place, note) in &printout.notes {
            if self.is_due(note) && self.admit(note.kind) {
                self.deliver(&printout.bytes[written..*place]);
                self.flush();
                match &self.progress {
                    Some(progress) => progress.suspend(&|| tell(&note.text)),
                    None => tell(&note.text),
                }
                written = *place;
            }
        }
        self.deliver(&printout.bytes[written..]);
        if self.buffering == Buffering::Lines {
            self.flush();
        }
        self.has_selected |= printout.has_selected;
        self.omissions.append(&mut printout.omissions);
        if printout.ends_run {
            // As in grep, the answer stands even after an error.
            std::process::exit(Status::Selected as i32);
        }
        printout.clear();
    }

    fn print_table_header(&mut self, TableHeader { identity, bytes, warning }: TableHeader) {
        if self.table_header.as_ref() == Some(&identity) {
            return;
        }
        if self.table_header.replace(identity).is_some()
            && let Some(warning) = warning.filter(|warning| self.admit(warning.kind))
        {
            self.flush();
            tell(&warning.text);
        }
        self.write(&bytes);
    }

    fn deliver(&mut self, bytes: &[u8]) {
        let Some(gatherer) = &self.gatherer else { return self.write(bytes) };
        gatherer.gather(bytes).unwrap_or_else(|error| self.give_up(&error));
    }

    /// Prints what the gatherer has made of all its bytes, and gives its warnings.
    pub fn print_gathered(&mut self) -> Vec<String> {
        let Some(gatherer) = self.gatherer.take() else { return Vec::new() };
        gatherer.finish(&mut |bytes| self.write(bytes)).unwrap_or_else(|error| self.give_up(&error))
    }

    fn give_up(&self, error: &anyhow::Error) -> ! {
        self.progress.iter().for_each(|progress| progress.finish());
        tell(format!("snobgrep: {error:#}").as_bytes());
        std::process::exit(Status::Trouble as i32);
    }

    /// Takes account of a note, and says whether to show it.
    fn admit(&mut self, kind: NoteKind) -> bool {
        self.has_trouble |= matches!(kind, NoteKind::Unreadable | NoteKind::Error);
        match kind {
            NoteKind::Error | NoteKind::Remark => true,
            NoteKind::SingleWarning(topic) if self.warned_of.contains(&topic) => false,
            NoteKind::SingleWarning(topic) => {
                self.warned_of.push(topic);
                self.messages == Messages::Shown
            }
            NoteKind::IrregularRow => {
                self.irregular_rows += 1;
                self.irregular_rows <= Irregularity::MOST_SHOWN && self.messages == Messages::Shown
            }
            NoteKind::Unreadable | NoteKind::Warning => self.messages == Messages::Shown,
        }
    }

    /// A warning for the end of the run, which comes after all the output.
    pub fn warn(&mut self, warning: &str) {
        self.flush();
        if self.admit(NoteKind::Warning) {
            tell(format!("snobgrep: {warning}").as_bytes());
        }
    }

    pub fn finish(mut self) -> Status {
        self.flush();
        let Console { stdout, has_trouble, has_selected, .. } = self;
        // Some file systems report a failed write only when the file is closed.
        let closed =
            nix::unistd::close(stdout.into_parts().0).and_then(|()| nix::unistd::close(io::stdout().as_raw_fd()));
        check(closed.map_err(io::Error::from), has_trouble);
        match (has_trouble, has_selected) {
            (true, _) => Status::Trouble,
            (false, true) => Status::Selected,
            (false, false) => Status::NothingSelected,
        }
    }
}

impl Parcel for Printout {
    fn weight(&self) -> usize {
        Printout::weight(self)
    }
}

impl Destination for Console {
    type Parcel = Printout;

    fn take(&mut self, printout: &mut Printout) {
        self.print(printout);
    }
}

/// With nowhere to write there is nothing left to do, and other threads may be waiting on a
/// pipe for ever, so the process ends here.
fn check(outcome: io::Result<()>, has_trouble: bool) {
    let Err(error) = outcome else { return };
    if error.kind() == io::ErrorKind::BrokenPipe {
        std::process::exit(if has_trouble { Status::Trouble } else { Status::Selected } as i32);
    }
    tell(format!("snobgrep: write error: {}", cause(&error)).as_bytes());
    std::process::exit(Status::Trouble as i32);
}

/// Writes a line to standard error. If that fails, there is nobody to tell.
pub fn tell(text: &[u8]) {
    let _ = io::stderr().write_all(&[text, b"\n"].concat());
}
