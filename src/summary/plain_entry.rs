//! The quick way to write the usual entry of a summary, in which each key and each value is a part of the subject.

use super::SummarySpec;
use crate::output::Selector;
use crate::quantity::{DecimalMark, Quantity};
use crate::record::{FieldId, Record, pack_part, pack_text};
use crate::syntax::Statistic;
use crate::value::Number;

#[derive(Clone)]
pub struct PlainEntry {
    keys: Vec<FieldId>,
    /// The fields that the figures read, each with whether it should be a number.
    values: Vec<(FieldId, bool)>,
}

impl PlainEntry {
    /// `None` if the summary needs anything but the text of some fields. `values` are those that follow the key.
    pub fn of(spec: &SummarySpec, values: &[(Selector, Statistic)]) -> Option<Self> {
        let field = |selector| if let Selector::Field(field) = selector { Some(field) } else { None };
        let value = |&(selector, statistic): &(Selector, Statistic)| {
            let field = field(selector).filter(|field| !statistic.keeps_values() && !spec.timers.contains(field))?;
            Some((field, statistic.needs_numbers()))
        };
        let keys = spec.keys.iter().map(|key| field(key.selector)).collect::<Option<_>>()?;
        spec.step.is_none().then_some(PlainEntry { keys, values: values.iter().map(value).collect::<Option<_>>()? })
    }

    /// Writes the record's entry. Returns false, having written nothing, if the record is not that simple or may need a
    /// warning.
    #[inline(always)]
    pub fn write(&self, record: Record, out: &mut Vec<u8>) -> bool {
        let (subject, start, mut is_plain) = (record.subject, out.len(), record.decimal_mark() != DecimalMark::Comma);
        pack_text(
            out,
            #[inline(always)]
            |out| {
                for &key in &self.keys {
                    match record.place(key) {
                        Some(place) => pack_part(out, subject, place),
                        None => is_plain = false,
                    }
                }
            },
        );
        for &(field, needs_number) in &self.values {
            match record.place(field) {
                Some(place) if !needs_number || is_number(&subject.text[place.clone()]) => {
                    pack_part(out, subject, place)
                }
                _ => is_plain = false,
            }
        }
        if !is_plain {
            out.truncate(start);
        }
        is_plain
    }
}

#[inline(always)]
pub fn is_number(text: &[u8]) -> bool {
    Number::digits(text).is_some() || Quantity::parse(text).is_some()
}
