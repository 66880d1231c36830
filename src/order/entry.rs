//! What is sorted: a key, and the text to print for it.
//!
//! An entry is two packed values. The first is its *rank*: the key, then the entry's number in the input, and then the
//! key's class. So no two ranks are equal, and entries with equal keys stay in the order of the input. The second value
//! is the text.

use std::io::{self, BufRead};

use crate::record::{FieldValue, PackedValues, pack_text, read_packed};

/// How many bytes the number and the class take.
const SUFFIX: usize = size_of::<u64>() + 1;

#[derive(Clone, Copy)]
pub struct Entry<'a> {
    /// The whole packed entry.
    pub bytes: &'a [u8],
    /// The bytes by which entries are compared.
    pub rank: &'a [u8],
    pub text: &'a [u8],
}

impl<'a> Entry<'a> {
    /// Appends an entry whose number is still to be filled in.
    pub fn write(out: &mut Vec<u8>, key: &[u8], class: u8, text: &[u8]) {
        pack_text(out, |out| {
            out.extend_from_slice(key);
            out.extend_from_slice(&[class; SUFFIX]);
        });
        pack_text(out, |out| out.extend_from_slice(text));
    }

    /// Reads the entry at the start of these bytes, or returns `None` if they are empty.
    #[inline(always)]
    pub fn first_in(bytes: &'a [u8]) -> Option<Self> {
        let mut values = PackedValues(bytes);
        let (FieldValue::Text(rank), FieldValue::Text(text)) = (values.next()?, values.next()?) else { return None };
        Some(Entry { bytes: &bytes[..bytes.len() - values.0.len()], rank, text })
    }

    /// Reads a stream's next entry into `out`. Returns false at the end of the stream.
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

    /// Finds the entry's key and its number in a copy of its bytes, so that they can be changed.
    pub fn key_and_number(self, copy: &mut [u8]) -> (&mut [u8], &mut [u8]) {
        let start = self.rank.as_ptr().addr() - self.bytes.as_ptr().addr();
        copy[start..start + self.rank.len() - 1].split_at_mut(self.key().len())
    }
}
