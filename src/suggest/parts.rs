//! From a cluster's columns to the parts of its pattern: a string for what is constant, and else the narrowest token.

use std::ops::Range;

use foldhash::HashMap;

use super::clusters::Cluster;
use super::pieces::{Kind, MONTHS, WEEKDAYS, is_among, is_blank, is_time};
use super::tester::Tester;
use crate::compile::Options;
use crate::time::Stamp;

/// A constant of more bytes than this is data that happens not to vary.
const LONGEST_CONSTANT: usize = 200;
/// A value that divides into more is a list, and is left whole.
const MOST_ITEMS: usize = 12;

/// A token of the library, and what to call its field if the text around it does not say.
pub type Token = (&'static str, &'static str);

/// The tokens that say what a value is, narrowest first.
const EXACT: [Token; 14] = [
    ("INT", "number"),
    ("NUMBER", "number"),
    ("IPV4", "ip"),
    ("MAC", "mac"),
    ("IPV6", "ip"),
    ("UUID", "uuid"),
    ("DATE", "date"),
    ("TIME", "time"),
    ("TIMESTAMP", "time"),
    ("SEMVER", "version"),
    ("HEX", "hex"),
    ("EMAIL", "email"),
    ("URL", "url"),
    ("QUOTED", "text"),
];
/// These fit much else too, and so come after a try at taking the value apart.
const BROAD: [Token; 4] = [("WORD", "word"), ("PATH", "path"), ("HOSTNAME", "host"), ("FIELD", "field")];

#[derive(Debug)]
pub enum Part<'s> {
    Text(Vec<u8>),
    Blanks,
    Field(Field<'s>),
}

#[derive(Debug)]
pub struct Field<'s> {
    pub takes: Takes,
    /// What it would be called for what it holds.
    pub noun: &'static str,
    /// What a table's header calls it.
    pub heading: Option<&'s [u8]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Takes {
    Token(&'static str),
    TokenOrNothing(&'static str),
    UpTo(u8),
    Rest,
    Anything,
}

/// One row's share of a column.
#[derive(Clone)]
struct Entry<'s> {
    text: &'s [u8],
    range: Range<usize>,
}

impl<'s> Entry<'s> {
    fn bytes(&self) -> &'s [u8] {
        &self.text[self.range.clone()]
    }

    fn part(&self, part: Range<usize>) -> Self {
        Entry { text: self.text, range: self.range.start + part.start..self.range.start + part.end }
    }

    fn is_in_quotes(&self) -> bool {
        let (before, after) = (self.text[..self.range.start].last(), self.text.get(self.range.end));
        before == after && matches!(before, Some(b'"' | b'\''))
    }

    fn has(&self, test: impl Fn(&u8) -> bool) -> bool {
        self.bytes().iter().any(test)
    }
}

pub struct Describer {
    options: Options,
    /// Each is compiled when it is first needed.
    testers: HashMap<&'static str, Tester>,
}

impl Describer {
    pub fn new(options: Options) -> Self {
        Describer { options, testers: HashMap::default() }
    }

