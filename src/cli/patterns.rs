//! Compiles the pattern and those that options give, and shows the warnings about each.

use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, bail};
use clap::ArgMatches;

use super::args::Args;
use super::sources;
use crate::advice::{self, Interest, Usage};
use crate::compile::{CompiledTest, Extent, Kind, Options, Start};
use crate::engine::{Engine, Rejection, compile_test};
use crate::matcher::EntryPattern;
use crate::output::{Column, Selector, Vocabulary};
use crate::query::{Query, SidePattern, Test, TimeOption, TimeOptions, Timing};
use crate::record::{FieldId, Schema, SubjectSize};
use crate::search::tell;
use crate::syntax::{Contents, Diagnostic, Source, Sources, Span};
use crate::text::visible;
use crate::time::{LocalZone, Period, TimeReader};
use crate::value::TokenType;

/// A compile error. It is shown as it is, without the program's name.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Rendered(String);

/// The patterns and the tests, before the options for the output have added their keys to the query's schema.
pub struct Patterns {
    engine: Engine,
    entry_start: Option<EntryPattern>,
    query: Query,
}

impl Patterns {
    pub fn schema(&mut self) -> &mut Schema {
        &mut self.query.schema
    }

    /// The most groups in one of the main pattern's regular expressions.
    pub fn regex_groups(&self) -> usize {
        self.engine.grammar.regex_groups
    }
}

/// All of it lasts to the end, since to free a large pattern piece by piece would only delay the exit.
pub struct Compiled {
    pub engine: &'static Arc<Engine>,
    pub entry_start: Option<&'static EntryPattern>,
    pub query: Arc<Query>,
}

impl Compiled {
    pub fn new(Patterns { engine, entry_start, query }: Patterns) -> Self {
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
    let compiler = OptionCompiler { args, definitions: sources::definitions_of(&engine) };
    let entry_start = args.entry_start.as_ref().map(|text| compiler.entry_start(text)).transpose()?;
    let query = compiler.query(&engine)?;
    Ok(Patterns { engine, entry_start, query })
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

/// Whether a pattern has the library's `JSON`, or a token like it, which is easily taken for `JSONL`.
fn has_json_token(engine: &Engine) -> bool {
    let mut is_found = false;
    engine.grammar.root.walk(&mut |tree| {
        is_found |= matches!(&tree.kind, Kind::Scope(scope, _) if scope.token_type == Some(TokenType::Json));
    });
    is_found
}

fn time_field(name: &str, schema: &mut Schema) -> Result<FieldId> {
    match Column::named(name, &mut Vocabulary { option: "--time", schema })?.selector {
        Selector::Field(field) => Ok(field),
        _ => bail!("`{name}` is not a capture or a key with one value"),
    }
}

/// Compiles what an option gives, with the main pattern's definitions in sight.
struct OptionCompiler<'a> {
    args: &'a Args,
    definitions: Vec<Source>,
}

impl OptionCompiler<'_> {
    fn query(&self, main: &Engine) -> Result<Query> {
        let (args, mut query) = (self.args, Query::of(&main.program));
        if args.names_fields() && query.schema.captures().next().is_none() && has_json_token(main) {
            query.schema.advice = Some("JSON only finds a value; to ask for an object's fields, use JSONL");
        }
        let (usage, extent) = (args.usage(), if args.word_regexp { Extent::Words } else { Extent::Any });
        let options = Options { extent, start: Start::Anywhere, subject_size: SubjectSize::Lines, ..args.options() };
        for text in args.and.chunks(1) {
            query.required.push(SidePattern::joining(self.pattern("--and", text, options, usage)?, &mut query.schema));
        }
        for text in args.not.chunks(1) {
            query.forbidden.push(SidePattern::new(self.pattern("--not", text, options, usage)?));
        }
        if !args.skip.is_empty() {
            let usage = Usage { interest: Interest::Matches, ..usage };
            query.skipped = Some(SidePattern::new(self.pattern("--skip", &args.skip, self.plain_options(), usage)?));
        }
        query.tests = args.tests.iter().map(|text| self.test(text, &mut query.schema)).collect::<Result<_>>()?;
        query.timing = self.timing(&mut query.schema, &query.local_zone)?;
        Ok(query)
    }

    /// `None` if no option needs a time.
    fn timing(&self, schema: &mut Schema, local_zone: &Arc<LocalZone>) -> Result<Option<Timing>> {
        let args = self.args;
        let field = args.time.as_ref().map(|name| time_field(name, schema).context("--time")).transpose()?;
        let uses_of_time = [
            (TimeOption::Every, args.every.is_some()),
            (TimeOption::Since, args.since.is_some()),
            (TimeOption::Until, args.until.is_some()),
        ];
        let Some((option, _)) = uses_of_time.into_iter().find(|(_, is_given)| *is_given) else { return Ok(None) };
        let period = Period::new(args.since, args.until, local_zone.clone())?;
        let options = TimeOptions { option, period, field, reader: TimeReader { format: args.time_format.clone() } };
        Ok(Some(Timing::new(options, local_zone.clone(), schema, args.options().subject_size)))
    }

    fn test(&self, text: &OsString, schema: &mut Schema) -> Result<Test> {
        let args = self.args;
        let source = Source { contents: Contents::Test, ..sources::argument("--where", text, args.decoding())? };
        let spelling = visible(source.text.as_bytes());
        let Options { case, unit, assignments, captures, .. } = args.options();
        let options = Options { case, unit, assignments, captures, ..Options::default() };
        let (CompiledTest { condition, patterns, warnings }, sources) =
            compile_test([&self.definitions[..], &[source]].concat(), options, schema)
                .map_err(|rejection| rendered(&rejection, args))?;
        self.warn_of_own(warnings, &sources);
        let side = |grammar| {
            let engine = Engine::of_grammar(grammar, sources.clone());
            // A value can have anything in it.
            self.check("--where", &engine, Usage { newline: None, ..args.usage() })?;
            Ok(SidePattern::joining(engine, schema))
        };
        Ok(Test { spelling, condition, patterns: patterns.into_iter().map(side).collect::<Result<_>>()? })
    }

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
        let sources = self.definitions.iter().cloned().map(Ok).chain(own).collect::<Result<_>>()?;
        let engine = Engine::new(sources, options).map_err(|rejection| rendered(&rejection, self.args))?;
        self.check(option, &engine, usage)?;
        Ok(engine)
    }

    fn check(&self, option: &str, engine: &Engine, usage: Usage) -> Result<()> {
        if engine.program.prints() {
            bail!("{option}: only the main pattern can assign to OUTPUT or TERMINAL");
        }
        if engine.program.find_header().is_some() {
            bail!("{option}: only the main pattern can read a table, since that takes the file's header");
        }
        self.warn_of_own(advice::warnings(engine, usage), &engine.sources);
        Ok(())
    }

    /// The warnings about the definitions have come with the main pattern's.
    fn warn_of_own(&self, mut warnings: Vec<Diagnostic>, sources: &Sources) {
        let is_own = |span: Span| sources.get(span.source).contents != Contents::Definitions;
        warnings.retain(|warning| warning.span.is_none_or(is_own));
        warn(&warnings, sources, self.args);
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
