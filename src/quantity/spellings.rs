//! Reads `1,200`, `88%`, `$2000`, `1m3s` and `1.5 GiB`.

use bstr::ByteSlice;

use super::{Decimal, Quantity, QuantityKind};

pub const CURRENCY_SIGNS: [char; 8] = ['$', '€', '£', '¥', '₹', '₩', '₽', '¢'];

const SECOND: i64 = 1_000_000_000;
const DAY: i64 = 24 * 3600 * SECOND;
/// The units of time, each with its length in nanoseconds, the longest first. A year has 365 days, as in kubectl.
const DURATIONS: [(&[&str], i64); 9] = [
    (&["y"], 365 * DAY),
    (&["w", "week", "weeks"], 7 * DAY),
    (&["d", "day", "days"], DAY),
    (&["h", "hr", "hrs", "hour", "hours"], 3600 * SECOND),
    (&["m", "min", "mins", "minute", "minutes"], 60 * SECOND),
    (&["s", "sec", "secs", "second", "seconds"], SECOND),
    (&["ms", "msec", "msecs", "millis", "millisecond", "milliseconds"], 1_000_000),
    (&["us", "\u{B5}s", "\u{3BC}s", "usec", "usecs", "microsecond", "microseconds"], 1000),
    (&["ns", "nsec", "nsecs", "nanosecond", "nanoseconds"], 1),
];

impl Quantity {
    /// Reads a quantity, ignoring blanks around it.
    #[inline]
    pub fn parse(text: &[u8]) -> Option<Quantity> {
        // The first byte rules out most text that is no quantity.
        let is_word_or_path = text.first()?.is_ascii_alphabetic() || text[0] == b'/';
        if is_word_or_path { None } else { plain(text).or_else(|| with_marks(text.trim_ascii())) }
    }
}

#[inline]
fn plain(text: &[u8]) -> Option<Quantity> {
    let is_real = || text.iter().any(|byte| matches!(byte, b'.' | b'e' | b'E'));
    Some(Quantity {
        value: Decimal::parse(text)?,
        kind: if is_real() { QuantityKind::Real } else { QuantityKind::Integer },
    })
}

fn with_marks(text: &[u8]) -> Option<Quantity> {
    // Both `-$5` and `$-5` are written.
    let (sign, unsigned) = split_sign(text);
    let (sign, digits, is_money) = match after_currency(unsigned).map(without_blank) {
        Some(amount) if sign.is_empty() => (split_sign(amount).0, split_sign(amount).1, true),
        Some(amount) => (sign, amount, true),
        None => (sign, unsigned, false),
    };
    let (number, rest) = leading_number(digits)?;
    let unit = without_blank(rest);
    let Quantity { value, kind } = match unit {
        b"" => number,
        _ if is_money => return None,
        _ if unit == b"%" || after_currency(unit) == Some(b"") => number,
        _ if let Some(bytes) = bytes_in(unit) => {
            Quantity { value: number.value.times(&bytes.into()), kind: QuantityKind::Size }
        }
        _ => Quantity { value: seconds(number.value, unit)?, kind: QuantityKind::Duration },
    };
    Some(Quantity { value: if sign == b"-" { value.negated() } else { value }, kind })
}

fn split_sign(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(usize::from(matches!(text, [b'-' | b'+', ..])))
}

fn after_currency(text: &[u8]) -> Option<&[u8]> {
    let (first, length) = bstr::decode_utf8(text);
    CURRENCY_SIGNS.contains(&first?).then(|| &text[length..])
}

/// Takes off one blank, which may be a no-break space.
fn without_blank(text: &[u8]) -> &[u8] {
    [" ", "\u{A0}", "\u{202F}"].iter().find_map(|blank| text.strip_prefix(blank.as_bytes())).unwrap_or(text)
}

