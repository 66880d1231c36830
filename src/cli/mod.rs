//! The command line: reads the options, compiles the pattern, and does what was asked.

mod args;
mod columns;
mod compiler;
mod figures;
mod interrupt;
mod launch;
mod manual;
mod naming;
mod outputs;
mod patterns;
mod plan;
mod sort;
mod sources;
mod spelling;
mod suggest;
mod summary;
mod values;

use std::process::ExitCode;

use anyhow::{Result, bail};
use clap::FromArgMatches;

use self::args::Args;
use self::launch::{Launch, print};
use self::outputs::OutputFields;
use self::patterns::{Compiled, Rendered};
use crate::library::{self, Listing};
use crate::search::{Status, tell};
use crate::syntax::closest;
use crate::text::visible;

/// The whole of the `snobgrep` program.
pub fn main() -> ExitCode {
    let status = run().unwrap_or_else(|error| {
        let name = if error.is::<Rendered>() { "" } else { "snobgrep: " };
        tell(format!("{name}{error:#}").as_bytes());
        Status::Trouble
    });
    ExitCode::from(status as u8)
}

fn run() -> Result<Status> {
    let command = args::command();
    let arguments = spelling::normalise(&command, std::env::args_os())?;
    let matches = command.get_matches_from(arguments);
    let mut args = Args::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let status = match (args.generate, &args.list) {
        _ if args.help => print(manual::help().as_bytes())?,
        _ if args.version => print(manual::version().as_bytes())?,
        (Some(what), _) => print(&manual::generate(what))?,
        (_, Some(name)) => print(list(name)?.as_bytes())?,
        _ if args.suggest.is_some() => suggest::run(&args, &matches)?,
        _ if args.extended_regexp => {
            bail!("-E, -G and -P do not apply: patterns are SNOBOL4's. For a regular expression, write 'RE(\"...\")'")
        }
        _ => {
            let mut patterns = patterns::compile(&mut args, &matches)?;
            let fields = OutputFields::resolve(&args, &mut patterns)?;
            let (compiled, sorting) = (&Compiled::new(patterns), fields.sorting.clone());
            outputs::choose(&Launch { args: &args, matches: &matches, compiled, sorting }, fields)?
        }
    };
    Ok(if status == Status::NothingSelected && args.exit_zero { Status::Selected } else { status })
}

/// `--list`, which has an empty `name` when none was given.
fn list(name: &str) -> Result<String> {
    let entries = library::entries();
    if name.is_empty() {
        let width = entries.iter().map(|entry| entry.header.len()).max().unwrap_or(0);
        let line = |entry: &Listing| format!("{:width$} {}\n", entry.header, entry.description);
        let group = |group: &[Listing]| format!("# {}\n{}", group[0].group, group.iter().map(line).collect::<String>());
        return Ok(entries.chunk_by(|a, b| a.group == b.group).map(group).collect::<Vec<_>>().join("\n"));
    }
    let Some(entry) = entries.iter().find(|entry| entry.name.eq_ignore_ascii_case(name)) else {
        let guess = closest(name, entries.iter().map(|entry| entry.name));
        let advice =
            guess.map_or("--list alone shows what it has".to_owned(), |guess| format!("did you mean `{guess}`?"));
        bail!("the library has no `{}`; {advice}", visible(name.as_bytes()));
    };
    Ok(format!("# {}\n{}", entry.description, entry.source()))
}
