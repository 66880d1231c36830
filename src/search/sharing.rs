//! The rest of one file, shared out among all threads block by block.

use std::cell::OnceCell;
use std::sync::atomic::{AtomicBool, Ordering};

use super::context::ContextLines;
use super::plan::{Others, Plan};
use super::position::Position;
use super::searcher::FileTally;
use super::worker::{FileState, Shared, Worker};
use crate::input::{Blocks, Buffer};
use crate::output::{Printout, Sink, Writer};
use crate::threads::{Destination, Parcel, Relay};

/// Where the search of a file on one thread left off.
pub struct Handover<'a> {
    pub blocks: &'a Blocks,
    /// The number of the next block, and its position.
    pub next: u64,
    pub position: Position,
    /// Takes the file's printouts, in order.
    pub send: &'a (dyn Fn(&mut Printout) + Sync),
}

pub fn share<S: Sink>(
    shared: &Shared<S>,
    file: &FileState,
    Handover { blocks, next, position, send }: Handover,
) -> FileTally {
    let (plan, is_over) = (shared.plan, AtomicBool::new(false));
    let results = Relay::new(next, Merger { plan, blocks, send, tally: file.tally, is_over: &is_over });
    let positions = Relay::new(next, position);
    let contexts = matches!(plan.others, Others::Near { .. }).then(|| Relay::new(next, file.context.clone()));
    plan.threads.run(&|| {
        let (mut worker, mut buffer, mut result) = (Worker::new(shared), Buffer::default(), BlockResult::default());
        while !is_over.load(Ordering::Relaxed) {
            let Some(block) = blocks.next(&mut buffer) else { break };
            let (number, extent, known) = (block.number, Position::extent_of(&block, file.reading), OnceCell::new());
            // A block that never asks need not wait, so a thread that the system has put aside holds up no other.
            let position = || {
                *known.get_or_init(|| {
                    let start = *positions.destination(number);
                    positions.finish(number, &mut { extent });
                    start
                })
            };
            let (mut file, mut pass_on) =
                (file.apart(plan), |printout: &mut _| results.destination(number).forward(printout));
            // What a block leaves for the next is mostly known from its last lines, and is then passed on at once.
            let mut held_up = None;
            if let Some(contexts) = &contexts {
                let left = worker.context_after(&block, position(), &file);
                file.context = std::mem::take(&mut contexts.destination(number));
                match left {
                    Some(mut left) => contexts.finish(number, &mut left),
                    None => held_up = Some(contexts),
                }
            }
            worker.search(&block, &position, &mut file, &mut Writer::new(&mut result.printout, &mut pass_on));
            held_up.inspect(|contexts| contexts.finish(number, &mut file.context));
            if known.get().is_none() {
                positions.finish(number, &mut { extent });
            }
            result.tally = FileTally { order: worker.time_order_in(&block, &file), ..file.tally };
            results.finish(number, &mut result);
        }
    });
    results.into_destination().tally
}

impl Parcel for Position {
    fn weight(&self) -> usize {
        0
    }
}

impl Destination for Position {
    type Parcel = Position;

    fn take(&mut self, extent: &mut Position) {
        self.advance(*extent);
    }
}

impl Parcel for ContextLines {
    /// It is only ever handed over in its turn.
    fn weight(&self) -> usize {
        0
    }
}

impl Destination for ContextLines {
    type Parcel = ContextLines;

    fn take(&mut self, left: &mut ContextLines) {
        *self = std::mem::take(left);
    }
}

#[derive(Default)]
struct BlockResult {
    printout: Printout,
    tally: FileTally,
}

impl Parcel for BlockResult {
    fn weight(&self) -> usize {
        self.printout.weight()
    }
}

/// Adds up a file's blocks, and drops those that come after its search is over.
struct Merger<'a> {
    plan: &'a Plan,
    blocks: &'a Blocks,
    send: &'a (dyn Fn(&mut Printout) + Sync),
    tally: FileTally,
    is_over: &'a AtomicBool,
}

impl Merger<'_> {
    fn forward(&self, printout: &mut Printout) {
        if self.tally.is_over { printout.clear() } else { (self.send)(printout) }
    }
}

impl Destination for Merger<'_> {
    type Parcel = BlockResult;

    fn take(&mut self, result: &mut BlockResult) {
        self.forward(&mut result.printout);
        if !self.tally.is_over {
            self.tally.add(result.tally, self.plan);
        }
        if self.tally.is_over {
            self.is_over.store(true, Ordering::Relaxed);
            self.blocks.abandon();
        }
    }
}
