//! The fields that a search's records can have, each with its number.

use foldhash::HashMap;

use super::{Format, Keyword, PathPart, path_parts};
use crate::value::FieldId;

/// The list of fields. It grows while the options are read, and does not change once the search has started.
#[derive(Clone, Debug, Default)]
pub struct Schema {
    fields: Vec<Entry>,
    /// The captures and the keys, by name.
    ids: HashMap<String, FieldId>,
    /// The captures, in the order of a record's columns.
    captures: Vec<FieldId>,
    /// Whether some pattern makes fields by indirect assignment.
    pub has_named_fields: bool,
    /// The formats of the readers that fill in fields.
    formats: Vec<&'static Format>,
    /// The captures in which `-1` means "no time was measured".
    pub timers: Vec<FieldId>,
    /// What to add to the error for a name that is no field.
    pub advice: Option<&'static str>,
}

#[derive(Clone, Debug)]
struct Entry {
    name: String,
    role: Role,
    /// A field for each prefix of the name that ends in `[]`, the shortest first.
    arrays: Vec<FieldId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    Capture,
    /// A variable that only a test can read, such as one whose name starts with `_`.
    Hidden,
    /// A name that only the input can supply, with the option that asked for it. That option gets a warning if no
    /// record has the name.
    Key(Option<&'static str>),
    /// A field of a library pattern that is in a record only if an option names it.
    Extra,
    Keyword(Keyword),
    /// The value of an expression.
    Computed,
}

impl Schema {
    /// Finds or adds the capture with this name. A new one becomes the last column.
    pub fn add_capture(&mut self, name: &str) -> FieldId {
        let id = self.add_key(name, None);
        if std::mem::replace(&mut self.fields[id.index()].role, Role::Capture) != Role::Capture {
            self.captures.push(id);
        }
        id
    }

    pub fn add_hidden(&mut self, name: &str) -> FieldId {
        self.push(name, Role::Hidden)
    }

    /// Finds the field with this name, or adds it as an extra field.
    pub fn add_extra(&mut self, name: &str) -> FieldId {
        let id = self.named(name);
        if let role @ Role::Key(_) = &mut self.fields[id.index()].role {
            *role = Role::Extra;
        }
        id
    }

    pub fn add_keyword(&mut self, keyword: Keyword) -> FieldId {
        self.keyword(keyword).unwrap_or_else(|| self.push(keyword.name(), Role::Keyword(keyword)))
    }

    /// Adds a field for the value of an expression. It cannot be found by name, and messages call it `spelling`.
    pub fn add_computed(&mut self, spelling: &str) -> FieldId {
        self.push(spelling, Role::Computed)
    }

    /// Like [`Schema::add_computed`], for an expression that has a value for each element of `list`.
    pub fn add_computed_list(&mut self, spelling: &str, list: FieldId) -> FieldId {
        let field = self.add_computed(spelling);
        self.fields[field.index()].arrays = self.arrays_of(list).to_vec();
        field
    }

    /// Finds the field with this name, or adds it as a key. `asked_by` is the option that names it, if one does.
    pub fn add_key(&mut self, name: &str, asked_by: Option<&'static str>) -> FieldId {
        let mut arrays = Vec::new();
        for (_, end) in path_parts(name.as_bytes()).filter(|(part, _)| *part == PathPart::Element(None)) {
            let array = self.named(&name[..end]);
            arrays.push(array);
            self.fields[array.index()].arrays.clone_from(&arrays);
        }
        let id = self.named(name);
        self.fields[id.index()].arrays = arrays;
        if let Role::Key(option @ None) = &mut self.fields[id.index()].role {
            *option = asked_by;
        }
        id
    }

