//! A very long list of strings, such as a million hashes, in little more memory than their bytes.
//!
//! To find those at a place, the text there is looked up in a hash table, once for each length that the strings have.
//! A Bloom filter of their first bytes rules out most places before that.

use std::collections::BTreeSet;
use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use smallvec::SmallVec;

use super::{Case, CharSet, Unit};

/// The Bloom filter hashes at most this many bytes of each string. The next constant is its size in bits for each
/// string.
const PREFIX: usize = 8;
const BITS_FOR_A_STRING: usize = 16;

pub struct StringList {
    /// The strings, end to end. If case is ignored, each character is the one that stands for all its cases.
    bytes: Vec<u8>,
    table: HashTable<Range<u32>>,
    hasher: RandomState,
    /// The lengths that the strings have in `bytes`, shortest first.
    lengths: Vec<usize>,
    filter: Vec<u64>,
    /// Every character that a match can have.
    pub alphabet: CharSet,
    pub fewest_characters: usize,
    case: Case,
    unit: Unit,
}

impl StringList {
    /// None of the strings may be empty, and together they must have less than 4 GiB. `count` is about how many there are.
    pub fn new(strings: impl Iterator<Item = impl AsRef<[u8]>>, count: usize, case: Case, unit: Unit) -> Self {
        let mut list = StringList {
            bytes: Vec::new(),
            table: HashTable::with_capacity(count),
            hasher: RandomState::default(),
            lengths: Vec::new(),
            filter: vec![0; (count * BITS_FOR_A_STRING).div_ceil(64).next_power_of_two()],
            alphabet: CharSet::empty(),
            fewest_characters: usize::MAX,
            case,
            unit,
        };
        let (mut lengths, mut narrow, mut wide) = (BTreeSet::new(), [false; 256], BTreeSet::new());
        for string in strings {
            let string = string.as_ref();
            if unit == Unit::Byte || string.is_ascii() {
                string.iter().for_each(|&byte| narrow[usize::from(byte)] = true);
            } else {
                wide.extend(unit.chars(string).filter_map(|(character, _)| character));
            }
            list.fewest_characters = list.fewest_characters.min(unit.count(string));
            lengths.insert(list.add(string));
        }
        let mut characters: Vec<u8> = (0..=u8::MAX).filter(|&byte| narrow[usize::from(byte)]).collect();
        wide.into_iter().for_each(|character| unit.encode(character, &mut characters));
        StringList {
            lengths: lengths.into_iter().collect(),
            alphabet: case.widen(CharSet::of(&characters, unit), unit),
            ..list
        }
    }

    /// Adds a string, and returns its length after case folding.
    fn add(&mut self, string: &[u8]) -> usize {
        let start = self.bytes.len();
        match self.case {
            Case::Exact => self.bytes.extend_from_slice(string),
            Case::Folded => {
                self.unit.chars(string).for_each(|(_, place)| fold(&string[place], self.unit, &mut self.bytes))
            }
        }
        let (kept, place) = (&self.bytes[start..], start as u32..self.bytes.len() as u32);
        let (word, bits) = self.filter_bits(prefix_of(kept), kept.len());
        self.filter[word] |= bits;
        let text = |place: &Range<u32>| &self.bytes[place.start as usize..place.end as usize];
        let hash = |place: &Range<u32>| self.hasher.hash_one(text(place));
        self.table.entry(hash(&place), |known| text(known) == kept, hash).or_insert(place);
        kept.len()
    }

    /// The end of the longest string that `text` has at `at`.
    pub fn longest_at(&self, text: &[u8], at: usize) -> Option<usize> {
        if self.case == Case::Exact {
            return self
                .lengths_in(&text[at..])
                .map(|length| at + length)
                .find(|&end| self.unit.is_boundary(text, end));
        }
        let (mut folded, mut ends) = (Vec::new(), SmallVec::<[(usize, usize); 64]>::new());
        for (character, place) in self.unit.chars(&text[at..]) {
            if !self.alphabet.contains(character) || folded.len() >= *self.lengths.last()? {
                break;
            }
            fold(&text[at..][place.clone()], self.unit, &mut folded);
            ends.push((folded.len(), at + place.end));
        }
        let end_of = |length| ends.binary_search_by_key(&length, |&(length, _)| length).ok().map(|index| ends[index].1);
        self.lengths_in(&folded).find_map(end_of)
    }

    /// The lengths of the strings that a text starts with, longest first.
    fn lengths_in(&self, text: &[u8]) -> impl Iterator<Item = usize> {
        let (prefix, fitting) = (prefix_of(text), self.lengths.partition_point(|&length| length <= text.len()));
        let has = |string: &[u8]| {
            let is_it = |place: &Range<u32>| self.bytes[place.start as usize..place.end as usize] == *string;
            self.table.find(self.hasher.hash_one(string), is_it).is_some()
        };
        self.lengths[..fitting]
            .iter()
            .rev()
            .copied()
            .filter(move |&length| self.may_have(prefix, length) && has(&text[..length]))
    }

    /// The first place in `starts` at which one of the strings may start.
    pub fn next_candidate(&self, text: &[u8], mut starts: Range<usize>) -> Option<usize> {
        let lengths =
            &self.lengths[..self.lengths.len().min(self.lengths.partition_point(|&length| length < PREFIX) + 1)];
        starts.find(|&at| {
            let mut bytes = prefix_of(&text[at..]).to_le_bytes();
            let is_unsure = self.case == Case::Folded && self.unit == Unit::CodePoint && !bytes.is_ascii();
            if self.case == Case::Folded {
                bytes.make_ascii_uppercase();
            }
            (is_unsure || lengths.iter().any(|&length| self.may_have(u64::from_le_bytes(bytes), length)))
                && self.unit.is_boundary(text, at)
        })
    }

    #[inline]
    fn may_have(&self, prefix: u64, length: usize) -> bool {
        let (word, bits) = self.filter_bits(prefix, length);
        self.filter[word] & bits == bits
    }

    /// The index of the filter's word for a string with this prefix and length, and the string's bits in that word.
    #[inline]
    fn filter_bits(&self, prefix: u64, length: usize) -> (usize, u64) {
        let hash = self.hasher.hash_one(prefix << (8 * PREFIX.saturating_sub(length)));
        (
            (hash >> 18) as usize & (self.filter.len() - 1),
            1 << (hash & 63) | 1 << (hash >> 6 & 63) | 1 << (hash >> 12 & 63),
        )
    }
}

impl PartialEq for StringList {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl std::fmt::Debug for StringList {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{} strings", self.table.len())
    }
}

/// A text's first bytes as a number, with zeros for any that it lacks.
#[inline]
fn prefix_of(text: &[u8]) -> u64 {
    let padded = || std::array::from_fn(|index| text.get(index).copied().unwrap_or(0));
    u64::from_le_bytes(text.first_chunk::<PREFIX>().copied().unwrap_or_else(padded))
}

/// Appends the character that stands for all the cases of this one.
fn fold(character: &[u8], unit: Unit, out: &mut Vec<u8>) {
    match unit.decode(character, 0) {
        (Some(decoded), _) => unit.encode(Case::Folded.canonical(decoded, unit), out),
        (None, _) => out.extend_from_slice(character),
    }
}
