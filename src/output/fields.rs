//! The parts of a record that a user can name.

use super::cells::Cell;
use super::sink::Passage;
use crate::matcher::Found;
use crate::syntax::closest;
use crate::value::{Datum, Number, VarId};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Field {
    Capture(VarId),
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

impl Field {
    /// `spell` says how the user would write a name.
    pub fn named(name: &str, captures: &[(VarId, &str)], spell: fn(&str) -> String) -> Result<Field, UnknownName> {
        let capture = captures.iter().find(|&&(_, known)| known == name).map(|&(id, _)| Field::Capture(id));
        let keyword =
            || KEYWORDS.into_iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, field)| field);
        capture.or_else(keyword).ok_or_else(|| {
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
            Field::Capture(id) => match found.search.value(id) {
                Some(Datum::Text(text)) if found.is_json(id) => Cell::Json(text),
                Some(Datum::Text(text)) => Cell::Text(text),
                Some(Datum::Number(number)) => Cell::Number(number),
                None => Cell::Null,
            },
            Field::Match => Cell::Text(found.text()),
            Field::Subject => Cell::Text(found.search.subject().text),
            Field::Line => number(line.label.line),
            Field::Path => Cell::Text(line.label.path),
            Field::Offset => number(line.label_of(found).offset),
        }
    }
}

impl Column {
    pub fn new(name: &str, field: Field) -> Self {
        Column { name: name.to_owned(), field }
    }

    /// A keyword's column is named without its `&`.
    pub fn named(name: &str, captures: &[(VarId, &str)]) -> Result<Column, UnknownName> {
        let field = Field::named(name, captures, |name| format!("`{name}`"))?;
        Ok(Column { name: name.strip_prefix('&').map_or(name.to_owned(), str::to_lowercase), field })
    }
}
