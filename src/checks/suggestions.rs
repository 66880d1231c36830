//! What `--suggest` claims is so, and it leaves no line out.

use std::sync::Arc;

use super::robustness::query_of;
use crate::compile::{Extent, Options};
use crate::engine::Engine;
use crate::query::Query;
use crate::scanner::{Limits, Quiet, Scanner};
use crate::suggest::{MOST_SHAPES, suggest};
use crate::syntax::Source;
use crate::text::{Newline, Subject, Unit};
use crate::threads::Threads;

pub fn suggestions_are_true(input: &[u8]) {
    let lines: Vec<_> =
        Newline::Auto.lines(input, 0).take(MOST_SHAPES).map(|line| &input[line.start..line.end]).collect();
    let unit = if str::from_utf8(input).is_ok() { Unit::CodePoint } else { Unit::Byte };
    let suggestions = suggest(&lines.join(&b'\n'), &lines, unit, Newline::Auto, &Threads::new(Some(1)));
    // A table's rows are not its lines, and `checks/tables.rs` is for those.
    if suggestions.line.as_ref().is_some_and(|line| line.is_table) {
        return;
    }
    let mut is_served: Vec<_> = lines.iter().map(|line| line.trim_ascii().is_empty()).collect();
    for suggestion in suggestions.line.iter().map(|line| &line.suggestion).chain(&suggestions.shapes) {
        assert!(!suggestion.pattern.contains(|c: char| c.is_control() || c == '\''), "{suggestion:?}");
        let selected = selected_by(&suggestion.arguments, unit, &lines);
        assert!(selected.len() == suggestion.count && selected.contains(&suggestion.example), "{suggestion:?}");
        selected.into_iter().for_each(|line| is_served[line] = true);
    }
    assert!(!is_served.contains(&false), "{is_served:?} by {suggestions:?}");
}

fn selected_by(arguments: &[String], unit: Unit, lines: &[&[u8]]) -> Vec<usize> {
    let options = Options { unit, ..Options::default() };
    let (pattern, options, test) = match arguments {
        [name] => (name, options, None),
        [_x, pattern] => (pattern, Options { extent: Extent::Subject, ..options }, None),
        [name, _where, test] => (name, options, Some(test)),
        _ => panic!("{arguments:?}"),
    };
    let engine = Engine::new(vec![Source::argument(pattern)], options).expect("a valid pattern");
    let query = test.map(|test| query_of(&engine, test, options).expect("a valid test"));
    let query = Arc::new(query.unwrap_or_else(|| Query::of(&engine.program)));
    let mut scanner = Scanner::new(&engine.program, Limits::default());
    let mut is_selected = |line: &[u8]| {
        let found = scanner.search(&engine.program, Subject::new(line), None).next(&mut Quiet).expect("an answer");
        found.is_some() && query.reason(&engine, line, None, (b"", 1), Limits::default()).expect("an answer").is_none()
    };
    (0..lines.len()).filter(|&line| is_selected(lines[line])).collect()
}
