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

/// What the caller wants to know about a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    /// Only whether it has a match.
    Verdict,
    /// The matches themselves.
    Matches,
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
pub struct Workspace(Option<Segment>);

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
        // Bit streams are exact more often than the DFA, and give start positions, so they may cost more.
        let plan = allowed.bits.and_then(|simd| Some((Plan::new(&shape, unit)?, simd)));
        let plan = plan.filter(|(plan, _)| !allowed.dfa || plan.cost() < 2 * dfa::COST);
        if allowed.literals {
            let budget = plan.as_ref().map_or(dfa::COST, |(plan, _)| plan.cost());
            filter.literals = Literals::best(&shape, unit, newline, budget);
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
                from = self.by_literals(literals, block, from, &mut offer)?;
            }
        }
        match &self.general {
            _ if from == block.len() => {}
            General::Bits(plan, simd) => {
                let segment = workspace.0.get_or_insert_with(|| Segment::new(*simd, self.newline));
                from = self.by_bits(plan, segment, block, from, &mut offer)?;
            }
            General::Dfa(dfa) => from = self.by_dfa(dfa, block, from, &mut offer)?,
            General::EveryLine => {}
        }
        self.every_line(block, from, &mut offer)
    }

    /// Whether a whole text, lines and all, has a string that a match needs.
    pub fn admits(&self, text: &[u8]) -> bool {
        self.literals.iter().all(|literals| !literals.can_search(text) || literals.find(text, 0).is_some())
    }

    fn every_line(&self, block: &[u8], from: usize, offer: &mut impl FnMut(Candidate) -> Answer) -> ControlFlow<()> {
        self.newline
            .lines(block, from)
            .try_for_each(|line| offer(Candidate { line, is_sure: false, starts: None }).map_continue(drop))
    }

    /// Each stage gives the place from which the next must go on.
    fn by_literals(
        &self,
        literals: &Literals,
        block: &[u8],
        start: usize,
        offer: &mut impl FnMut(Candidate) -> Answer,
    ) -> ControlFlow<(), usize> {
        let is_sure = self.is_exact && literals.is_whole;
        let saving = match &self.general {
            General::Bits(plan, _) => plan.cost() - literals.cost,
            General::Dfa(_) if !is_sure => dfa::COST - literals.cost,
            _ => u64::from(u32::MAX),
        };
        // In picoseconds: what the lines passed have cost beyond what the general stage would pay for them.
        let (mut from, mut waste) = (start, 0);
        while let Some(found) = literals.find(block, from) {
            let line = self.newline.line_around(block, from, found);
            let matched = offer(Candidate { line, is_sure, starts: None })?;
            let scan = 1000 * (line.end - line.start) as u64;
            let is_scanned_anyway = matched && (self.need == Need::Matches || !self.is_exact);
            waste += 30_000 + if is_sure || is_scanned_anyway { 0 } else { 50_000 };
            waste += if self.needs_starts && !is_sure { 2 * scan } else { 0 };
            from = line.next;
            if waste > saving.saturating_mul((from - start) as u64 + 16_000) {
                return Continue(from);
            }
        }
        Continue(block.len())
    }

    fn by_bits(
        &self,
        plan: &Plan,
        segment: &mut Segment,
        block: &[u8],
        mut from: usize,
        offer: &mut impl FnMut(Candidate) -> Answer,
    ) -> ControlFlow<(), usize> {
        let only_rejects = (self.need == Need::Matches || !self.is_exact) && !(self.gives_starts && self.needs_starts);
        while from < block.len() {
            let end = match block.get(from..from + Segment::LENGTH) {
                None => block.len(),
                Some(window) => memchr::memrchr(self.newline.terminator(), window)
                    .map_or_else(|| self.newline.line_from(block, from).next, |last| from + last + 1),
            };
            let lines = &block[from..end];
            if lines.len() > plan.longest_line() || !segment.search(plan, lines) {
                self.every_line(&block[..end], from, offer)?;
                from = end;
                continue;
            }
            let (mut at, mut passed) = (0, 0);
            while let Some((line, starts)) = (at < lines.len()).then(|| segment.next_line(lines, at)).flatten() {
                (at, passed) = (line.next, passed + 1);
                let line = Line { start: from + line.start, end: from + line.end, next: from + line.next };
                offer(Candidate { line, is_sure: self.is_exact, starts: self.gives_starts.then_some(starts) })?;
            }
            from = end;
            if only_rejects && passed > 8 && passed * 10 > segment.line_count() * 9 {
                break;
            }
        }
        Continue(from)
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
