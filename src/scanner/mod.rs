//! The needle and the cursor. The scanner alone defines what a pattern means.
//!
//! It is iterative, and its stacks live on the heap and are reused from one subject to the next.
//! A subject that proves costly switches on the `memory`, which makes the time linear in the
//! subject for every pattern whose [`Effects::is_linear`](crate::compile::Effects) holds.

mod automation;
mod automaton;
mod balance;
mod commit;
mod compiled;
mod deferred;
mod evaluate;
mod layouts;
mod limits;
mod memory;
mod needle;
mod observer;
mod primitives;
mod queue;
mod reading;
mod stacks;
mod starts;
mod visits;
mod window;

use std::ops::Range;

pub use limits::{Halt, Limits};
pub use observer::{Attempt, Observer, Quiet, Sight};
pub use stacks::Stacks;
pub use starts::Starts;

use self::automation::Automation;
use self::compiled::CompiledPaths;
use self::evaluate::Inner;
use self::layouts::Layouts;
use self::limits::Budget;
use self::memory::Memory;
use self::needle::Verdict;
use self::queue::Queue;
use self::reading::Readers;
use crate::compile::{NodeId, Program, Restart, Start};
use crate::record::{Fault, FieldId};
use crate::text::{ByteSet, Simd, Subject};
use crate::value::{Datum, Machine, NamedFields, Unfit, VarId};

/// The working space for matching one program. Each thread needs its own.
#[derive(Debug)]
pub struct Scanner {
    stacks: Stacks,
    machine: Machine,
    memory: Memory,
    budget: Budget,
    /// It is taken out while it is in use.
    paths: Option<Box<CompiledPaths>>,
    /// The bytes that start no match.
    skippable: ByteSet,
    automation: Automation,
    layouts: Option<Box<Layouts>>,
    queue: Queue,
    inner: Inner,
    /// Why the node being tried could not use a value, for the observer.
    unfit: Option<Unfit>,
    /// The same for a reader.
    fault: Option<Fault>,
    readers: Readers,
    /// Room for one indirect assignment: its key, and then its value.
    pair: Vec<u8>,
    /// The closers that `BAL` waits for.
    closers: Vec<char>,
    /// The last cursor that `@` counted to, in bytes and in characters.
    counted: (usize, usize),
    /// The parts of the subject in which no match may start, in order.
    skipped: Vec<Range<u32>>,
}

/// The search of one subject, which gives its matches in turn.
pub struct Search<'a> {
    program: &'a Program,
    scanner: &'a mut Scanner,
    subject: Subject<'a>,
    starts: Option<Starts<'a>>,
    /// The last start position to try.
    last_start: usize,
    sweep: Sweep,
}

/// How far the search of a subject has got.
#[derive(Clone, Copy, Debug)]
pub struct Sweep {
    /// The next start position. `None` once there are no more.
    from: Option<usize>,
    last_end: Option<usize>,
}

impl Sweep {
    /// Where the latest match ended, or 0.
    pub fn matched_until(self) -> usize {
        self.last_end.unwrap_or(0)
    }
}

impl Scanner {
    pub fn new(program: &Program, limits: Limits) -> Self {
        Scanner::reading(&[], program, limits)
    }

    /// One whose readers can fill in these fields.
    pub fn reading(fields: &[(FieldId, &str)], program: &Program, limits: Limits) -> Self {
        Scanner {
            stacks: Stacks::default(),
            machine: Machine::new(program.variables.len(), program.unit, limits.subject)
                .starting_with(&program.first_values)
                .knowing(program.captures()),
            memory: Memory::default(),
            budget: Budget::new(limits, &program.tuning.scanner),
            paths: None,
            skippable: program.node(NodeId::FIRST).chain_opening.skippable(),
            automation: Automation::new(program),
            layouts: Layouts::new(program, limits),
            queue: Queue::default(),
            inner: Inner::default(),
            unfit: None,
            fault: None,
            readers: Readers::new(program, fields),
            pair: Vec::new(),
            closers: Vec::new(),
            counted: (0, 0),
            skipped: Vec::new(),
        }
    }

