//! Showing untrusted text to a person: nothing in it may act on the terminal.

use std::fmt::Write;

/// `text` with control characters, direction overrides and invalid bytes spelt out.
pub fn visible(text: &[u8]) -> String {
    let mut shown = String::new();
    for chunk in text.utf8_chunks() {
        for character in chunk.valid().chars() {
            let _ = match character {
                '\t' | '\n' | '\r' => write!(shown, "{}", character.escape_default()),
                '\0'..='\x1F' | '\x7F' => write!(shown, "\\x{:02X}", character as u32),
                '\u{80}'..='\u{9F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => {
                    write!(shown, "{}", character.escape_unicode())
                }
                _ => shown.write_char(character),
            };
        }
        for byte in chunk.invalid() {
            let _ = write!(shown, "\\x{byte:02X}");
        }
    }
    shown
}

/// [`visible`] text in double quotes, cut short if it is long.
pub fn quoted(text: &[u8]) -> String {
    let end = super::Unit::CodePoint.advance(text, 0, 60).unwrap_or(text.len());
    let more = if end < text.len() { "…" } else { "" };
    format!("\"{}{more}\"", visible(&text[..end]).replace('"', "\\\""))
}

/// An argument as bash and zsh must be given it, on one line.
pub fn for_shell(argument: &[u8]) -> String {
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"_-./,:+@=".contains(byte);
    let shown = visible(argument);
    if shown.as_bytes() != argument {
        let mut spelt = "$'".to_owned();
        for byte in argument {
            let _ = if is_plain(byte) { spelt.write_char(char::from(*byte)) } else { write!(spelt, "\\x{byte:02X}") };
        }
        return spelt + "'";
    }
    // zsh expands a word that starts with `=`.
    let is_bare = argument.iter().all(is_plain) && argument.first().is_some_and(|&first| first != b'=');
    if is_bare { shown } else { format!("'{}'", shown.replace('\'', r"'\''")) }
}
