//! `--help`, `--version` and `--generate`.

use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};

use super::args;
use super::reference::{CHEAT_SHEET, DESCRIPTION, ENVIRONMENT, EXAMPLES, LANGUAGE, STATUSES, Table};
use super::values::Generated;
use crate::library;
use crate::text::Simd;

/// When the man page was last revised.
const REVISED: &str = "2026-12-24";

pub fn help() -> String {
    let section = |title: &str, table: Table| {
        let width = table.iter().map(|(term, _)| term.len()).max().unwrap_or(0);
        format!("{title}:\n")
            + &table.iter().map(|(term, meaning)| format!("  {term:width$}  {meaning}\n")).collect::<String>()
    };
    let opening = format!("{}\n{}", section("Examples", EXAMPLES), section("Pattern cheat sheet", CHEAT_SHEET));
    let closing = "The exit status is 0 if a line was selected, 1 if none was, and 2 after an error.\n\
                   For the whole language: snobgrep --generate man | man -l -";
    let template = format!("{{about}}\n\nUsage: {{usage}}\n\n{opening}\n{{all-args}}\n\n{closing}\n");
    args::command().help_template(template).render_help().to_string()
}

/// As in GNU programs, the version number ends the first line.
pub fn version() -> String {
    format!("{}vector code: {}\n", args::command().render_version(), Simd::best().name())
}

pub fn generate(what: Generated) -> Vec<u8> {
    let shell = match what {
        Generated::Man => return man_page().into_bytes(),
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

fn man_page() -> String {
    let version = concat!("snobgrep ", env!("CARGO_PKG_VERSION"));
    // The generator's own lists of values are not clean roff, so they go into the sentence.
    let command = args::command().mut_args(|arg| {
        let values: Vec<_> = arg.get_possible_values().iter().map(|value| value.get_name().to_owned()).collect();
        let help = format!("{} ({})", arg.get_help().map(ToString::to_string).unwrap_or_default(), values.join(", "));
        if values.is_empty() || !arg.get_action().takes_values() {
            arg
        } else {
            arg.help(help).hide_possible_values(true)
        }
    });
    let man = Man::new(command).title("SNOBGREP").date(REVISED).source(version).manual("User Commands");
    let (mut head, mut options) = (Vec::new(), Vec::new());
    // Writing to memory cannot fail.
    let _ = (man.render_title(&mut head), man.render_name_section(&mut head), man.render_options_section(&mut options));

    let mut opening = Roff::new();
    opening
        .control("SH", ["SYNOPSIS"])
        .text([bold("snobgrep"), roman(" [OPTIONS] PATTERN [FILE...]")])
        .control("br", []);
    opening.text([bold("snobgrep"), roman(" [OPTIONS] (-e PATTERN | -f FILE)... [FILE...]")]).control("br", []);
    opening.text([bold("snobgrep"), roman(" [OPTIONS] --suggest [FILE...]")]).control("SH", ["DESCRIPTION"]);
    for (index, paragraph) in DESCRIPTION.iter().enumerate() {
        if index > 0 {
            opening.control("PP", []);
        }
        opening.text([roman(*paragraph)]);
    }
    terms(opening.control("SH", ["EXAMPLES"]), EXAMPLES.iter().copied());

    let mut closing = Roff::new();
    closing.control("SH", ["PATTERN LANGUAGE"]);
    for (title, paragraph, table) in LANGUAGE {
        terms(closing.control("SS", [*title]).text([roman(*paragraph)]), table.iter().copied());
    }
    let entries = library::entries();
    terms(closing.control("SH", ["PATTERN LIBRARY"]), entries.iter().map(|entry| (entry.header, entry.description)));
    terms(closing.control("SH", ["ENVIRONMENT"]), ENVIRONMENT.iter().copied());
    terms(closing.control("SH", ["EXIT STATUS"]), STATUSES.iter().copied());
    closing.control("SH", ["SEE ALSO"]).text([bold("grep"), roman("(1)")]);

    let [head, options] = [head, options].map(|part| String::from_utf8_lossy(&part).into_owned());
    // Each part starts with the same definition of the apostrophe, which is needed once.
    let preamble = Roff::new().render();
    let rest = [opening.render(), options, closing.render()].concat();
    preamble.clone() + &(head + &rest).replace(&preamble, "")
}

fn terms<'a>(roff: &mut Roff, table: impl Iterator<Item = (&'a str, &'a str)>) {
    for (term, meaning) in table {
        roff.control("TP", []).text([bold(term)]).text([roman(meaning)]);
    }
}
