//! The zone that is written after a time: an offset, or an abbreviation as PostgreSQL and `date` print one.

use std::fmt;

use jiff::tz::Offset;

use super::cursor::{Cursor, value};

/// The abbreviations that have one usual meaning, with their offsets in minutes.
#[rustfmt::skip]
const USUAL: [(&str, i32); 42] = [
    ("WET", 0), ("WEST", 60), ("WAT", 60), ("CET", 60), ("CEST", 120), ("MEST", 120), ("EET", 120), ("EEST", 180), ("SAST", 120),
    ("IDT", 180), ("MSK", 180), ("PKT", 300), ("WIB", 420), ("WITA", 480), ("SGT", 480), ("HKT", 480), ("AWST", 480), ("JST", 540),
    ("KST", 540), ("ACST", 570), ("ACDT", 630), ("AEST", 600), ("AEDT", 660), ("NZST", 720), ("NZDT", 780), ("NST", -210),
    ("NDT", -150), ("BRT", -180), ("ADT", -180), ("EST", -300), ("EDT", -240), ("CDT", -300), ("MST", -420), ("MDT", -360),
    ("PST", -480), ("PDT", -420), ("AKST", -540), ("AKDT", -480), ("HST", -600), ("HDT", -540), ("CAT", 120), ("EAT", 180),
];
/// Each of these means several zones.
const AMBIGUOUS: [&str; 5] = ["CST", "IST", "BST", "AST", "SST"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Zone {
    Unstated,
    Fixed(Offset),
    /// Unix time. The clock is Greenwich's, though the time is shown on the local one.
    Unix,
    Named(Abbreviation),
    /// A word that follows a time in a line. It may name a zone, or be the start of the message, such as `INFO`.
    Perhaps(Abbreviation),
}

/// From three to five capitals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Abbreviation([u8; 5]);

impl Zone {
    /// What it is once the word after the time is known to belong to it.
    pub fn confirmed(self) -> Zone {
        if let Zone::Perhaps(name) = self { Zone::Named(name) } else { self }
    }
}

impl Abbreviation {
    #[inline]
    pub fn new(word: &[u8]) -> Option<Self> {
        let is_valid = (3..=5).contains(&word.len()) && word.iter().all(u8::is_ascii_uppercase);
        is_valid.then(|| Abbreviation(std::array::from_fn(|at| word.get(at).copied().unwrap_or(b' '))))
    }

    pub fn usual_offset(self) -> Option<Offset> {
        let (_, minutes) = USUAL.iter().find(|(name, _)| name.as_bytes() == self.letters())?;
        Offset::from_seconds(minutes * 60).ok()
    }

    pub fn is_ambiguous(self) -> bool {
        AMBIGUOUS.iter().any(|name| name.as_bytes() == self.letters())
    }

    fn letters(&self) -> &[u8] {
        self.0.trim_ascii_end()
    }
}

impl fmt::Display for Abbreviation {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.letters().escape_ascii().fmt(formatter)
    }
}

impl Cursor<'_> {
    #[inline(always)]
    pub fn zone(&mut self) -> Zone {
        match self.0 {
            [] => Zone::Unstated,
            b"Z" => {
                self.0 = &[];
                Zone::Fixed(Offset::UTC)
            }
            _ => self.attempt(Self::written_zone).unwrap_or(Zone::Unstated),
        }
    }

    fn written_zone(&mut self) -> Option<Zone> {
        let is_apart = self.one_of(b" ").is_some();
        if matches!(self.0, [b'+' | b'-', ..]) {
            return (if is_apart { self.offset_apart() } else { self.offset(2) }).map(Zone::Fixed);
        }
        let word = self.run(u8::is_ascii_alphabetic);
        if word.eq_ignore_ascii_case(b"utc") || word.eq_ignore_ascii_case(b"gmt") {
            return Some(Zone::Fixed(self.attempt(|cursor| cursor.offset(1)).unwrap_or(Offset::UTC)));
        }
        if word.eq_ignore_ascii_case(b"z") && (!is_apart || self.0.is_empty()) {
            return Some(Zone::Fixed(Offset::UTC));
        }
        Abbreviation::new(word).filter(|_| is_apart && self.is_at_word_end()).map(Zone::Perhaps)
    }

    /// `+01`, `+0100` or `+01:00`. The hours have at least `fewest` digits.
    fn offset(&mut self, fewest: usize) -> Option<Offset> {
        let (sign, digits) = (if self.one_of(b"+-")? == b'-' { -1 } else { 1 }, self.digits());
        let (hours, minutes) = match digits.len() {
            4 => (value(&digits[..2]), value(&digits[2..])),
            length if (fewest..=2).contains(&length) => {
                (value(digits), self.attempt(|cursor| cursor.one_of(b":").and(cursor.number(2, 2))).unwrap_or(0))
            }
            _ => return None,
        };
        Offset::from_seconds(sign * (hours * 3600 + minutes * 60)).ok().filter(|_| hours < 24 && minutes < 60)
    }

    /// After a blank, hours alone might be a number in the message. They count if they are a word of their own,
    /// and people live in such a zone.
    fn offset_apart(&mut self) -> Option<Offset> {
        let (length, offset) = (self.0.len(), self.offset(2)?);
        let is_word = self.is_at_word_end() && !matches!(self.0, [b'%', ..] | [b'.', b'0'..=b'9', ..]);
        let is_likely = is_word && (-11..=14).contains(&(offset.seconds() / 3600));
        (length - self.0.len() > "+01".len() || self.0.is_empty() || is_likely).then_some(offset)
    }

    /// Takes what some programs add after an offset, and which says no more: Go's `CEST m=+0.01`, JavaScript's
    /// `(Central European Time)` and Java's `[Europe/Oslo]`.
    pub fn remarks_on_offset(&mut self) {
        self.attempt(|cursor| cursor.0.starts_with(b" ").then(|| cursor.written_zone())?);
        self.attempt(|cursor| cursor.word(b" m=").then(|| cursor.run(|byte| b"+-.0123456789".contains(byte))));
        if matches!(self.0, [b' ', b'(', .., b')'] | [b'[', .., b']']) {
            self.0 = &[];
        }
    }
}
