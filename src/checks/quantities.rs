//! Holds the quantities and the arithmetic of `--where` to exact rationals from another crate.

use std::sync::{Arc, LazyLock};

use bigdecimal::num_bigint::BigInt;
use bigdecimal::{Signed, Zero};
use num_rational::BigRational;

use super::generate::Choices;
use super::robustness::query_of;
use crate::compile::Options;
use crate::engine::Engine;
use crate::quantity::QuantityKind::{self, Duration, Integer, Real, Size};
use crate::quantity::{Quantity, Sum};
use crate::scanner::Limits;
use crate::syntax::Source;
use crate::value::Relation;

/// The units of time, each with its length in nanoseconds, the longest first.
const DURATIONS: [(&[&str], u64); 8] = [
    (&["y"], 31_536_000_000_000_000),
    (&["d", "days"], 86_400_000_000_000),
    (&["h", "hours"], 3_600_000_000_000),
    (&["m", "min"], 60_000_000_000),
    (&["s", "sec", "seconds"], 1_000_000_000),
    (&["ms", "msec"], 1_000_000),
    (&["µs", "μs", "us"], 1000),
    (&["ns"], 1),
];
const SIZES: [(&[&str], u64); 9] = [
    (&["B", "bytes"], 1),
    (&["kB", "KB", "kb"], 1000),
    (&["K", "Ki", "KiB"], 1 << 10),
    (&["MB", "mb"], 1_000_000),
    (&["M", "Mi", "MiB"], 1 << 20),
    (&["GB"], 1_000_000_000),
    (&["G", "Gi", "GiB"], 1 << 30),
    (&["TB"], 1_000_000_000_000),
    (&["T", "Ti", "TiB"], 1 << 40),
];
const FIELDS: [&str; 3] = ["first", "second_one", "third"];

/// A quantity or an expression, with the value that it should have. It has no value if it should be an error.
#[derive(Clone)]
struct Written {
    text: String,
    value: Option<(BigRational, QuantityKind)>,
}

fn whole(number: impl Into<BigInt>) -> BigRational {
    BigRational::from_integer(number.into())
}

impl Choices<'_> {
    fn digits(&mut self) -> String {
        (0..self.pick(&[1, 1, 2, 3, 5, 10, 19, 25])).map(|_| self.pick(&['1', '0', '2', '3', '5', '7', '9'])).collect()
    }

    /// A number with no sign.
    fn unsigned(&mut self) -> (String, BigRational, QuantityKind) {
        let (digits, fraction) = (self.digits(), (self.below(3) == 2).then(|| self.digits()));
        let all: BigInt = [&*digits, fraction.as_deref().unwrap_or("")].concat().parse().expect("digits");
        let value = whole(all) / whole(10).pow(fraction.as_ref().map_or(0, String::len) as i32);
        let kind = if fraction.is_some() { Real } else { Integer };
        let text = digits + &fraction.map_or(String::new(), |fraction| format!(".{fraction}"));
        match self.pick(&[0, 0, 0, 0, 0, 3, -2, -30, 40]) {
            0 => (text, value, kind),
            exponent => (format!("{text}e{exponent}"), value * whole(10).pow(exponent), Real),
        }
    }

    /// Generates a quantity in a spelling that needs no quotes in a test, even between parentheses.
    fn quantity(&mut self, kind: QuantityKind) -> (String, BigRational, QuantityKind) {
        let (text, value, own_kind) = self.unsigned();
        let blank = self.pick(&["", "", " "]);
        match kind {
            Integer | Real => {
                (self.pick(&["{}", "{}", "{}", "{}%", "${}", "€{}"]).replace("{}", &text), value, own_kind)
            }
            Size => {
                let (names, bytes) = self.pick(&SIZES);
                (format!("{text}{blank}{}", self.pick(names)), value * whole(bytes), Size)
            }
            Duration => {
                let first = self.below(DURATIONS.len());
                let (names, nanoseconds) = DURATIONS[first];
                let (mut text, mut value) = (format!("{text}{blank}{}", self.pick(names)), value * whole(nanoseconds));
                for (names, nanoseconds) in DURATIONS[first + 1..].iter().take(self.below(3)) {
                    let (more, count, _) = self.unsigned();
                    (text, value) = (text + &more + names[0], value + count * whole(*nanoseconds));
                }
                (text, value / whole(1_000_000_000), Duration)
            }
        }
    }

    /// Generates a quantity in any spelling that a field can hold.
    fn field_value(&mut self, kind: QuantityKind) -> (String, BigRational, QuantityKind) {
        let (mut text, value, kind) = self.quantity(kind);
        let (start, has_commas) = (text.find(|c: char| c.is_ascii_digit()).unwrap_or(0), self.below(3) == 2);
        let end = text[start..].find(|c: char| !c.is_ascii_digit()).map_or(text.len(), |length| start + length);
        if has_commas && !text[start..].starts_with('0') && !text[end..].starts_with('e') {
            (start + 1..end).rev().skip(2).step_by(3).for_each(|at| text.insert(at, ','));
        }
        if self.below(4) == 3 { (format!("-{text}"), -value, kind) } else { (text, value, kind) }
    }

    fn expression(&mut self, fields: &[Written; 3], usual: QuantityKind, depth: usize) -> Written {
        let operator = match self.below(if depth == 0 { 4 } else { 11 }) {
            place @ 0..3 => return Written { text: FIELDS[place].to_owned(), ..fields[place].clone() },
            3 => {
                let kind = self.pick(&[usual, usual, Integer]);
                let (text, value, kind) = self.quantity(kind);
                return Written { text, value: Some((value, kind)) };
            }
            choice => ["+", "-", "*", "/", "/", "**", "REMDR"][choice - 4],
        };
        let left = self.expression(fields, usual, depth - 1);
        let right = match (operator, self.below(6) as i32 - 2) {
            ("**", power) => Written { text: format!("({power})"), value: Some((whole(power), Integer)) },
            // SNOBOL4's functions take only names and SNOBOL4's own numbers.
            ("REMDR", _) if !FIELDS.contains(&&*left.text) => return left,
            ("REMDR", _) => Written { text: FIELDS[0].to_owned(), ..fields[0].clone() },
            _ => self.expression(fields, usual, depth - 1),
        };
        let text = match operator {
            "REMDR" => format!("REMDR({}, {})", left.text, right.text),
            _ => format!("({} {operator} {})", left.text, right.text),
        };
        Written { text, value: left.value.zip(right.value).and_then(|(left, right)| compute(left, operator, right)) }
    }
}

