//! The text of a JSON value that has been checked: strings without their escapes, and nested values on one line.

use super::parser::{Token, TokenKind, is_blank};

/// The text of a string, which is put into `room` if it has escapes.
#[inline(always)]
pub fn string_of<'a>(token: Token, text: &'a [u8], room: &'a mut Vec<u8>) -> &'a [u8] {
    if token.kind == TokenKind::String {
        return &text[token.inside()];
    }
    room.clear();
    unescape(&text[token.inside()], room);
    room
}

/// Appends what the inside of a string stands for. Half of a surrogate pair becomes U+FFFD.
pub fn unescape(mut rest: &[u8], out: &mut Vec<u8>) {
    while let Some(backslash) = memchr::memchr(b'\\', rest) {
        out.extend_from_slice(&rest[..backslash]);
        rest = &rest[backslash..];
        let (character, length) = match rest[1] {
            b'b' => ('\x08', 2),
            b'f' => ('\x0C', 2),
            b'n' => ('\n', 2),
            b'r' => ('\r', 2),
            b't' => ('\t', 2),
            b'u' => {
                let units = rest.chunks(6).take(2).map_while(code_unit);
                let decoded = char::decode_utf16(units).next().and_then(Result::ok);
                let character = decoded.unwrap_or(char::REPLACEMENT_CHARACTER);
                (character, 6 * character.len_utf16())
            }
            itself => (itself.into(), 2),
        };
        out.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
        rest = &rest[length..];
    }
    out.extend_from_slice(rest);
}

/// The number in an escape such as `\u00e9`.
fn code_unit(escape: &[u8]) -> Option<u16> {
    u16::from_str_radix(str::from_utf8(escape.strip_prefix(b"\\u")?).ok()?, 16).ok()
}

/// Appends a value without the blanks and line ends between its parts.
pub fn compact(value: &[u8], out: &mut Vec<u8>) {
    let (mut is_in_string, mut is_escaped) = (false, false);
    for &byte in value {
        is_in_string ^= byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        out.extend((is_in_string || !is_blank(byte)).then_some(byte));
    }
}
