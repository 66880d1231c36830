//! `-q`: nothing but the exit status, as soon as that is known.

use crate::output::printout::Printout;
use crate::output::sink::{Detail, Label, Sink, Wants};

#[derive(Clone)]
pub struct Quiet;

impl Sink for Quiet {
    fn wants(&self) -> Wants {
        Wants::of(Detail::Presence)
    }

    fn end_file(&self, out: &mut Printout, _: &Label, selected: u64) {
        out.ends_run |= selected > 0;
    }
}
