//! Integers and reals, and their conversion from and to strings.

use std::cmp::Ordering;
use std::io::Write;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Integer(i64),
    /// Always finite.
    Real(f64),
}

impl Number {
    /// Reads a numeric string. Blanks around it are ignored, and the null string is 0.
    /// As in SPITBOL, a digit or a point must come first, and digits too many for an integer make a real.
    pub fn parse(text: &[u8]) -> Option<Number> {
        if let Some(whole) = Number::digits(text) {
            return Some(Number::Integer(whole));
        }
        // Most text that is no number shows it at once.
        text.first().is_none_or(|first| b"0123456789+-. \t".contains(first)).then_some(())?;
        let text = str::from_utf8(text).ok()?.trim_matches([' ', '\t']);
        if text.is_empty() {
            return Some(Number::Integer(0));
        }
        if !text.strip_prefix(['+', '-']).unwrap_or(text).starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            return None;
        }
        text.parse().map(Number::Integer).ok().or_else(|| Number::real(text.parse().ok()?))
    }

    /// The value of a text that is only digits, and too few of them to overflow.
    #[inline]
    pub fn digits(text: &[u8]) -> Option<i64> {
        if let (Some(&first), Some(&last), 4..=8) = (text.first_chunk(), text.last_chunk(), text.len()) {
            return up_to_eight_digits(first, last, text.len() as u32);
        }
        let add = |sum: i64, byte: &u8| byte.is_ascii_digit().then(|| sum * 10 + i64::from(byte - b'0'));
        (1..=18).contains(&text.len()).then(|| text.iter().try_fold(0, add))?
    }

    pub fn real(value: f64) -> Option<Number> {
        // Adding zero turns -0 into 0.
        value.is_finite().then_some(Number::Real(value + 0.0))
    }

    pub fn as_real(self) -> f64 {
        match self {
            Number::Integer(value) => value as f64,
            Number::Real(value) => value,
        }
    }

    /// The value where an integer is needed. A real loses its fraction.
    pub fn truncate(self) -> i64 {
        match self {
            Number::Integer(value) => value,
            Number::Real(value) => value as i64,
        }
    }

    pub fn compare(self, other: Number) -> Ordering {
        match (self, other) {
            (Number::Integer(left), Number::Integer(right)) => left.cmp(&right),
            _ => self.as_real().total_cmp(&other.as_real()),
        }
    }

    /// Appends the number as a string. A real has 15 significant digits and always a point: `9.`.
    pub fn write(self, out: &mut Vec<u8>) {
        let start = out.len();
        self.write_plain(out);
        if matches!(self, Number::Real(_)) && !out[start..].contains(&b'.') {
            let exponent = out[start..].iter().position(|&byte| byte == b'e');
            out.insert(exponent.map_or(out.len(), |found| start + found), b'.');
        }
    }

    /// Appends the number as other programs read it, with no point after a whole real.
    pub fn write_plain(self, out: &mut Vec<u8>) {
        match self {
            Number::Integer(value) => out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes()),
            Number::Real(value) => {
                let start = out.len();
                let _ = write!(out, "{value:.14e}");
                let rounded = str::from_utf8(&out[start..]).ok().and_then(|text| text.parse::<f64>().ok());
                let rounded = rounded.filter(|rounded| rounded.is_finite()).unwrap_or(value);
                out.truncate(start);
                let _ = match rounded.abs() {
                    0.0 | 1e-4..1e15 => write!(out, "{rounded}"),
                    _ => write!(out, "{rounded:e}"),
                };
            }
        }
    }
}

/// The value of a text of four to eight digits, given its first four and its last four. It takes no branch on the length,
/// which a processor would guess wrongly in a column of sizes.
#[inline(always)]
fn up_to_eight_digits(first: [u8; 4], last: [u8; 4], length: u32) -> Option<i64> {
    let [first, last] = [first, last].map(|bytes| u64::from(u32::from_le_bytes(bytes) ^ 0x3030_3030));
    // Each byte is now one digit's value, with zeros in front. Where the halves overlap, they are the same.
    let digits = first << (8 * (8 - length)) | last << 32;
    if (digits.wrapping_add(0x7676_7676_7676_7676) | digits) & 0x8080_8080_8080_8080 != 0 {
        return None;
    }
    let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    Some((fours & 0xffff) as i64 * 10_000 + (fours >> 32) as i64)
}

#[cfg(test)]
mod tests {
    use super::Number::{self, Integer, Real};

    #[test]
    fn numeric_strings() {
        let cases = [
            ("", Some(Integer(0))),
            (" -12 ", Some(Integer(-12))),
            ("1.", Some(Real(1.0))),
            ("2.5e2", Some(Real(250.0))),
            ("99999999999999999999", Some(Real(1e20))),
            ("-", None),
            (".5", Some(Real(0.5))),
            ("-.25", Some(Real(-0.25))),
            (".", None),
            (".e1", None),
            ("inf", None),
            ("1e999", None),
            ("1 2", None),
        ];
        for (text, number) in cases {
            assert_eq!(Number::parse(text.as_bytes()), number, "{text}");
        }
    }

    #[test]
    fn reals_have_fifteen_digits_and_a_point() {
        for (value, text) in
            [(9.0, "9."), (0.1 + 0.2, "0.3"), (1e20, "1.e20"), (-1.5e-7, "-1.5e-7"), (2.0 / 3.0, "0.666666666666667")]
        {
            let mut out = Vec::new();
            Real(value).write(&mut out);
            assert_eq!(String::from_utf8(out).unwrap(), text);
        }
    }

    #[test]
    fn digits_of_every_length_are_read_and_any_other_byte_is_refused() {
        for model in [b"907182635409876543", b"999999999999999999"] {
            for text in (1..=model.len()).map(|length| &model[..length]) {
                assert_eq!(Number::digits(text), str::from_utf8(text).unwrap().parse().ok());
                for (at, byte) in (0..text.len()).flat_map(|at| (0..=u8::MAX).map(move |byte| (at, byte))) {
                    let changed = [&text[..at], &[byte], &text[at + 1..]].concat();
                    assert_eq!(Number::digits(&changed).is_some(), byte.is_ascii_digit(), "{changed:?}");
                }
            }
        }
    }
}
