//! The first search of `--related`, as a kind of output: it collects the keys of the matches that pass the tests.

use std::sync::{Arc, Mutex};

use anyhow::{Result, ensure};

use crate::matcher::Found;
use crate::output::{Coverage, Detail, Gatherer, Passage, Sink, Wants, Writer};
use crate::query::{Query, RelatedKeys};
use crate::record::{FieldValue, PackedValues, pack_text};
use crate::threads::lock;

/// An estimate of a key's memory besides its own bytes: its slot in the set, the empty slots, and the allocator's
/// overhead.
const KEY_WEIGHT: usize = 64;

#[derive(Clone)]
pub struct KeySink(Arc<Collection>);

struct Collection {
    query: Arc<Query>,
    /// The keys, and the bytes of memory that they take.
    keys: Mutex<(RelatedKeys, usize)>,
    limit: usize,
}

impl KeySink {
    /// The keys may take `limit` bytes of memory. They are given to the query once the search is over.
    pub fn new(query: Arc<Query>, limit: usize) -> Self {
        KeySink(Arc::new(Collection { query, keys: Mutex::default(), limit }))
    }
}

impl Sink for KeySink {
    fn wants(&self) -> Wants {
        Wants { coverage: Coverage::EveryMatch, ..Wants::of(Detail::Matches) }
    }

    fn gatherer(&self) -> Option<Arc<dyn Gatherer>> {
        Some(self.0.clone())
    }

    fn found(&mut self, out: &mut Writer, found: &Found, _: &Passage) {
        if let Some(related) = &self.0.query.related {
            pack_text(out.bytes(), |out| related.write_key(found.record, out));
        }
    }
}

impl Gatherer for Collection {
    fn gather(&self, bytes: &[u8]) -> Result<()> {
        let (keys, weight) = &mut *lock(&self.keys);
        for key in PackedValues(bytes).filter_map(FieldValue::text) {
            keys.has_match_without |= key.is_empty();
            if !key.is_empty() && !keys.set.contains(key) {
                keys.set.insert(key.into());
                *weight += KEY_WEIGHT + key.len();
            }
        }
        let limit = self.limit;
        ensure!(
            *weight <= limit,
            "the keys of --related need more memory than the limit of {limit} bytes (--max-summary)"
        );
        Ok(())
    }

    fn finish(&self, _: &mut dyn FnMut(&[u8])) -> Result<Vec<String>> {
        if let Some(related) = &self.query.related {
            related.keys.get_or_init(|| std::mem::take(&mut lock(&self.keys).0));
        }
        Ok(Vec::new())
    }
}
