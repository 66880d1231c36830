//! What the language allows: its limits, its dialects and its names.

/// How deep brackets, operators and definitions may nest.
pub const MAX_NESTING: usize = 500;
/// How many nodes a pattern may have once its definitions are expanded.
pub const MAX_NODES: usize = 4_000_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    #[default]
    Extended,
    /// Standard SNOBOL4 only.
    Strict,
}

pub fn is_name_char(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// What a string can be in. The backquote is an extension, for text that has both of the others.
pub const QUOTES: [char; 3] = ['"', '\'', '`'];
