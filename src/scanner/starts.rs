//! The positions at which a match can start, as a filter has found them.

/// A bit for each position of a subject. The bits run against the text: position 0 is bit
/// `origin`, and position 1 the bit below it.
#[derive(Clone, Copy, Debug)]
pub struct Starts<'a> {
    pub bits: &'a [u64],
    pub origin: usize,
}

impl Starts<'_> {
    /// The same positions, for a subject that has `before` more bytes in front.
    #[inline]
    pub fn moved(self, before: usize) -> Self {
        Starts { origin: self.origin + before, ..self }
    }

    /// The first marked position in `from..=last`.
    #[inline(always)]
    pub fn next(&self, from: usize, last: usize) -> Option<usize> {
        let (bit, lowest_word) = (self.origin - from, (self.origin - last) / 64);
        let mut index = bit / 64;
        let mut word = self.bits[index] & u64::MAX >> (63 - bit % 64);
        while word == 0 && index > lowest_word {
            index -= 1;
            word = self.bits[index];
        }
        Some(self.origin - (index * 64 + word.checked_ilog2()? as usize)).filter(|&found| found <= last)
    }
}
