//! From a shape to the steps that the streams take, last component first.

use std::collections::HashMap;

use crate::compile::{Run, Set};
use crate::filter::shape::Shape;
use crate::syntax::builtins::{Place, Scan};
use crate::text::{Case, CharSet, Class, Unit};

/// Past this many steps even an indifferent DFA is faster.
const MOST_STEPS: u64 = 2000;
/// In picoseconds a byte, with AVX2: reversing the text and finding its lines; marking one set; one pass over a stream.
const SEGMENT_COST: u64 = 60;
const MASK_COST: u64 = 18;
const PASS_COST: u64 = 6;

#[derive(Clone, Copy, Debug)]
pub struct MaskId(pub usize);

/// What a stream marks: the first byte of each such character, within subjects.
#[derive(Debug, PartialEq)]
pub enum Mask {
    Byte(u8),
    Set(Set),
}

#[derive(Debug)]
pub enum Step {
    /// Exactly this many members.
    Chars(MaskId, u32),
    /// One or more members.
    Some(MaskId),
    /// Any number of members.
    Many(MaskId),
    Peek(Scan, MaskId),
    Behind(Vec<MaskId>),
    At(Place, usize),
    Ahead(Vec<Step>),
    Not(Vec<Step>),
    Either(Vec<Vec<Step>>),
    Times(Vec<Step>, u32),
    UpTo(Vec<Step>, u32),
}

#[derive(Debug)]
pub struct StreamPlan {
    pub(super) steps: Vec<Step>,
    /// The steps for the flat shape, if there are any. A line that they pass is sure to match.
    pub(super) flat_steps: Option<Vec<Step>>,
    pub(super) masks: Vec<Mask>,
    pub(super) unit: Unit,
    /// Whether a mark could otherwise end up inside a character.
    pub(super) needs_boundaries: bool,
    /// About how many passes over a stream one run makes.
    pub(super) passes: u64,
}

impl StreamPlan {
    /// `None` if the shapes are too large to be worth it.
    pub fn new(shape: &Shape, flat: Option<&Shape>, unit: Unit) -> Option<StreamPlan> {
        let mut planner = StreamPlanner { masks: Vec::new(), cases: HashMap::new(), unit, passes: 0 };
        let steps = planner.plan(shape, 1)?;
        let flat_steps = match flat {
            Some(flat) => Some(planner.plan(flat, 1)?),
            None => None,
        };
        let StreamPlanner { masks, passes, .. } = planner;
        let is_wide = masks.iter().any(|mask| matches!(mask, Mask::Set(set) if !set.is_narrow()));
        let needs_boundaries = unit == Unit::CodePoint && (is_wide || shape.may_be_empty());
        Some(StreamPlan { steps, flat_steps, masks, unit, needs_boundaries, passes })
    }

    pub fn has_flat_shape(&self) -> bool {
        self.flat_steps.is_some()
    }

    /// In picoseconds a byte.
    pub fn cost(&self) -> u64 {
        SEGMENT_COST + MASK_COST * self.masks.len() as u64 + PASS_COST * self.passes
    }

    /// The longest line that fits in 512 MiB, reversed and with all of its streams.
    pub fn longest_line(&self) -> usize {
        /// The bits that each byte takes besides its masks: eight for the reversed text, and the rest for working streams.
        const OTHER_BITS: usize = 24;
        (512 << 20) / (self.masks.len() + OTHER_BITS) * 8
    }

    pub fn describe(&self) -> String {
        format!("sets: {}, passes: about {}", self.masks.len(), self.passes)
    }
}

struct StreamPlanner {
    masks: Vec<Mask>,
    cases: HashMap<char, MaskId>,
    unit: Unit,
    passes: u64,
}

impl StreamPlanner {
    fn intern(&mut self, mask: Mask) -> MaskId {
        MaskId(self.masks.iter().position(|known| *known == mask).unwrap_or_else(|| {
            self.masks.push(mask);
            self.masks.len() - 1
        }))
    }

