//! Compiles the patterns, the tests and the expressions that options give.

use std::ffi::OsString;
use std::sync::Arc;

use anyhow::{Context, Result, bail};

use super::args::Args;
use super::patterns::{rendered, warn};
use super::sources;
use crate::advice::{self, Interest, Usage};
use crate::compile::{Compiled, Extent, Grammar, Kind, Options, Start};
use crate::engine::{Engine, compile_expression, compile_test};
use crate::matcher::EntryPattern;
use crate::order::Sorting;
use crate::output::{Column, Selector, Vocabulary};
use crate::query::{Formula, Purpose, Query, SidePattern, Test, TimeOption, TimeOptions, Timing};
use crate::record::{FieldId, Keyword, Schema, SubjectSize};
use crate::search::tell;
use crate::syntax::{Contents, Diagnostic, Source, Sources, Span};
use crate::text::visible;
use crate::time::{Period, TimeReader};
use crate::value::TokenType;

/// Compiles the text of an option, which may use the main pattern's definitions.
pub struct OptionCompiler<'a> {
    pub args: &'a Args,
    pub definitions: &'a [Source],
}

impl OptionCompiler<'_> {
    pub fn query(&self, main: &Engine) -> Result<Query> {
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
        let lists_files = args.files_with_matches || args.files_without_match || args.quiet;
        if args.multiline && !args.not.is_empty() && !lists_files && !args.no_messages {
            tell(b"snobgrep: warning: under -U, --not tests the whole file; to test each match, write --where 'not &match ? PATTERN'");
        }
        if !args.skip.is_empty() {
            let usage = Usage { interest: Interest::Matches, ..usage };
            query.skipped = Some(SidePattern::new(self.pattern("--skip", &args.skip, self.plain_options(), usage)?));
        }
        query.tests = args.tests.iter().map(|text| self.test(text, &mut query.schema)).collect::<Result<_>>()?;
        query.time_reader = TimeReader { format: args.time_format.clone() };
        Ok(query)
    }

    /// Tells the query where to find each record's time, if any option needs one. Call it after all other options are
    /// compiled.
    pub fn add_timing(&self, query: &mut Query, sorting: Option<&Sorting>) -> Result<()> {
        let (args, schema) = (self.args, &mut query.schema);
        let field = args.time.as_ref().map(|name| time_field(name, schema).context("--time")).transpose()?;
        let uses_of_time = [
            (TimeOption::Every, args.every.is_some()),
            (TimeOption::Since, args.since.is_some()),
            (TimeOption::Until, args.until.is_some()),
            (TimeOption::Sort, sorting.is_some_and(Sorting::needs_times)),
            (TimeOption::Keyword, schema.keyword(Keyword::Time).is_some()),
        ];
        let Some((option, _)) = uses_of_time.into_iter().find(|(_, is_given)| *is_given) else { return Ok(()) };
        let period = Period::new(args.since, args.until, query.local_zone.clone())?;
        let options = TimeOptions { option, period, field, reader: query.time_reader.clone() };
        query.timing = Some(Timing::new(options, query.local_zone.clone(), schema, args.options().subject_size));
        Ok(())
    }

    fn test(&self, text: &OsString, schema: &mut Schema) -> Result<Test> {
        let source = Source { contents: Contents::Test, ..sources::argument("--where", text, self.args.decoding())? };
        let spelling = visible(source.text.as_bytes());
        let (Compiled { body: condition, patterns, warnings, .. }, sources) =
            compile_test([self.definitions, &[source]].concat(), self.query_options(), schema)
                .map_err(|rejection| rendered(&rejection, self.args))?;
        self.warn_of_own(warnings, &sources);
        refuse_lines("--where", schema)?;
        Ok(Test { spelling, condition, patterns: self.sides("--where", patterns, &sources, schema)? })
    }

    /// Compiles an expression over the fields of `schema`, and gives it a field there.
    pub fn formula(&self, option: &'static str, text: &str, purpose: Purpose, schema: &mut Schema) -> Result<Formula> {
        let contents = if purpose == Purpose::Row { Contents::Figures } else { Contents::Expression };
        let source = Source { contents, ..sources::argument(option, &text.into(), self.args.decoding())? };
        let (Compiled { body: computation, parts, patterns, warnings }, sources) =
            compile_expression([self.definitions, &[source]].concat(), self.query_options(), schema)
                .map_err(|rejection| rendered(&rejection, self.args))?;
        self.warn_of_own(warnings, &sources);
        if purpose != Purpose::Row {
            refuse_lines(option, schema)?;
        }
        let lists = Formula::lists_of(&computation, &parts, schema).context(option)?;
        let field = match lists.first() {
            Some(&innermost) => schema.add_computed_list(text, innermost),
            None => schema.add_computed(text),
        };
        let (patterns, heading) =
            (self.sides(option, patterns, &sources, schema)?, schema.has_table().then(|| schema.add_key(text, None)));
        Ok(Formula { field, option, purpose, computation, parts, patterns, lists, heading })
    }

    fn query_options(&self) -> Options {
        let Options { case, unit, assignments, captures, .. } = self.args.options();
        Options { case, unit, assignments, captures, ..Options::default() }
    }

    /// Compiles the pattern after each `?` in a test or an expression.
    fn sides(
        &self,
        option: &str,
        grammars: Vec<Grammar>,
        sources: &Sources,
        schema: &mut Schema,
    ) -> Result<Vec<Arc<SidePattern>>> {
        let side = |grammar| {
            let engine = Engine::of_grammar(grammar, sources.clone());
            // The subject here is a field's value, which may hold line ends.
            self.check(option, &engine, Usage { newline: None, ..self.args.usage() })?;
            Ok(SidePattern::joining(engine, schema))
        };
        grammars.into_iter().map(side).collect()
    }

    pub fn entry_start(&self, text: &OsString) -> Result<EntryPattern> {
        let options = Options { start: Start::Anchored, ..self.plain_options() };
        let usage = Usage { newline: Some(self.args.newline()), interest: Interest::Subjects };
        let engine = self.pattern("--entry-start", std::slice::from_ref(text), options, usage)?;
        Ok(EntryPattern::new(engine, self.args.limits()))
    }

    /// The options for a pattern to which `-i`, `-F`, `-w` and `-x` do not apply.
    fn plain_options(&self) -> Options {
        let Options { dialect, unit, .. } = self.args.options();
        Options { dialect, unit, ..Options::default() }
    }

    /// Compiles an option's texts as the alternatives of one pattern.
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

    /// Prints the warnings about the option's own text. Those about shared definitions were printed with the main
    /// pattern.
    fn warn_of_own(&self, mut warnings: Vec<Diagnostic>, sources: &Sources) {
        let is_own = |span: Span| sources.get(span.source).contents != Contents::Definitions;
        warnings.retain(|warning| warning.span.is_none_or(is_own));
        warn(&warnings, sources, self.args);
    }
}

/// Whether a pattern uses the library's `JSON` or a token like it. Users often write that when they mean `JSONL`.
fn has_json_token(engine: &Engine) -> bool {
    let mut is_found = false;
    engine.grammar.root.walk(&mut |tree| {
        is_found |= matches!(&tree.kind, Kind::Scope(scope, _) if scope.token_type == Some(TokenType::Json));
    });
    is_found
}

fn refuse_lines(option: &str, schema: &Schema) -> Result<()> {
    if schema.keyword(Keyword::Lines).is_some() {
        bail!(
            "{option}: `&lines` is the subjects of a group, so it goes in --having; a record has `&subject` and `&line`"
        );
    }
    Ok(())
}

fn time_field(name: &str, schema: &mut Schema) -> Result<FieldId> {
    match Column::named(name, &mut Vocabulary { option: "--time", schema })?.selector {
        Selector::Field(field) if schema.keyword_in(field).is_none() => Ok(field),
        _ => bail!("`{name}` is not a capture or a key with one value"),
    }
}
