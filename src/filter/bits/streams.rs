//! Arithmetic on streams. A higher bit is an earlier byte, so a mark moves back through the text
//! by moving up. Each function that changes marks says whether any are left.

/// `marks = combine(marks, other)`
#[inline(always)]
pub fn update(marks: &mut [u64], other: &[u64], combine: impl Fn(u64, u64) -> u64) -> bool {
    let mut any = 0;
    for (word, &other) in marks.iter_mut().zip(other) {
        *word = combine(*word, other);
        any |= *word;
    }
    any != 0
}

/// `out = (marks << distance) & mask`, for a distance of at least 1.
#[inline(always)]
pub fn shift_into(out: &mut [u64], marks: &[u64], distance: usize, mask: &[u64]) -> bool {
    let (skipped, bits) = ((distance / 64).min(out.len()), distance % 64);
    let (below, out) = out.split_at_mut(skipped);
    below.fill(0);
    let Some((first, rest)) = out.split_first_mut() else { return false };
    *first = marks[0] << bits & mask[skipped];
    let mut any = *first;
    for (((word, &high), &low), &mask) in rest.iter_mut().zip(&marks[1..]).zip(marks).zip(&mask[skipped + 1..]) {
        *word = (high << bits | low >> 1 >> (63 - bits)) & mask;
        any |= *word;
    }
    any != 0
}

/// `out = combine(out, stream >> 1)`: each place sees the byte before it.
#[inline(always)]
pub fn update_from_previous(out: &mut [u64], stream: &[u64], combine: impl Fn(u64, u64) -> u64) -> bool {
    let Some((last, rest)) = out.split_last_mut() else { return false };
    *last = combine(*last, stream[rest.len()] >> 1);
    let mut any = *last;
    for ((word, &low), &high) in rest.iter_mut().zip(stream).zip(&stream[1..]) {
        *word = combine(*word, low >> 1 | high << 63);
        any |= *word;
    }
    any != 0
}

#[inline(always)]
pub fn count(stream: &[u64]) -> usize {
    stream.iter().map(|word| word.count_ones() as usize).sum()
}

/// The set bits, lowest first.
pub fn ones(stream: &[u64]) -> impl Iterator<Item = usize> {
    stream.iter().enumerate().flat_map(|(index, &word)| {
        let rest = |&word: &u64| Some(word & (word - 1)).filter(|&rest| rest != 0);
        std::iter::successors(Some(word).filter(|&word| word != 0), rest)
            .map(move |word| index * 64 + word.trailing_zeros() as usize)
    })
}

/// The lowest set bit above `bit`, which must exist.
#[inline(always)]
pub fn next_above(stream: &[u64], bit: usize) -> usize {
    let mut index = (bit + 1) / 64;
    let mut word = stream[index] & u64::MAX << ((bit + 1) % 64);
    while word == 0 {
        index += 1;
        word = stream[index];
    }
    index * 64 + word.trailing_zeros() as usize
}

#[inline(always)]
pub fn has(stream: &[u64], bit: usize) -> bool {
    stream[bit / 64] >> (bit % 64) & 1 == 1
}

pub fn set(stream: &mut [u64], bit: usize) {
    stream[bit / 64] |= 1 << (bit % 64);
}

pub fn clear(stream: &mut [u64], bit: usize) {
    stream[bit / 64] &= !(1 << (bit % 64));
}

/// Clears `bit` and all above it.
pub fn clear_from(stream: &mut [u64], bit: usize) {
    stream[bit / 64] &= !(u64::MAX << (bit % 64));
    stream[bit / 64 + 1..].fill(0);
}