    pub fn parts<'s>(&mut self, cluster: &Cluster<'s>) -> Vec<Part<'s>> {
        let mut parts = Vec::new();
        for (index, piece) in cluster.rows[0].pieces.iter().enumerate() {
            let entries =
                cluster.rows.iter().map(|row| Entry { text: row.text.bytes, range: row.pieces[index].range.clone() });
            let column: Vec<_> = entries.collect();
            match (piece.kind, cluster.header.get(index)) {
                (Kind::Value, heading) if let Some(contents) = inside_quotes(&column) => {
                    push_text(b"\"", &mut parts);
                    parts.push(Part::Field(Field { heading: heading.copied(), ..self.whole_field(&contents) }));
                    push_text(b"\"", &mut parts);
                }
                (Kind::Value, Some(&heading)) => {
                    parts.push(Part::Field(Field { heading: Some(heading), ..self.whole_field(&column) }));
                }
                (Kind::Value, None) => self.describe(&column, &mut parts),
                (Kind::Blank | Kind::Mark | Kind::Word, _) if let Some(text) = constant(&column) => {
                    push_text(text, &mut parts)
                }
                (Kind::Blank, _) => parts.push(Part::Blanks),
                (Kind::Mark | Kind::Word, _) => parts.push(Part::Field(self.whole_field(&column))),
            }
        }
        parts
    }

    fn describe(&mut self, column: &[Entry], parts: &mut Vec<Part>) {
        let is_blanks = |entry: &Entry| !entry.range.is_empty() && !entry.has(|&byte| !is_blank(byte));
        match constant(column) {
            Some(text) if !is_bound_to_vary(text, column.len()) => return push_text(text, parts),
            _ if column.iter().all(is_blanks) => return parts.push(Part::Blanks),
            _ => {}
        }
        if let Some(field) = self.token(column, &EXACT) {
            return parts.push(Part::Field(field));
        }
        if let Some(field) = self.undivided(column) {
            return parts.push(Part::Field(field));
        }
        if let Some(columns) = [b'\t', b' ', b',', b':'].into_iter().find_map(|mark| divide(column, mark)) {
            return columns.iter().for_each(|column| self.describe(column, parts));
        }
        let (before, after) = affixes(column);
        let cores: Vec<_> = column.iter().map(|entry| entry.part(before..entry.range.len() - after)).collect();
        match (before + after > 0).then(|| self.token(&cores, &EXACT)).flatten() {
            Some(field) => {
                let whole = column[0].bytes();
                push_text(&whole[..before], parts);
                parts.push(Part::Field(field));
                push_text(&whole[whole.len() - after..], parts);
            }
            None => parts.push(Part::Field(self.whole_field(column))),
        }
    }

    /// The one field for what has several parts, but is one thing: a phrase in quotes, or a time in another spelling.
    fn undivided(&mut self, column: &[Entry]) -> Option<Field<'static>> {
        if column.iter().all(|entry| entry.has(|&byte| byte == b':') && Stamp::parse(entry.bytes()).is_ok()) {
            // `ARB` could stop at a blank inside it.
            return Some(Field { noun: "time", ..self.whole_field(column) })
                .filter(|field| field.takes != Takes::Anything);
        }
        let is_phrase =
            column.iter().all(Entry::is_in_quotes) && column.iter().any(|entry| entry.has(|&byte| is_blank(byte)));
        is_phrase.then(|| self.whole_field(column))
    }

    fn whole_field(&mut self, column: &[Entry]) -> Field<'static> {
        if let Some(field) = self.token(column, &EXACT).or_else(|| self.token(column, &BROAD)) {
            return field;
        }
        let stop = column.iter().find_map(|entry| entry.text.get(entry.range.end).copied());
        let stops_at = |stop: u8| {
            let fits = |entry: &Entry| entry.text.get(entry.range.end) == Some(&stop) && !entry.bytes().contains(&stop);
            stop.is_ascii() && column.iter().all(fits)
        };
        let takes = match stop {
            None => Takes::Rest,
            Some(stop) if stops_at(stop) => Takes::UpTo(stop),
            Some(b',') if self.fits("CSV_FIELD", column.iter()) => Takes::Token("CSV_FIELD"),
            Some(_) => Takes::Anything,
        };
        Field { takes, noun: "text", heading: None }
    }

    /// The first of these that takes each entry where it stands, unless that is empty.
    fn token(&mut self, column: &[Entry], tokens: &[Token]) -> Option<Field<'static>> {
        let filled = || column.iter().filter(|entry| !entry.range.is_empty());
        let is_apt = |token: &str| match token {
            "HEX" => filled().any(|entry| entry.has(u8::is_ascii_digit) || entry.range.len() >= 8),
            "HOSTNAME" => filled().any(|entry| entry.bytes().contains(&b'.')),
            _ => filled().next().is_some(),
        };
        let &(token, noun) = tokens.iter().find(|(token, _)| is_apt(token) && self.fits(token, filled()))?;
        let are_among = |list: &[&str]| filled().all(|entry| is_among(entry.bytes(), list));
        let noun = [(&MONTHS[..], "month"), (&WEEKDAYS[..], "weekday")]
            .into_iter()
            .find(|(list, _)| are_among(list))
            .map_or(noun, |(_, noun)| noun);
        let takes = if filled().count() == column.len() { Takes::Token(token) } else { Takes::TokenOrNothing(token) };
        Some(Field { takes, noun, heading: None })
    }

    fn fits<'e>(&mut self, token: &'static str, mut entries: impl Iterator<Item = &'e Entry<'e>>) -> bool {
        let tester = self.testers.entry(token).or_insert_with(|| Tester::fixed(token, self.options));
        entries.all(|entry| tester.takes(entry.text, entry.range.clone()))
    }
}

