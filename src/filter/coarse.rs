//! Makes a coarse shape, for a shape that is too large for bit streams.
//!
//! Long lists of alternatives and loops become runs of their characters. What is left, such as a dot before two
//! capitals, still rules out most lines, at a small part of what a DFA would take.

use super::shape::Shape;
use crate::compile::{Run, Set};
use crate::text::{CharSet, Class, Unit};

/// So many first characters of a long list of alternatives each keep a set of their own.
const SHARP_CHARACTERS: usize = 3;

impl Shape {
    /// A list of up to `most_ways` alternatives is kept.
    pub(super) fn coarsened(&self, unit: Unit, most_ways: usize) -> Shape {
        let of_each = |items: &[Shape]| items.iter().map(|item| item.coarsened(unit, most_ways)).collect::<Vec<_>>();
        match self {
            Shape::Sequence(items) => Shape::sequence(of_each(items)),
            Shape::Alternation(ways) if ways.len() <= most_ways => Shape::Alternation(of_each(ways)),
            Shape::Alternation(ways) => {
                let sets = (0..SHARP_CHARACTERS).map_while(|index| {
                    ways.iter().try_fold(CharSet::empty(), |all, way| Some(all.union(&way.character(index, unit)?)))
                });
                let sharp = sets.map(|set| run_of(set, 1, 1, unit));
                Shape::sequence(sharp.chain([run_of(self.alphabet(unit), 0, Run::ENDLESS, unit)]))
            }
            Shape::Repeat(body, min, Some(1)) => {
                Shape::Repeat(Box::new(body.coarsened(unit, most_ways)), *min, Some(1))
            }
            Shape::Repeat(..) => run_of(self.alphabet(unit), u32::from(!self.may_be_empty()), Run::ENDLESS, unit),
            Shape::Both(parts) | Shape::Except(parts) => parts[0].coarsened(unit, most_ways),
            Shape::Ahead(_) | Shape::Not(_) => Shape::sequence([]),
            Shape::Text(..) | Shape::Run(_) | Shape::Peek(..) | Shape::Behind(_) | Shape::At(..) => self.clone(),
        }
    }

    /// What a character of every match can be, if that is plain to see.
    fn character(&self, index: usize, unit: Unit) -> Option<CharSet> {
        match self.steps().first()? {
            Shape::Text(text, case) => Some(case.widen(CharSet::of(&text[unit.chars(text).nth(index)?.1], unit), unit)),
            Shape::Run(run) if index < run.min as usize => Some(run.set.set.clone()),
            _ => None,
        }
    }

    /// Every character that a match can take.
    pub(super) fn alphabet(&self, unit: Unit) -> CharSet {
        match self {
            Shape::Text(text, case) => case.widen(CharSet::of(text, unit), unit),
            Shape::Run(run) => run.set.set.clone(),
            Shape::Sequence(items) | Shape::Alternation(items) => {
                items.iter().fold(CharSet::empty(), |all, item| all.union(&item.alphabet(unit)))
            }
            Shape::Repeat(body, ..) => body.alphabet(unit),
            Shape::Both(parts) | Shape::Except(parts) => parts[0].alphabet(unit),
            Shape::Peek(..) | Shape::Behind(_) | Shape::At(..) | Shape::Ahead(_) | Shape::Not(_) => CharSet::empty(),
        }
    }
}

fn run_of(members: CharSet, min: u32, max: u32, unit: Unit) -> Shape {
    Shape::Run(Run { set: Set::new(Class::new(members, unit), b""), min, max })
}
