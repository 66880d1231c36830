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
}
