//! Seeing what a pattern does: trace, dump, why and explain.
//!
//! All of them but explain use the node array as the user wrote it, with no tuning.

mod allowance;
mod beads;
mod columns;
mod dump;
mod explain;
mod labels;
mod linking;
mod page;
mod sink;
mod trace;
mod trace_json;
mod why;

pub use beads::beads;
pub use columns::Styles;
pub use dump::{dot, json, table};
pub use explain::explain;
pub use linking::linking;
pub use page::Page;
pub use sink::ViewSink;
pub use why::Why;

use std::sync::Arc;

use crate::compile::Program;
use crate::engine::Engine;
use crate::output::{Label, Outcome};
use crate::record::Table;
use crate::scanner::{Halt, Limits, Observer, Scanner};
use crate::syntax::Sources;
use crate::text::Subject;

#[derive(Debug)]
pub enum ViewKind {
    Trace,
    JsonTrace,
    Page(Box<Page>),
    Why(Box<Why>),
}

/// A way of showing the search of each subject.
#[derive(Debug)]
pub struct View {
    kind: ViewKind,
    program: Program,
    labels: Vec<String>,
    /// For each node, the fewest components that come before it.
    ranks: Vec<u32>,
    limits: Limits,
    styles: Styles,
    /// How many matches of a subject a trace follows.
    most_matches: usize,
}

/// Where a view's text goes.
type Write<'w> = &'w mut dyn FnMut(&str);

/// An observer that is told how each search ended.
trait Tracer: Observer {
    fn end(&mut self, found: Option<std::ops::Range<usize>>);
}

impl View {
    pub fn new(kind: ViewKind, engine: &Engine, limits: Limits, styles: Styles, most_matches: usize) -> Self {
        let program = engine.shown(None);
        let (labels, ranks) = (labels::all(&program, &engine.sources), why::ranks(&program));
        View { kind, program, labels, ranks, limits, styles, most_matches }
    }

    /// False if it shows only the subjects that have no match.
    fn shows_every_line(&self) -> bool {
        !matches!(self.kind, ViewKind::Why(_))
    }

    /// `table` is the one that the subject is a row of.
    pub fn show(
        &self,
        sources: &Sources,
        subject: &[u8],
        table: Option<&Arc<Table>>,
        label: &Label,
        outcome: Outcome,
        write: Write,
    ) -> Result<(), Halt> {
        match &self.kind {
            ViewKind::Trace => self.follow(subject, trace::Trace::new(self, subject, label, write)),
            ViewKind::JsonTrace => self.follow(subject, trace_json::JsonTracer::new(self, subject, label, write)),
            ViewKind::Page(page) => page.record(self, subject, label, |why| {
                (outcome == Outcome::NoMatch).then(|| why.miss(self, sources, subject, table, label).ok())?
            }),
            ViewKind::Why(why) => {
                why.miss(self, sources, subject, table, label).map(|miss| why.show(&miss, self, subject, label, write))
            }
        }
    }

    /// What it has to show once all the input has been seen.
    fn conclusion(&self) -> Option<String> {
        match &self.kind {
            ViewKind::Trace | ViewKind::JsonTrace => None,
            ViewKind::Page(page) => Some(page.html()),
            ViewKind::Why(why) => why.conclusion(self.styles),
        }
    }

    fn follow(&self, subject: &[u8], mut tracer: impl Tracer) -> Result<(), Halt> {
        let mut scanner = Scanner::new(&self.program, self.limits);
        let mut search = scanner.search(&self.program, Subject::new(subject), None);
        for _ in 0..self.most_matches {
            let found = search.next(&mut tracer)?;
            let is_last = found.is_none();
            tracer.end(found);
            if is_last {
                break;
            }
        }
        Ok(())
    }
}
