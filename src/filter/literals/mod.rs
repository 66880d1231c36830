//! The literal filter: a search for strings that every match must contain.
//!
//! Nothing is faster while the strings are rare. Each one found costs the search for its line's
//! ends and, unless the strings are the whole pattern, a closer look at the line.

mod escapes;
mod extract;
mod grams;
mod sieve;

use std::collections::BTreeSet;

use aho_corasick::packed;
use memchr::memmem;

use self::escapes::Escapes;
pub use self::extract::byte_frequency;
use self::extract::{Extractor, Strings};
use self::grams::Grams;
use self::sieve::Sieve;
use super::shape::Shape;
use super::{Constants, Spelling};
use crate::compile::Program;
use crate::text::{ByteSet, Case, CharSet, Newline, Simd, Unit, quoted};

/// The most strings that the sieve tells apart well.
const FEW: usize = 24;
/// The most that `aho-corasick`'s vector search takes.
const SEVERAL: usize = 64;

/// What each method costs while it finds nothing, in picoseconds a byte: rough timings on English text.
mod cost {
    pub const ONE: u64 = 30;
    /// The sieve has eight groups, and each string beyond those makes it pass more.
    pub const FEW: u64 = 80;
    pub const EACH_SHARED_GROUP: u64 = 20;
    pub const SEVERAL: u64 = 100;
    pub const EACH_OF_SEVERAL: u64 = 6;
    /// One look at the table is made for each stride.
    pub const MANY: u64 = 60;
    pub const EACH_LOOK: u64 = 1200;
}

#[derive(Debug)]
pub struct Literals {
    finder: Finder,
    /// Whether the strings are all that the shape matches.
    pub is_whole: bool,
    /// Whether one of them has an LF in it.
    pub has_line_end: bool,
    /// The length of the longest.
    pub longest: usize,
    /// In picoseconds a byte, while nothing is found.
    pub cost: u64,
    /// The cases of the strings' letters that the finder misses because they are of another
    /// length, such as the Kelvin sign for `k`. Hardly any text has them.
    odd_cases: Vec<Vec<u8>>,
    description: String,
    /// A guess at the share of the places in a text at which one of them starts.
    pub frequency: f64,
    /// Whether they come from a query's tests, and not from the pattern.
    pub are_constants: bool,
    /// Escapes that count as one of the strings.
    escapes: Option<Escapes>,
}

#[derive(Debug)]
enum Finder {
    Nothing,
    One(Box<memmem::Finder<'static>>),
    Few(Box<Sieve>),
    Several(Box<packed::Searcher>),
    Many(Grams),
}

#[derive(Clone, Copy)]
enum FinderKind {
    One,
    Few,
    Several,
    Many,
}

impl Literals {
    /// The two most promising searches that cost less than `budget`, the better first.
    /// `newline` is `None` if line ends are part of the subject.
    pub fn best(shape: &Shape, program: &Program, newline: Option<Newline>, simd: Simd, budget: u64) -> Vec<Literals> {
        Literals::best_spelt(Spelling::Plain, shape, program, newline, simd, budget)
    }

    /// The most promising search for the lines that can pass a query's tests.
    pub fn of_constants(
        constants: &Constants,
        program: &Program,
        newline: Newline,
        simd: Simd,
        budget: u64,
    ) -> Option<Literals> {
        let best = Literals::best_spelt(constants.spelling, &constants.shape, program, Some(newline), simd, budget);
        best.into_iter().next().map(|best| Literals { is_whole: false, are_constants: true, ..best })
    }

