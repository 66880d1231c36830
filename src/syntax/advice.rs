//! Guesses at what a newcomer meant.

use super::{Diagnostic, Origin, Sources, builtins};

/// The candidate that `name` is most likely a misspelling of.
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (name, reach) = (name.to_uppercase(), (name.chars().count() / 3).min(3));
    let near =
        candidates.into_iter().filter(|candidate| candidate.len().abs_diff(name.len()) <= reach && name.len() < 100);
    let scored = near.map(|candidate| (strsim::osa_distance(&name, &candidate.to_uppercase()), candidate));
    scored.filter(|&(distance, _)| distance <= reach).min().map(|(_, candidate)| candidate)
}

/// If the faulty source reads like a regular expression or like plain text, then that is the
/// cause, whatever the parser tripped over.
pub fn advise(mut error: Box<Diagnostic>, sources: &Sources) -> Box<Diagnostic> {
    let Some(source) = error.span.map(|span| sources.get(span.source)) else { return error };
    let text = source.text.trim();
    if source.origin != Origin::Argument || !is_foreign(text) {
        return error;
    }
    let as_text = format!("to find this text, write '\"{text}\"' or use -F");
    if looks_like_regex(text) {
        error.help =
            vec![format!("this looks like a regular expression; to use it as one, write 'RE(\"{text}\")'"), as_text];
    } else if !text.contains(['(', '*', '$', '{', ';']) && !text.contains(" . ") {
        error.help.retain(|help| {
            ["did you mean", "put its arguments", "leave out"].iter().any(|kept| help.starts_with(kept))
        });
        error.help.push(as_text);
    }
    error
}

/// Whether it shows no sign of having been written as a pattern.
fn is_foreign(text: &str) -> bool {
    let is_ours = |word: &str| {
        word.chars().all(|c| c.is_ascii_uppercase())
            && builtins::function_named(word).or(builtins::word_named(word)).is_some()
    };
    text.len() < 200
        && !text.contains(['"', '\'', '“', '”', '‘', '’', '\n', '&'])
        && !text.contains(" | ")
        && !text.contains(" = ")
        && !text.split(|c: char| !c.is_alphanumeric() && c != '_').any(is_ours)
}

fn looks_like_regex(text: &str) -> bool {
    let has_operator = text.contains(['\\', '^', '[', '|'])
        || text.ends_with(['$', '+', '*', '?', '}'])
        || [".*", ".+", ")+", ")*", ")?", "(?"].iter().any(|operator| text.contains(operator));
    has_operator && regex_syntax::ast::parse::Parser::new().parse(text).is_ok()
}
