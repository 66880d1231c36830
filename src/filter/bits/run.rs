//! Takes the marks through a plan's steps.
//!
//! Each function says whether any marks are left; if none are, the stream holds anything.
//! `None` means that the segment's fuel has run out.

use super::plan::{MaskId, Step, StreamPlan};
use super::segment::Segment;
use super::streams::{self, update};
use crate::syntax::builtins::{Place, Scan};

impl Segment {
    pub(super) fn run(
        &mut self,
        plan: &StreamPlan,
        steps: &[Step],
        marks: &mut Vec<u64>,
        lines: &[u8],
    ) -> Option<bool> {
        for step in steps {
            if !self.step(plan, step, marks, lines)? {
                return Some(false);
            }
        }
        Some(true)
    }

    fn burn(&mut self) -> Option<()> {
        self.fuel = self.fuel.checked_sub(1)?;
        Some(())
    }

    fn step(&mut self, plan: &StreamPlan, step: &Step, marks: &mut Vec<u64>, lines: &[u8]) -> Option<bool> {
        self.burn()?;
        let simd = self.simd;
        Some(match step {
            Step::Chars(mask, count) if self.make(plan, *mask, lines) => self.bytes(*mask, *count as usize, marks),
            Step::Chars(mask, count) => {
                for _ in 0..*count {
                    self.burn()?;
                    if !simd.hop(marks, &self.continuations, &self.masks[mask.0]) {
                        return Some(false);
                    }
                }
                true
            }
            Step::Some(mask) | Step::Many(mask) => {
                let is_narrow = self.make(plan, *mask, lines);
                let (members, stay) = (&self.masks[mask.0], if matches!(step, Step::Many(_)) { u64::MAX } else { 0 });
                simd.spread(marks, members, if is_narrow { members } else { &self.continuations }, stay)
            }
            Step::Peek(scan, mask) => self.peek(plan, *scan, *mask, marks, lines),
            Step::Behind(masks) => self.behind(plan, masks, marks, lines),
            Step::At(place, count) => self.at(plan, *place, *count, marks, lines),
            Step::Ahead(steps) | Step::Not(steps) => {
                let mut found = self.every_place();
                if !self.run(plan, steps, &mut found, lines)? {
                    found.fill(0);
                }
                let flip = if matches!(step, Step::Not(_)) { u64::MAX } else { 0 };
                let any = simd.run(
                    #[inline(always)]
                    || update(marks, &found, |marks, found| marks & (found ^ flip)),
                );
                self.recycle(found);
                any
            }
            Step::Either(ways) => self.either(plan, ways, marks, lines)?,
            Step::Times(steps, count) => {
                for _ in 0..*count {
                    self.burn()?;
                    if !self.run(plan, steps, marks, lines)? {
                        return Some(false);
                    }
                }
                true
            }
            Step::UpTo(steps, count) => {
                // Each round starts only from the places that the last one reached first.
                let mut fresh = self.copy(marks);
                for _ in 0..*count {
                    if !self.run(plan, steps, &mut fresh, lines)?
                        || !simd.run(
                            #[inline(always)]
                            || update(&mut fresh, marks, |fresh, known| fresh & !known),
                        )
                    {
                        break;
                    }
                    simd.run(
                        #[inline(always)]
                        || update(marks, &fresh, |known, fresh| known | fresh),
                    );
                }
                self.recycle(fresh);
                true
            }
        })
    }

    /// `marks = (marks << distance) & mask`
    fn shift(
        &mut self,
        marks: &mut Vec<u64>,
        distance: usize,
        mask: impl for<'a> FnOnce(&'a Self, &'a [u64]) -> &'a [u64],
    ) -> bool {
        let mut shifted = self.stream();
        let mask = mask(self, marks);
        let any = self.simd.run(
            #[inline(always)]
            || streams::shift_into(&mut shifted, marks, distance, mask),
        );
        self.recycle(std::mem::replace(marks, shifted));
        any
    }

    /// Crosses `count` members that are one byte each. Runs of them are found by doubling.
    fn bytes(&mut self, mask: MaskId, count: usize, marks: &mut Vec<u64>) -> bool {
        if count <= 3 {
            return (0..count).all(|_| self.shift(marks, 1, |segment, _| &segment.masks[mask.0]));
        }
        let (mut runs, mut length) = (self.stream(), 1);
        runs.copy_from_slice(&self.masks[mask.0]);
        while length < count {
            let distance = length.min(count - length);
            if !self.shift(&mut runs, distance, |_, runs| runs) {
                self.recycle(runs);
                return false;
            }
            length += distance;
        }
        let mut shifted = self.stream();
        let any = self.simd.run(
            #[inline(always)]
            || streams::shift_into(&mut shifted, marks, count, &runs),
        );
        self.recycle(std::mem::replace(marks, shifted));
        self.recycle(runs);
        any
    }

