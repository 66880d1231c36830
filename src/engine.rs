//! A compiled pattern with everything that the Rust API and the command line both need of it.

use crate::compile::{self, Grammar, LinkWatcher, Options, Program, Purpose};
use crate::filter::{Allowed, Filter, Need};
use crate::library;
use crate::scanner::Halt;
use crate::syntax::{Diagnostic, Source, Sources};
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
        let part = library::part_for(&own);
        let is_partial = !library::is_whole(&part);
        match Self::with_library(own, part, options) {
            // "Did you mean" needs all of the library's names.
            Err(Rejection { error, sources: Sources(mut own) }) if is_partial && !error.is_limit() => {
                own.pop();
                Self::with_library(own, library::whole(), options)
            }
            outcome => outcome,
        }
    }

    fn with_library(own: Vec<Source>, library: Source, options: Options) -> Result<Engine, Rejection> {
        let sources = Sources(own.into_iter().chain([library]).collect());
        let compiled = with_deep_stack(&sources, || {
            let grammar = compile::compile(&sources, options)?;
            Ok((compile::link(&grammar, Purpose::Search, None), grammar))
        });
        match compiled {
            Ok((program, grammar)) => Ok(Engine { sources, grammar, program }),
            Err(error) => Err(Rejection { error, sources }),
        }
    }

    pub fn filter(&self, newline: Newline, need: Need, allowed: Allowed) -> Filter {
        Filter::new(&self.grammar, self.program.effects, newline, need, allowed)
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

/// The compiler recurses as deep as the pattern nests. A source that is long enough to nest deeply
/// is compiled on a thread with room for the limit, whatever stack the caller has.
fn with_deep_stack<T: Send>(sources: &Sources, work: impl FnOnce() -> T + Send) -> T {
    let own = sources.iter().filter(|(_, source)| source.origin != crate::syntax::Origin::Library);
    let is_long = own.map(|(_, source)| source.text.len()).sum::<usize>() > 200;
    let mut work = Some(work);
    let done = std::thread::scope(|scope| {
        let builder = is_long.then(|| std::thread::Builder::new().stack_size(64 << 20))?;
        let thread = builder.spawn_scoped(scope, || work.take().map(|work| work())).ok()?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    });
    done.or_else(|| work.map(|work| work())).expect("the work ran on one thread or the other")
}
