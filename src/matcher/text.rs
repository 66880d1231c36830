//! The search of one subject of any length, a step at a time.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;

use memchr::memmem;

use super::Workspace;
use crate::compile::{Node, Op, Start};
use crate::engine::Engine;
use crate::filter::{Allowed, Answer, TextFilter, Window};
use crate::query::QueryRunner;
use crate::record::Wanted;
use crate::scanner::{Limits, Search, Sweep};
use crate::text::{Case, Subject};

#[derive(Debug)]
pub struct TextMatcher {
    engine: Arc<Engine>,
    filter: TextFilter,
    limits: Limits,
    only_string: Option<memmem::Finder<'static>>,
}

/// How far the search of a subject has got.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    sweep: Sweep,
    window: Window,
}

impl TextMatcher {
    pub fn new(engine: Arc<Engine>, limits: Limits, allowed: Allowed) -> Self {
        let program = &engine.program;
        let only_string = match &program.nodes[1..] {
            [Node { op: Op::Text(text, Case::Exact), capture: None, .. }]
                if program.start == Start::Anywhere && program.assigned.is_empty() =>
            {
                // Bytes that are not whole characters match only where they are not part of one.
                str::from_utf8(text).is_ok().then(|| memmem::Finder::new(text).into_owned())
            }
            _ => None,
        };
        TextMatcher { filter: TextFilter::new(&engine.grammar, program, allowed), engine, limits, only_string }
    }

    /// The search for the string, if the pattern is one string and nothing more. What it finds needs no scanner.
    #[inline]
    pub fn only_string(&self) -> Option<&memmem::Finder<'static>> {
        self.only_string.as_ref()
    }

    pub fn filter(&self) -> &TextFilter {
        &self.filter
    }

    pub fn workspace(&self) -> Workspace {
        Workspace::new(&self.engine, Arc::default(), Wanted::NOTHING, self.limits)
    }

    /// `None` if the subject plainly has no match.
    pub fn begin(&self, text: &[u8], workspace: &mut Workspace) -> Option<Progress> {
        let mut search = || workspace.scanner.search(&self.engine.program, Subject::new(text), None).suspend();
        self.filter.admits(text).then(|| Progress { sweep: search(), window: self.filter.first_window() })
    }

    /// Searches a little further: for one match, or through one window of the filter's. `step` must
    /// take the search's next match, and answer whether there was one. Breaks once the search is over.
    #[inline]
    pub fn advance(
        &self,
        text: &[u8],
        Progress { sweep, window }: &mut Progress,
        Workspace { scanner, filter, runner, .. }: &mut Workspace,
        mut step: impl FnMut(&mut Search, &mut QueryRunner) -> Answer,
    ) -> ControlFlow<()> {
        let (program, subject) = (&self.engine.program, Subject::new(text));
        if !self.filter.finds_starts() {
            let mut search = scanner.resume(program, subject, *sweep);
            let has_matched = step(&mut search, runner)?;
            *sweep = search.suspend();
            return if has_matched { Continue(()) } else { Break(()) };
        }
        self.filter.offer_starts(text, sweep.matched_until(), window, filter, |first, last, starts| {
            let (mut search, mut has_matched) = (scanner.resume(program, subject, *sweep), false);
            search.confine(first, last, starts);
            while step(&mut search, runner)? {
                has_matched = true;
                // No match here is empty, so the only start that there is cannot have another.
                if first == last {
                    break;
                }
            }
            *sweep = search.suspend();
            Continue(has_matched)
        })
    }
}
