//! Threads the needle through the node array from one start position.

use std::ops::ControlFlow::{self, Break, Continue};

use super::compiled::{CompiledPaths, Exit};
use super::stacks::{Alternative, Frame, NONE, TrailEntry};
use super::{Attempt, Halt, Observer, Search, Sight, vectorised};
use crate::compile::{Node, NodeId, Op};
use crate::syntax::Assignment;
use crate::text::Simd;
use crate::value::{Datum, Number, Value, VarId};

pub enum Verdict {
    Matched(usize),
    Failed,
    Aborted,
}

/// Where the needle and the cursor go next, or `None` to back up.
pub type Place = Option<(NodeId, usize)>;
/// `Break` ends the subject's search.
type Move = ControlFlow<(), Place>;

impl Search<'_> {
    #[inline(always)]
    pub(super) fn thread<O: Observer>(
        &mut self,
        paths: &mut CompiledPaths,
        simd: Simd,
        start: usize,
        observer: &mut O,
    ) -> Result<Verdict, Halt> {
        self.scanner.stacks.clear();
        let place = match self.can_run_compiled::<O>() {
            true => match self.run_compiled(paths, simd, (NodeId::FIRST, start), observer)? {
                Exit::Finished(verdict) => return Ok(verdict),
                Exit::HandOver(place) => place,
            },
            false => Some((NodeId::FIRST, start)),
        };
        self.thread_on(paths, place, observer)
    }

    /// Goes on one node at a time, and returns to the compiled paths wherever it can.
    #[inline(never)]
    pub(super) fn thread_on<O: Observer>(
        &mut self,
        paths: &mut CompiledPaths,
        mut place: Place,
        observer: &mut O,
    ) -> Result<Verdict, Halt> {
        loop {
            let next_move = match place {
                Some((NodeId::NONE, end)) => return Ok(Verdict::Matched(end)),
                Some((needle, cursor)) => self.attempt(needle, cursor, observer)?,
                None => match self.scanner.stacks.back_up() {
                    Some(alternative) => self.resume_apart(alternative, observer)?,
                    None => return self.fail::<O>(),
                },
            };
            let Continue(next) = next_move else { return Ok(Verdict::Aborted) };
            place = match next {
                Some(next) if self.can_run_compiled::<O>() => match self.run_compiled_apart(paths, next, observer)? {
                    Exit::Finished(verdict) => return Ok(verdict),
                    Exit::HandOver(place) => place,
                },
                next => next,
            };
        }
    }

    // Each of these three is compiled once, with the vector instructions, and called from wherever it is needed.

    #[inline(never)]
    fn run_compiled_apart<O: Observer>(
        &mut self,
        paths: &mut CompiledPaths,
        place: (NodeId, usize),
        observer: &mut O,
    ) -> Result<Exit, Halt> {
        vectorised::<O, _>(
            #[inline(always)]
            |simd| self.run_compiled(paths, simd, place, observer),
        )
    }

    #[inline(never)]
    pub(super) fn try_apart<O: Observer>(
        &mut self,
        needle: NodeId,
        cursor: usize,
        observer: &mut O,
    ) -> Result<Move, Halt> {
        let waiting = self.scanner.stacks.waiting.len();
        vectorised::<O, _>(
            #[inline(always)]
            |_| self.try_alone(needle, cursor, waiting, observer),
        )
    }

    #[inline(never)]
    pub(super) fn resume_apart<O: Observer>(
        &mut self,
        alternative: Alternative,
        observer: &mut O,
    ) -> Result<Move, Halt> {
        vectorised::<O, _>(
            #[inline(always)]
            |_| self.resume(alternative, observer),
        )
    }

    /// No alternative is left.
    #[inline(always)]
    pub(super) fn fail<O: Observer>(&mut self) -> Result<Verdict, Halt> {
        self.step::<O>().map(|()| Verdict::Failed)
    }

    /// Pops the frame of a call, and gives the call's subsequent.
    #[inline(always)]
    pub(super) fn return_from_rule(&mut self) -> NodeId {
        let Frame::Entered { by, .. } = self.scanner.stacks.pop_frame() else {
            unreachable!("a rule has popped every frame of its own")
        };
        self.scanner.stacks.drop_dead_frames();
        self.program.node(by).cat
    }

    /// Tries a node afresh.
    #[inline(always)]
    fn attempt<O: Observer>(&mut self, needle: NodeId, cursor: usize, observer: &mut O) -> Result<Move, Halt> {
        self.step::<O>()?;
        let (program, text) = (self.program, self.subject.text);
        let (node, waiting) = (program.node(needle), self.scanner.stacks.waiting.len());
        if self.scanner.memory.remembers_visits && node.is_join && !self.visit(needle, node, false, cursor) {
            return Ok(Continue(self.shortcut(node)));
        }
        if node.alt != NodeId::NONE {
            if O::SIGHT == Sight::Results && !node.opening.admits(text.get(cursor)) {
                return Ok(Continue(Some((node.alt, cursor))));
            }
            if O::SIGHT != Sight::Results || program.node(node.alt).chain_opening.admits(text.get(cursor)) {
                self.scanner.stacks.keep(node.alt, cursor, NONE);
            }
        }
        self.try_alone(needle, cursor, waiting, observer)
    }

    /// Tries a node without its alternates. `waiting` is how many alternatives there were before those.
    #[inline(always)]
    fn try_alone<O: Observer>(
        &mut self,
        needle: NodeId,
        cursor: usize,
        waiting: usize,
        observer: &mut O,
    ) -> Result<Move, Halt> {
        let (program, node) = (self.program, self.program.node(needle));
        let mut subsequent = node.cat;
        let to = match &node.op {
            Op::Call(rule) => {
                self.scanner.stacks.push_frame(Frame::Entered { by: needle, cursor: cursor as u32 });
                subsequent = program.entries[rule.index()];
                Some(cursor)
            }
            Op::Return => {
                subsequent = self.return_from_rule();
                Some(cursor)
            }
            Op::Abort => {
                self.report(observer, needle, cursor, None, false, waiting);
                return Ok(Break(()));
            }
            Op::Deferred(deferred) => self.deferred(deferred, needle, cursor, observer)?,
            Op::Read(format) => self.read(format, needle, cursor)?,
            Op::Count(bounds) => self.count(bounds, cursor, observer)?,
            _ => self.other(needle, node, cursor, observer),
        };
        let to = to.filter(|&to| to <= cursor || to <= self.bound());
        self.report(observer, needle, cursor, to, false, waiting);
        if let (Some(to), Some((variable, when))) = (to, node.capture) {
            self.capture(variable, when, cursor as u32, to, observer);
        }
        Ok(Continue(to.map(|to| (subsequent, to)).or_else(|| self.shortcut(node))))
    }

    /// Backs up to an alternative.
    #[inline(always)]
    fn resume<O: Observer>(&mut self, alternative: Alternative, observer: &mut O) -> Result<Move, Halt> {
        self.step::<O>()?;
        let (needle, cursor, waiting) =
            (alternative.needle, alternative.cursor as usize, self.scanner.stacks.waiting.len());
        observer.back_up(needle, cursor, waiting);
        if alternative.floor == NONE {
            return Ok(Continue(Some((needle, cursor))));
        }
        let node = self.program.node(needle);
        let to = self.retry(needle, node, cursor, alternative.floor).filter(|&to| to <= self.bound());
        self.report(observer, needle, cursor, to, true, waiting);
        if matches!(node.op, Op::Fence) {
            return Ok(Break(()));
        }
        Ok(Continue(to.map(|to| (node.cat, to)).or_else(|| self.shortcut(node))))
    }

    #[inline(always)]
    pub(super) fn step<O: Observer>(&mut self) -> Result<(), Halt> {
        if self.scanner.budget.spend() { Ok(()) } else { self.check_limits::<O>() }
    }

    #[inline(always)]
    fn report<O: Observer>(
        &mut self,
        observer: &mut O,
        needle: NodeId,
        cursor: usize,
        to: Option<usize>,
        is_retry: bool,
        waiting_before: usize,
    ) {
        if O::SIGHT != Sight::Results {
            let (unfit, fault) = (self.scanner.unfit.take(), self.scanner.fault.take());
            let (stacks, machine) = (&self.scanner.stacks, &self.scanner.machine);
            observer.attempt(&Attempt { needle, cursor, to, is_retry, waiting_before, unfit, fault, stacks, machine });
        }
    }

    /// The nodes that neither steer the needle nor can halt the search. Gives the new cursor.
    #[inline(always)]
    fn other<O: Observer>(&mut self, needle: NodeId, node: &Node, cursor: usize, observer: &mut O) -> Option<usize> {
        let (stacks, here) = (&mut self.scanner.stacks, cursor as u32);
        match &node.op {
            Op::Text(wanted, case) => return case.strip(wanted, self.subject.text, cursor, self.program.unit),
            Op::Scan(scan, set) => return self.scan(*scan, set, needle, node, cursor),
            Op::Open => stacks.push_mark(cursor, stacks.bound()),
            Op::OpenWide => stacks.push_mark(cursor, NONE),
            Op::Assign(variable, when) => {
                let (frame, start) = (stacks.frame as usize, stacks.pop_mark().cursor);
                let start = if self.program.effects.has_reader { self.start_of_capture(frame, start) } else { start };
                return self.capture(*variable, *when, start, cursor, observer);
            }
            Op::Strings(list) => return self.string_of(list, needle, cursor..self.subject.text.len()),
            Op::Run(run) => return self.run(run, needle, node, cursor),
            Op::Place(place, count) => return self.place_cursor(*place, *count, cursor),
            Op::Behind(sets) => return self.behind(sets, cursor),
            Op::Rem => return Some(self.subject.text.len()),
            Op::Arb => return self.arb(needle, node, cursor),
            Op::Bal(brackets) => return self.bal(brackets, needle, node, cursor),
            Op::Fail => return None,
            Op::Fence | Op::Succeed => stacks.keep(needle, cursor, here),
            Op::Cursor(variable) => {
                let count = Number::Integer(self.characters_before(cursor) as i64);
                self.scanner.machine.assign(*variable, Value::Number(count));
                observer.assign(*variable, Datum::Number(count));
            }
            Op::Action(action) => stacks.trail.push(TrailEntry::Action(*action)),
            Op::AssignSince(variable, when) => {
                let start = stacks.mark().cursor;
                return self.capture(*variable, *when, start, cursor, observer);
            }
            Op::Snapshot(variable) => stacks.push_snapshot(*variable, self.scanner.machine.immediate(*variable)),
            Op::Veil => stacks.push_frame(Frame::Entered { by: needle, cursor: here }),
            Op::Release => drop(stacks.pop_frame()),
            Op::Cut => drop(self.close(needle, node, cursor)),
            Op::Rewind => {
                let frame = stacks.frame as usize;
                let (start, round) = self.close(needle, node, cursor);
                if self.program.effects.has_reader {
                    self.unread(frame);
                }
                self.scanner.stacks.round = round;
                return Some(start);
            }
            Op::Refute => {
                self.close(needle, node, cursor);
                return None;
            }
            Op::Swap => {
                let first = stacks.pop_mark();
                stacks.push_mark(cursor, here);
                stacks.round = NONE;
                return Some(first.cursor as usize);
            }
            Op::Meet => return (stacks.mark().cursor == here).then_some(cursor),
            Op::Round => stacks.round = here,
            Op::Again => return (stacks.round != here).then_some(cursor),
            Op::CountedRound | Op::CountedAgain | Op::CountedLeave => return self.counted(&node.op, cursor),
            Op::RegexLoop => stacks.trail.push(TrailEntry::Once { choice: NONE, cursor: here }),
            Op::Once(choice) => return stacks.pass_once(*choice, here).then_some(cursor),
            Op::Null | Op::Loop | Op::Leave | Op::Accept => {}
            Op::Call(_) | Op::Return | Op::Abort | Op::Deferred(_) | Op::Read(_) | Op::Count(_) => {
                debug_assert!(false, "`try_alone` takes the nodes that steer the needle or can halt")
            }
        }
        Some(cursor)
    }

    #[inline(always)]
    pub(super) fn capture<O: Observer>(
        &mut self,
        variable: VarId,
        when: Assignment,
        start: u32,
        end: usize,
        observer: &mut O,
    ) -> Option<usize> {
        match when {
            Assignment::Conditional => {
                self.scanner.stacks.trail.push(TrailEntry::Assign { variable, start, end: end as u32 })
            }
            Assignment::Immediate => {
                self.scanner.machine.capture(variable, start, end as u32);
                observer.assign(variable, Datum::Text(&self.subject.text[start as usize..end]));
            }
        }
        Some(end)
    }
}
