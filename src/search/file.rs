//! The search of one file: block after block on one thread, or shared among all.

use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use super::pass::{Outlet, Pass, Position, Tally};
use super::relay::{Parcel, Relay, Sink, Turns, lock};
use super::terminal::{Note, NoteKind, Output, Terminal};
use super::{Buffering, Job, Others, Paths, Report, Tools};
use crate::input::{Blocks, Buffer, Input, InputPath, Route, WalkItem, cause};
use crate::output::{Label, Prefix};

/// One file's place in the order of output.
#[derive(Clone, Copy)]
pub struct Turn<'a> {
    pub job: &'a Job<'a>,
    pub relay: &'a Relay<Terminal>,
    pub ticket: u64,
}

impl Turn<'_> {
    /// Leaves the last of the file's output in `output`.
    pub fn search(self, found: WalkItem, tools: &mut Tools, buffer: &mut Buffer, output: &mut Output) {
        let (path, kind, message) = match found {
            WalkItem::File(entry) => return self.file(&entry, tools, buffer, output),
            WalkItem::Unreadable(path, cause) => (path, NoteKind::Unreadable, cause),
            WalkItem::Loop(path) => (path, NoteKind::Warning, "recursive directory loop".to_owned()),
        };
        output.note(Note::about(path.as_os_str().as_bytes(), None, kind, &message));
    }

    fn send(self, output: &mut Output, is_urgent: bool) {
        let mut terminal = self.relay.sink(self.ticket);
        terminal.take(output);
        if is_urgent {
            terminal.flush();
        }
    }

    fn file(self, entry: &InputPath, tools: &mut Tools, buffer: &mut Buffer, output: &mut Output) {
        let plan = self.job.plan;
        let path = if entry.route == Route::StandardInput { &plan.label } else { entry.path.as_os_str().as_bytes() };
        let has_path = plan.paths == Paths::Always || plan.paths == Paths::Walked && entry.route == Route::Walked;
        let label = Label { prefix: Prefix { path: has_path, ..plan.prefix }, path, line: 0, offset: 0 };
        let note = |kind, message: &str| Note::about(path, None, kind, message);
        let mut input = match Input::open(entry) {
            Ok(input) if self.job.own_output == Some((input.metadata.dev(), input.metadata.ino())) => {
                return output.note(note(NoteKind::Unreadable, "input file is also the output"));
            }
            Ok(input) => input,
            Err(error) => return output.note(note(NoteKind::Unreadable, &cause(&error))),
        };
        // What can be read only once is not read ahead of its turn, and what is ready is shown before waiting for it.
        if input.is_live() || entry.route == Route::StandardInput {
            self.send(output, true);
        }
        let blocks = input
            .blocks(plan.reading, buffer)
            .inspect_err(|error| output.note(note(NoteKind::Unreadable, &cause(error))));
        let mut is_warned = false;
        let mut warn = |output: &mut Output, doubt: Option<String>| {
            if let Some(doubt) = doubt.filter(|_| !is_warned) {
                output.note(note(NoteKind::Warning, &doubt));
                is_warned = true;
            }
        };
        warn(output, input.doubt());
        let tally =
            blocks.map_or(Tally::default(), |blocks| self.read(&blocks, input.is_live(), label, tools, buffer, output));
        let not_utf8 = || {
            "not valid UTF-8, which may change the result; if it is Latin-1 or Windows text, use --encoding cp1252"
                .to_owned()
        };
        warn(output, input.doubt().or_else(|| tally.is_misread.then(not_utf8)));
        input.leave_at(tally.resume_at);

        output.has_selected |= tally.selected > 0;
        match plan.report {
            Report::Count => plan.layout.count(&mut output.bytes, &label, tally.selected),
            Report::PathIfAny if tally.selected > 0 => plan.layout.path(&mut output.bytes, path),
            Report::PathIfNone if tally.selected == 0 => plan.layout.path(&mut output.bytes, path),
            _ => {}
        }
    }

    fn read(
        self,
        blocks: &Blocks,
        is_live: bool,
        label: Label,
        tools: &mut Tools,
        buffer: &mut Buffer,
        output: &mut Output,
    ) -> Tally {
        let plan = self.job.plan;
        // Context and `-m` carry from block to block. And a thread that waits on a pipe cannot be
        // called back, so a pipe is shared only while it is sure to be read to its end.
        let may_share = plan.most.is_none()
            && !matches!(plan.others, Others::Near { .. })
            && !(is_live && plan.report.stops_at_first());
        let mut spill = |output: &mut Output| self.send(output, false);
        let (mut pass, mut position) =
            (Pass::new(self.job, label, Outlet { output, spill: &mut spill }), Position::default());
        while !pass.tally.is_over {
            let Some(block) = blocks.next(buffer) else { break };
            let (next, read) = (block.number + 1, block.offset + block.lines.len() as u64);
            pass.block(&block, position.advance(&block, plan), tools);
            // Until this file's turn comes, the other threads have earlier files to work on.
            let is_shared = may_share
                && self.relay.is_turn(self.ticket)
                && !pass.tally.is_over
                && blocks.is_worth_sharing(read)
                && plan.threads() > 1;
            let is_awaited = plan.buffering == Buffering::Lines && !pass.outlet.output.bytes.is_empty();
            if is_live || is_shared || is_awaited || pass.outlet.output.is_worth_sending() {
                self.send(pass.outlet.output, is_live);
            }
            if is_shared {
                return self.share(blocks, is_live, label, next, position, pass.tally);
            }
        }
        pass.tally
    }

    /// Searches the blocks from number `first` on all threads.
    fn share(
        self,
        blocks: &Blocks,
        is_live: bool,
        label: Label,
        first: u64,
        position: Position,
        tally: Tally,
    ) -> Tally {
        let is_over = AtomicBool::new(false);
        // A summary prints no lines, so a block need not wait to learn its position. Then a thread
        // that the system has put aside does not hold up the others.
        let unplaced = self.job.plan.report.is_summary().then_some(position);
        let merger = Relay::new(first, Merger { turn: self, is_live, tally, unplaced, is_over: &is_over });
        let (positions, position) = (Turns::new(first), Mutex::new(position));
        self.job.on_all_threads(|| {
            let (mut tools, mut buffer, mut harvest) = (self.job.tools(), Buffer::default(), Harvest::default());
            while !is_over.load(Ordering::Relaxed) {
                let Some(block) = blocks.next(&mut buffer) else { break };
                let number = block.number;
                let place = if unplaced.is_some() {
                    harvest.extent = Position::default();
                    harvest.extent.advance(&block, self.job.plan)
                } else {
                    positions.wait(number);
                    let place = lock(&position).advance(&block, self.job.plan);
                    positions.pass_to(number + 1);
                    place
                };

                let mut spill = |output: &mut Output| merger.sink(number).forward(output);
                let mut pass = Pass::new(self.job, label, Outlet { output: &mut harvest.output, spill: &mut spill });
                pass.block(&block, place, &mut tools);
                harvest.tally = pass.tally;
                merger.finish(number, &mut harvest);
            }
        });
        merger.into_sink().tally
    }
}

