//! Picks the lines of a block that the scanner needs to see. This file builds the stages that the
//! pattern's `Strategy` asks for, and `stages` runs them.
//!
//! A filter may pass too much, never too little, and says when it is sure of a line.

mod bits;
mod coarse;
mod dfa;
mod landmark;
mod literals;
mod relax;
mod shape;
mod stages;
mod text;

use std::ops::ControlFlow;
use std::sync::atomic::AtomicI64;

use self::bits::StreamPlan;
use self::dfa::Dfa;
pub use self::dfa::OwnDfa;
use self::literals::{Literals, are_common};
pub use self::shape::Shape;
pub use self::stages::FilterWorkspace;
pub use self::text::{TextFilter, Window};
use crate::compile::{Grammar, NodeId, Program};
use crate::scanner::Starts;
pub use crate::strategy::Need;
use crate::strategy::{Anchoring, Fallback, Filters, LineStages, Strategy, cost};
use crate::syntax::builtins::Place;
use crate::text::{Line, Newline, Simd, Unit};
use crate::tuning::{FilterTuning, Tuning};

/// The filters to choose among. Tests narrow this, to try each one alone.
#[derive(Clone, Copy, Debug)]
pub struct Allowed {
    pub literals: bool,
    pub bits: Option<Simd>,
    pub dfa: bool,
    /// Whether to leave out a stage that costs more than the scanner would.
    pub scanner_alone: bool,
    /// Whether bit streams get only the coarse shape, even if they could take all of it.
    pub coarse_alone: bool,
}

impl Allowed {
    pub fn all() -> Self {
        Allowed { literals: true, bits: Some(Simd::best()), dfa: true, scanner_alone: true, coarse_alone: false }
    }
}

/// Text that a line must hold to pass a query's tests, whatever the pattern matches in it.
#[derive(Debug)]
pub struct Constants {
    /// Only the strings in it count, and they can be anywhere in the line.
    pub shape: Shape,
    pub spelling: Spelling,
}

/// How the text of a field is written in its line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Spelling {
    Plain,
    /// Any character may be a backslash escape, as in JSON or C.
    Escaped,
    /// Besides that, a quote may be doubled, and the field may go on in the next line, as in CSV.
    Quoted,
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
    /// Whether the bit streams have only the coarse shape.
    is_coarse: bool,
    /// Whether the scanner may skip to the start positions that bit streams find.
    gives_starts: bool,
    /// Whether the scanner would otherwise try many start positions in a line.
    needs_starts: bool,
    /// For how many more bytes the building of the DFA may be put off.
    dfa_delay: AtomicI64,
    tuning: &'static FilterTuning,
}

/// The stage that takes over when no literal pays.
#[derive(Debug)]
enum General {
    Bits(StreamPlan, Simd),
    Dfa(Dfa),
    EveryLine,
}

impl Filter {
    pub fn new(grammar: &Grammar, program: &Program, newline: Newline, need: Need, allowed: Allowed) -> Self {
        let (effects, (shape, is_exact)) = (program.effects, Shape::of(grammar, program.effects));
        let wants_flat = !is_exact && Strategy::of(program).settles_flat_lines(need);
        let flat = wants_flat.then(|| Shape::flat(grammar, effects)).flatten();
        Self::of_shape((shape, is_exact), flat, program, newline, need, allowed)
    }