    /// Notes that these readers fill in fields.
    pub fn add_formats(&mut self, formats: &[&'static Format]) {
        self.formats.extend(formats);
    }

    fn named(&mut self, name: &str) -> FieldId {
        let id = self.find(name).unwrap_or_else(|| self.push(name, Role::Key(None)));
        self.ids.insert(name.to_owned(), id);
        id
    }

    fn push(&mut self, name: &str, role: Role) -> FieldId {
        self.fields.push(Entry { name: name.to_owned(), role, arrays: Vec::new() });
        FieldId(self.fields.len() as u32 - 1)
    }

    /// The capture or the key with this name.
    pub fn find(&self, name: &str) -> Option<FieldId> {
        self.ids.get(name).copied()
    }

    pub fn capture_named(&self, name: &[u8]) -> Option<FieldId> {
        self.find(str::from_utf8(name).ok().filter(|_| !self.captures.is_empty())?).filter(|&id| self.is_capture(id))
    }

    pub fn name(&self, field: FieldId) -> &str {
        &self.fields[field.index()].name
    }

    pub fn is_capture(&self, field: FieldId) -> bool {
        self.fields[field.index()].role == Role::Capture
    }

    pub fn is_hidden(&self, field: FieldId) -> bool {
        self.fields[field.index()].role == Role::Hidden
    }

    /// Whether a key in the input can fill this field.
    pub fn can_be_key(&self, field: FieldId) -> bool {
        matches!(self.fields[field.index()].role, Role::Capture | Role::Key(_) | Role::Extra)
    }

    pub fn is_extra(&self, field: FieldId) -> bool {
        self.fields[field.index()].role == Role::Extra
    }

    /// The keyword's field, if an option has used the keyword.
    pub fn keyword(&self, keyword: Keyword) -> Option<FieldId> {
        self.all().find(|&field| self.keyword_in(field) == Some(keyword))
    }

    pub fn keyword_in(&self, field: FieldId) -> Option<Keyword> {
        if let Role::Keyword(keyword) = self.fields[field.index()].role { Some(keyword) } else { None }
    }

    pub fn formats(&self) -> &[&'static Format] {
        &self.formats
    }

    /// Whether field names come from the input, as with `LOGFMT`. An option can then ask for any name.
    pub fn has_keys(&self) -> bool {
        self.has_named_fields || !self.formats.is_empty()
    }

    /// Whether the input names fields that no header lists, so that a wrong name shows only at the end of the input.
    pub fn has_open_keys(&self) -> bool {
        self.has_named_fields || self.formats.iter().any(|format| format.find_header().is_none())
    }

    pub fn has_table(&self) -> bool {
        self.formats.iter().any(|format| format.find_header().is_some())
    }

    /// Whether a name is a path into nested values.
    pub fn has_paths(&self) -> bool {
        self.formats.iter().any(|format| format.has_paths())
    }

    /// Whether a field has a value for each element of an array.
    pub fn is_list(&self, field: FieldId) -> bool {
        self.has_paths() && !self.arrays_of(field).is_empty()
    }

    /// The arrays that a field's path goes through, the outermost first.
    pub fn arrays_of(&self, field: FieldId) -> &[FieldId] {
        &self.fields[field.index()].arrays
    }

    pub fn keys(&self) -> impl Iterator<Item = FieldId> {
        self.all().filter(|field| matches!(self.fields[field.index()].role, Role::Key(_)))
    }

    pub fn all(&self) -> impl ExactSizeIterator<Item = FieldId> + use<> {
        (0..self.fields.len() as u32).map(FieldId)
    }

    pub fn captures(&self) -> impl Iterator<Item = (FieldId, &str)> {
        self.captures.iter().map(|&id| (id, self.name(id)))
    }

    /// The fields that an option can name whatever the input holds: the captures, and then the extra fields.
    pub fn declared(&self) -> impl Iterator<Item = (FieldId, &str)> {
        self.captures().chain(self.all().filter(|&id| self.is_extra(id)).map(|id| (id, self.name(id))))
    }

    /// The keys that options name, each with the first option that did.
    pub fn asked_keys(&self) -> impl Iterator<Item = (FieldId, &'static str)> {
        self.all().filter_map(|id| match self.fields[id.index()].role {
            Role::Key(option) => Some((id, option?)),
            _ => None,
        })
    }
}

/// A set of fields. Fields past the 128th always count as members.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FieldSet(u128);

impl FieldSet {
    pub const NONE: FieldSet = FieldSet(0);

    pub fn union(self, other: FieldSet) -> FieldSet {
        FieldSet(self.0 | other.0)
    }

    pub fn insert(&mut self, field: FieldId) {
        self.0 |= 1_u128.unbounded_shl(field.0);
    }

    pub fn contains(self, field: FieldId) -> bool {
        self.0.checked_shr(field.0).is_none_or(|bits| bits & 1 == 1)
    }
}

impl FromIterator<FieldId> for FieldSet {
    fn from_iter<I: IntoIterator<Item = FieldId>>(fields: I) -> Self {
        FieldSet(fields.into_iter().fold(0, |bits, field| bits | 1_u128.unbounded_shl(field.0)))
    }
}

/// The parts of each record that will be read. Nothing else is filled in.
#[derive(Clone, Copy, Debug)]
pub struct Wanted {
    pub fields: FieldSet,
    /// Whether every field that the input names is wanted, and not only those in the schema.
    pub all_keys: bool,
    /// Whether every assignment on the way to the match is wanted, and not only the last to each name.
    pub assignments: bool,
}

impl Wanted {
    pub const NOTHING: Wanted = Wanted::only(FieldSet::NONE);

    pub const fn only(fields: FieldSet) -> Self {
        Wanted { fields, all_keys: false, assignments: false }
    }
}
