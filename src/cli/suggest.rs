//! `--suggest`, which takes no pattern, and of the options only those that say what to read.

use std::io::{IsTerminal, stdin, stdout};
use std::os::unix::ffi::OsStrExt;

use anstyle::Style;
use anyhow::{Result, bail};
use clap::parser::ValueSource;
use clap::{Arg, ArgMatches};

use super::args::{self, Args, FILES, READING};
use super::launch::print;
use super::values::SuggestForm;
use crate::compile::Options;
use crate::input::{Decoding, Portion, Reading, Walk};
use crate::search::{Status, tell};
use crate::suggest::{self, PatternFile, Presentation, SampleLines, Setback};
use crate::text::for_shell;
use crate::text::{Division, Subjects, Unit};

/// The options that it takes for itself, and does not pass on.
const OWN: [&str; 9] = ["suggest", "operands", "json", "top", "color", "no_messages", "label", "threads", "exit_zero"];

pub fn run(args: &Args, matches: &ArgMatches) -> Result<Status> {
    let mut options = reading_options(matches)?;
    let walk = args.walk(matches);
    if walk.operands.is_empty() && walk.recursion.is_none() && stdin().is_terminal() {
        bail!("--suggest needs a file, or lines from a pipe");
    }
    let division = Division { subjects: Subjects::Lines, newline: args.newline() };
    let reading = args.reading(division, Portion::Subjects, false);
    if args.suggest == Some(SuggestForm::File) {
        return write_pattern_file(args, &walk, reading, &options);
    }
    let sample = SampleLines::take(&walk, reading, args.label());
    tell_of(&sample.setbacks, args);
    let mut unit = args.options().unit;
    // Otherwise each command with a `WORD` in it would warn of the same.
    if sample.has_unknown_encoding && args.decoding() == Decoding::Auto {
        unit = Unit::Byte;
        options.push(b"--bytes".to_vec());
        if !args.no_messages {
            tell(b"snobgrep: warning: the input is not UTF-8, so it is taken as bytes; for Windows text, give --encoding cp1252");
        }
    }

    let lines: Vec<_> = sample.lines.iter().map(Vec::as_slice).collect();
    let suggestions = suggest::suggest(&sample.opening, &lines, unit, division.newline, &args.threads());
    let has = |setback| sample.setbacks.iter().any(|(met, _)| *met == setback);
    let status = if suggestions.line.is_none() && suggestions.shapes.is_empty() {
        if !has(Setback::Unfit) && !has(Setback::Unreadable) && !args.no_messages {
            tell(b"snobgrep: the input has no lines of text, so there is nothing to suggest");
        }
        Status::NothingSelected
    } else {
        let files = args.operands.iter().map(|name| name.as_bytes()).collect();
        let comment_style = if args.has_colour(&stdout()) { Style::new().dimmed() } else { Style::new() };
        let presentation =
            Presentation { sample: &sample, suggestions: &suggestions, options, files, top: args.top, comment_style };
        print(if args.json.is_some() { presentation.json() } else { presentation.text() }.as_bytes())?
    };
    Ok(if has(Setback::Unreadable) { Status::Trouble } else { status })
}

/// `options` are those that the search with the file must be given too.
fn write_pattern_file(args: &Args, walk: &Walk, reading: Reading, options: &[Vec<u8>]) -> Result<Status> {
    if args.top.is_some() || args.json.is_some() {
        bail!("--suggest=file writes every shape as a pattern, so --top and --json do not go with it");
    }
    let threads = args.threads();
    let mut file = PatternFile::new(Options { unit: args.options().unit, ..Options::default() }, &threads);
    let setbacks = suggest::each_line(walk, reading, args.label(), &mut |line| file.add(line))?;
    tell_of(&setbacks, args);
    let options: String = options.iter().map(|option| for_shell(option) + " ").collect();
    let status = print(file.finish(&format!("snobgrep {options}-v -f THIS_FILE FILE"))?.as_bytes())?;
    Ok(if setbacks.iter().any(|(setback, _)| *setback == Setback::Unreadable) { Status::Trouble } else { status })
}

fn tell_of(setbacks: &[(Setback, String)], args: &Args) {
    for (_, message) in setbacks.iter().filter(|_| !args.no_messages) {
        tell(format!("snobgrep: {message}").as_bytes());
    }
}

/// The options that choose and read the files, in the order in which they were typed.
fn reading_options(matches: &ArgMatches) -> Result<Vec<Vec<u8>>> {
    let (command, mut typed) = (args::command(), Vec::new());
    let is_typed = |arg: &&Arg| matches.value_source(arg.get_id().as_str()) == Some(ValueSource::CommandLine);
    for arg in command.get_arguments().filter(is_typed).filter(|arg| !OWN.contains(&arg.get_id().as_str())) {
        let id = arg.get_id().as_str();
        let name = match (arg.get_short(), arg.get_long()) {
            (Some(short), _) => format!("-{short}"),
            (None, long) => format!("--{}", long.unwrap_or(id)),
        };
        if !matches!(arg.get_help_heading(), Some(FILES | READING)) {
            bail!(
                "{name} does not go with --suggest, which takes only --top, --json, and the options that choose and read files"
            );
        }
        let values = matches.get_raw(id).into_iter().flatten().map(|value| match arg.get_action().takes_values() {
            true => [name.as_bytes(), b"=", value.as_bytes()].concat(),
            false => name.as_bytes().to_vec(),
        });
        typed.extend(matches.indices_of(id).into_iter().flatten().zip(values));
    }
    typed.sort();
    Ok(typed.into_iter().map(|(_, option)| option).collect())
}