    /// `starts`, if given, must include every position at which a match can start.
    #[inline]
    pub fn search<'a>(
        &'a mut self,
        program: &'a Program,
        subject: Subject<'a>,
        starts: Option<Starts<'a>>,
    ) -> Search<'a> {
        self.automation.begin(program, &self.budget, subject.text.len());
        self.budget.begin(subject.text.len());
        self.memory.forget();
        self.readers.begin_subject();
        self.counted = (0, 0);
        Search {
            program,
            scanner: self,
            subject,
            starts,
            last_start: subject.text.len(),
            sweep: Sweep { from: Some(0), last_end: None },
        }
    }

    /// Goes on with the latest search, from where it was suspended.
    #[inline]
    pub fn resume<'a>(&'a mut self, program: &'a Program, subject: Subject<'a>, sweep: Sweep) -> Search<'a> {
        Search { program, scanner: self, subject, starts: None, last_start: subject.text.len(), sweep }
    }

    /// Lets no match start in these parts, in every search until this is called again.
    pub fn skip(&mut self, parts: &[Range<u32>]) {
        parts.clone_into(&mut self.skipped);
    }

    /// The variables, as the latest match left them.
    #[inline]
    pub fn machine(&self) -> &Machine {
        &self.machine
    }

    /// Gives back the memory that an unusual subject has made it take.
    pub fn shrink(&mut self) {
        self.stacks.shrink();
        self.memory.forget();
    }
}

impl<'a> Search<'a> {
    /// The next match. After the first, a search starts where the last match ended, and an empty
    /// match at that very place is skipped.
    #[inline(always)]
    pub fn next<O: Observer>(&mut self, observer: &mut O) -> Result<Option<Range<usize>>, Halt> {
        vectorised::<O, _>(
            #[inline(always)]
            |simd| {
                self.with_track(
                    #[inline(always)]
                    |search, paths| search.sweep(paths, simd, observer),
                )
            },
        )
    }

    #[inline(always)]
    fn with_track<R>(&mut self, work: impl FnOnce(&mut Self, &mut CompiledPaths) -> R) -> R {
        let mut paths = self.scanner.paths.take().unwrap_or_default();
        let result = work(self, &mut paths);
        self.scanner.paths = Some(paths);
        result
    }

    #[inline(always)]
    fn sweep<O: Observer>(
        &mut self,
        paths: &mut CompiledPaths,
        simd: Simd,
        observer: &mut O,
    ) -> Result<Option<Range<usize>>, Halt> {
        self.scanner.machine.reset();
        if self.scanner.memory.is_on
            && let Some(end) = self.sweep.last_end
        {
            self.scanner.memory.forget_cursor(end);
        }
        while let Some(from) = self.sweep.from.take()
            && let Some(start) = self.next_start::<O>(simd, from)
        {
            self.scanner.budget.admit(self.subject.text.len())?;
            if !self.scanner.skipped.is_empty()
                && let Some(end) = self.end_of_skipped(start)
            {
                self.sweep.from = Some(end).filter(|_| self.program.start == Start::Anywhere);
                continue;
            }
            let (start, verdict) = match self.verdict_of_layouts::<O>(simd, start) {
                None if self.has_automaton::<O>() => self.run_automaton::<O>(start)?,
                verdict => (start, verdict),
            };
            observer.start(start);
            let verdict = match verdict {
                Some(verdict) => verdict,
                None => self.thread(paths, simd, start, observer)?,
            };
            match verdict {
                Verdict::Matched(end) if Some(end) == self.sweep.last_end => {
                    self.scanner.machine.reset();
                    self.sweep.from = self.after(start);
                }
                // The memory must be told of each match, which happens only between two calls.
                Verdict::Matched(end) if self.scanner.queue.has_room() && !self.scanner.memory.is_on => {
                    self.scanner.queue.push(start..end);
                    (self.sweep.from, self.sweep.last_end) = (Some(end), Some(end));
                }
                Verdict::Matched(end) => {
                    let start = if self.program.effects.has_reader { self.keep_records(start) } else { start };
                    self.commit(observer)?;
                    self.sweep.from = Some(end).filter(|_| self.program.start == Start::Anywhere);
                    self.sweep.last_end = Some(end);
                    return Ok(Some(start..end));
                }
                Verdict::Failed => self.sweep.from = self.restart(start),
                Verdict::Aborted => break,
            }
        }
        Ok(None)
    }

