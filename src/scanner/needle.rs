//! Threads the needle through the node array from one start position.

use super::memory::Visit;
use super::stacks::{Entry, Frame, NONE};
use super::{Attempt, Halt, Observer, Search, Sight};
use crate::compile::{Node, NodeId, Op};
use crate::syntax::Assignment;
use crate::text::Case;
use crate::value::{Datum, Number, Value, VarId};

pub enum Verdict {
    Matched(usize),
    Failed,
    Aborted,
}

impl Search<'_> {
    #[inline]
    pub(super) fn thread<O: Observer>(&mut self, start: usize, observer: &mut O) -> Result<Verdict, Halt> {
        let (program, text) = (self.program, self.subject.text);
        let nodes = &program.nodes[..];
        let (mut needle, mut cursor) = (NodeId::FIRST, start);
        self.scanner.stacks.clear();
        loop {
            if needle == NodeId::NONE {
                return Ok(Verdict::Matched(cursor));
            }
            self.step::<O>()?;
            let node = &nodes[needle.index()];
            let waiting = self.scanner.stacks.waiting.len();
            if !self.scanner.memory.remembers_visits || !node.is_join || self.visit(needle, false, cursor) {
                if node.alt != NodeId::NONE {
                    if O::SIGHT == Sight::Results && !node.opening.admits(text.get(cursor)) {
                        needle = node.alt;
                        continue;
                    }
                    if O::SIGHT != Sight::Results || nodes[node.alt.index()].chain_opening.admits(text.get(cursor)) {
                        self.scanner.stacks.keep(node.alt, cursor, NONE);
                    }
                }
                let mut subsequent = node.cat;
                let to = match &node.op {
                    Op::Text(wanted, Case::Exact) => {
                        starts_with(&text[cursor..], wanted).then_some(cursor + wanted.len())
                    }
                    Op::Scan(scan, set) => self.scan(*scan, set, needle, node, cursor),
                    Op::Open => {
                        self.scanner.stacks.push_mark(cursor);
                        Some(cursor)
                    }
                    Op::Assign(variable, when) => {
                        let start = self.scanner.stacks.pop_mark().cursor;
                        self.capture(*variable, *when, start, cursor, observer)
                    }
                    Op::Call(rule) => {
                        self.scanner.stacks.push_frame(Frame::Entered { by: needle, cursor: cursor as u32 });
                        subsequent = program.entries[rule.index()];
                        Some(cursor)
                    }
                    Op::Return => {
                        if let Frame::Entered { by, .. } = self.scanner.stacks.pop_frame() {
                            subsequent = nodes[by.index()].cat;
                        }
                        Some(cursor)
                    }
                    Op::Abort => {
                        self.report(observer, needle, cursor, None, false, waiting);
                        return Ok(Verdict::Aborted);
                    }
                    Op::Deferred(deferred) => self.deferred(deferred, needle, cursor)?,
                    Op::Count(bounds) => self.count(bounds, cursor)?,
                    _ => self.other(needle, node, cursor, observer),
                };
                self.report(observer, needle, cursor, to, false, waiting);
                if let Some(to) = to {
                    (needle, cursor) = (subsequent, to);
                    continue;
                }
            }
            (needle, cursor) = loop {
                let Some(alternative) = self.scanner.stacks.back_up() else { return Ok(Verdict::Failed) };
                let (needle, cursor, waiting) =
                    (alternative.needle, alternative.cursor as usize, self.scanner.stacks.waiting.len());
                observer.back_up(needle, cursor, waiting);
                if alternative.floor == NONE {
                    break (needle, cursor);
                }
                self.step::<O>()?;
                let node = &nodes[needle.index()];
                let to = self.retry(needle, node, cursor, alternative.floor);
                self.report(observer, needle, cursor, to, true, waiting);
                match to {
                    Some(to) => break (node.cat, to),
                    None if matches!(node.op, Op::Fence) => return Ok(Verdict::Aborted),
                    None => {}
                }
            };
        }
    }

    #[inline(always)]
    fn step<O: Observer>(&mut self) -> Result<(), Halt> {
        let budget = &mut self.scanner.budget;
        budget.steps += 1;
        if budget.steps > budget.checkpoint { self.check_limits::<O>() } else { Ok(()) }
    }

    #[inline(always)]
    fn report<O: Observer>(
        &self,
        observer: &mut O,
        needle: NodeId,
        cursor: usize,
        to: Option<usize>,
        is_retry: bool,
        waiting_before: usize,
    ) {
        if O::SIGHT != Sight::Results {
            let (stacks, machine) = (&self.scanner.stacks, &self.scanner.machine);
            observer.attempt(&Attempt { needle, cursor, to, is_retry, waiting_before, stacks, machine });
        }
    }

    /// Notes that the needle is at a node. False if it has been there before, and so has failed.
    pub(super) fn visit(&mut self, needle: NodeId, is_inside: bool, cursor: usize) -> bool {
        let is_empty_round = self.scanner.stacks.round == cursor as u32;
        self.scanner.memory.visit(needle, Visit { is_inside, is_empty_round }, cursor)
    }

    /// The nodes that neither steer the needle nor can halt the search. Gives the new cursor.
    #[inline(always)]
    fn other<O: Observer>(&mut self, needle: NodeId, node: &Node, cursor: usize, observer: &mut O) -> Option<usize> {
        let (stacks, here) = (&mut self.scanner.stacks, cursor as u32);
        match &node.op {
            Op::Text(wanted, case) => return case.strip(wanted, self.subject.text, cursor, self.program.unit),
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
            Op::Action(action) => stacks.trail.push(Entry::Action(*action)),
            Op::AssignSince(variable, when) => {
                let start = stacks.mark().cursor;
                return self.capture(*variable, *when, start, cursor, observer);
            }
            Op::Snapshot(variable) => stacks.push_snapshot(*variable, self.scanner.machine.immediate(*variable)),
            Op::Veil => stacks.push_frame(Frame::Entered { by: needle, cursor: here }),
            Op::Release => drop(stacks.pop_frame()),
            Op::Cut => drop(stacks.cut()),
            Op::Rewind => {
                let mark = stacks.cut();
                stacks.round = mark.round;
                return Some(mark.cursor as usize);
            }
            Op::Refute => {
                stacks.cut();
                return None;
            }
            Op::Swap => {
                let first = stacks.pop_mark();
                stacks.push_mark(cursor);
                stacks.round = NONE;
                return Some(first.cursor as usize);
            }
            Op::Meet => return (stacks.mark().cursor == here).then_some(cursor),
            Op::Round => stacks.round = here,
            Op::Again => return (stacks.round != here).then_some(cursor),
            Op::CountedRound | Op::CountedAgain | Op::CountedLeave => return self.counted(&node.op, cursor),
            Op::RegexLoop => stacks.trail.push(Entry::Once { choice: NONE, cursor: here }),
            Op::Once(choice) => return stacks.pass_once(*choice, here).then_some(cursor),
            _ => {}
        }
        Some(cursor)
    }

    #[inline(always)]
    fn capture<O: Observer>(
        &mut self,
        variable: VarId,
        when: Assignment,
        start: u32,
        end: usize,
        observer: &mut O,
    ) -> Option<usize> {
        match when {
            Assignment::Conditional => {
                self.scanner.stacks.trail.push(Entry::Assign { variable, start, end: end as u32 })
            }
            Assignment::Immediate => {
                self.scanner.machine.assign(variable, Value::Subject(start, end as u32));
                observer.assign(variable, Datum::Text(&self.subject.text[start as usize..end]));
            }
        }
        Some(end)
    }
}

/// Strings in patterns are short and usually differ at once, so this beats a call to `memcmp`.
#[inline(always)]
fn starts_with(text: &[u8], prefix: &[u8]) -> bool {
    text.len() >= prefix.len()
        && if prefix.len() <= 8 {
            prefix.iter().zip(text).all(|(a, b)| a == b)
        } else {
            text[0] == prefix[0] && text.starts_with(prefix)
        }
}
