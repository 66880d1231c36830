//! Takes a subject, and then each of its matches, through a query's tests.

use std::ops::Range;
use std::sync::Arc;

use super::collector::{Collector, Filling};
use super::derived::{Deriver, MatchPlace};
use super::journal::{Journal, Keeping};
use super::missing_keys::KeyWatch;
use super::related::SecondSearch;
use super::remarks::{Event, Tell};
use super::side::SideSearch;
use super::stages::Stages;
use super::tester::{Refusal, Tester};
use super::{Query, SidePattern};
use crate::compile::{Program, Variable};
use crate::engine::Engine;
use crate::record::{Record, RecordBuffer, SourceText, Table, Wanted};
use crate::scanner::{Halt, Limits, Scanner, Search};
use crate::text::Subject;
use crate::time::{Stamp, Years};
use crate::value::{Datum, Machine};

#[derive(Debug)]
pub struct QueryRunner {
    query: Arc<Query>,
    /// The assignments that led to the latest match.
    pub journal: Journal,
    record: RecordBuffer,
    collector: Collector,
    limits: Limits,
    skipper: Option<SideSearch>,
    /// The parts of the subject that `--skip` has matched.
    skipped: Vec<Range<u32>>,
    required: Vec<SideSearch>,
    forbidden: Vec<SideSearch>,
    tester: Tester,
    deriver: Option<Box<Deriver>>,
    /// Whether anything is done for a subject before the pattern runs on it.
    examines_subjects: bool,
    watch: KeyWatch,
    /// Set in the second search of `--related`.
    second_search: Option<SecondSearch>,
}

impl QueryRunner {
    /// `engine` is the main pattern, and `printed` is what the output reads of each record.
    pub fn new(query: Arc<Query>, engine: &Engine, printed: Wanted, limits: Limits) -> Self {
        let (schema, program) = (&query.schema, &engine.program);
        let wanted = Wanted { fields: query.fields_for(printed.fields), ..printed };
        let search = |side: &Arc<SidePattern>| SideSearch::new(side, schema, wanted, limits);
        // A match that a test drops must not print, so its output is held back.
        let keeping = Keeping { captures: wanted.assignments, printed: query.drops_matches() };
        let stages = Stages::of(&query, program.has_keys());
        let has_sides = query.skipped.is_some() || !query.required.is_empty() || !query.forbidden.is_empty();
        let sides = query.tests.iter().map(|test| test.patterns.iter().map(search).collect()).collect();
        QueryRunner {
            examines_subjects: has_sides || stages.has_early() || query.related_keys().is_some(),
            tester: Tester::new(sides, stages, Machine::new(0, program.unit, limits.subject), limits),
            deriver: Deriver::new(&query, wanted, engine.grammar.options, limits),
            journal: Journal::new(program, keeping, engine.grammar.options.captures, limits.subject),
            record: RecordBuffer::new(schema),
            collector: Collector::new(program, &query.bindings, schema, wanted),
            limits,
            skipper: query.skipped.as_ref().map(search),
            skipped: Vec::new(),
            required: query.required.iter().map(search).collect(),
            forbidden: query.forbidden.iter().map(search).collect(),
            watch: KeyWatch::new(&query.missing_keys, schema),
            second_search: query.related_keys().map(|_| SecondSearch::default()),
            query,
        }
    }

    /// The scanner to run the main pattern with.
    pub fn new_scanner(&self, program: &Program) -> Scanner {
        self.collector.new_scanner(program, &self.query.schema, self.limits)
    }

    /// Whether the query has no work for a match, other than [`QueryRunner::take_captures`].
    pub fn is_idle(&self, program: &Program) -> bool {
        self.query.is_empty() && self.deriver.is_none() && !self.journal.listens && self.collector.is_plain(program)
    }

    /// Whether a record has any of the main pattern's captures.
    pub fn reads_captures(&self) -> bool {
        self.collector.takes_captures()
    }

    /// Makes the record of the search's latest match. Use it only if the runner is idle.
    #[inline(always)]
    pub fn take_captures(&mut self, search: &mut Search) {
        self.collector.collect_plain(search.scanner().machine(), &mut self.record);
    }

