//! The scanner's inner loop, for a search that is not traced and has not proved costly.
//!
//! It runs [`CompiledPaths`] on the scanner's own stacks, so it can hand over to the general scanner at any node, and
//! back.

mod instruction;
mod paths;
mod run;

use std::ops::ControlFlow::{Break, Continue};

pub use self::paths::CompiledPaths;
use self::run::Stop;
use super::needle::{Place, Verdict};
use super::stacks::NONE;
use super::{Halt, Observer, Search, Sight};
use crate::compile::NodeId;
use crate::text::Simd;

pub enum Exit {
    Finished(Verdict),
    /// The whole scanner must go on from here.
    HandOver(Place),
}

impl Search<'_> {
    #[inline(always)]
    pub(super) fn can_run_compiled<O: Observer>(&self) -> bool {
        O::SIGHT == Sight::Results && !self.scanner.memory.is_on && self.scanner.stacks.bound() == NONE
    }

    #[inline(always)]
    pub(super) fn run_compiled<O: Observer>(
        &mut self,
        paths: &mut CompiledPaths,
        simd: Simd,
        (mut needle, mut cursor): (NodeId, usize),
        observer: &mut O,
    ) -> Result<Exit, Halt> {
        // Each time round, the needle is at a node that is to be tried with its alternates.
        loop {
            if !self.scanner.budget.spend() {
                return Ok(Exit::HandOver(Some((needle, cursor))));
            }
            let at = match paths.entries.get(needle.index()) {
                Some(&known @ 1..) => known,
                _ => paths.compile_entry(self.program, needle),
            };
            let mut from = cursor;
            let stop = self.run_instructions(paths, at, simd, &mut from, &mut cursor, observer);
            self.scanner.budget.count_scan(cursor - from);
            let mut place = match stop {
                Stop::Accept => return Ok(Exit::Finished(Verdict::Matched(cursor))),
                Stop::Fail => None,
                Stop::Go(needle) => Some((needle, cursor)),
                Stop::Try(needle) => match self.try_apart(needle, cursor, observer)? {
                    Continue(place) if self.scanner.stacks.bound() != NONE => return Ok(Exit::HandOver(place)),
                    Continue(place) => place,
                    Break(()) => return Ok(Exit::Finished(Verdict::Aborted)),
                },
            };
            (needle, cursor) = loop {
                if let Some(place) = place {
                    break place;
                }
                let Some(alternative) = self.scanner.stacks.back_up() else {
                    return self.fail::<O>().map(Exit::Finished);
                };
                place = match alternative.floor {
                    NONE => Some((alternative.needle, alternative.cursor as usize)),
                    _ => match self.resume_apart(alternative, observer)? {
                        Continue(place) => place,
                        Break(()) => return Ok(Exit::Finished(Verdict::Aborted)),
                    },
                };
                if (paths.has_bounds || alternative.floor != NONE) && !self.can_run_compiled::<O>() {
                    return Ok(Exit::HandOver(place));
                }
            };
        }
    }
}
