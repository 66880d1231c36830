//! Turns what a search selects into bytes. Nothing here searches, or writes to a file.
//!
//! Each kind of output is a [`Sink`], with a file of its own in `sinks/`. The other files are what they share.

mod cells;
mod colour;
mod fields;
mod hunks;
mod layout;
mod line_ends;
mod marks;
mod printout;
mod sink;
pub mod sinks;
mod template;

pub use cells::{Formulas, RowFormat, RowWriter, json_string};
pub use colour::Palette;
pub use fields::{Choice, Column, Selector, Vocabulary};
pub use layout::Layout;
pub use printout::{Note, NoteKind, Printout, TableHeader, Writer};
pub use sink::{Coverage, Detail, Gatherer, Label, LineRole, Outcome, Passage, Prefix, Sink, Wants};
pub use template::{Template, TemplateError};