    /// The record of the latest match, which must have been in this subject.
    #[inline]
    pub fn record<'a>(&'a self, subject: &'a Subject<'a>) -> Record<'a> {
        Record::new(subject, &self.record)
    }

    pub fn begin_block(&mut self, years: Years, table: Option<&Table>) {
        self.tester.begin_block(years);
        self.deriver.iter_mut().for_each(|deriver| deriver.begin_block(&self.query, table));
    }

    /// Whether each key that an option names has been in some record, on any thread.
    pub fn has_found_all_keys(&mut self) -> bool {
        self.watch.has_found_all()
    }

    /// Runs the tests that apply to a whole subject, and prepares `scanner` to search it.
    #[inline(always)]
    pub fn examine_subject(&mut self, subject: &[u8], scanner: &mut Scanner) -> Result<Option<Refusal>, Halt> {
        if self.examines_subjects { self.test_subject(&Subject::new(subject), scanner) } else { Ok(None) }
    }

    fn test_subject(&mut self, subject: &Subject, scanner: &mut Scanner) -> Result<Option<Refusal>, Halt> {
        if self.second_search.is_some() {
            return self.note_subject(subject.text, scanner).map(|()| None);
        }
        self.tester.begin_subject();
        // Reading the time at the start of the line is cheaper than any pattern, so it is tested first.
        if let Some(timing) = self.query.tested_time().filter(|timing| timing.fields().is_empty()) {
            let filling = &mut Filling { schema: &self.query.schema, record: &mut self.record, watch: &mut self.watch };
            if let Some(refusal) = self.tester.test_time_early(timing, subject, filling) {
                return Ok(Some(refusal));
            }
        }
        match self.search_beside(subject.text, scanner)? {
            None if self.tester.reads_record_early() => self.test_early_record(subject),
            refusal => Ok(refusal),
        }
    }

    /// Prepares a subject in the second search of `--related`. No subject is refused as a whole there, and each `--and`
    /// runs for its captures.
    #[inline(never)]
    fn note_subject(&mut self, subject: &[u8], scanner: &mut Scanner) -> Result<(), Halt> {
        let refusal = self.search_beside(subject, scanner)?;
        if let Some(Refusal::Required(failed)) = refusal {
            self.required[failed + 1..]
                .iter_mut()
                .try_for_each(|side| side.matches(subject, &self.skipped).map(drop))?;
        }
        self.second_search.iter_mut().for_each(|second| second.has_passed = refusal.is_none());
        Ok(())
    }

    /// Runs the tests that read only the captures of `--and`.
    #[inline(never)]
    fn test_early_record(&mut self, subject: &Subject) -> Result<Option<Refusal>, Halt> {
        self.record.clear();
        let filling = &mut Filling { schema: &self.query.schema, record: &mut self.record, watch: &mut self.watch };
        self.required.iter_mut().try_for_each(|side| side.join(SourceText::whole(subject), filling))?;
        let timing = self.query.timing.as_ref().filter(|timing| !timing.fields().is_empty());
        let refusal = self.tester.test_early(&self.query, subject, filling)?;
        let refusal = refusal.or_else(|| self.tester.test_time_early(timing?, subject, filling));
        self.watch.look_in(&self.record);
        Ok(refusal)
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
            match self.examine_match(program, search, start..end, &mut tell)? {
                Some(refusal) if search.is_over() || self.tester.is_final(refusal) => return Ok(None),
                Some(_) => {}
                None => {
                    self.journal.release(program, &mut printer(&mut tell));
                    return Ok(Some(start..end));
                }
            }
        }
    }

    /// Makes the record of the search's latest match, which lies in `range`, and tests it.
    #[inline(always)]
    pub fn examine_match(
        &mut self,
        program: &Program,
        search: &mut Search,
        range: Range<usize>,
        tell: &mut Tell,
    ) -> Result<Option<Refusal>, Halt> {
        let ((subject, scanner), start) = (search.subject_and_scanner(), range.start);
        self.record.clear();
        let filling = &mut Filling { schema: &self.query.schema, record: &mut self.record, watch: &mut self.watch };
        self.collector.collect((program, scanner, &self.journal), SourceText::whole(subject), filling)?;
        if let Some(deriver) = &mut self.deriver {
            deriver.extend(subject, filling)?;
        }
        self.required.iter_mut().try_for_each(|side| side.join(SourceText::whole(subject), filling))?;
        if let (Some(irregularity), None) = (filling.record.irregularity, &self.second_search) {
            tell.iter_mut().for_each(|tell| tell(Event::IrregularRow(irregularity), start));
        }
        let (query, tester, place) = (&*self.query, &mut self.tester, &MatchPlace { subject, range });
        if let Some(deriver) = &self.deriver {
            deriver.prepare(query, tester, place, filling, tell);
        }
        let refusal = match &mut self.second_search {
            Some(second) => second.test(query, (tester, self.deriver.as_deref_mut()), place, filling, tell)?,
            None if query.drops_matches() => tester.test_match(query, subject, filling, start, tell)?,
            None => None,
        };
        if let (Some(deriver), None) = (&mut self.deriver, refusal) {
            deriver.complete(query, tester, place, filling, tell)?;
        }
        self.watch.look_in(&self.record);
        Ok(refusal)
    }

    /// Reads a line's time, whether or not the line passes the tests. If the pattern gives no time, the start of the
    /// line is tried.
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
            timing.read(Record::new(subject, &self.record), || timing.at_start(subject.text)).ok()
        };
        (!timing.fields().is_empty()).then(&mut in_record).flatten().or_else(|| timing.at_start(line).ok())
    }
}

fn printer(tell: &mut Tell) -> impl FnMut(&Variable, Datum, usize) {
    |variable, value, at| tell.iter_mut().for_each(|tell| tell(Event::Printed(variable, value), at))
}
