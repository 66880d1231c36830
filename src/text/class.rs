//! A character set prepared for scanning, and the subject that it scans.

use std::ops::Range;

use super::simd::append_start;
use super::{ByteSet, CharSet, Simd, Unit};

/// The text that a pattern is matched against.
#[derive(Clone, Copy, Debug)]
pub struct Subject<'t> {
    pub text: &'t [u8],
    /// `text` and whatever follows it in memory, so that short lines can be read by vectors too.
    room: &'t [u8],
}

impl<'t> Subject<'t> {
    pub fn new(text: &'t [u8]) -> Self {
        Subject { text, room: text }
    }

    /// The first `length` bytes of `room`.
    #[inline]
    pub fn prefix_of(room: &'t [u8], length: usize) -> Self {
        Subject { text: &room[..length], room }
    }

    /// The same, in a form that lets a loop keep one pointer for the text and its room.
    #[inline(always)]
    pub fn tied(self) -> Self {
        Subject::prefix_of(self.room, self.text.len())
    }

    /// A subject of all that can be read from this one's start.
    #[inline(always)]
    pub fn with_room(&self) -> Self {
        Subject::new(self.room)
    }

    /// The subject, with nothing after `end`.
    #[inline]
    pub fn up_to(self, end: usize) -> Self {
        Subject { text: self.text.get(..end).unwrap_or(self.text), ..self }
    }

    /// The `N` bytes from `at`, if memory has them. Some may lie past the text's end.
    #[inline(always)]
    pub fn ahead<const N: usize>(self, at: usize) -> Option<&'t [u8; N]> {
        self.room.get(at..at.wrapping_add(N))?.first_chunk()
    }

    /// Appends a part of the text. A short one is copied as a fixed length, which needs no call.
    #[inline(always)]
    pub fn write(self, part: Range<usize>, out: &mut Vec<u8>) {
        if !self.ahead::<32>(part.start).is_some_and(|bytes| append_start(out, bytes, part.end - part.start)) {
            out.extend_from_slice(&self.text[part]);
        }
    }

    /// The first place from `at` whose byte is not in `set`, or `limit` if that comes first.
    #[inline(always)]
    pub fn skip(self, set: &ByteSet, at: usize, limit: usize) -> usize {
        self.skip_by(Simd::best(), set, at, limit)
    }

    /// The same for a loop that has looked the instructions up once.
    #[inline(always)]
    pub fn skip_by(self, simd: Simd, set: &ByteSet, at: usize, limit: usize) -> usize {
        simd.skip(set, self.room, at, limit)
    }

    /// As [`Simd::skip_unescaped`]. If the text has no such byte, the place may lie past its end.
    #[inline(always)]
    pub fn skip_unescaped(self, simd: Simd, at: usize) -> usize {
        simd.skip_unescaped(self.room, at)
    }
}

#[derive(Clone, Debug)]
pub struct Class {
    pub set: CharSet,
    pub unit: Unit,
    /// Every byte that starts a member.
    pub first: ByteSet,
    /// Bytes that settle it: whatever character starts with one of these is a member.
    pub sure: ByteSet,
    /// `first` and `sure` for text that is known to be valid UTF-8.
    pub first_if_valid: ByteSet,
    pub sure_if_valid: ByteSet,
    /// `sure`, cut down so that a run of these bytes cannot end inside a character.
    skippable: ByteSet,
    /// Membership of the characters of up to two bytes, which most alphabets are.
    short: [u64; 32],
}

impl Class {
    pub fn new(set: CharSet, unit: Unit) -> Self {
        let mut short = [0; 32];
        for (first, last) in set.ranges().map(|(first, last)| (first as usize, last as usize)) {
            for (index, word) in short.iter_mut().enumerate().take(last / 64 + 1).skip(first / 64) {
                *word |=
                    u64::MAX << first.saturating_sub(64 * index) & u64::MAX >> (64 * index + 63).saturating_sub(last);
            }
        }
        let last_narrow = if unit == Unit::Byte { 0xFF } else { 0x7F };
        let narrow: ByteSet =
            (0..=last_narrow).filter(|&byte| short[usize::from(byte / 64)] >> (byte % 64) & 1 != 0).collect();
        let (mut first_if_valid, mut sure_if_valid) = (narrow, narrow);
        let (mut first, mut sure) = (narrow, narrow);
        let has_all_wide = set.contains(None) && set.covers('\u{80}', char::MAX);
        if unit == Unit::CodePoint && has_all_wide {
            [first_if_valid, sure_if_valid] = [narrow.union(ByteSet::range(0xC2..=0xF4)); 2];
            [first, sure] = [narrow.union(ByteSet::NON_ASCII); 2];
        } else if unit == Unit::CodePoint && (set.contains(None) || set.touches('\u{80}', char::MAX)) {
            for byte in 0x80..=0xFF {
                let led = chars_led_by(byte);
                let any = led.is_some_and(|(first, last)| set.touches(first, last));
                let all = led.is_none_or(|(first, last)| any && set.covers(first, last));
                // Any such byte may also stand alone, as an invalid one.
                let invalid = set.contains(None);
                let verdicts = [any, any && all, any || invalid, all && invalid];
                for (bytes, holds) in
                    [&mut first_if_valid, &mut sure_if_valid, &mut first, &mut sure].into_iter().zip(verdicts)
                {
                    if holds {
                        bytes.insert(byte);
                    }
                }
            }
        }
        let keeps_chars_whole = unit == Unit::Byte || sure.union(ByteSet::NON_ASCII) == sure;
        let skippable = if keeps_chars_whole { sure } else { sure.minus(ByteSet::NON_ASCII) };
        Class { set, unit, first, sure, first_if_valid, sure_if_valid, skippable, short }
    }

