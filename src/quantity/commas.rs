//! Numbers with a decimal comma, such as `1.200,50`. A CSV file whose separator is a semicolon has them.

use bstr::ByteSlice;

use super::Quantity;

/// What may stand between groups of three digits.
const GROUP_MARKS: [&str; 6] = [".", " ", "\u{A0}", "\u{202F}", "'", "\u{2019}"];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DecimalMark {
    #[default]
    Point,
    /// A comma is the decimal mark. A point still counts as one, unless a comma follows it.
    Comma,
}

/// How to read a text in which a comma is a decimal mark.
#[derive(Debug, PartialEq, Eq)]
pub enum CommaReading {
    AsWritten,
    /// Read it as it is written, but warn with [`CommaReading::DOUBT`].
    Doubtful,
    /// Read this text in its place. It has a decimal point, and no marks between groups of digits.
    Respelt(Vec<u8>),
}

impl CommaReading {
    pub const DOUBT: &str =
        "this file has decimal commas, and a number such as 1.200 is read as 1.2, though it may mean 1200";

    /// Decides how to read a text. The number may have a sign, a currency or a unit around it.
    pub fn of(text: &[u8]) -> CommaReading {
        let Some(start) = text.iter().position(u8::is_ascii_digit) else { return CommaReading::AsWritten };
        let (first, mut rest) = split_digits(&text[start..]);
        let can_group = first.len() <= 3 && first[0] != b'0';
        let mark = GROUP_MARKS.into_iter().find(|mark| can_group && rest.starts_with_str(mark));
        let mut groups = vec![first];
        while let Some((group, after)) = mark.and_then(|mark| rest.strip_prefix(mark.as_bytes())).map(split_digits)
            && group.len() == 3
        {
            groups.push(group);
            rest = after;
        }
        let respelt = match (rest, groups.len(), mark) {
            ([b',', fraction @ ..], ..) if fraction.first().is_some_and(u8::is_ascii_digit) => {
                [&text[..start], &groups.concat(), b".", fraction].concat()
            }
            (_, 2, Some(".")) if Quantity::parse(text).is_some() => return CommaReading::Doubtful,
            // Four groups may be an IPv4 address.
            (_, 1, _) | (_, 2 | 4, Some(".")) => return CommaReading::AsWritten,
            _ => [&text[..start], &groups.concat(), rest].concat(),
        };
        if Quantity::parse(&respelt).is_some() { CommaReading::Respelt(respelt) } else { CommaReading::AsWritten }
    }
}

fn split_digits(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count())
}

#[cfg(test)]
mod tests {
    use super::CommaReading;

    #[test]
    fn only_numbers_are_respelt() {
        let cases = [
            ("1.200,50", "1200.50"),
            ("1,200", "1.200"),
            ("-1\u{A0}200,5 €", "-1200.5 €"),
            ("1.200.000", "1200000"),
            ("1'200.5", "1200.5"),
            ("12,5%", "12.5%"),
            ("1,5E+03", "1.5E+03"),
            ("1,5 GB", "1.5 GB"),
        ];
        for (text, respelt) in cases {
            assert_eq!(CommaReading::of(text.as_bytes()), CommaReading::Respelt(respelt.into()), "{text}");
        }
        for text in ["1.5", "0.125", "1234.567", "1,200.50", "1,2,3", "a 1,5", "10.100.200.100", "09:14:02,5", "", "7"]
        {
            assert_eq!(CommaReading::of(text.as_bytes()), CommaReading::AsWritten, "{text}");
        }
        assert_eq!(CommaReading::of(b"1.200"), CommaReading::Doubtful);
    }
}
