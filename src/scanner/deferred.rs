//! The components that evaluate something when the needle reaches them.
//! A test that fails, or an unfit value, fails the component.

use super::evaluate::Evaluation;
use super::limits::STACK_LIMIT;
use super::stacks::{Frame, NONE};
use super::{Halt, Observer, Search};
use crate::compile::{Deferred, NodeId, Op};
use crate::syntax::builtins::Scan;
use crate::text::{Case, CharSet};
use crate::value::{Expr, Trouble, Value};

impl Search<'_> {
    #[inline]
    fn value_of(&mut self, expression: &Expr, observer: &mut impl Observer) -> Result<Option<Value>, Halt> {
        Ok(match self.evaluate(expression, observer)? {
            Evaluation::Gives(value) => Some(value),
            Evaluation::Fails => None,
            Evaluation::Unfit(unfit) => {
                self.scanner.unfit = Some(unfit);
                None
            }
        })
    }

    fn count_of(&mut self, expression: &Expr, observer: &mut impl Observer) -> Result<Option<usize>, Halt> {
        let Some(value) = self.value_of(expression, observer)? else { return Ok(None) };
        let count = self.scanner.machine.count(value, self.subject.text);
        if let Err(Trouble::Unfit(reason, operand)) = count {
            self.scanner.unfit = Some((reason, operand));
        }
        Ok(count.ok())
    }

    pub(super) fn deferred(
        &mut self,
        deferred: &Deferred,
        needle: NodeId,
        cursor: usize,
        observer: &mut impl Observer,
    ) -> Result<Option<usize>, Halt> {
        let (text, unit) = (self.subject.text, self.program.unit);
        Ok(match deferred {
            Deferred::Test(test) => self.value_of(test, observer)?.map(|_| cursor),
            Deferred::Place(place, count) => {
                self.count_of(count, observer)?.and_then(|count| self.place_cursor(*place, count, cursor))
            }
            Deferred::Text(value, case) => self.value_of(value, observer)?.and_then(|value| {
                let value = self.scanner.machine.stringify(value);
                let wanted = self.scanner.machine.text(value, text);
                // A comparison that fails at once is no long scan.
                let is_long = wanted.first() == text.get(cursor) || *case == Case::Folded;
                self.scanner.budget.effort += if is_long { wanted.len().min(text.len() - cursor) as u64 } else { 0 };
                case.strip(wanted, text, cursor, unit)
            }),
            Deferred::Scan(scan, value, fixed, case) => self.value_of(value, observer)?.and_then(|value| {
                let value = self.scanner.machine.stringify(value);
                let end = self.scan_value(*scan, value, fixed, *case, cursor)?;
                if *scan == Scan::Breakx {
                    self.keep_breaks(needle, value, fixed, *case, end);
                }
                Some(end)
            }),
        })
    }

    /// A primitive whose set is `value`'s characters and `fixed`.
    fn scan_value(&mut self, scan: Scan, value: Value, fixed: &CharSet, case: Case, cursor: usize) -> Option<usize> {
        let (text, unit) = (self.subject.text, self.program.unit);
        let members = self.scanner.machine.text(value, text);
        if members.is_empty() && fixed.is_empty() {
            return None;
        }
        let (mut work, bound) = (0, self.bound().max(cursor));
        let mut step = |at: usize| {
            let (character, length) = (at < text.len() && at <= bound).then(|| unit.decode(text, at))?;
            work += members.len().max(1) as u64;
            let same = |(member, _): (Option<char>, _)| {
                member.zip(character).is_some_and(|(a, b)| case.canonical(a, unit) == case.canonical(b, unit))
            };
            let is_member = fixed.contains(character) || unit.chars(members).any(same);
            (is_member != scan.complements()).then_some(at + length)
        };
        let end = match scan {
            Scan::Any | Scan::NotAny => step(cursor),
            Scan::After | Scan::NotAfter => {
                let is_after = cursor > 0 && step(unit.previous(text, cursor)).is_some();
                (is_after == (scan == Scan::After)).then_some(cursor)
            }
            _ => std::iter::successors(Some(cursor), |&at| step(at)).last().filter(|&end| match scan {
                Scan::Span => end > cursor,
                Scan::Break | Scan::Breakx => end < text.len(),
                _ => true,
            }),
        };
        self.scanner.budget.effort += work;
        end
    }

    /// `BREAKX(*s)` keeps the set that it found, though the variables may change before it is
    /// backed into. So all its later stops are found now, and left waiting in order.
    fn keep_breaks(&mut self, needle: NodeId, value: Value, fixed: &CharSet, case: Case, mut stop: usize) {
        let first = self.scanner.stacks.waiting.len();
        while stop < self.bound()
            && let Some(next) = self.after(stop).and_then(|at| self.scan_value(Scan::Break, value, fixed, case, at))
        {
            self.scanner.stacks.keep(needle, stop, next as u32);
            stop = next;
            if self.scanner.stacks.bytes() > STACK_LIMIT {
                return;
            }
        }
        self.scanner.stacks.waiting[first..].reverse();
    }

    pub(super) fn count(
        &mut self,
        (min, max): &(Expr, Expr),
        cursor: usize,
        observer: &mut impl Observer,
    ) -> Result<Option<usize>, Halt> {
        let bounds = self.count_of(min, observer)?.zip(self.count_of(max, observer)?).filter(|(min, max)| min <= max);
        let clamp = |count: usize| u32::try_from(count).unwrap_or(u32::MAX);
        Ok(bounds.map(|(min, max)| {
            self.scanner.stacks.push_frame(Frame::Count { needed: clamp(min), allowed: clamp(max), round: NONE });
            cursor
        }))
    }

    /// The beads of `REP(P, *n, *m)`.
    pub(super) fn counted(&mut self, op: &Op, cursor: usize) -> Option<usize> {
        let stacks = &mut self.scanner.stacks;
        let Frame::Count { needed, allowed, round } = stacks.pop_frame() else {
            unreachable!("the linker pairs this node with a count")
        };
        let next = match op {
            Op::CountedLeave => return (needed == 0).then_some(cursor),
            Op::CountedAgain => (round != cursor as u32).then_some(Frame::Count { needed, allowed, round })?,
            _ => {
                let round = if needed == 0 { cursor as u32 } else { NONE };
                Frame::Count { needed: needed.saturating_sub(1), allowed: allowed.checked_sub(1)?, round }
            }
        };
        stacks.push_frame(next);
        Some(cursor)
    }
}
