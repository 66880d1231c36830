//! Puts what a pattern has matched into the record. This is the one place that reads the scanner's variables
//! for a query.

use super::journal::{Assignee, Journal};
use super::missing_keys::KeyWatch;
use crate::compile::{Program, Variable};
use crate::record::{Depth, FieldId, FieldValue, Kind, RecordBuffer, Schema, Slot, SourceText, Wanted};
use crate::scanner::{Halt, Limits, Scanner};
use crate::value::{Datum, Machine, NamedFields, TokenType, Value, VarId};

/// The record that is being filled in, with its schema and the fields that are wanted.
pub struct Filling<'a> {
    pub schema: &'a Schema,
    pub record: &'a mut RecordBuffer,
    pub watch: &'a mut KeyWatch,
}

/// Says which of one pattern's values go to which fields.
#[derive(Debug)]
pub struct Collector {
    wanted: Wanted,
    captures: Vec<(VarId, FieldId)>,
    /// The wanted fields that a key in the input can fill. Used only for patterns such as `LOGFMT`, whose field names
    /// come from the input.
    keys: Vec<FieldId>,
}

impl Collector {
    /// `bindings` gives the field of each variable that has one.
    pub fn new(program: &Program, bindings: &[(VarId, FieldId)], schema: &Schema, wanted: Wanted) -> Self {
        let has_keys = program.has_keys();
        let is_named = |&field: &FieldId| has_keys && wanted.fields.contains(field) && schema.can_be_key(field);
        Collector {
            wanted,
            captures: bindings.iter().copied().filter(|&(_, field)| wanted.fields.contains(field)).collect(),
            keys: schema.all().filter(is_named).collect(),
        }
    }

    /// A scanner for the pattern, whose readers know which fields are wanted.
    pub fn new_scanner(&self, program: &Program, schema: &Schema, limits: Limits) -> Scanner {
        let fields: Vec<_> = self.keys.iter().map(|&key| (key, schema.name(key))).collect();
        Scanner::reading(&fields, program, limits)
    }

    /// Whether [`Collector::collect_plain`] is all that a match needs.
    pub fn is_plain(&self, program: &Program) -> bool {
        let has_only_captures = program.actions.is_empty() && program.first_values.is_empty() && !program.has_keys();
        let is_from_subject = has_only_captures && !program.effects.counts_cursor && !program.effects.reads;
        let is_unread = self.captures.is_empty() && self.keys.is_empty() && !self.wanted.all_keys;
        is_from_subject || is_unread && !program.effects.has_reader
    }

    pub fn takes_captures(&self) -> bool {
        !self.captures.is_empty()
    }

    /// Fills in the whole record, for a pattern whose captures are all untyped parts of the subject.
    #[inline(always)]
    pub fn collect_plain(&self, machine: &Machine, record: &mut RecordBuffer) {
        if self.captures.is_empty() {
            return;
        }
        let (values, slots) = (machine.assigned(), record.slots_mut());
        for &(variable, field) in &self.captures {
            slots[field.index()] = match values[variable.index()] {
                Some(Value::Subject(start, end)) => Slot::InSubject(Kind::Text, start, end),
                _ => Slot::Missing,
            };
        }
    }

    /// Adds the values of the scanner's latest match, which was in `source`, to those that the record has.
    #[inline(always)]
    pub fn collect(
        &self,
        (program, scanner, journal): (&Program, &mut Scanner, &Journal),
        source: SourceText,
        filling: &mut Filling,
    ) -> Result<(), Halt> {
        // A reader's fields are set first, so that a capture hides a key of the same name.
        if program.effects.has_reader {
            self.collect_records(scanner, source, filling);
        }
        let machine = scanner.machine();
        for &(variable, field) in &self.captures {
            let token_type = journal.type_of(variable);
            if let Some(place) = machine.place(variable) {
                let kind = token_type.map_or(Kind::Text, |_| kind_of(&source.subject.text[place.clone()], token_type));
                filling.record.set_part(field, kind, source, place);
            } else if let Some(value) = machine.variable(variable, source.subject.text) {
                let slot = filling.record.copy_value(typed(value, token_type));
                filling.record.set(field, slot);
            }
        }
        if program.has_named_fields {
            self.collect_named(machine.named(), filling);
        }
        if self.wanted.assignments {
            collect_assignments(program, journal, filling.record);
        }
        journal.check_room(filling.record.copied_bytes())
    }

