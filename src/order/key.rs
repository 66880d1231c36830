//! Encodes values as bytes that sort in the same order as the values.
//!
//! A key has a part for each value. The first byte of a part gives the value's kind, and the kinds are in the same
//! order in both directions. The other bytes are inverted if the part is descending. No part is a prefix of another.

use std::sync::Arc;

use super::remarks::KeyRemarks;
use crate::meaning::Meaning;
use crate::quantity::{Amount, CommaReading, Decimal, DecimalMark};
use crate::record::FieldValue;
use crate::time::{LocalZone, Moment, Stamp, TimeReader, YearGuess};
use crate::value::Number;

const NUMBER: u8 = 1;
const TIME: u8 = 2;
const LEVEL: u8 = 3;
const TEXT: u8 = 4;
const MISSING: u8 = 5;

/// The second byte of a number's part. Any number but zero goes on with its exponent, its digits and [`END`].
const NEGATIVE: u8 = 1;
const ZERO: u8 = 2;
const POSITIVE: u8 = 3;
/// This byte ends a text or a number's digits. Inside a text, it and [`ESCAPE`] are each written as `ESCAPE` and the
/// next higher byte.
const END: u8 = 0;
const ESCAPE: u8 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Ascending,
    Descending,
}

/// How one value of a key is ordered.
#[derive(Clone, Copy, Debug)]
pub struct KeyRule {
    pub direction: Direction,
    /// Whether its field's name says that it holds a level. Names, letters and pino's numbers are then on one scale.
    pub is_level: bool,
}

#[derive(Debug)]
pub struct KeyWriter {
    local: Arc<LocalZone>,
    reader: TimeReader,
    /// The decimal mark in the values that are to be written next.
    pub decimal_mark: DecimalMark,
    pub key: Vec<u8>,
    /// The current key's class, which is 0 unless one of its times lacks a year. Keys of one class keep their order
    /// when those years are filled in.
    pub class: u8,
    /// Collects the times of all keys so far, to guess the missing years.
    pub years: YearGuess,
    pub remarks: KeyRemarks,
    /// How many parts the key has so far.
    parts: usize,
}

impl Direction {
    /// Inverts a part's bytes if the direction is descending. A second call undoes the first.
    fn turn(self, bytes: &mut [u8]) {
        if self == Direction::Descending {
            bytes.iter_mut().for_each(|byte| *byte = !*byte);
        }
    }
}

impl KeyWriter {
    pub fn new(local: Arc<LocalZone>, reader: TimeReader) -> Self {
        let (decimal_mark, key, class, years, remarks, parts) = Default::default();
        KeyWriter { local, reader, decimal_mark, key, class, years, remarks, parts }
    }

    /// Makes an empty writer with the same settings, for another thread.
    pub fn another(&self) -> Self {
        KeyWriter::new(self.local.clone(), self.reader.clone())
    }

    /// Starts a new key.
    pub fn clear(&mut self) {
        self.key.clear();
        (self.class, self.parts) = (0, 0);
    }

    pub fn push(&mut self, value: FieldValue, rule: KeyRule) {
        let start = self.key.len();
        match (value, value.text()) {
            (FieldValue::Number(Number::Integer(whole @ 0..)), _) => {
                self.whole_number(itoa::Buffer::new().format(whole).as_bytes())
            }
            (FieldValue::Number(number), _) => self.number(&Amount::of_number(number).value()),
            (_, Some(digits)) if Number::digits(digits).is_some() => self.whole_number(digits),
            (FieldValue::Text(text), _)
                if self.decimal_mark == DecimalMark::Comma
                    && let CommaReading::Respelt(number) = CommaReading::of(text) =>
            {
                self.by_meaning(&number, rule)
            }
            (_, Some(text)) => self.by_meaning(text, rule),
            (_, None) => self.key.push(MISSING),
        }
        self.end_part(start, rule.direction);
    }

    pub fn push_number(&mut self, number: &Decimal, direction: Direction) {
        let start = self.key.len();
        self.number(number);
        self.end_part(start, direction);
    }

    pub fn push_time(&mut self, time: Stamp, direction: Direction) {
        let start = self.key.len();
        self.time(time);
        self.end_part(start, direction);
    }

    fn end_part(&mut self, start: usize, direction: Direction) {
        self.remarks.of_part(self.parts).ordered += u64::from(self.key[start] < TEXT);
        self.parts += 1;
        direction.turn(&mut self.key[start + 1..]);
    }

    fn by_meaning(&mut self, text: &[u8], rule: KeyRule) {
        match Meaning::of(text) {
            Meaning::Amount(amount) => self.number(&amount.value()),
            Meaning::Blank => self.key.push(MISSING),
            Meaning::Level(level) | Meaning::Letter(level) if rule.is_level => {
                self.number(&u64::from(level.number()).into())
            }
            Meaning::Level(level) => self.key.extend([LEVEL, level.number()]),
            _ if self.reader.format.is_some()
                && let Ok(time) = self.reader.whole(text) =>
            {
                self.time(time)
            }
            Meaning::Time(time) => self.time(time),
            Meaning::UnclearDate => {
                self.remarks.of_part(self.parts).unclear_dates.add(1, text);
                self.text(text)
            }
            Meaning::Text if let Some(moment) = Moment::of_long_clock(text) => self.moment(moment),
            Meaning::Letter(_) | Meaning::Text => self.text(text),
        }
    }

    fn number(&mut self, number: &Decimal) {
        number.with_digits(|digits, exponent| self.digits(*number < Decimal::ZERO, digits, exponent));
    }

