//! Vector kernels, chosen at run time.
//!
//! Each kernel has a portable twin, which defines its result and runs on other processors.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod neon;
mod portable;

use super::ByteSet;

/// The instructions to use. Only [`Simd::best`] makes a value that names a processor feature,
/// and only after finding that feature: every `unsafe` call below rests on that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Simd(Level);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
    Neon,
}

/// Asks the processor to bring a value into its cache, and does not wait for it. It does nothing but on x86-64.
#[inline(always)]
pub fn prefetch<T>(value: &T) {
    const CACHE_LINE: usize = 64;
    let start = std::ptr::from_ref(value).cast::<i8>();
    for offset in (0..size_of::<T>()).step_by(CACHE_LINE).chain(size_of::<T>().checked_sub(1)) {
        let _address = start.wrapping_add(offset);
        #[cfg(target_arch = "x86_64")]
        // SAFETY: every x86-64 processor has the instruction, and it reads nothing that the program can see.
        unsafe {
            std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address);
        }
    }
}

/// What one pass over a block finds out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Survey {
    pub terminators: u64,
    pub has_nul: bool,
    pub has_cr: bool,
    pub is_ascii: bool,
}

impl Survey {
    /// That of two texts together.
    pub fn and(self, other: Survey) -> Survey {
        Survey {
            terminators: self.terminators + other.terminators,
            has_nul: self.has_nul || other.has_nul,
            has_cr: self.has_cr || other.has_cr,
            is_ascii: self.is_ascii && other.is_ascii,
        }
    }
}

/// What reversing a text finds out on the way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reversed {
    pub is_ascii: bool,
    pub has_cr: bool,
}

/// A test of the byte at some offset from a place, for eight groups of strings at once.
#[derive(Clone, Copy, Debug, Default)]
pub struct Probe {
    pub offset: usize,
    /// The groups that admit each value of a byte's low half, and of its high half.
    pub halves: [[u8; 16]; 2],
}

impl Probe {
    pub fn admit(&mut self, byte: u8, group: usize) {
        self.halves[0][usize::from(byte & 15)] |= 1 << group;
        self.halves[1][usize::from(byte >> 4)] |= 1 << group;
    }
}

/// For each of sixteen bytes, two ranges that it may lie in.
#[derive(Clone, Copy, Debug)]
pub struct Stencil {
    pub firsts: [[u8; 16]; 2],
    /// How far each range reaches past its first byte.
    pub reaches: [[u8; 16]; 2],
}

/// The bytes that stand for themselves in a quoted string.
const UNESCAPED: ByteSet = ByteSet::ALL.without_range(0, 0x1F).without_range(b'"', b'"').without_range(b'\\', b'\\');

macro_rules! dispatch {
    ($simd:expr, $kernel:ident($($argument:expr),*)) => {
        match $simd.0 {
            Level::Portable => portable::$kernel($($argument),*),
            // SAFETY: `Level::Avx2` exists only where `avx2::is_available` held.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => unsafe { avx2::$kernel($($argument),*) },
            // SAFETY: `Level::Neon` exists only where `neon::is_available` held.
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            #[allow(unused_unsafe)]
            Level::Neon => unsafe { neon::$kernel($($argument),*) },
        }
    };
}

impl Simd {
    pub const PORTABLE: Simd = Simd(Level::Portable);

    #[inline]
    pub fn best() -> Self {
        #[cfg(target_arch = "x86_64")]
        if avx2::is_available() {
            return Simd(Level::Avx2);
        }
        #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
        if neon::is_available() {
            return Simd(Level::Neon);
        }
        Simd::PORTABLE
    }

    pub fn name(self) -> &'static str {
        match self.0 {
            Level::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => "AVX2",
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Level::Neon => "NEON",
        }
    }

    /// The first place in `at..limit` whose byte is not in `set`, else `limit`.
    #[inline(always)]
    pub fn skip(self, set: &ByteSet, text: &[u8], at: usize, limit: usize) -> usize {
        dispatch!(self, skip(set, text, at, limit))
    }

    /// The first place from `at` that has a double quote, a backslash or a control character, else the end. It is
    /// [`Simd::skip`] for the inside of a quoted string, with a shorter wait for the answer.
    #[inline(always)]
    pub fn skip_unescaped(self, text: &[u8], at: usize) -> usize {
        dispatch!(self, skip_unescaped(text, at))
    }

    #[inline(always)]
    pub fn fits(self, stencil: &Stencil, bytes: &[u8; 16]) -> bool {
        dispatch!(self, fits(stencil, bytes))
    }

    /// How often `byte` occurs in `text[at..limit]`.
    #[inline]
    pub fn count(self, byte: u8, text: &[u8], at: usize, limit: usize) -> u64 {
        dispatch!(self, count(byte, text, at, limit))
    }

    /// The first place from `at` where some groups pass all the probes, and those groups.
    #[inline]
    pub fn sift(self, probes: &[Probe; 4], text: &[u8], at: usize) -> Option<(usize, u8)> {
        dispatch!(self, sift(probes, text, at))
    }

    pub fn survey(self, text: &[u8], terminator: u8) -> Survey {
        dispatch!(self, survey(text, terminator))
    }

    /// Fills `out`, which is as long as `text`, with `text` backwards.
    pub fn reverse(self, text: &[u8], out: &mut [u8]) -> Reversed {
        dispatch!(self, reverse(text, out))
    }

    /// Sets bit `i` of `out` where byte `i` of `text` is in `set`.
    pub fn mark_set(self, set: &ByteSet, text: &[[u8; 64]], out: &mut [u64]) {
        dispatch!(self, mark_set(set, text, out))
    }

    /// Sets bit `i` of `out` where byte `i` of `text` is `byte`.
    pub fn mark_byte(self, byte: u8, text: &[[u8; 64]], out: &mut [u64]) {
        dispatch!(self, mark_byte(byte, text, out))
    }

    /// Takes each slice as one long number, of a multiple of four words, and moves each mark up by
    /// one and on through a run of `pass | keep`, leaving marks on all of it that is in `keep`.
    /// The marks that were there stay where `stay` has ones. Says whether any are left.
    pub fn spread(self, marks: &mut [u64], keep: &[u64], pass: &[u64], stay: u64) -> bool {
        dispatch!(self, spread(marks, keep, pass, stay))
    }

    /// As `spread`, but moves each mark up by one and past a run of `skip`, and keeps it if it lands in `keep`.
    pub fn hop(self, marks: &mut [u64], skip: &[u64], keep: &[u64]) -> bool {
        dispatch!(self, hop(marks, skip, keep))
    }

    /// Runs safe code with these instructions at the compiler's disposal.
    #[inline(always)]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        dispatch!(self, run(work))
    }

    /// The same for much work that calls the kernels. It is compiled once for each choice, which it gets as a constant.
    #[inline(always)]
    pub fn run_apart<R>(self, work: impl FnOnce(Simd) -> R) -> R {
        dispatch!(self, run_apart(work))
    }
}

