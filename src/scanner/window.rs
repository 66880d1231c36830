//! A test of up to sixteen bytes at once. It replaces a sequence of nodes that each match a fixed number of bytes.

use crate::compile::{Op, Set};
use crate::syntax::builtins::Scan;
use crate::text::{ByteSet, Case, Simd, Stencil, Subject, Unit};

const WIDTH: usize = 16;
/// A byte may lie in one of this many ranges, which is enough for a digit, a letter in any case, or a sign.
const RANGES: usize = 2;

#[derive(Clone, Copy, Debug)]
pub struct Window {
    stencil: Stencil,
    pub length: usize,
}

type Ranges = [(u8, u8); RANGES];

impl Window {
    pub const EMPTY: Window =
        Window { stencil: Stencil { firsts: [[0; WIDTH]; RANGES], reaches: [[u8::MAX; WIDTH]; RANGES] }, length: 0 };

    /// Extends the window with an op, or returns `None` if that does not fit.
    pub fn then(self, op: &Op, unit: Unit) -> Option<Window> {
        match op {
            Op::Null => Some(self),
            Op::Scan(Scan::Any | Scan::NotAny, set) => self.with(ranges_of(set)?),
            Op::Run(run) if run.min == run.max => {
                let ranges = ranges_of(&run.set)?;
                (0..run.min).try_fold(self, |window, _| window.with(ranges))
            }
            // Bytes that are not whole characters match only where they are not part of one.
            Op::Text(text, _) if unit == Unit::CodePoint && str::from_utf8(text).is_err() => None,
            Op::Text(text, Case::Exact) => {
                text.iter().try_fold(self, |window, &byte| window.with([(byte, byte); RANGES]))
            }
            Op::Text(text, Case::Folded) => text.iter().try_fold(self, |window, &byte| {
                // Two ASCII letters have a case outside ASCII: the Kelvin sign and the long s.
                let is_plain = unit == Unit::Byte || byte.is_ascii() && !b"kKsS".contains(&byte);
                let cases = [byte.to_ascii_lowercase(), byte.to_ascii_uppercase()];
                window.with(is_plain.then_some(cases.map(|case| (case, case)))?)
            }),
            _ => None,
        }
    }

    fn with(self, ranges: Ranges) -> Option<Window> {
        self.with_at(self.length, ranges)
    }

    /// Extends the window with a test of one byte, which lies past those that it has. A range may wrap from 255 to 0.
    pub fn with_at(mut self, offset: usize, ranges: Ranges) -> Option<Window> {
        for (index, (first, last)) in ranges.into_iter().enumerate() {
            *self.stencil.firsts[index].get_mut(offset)? = first;
            self.stencil.reaches[index][offset] = last.wrapping_sub(first);
        }
        Some(Window { length: offset + 1, ..self })
    }

    /// The bytes that it admits at each offset.
    pub fn sets(&self) -> impl Iterator<Item = ByteSet> {
        let range = |index: usize, offset: usize| match self.stencil.reaches[index][offset] {
            u8::MAX => ByteSet::ALL,
            reach => (0..=reach).map(|step| self.stencil.firsts[index][offset].wrapping_add(step)).collect(),
        };
        (0..self.length).map(move |offset| range(0, offset).union(range(1, offset)))
    }

    /// The byte, if it admits just one.
    pub fn only_byte(&self) -> Option<u8> {
        let [first, second] = self.stencil.firsts.map(|firsts| firsts[0]);
        (self.length == 1 && first == second && self.stencil.reaches.iter().all(|reaches| reaches[0] == 0))
            .then_some(first)
    }

    #[inline(always)]
    pub fn matches(&self, simd: Simd, subject: Subject, at: usize) -> bool {
        at + self.length <= subject.text.len()
            && match subject.ahead(at) {
                Some(bytes) => simd.fits(&self.stencil, bytes),
                None => fits_padded(&self.stencil, &subject.text[at..]),
            }
    }
}

#[cold]
#[inline(never)]
fn fits_padded(stencil: &Stencil, rest: &[u8]) -> bool {
    let mut bytes = [0; WIDTH];
    bytes[..rest.len()].copy_from_slice(rest);
    Simd::best().fits(stencil, &bytes)
}

fn ranges_of(set: &Set) -> Option<Ranges> {
    let bytes = set
        .set
        .ranges()
        .map_while(|(first, last)| Some((u8::try_from(first).ok()?, u8::try_from(last).unwrap_or(u8::MAX))));
    let mut bytes = Some(bytes).filter(|_| set.is_narrow())?;
    let first = bytes.next()?;
    Some([first, bytes.next().unwrap_or(first)]).filter(|_| bytes.next().is_none())
}
