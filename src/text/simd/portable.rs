//! The kernels in plain Rust, shaped so that the compiler can use whatever vectors there are.

use super::{Level, Probe, Reversed, Simd, Stencil, Survey, UNESCAPED};
use crate::text::ByteSet;

#[inline]
pub fn skip(set: &ByteSet, text: &[u8], at: usize, limit: usize) -> usize {
    text[at..limit].iter().position(|&byte| !set.contains(byte)).map_or(limit, |found| at + found)
}

#[inline]
pub fn skip_unescaped(text: &[u8], at: usize) -> usize {
    skip(&UNESCAPED, text, at, text.len())
}

/// For a vector kernel, at the end of its memory. `at` may be past `limit`.
#[cold]
#[inline(never)]
pub fn skip_rest(set: &ByteSet, text: &[u8], at: usize, limit: usize) -> usize {
    skip(set, text, at.min(limit), limit)
}

#[inline]
pub fn fits(stencil: &Stencil, bytes: &[u8; 16]) -> bool {
    let miss = |range: usize, at: usize| {
        bytes[at].wrapping_sub(stencil.firsts[range][at]).saturating_sub(stencil.reaches[range][at])
    };
    std::array::from_fn(|at| miss(0, at).min(miss(1, at))) == [0; 16]
}

pub fn count(byte: u8, text: &[u8], at: usize, limit: usize) -> u64 {
    memchr::memchr_iter(byte, &text[at..limit]).count() as u64
}

pub fn sift(probes: &[Probe; 4], text: &[u8], at: usize) -> Option<(usize, u8)> {
    (at..text.len()).find_map(|at| {
        let narrow = |groups: u8, probe: &Probe| {
            let byte = usize::from(*text.get(at + probe.offset)?);
            Some(groups & probe.halves[0][byte & 15] & probe.halves[1][byte >> 4]).filter(|&groups| groups != 0)
        };
        Some((at, probes.iter().try_fold(u8::MAX, narrow)?))
    })
}

pub fn survey(text: &[u8], terminator: u8) -> Survey {
    Survey {
        terminators: count(terminator, text, 0, text.len()),
        has_cr: memchr::memchr(b'\r', text).is_some(),
        has_nul: memchr::memchr(0, text).is_some(),
        is_ascii: text.is_ascii(),
    }
}

pub fn reverse(text: &[u8], out: &mut [u8]) -> Reversed {
    out.iter_mut().zip(text.iter().rev()).for_each(|(out, &byte)| *out = byte);
    Reversed { is_ascii: text.is_ascii(), has_cr: text.contains(&b'\r') }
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

pub fn spread(marks: &mut [u64], keep: &[u64], pass: &[u64], stay: u64) -> bool {
    let (mut below, mut carry, mut any) = (0, false, 0);
    for ((word, &keep), &pass) in marks.iter_mut().zip(keep).zip(pass) {
        let (pass, before) = (pass | keep, *word);
        let entered = (before << 1 | below >> 63) & pass;
        let sum;
        (sum, carry) = entered.carrying_add(pass, carry);
        *word = (sum ^ pass | entered) & keep | before & stay;
        (below, any) = (before, any | *word);
    }
    any != 0
}

pub fn hop(marks: &mut [u64], skip: &[u64], keep: &[u64]) -> bool {
    let (mut below, mut carry, mut any) = (0, false, 0);
    for ((word, &skip), &keep) in marks.iter_mut().zip(skip).zip(keep) {
        let sum;
        (sum, carry) = (*word << 1 | below >> 63).carrying_add(skip, carry);
        below = std::mem::replace(word, sum & keep);
        any |= *word;
    }
    any != 0
}

#[inline(always)]
pub fn run<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[inline(never)]
pub fn run_apart<R>(work: impl FnOnce(Simd) -> R) -> R {
    work(Simd(Level::Portable))
}
