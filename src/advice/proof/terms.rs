//! Regular expressions with look-around, and what is left of one after a character.
//!
//! A term that matches only the null string is a *condition* on what comes next. So a term can
//! meet a character in two ways: it can [`Terms::take`] it, which leaves a term, or it can
//! [`Terms::end_before`] it, which leaves a condition. Equal terms have the same [`Id`].

use foldhash::HashMap;

use super::alphabet::{CharKind, CharKinds, END};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(u32);

impl Id {
    pub const FAIL: Id = Id(0);
    pub const NULL: Id = Id(1);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Fail,
    Null,
    /// One character.
    One(CharKinds),
    /// A condition: this bit of [`Past::behind`] is set.
    Behind(u32),
    /// A condition: this many characters have gone by.
    Position(u32),
    Ahead(Id),
    Not(Id),
    Then(Id, Id),
    Either(Id, Id),
    Both(Id, Id),
    Except(Id, Id),
    Repeat(Id, u32, Option<u32>),
}

/// All that a term can ask about the characters that have gone by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Past {
    /// A bit for each set of each look-behind: whether the last characters fit its sets up to that one.
    behind: u64,
    /// It stops at a number that no term asks for.
    position: u32,
}

#[derive(Clone, Copy)]
struct Interned {
    term: Term,
    is_condition: bool,
    looks_back: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Meeting {
    Take,
    EndBefore,
}

pub struct Terms {
    entries: Vec<Interned>,
    ids: HashMap<Term, Id>,
    met: HashMap<(Meeting, Id, CharKind, Past), Id>,
    /// The sets of all look-behinds, one for each bit of [`Past::behind`], and the bits that are first sets.
    behind: Vec<CharKinds>,
    first_behind: u64,
    last_position: u32,
    /// How many terms have been looked up, which is a measure of the time taken.
    pub work: usize,
}

impl Terms {
    pub fn new() -> Self {
        let (entries, ids, met, behind) = Default::default();
        let mut terms = Terms { entries, ids, met, behind, first_behind: 0, last_position: 0, work: 0 };
        [Term::Fail, Term::Null].into_iter().for_each(|term| _ = terms.intern(term));
        terms
    }

    pub fn get(&self, id: Id) -> Term {
        self.entries[id.0 as usize].term
    }

    pub fn is_condition(&self, id: Id) -> bool {
        self.entries[id.0 as usize].is_condition
    }

    fn looks_back(&self, id: Id) -> bool {
        self.entries[id.0 as usize].looks_back
    }

    fn intern(&mut self, term: Term) -> Id {
        self.work += 1;
        if let Some(&known) = self.ids.get(&term) {
            return known;
        }
        let (is_condition, looks_back) = match term {
            Term::Fail | Term::Null => (true, false),
            Term::One(_) => (false, false),
            Term::Behind(_) | Term::Position(_) => (true, true),
            Term::Ahead(body) | Term::Not(body) => (true, self.looks_back(body)),
            Term::Repeat(body, ..) => (false, self.looks_back(body)),
            Term::Then(a, b) | Term::Either(a, b) => {
                (self.is_condition(a) && self.is_condition(b), self.looks_back(a) || self.looks_back(b))
            }
            Term::Both(a, b) | Term::Except(a, b) => (self.is_condition(a), self.looks_back(a) || self.looks_back(b)),
        };
        let id = Id(self.entries.len() as u32);
        self.entries.push(Interned { term, is_condition, looks_back });
        self.ids.insert(term, id);
        id
    }

    pub fn one(&mut self, kinds: CharKinds) -> Id {
        if kinds == 0 { Id::FAIL } else { self.intern(Term::One(kinds)) }
    }

    /// `None` if there are too many to keep track of.
    pub fn behind(&mut self, sets: &[CharKinds]) -> Option<Id> {
        let is_here = |&start: &usize| {
            let firsts = self.first_behind >> start & ((1 << sets.len()) - 1);
            firsts == 1 && self.behind[start..].starts_with(sets)
        };
        let start = (0..self.behind.len()).find(is_here).unwrap_or(self.behind.len());
        if start == self.behind.len() {
            self.behind.extend(sets);
            self.first_behind |= (self.behind.len() <= u64::BITS as usize).then(|| 1 << start)?;
        }
        Some(self.intern(Term::Behind((start + sets.len() - 1) as u32)))
    }