    fn peek(&mut self, plan: &StreamPlan, scan: Scan, mask: MaskId, marks: &mut [u64], lines: &[u8]) -> bool {
        let (simd, is_narrow) = (self.simd, self.make(plan, mask, lines));
        let flip = if matches!(scan, Scan::NotBefore | Scan::NotAfter) { u64::MAX } else { 0 };
        let test = |marks, members| marks & (members ^ flip);
        if matches!(scan, Scan::Before | Scan::NotBefore) {
            return simd.run(
                #[inline(always)]
                || update(marks, &self.masks[mask.0], test),
            );
        }
        if is_narrow {
            return simd.run(
                #[inline(always)]
                || streams::update_from_previous(marks, &self.masks[mask.0], test),
            );
        }
        // A member is marked on its first byte, and here it is wanted on its last.
        let (mut whole, mut grown) = (self.stream(), self.stream());
        whole.copy_from_slice(&self.masks[mask.0]);
        let any = simd.run(
            #[inline(always)]
            || {
                for _ in 0..3 {
                    grown.copy_from_slice(&self.continuations);
                    streams::update_from_previous(&mut grown, &whole, |continuations, members| continuations & members);
                    update(&mut whole, &grown, |whole, grown| whole | grown);
                }
                streams::update_from_previous(marks, &whole, test)
            },
        );
        self.recycle(whole);
        self.recycle(grown);
        any
    }

    fn behind(&mut self, plan: &StreamPlan, masks: &[MaskId], marks: &mut [u64], lines: &[u8]) -> bool {
        let both = |ours, theirs| ours & theirs;
        let (mut ends, mut next) = (self.stream(), self.stream());
        ends.fill(u64::MAX);
        for &mask in masks {
            self.make(plan, mask, lines);
            next.copy_from_slice(&self.masks[mask.0]);
            self.simd.run(
                #[inline(always)]
                || streams::update_from_previous(&mut next, &ends, both),
            );
            std::mem::swap(&mut ends, &mut next);
        }
        let any = self.simd.run(
            #[inline(always)]
            || streams::update_from_previous(marks, &ends, both),
        );
        self.recycle(ends);
        self.recycle(next);
        any
    }

    fn at(&mut self, plan: &StreamPlan, place: Place, count: usize, marks: &mut [u64], lines: &[u8]) -> bool {
        let both = |marks, places| marks & places;
        match (place, count) {
            (Place::Pos, 0) => {
                return self.simd.run(
                    #[inline(always)]
                    || streams::update_from_previous(marks, &self.terminators, both),
                );
            }
            (_, 0) => {
                return self.simd.run(
                    #[inline(always)]
                    || update(marks, &self.ends, both),
                );
            }
            _ => {}
        }
        let mut places = self.stream();
        places.fill(0);
        for line in self.newline.lines(lines, 0) {
            let subject = &lines[line.start..line.end];
            let found = if place == Place::Pos {
                plan.unit.advance(subject, 0, count)
            } else {
                plan.unit.before_end(subject, count)
            };
            found.into_iter().for_each(|at| streams::set(&mut places, self.origin - line.start - at));
        }
        let any = update(marks, &places, both);
        self.recycle(places);
        any
    }

    fn either(&mut self, plan: &StreamPlan, ways: &[Vec<Step>], marks: &mut Vec<u64>, lines: &[u8]) -> Option<bool> {
        let mut union: Option<Vec<u64>> = None;
        for way in ways {
            let mut reached = self.copy(marks);
            match (self.run(plan, way, &mut reached, lines)?, &mut union) {
                (true, None) => union = Some(reached),
                (true, Some(union)) => {
                    self.simd.run(
                        #[inline(always)]
                        || update(union, &reached, |union, reached| union | reached),
                    );
                    self.recycle(reached);
                }
                (false, _) => self.recycle(reached),
            }
        }
        Some(union.map(|union| self.recycle(std::mem::replace(marks, union))).is_some())
    }
}
