//! What happens once the whole pattern has matched: `.` assignments and actions, in order.

use super::evaluate::Evaluation;
use super::stacks::TrailEntry;
use super::{Halt, Observer, Scanner, Search};
use crate::value::Datum;

impl Search<'_> {
    #[inline(always)]
    pub(super) fn commit<O: Observer>(&mut self, observer: &mut O) -> Result<(), Halt> {
        let mut next = 0;
        while let Some(action) = self.assign_until_action(&mut next, observer) {
            self.act(action, observer)?;
        }
        Ok(())
    }

    /// Makes the assignments from a place in the trail, up to an action. Leaves `next` after that.
    #[inline(always)]
    fn assign_until_action(&mut self, next: &mut usize, observer: &mut impl Observer) -> Option<u32> {
        let (Scanner { stacks, machine, .. }, text) = (&mut *self.scanner, self.subject.text);
        for entry in &stacks.trail[*next..] {
            *next += 1;
            match *entry {
                TrailEntry::Assign { variable, start, end } => {
                    machine.capture(variable, start, end);
                    observer.assign(variable, Datum::Text(&text[start as usize..end as usize]));
                }
                TrailEntry::Action(action) => return Some(action),
                TrailEntry::Once { .. } | TrailEntry::Visit { .. } | TrailEntry::Frame { .. } => {}
            }
        }
        None
    }

    #[inline(never)]
    fn act(&mut self, action: u32, observer: &mut impl Observer) -> Result<(), Halt> {
        let text = self.subject.text;
        for (target, value, span) in &self.program.actions[action as usize].0 {
            match (self.evaluate(value, observer)?, target) {
                (Evaluation::Gives(value), Some(variable)) => {
                    self.scanner.machine.assign(*variable, value);
                    observer.assign(*variable, self.scanner.machine.datum(value, text));
                }
                (Evaluation::Gives(_) | Evaluation::Fails, _) => {}
                (Evaluation::Unfit((reason, operand)), _) => {
                    return Err(Halt::Action(*span, self.scanner.machine.describe(reason, operand, text).into()));
                }
            }
        }
        Ok(())
    }
}
