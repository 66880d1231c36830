//! From parsed sources to the node array.
//!
//! `resolve` turns names and constants into a [`Grammar`] of pattern trees and checks it. `tune`
//! may then reshape the trees, and `link` makes the [`Program`] that the scanner runs.

mod condition;
mod effects;
mod link;
mod next_bytes;
mod op;
mod opening;
mod program;
pub mod reach;
mod recursion;
mod resolve;
mod term;
mod tree;
mod tune;
mod unused;

pub use condition::{Comparison, Compiled, Computation, Condition, Constant};
pub use effects::Effects;
pub use link::{DefinitionEdge, LinkStep, LinkWatcher, Purpose, StackItem, link};
pub(crate) use op::any_bead;
pub use op::{Action, Brackets, Deferred, Destination, Op, RuleId, Run, Set, Statement};
pub use opening::Opening;
pub use program::{Node, NodeId, Program, Provenance, Restart};
pub use term::Term;
pub use tree::{Grammar, Kind, Look, Repeat, Scope, Tree, Variable, Visibility};
pub use unused::Variables;

use crate::record::{Schema, SubjectSize};
use crate::syntax::{self, Diagnostic, Dialect, Origin, Source, Sources};
use crate::text::{Case, Unit};
use crate::tuning::Tuning;

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub notation: Notation,
    pub dialect: Dialect,
    pub case: Case,
    pub unit: Unit,
    pub extent: Extent,
    pub start: Start,
    pub assignments: Assignments,
    pub captures: Captures,
    pub subject_size: SubjectSize,
    pub tuning: &'static Tuning,
}

/// What a capture of a library token holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Captures {
    #[default]
    Text,
    Typed,
}

/// How to read the sources.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Notation {
    #[default]
    Patterns,
    /// Each line is a string, and the longest wins.
    Strings,
}

impl Notation {
    /// The most bytes that the sources may have.
    pub fn source_limit(self) -> usize {
        match self {
            Notation::Patterns => Source::LIMIT,
            Notation::Strings => 512 << 20,
        }
    }
}

/// What a match must cover.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Extent {
    #[default]
    Any,
    Words,
    Subject,
    /// Whole lines of a subject that has many.
    Lines,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Start {
    #[default]
    Anywhere,
    Anchored,
}

/// Which assignments the user sees. No shortcut may skip one of those.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Assignments {
    #[default]
    Last,
    Each,
}

pub fn compile(sources: &Sources, options: Options) -> syntax::Result<Grammar> {
    let own = || sources.iter().filter(|(_, source)| source.origin != Origin::Library);
    if own().map(|(_, source)| source.text.len()).sum::<usize>() > options.notation.source_limit() {
        let title =
            format!("the pattern's source is longer than the limit of {} MiB", options.notation.source_limit() >> 20);
        return Err(Diagnostic::general(title).help("split it, and run a search for each part"));
    }
    if options.notation == Notation::Strings {
        return resolve::strings(sources, options);
    }
    syntax::parse(own(), options.dialect)
        .and_then(|module| resolve::patterns(&module, sources, options))
        .map_err(|error| syntax::advise(error, sources))
}

/// Compiles the one source that is a test. The captures of its patterns are added to `schema`, and so are its keys.
pub fn compile_test(sources: &Sources, options: Options, schema: &mut Schema) -> syntax::Result<Compiled<Condition>> {
    let own = sources.iter().filter(|(_, source)| source.origin != Origin::Library);
    resolve::test(
        syntax::parse(own, options.dialect).map_err(|error| syntax::advise(error, sources))?,
        sources,
        options,
        schema,
    )
}

/// The same for a source that is an expression.
pub fn compile_expression(
    sources: &Sources,
    options: Options,
    schema: &mut Schema,
) -> syntax::Result<Compiled<Computation>> {
    let own = sources.iter().filter(|(_, source)| source.origin != Origin::Library);
    resolve::expression(
        syntax::parse(own, options.dialect).map_err(|error| syntax::advise(error, sources))?,
        sources,
        options,
        schema,
    )
}
