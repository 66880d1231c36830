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

/// If the faulty source reads like a regular expression, that is the cause, so say that instead.
pub fn advise_on_regex(mut error: Box<Diagnostic>, sources: &Sources) -> Box<Diagnostic> {
    let Some(source) = error.span.and_then(|span| sources.iter().find(|(id, _)| *id == span.source)) else {
        return error;
    };
    let text = &*source.1.text;
    if source.1.origin == Origin::Argument && looks_like_regex(text) {
        error.help = vec![
            format!("this looks like a regular expression; to use it as one, write 'RE(\"{text}\")'"),
            format!("to find this very text, write '\"{text}\"' or use -F"),
        ];
    }
    error
}

fn looks_like_regex(text: &str) -> bool {
    let mut words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
    let is_ours = |word: &str| {
        word.chars().all(|c| c.is_ascii_uppercase())
            && builtins::function_named(word).or(builtins::word_named(word)).is_some()
    };
    let has_operator = text.contains(['\\', '^', '[', '|'])
        || text.ends_with(['$', '+', '*', '?', '}'])
        || [".*", ".+", ")+", ")*", ")?", "(?"].iter().any(|operator| text.contains(operator));
    text.len() < 200
        && has_operator
        && !text.contains(['"', '\'', '“', '”', '‘', '’', '\n', '&'])
        && !text.contains(" | ")
        && !text.contains(" = ")
        && !words.any(is_ours)
        && regex_syntax::ast::parse::Parser::new().parse(text).is_ok()
}
