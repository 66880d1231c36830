//! Turns lines and matches into bytes. Nothing here searches, or writes to a file.

mod colour;
mod lines;
mod marks;
mod records;
mod template;

pub use colour::{Ink, Palette};
pub use lines::{Label, Layout, Prefix, Role};
pub use marks::Marks;
pub use records::{Cells, Found, Records, json_string};
pub use template::Template;
