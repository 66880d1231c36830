//! The warning for `REM` or `RPOS` in the second part of `BOTH` or `EXCEPT`, where they look as
//! though they meant the end of the first part's text.

use super::edits::{Edit, with_edits};
use crate::compile::{Deferred, Extent, Kind, Look, Op, Tree};
use crate::engine::Engine;
use crate::syntax::builtins::Place;
use crate::syntax::{Diagnostic, Sources, Span};

pub fn warning(statement: &Tree, engine: &Engine) -> Option<Box<Diagnostic>> {
    let sources = &engine.sources;
    let is_at_end = engine.grammar.options.extent == Extent::Subject;
    let (part, op) = misplaced(statement, is_at_end, sources)?;
    let typed = sources.spelling(part.span);
    let is_in_regex = typed.get(..2).is_some_and(|start| start.eq_ignore_ascii_case("RE")) && *op != Op::Rem;
    let (advice, edit) = match op {
        _ if is_in_regex => ("leave out the `$`, since the second part must end there anyway", None),
        Op::Rem | Op::Place(Place::Rtab, 0) => {
            ("ARB takes the rest of that text", Some(Edit::replace(part.span, "ARB")))
        }
        Op::Place(Place::Rpos, 0) | Op::Scan(..) => {
            ("the second part must end there anyway", Some(removal(part.span, sources)))
        }
        _ => ("to count from the end of that text, finish the second part with ARB and LEN(n)", None),
    };
    let mended = edit.and_then(|edit| with_edits(sources, &[edit]));
    let warning = Diagnostic::warning(part.span, format!("`{typed}` goes by the end of the subject here"))
        .label("not by the end of the text that the first part matched");
    Some(warning.help(mended.map_or(advice.to_owned(), |mended| format!("{advice}: {mended}"))))
}

/// Takes a component out, or leaves `NULL` where something must stand.
fn removal(span: Span, sources: &Sources) -> Edit {
    let text = &sources.get(span.source).text;
    let (before, after) = (text[..span.start as usize].trim_end(), text[span.end as usize..].trim_start());
    match after.starts_with(')') && !before.ends_with([',', '(', '|', '*']) {
        true => Edit::replace(Span { start: before.len() as u32, ..span }, ""),
        false => Edit::replace(span, "NULL"),
    }
}

/// The first such component. `is_at_end` says that the tree can end only at the end of the subject.
fn misplaced<'t>(tree: &'t Tree, is_at_end: bool, sources: &Sources) -> Option<(&'t Tree, &'t Op)> {
    match &tree.kind {
        Kind::Both(first, second) | Kind::Except(first, second) => {
            let own = (!is_at_end && !ends_subject(first)).then(|| from_the_end(second, sources)).flatten();
            own.or_else(|| misplaced(first, is_at_end, sources))
        }
        Kind::Sequence(items) => items.iter().enumerate().find_map(|(index, item)| {
            let is_anchor = |next: &Tree| next.primitive() == Some(&Op::Place(Place::Rpos, 0));
            misplaced(item, items.get(index + 1).map_or(is_at_end, |next| is_anchor(next)), sources)
        }),
        Kind::Repeat(body, _) | Kind::Counted(body, _) | Kind::Look(Look::Ahead | Look::Not, body) => {
            misplaced(body, false, sources)
        }
        kind => kind.children().find_map(|child| misplaced(child, is_at_end, sources)),
    }
}

fn ends_subject(tree: &Tree) -> bool {
    match &tree.kind {
        Kind::Leaf(op) => matches!(op, Op::Rem | Op::Place(Place::Rpos | Place::Rtab, 0)),
        Kind::Sequence(items) => items.iter().any(|item| ends_subject(item)),
        Kind::Alternation(items) => items.iter().all(|item| ends_subject(item)),
        Kind::Capture(body, ..) | Kind::Scope(_, body) | Kind::Both(body, _) | Kind::Except(body, _) => {
            ends_subject(body)
        }
        _ => false,
    }
}

/// A component of the user's that goes by the end of the subject. In look-ahead that is its purpose.
fn from_the_end<'t>(tree: &'t Tree, sources: &Sources) -> Option<(&'t Tree, &'t Op)> {
    match &tree.kind {
        _ if sources.is_library(tree.span) => None,
        Kind::Look(Look::Ahead | Look::Not, _) => None,
        Kind::Leaf(op) => {
            let goes_by_end = match op {
                Op::Rem | Op::Place(Place::Rpos | Place::Rtab, _) => true,
                Op::Deferred(deferred) => matches!(**deferred, Deferred::Place(Place::Rpos | Place::Rtab, _)),
                _ => sources.text(tree.span).eq_ignore_ascii_case("EOL"),
            };
            goes_by_end.then_some((tree, op))
        }
        kind => kind.children().find_map(|child| from_the_end(child, sources)),
    }
}