/// The rules of `docs/queries.md`, written out again.
fn compute(
    (left, left_kind): (BigRational, QuantityKind),
    operator: &str,
    (right, right_kind): (BigRational, QuantityKind),
) -> Option<(BigRational, QuantityKind)> {
    let kinds = [left_kind, right_kind];
    let kind = [Duration, Size, Real].into_iter().find(|kind| kinds.contains(kind)).unwrap_or(Integer);
    let is_not_duration = |value: &BigRational, kind| kind == Size || kind != Duration && !value.is_zero();
    let is_unlike = kind == Duration && (is_not_duration(&left, left_kind) || is_not_duration(&right, right_kind));
    Some(match operator {
        "+" | "-" | "REMDR" if is_unlike => return None,
        "/" | "REMDR" if right.is_zero() => return None,
        "*" if left_kind.has_unit() && right_kind.has_unit() => return None,
        "**" if kind.has_unit() || left.is_zero() && !right.is_positive() => return None,
        "+" => (left + right, kind),
        "-" => (left - right, kind),
        "*" => (left * right, kind),
        "REMDR" => (left % right, kind),
        "/" if kind == Integer => ((left / right).trunc(), Integer),
        "/" => (left / right, if left_kind.has_unit() && left_kind != right_kind { left_kind } else { Real }),
        _ => (left.pow(right.to_integer().try_into().ok()?), if right.is_negative() { Real } else { kind }),
    })
}

/// The decimal for a value, cut off after 60 places. It is the value itself, or very near it.
fn nearly(value: &BigRational, kind: QuantityKind) -> Written {
    let units = (value * whole(10).pow(60)).trunc();
    let unit = if kind == Duration { "s" } else { "" };
    let value = (&units / whole(10).pow(60), if kind == Duration { Duration } else { Real });
    Written { text: format!("({units}e-60{unit})"), value: Some(value) }
}

/// A comparison of two expressions over three fields passes exactly when the rationals say that it should.
pub fn arithmetic_is_exact(choices: &[u8]) {
    static ENGINE: LazyLock<Engine> = LazyLock::new(|| {
        let source =
            format!("POS(0) BREAK(';') . {} ';' BREAK(';') . {} ';' REM . {}", FIELDS[0], FIELDS[1], FIELDS[2]);
        Engine::new(vec![Source::argument(source)], Options::default()).expect("a valid pattern")
    });
    let mut choices = Choices(choices);
    let (usual, (sign, relation)) =
        (choices.pick(&[Integer, Integer, Duration, Size]), choices.pick(&Relation::SPELLINGS));
    let fields = [usual, usual, choices.pick(&[usual, Integer, Size])].map(|kind| {
        let (text, value, kind) = choices.field_value(kind);
        Written { text, value: Some((value, kind)) }
    });
    let left = choices.expression(&fields, usual, 3);
    let right = match &left.value {
        Some((value, kind)) if choices.below(2) == 0 && value.abs() < whole(10).pow(200) => nearly(value, *kind),
        _ => choices.expression(&fields, usual, 2),
    };
    let difference = left.value.zip(right.value).and_then(|(left, right)| compute(left, "-", right));
    // Two fields whose units do not agree are still different texts.
    let are_both_text = FIELDS.contains(&&*left.text) && FIELDS.contains(&&*right.text);
    let expected = difference.map_or(are_both_text && relation == Relation::Unequal, |(difference, _)| {
        relation.holds(difference.cmp(&whole(0)))
    });

    let (test, line) = (format!("{} {sign} {}", left.text, right.text), fields.map(|field| field.text).join(";"));
    let query =
        query_of(&ENGINE, &test, Options::default()).unwrap_or_else(|error| panic!("{test}: {:?}", error.error));
    let reason = Arc::new(query)
        .reason(&ENGINE, line.as_bytes(), None, (b"", 1), Limits::default())
        .expect("no limit is reached");
    assert_eq!(reason.is_none(), expected, "{test} on {line}");
}

/// Quantities in any spelling are read back, and add up exactly.
pub fn quantities_are_read_back(choices: &[u8]) {
    let exact = |text: String| {
        let (digits, places) = text.split_once('.').map_or((text.clone(), 0), |(a, b)| ([a, b].concat(), b.len()));
        whole(digits.parse::<BigInt>().expect("digits")) / whole(10).pow(places as i32)
    };
    let (mut choices, mut sum, mut total) = (Choices(choices), Sum::default(), whole(0));
    while !choices.0.is_empty() {
        let kind = choices.pick(&[Integer, Duration, Size]);
        let (text, value, kind) = choices.field_value(kind);
        let read = Quantity::parse(text.as_bytes()).unwrap_or_else(|| panic!("{text} is not read"));
        assert_eq!((exact(read.value.to_string()), read.kind), (value.clone(), kind), "{text}");
        sum.add(&read.value);
        total += value;
    }
    assert_eq!(exact(sum.total().to_string()), total);
}
