//! Works out the expressions of a summary's rows. To the evaluator a row is a record, whose fields are its keys and figures.

use super::Query;
use super::calculator::Calculator;
use super::collector::Filling;
use super::missing_keys::KeyWatch;
use super::omissions::Omissions;
use super::remarks::Event;
use crate::record::{Record, RecordBuffer, Wanted};
use crate::scanner::{Halt, Limits};
use crate::text::{Subject, Unit};

pub struct RowCalculator<'q> {
    query: &'q Query,
    calculator: Calculator,
    record: RecordBuffer,
    watch: KeyWatch,
    omissions: Omissions,
}

impl<'q> RowCalculator<'q> {
    /// `query` must have formulas and no tests.
    pub fn new(query: &'q Query, unit: Unit, limits: Limits) -> Self {
        let (schema, omissions) = (&query.schema, Omissions::default());
        let calculator = Calculator::new(query, Wanted::only(schema.all().collect()), unit, limits);
        let (record, watch) = (RecordBuffer::new(schema), KeyWatch::new(&query.missing_keys, schema));
        RowCalculator { query, calculator, record, watch, omissions }
    }

    /// Evaluates the formulas for one row. `fill` gives the record the values that they read, which may be parts of
    /// `subject`.
    pub fn run<'a>(
        &'a mut self,
        subject: &'a Subject,
        fill: impl FnOnce(&mut RecordBuffer),
    ) -> Result<Record<'a>, Halt> {
        self.record.clear();
        fill(&mut self.record);
        let filling = &mut Filling { schema: &self.query.schema, record: &mut self.record, watch: &mut self.watch };
        let mut count = |event: Event, _| {
            if let Event::Omitted(what, example) = event {
                self.omissions.add(what, example);
            }
        };
        self.calculator.run(self.query, subject, filling, 0, &mut Some(&mut count))?;
        Ok(Record::new(subject, &self.record))
    }

    /// The warnings about values that could not be used, in all the rows so far.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.omissions.warnings(self.query)
    }
}
