//! Takes a subject, and then each of its matches, through a query's tests.

use std::ops::Range;
use std::sync::Arc;

use super::collector::{Collector, Filling};
use super::evaluator::{Evaluator, OnUnfit};
use super::journal::{Journal, Keeping};
use super::missing_keys::KeyWatch;
use super::omissions::Omitted;
use super::remarks::{Event, Remarks, Tell, Topic};
use super::side::SideSearch;
use super::timing::{TimeOption, Untimed, first_line};
use super::{Query, SidePattern};
use crate::compile::{Program, Variable};
use crate::engine::Engine;
use crate::record::{Record, RecordBuffer, SourceText, SubjectSize, Wanted};
use crate::scanner::{Halt, Limits, Scanner, Search};
use crate::text::{Newline, Subject};
use crate::time::{Stamp, Years};
use crate::value::{Datum, Machine};

/// Which test was failed. A number is its place among those of its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    Required(usize),
    Forbidden(usize),
    Test(usize),
    NoTime,
    Period,
}

#[derive(Debug)]
pub struct QueryRunner {
    query: Arc<Query>,
    /// The assignments that led to the latest match.
    pub journal: Journal,
    record: RecordBuffer,
    collector: Collector,
    /// Room for the values in the tests.
    machine: Machine,
    limits: Limits,
    skipper: Option<SideSearch>,
    /// The parts of the subject that it has matched.
    skipped: Vec<Range<u32>>,
    required: Vec<SideSearch>,
    forbidden: Vec<SideSearch>,
    tests: Vec<Vec<SideSearch>>,
    remarks: Remarks,
    watch: KeyWatch,
    /// What is known of the years in the input that is being searched.
    years: Years,
}

impl QueryRunner {
    /// `engine` is the main pattern, and `printed` is what the output reads of each record.
    pub fn new(query: Arc<Query>, engine: &Engine, printed: Wanted, limits: Limits) -> Self {
        let (schema, program) = (&query.schema, &engine.program);
        let wanted = Wanted { fields: query.fields_for(printed.fields), ..printed };
        let search = |side: &Arc<SidePattern>| SideSearch::new(side, schema, wanted, limits);
        // A match that is dropped must not have printed.
        let keeping = Keeping { captures: wanted.assignments, printed: query.drops_matches() };
        QueryRunner {
            journal: Journal::new(program, keeping, engine.grammar.options.captures, limits.subject),
            record: RecordBuffer::new(schema),
            collector: Collector::new(program, &query.bindings, schema, wanted),
            machine: Machine::new(0, program.unit, limits.subject),
            limits,
            skipper: query.skipped.as_ref().map(search),
            skipped: Vec::new(),
            required: query.required.iter().map(search).collect(),
            forbidden: query.forbidden.iter().map(search).collect(),
            tests: query.tests.iter().map(|test| test.patterns.iter().map(search).collect()).collect(),
            remarks: Remarks::default(),
            watch: KeyWatch::new(&query.missing_keys, schema),
            years: Years::Unknown,
            query,
        }
    }

    /// The scanner to run the main pattern with.
    pub fn new_scanner(&self, program: &Program) -> Scanner {
        self.collector.new_scanner(program, &self.query.schema, self.limits)
    }

    /// Whether a search needs no more of it than [`QueryRunner::take_captures`].
    pub fn is_idle(&self, program: &Program) -> bool {
        self.query.is_empty() && !self.journal.listens && self.collector.is_plain(program)
    }

    /// Makes the record of the search's latest match, if the runner is idle.
    #[inline(always)]
    pub fn take_captures(&mut self, search: &mut Search) {
        self.collector.collect_plain(search.scanner().machine(), &mut self.record);
    }

