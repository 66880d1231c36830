//! The scanner's inner loop, for a search that nobody watches and that has not proved costly.
//!
//! It runs the steps of a [`Track`] on the scanner's own stacks, so the two can hand over to each other at any node.

mod run;
mod step;
mod track;

use std::ops::ControlFlow::{Break, Continue};

use self::run::Stop;
pub use self::track::Track;
use super::needle::{Place, Verdict};
use super::stacks::NONE;
use super::{Halt, Observer, Search, Sight};
use crate::compile::NodeId;
use crate::text::Simd;

pub enum Glided {
    To(Verdict),
    /// The whole scanner must go on from here.
    Until(Place),
}

impl Search<'_> {
    #[inline(always)]
    pub(super) fn can_glide<O: Observer>(&self) -> bool {
        O::SIGHT == Sight::Results && !self.scanner.memory.is_on && self.scanner.stacks.bound() == NONE
    }

    #[inline(always)]
    pub(super) fn glide<O: Observer>(
        &mut self,
        track: &mut Track,
        simd: Simd,
        (mut needle, mut cursor): (NodeId, usize),
        observer: &mut O,
    ) -> Result<Glided, Halt> {
        // Each time round, the needle is at a node that is to be tried with its alternates.
        loop {
            if !self.scanner.budget.spend() {
                return Ok(Glided::Until(Some((needle, cursor))));
            }
            let at = match track.entries.get(needle.index()) {
                Some(&known @ 1..) => known,
                _ => track.lay_entry(self.program, needle),
            };
            let mut from = cursor;
            let stop = self.run_steps(track, at, simd, &mut from, &mut cursor, observer);
            self.scanner.budget.count_scan(cursor - from);
            let mut place = match stop {
                Stop::Accept => return Ok(Glided::To(Verdict::Matched(cursor))),
                Stop::Fail => None,
                Stop::Go(needle) => Some((needle, cursor)),
                Stop::Try(needle) => match self.try_apart(needle, cursor, observer)? {
                    Continue(place) if self.scanner.stacks.bound() != NONE => return Ok(Glided::Until(place)),
                    Continue(place) => place,
                    Break(()) => return Ok(Glided::To(Verdict::Aborted)),
                },
            };
            (needle, cursor) = loop {
                if let Some(place) = place {
                    break place;
                }
                let Some(alternative) = self.scanner.stacks.back_up() else { return self.fail::<O>().map(Glided::To) };
                place = match alternative.floor {
                    NONE => Some((alternative.needle, alternative.cursor as usize)),
                    _ => match self.resume_apart(alternative, observer)? {
                        Continue(place) => place,
                        Break(()) => return Ok(Glided::To(Verdict::Aborted)),
                    },
                };
                if (track.has_bounds || alternative.floor != NONE) && !self.can_glide::<O>() {
                    return Ok(Glided::Until(place));
                }
            };
        }
    }
}
