//! The named patterns, written in the pattern language and embedded in the binary.

use std::collections::VecDeque;

use crate::syntax::{Contents, Origin, Source};

const FILES: [&str; 2] = [include_str!("tokens.sno"), include_str!("lines.sno")];

/// A statement of the library, with the `#` comment above it.
#[derive(Clone, Copy)]
struct Statement {
    name: &'static str,
    comment: &'static str,
    text: &'static str,
}

/// A definition starts in column one, and goes on over the lines that start with a blank or `+`.
fn statements() -> Vec<Statement> {
    let mut statements = Vec::new();
    for mut rest in FILES {
        let mut comment = "";
        while !rest.is_empty() {
            let ends = memchr::memchr_iter(b'\n', rest.as_bytes()).map(|end| end + 1);
            let text;
            (text, rest) =
                rest.split_at({ ends }.find(|&end| !rest[end..].starts_with([' ', '+'])).unwrap_or(rest.len()));
            let name = words(text).next().filter(|name| text.starts_with(name));
            statements.extend(name.map(|name| Statement { name, comment, text }));
            comment = text.strip_prefix("# ").unwrap_or_default();
        }
    }
    statements
}

/// Whatever might be a name. A keyword, such as `&WORD`, is not the definition `WORD`.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let parts = text.split(|c: char| !c.is_ascii_alphanumeric() && !"_&".contains(c));
    parts.filter_map(|part| part.split('&').next()).filter(|word| !word.is_empty())
}

/// The definitions that these words name, and then those that they use.
fn reached_from<'a>(start: impl Iterator<Item = &'a str>, mut unused: Vec<Statement>) -> String {
    let (mut wanted, mut text): (VecDeque<_>, _) = (start.collect(), String::new());
    while let Some(word) = wanted.pop_front() {
        if let Some(found) = unused.iter().position(|statement| statement.name == word) {
            let statement = unused.swap_remove(found);
            text += statement.text;
            wanted.extend(words(statement.text));
        }
    }
    text
}

fn source(text: String) -> Source {
    Source { origin: Origin::Library, contents: Contents::Definitions, ..Source::argument(text) }
}

pub fn whole() -> Source {
    source(FILES.concat())
}

pub fn is_whole(part: &Source) -> bool {
    part.text.len() == FILES.iter().map(|file| file.len()).sum::<usize>()
}

/// As much of the library as these sources can name. Parsing all of it would take longer than a small search.
pub fn part_for(sources: &[Source]) -> Source {
    if sources.iter().map(|source| source.text.len()).sum::<usize>() > 2000 {
        return whole();
    }
    source(reached_from(sources.iter().flat_map(|source| words(&source.text)), statements()))
}

/// Whether this is the name of a public pattern.
pub fn has(name: &str) -> bool {
    !name.starts_with('_') && statements().iter().any(|statement| statement.name == name)
}

pub struct Listing {
    pub name: &'static str,
    pub description: &'static str,
    /// Its definition, then those that it uses.
    pub source: String,
}

/// The public patterns, in order.
pub fn entries() -> Vec<Listing> {
    let all = statements();
    let entry = |&Statement { name, comment, .. }: &Statement| Listing {
        name,
        description: comment.trim_end(),
        source: reached_from([name].into_iter(), all.clone()),
    };
    all.iter().filter(|statement| !statement.name.starts_with('_')).map(entry).collect()
}
