//! What one subject may cost, and the reasons for which a search stops without an answer.

use super::{Observer, Search, Sight};
use crate::strategy::Strategy;
use crate::syntax::Span;
use crate::tuning::ScannerTuning;

/// The most that the stacks and the memory may hold, in bytes.
pub const STACK_LIMIT: usize = 1 << 30;
/// How many steps go by between two looks at the limits.
const INTERVAL: u64 = 1 << 16;
/// The default limit on a subject's steps: so many, and so many more for each byte.
const BASE_STEPS: u64 = 10_000_000;
const STEPS_FOR_A_BYTE: u64 = 1000;
/// Stacks of more bytes than this grow with the subject, which shows that it is costly sooner than its steps do.
const COSTLY_STACKS: usize = 1 << 20;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The longest subject or computed string, in bytes.
    pub subject: usize,
    /// The most steps for one subject. `None` is 10 million and 1,000 for each byte.
    pub steps: Option<u64>,
}

impl Halt {
    /// The option that would let the search go on, to put after the message. It is empty if there is none.
    pub fn option(&self) -> &'static str {
        match self {
            Halt::Steps(_) => " (--max-steps)",
            Halt::Subject(_) | Halt::String(_) => " (--max-subject)",
            Halt::Stacks | Halt::Nesting | Halt::Action(..) | Halt::Record(..) | Halt::OtherPattern(_) => "",
        }
    }
}

impl Limits {
    /// Cursors are kept in 32 bits.
    pub const LONGEST_SUBJECT: usize = u32::MAX as usize - 1;
}

impl Default for Limits {
    fn default() -> Self {
        Limits { subject: 256 << 20, steps: None }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Halt {
    #[error("the search took more than the limit of {0} steps")]
    Steps(u64),
    #[error("the search needs more memory than the limit of 1 GiB, or than there is")]
    Stacks,
    #[error("the subject is longer than the limit of {0} bytes")]
    Subject(usize),
    #[error("a computed string is longer than the limit of {0} bytes")]
    String(usize),
    #[error("searches by `?` are nested too deeply")]
    Nesting,
    /// An action's statement, and what was wrong with it.
    #[error("{1}")]
    Action(Span, Box<str>),
    /// A reader cannot go on: the place in the subject, and what is wrong there.
    #[error("{1}")]
    Record(usize, Box<str>),
    /// One of the last two from some other pattern than the main one, with its place in words.
    #[error("{0}")]
    OtherPattern(Box<str>),
}

#[derive(Clone, Debug)]
pub struct Budget {
    pub limits: Limits,
    tuning: &'static ScannerTuning,
    /// The steps of this subject, apart from `scanned`.
    pub effort: u64,
    /// The bytes that have merely been gone over. Each is a step, and costs little.
    scanned: u64,
    /// The number of steps at which to look at the limits next.
    checkpoint: u64,
}

impl Budget {
    pub fn new(limits: Limits, tuning: &'static ScannerTuning) -> Self {
        Budget { limits, tuning, effort: 0, scanned: 0, checkpoint: 0 }
    }

    /// The steps after which a subject counts as costly.
    #[inline]
    fn patience(&self, length: usize) -> u64 {
        self.tuning.base_patience + self.tuning.patience_for_a_byte * length as u64
    }

    pub fn most_steps(&self, length: usize) -> u64 {
        self.limits.steps.unwrap_or(BASE_STEPS + STEPS_FOR_A_BYTE * length as u64)
    }

    #[inline]
    pub fn begin(&mut self, length: usize) {
        (self.effort, self.scanned) = (0, 0);
        self.checkpoint = self.patience(length).min(INTERVAL).min(self.limits.steps.unwrap_or(u64::MAX));
    }

    #[inline(always)]
    pub fn count_scan(&mut self, bytes: usize) {
        self.scanned += bytes as u64;
    }

    #[inline(always)]
    pub fn steps(&self) -> u64 {
        self.effort + self.scanned
    }

    /// Counts a step. False if it is time to look at the limits.
    #[inline(always)]
    pub fn spend(&mut self) -> bool {
        self.effort += 1;
        self.steps() <= self.checkpoint
    }

    #[inline]
    pub fn admit(&self, length: usize) -> Result<(), Halt> {
        if length > self.limits.subject { Err(Halt::Subject(self.limits.subject)) } else { Ok(()) }
    }
}

impl Search<'_> {
    #[cold]
    pub(super) fn check_limits<O: Observer>(&mut self) -> Result<(), Halt> {
        let (scanner, length, effects) = (&mut *self.scanner, self.subject.text.len(), self.program.effects);
        let budget = &mut scanner.budget;
        let takes_shortcuts = O::SIGHT != Sight::Steps;
        let limit = if effects.is_linear && takes_shortcuts { u64::MAX } else { budget.most_steps(length) };
        if budget.steps() > limit {
            return Err(Halt::Steps(limit));
        }
        if scanner.stacks.bytes() + scanner.memory.bytes() > STACK_LIMIT || !scanner.stacks.reserve(INTERVAL as usize) {
            scanner.stacks = Default::default();
            return Err(Halt::Stacks);
        }
        scanner.automation.weigh(self.program, budget.effort);
        let is_costly = budget.steps() > budget.patience(length) || scanner.stacks.bytes() > COSTLY_STACKS;
        if takes_shortcuts && is_costly {
            scanner.memory.begin(self.program.nodes.len(), Strategy::of(self.program).remembers_failures());
        }
        budget.checkpoint = (budget.steps() + INTERVAL).min(limit);
        Ok(())
    }
}
