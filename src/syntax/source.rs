//! Pattern sources, and places in them.

use std::borrow::Cow;

use crate::text::Unit;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    /// Given as an argument, which messages call by this name.
    Argument(&'static str),
    /// Read from the file of this name, where column one has SNOBOL4's meanings.
    File(String),
    Library,
}

/// What is taken from a source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contents {
    /// Its definitions, and its patterns as alternatives.
    Patterns,
    Definitions,
    /// It is one test of a record, as `--where` takes.
    Test,
    /// It is one test or one value, as an item of `--fields` can be.
    Expression,
    /// The same for a summary's row. A figure such as `sum(bytes)` is a name in it, and `/` divides as reals.
    Figures,
}

impl Contents {
    /// Whether it is in the language of tests, and not of patterns.
    pub fn is_query(self) -> bool {
        matches!(self, Contents::Test | Contents::Expression | Contents::Figures)
    }
}

#[derive(Clone, Debug)]
pub struct Source {
    pub origin: Origin,
    pub contents: Contents,
    pub text: String,
    /// [`Unit::Byte`] if the source was not UTF-8, and each character of `text` stands for a byte.
    pub unit: Unit,
}

impl Source {
    /// The longest that all of a pattern's sources may be together, in bytes.
    pub const LIMIT: usize = 16 << 20;

    pub fn argument(text: impl Into<String>) -> Self {
        let (origin, contents) = (Origin::Argument("pattern"), Contents::Patterns);
        Source { origin, contents, text: text.into(), unit: Unit::CodePoint }
    }

    pub fn is_argument(&self) -> bool {
        matches!(self.origin, Origin::Argument(_))
    }

    /// The option that gave it.
    pub fn option(&self) -> Option<&'static str> {
        if let Origin::Argument(name) = self.origin { Some(name) } else { None }
    }

    /// The bytes that `part` of the text stands for.
    pub fn bytes<'a>(&self, part: &'a str) -> Cow<'a, [u8]> {
        match self.unit {
            Unit::CodePoint => part.as_bytes().into(),
            Unit::Byte => part.chars().map(|character| character as u8).collect(),
        }
    }

    pub fn name(&self) -> &str {
        match &self.origin {
            Origin::Argument(name) => name,
            Origin::File(name) => name,
            Origin::Library => "library",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct SourceId(u32);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub source: SourceId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The span of what nobody typed.
    pub const NOWHERE: Span = Span { source: SourceId(0), start: 0, end: 0 };

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Sources(pub Vec<Source>);

impl Sources {
    pub fn iter(&self) -> impl Iterator<Item = (SourceId, &Source)> {
        (0..).map(SourceId).zip(&self.0)
    }

    pub fn get(&self, id: SourceId) -> &Source {
        &self.0[id.0 as usize]
    }

    pub fn is_library(&self, span: Span) -> bool {
        self.0.get(span.source.0 as usize).is_some_and(|source| source.origin == Origin::Library)
    }

    pub fn text(&self, span: Span) -> &str {
        self.0.get(span.source.0 as usize).map_or("", |source| &source.text[span.start as usize..span.end as usize])
    }

    /// The line, from 1, on which `span` starts.
    pub fn line(&self, span: Span) -> usize {
        self.get(span.source).text[..span.start as usize].matches('\n').count() + 1
    }

    /// What the user typed at `span`, on one line, safe to print and cut short if it is long.
    pub fn spelling(&self, span: Span) -> String {
        const LONGEST: usize = 48;
        let lines = self.text(span).lines().map(str::trim);
        let mut chars = lines.flat_map(|line| line.chars().chain([' ']));
        let start: String = chars.by_ref().take(LONGEST).collect();
        let more = if chars.any(|c| c != ' ') { "…" } else { "" };
        crate::text::visible(start.trim_end().as_bytes()) + more
    }
}
