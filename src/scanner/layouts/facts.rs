//! The facts about a subject that decided its match, and the tests that check the same facts in another subject.

use std::collections::BTreeMap;

use super::steps::{Position, Step, Test};
use crate::scanner::window::Window;
use crate::text::{ByteSet, Subject};

/// A layout has at most this many anchors, and reaches no further than this many bytes from one.
const MOST_ANCHORS: usize = 64;
const FURTHEST: i16 = 1000;

/// The error for a match that depends on something that a layout cannot express.
pub struct Inexpressible;

/// The bytes that may be at a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Symbols {
    pub bytes: ByteSet,
    /// Whether there may be no byte, as at the end of the subject.
    pub or_none: bool,
}

impl Symbols {
    const ANYTHING: Symbols = Symbols { bytes: ByteSet::ALL, or_none: true };

    pub fn of(bytes: ByteSet) -> Self {
        Symbols { bytes, or_none: false }
    }

    pub fn all_but(bytes: ByteSet) -> Self {
        Symbols { bytes: bytes.complement(), or_none: true }
    }

    fn and(self, other: Symbols) -> Self {
        Symbols { bytes: self.bytes.minus(other.bytes.complement()), or_none: self.or_none && other.or_none }
    }
}

#[derive(Clone, Copy, Debug)]
struct Fact {
    /// The bytes that can be here, given the runs and the tests that are already in the tree.
    possible: Symbols,
    /// The bytes here for which the scanner would make the same choices as in this subject.
    needed: Symbols,
}

#[derive(Clone, Copy, Debug)]
struct Anchor {
    at: usize,
    /// The run that ends here: its start and its bytes.
    run: Option<(Position, ByteSet)>,
}

#[derive(Clone, Debug)]
pub struct Facts<'t> {
    subject: Subject<'t>,
    anchors: Vec<Anchor>,
    /// The anchors from this one on are not in the tree yet.
    first_new: usize,
    facts: BTreeMap<Position, Fact>,
}

impl Position {
    pub fn moved(self, bytes: i16) -> Result<Position, Inexpressible> {
        let offset = self.offset + bytes;
        if offset.abs() <= FURTHEST { Ok(Position { offset, ..self }) } else { Err(Inexpressible) }
    }

    /// Moves by a few bytes, with no check of the layout's reach. So it must not be called in a loop.
    fn beside(self, bytes: i16) -> Position {
        Position { offset: self.offset + bytes, ..self }
    }
}

