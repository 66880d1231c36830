//! Which kind of output the options ask for.

use std::ffi::OsString;
use std::io::IsTerminal;
use std::os::unix::ffi::OsStrExt;
use std::sync::Arc;

use anyhow::{Result, bail};

use super::args::Args;
use super::launch::Launch;
use super::naming::Namer;
use super::patterns::{Compiled, Patterns};
use super::summary;
use super::values::{JsonForm, TraceForm, WhyForm};
use crate::inspect::{Page, Styles, View, ViewKind, ViewSink, Why};
use crate::order::Sorting;
use crate::output::sinks::{captures, count, diff, format, json, lines, matches, paths, printed, quiet, replace, rows};
use crate::output::{Choice, Coverage, Template, TemplateError};
use crate::query::Purpose;
use crate::search::{Status, tell};
use crate::summary::SummarySpec;

/// The options that name fields to print, with each name resolved.
pub struct OutputFields {
    format: Option<Template>,
    replacement: Option<Template>,
    fields: Choice,
    spec: Option<SummarySpec>,
    pub sorting: Option<Arc<Sorting>>,
}

impl OutputFields {
    pub fn resolve(args: &Args, patterns: &mut Patterns) -> Result<Self> {
        let groups = patterns.engine.grammar.regex_groups;
        let namer = &mut Namer::new(args, patterns);
        namer.add_related()?;
        let format = template("--format", &args.format, groups, namer)?;
        let replacement = template("--replace", &args.replace, groups, namer)?;
        let (fields, spec) = (args.chosen_fields(namer)?, args.summary_spec(namer)?);
        let sorting = args.sorting(&fields.columns, namer)?;
        namer.compiler.add_timing(namer.query, sorting.as_deref())?;
        Ok(OutputFields { format, replacement, fields, spec, sorting })
    }
}

/// Runs the search with the first kind of output that applies.
pub fn choose(
    launch: &Launch,
    OutputFields { format, mut replacement, fields, spec, .. }: OutputFields,
) -> Result<Status> {
    let (args, engine) = (launch.args, &**launch.compiled.engine);
    let (schema, layout) = (&launch.compiled.query.schema, args.layout());
    let prints = engine.program.assigns_output() && !args.invert_match && !args.passthru && !args.has_context();
    match () {
        () if args.quiet && args.having.is_empty() => launch.search(&quiet::Quiet),
        () if let Some(view) = &view(args, launch.compiled)? => launch.search(&ViewSink {
            view,
            engine,
            table: None,
            division: args.division(launch.compiled, Coverage::EverySubject),
        }),
        () if let Some(spec) = spec => summary::run(launch, spec),
        () if args.files_with_matches => launch.search(&paths::Paths::WithSelected(layout)),
        () if args.files_without_match => launch.search(&paths::Paths::WithoutSelected(layout)),
        () if args.count => launch.search(&count::Count(layout)),
        () if args.json == Some(JsonForm::Full) => launch.search(&json::Json::new(fields)),
        () if args.captures => launch.search(&captures::Captures {
            layout,
            has_unassigned_fields: schema.has_paths()
                || schema.has_table()
                || fields
                    .columns
                    .iter()
                    .any(|column| column.selector.field().is_some_and(|field| schema.is_extra(field))),
            shown: fields,
        }),
        () if let Some(format) = args.row_format() => launch.search(&rows::Rows::new(args.row_fields(fields), format)),
        () if let Some(template) = format => launch.search(&format::Format { layout, template }),
        () if let Some(template) = replacement.take_if(|_| args.diff) => {
            launch.search(&diff::Diff::new(layout, template))
        }
        () if args.only_matching => {
            launch.search(&matches::Matches::new(layout, schema, replacement, args.passthru && !args.invert_match))
        }
        () if let Some(template) = replacement => {
            let sink = replace::Replace::new(layout, template, args.passthru);
            launch.search(&if args.first || args.no_messages { sink.without_warning() } else { sink })
        }
        () if prints => launch.search(&printed::Printed(layout)),
        () => launch.search(&lines::Lines::new(layout, schema)),
    }
}

/// An option's template, after any warning about it. `groups` is the most in one of the pattern's regular expressions.
fn template(
    option: &'static str,
    text: &Option<OsString>,
    groups: usize,
    namer: &mut Namer,
) -> Result<Option<Template>> {
    let Some(text) = text.as_ref().map(|text| text.as_bytes()) else { return Ok(None) };
    let template = Template::parse(text, &mut |item| Ok(namer.column(option, item, Purpose::Printed)?.selector))
        .map_err(|error| if error.is::<TemplateError>() { error.context(option) } else { error })?;
    if let Some(warning) =
        Template::warning(text, &namer.query.schema, groups).filter(|_| !namer.compiler.args.no_messages)
    {
        tell(format!("snobgrep: {option}: warning: {warning}").as_bytes());
    }
    Ok(Some(template))
}

fn view(args: &Args, &Compiled { engine, ref query, .. }: &Compiled) -> Result<Option<View>> {
    let why = || Why::new(engine.clone(), query.clone(), args.usage().newline);
    let kind = match (args.why, args.trace) {
        (Some(WhyForm::Lines), _) => ViewKind::Why(Box::new(why())),
        (Some(WhyForm::Summary), _) => ViewKind::Why(Box::new(why().summing_up())),
        (None, Some(TraceForm::Text)) => ViewKind::Trace,
        (None, Some(TraceForm::Json)) => ViewKind::JsonTrace,
        (None, Some(TraceForm::Html)) if std::io::stdout().is_terminal() => {
            bail!("--trace=html writes a web page; add `> trace.html`, and open that in a browser")
        }
        (None, Some(TraceForm::Html)) => ViewKind::Page(Box::new(Page::new(engine, why())?)),
        (None, Some(TraceForm::Parse) | None) => return Ok(None),
    };
    let is_coloured = args.has_colour(&std::io::stdout()) && !matches!(kind, ViewKind::Page(_));
    let styles = if is_coloured { Styles::coloured() } else { Styles::default() };
    Ok(Some(View::new(kind, engine, args.limits(), styles, if args.wants_all() { usize::MAX } else { 1 })))
}
