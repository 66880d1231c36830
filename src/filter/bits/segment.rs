//! A few kilobytes of whole lines, as streams: where the lines end, and what each set holds.
//!
//! Bit 0 is the last line's terminator, and bit `origin` the first byte. Above that, the padding
//! reads as terminators, so the first line has one before it like any other.

use super::plan::{Mask, MaskId, Step, StreamPlan};
use super::streams;
use crate::text::{ByteSet, Class, Newline, Reversed, Simd, Unit, is_continuation};

/// The bit-stream filter's working space.
#[derive(Debug)]
pub struct Segment {
    pub(super) simd: Simd,
    pub(super) newline: Newline,
    pub(super) origin: usize,
    pub(super) words: usize,
    /// Over-allocated, so that the reversed text can start on a cache line.
    buffer: Vec<u8>,
    pub(super) text: Encoding,
    pub(super) terminators: Vec<u64>,
    /// The bytes of subjects, without their line ends.
    pub(super) inside: Vec<u64>,
    /// The place at the end of each subject.
    pub(super) ends: Vec<u64>,
    /// The bytes of characters, past the first.
    pub(super) continuations: Vec<u64>,
    /// The plan's masks, each made when first needed.
    pub(super) masks: Vec<Vec<u64>>,
    is_made: Vec<bool>,
    spare: Vec<Vec<u64>>,
    /// How many more steps may be run before the segment is given up.
    pub(super) fuel: u64,
    /// Where matches start.
    pub(super) starts: Vec<u64>,
    /// The terminator before each line that has a start, but no flat match.
    pub(super) doubtful: Vec<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Encoding {
    /// Each byte is a character, or the plan does not care.
    Narrow,
    Utf8,
    Invalid,
}

impl Segment {
    /// A segment is given up once its loops have run about twenty times as long as was expected.
    const FUEL_FOR_A_PASS: u64 = 20;
    const LEAST_FUEL: u64 = 200;

    pub fn new(simd: Simd, newline: Newline) -> Self {
        let [terminators, inside, ends, continuations, starts, doubtful] = Default::default();
        let (buffer, masks, is_made, spare) = Default::default();
        let (origin, words, fuel, text) = (0, 0, 0, Encoding::Narrow);
        Segment {
            simd,
            newline,
            origin,
            words,
            buffer,
            text,
            terminators,
            inside,
            ends,
            continuations,
            masks,
            is_made,
            spare,
            fuel,
            starts,
            doubtful,
        }
    }

    /// Finds where matches start in `lines`. False if a loop ran for too long to tell.
    pub fn search(&mut self, plan: &StreamPlan, lines: &[u8]) -> bool {
        self.load(plan, lines);
        self.fuel = Self::LEAST_FUEL + Self::FUEL_FOR_A_PASS * plan.passes;
        let Some(starts) = self.starts_of(plan, &plan.steps, lines) else { return false };
        let old = std::mem::replace(&mut self.starts, starts);
        self.recycle(old);
        true
    }

    /// `None` if the fuel has run out.
    pub(super) fn starts_of(&mut self, plan: &StreamPlan, steps: &[Step], lines: &[u8]) -> Option<Vec<u64>> {
        let mut marks = self.every_place();
        if !self.run(plan, steps, &mut marks, lines)? {
            marks.fill(0);
        }
        Some(marks)
    }

    /// A stream of the right length, with anything in it.
    pub(super) fn stream(&mut self) -> Vec<u64> {
        let mut stream = self.spare.pop().unwrap_or_default();
        stream.resize(self.words, 0);
        stream
    }

    pub(super) fn copy(&mut self, marks: &[u64]) -> Vec<u64> {
        let mut copy = self.stream();
        copy.copy_from_slice(marks);
        copy
    }

    pub(super) fn recycle(&mut self, stream: Vec<u64>) {
        self.spare.push(stream);
    }

