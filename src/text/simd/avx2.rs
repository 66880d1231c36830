//! The kernels for AVX2, 32 bytes at a time. Memory is reached only through array references.

use std::arch::x86_64::*;
use std::sync::LazyLock;

use super::{Survey, portable};
use crate::text::ByteSet;

#[inline]
pub fn is_available() -> bool {
    static AVAILABLE: LazyLock<bool> = LazyLock::new(|| {
        is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt")
    });
    *AVAILABLE
}

#[inline]
#[target_feature(enable = "avx2")]
fn load(bytes: &[u8; 32]) -> __m256i {
    // SAFETY: the reference covers the 32 bytes read, and this load needs no alignment.
    unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn store(out: &mut [u8; 32], vector: __m256i) {
    // SAFETY: the reference covers the 32 bytes written, and this store needs no alignment.
    unsafe { _mm256_storeu_si256(out.as_mut_ptr().cast(), vector) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn table(row: &[u8; 16]) -> __m256i {
    // SAFETY: the reference covers the 16 bytes read, and this load needs no alignment.
    _mm256_broadcastsi128_si256(unsafe { _mm_loadu_si128(row.as_ptr().cast()) })
}

/// A bit for each byte that is in the set with these rows. `high` is `None` for an ASCII set.
#[inline]
#[target_feature(enable = "avx2")]
fn members(bytes: __m256i, low: __m256i, high: Option<__m256i>) -> u32 {
    // A shuffle gives 0 where the index has its top bit, which keeps each row to its own half.
    let mut rows = _mm256_shuffle_epi8(low, bytes);
    if let Some(high) = high {
        rows = _mm256_or_si256(rows, _mm256_shuffle_epi8(high, _mm256_xor_si256(bytes, _mm256_set1_epi8(i8::MIN))));
    }
    let nibbles = _mm256_and_si256(_mm256_srli_epi16(bytes, 4), _mm256_set1_epi8(15));
    let bit = _mm256_shuffle_epi8(_mm256_set1_epi64x(0x8040_2010_0804_0201_u64 as i64), nibbles);
    _mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_and_si256(rows, bit), bit)) as u32
}

#[target_feature(enable = "avx2,bmi1")]
pub fn skip(set: &ByteSet, text: &[u8], mut at: usize, limit: usize) -> usize {
    let (low, high) = (table(&set.rows[0]), table(&set.rows[1]));
    while at < limit {
        let Some(bytes) = text[at..].first_chunk() else { return portable::skip(set, text, at, limit) };
        let outside = !members(load(bytes), low, Some(high));
        if outside != 0 {
            return limit.min(at + outside.trailing_zeros() as usize);
        }
        at += 32;
    }
    limit
}

#[target_feature(enable = "avx2")]
pub fn survey(text: &[u8], terminator: u8) -> Survey {
    let (vectors, rest) = text.as_chunks();
    let (zero, wanted) = (_mm256_setzero_si256(), _mm256_set1_epi8(terminator as i8));
    let (mut totals, mut least, mut all) = (zero, _mm256_set1_epi8(1), zero);
    // A lane of `counts` is one byte, so it is emptied before it can overflow.
    for batch in vectors.chunks(252) {
        let mut counts = zero;
        for bytes in batch {
            let bytes = load(bytes);
            counts = _mm256_sub_epi8(counts, _mm256_cmpeq_epi8(bytes, wanted));
            least = _mm256_min_epu8(least, bytes);
            all = _mm256_or_si256(all, bytes);
        }
        totals = _mm256_add_epi64(totals, _mm256_sad_epu8(counts, zero));
    }
    let mut lanes = [0; 32];
    store(&mut lanes, totals);
    let rest = portable::survey(rest, terminator);
    Survey {
        terminators: rest.terminators + lanes.as_chunks().0.iter().map(|&lane| u64::from_le_bytes(lane)).sum::<u64>(),
        has_nul: rest.has_nul || _mm256_movemask_epi8(_mm256_cmpeq_epi8(least, zero)) != 0,
        is_ascii: rest.is_ascii && _mm256_movemask_epi8(all) == 0,
    }
}

#[target_feature(enable = "avx2")]
pub fn reverse(text: &[u8], out: &mut [u8]) -> bool {
    let backwards = table(&[15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0]);
    let ((rest, vectors), (out_vectors, out_rest)) = (text.as_rchunks(), out.as_chunks_mut());
    let mut all = _mm256_setzero_si256();
    for (out, bytes) in out_vectors.iter_mut().zip(vectors.iter().rev()) {
        let bytes = load(bytes);
        all = _mm256_or_si256(all, bytes);
        store(out, _mm256_permute4x64_epi64(_mm256_shuffle_epi8(bytes, backwards), 0b0100_1110));
    }
    portable::reverse(rest, out_rest) && _mm256_movemask_epi8(all) == 0
}

#[target_feature(enable = "avx2")]
pub fn mark_set(set: &ByteSet, text: &[[u8; 64]], out: &mut [u64]) {
    let (low, high) = (table(&set.rows[0]), table(&set.rows[1]));
    if set.is_ascii() {
        mark(|bytes| members(bytes, low, None), text, out);
    } else {
        mark(|bytes| members(bytes, low, Some(high)), text, out);
    }
}

#[target_feature(enable = "avx2")]
pub fn mark_byte(byte: u8, text: &[[u8; 64]], out: &mut [u64]) {
    let wanted = _mm256_set1_epi8(byte as i8);
    mark(|bytes| _mm256_movemask_epi8(_mm256_cmpeq_epi8(bytes, wanted)) as u32, text, out);
}

#[inline]
#[target_feature(enable = "avx2")]
fn mark(test: impl Fn(__m256i) -> u32, text: &[[u8; 64]], out: &mut [u64]) {
    for (word, bytes) in out.iter_mut().zip(text) {
        let halves = bytes.as_chunks().0;
        *word = u64::from(test(load(&halves[0]))) | u64::from(test(load(&halves[1]))) << 32;
    }
}

#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub fn run<R>(work: impl FnOnce() -> R) -> R {
    work()
}
