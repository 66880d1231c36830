//! The fields that are worked out from a match: a library pattern's extra ones, keywords such as `&time`, and expressions.

use std::ops::Range;

use super::Query;
use super::calculator::Calculator;
use super::collector::Filling;
use super::extras::ExtraSearch;
use super::remarks::{Event, Tell};
use super::tester::Tester;
use crate::compile::Options;
use crate::record::{FieldId, FieldValue, Keyword, Kind, Slot, SourceText, Table, Wanted};
use crate::scanner::{Halt, Limits};
use crate::text::Subject;

/// One thread's working space for the derived fields.
#[derive(Debug)]
pub struct Deriver {
    extras: Vec<ExtraSearch>,
    /// The keywords to fill in before the tests run, and those that can wait until a match has passed.
    for_tests: Vec<(FieldId, Keyword)>,
    for_output: Vec<(FieldId, Keyword)>,
    calculator: Calculator,
}

/// The match whose record is being made.
#[derive(Clone)]
pub struct MatchPlace<'a> {
    pub subject: &'a Subject<'a>,
    pub range: Range<usize>,
}

impl Deriver {
    /// Returns `None` if there is nothing to derive. `options` are those of the main pattern.
    pub fn new(query: &Query, wanted: Wanted, options: Options, limits: Limits) -> Option<Box<Self>> {
        let (schema, tested) = (&query.schema, query.tested_fields());
        let keywords = schema.all().filter(|&field| wanted.fields.contains(field));
        let keywords = keywords.filter_map(|field| Some((field, schema.keyword_in(field)?)));
        let (for_tests, for_output): (Vec<_>, Vec<_>) = keywords.partition(|&(field, _)| tested.contains(field));
        let calculator = Calculator::new(query, wanted, options.unit, limits);
        let extras = query.extras.iter().filter(|extras| extras.are_among(wanted.fields, schema));
        let extras: Vec<_> = extras.map(|extras| extras.search(schema, wanted, options, limits)).collect();
        let has_keywords = !for_tests.is_empty() || !for_output.is_empty();
        let is_idle = extras.is_empty() && !has_keywords && calculator.is_idle() && !query.sorts_by_time();
        (!is_idle).then(|| Box::new(Deriver { extras, for_tests, for_output, calculator }))
    }

    pub fn begin_block(&mut self, query: &Query, table: Option<&Table>) {
        self.calculator.begin_block(query, table);
    }

    /// Adds the main pattern's extra fields to the record.
    pub fn extend(&mut self, subject: &Subject, filling: &mut Filling) -> Result<(), Halt> {
        self.extras.iter_mut().try_for_each(|extras| extras.fill(subject, filling))
    }

    /// Fills in the keywords that the tests read.
    pub fn prepare(
        &self,
        query: &Query,
        tester: &mut Tester,
        place: &MatchPlace,
        filling: &mut Filling,
        tell: &mut Tell,
    ) {
        fill(&self.for_tests, query, tester, place, filling, tell);
    }

    /// Fills in the other keywords and the expressions, for a match that has passed.
    pub fn complete(
        &mut self,
        query: &Query,
        tester: &mut Tester,
        place: &MatchPlace,
        filling: &mut Filling,
        tell: &mut Tell,
    ) -> Result<(), Halt> {
        if let Some(timing) = query.timing.as_ref().filter(|_| query.sorts_by_time()) {
            filling.record.time = tester.read_time(timing, place.subject, filling, place.range.start).ok();
        }
        fill(&self.for_output, query, tester, place, filling, tell);
        self.calculator.run(query, place.subject, filling, place.range.start, tell)
    }
}

fn fill(
    keywords: &[(FieldId, Keyword)],
    query: &Query,
    tester: &mut Tester,
    MatchPlace { subject, range }: &MatchPlace,
    filling: &mut Filling,
    tell: &mut Tell,
) {
    for &(field, keyword) in keywords {
        let mut slot = Slot::Missing;
        let mut part = |part| filling.record.part(Kind::Text, SourceText::whole(subject), part);
        match keyword {
            Keyword::Match => slot = part(range.clone()),
            Keyword::Subject => slot = part(0..subject.text.len()),
            Keyword::Line | Keyword::Path => {
                let mut take = |path: &[u8], line: u64| {
                    slot = match keyword {
                        Keyword::Line => Slot::Integer(line as i64),
                        _ => filling.record.copy_value(FieldValue::Text(path)),
                    }
                };
                tell.iter_mut().for_each(|tell| tell(Event::AsksForLine(&mut take), range.start));
            }
            Keyword::Time => {
                let stamp = query
                    .timing
                    .as_ref()
                    .and_then(|timing| tester.time_or_warning(timing, subject, filling, range.start, tell));
                if let Some(stamp) = stamp {
                    slot = filling.record.copy(Kind::Text, |out| stamp.write_iso(&query.local_zone, out));
                }
            }
            Keyword::Lines => {}
        }
        filling.record.set(field, slot);
    }
}
