//! The parts of a record that a user can name.

use super::cells::Cell;
use super::sink::{Detail, Passage, Wants};
use crate::matcher::Found;
use crate::query::Keys;
use crate::syntax::closest;
use crate::value::{Number, VarId};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Field {
    Capture(VarId),
    /// One that the data names.
    Named(&'static str),
    Match,
    Subject,
    Line,
    Path,
    Offset,
}

const KEYWORDS: [(&str, Field); 4] =
    [("&match", Field::Match), ("&subject", Field::Subject), ("&line", Field::Line), ("&path", Field::Path)];

#[derive(Debug, PartialEq, thiserror::Error)]
#[error("unknown name `{name}`{advice}")]
pub struct UnknownName {
    name: String,
    advice: String,
}

/// A field, under the name that a header or an object gives it.
#[derive(Clone, Debug)]
pub struct Column {
    pub name: String,
    pub field: Field,
}

/// The names that one option can use.
pub struct Vocabulary<'a> {
    pub option: &'static str,
    pub captures: Vec<(VarId, &'a str)>,
    /// With these it can use any other too, which is noted there.
    pub keys: Option<&'a Keys>,
}

/// Which fields a record shows.
#[derive(Clone, Debug)]
pub struct Choice {
    pub columns: Vec<Column>,
    /// Whether all those that the data names follow.
    pub has_rest: bool,
}

impl Choice {
    pub fn names(&self) -> Vec<String> {
        self.columns.iter().map(|column| column.name.clone()).collect()
    }

    #[inline]
    pub fn cells<'a>(&self, found: &'a Found, line: &Passage<'a>) -> impl Iterator<Item = Cell<'a>> {
        self.columns.iter().map(move |column| column.field.cell(found, line))
    }

    /// The fields that follow the columns.
    pub fn rest<'a>(&self, found: &'a Found) -> impl Iterator<Item = (&'a [u8], Cell<'a>)> {
        let fields = if self.has_rest { found.search.named().latest() } else { Vec::new() };
        fields.into_iter().map(|field| (field.name, Cell::of(field.value, field.is_json)))
    }
}

impl Field {
    /// `spell` says how the user would write a name.
    pub fn named(name: &str, vocabulary: &Vocabulary, spell: fn(&str) -> String) -> Result<Field, UnknownName> {
        let Vocabulary { option, captures, keys } = vocabulary;
        let capture = captures.iter().find(|&&(_, known)| known == name).map(|&(id, _)| Field::Capture(id));
        let keyword =
            || KEYWORDS.into_iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, field)| field);
        let named = || {
            keys.filter(|_| !name.is_empty() && !name.starts_with('&'))?.ask_for(name, option);
            Some(Field::Named(name.to_owned().leak()))
        };
        capture.or_else(keyword).or_else(named).ok_or_else(|| {
            let known = || captures.iter().map(|&(_, known)| known).chain(KEYWORDS.map(|(known, _)| known));
            let advice = match closest(name, known()) {
                _ if name.starts_with('_') => ": a name that starts with `_` is in no record".to_owned(),
                Some(guess) => format!("; did you mean {}?", spell(guess)),
                None => format!("; this pattern gives {}", known().map(spell).collect::<Vec<_>>().join(", ")),
            };
            UnknownName { name: name.to_owned(), advice }
        })
    }

    /// Its value for a match, which starts in `line`.
    #[inline]
    pub fn cell<'a>(self, found: &'a Found, line: &Passage<'a>) -> Cell<'a> {
        let number = |number: u64| Cell::Number(Number::Integer(number as i64));
        match self {
            Field::Capture(id) => found.search.value(id).map_or(Cell::Null, |value| Cell::of(value, found.is_json(id))),
            Field::Named(name) => found
                .search
                .named()
                .get(name.as_bytes())
                .map_or(Cell::Null, |field| Cell::of(field.value, field.is_json)),
            Field::Match => Cell::Text(found.text()),
            Field::Subject => Cell::Text(found.search.subject().text),
            Field::Line => number(line.label.line),
            Field::Path => Cell::Text(line.label.path),
            Field::Offset => number(line.label_of(found).offset),
        }
    }
}

impl Wants {
    /// For a sink that reads just these fields of each match.
    pub fn of_fields(fields: impl Iterator<Item = Field> + Clone) -> Self {
        let captures = fields.clone().filter_map(|field| if let Field::Capture(id) = field { Some(id) } else { None });
        let line_numbers = { fields }.any(|field| field == Field::Line);
        Wants { line_numbers, reads: captures.collect(), ..Wants::of(Detail::Matches) }
    }
}

impl Column {
    pub fn new(name: &str, field: Field) -> Self {
        Column { name: name.to_owned(), field }
    }

    /// A keyword's column is named without its `&`.
    pub fn named(name: &str, vocabulary: &Vocabulary) -> Result<Column, UnknownName> {
        let field = Field::named(name, vocabulary, |name| format!("`{name}`"))?;
        Ok(Column { name: name.strip_prefix('&').map_or(name.to_owned(), str::to_lowercase), field })
    }
}
