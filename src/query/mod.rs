//! The tests that a match must pass to count, such as `--where`, `--and` and `--since`, and the expressions that other
//! options give.
//!
//! A [`Query`] is what they compile to, and a [`QueryRunner`] is one thread's use of it. After each match the runner
//! fills in a record, from the main pattern and from any others that have captures, and the tests read that.

mod calculator;
mod collector;
mod constants;
mod derived;
mod evaluator;
mod extras;
mod formula;
mod headings;
mod journal;
mod missing_keys;
mod omissions;
mod reasons;
mod related;
mod remarks;
mod row;
mod runner;
mod side;
mod stages;
mod terms;
mod tester;
mod timing;

use std::sync::Arc;

use self::extras::Extras;
pub use self::formula::{Formula, Purpose};
use self::missing_keys::MissingKeys;
pub use self::omissions::{Omissions, Omitted};
pub use self::reasons::Reason;
pub use self::related::{Related, RelatedKeys};
pub use self::remarks::{Event, Topic};
pub use self::row::RowCalculator;
pub use self::runner::QueryRunner;
pub use self::side::SidePattern;
pub use self::stages::{Stage, Stages};
pub use self::timing::{TimeOption, TimeOptions, Timing, first_line};
use crate::compile::{Condition, Program, Variables};
use crate::record::{FieldId, FieldSet, Keyword, Schema};
use crate::time::{LocalZone, TimeReader};
use crate::value::VarId;

#[derive(Debug, Default)]
pub struct Query {
    pub schema: Schema,
    /// The field of each variable of the main pattern.
    bindings: Vec<(VarId, FieldId)>,
    extras: Vec<Extras>,
    pub skipped: Option<Arc<SidePattern>>,
    pub required: Vec<Arc<SidePattern>>,
    pub forbidden: Vec<Arc<SidePattern>>,
    pub tests: Vec<Test>,
    /// Each can read the fields of those before it.
    pub formulas: Vec<Formula>,
    /// The items that look like expressions and are none, each with the error for a table that has no such heading.
    pub possible_headings: Vec<(FieldId, String)>,
    pub related: Option<Related>,
    pub timing: Option<Timing>,
    pub time_reader: TimeReader,
    pub local_zone: Arc<LocalZone>,
    missing_keys: Arc<MissingKeys>,
}

/// One `--where`.
#[derive(Debug)]
pub struct Test {
    /// As it was typed, and safe to print.
    pub spelling: String,
    pub condition: Condition,
    pub patterns: Vec<Arc<SidePattern>>,
}

impl Query {
    /// One with no tests so far, whose records are those of the main pattern.
    pub fn of(main: &Program) -> Self {
        let mut query = Query::default();
        query.bindings = collector::bind_all(main, &mut query.schema);
        query.extras = Extras::offered_by(&mut query.schema);
        query
    }

    /// One for the rows of this one's summary. Any name can be asked of its schema.
    pub fn of_rows(&self) -> Self {
        let mut query =
            Query { local_zone: self.local_zone.clone(), time_reader: self.time_reader.clone(), ..Query::default() };
        query.schema.has_named_fields = true;
        query
    }

    /// Whether every match counts.
    pub fn is_empty(&self) -> bool {
        self.required.is_empty() && self.forbidden.is_empty() && !self.tests_matches()
    }

    /// Whether it looks at more of a subject than the main pattern's matches and their lines.
    pub fn reads_subject(&self) -> bool {
        let has_sides = self.skipped.is_some() || !self.required.is_empty() || !self.forbidden.is_empty();
        has_sides || self.related.is_some() || self.schema.keyword(Keyword::Subject).is_some()
    }

    /// The variables that the main pattern must assign, for the tests and for an output that reads `printed`.
    pub fn variables_for(&self, printed: FieldSet) -> Variables {
        let fields = self.fields_for(printed);
        self.bindings.iter().filter(|&&(_, field)| fields.contains(field)).map(|&(variable, _)| variable).collect()
    }

    /// The fields that each record must have.
    fn fields_for(&self, printed: FieldSet) -> FieldSet {
        let read = self.schema.keys().chain(self.timing.iter().flat_map(Timing::fields).copied());
        let read = read.chain(self.related.iter().flat_map(|related| related.fields.iter().copied()));
        let mut fields = printed.union(read.collect()).union(self.tested_fields());
        for formula in self.formulas.iter().rev() {
            if fields.contains(formula.field) {
                formula.each_field(&mut |field| fields.insert(field));
            }
        }
        let extras = self.extras.iter().filter(|extras| extras.are_among(fields, &self.schema));
        fields.union(extras.map(|extras| extras.source).collect())
    }

    fn tested_fields(&self) -> FieldSet {
        let mut fields = FieldSet::NONE;
        self.tests.iter().for_each(|test| test.condition.each_field(&mut |field| fields.insert(field)));
        fields
    }

    /// Whether it matters which match a subject has, and not only that it has one.
    pub fn tests_matches(&self) -> bool {
        self.skipped.is_some() || self.drops_matches()
    }

    fn drops_matches(&self) -> bool {
        !self.tests.is_empty() || self.tested_time().is_some() || self.related.is_some()
    }

    /// Set only in the second search of `--related`.
    fn related_keys(&self) -> Option<(&Related, &RelatedKeys)> {
        self.related.as_ref().and_then(|related| Some((related, related.keys.get()?)))
    }

    /// Its timing, if a match must have a time to count.
    #[inline]
    fn tested_time(&self) -> Option<&Timing> {
        self.timing.as_ref().filter(|timing| timing.option.drops_matches())
    }

    /// Whether the records need their times for `--sort`, and no test gives them those.
    fn sorts_by_time(&self) -> bool {
        self.timing.as_ref().is_some_and(|timing| timing.option == TimeOption::Sort)
    }

    /// Notes that the search may end before its input does, so that the final warnings do not claim too much.
    pub fn note_early_stop(&self) {
        self.missing_keys.note_early_stop();
    }

    /// The warnings about times that the search has given cause for so far, on any thread.
    pub fn doubts(&self) -> impl Iterator<Item = (Topic, &str)> {
        let year = self.timing.as_ref().and_then(|timing| timing.period.warning());
        [(Topic::Zone, self.local_zone.warning()), (Topic::Year, year)]
            .into_iter()
            .filter_map(|(topic, text)| Some((topic, text?)))
    }

    /// What there is to warn of once all the input has been searched.
    pub fn final_warnings(&self) -> Vec<String> {
        self.missing_keys.warnings(&self.schema)
    }
}
