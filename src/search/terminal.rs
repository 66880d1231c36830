//! Standard output and standard error, and the exit status that comes of what went to them.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::os::fd::AsFd;

use super::relay::{Parcel, Sink};
use super::{Buffering, Messages};
use crate::input::cause;
use crate::text::visible;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Selected = 0,
    NothingSelected = 1,
    Trouble = 2,
}

/// A line for standard error.
#[derive(Debug)]
pub struct Note {
    kind: NoteKind,
    /// The file that it is about, and perhaps the line.
    place: Option<(String, Option<u64>)>,
    text: Vec<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoteKind {
    /// Status 2. Hidden by `-s`.
    Unreadable,
    /// Status 2.
    Error,
    /// Hidden by `-s`.
    Warning,
    /// The warning that `--replace` left a match. Only the first of a run is shown.
    LaterMatch,
    Remark,
}

impl Note {
    pub fn about(path: &[u8], line: Option<u64>, kind: NoteKind, message: &str) -> Self {
        Note { kind, place: Some((visible(path), line)), text: message.into() }
    }

    /// What the pattern assigned to `TERMINAL`.
    pub fn printed(text: Vec<u8>) -> Self {
        Note { kind: NoteKind::Remark, place: None, text }
    }

    fn tell(&self) {
        let place = self.place.as_ref().map(|(path, line)| match line {
            Some(line) => format!("snobgrep: {path}:{line}: "),
            None => format!("snobgrep: {path}: "),
        });
        let warning = if matches!(self.kind, NoteKind::Warning | NoteKind::LaterMatch) { "warning: " } else { "" };
        tell(&[place.unwrap_or_default().as_bytes(), warning.as_bytes(), &self.text].concat());
    }
}

/// What a file, or a block of one, has to say.
#[derive(Debug, Default)]
pub struct Output {
    pub bytes: Vec<u8>,
    /// Each note, and how many of the bytes come before it.
    notes: Vec<(usize, Note)>,
    /// Whether the bytes start a file's first group of context lines.
    pub opens_group: bool,
    /// Whether a binary file has had a group. As in grep, it gets no separator, but the next does.
    pub hides_group: bool,
    pub has_selected: bool,
}

impl Output {
    pub fn note(&mut self, note: Note) {
        self.notes.push((self.bytes.len(), note));
    }

    /// For notes whose line numbers were counted from the start of their block.
    pub fn renumber(&mut self, lines_before: u64) {
        for line in self.notes.iter_mut().filter_map(|(_, note)| note.place.as_mut()?.1.as_mut()) {
            *line += lines_before;
        }
    }

    /// Whether to pass it on, between two blocks.
    pub fn is_worth_sending(&self) -> bool {
        self.bytes.len() > 1 << 17
    }

    /// Whether to pass it on even in the middle of a block.
    #[inline]
    pub fn is_full(&self) -> bool {
        self.bytes.len() > 1 << 20 || self.notes.len() > 1000
    }

    pub fn clear(&mut self) {
        self.bytes.clear();
        self.notes.clear();
        (self.opens_group, self.hides_group, self.has_selected) = (false, false, false);
    }
}

impl Parcel for Output {
    fn weight(&self) -> usize {
        self.bytes.capacity() + self.notes.iter().map(|(_, note)| 64 + note.text.len()).sum::<usize>()
    }
}

pub struct Terminal {
    stdout: BufWriter<File>,
    pub buffering: Buffering,
    pub messages: Messages,
    /// Printed between two files' groups of context lines.
    pub group_separator: Vec<u8>,
    /// Whether the first selected line ends the whole search.
    pub is_quiet: bool,
    has_group: bool,
    has_later_match: bool,
    has_selected: bool,
    has_trouble: bool,
}

impl Terminal {
    pub fn new() -> io::Result<Self> {
        Ok(Terminal {
            stdout: BufWriter::with_capacity(1 << 15, io::stdout().as_fd().try_clone_to_owned()?.into()),
            buffering: Buffering::Blocks,
            messages: Messages::Shown,
            group_separator: Vec::new(),
            is_quiet: false,
            has_group: false,
            has_later_match: false,
            has_selected: false,
            has_trouble: false,
        })
    }

    pub fn metadata(&self) -> io::Result<std::fs::Metadata> {
        self.stdout.get_ref().metadata()
    }

    pub fn write(&mut self, bytes: &[u8]) {
        let outcome = self.stdout.write_all(bytes);
        self.check(outcome);
    }

    pub fn flush(&mut self) {
        let outcome = self.stdout.flush();
        self.check(outcome);
    }

    /// With nowhere to write there is nothing left to do, and other threads may be waiting on a
    /// pipe for ever, so the process ends here.
    fn check(&self, outcome: io::Result<()>) {
        let Err(error) = outcome else { return };
        if error.kind() == io::ErrorKind::BrokenPipe {
            std::process::exit(if self.has_trouble { Status::Trouble } else { Status::Selected } as i32);
        }
        tell(format!("snobgrep: write error: {}", cause(&error)).as_bytes());
        std::process::exit(Status::Trouble as i32);
    }

    pub fn finish(mut self) -> Status {
        self.flush();
        match (self.has_trouble, self.has_selected) {
            (true, _) => Status::Trouble,
            (false, true) => Status::Selected,
            (false, false) => Status::NothingSelected,
        }
    }
}

impl Sink for Terminal {
    type Parcel = Output;

    fn take(&mut self, output: &mut Output) {
        if output.opens_group && self.has_group {
            self.write(&self.group_separator.clone());
        }
        self.has_group |= output.opens_group || output.hides_group;
        let mut written = 0;
        for (place, note) in &output.notes {
            if note.kind == NoteKind::LaterMatch && std::mem::replace(&mut self.has_later_match, true) {
                continue;
            }
            self.has_trouble |= matches!(note.kind, NoteKind::Unreadable | NoteKind::Error);
            if self.messages == Messages::Shown || matches!(note.kind, NoteKind::Error | NoteKind::Remark) {
                let place = output.bytes.len().min(*place);
                self.write(&output.bytes[written.min(place)..place]);
                self.flush();
                note.tell();
                written = written.max(place);
            }
        }
        self.write(&output.bytes[written..]);
        if self.buffering == Buffering::Lines {
            self.flush();
        }
        self.has_selected |= output.has_selected;
        if self.has_selected && self.is_quiet {
            std::process::exit(Status::Selected as i32);
        }
        output.clear();
    }
}

/// Writes a line to standard error. If that fails, there is nobody to tell.
pub fn tell(text: &[u8]) {
    let _ = io::stderr().write_all(&[text, b"\n"].concat());
}
