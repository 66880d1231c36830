//! The room that text takes in a terminal.

use unicode_width::UnicodeWidthStr;

pub fn width(text: &str) -> usize {
    text.width()
}

/// The blanks that take `text` up to `columns`.
pub fn padding(text: &str, columns: usize) -> String {
    " ".repeat(columns.saturating_sub(text.width()))
}

/// `text`, cut to `columns` if it is wider.
pub fn clip(text: &str, columns: usize) -> String {
    if text.width() <= columns {
        return text.to_owned();
    }
    let ends = text.char_indices().map(|(end, _)| end);
    text[..ends.take_while(|&end| text[..end].width() < columns).last().unwrap_or(0)].to_owned() + "…"
}
