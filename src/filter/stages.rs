//! Takes a block through a filter's stages.
//!
//! Each block starts with the cheapest stage, and moves on to the next when the lines that it
//! passes have cost more than the next would have. So the choice follows the real input, and it
//! does not depend on which thread has the block.

use std::ops::ControlFlow::{self, Continue};

use super::bits::{Segment, StreamPlan};
use super::dfa::{self, Dfa};
use super::literals::Literals;
use super::{Answer, Candidate, Filter, General, Need};
use crate::text::{Line, Simd};

/// A filter's working space. Each thread needs its own.
#[derive(Debug, Default)]
pub struct Workspace {
    segment: Option<Segment>,
    /// Lines that have a literal, copied side by side for the bit streams to take at once.
    gathered: Vec<u8>,
    /// Where each of them starts, in `gathered` and in its block.
    places: Vec<(usize, usize)>,
}

impl Filter {
    /// Offers each line of `block` that may match, in order. Gives the number of matching lines
    /// that it has counted instead, which is 0 unless the need is [`Need::Count`].
    pub fn each(
        &self,
        block: &[u8],
        workspace: &mut Workspace,
        mut offer: impl FnMut(Candidate) -> Answer,
    ) -> ControlFlow<(), u64> {
        let mut from = 0;
        for literals in &self.literals {
            if from < block.len() && literals.can_search(block) {
                from = self.by_literals(literals, block, from, workspace, &mut offer)?;
            }
        }
        match &self.general {
            _ if from == block.len() => {}
            General::Bits(plan, simd) => {
                let segment = workspace.segment.get_or_insert_with(|| Segment::new(*simd, self.newline));
                from = self.by_bits(plan, segment, block, from, &mut offer)?;
            }
            General::Dfa(dfa) => from = self.by_dfa(dfa, block, from, &mut offer)?,
            General::EveryLine => {}
        }
        self.every_line(block, from, &mut offer)?;
        Continue(workspace.segment.as_mut().map_or(0, |segment| std::mem::take(&mut segment.counted)))
    }

    fn every_line(&self, block: &[u8], from: usize, offer: &mut impl FnMut(Candidate) -> Answer) -> ControlFlow<()> {
        self.newline
            .lines(block, from)
            .try_for_each(|line| offer(Candidate { line, is_sure: false, starts: None }).map_continue(drop))
    }

    /// Whether all that bit streams can do for the scanner is to spare it some lines.
    fn bits_only_reject(&self) -> bool {
        (self.need == Need::Matches || !self.is_exact) && !(self.gives_starts && self.needs_starts)
    }

    /// Each stage gives the place from which the next must go on.
    fn by_literals(
        &self,
        literals: &Literals,
        block: &[u8],
        start: usize,
        workspace: &mut Workspace,
        offer: &mut impl FnMut(Candidate) -> Answer,
    ) -> ControlFlow<(), usize> {
        let is_sure = self.is_exact && literals.is_whole;
        let (general_cost, refiner) = match &self.general {
            General::Bits(plan, _) if is_sure || self.bits_only_reject() => (plan.cost(), None),
            General::Bits(plan, simd) => (plan.cost(), Some((plan, *simd))),
            General::Dfa(_) if !is_sure => (dfa::COST, None),
            _ => (u64::from(u32::MAX), None),
        };
        // In picoseconds: what the lines found have cost, beyond what the general stage would pay for them.
        let (mut from, mut waste) = (start, 0);
        workspace.gathered.clear();
        workspace.places.clear();
        while waste <= (general_cost - literals.cost).saturating_mul((from - start) as u64 + 16_000) {
            let Some(found) = literals.find(block, from) else {
                from = block.len();
                break;
            };
            let line = self.newline.line_around(block, from, found);
            let length = line.next - line.start;
            (from, waste) = (line.next, waste + 30_000);
            match refiner {
                Some((plan, simd)) if length > Segment::LENGTH => {
                    self.refine(plan, simd, workspace, offer)?;
                    let segment = workspace.segment.get_or_insert_with(|| Segment::new(simd, self.newline));
                    self.by_segment(plan, segment, &block[line.start..line.next], |_| line.start, offer)?;
                }
                Some((plan, simd)) => {
                    if workspace.gathered.len() + length > Segment::LENGTH {
                        self.refine(plan, simd, workspace, offer)?;
                    }
                    workspace.places.push((workspace.gathered.len(), line.start));
                    workspace.gathered.extend_from_slice(&block[line.start..line.next]);
                    waste += general_cost * length as u64;
                }
                None => {
                    let matched = offer(Candidate { line, is_sure, starts: None })?;
                    waste += if matched {
                        0
                    } else {
                        50_000 + if self.needs_starts { 10_000 } else { 1000 } * length as u64
                    };
                }
            }
        }
        refiner.map_or(Continue(()), |(plan, simd)| self.refine(plan, simd, workspace, offer))?;
        Continue(from)
    }

