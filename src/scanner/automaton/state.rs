//! A state of the automaton: every place in the node array where the needle could be, in the order in which the
//! scanner would try them.

use foldhash::HashSet;

use super::alphabet::{Alphabet, END, NO_MORE_STARTS};
use crate::compile::{NodeId, Op, Program, Run};
use crate::syntax::builtins::{Place, Scan};
use crate::text::Unit;

/// Room for this many spares most transitions the growing of a table.
const USUAL_TASKS: usize = 100;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct State {
    pub threads: Vec<Thread>,
    /// How many of the first threads come from the earliest start position that is still in the running.
    pub elders: usize,
    /// The column of the character before, or [`END`] at the start of the subject.
    pub previous: usize,
    /// Whether a match may still start here.
    pub is_seeking: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Thread {
    needle: NodeId,
    /// How far into the node it has got: bytes of a string, or rounds. At 0 the node's alternates are still to come.
    progress: u32,
}

impl Thread {
    pub const FIRST: Thread = Thread::at(NodeId::FIRST);

    const fn at(needle: NodeId) -> Thread {
        Thread { needle, progress: 0 }
    }
}

/// What one character does to a state.
pub struct Transition {
    pub to: State,
    /// Whether a match ends before the character, and if so whether it is an elder's.
    pub matched: Option<bool>,
    /// Whether every earlier start position has failed, so that the elders now come from this one.
    pub starts_anew: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Task {
    /// With whether the round that it is in has matched nothing so far.
    Follow(Thread, bool),
    /// It has taken the character.
    Keep(Thread),
}

struct Stepper<'a> {
    program: &'a Program,
    /// `None` at either end of the subject, and `Some(None)` for an invalid byte.
    previous: Option<Option<char>>,
    next: Option<Option<char>>,
    /// The first byte of `next`, unless that is invalid.
    next_byte: Option<Option<u8>>,
    done: HashSet<Task>,
    tasks: Vec<Task>,
    kept: Vec<Thread>,
}

impl State {
    pub fn is_dead(&self) -> bool {
        self.threads.is_empty() && !self.is_seeking
    }

    pub fn after(&self, column: usize, program: &Program, alphabet: &Alphabet) -> Transition {
        if column == NO_MORE_STARTS {
            return Transition { to: State { is_seeking: false, ..self.clone() }, matched: None, starts_anew: false };
        }
        let (previous, next) = (alphabet.example(self.previous), alphabet.example(column));
        let first_byte = |next: char| match program.unit {
            Unit::Byte => next as u8,
            Unit::CodePoint => next.encode_utf8(&mut [0; 4]).as_bytes()[0],
        };
        let next_byte = next.map_or(Some(None), |next| Some(Some(first_byte(next?))));
        let done = HashSet::with_capacity_and_hasher(USUAL_TASKS, Default::default());
        let mut stepper = Stepper { program, previous, next, next_byte, done, tasks: Vec::new(), kept: Vec::new() };
        let (elders, others) = self.threads.split_at(self.elders);
        // Whatever comes after a match in the order is never tried.
        let mut matched = elders.iter().any(|&thread| stepper.reaches_success(thread)).then_some(true);
        let mut elders = stepper.kept.len();
        matched = matched.or_else(|| others.iter().any(|&thread| stepper.reaches_success(thread)).then_some(false));
        let starts_anew = self.is_seeking && matched.is_none() && stepper.kept.is_empty();
        if self.is_seeking && matched.is_none() {
            matched = stepper.reaches_success(Thread::FIRST).then_some(starts_anew);
        }
        if starts_anew {
            elders = stepper.kept.len();
        }
        let is_seeking = self.is_seeking && matched.is_none() && column != END;
        let previous = if column == END { END } else { alphabet.as_previous(column) };
        Transition { to: State { threads: stepper.kept, elders, previous, is_seeking }, matched, starts_anew }
    }
}

impl Stepper<'_> {
    /// Follows a thread to each place where it takes the next character, unless it succeeds first.
    fn reaches_success(&mut self, thread: Thread) -> bool {
        self.tasks.clear();
        self.push(Task::Follow(thread, false));
        while let Some(task) = self.tasks.pop() {
            match task {
                _ if !self.done.insert(task) => {}
                Task::Keep(thread) => self.kept.push(thread),
                Task::Follow(Thread { needle: NodeId::NONE, .. }, _) => return true,
                Task::Follow(thread, is_empty_round) => {
                    let alternate = self.program.node(thread.needle).alt;
                    if alternate != NodeId::NONE && thread.progress == 0 {
                        self.push(Task::Follow(Thread::at(alternate), is_empty_round));
                    }
                    self.ways(thread, is_empty_round).into_iter().rev().flatten().for_each(|way| self.push(way));
                }
            }
        }
        false
    }

    /// Passes over the alternatives that the next character rules out.
    fn push(&mut self, mut task: Task) {
        if let (Task::Follow(Thread { needle, progress: 0 }, _), Some(next)) = (&mut task, self.next_byte) {
            if !self.program.node(*needle).chain_opening.admits(next.as_ref()) {
                return;
            }
            while let node = self.program.node(*needle)
                && node.alt != NodeId::NONE
                && !node.opening.admits(next.as_ref())
            {
                *needle = node.alt;
            }
        }
        self.tasks.push(task);
    }

    /// What a node does next, in order.
    fn ways(&self, Thread { needle, progress }: Thread, is_empty_round: bool) -> [Option<Task>; 2] {
        let (node, unit, next) = (self.program.node(needle), self.program.unit, self.next);
        let is_member = node.op.set().zip(next).is_some_and(|(set, next)| set.contains(next));
        let stay = |holds: bool, progress| holds.then_some(Task::Keep(Thread { needle, progress }));
        let take = |holds: bool| holds.then_some(Task::Keep(Thread::at(node.cat)));
        let pass = |holds: bool| holds.then_some(Task::Follow(Thread::at(node.cat), is_empty_round));
        let way = match &node.op {
            Op::Text(text, case) => {
                let (wanted, length) = unit.decode(text, progress as usize);
                let canonical = |letter: Option<char>| letter.map(|letter| case.canonical(letter, unit));
                let (is_next, end) = (next.map(canonical) == Some(canonical(wanted)), progress + length as u32);
                if end as usize == text.len() { take(is_next) } else { stay(is_next, end) }
            }
            Op::Scan(scan, set) => match scan {
                Scan::Any | Scan::NotAny => take(is_member),
                Scan::Span => stay(is_member, 1).or(pass(progress > 0)),
                Scan::Nspan | Scan::Nbreak => stay(is_member, 1).or(pass(true)),
                Scan::Break => stay(is_member, 1).or(pass(next.is_some())),
                Scan::Breakx => return [pass(next.is_some() && !is_member), stay(next.is_some(), 1)],
                Scan::Before | Scan::NotBefore => pass(is_member == (*scan == Scan::Before)),
                Scan::After | Scan::NotAfter => {
                    pass(self.previous.is_some_and(|previous| set.contains(previous)) == (*scan == Scan::After))
                }
            },
            &Op::Run(Run { min, max, .. }) => {
                let counted = if max == Run::ENDLESS { (progress + 1).min(min.max(1)) } else { progress + 1 };
                return [stay(is_member && progress < max, counted), pass(progress >= min)];
            }
            Op::Arb => return [pass(true), stay(next.is_some(), 1)],
            Op::Rem => stay(next.is_some(), 1).or(pass(true)),
            Op::Place(Place::Len, count) if (progress as usize) < *count => stay(next.is_some(), progress + 1),
            Op::Place(Place::Pos, _) => pass(self.previous.is_none()),
            Op::Place(Place::Rpos, _) => pass(next.is_none()),
            Op::Round => Some(Task::Follow(Thread::at(node.cat), true)),
            Op::Again => pass(!is_empty_round),
            Op::Fail => None,
            // `Effects::fits_automaton` lets in no other op that tests anything.
            _ => pass(true),
        };
        [way, None]
    }
}
