//! The warning for a key that an option names and no record has. Such a name may be misspelt, but where the data
//! names the fields, that shows only at the end of the input.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use foldhash::HashSet;

use crate::record::{FieldId, RecordBuffer, Schema};
use crate::syntax::closest;
use crate::text::visible;
use crate::threads::lock;

/// The most names that a warning lists.
const MOST_SHOWN: usize = 12;
/// The most names that a thread remembers. Some data has a new key in every record.
const MOST_REMEMBERED: usize = 10_000;
const LONGEST_NAME: usize = 200;

/// What all threads have found so far.
#[derive(Debug, Default)]
pub struct MissingKeys(Mutex<Findings>);

#[derive(Debug, Default)]
struct Findings {
    /// The keys that were asked for, and that some record has had.
    found: Vec<FieldId>,
    /// The names in the records that were read while a key was still missing.
    seen: BTreeSet<String>,
}

/// One thread's look-out for the keys.
#[derive(Debug)]
pub struct KeyWatch {
    shared: Arc<MissingKeys>,
    missing: Vec<FieldId>,
    seen: HashSet<Box<[u8]>>,
}

impl MissingKeys {
    /// One for each key that no record had, if there were records.
    pub fn warnings(&self, schema: &Schema) -> Vec<String> {
        let Findings { found, seen } = &*lock(&self.0);
        let missing = schema.asked_keys().filter(|(key, _)| !found.contains(key) && !seen.is_empty());
        let warning = |(key, option)| {
            let (name, names) = (schema.name(key), || seen.iter().map(String::as_str));
            let advice = match closest(name, names()) {
                Some(guess) => format!("did you mean `{guess}`?"),
                None => format!("the fields include {}", names().take(MOST_SHOWN).collect::<Vec<_>>().join(", ")),
            };
            format!("{option}: warning: no record had a field `{}`; {advice}", visible(name.as_bytes()))
        };
        missing.map(warning).collect()
    }
}

impl KeyWatch {
    pub fn new(shared: &Arc<MissingKeys>, schema: &Schema) -> Self {
        let missing = schema.asked_keys().map(|(key, _)| key).collect();
        KeyWatch { shared: shared.clone(), missing, seen: HashSet::default() }
    }

    /// Whether it wants to be told the names that a record has.
    #[inline]
    pub fn takes_names(&self) -> bool {
        !self.missing.is_empty() && self.seen.len() < MOST_REMEMBERED
    }

    pub fn note_name(&mut self, name: &[u8]) {
        if name.len() <= LONGEST_NAME && self.takes_names() && !self.seen.contains(name) {
            self.seen.insert(name.into());
            lock(&self.shared.0).seen.insert(visible(name));
        }
    }

    /// Takes account of what the other threads have found.
    pub fn has_found_all(&mut self) -> bool {
        self.missing.retain(|key| !lock(&self.shared.0).found.contains(key));
        self.missing.is_empty()
    }

    /// Notes which of the missing keys a record has.
    #[inline]
    pub fn look_in(&mut self, record: &RecordBuffer) {
        if !self.missing.is_empty() {
            for key in self.missing.extract_if(.., |&mut key| record.has(key)) {
                lock(&self.shared.0).found.push(key);
            }
        }
    }
}
