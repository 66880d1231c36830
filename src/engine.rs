//! A compiled pattern with everything that the Rust API and the command line both need of it.

use std::sync::Arc;

use crate::compile::{
    self, Compiled, Computation, Condition, Grammar, LinkWatcher, Options, Program, Purpose, Variables,
};
use crate::filter::{Allowed, Filter, Need};
use crate::library;
use crate::record::Schema;
use crate::scanner::Halt;
use crate::syntax::{self, Diagnostic, Source, Sources};
use crate::text::Newline;

#[derive(Debug)]
pub struct Engine {
    pub sources: Sources,
    pub grammar: Grammar,
    pub program: Program,
}

/// A compile error, with the sources that it points into.
#[derive(Debug)]
pub struct Rejection {
    pub error: Box<Diagnostic>,
    pub sources: Sources,
}

impl Engine {
    pub fn new(own: Vec<Source>, options: Options) -> Result<Engine, Rejection> {
        let ((program, grammar), sources) = with_library(own, &mut |sources| {
            let grammar = compile::compile(sources, options)?;
            Ok((compile::link(&grammar, Purpose::Search, None), grammar))
        })?;
        Ok(Engine { sources, grammar, program })
    }

    pub fn of_grammar(grammar: Grammar, sources: Sources) -> Engine {
        let program = with_deep_stack(&sources, || compile::link(&grammar, Purpose::Search, None));
        Engine { sources, grammar, program }
    }

    /// The same pattern, made to assign no more than it must for `read`.
    pub fn assigning_only(self: Arc<Self>, read: Variables) -> Arc<Engine> {
        let Some(program) = self.program.assigning_only(read) else { return self };
        Arc::new(Engine { sources: self.sources.clone(), grammar: self.grammar.clone(), program })
    }

    pub fn filter(&self, newline: Newline, need: Need, allowed: Allowed) -> Filter {
        Filter::new(&self.grammar, &self.program, newline, need, allowed)
    }

    /// The node array as the user wrote it, with no tuning.
    pub fn shown(&self, watcher: Option<&mut (dyn LinkWatcher + Send)>) -> Program {
        with_deep_stack(&self.sources, || {
            compile::link(&self.grammar, Purpose::Show, watcher.map(|watcher| watcher as _))
        })
    }

    /// Why a search stopped, in words.
    pub fn describe(&self, halt: &Halt) -> String {
        match halt {
            Halt::Action(span, cause) => {
                let (name, line) = (self.sources.get(span.source).name(), self.sources.line(*span));
                format!("in the action {{ {} }} at {name}:{line}: {cause}", self.sources.spelling(*span))
            }
            other => other.to_string(),
        }
    }
}

/// Compiles a test of records that have this schema. The captures of the test's own patterns are added to it.
pub fn compile_test(
    own: Vec<Source>,
    options: Options,
    schema: &mut Schema,
) -> Result<(Compiled<Condition>, Sources), Rejection> {
    with_library(own, &mut |sources| compile::compile_test(sources, options, schema))
}

/// The same for an expression.
pub fn compile_expression(
    own: Vec<Source>,
    options: Options,
    schema: &mut Schema,
) -> Result<(Compiled<Computation>, Sources), Rejection> {
    with_library(own, &mut |sources| compile::compile_expression(sources, options, schema))
}

/// Compiles the sources with as much of the library as they need.
fn with_library<T: Send>(
    mut own: Vec<Source>,
    compile: &mut (dyn FnMut(&Sources) -> syntax::Result<T> + Send),
) -> Result<(T, Sources), Rejection> {
    let mut library = library::part_for(&own);
    loop {
        let is_partial = !library::is_whole(&library);
        let sources = Sources(own.into_iter().chain([library]).collect());
        match with_deep_stack(&sources, || compile(&sources)) {
            Ok(compiled) => return Ok((compiled, sources)),
            // "Did you mean" needs all of the library's names.
            Err(error) if is_partial && !error.is_limit() => (own, library) = (sources.0, library::whole()),
            Err(error) => return Err(Rejection { error, sources }),
        }
        own.pop();
    }
}

/// The compiler recurses as deep as the pattern nests. A source that is long enough to nest deeply
/// is compiled on a thread with room for the limit, whatever stack the caller has.
fn with_deep_stack<T: Send>(sources: &Sources, work: impl FnOnce() -> T + Send) -> T {
    let own = sources.iter().filter(|(_, source)| source.origin != syntax::Origin::Library);
    let is_long = own.map(|(_, source)| source.text.len()).sum::<usize>() > 200;
    let mut work = Some(work);
    let done = std::thread::scope(|scope| {
        let builder = is_long.then(|| std::thread::Builder::new().stack_size(64 << 20))?;
        let thread = builder.spawn_scoped(scope, || work.take().map(|work| work())).ok()?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    });
    done.or_else(|| work.map(|work| work())).expect("the work ran on one thread or the other")
}
