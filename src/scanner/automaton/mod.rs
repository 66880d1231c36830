//! A lazy DFA over the node array, which finds where the scanner's next match starts and ends.
//!
//! It takes one look at a table for each character, however many alternatives and start positions are in the
//! running. That is slower than a vector's scan and quicker than backing up, so a scanner turns to it only once it has
//! seen itself take many steps for each byte. It knows nothing of captures: the needle is then threaded from the start
//! that it has found.
//!
//! A new state costs time in proportion to the pattern. If those keep coming it is given up, so it stays linear.

mod alphabet;
mod state;

use std::hint::select_unpredictable;
use std::ops::Range;

use foldhash::HashMap;

use self::alphabet::{Alphabet, END, NO_MORE_STARTS};
use self::state::{State, Thread, Transition};
use crate::compile::{Op, Program, Restart};

/// An entry of the table.
#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    /// Where the next state's row starts. It is 0 if there is none, and if the entry has not been worked out.
    row: u32,
    facts: u32,
}

const IS_KNOWN: u32 = 1;
const MATCHES: u32 = 2;
const IS_ELDERS: u32 = 4;
const STARTS_ANEW: u32 = 8;

#[derive(Clone, Debug)]
pub struct Automaton {
    alphabet: Alphabet,
    table: Vec<Entry>,
    /// In the order of their rows. The first is never used.
    states: Vec<State>,
    rows: HashMap<State, u32>,
    /// For the column of the character before, the row to start in, or 0.
    first_rows: Vec<u32>,
    bytes: usize,
    /// Since the states were last dropped.
    transitions: u64,
    distance: u64,
    /// Whether the program's matches need the scanner for their assignments.
    pub assigns: bool,
}

pub enum Finding {
    Match(Range<usize>),
    /// No match starts here or before.
    After(usize),
    Nothing,
}

/// How far a search has got.
#[derive(Clone, Copy)]
struct Run {
    row: usize,
    at: usize,
    /// Where the elders started.
    start: usize,
    /// The latest match's end, and the facts of it.
    end: usize,
    facts: u32,
}

impl Run {
    #[inline(always)]
    fn take(&mut self, Entry { row, facts }: Entry, length: usize) {
        self.start = select_unpredictable(facts & STARTS_ANEW != 0, self.at, self.start);
        self.end = select_unpredictable(facts & MATCHES != 0, self.at, self.end);
        self.facts = select_unpredictable(facts & MATCHES != 0, facts, self.facts);
        (self.row, self.at) = (row as usize, self.at + length);
    }
}

impl Automaton {
    pub fn new(program: &Program) -> Self {
        let assigns = program
            .nodes
            .iter()
            .any(|node| node.capture.is_some() || matches!(node.op, Op::Assign(..) | Op::Action(_)));
        let (table, states, rows, first_rows) = Default::default();
        let alphabet = Alphabet::of(program);
        let mut automaton =
            Automaton { alphabet, table, states, rows, first_rows, bytes: 0, transitions: 0, distance: 0, assigns };
        automaton.forget();
        automaton
    }

    /// The first match that starts from `first` to `last`, and how many bytes it took to tell. `None` if it is given up.
    #[inline]
    pub fn find(&mut self, program: &Program, text: &[u8], first: usize, last: usize) -> Option<(Finding, usize)> {
        let previous = match text.get(first.wrapping_sub(1)).map(|&byte| self.alphabet.of_bytes[usize::from(byte)]) {
            None => END,
            Some(column @ 1..) => column.into(),
            Some(_) => self.alphabet.column_at(text, program.unit.previous(text, first))?.0,
        };
        let row = match self.first_rows[previous] {
            0 => self.first_row(program, previous),
            known => known,
        };
        let mut run = Run { row: row as usize, at: first, start: first, end: 0, facts: 0 };
        if last < text.len() {
            self.advance(program, text, last + 1, &mut run)?;
            self.step(program, NO_MORE_STARTS, 0, &mut run)?;
        }
        self.advance(program, text, text.len(), &mut run)?;
        self.step(program, END, 0, &mut run)?;
        self.distance += (run.at - first) as u64;
        let finding = match (run.facts & MATCHES != 0, run.facts & IS_ELDERS != 0) {
            (true, true) => Finding::Match(run.start..run.end),
            (true, false) => Finding::After(run.start),
            (false, _) => Finding::Nothing,
        };
        Some((finding, run.at - first))
    }

