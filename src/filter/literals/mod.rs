//! The literal filter: a search for strings that every match must contain.
//!
//! Nothing is faster while the strings are rare. Each one found costs the search for its line's
//! ends and, unless the strings are the whole pattern, a run of the scanner.

mod extract;
mod grams;

use aho_corasick::{AhoCorasick, AhoCorasickKind, packed};
use memchr::memmem;

use self::extract::{Extractor, FEW, Strings};
use self::grams::Grams;
use super::shape::Shape;
use crate::text::{Case, Newline, Unit, quoted};

#[derive(Debug)]
pub struct Literals {
    finder: Finder,
    /// Whether the strings are all that the shape matches.
    pub is_whole: bool,
    /// In picoseconds a byte, while nothing is found.
    pub cost: u64,
    /// Whether ASCII case is ignored, in text where a letter can also have a case outside ASCII.
    misses_wide_cases: bool,
    pub description: String,
}

#[derive(Debug)]
enum Finder {
    Nothing,
    One(Box<memmem::Finder<'static>>),
    Few(packed::Searcher),
    Many(Grams),
    /// For many strings, some of them too short for [`Grams`].
    Automaton(AhoCorasick),
}

impl Literals {
    /// The two most promising searches that cost less than `budget`, the better first.
    pub fn best(shape: &Shape, unit: Unit, newline: Newline, budget: u64) -> Vec<Literals> {
        let cases = if has_folded_text(shape) { &[Case::Exact, Case::Folded][..] } else { &[Case::Exact] };
        let mut candidates: Vec<(u64, Strings, Case)> = Vec::new();
        for &ascii_case in cases {
            let mut chosen: Vec<Strings> = Vec::new();
            for strings in (Extractor { unit, ascii_case }).best(shape, FEW) {
                // A part of a string already chosen would be no rarer than it.
                let is_part = |of: &Strings| {
                    of.texts
                        .iter()
                        .take(FEW)
                        .any(|of| strings.texts.iter().take(FEW).any(|text| memmem::find(of, text).is_some()))
                };
                if chosen.len() < 2 && !chosen.iter().any(is_part) {
                    chosen.push(strings);
                }
            }
            for strings in chosen {
                let per_hit = if strings.is_whole { 30_000.0 } else { 120_000.0 };
                let expected = cost(&strings.texts, ascii_case) + (strings.frequency() * per_hit) as u64;
                candidates.push((expected, strings, ascii_case));
            }
        }
        candidates.sort_by_key(|&(expected, ..)| expected);
        let affordable = candidates.into_iter().filter(|(_, strings, case)| cost(&strings.texts, *case) < budget);
        affordable.filter_map(|(_, strings, case)| Literals::new(strings, case, unit, newline)).take(2).collect()
    }

    fn new(Strings { mut texts, is_whole }: Strings, case: Case, unit: Unit, newline: Newline) -> Option<Self> {
        texts.retain(|text| !text.contains(&newline.terminator()));
        let may_take_line_end = newline == Newline::Auto && texts.iter().any(|text| text.ends_with(b"\r"));
        let mut description = texts.iter().take(4).map(|text| quoted(text)).collect::<Vec<_>>().join(", ");
        match texts.len() {
            0 => description += "none, so no line can match",
            1..=4 => {}
            count => description += &format!(" and {} more", count - 4),
        }
        description += if case == Case::Folded { ", in any case" } else { "" };
        let cost = cost(&texts, case);
        let finder = match method(&texts, case) {
            _ if texts.is_empty() => Finder::Nothing,
            Method::One => Finder::One(Box::new(memmem::Finder::new(&texts[0]).into_owned())),
            Method::Few => {
                Finder::Few(packed::Config::new().heuristic_pattern_limits(false).builder().extend(&texts).build()?)
            }
            Method::Many(_) => Finder::Many(Grams::new(texts, case)?),
            Method::Automaton => {
                let kind = (texts.iter().map(Vec::len).sum::<usize>() < 50_000).then_some(AhoCorasickKind::DFA);
                Finder::Automaton(
                    AhoCorasick::builder()
                        .kind(kind)
                        .ascii_case_insensitive(case == Case::Folded)
                        .build(&texts)
                        .ok()?,
                )
            }
        };
        let misses_wide_cases = case == Case::Folded && unit == Unit::CodePoint;
        Some(Literals { finder, is_whole: is_whole && !may_take_line_end, cost, misses_wide_cases, description })
    }

    /// False for the rare block with a Kelvin sign or a long s, if the search would miss those.
    pub fn can_search(&self, block: &[u8]) -> bool {
        !self.misses_wide_cases
            || ["\u{212A}", "\u{17F}"].iter().all(|wide| memmem::find(block, wide.as_bytes()).is_none())
    }

    /// A place in the first line from `from` that holds one of the strings.
    #[inline]
    pub fn find(&self, block: &[u8], from: usize) -> Option<usize> {
        let span = aho_corasick::Span::from(from..block.len());
        match &self.finder {
            Finder::Nothing => None,
            Finder::One(finder) => finder.find(&block[from..]).map(|found| from + found),
            Finder::Few(searcher) => searcher.find_in(block, span).map(|found| found.start()),
            Finder::Many(grams) => grams.find(block, from),
            Finder::Automaton(automaton) => {
                automaton.find(aho_corasick::Input::new(block).span(span)).map(|found| found.start())
            }
        }
    }
}

enum Method {
    One,
    Few,
    /// With this stride.
    Many(usize),
    Automaton,
}

fn method(texts: &[Vec<u8>], case: Case) -> Method {
    let hashed = Grams::layout(texts).map(|(_, stride)| Method::Many(stride));
    let plain = match (texts.len(), case) {
        (1, Case::Exact) => Method::One,
        (..=FEW, Case::Exact) => Method::Few,
        _ => Method::Automaton,
    };
    hashed.filter(|hashed| hashed.cost(texts.len()) < plain.cost(texts.len())).unwrap_or(plain)
}

fn cost(texts: &[Vec<u8>], case: Case) -> u64 {
    method(texts, case).cost(texts.len())
}

impl Method {
    fn cost(&self, strings: usize) -> u64 {
        match self {
            Method::One => 30,
            Method::Few => 70 + 4 * strings as u64,
            Method::Many(stride) => 40 + 500 / *stride as u64,
            Method::Automaton => 2000,
        }
    }
}

fn has_folded_text(shape: &Shape) -> bool {
    match shape {
        Shape::Text(_, case) => *case == Case::Folded,
        Shape::Sequence(items) | Shape::Alternation(items) => items.iter().any(has_folded_text),
        Shape::Repeat(body, ..) => has_folded_text(body),
        _ => false,
    }
}
