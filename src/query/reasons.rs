//! Why a subject that the pattern matches was not selected, in words for `--why`.

use std::ops::Range;
use std::sync::Arc;

use super::Query;
use super::remarks::Event;
use super::runner::QueryRunner;
use super::tester::Refusal;
use crate::engine::Engine;
use crate::record::{FieldId, FieldValue, Record, Table, Wanted};
use crate::scanner::{Halt, Limits, Quiet};
use crate::text::{Subject, visible};

pub struct Reason {
    /// The first match.
    pub range: Range<usize>,
    /// What is the same for all subjects that are refused alike.
    pub cause: String,
    /// The fields that the test read.
    pub values: Vec<String>,
}

impl Query {
    /// `None` if the first match passes, or there is none. `table` is the one that the subject is a row of,
    /// and `line` has the input's name and the subject's number in it.
    pub fn reason(
        self: &Arc<Self>,
        engine: &Engine,
        subject: &[u8],
        table: Option<&Arc<Table>>,
        line: (&[u8], u64),
        limits: Limits,
    ) -> Result<Option<Reason>, Halt> {
        let program = &engine.program;
        let mut runner = QueryRunner::new(self.clone(), engine, Wanted::NOTHING, limits);
        let mut scanner = runner.new_scanner(program);
        table.inspect(|table| scanner.begin_table(table));
        let Some(first) = scanner.search(program, Subject::new(subject), None).next(&mut Quiet)? else {
            return Ok(None);
        };
        let of_subject = runner.examine_subject(subject, &mut scanner)?;
        let mut search = scanner.search(program, Subject::new(subject), None);
        let Some(range) = runner.journal.next_match(program, &mut search, &mut |_, _, _| {})? else {
            let cause = "it matches, but only in text that --skip passes over".to_owned();
            return Ok(Some(Reason { range: first, cause, values: Vec::new() }));
        };
        let refusal = if of_subject.is_some() {
            of_subject
        } else {
            let mut answer = |event: Event, _| {
                if let Event::AsksForLine(take) = event {
                    take(line.0, line.1)
                }
            };
            runner.examine_match(program, &mut search, range.clone(), &mut Some(&mut answer))?
        };
        Ok(refusal.map(|refusal| Reason {
            range,
            cause: self.cause(refusal),
            values: self.values(refusal, runner.record(search.subject())),
        }))
    }

    fn cause(&self, refusal: Refusal) -> String {
        match refusal {
            Refusal::Required(index) => format!("it matches, but --and '{}' does not", self.required[index].spelling()),
            Refusal::Forbidden(index) => {
                format!("it matches, but so does --not '{}'", self.forbidden[index].spelling())
            }
            Refusal::Test(index) => format!("it matches, but fails --where '{}'", self.tests[index].spelling),
            Refusal::Unrelated => {
                "it matches, but fails a test, and is not --related to a match that passes".to_owned()
            }
            Refusal::NoTime => "it matches, but has no time".to_owned(),
            Refusal::Period => "it matches, but its time is before --since, or not before --until".to_owned(),
        }
    }

    /// The fields that a test has read, with their values: the captures in their order, and then the keys by name.
    fn values(&self, refusal: Refusal, record: Record) -> Vec<String> {
        let (schema, mut read) = (&self.schema, Vec::new());
        match refusal {
            Refusal::Required(_) | Refusal::Forbidden(_) => {}
            Refusal::Test(index) => self.tests[index].condition.each_field(&mut |field| read.push(field)),
            Refusal::Unrelated => read.extend(self.related.iter().flat_map(|related| &related.fields)),
            Refusal::NoTime | Refusal::Period => {
                let is_telling =
                    |&&field: &&FieldId| schema.is_capture(field) || record.get(field) != FieldValue::Missing;
                read.extend(self.timing.iter().flat_map(|timing| timing.fields()).filter(is_telling));
            }
        }
        read.sort_unstable_by_key(|&field| ((!schema.is_capture(field)).then(|| schema.name(field)), field));
        read.dedup();
        let describe =
            |field| format!("{} is {}", visible(schema.name(field).as_bytes()), record.get(field).describe());
        read.into_iter().map(describe).collect()
    }
}
