//! The keys of `--sort`.

use std::sync::Arc;

use anyhow::{Result, bail};

use super::args::Args;
use super::naming::{Namer, items_of};
use crate::meaning::is_name_of_level_field;
use crate::order::{Direction, KeyRule, KeySource, KeyWriter, SortSpec, Sorting};
use crate::output::{Column, Selector};
use crate::query::Purpose;
use crate::text::visible;

impl Args {
    /// Parses `--sort` into the text of each key and the rule for ordering it.
    pub fn sort_keys(&self) -> Result<Vec<(String, KeyRule)>> {
        let usual = if self.top.is_some() { Direction::Descending } else { Direction::Ascending };
        let key = |item: String| {
            let (key, direction) = match item.rsplit_once(' ') {
                Some((key, word)) if word.eq_ignore_ascii_case("asc") => (key.trim_end(), Direction::Ascending),
                Some((key, word)) if word.eq_ignore_ascii_case("desc") => (key.trim_end(), Direction::Descending),
                _ => (&*item, usual),
            };
            // Users may write `-size` for descending order. A table ignores marks in names, and would silently read
            // that as `size`.
            if let Some(name) = key.strip_prefix('-').or(key.strip_suffix(":desc")) {
                bail!("--sort: for the largest first, write '{} desc'", visible(name.as_bytes()));
            }
            Ok((key.to_owned(), KeyRule { direction, is_level: is_name_of_level_field(key) }))
        };
        items_of(&self.sort).into_iter().map(key).collect()
    }

    /// Plans the sorting of subjects or records, or returns `None` if there is none. `printed` are the columns of
    /// `--fields`.
    pub fn sorting(&self, printed: &[Column], namer: &mut Namer) -> Result<Option<Arc<Sorting>>> {
        if self.sort.is_empty() || self.has_summary() {
            return Ok(None);
        }
        if self.invert_match {
            bail!("--sort does not go with -v, since a line that does not match has no fields; write '' --not PATTERN");
        }
        let (keys, rules): (Vec<_>, _) = self.sort_keys()?.into_iter().unzip();
        let sources = keys.iter().map(|key| self.key_source(key, printed, namer)).collect::<Result<_>>()?;
        let spec = SortSpec { sources, rules, top: self.top, limit: self.memory_limit() };
        let writer = KeyWriter::new(namer.query.local_zone.clone(), namer.query.time_reader.clone());
        Ok(Some(Arc::new(Sorting::new(spec, writer))))
    }

    fn key_source(&self, key: &str, printed: &[Column], namer: &mut Namer) -> Result<KeySource> {
        let schema = &mut namer.query.schema;
        let is_renamed =
            |column: &&Column| column.selector.field().is_some_and(|field| schema.find(key) != Some(field));
        let selector = match printed.iter().filter(is_renamed).find(|column| column.name == key) {
            Some(column) => column.selector,
            None if key == "time" || key.eq_ignore_ascii_case("&time") => {
                let has_field = key == "time" && (schema.has_keys() || schema.capture_named(b"time").is_some());
                return Ok(match has_field.then(|| schema.add_key(key, None)) {
                    Some(field) if self.time.is_some() => KeySource::FieldOrTime(field),
                    Some(field) => KeySource::TimeOrField(field),
                    None => KeySource::Time,
                });
            }
            None => namer.column("--sort", key, Purpose::Key)?.selector,
        };
        if let Selector::List(_) = selector {
            let key = visible(key.as_bytes());
            bail!("--sort: `{key}` has a value for each element of an array; choose one, as in items[0].price");
        }
        Ok(KeySource::Value(selector))
    }
}
