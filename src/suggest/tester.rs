//! A pattern and a scanner for it, to try on one short text after another.

use std::ops::Range;

use crate::compile::Options;
use crate::engine::Engine;
use crate::scanner::{Limits, Quiet, Scanner, Search};
use crate::syntax::Source;
use crate::text::Subject;

/// Some of the library's lines are not linear. A text that takes one this long does not fit it.
const MOST_STEPS: u64 = 100_000;

pub struct Tester {
    pub engine: Engine,
    scanner: Scanner,
}

impl Tester {
    pub fn of(engine: Engine) -> Self {
        let scanner = Scanner::new(&engine.program, Limits { steps: Some(MOST_STEPS), ..Limits::default() });
        Tester { engine, scanner }
    }

    /// For a source that is part of snobgrep.
    pub fn fixed(source: &str, options: Options) -> Self {
        Tester::of(Engine::new(vec![Source::argument(source)], options).expect("the library's patterns compile"))
    }

    pub fn matches(&mut self, text: &[u8]) -> bool {
        self.first(text).is_some()
    }

    /// The first match, and the search that has found it.
    pub fn first<'a>(&'a mut self, text: &'a [u8]) -> Option<(Range<usize>, Search<'a>)> {
        let mut search = self.scanner.search(&self.engine.program, Subject::new(text), None);
        Some((search.next(&mut Quiet).ok()??, search))
    }

    /// Whether its first match from the start of `part` is just that part, with the rest of `text` around it.
    pub fn takes(&mut self, text: &[u8], part: Range<usize>) -> bool {
        let mut search = self.scanner.search(&self.engine.program, Subject::new(text), None);
        search.confine(part.start, part.start, None);
        search.next(&mut Quiet).is_ok_and(|found| found == Some(part))
    }
}