/// The number with no sign that a text starts with, and the rest of the text.
fn leading_number(text: &[u8]) -> Option<(Quantity, &[u8])> {
    let run = |from: usize, marks: &[u8]| {
        from + text[from..].iter().take_while(|byte| byte.is_ascii_digit() || marks.contains(byte)).count()
    };
    let end = run(0, b",.");
    let end = match text[end..] {
        [b'e' | b'E', b'0'..=b'9', ..] => run(end + 1, b""),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => run(end + 2, b""),
        _ => end,
    };
    let (digits, rest) = text.split_at(end);
    if !digits.contains(&b',') {
        return Some((plain(digits)?, rest));
    }
    // A comma separates thousands. In `1,5` and `0,125` it must mean something else, and we do not guess what.
    let (whole, fraction) = digits.split_once_str(".").unwrap_or((digits, b""));
    let mut groups = whole.split_str(",");
    let starts_well = groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && first[0] != b'0');
    let is_grouped = starts_well && groups.all(|group| group.len() == 3) && !fraction.contains(&b',');
    Some((plain(&digits.replace(",", "")).filter(|_| is_grouped)?, rest))
}

/// How many bytes a unit stands for. A lone `k` is not read, since it is 1,000 to some programs and 1,024 to others.
/// Nor is `Mb`, which counts bits.
fn bytes_in(unit: &[u8]) -> Option<i64> {
    let (base, prefix): (i64, _) = match *unit {
        [b'B'] => return Some(1),
        _ if unit.eq_ignore_ascii_case(b"byte") || unit.eq_ignore_ascii_case(b"bytes") => return Some(1),
        [prefix] | [prefix, b'i'] | [prefix, b'i', b'B'] if prefix.is_ascii_uppercase() => (1024, prefix),
        [prefix @ b'k', b'i', b'B'] | [prefix @ b'a'..=b'z', b'i', b'b'] => (1024, prefix),
        [prefix @ (b'A'..=b'Z' | b'k'), b'B'] | [prefix @ b'a'..=b'z', b'b'] => (1000, prefix),
        _ => return None,
    };
    Some(base.pow(1 + b"KMGTPE".find_byte(prefix.to_ascii_uppercase())? as u32))
}

/// Reads a duration such as `1m3s`, in which each part has a shorter unit than the one before. `rest` starts with the
/// first unit.
fn seconds(mut number: Decimal, mut rest: &[u8]) -> Option<Decimal> {
    let (mut sum, mut units) = (Decimal::ZERO, DURATIONS.iter());
    loop {
        let (name, after) = rest.split_at(rest.find_byteset(b"0123456789. ").unwrap_or(rest.len()));
        let &(_, nanoseconds) = units.find(|(names, _)| names.iter().any(|known| known.as_bytes() == name))?;
        sum.add(&number.times(&Decimal::of_billionths(nanoseconds)));
        if after.is_empty() {
            return Some(sum);
        }
        let (next, after) = leading_number(without_blank(after))?;
        (number, rest) = (next.value, without_blank(after));
    }
}

#[cfg(test)]
mod tests {
    use super::Quantity;

    fn read(text: &str) -> Option<String> {
        Quantity::parse(text.as_bytes()).map(|Quantity { value, kind }| format!("{kind:?} {value}"))
    }

    #[test]
    fn each_spelling_is_read() {
        let cases: [(&str, &[&str]); 9] = [
            ("Integer 1200", &["1200", "1,200", "$1,200", " 1200% ", "1200 €", "+£ 1200"]),
            ("Real -1200.5", &["-1,200.50", "-$1200.5", "$-1200.5", "-1.2005e3%"]),
            ("Duration 0.00025", &["250µs", "250μs", "250 us", ".25ms", "2.5e5ns"]),
            ("Duration 63", &["1m3s", "1min 3s", "1 minute 3 seconds", "1.05m", "63,000 ms"]),
            ("Duration -266400", &["-3d2h", "-74h0m0s"]),
            ("Duration 31622400", &["1y1d", "52w2d"]),
            ("Size 1536", &["1.5K", "1.5Ki", "1.5 KiB", "1.5kiB", "1,536 bytes", "1536B", "1.536kB"]),
            ("Size 2000000", &["2MB", "2mb", "2000KB"]),
            ("Size 1152921504606846976", &["1E", "1024Pi"]),
        ];
        for (expected, spellings) in cases {
            spellings.iter().for_each(|text| assert_eq!(read(text).as_deref(), Some(expected), "{text}"));
        }
    }

    #[test]
    fn nothing_is_guessed() {
        let texts = "1,5|0,125|12,34,567|1.200,50|1,200,|1 200|5k|10Mb|1s1m|1s1s|1m3|1m-3s|5 MB/s|$5M|$5%|--5|-$-5|1.2.3s|s|%|-|1S";
        texts.split('|').for_each(|text| assert_eq!(read(text), None, "{text}"));
    }
}
