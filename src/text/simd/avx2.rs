//! The kernels for AVX2, 32 bytes at a time. Memory is reached only through array references.

use std::arch::x86_64::*;
use std::sync::LazyLock;

use super::{Level, Probe, Reversed, Simd, Stencil, Survey, UNESCAPED, portable};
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
fn load_half(bytes: &[u8; 16]) -> __m128i {
    // SAFETY: the reference covers the 16 bytes read, and this load needs no alignment.
    unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn table(row: &[u8; 16]) -> __m256i {
    _mm256_broadcastsi128_si256(load_half(row))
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

#[inline]
#[target_feature(enable = "avx2,bmi1")]
pub fn skip(set: &ByteSet, text: &[u8], mut at: usize, limit: usize) -> usize {
    let (low, high) = (table(&set.rows[0]), table(&set.rows[1]));
    while let Some(bytes) = text.get(at..at.wrapping_add(32)).and_then(<[u8]>::first_chunk) {
        let outside = !members(load(bytes), low, Some(high));
        if outside != 0 {
            return limit.min(at + outside.trailing_zeros() as usize);
        }
        at += 32;
        if at >= limit {
            return limit;
        }
    }
    portable::skip_rest(set, text, at, limit)
}

#[inline]
#[target_feature(enable = "avx2,bmi1")]
pub fn skip_unescaped(text: &[u8], mut at: usize) -> usize {
    while let Some(bytes) = text.get(at..at.wrapping_add(32)).and_then(<[u8]>::first_chunk) {
        let bytes = load(bytes);
        let quotes = _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(b'"' as i8));
        let backslashes = _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(b'\\' as i8));
        let controls = _mm256_cmpeq_epi8(_mm256_min_epu8(bytes, _mm256_set1_epi8(0x1F)), bytes);
        let stops = _mm256_movemask_epi8(_mm256_or_si256(_mm256_or_si256(quotes, backslashes), controls));
        if stops != 0 {
            return at + stops.trailing_zeros() as usize;
        }
        at += 32;
    }
    portable::skip_rest(&UNESCAPED, text, at, text.len())
}

#[inline]
#[target_feature(enable = "avx2")]
pub fn fits(stencil: &Stencil, bytes: &[u8; 16]) -> bool {
    let miss = |range: usize| {
        _mm_subs_epu8(
            _mm_sub_epi8(load_half(bytes), load_half(&stencil.firsts[range])),
            load_half(&stencil.reaches[range]),
        )
    };
    let misses = _mm_min_epu8(miss(0), miss(1));
    _mm_testz_si128(misses, misses) == 1
}

#[target_feature(enable = "avx2,bmi2,popcnt")]
pub fn count(byte: u8, text: &[u8], mut at: usize, limit: usize) -> u64 {
    let (wanted, mut count) = (_mm256_set1_epi8(byte as i8), 0);
    while at < limit {
        let Some(bytes) = text[at..].first_chunk() else { return count + portable::count(byte, text, at, limit) };
        let found = _mm256_movemask_epi8(_mm256_cmpeq_epi8(load(bytes), wanted)) as u32;
        count += u64::from(_bzhi_u32(found, (limit - at).min(32) as u32).count_ones());
        at += 32;
    }
    count
}

#[target_feature(enable = "avx2,bmi1")]
pub fn sift(probes: &[Probe; 4], text: &[u8], at: usize) -> Option<(usize, u8)> {
    // `array::map` would be a call, which costs more than a search that soon ends.
    let halves = |index: usize| (table(&probes[index].halves[0]), table(&probes[index].halves[1]));
    let vectors = |index: usize| text.get(at + probes[index].offset..).unwrap_or_default().as_chunks().0;
    let tables = [halves(0), halves(1), halves(2), halves(3)];
    let (first, second, third, fourth) = (vectors(0), vectors(1), vectors(2), vectors(3));
    let (low_half, mut at) = (_mm256_set1_epi8(15), at);
    for (((first, second), third), fourth) in first.iter().zip(second).zip(third).zip(fourth) {
        let mut groups = _mm256_set1_epi8(-1);
        for (bytes, (low, high)) in [first, second, third, fourth].into_iter().zip(tables) {
            let bytes = load(bytes);
            let low = _mm256_shuffle_epi8(low, _mm256_and_si256(bytes, low_half));
            let high = _mm256_shuffle_epi8(high, _mm256_and_si256(_mm256_srli_epi16(bytes, 4), low_half));
            groups = _mm256_and_si256(groups, _mm256_and_si256(low, high));
        }
        let passed = !_mm256_movemask_epi8(_mm256_cmpeq_epi8(groups, _mm256_setzero_si256()));
        if passed != 0 {
            let (mut lanes, lane) = ([0; 32], passed.trailing_zeros() as usize);
            store(&mut lanes, groups);
            return Some((at + lane, lanes[lane]));
        }
        at += 32;
    }
    portable::sift(probes, text, at)
}

#[target_feature(enable = "avx2")]
pub fn survey(text: &[u8], terminator: u8) -> Survey {
    let (vectors, rest) = text.as_chunks();
    let (zero, wanted) = (_mm256_setzero_si256(), _mm256_set1_epi8(terminator as i8));
    let (mut totals, mut least, mut all, mut returns) = (zero, _mm256_set1_epi8(1), zero, zero);
    // A lane of `counts` is one byte, so it is emptied before it can overflow.
    for batch in vectors.chunks(252) {
        let mut counts = zero;
        for bytes in batch {
            let bytes = load(bytes);
            counts = _mm256_sub_epi8(counts, _mm256_cmpeq_epi8(bytes, wanted));
            least = _mm256_min_epu8(least, bytes);
            returns = _mm256_or_si256(returns, _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(b'\r' as i8)));
            all = _mm256_or_si256(all, bytes);
        }
        totals = _mm256_add_epi64(totals, _mm256_sad_epu8(counts, zero));
    }
    let mut lanes = [0; 32];
    store(&mut lanes, totals);
    portable::survey(rest, terminator).and(Survey {
        terminators: lanes.as_chunks().0.iter().map(|&lane| u64::from_le_bytes(lane)).sum(),
        has_nul: _mm256_movemask_epi8(_mm256_cmpeq_epi8(least, zero)) != 0,
        has_cr: _mm256_movemask_epi8(returns) != 0,
        is_ascii: _mm256_movemask_epi8(all) == 0,
    })
}

