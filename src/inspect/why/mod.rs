//! `--why`: where each subject that has no match went wrong, and the usual mend that would make it match.

mod miss;
mod summary;
mod watcher;

use std::sync::Mutex;

use self::summary::Summary;
use self::watcher::Watcher;
pub use self::watcher::ranks;
use super::columns::{Styles, paint};
use super::{View, Write};
use crate::advice::Mender;
use crate::output::Label;
use crate::scanner::{Halt, Scanner};
use crate::syntax::Sources;
use crate::text::Subject;
use crate::threads::lock;

#[derive(Debug)]
pub struct Why {
    mender: Mender,
    /// Where the misses are gathered, unless each is shown as it comes.
    summary: Option<Mutex<Summary>>,
}

impl Why {
    pub fn each(mender: Mender) -> Self {
        Why { mender, summary: None }
    }

    pub fn summary(mender: Mender) -> Self {
        Why { mender, summary: Some(Mutex::default()) }
    }

    pub(super) fn show(
        &self,
        view: &View,
        sources: &Sources,
        subject: &[u8],
        label: &Label,
        write: Write,
    ) -> Result<(), Halt> {
        let (mut scanner, mut watcher) =
            (Scanner::new(&view.program, view.limits), Watcher::new(view, sources, subject));
        scanner.search(&view.program, Subject::new(subject), None).next(&mut watcher)?;
        let miss = watcher.into_miss();
        let describe = || miss.describe(subject, label, view, &self.mender);
        match &self.summary {
            Some(summary) => lock(summary).add(&miss, label, describe),
            None => {
                let (place, text) = describe();
                write(&format!("{}\n{text}", paint(view.styles.heading, &format!("{place}: no match"))));
            }
        }
        Ok(())
    }

    pub(super) fn conclusion(&self, styles: Styles) -> Option<String> {
        Some(lock(self.summary.as_ref()?).text(styles))
    }
}
