//! Characters, sets, case folding, lines and vector scans. Nothing here knows of patterns.
//!
//! All of the library's `unsafe` is here, in `simd`.

mod align;
mod byte_set;
mod chars;
mod class;
mod division;
mod fold;
mod lines;
mod quoting;
mod rows;
mod set;
#[allow(unsafe_code)]
mod simd;
mod string_list;
mod visible;

pub use align::{clip, padding, width};
pub use byte_set::ByteSet;
pub use chars::{Unit, is_continuation};
pub use class::{Class, Subject};
pub use division::{CutFinder, Division, EntryTest, Normalised, Placement, Subjects};
pub use fold::Case;
pub use lines::{LINES_AT_ONCE, Line, Newline};
pub use quoting::{CsvDialect, LineStart, Unquoted};
pub use rows::{RowSyntax, is_rule};
pub use set::CharSet;
pub use simd::{Probe, Reversed, Simd, Stencil, Survey, prefetch};
pub use string_list::StringList;
pub use visible::{for_shell, quoted, visible};
