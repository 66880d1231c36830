//! Guesses at what a newcomer meant.

use super::lexer::lex;
use super::programs::{find_program_line, unsupported_operator};
use super::{Diagnostic, Dialect, QUOTES, Source, Sources, Span, builtins, escaped_quotes};
use crate::text::for_shell;

pub const NO_ESCAPED_QUOTES: &str =
    "strings have no escapes: put text that has quotes in backquotes, or use &QUOTE and &APOS";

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
    let Some(span) = error.span.filter(|_| !error.is_limit()) else { return error };
    let (source, at) = (sources.get(span.source), span.start as usize);
    if !source.is_argument()
        && let Some(cause) = find_program_line(span.source, source, at)
    {
        return cause;
    }
    let mend = mend_of_quotes(source, span);
    if mend.is_some() || has_escaped_quote(&source.text, at) {
        error.help = [NO_ESCAPED_QUOTES.to_owned()].into_iter().chain(mend).collect();
        return error;
    }
    let text = source.text.trim();
    if source.contents.is_query() {
        return error;
    }
    if !source.is_argument() || !is_foreign(text) {
        return unsupported_operator(&source.text, span).unwrap_or(error);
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

/// What to write if the source was meant to have escaped quotes: all of an argument, or a file's line.
fn mend_of_quotes(source: &Source, error: Span) -> Option<String> {
    let (before, after) = source.text.split_at(error.start as usize);
    let line =
        before.rfind('\n').map_or(0, |end| end + 1)..before.len() + after.find(['\r', '\n']).unwrap_or(after.len());
    let text = escaped_quotes::mended(if source.is_argument() { &source.text } else { &source.text[line] })?;
    let mended = Source { text, origin: source.origin.clone(), ..*source };
    lex(error.source, &mended, Dialect::Extended).ok()?;
    Some(match source.is_argument() {
        true => format!("write {}", for_shell(&source.bytes(&mended.text))),
        false => format!("write {}", mended.text),
    })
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
        && !text.contains(QUOTES)
        && !text.contains(['“', '”', '‘', '’', '\n', '&', '\u{FEFF}'])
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
