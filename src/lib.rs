//! SNOBOL4 patterns for Rust: the engine of the `snobgrep` command.
//!
//! ```
//! use snobgrep::Pattern;
//!
//! let call = Pattern::new(r#"IDENTIFIER . name "(" OPT(BAL) . arguments ")""#)?;
//! let found = call.find("x = max(a, min(b, c));")?.unwrap();
//! assert_eq!(found.get("name"), Some(&b"max"[..]));
//! assert_eq!(found.get("arguments"), Some(&b"a, min(b, c)"[..]));
//! # Ok::<(), snobgrep::Error>(())
//! ```
//!
//! The language is described in `docs/language.md`, and in the man page.

// Each module imports only from those above it.
mod memory;
mod tuning;

mod text;
mod threads;
mod time;

mod value;

mod quantity;

mod meaning;

mod record;

mod readers;

mod syntax;

mod compile;

mod strategy;

mod scanner;

mod filter;

mod library;

mod engine;

mod query;

mod matcher;

mod pattern;

mod advice;

mod input;
mod order;
mod output;

mod inspect;
mod suggest;
mod summary;

mod search;

mod cli;

#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod checks;

/// Only for this package's own binary.
#[doc(hidden)]
pub use cli::main;
/// Only for this package's own binary.
#[doc(hidden)]
pub use memory::out_of_memory;
pub use pattern::{Error, Match, Pattern};
