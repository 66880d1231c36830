//! Guesses at what a newcomer meant.

use super::programs::find_program_line;
use super::{Diagnostic, Sources, builtins};

pub const NO_ESCAPED_QUOTES: &str = "strings have no escapes: use the other kind of quote, or &QUOTE and &APOS";

/// The candidate that `name` is most likely a misspelling of.
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (name, reach) = (name.to_uppercase(), (name.chars().count() / 3).min(3));
    let near =
        candidates.into_iter().filter(|candidate| candidate.len().abs_diff(name.len()) <= reach && name.len() < 100);
    let scored = near.map(|candidate| (strsim::osa_distance(&name, &candidate.to_uppercase()), candidate));
    scored.filter(|&(distance, _)| distance <= reach).min().map(|(_, candidate)| candidate)
}

/// If the faulty source reads like a SNOBOL4 program, a regular expression or plain text, or has
/// an escaped quote, then that is the cause, whatever the parser tripped over.
pub fn advise(mut error: Box<Diagnostic>, sources: &Sources) -> Box<Diagnostic> {
    let Some(span) = error.span.filter(|span| !error.is_limit() && !sources.get(span.source).contents.is_query())
    else {
        return error;
    };
    let (source, at) = (sources.get(span.source), span.start as usize);
    if !source.is_argument()
        && let Some(cause) = find_program_line(span.source, source, at)
    {
        return cause;
    }
    if has_escaped_quote(&source.text, at) {
        error.help = vec![NO_ESCAPED_QUOTES.to_owned()];
    }
    let text = source.text.trim();
    if !source.is_argument() || !is_foreign(text) {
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

/// Whether, on the line that holds `at`, a `\` comes before a quote that is then left without a partner or a string.
fn has_escaped_quote(text: &str, at: usize) -> bool {
    let line = text[text[..at].rfind('\n').map_or(0, |end| end + 1)..].lines().next().unwrap_or_default();
    let is_stray = text[at..].starts_with(['\\', '"', '\'']);
    is_stray && (line.contains("\\\"") || line.contains("\\'"))
}

/// Whether it shows no sign of having been written as a pattern.
fn is_foreign(text: &str) -> bool {
    let is_ours = |word: &str| {
        word.chars().all(|c| c.is_ascii_uppercase())
            && builtins::function_named(word).or(builtins::word_named(word)).is_some()
    };
    text.len() < 200
        && !text.contains(['"', '\'', '“', '”', '‘', '’', '\n', '&', '\u{FEFF}'])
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
