//! Works out a record's [`Formula`]s, and puts their values into it.

use std::io::Write;

use super::Query;
use super::collector::Filling;
use super::evaluator::{Evaluator, OnUnfit};
use super::formula::{Formula, Purpose};
use super::remarks::{Evaluated, Remarks, Tell};
use super::side::SideSearch;
use super::terms::{NoValue, Operand};
use crate::compile::{Computation, Term};
use crate::quantity::Amount;
use crate::record::{FieldValue, Kind, Record, Slot, Table, Wanted};
use crate::scanner::{Halt, Limits};
use crate::text::{Subject, Unit};
use crate::value::{Machine, Value};

#[derive(Debug)]
pub struct Calculator {
    tasks: Vec<Task>,
    /// Working memory for the values of expressions.
    machine: Machine,
    limits: Limits,
    remarks: Remarks,
}

/// One thread's working space for a formula.
#[derive(Debug)]
struct Task {
    /// The formula's index in the query.
    formula: usize,
    sides: Vec<SideSearch>,
    /// Whether the table that is being read has the formula's [`Formula::heading`].
    is_column: bool,
}

impl Calculator {
    /// Prepares the formulas that are wanted, and leaves out the others.
    pub fn new(query: &Query, wanted: Wanted, unit: Unit, limits: Limits) -> Self {
        let task = |(place, formula): (usize, &Formula)| {
            let sides = formula.patterns.iter().map(|side| SideSearch::new(side, &query.schema, wanted, limits));
            wanted.fields.contains(formula.field).then(|| Task {
                formula: place,
                sides: sides.collect(),
                is_column: false,
            })
        };
        let tasks = query.formulas.iter().enumerate().filter_map(task).collect();
        Calculator { tasks, machine: Machine::new(0, unit, limits.subject), limits, remarks: Remarks::default() }
    }

    pub fn is_idle(&self) -> bool {
        self.tasks.is_empty()
    }

    pub fn begin_block(&mut self, query: &Query, table: Option<&Table>) {
        self.remarks.begin_block();
        for task in &mut self.tasks {
            task.is_column = table.is_some_and(|table| query.is_column(&query.formulas[task.formula], &table.headings));
        }
    }

    /// Evaluates the formulas for one record. `at` is the offset in the subject that any warning should point to.
    pub fn run(
        &mut self,
        query: &Query,
        subject: &Subject,
        filling: &mut Filling,
        at: usize,
        tell: &mut Tell,
    ) -> Result<(), Halt> {
        let Calculator { tasks, machine, limits, remarks } = self;
        for Task { formula, sides, is_column } in tasks {
            let formula @ &Formula { option, purpose, .. } = &query.formulas[*formula];
            remarks.evaluated = Evaluated { option, is_test: matches!(formula.computation, Computation::Test(_)) };
            let (limits, on_unfit) = (*limits, OnUnfit::Fails);
            let mut evaluator =
                Evaluator { query, subject, filling, machine, sides, limits, remarks, on_unfit, purpose };
            let slot = match formula.heading.filter(|_| *is_column) {
                Some(column) => *evaluator.filling.record.slot(column),
                None if formula.lists.is_empty() => evaluator.result(formula)?,
                None => evaluator.results(formula)?,
            };
            filling.record.set(formula.field, slot);
            if !remarks.is_empty() {
                remarks.tell_held(at, tell);
            }
        }
        Ok(())
    }
}

impl Evaluator<'_, '_> {
    fn result(&mut self, formula: &Formula) -> Result<Slot, Halt> {
        for (field, part) in &formula.parts {
            let slot = self.stored(part, Units::Dropped)?;
            self.filling.record.set(*field, slot);
        }
        Ok(match (&formula.computation, formula.purpose) {
            (Computation::Value(term), Purpose::Number | Purpose::Row) => self.stored(term, Units::Kept)?,
            (Computation::Value(term), _) => self.stored(term, Units::Dropped)?,
            (Computation::Test(test), Purpose::Number) => Slot::Integer(self.passes(test)?.into()),
            (Computation::Test(test), purpose) => match self.passes(test)? {
                false if purpose == Purpose::Counted => Slot::Missing,
                passes => Slot::Boolean(passes),
            },
        })
    }

