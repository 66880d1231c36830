//! The search of one file, from opening it to what is said of it at its end.

use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::sync::Arc;

use super::console::Console;
use super::plan::{ArchiveReport, Naming};
use super::position::Position;
use super::searcher::FileTally;
use super::sharing::{Handover, share};
use super::sorted::{Reach, TimeOrder};
use super::tables::read_table;
use super::worker::{FileState, Worker};
use super::years::years_of;
use crate::input::{
    Archive, Block, Blocks, Buffer, Contents, Inclusion, Input, InputPath, Member, Members, Route, WalkItem, cause,
};
use crate::output::{Detail, Label, Note, NoteKind, Prefix, Printout, Sink, Writer};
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
        // What others can see being read is not opened ahead of its turn, and what is ready is shown before waiting for it.
        if entry.is_shared_with_others() {
            ticket.send(&mut self.printout, true);
        }
        let opened = Input::open(entry).and_then(|input| {
            match self.own_output == Some((input.metadata.dev(), input.metadata.ino())) {
                true => Err(io::Error::other("input file is also the output")),
                false => Ok(input),
            }
        });
        let is_wanted = entry.inclusion == Inclusion::Whole;
        let mut input = match opened {
            Ok(input) => input,
            Err(error) if is_wanted => return self.note(label, NoteKind::Unreadable, &cause(&error)),
            Err(_) => return,
        };
        let selected = match input.contents(plan.reading, &plan.threads, &mut self.buffer) {
            Ok(Contents::Archive(archive)) => self.archive(&input, archive, label, ticket),
            _ if !is_wanted => None,
            Ok(Contents::Text(blocks)) => self.text(&input, blocks, label, ticket),
            Err(error) => {
                self.note(label, NoteKind::Unreadable, &cause(&error));
                Some(0)
            }
        };
        selected.into_iter().for_each(|selected| sink.end_file(&mut self.printout, &label, selected));
    }

    fn note(&mut self, label: Label, kind: NoteKind, message: &str) {
        self.printout.note(Note::about(label.path, None, kind, message));
    }

    /// Says whether the sink takes the file.
    fn begin_file(&mut self, input: &Input, label: Label) -> bool {
        let outcome = self.worker.sink.begin_file(input.storage);
        outcome.inspect_err(|refusal| self.note(label, NoteKind::Error, &refusal.to_string())).is_ok()
    }

    /// Gives how many were selected, unless the sink has refused the file.
    fn text(&mut self, input: &Input, blocks: Blocks, label: Label, ticket: Ticket) -> Option<u64> {
        if !self.begin_file(input, label) {
            return None;
        }
        // A file draws at most one warning, and one about its first bytes comes before its lines.
        input.doubt.iter().for_each(|doubt| self.note(label, NoteKind::Warning, doubt));
        let tally = self.read(input, blocks, label, ticket);
        if tally.is_misread && input.doubt.is_none() {
            self.note(label, NoteKind::Warning, &input.misreading());
        }
        input.leave_at(tally.resume_at);
        self.printout.has_selected |= tally.selected > 0;
        Some(tally.selected)
    }

    /// Searches each member as a file. Gives how many were selected in all, if the sink is to hear of the archive as a whole.
    #[inline(never)]
    fn archive(&mut self, input: &Input, archive: Archive, whole: Label, ticket: Ticket) -> Option<u64> {
        let (plan, sink) = (self.worker.shared.plan, self.worker.shared.sink);
        if !self.begin_file(input, whole) {
            return None;
        }
        let prefix = Prefix { path: plan.naming != Naming::Never, ..plan.prefix };
        let enough =
            if plan.wants.detail == Detail::Presence { 1 } else { u64::MAX }.min(plan.most.unwrap_or(u64::MAX));
        let mut total = (input.inclusion == Inclusion::Whole).then_some(0);
        let mut members = Members::new(input, archive, whole.path, &plan.walk);
        while let Some(member) = members.next(plan.reading, &plan.threads, &mut self.buffer) {
            match member {
                Member::Unreadable(path, cause) => {
                    self.note(Label { path: &path, ..whole }, NoteKind::Unreadable, &cause)
                }
                Member::Warning(path, warning) => {
                    self.note(Label { path: &path, ..whole }, NoteKind::Warning, &warning)
                }
                Member::Text(path, text) => {
                    let ((input, blocks), label) = (*text, Label { prefix, path: &path, ..whole });
                    match (self.text(&input, blocks, label, ticket), plan.archive_report) {
                        (Some(selected), ArchiveReport::EachMember) => {
                            sink.end_file(&mut self.printout, &label, selected)
                        }
                        (Some(selected), ArchiveReport::Whole) => {
                            total = Some(enough.min(total.unwrap_or(0) + selected))
                        }
                        (None, _) => {}
                    }
                }
            }
            if plan.archive_report == ArchiveReport::Whole && total == Some(enough) {
                break;
            }
            // A printout has room for only one table's header.
            let Printout { table_header, ends_run, bytes, .. } = &self.printout;
            let is_awaited = (self.is_awaited || input.is_live()) && !bytes.is_empty();
            if table_header.is_some() || *ends_run || is_awaited || self.printout.is_worth_sending() {
                ticket.send(&mut self.printout, input.is_live());
            }
        }
        total.filter(|_| plan.archive_report == ArchiveReport::Whole)
    }

    /// Reads a table's header, if the pattern wants one, and then searches the rest.
    fn read(&mut self, input: &Input, mut blocks: Blocks, label: Label, ticket: Ticket) -> FileTally {
        let shared = self.worker.shared;
        let plan = shared.plan;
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
        let tally = self.search_blocks(input, blocks, (&mut file, position), ticket);
        self.note_doubts_of_order(&file, tally.order);
        tally
    }

    /// Searches block after block on this thread, until the rest is worth sharing among all.
    fn search_blocks(
        &mut self,
        input: &Input,
        mut blocks: Blocks,
        (file, mut position): (&mut FileState, Position),
        ticket: Ticket,
    ) -> FileTally {
        let shared = self.worker.shared;
        let (plan, is_live) = (shared.plan, input.is_live());
        let send = |printout: &mut Printout| ticket.send(printout, is_live);
        while !file.tally.is_over {
            let Some(block) = blocks.next(&mut self.buffer) else { break };
            if block.number == 0 {
                let time_of = self.worker.line_timer(&file.facts);
                file.facts.years = years_of(input, &block, plan.reading, shared.matcher, time_of);
            }
            self.worker.search(&block, &|| position, file, &mut Writer::new(&mut self.printout, &mut { send }));
            position.advance(Position::extent_of(&block, file.reading));
            if block.number == 0 && !file.tally.is_over {
                skip_to_period(&mut self.worker, input, (&block, &mut blocks), file);
            }
            let order = self.worker.time_order_in(&block, file);
            file.tally.add_order(order, plan);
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
                    file,
                    Handover { blocks: &blocks, next: block.number + 1, position, send: &send },
                );
            }
        }
        file.tally
    }

    /// Says what has gone wrong with `--sorted` in a file.
    fn note_doubts_of_order(&mut self, file: &FileState, order: TimeOrder) {
        if let Some(error) = file.skipped.as_ref().and_then(|skipped| skipped.error()) {
            self.note(file.label, NoteKind::Unreadable, &format!("the line numbers are wrong: {}", cause(error)));
        }
        if let Some(disorder) = self.worker.shared.plan.sorted.filter(|_| order.is_broken) {
            let outcome = match file.skipped {
                Some(_) => "the part before the period was passed over, so matches there may be missing",
                None => "all of it was read",
            };
            let message = format!("--sorted: the times are out of order by more than {disorder}; {outcome}");
            self.note(file.label, NoteKind::Warning, &message);
        }
    }
}

/// Under `--sorted`, passes over what lies between an input's first block and the period, and settles whether to stop after that.
fn skip_to_period<S: Sink>(
    worker: &mut Worker<S>,
    input: &Input,
    (first, blocks): (&Block, &mut Blocks),
    file: &mut FileState,
) {
    let query = worker.shared.matcher.query();
    let Some(mut prober) = worker.time_prober(file) else { return };
    let seekable = input.seekable();
    match prober.reach(first.lines, seekable.as_ref()) {
        Reach::From(start) => {
            query.note_early_stop();
            file.may_stop = true;
            file.skipped = seekable.and_then(|seekable| seekable.skip_to(start, blocks)).map(Arc::new);
        }
        Reach::All => {}
        Reach::OutOfOrder => file.tally.order.is_broken = true,
    }
}