    /// Marks every place where a cursor can be.
    pub(super) fn every_place(&mut self) -> Vec<u64> {
        let mut places = self.stream();
        self.simd.run(
            #[inline(always)]
            || {
                for (((place, inside), end), continuation) in
                    places.iter_mut().zip(&self.inside).zip(&self.ends).zip(&self.continuations)
                {
                    *place = inside & !continuation | end;
                }
            },
        );
        places
    }

    fn reversed(&self) -> &[[u8; 64]] {
        &self.buffer[self.buffer.as_ptr().addr().wrapping_neg() % 64..].as_chunks().0[..self.words]
    }

    fn marked(&mut self, mark: impl FnOnce(Simd, &[[u8; 64]], &mut [u64])) -> Vec<u64> {
        let mut stream = self.stream();
        mark(self.simd, self.reversed(), &mut stream);
        stream
    }

    fn load(&mut self, plan: &StreamPlan, lines: &[u8]) {
        let (simd, terminator) = (self.simd, self.newline.terminator());
        let is_unfinished = lines.last() != Some(&terminator);
        let length = lines.len() + usize::from(is_unfinished);
        (self.origin, self.words) = (length - 1, (length + 1).div_ceil(256) * 4);
        self.buffer.resize(self.buffer.len().max(self.words * 64 + 64), 0);
        let offset = self.buffer.as_ptr().addr().wrapping_neg() % 64;
        let reversed = &mut self.buffer[offset..offset + self.words * 64];
        reversed[0] = terminator;
        reversed[length..].fill(terminator);
        let Reversed { is_ascii, has_cr } = simd.reverse(lines, &mut reversed[length - lines.len()..length]);

        let terminators = self.marked(|simd, text, out| simd.mark_byte(terminator, text, out));
        let mut ends = self.stream();
        let mut inside = self.copy(&terminators);
        if self.newline == Newline::Auto && has_cr {
            let returns = self.marked(|simd, text, out| simd.mark_byte(b'\r', text, out));
            simd.run(
                #[inline(always)]
                || {
                    streams::shift_into(&mut ends, &terminators, 1, &returns);
                    ends[0] &= !(u64::from(is_unfinished) << 1);
                    // A subject ends at its CR if it has one, and then the LF is no place for a cursor.
                    streams::update_from_previous(&mut inside, &ends, |terminator, cr| terminator & !cr);
                    streams::update(&mut ends, &inside, |cr, lone_lf| cr | lone_lf);
                },
            );
            self.recycle(returns);
        } else {
            ends.copy_from_slice(&terminators);
        }
        simd.run(
            #[inline(always)]
            || inside.iter_mut().zip(&terminators).zip(&ends).for_each(|((inside, last), end)| *inside = !(last | end)),
        );
        streams::clear_from(&mut ends, length);

        self.text = match is_ascii || !plan.needs_boundaries {
            true => Encoding::Narrow,
            false if simdutf8::basic::from_utf8(lines).is_ok() => Encoding::Utf8,
            false => Encoding::Invalid,
        };
        let continuations = self.find_continuations(lines);
        let slots = [&mut self.terminators, &mut self.inside, &mut self.ends, &mut self.continuations];
        for (slot, stream) in slots.into_iter().zip([terminators, inside, ends, continuations]) {
            self.spare.push(std::mem::replace(slot, stream));
        }
        self.masks.resize_with(plan.masks.len(), Vec::new);
        self.is_made.clear();
        self.is_made.resize(plan.masks.len(), false);
    }

    fn find_continuations(&mut self, lines: &[u8]) -> Vec<u64> {
        if self.text == Encoding::Narrow {
            return self.marked(|_, _, out| out.fill(0));
        }
        let mut continuations =
            self.marked(|simd, text, out| simd.mark_set(&ByteSet::continuations(u64::MAX), text, out));
        if self.text == Encoding::Invalid {
            let mut at = 0;
            for chunk in lines.utf8_chunks() {
                at += chunk.valid().len();
                for &byte in chunk.invalid() {
                    if is_continuation(byte) {
                        streams::clear(&mut continuations, self.origin - at);
                    }
                    at += 1;
                }
            }
        }
        continuations
    }