    /// Gives the formula's field a value for each element, and returns a JSON array of them all.
    fn results(&mut self, formula: &Formula) -> Result<Slot, Halt> {
        let (innermost, mut array) = (formula.lists[0], vec![b'[']);
        let wholes: Vec<_> = formula.lists.iter().map(|&list| *self.filling.record.slot(list)).collect();
        self.filling.record.lists.begin(formula.field, true);
        for element in self.filling.record.lists.elements(innermost, &[]) {
            for &list in &formula.lists {
                let lists = &self.filling.record.lists;
                let value = lists.elements(list, &[(innermost, element)]).next().map(|place| *lists.value(place));
                self.filling.record.set(list, value.unwrap_or(Slot::Missing));
            }
            let (slot, record) = (self.result(formula)?, &mut *self.filling.record);
            record.lists.push(formula.field, record.lists.start(element), slot);
            record.set(formula.field, slot);
            array.extend((array.len() > 1).then_some(b','));
            match Record::new(self.subject, record).get(formula.field) {
                FieldValue::Missing => array.extend(b"null"),
                // Writing to memory cannot fail.
                FieldValue::Text(text) => _ = serde_json::to_writer(&mut array, &String::from_utf8_lossy(text)),
                value => value.write(&mut array),
            }
        }
        formula.lists.iter().zip(wholes).for_each(|(&list, whole)| self.filling.record.set(list, whole));
        array.push(b']');
        let slot = self.filling.record.copy_value(FieldValue::Json(&array));
        self.within_room(slot)
    }

    /// Evaluates a term, and converts its value to the form that the record keeps.
    fn stored(&mut self, term: &Term, units: Units) -> Result<Slot, Halt> {
        match term {
            // A field keeps its type.
            Term::Field(field) | Term::LevelField(field) => return Ok(*self.filling.record.slot(*field)),
            Term::Select(items) => {
                let mut slots = items.iter().map(|item| self.stored(item, units));
                return slots.find(|slot| !matches!(slot, Ok(Slot::Missing | Slot::Null))).unwrap_or(Ok(Slot::Missing));
            }
            _ => self.machine.forget_results(),
        }
        let (operand, record) = (self.operand(term), &mut *self.filling.record);
        let slot = match operand {
            Ok(Operand::Text(Value::Subject(start, end))) => Slot::InSubject(Kind::Text, start, end),
            Ok(Operand::Text(value)) => {
                record.copy_value(FieldValue::Text(self.machine.text(value, self.subject.text)))
            }
            Ok(Operand::Quoted(text, _)) => record.copy_value(FieldValue::Text(text)),
            Ok(Operand::Amount(amount)) => match (&*amount, units) {
                (&Amount::Small(whole), _) => Slot::Integer(whole),
                (_, Units::Kept) => record.copy(Kind::Numeral, |out| _ = write!(out, "{amount}")),
                (_, Units::Dropped) => record.copy(Kind::Numeral, |out| _ = write!(out, "{}", amount.value())),
            },
            Err(NoValue::Missing | NoValue::Unfit) => Slot::Missing,
            Err(NoValue::TooLong) => return Err(Halt::String(self.limits.subject)),
        };
        self.within_room(slot)
    }

    fn within_room(&self, slot: Slot) -> Result<Slot, Halt> {
        let is_readable = u32::try_from(self.filling.record.copied_bytes()).is_ok();
        if is_readable { Ok(slot) } else { Err(Halt::String(self.limits.subject)) }
    }
}

/// Whether a duration or a size is stored with its unit.
#[derive(Clone, Copy)]
enum Units {
    Kept,
    Dropped,
}
