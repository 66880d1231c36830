//! The tests that a match must pass to count: `--and`, `--not`, `--skip`, `--where`, `--since` and `--until`.
//!
//! A [`Query`] is what they compile to, and a [`QueryRunner`] is one thread's use of it. The record is the
//! main pattern's variables: those of other patterns are declared there too, and copied in after a match.

mod evaluator;
mod journal;
mod keys;
mod reasons;
mod runner;
mod side;
mod timing;

use std::sync::Arc;

pub use self::journal::Assignee;
pub use self::keys::Keys;
pub use self::reasons::Reason;
pub use self::runner::{Event, QueryRunner, Topic};
pub use self::side::SidePattern;
pub use self::timing::{TimeOption, TimeSource, Timing};
use crate::compile::{Condition, Variables};

#[derive(Debug, Default)]
pub struct Query {
    pub skipped: Option<Arc<SidePattern>>,
    pub required: Vec<Arc<SidePattern>>,
    pub forbidden: Vec<Arc<SidePattern>>,
    pub tests: Vec<Test>,
    pub timing: Option<Timing>,
    /// It has these if the data names the fields.
    pub keys: Option<Keys>,
}

/// One `--where`.
#[derive(Debug)]
pub struct Test {
    /// As it was typed, and safe to print.
    pub spelling: String,
    pub condition: Condition,
    pub patterns: Vec<Arc<SidePattern>>,
    /// The names in it that only the data can give.
    pub keys: Vec<Arc<str>>,
}

impl Query {
    /// Whether every match counts.
    pub fn is_empty(&self) -> bool {
        self.required.is_empty() && self.forbidden.is_empty() && !self.tests_matches()
    }

    /// The captures that its tests read.
    pub fn reads(&self) -> Variables {
        let mut read = Vec::from_iter(self.timing.as_ref().and_then(Timing::capture));
        self.tests.iter().for_each(|test| test.condition.each_variable(&mut |id| read.push(id)));
        read.into_iter().collect()
    }

    /// Whether it matters which match a subject has, and not only that it has one.
    pub fn tests_matches(&self) -> bool {
        self.skipped.is_some() || self.drops_matches()
    }

    fn drops_matches(&self) -> bool {
        !self.tests.is_empty() || self.timing.is_some()
    }
}