    /// Writes a plain whole number, which is the usual case and needs no arithmetic.
    fn whole_number(&mut self, digits: &[u8]) {
        let digits = &digits[digits.iter().take_while(|&&digit| digit == b'0').count()..];
        let end = digits.iter().rposition(|&digit| digit != b'0').map_or(0, |last| last + 1);
        self.digits(false, &digits[..end], digits.len() as i64);
    }

    fn digits(&mut self, is_negative: bool, digits: &[u8], exponent: i64) {
        if digits.is_empty() {
            return self.key.extend([NUMBER, ZERO]);
        }
        self.key.extend([NUMBER, if is_negative { NEGATIVE } else { POSITIVE }]);
        let start = self.key.len();
        self.key.extend(((exponent + 0x8000).clamp(0, 0xFFFF) as u16).to_be_bytes());
        self.key.extend_from_slice(digits);
        self.key.push(END);
        if is_negative {
            Direction::Descending.turn(&mut self.key[start..]);
        }
    }

    fn time(&mut self, time: Stamp) {
        self.moment(time.moment(&self.local));
    }

    fn moment(&mut self, moment: Moment) {
        self.years.note(moment);
        self.class = self.class.rotate_left(Moment::CLASSES.ilog2()) | moment.class() as u8;
        self.key.push(TIME);
        self.key.extend(moment.to_bytes());
    }

    fn text(&mut self, text: &[u8]) {
        self.remarks.of_part(self.parts).texts.add(1, text);
        self.key.push(TEXT);
        match memchr::memchr2(END, ESCAPE, text) {
            None => self.key.extend_from_slice(text),
            Some(_) => text.iter().for_each(|&byte| match byte {
                END | ESCAPE => self.key.extend([ESCAPE, byte + 1]),
                _ => self.key.push(byte),
            }),
        }
        self.key.push(END);
    }

    /// Returns a function that fills in the missing years in a key, or `None` if the keys sort correctly without them.
    pub fn dater<'s>(&'s self, rules: &'s [KeyRule]) -> Option<impl Fn(&mut [u8]) + 's> {
        let date = self.years.dater(&self.local)?;
        Some(move |mut key: &mut [u8]| {
            for rule in rules {
                let Some((&mut kind, rest)) = key.split_first_mut() else { return };
                let (part, after) = rest.split_at_mut(part_length(kind, rest, rule.direction));
                if let (TIME, Ok(bytes)) = (kind, <&mut [u8; Moment::LENGTH]>::try_from(part)) {
                    rule.direction.turn(bytes);
                    *bytes = date(Moment::from_bytes(*bytes)).to_bytes();
                    rule.direction.turn(bytes);
                }
                key = after;
            }
        })
    }
}

/// How many of these bytes belong to the part whose kind has just been read.
fn part_length(kind: u8, bytes: &[u8], direction: Direction) -> usize {
    let mask = if direction == Direction::Descending { u8::MAX } else { 0 };
    let through = |end: u8, from: usize| from + memchr::memchr(end ^ mask, &bytes[from..]).map_or(0, |at| at + 1);
    match kind {
        NUMBER if bytes[0] ^ mask == NEGATIVE => through(!END, 3),
        NUMBER if bytes[0] ^ mask == POSITIVE => through(END, 3),
        NUMBER | LEVEL => 1,
        TIME => Moment::LENGTH,
        TEXT => through(END, 0),
        _ => 0,
    }
}

#[cfg(test)]
mod tests {
    use jiff::tz::TimeZone;

    use super::*;

    /// Values of each kind, in ascending order. The values between two commas are equal.
    const KINDS: [&str; 5] = [
        "-1e300,-12|-12.0,-1.25,-1e-30,0|-0|0.0|000,1e-30,900ms,1|1s|01,1.000000000000000000001,1.5,9,10|1e1,1m,1KB,1e300",
        "0:21,09:00:00,24:00|24:00:00,123:45,1969-12-31 23:59:59.5,Mar  3 08:59:00,2025-03-03T10:00:00+01:00|2025-03-03 09:00,2025-03-03T09:00:00.1Z",
        "debug,info,WARN|warning,error",
        "\0,\0\0,\x01,\x02,E,W,a,a\0,a\x01b,ab,é",
        "|-",
    ];

    #[test]
    fn keys_sort_as_their_values_do_and_the_kinds_keep_their_order() {
        for direction in [Direction::Ascending, Direction::Descending] {
            let rules = [KeyRule { direction, is_level: false }; 2];
            let mut writer = KeyWriter::new(Arc::new(LocalZone::of(TimeZone::UTC)), TimeReader::default());
            let mut keys = Vec::new();
            for kind in KINDS {
                let mut values: Vec<_> = kind.split(',').collect();
                if direction == Direction::Descending {
                    values.reverse();
                }
                for equals in values {
                    let key = |value: &str| {
                        writer.clear();
                        writer.push(FieldValue::Text(value.as_bytes()), rules[0]);
                        writer.push(FieldValue::Text(b"Mar  3 08:59:00"), rules[1]);
                        writer.key.clone()
                    };
                    let mut alike: Vec<_> = equals.split('|').map(key).collect();
                    alike.dedup();
                    assert_eq!(alike.len(), 1, "{equals}");
                    keys.push((alike.remove(0), equals));
                }
            }
            let date = writer.dater(&rules).unwrap();
            keys.iter_mut().for_each(|(key, _)| date(key));
            for pair in keys.windows(2) {
                assert!(pair[0].0 < pair[1].0, "{:?} and {:?}", pair[0].1, pair[1].1);
            }
            let mut dated = writer.another();
            dated.push_time(Stamp::parse(b"2025-03-03 08:59").unwrap(), direction);
            assert!(keys.iter().all(|(key, _)| key.ends_with(&dated.key)));
        }
    }
}
