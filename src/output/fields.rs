//! The parts of a record that a user can name.

use super::sink::{Detail, Passage, Wants};
use crate::matcher::Found;
use crate::record::{FieldId, FieldValue, Keyword, Schema, Wanted, unquoted};
use crate::syntax::{closest, items};
use crate::value::Number;

/// What a name in an option stands for: a field of the record, or something about its match.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Selector {
    Field(FieldId),
    /// A field whose path has `[]`. Its value is an array of them all, but a summary takes each.
    List(FieldId),
    Match,
    Subject,
    Line,
    Path,
    Offset,
}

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
    pub selector: Selector,
}

/// The names that one option can use.
pub struct Vocabulary<'a> {
    pub option: &'static str,
    /// If the data names fields, any name will do, and is added here as a key.
    pub schema: &'a mut Schema,
}

/// Which fields a record shows.
#[derive(Clone, Debug)]
pub struct Choice {
    pub columns: Vec<Column>,
    /// Whether all those that the data names follow.
    pub has_all_keys: bool,
}

impl Choice {
    pub fn names(&self) -> Vec<String> {
        self.columns.iter().map(|column| column.name.clone()).collect()
    }

    /// The value of the column with this number.
    #[inline(always)]
    pub fn value<'a>(&self, column: usize, found: &Found<'a>, line: &Passage<'a>) -> FieldValue<'a> {
        self.columns[column].selector.value(found, line)
    }

    /// What a sink that prints these needs.
    pub fn wants(&self) -> Wants {
        let mut wants = Wants::of_selectors(self.columns.iter().map(|column| column.selector));
        wants.record.all_keys = self.has_all_keys;
        wants
    }
}

impl Selector {
    fn named(name: &str, vocabulary: &mut Vocabulary) -> Result<Selector, UnknownName> {
        let Vocabulary { option, schema } = vocabulary;
        let is_in_template = matches!(*option, "--format" | "--replace");
        let spell = |name: &str| if is_in_template { format!("{{{name}}}") } else { format!("`{name}`") };
        let keyword = Keyword::named(name).and_then(|keyword| match keyword {
            Keyword::Match => Some(Selector::Match),
            Keyword::Subject => Some(Selector::Subject),
            Keyword::Line => Some(Selector::Line),
            Keyword::Path => Some(Selector::Path),
            Keyword::Time => Some(Selector::Field(schema.add_keyword(keyword))),
            Keyword::Lines => None,
        });
        let field = match schema.has_keys() && !name.is_empty() && !name.starts_with('&') {
            true => Some(schema.add_key(&unquoted(name), Some(option))),
            false => schema.declared().find(|&(_, known)| known == unquoted(name)).map(|(field, _)| field),
        };
        field.map(|field| Selector::of_field(field, schema)).or(keyword).ok_or_else(|| {
            let known = || schema.declared().map(|(_, known)| known).chain(Keyword::OF_RECORDS.map(Keyword::name));
            let guess = closest(name, known());
            let advice = match guess {
                _ if let Some(advice) = schema.advice => format!("; {advice}"),
                _ if name.starts_with('_') => ": a name that starts with `_` is in no record".to_owned(),
                _ if let Some(advice) = items::advice_on_name(name, guess) => format!("; {advice}"),
                Some(guess) => format!("; did you mean {}?", spell(guess)),
                None => format!("; this pattern gives {}", known().map(spell).collect::<Vec<_>>().join(", ")),
            };
            UnknownName { name: name.to_owned(), advice }
        })
    }

    pub fn of_field(field: FieldId, schema: &Schema) -> Selector {
        if schema.is_list(field) { Selector::List(field) } else { Selector::Field(field) }
    }

    pub fn field(self) -> Option<FieldId> {
        if let Selector::Field(field) | Selector::List(field) = self { Some(field) } else { None }
    }

    /// Its value for a match, which starts in `line`.
    #[inline(always)]
    pub fn value<'a>(self, found: &Found<'a>, line: &Passage<'a>) -> FieldValue<'a> {
        if let Selector::Field(field) = self { found.record.get(field) } else { self.other_value(found, line) }
    }

    #[inline(never)]
    fn other_value<'a>(self, found: &Found<'a>, line: &Passage<'a>) -> FieldValue<'a> {
        let number = |number: u64| FieldValue::Number(Number::Integer(number as i64));
        match self {
            Selector::Field(field) | Selector::List(field) => found.record.get(field),
            Selector::Match => FieldValue::Text(found.text()),
            Selector::Subject => FieldValue::Text(found.record.subject.text),
            Selector::Line => number(line.label.line),
            Selector::Path => FieldValue::Text(line.label.path),
            Selector::Offset => number(line.label_of(found).offset),
        }
    }
}

impl Wants {
    /// For a sink that reads just these of each match.
    pub fn of_selectors(selectors: impl Iterator<Item = Selector> + Clone) -> Self {
        let record = Wanted::only(selectors.clone().filter_map(Selector::field).collect());
        let has = |wanted| selectors.clone().any(|selector| selector == wanted);
        Wants {
            line_numbers: has(Selector::Line),
            reads_subject: has(Selector::Subject),
            record,
            ..Wants::of(Detail::Matches)
        }
    }
}

impl Column {
    pub fn new(name: &str, selector: Selector) -> Self {
        Column { name: name.to_owned(), selector }
    }

    /// A keyword's column is named without its `&`.
    pub fn named(name: &str, vocabulary: &mut Vocabulary) -> Result<Column, UnknownName> {
        let selector = Selector::named(name, vocabulary)?;
        Ok(Column { name: name.strip_prefix('&').map_or_else(|| unquoted(name), str::to_lowercase), selector })
    }
}
