//! A pattern beside the main one: that of `--and`, `--not` or `--skip`, or after a test's `?`.

use std::ops::Range;
use std::sync::Arc;

use super::journal::{Journal, Keeping};
use crate::compile::{Assignments, Program};
use crate::engine::Engine;
use crate::filter::{Allowed, TextFilter};
use crate::scanner::{Halt, Limits, Quiet, Scanner};
use crate::syntax::Contents;
use crate::text::{Subject, visible};
use crate::value::{Machine, VarId};

#[derive(Debug)]
pub struct SidePattern {
    pub engine: Engine,
    filter: TextFilter,
    /// Each capture that joins the record: its number here, and there.
    joins: Vec<(VarId, VarId)>,
}

impl SidePattern {
    /// One whose captures are not wanted.
    pub fn new(engine: Engine) -> Arc<Self> {
        Self::with_joins(engine, Vec::new())
    }

    /// One whose captures join the records of the main pattern.
    pub fn joining(engine: Engine, record: &mut Program) -> Arc<Self> {
        let joins = engine.program.captures().map(|(own, name)| (own, record.declare(name))).collect();
        record.has_named_fields |= engine.program.has_named_fields;
        Self::with_joins(engine, joins)
    }

    fn with_joins(engine: Engine, joins: Vec<(VarId, VarId)>) -> Arc<Self> {
        Arc::new(SidePattern {
            filter: TextFilter::new(&engine.grammar, &engine.program, Allowed::all()),
            engine,
            joins,
        })
    }

    /// As it was typed, and safe to print.
    pub fn spelling(&self) -> String {
        let typed = self.engine.sources.0.iter().filter(|source| source.contents == Contents::Patterns);
        typed.map(|source| visible(source.text.as_bytes())).collect::<Vec<_>>().join(" | ")
    }

    /// Only this pattern's own sources can say where its action is.
    fn own(&self, halt: Halt) -> Halt {
        if let Halt::Action(..) = halt { Halt::OtherAction(self.engine.describe(&halt).into()) } else { halt }
    }
}

/// A side pattern, with one thread's working space for it.
#[derive(Debug)]
pub struct SideSearch {
    pattern: Arc<SidePattern>,
    scanner: Scanner,
    journal: Journal,
}

impl SideSearch {
    pub fn new(pattern: &Arc<SidePattern>, limits: Limits) -> Self {
        let Engine { program, grammar, .. } = &pattern.engine;
        let keeping = Keeping { captures: grammar.options.assignments == Assignments::Each, printed: false };
        let journal = Journal::new(program, keeping, grammar.options.captures, limits.subject);
        SideSearch { pattern: pattern.clone(), scanner: Scanner::new(program, limits), journal }
    }

    /// Whether `text` holds a match that starts outside the `skipped` parts.
    pub fn matches(&mut self, text: &[u8], skipped: &[Range<u32>]) -> Result<bool, Halt> {
        let SidePattern { engine, filter, joins } = &*self.pattern;
        match filter.verdict(text) {
            Some(true) if joins.is_empty() && skipped.is_empty() => return Ok(true),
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

    /// Gives the record the captures of the latest match, which was in `text`. `origin` is where that
    /// lies in the record's subject, if it does.
    pub fn join(
        &self,
        text: &[u8],
        origin: Option<u32>,
        record: &mut Machine,
        journal: &mut Journal,
    ) -> Result<(), Halt> {
        let (machine, joins) = (self.scanner.machine(), &self.pattern.joins);
        for &(own, joined) in joins {
            match (origin.zip(machine.place(own)), machine.variable(own, text)) {
                (Some((origin, place)), _) => {
                    record.capture(joined, origin + place.start as u32, origin + place.end as u32)
                }
                (None, Some(value)) => record.adopt(joined, value).map_err(|_| journal.too_long())?,
                (None, None) => continue,
            }
            journal.set_type(joined, self.journal.type_of(own));
        }
        for field in machine.named().assignments() {
            let capture = record.assign_named(field).map_err(|_| journal.too_long())?;
            journal.set_type_by(field, capture);
        }
        journal.append(&self.journal, |variable| joins.iter().find(|(own, _)| *own == variable).map(|join| join.1));
        Ok(())
    }
}