/// Appends the first `length` of some bytes, if `out` has room for them all. To copy them all is quicker, since that is
/// one move of a vector, where a copy of any length is a call.
#[inline(always)]
pub fn append_start<const N: usize>(out: &mut Vec<u8>, bytes: &[u8; N], length: usize) -> bool {
    let Some(room) = out.spare_capacity_mut().first_chunk_mut::<N>().filter(|_| length <= N) else { return false };
    room.write_copy_of_slice(bytes);
    // SAFETY: the `N` bytes after the vector's end are within its capacity and have just been written, and `length <= N`.
    unsafe { out.set_len(out.len() + length) };
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn kernels_agree_with_their_portable_twins() {
        let mut random = fastrand::Rng::with_seed(1);
        let (best, twin) = (Simd::best(), Simd::PORTABLE);
        for round in 0..2000 {
            let top = if round % 2 == 0 { 127 } else { 255 };
            let alphabet: Vec<u8> = (0..random.usize(1..9)).map(|_| random.u8(..=top) >> (round % 3 / 2 * 4)).collect();
            let length = random.usize(..if round % 50 == 0 { 20_000 } else { 300 });
            let text: Vec<u8> = (0..length).map(|_| alphabet[random.usize(..alphabet.len())]).collect();
            let set: ByteSet = alphabet.iter().copied().filter(|_| random.u8(..8) > 0).collect();

            let limit = random.usize(..=length);
            let at = random.usize(..=limit);
            assert_eq!(best.skip(&set, &text, at, limit), twin.skip(&set, &text, at, limit));
            assert_eq!(best.skip_unescaped(&text, at), twin.skip_unescaped(&text, at));
            assert_eq!(best.survey(&text, alphabet[0]), twin.survey(&text, alphabet[0]));

            assert_eq!(best.count(alphabet[0], &text, at, limit), twin.count(alphabet[0], &text, at, limit));

            let mut row = |most: u8| [(); 16].map(|()| random.u8(..=most) | if random.u8(..4) > 0 { most } else { 0 });
            let (stencil, bytes) = (Stencil { firsts: [row(7), row(255)], reaches: [row(255), row(3)] }, row(top));
            assert_eq!(best.fits(&stencil, &bytes), twin.fits(&stencil, &bytes));

            let probes = std::array::from_fn(|_| {
                let mut probe = Probe { offset: random.usize(..20), ..Probe::default() };
                (0..4).for_each(|_| probe.admit(alphabet[random.usize(..alphabet.len())], random.usize(..3)));
                probe
            });
            assert_eq!(best.sift(&probes, &text, at), twin.sift(&probes, &text, at));

            let [marks, first, second] =
                [(); 3].map(|()| [(); 12].map(|()| [0, u64::MAX, u64::MAX, random.u64(..)][random.usize(..4)]));
            let moved = [best, twin].map(|simd| {
                let (mut spread, mut hopped) = (marks, marks);
                (
                    simd.spread(&mut spread, &first, &second, marks[0]),
                    simd.hop(&mut hopped, &first, &second),
                    spread,
                    hopped,
                )
            });
            assert_eq!(moved[0], moved[1]);

            let results = [best, twin].map(|simd| {
                let words = text.as_chunks().0;
                let (mut reversed, mut sets, mut bytes) = (vec![0; length], vec![0; words.len()], vec![0; words.len()]);
                let found = simd.reverse(&text, &mut reversed);
                simd.mark_set(&set, words, &mut sets);
                simd.mark_byte(alphabet[0], words, &mut bytes);
                (found, reversed, sets, bytes)
            });
            assert_eq!(results[0], results[1]);
        }
    }
}
