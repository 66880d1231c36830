//! A pattern beside the main one: that of `--and`, `--not` or `--skip`, or after a test's `?`.

use std::ops::Range;
use std::sync::Arc;

use super::collector::{Collector, Filling, bind_captures};
use super::journal::{Journal, Keeping};
use crate::compile::Assignments;
use crate::engine::Engine;
use crate::filter::{Allowed, OwnDfa, TextFilter};
use crate::record::{FieldId, Schema, SourceText, Wanted};
use crate::scanner::{Halt, Limits, Quiet, Scanner};
use crate::syntax::Contents;
use crate::text::{Subject, visible};
use crate::value::VarId;

#[derive(Debug)]
pub struct SidePattern {
    pub engine: Engine,
    filter: TextFilter,
    /// The field of each capture that joins the record.
    bindings: Vec<(VarId, FieldId)>,
    /// Whether a match adds anything to the record.
    pub(super) adds_fields: bool,
}

impl SidePattern {
    /// One whose captures are not wanted.
    pub fn new(engine: Engine) -> Arc<Self> {
        Arc::new(Self::apart(engine))
    }

    /// One whose captures join the records of the main pattern.
    pub fn joining(engine: Engine, schema: &mut Schema) -> Arc<Self> {
        let bindings = bind_captures(&engine.program, schema);
        let adds_fields = !bindings.is_empty() || engine.program.has_keys();
        Arc::new(SidePattern { bindings, adds_fields, ..Self::apart(engine) })
    }

    /// One whose captures go to fields that the schema has already. `field` finds the one for a name, if there is one.
    pub(super) fn giving(engine: Engine, field: impl Fn(&str) -> Option<FieldId>) -> Arc<Self> {
        let bindings =
            engine.program.captures().filter_map(|(variable, name)| Some((variable, field(name)?))).collect();
        Arc::new(SidePattern { bindings, adds_fields: true, ..Self::apart(engine) })
    }

    fn apart(engine: Engine) -> Self {
        let filter = TextFilter::new(&engine.grammar, &engine.program, Allowed::all());
        SidePattern { engine, filter, bindings: Vec::new(), adds_fields: false }
    }

    pub(super) fn captured_fields(&self) -> impl Iterator<Item = FieldId> {
        self.bindings.iter().map(|&(_, field)| field)
    }

    /// As it was typed, and safe to print.
    pub fn spelling(&self) -> String {
        let typed = self.engine.sources.0.iter().filter(|source| source.contents == Contents::Patterns);
        typed.map(|source| visible(source.text.as_bytes())).collect::<Vec<_>>().join(" | ")
    }

    /// Only this pattern's own sources can say where its action is, and a place in its text need not be one in the subject.
    fn own(&self, halt: Halt) -> Halt {
        match halt {
            Halt::Action(..) | Halt::Record(..) => Halt::OtherPattern(self.engine.describe(&halt).into()),
            other => other,
        }
    }
}

/// A side pattern, with one thread's working space for it.
#[derive(Debug)]
pub struct SideSearch {
    pattern: Arc<SidePattern>,
    dfa: OwnDfa,
    scanner: Scanner,
    journal: Journal,
    collector: Collector,
    /// Whether the latest text held a match.
    has_match: bool,
}

impl SideSearch {
    pub fn new(pattern: &Arc<SidePattern>, schema: &Schema, wanted: Wanted, limits: Limits) -> Self {
        let Engine { program, grammar, .. } = &pattern.engine;
        let keeping = Keeping { captures: grammar.options.assignments == Assignments::Each, printed: false };
        let journal = Journal::new(program, keeping, grammar.options.captures, limits.subject);
        let collector = Collector::new(program, &pattern.bindings, schema, wanted);
        SideSearch {
            pattern: pattern.clone(),
            dfa: OwnDfa::default(),
            scanner: collector.new_scanner(program, schema, limits),
            journal,
            collector,
            has_match: false,
        }
    }

    /// Whether `text` holds a match that starts outside the `skipped` parts.
    pub fn matches(&mut self, text: &[u8], skipped: &[Range<u32>]) -> Result<bool, Halt> {
        self.has_match = self.search(text, skipped)?;
        Ok(self.has_match)
    }

    #[inline(always)]
    fn search(&mut self, text: &[u8], skipped: &[Range<u32>]) -> Result<bool, Halt> {
        let SidePattern { engine, filter, adds_fields, .. } = &*self.pattern;
        match filter.own_verdict(text, &mut self.dfa) {
            Some(true) if !adds_fields && skipped.is_empty() => return Ok(true),
            Some(false) => return Ok(false),
            None if !filter.has_required(text) => return Ok(false),
            Some(true) | None => {}
        }
        self.scanner.skip(skipped);
        let mut search = self.scanner.search(&engine.program, Subject::new(text), None);
        let found = self.journal.next_match(&engine.program, &mut search, &mut |_, _, _| {});
        found.map(|found| found.is_some()).map_err(|halt| self.pattern.own(halt))
    }

    /// Puts the places of all its matches in `text` into `places`.
    pub fn find_all(&mut self, text: &[u8], places: &mut Vec<Range<u32>>) -> Result<(), Halt> {
        places.clear();
        if !self.pattern.filter.has_required(text) {
            return Ok(());
        }
        let mut search = self.scanner.search(&self.pattern.engine.program, Subject::new(text), None);
        while let Some(found) = search.next(&mut Quiet).map_err(|halt| self.pattern.own(halt))? {
            match places.last_mut() {
                Some(last) if last.end as usize == found.start => last.end = found.end as u32,
                _ if found.is_empty() => {}
                _ => places.push(found.start as u32..found.end as u32),
            }
        }
        Ok(())
    }

    /// Gives the record the captures of the latest search, which was of `source`, if that found a match.
    pub fn join(&mut self, source: SourceText, filling: &mut Filling) -> Result<(), Halt> {
        if !self.pattern.adds_fields || !self.has_match {
            return Ok(());
        }
        self.collector.collect((&self.pattern.engine.program, &mut self.scanner, &self.journal), source, filling)
    }
}
