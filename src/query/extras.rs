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
    /// The capture that they are parts of.
    pub source: FieldId,
    fields: Vec<FieldId>,
    /// It is compiled only if one of them is wanted.
    pattern: OnceLock<Arc<SidePattern>>,
}

/// One thread's working space for some extra fields.
#[derive(Debug)]
pub struct ExtraSearch {
    source: FieldId,
    side: SideSearch,
}

impl Extras {
    /// Those of the main pattern, whose variables are all that `schema` has so far. Their names are added to it.
    pub fn offered_by(schema: &mut Schema) -> Vec<Extras> {
        let offer = |listing: &'static ExtraFields| {
            let variable = |name| schema.all().find(|&field| schema.name(field) == name);
            let source = variable(listing.marker).and(variable(listing.capture))?;
            let fields = listing.names.iter().map(|name| schema.add_extra(name)).collect();
            Some(Extras { listing, source, fields, pattern: OnceLock::new() })
        };
        EXTRA_FIELDS.iter().filter_map(offer).collect()
    }

    /// A capture of the same name takes the place of one.
    pub fn are_among(&self, wanted: FieldSet, schema: &Schema) -> bool {
        self.fields.iter().any(|&field| wanted.contains(field) && schema.is_extra(field))
    }

    /// `options` are those of the main pattern.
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
