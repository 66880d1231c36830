//! Which tests have the same outcome for every match in a subject, and so can run once, before the pattern.

use super::Query;
use crate::record::{FieldId, SubjectSize};

/// When a test runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// Once for each subject, since it reads nothing that the main pattern gives.
    Subject,
    /// Once for the subject, and again for each match, since its own patterns add fields to the record.
    SubjectAndMatch,
    Match,
}

#[derive(Debug)]
pub struct Stages {
    /// The stage of each `--where`.
    pub tests: Vec<Stage>,
    /// The stage of the test of the time, or `None` if no time is needed.
    pub time: Option<Stage>,
    /// Whether any test that runs before the pattern reads fields. The time at a subject's start does not count as a
    /// field.
    pub reads_record_early: bool,
}

impl Stages {
    /// `has_keys` is true if the main pattern takes field names from the input, so that it may supply any field.
    pub fn of(query: &Query, mut has_keys: bool) -> Self {
        let mut varying: Vec<FieldId> = query.bindings.iter().map(|&(_, field)| field).collect();
        varying.extend(
            query
                .schema
                .all()
                .filter(|&field| query.schema.keyword_in(field).is_some() || query.schema.is_extra(field)),
        );
        let mut tests = Vec::new();
        for test in &query.tests {
            let mut varies = false;
            test.condition.each_field(&mut |field| varies |= has_keys || varying.contains(&field));
            let adding = test.patterns.iter().filter(|pattern| pattern.adds_fields);
            tests.push(match (varies, adding.clone().next()) {
                (true, _) => Stage::Match,
                (false, Some(_)) => Stage::SubjectAndMatch,
                (false, None) => Stage::Subject,
            });
            for pattern in adding.filter(|_| varies) {
                varying.extend(pattern.captured_fields());
                has_keys |= pattern.engine.program.has_keys();
            }
        }
        let time = query.tested_time().map(|timing| {
            let varies = timing.fields().iter().any(|field| has_keys || varying.contains(field));
            if varies || timing.size == SubjectSize::WholeInput { Stage::Match } else { Stage::Subject }
        });
        let has_time_field = query.timing.as_ref().is_some_and(|timing| !timing.fields().is_empty());
        let reads_record_early =
            tests.iter().chain(time.iter().filter(|_| has_time_field)).any(|&stage| stage != Stage::Match);
        Stages { tests, time, reads_record_early }
    }

    /// Whether any test runs before the pattern.
    pub fn has_early(&self) -> bool {
        self.reads_record_early || self.time == Some(Stage::Subject)
    }
}
