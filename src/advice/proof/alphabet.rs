//! The kinds of character that some shapes can tell apart, each with one sample.

use foldhash::HashMap;

use crate::compile::Set;
use crate::filter::Shape;
use crate::text::{Case, CharSet, Newline, Unit};

/// A set of kinds, with a bit for each.
pub type CharKinds = u128;

/// A kind's number.
pub type CharKind = u8;
/// What comes after the last character. No set holds it.
pub const END: CharKind = CharKinds::BITS as CharKind - 1;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Breadth {
    /// ASCII and a little more, which is quick and nearly always enough to find a match with.
    Common,
    /// Every character, which it takes to show that there is no match.
    Complete,
}

pub struct Alphabet {
    /// `None` is a byte that is not valid UTF-8.
    samples: Vec<Option<char>>,
    /// The kinds that each character of a string matches.
    letters: HashMap<(Option<char>, Case), CharKinds>,
}

/// All the tests of one character that some shapes make.
#[derive(Default)]
struct Tests<'s> {
    sets: Vec<&'s Set>,
    letters: HashMap<(Option<char>, Case), CharSet>,
}

impl Alphabet {
    /// `None` if there are too many kinds.
    pub fn of(shapes: &[&Shape], unit: Unit, newline: Option<Newline>, breadth: Breadth) -> Option<Alphabet> {
        let mut tests = Tests::default();
        shapes.iter().try_for_each(|shape| tests.gather(shape, unit))?;
        let mut candidates = tests.candidates(unit, breadth);
        candidates.retain(|&candidate| newline.is_none_or(|newline| candidate != Some(newline.terminator().into())));

        // Each test splits every kind so far into the part that passes it and the part that does not.
        let mut kinds = vec![0; candidates.len()];
        let mut split = |passes: &dyn Fn(Option<char>) -> bool| {
            let (mut numbers, mut count) = ([[END; 2]; END as usize], 0);
            for (kind, &candidate) in kinds.iter_mut().zip(&candidates) {
                let number = &mut numbers[usize::from(*kind)][usize::from(passes(candidate))];
                if *number == END {
                    (*number, count) = (count, Some(count + 1).filter(|&count| count <= END)?);
                }
                *kind = *number;
            }
            Some(())
        };
        tests.sets.iter().try_for_each(|set| split(&|candidate| set.contains(candidate)))?;
        tests.letters.values().try_for_each(|cases| split(&|candidate| cases.contains(candidate)))?;

        let mut alphabet = Alphabet { samples: Vec::new(), letters: HashMap::default() };
        for (&kind, &candidate) in kinds.iter().zip(&candidates) {
            alphabet.samples.extend((usize::from(kind) == alphabet.samples.len()).then_some(candidate));
        }
        let letters =
            tests.letters.iter().map(|(&letter, cases)| (letter, alphabet.kinds(|sample| cases.contains(sample))));
        Some(Alphabet { letters: letters.collect(), ..alphabet })
    }

    fn kinds(&self, passes: impl Fn(Option<char>) -> bool) -> CharKinds {
        self.samples.iter().rev().fold(0, |kinds, &sample| kinds << 1 | CharKinds::from(passes(sample)))
    }

    pub fn all(&self) -> CharKinds {
        (1 << self.samples.len()) - 1
    }

    pub fn of_set(&self, set: &Set) -> CharKinds {
        self.kinds(|sample| set.contains(sample))
    }

    pub fn of_letter(&self, letter: Option<char>, case: Case) -> CharKinds {
        self.letters[&(letter, case)]
    }
}

/// The kinds in a set, the last first.
pub fn each(mut kinds: CharKinds) -> impl Iterator<Item = CharKind> {
    std::iter::from_fn(move || {
        let last = kinds.checked_ilog2()?;
        kinds ^= 1 << last;
        Some(last as CharKind)
    })
}

impl<'s> Tests<'s> {
    /// The most tests, and the longest string, that are worth the time.
    const MOST: usize = 300;
    const LONGEST_STRING: usize = 2000;

    fn gather(&mut self, shape: &'s Shape, unit: Unit) -> Option<()> {
        match shape {
            Shape::Text(text, _) if text.len() > Self::LONGEST_STRING => return None,
            Shape::Text(text, case) => {
                for (letter, bytes) in unit.chars(text) {
                    let cases = || {
                        letter.map_or_else(CharSet::everything, |_| case.widen(CharSet::of(&text[bytes], unit), unit))
                    };
                    self.letters.entry((letter, *case)).or_insert_with(cases);
                }
            }
            Shape::Run(run) => self.add(&run.set),
            Shape::Peek(_, set) => self.add(set),
            Shape::Behind(sets) => sets.iter().for_each(|set| self.add(set)),
            Shape::At(..) => {}
            Shape::Ahead(body) | Shape::Not(body) | Shape::Repeat(body, ..) => self.gather(body, unit)?,
            Shape::Sequence(items) | Shape::Alternation(items) => {
                items.iter().try_for_each(|item| self.gather(item, unit))?
            }
            Shape::Both(parts) | Shape::Except(parts) => parts.iter().try_for_each(|part| self.gather(part, unit))?,
        }
        (self.sets.len() + self.letters.len() <= Self::MOST).then_some(())
    }

    fn add(&mut self, set: &'s Set) {
        if !self.sets.contains(&set) {
            self.sets.push(set);
        }
    }

    /// Characters to take the samples from. Past ASCII, a kind can begin only where a range begins or has ended.
    fn candidates(&self, unit: Unit, breadth: Breadth) -> Vec<Option<char>> {
        if unit == Unit::Byte {
            return (0..=255).map(|byte: u8| Some(byte.into())).collect();
        }
        let mut candidates: Vec<_> = ('\0'..='\u{80}').map(Some).collect();
        let most = if breadth == Breadth::Common { 1 } else { usize::MAX };
        for set in self.sets.iter().map(|set| &set.set).chain(self.letters.values()) {
            for (first, last) in set.ranges().filter(|(_, last)| !last.is_ascii()).take(most) {
                candidates.extend([Some(first), (last..=char::MAX).nth(1)]);
            }
        }
        candidates.push(None);
        candidates
    }
}
