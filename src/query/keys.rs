//! The names that options ask of records whose fields the data names. A misspelt one shows only at the end.

use std::collections::BTreeMap;
use std::sync::{Mutex, OnceLock};

use crate::syntax::closest;
use crate::text::visible;
use crate::threads::lock;
use crate::value::NamedFields;

/// The most names that a warning lists.
const MOST_SHOWN: usize = 12;

#[derive(Debug, Default)]
pub struct Keys {
    /// Those that no record has had so far, each with the option that first asked for it.
    missing: Mutex<BTreeMap<String, &'static str>>,
    /// The names in the first record that had any.
    example: OnceLock<Vec<String>>,
}

impl Keys {
    /// This must come before the search.
    pub fn ask_for(&self, name: &str, option: &'static str) {
        lock(&self.missing).entry(name.to_owned()).or_insert(option);
    }

    /// For one thread to pass to [`Keys::look_in`].
    pub(super) fn missing(&self) -> Vec<String> {
        lock(&self.missing).keys().cloned().collect()
    }

    pub(super) fn look_in(&self, fields: &NamedFields, missing: &mut Vec<String>) {
        if missing.is_empty() || fields.assignments().next().is_none() {
            return;
        }
        self.example.get_or_init(|| fields.latest().iter().take(MOST_SHOWN).map(|field| visible(field.name)).collect());
        for found in missing.extract_if(.., |name| fields.get(name.as_bytes()).is_some()) {
            lock(&self.missing).remove(&found);
        }
    }

    /// One for each name that no record had, if there were records.
    pub fn warnings(&self) -> Vec<String> {
        let Some(example) = self.example.get() else { return Vec::new() };
        let warning = |(name, option): (&String, _)| {
            let advice = match closest(name, example.iter().map(String::as_str)) {
                Some(guess) => format!("did you mean `{guess}`?"),
                None => format!("one had {}", example.join(", ")),
            };
            format!("{option}: warning: no record had a field `{}`; {advice}", visible(name.as_bytes()))
        };
        lock(&self.missing).iter().map(warning).collect()
    }
}
