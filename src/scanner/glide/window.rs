//! A test of up to sixteen bytes at once. It stands for a row of nodes that each take a fixed number of them.

use crate::compile::{Op, Set};
use crate::syntax::builtins::Scan;
use crate::text::{Case, Subject, Unit};

const WIDTH: usize = 16;
/// A byte may lie in one of this many ranges, which is enough for a digit, a letter in any case, or a sign.
const RANGES: usize = 2;

#[derive(Clone, Copy, Debug)]
pub struct Window {
    firsts: [[u8; WIDTH]; RANGES],
    /// How far each range reaches past its first byte.
    reaches: [[u8; WIDTH]; RANGES],
    pub length: usize,
}

type Ranges = [(u8, u8); RANGES];

impl Window {
    pub const EMPTY: Window = Window { firsts: [[0; WIDTH]; RANGES], reaches: [[u8::MAX; WIDTH]; RANGES], length: 0 };

    /// The window with an op after it, if that fits.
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

    fn with(mut self, ranges: Ranges) -> Option<Window> {
        for (index, (first, last)) in ranges.into_iter().enumerate() {
            *self.firsts[index].get_mut(self.length)? = first;
            self.reaches[index][self.length] = last - first;
        }
        Some(Window { length: self.length + 1, ..self })
    }

    /// The byte, if it admits just one.
    pub fn only_byte(&self) -> Option<u8> {
        let [first, second] = self.firsts.map(|firsts| firsts[0]);
        (self.length == 1 && first == second && self.reaches.iter().all(|reaches| reaches[0] == 0)).then_some(first)
    }

    #[inline(always)]
    pub fn matches(&self, subject: Subject, at: usize) -> bool {
        let bytes = subject.ahead(at).copied().unwrap_or_else(|| padded(&subject.text[at..]));
        let mut misses = [0; WIDTH];
        for place in 0..WIDTH {
            let miss = |range: usize| {
                bytes[place].wrapping_sub(self.firsts[range][place]).saturating_sub(self.reaches[range][place])
            };
            misses[place] = miss(0).min(miss(1));
        }
        u128::from_ne_bytes(misses) == 0 && at + self.length <= subject.text.len()
    }
}

#[inline(never)]
fn padded(rest: &[u8]) -> [u8; WIDTH] {
    let mut bytes = [0; WIDTH];
    bytes[..rest.len()].copy_from_slice(rest);
    bytes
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
