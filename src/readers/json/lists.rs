//! The values of a path with `[]` in it, which has one for each element of an array.

use super::finder::Hit;
use super::parser::{Token, TokenKind};
use super::tree::PathId;
use super::values::Values;
use crate::record::{FieldId, Kind, PathPart, RecordBuffer, Slot};

/// A field whose path has `[]`. In `orders[].items[].n`, the outermost array is `orders`, and the elements are those
/// of `items`.
#[derive(Debug)]
pub struct ListPath {
    field: FieldId,
    outermost_array: PathId,
    innermost_array: PathId,
    elements: PathId,
    values: PathId,
}

impl ListPath {
    /// `trail` has each part of the field's path, with its node. `None` if no part is `[]`.
    pub fn of(field: FieldId, trail: &[(PathPart, PathId)]) -> Option<Self> {
        let is_each = |(part, _): &(PathPart, PathId)| *part == PathPart::Element(None);
        // A path starts with a key, so neither of these is 0.
        let (first, last) = (trail.iter().position(is_each)?, trail.iter().rposition(is_each)?);
        let [outermost_array, innermost_array, elements, values] =
            [first - 1, last - 1, last, trail.len() - 1].map(|place| trail[place].1);
        Some(ListPath { field, outermost_array, innermost_array, elements, values })
    }

    /// Fills in the field's list. `hits` must be sorted by path, and then by offset.
    #[inline(never)]
    pub fn fill(&self, hits: &[Hit], values: Values, record: &mut RecordBuffer) {
        let at = |path: PathId| {
            let first = hits.partition_point(|hit| hit.path < path);
            &hits[first..first + hits[first..].partition_point(|hit| hit.path == path)]
        };
        let is_array = |path| at(path).iter().any(|hit| hit.value.kind == TokenKind::Array);
        let found = at(self.values);
        if found.is_empty() && !is_array(self.outermost_array) {
            return;
        }
        // A key can spell a whole path, and its value then stands for an element.
        let elements = Some(at(self.elements)).filter(|elements| !elements.is_empty()).unwrap_or(found);
        let each = || elements.iter().map(|element| (element.value.start, last_inside(element.value, found)));
        let whole = record.copy(Kind::Json, |out| {
            out.push(b'[');
            for (place, (_, value)) in each().enumerate() {
                out.extend((place > 0).then_some(b','));
                match value {
                    Some(value) => values.write_json(value, out),
                    None => out.extend_from_slice(b"null"),
                }
            }
            out.push(b']');
        });
        let is_found = !found.is_empty() || self.values == self.elements && is_array(self.innermost_array);
        record.set(self.field, whole);
        record.lists.begin(self.field, is_found);
        for (start, value) in each() {
            let slot = value.map_or(Slot::Missing, |value| values.slot(value, record));
            record.lists.push(self.field, start, slot);
        }
    }
}

/// The last of the hits that lies in an element, or is that element.
fn last_inside(element: Token, hits: &[Hit]) -> Option<Token> {
    let before_end = &hits[..hits.partition_point(|hit| hit.value.start < element.end)];
    before_end.last().map(|hit| hit.value).filter(|value| value.start >= element.start)
}
