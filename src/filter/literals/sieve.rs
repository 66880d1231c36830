//! Finds any of a few strings, in one case or in any, by testing four bytes of each at once.
//!
//! It is the Teddy algorithm, but it tests the rarest bytes of the strings and not the first, and
//! takes all cases of a letter as one set. `aho-corasick` would need a string for each spelling,
//! and in a two-byte alphabet it would see only two letters.

use super::extract::byte_frequency;
use crate::text::{Case, CharSet, Probe, Simd, Unit};

/// A probe has a bit for each of this many groups of strings.
const GROUPS: usize = 8;
/// Probes are placed among this many first bytes.
const REACH: usize = 32;

#[derive(Debug)]
pub struct Sieve {
    texts: Vec<Vec<u8>>,
    case: Case,
    unit: Unit,
    probes: [Probe; 4],
    simd: Simd,
}

impl Sieve {
    /// No string may be empty.
    pub fn new(texts: Vec<Vec<u8>>, case: Case, unit: Unit, simd: Simd) -> Self {
        let spellings: Vec<_> = texts.iter().map(|text| spellings(text, case, unit)).collect();
        let shortest = spellings.iter().map(Vec::len).min().unwrap_or(0);
        // For each string, the chance that a place in a text passes the probes so far.
        let (mut chances, mut offsets) = (vec![1.0; texts.len()], Vec::new());
        let probes = std::array::from_fn(|_| {
            let passes = |bytes: &[Vec<u8>], at: usize| bytes[at].iter().map(|&byte| byte_frequency(byte)).sum::<f64>();
            // Neighbouring letters go together, so a probe beside another tells less.
            let crowding = |at: usize| {
                offsets
                    .iter()
                    .map(|&other: &usize| [1e9, 2.0, 1.3].get(at.abs_diff(other)).unwrap_or(&1.0))
                    .product::<f64>()
            };
            let total = |at: usize| {
                crowding(at)
                    * spellings.iter().zip(&chances).map(|(bytes, chance)| chance * passes(bytes, at)).sum::<f64>()
            };
            let offset = (0..shortest).min_by(|&left, &right| total(left).total_cmp(&total(right))).unwrap_or(0);
            let mut probe = Probe { offset, ..Probe::default() };
            for (index, (bytes, chance)) in spellings.iter().zip(&mut chances).enumerate() {
                *chance *= passes(bytes, offset);
                bytes[offset].iter().for_each(|&byte| probe.admit(byte, index % GROUPS));
            }
            offsets.push(offset);
            probe
        });
        Sieve { texts, case, unit, probes, simd }
    }

    /// Where the first occurrence from `from` starts.
    #[inline]
    pub fn find(&self, block: &[u8], mut from: usize) -> Option<usize> {
        loop {
            let (at, mut groups) = self.simd.sift(&self.probes, block, from)?;
            while groups != 0 {
                let mut texts = self.texts.iter().skip(groups.trailing_zeros() as usize).step_by(GROUPS);
                if texts.any(|text| self.case.strip(text, block, at, self.unit).is_some()) {
                    return Some(at);
                }
                groups &= groups - 1;
            }
            from = at + 1;
        }
    }
}

/// For each of a string's first bytes, what it can be in the cases of its letter that are as long.
fn spellings(text: &[u8], case: Case, unit: Unit) -> Vec<Vec<u8>> {
    let of_char = |bytes: &[u8]| {
        let cases = case.widen(CharSet::of(bytes, unit), unit).encodings(unit);
        let cases: Vec<_> =
            cases.iter().map(Vec::as_slice).chain([bytes]).filter(|other| other.len() == bytes.len()).collect();
        let at =
            |index: usize| cases.iter().map(|other| other[index]).collect::<crate::text::ByteSet>().iter().collect();
        (0..bytes.len()).map(at).collect::<Vec<_>>()
    };
    unit.chars(text).flat_map(|(_, bytes)| of_char(&text[bytes])).take(REACH).collect()
}
