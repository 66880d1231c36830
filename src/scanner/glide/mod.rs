//! The scanner's inner loop, for a search that nobody watches and that has not proved costly.
//!
//! It runs the steps of a [`Track`] on the scanner's own stacks, so the two can hand over to each other at any node.

mod track;
mod window;

use std::ops::ControlFlow::{Break, Continue};

pub use self::track::Track;
use self::track::{AT_END, Step};
use super::needle::{Place, Verdict};
use super::stacks::{Frame, NONE, TrailEntry};
use super::{Halt, Observer, Search, Sight};
use crate::compile::{NodeId, Op};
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
        needle: NodeId,
        cursor: usize,
        observer: &mut O,
    ) -> Result<Glided, Halt> {
        let mut track = self.scanner.track.take().unwrap_or_default();
        let glided = self.follow(&mut track, needle, cursor, observer);
        self.scanner.track = Some(track);
        glided
    }

    /// Counts a step. False if it is time to look at the limits.
    #[inline(always)]
    fn spend(&mut self) -> bool {
        let budget = &mut self.scanner.budget;
        budget.steps += 1;
        budget.steps <= budget.checkpoint
    }

    #[inline(always)]
    fn follow<O: Observer>(
        &mut self,
        track: &mut Track,
        mut needle: NodeId,
        mut cursor: usize,
        observer: &mut O,
    ) -> Result<Glided, Halt> {
        let (program, subject, simd) = (self.program, self.subject, Simd::best());
        let (text, mut mark) = (subject.text, 0);
        // Each time round, the needle is at a node that is to be tried with its alternates.
        loop {
            if !self.spend() {
                return Ok(Glided::Until(Some((needle, cursor))));
            }
            let mut at = match track.entries.get(needle.index()) {
                Some(&known @ 1..) => known,
                _ => track.lay_entry(program, needle),
            } as usize;
            let mut place = loop {
                at += 1;
                let to = match track.steps[at - 1] {
                    Step::Byte(byte) => (text.get(cursor) == Some(&byte)).then_some(cursor + 1),
                    Step::Window(ref window) => window.matches(subject, cursor).then_some(cursor + window.length),
                    Step::NotWindow(ref window) => (!window.matches(subject, cursor)).then_some(cursor),
                    Step::Text(ref wanted, case) => case.strip(wanted, text, cursor, program.unit),
                    Step::One(ref set) => set.step(text, cursor),
                    Step::Len(count) => program.unit.advance(text, cursor, count),
                    Step::Before(ref set, wanted) => (set.step(text, cursor).is_some() == wanted).then_some(cursor),
                    Step::After(ref set, wanted) => (set.is_before(text, cursor) == wanted).then_some(cursor),
                    Step::Behind(ref sets, wanted) => (self.behind(sets, cursor).is_some() == wanted).then_some(cursor),
                    Step::Span { ref set, least, left } => {
                        let end = self.scanned(cursor, set.run_end_by(simd, subject, cursor, text.len()));
                        (end >= cursor + usize::from(least) && end + usize::from(left) <= text.len()).then_some(end)
                    }
                    Step::SpanOf { byte, least } => {
                        let length = text[cursor..].iter().take_while(|&&next| next == byte).count();
                        (length >= usize::from(least)).then_some(self.scanned(cursor, cursor + length))
                    }
                    Step::Skip(ref bytes) => {
                        Some(self.scanned(cursor, subject.skip_by(simd, bytes, cursor, text.len())))
                    }
                    Step::Greedy(needle, ref set) => {
                        let end = self.scanned(cursor, set.run_end_by(simd, subject, cursor, text.len()));
                        if end > cursor {
                            self.scanner.stacks.keep(needle, end, cursor as u32);
                        }
                        Some(end)
                    }
                    Step::Bounded { ref bytes, min, max, needle } => {
                        let (floor, limit) =
                            (cursor + min as usize, text.len().min(cursor.saturating_add(max as usize)));
                        let end = self.scanned(cursor, subject.skip_by(simd, bytes, cursor, limit));
                        if needle != NodeId::NONE && end > floor {
                            self.scanner.stacks.keep(needle, end, floor as u32);
                        }
                        (end >= floor).then_some(end)
                    }
                    Step::Arb(needle, ref skippable) => {
                        let end = self.scanned(cursor, subject.skip_by(simd, skippable, cursor, text.len()));
                        self.pause(needle, end)
                    }
                    Step::Repeats(variable) => match self.place(variable) {
                        Some(place) if !place.is_empty() && text.get(cursor) != text.get(place.start) => None,
                        _ => continue,
                    },
                    Step::Start => (cursor == 0).then_some(0),
                    Step::End => (cursor == text.len()).then_some(cursor),
                    Step::Rest => Some(text.len()),
                    Step::Again => (self.scanner.stacks.round != cursor as u32).then_some(cursor),
                    Step::Take(variable, when) => self.capture(variable, when, mark, cursor, observer),
                    Step::Assign(variable, when) => {
                        let start = self.scanner.stacks.pop_mark().cursor;
                        self.capture(variable, when, start, cursor, observer)
                    }
                    Step::Mark => {
                        mark = cursor as u32;
                        continue;
                    }
                    Step::Keep(alternate) => {
                        self.scanner.stacks.keep(alternate, cursor, NONE);
                        continue;
                    }
                    Step::Open => {
                        self.scanner.stacks.push_mark(cursor, NONE);
                        continue;
                    }
                    Step::Release => {
                        self.scanner.stacks.pop_frame();
                        continue;
                    }
                    Step::Round => {
                        self.scanner.stacks.round = cursor as u32;
                        continue;
                    }
                    Step::Action(action) => {
                        self.scanner.stacks.trail.push(TrailEntry::Action(action));
                        continue;
                    }
                    Step::Cut(needle) => {
                        self.close(needle, program.node(needle), cursor);
                        continue;
                    }
                    Step::Rewind(needle) => {
                        (cursor, self.scanner.stacks.round) = self.close(needle, program.node(needle), cursor);
                        continue;
                    }
                    Step::Refute => {
                        self.scanner.stacks.cut();
                        None
                    }
                    Step::Choose { needle, table } => {
                        if !self.spend() {
                            return Ok(Glided::Until(Some((needle, cursor))));
                        }
                        let next = text.get(cursor);
                        let entry = table as usize + next.map_or(AT_END, |&byte| byte.into());
                        at = match track.tables[entry] {
                            0 => track.lay_choice(program, needle, entry, next),
                            known => known,
                        } as usize;
                        continue;
                    }
                    Step::Go(needle) => break Some((needle, cursor)),
                    Step::Call(by) => {
                        let Op::Call(rule) = program.node(by).op else { unreachable!("the step was laid for a call") };
                        self.scanner.stacks.push_frame(Frame::Entered { by, cursor: cursor as u32 });
                        break Some((program.entries[rule.index()], cursor));
                    }
                    Step::Return => break Some((self.return_from_rule(), cursor)),
                    Step::Try(needle) => match self.try_apart(needle, cursor, observer)? {
                        Continue(place) if self.scanner.stacks.bound() != NONE => return Ok(Glided::Until(place)),
                        Continue(place) => break place,
                        Break(()) => return Ok(Glided::To(Verdict::Aborted)),
                    },
                    Step::Accept => return Ok(Glided::To(Verdict::Matched(cursor))),
                    Step::Fail => None,
                };
                let Some(to) = to else { break None };
                cursor = to;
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

    /// Counts a scan by its length, and gives its end.
    #[inline(always)]
    fn scanned(&mut self, from: usize, to: usize) -> usize {
        self.scanner.budget.count_scan(to - from);
        to
    }
}
