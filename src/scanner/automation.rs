//! When a scanner hands the search for its next match to the automaton.

use super::automaton::{Automaton, Finding};
use super::limits::Budget;
use super::needle::Verdict;
use super::{Halt, Observer, Search, Sight};
use crate::compile::Program;
use crate::strategy::Strategy;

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
        if Strategy::of(program).has_automaton() {
            Automation::Weighing { effort: 0, bytes: 0 }
        } else {
            Automation::Off
        }
    }

    /// A subject of `length` bytes begins. `budget` is still that of the one before.
    #[inline(always)]
    pub fn begin(&mut self, program: &Program, budget: &Budget, length: usize) {
        if let Automation::Weighing { effort, bytes } = self {
            (*effort, *bytes) = (*effort + budget.effort, *bytes + length as u64 + 1);
            self.weigh(program, 0);
        }
    }

    /// Switches the automaton on if it is due. `latest` is the effort of the subject that is being searched.
    #[inline(always)]
    pub fn weigh(&mut self, program: &Program, latest: u64) {
        let Automation::Weighing { effort, bytes } = *self else { return };
        let (effort, tuning) = (effort + latest, &program.tuning.scanner);
        if effort >= tuning.steps_before_automaton && (effort + 1) * tuning.automaton_bytes_for_a_step > bytes {
            self.switch_on(program);
        }
    }

    #[cold]
    fn switch_on(&mut self, program: &Program) {
        *self = Automation::On(Box::new(Automaton::new(program)));
    }
}

impl Search<'_> {
    #[inline(always)]
    pub(super) fn has_automaton<O: Observer>(&self) -> bool {
        let scanner = &*self.scanner;
        // The memory keeps the time linear where match after match makes the automaton look far ahead.
        O::SIGHT == Sight::Results
            && matches!(scanner.automation, Automation::On(_))
            && !scanner.memory.is_on
            && scanner.skipped.is_empty()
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
