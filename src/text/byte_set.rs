//! A set of bytes, stored as the two tables that a vector shuffle looks bytes up in.

use std::ops::RangeInclusive;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ByteSet {
    /// Byte `b` is a member if `rows[b >> 7][b & 15]` has bit `b >> 4 & 7`.
    pub(super) rows: [[u8; 16]; 2],
}

impl ByteSet {
    pub const ALL: ByteSet = ByteSet { rows: [[0xFF; 16]; 2] };
    pub const NON_ASCII: ByteSet = ByteSet { rows: [[0; 16], [0xFF; 16]] };

    pub fn range(bytes: RangeInclusive<u8>) -> Self {
        bytes.collect()
    }

    /// The set without the bytes from `first` to `last`, for a constant.
    pub const fn without_range(mut self, first: u8, last: u8) -> Self {
        let mut byte = first as usize;
        while byte <= last as usize {
            self.rows[byte >> 7][byte & 15] &= !(1 << (byte >> 4 & 7));
            byte += 1;
        }
        self
    }

    /// The continuation bytes whose low six bits name a bit of `bits`.
    pub fn continuations(bits: u64) -> Self {
        let column = |low: usize| (0..4).map(|high| (bits >> (16 * high + low) & 1) << high).sum::<u64>() as u8;
        ByteSet { rows: [[0; 16], std::array::from_fn(column)] }
    }

    pub fn insert(&mut self, byte: u8) {
        self.rows[usize::from(byte >> 7)][usize::from(byte & 15)] |= 1 << (byte >> 4 & 7);
    }

    #[inline]
    pub fn contains(&self, byte: u8) -> bool {
        self.rows[usize::from(byte >> 7)][usize::from(byte & 15)] >> (byte >> 4 & 7) & 1 != 0
    }

    pub fn union(mut self, other: Self) -> Self {
        let theirs = other.rows.as_flattened();
        self.rows.as_flattened_mut().iter_mut().zip(theirs).for_each(|(ours, theirs)| *ours |= theirs);
        self
    }

    pub fn complement(self) -> Self {
        ByteSet { rows: self.rows.map(|row| row.map(|bits| !bits)) }
    }

    pub fn minus(self, other: Self) -> Self {
        self.complement().union(other).complement()
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.minus(other) != self
    }

    /// Its member, if it has just one.
    #[inline]
    pub fn only(&self) -> Option<u8> {
        let [low, high] = self.rows.map(u128::from_le_bytes);
        let (half, bit) = if high == 0 { (0, low.trailing_zeros()) } else { (0x80, high.trailing_zeros()) };
        (low.count_ones() + high.count_ones() == 1).then_some((half | (bit % 8) << 4 | (bit / 8)) as u8)
    }

    pub fn is_ascii(&self) -> bool {
        self.rows[1] == [0; 16]
    }

    pub fn iter(self) -> impl Iterator<Item = u8> {
        (0..=255).filter(move |&byte| self.contains(byte))
    }
}

impl FromIterator<u8> for ByteSet {
    fn from_iter<I: IntoIterator<Item = u8>>(bytes: I) -> Self {
        let mut set = ByteSet::default();
        bytes.into_iter().for_each(|byte| set.insert(byte));
        set
    }
}