    fn best_spelt(
        spelling: Spelling,
        shape: &Shape,
        program: &Program,
        newline: Option<Newline>,
        simd: Simd,
        budget: u64,
    ) -> Vec<Literals> {
        let (unit, tuning) = (program.unit, &program.tuning.filter);
        let case = if has_folded_text(shape) { Case::Folded } else { Case::Exact };
        let mut chosen: Vec<(Strings, FinderKind, u64)> = Vec::new();
        for strings in (Extractor { unit, case }).best(shape, FEW) {
            // A part of a string already chosen would be no rarer than it.
            let is_in =
                |whole: &Vec<u8>| strings.texts.iter().take(FEW).any(|text| memmem::find(whole, text).is_some());
            let may_be_hidden =
                spelling == Spelling::Quoted && strings.texts.iter().flatten().any(|&byte| b"\"\r\n\0".contains(&byte));
            if chosen.len() < 2
                && !may_be_hidden
                && !chosen.iter().any(|(other, ..)| other.texts.iter().take(FEW).any(is_in))
            {
                let method = method(&strings.texts, case).filter(|&(_, cost)| cost < budget);
                chosen.extend(method.map(|(method, cost)| (strings, method, cost)));
            }
        }
        let build = |(strings, method, cost): (Strings, _, _)| {
            let (frequency, Strings { mut texts, is_whole }) = (strings.frequency(), strings);
            let escapes = (spelling >= Spelling::Escaped).then(|| Escapes::of(&texts, tuning.first_escape_window));
            texts.retain(|text: &Vec<u8>| newline.is_none_or(|newline| !text.contains(&newline.terminator())));
            let may_take_line_end = newline == Some(Newline::Auto) && texts.iter().any(|text| text.ends_with(b"\r"));
            let has_line_end = texts.iter().any(|text| text.contains(&b'\n'));
            let longest = texts.iter().map(Vec::len).max().unwrap_or(0);
            let (description, odd_cases) = (describe(&texts, case), odd_cases(&texts, case, unit));
            let finder = match method {
                _ if texts.is_empty() => Finder::Nothing,
                FinderKind::One => Finder::One(Box::new(memmem::Finder::new(&texts[0]).into_owned())),
                FinderKind::Few => Finder::Few(Box::new(Sieve::new(texts, case, unit, simd))),
                FinderKind::Several => Finder::Several(Box::new(packed::Searcher::new(&texts)?)),
                FinderKind::Many => Finder::Many(Grams::new(texts, case)?),
            };
            Some(Literals {
                finder,
                is_whole: is_whole && !may_take_line_end,
                has_line_end,
                longest,
                cost,
                odd_cases,
                description: description + if escapes.is_some() { ", or an escape" } else { "" },
                frequency,
                are_constants: false,
                escapes,
            })
        };
        chosen.into_iter().filter_map(build).collect()
    }

    /// The strings, and what they are to a pattern. `is_exact` is whether that matches all that its shape does.
    pub fn explain(&self, is_exact: bool) -> (&str, &'static str) {
        let role = match (self.are_constants, is_exact && self.is_whole) {
            (true, _) => "in every line that passes --where",
            (false, true) => "the whole pattern",
            (false, false) => "in every match",
        };
        (&self.description, role)
    }

    /// False for the rare block in which the finder could miss a string.
    pub fn can_search(&self, block: &[u8]) -> bool {
        // Cases that share a first byte are next to each other, and mostly that byte is absent.
        self.odd_cases.chunk_by(|left, right| left[0] == right[0]).all(|cases| {
            memchr::memchr(cases[0][0], block)
                .is_none_or(|first| cases.iter().all(|case| memmem::find(&block[first..], case).is_none()))
        })
    }

    /// Whether [`Literals::find`] gives the first place at which the shape matches, in any text.
    pub fn finds_starts(&self) -> bool {
        let is_leftmost = matches!(self.finder, Finder::Nothing | Finder::One(_) | Finder::Few(_) | Finder::Several(_));
        self.is_whole && is_leftmost && self.odd_cases.is_empty()
    }

    /// A place in the first line from `from` that holds one of the strings.
    #[inline]
    pub fn find(&self, block: &[u8], from: usize) -> Option<usize> {
        match &self.escapes {
            None => self.find_string(block, from),
            Some(escapes) => self.find_string_or(escapes, block, from),
        }
    }