    /// Makes a mask if it has not been made, and says whether its members are all one byte long.
    pub(super) fn make(&mut self, plan: &StreamPlan, id: MaskId, lines: &[u8]) -> bool {
        let mask = &plan.masks[id.0];
        let is_narrow = self.text == Encoding::Narrow || !matches!(mask, Mask::Set(set) if !set.is_narrow());
        if std::mem::replace(&mut self.is_made[id.0], true) {
            return is_narrow;
        }
        let line_ends = [self.newline.terminator(), b'\r'];
        let (mut stream, has_line_ends) = match mask {
            Mask::Byte(byte) => {
                (self.marked(|simd, text, out| simd.mark_byte(*byte, text, out)), line_ends.contains(byte))
            }
            Mask::Set(set) if set.sure == ByteSet::ALL && is_narrow => {
                (self.marked(|_, _, out| out.fill(u64::MAX)), true)
            }
            Mask::Set(set) if is_narrow => {
                let bytes = if plan.unit == Unit::Byte { set.sure } else { set.sure.minus(ByteSet::NON_ASCII) };
                (
                    self.marked(|simd, text, out| simd.mark_set(&bytes, text, out)),
                    line_ends.iter().any(|&byte| bytes.contains(byte)),
                )
            }
            Mask::Set(set) => (self.wide_members(set, lines), true),
        };
        if has_line_ends {
            self.simd.run(
                #[inline(always)]
                || streams::update(&mut stream, &self.inside, |members, inside| members & inside),
            );
        }
        self.spare.push(std::mem::replace(&mut self.masks[id.0], stream));
        is_narrow
    }

    /// The first byte settles most characters. For the rest, a common two-byte lead is settled
    /// with its second bytes all at once, and what is left is decoded one by one.
    fn wide_members(&mut self, class: &Class, lines: &[u8]) -> Vec<u64> {
        let (simd, is_valid) = (self.simd, self.text == Encoding::Utf8);
        let (first, sure) =
            if is_valid { (class.first_if_valid, class.sure_if_valid) } else { (class.first, class.sure) };
        let [mut members, mut unsettled] = [sure, first.minus(sure)].map(|bytes| {
            let mut stream = self.marked(|simd, text, out| simd.mark_set(&bytes, text, out));
            simd.run(
                #[inline(always)]
                || streams::update(&mut stream, &self.continuations, |bytes, continuations| bytes & !continuations),
            );
            stream
        });
        for _ in 0..if is_valid { 6 } else { 0 } {
            let mut leads = streams::ones(&unsettled).take(8).map(|bit| lines[self.origin - bit]);
            let Some(lead) = leads.find(|&lead| lead < 0xE0).filter(|_| {
                simd.run(
                    #[inline(always)]
                    || streams::count(&unsettled),
                ) > self.words
            }) else {
                break;
            };
            drop(leads);
            let leads = self.marked(|simd, text, out| simd.mark_byte(lead, text, out));
            let tails = self.marked(|simd, text, out| simd.mark_set(&class.tails(lead), text, out));
            let mut found = self.stream();
            simd.run(
                #[inline(always)]
                || {
                    streams::shift_into(&mut found, &tails, 1, &leads);
                    streams::update(&mut members, &found, |members, found| members | found);
                    streams::update(&mut unsettled, &leads, |unsettled, leads| unsettled & !leads);
                },
            );
            self.spare.extend([leads, tails, found]);
        }
        for bit in streams::ones(&unsettled).filter(|bit| class.step(lines, self.origin - bit).is_some()) {
            streams::set(&mut members, bit);
        }
        self.recycle(unsettled);
        members
    }
}
