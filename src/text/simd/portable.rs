//! The kernels in plain Rust, shaped so that the compiler can use whatever vectors there are.

use super::Survey;
use crate::text::ByteSet;

#[inline]
pub fn skip(set: &ByteSet, text: &[u8], at: usize, limit: usize) -> usize {
    text[at..limit].iter().position(|&byte| !set.contains(byte)).map_or(limit, |found| at + found)
}

pub fn survey(text: &[u8], terminator: u8) -> Survey {
    Survey {
        terminators: memchr::memchr_iter(terminator, text).count() as u64,
        has_nul: memchr::memchr(0, text).is_some(),
        is_ascii: text.is_ascii(),
    }
}

pub fn reverse(text: &[u8], out: &mut [u8]) -> bool {
    out.iter_mut().zip(text.iter().rev()).for_each(|(out, &byte)| *out = byte);
    text.is_ascii()
}

pub fn mark_set(set: &ByteSet, text: &[[u8; 64]], out: &mut [u64]) {
    let table: [bool; 256] = std::array::from_fn(|byte| set.contains(byte as u8));
    mark(|byte| table[usize::from(byte)], text, out);
}

pub fn mark_byte(wanted: u8, text: &[[u8; 64]], out: &mut [u64]) {
    mark(|byte| byte == wanted, text, out);
}

fn mark(test: impl Fn(u8) -> bool, text: &[[u8; 64]], out: &mut [u64]) {
    // The product gathers the low bit of each of eight bytes in the top byte.
    let gather = |flags: [u8; 8]| (u64::from_le_bytes(flags).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
    for (word, bytes) in out.iter_mut().zip(text) {
        let flags = bytes.map(|byte| u8::from(test(byte)));
        *word = u64::from_le_bytes(std::array::from_fn(|group| gather(flags.as_chunks().0[group])));
    }
}

#[inline(always)]
pub fn run<R>(work: impl FnOnce() -> R) -> R {
    work()
}
