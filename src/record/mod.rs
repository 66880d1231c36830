//! The record: the fields of one match, as tests, summaries and sinks read them.
//!
//! A [`Schema`] gives each name a [`FieldId`] before the search starts. After a match, the values that are
//! [`Wanted`] go into a thread's [`RecordBuffer`], and a [`Record`] reads them there. So nothing that uses a field
//! knows whether it came from a capture or from a [`Reader`].

mod buffer;
mod headings;
mod keyword;
mod lists;
mod packed;
mod path;
mod reader;
mod schema;
mod table;
mod value;

use std::ops::Range;

pub use self::buffer::{Kind, RecordBuffer, Slot, SourceText};
pub use self::headings::{Headings, NoColumn};
pub use self::keyword::Keyword;
pub use self::lists::ChosenElement;
pub use self::packed::{PackedValues, pack, pack_part, pack_text, read_packed};
pub use self::path::{PathPart, element, path_parts, unquoted};
pub use self::reader::{Depth, Escaping, Fault, Format, Names, Reader, ReaderOptions, SubjectSize, USUAL_TIME_KEYS};
pub use self::schema::{FieldSet, Schema, Wanted};
pub use self::table::{CellEnds, CellText, Cells, FindHeader, Irregularity, Supply, Table};
pub use self::value::FieldValue;
use crate::quantity::{CommaReading, DecimalMark};
use crate::text::Subject;
use crate::time::Stamp;
pub use crate::value::FieldId;

/// The fields of the latest match in a subject.
#[derive(Clone, Copy)]
pub struct Record<'a> {
    pub subject: &'a Subject<'a>,
    buffer: &'a RecordBuffer,
}

impl<'a> Record<'a> {
    #[inline]
    pub fn new(subject: &'a Subject<'a>, buffer: &'a RecordBuffer) -> Self {
        Record { subject, buffer }
    }

    #[inline(always)]
    pub fn get(self, field: FieldId) -> FieldValue<'a> {
        self.value_in(self.buffer.slot(field))
    }

    #[inline(always)]
    fn value_in(self, slot: &Slot) -> FieldValue<'a> {
        self.buffer.value_in(slot, self.subject.text)
    }

    /// For a field whose path has `[]`, the values that go with the elements that are `chosen`, each with its place.
    pub fn elements(
        self,
        field: FieldId,
        chosen: &[ChosenElement],
    ) -> impl Iterator<Item = (usize, FieldValue<'a>)> + use<'a> {
        let lists = &self.buffer.lists;
        lists.elements(field, chosen).map(move |place| (place, self.value_in(lists.value(place))))
    }

    /// How to read one of the record's values as a number. It is read as written, unless its file has decimal commas.
    #[inline(always)]
    pub fn comma_reading(self, value: impl FnOnce() -> FieldValue<'a>) -> CommaReading {
        match (self.buffer.decimal_mark == DecimalMark::Comma).then(value) {
            Some(FieldValue::Text(text)) => CommaReading::of(text),
            _ => CommaReading::AsWritten,
        }
    }

    pub fn decimal_mark(self) -> DecimalMark {
        self.buffer.decimal_mark
    }

    /// The record's time, which is read only if the query needs times.
    #[inline]
    pub fn time(self) -> Option<Stamp> {
        self.buffer.time
    }

    /// Where a field's value lies in the subject, if it stands there as it is.
    #[inline]
    pub fn place(self, field: FieldId) -> Option<Range<usize>> {
        self.buffer.slot(field).place()
    }

    /// Appends a field's value as plain text.
    #[inline(always)]
    pub fn write(self, field: FieldId, out: &mut Vec<u8>) {
        match self.place(field) {
            Some(place) => self.subject.write(place, out),
            None => self.get(field).write(out),
        }
    }

    /// The fields whose names come from the input and that are not captures, if [`Wanted::all_keys`] asked for them.
    /// Each comes once, in the order of its first appearance, with its last value.
    pub fn keys(self) -> impl Iterator<Item = (&'a [u8], FieldValue<'a>)> {
        self.buffer.keys().map(move |(name, slot)| (name, self.value_in(slot)))
    }

    /// The name and the text of each assignment on the way to the match, if [`Wanted::assignments`] asked for them.
    pub fn assignments(self) -> impl Iterator<Item = (&'a [u8], &'a [u8])> {
        self.buffer.assignments()
    }
}