    /// The second bytes of the two-byte members that start with `lead`.
    pub fn tails(&self, lead: u8) -> ByteSet {
        ByteSet::continuations(self.short[usize::from(lead & 0x1F)])
    }

    /// Whether every member is one byte long.
    pub fn is_narrow(&self) -> bool {
        self.unit == Unit::Byte || self.first.is_ascii()
    }

    /// Whether a run of members is just a run of the bytes in `sure`.
    pub fn is_bytewise(&self) -> bool {
        self.first == self.skippable
    }

    #[inline]
    pub fn contains(&self, character: Option<char>) -> bool {
        match character.map(|character| character as usize) {
            Some(code @ ..0x800) => self.short[code / 64] >> (code % 64) & 1 != 0,
            _ => self.set.contains(character),
        }
    }

    /// The place after the character at `at`, if there is one and it is a member.
    #[inline(always)]
    pub fn step(&self, text: &[u8], at: usize) -> Option<usize> {
        match *text.get(at)? {
            byte @ ..0x80 => self.has_ascii(byte).then_some(at + 1),
            _ => self.wide_step(text, at),
        }
    }

    #[inline(always)]
    fn has_ascii(&self, byte: u8) -> bool {
        self.short[usize::from(byte / 64)] >> (byte % 64) & 1 != 0
    }

    #[inline(never)]
    fn wide_step(&self, text: &[u8], at: usize) -> Option<usize> {
        let (character, length) = self.unit.decode(text, at);
        self.contains(character).then_some(at + length)
    }

    /// Whether a member ends at `at`.
    #[inline(always)]
    pub fn is_before(&self, text: &[u8], at: usize) -> bool {
        match text.get(at.wrapping_sub(1)) {
            None => false,
            Some(&byte @ ..0x80) => self.has_ascii(byte),
            Some(_) => self.wide_step(text, self.unit.previous(text, at)).is_some(),
        }
    }

    /// Where the run of members from `at` ends, or the first boundary from `limit` if it gets there.
    #[inline(always)]
    pub fn run_end(&self, subject: Subject, at: usize, limit: usize) -> usize {
        self.run_end_by(Simd::best(), subject, at, limit)
    }

    #[inline(always)]
    pub fn run_end_by(&self, simd: Simd, subject: Subject, at: usize, limit: usize) -> usize {
        let end = subject.skip_by(simd, &self.skippable, at, limit);
        match subject.text.get(end) {
            Some(byte) if !byte.is_ascii() && !self.is_narrow() => self.wide_run_end(subject, end, limit),
            _ => end,
        }
    }

    #[inline(never)]
    fn wide_run_end(&self, subject: Subject, mut at: usize, limit: usize) -> usize {
        // Only `limit` can have stopped a skip inside a character.
        while !self.unit.is_boundary(subject.text, at) {
            at += 1;
        }
        while at < limit {
            let (character, length) = self.unit.decode(subject.text, at);
            match self.contains(character).then_some(at + length) {
                Some(next) if next == at + 1 && subject.text[at].is_ascii() => {
                    at = subject.skip(&self.skippable, next, limit);
                }
                Some(next) => at = next,
                None => break,
            }
        }
        at
    }
}

/// The first and last character whose UTF-8 form starts with `byte`.
fn chars_led_by(byte: u8) -> Option<(char, char)> {
    let byte = u32::from(byte);
    let (first, last) = match byte {
        0xC2..=0xDF => ((byte & 0x1F) << 6, (byte & 0x1F) << 6 | 0x3F),
        0xED => (0xD000, 0xD7FF),
        0xE0..=0xEF => (((byte & 0xF) << 12).max(0x800), (byte & 0xF) << 12 | 0xFFF),
        0xF0..=0xF4 => (((byte & 7) << 18).max(0x1_0000), ((byte & 7) << 18 | 0x3_FFFF).min(0x10_FFFF)),
        _ => return None,
    };
    char::from_u32(first).zip(char::from_u32(last))
}
