//! The kernels for NEON, 16 bytes at a time. Memory is reached only through array references.

use std::arch::aarch64::*;

// These two are long additions, and a chain of `adcs` beats a vector of two lanes with no carry between them.
pub use super::portable::{hop, spread};
use super::{Level, Probe, Reversed, Simd, Stencil, Survey, UNESCAPED, portable};
use crate::text::ByteSet;

const BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];
/// A lane that counts is one byte, so it is emptied after this many vectors.
const BATCH: usize = 252;

#[inline]
pub fn is_available() -> bool {
    std::arch::is_aarch64_feature_detected!("neon")
}

#[inline]
#[target_feature(enable = "neon")]
fn load(bytes: &[u8; 16]) -> uint8x16_t {
    // SAFETY: the reference covers the 16 bytes read, and this load needs no alignment.
    unsafe { vld1q_u8(bytes.as_ptr()) }
}

#[inline]
#[target_feature(enable = "neon")]
fn store(out: &mut [u8; 16], vector: uint8x16_t) {
    // SAFETY: the reference covers the 16 bytes written, and this store needs no alignment.
    unsafe { vst1q_u8(out.as_mut_ptr(), vector) }
}

/// Four bits for each lane, all of whose own must be alike. There is no instruction that gives one.
#[inline]
#[target_feature(enable = "neon")]
fn nibbles(lanes: uint8x16_t) -> u64 {
    vget_lane_u64::<0>(vreinterpret_u64_u8(vshrn_n_u16::<4>(vreinterpretq_u16_u8(lanes))))
}

/// Ones in each lane whose byte is in the set with these rows. `high` is `None` for an ASCII set.
#[inline]
#[target_feature(enable = "neon")]
fn members(bytes: uint8x16_t, low: uint8x16_t, high: Option<uint8x16_t>) -> uint8x16_t {
    // A look-up gives nothing for an index past 15, which keeps each row to its own half.
    let column = vandq_u8(bytes, vdupq_n_u8(0x8F));
    let mut rows = vqtbl1q_u8(low, column);
    if let Some(high) = high {
        rows = vqtbx1q_u8(rows, high, veorq_u8(column, vdupq_n_u8(0x80)));
    }
    vtstq_u8(rows, vqtbl1q_u8(load(&BITS), vshrq_n_u8::<4>(bytes)))
}

#[inline]
#[target_feature(enable = "neon")]
pub fn skip_unescaped(text: &[u8], at: usize) -> usize {
    skip(&UNESCAPED, text, at, text.len())
}

#[inline]
#[target_feature(enable = "neon")]
pub fn skip(set: &ByteSet, text: &[u8], mut at: usize, limit: usize) -> usize {
    let (low, high) = (load(&set.rows[0]), load(&set.rows[1]));
    while let Some(bytes) = text.get(at..at.wrapping_add(16)).and_then(<[u8]>::first_chunk) {
        let outside = !nibbles(members(load(bytes), low, Some(high)));
        if outside != 0 {
            return limit.min(at + outside.trailing_zeros() as usize / 4);
        }
        at += 16;
        if at >= limit {
            return limit;
        }
    }
    portable::skip_rest(set, text, at, limit)
}

#[inline]
#[target_feature(enable = "neon")]
pub fn fits(stencil: &Stencil, bytes: &[u8; 16]) -> bool {
    let is_within =
        |range: usize| vcleq_u8(vsubq_u8(load(bytes), load(&stencil.firsts[range])), load(&stencil.reaches[range]));
    nibbles(vorrq_u8(is_within(0), is_within(1))) == u64::MAX
}

#[target_feature(enable = "neon")]
pub fn count(byte: u8, text: &[u8], at: usize, limit: usize) -> u64 {
    let ((vectors, rest), wanted) = (text[at..limit].as_chunks(), vdupq_n_u8(byte));
    let mut count = match text[limit - rest.len()..].first_chunk() {
        Some(bytes) => {
            u64::from((nibbles(vceqq_u8(load(bytes), wanted)) & !(u64::MAX << (4 * rest.len()))).count_ones() / 4)
        }
        None => portable::count(byte, rest, 0, rest.len()),
    };
    for batch in vectors.chunks(BATCH) {
        let mut counts = vdupq_n_u8(0);
        for bytes in batch {
            counts = vsubq_u8(counts, vceqq_u8(load(bytes), wanted));
        }
        count += u64::from(vaddlvq_u8(counts));
    }
    count
}

