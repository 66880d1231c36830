//! Starts a search once its output is chosen, or shows the pattern in place of one.

use std::io::IsTerminal;
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, bail};
use clap::ArgMatches;

use super::args::Args;
use super::patterns::{Compiled, render};
use super::values::{DumpForm, TraceForm};
use crate::advice::{self, Sample};
use crate::input::cause;
use crate::inspect;
use crate::matcher::Matcher;
use crate::order::{SortSink, Sorting};
use crate::output::{Coverage, Detail, Sink};
use crate::search::{
    self, Buffering, Console, KeySink, Messages, Others, Plan, Progress, Selection, Shared, Status, tell,
};

pub struct Launch<'a> {
    pub args: &'a Args,
    pub matches: &'a ArgMatches,
    pub compiled: &'a Compiled,
    pub sorting: Option<Arc<Sorting>>,
}

impl Args {
    pub fn messages(&self) -> Messages {
        if self.no_messages { Messages::Hidden } else { Messages::Shown }
    }
}

impl Launch<'_> {
    pub fn search(&self, sink: &impl Sink) -> Result<Status> {
        let wants = sink.wants();
        // Counts, names of files and views have no order to change.
        let has_order =
            wants.detail >= Detail::Subjects && matches!(wants.coverage, Coverage::Selected | Coverage::EveryRecord);
        match self.sorting.clone().filter(|_| has_order) {
            Some(sorting) => self.search_with(&SortSink::new(sink, sorting), None),
            None => self.search_with(sink, None),
        }
    }

    pub fn search_with(&self, sink: &impl Sink, progress: Option<&Arc<dyn Progress>>) -> Result<Status> {
        let (args, engine) = (self.args, self.compiled.engine);
        let plan = &mut args.plan(self.matches, self.compiled, sink.wants());
        if let Some(text) = self.inspection(plan)? {
            return print(text.as_bytes());
        }
        let is_watched = args.line_buffered || std::io::stdout().is_terminal();
        let buffering = if is_watched { Buffering::Lines } else { Buffering::Blocks };
        let mut console = open(buffering, args.messages())?;
        if args.sorted.is_some() && !args.has_period() {
            console.warn(
                "warning: --sorted only makes --since and --until quicker; to put the output in order, use --sort",
            );
        }
        if self.compiled.query.related.is_some() {
            plan.walk.keep_pipes(args.label()).context("--related")?;
            console = self.collect_keys(plan, console, progress);
        }
        let matcher = Box::leak(Box::new(Matcher::new(engine.clone(), self.compiled.query.clone(), plan.request())));
        // A mended pattern is tried without the tests, so with them its matches would prove nothing.
        let sample = (args.wants_hint() && matcher.query().is_empty()).then(Sample::default);
        let status = search::run(&Shared { plan, matcher, sink, sample: sample.as_ref(), progress }, console);
        if plan.most.is_some() || plan.wants.detail == Detail::Presence {
            matcher.query().note_early_stop();
        }
        // Under `-q` the search ends at the first record that passes.
        for warning in matcher.query().final_warnings().iter().filter(|_| !args.no_messages && !args.quiet) {
            tell(format!("snobgrep: {warning}").as_bytes());
        }
        if let Some(trouble) = self.compiled.trouble() {
            bail!(trouble);
        }
        if let Some(sample) = sample.filter(|_| status == Status::NothingSelected)
            && let Some(hint) = advice::hint(engine, plan.reading.division, sample.take())
        {
            tell(render(&hint, &engine.sources, args).as_bytes());
        }
        Ok(status)
    }

    /// The first search of `--related`. `second` is the plan of the one that is to follow.
    fn collect_keys(&self, second: &Plan, console: Console, progress: Option<&Arc<dyn Progress>>) -> Console {
        let (args, Compiled { engine, query, .. }) = (self.args, self.compiled);
        let sink = &KeySink::new(query.clone(), args.memory_limit());
        let usual = args.plan(self.matches, self.compiled, sink.wants());
        let plan = &Plan {
            walk: second.walk.clone(),
            selection: Selection::Matching,
            most: None,
            others: Others::None,
            ..usual
        };
        let matcher = &Matcher::new(Arc::clone(engine), query.clone(), plan.request());
        search::collect_keys(&Shared { plan, matcher, sink, sample: None, progress }, console)
    }

    /// What to print in place of a search, if the options ask only about the pattern.
    fn inspection(&self, plan: &Plan) -> Result<Option<String>> {
        let engine = self.compiled.engine;
        Ok(Some(match (self.args.dump, self.args.trace) {
            (Some(DumpForm::Table), _) => inspect::table(&engine.shown(None), &engine.sources),
            (Some(DumpForm::Json), _) => inspect::json(&engine.shown(None), &engine.sources),
            (Some(DumpForm::Dot), _) => inspect::dot(&engine.shown(None), &engine.sources),
            (Some(DumpForm::Beads), _) => inspect::beads(engine)?,
            (_, Some(TraceForm::Parse)) => inspect::linking(engine)?,
            _ if self.args.explain => {
                let matcher = Matcher::new(engine.clone(), self.compiled.query.clone(), plan.request());
                inspect::explain(&matcher, !plan.reading.is_whole())
            }
            _ => return Ok(None),
        }))
    }
}

fn open(buffering: Buffering, messages: Messages) -> Result<Console> {
    Console::new(buffering, messages).map_err(|error| anyhow!("write error: {}", cause(&error)))
}

/// Prints all that there is to print.
pub fn print(text: &[u8]) -> Result<Status> {
    let mut console = open(Buffering::Blocks, Messages::Shown)?;
    console.write(text);
    console.finish();
    Ok(Status::Selected)
}
