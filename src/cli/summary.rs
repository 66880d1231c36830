//! Runs a search whose output is a summary, with progress or a live table for a person, and an answer to Ctrl-C.

use std::fs::{File, Metadata};
use std::io::{self, IsTerminal, stderr, stdin, stdout};
use std::os::fd::AsFd;
use std::os::unix::fs::FileTypeExt;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, bail};

use super::args::Args;
use super::columns::refuse_repeats;
use super::launch::{Launch, print};
use super::naming::Namer;
use super::{figures, interrupt};
use crate::output::RowFormat;
use crate::search::{LiveTable, Messages, Progress, Spinner, Status, tell};
use crate::summary::{Report, Summary, SummarySink, SummarySpec, Terminal};

/// After Ctrl-C, how long the search has to take in what it has already read.
const GRACE: Duration = Duration::from_millis(100);
/// For a terminal that does not say.
const USUAL_COLUMNS: usize = 80;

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
                rows: None,
                has_colour: self.has_colour(&stdout()),
            }),
            None => Report::Rows(RowFormat::Tabs(self.layout().record_end())),
        }
    }

    /// What a person is to see while the search goes on.
    fn progress(&self, summary: &Arc<Summary>) -> Option<Arc<dyn Progress>> {
        let reads_standard_input = self.operands.iter().any(|name| name == "-")
            || self.operands.is_empty() && !self.recursive && !self.dereference_recursive;
        let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
        let is_pipe = |metadata: io::Result<Metadata>| {
            metadata.is_ok_and(|metadata| metadata.file_type().is_fifo() || metadata.file_type().is_socket())
        };
        let has_pipe = reads_standard_input
            && is_pipe(stdin().as_fd().try_clone_to_owned().and_then(|own| File::from(own).metadata()))
            || self.operands.iter().any(|name| is_pipe(std::fs::metadata(name)));
        match summary.report {
            _ if is_dumb || self.quiet || reads_standard_input && stdin().is_terminal() => None,
            // `--related` has no rows until all the input has come.
            Report::Table(terminal) if has_pipe && self.related.is_empty() => {
                Some(LiveTable::start(summary.clone(), terminal.has_colour))
            }
            _ if stderr().is_terminal() && !self.no_messages => Some(Arc::new(Spinner::start())),
            _ => None,
        }
    }
}

pub fn run(launch: &Launch, spec: SummarySpec) -> Result<Status> {
    let summary = Arc::new(Summary::new(spec, launch.args.report()));
    let progress = launch.args.progress(&summary);
    let shared = (summary.clone(), progress.clone(), launch.args.messages());
    interrupt::on_first(move || print_so_far(&shared.0, shared.1.as_deref(), shared.2));
    Ok(match launch.search_with(&SummarySink::new(summary.clone()), progress.as_ref())? {
        _ if interrupt::has_come() => interrupt::die(),
        // A script can then ask whether any group has passed.
        Status::Selected | Status::NothingSelected if !launch.args.having.is_empty() && summary.has_rows() => {
            Status::Selected
        }
        Status::Selected if !launch.args.having.is_empty() => Status::NothingSelected,
        status => status,
    })
}

/// Ctrl-C also ends whatever feeds the pipe, so the search may come to its end and print the figures itself.
fn print_so_far(summary: &Summary, progress: Option<&dyn Progress>, messages: Messages) {
    progress.inspect(|progress| progress.finish());
    tell(b"snobgrep: interrupted; the figures are those so far");
    std::thread::sleep(GRACE);
    let outcome = summary.conclude(|text, warnings| {
        // The status says enough of any error.
        let _ = print(text);
        for warning in warnings.iter().filter(|_| messages == Messages::Shown) {
            tell(format!("snobgrep: {warning}").as_bytes());
        }
        interrupt::die();
    });
    if let Err(error) = outcome {
        tell(format!("snobgrep: {error}").as_bytes());
        interrupt::die();
    }
}