    #[inline(always)]
    fn collect_records(
        &self,
        scanner: &mut Scanner,
        source: SourceText,
        Filling { schema, record, watch }: &mut Filling,
    ) {
        scanner.each_record(|reader, start| {
            reader.fill(source, start, record);
            if self.wanted.all_keys {
                reader.each_field(source.subject, start, Depth::Top, &mut |name, value| {
                    if schema.capture_named(name).is_none() {
                        let slot = record.copy_value(value);
                        record.set_key(name, slot);
                    }
                });
            }
            if watch.takes_names() {
                reader.each_field(source.subject, start, Depth::All, &mut |name, _| watch.note_name(name));
            }
        });
    }

    /// Takes the fields that indirect assignments have made.
    #[inline(never)]
    fn collect_named(&self, named: &NamedFields, Filling { schema, record, watch }: &mut Filling) {
        for &key in &self.keys {
            if let Some(field) = named.get(schema.name(key).as_bytes()) {
                let slot = record.copy_value(typed(field.value, field.token_type));
                record.set(key, slot);
            }
        }
        if self.wanted.all_keys {
            for field in named.assignments().filter(|field| schema.capture_named(field.name).is_none()) {
                let slot = record.copy_value(typed(field.value, field.token_type));
                record.set_key(field.name, slot);
            }
        }
        if watch.takes_names() {
            named.assignments().for_each(|field| watch.note_name(field.name));
        }
    }
}

/// Adds a pattern's captures to the schema, and gives the field of each.
pub fn bind_captures(program: &Program, schema: &mut Schema) -> Vec<(VarId, FieldId)> {
    schema.has_named_fields |= program.has_named_fields;
    schema.add_formats(&program.formats);
    let bindings: Vec<_> = program.captures().map(|(variable, name)| (variable, schema.add_capture(name))).collect();
    schema
        .timers
        .extend(bindings.iter().filter(|(variable, _)| program.timers.contains(variable)).map(|&(_, field)| field));
    bindings
}

/// Like [`bind_captures`], but for the main pattern, whose hidden variables a test can read too.
pub fn bind_all(program: &Program, schema: &mut Schema) -> Vec<(VarId, FieldId)> {
    let mut bindings = bind_captures(program, schema);
    let others = program.assigned.iter().filter(|&&id| !matches!(program.variable(id), Variable::Capture(_)));
    bindings.extend(others.map(|&id| (id, schema.add_hidden(program.variable(id).name()))));
    bindings
}

#[inline(never)]
fn collect_assignments(program: &Program, journal: &Journal, record: &mut RecordBuffer) {
    for (assignee, text) in journal.captures() {
        let name = match assignee {
            Assignee::Capture(variable) => program.variable(variable).name().as_bytes(),
            Assignee::Named(name) => name,
        };
        record.add_assignment(name, text);
    }
}

fn typed(value: Datum, token_type: Option<TokenType>) -> FieldValue {
    match value {
        Datum::Number(number) => FieldValue::Number(number),
        Datum::Text(text) => kind_of(text, token_type).of(text),
    }
}

/// The kind of a typed token. `value` is the token's decoded value, and not its text.
fn kind_of(value: &[u8], token_type: Option<TokenType>) -> Kind {
    match (token_type, value) {
        (Some(TokenType::Number | TokenType::Timer), _) | (Some(TokenType::Json), [b'-' | b'0'..=b'9', ..]) => {
            Kind::Numeral
        }
        (Some(TokenType::Json), _) => Kind::Json,
        (Some(TokenType::Quoted | TokenType::CsvField) | None, _) => Kind::Text,
    }
}
