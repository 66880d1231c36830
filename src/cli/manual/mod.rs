//! `--help`, `--version` and `--generate`.
//!
//! The text about each option is in `cli/args.rs`. The rest of the text is in `overview.rs`, `queries.rs`, `inputs.rs`
//! and `patterns.rs`. `tests/documents.rs` runs every example in `docs/examples`, so an example must name a file there.

mod inputs;
mod man_page;
mod overview;
mod patterns;
mod queries;

use clap_complete::Shell;

use super::args;
use super::values::Generated;
use crate::text::Simd;

/// Terms, each with its meaning.
type Table = &'static [(&'static str, &'static str)];

/// A piece of a section of the man page.
enum Block {
    Heading(&'static str),
    Paragraph(&'static str),
    /// A command, which is shown on a line of its own.
    Example(&'static str),
    Terms(Table),
}

pub fn help() -> String {
    let section = |title: &str, table: Table| {
        let width = table.iter().map(|(term, _)| term.len()).max().unwrap_or(0);
        format!("{title}:\n")
            + &table.iter().map(|(term, meaning)| format!("  {term:width$}  {meaning}\n")).collect::<String>()
    };
    let (examples, cheat_sheet) =
        (section("Examples", overview::EXAMPLES), section("Pattern cheat sheet", overview::CHEAT_SHEET));
    let closing = "The exit status is 0 if a line was selected, 1 if none was, and 2 after an error.\n\
                   For the whole manual, run: snobgrep --generate man | man -l -";
    let template = format!("{{about}}\n\nUsage: {{usage}}\n\n{examples}\n{cheat_sheet}\n{{all-args}}\n\n{closing}\n");
    args::command().help_template(template).render_help().to_string()
}

/// As in GNU programs, the version number ends the first line.
pub fn version() -> String {
    format!("{}vector code: {}\n", args::command().render_version(), Simd::best().name())
}

pub fn generate(what: Generated) -> Vec<u8> {
    let shell = match what {
        Generated::Man => return man_page::render().into_bytes(),
        Generated::Bash => Shell::Bash,
        Generated::Zsh => Shell::Zsh,
        Generated::Fish => Shell::Fish,
    };
    let mut script = Vec::new();
    // The operands are hidden from `--help`, whose usage line covers them, but files must complete.
    clap_complete::generate(
        shell,
        &mut args::command().mut_arg("operands", |arg| arg.hide(false)),
        "snobgrep",
        &mut script,
    );
    script
}