impl<'t> Facts<'t> {
    /// Starts with the facts that are known of a subject that has passed these steps.
    pub fn new<'s>(subject: Subject<'t>, passed: impl Iterator<Item = &'s Step>) -> Self {
        let anchors = [0, subject.text.len()].map(|at| Anchor { at, run: None }).to_vec();
        let mut facts = Facts { subject, anchors, first_new: 0, facts: BTreeMap::new() };
        facts.know(Position::END, Symbols::all_but(ByteSet::ALL));
        for step in passed {
            match step.test {
                Test::Window(window) => (0..)
                    .zip(window.sets())
                    .for_each(|(index, bytes)| facts.know(step.at.beside(index), Symbols::of(bytes))),
                Test::Run(bytes, _) => facts.add_anchor(step.at, bytes),
                Test::End => facts.know(step.at, Symbols::all_but(ByteSet::ALL)),
                Test::Done(_) => {}
            }
        }
        Facts { first_new: facts.anchors.len(), ..facts }
    }

    /// Converts a position to an offset in this subject. A position before the start wraps round to a very large
    /// offset.
    fn locate(&self, position: Position) -> usize {
        self.anchors[usize::from(position.anchor)].at.wrapping_add_signed(position.offset.into())
    }

    /// The byte at a position. If a choice depends on it, the caller must also call [`Facts::need`].
    pub fn peek(&self, position: Position) -> Option<u8> {
        self.subject.text.get(self.locate(position)).copied()
    }

    fn fact(&mut self, position: Position) -> &mut Fact {
        self.facts.entry(position).or_insert(Fact { possible: Symbols::ANYTHING, needed: Symbols::ANYTHING })
    }

    fn know(&mut self, position: Position, symbols: Symbols) {
        let fact = self.fact(position);
        fact.possible = fact.possible.and(symbols);
    }

    /// Notes that the match depends on this position having one of these symbols, as it does in this subject.
    pub fn need(&mut self, position: Position, symbols: Symbols) {
        debug_assert!(self.peek(position).map_or(symbols.or_none, |byte| symbols.bytes.contains(byte)));
        let fact = self.fact(position);
        fact.needed = fact.needed.and(symbols);
    }

    /// Whether a position has one of these bytes. The answer is noted as a fact.
    pub fn has(&mut self, position: Position, bytes: ByteSet) -> bool {
        let holds = self.peek(position).is_some_and(|byte| bytes.contains(byte));
        self.need(position, if holds { Symbols::of(bytes) } else { Symbols::all_but(bytes) });
        holds
    }

    /// How many of these bytes follow a position in this subject. Like [`Facts::peek`], it notes nothing.
    pub fn peek_run(&self, from: Position, bytes: ByteSet) -> usize {
        let at = self.locate(from);
        self.subject.skip(&bytes, at, self.subject.text.len()) - at
    }

    /// The end of a run that is not empty, whatever its length may be in other subjects.
    pub fn run(&mut self, from: Position, bytes: ByteSet) -> Result<Position, Inexpressible> {
        let known = self.anchors.iter().position(|anchor| anchor.run == Some((from, bytes)));
        let anchor = known.unwrap_or(self.anchors.len());
        match known {
            Some(_) => {}
            None if anchor < MOST_ANCHORS => self.add_anchor(from, bytes),
            None => return Err(Inexpressible),
        }
        Ok(Position { anchor: anchor as u8, offset: 0 })
    }

    fn add_anchor(&mut self, from: Position, bytes: ByteSet) {
        let end = Position { anchor: self.anchors.len() as u8, offset: 0 };
        self.anchors.push(Anchor { at: self.locate(from) + self.peek_run(from, bytes), run: Some((from, bytes)) });
        self.know(from, Symbols::of(bytes));
        self.know(end.beside(-1), Symbols::of(bytes));
        self.know(end, Symbols::all_but(bytes));
    }

    /// Makes the steps that test every needed fact which earlier steps have not established.
    pub fn into_steps(self) -> Vec<Step> {
        let mut steps = Vec::new();
        let mut open = self.facts.iter().filter(|(_, fact)| fact.possible.and(fact.needed) != fact.possible).peekable();
        for (number, anchor) in (0..).zip(&self.anchors) {
            let run = anchor.run.filter(|_| usize::from(number) >= self.first_new);
            steps.extend(run.map(|(from, bytes)| Step::new(from, Test::Run(bytes, number))));
            while let Some((&at, fact)) = open.next_if(|(position, _)| position.anchor == number) {
                let Some(byte) = self.peek(at) else {
                    steps.push(Step::new(at, Test::End));
                    continue;
                };
                let allowed = fact.needed.bytes.union(fact.possible.bytes.complement());
                let ranges = ranges_within(allowed, fact.needed.bytes, byte);
                if let Some(Step { at: start, test: Test::Window(window), .. }) = steps.last_mut()
                    && start.anchor == number
                    && let Some(longer) = window.with_at((at.offset - start.offset) as usize, ranges)
                {
                    *window = longer;
                } else {
                    steps.extend(Window::EMPTY.with_at(0, ranges).map(|window| Step::new(at, Test::Window(window))));
                }
            }
        }
        steps
    }
}

/// Picks two ranges of allowed bytes: the one that holds `byte`, and the one that is likely to cover most other
/// `needed` bytes in a log. A range may wrap from 255 to 0. Leaving out the other allowed bytes is safe, since a
/// subject that misses a layout goes to the scanner.
fn ranges_within(allowed: ByteSet, needed: ByteSet, byte: u8) -> [(u8, u8); 2] {
    if needed.only().is_some() {
        return [(byte, byte); 2];
    }
    let Some(gap) = allowed.complement().iter().next() else { return [(0, u8::MAX); 2] };
    let from_gap: Vec<u8> = (0..=u8::MAX).map(|step| gap.wrapping_add(step)).collect();
    let ranges = || from_gap.split(|&byte| !allowed.contains(byte)).filter(|range| !range.is_empty());
    let weight = |&byte: &u8| u32::from(needed.contains(byte)) * if byte.is_ascii_alphanumeric() { 100 } else { 1 };
    let other =
        ranges().filter(|range| !range.contains(&byte)).max_by_key(|range| range.iter().map(weight).sum::<u32>());
    [ranges().find(|range| range.contains(&byte)), other]
        .map(|range| range.map_or((byte, byte), |range| (range[0], range[range.len() - 1])))
}
