//! Runs `--where` and the test of the time on a record, and reports the values that they cannot use.

use std::ops::Range;

use super::Query;
use super::collector::Filling;
use super::evaluator::{Evaluator, OnUnfit};
use super::formula::Purpose;
use super::omissions::Omitted;
use super::remarks::{Remarks, Tell, Topic};
use super::side::SideSearch;
use super::stages::{Stage, Stages};
use super::timing::{TimeOption, Timing, Untimed, first_line};
use crate::record::{Record, SubjectSize};
use crate::scanner::{Halt, Limits};
use crate::text::{Newline, Subject};
use crate::time::{NotATime, Stamp, Years};
use crate::value::Machine;

/// Which test a match has failed. A number is the test's index among those of its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    Required(usize),
    Forbidden(usize),
    Test(usize),
    NoTime,
    Period,
    /// It has failed a test, and is related to no match that has passed.
    Unrelated,
}

#[derive(Debug)]
pub struct Tester {
    /// For each test, the patterns after its `?`s.
    sides: Vec<Vec<SideSearch>>,
    stages: Stages,
    /// Working memory for the values in the tests.
    machine: Machine,
    limits: Limits,
    remarks: Remarks,
    /// What is known of the years in the input that is being searched.
    years: Years,
    /// Whether the subject has passed the tests that run before the pattern. It is false if one of them could not read
    /// a value. They then run again for the first match, since only a match is worth a warning.
    has_passed_early: bool,
    /// Under `--multiline`, the line of the latest match, and the time that it starts with.
    line: Option<(Range<usize>, Result<Stamp, NotATime>)>,
}

impl Tester {
    pub fn new(sides: Vec<Vec<SideSearch>>, stages: Stages, machine: Machine, limits: Limits) -> Self {
        let (remarks, years) = (Remarks::default(), Years::Unknown);
        Tester { sides, stages, machine, limits, remarks, years, has_passed_early: false, line: None }
    }

    /// Starts a block. Under `--multiline` that is a new subject, so the cached line is dropped.
    pub fn begin_block(&mut self, years: Years) {
        (self.years, self.line) = (years, None);
        self.remarks.begin_block();
    }

    pub fn begin_subject(&mut self) {
        self.has_passed_early = true;
    }

    /// Whether a test that runs before the pattern needs a record.
    pub fn reads_record_early(&self) -> bool {
        self.stages.reads_record_early
    }

    /// Whether the rest of a subject's matches would be refused just as one has been.
    #[inline]
    pub fn is_final(&self, refusal: Refusal) -> bool {
        match refusal {
            Refusal::Required(_) | Refusal::Forbidden(_) => true,
            Refusal::Unrelated => false,
            Refusal::Test(index) => self.stages.tests[index] != Stage::Match,
            Refusal::NoTime | Refusal::Period => self.stages.time != Some(Stage::Match),
        }
    }

    /// Tests the time before the pattern, if it does not depend on the match.
    #[inline(always)]
    pub fn test_time_early(&mut self, timing: &Timing, subject: &Subject, filling: &mut Filling) -> Option<Refusal> {
        if self.stages.time != Some(Stage::Subject) {
            return None;
        }
        let Ok(stamp) = timing.read(Record::new(subject, filling.record), || timing.at_start(subject.text)) else {
            self.has_passed_early = false;
            return None;
        };
        filling.record.time = timing.admit(stamp, self.years);
        filling.record.time.is_none().then_some(Refusal::Period)
    }

    /// Runs the `--where` tests that do not depend on the match. The record has only the captures of `--and`.
    pub fn test_early(
        &mut self,
        query: &Query,
        subject: &Subject,
        filling: &mut Filling,
    ) -> Result<Option<Refusal>, Halt> {
        let on_unfit = OnUnfit::Helps { is_negated: false };
        let refusal = self.run_tests(query, subject, filling, on_unfit, |stage| stage != Stage::Match);
        self.has_passed_early &= self.remarks.is_empty();
        self.remarks.forget_all();
        refusal
    }

    /// Tests the record of a match that begins at `start`.
    #[inline(never)]
    pub fn test_match(
        &mut self,
        query: &Query,
        subject: &Subject,
        filling: &mut Filling,
        start: usize,
        tell: &mut Tell,
    ) -> Result<Option<Refusal>, Halt> {
        let has_passed_early = self.has_passed_early;
        let is_due = |stage| stage != Stage::Subject || !has_passed_early;
        let refusal = self.run_tests(query, subject, filling, OnUnfit::Fails, is_due);
        if !self.remarks.is_empty() {
            self.tell_of_unfit(query, subject, filling, matches!(refusal, Ok(Some(_))), start, tell);
        }
        Ok(match (refusal?, &query.timing) {
            (None, Some(timing)) if self.stages.time.is_some_and(is_due) => {
                self.test_time(timing, subject, filling, start, tell)
            }
            (refusal, _) => refusal,
        })
    }

    /// Gives a record that has failed the captures of the tests' patterns, since `--related` may name one of those.
    pub fn capture_all(&mut self, query: &Query, subject: &Subject, filling: &mut Filling) -> Result<(), Halt> {
        let (machine, limits, remarks) = (&mut self.machine, self.limits, &mut self.remarks);
        let (on_unfit, purpose) = (OnUnfit::Fails, Purpose::Test);
        for (test, sides) in query.tests.iter().zip(&mut self.sides) {
            if test.patterns.iter().any(|pattern| pattern.adds_fields) {
                Evaluator { query, subject, filling, machine, sides, limits, remarks, on_unfit, purpose }
                    .capture_all(&test.condition)?;
            }
        }
        self.remarks.forget_all();
        Ok(())
    }

