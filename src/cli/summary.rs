//! Runs a search whose output is a summary, with progress for a person and an answer to Ctrl-C.

use std::io::{IsTerminal, stderr, stdin, stdout};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Context, Result, bail};

use super::args::Args;
use super::columns::refuse_repeats;
use super::figures;
use super::launch::{Launch, print};
use super::naming::Namer;
use crate::output::RowFormat;
use crate::search::{Messages, Progress, Status, tell};
use crate::summary::{Report, Summary, SummarySink, SummarySpec, Terminal};

/// After Ctrl-C, how long the search has to take in what it has already read.
const GRACE: Duration = Duration::from_millis(100);
/// For a terminal that does not say.
const USUAL_COLUMNS: usize = 80;

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

impl Args {
    pub fn has_summary(&self) -> bool {
        !self.by.is_empty() || !self.stats.is_empty() || self.every.is_some()
    }

    /// `None` if no summary is asked for.
    pub fn summary_spec(&self, namer: &mut Namer) -> Result<Option<SummarySpec>> {
        if !self.has_summary() {
            if !self.having.is_empty() {
                bail!("--having tests the groups of --by or --every; to test each match, give --where");
            }
            if self.top.is_some() && self.sort.is_empty() {
                bail!(
                    "--top needs --by, --every or --sort: --by '&match' gives the commonest matches, and --sort NAME those with the largest values"
                );
            }
            return Ok(None);
        }
        let spec = figures::plan(namer)?;
        // In a table or with tabs, a key that is called `count` does no harm.
        if self.row_format().is_some() {
            refuse_repeats(spec.names().iter()).context("--by, --every and --stats")?;
        }
        Ok(Some(spec))
    }

    fn report(&self) -> Report {
        match self.row_format() {
            _ if self.quiet => Report::Nothing,
            Some(format) => Report::Rows(format),
            None if stdout().is_terminal() => Report::Table(Terminal {
                columns: console::Term::stdout().size_checked().map_or(USUAL_COLUMNS, |(_, columns)| columns.into()),
                has_colour: self.has_colour(&stdout()),
            }),
            None => Report::Rows(RowFormat::Tabs(self.layout().record_end())),
        }
    }

    fn wants_progress(&self) -> bool {
        let is_typed_in =
            self.operands.is_empty() && !self.recursive && !self.dereference_recursive && stdin().is_terminal();
        let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
        stderr().is_terminal() && !self.no_messages && !self.quiet && !is_dumb && !is_typed_in
    }
}

pub fn run(launch: &Launch, spec: SummarySpec) -> Result<Status> {
    let summary = Arc::new(Summary::new(spec, launch.args.report()));
    let progress = launch.args.wants_progress().then(Progress::start);
    let shared = (summary.clone(), progress.clone(), launch.args.messages());
    // Without a handler, Ctrl-C only ends the run.
    let _ = ctrlc::set_handler(move || interrupt(&shared.0, shared.1.as_ref(), shared.2));
    Ok(match launch.search_with(&SummarySink::new(summary.clone()), progress.as_ref())? {
        _ if IS_INTERRUPTED.load(Ordering::Relaxed) => Status::Interrupted,
        // A script can then ask whether any group has passed.
        Status::Selected | Status::NothingSelected if !launch.args.having.is_empty() && summary.has_rows() => {
            Status::Selected
        }
        Status::Selected if !launch.args.having.is_empty() => Status::NothingSelected,
        status => status,
    })
}

/// Ctrl-C also ends whatever feeds the pipe, so the search may come to its end and print the figures itself.
fn interrupt(summary: &Summary, progress: Option<&Progress>, messages: Messages) {
    let exit = || std::process::exit(Status::Interrupted as i32);
    if IS_INTERRUPTED.swap(true, Ordering::Relaxed) {
        exit();
    }
    progress.inspect(|progress| progress.finish());
    tell(b"snobgrep: interrupted; the figures are those so far");
    std::thread::sleep(GRACE);
    let outcome = summary.conclude(|text, warnings| {
        // The status says enough of any error.
        let _ = print(text);
        for warning in warnings.iter().filter(|_| messages == Messages::Shown) {
            tell(format!("snobgrep: {warning}").as_bytes());
        }
        exit();
    });
    if let Err(error) = outcome {
        tell(format!("snobgrep: {error}").as_bytes());
        exit();
    }
}