    #[inline(never)]
    fn find_string_or(&self, escapes: &Escapes, block: &[u8], from: usize) -> Option<usize> {
        escapes.or_string(block, from, self.longest, |window, from| self.find_string(window, from))
    }

    #[inline(always)]
    fn find_string(&self, block: &[u8], from: usize) -> Option<usize> {
        match &self.finder {
            Finder::Nothing => None,
            Finder::One(finder) => finder.find(&block[from..]).map(|found| from + found),
            Finder::Few(sieve) => sieve.find(block, from),
            Finder::Several(searcher) => searcher.find(&block[from..]).map(|found| from + found.start()),
            Finder::Many(grams) => grams.find(block, from),
        }
    }
}

/// Whether a line of ordinary text has these bytes many times.
pub fn are_common(bytes: ByteSet) -> bool {
    bytes.iter().map(byte_frequency).sum::<f64>() > 0.1
}

/// The cheapest way to find these strings, and its cost.
fn method(texts: &[Vec<u8>], case: Case) -> Option<(FinderKind, u64)> {
    let has_case =
        case == Case::Folded && texts.iter().flatten().any(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii());
    let folds_as_ascii = case == Case::Exact || texts.iter().all(|text| text.is_ascii());
    let methods = [
        (texts.len() == 1 && !has_case).then_some((FinderKind::One, cost::ONE)),
        (texts.len() <= FEW)
            .then_some((FinderKind::Few, cost::FEW + cost::EACH_SHARED_GROUP * texts.len().saturating_sub(8) as u64)),
        (texts.len() <= SEVERAL && !has_case && texts.iter().all(|text| text.len() >= 3))
            .then_some((FinderKind::Several, cost::SEVERAL + cost::EACH_OF_SEVERAL * texts.len() as u64)),
        Grams::layout(texts)
            .filter(|_| folds_as_ascii)
            .map(|(_, stride)| (FinderKind::Many, cost::MANY + cost::EACH_LOOK / stride as u64)),
    ];
    methods.into_iter().flatten().min_by_key(|&(_, cost)| cost)
}

fn odd_cases(texts: &[Vec<u8>], case: Case, unit: Unit) -> Vec<Vec<u8>> {
    if case == Case::Exact {
        return Vec::new();
    }
    let letters: BTreeSet<_> = texts.iter().flat_map(|text| unit.chars(text).map(|(_, bytes)| &text[bytes])).collect();
    let odd = |letter: &[u8]| {
        let length = letter.len();
        CharSet::of(letter, unit)
            .with_other_cases(unit)
            .encodings(unit)
            .into_iter()
            .filter(move |other| other.len() != length)
    };
    letters.into_iter().flat_map(odd).collect::<BTreeSet<_>>().into_iter().collect()
}

fn describe(texts: &[Vec<u8>], case: Case) -> String {
    let first = texts.iter().take(4).map(|text| quoted(text)).collect::<Vec<_>>().join(", ");
    let case = if case == Case::Folded { ", in any case" } else { "" };
    match texts.len() {
        0 => "none can be in a line".to_owned(),
        1..=4 => format!("{first}{case}"),
        count => format!("{first} and {} more{case}", count - 4),
    }
}

fn has_folded_text(shape: &Shape) -> bool {
    match shape {
        Shape::Text(_, case) => *case == Case::Folded,
        Shape::Sequence(items) | Shape::Alternation(items) => items.iter().any(has_folded_text),
        Shape::Repeat(body, ..) => has_folded_text(body),
        Shape::Both(parts) | Shape::Except(parts) => has_folded_text(&parts[0]),
        Shape::Run(_) | Shape::Peek(..) | Shape::Behind(_) | Shape::At(..) | Shape::Ahead(_) | Shape::Not(_) => false,
    }
}
