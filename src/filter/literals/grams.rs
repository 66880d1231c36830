//! Finds any of many strings by hashing a few bytes at every few positions.
//!
//! If no string is shorter than `width + stride - 1`, each occurrence covers a whole sample, so
//! only every `stride`th position needs a look. An automaton must take every byte in turn, each
//! after the last, and is several times slower. This loses when strings are short, or when the
//! text is full of their beginnings.

use crate::text::Case;

const LONGEST_STRIDE: usize = 8;
/// Clearing this bit makes an ASCII letter upper case. That it also confuses other bytes costs only time.
const CASE_BITS: u64 = 0x2020_2020_2020_2020;

#[derive(Debug)]
pub struct Grams {
    texts: Vec<Vec<u8>>,
    case: Case,
    stride: usize,
    /// Keeps the bytes of a sample that count.
    mask: u64,
    /// A byte for each hash, which is quicker to test than a bit: whether some sample has it.
    seen: Vec<bool>,
    shift: u32,
    /// Each string's samples, sorted by hash: the sample, the string, and the sample's place in it.
    samples: Vec<(u64, u32, u8)>,
    /// Where in `samples` each group of 16 hashes starts.
    groups: Vec<u32>,
}

impl Grams {
    /// The width and stride for these strings, if they are long enough.
    pub fn layout(texts: &[Vec<u8>]) -> Option<(usize, usize)> {
        let shortest = texts.iter().map(Vec::len).min().filter(|&shortest| shortest >= 4)?;
        // The more strings, the more bytes it takes to tell them from ordinary text.
        let width = shortest.min(match texts.len() {
            ..=50 => 4,
            51..=200 => 5,
            201..=3000 => 6,
            _ => 8,
        });
        Some((width, (shortest - width + 1).min(LONGEST_STRIDE)))
    }

    pub fn new(texts: Vec<Vec<u8>>, case: Case) -> Option<Self> {
        let (width, stride) = Self::layout(&texts)?;
        let mask = u64::MAX >> (64 - 8 * width) & if case == Case::Folded { !CASE_BITS } else { u64::MAX };
        let bits = (texts.len() * stride * 64).next_power_of_two().ilog2().clamp(14, 24);
        let (seen, groups) = (vec![false; 1 << bits], vec![0; (1 << bits) / 16 + 1]);
        let mut grams =
            Grams { texts: Vec::new(), case, stride, mask, seen, shift: 64 - bits, samples: Vec::new(), groups };
        let each = (0..)
            .zip(&texts)
            .flat_map(|(index, text)| (0..stride).map(move |at| (load(text, at) & mask, index, at as u8)));
        let mut samples: Vec<_> = each.collect();
        samples.sort_by_key(|&(sample, ..)| grams.hash(sample));
        for &(sample, ..) in &samples {
            let hash = grams.hash(sample);
            grams.seen[hash] = true;
            grams.groups[hash / 16 + 1] += 1;
        }
        (1..grams.groups.len()).for_each(|group| grams.groups[group] += grams.groups[group - 1]);
        Some(Grams { texts, samples, ..grams })
    }

    #[inline(always)]
    fn hash(&self, sample: u64) -> usize {
        (sample.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> self.shift) as usize
    }

    /// A place inside an occurrence that starts at `from` or later, with none in an earlier line.
    pub fn find(&self, block: &[u8], from: usize) -> Option<usize> {
        let (stride, mut at) = (self.stride, from);
        while let Some(window) = block.get(at..).and_then(<[u8]>::first_chunk::<{ 4 * LONGEST_STRIDE + 8 }>) {
            let stride = stride.min(LONGEST_STRIDE);
            let is_seen = |index: usize| self.seen[self.hash(load(window, index * stride) & self.mask)];
            if is_seen(0) | is_seen(1) | is_seen(2) | is_seen(3) {
                let mut places = (0..4).filter(|&index| is_seen(index)).map(|index| at + index * stride);
                if let Some(found) = places.find(|&at| self.confirm(block, from, at)) {
                    return Some(found);
                }
            }
            at += 4 * stride;
        }
        (at..block.len()).step_by(stride).find(|&at| self.confirm(block, from, at))
    }

    #[inline]
    fn confirm(&self, block: &[u8], from: usize, at: usize) -> bool {
        let sample = load(block, at) & self.mask;
        let group = self.hash(sample) / 16;
        self.samples[self.groups[group] as usize..self.groups[group + 1] as usize].iter().any(
            |&(known, index, offset)| {
                known == sample && at >= from + usize::from(offset) && {
                    let text = &self.texts[index as usize];
                    block[at - usize::from(offset)..].get(..text.len()).is_some_and(|found| match self.case {
                        Case::Exact => found == text,
                        Case::Folded => found.eq_ignore_ascii_case(text),
                    })
                }
            },
        )
    }
}

/// Eight bytes from `at`, with zeros past the end.
#[inline(always)]
fn load(text: &[u8], at: usize) -> u64 {
    match text[at..].first_chunk() {
        Some(&bytes) => u64::from_le_bytes(bytes),
        None => text[at..].iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
    }
}
