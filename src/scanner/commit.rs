//! What happens once the whole pattern has matched: `.` assignments and actions, in order.

use super::evaluate::Outcome;
use super::stacks::Entry;
use super::{Halt, Observer, Search};
use crate::value::Datum;

impl Search<'_> {
    #[inline(always)]
    pub(super) fn commit<O: Observer>(&mut self, observer: &mut O) -> Result<(), Halt> {
        let (mut next, text) = (0, self.subject.text);
        while let Some(entry) = self.scanner.stacks.trail.get(next) {
            match *entry {
                Entry::Assign { variable, start, end } => {
                    self.scanner.machine.capture(variable, start, end);
                    observer.assign(variable, Datum::Text(&text[start as usize..end as usize]));
                }
                Entry::Action(action) => self.act(action, observer)?,
                Entry::Once { .. } | Entry::Frame { .. } => {}
            }
            next += 1;
        }
        Ok(())
    }

    #[inline(never)]
    fn act(&mut self, action: u32, observer: &mut impl Observer) -> Result<(), Halt> {
        let text = self.subject.text;
        for (target, value, span) in &self.program.actions[action as usize].0 {
            match (self.evaluate(value, observer)?, target) {
                (Outcome::Gives(value), Some(variable)) => {
                    self.scanner.machine.assign(*variable, value);
                    observer.assign(*variable, self.scanner.machine.datum(value, text));
                }
                (Outcome::Gives(_) | Outcome::Fails, _) => {}
                (Outcome::Unfit((reason, operand)), _) => {
                    return Err(Halt::Action(*span, self.scanner.machine.describe(reason, operand, text).into()));
                }
            }
        }
        Ok(())
    }
}
