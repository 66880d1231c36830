//! `--explain`: how a search will run.

use super::columns;
use crate::compile::{Program, Restart};
use crate::filter::{Filter, Need};

pub fn explain(program: &Program, filter: &Filter, need: Need) -> String {
    let exactness = |is_exact| if is_exact { "exact" } else { "not exact: it may pass lines that do not match" };
    let mut rows = Vec::new();
    for (strings, is_whole) in filter.literals() {
        let role = if is_whole { "the whole pattern" } else { "in every match" };
        rows.push([if rows.is_empty() { "literals:" } else { "or else:" }.to_owned(), format!("{strings} ({role})")]);
    }
    let has_literals = !rows.is_empty();
    let mut row = |name: &str, text: &str| rows.push([format!("{name}:"), text.to_owned()]);
    if !has_literals {
        row("literals", "none worth searching for");
    }
    let general = filter.general();
    match &general {
        Some((name, is_exact)) if has_literals => {
            row("filter", &format!("the literals while they are rare, then {name}; {}", exactness(*is_exact)))
        }
        Some((name, is_exact)) => row("filter", &format!("{name}; {}", exactness(*is_exact))),
        None if program.effects.shows_failure => {
            row("filter", "none, since even a line with no match can print or run to the step limit")
        }
        None if has_literals => row("filter", "the literals alone"),
        None => row("filter", "none"),
    }
    let starts = match program.restart {
        Restart::Never => "from position 0 only",
        _ if filter.gives_starts() => "only from positions where a match can start",
        _ => "from every position whose first character can start a match",
    };
    match &general {
        Some((_, true)) if need != Need::Matches => row("scanner", "not needed, since the filter settles each line"),
        _ => row("scanner", &format!("runs {starts} (nodes: {})", program.nodes.len() - 1)),
    }
    let time = match program.effects.is_linear {
        true => "guaranteed linear in the subject",
        false => {
            "not guaranteed linear, since the pattern uses *, $, @, SUCCEED, BAL, FENCE(P) or look-around; the step limit applies"
        }
    };
    row("time", time);
    columns::table(&rows, [false; 2])
}