    /// Reads the time of a related match, which need not be in the period. `--every` drops a match that has none.
    pub fn time_related(
        &mut self,
        query: &Query,
        subject: &Subject,
        filling: &mut Filling,
        start: usize,
        tell: &mut Tell,
    ) -> Option<Refusal> {
        let timing = query.tested_time()?;
        let time = match self.read_time(timing, subject, filling, start) {
            Err(untimed) if timing.option == TimeOption::Every => {
                self.tell_of_no_time(timing, untimed, subject.text, start, tell);
                return Some(Refusal::NoTime);
            }
            time => time.ok(),
        };
        filling.record.time = time.map(|time| time.on_own_clock(&query.local_zone));
        None
    }

    /// Runs the tests of `--where` that are due, up to the first that fails.
    #[inline(always)]
    fn run_tests(
        &mut self,
        query: &Query,
        subject: &Subject,
        filling: &mut Filling,
        on_unfit: OnUnfit,
        is_due: impl Fn(Stage) -> bool,
    ) -> Result<Option<Refusal>, Halt> {
        let (machine, limits, remarks, purpose) = (&mut self.machine, self.limits, &mut self.remarks, Purpose::Test);
        for (index, ((test, sides), &stage)) in
            query.tests.iter().zip(&mut self.sides).zip(&self.stages.tests).enumerate()
        {
            let mut evaluator =
                Evaluator { query, subject, filling, machine, sides, limits, remarks, on_unfit, purpose };
            if is_due(stage) && !evaluator.passes(&test.condition)? {
                return Ok(Some(Refusal::Test(index)));
            }
        }
        Ok(None)
    }

    /// Reports the values that the tests could not use, unless the record would have failed whatever they were. The
    /// filters may skip such a record unseen, and the counts must not depend on that.
    #[cold]
    fn tell_of_unfit(
        &mut self,
        query: &Query,
        subject: &Subject,
        filling: &mut Filling,
        has_failed: bool,
        start: usize,
        tell: &mut Tell,
    ) {
        let on_unfit = OnUnfit::Helps { is_negated: false };
        if has_failed && matches!(self.run_tests(query, subject, filling, on_unfit, |_| true), Ok(Some(_))) {
            self.remarks.forget_values();
        }
        self.remarks.tell_held(start, tell);
    }

    #[inline(always)]
    fn test_time(
        &mut self,
        timing: &Timing,
        subject: &Subject,
        filling: &mut Filling,
        start: usize,
        tell: &mut Tell,
    ) -> Option<Refusal> {
        match self.read_time(timing, subject, filling, start) {
            Ok(stamp) => {
                filling.record.time = timing.admit(stamp, self.years);
                filling.record.time.is_none().then_some(Refusal::Period)
            }
            Err(untimed) => {
                self.tell_of_no_time(timing, untimed, subject.text, start, tell);
                Some(Refusal::NoTime)
            }
        }
    }

    /// The time of the record of a match that begins at `start`, as the log gives it.
    #[inline(always)]
    pub fn read_time<'a>(
        &mut self,
        timing: &Timing,
        subject: &'a Subject,
        filling: &'a Filling,
        start: usize,
    ) -> Result<Stamp, Untimed<'a>> {
        timing.read(Record::new(subject, filling.record), || match timing.size {
            SubjectSize::Lines => timing.at_start(subject.text),
            SubjectSize::WholeInput => self.time_of_line_around(timing, subject.text, start),
        })
    }

    /// The value of `&time`. What looks like a time and cannot be read draws a warning.
    pub fn time_or_warning(
        &mut self,
        timing: &Timing,
        subject: &Subject,
        filling: &Filling,
        start: usize,
        tell: &mut Tell,
    ) -> Option<Stamp> {
        let time = self.read_time(timing, subject, filling, start);
        if let Err(untimed @ (Untimed::InField(..) | Untimed::AtStart(..))) = time {
            let message = || format!("{}, so &time has no value", untimed.complaint().unwrap_or_default());
            self.remarks.raise(Topic::Time, start, tell, message);
        }
        time.ok()
    }

    /// Reads the time of the line around an offset. A long line may have very many matches, so the result is cached.
    #[inline(never)]
    fn time_of_line_around<'t>(&mut self, timing: &Timing, text: &'t [u8], at: usize) -> Result<Stamp, Untimed<'t>> {
        self.line.take_if(|(line, _)| !(line.start..=line.end).contains(&at));
        let (line, stamp) = self.line.get_or_insert_with(|| {
            let line = Newline::Lf.line_around(text, 0, at);
            (line.start..line.end, timing.at_start(&text[line.start..line.end]).map_err(Untimed::reason))
        });
        stamp.map_err(|reason| Untimed::at_start(&text[line.clone()], reason))
    }

    #[cold]
    fn tell_of_no_time(&mut self, timing: &Timing, untimed: Untimed, text: &[u8], start: usize, tell: &mut Tell) {
        // Users of `--since` expect to lose lines that have no time, but users of `--every` do not.
        if !matches!(untimed, Untimed::Absent) || timing.option == TimeOption::Every {
            self.remarks.raise(Topic::Time, start, tell, || match untimed.complaint() {
                Some(complaint) => format!("{}: {complaint}, so the match is dropped", timing.option),
                None => "--every: a match with no time is not counted".to_owned(),
            });
        }
        let line = self.line.as_ref().map_or(text, |(line, _)| &text[line.clone()]);
        if !line.trim_ascii_start().is_empty() {
            let example = || untimed.complaint().or_else(|| Some(first_line(line)));
            self.remarks.count(Omitted::MatchWithNoTime, start, tell, example);
        }
    }
}
