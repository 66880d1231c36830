//! The kinds of output. The views and the summaries are two more, in `inspect/` and `summary/`.

pub mod captures;
pub mod count;
pub mod diff;
pub mod format;
pub mod json;
pub mod lines;
pub mod matches;
pub mod paths;
pub mod printed;
pub mod quiet;
pub mod replace;
pub mod rows;
