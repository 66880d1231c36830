//! Finds sets of strings of which every match must contain one.

use crate::compile::Run;
use crate::filter::shape::Shape;
use crate::text::{Case, Unit};

/// More of a string than this makes it no rarer in practice.
const LONGEST: usize = 255;
/// Only this many pieces of a sequence are looked at.
const MOST_PIECES: usize = 300;

/// A guess at a byte's share of a text, in whatever alphabet has that byte.
pub fn byte_frequency(byte: u8) -> f64 {
    match byte {
        0xC2.. => 0.4,
        b' ' => 0.15,
        b'e' | b't' | b'a' | b'o' | b'i' | b'n' | b's' | b'r' => 0.07,
        b'a'..=b'z' | b'0'..=b'9' | b'.' | b':' | b'-' | 0x80.. => 0.03,
        _ => 0.008,
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Strings {
    pub texts: Vec<Vec<u8>>,
    /// Whether they are all that the shape matches, and it matches them anywhere.
    pub is_whole: bool,
}

impl Strings {
    fn whole(texts: Vec<Vec<u8>>) -> Self {
        Strings { texts, is_whole: true }
    }

    /// A guess at the share of positions in ordinary text at which one of them starts.
    pub fn frequency(&self) -> f64 {
        // Text is far from random: past a few bytes, each one more says little.
        let of_text = |text: &Vec<u8>| {
            text.iter().map(|&byte| byte_frequency(byte)).product::<f64>().powf(0.7) + 1e-6 / (text.len() + 1) as f64
        };
        self.texts.iter().map(of_text).sum()
    }

    /// Lower is better. One string is found faster than several.
    fn rank(&self) -> f64 {
        self.frequency() + if self.texts.len() > 1 { 2e-4 + 1e-6 * self.texts.len() as f64 } else { 0.0 }
    }
}

#[derive(Clone, Copy)]
pub struct Extractor {
    pub unit: Unit,
    /// How the search for the strings will compare them.
    pub case: Case,
}

/// A part of a sequence.
enum Piece {
    /// One of these strings, joined to its neighbours.
    Joined(Vec<Vec<u8>>),
    /// Something else, which may hold strings of its own.
    Gap(Option<Strings>),
}

impl Extractor {
    /// The best sets for a shape, the best first. Joining alternatives makes at most `most` strings.
    pub fn best(self, shape: &Shape, most: usize) -> Vec<Strings> {
        let (mut pieces, mut is_whole) = (Vec::new(), true);
        for step in shape.steps() {
            if pieces.len() > MOST_PIECES {
                is_whole = false;
                break;
            }
            is_whole &= self.pieces(step, most, &mut pieces);
        }
        let mut found = Vec::new();
        for start in 0..pieces.len() {
            let (mut texts, mut end) = match &mut pieces[start] {
                Piece::Gap(inner) => {
                    found.extend(inner.take().map(|inner| Strings { is_whole: false, ..inner }));
                    continue;
                }
                Piece::Joined(texts) => (texts.clone(), start + 1),
            };
            while let Some(Piece::Joined(next)) = pieces.get(end)
                && texts.len() * next.len() <= most
                && texts.iter().all(|text| text.len() < LONGEST)
            {
                if next.len() > 1 {
                    found.push(Strings { texts: texts.clone(), is_whole: false });
                }
                texts = texts.iter().flat_map(|text| next.iter().map(move |next| [&text[..], next].concat())).collect();
                end += 1;
            }
            found.push(Strings { texts, is_whole: is_whole && (start, end) == (0, pieces.len()) });
        }
        found.retain(|strings| strings.texts.iter().all(|text| !text.is_empty()));
        if found.len() > 1 {
            // A whole set spares the scanner, which outweighs anything else.
            found.sort_by_cached_key(|strings| (!strings.is_whole, strings.rank().to_bits()));
        }
        found
    }

    /// Adds a step's pieces. False if they say less than the step does.
    fn pieces(self, step: &Shape, most: usize, pieces: &mut Vec<Piece>) -> bool {
        match step {
            Shape::Text(text, case) => {
                let kept =
                    self.unit.chars(text).map(|(_, bytes)| bytes.end).find(|&end| end >= LONGEST).unwrap_or(text.len());
                pieces.push(Piece::Joined(vec![text[..kept].to_vec()]));
                pieces.extend((kept < text.len()).then_some(Piece::Gap(None)));
                *case == self.case || text.iter().all(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic())
            }
            Shape::Run(Run { set, min, max }) => {
                let members =
                    || set.set.few(4).map_or(Piece::Gap(None), |_| Piece::Joined(set.set.encodings(self.unit)));
                let fixed = || (0..(*min).min(8)).map(|_| members());
                pieces.extend(fixed());
                if *max > (*min).min(8) {
                    pieces.extend([Piece::Gap(None)].into_iter().chain(fixed()));
                }
                self.case == Case::Exact
            }
            Shape::Alternation(ways) => {
                pieces.push(self.choice(ways, most));
                true
            }
            Shape::Repeat(body, 1.., _) => {
                pieces.push(Piece::Gap(self.best(body, most).into_iter().next()));
                false
            }
            Shape::Both(parts) | Shape::Except(parts) => {
                parts[0].steps().iter().take(MOST_PIECES).for_each(|step| _ = self.pieces(step, most, pieces));
                pieces.extend((parts[0].steps().len() > MOST_PIECES).then_some(Piece::Gap(None)));
                false
            }
            Shape::Repeat(..) | Shape::Sequence(_) => {
                pieces.push(Piece::Gap(None));
                false
            }
            Shape::Peek(..) | Shape::Behind(_) | Shape::At(..) | Shape::Ahead(_) | Shape::Not(_) => false,
        }
    }

    fn choice(self, ways: &[Shape], most: usize) -> Piece {
        let mut all = Strings::whole(Vec::new());
        for way in ways {
            let best = match way.steps() {
                [] => Some(Strings::whole(vec![Vec::new()])),
                _ => self.best(way, (most / ways.len()).max(1)).into_iter().next(),
            };
            let Some(best) = best else { return Piece::Gap(None) };
            all.texts.extend(best.texts);
            all.is_whole &= best.is_whole;
        }
        let mut seen = std::collections::HashSet::new();
        all.texts.retain(|text| seen.insert(text.clone()));
        if all.is_whole { Piece::Joined(all.texts) } else { Piece::Gap(Some(all)) }
    }
}
