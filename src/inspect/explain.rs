//! `--explain`: how a search will run.

use super::columns;
use crate::compile::{Program, Restart};
use crate::filter::{Filter, Need, TextFilter};
use crate::matcher::{Matcher, Method};
use crate::query::{Query, Stage, Stages};
use crate::strategy::{Filters, Strategy};

/// What there is to say of either kind of filter.
#[derive(Default)]
struct Filtering<'f> {
    /// Each set of strings, and what it is to the pattern.
    literals: Vec<(&'f str, &'static str)>,
    /// What follows the literals, if anything does.
    stage: Option<String>,
    gives_starts: bool,
    settles_lines: bool,
}

/// `is_in_blocks` says whether an input that is one subject is cut into blocks.
pub fn explain(matcher: &Matcher, is_in_blocks: bool) -> String {
    let program = &matcher.engine().program;
    let filtering = match matcher.method() {
        Method::Lines(filter) => of_lines(filter.made(matcher.engine())),
        Method::Rows(Some(filter)) => of_lines(filter),
        Method::Rows(None) => Filtering::default(),
        Method::Groups(filter) => of_groups(filter),
        Method::Text(matcher) => of_text(matcher.filter()),
    };
    let mut rows = Vec::new();
    let mut row = |name: &str, text: &str| rows.push([format!("{name}:"), text.to_owned()]);
    for (index, (strings, role)) in filtering.literals.iter().enumerate() {
        row(if index == 0 { "literals" } else { "or else" }, &format!("{strings} ({role})"));
    }
    let has_literals = !filtering.literals.is_empty();
    if !has_literals {
        row("literals", "none worth searching for");
    }
    let stage = match &filtering.stage {
        Some(stage) => stage,
        None if Strategy::of(program).filters() == Filters::None => {
            "none, since even a line with no match can print or run to the step limit"
        }
        None if has_literals => "the literals alone",
        None => "none",
    };
    row("filter", stage);
    row("scanner", &scanning(program, &filtering));
    if let Method::Text(_) = matcher.method() {
        row(
            "threads",
            if is_in_blocks {
                "all search a large input, in blocks that no match runs across"
            } else {
                "an input is read whole, and one searches it"
            },
        );
    }
    let tests = tests(matcher.query(), &matcher.engine().program);
    if !tests.is_empty() {
        row("tests", &tests.join("; "));
    }
    let time = match program.effects.is_linear {
        true => "guaranteed linear in the subject",
        false if program.effects.has_reader => {
            "not guaranteed linear, since the pattern has other components beside a reader; the step limit applies"
        }
        false => {
            "not guaranteed linear, since the pattern uses *, ?, $, @, SUCCEED, BAL, BOTH or EXCEPT, or assigns inside look-around; the step limit applies"
        }
    };
    row("time", time);
    columns::table(&rows, [false; 2])
}

fn of_lines(filter: &Filter) -> Filtering<'_> {
    let (literals, general): (Vec<_>, _) = (filter.literals().collect(), filter.general());
    let first = if literals.is_empty() { "" } else { "the literals while they are rare, then " };
    let stage = general.as_ref().map(|(name, is_exact)| {
        let exactness = match is_exact {
            true => "exact",
            false if filter.settles_flat_lines() => "sure of a match with nothing nested in it, and not of the rest",
            false => "not exact: it may pass lines that do not match",
        };
        format!("{first}{name}; {exactness}")
    });
    let settles_lines = filter.need() != Need::Matches && general.is_some_and(|(_, is_exact)| is_exact);
    Filtering { literals, stage, gives_starts: filter.gives_starts(), settles_lines }
}

fn of_groups(filter: &TextFilter) -> Filtering<'_> {
    let stage = filter.has_dfa().then(|| "a lazy DFA on each short subject, after any literals".to_owned());
    Filtering { literals: filter.literals().collect(), stage, gives_starts: false, settles_lines: false }
}

fn of_text(filter: &TextFilter) -> Filtering<'_> {
    let stage = filter.start_finder().map(|name| format!("{name}, to find where matches can start"));
    Filtering { literals: filter.literals().collect(), gives_starts: stage.is_some(), stage, settles_lines: false }
}

/// When each kind of test is made.
fn tests(query: &Query, program: &Program) -> Vec<&'static str> {
    let Stages { tests, time, .. } = Stages::of(query, program.has_keys());
    let kinds = [
        (query.skipped.is_some(), "--skip on each subject that the filter passes"),
        (query.required.len() + query.forbidden.len() > 0, "--and and --not before the scanner"),
        (tests.iter().any(|&stage| stage != Stage::Match), "--where once for each subject"),
        (time == Some(Stage::Subject), "the time once for each subject"),
        (tests.contains(&Stage::Match), "--where after each match"),
        (time == Some(Stage::Match), "the time last"),
        (query.related.is_some(), "--related searches a second time, for the keys of what has passed"),
    ];
    kinds.into_iter().filter_map(|(is_there, text)| is_there.then_some(text)).collect()
}

fn scanning(program: &Program, filtering: &Filtering) -> String {
    let starts = match program.restart {
        _ if filtering.settles_lines => return "not needed, since the filter settles each line".to_owned(),
        Restart::Never => "from position 0 only",
        _ if filtering.gives_starts => "only from positions where a match can start",
        _ => "from every position whose first character can start a match",
    };
    let automaton = if Strategy::of(program).has_automaton() { "; a DFA takes over if it backs up much" } else { "" };
    format!("runs {starts} (nodes: {}){automaton}", program.nodes.len() - 1)
}
