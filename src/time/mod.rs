//! Times as logs and users write them, periods between two of them, and equal steps.

mod period;
mod spellings;
mod stamp;
mod step;
mod unix;
mod zones;

pub use period::{Bound, Period};
pub use stamp::Stamp;
pub use step::{Slot, Step};
