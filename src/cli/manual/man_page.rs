//! Puts the man page together, in roff.

use clap::Command;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};

use super::{Block, args, inputs, overview, patterns, queries};
use crate::library;

/// When the man page was last revised.
const REVISED: &str = "2026-12-25";

pub fn render() -> String {
    let version = concat!("snobgrep ", env!("CARGO_PKG_VERSION"));
    let man = Man::new(command()).title("SNOBGREP").date(REVISED).source(version).manual("User Commands");
    let (mut head, mut options) = (Vec::new(), Vec::new());
    // Writing to memory cannot fail.
    let _ = (man.render_title(&mut head), man.render_name_section(&mut head), man.render_options_section(&mut options));
    let [head, options] = [head, options].map(|part| String::from_utf8_lossy(&part).into_owned());

    // Each part starts with the same definition of the apostrophe, which is needed only once.
    let preamble = Roff::new().render();
    let parts = [head, before_options().render(), options, after_options().render()];
    preamble.clone() + &parts.concat().replace(&preamble, "")
}

/// The options, with each one's possible values in its sentence. clap_mangen's own lists of values are not clean roff.
fn command() -> Command {
    args::command().mut_args(|arg| {
        let values: Vec<_> = arg.get_possible_values().iter().map(|value| value.get_name().to_owned()).collect();
        if values.is_empty() || !arg.get_action().takes_values() {
            return arg;
        }
        let help = format!("{} ({})", arg.get_help().map(ToString::to_string).unwrap_or_default(), values.join(", "));
        arg.help(help).hide_possible_values(true)
    })
}

fn before_options() -> Roff {
    let mut roff = Roff::new();
    roff.control("SH", ["SYNOPSIS"]).control("nf", []);
    for operands in ["PATTERN [FILE...]", "(-e PATTERN | -f FILE)... [FILE...]", "--suggest [FILE...]"] {
        roff.text([bold("snobgrep"), roman(format!(" [OPTIONS] {operands}"))]);
    }
    roff.control("fi", []);
    section(&mut roff, "DESCRIPTION", overview::DESCRIPTION);
    section(&mut roff, "EXAMPLES", &[Block::Terms(overview::EXAMPLES)]);
    roff
}

fn after_options() -> Roff {
    let mut roff = Roff::new();
    section(&mut roff, "QUERIES", queries::QUERIES);
    section(&mut roff, "READERS", inputs::READERS);
    section(&mut roff, "PATTERN LANGUAGE", patterns::LANGUAGE);
    section(&mut roff, "PATTERN LIBRARY", patterns::LIBRARY);
    terms(&mut roff, library::entries().iter().map(|entry| (entry.header, entry.description)));
    section(&mut roff, "INPUT", inputs::INPUT);
    section(&mut roff, "LIMITS", inputs::LIMITS);
    section(&mut roff, "ENVIRONMENT", &[Block::Terms(overview::ENVIRONMENT)]);
    section(&mut roff, "EXIT STATUS", &[Block::Terms(overview::STATUSES)]);
    section(&mut roff, "SEE ALSO", &[Block::Paragraph("grep(1), awk(1), jq(1), sort(1), strptime(3)")]);
    roff
}

fn section(roff: &mut Roff, title: &str, blocks: &[Block]) {
    roff.control("SH", [title]);
    let mut follows_heading = true;
    for block in blocks {
        match *block {
            Block::Heading(heading) => roff.control("SS", [heading]),
            Block::Paragraph(text) if follows_heading => roff.text([roman(text)]),
            Block::Paragraph(text) => roff.control("PP", []).text([roman(text)]),
            Block::Example(command) => roff.control("IP", []).control("EX", []).text([bold(command)]).control("EE", []),
            Block::Terms(table) => terms(roff, table.iter().copied()),
        };
        follows_heading = matches!(block, Block::Heading(_));
    }
}

fn terms<'a, 'r>(roff: &'r mut Roff, table: impl Iterator<Item = (&'a str, &'a str)>) -> &'r mut Roff {
    table.fold(roff, |roff, (term, meaning)| roff.control("TP", []).text([bold(term)]).text([roman(meaning)]))
}
