//! Times as logs and users write them, periods between two of them, and equal steps.
//!
//! A time is read whole or not at all. Reading never looks at the local zone: a [`Stamp`] holds only what was written,
//! and a [`LocalZone`] fills in the rest when a comparison needs it.

mod arithmetic;
mod bound;
mod clocks;
mod cursor;
mod dates;
mod format;
mod local;
mod moment;
mod period;
mod spellings;
mod stamp;
mod step;
mod timeline;
mod unix;
mod years;
mod zones;

pub use bound::Bound;
pub use format::TimeFormat;
pub use local::LocalZone;
pub use moment::{Moment, YearGuess};
pub use period::{Period, Years};
pub use spellings::{NotATime, TimeReader};
pub use stamp::Stamp;
pub use step::{Slot, SlotOrder, Step};
pub use timeline::{Disorder, Timeline};