#[target_feature(enable = "neon")]
pub fn sift(probes: &[Probe; 4], text: &[u8], mut at: usize) -> Option<(usize, u8)> {
    let halves = |index: usize| (load(&probes[index].halves[0]), load(&probes[index].halves[1]));
    let vectors = |index: usize| text.get(at + probes[index].offset..).unwrap_or_default().as_chunks().0;
    let tables = [halves(0), halves(1), halves(2), halves(3)];
    let (first, second, third, fourth) = (vectors(0), vectors(1), vectors(2), vectors(3));
    for (((first, second), third), fourth) in first.iter().zip(second).zip(third).zip(fourth) {
        let mut groups = vdupq_n_u8(u8::MAX);
        for (bytes, (low, high)) in [first, second, third, fourth].into_iter().zip(tables) {
            let bytes = load(bytes);
            let low = vqtbl1q_u8(low, vandq_u8(bytes, vdupq_n_u8(15)));
            groups = vandq_u8(groups, vandq_u8(low, vqtbl1q_u8(high, vshrq_n_u8::<4>(bytes))));
        }
        let passed = nibbles(vtstq_u8(groups, groups));
        if passed != 0 {
            let (mut lanes, lane) = ([0; 16], passed.trailing_zeros() as usize / 4);
            store(&mut lanes, groups);
            return Some((at + lane, lanes[lane]));
        }
        at += 16;
    }
    portable::sift(probes, text, at)
}

#[target_feature(enable = "neon")]
pub fn survey(text: &[u8], terminator: u8) -> Survey {
    let ((lines, rest), zero) = (text.as_chunks::<64>(), vdupq_n_u8(0));
    let (mut terminators, mut least, mut all, mut returns) = (0, vdupq_n_u8(1), zero, zero);
    for batch in lines.chunks(BATCH / 4) {
        let mut counts = zero;
        for line in batch {
            for bytes in line.as_chunks().0 {
                let bytes = load(bytes);
                counts = vsubq_u8(counts, vceqq_u8(bytes, vdupq_n_u8(terminator)));
                returns = vorrq_u8(returns, vceqq_u8(bytes, vdupq_n_u8(b'\r')));
                (least, all) = (vminq_u8(least, bytes), vorrq_u8(all, bytes));
            }
        }
        terminators += u64::from(vaddlvq_u8(counts));
    }
    portable::survey(rest, terminator).and(Survey {
        terminators,
        has_nul: vminvq_u8(least) == 0,
        has_cr: vmaxvq_u8(returns) != 0,
        is_ascii: vmaxvq_u8(all).is_ascii(),
    })
}

#[target_feature(enable = "neon")]
pub fn reverse(text: &[u8], out: &mut [u8]) -> Reversed {
    let backwards = load(&[15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0]);
    let ((rest, lines), (out_lines, out_rest)) = (text.as_rchunks::<64>(), out.as_chunks_mut::<64>());
    let (mut all, mut returns) = (vdupq_n_u8(0), vdupq_n_u8(0));
    for (out, line) in out_lines.iter_mut().zip(lines.iter().rev()) {
        for (out, bytes) in out.as_chunks_mut().0.iter_mut().zip(line.as_chunks().0.iter().rev()) {
            let bytes = load(bytes);
            (all, returns) = (vorrq_u8(all, bytes), vorrq_u8(returns, vceqq_u8(bytes, vdupq_n_u8(b'\r'))));
            store(out, vqtbl1q_u8(bytes, backwards));
        }
    }
    let rest = portable::reverse(rest, out_rest);
    Reversed { is_ascii: rest.is_ascii && vmaxvq_u8(all).is_ascii(), has_cr: rest.has_cr || vmaxvq_u8(returns) != 0 }
}

#[target_feature(enable = "neon")]
pub fn mark_set(set: &ByteSet, text: &[[u8; 64]], out: &mut [u64]) {
    let (low, high) = (load(&set.rows[0]), load(&set.rows[1]));
    if set.is_ascii() {
        mark(|bytes| members(bytes, low, None), text, out);
    } else {
        mark(|bytes| members(bytes, low, Some(high)), text, out);
    }
}

#[target_feature(enable = "neon")]
pub fn mark_byte(byte: u8, text: &[[u8; 64]], out: &mut [u64]) {
    mark(|bytes| vceqq_u8(bytes, vdupq_n_u8(byte)), text, out);
}

#[inline]
#[target_feature(enable = "neon")]
fn mark(test: impl Fn(uint8x16_t) -> uint8x16_t, text: &[[u8; 64]], out: &mut [u64]) {
    for (word, bytes) in out.iter_mut().zip(text) {
        // Each lane keeps its own bit of a byte, and three rounds of adding neighbours bring eight together.
        let bits = |index: usize| vandq_u8(test(load(&bytes.as_chunks().0[index])), load(&BITS));
        let fours = vpaddq_u8(vpaddq_u8(bits(0), bits(1)), vpaddq_u8(bits(2), bits(3)));
        *word = vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpaddq_u8(fours, fours)));
    }
}

#[inline]
#[target_feature(enable = "neon")]
pub fn run<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[inline(never)]
#[target_feature(enable = "neon")]
pub fn run_apart<R>(work: impl FnOnce(Simd) -> R) -> R {
    work(Simd(Level::Neon))
}
