//! Fields that the data names, by indirect assignment. They are kept apart from the variables, so no
//! key can be `OUTPUT`, or reach a name that starts with `_`.

use std::ops::Range;

use foldhash::{HashMap, HashMapExt};

use super::{Datum, Machine, Number, TokenType, Trouble, VarId};

#[derive(Clone, Copy, Debug)]
pub struct NamedField<'a> {
    pub name: &'a [u8],
    pub value: Datum<'a>,
    /// Under `--typed`, the type of the token whose value it is.
    pub token_type: Option<TokenType>,
}

/// Assignments to such fields, in order.
#[derive(Clone, Debug, Default)]
pub struct NamedFields {
    text: Vec<u8>,
    entries: Vec<Entry>,
}

#[derive(Clone, Debug)]
struct Entry {
    name: Range<usize>,
    /// Unless it is a number, the value is the text from the name's end to here.
    end: usize,
    number: Option<Number>,
    token_type: Option<TokenType>,
}

impl NamedFields {
    #[inline]
    pub fn clear(&mut self) {
        self.text.clear();
        self.entries.clear();
    }

    pub fn push(&mut self, NamedField { name, value, token_type }: NamedField) {
        let start = self.text.len();
        self.text.extend_from_slice(name);
        let (name, mut number) = (start..self.text.len(), None);
        match value {
            Datum::Text(text) => self.text.extend_from_slice(text),
            Datum::Number(value) => number = Some(value),
        }
        self.entries.push(Entry { name, end: self.text.len(), number, token_type });
    }

    pub fn assignments(&self) -> impl DoubleEndedIterator<Item = NamedField<'_>> {
        self.entries.iter().map(|entry| NamedField {
            name: &self.text[entry.name.clone()],
            value: entry.number.map_or(Datum::Text(&self.text[entry.name.end..entry.end]), Datum::Number),
            token_type: entry.token_type,
        })
    }

    pub fn get(&self, name: &[u8]) -> Option<NamedField<'_>> {
        self.assignments().rfind(|field| field.name == name)
    }

    /// Each field once, where it was first assigned, with its last value.
    pub fn latest(&self) -> Vec<NamedField<'_>> {
        let (mut fields, mut places) = (Vec::new(), HashMap::with_capacity(self.entries.len()));
        for field in self.assignments() {
            let place = *places.entry(field.name).or_insert(fields.len());
            if place == fields.len() { fields.push(field) } else { fields[place] = field }
        }
        fields
    }
}

impl Machine {
    /// Tells it the names of the captures, which a key can name too.
    pub fn knowing<'n>(mut self, captures: impl Iterator<Item = (VarId, &'n str)>) -> Self {
        self.captures = captures.map(|(id, name)| (id, name.into())).collect();
        self
    }

    /// Gives the capture that it has assigned, if the field is one.
    pub fn assign_named(&mut self, field: NamedField) -> Result<Option<VarId>, Trouble> {
        let capture = self.captures.iter().find(|(_, name)| name.as_bytes() == field.name).map(|&(id, _)| id);
        match capture {
            Some(id) => self.adopt(id, field.value)?,
            None => self.named.push(field),
        }
        if self.named.text.len() > self.room() { Err(Trouble::TooLong) } else { Ok(capture) }
    }
}
