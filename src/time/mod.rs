//! Times as logs and users write them, and periods between two of them.

mod period;
mod spellings;
mod stamp;

pub use period::{Bound, Period};
pub use stamp::Stamp;