    fn set(&mut self, set: &Set) -> MaskId {
        match set.set.few(1).as_deref() {
            Some(&[only]) if only.is_ascii() => self.intern(Mask::Byte(only as u8)),
            _ => self.intern(Mask::Set(set.clone())),
        }
    }

    fn cases_of(&mut self, character: char) -> MaskId {
        if let Some(&known) = self.cases.get(&character) {
            return known;
        }
        let cases = CharSet::range(character, character).with_other_cases(self.unit);
        let mask = self.set(&Set::new(Class::new(cases, self.unit), b""));
        *self.cases.entry(character).or_insert(mask)
    }

    fn spend(&mut self, passes: u64) -> Option<()> {
        self.passes = self.passes.saturating_add(passes);
        (self.passes <= MOST_STEPS).then_some(())
    }

    /// `rounds` is how often the steps are expected to run.
    fn plan(&mut self, shape: &Shape, rounds: u64) -> Option<Vec<Step>> {
        let mut steps = Vec::new();
        for item in shape.steps().iter().rev() {
            self.spend(rounds)?;
            match item {
                Shape::Text(text, case) => {
                    self.spend(rounds.saturating_mul(text.len() as u64 - 1))?;
                    let masks: Vec<_> = match case {
                        Case::Exact => text.iter().map(|&byte| self.intern(Mask::Byte(byte))).collect(),
                        Case::Folded => {
                            self.unit.chars(text).map(|(c, _)| Some(self.cases_of(c?))).collect::<Option<_>>()?
                        }
                    };
                    steps.extend(masks.into_iter().rev().map(|mask| Step::Chars(mask, 1)));
                }
                Shape::Run(run) => self.run(run, rounds, &mut steps)?,
                Shape::Peek(scan, set) => steps.push(Step::Peek(*scan, self.set(set))),
                Shape::Behind(sets) => steps.push(Step::Behind(sets.iter().map(|set| self.set(set)).collect())),
                Shape::At(place, count) => steps.push(Step::At(*place, *count)),
                Shape::Ahead(body) => steps.push(Step::Ahead(self.plan(body, rounds)?)),
                Shape::Not(body) => steps.push(Step::Not(self.plan(body, rounds)?)),
                Shape::Sequence(_) => steps.extend(self.plan(item, rounds)?),
                Shape::Both(parts) | Shape::Except(parts) => steps.extend(self.plan(&parts[0], rounds)?),
                Shape::Alternation(ways) => {
                    self.spend(rounds.saturating_mul(ways.len() as u64))?;
                    steps.push(Step::Either(ways.iter().map(|way| self.plan(way, rounds)).collect::<Option<_>>()?));
                }
                Shape::Repeat(body, min, max) => {
                    // Marks die out after a few rounds, and then the loop ends early.
                    let expected = |count: u32| rounds.saturating_mul(count.min(4).into());
                    let optional = max.map_or(u32::MAX, |max| max - min);
                    if optional > 0 {
                        steps.push(Step::UpTo(self.plan(body, expected(optional))?, optional));
                    }
                    if *min > 0 {
                        steps.push(Step::Times(self.plan(body, expected(*min))?, *min));
                    }
                }
            }
        }
        Some(steps)
    }

    fn run(&mut self, run: &Run, rounds: u64, steps: &mut Vec<Step>) -> Option<()> {
        let (mask, mut fixed) = (self.set(&run.set), run.min);
        match (run.min, run.max) {
            (0, Run::ENDLESS) => steps.push(Step::Many(mask)),
            (_, Run::ENDLESS) => {
                steps.push(Step::Some(mask));
                fixed -= 1;
            }
            (min, max) if max > min => {
                self.spend(rounds.saturating_mul(2 * u64::from((max - min).min(16))))?;
                steps.push(Step::UpTo(vec![Step::Chars(mask, 1)], max - min));
            }
            _ => {}
        }
        steps.extend((fixed > 0).then_some(Step::Chars(mask, fixed)));
        self.spend(rounds.saturating_mul(fixed.min(8).into()))
    }
}
