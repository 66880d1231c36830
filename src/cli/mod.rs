//! The command line: reads the options, compiles the pattern, and does what was asked.

mod args;
mod manual;
mod plan;
mod reference;
mod sources;
mod spelling;

use std::process::ExitCode;

use clap::{ArgMatches, FromArgMatches};

use self::args::{Args, DumpForm, TraceForm};
use crate::advice::Sample;
use crate::engine::{Engine, Rejection};
use crate::filter::Allowed;
use crate::input::cause;
use crate::search::{self, Plan, Status, Terminal, tell};
use crate::syntax::{Diagnostic, Sources, closest};
use crate::{advice, inspect, library};

/// What there is to do, once the options are understood.
enum Task {
    Print(Vec<u8>),
    Search(Box<(Plan, Engine)>),
}

/// The whole of the `snobgrep` program.
pub fn main() -> ExitCode {
    let command = args::command();
    let arguments = spelling::normalise(&command, std::env::args_os());
    let matches = match command.try_get_matches_from(arguments) {
        Ok(matches) => matches,
        Err(error) => {
            tell(complaint(spelling::foreign_option(&error).unwrap_or_else(|| error.exit())).as_bytes());
            return ExitCode::from(Status::Trouble as u8);
        }
    };
    let mut args = Args::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let status = Terminal::new().map_err(|error| complaint(format!("write error: {}", cause(&error)))).and_then(
        |mut terminal| {
            Ok(match task(&mut args, &matches)? {
                Task::Search(search) => {
                    // Freeing a large pattern piece by piece would only delay the exit.
                    let (plan, engine) = Box::leak(search);
                    search_and_hint(&args, plan, engine, terminal)
                }
                Task::Print(text) => {
                    terminal.write(&text);
                    terminal.flush();
                    Status::Selected
                }
            })
        },
    );
    match status.inspect_err(|message| tell(message.as_bytes())).unwrap_or(Status::Trouble) {
        Status::NothingSelected if args.exit_zero => ExitCode::SUCCESS,
        status => ExitCode::from(status as u8),
    }
}

fn search_and_hint(args: &Args, plan: &Plan, engine: &'static Engine, terminal: Terminal) -> Status {
    let sample = args.wants_hint().then(Sample::default);
    let status = search::run(plan, engine, sample.as_ref(), terminal);
    if let Some(sample) = sample.filter(|_| status == Status::NothingSelected)
        && let Some(hint) = advice::hint(engine, args.usage(), sample.take())
    {
        tell(render(&hint, &engine.sources, args).as_bytes());
    }
    status
}

/// A diagnostic, as it is to go to standard error.
fn render(diagnostic: &Diagnostic, sources: &Sources, args: &Args) -> String {
    if args.has_colour(&std::io::stderr()) { diagnostic.styled(sources) } else { diagnostic.plain(sources) }
}

fn complaint(message: String) -> String {
    format!("snobgrep: {message}")
}

fn task(args: &mut Args, matches: &ArgMatches) -> Result<Task, String> {
    let text = match (args.generate, &args.list) {
        _ if args.help => manual::help(),
        _ if args.version => args::command().render_version(),
        (Some(what), _) => return Ok(Task::Print(manual::generate(what))),
        (_, Some(name)) => list(name).map_err(complaint)?,
        _ if args.extended_regexp => {
            return Err(complaint(
                "-E, -G and -P do not apply: patterns are SNOBOL4's. For a regular expression, write 'RE(\"...\")'"
                    .to_owned(),
            ));
        }
        _ => return pattern_task(args, matches),
    };
    Ok(Task::Print(text.into_bytes()))
}

fn pattern_task(args: &mut Args, matches: &ArgMatches) -> Result<Task, String> {
    let sources = sources::gather(args, matches, args.decoding()).map_err(complaint)?;
    let engine =
        Engine::new(sources, args.options()).map_err(|Rejection { error, sources }| render(&error, &sources, args))?;
    if !args.no_messages {
        for warning in advice::warnings(&engine, args.usage()) {
            tell(render(&warning, &engine.sources, args).as_bytes());
        }
    }
    let plan = args.plan(matches, &engine).map_err(complaint)?;
    if let Some(doubt) = args.template_doubt(&engine).filter(|_| !args.no_messages) {
        tell(complaint(doubt).as_bytes());
    }
    let text = match (args.dump, args.trace) {
        (Some(DumpForm::Table), _) => inspect::table(&engine.shown(None), &engine.sources),
        (Some(DumpForm::Json), _) => inspect::json(&engine.shown(None), &engine.sources),
        (Some(DumpForm::Dot), _) => inspect::dot(&engine.shown(None), &engine.sources),
        (Some(DumpForm::Beads), _) => inspect::beads(&engine).map_err(complaint)?,
        (_, Some(TraceForm::Parse)) => inspect::linking(&engine).map_err(complaint)?,
        _ if args.explain => {
            let filter = engine.filter(plan.reading.newline, plan.filter_need(), Allowed::all());
            inspect::explain(&engine.program, &filter, plan.filter_need())
        }
        _ => return Ok(Task::Search(Box::new((plan, engine)))),
    };
    Ok(Task::Print(text.into_bytes()))
}

/// `--list`, which has an empty `name` when none was given.
fn list(name: &str) -> Result<String, String> {
    let entries = library::entries();
    if name.is_empty() {
        return Ok(entries.iter().map(|entry| format!("{:11} {}\n", entry.name, entry.description)).collect());
    }
    let entry = entries.iter().find(|entry| entry.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
        let guess = closest(name, entries.iter().map(|entry| entry.name));
        let advice =
            guess.map_or("--list alone shows what it has".to_owned(), |guess| format!("did you mean `{guess}`?"));
        format!("the library has no `{}`; {advice}", crate::text::visible(name.as_bytes()))
    })?;
    Ok(format!("# {}\n{}", entry.description, entry.source))
}
