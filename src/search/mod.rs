//! Runs a search over its inputs and threads.
//!
//! Threads take files in turn, and a large file or a fast pipe is shared out block by block.
//! Either way the output is put back in order, so it never depends on the number of threads.

mod context;
mod file;
mod listener;
mod matches;
mod pass;
mod plan;
mod relay;
mod terminal;
mod whole;

use std::os::unix::fs::MetadataExt;
use std::sync::Mutex;

pub use self::plan::{Binary, Buffering, Messages, Others, Paths, Plan, Repetition, Report, Selection};
use self::relay::{Relay, lock_eagerly};
use self::terminal::Output;
pub use self::terminal::{Status, Terminal, tell};
use crate::advice::Sample;
use crate::engine::Engine;
use crate::filter::{Allowed, Filter, Need, Workspace};
use crate::input::Buffer;
use crate::output::{Prefix, Records};
use crate::scanner::Scanner;

/// What all threads share.
struct Job<'a> {
    plan: &'a Plan,
    engine: &'a Engine,
    filter: Filter,
    records: Records,
    need: Need,
    needs_line_numbers: bool,
    /// Whether assignments are printed as they happen.
    listens: bool,
    /// The device and inode of standard output, if reading it would feed on what is written.
    own_output: Option<(u64, u64)>,
    sample: Option<&'a Sample>,
}

/// What each thread has for itself.
struct Tools {
    scanner: Scanner,
    workspace: Workspace,
}

impl Job<'_> {
    fn tools(&self) -> Tools {
        Tools { scanner: Scanner::new(&self.engine.program, self.plan.limits), workspace: Workspace::default() }
    }

    /// Runs `work` on this thread and on as many more as the plan allows and the system gives.
    fn on_all_threads(&self, work: impl Fn() + Sync) {
        std::thread::scope(|scope| {
            for _ in 1..self.plan.threads() {
                let _ = std::thread::Builder::new().spawn_scoped(scope, &work);
            }
            work();
        });
    }
}

/// `sample`, if there is one, is filled for as long as nothing is selected.
pub fn run(plan: &Plan, engine: &Engine, sample: Option<&Sample>, mut terminal: Terminal) -> Status {
    let (program, need) = (&engine.program, plan.need());
    let feeds_on_itself = !plan.report.is_summary() && plan.most.is_none_or(|most| most > 1);
    let own_output = terminal.metadata().ok().filter(|metadata| metadata.is_file() && feeds_on_itself);
    let job = Job {
        plan,
        engine,
        filter: engine.filter(plan.reading.newline, plan.filter_need(), Allowed::all()),
        records: Records::new(program),
        need,
        needs_line_numbers: plan.needs_line_numbers(),
        listens: matches!(plan.report, Report::Assignments)
            || program.assigned.iter().any(|&id| program.variable(id).prints()),
        own_output: own_output.map(|metadata| (metadata.dev(), metadata.ino())),
        sample,
    };
    (terminal.buffering, terminal.messages) = (plan.buffering, plan.messages);
    terminal.is_quiet = matches!(plan.report, Report::Nothing);
    if let Others::Near { separator: Some(separator), .. } = &plan.others {
        terminal.group_separator = plan.layout.group_separator(separator);
    }
    if let Report::Csv(_) = plan.report {
        terminal.write(&job.records.csv_header(Prefix { path: plan.paths == Paths::Always, ..plan.prefix }));
    }
    // As in grep, `-m 0` opens no file, unless to list it as having no match.
    if plan.most == Some(0) && !matches!(plan.report, Report::PathIfNone) {
        return terminal.finish();
    }

    let (relay, findings) = (Relay::new(0, terminal), Mutex::new((0..).zip(plan.walk.iter())));
    let work = || {
        let (mut tools, mut buffer, mut output) = (job.tools(), Buffer::default(), Output::default());
        while let Some((ticket, found)) = { lock_eagerly(&findings).next() } {
            file::Turn { job: &job, relay: &relay, ticket }.search(found, &mut tools, &mut buffer, &mut output);
            relay.finish(ticket, &mut output);
        }
    };
    if plan.walk.recursion.is_some() || plan.walk.operands.len() > 1 {
        job.on_all_threads(work)
    } else {
        work()
    }
    let mut terminal = relay.into_sink();
    if let Report::View(view) = &plan.report {
        terminal.write(view.conclusion().unwrap_or_default().as_bytes());
    }
    terminal.finish()
}
