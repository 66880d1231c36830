//! The DFA filter: the shape as a regular expression over a whole block, for `regex-automata`.
//!
//! Its speed hardly depends on the pattern's size, so it takes the patterns that are too large for
//! bit streams. It drops look-around, and so is exact for fewer patterns than they are.

use std::sync::OnceLock;

use regex_automata::nfa::thompson::WhichCaptures;
use regex_automata::{Input, meta};
use regex_syntax::hir::{self, ClassBytes, ClassBytesRange, ClassUnicode, ClassUnicodeRange, Hir, Look};

use super::shape::Shape;
use crate::compile::Run;
use crate::syntax::builtins::{Place, Scan};
use crate::text::{ByteSet, CharSet, Newline, Unit};

/// Longer counts and strings are cut down to this, which only widens the language.
const LONGEST: u32 = 200;
/// A shape of more parts, letters and ranges than this takes longer to build than a DFA saves.
const LARGEST: usize = 200_000;
/// For the states of each thread.
const CACHE_BYTES: usize = 8 << 20;

#[derive(Debug)]
pub struct Dfa {
    shape: Shape,
    unit: Unit,
    /// `None` if the text is one subject, with its line ends in it.
    newline: Option<Newline>,
    built: OnceLock<Option<Built>>,
}

/// A clone shares the compiled pattern, and has its own states.
#[derive(Clone, Debug)]
pub struct Built {
    regex: meta::Regex,
    /// Whether it accepts no line that the shape does not.
    pub is_faithful: bool,
    /// Whether it can miss a match in a text that is not UTF-8. Only that for one subject is made so.
    needs_utf8: bool,
}

/// One thread's clone of a DFA. Threads that shared one would contend for its states on every short subject.
#[derive(Debug, Default)]
pub struct OwnDfa(pub(super) Option<Built>);

impl Dfa {
    pub fn new(shape: Shape, unit: Unit, newline: Option<Newline>) -> Self {
        Dfa { shape, unit, newline, built: OnceLock::new() }
    }

    /// Building takes milliseconds, so it waits until it is needed. `None` if it is too large.
    pub fn built(&self) -> Option<&Built> {
        let build = || {
            let (unit, newline) = (self.unit, self.newline);
            let mut translator = Translator { unit, newline, is_faithful: true, needs_utf8: false, size: 0 };
            let hir = translator.translate(&self.shape)?;
            let config = meta::Config::new()
                .utf8_empty(false)
                .line_terminator(self.newline.unwrap_or_default().terminator())
                .which_captures(WhichCaptures::Implicit)
                .hybrid_cache_capacity(CACHE_BYTES);
            let regex = meta::Builder::new().configure(config).build_from_hir(&hir).ok()?;
            Some(Built { regex, is_faithful: translator.is_faithful, needs_utf8: translator.needs_utf8 })
        };
        self.built.get_or_init(build).as_ref()
    }

    pub fn is_built(&self) -> bool {
        self.built.get().is_some()
    }
}

impl Built {
    /// Whether a subject has the shape, if that can be told.
    #[inline]
    pub fn verdict(&self, text: &[u8]) -> Option<bool> {
        match self.regex.is_match(text) {
            true => self.is_faithful.then_some(true),
            false => (!self.needs_utf8 || text.is_ascii() || str::from_utf8(text).is_ok()).then_some(false),
        }
    }

    /// A place in the first line from `from` that has a match.
    pub fn find(&self, block: &[u8], from: usize) -> Option<usize> {
        self.regex.search_half(&Input::new(block).range(from..).earliest(true)).map(|found| found.offset())
    }
}

struct Translator {
    unit: Unit,
    newline: Option<Newline>,
    is_faithful: bool,
    needs_utf8: bool,
    size: usize,
}

impl Translator {
    fn unfaithful(&mut self, hir: Hir) -> Hir {
        self.is_faithful = false;
        hir
    }

    fn spend(&mut self, size: usize) -> Option<()> {
        self.size += size;
        (self.size < LARGEST).then_some(())
    }

