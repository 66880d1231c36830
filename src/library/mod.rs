//! The named patterns, written in the pattern language and embedded in the binary.
//!
//! In those files a `##` line is a heading of `--list`, and a `#` line describes the definition below it.
//! Names that start with `_` are private, and all the files share them.

use std::collections::VecDeque;
use std::sync::LazyLock;

use foldhash::{HashMap, HashSet, HashSetExt};

use crate::syntax::{Contents, Origin, Source};

/// In bytes. Longer sources get the whole library, which spares looking up each of their words.
const LONGEST_SIFTED: usize = 2000;

const LINES: &str = include_str!("lines.sno");
const FILES: [&str; 3] = [include_str!("tokens.sno"), include_str!("nested.sno"), LINES];

/// Fields that a line has only when an option names them, so that they are not among its usual columns.
#[derive(Debug)]
pub struct ExtraFields {
    /// A pattern has them if it assigns this, as a saved copy of the library's does too.
    pub marker: &'static str,
    /// They come of matching this capture against the definition.
    pub capture: &'static str,
    definition: &'static str,
    pub names: &'static [&'static str],
}

pub const EXTRA_FIELDS: [ExtraFields; 3] = [
    ExtraFields {
        marker: "_access_rest",
        capture: "url",
        definition: "_URL_FIELDS",
        names: &["url_path", "url_query"],
    },
    ExtraFields {
        marker: "_access_rest",
        capture: "_access_rest",
        definition: "_TIME_FIELD",
        names: &["request_time"],
    },
    ExtraFields { marker: "_access_rest", capture: "_access_rest", definition: "_REST_FIELD", names: &["rest"] },
];

impl ExtraFields {
    /// The pattern that gives them.
    pub fn source(&self) -> Source {
        let text = reached_from([self.definition].into_iter()) + self.definition;
        Source { origin: Origin::File("library".to_owned()), ..Source::argument(text) }
    }
}

static STATEMENTS: LazyLock<Vec<Statement>> = LazyLock::new(statements);
static TEXTS: LazyLock<HashMap<&str, &str>> =
    LazyLock::new(|| STATEMENTS.iter().map(|statement| (statement.name, statement.text)).collect());

/// A statement of the library, with the comments above it.
#[derive(Clone, Copy)]
struct Statement {
    name: &'static str,
    group: &'static str,
    comment: &'static str,
    text: &'static str,
}

/// A definition starts in column one, and goes on over the lines that start with a blank or `+`.
fn statements() -> Vec<Statement> {
    let mut statements = Vec::new();
    for mut rest in FILES {
        let (mut group, mut comment) = ("", "");
        while !rest.is_empty() {
            let ends = memchr::memchr_iter(b'\n', rest.as_bytes()).map(|end| end + 1);
            let text;
            (text, rest) =
                rest.split_at({ ends }.find(|&end| !rest[end..].starts_with([' ', '+'])).unwrap_or(rest.len()));
            let name = words(text).next().filter(|name| text.starts_with(name));
            statements.extend(name.map(|name| Statement { name, group, comment, text }));
            group = text.strip_prefix("## ").map_or(group, str::trim_end);
            comment = text.strip_prefix("# ").map_or("", str::trim_end);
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
fn reached_from<'a>(start: impl Iterator<Item = &'a str>) -> String {
    let (mut wanted, mut taken, mut text): (VecDeque<_>, _, _) = (start.collect(), HashSet::new(), String::new());
    while let Some(word) = wanted.pop_front() {
        if let Some(&definition) = TEXTS.get(word).filter(|_| taken.insert(word)) {
            text += definition;
            wanted.extend(words(definition));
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
    if sources.iter().map(|source| source.text.len()).sum::<usize>() > LONGEST_SIFTED {
        return whole();
    }
    source(reached_from(sources.iter().flat_map(|source| words(&source.text))))
}

/// Whether this is the name of a public pattern.
pub fn has(name: &str) -> bool {
    !name.starts_with('_') && TEXTS.contains_key(name)
}

/// The names of the patterns for whole lines that take no arguments.
pub fn lines() -> impl Iterator<Item = &'static str> {
    let names = LINES.lines().filter_map(|line| Some(line.split_once(" = ")?.0));
    names.filter(|name| has(name))
}

pub struct Listing {
    pub name: &'static str,
    /// The name with any parameters.
    pub header: &'static str,
    pub group: &'static str,
    pub description: &'static str,
}

impl Listing {
    /// Its definition, then those that it uses.
    pub fn source(&self) -> String {
        reached_from([self.name].into_iter())
    }
}

/// The public patterns, in order.
pub fn entries() -> Vec<Listing> {
    let entry = |&Statement { name, group, comment, text }: &Statement| Listing {
        name,
        header: text.split_once(" =").map_or(name, |(header, _)| header),
        group,
        description: comment,
    };
    STATEMENTS.iter().filter(|statement| !statement.name.starts_with('_')).map(entry).collect()
}

#[cfg(test)]
mod tests {
    /// A search that parses only a part of the library would take one of the two, and the whole library the other.
    #[test]
    fn no_name_is_defined_twice() {
        assert_eq!(super::TEXTS.len(), super::STATEMENTS.len());
    }
}
