//! What the pattern assigns to `OUTPUT`, a line for each assignment.

use crate::output::layout::Layout;
use crate::output::printout::Writer;
use crate::output::sink::{Detail, Label, LineRole, Sink, Wants};
use crate::value::Datum;

#[derive(Clone)]
pub struct Printed(pub Layout);

impl Sink for Printed {
    fn wants(&self) -> Wants {
        // It is making the matches that prints.
        Wants { paths: false, ..Wants::of(Detail::Matches) }
    }

    fn output(&mut self, out: &mut Writer, value: Datum, label: &Label) {
        let out = out.bytes();
        self.0.prefix(out, label, LineRole::Selected);
        value.write(out);
        out.push(self.0.record_end());
    }
}
