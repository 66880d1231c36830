//! From a shape to a term.

use super::alphabet::Alphabet;
use super::terms::{Id, Terms};
use crate::compile::Run;
use crate::filter::Shape;
use crate::syntax::builtins::{Place, Scan};
use crate::text::Unit;

/// The largest count that a rough term keeps.
const LARGEST_ROUGH: u32 = 8;

/// What becomes of large counts. They multiply the states of a search, and seldom decide it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Counts {
    Exact,
    /// The term matches at least what the shape does.
    Wider,
    /// At most what it does, as is needed inside a negation.
    Narrower,
}

impl Counts {
    fn negated(self) -> Counts {
        match self {
            Counts::Exact => Counts::Exact,
            Counts::Wider => Counts::Narrower,
            Counts::Narrower => Counts::Wider,
        }
    }
}

pub struct TermBuilder<'a> {
    pub terms: &'a mut Terms,
    pub alphabet: &'a Alphabet,
    pub unit: Unit,
}

impl TermBuilder<'_> {
    /// `None` if it looks behind in too many ways.
    pub fn sequence<'s>(&mut self, items: impl DoubleEndedIterator<Item = &'s Shape>, counts: Counts) -> Option<Id> {
        items.rev().try_fold(Id::NULL, |rest, item| self.before(item, rest, counts))
    }

    fn alone(&mut self, shape: &Shape, counts: Counts) -> Option<Id> {
        self.before(shape, Id::NULL, counts)
    }

    /// The shape, and then `rest`.
    fn before(&mut self, shape: &Shape, rest: Id, counts: Counts) -> Option<Id> {
        let own = match shape {
            Shape::Sequence(items) => {
                return items.iter().rev().try_fold(rest, |rest, item| self.before(item, rest, counts));
            }
            Shape::Text(text, case) => {
                let letters: Vec<_> =
                    self.unit.chars(text).map(|(letter, _)| self.alphabet.of_letter(letter, *case)).collect();
                return Some(letters.into_iter().rfold(rest, |rest, kinds| {
                    let letter = self.terms.one(kinds);
                    self.terms.then(letter, rest)
                }));
            }
            Shape::Run(run) => {
                let member = self.terms.one(self.alphabet.of_set(&run.set));
                self.repeat(member, run.min, Some(run.max).filter(|&max| max != Run::ENDLESS), counts)
            }
            Shape::Repeat(body, min, max) => {
                let body = self.alone(body, counts)?;
                self.repeat(body, *min, *max, counts)
            }
            Shape::Peek(scan, set) => {
                let kinds = self.alphabet.of_set(set);
                let looks_back = matches!(scan, Scan::After | Scan::NotAfter);
                let member = if looks_back { self.terms.behind(&[kinds])? } else { self.terms.one(kinds) };
                if matches!(scan, Scan::After | Scan::Before) {
                    self.terms.ahead(member)
                } else {
                    self.terms.not(member)
                }
            }
            Shape::Behind(sets) => {
                self.terms.behind(&sets.iter().map(|set| self.alphabet.of_set(set)).collect::<Vec<_>>())?
            }
            Shape::At(place, count) => self.place(*place, u32::try_from(*count).ok()?, counts),
            Shape::Ahead(body) => self.alone(body, counts).map(|body| self.terms.ahead(body))?,
            Shape::Not(body) => self.alone(body, counts.negated()).map(|body| self.terms.not(body))?,
            Shape::Alternation(ways) => {
                let ways = ways.iter().map(|way| self.alone(way, counts)).collect::<Option<Vec<_>>>()?;
                self.terms.either(&ways)
            }
            Shape::Both(parts) => {
                let (first, second) = (self.alone(&parts[0], counts)?, self.alone(&parts[1], counts)?);
                self.terms.both(first, second)
            }
            Shape::Except(parts) => {
                let (first, second) = (self.alone(&parts[0], counts)?, self.alone(&parts[1], counts.negated())?);
                self.terms.except(first, second)
            }
        };
        Some(self.terms.then(own, rest))
    }

    fn repeat(&mut self, body: Id, min: u32, max: Option<u32>, counts: Counts) -> Id {
        match counts {
            _ if max.unwrap_or(min) <= LARGEST_ROUGH => self.terms.repeat(body, min, max),
            Counts::Exact => self.terms.repeat(body, min, max),
            Counts::Wider => self.terms.repeat(body, min.min(LARGEST_ROUGH), None),
            Counts::Narrower if min > LARGEST_ROUGH => Id::FAIL,
            Counts::Narrower => self.terms.repeat(body, min, Some(LARGEST_ROUGH)),
        }
    }

    fn place(&mut self, place: Place, count: u32, counts: Counts) -> Id {
        if place == Place::Pos {
            return match counts {
                Counts::Wider if count > LARGEST_ROUGH => Id::NULL,
                Counts::Narrower if count > LARGEST_ROUGH => Id::FAIL,
                _ => self.terms.position(count),
            };
        }
        let any = self.terms.one(self.alphabet.all());
        let (left, end) = (self.repeat(any, count, Some(count), counts), self.terms.not(any));
        let rest = self.terms.then(left, end);
        self.terms.ahead(rest)
    }
}
