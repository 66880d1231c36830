//! `--related`: the keys of the matches that have passed the tests.
//!
//! A first search collects them. In the second, a match passes if it has one of them, or passes the tests.

use std::sync::OnceLock;

use foldhash::HashSet;

use super::Query;
use super::collector::Filling;
use super::derived::{Deriver, MatchPlace};
use super::remarks::{Event, Tell};
use super::tester::{Refusal, Tester};
use crate::record::{FieldId, FieldValue, PackedValues, Record, pack_text};
use crate::scanner::Halt;
use crate::value::is_blank;

#[derive(Debug)]
pub struct Related {
    pub fields: Vec<FieldId>,
    /// The keys, which the first search sets. Once they are set, a search is the second one.
    pub keys: OnceLock<RelatedKeys>,
}

#[derive(Debug, Default)]
pub struct RelatedKeys {
    /// Each key is the packed text of its fields.
    pub set: HashSet<Box<[u8]>>,
    /// Whether some match that passed lacks one of the fields.
    pub has_match_without: bool,
}

/// One thread's working space in the second search.
#[derive(Debug, Default)]
pub(super) struct SecondSearch {
    /// Whether the subject has passed `--and` and `--not`.
    pub has_passed: bool,
    /// A reused buffer for a record's key.
    key: Vec<u8>,
}

impl Related {
    pub fn new(fields: Vec<FieldId>) -> Self {
        Related { fields, keys: OnceLock::new() }
    }

    /// Appends a record's key. It appends nothing if a field is missing or blank, since that relates it to nothing.
    pub fn write_key(&self, record: Record, out: &mut Vec<u8>) {
        let is_missing = |value: FieldValue| value == FieldValue::Missing || value.text().is_some_and(is_blank);
        if !self.fields.iter().any(|&field| is_missing(record.get(field))) {
            self.fields.iter().for_each(|&field| pack_text(out, |out| record.write(field, out)));
        }
    }
}

impl RelatedKeys {
    /// The values that the field with this index has in the keys.
    pub(super) fn values(&self, place: usize) -> impl Iterator<Item = &[u8]> {
        self.set.iter().filter_map(move |key| PackedValues(key).nth(place)?.text())
    }
}

impl SecondSearch {
    /// Tests a match in the second search. Values that cannot be read give no warning here, since the first search gave
    /// it.
    #[inline(never)]
    pub fn test(
        &mut self,
        query: &Query,
        (tester, deriver): (&mut Tester, Option<&mut Deriver>),
        place: &MatchPlace,
        filling: &mut Filling,
        tell: &mut Tell,
    ) -> Result<Option<Refusal>, Halt> {
        let (subject, start) = (place.subject, place.range.start);
        let refusal = match self.has_passed {
            true => tester.test_match(query, subject, filling, start, &mut None)?,
            false => Some(Refusal::Unrelated),
        };
        if let (Some((related, keys)), Some(_)) = (query.related_keys(), refusal) {
            tester.capture_all(query, subject, filling)?;
            if let Some(deriver) =
                deriver.filter(|_| related.fields.iter().any(|&field| !query.schema.can_be_key(field)))
            {
                let mut answer_only = |event: Event, at| {
                    if let (Event::AsksForLine(_), Some(tell)) = (&event, &mut *tell) {
                        tell(event, at)
                    }
                };
                deriver.complete(query, tester, place, filling, &mut Some(&mut answer_only))?;
            }
            self.key.clear();
            related.write_key(Record::new(subject, filling.record), &mut self.key);
            if !keys.set.contains(&self.key[..]) {
                return Ok(Some(Refusal::Unrelated));
            }
        }
        // The first search has counted those that failed only for having no time.
        let tell = if refusal == Some(Refusal::NoTime) { &mut None } else { tell };
        Ok(tester.time_related(query, subject, filling, start, tell))
    }
}