    fn translate(&mut self, shape: &Shape) -> Option<Hir> {
        self.spend(1)?;
        Some(match shape {
            Shape::Sequence(items) => {
                let unit = self.unit;
                let needed = (0..items.len()).filter(|&at| !is_implied(&items[at], &items[at + 1..], unit));
                Hir::concat(needed.map(|at| self.translate(&items[at])).collect::<Option<_>>()?)
            }
            Shape::Alternation(items) => {
                Hir::alternation(items.iter().map(|item| self.translate(item)).collect::<Option<_>>()?)
            }
            Shape::Text(text, case) => {
                self.spend(text.len())?;
                let unit = self.unit;
                let chars =
                    unit.chars(text).map(|(_, bytes)| self.class(&case.widen(CharSet::of(&text[bytes], unit), unit)));
                let chars: Vec<_> = chars.collect();
                Hir::concat(chars)
            }
            Shape::Run(Run { set, min: 0, max: Run::ENDLESS }) if set.sure == ByteSet::ALL => {
                self.repeat(self.bytes(ByteSet::ALL), 0, None)
            }
            Shape::Run(run) => {
                self.spend(run.set.set.ranges().count())?;
                let class = self.class(&run.set.set);
                self.repeat(class, run.min, Some(run.max).filter(|&max| max != Run::ENDLESS))
            }
            Shape::Repeat(body, min, max) => {
                let body = self.translate(body)?;
                self.repeat(body, *min, *max)
            }
            Shape::Both(parts) | Shape::Except(parts) => self.translate(&parts[0])?,
            Shape::At(Place::Pos, 0) if self.newline.is_none() => Hir::look(Look::Start),
            Shape::At(Place::Rpos, 0) if self.newline.is_none() => Hir::look(Look::End),
            Shape::At(Place::Pos, 0) => Hir::look(Look::StartLF),
            Shape::At(Place::Rpos, 0) if self.newline != Some(Newline::Auto) => Hir::look(Look::EndLF),
            // This also holds before a CR that does not end a line.
            Shape::At(Place::Rpos, 0) => self.unfaithful(Hir::look(Look::EndCRLF)),
            Shape::At(..) | Shape::Peek(..) | Shape::Behind(_) | Shape::Ahead(_) | Shape::Not(_) => {
                self.unfaithful(Hir::empty())
            }
        })
    }

    fn repeat(&mut self, body: Hir, min: u32, max: Option<u32>) -> Hir {
        let is_long = max.unwrap_or(min) > LONGEST;
        self.is_faithful &= !is_long;
        Hir::repetition(hir::Repetition {
            min: min.min(LONGEST),
            max: max.filter(|_| !is_long),
            greedy: false,
            sub: Box::new(body),
        })
    }

    fn bytes(&self, bytes: ByteSet) -> Hir {
        let members = bytes.iter().filter(|&byte| Some(byte) != self.newline.map(Newline::terminator));
        Hir::class(hir::Class::Bytes(ClassBytes::new(members.map(|byte| ClassBytesRange::new(byte, byte)))))
    }

    fn class(&mut self, set: &CharSet) -> Hir {
        // It could take the CR of a line end, or part of a character for an invalid byte.
        self.is_faithful &= !(self.newline == Some(Newline::Auto) && set.contains(Some('\r')));
        if self.unit == Unit::Byte {
            return self.bytes((0..=255).filter(|&byte| set.contains(Some(char::from(byte)))).collect());
        }
        let terminator = self.newline.map(|newline| char::from(newline.terminator()));
        let mut chars = ClassUnicode::new(set.ranges().map(|(first, last)| ClassUnicodeRange::new(first, last)));
        chars.difference(&ClassUnicode::new(terminator.map(|end| ClassUnicodeRange::new(end, end))));
        let chars = Hir::class(hir::Class::Unicode(chars));
        // For one subject it is better to be sure of a match, and to check the text if there is none.
        if set.contains(None) && self.newline.is_some() {
            return self.unfaithful(Hir::alternation(vec![chars, self.bytes(ByteSet::NON_ASCII)]));
        }
        self.needs_utf8 |= set.contains(None);
        chars
    }
}

/// Whether a step is a look at the next character that the steps after it make needless, as the
/// one at the end of `SPAN(&DIGITS)` is before `"."`. To leave that out loses nothing.
fn is_implied(step: &Shape, rest: &[Shape], unit: Unit) -> bool {
    let Shape::Peek(scan @ (Scan::Before | Scan::NotBefore), set) = step else { return false };
    let next = match rest.iter().take(2).find(|step| !matches!(step, Shape::Peek(..))) {
        Some(Shape::Text(text, case)) => case.widen(CharSet::of(&text[..unit.next(text, 0)], unit), unit),
        Some(Shape::Run(run)) if run.min > 0 => run.set.set.clone(),
        _ => return false,
    };
    let refused = if *scan == Scan::Before { set.set.clone().complement() } else { set.set.clone() };
    !next.is_empty() && next.intersection(&refused).is_empty()
}