#[target_feature(enable = "avx2")]
pub fn reverse(text: &[u8], out: &mut [u8]) -> Reversed {
    let backwards = table(&[15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0]);
    let Some(first) = text.first_chunk() else { return portable::reverse(text, out) };
    let turned = |bytes| _mm256_permute4x64_epi64(_mm256_shuffle_epi8(bytes, backwards), 0b0100_1110);
    let is_return = |bytes| _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(b'\r' as i8));
    // The first vector covers whatever the others leave.
    let (mut all, mut returns) = (load(first), is_return(load(first)));
    out.last_chunk_mut().into_iter().for_each(|out| store(out, turned(all)));
    for (out, bytes) in out.as_chunks_mut().0.iter_mut().zip(text.as_rchunks().1.iter().rev()) {
        let bytes = load(bytes);
        (all, returns) = (_mm256_or_si256(all, bytes), _mm256_or_si256(returns, is_return(bytes)));
        store(out, turned(bytes));
    }
    Reversed { is_ascii: _mm256_movemask_epi8(all) == 0, has_cr: _mm256_movemask_epi8(returns) != 0 }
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
#[target_feature(enable = "avx2")]
fn load_words(words: &[u64; 4]) -> __m256i {
    // SAFETY: the reference covers the 32 bytes read, and this load needs no alignment.
    unsafe { _mm256_loadu_si256(words.as_ptr().cast()) }
}

/// Takes a long number four words at a time. `combine` gets those words of `marks`, the same
/// moved up by one, those of `first` and `second`, and the running carry.
#[inline]
#[target_feature(enable = "avx2")]
fn each_of_long_number(
    marks: &mut [u64],
    first: &[u64],
    second: &[u64],
    combine: impl Fn([__m256i; 4], &mut u32) -> __m256i,
) -> bool {
    let (mut below, mut carry, mut any) = (_mm256_setzero_si256(), 0, _mm256_setzero_si256());
    for ((words, first), second) in
        marks.as_chunks_mut().0.iter_mut().zip(first.as_chunks().0).zip(second.as_chunks().0)
    {
        let before = load_words(words);
        let tops = _mm256_permute4x64_epi64(_mm256_srli_epi64(before, 63), 0b1001_0011);
        let moved = _mm256_or_si256(_mm256_slli_epi64(before, 1), _mm256_blend_epi32(tops, below, 0b11));
        let after = combine([before, moved, load_words(first), load_words(second)], &mut carry);
        // SAFETY: the reference covers the 32 bytes written, and this store needs no alignment.
        unsafe { _mm256_storeu_si256(words.as_mut_ptr().cast(), after) };
        (below, any) = (tops, _mm256_or_si256(any, after));
    }
    _mm256_testz_si256(any, any) == 0
}

/// Adds four words as one number. The carries between them are settled by a four-bit addition.
#[inline]
#[target_feature(enable = "avx2")]
fn add(left: __m256i, right: __m256i, carry: &mut u32) -> __m256i {
    const INCREMENTS: [[u64; 4]; 16] = {
        let (mut all, mut index) = ([[0; 4]; 16], 0);
        while index < 64 {
            all[index / 4][index % 4] = (index as u64 / 4) >> (index % 4) & 1;
            index += 1;
        }
        all
    };
    let top_bits = |words| _mm256_movemask_pd(_mm256_castsi256_pd(words)) as u32;
    let sum = _mm256_add_epi64(left, right);
    let makes_carry = top_bits(_mm256_or_si256(
        _mm256_and_si256(left, right),
        _mm256_andnot_si256(sum, _mm256_or_si256(left, right)),
    ));
    let passes_carry = top_bits(_mm256_cmpeq_epi64(sum, _mm256_set1_epi8(-1)));
    let carried = (2 * makes_carry + passes_carry + *carry) ^ passes_carry;
    *carry = carried >> 4;
    _mm256_add_epi64(sum, load_words(&INCREMENTS[carried as usize & 15]))
}

#[target_feature(enable = "avx2")]
pub fn spread(marks: &mut [u64], keep: &[u64], pass: &[u64], stay: u64) -> bool {
    each_of_long_number(marks, keep, pass, |[before, moved, keep, pass], carry| {
        let pass = _mm256_or_si256(pass, keep);
        let entered = _mm256_and_si256(moved, pass);
        let crossed = _mm256_or_si256(_mm256_xor_si256(add(entered, pass, carry), pass), entered);
        _mm256_or_si256(_mm256_and_si256(crossed, keep), _mm256_and_si256(before, _mm256_set1_epi64x(stay as i64)))
    })
}

#[target_feature(enable = "avx2")]
pub fn hop(marks: &mut [u64], skip: &[u64], keep: &[u64]) -> bool {
    each_of_long_number(marks, skip, keep, |[_, moved, skip, keep], carry| {
        _mm256_and_si256(add(moved, skip, carry), keep)
    })
}

#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub fn run<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[inline(never)]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub fn run_apart<R>(work: impl FnOnce(Simd) -> R) -> R {
    work(Simd(Level::Avx2))
}
