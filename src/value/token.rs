//! What the text of a token stands for, under `--typed`.

use bstr::ByteSlice;
use serde_json::value::RawValue;

use super::Number;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TokenType {
    /// A number, or `-` for none.
    Number,
    /// A number that is `-1` if the time was never taken. Figures leave that out, with or without `--typed`.
    Timer,
    Quoted,
    CsvField,
    Json,
}

impl TokenType {
    /// Each, as `TYPED` spells it.
    pub const NAMES: [(&str, TokenType); 5] = [
        ("number", TokenType::Number),
        ("timer", TokenType::Timer),
        ("quoted", TokenType::Quoted),
        ("csv", TokenType::CsvField),
        ("json", TokenType::Json),
    ];

    /// Whether a text is a token of this type. `TYPED` can be put around any pattern, and other text stays text.
    pub fn fits(self, text: &[u8]) -> bool {
        match self {
            TokenType::Number | TokenType::Timer => text == b"-" || is_number(text),
            TokenType::Quoted => matches!(text, [first @ (b'"' | b'\''), .., last] if first == last),
            TokenType::CsvField => true,
            TokenType::Json => serde_json::from_str::<&RawValue>(&text.to_str_lossy()).is_ok(),
        }
    }

    /// The type to give text that is already this token's value, so that it is not converted twice.
    pub fn of_value(self) -> Option<TokenType> {
        matches!(self, TokenType::Number | TokenType::Timer | TokenType::Json).then_some(TokenType::Json)
    }

    /// Appends the value of a token's text. False if it has none.
    pub fn write_value(self, text: &[u8], out: &mut Vec<u8>) -> bool {
        match (self, text) {
            (TokenType::Number | TokenType::Timer, b"-") => return false,
            (TokenType::Number | TokenType::Timer, _) => write_number(text, out),
            (TokenType::Quoted, [_, inside @ .., _]) => unescape(inside, out),
            (TokenType::CsvField, [b'"', inside @ .., b'"']) => inside.replace_into(b"\"\"", b"\"", out),
            (TokenType::Quoted | TokenType::CsvField | TokenType::Json, _) => out.extend_from_slice(text),
        }
        true
    }
}

/// Whether it is digits, with perhaps a sign, a point and an exponent.
pub fn is_number(text: &[u8]) -> bool {
    // Rust also reads "inf" and "nan" as numbers.
    let is_real = || text.iter().any(u8::is_ascii_digit) && text.to_str().is_ok_and(|text| text.parse::<f64>().is_ok());
    Number::digits(text).is_some() || is_real()
}

/// Whether it is a number that nobody would mean as text: it has no `+`, no exponent and no zero in front.
pub fn is_plain_decimal(text: &[u8]) -> bool {
    let unsigned = text.strip_prefix(b"-").unwrap_or(text);
    let (whole, fraction) = unsigned.split_once_str(".").unwrap_or((unsigned, b"0"));
    let is_digits = |part: &[u8]| !part.is_empty() && part.iter().all(u8::is_ascii_digit);
    is_digits(whole) && is_digits(fraction) && (whole == b"0" || whole[0] != b'0')
}

/// Spells it as JSON does. It stays digits all the way, so a long one loses none.
fn write_number(text: &[u8], out: &mut Vec<u8>) {
    let (digits, exponent) = text.split_at(text.find_byteset(b"eE").unwrap_or(text.len()));
    let (whole, fraction) = digits.split_once_str(".").unwrap_or((digits, b""));
    let whole = whole.trim_start_with(|first| "+-0".contains(first));
    let fraction = fraction.trim_end_with(|last| last == '0');
    let is_negative = text.starts_with(b"-") && whole.len() + fraction.len() > 0;
    out.extend(is_negative.then_some(b'-'));
    out.extend_from_slice(if whole.is_empty() { b"0" } else { whole });
    out.extend((!fraction.is_empty()).then_some(b'.'));
    out.extend_from_slice(fraction);
    out.extend_from_slice(exponent);
}

/// The escapes that JSON and C share, `\u` and `\x`. A backslash before any other letter or digit is kept.
pub fn unescape(mut rest: &[u8], out: &mut Vec<u8>) {
    while let Some((before, after)) = rest.split_once_str("\\") {
        out.extend_from_slice(before);
        let (byte, length) = match after {
            [b'n', ..] => (b'\n', 1),
            [b't', ..] => (b'\t', 1),
            [b'r', ..] => (b'\r', 1),
            [b'b', ..] => (0x08, 1),
            [b'f', ..] => (0x0C, 1),
            [b'x', digits @ ..] if let Some(byte) = hexadecimal(digits, 2) => (byte as u8, 3),
            [b'u', ..] if let Some((character, length)) = code_point(after) => {
                out.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
                rest = &after[length..];
                continue;
            }
            [other, ..] if other.is_ascii() && !other.is_ascii_alphanumeric() => (*other, 1),
            _ => (b'\\', 0),
        };
        out.push(byte);
        rest = &after[length..];
    }
    out.extend_from_slice(rest);
}

/// The character of `u00e9` or of `ud83d\ude00`, and the length of that.
fn code_point(text: &[u8]) -> Option<(char, usize)> {
    let first = hexadecimal(&text[1..], 4)?;
    let second = text[5..].strip_prefix(b"\\u").and_then(|digits| hexadecimal(digits, 4));
    let character = char::decode_utf16([first].into_iter().chain(second)).next()?.ok()?;
    Some((character, 6 * character.len_utf16() - 1))
}

fn hexadecimal(text: &[u8], length: usize) -> Option<u16> {
    text.get(..length)?.iter().try_fold(0, |sum, &digit| Some(sum << 4 | char::from(digit).to_digit(16)? as u16))
}
