//! `-l` and `-L`: the names of files.

use crate::output::colour::Ink;
use crate::output::layout::Layout;
use crate::output::printout::Printout;
use crate::output::sink::{Coverage, Detail, Label, Sink, Wants};

#[derive(Clone)]
pub enum Paths {
    WithSelected(Layout),
    WithoutSelected(Layout),
}

impl Sink for Paths {
    fn wants(&self) -> Wants {
        let coverage = if let Paths::WithSelected(_) = self { Coverage::Selected } else { Coverage::EveryFile };
        Wants { coverage, ..Wants::of(Detail::Presence) }
    }

    fn end_file(&self, out: &mut Printout, label: &Label, selected: u64) {
        if let (Paths::WithSelected(layout), 1..) | (Paths::WithoutSelected(layout), 0) = (self, selected) {
            layout.palette.paint(&mut out.bytes, Ink::Path, label.path);
            out.bytes.push(if layout.null_after_path { 0 } else { b'\n' });
        }
    }
}