    /// Passes the gathered lines through the bit streams.
    fn refine(
        &self,
        plan: &StreamPlan,
        simd: Simd,
        workspace: &mut Workspace,
        offer: &mut impl FnMut(Candidate) -> Answer,
    ) -> ControlFlow<()> {
        let Workspace { segment, gathered, places } = workspace;
        if !gathered.is_empty() {
            let (segment, mut rest) = (segment.get_or_insert_with(|| Segment::new(simd, self.newline)), places.iter());
            let in_block = |start| rest.find(|&&(copied, _)| copied == start).map_or(0, |&(_, original)| original);
            self.by_segment(plan, segment, gathered, in_block, offer)?;
        }
        gathered.clear();
        places.clear();
        Continue(())
    }

    fn by_bits(
        &self,
        plan: &StreamPlan,
        segment: &mut Segment,
        block: &[u8],
        mut from: usize,
        offer: &mut impl FnMut(Candidate) -> Answer,
    ) -> ControlFlow<(), usize> {
        while from < block.len() {
            let end = match block.get(from..from + Segment::LENGTH) {
                None => block.len(),
                Some(window) => memchr::memrchr(self.newline.terminator(), window)
                    .map_or_else(|| self.newline.line_from(block, from).next, |last| from + last + 1),
            };
            let passed = self.by_segment(plan, segment, &block[from..end], |start| from + start, offer)?;
            from = end;
            if self.bits_only_reject() && passed > 8 && passed * 10 > segment.line_count() * 9 {
                break;
            }
        }
        Continue(from)
    }

    /// Says how many lines the streams have offered. `in_block` tells where in the block a line starts.
    #[inline(always)]
    fn by_segment(
        &self,
        plan: &StreamPlan,
        segment: &mut Segment,
        lines: &[u8],
        mut in_block: impl FnMut(usize) -> usize,
        offer: &mut impl FnMut(Candidate) -> Answer,
    ) -> ControlFlow<(), usize> {
        let mut moved = |line: Line| line.moved_to(in_block(line.start));
        if lines.len() > plan.longest_line() || !segment.search(plan, lines) {
            self.every_line(lines, 0, &mut |candidate| offer(Candidate { line: moved(candidate.line), ..candidate }))?;
            return Continue(0);
        }
        if self.need == Need::Count && self.is_exact {
            segment.count_matching_lines();
            return Continue(0);
        }
        let (mut at, mut passed) = (0, 0);
        while at < lines.len()
            && let Some((line, starts)) = segment.next_line(lines, at)
        {
            (at, passed) = (line.next, passed + 1);
            offer(Candidate {
                line: moved(line),
                is_sure: self.is_exact,
                starts: self.gives_starts.then_some(starts),
            })?;
        }
        Continue(passed)
    }

    fn by_dfa(
        &self,
        dfa: &Dfa,
        block: &[u8],
        mut from: usize,
        offer: &mut impl FnMut(Candidate) -> Answer,
    ) -> ControlFlow<(), usize> {
        // The scanner is through a few lines before a DFA could be built.
        let is_worth_building = cfg!(any(test, fuzzing)) || block.len() > 1000;
        let Some(dfa) = is_worth_building.then(|| dfa.built()).flatten() else { return Continue(from) };
        let is_sure = self.is_exact && dfa.is_faithful;
        let (mut passed, start) = (0, from);
        while let Some(found) = (from < block.len()).then(|| dfa.find(block, from)).flatten() {
            let line = self.newline.line_around(block, from, found);
            if line.start == block.len() {
                break;
            }
            offer(Candidate { line, is_sure, starts: None })?;
            (from, passed) = (line.next, passed + line.next - line.start);
            if (self.need == Need::Matches || !is_sure) && passed > 8000 && passed * 10 > (from - start) * 9 {
                return Continue(from);
            }
        }
        Continue(block.len())
    }
}
