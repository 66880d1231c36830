//! Each line is a subject.

use std::ops::ControlFlow;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicIsize, Ordering};

use super::subject::{Passed, select};
use super::{Matcher, Receiver, Workspace};
use crate::engine::Engine;
use crate::filter::{Allowed, Candidate, Constants, Filter, Need};
use crate::query::QueryRunner;
use crate::strategy::Strategy;
use crate::text::{Newline, Placement};

/// A filter that is delayed is made after so many bytes.
const BYTES_BEFORE_FILTER: usize = 32 << 10;

/// A filter that is made only once the input has proved worth it.
#[derive(Debug)]
pub struct LineFilter {
    meanwhile: Filter,
    constants: Option<Constants>,
    /// The pattern's own filter, and one that looks for the constants too.
    plain: OnceLock<Filter>,
    with_constants: OnceLock<Filter>,
    /// How many more bytes are to be searched without it.
    patience: AtomicIsize,
}

impl LineFilter {
    pub(super) fn new(engine: &Engine, newline: Newline, need: Need, constants: Option<Constants>) -> Self {
        let can_wait = Strategy::of(&engine.program).delays_filter();
        let patience = AtomicIsize::new(if can_wait { BYTES_BEFORE_FILTER as isize } else { -1 });
        LineFilter {
            meanwhile: Filter::none(newline, need),
            constants,
            plain: OnceLock::new(),
            with_constants: OnceLock::new(),
            patience,
        }
    }

    /// The one that most of a large input gets.
    pub fn made(&self, engine: &Engine) -> &Filter {
        let Some(constants) = &self.constants else { return self.plain(engine) };
        self.with_constants.get_or_init(|| self.make(engine).with_constants(constants, &engine.program))
    }

    fn plain(&self, engine: &Engine) -> &Filter {
        self.plain.get_or_init(|| self.make(engine))
    }

    fn make(&self, engine: &Engine) -> Filter {
        engine.filter(self.meanwhile.newline(), self.meanwhile.need(), Allowed::all())
    }

    #[inline]
    pub(super) fn for_block(&self, engine: &Engine, block: &[u8], runner: &mut QueryRunner) -> &Filter {
        let length = block.len() as isize;
        if self.patience.load(Ordering::Relaxed) >= 0 && self.patience.fetch_sub(length, Ordering::Relaxed) >= length {
            return &self.meanwhile;
        }
        // The warning that no record had a key is true only if no record is passed over while the key is missing.
        if self.constants.is_some() && runner.has_found_all_keys() { self.made(engine) } else { self.plain(engine) }
    }
}

impl Matcher {
    pub(super) fn by_lines(
        &self,
        filter: &Filter,
        block: &[u8],
        Workspace { scanner, filter: workspace, runner, .. }: &mut Workspace,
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