#[derive(Default)]
struct Harvest {
    output: Output,
    tally: Tally,
    /// The position after the block, had it been the first.
    extent: Position,
}

impl Parcel for Harvest {
    fn weight(&self) -> usize {
        self.output.weight()
    }
}

/// Adds up a shared file's blocks, and drops those that come after its search is over.
struct Merger<'a> {
    turn: Turn<'a>,
    is_live: bool,
    tally: Tally,
    /// The position of the next block, if blocks are searched as though each were the first.
    unplaced: Option<Position>,
    is_over: &'a AtomicBool,
}

impl Merger<'_> {
    fn forward(&self, output: &mut Output) {
        output.renumber(self.unplaced.map_or(0, |position| position.lines));
        if self.tally.is_over { output.clear() } else { self.turn.send(output, self.is_live) }
    }
}

impl Sink for Merger<'_> {
    type Parcel = Harvest;

    fn take(&mut self, harvest: &mut Harvest) {
        self.forward(&mut harvest.output);
        if let Some(position) = &mut self.unplaced {
            harvest.tally.is_misread &= !position.is_binary;
            position.lines += harvest.extent.lines;
            position.is_binary |= harvest.extent.is_binary;
        }
        if !self.tally.is_over {
            self.tally.add(harvest.tally);
            self.is_over.store(self.tally.is_over, Ordering::Relaxed);
        }
    }
}
