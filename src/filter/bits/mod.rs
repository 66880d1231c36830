//! The bit-stream filter: every cursor of a few thousand bytes moves at once.
//!
//! A stream has a bit for each byte. One stream marks each set's members, and another marks every
//! place where a cursor can be. `ANY` is then a shift, and `SPAN` an addition, whose carry runs to
//! the end of each run (the idea of Cameron's Parabix).
//!
//! The pattern is run backwards, over reversed text. That leaves the marks on the places where a
//! match *starts*, which is what the scanner wants to know, and it makes look-ahead an ordinary step.
//! A segment holds whole lines, so nothing carries from one to the next.
//!
//! The cost is the number of steps and sets, whatever the text, so this loses to a rare literal
//! and, for very large patterns, to the DFA.

mod lines;
mod plan;
mod run;
mod segment;
mod streams;

pub use plan::StreamPlan;
pub use segment::Segment;
