//! Fields such as `items[].n`, which have a value for each element of an array.
//!
//! Fields of one array go together. So once an element of `items[].sku` has been chosen, `items[].n` has only its value
//! in that same item. Fields of different arrays have nothing to do with each other.

use std::ops::Range;

use super::{FieldId, Schema, Slot};

/// A field, and the element that has been chosen for it, as an index among all of the record's elements.
pub type ChosenElement = (FieldId, usize);

#[derive(Debug, Default)]
pub struct Lists {
    /// For each field, the arrays that its path goes through. Empty if no field is a list.
    arrays: Vec<Vec<FieldId>>,
    lists: Vec<Option<List>>,
    elements: Vec<Element>,
}

#[derive(Clone, Debug)]
struct List {
    elements: Range<usize>,
    /// Whether the input has this whole path, and not only the array at its start.
    is_found: bool,
}

#[derive(Debug)]
struct Element {
    /// The element's offset in the text, which shows which elements of outer arrays contain it.
    start: u32,
    value: Slot,
}

impl Lists {
    pub(super) fn new(schema: &Schema) -> Self {
        if !schema.all().any(|field| schema.is_list(field)) {
            return Lists::default();
        }
        let arrays: Vec<_> = schema.all().map(|field| schema.arrays_of(field).to_vec()).collect();
        Lists { lists: vec![None; arrays.len()], arrays, elements: Vec::new() }
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.lists.iter_mut().for_each(|list| *list = None);
        self.elements.clear();
    }

    /// Gives a field an empty list, to which [`Lists::push`] adds before any other list is begun.
    pub fn begin(&mut self, field: FieldId, is_found: bool) {
        self.lists[field.index()] = Some(List { elements: self.elements.len()..self.elements.len(), is_found });
    }

    pub fn push(&mut self, field: FieldId, start: u32, value: Slot) {
        self.elements.push(Element { start, value });
        self.lists[field.index()].iter_mut().for_each(|list| list.elements.end += 1);
    }

    /// Whether the input has the field's whole path, or `None` if the field has no list in this record.
    pub(super) fn is_found(&self, field: FieldId) -> Option<bool> {
        Some(self.lists.get(field.index())?.as_ref()?.is_found)
    }

    pub fn value(&self, element: usize) -> &Slot {
        &self.elements[element].value
    }

    pub fn start(&self, element: usize) -> u32 {
        self.elements[element].start
    }

    /// The indexes of a field's elements that lie in the same items as all the chosen elements.
    pub fn elements(&self, field: FieldId, chosen: &[ChosenElement]) -> Range<usize> {
        chosen.iter().fold(self.all_of(field), |places, &(other, element)| {
            let [own, theirs] = [field, other].map(|field| &self.arrays[field.index()]);
            let shared = own.iter().zip(theirs).take_while(|(own, theirs)| own == theirs).last();
            let Some((&array, _)) = shared else { return places };
            // The chosen one lies between the starts of two elements of the innermost array that both go through.
            let outer = &self.elements[self.all_of(array)];
            let next = outer.partition_point(|outer| outer.start <= self.elements[element].start);
            let bounds = [
                outer[..next].last().map_or(0, |last| last.start),
                outer.get(next).map_or(u32::MAX, |next| next.start),
            ];
            let [first, end] =
                bounds.map(|bound| self.elements[places.clone()].partition_point(|own| own.start < bound));
            places.start + first..places.start + end
        })
    }

    fn all_of(&self, field: FieldId) -> Range<usize> {
        self.lists[field.index()].as_ref().map_or(0..0, |list| list.elements.clone())
    }
}
