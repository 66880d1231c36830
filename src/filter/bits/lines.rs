//! From the starts that a segment has found to its lines.

use super::plan::StreamPlan;
use super::segment::Segment;
use super::streams;
use crate::scanner::Starts;
use crate::text::{Line, Simd};

impl Segment {
    pub fn line_count(&self) -> usize {
        streams::count(&self.terminators) - (self.words * 64 - self.origin - 1)
    }

    /// The first line from `from` in which a match starts. Places are relative to `lines`.
    #[inline(always)]
    pub fn next_line(&self, lines: &[u8], from: usize) -> Option<(Line, Starts<'_>)> {
        let found = Starts { bits: &self.starts, origin: self.origin }.next(from, self.origin)?;
        let start = self.origin + 1 - streams::next_above(&self.terminators, self.origin - found);
        self.line_through(lines, start, found)
    }

    /// The same among the lines that [`Segment::settle`] has left in doubt.
    #[inline(always)]
    pub fn next_doubtful_line(&self, lines: &[u8], from: usize) -> Option<(Line, Starts<'_>)> {
        let start = Starts { bits: &self.doubtful, origin: self.origin + 1 }.next(from, self.origin)?;
        self.line_through(lines, start, start)
    }

    #[inline(always)]
    pub fn is_doubtful(&self, line: Line) -> bool {
        streams::has(&self.doubtful, self.origin + 1 - line.start)
    }

    #[inline(always)]
    fn line_through(&self, lines: &[u8], start: usize, inside: usize) -> Option<(Line, Starts<'_>)> {
        let last = Starts { bits: &self.terminators, origin: self.origin }.next(inside, self.origin)?;
        Some((self.newline.line(lines, start, last), Starts { bits: &self.starts, origin: self.origin - start }))
    }

    /// The starts are lost.
    pub fn count_matching_lines(&mut self) -> u64 {
        move_to_heads(self.simd, &mut self.starts, &self.terminators)
    }

    /// Counts the lines that have a flat match, and takes the rest to be in doubt. `None` if it has not looked,
    /// as when there are fewer than `fewest_starts`.
    pub fn settle(&mut self, plan: &StreamPlan, lines: &[u8], fewest_starts: usize) -> Option<u64> {
        let steps = plan.flat_steps.as_ref()?;
        let starts = self.simd.run(
            #[inline(always)]
            || streams::count(&self.starts),
        );
        if starts < fewest_starts {
            return None;
        }
        let mut settled = self.starts_of(plan, steps, lines)?;
        let count = move_to_heads(self.simd, &mut settled, &self.terminators);
        self.doubtful.clone_from(&self.starts);
        move_to_heads(self.simd, &mut self.doubtful, &self.terminators);
        streams::update(&mut self.doubtful, &settled, |passed, settled| passed & !settled);
        self.recycle(settled);
        Some(count)
    }
}

/// Moves each mark to the terminator before its line, and counts those.
fn move_to_heads(simd: Simd, marks: &mut [u64], terminators: &[u64]) -> u64 {
    simd.run(
        #[inline(always)]
        || {
            let (mut top, mut carry, mut count) = (0, false, 0);
            for (word, &terminators) in marks.iter_mut().zip(terminators) {
                let (moved, others, carried);
                (moved, top, others) = (*word << 1 | top, *word >> 63, !terminators);
                // A mark that has reached its terminator already would cancel a carry that got there.
                (carried, carry) = (moved & others).carrying_add(others, carry);
                *word = (carried | moved) & terminators;
                count += u64::from(word.count_ones());
            }
            count
        },
    )
}
