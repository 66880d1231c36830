//! Counts the values and matches that the tests could not use, for the warnings at the end of a run.
//!
//! Each block's counts go with its output and are added up in the input's order, so they do not depend on the number of
//! threads.

use super::Query;
use super::remarks::Evaluated;
use crate::record::Irregularity;
use crate::text::visible;
use crate::value::FieldId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Omitted {
    /// A value that a test or an expression could not use, by the field that it came from.
    Value(Evaluated, Option<FieldId>),
    MatchWithNoTime,
    /// A match that `--sort time` has put last.
    SortedWithNoTime,
    /// A table's row that may have been misread. Only the first few get a warning of their own.
    IrregularRow,
}

#[derive(Debug, Default)]
pub struct Omissions(Vec<Omission>);

#[derive(Debug)]
struct Omission {
    what: Omitted,
    count: u64,
    /// The first such value, to show in the warning.
    example: Option<String>,
}

impl Omissions {
    pub fn add(&mut self, what: Omitted, example: Option<String>) {
        self.include(Omission { what, count: 1, example });
    }

    /// Moves in the counts of a later part of the input.
    #[inline]
    pub fn append(&mut self, later: &mut Omissions) {
        later.0.drain(..).for_each(|omission| self.include(omission));
    }

    pub fn count_of(&self, what: Omitted) -> u64 {
        self.0.iter().find(|known| known.what == what).map_or(0, |known| known.count)
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    fn include(&mut self, new: Omission) {
        let Some(known) = self.0.iter_mut().find(|known| known.what == new.what) else { return self.0.push(new) };
        known.count += new.count;
        known.example = known.example.take().or(new.example);
    }

    pub fn warnings(&self, query: &Query) -> impl Iterator<Item = String> {
        self.0.iter().filter_map(|Omission { what, count, example }| {
            let (one, example) = (*count == 1, example.as_deref().unwrap_or_default());
            let lead = if one { ":" } else { "; for example," };
            Some(match what {
                Omitted::Value(Evaluated { option, is_test }, field) => {
                    let of = field.map(|field| format!(" of `{}`", visible(query.schema.name(field).as_bytes())));
                    let (values, used) =
                        (if one { "value" } else { "values" }, if *is_test { "tested" } else { "used" });
                    format!(
                        "{option}: warning: {count} {values}{} could not be {used}{lead} {example}",
                        of.unwrap_or_default()
                    )
                }
                Omitted::IrregularRow => {
                    let more = count.checked_sub(Irregularity::MOST_SHOWN).filter(|&more| more > 0)?;
                    format!("warning: {more} more of the rows may have been misread, which makes {count} in all")
                }
                Omitted::SortedWithNoTime => {
                    query.timing.as_ref().filter(|timing| timing.has_found_any())?;
                    let matches = if one { "match" } else { "matches" };
                    format!(
                        "--sort: warning: {count} {matches} had no time and went last{lead} {example}; \
                         --entry-start keeps such lines with the one before"
                    )
                }
                Omitted::MatchWithNoTime => {
                    // If nothing had a time, an error says so.
                    let option = query.timing.as_ref().filter(|timing| timing.has_found_any())?.option;
                    let (matches, were) = if one { ("match", "was") } else { ("matches", "were") };
                    format!("{option}: warning: {count} {matches} had no time and {were} left out{lead} {example}")
                }
            })
        })
    }
}