    pub fn position(&mut self, position: u32) -> Id {
        self.last_position = self.last_position.max(position.saturating_add(1));
        self.intern(Term::Position(position))
    }

    pub fn ahead(&mut self, body: Id) -> Id {
        match self.is_condition(body) {
            true => body,
            false if self.always_matches(body) => Id::NULL,
            false => self.intern(Term::Ahead(body)),
        }
    }

    pub fn not(&mut self, body: Id) -> Id {
        match body {
            Id::FAIL => Id::NULL,
            _ if self.always_matches(body) => Id::FAIL,
            _ => self.intern(Term::Not(body)),
        }
    }

    /// Whether it plainly matches the null string anywhere. A choice has its least [`Id`] first.
    fn always_matches(&self, id: Id) -> bool {
        matches!(self.get(id), Term::Null | Term::Either(Id::NULL, _) | Term::Repeat(_, 0, _))
    }

    pub fn then(&mut self, first: Id, second: Id) -> Id {
        match (first, second) {
            (Id::FAIL, _) | (_, Id::FAIL) => Id::FAIL,
            (Id::NULL, only) | (only, Id::NULL) => only,
            // Conditions on one place hold in any order.
            _ if self.is_condition(first) && self.is_condition(second) => self.set_of(&[first, second], Term::Then),
            _ => self.intern(Term::Then(first, second)),
        }
    }

    pub fn either(&mut self, ways: &[Id]) -> Id {
        match *ways {
            [Id::FAIL, only] | [only, Id::FAIL] => only,
            _ => self.set_of(ways, Term::Either),
        }
    }

    /// Joins terms in a fixed order and without repeats, which keeps the number of terms finite.
    fn set_of(&mut self, parts: &[Id], join: fn(Id, Id) -> Term) -> Id {
        let mut members = Vec::new();
        for &(mut part) in parts.iter().filter(|&&part| part != Id::FAIL) {
            while let Term::Then(first, rest) | Term::Either(first, rest) = self.get(part)
                && self.get(part) == join(first, rest)
            {
                members.push(first);
                part = rest;
            }
            members.push(part);
        }
        members.sort_unstable();
        members.dedup();
        members.into_iter().rev().reduce(|rest, first| self.intern(join(first, rest))).unwrap_or(Id::FAIL)
    }

    pub fn both(&mut self, first: Id, second: Id) -> Id {
        if first == Id::FAIL || second == Id::FAIL { Id::FAIL } else { self.intern(Term::Both(first, second)) }
    }

    pub fn except(&mut self, first: Id, second: Id) -> Id {
        if first == Id::FAIL || second == Id::FAIL { first } else { self.intern(Term::Except(first, second)) }
    }

    pub fn repeat(&mut self, body: Id, min: u32, max: Option<u32>) -> Id {
        match (min, max) {
            (_, Some(0)) => Id::NULL,
            (0, _) if self.is_condition(body) => Id::NULL,
            (1, Some(1)) => body,
            _ if self.is_condition(body) => body,
            _ => self.intern(Term::Repeat(body, min, max)),
        }
    }

    /// A repetition after one round of it.
    pub fn after_round(&mut self, body: Id, min: u32, max: Option<u32>) -> Id {
        self.repeat(body, min.saturating_sub(1), max.map(|max| max - 1))
    }

    pub fn past_after(&self, past: Past, kind: CharKind) -> Past {
        let fitting = self.behind.iter().rev().fold(0, |bits, set| bits << 1 | (set >> kind & 1) as u64);
        Past {
            behind: (past.behind << 1 | self.first_behind) & fitting,
            position: self.last_position.min(past.position + 1),
        }
    }

