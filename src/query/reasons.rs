//! Why a subject that the pattern matches was not selected, in words for `--why`.

use std::ops::Range;
use std::sync::Arc;

use super::runner::{QueryRunner, Refusal};
use super::{Query, Timing};
use crate::compile::Program;
use crate::engine::Engine;
use crate::scanner::{Halt, Limits, Quiet, Scanner, Search};
use crate::text::{Subject, visible};
use crate::value::Datum;

pub struct Reason {
    /// The first match.
    pub range: Range<usize>,
    /// What is the same for all subjects that are refused alike.
    pub cause: String,
    /// The fields that the test read.
    pub values: Vec<String>,
}

impl Query {
    /// `None` if the first match passes, or there is none.
    pub fn reason(self: &Arc<Self>, engine: &Engine, subject: &[u8], limits: Limits) -> Result<Option<Reason>, Halt> {
        let program = &engine.program;
        let (mut scanner, mut runner) =
            (Scanner::new(program, limits), QueryRunner::new(self.clone(), engine, false, limits));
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
            runner.examine_match(&mut search, range.start, &mut None)?
        };
        Ok(refusal.map(|refusal| Reason {
            range,
            cause: self.cause(refusal),
            values: self.values(refusal, program, &search),
        }))
    }

    fn cause(&self, refusal: Refusal) -> String {
        match refusal {
            Refusal::Required(index) => format!("it matches, but --and '{}' does not", self.required[index].spelling()),
            Refusal::Forbidden(index) => {
                format!("it matches, but so does --not '{}'", self.forbidden[index].spelling())
            }
            Refusal::Test(index) => format!("it matches, but fails --where '{}'", self.tests[index].spelling),
            Refusal::NoTime => "it matches, but has no time".to_owned(),
            Refusal::Period => "it matches, but its time is before --since, or not before --until".to_owned(),
        }
    }

    fn values(&self, refusal: Refusal, program: &Program, search: &Search) -> Vec<String> {
        let (mut read, mut keys) = (Vec::new(), Vec::new());
        match refusal {
            Refusal::Required(_) | Refusal::Forbidden(_) => {}
            Refusal::Test(index) => {
                self.tests[index].condition.each_variable(&mut |id| read.push(id));
                keys.extend(self.tests[index].keys.iter().map(|key| &**key));
            }
            Refusal::NoTime | Refusal::Period => read.extend(self.timing.as_ref().and_then(Timing::capture)),
        }
        keys.sort_unstable();
        keys.dedup();
        let captures = program.assigned.iter().filter(|id| read.contains(id));
        let captures = captures.map(|&id| (program.variable(id).name(), search.value(id)));
        let named = keys.into_iter().map(|key| (key, search.named().get(key.as_bytes()).map(|field| field.value)));
        let describe = |(name, value): (&str, Option<Datum>)| {
            format!("{} is {}", visible(name.as_bytes()), value.map_or("unassigned".to_owned(), Datum::describe))
        };
        captures.chain(named).map(describe).collect()
    }
}
