//! `--entry-start`: a pattern as the test for an entry's first line.

use std::sync::{Arc, OnceLock};

use regex_automata::util::pool::Pool;

use crate::engine::Engine;
use crate::scanner::{Halt, Limits, Quiet, Scanner};
use crate::text::{EntryTest, Subject};

pub struct EntryPattern {
    /// It is anchored.
    engine: Arc<Engine>,
    scanners: Pool<Scanner, Box<dyn Fn() -> Scanner + Send + Sync>>,
    /// Why a line could not be tested. A line is tested while it is read, when nothing can be said of it.
    halt: OnceLock<Halt>,
}

impl EntryPattern {
    pub fn new(engine: Engine, limits: Limits) -> Self {
        // The subject that a line is in has its own limit on length.
        let (engine, limits) = (Arc::new(engine), Limits { subject: Limits::LONGEST_SUBJECT, ..limits });
        let shared = engine.clone();
        let scanners = Pool::new(Box::new(move || Scanner::new(&shared.program, limits)) as _);
        EntryPattern { engine, scanners, halt: OnceLock::new() }
    }

    /// An error, if some line was taken to start no entry only because its test was stopped.
    pub fn trouble(&self) -> Option<String> {
        let cause = self.engine.describe(self.halt.get()?);
        Some(format!("--entry-start: a line was taken to start no entry, because {cause}"))
    }
}

impl EntryTest for EntryPattern {
    fn starts_entry(&self, line: &[u8]) -> bool {
        let found = self.scanners.get().search(&self.engine.program, Subject::new(line), None).next(&mut Quiet);
        matches!(found.map_err(|halt| self.halt.set(halt)), Ok(Some(_)))
    }
}

impl std::fmt::Debug for EntryPattern {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.engine.sources.fmt(formatter)
    }
}