    #[inline(always)]
    fn verdict_of_layouts<O: Observer>(&mut self, simd: Simd, start: usize) -> Option<Verdict> {
        let Scanner { layouts, stacks, .. } = &mut *self.scanner;
        let layouts = layouts.as_mut().filter(|_| O::SIGHT == Sight::Results && start == 0)?;
        layouts.verdict(self.program, simd, &self.subject, stacks)
    }

    /// Tries only these start positions from now on, and of them only `starts`, if that is given.
    /// The pattern must be one that [`may_skip_starts`](crate::compile::Effects::may_skip_starts).
    #[inline]
    pub fn confine(&mut self, first: usize, last: usize, starts: Option<Starts<'a>>) {
        (self.sweep.from, self.last_start, self.starts) = (Some(first.max(self.sweep.matched_until())), last, starts);
    }

    /// Whether it is known that there is no further match. To ask this is much quicker than to look for one.
    #[inline(always)]
    pub fn is_over(&self) -> bool {
        self.sweep.from.is_none()
    }

    #[inline]
    pub fn suspend(self) -> Sweep {
        self.sweep
    }

    #[inline]
    pub fn subject(&self) -> &Subject<'a> {
        &self.subject
    }

    #[inline]
    pub fn subject_and_scanner(&mut self) -> (&Subject<'a>, &mut Scanner) {
        (&self.subject, self.scanner)
    }

    /// It has what the latest match has assigned.
    #[inline]
    pub fn scanner(&mut self) -> &mut Scanner {
        self.scanner
    }

    /// The variables of the latest match, for what gives them their types.
    #[inline]
    pub fn machine(&mut self) -> &mut Machine {
        &mut self.scanner.machine
    }

    /// A variable's value after the latest match. `None` if it was not assigned.
    #[inline]
    pub fn value(&self, variable: VarId) -> Option<Datum<'_>> {
        self.scanner.machine.variable(variable, self.subject.text)
    }

    /// The fields that the data has named in the latest match.
    pub fn named(&self) -> &NamedFields {
        self.scanner.machine.named()
    }

    /// Where in the subject a variable's value lies, if it was captured from there.
    #[inline]
    pub fn place(&self, variable: VarId) -> Option<Range<usize>> {
        self.scanner.machine.place(variable)
    }

    #[inline(never)]
    fn end_of_skipped(&self, at: usize) -> Option<usize> {
        let skipped = &self.scanner.skipped;
        let part = skipped.get(skipped.partition_point(|part| part.end as usize <= at))?;
        (part.start as usize <= at).then_some(part.end as usize)
    }

    /// The first start position from `from` that is worth trying.
    #[inline(always)]
    fn next_start<O: Observer>(&self, simd: Simd, from: usize) -> Option<usize> {
        if O::SIGHT != Sight::Results || matches!(self.program.restart, Restart::Never) {
            return Some(from);
        }
        match &self.starts {
            _ if from > self.last_start => None,
            Some(starts) => starts.next(from, self.last_start),
            None => self.next_opening(simd, from),
        }
    }

    #[inline(always)]
    fn next_opening(&self, simd: Simd, mut at: usize) -> Option<usize> {
        let (text, opening) = (self.subject.text, &self.program.node(NodeId::FIRST).chain_opening);
        while !opening.admits(text.get(at)) {
            let next = self.after(at).filter(|&next| next <= self.last_start)?;
            at = self.subject.skip_by(simd, &self.scanner.skippable, next, self.last_start);
        }
        Some(at)
    }

    #[inline(always)]
    fn restart(&self, failed: usize) -> Option<usize> {
        match &self.program.restart {
            Restart::NextCharacter => self.after(failed),
            Restart::PastRun(set) => self.after(set.run_end(self.subject, failed, self.subject.text.len())),
            Restart::AtString(list) => list.next_candidate(self.subject.text, failed + 1..self.last_start + 1),
            Restart::Never => None,
        }
    }

    /// The place one character on, if there is one.
    #[inline(always)]
    fn after(&self, at: usize) -> Option<usize> {
        (at < self.subject.text.len()).then(|| self.program.unit.next(self.subject.text, at))
    }
}

/// Lets the vector scans be compiled into `work`, unless the search is being watched anyway.
#[inline(always)]
fn vectorised<O: Observer, R>(work: impl FnOnce(Simd) -> R) -> R {
    if O::SIGHT == Sight::Results { Simd::best().run_apart(work) } else { work(Simd::best()) }
}
