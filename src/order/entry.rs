//! What is sorted: a key, and the text to print in its place.
//!
//! An entry is two packed values. The first holds the key, then the entry's number in the input, and then the key's
//! class. So no two entries are level, and those with equal keys stay in the order of the input.

use std::io::{self, BufRead};

use crate::record::{FieldValue, PackedValues, pack_text, read_packed};

/// The bytes of the number and the class.
const SUFFIX: usize = size_of::<u64>() + 1;

#[derive(Clone, Copy)]
pub struct Entry<'a> {
    /// All of it, as it is packed.
    pub bytes: &'a [u8],
    /// The bytes by which entries are compared.
    pub rank: &'a [u8],
    pub text: &'a [u8],
}

impl<'a> Entry<'a> {
    /// Appends one that has no number yet.
    pub fn write(out: &mut Vec<u8>, key: &[u8], class: u8, text: &[u8]) {
        pack_text(out, |out| {
            out.extend_from_slice(key);
            out.extend_from_slice(&[class; SUFFIX]);
        });
        pack_text(out, |out| out.extend_from_slice(text));
    }

    /// The one that these bytes start with. `None` if there are none.
    #[inline(always)]
    pub fn first_in(bytes: &'a [u8]) -> Option<Self> {
        let mut values = PackedValues(bytes);
        let (FieldValue::Text(rank), FieldValue::Text(text)) = (values.next()?, values.next()?) else { return None };
        Some(Entry { bytes: &bytes[..bytes.len() - values.0.len()], rank, text })
    }

    /// Puts the bytes of a stream's next entry into `out`. False if the stream has no more.
    pub fn read(stream: &mut impl BufRead, out: &mut Vec<u8>) -> io::Result<bool> {
        out.clear();
        Ok(read_packed(stream, out)? && read_packed(stream, out)?)
    }

    pub fn key(self) -> &'a [u8] {
        &self.rank[..self.rank.len() - SUFFIX]
    }

    pub fn class(self) -> u8 {
        self.rank[self.rank.len() - 1]
    }

    /// Its key and its number, in a copy of its bytes.
    pub fn key_and_number(self, copy: &mut [u8]) -> (&mut [u8], &mut [u8]) {
        let start = self.rank.as_ptr().addr() - self.bytes.as_ptr().addr();
        copy[start..start + self.rank.len() - 1].split_at_mut(self.key().len())
    }
}
