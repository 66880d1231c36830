//! Whether any subject at all has a match of some shapes, side by side.
//!
//! It searches for such a subject, one character at a time. A state is what is left of the shapes,
//! the conditions that look-ahead has put on what follows, and what look-behind can ask of the past.
//! There are finitely many, so if none leads to a match then there is no such subject. Their number
//! can be exponential, and so each search has a budget. Most patterns show a match at the first try.

mod alphabet;
mod terms;
mod translate;

use foldhash::HashSet;

use self::alphabet::{Alphabet, Breadth, CharKinds, END};
use self::terms::{Id, Past, Term, Terms};
use self::translate::{Counts, TermBuilder};
use crate::filter::Shape;
use crate::text::{Newline, Unit};

/// The budgets are in terms and states looked up, each of which takes about 30 ns. The first is for
/// finding a match quickly, and is enough for each library pattern many times over.
const QUICK_BUDGET: usize = 10_000;
const THOROUGH_BUDGET: usize = 100_000;
/// About what it costs to make an alphabet.
const ALPHABET_COST: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Possibility {
    Possible,
    Impossible,
    Unknown,
}

/// The subjects that there can be.
#[derive(Clone, Copy)]
pub struct Universe {
    pub unit: Unit,
    /// What ends one, and so is not in one.
    pub newline: Option<Newline>,
}

/// What it spends is taken from `budget`.
pub fn decide(shapes: &[&Shape], subjects: Universe, budget: &mut usize) -> Possibility {
    let mut search = |breadth, counts, most: usize| {
        let (mut terms, allowed) = (Terms::new(), most.min(*budget));
        let verdict = (allowed > 0).then(|| find_subject(shapes, subjects, breadth, counts, &mut terms, allowed));
        *budget = budget.saturating_sub(terms.work + ALPHABET_COST);
        verdict.flatten().unwrap_or(Possibility::Unknown)
    };
    if search(Breadth::Common, Counts::Exact, QUICK_BUDGET) == Possibility::Possible {
        return Possibility::Possible;
    }
    match search(Breadth::Complete, Counts::Wider, THOROUGH_BUDGET) {
        Possibility::Possible => search(Breadth::Complete, Counts::Exact, THOROUGH_BUDGET),
        verdict => verdict,
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    rest: Id,
    condition: Id,
    past: Past,
}

/// `None` if it is not settled within the budget.
fn find_subject(
    shapes: &[&Shape],
    Universe { unit, newline }: Universe,
    breadth: Breadth,
    counts: Counts,
    terms: &mut Terms,
    budget: usize,
) -> Option<Possibility> {
    let alphabet = Alphabet::of(shapes, unit, newline, breadth)?;
    let pattern = TermBuilder { terms, alphabet: &alphabet, unit }.sequence(shapes.iter().copied(), counts)?;
    let any = terms.one(alphabet.all());
    let any_text = terms.repeat(any, 0, None);
    let start = State { rest: terms.then(any_text, pattern), condition: Id::NULL, past: Past::default() };
    let mut search = Explorer { terms, all: alphabet.all(), seen: HashSet::default(), pending: vec![start] };
    while let Some(state) = search.pending.pop() {
        if state.rest == Id::NULL && search.terms.end_before(state.condition, END, state.past) == Id::NULL {
            return Some(Possibility::Possible);
        }
        if search.terms.work > budget {
            return None;
        }
        search.expand(state);
    }
    Some(Possibility::Impossible)
}

/// A depth-first search. Of the states that follow one, the nearest to a match is added last.
struct Explorer<'t> {
    terms: &'t mut Terms,
    all: CharKinds,
    seen: HashSet<State>,
    pending: Vec<State>,
}

impl Explorer<'_> {
    fn add(&mut self, state: State) {
        self.terms.work += 1;
        if state.rest != Id::FAIL && state.condition != Id::FAIL && self.seen.insert(state) {
            self.pending.push(state);
        }
    }

    fn add_before(&mut self, head: Id, tail: Id, state: State) {
        let rest = self.terms.then(head, tail);
        self.add(State { rest, ..state });
    }

    fn expand(&mut self, state: State) {
        if state.rest != Id::NULL && self.terms.is_condition(state.rest) {
            return self.require(state.rest, Id::NULL, state);
        }
        let (head, tail) = match self.terms.get(state.rest) {
            Term::Then(head, tail) => (head, tail),
            _ => (state.rest, Id::NULL),
        };
        match self.terms.get(head) {
            Term::Fail => {}
            // The match is over, but look-ahead needs more text.
            Term::Null => self.advance(self.all, None, tail, state),
            Term::One(kinds) => self.advance(kinds, None, tail, state),
            Term::Behind(_) | Term::Position(_) | Term::Ahead(_) | Term::Not(_) => self.require(head, tail, state),
            _ if self.terms.is_condition(head) => self.require(head, tail, state),
            Term::Then(first, second) => {
                let tail = self.terms.then(second, tail);
                self.add_before(first, tail, state);
            }
            Term::Either(first, second) => {
                [second, first].into_iter().for_each(|way| self.add_before(way, tail, state))
            }
            Term::Repeat(body, min, max) => {
                let others = self.terms.after_round(body, min, max);
                let after_round = self.terms.then(others, tail);
                self.add_before(body, after_round, state);
                if min == 0 {
                    self.add(State { rest: tail, ..state });
                }
            }
            Term::Both(..) | Term::Except(..) => {
                self.advance(self.all, Some(head), tail, state);
                let is_empty = self.terms.both(Id::NULL, head);
                self.require(is_empty, tail, state);
            }
        }
    }

    fn require(&mut self, condition: Id, rest: Id, state: State) {
        let condition = self.terms.then(state.condition, condition);
        self.add(State { rest, condition, ..state });
    }

    /// Adds a character of each of these kinds to the subject. `taker` is a term that must take it.
    fn advance(&mut self, kinds: CharKinds, taker: Option<Id>, tail: Id, state: State) {
        for kind in alphabet::each(kinds) {
            let condition = self.terms.end_before(state.condition, kind, state.past);
            if condition != Id::FAIL {
                let head = taker.map_or(Id::NULL, |taker| self.terms.take(taker, kind, state.past));
                self.add_before(
                    head,
                    tail,
                    State { condition, past: self.terms.past_after(state.past, kind), ..state },
                );
            }
        }
    }
}
