//! Where one thread keeps the values of its latest record.
//!
//! Most values are places in the subject, and the rest are copied here. All of the memory is used again for the
//! next record, so once it has grown, filling in a record allocates nothing.

use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::lists::Lists;
use super::{FieldValue, Irregularity, Schema};
use crate::quantity::DecimalMark;
use crate::text::Subject;
use crate::time::Stamp;
use crate::value::{FieldId, Number};

/// A hash table of keys that has grown past this capacity is dropped after use, since clearing it would slow every
/// later record.
const MOST_KEYS_KEPT: usize = 1024;

/// A value as a buffer keeps it. The two numbers are where its text starts and ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Slot {
    Missing,
    /// The data has the field, and says that it has no value.
    Null,
    Boolean(bool),
    InSubject(Kind, u32, u32),
    Copied(Kind, u32, u32),
    Integer(i64),
    Real(f64),
}

/// Which [`FieldValue`] a text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Text,
    Numeral,
    Json,
}

/// A text in which a pattern has matched. That is the record's subject, or the value before a test's `?`.
#[derive(Clone, Copy)]
pub struct SourceText<'a> {
    pub subject: &'a Subject<'a>,
    /// Where it starts in the record's subject, if it is a part of that.
    pub origin: Option<u32>,
}

#[derive(Debug, Default)]
pub struct RecordBuffer {
    /// A slot for each field of the schema.
    slots: Vec<Slot>,
    /// The values that are not in the subject, and the names of the keys and the assignments.
    copies: Vec<u8>,
    keys: Vec<(Range<usize>, Slot)>,
    /// Each key's index in `keys`, by its name.
    key_table: HashTable<usize>,
    hasher: RandomState,
    assignments: Vec<[Range<usize>; 2]>,
    /// The elements of the fields whose paths have `[]`. Such a field's slot has them all, as a JSON array.
    pub lists: Lists,
    pub time: Option<Stamp>,
    /// The reader of a table sets these for each row.
    pub decimal_mark: DecimalMark,
    pub irregularity: Option<Irregularity>,
}

impl Slot {
    #[inline]
    pub fn place(&self) -> Option<Range<usize>> {
        if let Slot::InSubject(_, start, end) = *self { Some(start as usize..end as usize) } else { None }
    }
}

impl Kind {
    #[inline]
    pub fn of(self, text: &[u8]) -> FieldValue<'_> {
        match self {
            Kind::Text => FieldValue::Text(text),
            Kind::Numeral => FieldValue::Numeral(text),
            Kind::Json => FieldValue::Json(text),
        }
    }
}

impl<'a> SourceText<'a> {
    #[inline]
    pub fn whole(subject: &'a Subject<'a>) -> Self {
        SourceText { subject, origin: Some(0) }
    }
}

impl RecordBuffer {
    pub fn new(schema: &Schema) -> Self {
        RecordBuffer {
            slots: vec![Slot::Missing; schema.all().len()],
            lists: Lists::new(schema),
            ..RecordBuffer::default()
        }
    }

    /// Starts a new record.
    #[inline(always)]
    pub fn clear(&mut self) {
        self.slots.fill(Slot::Missing);
        self.copies.clear();
        self.assignments.clear();
        self.lists.clear();
        if !self.keys.is_empty() {
            self.keys.clear();
            self.key_table.clear();
            self.key_table.shrink_to(MOST_KEYS_KEPT, |_| 0);
        }
    }

    #[inline(always)]
    pub fn slot(&self, field: FieldId) -> &Slot {
        &self.slots[field.index()]
    }

    #[inline(always)]
    pub fn set(&mut self, field: FieldId, slot: Slot) {
        self.slots[field.index()] = slot;
    }

    /// All the slots, by the numbers of their fields.
    #[inline(always)]
    pub fn slots_mut(&mut self) -> &mut [Slot] {
        &mut self.slots
    }

    /// Whether the record has a field, even if that is only as a null.
    pub fn has(&self, field: FieldId) -> bool {
        self.lists.is_found(field).unwrap_or(*self.slot(field) != Slot::Missing)
    }