    /// Takes the characters that start before `limit`, or until no thread is left.
    #[inline(always)]
    fn advance(&mut self, program: &Program, text: &[u8], limit: usize, run: &mut Run) -> Option<()> {
        let part = &text[..limit.min(text.len())];
        while run.row != 0 && run.at < part.len() {
            *run = self.take_known(part, *run);
            if run.row != 0 && run.at < part.len() {
                let (column, length) = self.alphabet.column_at(text, run.at)?;
                self.step(program, column, length, run)?;
            }
        }
        Some(())
    }

    /// Takes bytes for as long as the table gives a next state.
    #[inline(always)]
    fn take_known(&self, text: &[u8], mut run: Run) -> Run {
        let (table, columns) = (&self.table[..], &*self.alphabet.of_bytes);
        while let Some(&byte) = text.get(run.at)
            && let entry @ Entry { row: 1.., .. } = table[run.row + usize::from(columns[usize::from(byte)])]
        {
            run.take(entry, 1);
        }
        run
    }

    #[inline(always)]
    fn step(&mut self, program: &Program, column: usize, length: usize, run: &mut Run) -> Option<()> {
        if run.row != 0 {
            let known = Some(self.table[run.row + column]).filter(|entry| entry.facts & IS_KNOWN != 0);
            let distance = run.at - run.start;
            run.take(known.or_else(|| self.work_out(program, run.row, column, distance))?, length);
        }
        Some(())
    }

    #[cold]
    fn first_row(&mut self, program: &Program, previous: usize) -> u32 {
        let is_seeking = !matches!(program.restart, Restart::Never);
        let threads = Vec::from_iter((!is_seeking).then_some(Thread::FIRST));
        let seen = if previous == END { END } else { self.alphabet.as_previous(previous) };
        self.first_rows[previous] = self.row_of(State { elders: threads.len(), threads, previous: seen, is_seeking });
        self.first_rows[previous]
    }

    /// `distance` is about how far the search that asks has come.
    #[cold]
    fn work_out(&mut self, program: &Program, row: usize, column: usize, distance: usize) -> Option<Entry> {
        let Transition { to, matched, starts_anew } =
            self.states[row / self.alphabet.width].after(column, program, &self.alphabet);
        let facts = [
            (IS_KNOWN, true),
            (MATCHES, matched.is_some()),
            (IS_ELDERS, matched == Some(true)),
            (STARTS_ANEW, starts_anew),
        ];
        let facts = facts.into_iter().filter(|&(_, holds)| holds).map(|(bit, _)| bit).sum();
        self.transitions += 1;
        if self.bytes > program.tuning.scanner.automaton_bytes {
            let least_distance = self.transitions * program.tuning.scanner.bytes_for_a_transition;
            (self.distance + distance as u64 >= least_distance).then(|| self.forget())?;
            return Some(Entry { row: self.row_of(to), facts });
        }
        self.table[row + column] = Entry { row: self.row_of(to), facts };
        Some(self.table[row + column])
    }

    fn row_of(&mut self, state: State) -> u32 {
        if state.is_dead() {
            return 0;
        }
        *self.rows.entry(state).or_insert_with_key(|state| {
            self.bytes +=
                2 * (size_of::<State>() + size_of_val(&state.threads[..])) + self.alphabet.width * size_of::<Entry>();
            self.states.push(state.clone());
            self.table.resize(self.table.len() + self.alphabet.width, Entry::default());
            (self.table.len() - self.alphabet.width) as u32
        })
    }

    fn forget(&mut self) {
        self.rows.clear();
        self.states = vec![State { threads: Vec::new(), elders: 0, previous: END, is_seeking: false }];
        self.table = vec![Entry::default(); self.alphabet.width];
        self.first_rows = vec![0; self.alphabet.width];
        (self.bytes, self.transitions, self.distance) = (0, 0, 0);
    }
}