    /// That of the latest match, which was in this subject.
    #[inline]
    pub fn record<'a>(&'a self, subject: &'a Subject<'a>) -> Record<'a> {
        Record::new(subject, &self.record)
    }

    pub fn begin_block(&mut self, years: Years) {
        self.years = years;
        self.remarks.begin_block();
    }

    /// Whether each key that an option names has been in some record, on any thread.
    pub fn has_found_all_keys(&mut self) -> bool {
        self.watch.has_found_all()
    }

    /// Makes the tests of a whole subject, and makes `scanner` ready to search it.
    #[inline(always)]
    pub fn examine_subject(&mut self, subject: &[u8], scanner: &mut Scanner) -> Result<Option<Refusal>, Halt> {
        let has_none = self.skipper.is_none() && self.required.is_empty() && self.forbidden.is_empty();
        if has_none { Ok(None) } else { self.search_beside(subject, scanner) }
    }

    fn search_beside(&mut self, subject: &[u8], scanner: &mut Scanner) -> Result<Option<Refusal>, Halt> {
        if let Some(skipper) = &mut self.skipper {
            skipper.find_all(subject, &mut self.skipped)?;
            scanner.skip(&self.skipped);
        }
        for (index, side) in self.required.iter_mut().enumerate() {
            if !side.matches(subject, &self.skipped)? {
                return Ok(Some(Refusal::Required(index)));
            }
        }
        for (index, side) in self.forbidden.iter_mut().enumerate() {
            if side.matches(subject, &self.skipped)? {
                return Ok(Some(Refusal::Forbidden(index)));
            }
        }
        Ok(None)
    }

    /// The next match that passes, in a subject that has passed.
    pub fn next_match(
        &mut self,
        program: &Program,
        search: &mut Search,
        mut tell: Tell,
    ) -> Result<Option<Range<usize>>, Halt> {
        loop {
            let Some(Range { start, end }) = self.journal.next_match(program, search, &mut printer(&mut tell))? else {
                self.journal.release(program, &mut printer(&mut tell));
                return Ok(None);
            };
            if self.examine_match(program, search, start, &mut tell)?.is_none() {
                self.journal.release(program, &mut printer(&mut tell));
                return Ok(Some(start..end));
            }
        }
    }

    /// Makes the record of the search's latest match, which began at `start`, and tests it.
    #[inline(always)]
    pub fn examine_match(
        &mut self,
        program: &Program,
        search: &mut Search,
        start: usize,
        tell: &mut Tell,
    ) -> Result<Option<Refusal>, Halt> {
        let (subject, scanner) = search.subject_and_scanner();
        self.record.clear();
        let filling = &mut Filling { schema: &self.query.schema, record: &mut self.record, watch: &mut self.watch };
        self.collector.collect((program, scanner, &self.journal), SourceText::whole(subject), filling)?;
        self.required.iter_mut().try_for_each(|side| side.join(SourceText::whole(subject), filling))?;
        let refusal = if self.query.drops_matches() { self.test_record(subject, start, tell)? } else { None };
        self.watch.look_in(&self.record);
        Ok(refusal)
    }

    /// The time of a line, whether or not it passes the tests. If the pattern does not give one, the line's start may.
    pub fn time_of_line(&mut self, program: &Program, scanner: &mut Scanner, line: &[u8]) -> Option<Stamp> {
        let timing = self.query.timing.as_ref()?;
        let mut in_record = || {
            let mut search = scanner.search(program, Subject::new(line), None);
            self.journal.next_match(program, &mut search, &mut |_, _, _| {}).ok()??;
            let (subject, scanner) = search.subject_and_scanner();
            self.record.clear();
            let filling = &mut Filling { schema: &self.query.schema, record: &mut self.record, watch: &mut self.watch };
            self.collector.collect((program, scanner, &self.journal), SourceText::whole(subject), filling).ok()?;
            for side in &mut self.required {
                side.matches(line, &[]).ok()?.then(|| side.join(SourceText::whole(subject), filling))?.ok()?;
            }
            self.watch.look_in(&self.record);
            timing.read(Record::new(subject, &self.record), || subject.text).ok()
        };
        (!timing.fields().is_empty()).then(&mut in_record).flatten().or_else(|| timing.at_start(line).ok())
    }

    /// Runs the tests of `--where` on the record, up to the first that fails.
    #[inline(always)]
    fn run_tests(&mut self, subject: &Subject, on_unfit: OnUnfit) -> Result<Option<Refusal>, Halt> {
        let filling = &mut Filling { schema: &self.query.schema, record: &mut self.record, watch: &mut self.watch };
        let (machine, limits, local_zone, remarks) =
            (&mut self.machine, self.limits, &*self.query.local_zone, &mut self.remarks);
        for (index, (test, sides)) in self.query.tests.iter().zip(&mut self.tests).enumerate() {
            let mut evaluator = Evaluator { subject, filling, machine, sides, limits, local_zone, remarks, on_unfit };
            if !evaluator.passes(&test.condition)? {
                return Ok(Some(Refusal::Test(index)));
            }
        }
        Ok(None)
    }

    /// Tells of the values that the tests could not use, unless the record would have failed whatever they were.
    /// The filters may skip such a record unseen, and the counts must not depend on that.
    #[cold]
    fn tell_of_unfit(&mut self, subject: &Subject, has_failed: bool, start: usize, tell: &mut Tell) {
        if has_failed && matches!(self.run_tests(subject, OnUnfit::Helps { is_negated: false }), Ok(Some(_))) {
            self.remarks.forget_values();
        }
        self.remarks.tell_held(start, tell);
    }

    fn test_record(&mut self, subject: &Subject, start: usize, tell: &mut Tell) -> Result<Option<Refusal>, Halt> {
        let refusal = self.run_tests(subject, OnUnfit::Fails);
        if !self.remarks.is_empty() {
            self.tell_of_unfit(subject, matches!(refusal, Ok(Some(_))), start, tell);
        }
        if let Some(refusal) = refusal? {
            return Ok(Some(refusal));
        }
        let Some(timing) = &self.query.timing else { return Ok(None) };
        let line = || match timing.size {
            SubjectSize::WholeInput => &subject.text[Newline::Lf.line_around(subject.text, 0, start).start..],
            _ => subject.text,
        };
        let untimed = match timing.read(Record::new(subject, &self.record), line) {
            Ok(stamp) => {
                self.record.time = timing.admit(stamp, self.years);
                return Ok(self.record.time.is_none().then_some(Refusal::Period));
            }
            Err(untimed) => untimed,
        };
        // Those who ask for a period expect to lose lines with no time, but not those who ask for a count.
        if !matches!(untimed, Untimed::Absent) || timing.option == TimeOption::Every {
            self.remarks.raise(Topic::Time, start, tell, || match untimed.complaint() {
                Some(complaint) => format!("{}: {complaint}, so the match is dropped", timing.option),
                None => "--every: a match with no time is not counted".to_owned(),
            });
        }
        if !subject.text.trim_ascii().is_empty() {
            self.remarks.count(Omitted::MatchWithNoTime, start, tell, || {
                untimed.complaint().or_else(|| Some(first_line(line())))
            });
        }
        Ok(Some(Refusal::NoTime))
    }
}

fn printer(tell: &mut Tell) -> impl FnMut(&Variable, Datum, usize) {
    |variable, value, at| tell.iter_mut().for_each(|tell| tell(Event::Printed(variable, value), at))
}
