//! The kinds of output. The views are one more, in `inspect/`.

pub mod captures;
pub mod count;
pub mod format;
pub mod json;
pub mod lines;
pub mod matches;
pub mod paths;
pub mod printed;
pub mod quiet;
pub mod replace;
pub mod rows;
