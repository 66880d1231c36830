//! The warning for a word such as `fail` or `NULL` that was meant as text, and is a primitive.

use std::sync::Arc;

use super::{Interest, Usage};
use crate::compile::{Extent, Kind, Tree};
use crate::engine::Engine;
use crate::syntax::Diagnostic;
use crate::syntax::builtins::Primitive::{Abort, Arb, Bal, Bol, Eol, Fail, Rem};
use crate::syntax::builtins::{self, Meaning};

pub fn warning(statement: &Arc<Tree>, engine: &Engine, usage: Usage) -> Option<Box<Diagnostic>> {
    let words = match &statement.kind {
        Kind::Sequence(items) | Kind::Alternation(items) => &items[..],
        _ => std::slice::from_ref(statement),
    };
    let typed = |word: &Tree| engine.sources.text(word.span);
    let builtin = |word: &Arc<Tree>| builtins::word_named(typed(word)).filter(|_| matches!(word.kind, Kind::Leaf(_)));
    let named = words.iter().map(builtin).collect::<Option<Vec<_>>>()?;
    // These can be all of a useful pattern, as in `-o BAL` or `--replace '> ' BOL`.
    let is_in_capitals = !typed(statement).chars().any(char::is_lowercase);
    let has_a_use = |meaning| match meaning {
        Meaning::Pattern(Arb | Bal | Bol | Eol) if words.len() > 1 => true,
        Meaning::Pattern(Bal) if engine.grammar.options.extent != Extent::Any => true,
        Meaning::Pattern(Bol | Eol) if usage.newline.is_none() => is_in_capitals,
        Meaning::Pattern(Arb | Bal | Bol | Eol | Rem) => is_in_capitals && usage.interest != Interest::Subjects,
        _ => false,
    };
    if named.iter().any(|builtin| has_a_use(builtin.meaning)) {
        return None;
    }
    let text = match statement.kind {
        Kind::Alternation(_) => words.iter().map(|word| format!("\"{}\"", typed(word))).collect::<Vec<_>>().join(" | "),
        _ => format!("\"{}\"", typed(statement)),
    };
    let effect = match named[0].meaning {
        Meaning::Pattern(Fail | Abort) => "no line",
        Meaning::Pattern(Bal) => "nearly every line",
        _ => "every line",
    };
    let warning =
        Diagnostic::warning(words[0].span, format!("`{}` is a built-in pattern here, not text", typed(&words[0])))
            .label(format!("{} matches in {effect}", named[0].name));
    Some(warning.help(format!("to find the text, put it in quotes: '{text}'")))
}
