//! The search of one file, from opening it to what is said of it at its end.

use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;

use super::console::Console;
use super::plan::Naming;
use super::position::Position;
use super::searcher::FileTally;
use super::sharing::{Handover, share};
use super::tables::read_table;
use super::worker::{FileState, Worker};
use super::years::years_of;
use crate::input::{Blocks, Buffer, Input, InputPath, Route, WalkItem, cause};
use crate::output::{Label, Note, NoteKind, Prefix, Printout, Sink, Writer};
use crate::threads::Relay;

/// One file's place in the order of output.
#[derive(Clone, Copy)]
pub struct Ticket<'a> {
    pub console: &'a Relay<Console>,
    pub number: u64,
}

impl Ticket<'_> {
    /// Waits for the file's turn, and prints. What is urgent does not stay in a buffer.
    fn send(self, printout: &mut Printout, is_urgent: bool) {
        let mut console = self.console.destination(self.number);
        console.print(printout);
        if is_urgent {
            console.flush();
        }
    }
}

/// One thread's search of file after file.
pub struct FileSearch<'a, S> {
    pub worker: Worker<'a, S>,
    pub buffer: Buffer,
    /// What is still to be printed of the latest file.
    pub printout: Printout,
    /// The device and inode of standard output, if reading it would feed on what is written.
    pub own_output: Option<(u64, u64)>,
    /// Whether output is to be passed on after each block.
    pub is_awaited: bool,
}

impl<S: Sink> FileSearch<'_, S> {
    pub fn search(&mut self, item: WalkItem, ticket: Ticket) {
        let (path, kind, message) = match item {
            WalkItem::File(entry) => return self.file(&entry, ticket),
            WalkItem::Unreadable(path, cause) => (path, NoteKind::Unreadable, cause),
            WalkItem::Warning(path, warning) => (path, NoteKind::Warning, warning),
        };
        self.printout.note(Note::about(path.as_os_str().as_bytes(), None, kind, &message));
    }

    fn file(&mut self, entry: &InputPath, ticket: Ticket) {
        let (plan, sink) = (self.worker.shared.plan, self.worker.shared.sink);
        let path = if entry.route == Route::StandardInput { &plan.label } else { entry.path.as_os_str().as_bytes() };
        let has_path = plan.naming == Naming::Always || plan.naming == Naming::Walked && entry.route == Route::Walked;
        let label = Label { prefix: Prefix { path: has_path, ..plan.prefix }, path, line: 0, offset: 0 };
        let note = |kind, message: &str| Note::about(path, None, kind, message);
        // What others can see being read is not opened ahead of its turn, and what is ready is shown before waiting for it.
        if entry.is_shared_with_others() {
            ticket.send(&mut self.printout, true);
        }
        let mut input = match Input::open(entry) {
            Ok(input) if self.own_output == Some((input.metadata.dev(), input.metadata.ino())) => {
                return self.printout.note(note(NoteKind::Unreadable, "input file is also the output"));
            }
            Ok(input) => input,
            Err(error) => return self.printout.note(note(NoteKind::Unreadable, &cause(&error))),
        };
        let blocks = input.blocks(plan.reading, &plan.threads, &mut self.buffer);
        let blocks = blocks.inspect_err(|error| self.printout.note(note(NoteKind::Unreadable, &cause(error))));
        if let Err(refusal) = self.worker.sink.begin_file(input.storage) {
            return self.printout.note(note(NoteKind::Error, &refusal.to_string()));
        }
        // A file draws at most one warning, and one about its first bytes comes before its lines.
        input.doubt.iter().for_each(|doubt| self.printout.note(note(NoteKind::Warning, doubt)));
        let tally = blocks.map_or(FileTally::default(), |blocks| self.read(&input, blocks, label, ticket));
        if tally.is_misread && input.doubt.is_none() {
            self.printout.note(note(NoteKind::Warning, &input.misreading()));
        }
        input.leave_at(tally.resume_at);
        self.printout.has_selected |= tally.selected > 0;
        sink.end_file(&mut self.printout, &label, tally.selected);
    }

    /// Searches block after block on this thread, until the rest is worth sharing among all.
    fn read(&mut self, input: &Input, mut blocks: Blocks, label: Label, ticket: Ticket) -> FileTally {
        let shared = self.worker.shared;
        let (plan, is_live) = (shared.plan, input.is_live());
        let (mut file, mut position) = (FileState::new(label, plan), Position::default());
        if let Some(find) = shared.matcher.engine().program.find_header() {
            match read_table(find, (input, label.path), (&mut blocks, &mut self.buffer), plan, shared.matcher) {
                Ok(table) => {
                    position.lines = plan.reading.division.newline.count(&table.opening, 0..table.opening.len());
                    (file.reading, file.facts.table) = (plan.reading.of_rows(table.syntax), Some(table));
                }
                Err(notes) => {
                    notes.into_iter().for_each(|note| self.printout.note(note));
                    return file.tally;
                }
            }
        }
        let send = |printout: &mut Printout| ticket.send(printout, is_live);
        while !file.tally.is_over {
            let Some(block) = blocks.next(&mut self.buffer) else { break };
            if block.number == 0 {
                let time_of = self.worker.line_timer(&file.facts);
                file.facts.years = years_of(input, &block, plan.reading, shared.matcher, time_of);
            }
            self.worker.search(&block, &|| position, &mut file, &mut Writer::new(&mut self.printout, &mut { send }));
            position.advance(Position::extent_of(&block, file.reading));
            // Until this file's turn comes, the other threads have earlier files to work on.
            let is_shared = plan.blocks_stand_alone()
                && ticket.console.is_turn(ticket.number)
                && !file.tally.is_over
                && blocks.is_worth_sharing()
                && plan.threads.count() > 1;
            let is_awaited = self.is_awaited && !self.printout.bytes.is_empty();
            if is_live || is_shared || is_awaited || self.printout.is_worth_sending() {
                send(&mut self.printout);
            }
            if is_shared {
                blocks.share();
                return share(
                    shared,
                    &file,
                    Handover { blocks: &blocks, next: block.number + 1, position, send: &send },
                );
            }
        }
        file.tally
    }
}