    /// What must follow a character for the term's match to start with it.
    pub fn take(&mut self, id: Id, kind: CharKind, past: Past) -> Id {
        match self.get(id) {
            _ if self.is_condition(id) || kind == END => Id::FAIL,
            Term::One(kinds) => holds(kinds >> kind & 1 != 0),
            _ => self.meet(Meeting::Take, id, kind, past),
        }
    }

    /// The condition on what follows a character for the term to match the null string before it.
    pub fn end_before(&mut self, id: Id, kind: CharKind, past: Past) -> Id {
        match self.get(id) {
            Term::Fail | Term::One(_) => Id::FAIL,
            Term::Null | Term::Repeat(_, 0, _) => Id::NULL,
            Term::Behind(bit) => holds(past.behind >> bit & 1 != 0),
            Term::Position(position) => holds(past.position == position),
            _ => self.meet(Meeting::EndBefore, id, kind, past),
        }
    }

    fn meet(&mut self, meeting: Meeting, id: Id, kind: CharKind, past: Past) -> Id {
        self.work += 1;
        let key = (meeting, id, kind, if self.looks_back(id) { past } else { Past::default() });
        if let Some(&known) = self.met.get(&key) {
            return known;
        }
        let left = match meeting {
            Meeting::Take => self.compound_take(self.get(id), kind, past),
            Meeting::EndBefore => self.compound_end(self.get(id), kind, past),
        };
        self.met.insert(key, left);
        left
    }

    fn compound_take(&mut self, term: Term, kind: CharKind, past: Past) -> Id {
        let (first, second) = match term {
            Term::Then(first, second) | Term::Either(first, second) => (first, second),
            Term::Both(first, second) | Term::Except(first, second) => (first, second),
            Term::Repeat(body, min, max) => (body, self.after_round(body, min, max)),
            Term::Fail
            | Term::Null
            | Term::One(_)
            | Term::Behind(_)
            | Term::Position(_)
            | Term::Ahead(_)
            | Term::Not(_) => {
                unreachable!("`take` answers for conditions and single characters")
            }
        };
        let first_left = self.take(first, kind, past);
        if let Term::Then(..) | Term::Repeat(..) = term {
            let by_first = self.then(first_left, second);
            let second = match term {
                Term::Repeat(_, 0, _) => return by_first,
                // If one round can be empty here, so can all that are needed.
                Term::Repeat(body, _, max) => self.after_round(body, 0, max),
                _ => second,
            };
            let condition = self.end_before(first, kind, past);
            let second_left = if condition == Id::FAIL { Id::FAIL } else { self.take(second, kind, past) };
            let by_second = self.then(condition, second_left);
            return self.either(&[by_first, by_second]);
        }
        let second_left = self.take(second, kind, past);
        match term {
            Term::Both(..) => self.both(first_left, second_left),
            Term::Except(..) => self.except(first_left, second_left),
            _ => self.either(&[first_left, second_left]),
        }
    }

    fn compound_end(&mut self, term: Term, kind: CharKind, past: Past) -> Id {
        match term {
            Term::Repeat(body, ..) => self.end_before(body, kind, past),
            Term::Ahead(body) | Term::Not(body) => {
                let ways = [self.end_before(body, kind, past), self.take(body, kind, past)];
                let left = self.either(&ways);
                if term == Term::Ahead(body) { self.ahead(left) } else { self.not(left) }
            }
            Term::Either(first, second) => {
                let ways = [first, second].map(|way| self.end_before(way, kind, past));
                if ways.contains(&Id::NULL) { Id::NULL } else { self.either(&ways) }
            }
            Term::Then(first, second) | Term::Both(first, second) | Term::Except(first, second) => {
                let first = self.end_before(first, kind, past);
                let second = if first == Id::FAIL { first } else { self.end_before(second, kind, past) };
                let second = if let Term::Except(..) = term { self.not(second) } else { second };
                self.then(first, second)
            }
            Term::Fail | Term::Null | Term::One(_) | Term::Behind(_) | Term::Position(_) => {
                unreachable!("`end_before` answers for the terms that have no parts")
            }
        }
    }
}

fn holds(is_true: bool) -> Id {
    if is_true { Id::NULL } else { Id::FAIL }
}
