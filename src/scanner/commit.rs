//! What happens once the whole pattern has matched: `.` assignments and actions, in order.

use super::stacks::Entry;
use super::{Halt, Observer, Search};
use crate::compile::Action;
use crate::value::{Context, Datum, Machine, Trouble};

impl Search<'_> {
    #[inline(always)]
    pub(super) fn commit<O: Observer>(&mut self, observer: &mut O) -> Result<(), Halt> {
        let (scanner, text) = (&mut *self.scanner, self.subject.text);
        for entry in &scanner.stacks.trail {
            match *entry {
                Entry::Assign { variable, start, end } => {
                    scanner.machine.capture(variable, start, end);
                    observer.assign(variable, Datum::Text(&text[start as usize..end as usize]));
                }
                Entry::Action(action) => {
                    act(
                        &self.program.actions[action as usize],
                        &mut scanner.machine,
                        text,
                        scanner.budget.limits.subject,
                        observer,
                    )?;
                }
                Entry::Once { .. } | Entry::Frame { .. } => {}
            }
        }
        Ok(())
    }
}

#[inline(never)]
fn act(
    action: &Action,
    machine: &mut Machine,
    text: &[u8],
    longest: usize,
    observer: &mut impl Observer,
) -> Result<(), Halt> {
    for (target, value, span) in &action.0 {
        match (machine.evaluate(value, Context::of(text)), target) {
            (Ok(value), Some(variable)) => {
                machine.assign(*variable, value);
                observer.assign(*variable, machine.datum(value, text));
            }
            (Ok(_) | Err(Trouble::Fails), _) => {}
            (Err(Trouble::Unfit(reason, operand)), _) => {
                return Err(Halt::Action(*span, machine.describe(reason, operand, text).into()));
            }
            (Err(Trouble::TooLong), _) => return Err(Halt::String(longest)),
        }
    }
    Ok(())
}
