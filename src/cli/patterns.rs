//! Compiles the main pattern, and shows the errors and the warnings about any pattern.

use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, anyhow, bail};
use clap::ArgMatches;

use super::args::Args;
use super::compiler::OptionCompiler;
use super::sources;
use crate::advice;
use crate::engine::{Engine, Rejection};
use crate::matcher::EntryPattern;
use crate::query::Query;
use crate::search::tell;
use crate::syntax::{Diagnostic, Source, Sources};
use crate::text::visible;

/// A compile error. It is shown as it is, without the program's name.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Rendered(pub String);

/// The patterns and the tests, before the options for the output have added their keys and expressions to the query.
pub struct Patterns {
    pub engine: Engine,
    entry_start: Option<EntryPattern>,
    pub query: Query,
    /// The main pattern's sources, whose definitions the other options can use.
    pub definitions: Vec<Source>,
}

/// All of it lasts to the end, since to free a large pattern piece by piece would only delay the exit.
pub struct Compiled {
    pub engine: &'static Arc<Engine>,
    pub entry_start: Option<&'static EntryPattern>,
    pub query: Arc<Query>,
}

impl Compiled {
    pub fn new(Patterns { engine, entry_start, query, .. }: Patterns) -> Self {
        Compiled {
            engine: Box::leak(Box::new(Arc::new(engine))),
            entry_start: entry_start.map(|pattern| &*Box::leak(Box::new(pattern))),
            query: Arc::new(query),
        }
    }

    /// An error that shows only once all the input has been searched.
    pub fn trouble(&self) -> Option<String> {
        self.entry_start
            .and_then(EntryPattern::trouble)
            .or_else(|| self.query.timing.as_ref()?.trouble(&self.query.schema))
    }
}

pub fn compile(args: &mut Args, matches: &ArgMatches) -> Result<Patterns> {
    let forgotten = forgotten_pattern(args);
    let own = sources::gather(args, matches, args.decoding())?;
    let args = &*args;
    let engine = Engine::new(own, args.options())
        .map_err(|rejection| forgotten.unwrap_or_else(|| rendered(&rejection, args).into()))?;
    check_table(&engine, args)?;
    if !args.no_messages {
        warn(&advice::warnings(&engine, args.usage()), &engine.sources, args);
    }
    let definitions = sources::definitions_of(&engine);
    let compiler = OptionCompiler { args, definitions: &definitions };
    let entry_start = args.entry_start.as_ref().map(|text| compiler.entry_start(text)).transpose()?;
    let query = compiler.query(&engine)?;
    Ok(Patterns { engine, entry_start, query, definitions })
}

/// A table's header decides what its subjects are, so nothing else can.
fn check_table(engine: &Engine, args: &Args) -> Result<()> {
    let mut tables = engine.program.formats.iter().filter(|format| format.find_header().is_some());
    let Some(name) = tables.next().map(|format| format.name.to_uppercase()) else { return Ok(()) };
    if let Some(other) = tables.next() {
        bail!("a pattern can read only one kind of table, and this has {name} and {}", other.name.to_uppercase());
    }
    let unfit = [
        ("--multiline", args.multiline),
        ("--paragraph", args.paragraph),
        ("--entry-start", args.entry_start.is_some()),
        ("--diff", args.diff),
    ];
    match unfit.into_iter().find(|&(_, is_given)| is_given) {
        Some((option, _)) => bail!("{option} does not go with {name}, which takes a file row by row"),
        None => Ok(()),
    }
}

/// The error for a command that names fields, and has a file's name where its pattern should be.
fn forgotten_pattern(args: &Args) -> Option<anyhow::Error> {
    let is_due = args.names_fields() && args.regexp.is_empty() && args.file.is_empty();
    let file = args.operands.first().filter(|first| is_due && (*first == "-" || Path::new(first).exists()))?;
    let file = visible(file.as_bytes());
    Some(anyhow!("no pattern was given: `{file}` is a file\n{}", sources::WHERE_FIELDS_COME_FROM))
}

pub fn warn(warnings: &[Diagnostic], sources: &Sources, args: &Args) {
    for warning in warnings.iter().filter(|_| !args.no_messages) {
        tell(render(warning, sources, args).as_bytes());
    }
}

pub fn rendered(Rejection { error, sources }: &Rejection, args: &Args) -> Rendered {
    Rendered(render(error, sources, args))
}

/// A diagnostic, as it is to go to standard error.
pub fn render(diagnostic: &Diagnostic, sources: &Sources, args: &Args) -> String {
    if args.has_colour(&std::io::stderr()) { diagnostic.styled(sources) } else { diagnostic.plain(sources) }
}