    /// Copies in a value from outside this record, and returns its slot.
    pub fn copy_value(&mut self, value: FieldValue) -> Slot {
        let (kind, text) = match value {
            FieldValue::Missing => return Slot::Null,
            FieldValue::Boolean(is_true) => return Slot::Boolean(is_true),
            FieldValue::Number(Number::Integer(number)) => return Slot::Integer(number),
            FieldValue::Number(Number::Real(number)) => return Slot::Real(number),
            FieldValue::Text(text) => (Kind::Text, text),
            FieldValue::Numeral(text) => (Kind::Numeral, text),
            FieldValue::Json(text) => (Kind::Json, text),
        };
        self.copy(kind, |out| out.extend_from_slice(text))
    }

    /// Sets a field to a part of a text. It is quicker than [`RecordBuffer::part`] and then [`RecordBuffer::set`].
    #[inline(always)]
    pub fn set_part(&mut self, field: FieldId, kind: Kind, source: SourceText, part: Range<usize>) {
        match source.origin {
            Some(origin) => {
                self.set(field, Slot::InSubject(kind, origin + part.start as u32, origin + part.end as u32))
            }
            None => {
                let slot = self.part(kind, source, part);
                self.set(field, slot);
            }
        }
    }

    /// The slot for a part of a text, which is copied unless it lies in the subject.
    #[inline(never)]
    pub fn part(&mut self, kind: Kind, source: SourceText, part: Range<usize>) -> Slot {
        match source.origin {
            Some(origin) => Slot::InSubject(kind, origin + part.start as u32, origin + part.end as u32),
            None => self.copy(kind, |out| out.extend_from_slice(&source.subject.text[part])),
        }
    }

    /// The slot for the text that `write` appends.
    #[inline(never)]
    pub fn copy(&mut self, kind: Kind, write: impl FnOnce(&mut Vec<u8>)) -> Slot {
        let start = self.copies.len();
        write(&mut self.copies);
        Slot::Copied(kind, start as u32, self.copies.len() as u32)
    }

    /// How many bytes have been copied for this record. A slot cannot be read once that is past `u32::MAX`.
    #[inline]
    pub fn copied_bytes(&self) -> usize {
        self.copies.len()
    }

    /// Sets a field that the data names, for [`Record::keys`](super::Record::keys).
    pub fn set_key(&mut self, name: &[u8], slot: Slot) {
        let RecordBuffer { copies, keys, key_table, hasher, .. } = self;
        let name_at = |&place: &usize| &copies[keys[place].0.clone()];
        let entry = key_table.entry(
            hasher.hash_one(name),
            |place| name_at(place) == name,
            |place| hasher.hash_one(name_at(place)),
        );
        let place = *entry.or_insert(keys.len()).get();
        match keys.get_mut(place) {
            Some(known) => known.1 = slot,
            None => keys.push((append(copies, name), slot)),
        }
    }

    pub fn add_assignment(&mut self, name: &[u8], text: &[u8]) {
        self.assignments.push([name, text].map(|part| append(&mut self.copies, part)));
    }

    #[inline(always)]
    pub(super) fn value_in<'a>(&'a self, slot: &Slot, subject: &'a [u8]) -> FieldValue<'a> {
        match *slot {
            Slot::InSubject(kind, start, end) => kind.of(&subject[start as usize..end as usize]),
            _ => self.value_elsewhere(slot),
        }
    }

    #[inline(never)]
    fn value_elsewhere(&self, slot: &Slot) -> FieldValue<'_> {
        match *slot {
            Slot::Missing | Slot::Null | Slot::InSubject(..) => FieldValue::Missing,
            Slot::Boolean(is_true) => FieldValue::Boolean(is_true),
            Slot::Copied(kind, start, end) => kind.of(&self.copies[start as usize..end as usize]),
            Slot::Integer(number) => FieldValue::Number(Number::Integer(number)),
            Slot::Real(number) => FieldValue::Number(Number::Real(number)),
        }
    }

    pub(super) fn keys(&self) -> impl Iterator<Item = (&[u8], &Slot)> {
        self.keys.iter().map(|(name, slot)| (&self.copies[name.clone()], slot))
    }

    pub(super) fn assignments(&self) -> impl Iterator<Item = (&[u8], &[u8])> {
        self.assignments.iter().map(|[name, text]| (&self.copies[name.clone()], &self.copies[text.clone()]))
    }
}

fn append(copies: &mut Vec<u8>, text: &[u8]) -> Range<usize> {
    copies.extend_from_slice(text);
    copies.len() - text.len()..copies.len()
}
