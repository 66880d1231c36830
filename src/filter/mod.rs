//! Picks the lines of a block that the scanner needs to see. This file alone chooses how.
//!
//! A filter may pass too much, never too little, and says when it is sure of a line.
//!
//! Each block starts with the cheapest stage, and moves on to the next when the lines that it
//! passes have cost more than the next would have. So the choice follows the real input, and it
//! does not depend on which thread has the block.

mod bits;
mod dfa;
mod literals;
mod shape;

use std::ops::ControlFlow::{self, Continue};

use self::bits::{Plan, Segment};
use self::dfa::Dfa;
use self::literals::Literals;
use self::shape::Shape;
use crate::compile::{Effects, Grammar};
use crate::scanner::Starts;
use crate::syntax::builtins::Place;
use crate::text::{Line, Newline, Simd};

/// What the caller wants to know about its input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    /// Only whether it has a match.
    Verdict,
    /// The matches themselves.
    Matches,
    /// Nothing about lines: only whether a subject that has many could match at all.
    Screening,
}

/// The filters to choose among. Tests narrow this, to try each one alone.
#[derive(Clone, Copy, Debug)]
pub struct Allowed {
    pub literals: bool,
    pub bits: Option<Simd>,
    pub dfa: bool,
}

impl Allowed {
    pub fn all() -> Self {
        Allowed { literals: true, bits: Some(Simd::best()), dfa: true }
    }
}

pub struct Candidate<'a> {
    pub line: Line,
    /// Whether the line is known to match.
    pub is_sure: bool,
    pub starts: Option<Starts<'a>>,
}

/// The caller's answer to a candidate: whether it matched, or that the search is over.
pub type Answer = ControlFlow<(), bool>;

#[derive(Debug)]
pub struct Filter {
    literals: Vec<Literals>,
    general: General,
    newline: Newline,
    need: Need,
    /// Whether a line that has the shape is sure to match, with nothing left for the scanner to do.
    is_exact: bool,
    /// Whether the scanner may skip to the start positions that bit streams find.
    gives_starts: bool,
    /// Whether the scanner would otherwise try many start positions in a line.
    needs_starts: bool,
}

/// The stage that takes over when no literal pays.
#[derive(Debug)]
enum General {
    Bits(Plan, Simd),
    Dfa(Dfa),
    EveryLine,
}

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
    pub fn new(grammar: &Grammar, effects: Effects, newline: Newline, need: Need, allowed: Allowed) -> Self {
        let unit = grammar.options.unit;
        let (shape, is_exact) = Shape::of(grammar, effects);
        let is_exact = is_exact && !effects.acts_on_success;
        let needs_starts = !matches!(shape.steps().first(), Some(Shape::Text(..) | Shape::At(Place::Pos, 0)));
        let gives_starts = effects.may_skip_starts();
        let mut filter = Filter {
            literals: Vec::new(),
            general: General::EveryLine,
            newline,
            need,
            is_exact,
            gives_starts,
            needs_starts,
        };
        if effects.shows_failure {
            return filter;
        }
        let simd = allowed.bits.unwrap_or(Simd::best());
        if need == Need::Screening {
            return Filter { literals: Literals::best(&shape, unit, None, simd, dfa::COST), ..filter };
        }
        // Bit streams are exact more often than the DFA, and give start positions, so they may cost more.
        let plan = allowed.bits.and_then(|simd| Some((Plan::new(&shape, unit)?, simd)));
        let plan = plan.filter(|(plan, _)| !allowed.dfa || plan.cost() < 2 * dfa::COST);
        if allowed.literals {
            let budget = plan.as_ref().map_or(dfa::COST, |(plan, _)| plan.cost());
            filter.literals = Literals::best(&shape, unit, Some(newline), simd, budget);
        }
        filter.general = match plan {
            Some((plan, simd)) => General::Bits(plan, simd),
            None if allowed.dfa => General::Dfa(Dfa::new(shape, unit, newline)),
            None => General::EveryLine,
        };
        filter
    }

    /// Offers each line of `block` that may match, in order.
    pub fn each(
        &self,
        block: &[u8],
        workspace: &mut Workspace,
        mut offer: impl FnMut(Candidate) -> Answer,
    ) -> ControlFlow<()> {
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
        self.every_line(block, from, &mut offer)
    }

    /// For [`Need::Screening`]: whether a text has the strings that a match needs.
    pub fn admits(&self, text: &[u8]) -> bool {
        self.literals.iter().all(|literals| !literals.can_search(text) || literals.find(text, 0).is_some())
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
                Some((plan, simd)) if length <= plan.longest_line() => {
                    if workspace.gathered.len() + length > Segment::LENGTH {
                        self.refine(plan, simd, workspace, offer)?;
                    }
                    workspace.places.push((workspace.gathered.len(), line.start));
                    workspace.gathered.extend_from_slice(&block[line.start..line.next]);
                    waste += general_cost * length as u64;
                }
                _ => {
                    refiner.map_or(Continue(()), |(plan, simd)| self.refine(plan, simd, workspace, offer))?;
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
        plan: &Plan,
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
        plan: &Plan,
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

    /// Says how many lines the streams passed. `in_block` tells where in the block a line starts.
    #[inline(always)]
    fn by_segment(
        &self,
        plan: &Plan,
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

    /// The strings that are searched for first, as text.
    pub fn literals(&self) -> impl Iterator<Item = (&str, bool)> {
        self.literals.iter().map(|literals| (literals.description.as_str(), self.is_exact && literals.is_whole))
    }

    /// Whether the scanner is told where matches can start.
    pub fn gives_starts(&self) -> bool {
        self.gives_starts && matches!(self.general, General::Bits(..))
    }

    /// The general stage as text, and whether it is exact.
    pub fn general(&self) -> Option<(String, bool)> {
        match &self.general {
            General::Bits(plan, simd) => {
                Some((format!("bit streams ({}; {})", simd.name(), plan.describe()), self.is_exact))
            }
            General::Dfa(dfa) => dfa.built().map(|dfa| ("a lazy DFA".to_owned(), self.is_exact && dfa.is_faithful)),
            General::EveryLine => None,
        }
    }
}
