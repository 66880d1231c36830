//! Each line is a subject.

use std::ops::ControlFlow;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicIsize, Ordering};

use super::subject::{Passed, select};
use super::{Matcher, Receiver, Workspace};
use crate::engine::Engine;
use crate::filter::{Allowed, Candidate, Filter, Need};
use crate::text::{Newline, Placement};

/// The filter for a pattern of more nodes than this takes longer to make than the scanner does to go over a few lines.
const MOST_NODES_AT_ONCE: usize = 150;
const BYTES_BEFORE_FILTER: usize = 32 << 10;

/// A filter that is made only once the input has proved worth it.
#[derive(Debug)]
pub struct LineFilter {
    meanwhile: Filter,
    made: OnceLock<Filter>,
    /// How many more bytes are to be searched without it.
    patience: AtomicIsize,
}

impl LineFilter {
    pub(super) fn new(engine: &Engine, newline: Newline, need: Need) -> Self {
        // A pattern that is not linear might reach the step limit on a line that the filter would have refused.
        let can_wait = engine.program.effects.is_linear && engine.program.nodes.len() > MOST_NODES_AT_ONCE;
        let patience = AtomicIsize::new(if can_wait { BYTES_BEFORE_FILTER as isize } else { -1 });
        LineFilter { meanwhile: Filter::none(newline, need), made: OnceLock::new(), patience }
    }

    pub fn made(&self, engine: &Engine) -> &Filter {
        self.made.get_or_init(|| engine.filter(self.meanwhile.newline(), self.meanwhile.need(), Allowed::all()))
    }

    #[inline]
    pub(super) fn for_block(&self, engine: &Engine, block: &[u8]) -> &Filter {
        let length = block.len() as isize;
        let is_early = || self.patience.fetch_sub(length, Ordering::Relaxed) >= length;
        self.made.get().unwrap_or_else(|| if is_early() { &self.meanwhile } else { self.made(engine) })
    }
}

impl Matcher {
    pub(super) fn by_lines(
        &self,
        filter: &Filter,
        block: &[u8],
        Workspace { scanner, filter: workspace, runner }: &mut Workspace,
        receiver: &mut impl Receiver,
    ) -> ControlFlow<(), u64> {
        let wants_only_verdict = self.is_direct && self.request.need != Need::Matches;
        filter.each(block, workspace, |Candidate { line, is_sure, starts }| {
            if is_sure && wants_only_verdict {
                return select(line, receiver);
            }
            let (subject, placement) = (line.subject(block), Placement::at(line.start));
            let passed = Passed { span: line, subject, placement, is_sure, starts };
            self.search_subject(passed, |_| line, scanner, runner, receiver)
        })
    }
}
