//! Mistakes that show only in the pattern as a whole, and the patterns that mend them.
//!
//! Nothing here changes what a pattern means. A mistake in one expression is found where that is
//! resolved, in `compile/resolve/warnings.rs`.

mod bare_words;
mod edits;
mod hint;
mod mends;
mod never;
mod proof;
mod sample;
mod second_parts;

pub use self::hint::hint;
pub use self::mends::Mender;
use self::never::Prover;
pub use self::sample::Sample;
use crate::engine::Engine;
use crate::syntax::Diagnostic;
use crate::text::Newline;

/// A larger statement is not worth the time: a program has made it.
const LARGEST: u32 = 5000;
/// This bounds the recursion over a statement.
const DEEPEST: u16 = 200;
/// Only this many statements are looked at, for the same reason as [`LARGEST`].
const MOST_STATEMENTS: usize = 200;
/// A program makes the same mistake many times.
const MOST_WARNINGS: usize = 5;

/// How a pattern is going to be used.
#[derive(Clone, Copy, Debug)]
pub struct Usage {
    /// What ends a subject, and so is never in one. `None` if a subject has many lines.
    pub newline: Option<Newline>,
    pub interest: Interest,
}

/// What the user will be shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interest {
    /// Only which subjects match.
    Subjects,
    /// Where they match.
    Matches,
    /// How the pattern runs.
    Steps,
}

/// All the warnings about a pattern, in the order in which to show them.
pub fn warnings(engine: &Engine, usage: Usage) -> Vec<Diagnostic> {
    let (mut warnings, mut prover) = (engine.grammar.warnings.clone(), Prover::new(usage));
    let statements = engine.grammar.statements.iter().take(MOST_STATEMENTS);
    let found = statements.filter(|statement| statement.size <= LARGEST && statement.depth <= DEEPEST).filter_map(
        |statement| {
            bare_words::warning(statement, engine, usage)
                .or_else(|| second_parts::warning(statement, engine))
                .or_else(|| prover.warning(statement, engine))
        },
    );
    warnings.extend(found.take(MOST_WARNINGS).map(|warning| *warning));
    warnings
}
