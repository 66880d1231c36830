//! Warns of a key that an option names and no record has. The name may be misspelt, but when field names come from the
//! input, that shows only at its end.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use foldhash::HashSet;

use crate::record::{FieldId, RecordBuffer, Schema};
use crate::syntax::{closest, is_name_char, items};
use crate::text::visible;
use crate::threads::lock;

/// The most names that a warning lists.
const MOST_SHOWN: usize = 8;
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
    /// Whether some input was left unread, so that the key may be in that part.
    has_stopped_early: bool,
}

/// One thread's record of which keys it has seen.
#[derive(Debug)]
pub struct KeyWatch {
    shared: Arc<MissingKeys>,
    missing: Vec<FieldId>,
    seen: HashSet<Box<[u8]>>,
}

impl MissingKeys {
    /// A warning for each key that no record had. There are none if there were no records.
    pub fn warnings(&self, schema: &Schema) -> Vec<String> {
        let Findings { found, seen, has_stopped_early } = &*lock(&self.0);
        let caveat = if *has_stopped_early { " (the search may have stopped before the end)" } else { "" };
        let missing = schema.asked_keys().filter(|(key, _)| !found.contains(key) && !seen.is_empty());
        let warning = |(key, option)| {
            let name = visible(schema.name(key).as_bytes());
            format!("{option}: warning: no record had a field `{name}`; {}{caveat}", advice(&name, option, seen))
        };
        missing.map(warning).collect()
    }

    pub fn note_early_stop(&self) {
        lock(&self.0).has_stopped_early = true;
    }
}

fn advice(name: &str, option: &str, seen: &BTreeSet<String>) -> String {
    let is_test = option == "--where";
    let spelt = |known: &str| match is_test && !known.chars().all(|c| is_name_char(c) || ".@[]".contains(c)) {
        true => format!("$\"{known}\""),
        false => items::spelling_of_name(known),
    };
    let mut names: Vec<_> = seen.iter().map(String::as_str).collect();
    let start = name.chars().take(LONGEST_NAME).collect::<String>();
    names.sort_by_cached_key(|known| strsim::osa_distance(&start, known));
    // `url` may be meant for `req.url`, and a test reads `user-id` as `user` minus `id`.
    let ends_with_name =
        |known: &&str| known.strip_suffix(name).is_some_and(|rest| rest.ends_with(['.', '-', ' ', '@']));
    let starts_with_name = |known: &&str| known.strip_prefix(name).is_some_and(|rest| rest.starts_with(['-', ' ']));
    let whole = names.iter().copied().find(|known| ends_with_name(known) || starts_with_name(known));
    let guess = whole.or_else(|| closest(name, names.iter().copied()));
    if let Some(advice) = items::advice_on_name(name, guess).filter(|_| !is_test) {
        return advice;
    }
    if let Some(guess) = guess {
        return format!("did you mean `{}`?", spelt(guess));
    }
    let nearest: Vec<_> = names.into_iter().take(MOST_SHOWN).map(spelt).collect();
    let as_text = if is_test { "text goes in quotes, and " } else { "" };
    format!("{as_text}the nearest fields are {}", nearest.join(", "))
}

impl KeyWatch {
    pub fn new(shared: &Arc<MissingKeys>, schema: &Schema) -> Self {
        let missing = schema.asked_keys().filter(|_| schema.has_open_keys()).map(|(key, _)| key).collect();
        KeyWatch { shared: shared.clone(), missing, seen: HashSet::default() }
    }

    /// Whether it still collects the names in each record, to suggest one in its warning.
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

    /// Whether every key has been seen, by this thread or another.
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
