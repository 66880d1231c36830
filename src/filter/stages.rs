//! Takes a block through a filter's stages.
//!
//! Each block starts with the cheapest stage, and moves on to the next when the lines that it
//! passes have cost more than the next would have. So the choice follows the real input, and it
//! does not depend on which thread has the block.

use std::ops::ControlFlow::{self, Continue};
use std::sync::atomic::Ordering;

use super::bits::{Segment, StreamPlan};
use super::dfa::Dfa;
use super::literals::Literals;
use super::{Answer, Candidate, Filter, General, Need};
use crate::strategy::cost;
use crate::text::{LINES_AT_ONCE, Line, Simd};

// Costs are in picoseconds. They are rough timings on the benchmark's inputs, and only their ratios matter.

/// What it costs to find the ends of a line that holds a literal.
const LINE_COST: u64 = 30_000;
/// What the scanner takes to refuse a line: to begin, and then for each byte, with and without many start positions to try.
const REFUSAL_COST: u64 = 50_000;
const BYTE_COST_WITH_STARTS: u64 = 10_000;
const BYTE_COST: u64 = 1000;
/// Literals start with the savings of this many bytes, so that a few early lines do not end their turn.
const LITERALS_CREDIT: u64 = 16_000;
/// The cost for a byte of a general stage that is never worth moving on to.
const PROHIBITIVE_COST: u64 = u32::MAX as u64;
/// A stage that can only spare the scanner lines is dropped for the rest of a block once it passes
/// nine tenths of them, if that is of more than this many lines for bit streams, or bytes for the others.
const FEWEST_LINES_JUDGED: usize = 8;
const FEWEST_BYTES_JUDGED: usize = 8000;

fn is_nearly_all(part: usize, whole: usize) -> bool {
    part * 10 > whole * 9
}

/// The place from which a block is still to be searched, once the literals have had their turn.
enum Handover {
    ToNextStage(usize),
    /// Nearly every line has them, and no later stage could spare the scanner any.
    ToScanner(usize),
}

