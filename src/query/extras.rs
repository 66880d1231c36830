//! The fields that a library pattern gives only when an option names them, such as `url_path` of `ACCESS_LOG`.
//!
//! They are captured by a second pattern, which runs on one of the first one's captures.

use std::sync::{Arc, OnceLock};

use super::collector::Filling;
use super::side::{SidePattern, SideSearch};
use crate::compile::Options;
use crate::engine::Engine;
use crate::library::{EXTRA_FIELDS, ExtraFields};
use crate::record::{FieldId, FieldSet, Schema, SourceText, Wanted};
use crate::scanner::{Halt, Limits};
use crate::text::Subject;

#[derive(Debug)]
pub struct Extras {
    listing: &'static ExtraFields,
    /// The capture from which the extra fields are taken.
    pub source: FieldId,
    fields: Vec<FieldId>,
    /// The second pattern, which is compiled only if one of its fields is wanted.
    pattern: OnceLock<Arc<SidePattern>>,
}

/// One thread's working space for some extra fields.
#[derive(Debug)]
pub struct ExtraSearch {
    source: FieldId,
    side: SideSearch,
}

impl Extras {
    /// Finds the extra fields that the main pattern offers, and adds their names to `schema`. That must hold only the
    /// main pattern's variables so far.
    pub fn offered_by(schema: &mut Schema) -> Vec<Extras> {
        let offer = |listing: &'static ExtraFields| {
            let variable = |name| schema.all().find(|&field| schema.name(field) == name);
            let source = variable(listing.marker).and(variable(listing.capture))?;
            let fields = listing.names.iter().map(|name| schema.add_extra(name)).collect();
            Some(Extras { listing, source, fields, pattern: OnceLock::new() })
        };
        EXTRA_FIELDS.iter().filter_map(offer).collect()
    }

    /// Whether any of the extra fields is wanted. One that a capture of the same name has replaced does not count.
    pub fn are_among(&self, wanted: FieldSet, schema: &Schema) -> bool {
        self.fields.iter().any(|&field| wanted.contains(field) && schema.is_extra(field))
    }

    /// Prepares one thread's search for the extra fields. `options` are those of the main pattern.
    pub fn search(
        &self,
        schema: &Schema,
        wanted: Wanted,
        Options { unit, captures, .. }: Options,
        limits: Limits,
    ) -> ExtraSearch {
        let pattern = self.pattern.get_or_init(|| {
            let engine = Engine::new(vec![self.listing.source()], Options { unit, captures, ..Options::default() });
            let field = |name: &str| schema.find(name).filter(|&field| schema.is_extra(field));
            SidePattern::giving(engine.expect("the library's patterns compile"), field)
        });
        ExtraSearch { source: self.source, side: SideSearch::new(pattern, schema, wanted, limits) }
    }
}

impl ExtraSearch {
    pub fn fill(&mut self, subject: &Subject, filling: &mut Filling) -> Result<(), Halt> {
        let Some(place) = filling.record.slot(self.source).place() else { return Ok(()) };
        let (origin, text) = (Some(place.start as u32), &subject.text[place]);
        self.side.matches(text, &[])?;
        self.side.join(SourceText { subject: &Subject::new(text), origin }, filling)
    }
}
