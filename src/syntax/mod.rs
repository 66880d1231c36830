//! From source text to a tree with source spans, and the diagnostics that point into the text.

mod ast;
pub mod builtins;
mod diagnostic;
mod escaped_quotes;
mod escapes;
mod guesses;
pub mod items;
mod language;
mod lexer;
mod parser;
mod programs;
mod source;
mod statistic;

pub use ast::{ActionStatement, Assignment, Definition, Expression, Form, Module, Name, Setting, Target, Test};
pub use diagnostic::{Code, Diagnostic, Result};
pub use escapes::{StringUse, plain_escape, without_escapes};
pub use guesses::{NO_ESCAPED_QUOTES, advise, closest};
pub use language::{Dialect, MAX_NESTING, MAX_NODES, QUOTES, is_name_char};
pub use parser::parse;
pub use programs::unsupported_function;
pub use source::{Contents, Origin, Source, SourceId, Sources, Span};
pub use statistic::Statistic;
