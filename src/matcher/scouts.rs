//! Finds, on all threads, where the matches of one long subject can start.
//!
//! One thread still takes those places in order, so the matches are the ones that it would find alone. Each scout has
//! a part of the subject, and runs the filter over it. This is for the patterns whose subject cannot be cut into blocks.

use std::ops::ControlFlow::{Break, Continue};
use std::ops::Range;

use super::{TextMatcher, Workspace};
use crate::filter::{TextFilter, Window};
use crate::threads::Threads;
use crate::tuning::LongSubjectTuning;

/// Each round has this many times the parts of the one before, so a search that ends early has wasted little.
const GROWTH: usize = 8;
const CACHE_LINE: usize = 64;

/// What a scout has found of its part.
struct Leads {
    part: Range<usize>,
    starts: Vec<Range<u32>>,
    /// Nothing is known of the positions from here on.
    unknown: usize,
    tuning: &'static LongSubjectTuning,
}

impl Leads {
    /// False if there are too many, and this one is left with the rest.
    fn add(&mut self, starts: Range<usize>) -> bool {
        if self.starts.len() > self.tuning.free_leads + (starts.start - self.part.start) / self.tuning.bytes_for_a_lead
        {
            self.unknown = starts.start;
            return false;
        }
        match self.starts.last_mut() {
            Some(last) if last.end as usize == starts.start => last.end = starts.end.min(self.part.end) as u32,
            _ => self.starts.push(starts.start as u32..starts.end.min(self.part.end) as u32),
        }
        true
    }

    /// The part has left the cache by now. Loads that depend on nothing wait for memory side by side, so the text around
    /// every lead is fetched before the first is tried.
    fn into_windows(self, text: &[u8], filter: &TextFilter) -> impl Iterator<Item = Window> + use<> {
        let around = |lead: usize| [lead.saturating_sub(CACHE_LINE), lead, lead + CACHE_LINE];
        let places = self.starts.iter().flat_map(|starts| around(starts.start as usize));
        std::hint::black_box(places.filter_map(|at| text.get(at)).fold(0, |all, byte| all | byte));
        let found = self.starts.into_iter().map(|starts| Window::sifted(starts.start as usize..starts.end as usize));
        found.chain([filter.window(self.unknown..self.part.end)])
    }
}

impl TextMatcher {
    /// Windows that hold every start of a match between them, in order.
    pub fn windows(&self, text: &[u8], threads: &Threads) -> impl Iterator<Item = Window> {
        let program = &self.engine().program;
        let part_length = program.tuning.long_subject.part;
        // Where there is a limit on steps, the number of threads must not change how many are taken.
        let is_scouted = text.len() > 2 * part_length
            && self.filter().finds_starts()
            && (!program.effects.is_linear || threads.count() > 1);
        let count = if is_scouted { text.len().div_ceil(part_length) } else { 0 };
        let cut = move |index: usize| self.boundary_from(text, index * part_length);
        let firsts =
            std::iter::successors(Some(1), |first| Some(first * GROWTH)).take_while(move |&first| first < count);
        let rounds = firsts.flat_map(move |first| {
            let parts = (first..count.min(first * GROWTH)).map(|index| cut(index)..cut(index + 1));
            threads.map(parts, || self.workspace(), |workspace, part| self.scout(text, part, workspace))
        });
        let first = self.filter().window(0..if is_scouted { cut(1) } else { usize::MAX });
        std::iter::once(first).chain(rounds.flat_map(|leads| leads.into_windows(text, self.filter())))
    }

    fn boundary_from(&self, text: &[u8], at: usize) -> usize {
        (at..text.len()).find(|&at| self.engine().program.unit.is_boundary(text, at)).unwrap_or(text.len())
    }

    fn scout(&self, text: &[u8], part: Range<usize>, workspace: &mut Workspace) -> Leads {
        let (mut window, tuning) = (self.filter().window(part.clone()), &self.engine().program.tuning.long_subject);
        let mut leads = Leads { unknown: part.end, part, starts: Vec::new(), tuning };
        while let Continue(()) =
            self.filter().offer_starts(text, 0, &mut window, &mut workspace.filter, |first, last, starts| {
                let first = starts.map_or(Some(first), |starts| starts.next(first, last));
                if first.is_none_or(|first| leads.add(first..last + 1)) { Continue(false) } else { Break(()) }
            })
        {}
        leads
    }
}
