//! `-c`: how many are selected in each file.

use crate::output::layout::Layout;
use crate::output::printout::Printout;
use crate::output::sink::{Detail, Label, LineRole, Prefix, Sink, Wants};

#[derive(Clone)]
pub struct Count(pub Layout);

impl Sink for Count {
    fn wants(&self) -> Wants {
        Wants::of(Detail::Count)
    }

    fn end_file(&self, out: &mut Printout, label: &Label, selected: u64) {
        let prefix = Prefix { path: label.prefix.path, ..Prefix::default() };
        self.0.prefix(&mut out.bytes, &Label { prefix, ..*label }, LineRole::Selected);
        out.bytes.extend_from_slice(itoa::Buffer::new().format(selected).as_bytes());
        out.bytes.push(b'\n');
    }
}
