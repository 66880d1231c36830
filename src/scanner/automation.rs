//! When a scanner hands the search for its next match to the automaton.

use super::automaton::{Automaton, Finding};
use super::limits::Budget;
use super::needle::Verdict;
use super::{Halt, Observer, Search, Sight};
use crate::compile::Program;

/// Below this many steps, what the automaton could save would not pay for its first states.
const LEAST_EFFORT: u64 = 100_000;
/// The automaton goes over about this many bytes in the time of one step that backs up or chooses.
const BYTES_FOR_A_STEP: u64 = 2;

#[derive(Clone, Debug)]
pub enum Automation {
    /// With the steps that the subjects so far have taken, and their bytes.
    Weighing {
        effort: u64,
        bytes: u64,
    },
    On(Box<Automaton>),
    Off,
}

impl Automation {
    pub fn new(program: &Program) -> Self {
        if program.effects.fits_automaton { Automation::Weighing { effort: 0, bytes: 0 } } else { Automation::Off }
    }

    /// A subject of `length` bytes begins. `budget` is still that of the one before.
    #[inline(always)]
    pub fn begin(&mut self, budget: &Budget, length: usize) {
        if let Automation::Weighing { effort, bytes } = self {
            (*effort, *bytes) = (*effort + budget.effort(), *bytes + length as u64 + 1);
        }
    }
}

impl Search<'_> {
    #[inline(always)]
    pub(super) fn has_automaton<O: Observer>(&mut self) -> bool {
        let scanner = &mut *self.scanner;
        match scanner.automation {
            Automation::Off => return false,
            Automation::On(_) => {}
            Automation::Weighing { effort, bytes } => {
                let effort = effort + scanner.budget.effort();
                // Tests need both ways on short subjects.
                let is_due = if cfg!(any(test, fuzzing)) {
                    bytes % 3 > 0
                } else {
                    effort > LEAST_EFFORT && effort * BYTES_FOR_A_STEP > bytes
                };
                if !is_due {
                    return false;
                }
                scanner.automation = Automation::On(Box::new(Automaton::new(self.program)));
            }
        }
        // The memory keeps the time linear where match after match makes the automaton look far ahead.
        O::SIGHT == Sight::Results && !scanner.memory.is_on && scanner.skipped.is_empty()
    }

    /// Tries the start positions from `first` on, all at once. Gives the last that it has settled, and what came of that
    /// one, or `None` if the needle must be threaded from there.
    #[inline(never)]
    pub(super) fn run_automaton<O: Observer>(&mut self, first: usize) -> Result<(usize, Option<Verdict>), Halt> {
        let Automation::On(automaton) = &mut self.scanner.automation else { return Ok((first, None)) };
        let Some((finding, distance)) = automaton.find(self.program, self.subject.text, first, self.last_start) else {
            self.scanner.automation = Automation::Off;
            return Ok((first, None));
        };
        let outcome = match finding {
            Finding::Match(range) => (range.start, (!automaton.assigns).then_some(Verdict::Matched(range.end))),
            Finding::After(start) => (start, Some(Verdict::Failed)),
            Finding::Nothing => (first, Some(Verdict::Aborted)),
        };
        self.scanner.stacks.clear();
        self.scanner.budget.count_scan(distance);
        self.step::<O>().map(|()| outcome)
    }
}
