//! The primitives that move the cursor, and what each does when the needle backs into it.
//! Each function gives the new cursor, or `None` for failure.

use std::ops::Range;

use super::Search;
use crate::compile::{Node, NodeId, Op, Run, Set, any_bead};
use crate::syntax::builtins::{Place, Scan};
use crate::text::{Class, StringList, Unit};

impl Search<'_> {
    /// The furthest that the cursor may go. It lies past the subject, except in the second part of
    /// `BOTH` or `EXCEPT`, whose cost must depend only on the text that the first part matched.
    #[inline(always)]
    pub(super) fn bound(&self) -> usize {
        self.scanner.stacks.bound() as usize
    }

    /// Runs a scan that has a limit, through the memory if that is on, and counts it by its length.
    #[inline(always)]
    fn scan_from(&mut self, needle: NodeId, at: usize, scan: impl Fn(usize, usize) -> usize) -> usize {
        let length = self.subject.text.len();
        let (end, scanned) = if self.scanner.memory.is_on {
            self.scanner.memory.run_end(needle, at..length, self.program.tuning.scanner.stretch, &scan)
        } else {
            let end = scan(at, length.min(self.bound().max(at).saturating_add(1)));
            (end, end - at)
        };
        self.scanner.budget.count_scan(scanned);
        end
    }

    #[inline(always)]
    fn run_end(&mut self, needle: NodeId, class: &Class, at: usize) -> usize {
        let subject = self.subject;
        self.scan_from(
            needle,
            at,
            #[inline(always)]
            |at, limit| class.run_end(subject, at, limit),
        )
    }

    /// Whether a node may stop at `cursor`: not if it has stopped there before, and all failed.
    #[inline]
    pub(super) fn may_stop(&mut self, needle: NodeId, node: &Node, cursor: usize) -> bool {
        cursor <= self.bound()
            && (!self.scanner.memory.remembers_visits || !node.stands_alone || self.visit(needle, node, true, cursor))
    }

    /// Stops at `cursor`, and leaves the node waiting to be asked for another match.
    #[inline]
    pub(super) fn pause(&mut self, needle: NodeId, cursor: usize) -> Option<usize> {
        self.scanner.stacks.keep(needle, cursor, cursor as u32);
        Some(cursor)
    }

    #[inline(always)]
    pub(super) fn scan(
        &mut self,
        scan: Scan,
        class: &Class,
        needle: NodeId,
        node: &Node,
        cursor: usize,
    ) -> Option<usize> {
        let text = self.subject.text;
        match scan {
            Scan::Any | Scan::NotAny => class.step(text, cursor),
            Scan::Span | Scan::Nspan | Scan::Break | Scan::Nbreak | Scan::Breakx => {
                let end = self.run_end(needle, class, cursor);
                match scan {
                    Scan::Span => (end > cursor).then_some(end),
                    Scan::Break => (end < text.len()).then_some(end),
                    Scan::Breakx if end == text.len() || !self.may_stop(needle, node, end) => None,
                    Scan::Breakx => self.pause(needle, end),
                    _ => Some(end),
                }
            }
            Scan::After => class.is_before(text, cursor).then_some(cursor),
            Scan::NotAfter => (!class.is_before(text, cursor)).then_some(cursor),
            Scan::Before => class.step(text, cursor).map(|_| cursor),
            Scan::NotBefore => class.step(text, cursor).is_none().then_some(cursor),
        }
    }

    #[inline(always)]
    pub(super) fn behind(&self, sets: &[Set], cursor: usize) -> Option<usize> {
        let text = self.subject.text;
        let step_back = |at, set: &Set| set.is_before(text, at).then(|| set.unit.previous(text, at));
        sets.iter().rev().try_fold(cursor, step_back).map(|_| cursor)
    }

    #[inline]
    pub(super) fn place_cursor(&mut self, place: Place, count: usize, cursor: usize) -> Option<usize> {
        let (text, unit) = (self.subject.text, self.program.unit);
        // A character takes one to four bytes, which rules out most cursors without counting.
        let could_span = |bytes: usize| count <= bytes && bytes <= count.saturating_mul(4);
        let target = match place {
            Place::Pos if !could_span(cursor) => return None,
            Place::Rpos if !could_span(text.len() - cursor) => return None,
            Place::Len => unit.advance(text, cursor, count),
            Place::Pos | Place::Tab => unit.advance(text, 0, count),
            Place::Rpos | Place::Rtab => unit.before_end(text, count),
        };
        self.scanner.budget.effort += count.min(text.len()) as u64;
        target.filter(
            |&target| if matches!(place, Place::Pos | Place::Rpos) { target == cursor } else { target >= cursor },
        )
    }

    /// The cursor in characters, counted from where it was last asked for.
    pub(super) fn characters_before(&mut self, cursor: usize) -> usize {
        let last = self.scanner.counted;
        self.scanner.budget.effort += last.0.abs_diff(cursor) as u64;
        self.scanner.counted = (cursor, self.program.unit.count_from(self.subject.text, last, cursor));
        self.scanner.counted.1
    }

    /// `ARB` stops only where its subsequent could match.
    #[inline(always)]
    pub(super) fn arb(&mut self, needle: NodeId, node: &Node, mut cursor: usize) -> Option<usize> {
        let (subject, follow) = (self.subject, &self.program.node(node.cat).chain_opening);
        while self.may_stop(needle, node, cursor) {
            if follow.admits(subject.text.get(cursor)) {
                return self.pause(needle, cursor);
            }
            let (next, skippable) = (self.after(cursor)?, follow.skippable());
            cursor = self.scan_from(needle, next, |at, limit| subject.skip(&skippable, at, limit));
        }
        None
    }

    pub(super) fn run(&mut self, run: &Run, needle: NodeId, node: &Node, cursor: usize) -> Option<usize> {
        let (class, text) = (&*run.set, self.subject.text);
        let (floor, taken) = self.take(class, cursor, run.min);
        if taken < run.min {
            return None;
        }
        // Giving back leaves a member next, which is no use to a subsequent that cannot start with one.
        let gives_back = self.program.node(node.cat).chain_opening.overlaps(class.first);
        let end = if run.max != Run::ENDLESS {
            self.take(class, floor, run.max - run.min).0
        } else if gives_back && self.scanner.memory.remembers_visits && node.stands_alone {
            let mut end = Some(floor).filter(|&floor| self.visit(needle, node, true, floor))?;
            while let Some(next) = class.step(text, end).filter(|&next| self.visit(needle, node, true, next)) {
                end = next;
            }
            self.scanner.memory.shortcut.is_none().then_some(end)?
        } else {
            self.run_end(needle, class, floor)
        };
        let end = end.min(self.bound()).max(floor);
        if gives_back && end > floor {
            self.scanner.stacks.keep(needle, end, floor as u32);
        }
        Some(end)
    }

    /// The longest string of a list that a part of the subject starts with. The node is left waiting, for a shorter one.
    #[inline(never)]
    pub(super) fn string_of(&mut self, list: &StringList, needle: NodeId, part: Range<usize>) -> Option<usize> {
        let end = list.longest_at(&self.subject.text[..part.end], part.start)?;
        self.scanner.stacks.keep(needle, end, part.start as u32);
        Some(end)
    }

    /// Moves over at most `most` members. Gives the place reached and how many there were.
    #[inline]
    fn take(&mut self, class: &Class, mut at: usize, most: u32) -> (usize, u32) {
        let (subject, mut taken) = (self.subject.up_to(self.bound().max(at)), 0);
        if class.is_narrow() && most > 4 {
            let end = class.run_end(subject, at, subject.text.len().min(at.saturating_add(most as usize)));
            (at, taken) = (end, (end - at) as u32);
        } else {
            while let Some(next) = (taken < most).then(|| class.step(subject.text, at)).flatten() {
                (at, taken) = (next, taken + 1);
            }
        }
        self.scanner.budget.effort += u64::from(taken);
        (at, taken)
    }

    fn give_back(&mut self, needle: NodeId, node: &Node, from: usize, floor: usize, unit: Unit) -> Option<usize> {
        let (text, follow) = (self.subject.text, &self.program.node(node.cat).chain_opening);
        let mut cursor = unit.previous(text, from);
        if cursor > floor + self.program.tuning.scanner.far_back
            && let Some(byte) = follow.bytes().only().filter(u8::is_ascii)
        {
            cursor = floor + memchr::memrchr(byte, &text[floor..=cursor]).unwrap_or(0);
        }
        while cursor > floor && !follow.admits(text.get(cursor)) {
            cursor = unit.previous(text, cursor);
        }
        self.scanner.budget.count_scan(from - cursor);
        self.move_latest_stop(needle, cursor);
        if cursor > floor {
            self.scanner.stacks.keep(needle, cursor, floor as u32);
        }
        Some(cursor)
    }

    /// Asks a node that last matched up to `cursor` for its next match.
    #[inline(always)]
    pub(super) fn retry(&mut self, needle: NodeId, node: &Node, cursor: usize, floor: u32) -> Option<usize> {
        let next = self.after(cursor);
        match &node.op {
            Op::Arb => next.and_then(|next| self.arb(needle, node, next)),
            Op::Scan(scan, set) => next.and_then(|next| self.scan(*scan, set, needle, node, next)),
            Op::Run(run) => self.give_back(needle, node, cursor, floor as usize, run.set.unit),
            Op::Strings(list) => {
                self.string_of(list, needle, floor as usize..self.program.unit.previous(self.subject.text, cursor))
            }
            Op::Bal(brackets) => self.bal(brackets, needle, node, cursor),
            Op::Deferred(_) => Some(floor as usize),
            Op::Succeed => self.pause(needle, cursor),
            Op::Fence => None,
            // These leave nothing waiting, and so are never asked.
            Op::Null | Op::Text(..) | Op::Place(..) | Op::Behind(_) | Op::Rem | Op::Fail | Op::Abort => None,
            Op::Read(_) | Op::Cursor(_) | Op::Action(_) | Op::Call(_) | any_bead!() => None,
        }
    }
}