    fn of_shape(
        (shape, is_exact): (Shape, bool),
        flat: Option<Shape>,
        program: &Program,
        newline: Newline,
        need: Need,
        allowed: Allowed,
    ) -> Self {
        let (unit, effects, strategy) = (program.unit, program.effects, Strategy::of(program));
        let anchoring = match shape.steps().first() {
            Some(Shape::At(Place::Pos, 0)) => Anchoring::LineStart,
            _ => Anchoring::Anywhere,
        };
        let opening = program.node(NodeId::FIRST).chain_opening.bytes();
        let mut filter = Filter {
            is_exact: is_exact && !effects.acts_on_success,
            gives_starts: effects.may_skip_starts(),
            needs_starts: anchoring == Anchoring::Anywhere && are_common(opening),
            dfa_delay: AtomicI64::new(strategy.dfa_delay() as i64),
            tuning: &program.tuning.filter,
            ..Filter::none(newline, need)
        };
        if strategy.filters() != Filters::All {
            return filter;
        }
        let stages = if allowed.scanner_alone { strategy.line_stages(anchoring, need) } else { LineStages::USUAL };
        let simd = allowed.bits.unwrap_or(Simd::best());
        let plan_with = |flat| {
            StreamPlan::new(&shape, flat, unit).filter(|plan| !allowed.dfa || plan.cost() < stages.most_for_bits)
        };
        let plan =
            allowed.bits.and_then(|_| plan_with(flat.as_ref()).or_else(|| flat.as_ref().and_then(|_| plan_with(None))));
        if allowed.literals {
            let budget = plan.as_ref().map_or(cost::DFA, StreamPlan::cost);
            filter.literals = Literals::best(&shape, program, Some(newline), simd, budget);
        }
        match (plan, stages.otherwise) {
            _ if allowed.coarse_alone && filter.use_coarse_shape(&shape, unit, simd) => {}
            (Some(plan), _) => filter.general = General::Bits(plan, simd),
            // A list of strings has no coarse shape that is as telling as the strings.
            (None, Fallback::CoarseShape)
                if allowed.bits.is_some() && !filter.literals.iter().any(|literals| literals.is_whole) =>
            {
                filter.use_coarse_shape(&shape, unit, simd);
            }
            (None, Fallback::Dfa) if allowed.dfa => filter.general = General::Dfa(Dfa::new(shape, unit, Some(newline))),
            (None, _) => {}
        }
        filter
    }

    /// Makes bit streams on the coarse shape the general stage. False if they would cost too much.
    fn use_coarse_shape(&mut self, shape: &Shape, unit: Unit, simd: Simd) -> bool {
        let plan = StreamPlan::new(&shape.coarsened(unit, self.tuning.most_coarse_ways), None, unit);
        let Some(plan) = plan.filter(|plan| plan.cost() < cost::MOST_FOR_COARSE) else { return false };
        self.literals.retain(|literals| literals.cost < plan.cost());
        (self.is_exact, self.is_coarse, self.general) = (false, true, General::Bits(plan, simd));
        true
    }

    /// The same, but it may also leave out the lines that lack these constants.
    pub fn with_constants(mut self, constants: &Constants, program: &Program) -> Self {
        let literals = Literals::of_constants(constants, program, self.newline, Simd::best(), cost::DFA);
        if let Some(literals) = literals.filter(|_| Strategy::of(program).filters() != Filters::None) {
            let is_rarest = self.literals.first().is_none_or(|own| literals.frequency < own.frequency);
            self.literals.insert(if is_rarest { 0 } else { self.literals.len() }, literals);
        }
        self
    }

    /// One that passes every line.
    pub fn none(newline: Newline, need: Need) -> Self {
        let (literals, general) = (Vec::new(), General::EveryLine);
        Filter {
            literals,
            general,
            newline,
            need,
            is_exact: false,
            is_coarse: false,
            gives_starts: false,
            needs_starts: false,
            dfa_delay: AtomicI64::new(0),
            tuning: &Tuning::USUAL.filter,
        }
    }

    pub fn newline(&self) -> Newline {
        self.newline
    }

    pub fn need(&self) -> Need {
        self.need
    }

    /// The strings that are searched for first, and what they are to the pattern, as text.
    pub fn literals(&self) -> impl Iterator<Item = (&str, &'static str)> {
        self.literals.iter().map(|literals| literals.explain(self.is_exact))
    }

    /// Whether the scanner is told where matches can start.
    pub fn gives_starts(&self) -> bool {
        self.gives_starts && matches!(self.general, General::Bits(..))
    }

    /// Whether a line is settled without the scanner if it has a match in which nothing is nested.
    pub fn settles_flat_lines(&self) -> bool {
        matches!(&self.general, General::Bits(plan, _) if plan.has_flat_shape())
    }

    /// The general stage as text, and whether it is exact.
    pub fn general(&self) -> Option<(String, bool)> {
        match &self.general {
            General::Bits(plan, simd) => {
                let part = if self.is_coarse { " on a simplified pattern" } else { "" };
                Some((format!("bit streams{part} ({}; {})", simd.name(), plan.describe()), self.is_exact))
            }
            General::Dfa(dfa) => dfa.built().map(|dfa| ("a lazy DFA".to_owned(), self.is_exact && dfa.is_faithful)),
            General::EveryLine => None,
        }
    }
}
