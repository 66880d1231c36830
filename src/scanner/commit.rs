//! What happens once the whole pattern has matched: `.` assignments and actions, in order.

use super::evaluate::Evaluation;
use super::stacks::TrailEntry;
use super::{Halt, Observer, Scanner, Search};
use crate::compile::{Destination, Statement};
use crate::value::{Datum, Expr, NamedField, TokenType, Value};

/// What a match leaves to do besides plain assignments.
enum Work {
    Action(u32),
    Keys { reader: u32, start: u32 },
}

impl Search<'_> {
    #[inline(always)]
    pub(super) fn commit<O: Observer>(&mut self, observer: &mut O) -> Result<(), Halt> {
        let mut next = 0;
        while let Some(work) = self.assign_until_work(&mut next, observer) {
            match work {
                Work::Action(action) => self.act(action, observer)?,
                Work::Keys { reader, start } => self.assign_keys(reader as usize, start as usize, observer)?,
            }
        }
        Ok(())
    }

    /// Makes the assignments from a place in the trail, up to any other work. Leaves `next` after that.
    #[inline(always)]
    fn assign_until_work(&mut self, next: &mut usize, observer: &mut impl Observer) -> Option<Work> {
        let (Scanner { stacks, machine, .. }, text) = (&mut *self.scanner, self.subject.text);
        for entry in &stacks.trail[*next..] {
            *next += 1;
            if let TrailEntry::Assign { variable, start, end } = *entry {
                machine.capture(variable, start, end);
                // Unlike an index, `get` costs nothing when no observer looks at the text.
                observer.assign(variable, Datum::Text(text.get(start as usize..end as usize).unwrap_or_default()));
                continue;
            }
            std::hint::cold_path();
            match *entry {
                TrailEntry::Action(action) => return Some(Work::Action(action)),
                TrailEntry::Read { reader, start, .. } => return Some(Work::Keys { reader, start }),
                TrailEntry::Assign { .. }
                | TrailEntry::Once { .. }
                | TrailEntry::Visit { .. }
                | TrailEntry::Frame { .. } => {}
            }
        }
        None
    }

    #[inline(never)]
    fn act(&mut self, action: u32, observer: &mut impl Observer) -> Result<(), Halt> {
        for statement in &self.program.actions[action as usize].0 {
            match &statement.destination {
                Destination::Nowhere => _ = self.value_in(statement, &statement.value, observer)?,
                Destination::Variable(variable) => {
                    if let Some(value) = self.value_in(statement, &statement.value, observer)? {
                        self.scanner.machine.assign(*variable, value);
                        observer.assign(*variable, self.scanner.machine.datum(value, self.subject.text));
                    }
                }
                Destination::Named(key, token_type) => self.assign_named(statement, key, *token_type, observer)?,
            }
        }
        Ok(())
    }

    fn assign_named(
        &mut self,
        statement: &Statement,
        key: &Expr,
        token_type: Option<TokenType>,
        observer: &mut impl Observer,
    ) -> Result<(), Halt> {
        let Some(key) = self.value_in(statement, key, observer)? else { return Ok(()) };
        self.scanner.pair.clear();
        self.scanner.machine.datum(key, self.subject.text).write(&mut self.scanner.pair);
        let Some(value) = self.value_in(statement, &statement.value, observer)? else { return Ok(()) };
        let Scanner { machine, pair, budget, .. } = &mut *self.scanner;
        let key_length = pair.len();
        if key_length == 0 {
            return Err(Halt::Action(statement.span, "the null string cannot name a field".into()));
        }
        let value = machine.datum(value, self.subject.text);
        let token_type = token_type.filter(|token_type| matches!(value, Datum::Text(text) if token_type.fits(text)));
        let value = match (value, token_type) {
            (Datum::Number(number), _) => Datum::Number(number),
            (Datum::Text(text), Some(token_type)) => {
                token_type.write_value(text, pair);
                Datum::Text(&pair[key_length..])
            }
            (Datum::Text(text), None) => {
                pair.extend_from_slice(text);
                Datum::Text(&pair[key_length..])
            }
        };
        let field = NamedField { name: &pair[..key_length], value, token_type };
        let capture = machine.assign_named(field).map_err(|_| Halt::String(budget.limits.subject))?;
        observer.assign_named(field, capture);
        Ok(())
    }

    /// The value of a part of a statement. `None` if it fails, which skips the statement.
    fn value_in(
        &mut self,
        statement: &Statement,
        part: &Expr,
        observer: &mut impl Observer,
    ) -> Result<Option<Value>, Halt> {
        match self.evaluate(part, observer)? {
            Evaluation::Gives(value) => Ok(Some(value)),
            Evaluation::Fails => Ok(None),
            Evaluation::Unfit((reason, operand)) => {
                let cause = self.scanner.machine.describe(reason, operand, self.subject.text);
                Err(Halt::Action(statement.span, cause.into()))
            }
        }
    }
}
