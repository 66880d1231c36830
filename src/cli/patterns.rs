//! Compiles the pattern and those that options give, and shows the warnings about each.

use std::ffi::OsString;
use std::sync::Arc;

use anyhow::{Result, bail};
use clap::ArgMatches;

use super::args::Args;
use super::sources;
use crate::advice::{self, Interest, Usage};
use crate::compile::{Options, Start};
use crate::engine::{Engine, Rejection};
use crate::matcher::EntryPattern;
use crate::search::tell;
use crate::syntax::{Contents, Diagnostic, Source, Sources};

/// A compile error. It is shown as it is, without the program's name.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Rendered(String);

/// All of it lasts to the end, since to free a large pattern piece by piece would only delay the exit.
pub struct Compiled {
    pub engine: &'static Arc<Engine>,
    pub entry_start: Option<&'static EntryPattern>,
}

pub fn compile(args: &mut Args, matches: &ArgMatches) -> Result<Compiled> {
    let own = sources::gather(args, matches, args.decoding())?;
    let args = &*args;
    let engine = Engine::new(own, args.options()).map_err(|rejection| rendered(&rejection, args))?;
    if !args.no_messages {
        warn(&advice::warnings(&engine, args.usage()), &engine.sources, args);
    }
    let compiler = OptionCompiler { args, main: &engine };
    let entry_start = args.entry_start.as_ref().map(|text| compiler.entry_start(text)).transpose()?;
    Ok(Compiled {
        engine: Box::leak(Box::new(Arc::new(engine))),
        entry_start: entry_start.map(|pattern| &*Box::leak(Box::new(pattern))),
    })
}

/// Compiles what an option gives, with the main pattern's definitions in sight.
struct OptionCompiler<'a> {
    args: &'a Args,
    main: &'a Engine,
}

impl OptionCompiler<'_> {
    fn entry_start(&self, text: &OsString) -> Result<EntryPattern> {
        let options = Options { start: Start::Anchored, ..self.plain_options() };
        let usage = Usage { newline: Some(self.args.newline()), interest: Interest::Subjects };
        let engine = self.pattern("--entry-start", std::slice::from_ref(text), options, usage)?;
        Ok(EntryPattern::new(engine, self.args.limits()))
    }

    /// For a pattern that `-i`, `-F`, `-w` and `-x` leave alone.
    fn plain_options(&self) -> Options {
        let Options { dialect, unit, .. } = self.args.options();
        Options { dialect, unit, ..Options::default() }
    }

    /// Several texts are alternatives.
    fn pattern(&self, option: &'static str, texts: &[OsString], options: Options, usage: Usage) -> Result<Engine> {
        let own = texts.iter().map(|text| sources::argument(option, text, self.args.decoding()));
        let sources = sources::definitions_of(self.main).map(Ok).chain(own).collect::<Result<_>>()?;
        let engine = Engine::new(sources, options).map_err(|rejection| rendered(&rejection, self.args))?;
        self.check(option, &engine, usage)?;
        Ok(engine)
    }

    fn check(&self, option: &str, engine: &Engine, usage: Usage) -> Result<()> {
        if engine.program.prints() {
            bail!("{option}: only the main pattern can assign to OUTPUT or TERMINAL");
        }
        let mut warnings = advice::warnings(engine, usage);
        // Those about the definitions have come with the main pattern's.
        let is_own = |source: &Source| source.contents != Contents::Definitions;
        warnings.retain(|warning| warning.span.is_none_or(|span| is_own(engine.sources.get(span.source))));
        warn(&warnings, &engine.sources, self.args);
        Ok(())
    }
}

fn warn(warnings: &[Diagnostic], sources: &Sources, args: &Args) {
    for warning in warnings.iter().filter(|_| !args.no_messages) {
        tell(render(warning, sources, args).as_bytes());
    }
}

fn rendered(Rejection { error, sources }: &Rejection, args: &Args) -> Rendered {
    Rendered(render(error, sources, args))
}

/// A diagnostic, as it is to go to standard error.
pub fn render(diagnostic: &Diagnostic, sources: &Sources, args: &Args) -> String {
    if args.has_colour(&std::io::stderr()) { diagnostic.styled(sources) } else { diagnostic.plain(sources) }
}
