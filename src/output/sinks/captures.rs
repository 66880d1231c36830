//! `--captures`: `name=value` for each assignment on the way to a match.

use crate::matcher::Found;
use crate::output::fields::Choice;
use crate::output::layout::Layout;
use crate::output::printout::Writer;
use crate::output::sink::{Passage, Sink, Wants};
use crate::record::FieldValue;

#[derive(Clone)]
pub struct Captures {
    pub layout: Layout,
    pub shown: Choice,
    /// Whether a reader gives fields without assigning them. Those are printed after the assignments.
    pub has_unassigned_fields: bool,
}

impl Sink for Captures {
    fn wants(&self) -> Wants {
        let mut wants = self.shown.wants().for_records();
        wants.record.assignments = true;
        wants
    }

    fn found(&mut self, out: &mut Writer, found: &Found, line: &Passage) {
        let is_shown =
            |name| self.shown.has_all_keys || self.shown.columns.iter().any(|column| column.name.as_bytes() == name);
        for (name, value) in found.record.assignments().filter(|&(name, _)| is_shown(name)) {
            self.print(out, found, line, name, FieldValue::Text(value));
        }
        if self.has_unassigned_fields {
            let columns =
                self.shown.columns.iter().map(|column| (column.name.as_bytes(), column.selector.value(found, line)));
            let fields = columns.chain(found.record.keys());
            for (name, value) in fields.filter(|&(_, value)| value != FieldValue::Missing) {
                if found.record.assignments().all(|(assigned, _)| assigned != name) {
                    self.print(out, found, line, name, value);
                }
            }
        }
    }
}

impl Captures {
    fn print(&self, out: &mut Writer, found: &Found, line: &Passage, name: &[u8], value: FieldValue) {
        self.layout.record(out, found, line, |out| {
            out.extend_from_slice(name);
            out.push(b'=');
            value.write(out);
        });
    }
}