fn constant<'s>(column: &[Entry<'s>]) -> Option<&'s [u8]> {
    let first = column[0].bytes();
    (first.len() <= LONGEST_CONSTANT && column.iter().all(|entry| entry.bytes() == first)).then_some(first)
}

/// Whether a text that this many rows share will differ in others. A time will, and one row cannot show that a number
/// is constant, unless that only ends a word, as in `ssh2`.
fn is_bound_to_vary(text: &[u8], rows: usize) -> bool {
    let is_word = matches!(text, [letters @ .., _] if letters.len() > 1 && letters.iter().all(u8::is_ascii_alphabetic));
    is_time(text) || rows == 1 && text.iter().any(u8::is_ascii_digit) && !is_word
}

fn push_text(text: &[u8], parts: &mut Vec<Part>) {
    match parts.last_mut() {
        _ if text.is_empty() => {}
        Some(Part::Text(earlier)) => earlier.extend(text),
        _ => parts.push(Part::Text(text.to_vec())),
    }
}

/// What is between the quotes of each entry, if each has just those two. A number can then be tested and summed.
fn inside_quotes<'s>(column: &[Entry<'s>]) -> Option<Vec<Entry<'s>>> {
    let inside = |entry: &Entry<'s>| match entry.bytes() {
        [b'"', contents @ .., b'"'] if !contents.contains(&b'"') => Some(entry.part(1..1 + contents.len())),
        _ => None,
    };
    column.iter().map(inside).collect()
}

/// The columns of the runs of `mark` and of what is between them, if each entry has as many.
fn divide<'s>(column: &[Entry<'s>], mark: u8) -> Option<Vec<Vec<Entry<'s>>>> {
    let runs = |entry: &Entry<'s>| entry.bytes().chunk_by(move |&a, &b| (a == mark) == (b == mark));
    let structure = |entry: &Entry<'s>| (runs(entry).count(), entry.bytes().starts_with(&[mark]));
    let (count, _) = structure(&column[0]);
    if !(2..2 * MOST_ITEMS).contains(&count) || column.iter().any(|entry| structure(entry) != structure(&column[0])) {
        return None;
    }
    let mut columns = vec![Vec::new(); count];
    for entry in column {
        let mut at = 0;
        for (run, column) in runs(entry).zip(&mut columns) {
            column.push(entry.part(at..at + run.len()));
            at += run.len();
        }
    }
    Some(columns)
}

/// The lengths of what every entry has before its number and after it, as in `blk_7` and `38ms`.
fn affixes(column: &[Entry]) -> (usize, usize) {
    let first = column[0].bytes();
    let is_label = |byte: u8| byte.is_ascii_graphic() && !byte.is_ascii_digit();
    let is_shared = |byte: u8, is_there: &dyn Fn(&[u8]) -> bool| {
        is_label(byte) && column.iter().all(|entry| is_there(entry.bytes()))
    };
    let before =
        (0..first.len()).take_while(|&at| is_shared(first[at], &|bytes| bytes.get(at) == Some(&first[at]))).count();
    let shortest = column.iter().map(|entry| entry.range.len()).min().unwrap_or(0);
    let from_end = |bytes: &[u8], back: usize| bytes[bytes.len() - 1 - back];
    let after = (0..shortest - before)
        .take_while(|&back| is_shared(from_end(first, back), &|bytes| from_end(bytes, back) == from_end(first, back)))
        .count();
    // A sign belongs to its number.
    (before - usize::from(first[..before].ends_with(b"_-")), after)
}
