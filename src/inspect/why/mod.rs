//! `--why`: where each subject that has no match went wrong, and the usual mend that would make it match.

mod miss;
mod summary;
mod watcher;

use std::sync::{Arc, Mutex};

pub use self::miss::Miss;
use self::summary::Summary;
use self::watcher::Watcher;
pub use self::watcher::ranks;
use super::columns::{Styles, paint};
use super::{View, Write};
use crate::advice::Mender;
use crate::engine::Engine;
use crate::output::Label;
use crate::query::Query;
use crate::record::Table;
use crate::scanner::{Halt, Scanner};
use crate::syntax::Sources;
use crate::text::{Newline, Subject};
use crate::threads::lock;

#[derive(Debug)]
pub struct Why {
    engine: Arc<Engine>,
    query: Arc<Query>,
    mender: Mender,
    /// Where the misses are gathered, unless each is shown as it comes.
    summary: Option<Mutex<Summary>>,
}

impl Why {
    /// One that shows each miss as it comes. `newline` is what ends a subject, unless that has many lines.
    pub fn new(engine: Arc<Engine>, query: Arc<Query>, newline: Option<Newline>) -> Self {
        Why { mender: Mender::new(&engine, newline), engine, query, summary: None }
    }

    pub fn summing_up(self) -> Self {
        Why { summary: Some(Mutex::default()), ..self }
    }

    /// Where a subject that has no match went wrong.
    pub(super) fn miss(
        &self,
        view: &View,
        sources: &Sources,
        subject: &[u8],
        table: Option<&Arc<Table>>,
        label: &Label,
    ) -> Result<Miss, Halt> {
        let (mut scanner, mut watcher) =
            (Scanner::new(&view.program, view.limits), Watcher::new(view, sources, subject));
        table.inspect(|table| scanner.begin_table(table));
        let found = scanner.search(&view.program, Subject::new(subject), None).next(&mut watcher)?;
        let reason = found
            .map(|_| self.query.reason(&self.engine, subject, table, (label.path, label.line), view.limits))
            .transpose()?;
        Ok(reason.flatten().map_or_else(|| watcher.into_miss(), Miss::from))
    }

    /// `file:line:column`, and the lines that go under it.
    pub(super) fn describe(&self, miss: &Miss, view: &View, subject: &[u8], label: &Label) -> (String, String) {
        miss.describe(subject, label, view, &self.mender)
    }

    pub(super) fn show(&self, miss: &Miss, view: &View, subject: &[u8], label: &Label, write: Write) {
        let describe = || self.describe(miss, view, subject, label);
        match &self.summary {
            Some(summary) => lock(summary).add(miss, label, describe),
            None => {
                let (place, text) = describe();
                write(&format!("{}\n{text}", paint(view.styles.heading, &format!("{place}: no match"))));
            }
        }
    }

    pub(super) fn conclusion(&self, styles: Styles) -> Option<String> {
        Some(lock(self.summary.as_ref()?).text(styles))
    }
}
