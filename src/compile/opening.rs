//! What must come next in a subject for a node to be worth trying.

use crate::text::ByteSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Opening {
    pub(super) bytes: ByteSet,
    /// Whether the end of the subject will do.
    pub(super) end: bool,
}

impl Opening {
    pub const ANYTHING: Opening = Opening { bytes: ByteSet::ALL, end: true };

    pub(super) fn of(bytes: ByteSet) -> Self {
        Opening { bytes, end: false }
    }

    pub(super) fn or(self, other: Opening) -> Self {
        Opening { bytes: self.bytes.union(other.bytes), end: self.end || other.end }
    }

    #[inline]
    pub fn admits(&self, next: Option<&u8>) -> bool {
        next.map_or(self.end, |&byte| self.bytes.contains(byte))
    }

    pub fn bytes(&self) -> ByteSet {
        self.bytes
    }

    #[inline]
    pub fn overlaps(&self, bytes: ByteSet) -> bool {
        self.bytes.overlaps(bytes)
    }

    /// Bytes that a search for this opening can skip without ending inside a character.
    #[inline]
    pub fn skippable(&self) -> ByteSet {
        if self.bytes.is_ascii() { self.bytes.complement() } else { self.bytes.union(ByteSet::NON_ASCII).complement() }
    }
}