/// A filter's working space. Each thread needs its own.
#[derive(Debug, Default)]
pub struct FilterWorkspace {
    segment: Option<Segment>,
    /// The matching lines of this block that were counted and not offered.
    counted: u64,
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
        workspace: &mut FilterWorkspace,
        mut offer: impl FnMut(Candidate) -> Answer,
    ) -> ControlFlow<(), u64> {
        let mut from = 0;
        workspace.counted = 0;
        let has_constants = self.literals.iter().any(|literals| literals.are_constants);
        for (stage, literals) in self.literals.iter().enumerate() {
            if from < block.len() && literals.can_search(block) {
                from = match self.by_literals(literals, block, from, workspace, &mut offer)? {
                    Handover::ToNextStage(from) => from,
                    // That most lines have the pattern's strings says nothing of a test's, nor the other way round.
                    Handover::ToScanner(from) if has_constants && stage + 1 < self.literals.len() => from,
                    Handover::ToScanner(from) => {
                        return self.every_line(block, from, &mut offer).map_continue(|()| workspace.counted);
                    }
                };
            }
        }
        match &self.general {
            _ if from == block.len() => {}
            General::Bits(plan, simd) => from = self.by_bits(plan, *simd, workspace, block, from, &mut offer)?,
            General::Dfa(dfa) => {
                from = self.before_dfa(dfa, block, from, &mut offer)?;
                from = self.by_dfa(dfa, block, from, &mut offer)?;
            }
            General::EveryLine => {}
        }
        self.every_line(block, from, &mut offer)?;
        Continue(workspace.counted)
    }

    fn every_line(
        &self,
        block: &[u8],
        mut from: usize,
        offer: &mut impl FnMut(Candidate) -> Answer,
    ) -> ControlFlow<()> {
        if from < block.len() {
            let mut room = [Line::default(); LINES_AT_ONCE];
            while let lines @ [.., last] = self.newline.next_lines(block, from, &mut room) {
                lines
                    .iter()
                    .try_for_each(|&line| offer(Candidate { line, is_sure: false, starts: None }).map_continue(drop))?;
                from = last.next;
            }
        }
        Continue(())
    }

    /// Whether all that bit streams can do for the scanner is to spare it some lines.
    fn bits_only_reject(&self) -> bool {
        let settles_some = self.is_exact || self.settles_flat_lines();
        (self.need == Need::Matches || !settles_some) && !(self.gives_starts && self.needs_starts)
    }

    fn by_literals(
        &self,
        literals: &Literals,
        block: &[u8],
        start: usize,
        workspace: &mut FilterWorkspace,
        offer: &mut impl FnMut(Candidate) -> Answer,
    ) -> ControlFlow<(), Handover> {
        let is_sure = self.is_exact && literals.is_whole;
        let (general_cost, refiner) = match &self.general {
            General::Bits(plan, _) if is_sure || self.bits_only_reject() => (plan.cost(), None),
            General::Bits(plan, simd) => (plan.cost(), Some((plan, *simd))),
            General::Dfa(_) if !is_sure => (cost::DFA, None),
            _ => (PROHIBITIVE_COST, None),
        };
        // What the lines found have cost, beyond what the general stage would pay for them.
        let (mut from, mut waste, mut matching) = (start, 0, 0);
        workspace.gathered.clear();
        workspace.places.clear();
        // A line without a test's constants would otherwise cost the scanner's time too.
        let saving = (general_cost + if literals.are_constants { BYTE_COST } else { 0 }).saturating_sub(literals.cost);
        let byte_cost = if self.needs_starts && !literals.are_constants { BYTE_COST_WITH_STARTS } else { BYTE_COST };
        while waste <= saving.saturating_mul((from - start) as u64 + LITERALS_CREDIT) {
            let Some(found) = literals.find(block, from) else {
                from = block.len();
                break;
            };
            let line = self.newline.line_around(block, from, found);
            let length = line.next - line.start;
            (from, waste) = (line.next, waste + LINE_COST);
            match refiner {
                Some((plan, simd)) if length > self.tuning.segment_length => {
                    self.refine(plan, simd, workspace, offer)?;
                    self.by_segment(plan, simd, workspace, &block[line.start..line.next], |_| line.start, offer)?;
                }
                Some((plan, simd)) => {
                    if workspace.gathered.len() + length > self.tuning.segment_length {
                        self.refine(plan, simd, workspace, offer)?;
                    }
                    workspace.places.push((workspace.gathered.len(), line.start));
                    workspace.gathered.extend_from_slice(&block[line.start..line.next]);
                    waste += general_cost * length as u64;
                }
                None => {
                    let matched = offer(Candidate { line, is_sure, starts: None })?;
                    waste += if matched { 0 } else { REFUSAL_COST + byte_cost * length as u64 };
                    let is_bound_for_scanner = matched || matches!(self.general, General::EveryLine);
                    matching += if is_bound_for_scanner && !is_sure { length } else { 0 };
                    if matching > FEWEST_BYTES_JUDGED && is_nearly_all(matching, from - start) {
                        return Continue(Handover::ToScanner(from));
                    }
                }
            }
        }
        refiner.map_or(Continue(()), |(plan, simd)| self.refine(plan, simd, workspace, offer))?;
        Continue(Handover::ToNextStage(from))
    }

    /// Passes the gathered lines through the bit streams.
    fn refine(
        &self,
        plan: &StreamPlan,
        simd: Simd,
        workspace: &mut FilterWorkspace,
        offer: &mut impl FnMut(Candidate) -> Answer,
    ) -> ControlFlow<()> {
        let (mut gathered, mut places) =
            (std::mem::take(&mut workspace.gathered), std::mem::take(&mut workspace.places));
        if !gathered.is_empty() {
            let mut rest = places.iter();
            let in_block = |start| rest.find(|&&(copied, _)| copied == start).map_or(0, |&(_, original)| original);
            self.by_segment(plan, simd, workspace, &gathered, in_block, offer)?;
        }
        gathered.clear();
        places.clear();
        (workspace.gathered, workspace.places) = (gathered, places);
        Continue(())
    }

    /// This and [`Filter::by_dfa`] give the place from which the scanner must have every line.
    fn by_bits(
        &self,
        plan: &StreamPlan,
        simd: Simd,
        workspace: &mut FilterWorkspace,
        block: &[u8],
        mut from: usize,
        offer: &mut impl FnMut(Candidate) -> Answer,
    ) -> ControlFlow<(), usize> {
        while from < block.len() {
            let end = match block.get(from..from + self.tuning.segment_length) {
                None => block.len(),
                Some(window) => memchr::memrchr(self.newline.terminator(), window)
                    .map_or_else(|| self.newline.line_from(block, from).next, |last| from + last + 1),
            };
            let passed = self.by_segment(plan, simd, workspace, &block[from..end], |start| from + start, offer)?;
            let lines = || workspace.segment.as_ref().map_or(0, Segment::line_count);
            from = end;
            if self.bits_only_reject() && passed > FEWEST_LINES_JUDGED && is_nearly_all(passed, lines()) {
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
        simd: Simd,
        workspace: &mut FilterWorkspace,
        lines: &[u8],
        mut in_block: impl FnMut(usize) -> usize,
        offer: &mut impl FnMut(Candidate) -> Answer,
    ) -> ControlFlow<(), usize> {
        let segment = workspace.segment.get_or_insert_with(|| Segment::new(simd, self.newline));
        let mut moved = |line: Line| line.moved_to(in_block(line.start));
        if lines.len() > plan.longest_line() || !segment.search(plan, lines) {
            self.every_line(lines, 0, &mut |candidate| offer(Candidate { line: moved(candidate.line), ..candidate }))?;
            return Continue(0);
        }
        if self.need == Need::Count && self.is_exact {
            workspace.counted += segment.count_matching_lines();
            return Continue(0);
        }
        let settled = segment.settle(plan, lines, self.tuning.fewest_starts_to_settle);
        let counted = settled.filter(|_| self.need == Need::Count);
        workspace.counted += counted.unwrap_or(0);
        // Each line takes three searches for a bit, which some processors are slow at without the newer instructions.
        simd.run(
            #[inline(always)]
            || {
                let (mut at, mut passed) = (0, 0);
                while at < lines.len()
                    && let Some((line, starts)) = match counted {
                        Some(_) => segment.next_doubtful_line(lines, at),
                        None => segment.next_line(lines, at),
                    }
                {
                    (at, passed) = (line.next, passed + 1);
                    offer(Candidate {
                        line: moved(line),
                        is_sure: self.is_exact || settled.is_some() && !segment.is_doubtful(line),
                        starts: self.gives_starts.then_some(starts),
                    })?;
                }
                Continue(passed)
            },
        )
    }

    /// A large DFA is not built while nearly every line matches, since it could spare the scanner few of them. Gives the
    /// place from which it is wanted.
    fn before_dfa(
        &self,
        dfa: &Dfa,
        block: &[u8],
        start: usize,
        offer: &mut impl FnMut(Candidate) -> Answer,
    ) -> ControlFlow<(), usize> {
        if dfa.is_built() || self.dfa_delay.fetch_sub((block.len() - start) as i64, Ordering::Relaxed) <= 0 {
            return Continue(start);
        }
        let mut matching = 0;
        for line in self.newline.lines(block, start) {
            matching +=
                if offer(Candidate { line, is_sure: false, starts: None })? { line.next - line.start } else { 0 };
            if line.next - start > FEWEST_BYTES_JUDGED && !is_nearly_all(matching, line.next - start) {
                return Continue(line.next);
            }
        }
        Continue(block.len())
    }

    fn by_dfa(
        &self,
        dfa: &Dfa,
        block: &[u8],
        mut from: usize,
        offer: &mut impl FnMut(Candidate) -> Answer,
    ) -> ControlFlow<(), usize> {
        let Some(dfa) =
            (from < block.len() && block.len() > self.tuning.shortest_block_for_dfa).then(|| dfa.built()).flatten()
        else {
            return Continue(from);
        };
        let is_sure = self.is_exact && dfa.is_faithful;
        let (mut passed, start) = (0, from);
        while let Some(found) = (from < block.len()).then(|| dfa.find(block, from)).flatten() {
            let line = self.newline.line_around(block, from, found);
            if line.start == block.len() {
                break;
            }
            offer(Candidate { line, is_sure, starts: None })?;
            (from, passed) = (line.next, passed + line.next - line.start);
            if (self.need == Need::Matches || !is_sure)
                && passed > FEWEST_BYTES_JUDGED
                && is_nearly_all(passed, from - start)
            {
                return Continue(from);
            }
        }
        Continue(block.len())
    }
}
