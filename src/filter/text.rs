//! The filter for a subject of any length, with line ends in it: under `--multiline`, and in the Rust API.
//!
//! It cannot pass over lines, since a match may span them, so it finds where matches can start. It
//! works a window at a time, and the windows grow, so an early match costs little in a long text.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::atomic::{AtomicUsize, Ordering};

use super::dfa::{Built, Dfa, OwnDfa};
use super::landmark::Landmark;
use super::literals::Literals;
use super::{Allowed, Answer, Filter, FilterWorkspace, Need, Shape};
use crate::compile::{Grammar, NodeId, Program};
use crate::scanner::Starts;
use crate::strategy::{Filters, Strategy, cost};
use crate::text::{ByteSet, Newline, Simd, Unit, quoted};
use crate::tuning::{LongSubjectTuning, Tuning};

/// A search for single starts may run ahead of what it saves by the cost of a few, and save up for no more than many.
const FIRST_CREDIT_IN_STARTS: usize = 4;
const MOST_CREDIT_IN_STARTS: usize = 200;
/// The DFA gives the verdict on a subject of up to this many bytes. On a longer one, bit streams are quicker.
const LONGEST_FOR_DFA: usize = 2048;

#[derive(Debug)]
pub struct TextFilter {
    /// Strings that every match holds.
    required: Vec<Literals>,
    finder: StartFinder,
    /// The bytes that start no match, if to skip them is worth trying before [`StartFinder::Lines`].
    skippable: Option<ByteSet>,
    dfa: Option<Dfa>,
    bytes_without_dfa: AtomicUsize,
    /// Whether a subject that has the shape is sure to match, with nothing left for the scanner to do.
    is_exact: bool,
    unit: Unit,
    tuning: &'static Tuning,
}

#[derive(Debug)]
enum StartFinder {
    Landmark(Box<Landmark>),
    /// The shape is just the first set of required strings.
    Required,
    /// Every match starts with a part that lies within a line, which this finds.
    Lines(Box<Filter>),
    None,
}

/// How far the starts of a subject have been offered.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    start: usize,
    length: usize,
    /// What skipping to single starts has saved, in bytes. While they are rare, no window is needed.
    credit: usize,
}

impl TextFilter {
    pub fn new(grammar: &Grammar, program: &Program, allowed: Allowed) -> Self {
        let (effects, unit) = (program.effects, program.unit);
        let (shape, is_exact) = Shape::of(grammar, effects);
        let strategy = Strategy::of(program);
        let may_filter = strategy.filters() != Filters::None;
        let required = (allowed.literals && may_filter)
            .then(|| Literals::best(&shape, program, None, allowed.bits.unwrap_or(Simd::best()), cost::DFA));
        let required = required.unwrap_or_default();
        let finder = if !strategy.finds_starts() {
            StartFinder::None
        } else if allowed.literals
            && let Some(landmark) = Landmark::of(&shape, unit)
        {
            StartFinder::Landmark(Box::new(landmark))
        } else if required.first().is_some_and(Literals::finds_starts) {
            StartFinder::Required
        } else if let start = shape.start_within_line()
            && !start.steps().is_empty()
            && !shape.may_be_empty()
        {
            StartFinder::Lines(Box::new(Filter::of_shape(
                (start, false),
                None,
                program,
                Newline::Lf,
                Need::Matches,
                allowed,
            )))
        } else {
            StartFinder::None
        };
        let has_no_literals = matches!(&finder, StartFinder::Lines(filter) if filter.literals.is_empty());
        let skippable = program.node(NodeId::FIRST).chain_opening.skippable();
        TextFilter {
            required,
            skippable: Some(skippable).filter(|bytes| has_no_literals && bytes.complement().is_ascii()),
            finder,
            dfa: (allowed.dfa && may_filter).then(|| Dfa::new(shape, unit, None)),
            bytes_without_dfa: AtomicUsize::new(0),
            is_exact: is_exact && !effects.acts_on_success,
            unit,
            tuning: program.tuning,
        }
    }

    #[inline]
    pub fn first_window(&self) -> Window {
        let LongSubjectTuning { first_window: length, start_cost, .. } = self.tuning.long_subject;
        Window { start: 0, length, credit: FIRST_CREDIT_IN_STARTS * start_cost }
    }

    /// Whether a short subject has a match, if that can be told without the scanner.
    #[inline]
    pub fn verdict(&self, text: &[u8]) -> Option<bool> {
        self.verdict_of(self.dfa_for(text)?, text)
    }

    /// The same for a thread that asks about many subjects. `own` must be used with no other filter.
    #[inline]
    pub fn own_verdict(&self, text: &[u8], own: &mut OwnDfa) -> Option<bool> {
        let shared = self.dfa_for(text)?;
        self.verdict_of(own.0.get_or_insert_with(|| shared.clone()), text)
    }

    #[inline(always)]
    fn dfa_for(&self, text: &[u8]) -> Option<&Built> {
        let dfa = self.dfa.as_ref().filter(|_| text.len() <= LONGEST_FOR_DFA)?;
        if !dfa.is_built()
            && self.bytes_without_dfa.fetch_add(text.len() + 1, Ordering::Relaxed) < self.tuning.filter.bytes_before_dfa
        {
            return None;
        }
        dfa.built()
    }

    #[inline(always)]
    fn verdict_of(&self, dfa: &Built, text: &[u8]) -> Option<bool> {
        dfa.verdict(text).filter(|&has_shape| self.is_exact || !has_shape)
    }

    /// Whether a subject is worth a search for starts. It reads no further than the first match.
    pub fn admits(&self, text: &[u8]) -> bool {
        // If they are the whole shape, the search for starts is this very search.
        self.finds_starts() && self.required.first().is_some_and(Literals::finds_starts) || self.has_required(text)
    }

    /// Whether a subject has the strings that a match needs.
    pub fn has_required(&self, text: &[u8]) -> bool {
        self.required.iter().all(|literals| literals.find(text, 0).is_some() || !literals.can_search(text))
    }

    /// Whether one of the strings that [`TextFilter::required_in`] finds has an LF in it.
    pub fn requires_line_end(&self) -> bool {
        self.required.first().is_some_and(|literals| literals.has_line_end)
    }

    /// A search of `text`, from a place, for the rarest strings that every match holds. `None` if there is none to make.
    pub fn required_in(&self, text: &[u8]) -> Option<impl Fn(usize) -> Option<usize>> {
        let literals = self.required.first().filter(|literals| literals.can_search(text))?;
        Some(|from| literals.find(text, from))
    }

    /// Whether [`TextFilter::offer_starts`] can be used.
    pub fn finds_starts(&self) -> bool {
        !matches!(self.finder, StartFinder::None)
    }

    /// Offers the start positions of one more window, none of them before `from`, as ranges from a
    /// first to a last position. Breaks if the offer does, or if there are no more.
    #[inline]
    pub fn offer_starts(
        &self,
        text: &[u8],
        from: usize,
        window: &mut Window,
        workspace: &mut FilterWorkspace,
        mut offer: impl FnMut(usize, usize, Option<Starts>) -> Answer,
    ) -> ControlFlow<()> {
        let (start, limit) = (window.start.max(from), text.len());
        if start >= limit {
            return Break(());
        }
        let LongSubjectTuning { start_cost, largest_window, .. } = self.tuning.long_subject;
        let found = match &self.finder {
            StartFinder::Landmark(landmark) => {
                let Some((first, last)) = landmark.next_starts(text, start) else { return Break(()) };
                window.start = self.unit.next(text, last);
                return offer(first, last, None).map_continue(drop);
            }
            StartFinder::Required => self.required[0].find(text, start),
            StartFinder::Lines(_) if let Some(skippable) = self.skippable.filter(|_| window.credit >= start_cost) => {
                let found = Simd::best().skip(&skippable, text, start, limit);
                window.credit = (window.credit - start_cost + (found - start)).min(MOST_CREDIT_IN_STARTS * start_cost);
                Some(found)
            }
            StartFinder::Lines(filter) => {
                let (end, is_lines) = self.window_end(text, start, window.length.min(limit - start));
                // What is left of a line is not a window, and says nothing of how rare the starts are.
                let credit = if is_lines { FIRST_CREDIT_IN_STARTS * start_cost } else { 0 };
                *window = Window { start: end, length: (4 * window.length).min(largest_window), credit };
                if !is_lines {
                    return offer(start, end - 1, None).map_continue(drop);
                }
                filter.each(&text[start..end], workspace, |candidate| {
                    let line = candidate.line.moved_to(start + candidate.line.start);
                    offer(line.start, line.end, candidate.starts.map(|starts| starts.moved(line.start)))
                })?;
                return Continue(());
            }
            StartFinder::None => None,
        };
        let Some(found) = found.filter(|&found| found < limit) else { return Break(()) };
        window.start = found + 1;
        offer(found, found, None).map_continue(drop)
    }

    /// Where a window from `start` ends, and whether it is whole lines that are worth filtering.
    fn window_end(&self, text: &[u8], start: usize, length: usize) -> (usize, bool) {
        let reach = text.len().min(start + length);
        let is_line_start = start == 0 || text[start - 1] == b'\n';
        if is_line_start && reach == text.len() {
            return (reach, reach - start > self.tuning.long_subject.first_window);
        }
        let line_end = if is_line_start { memchr::memrchr } else { memchr::memchr };
        match line_end(b'\n', &text[start..reach]) {
            Some(found) => (start + found + 1, is_line_start),
            None => ((reach..text.len()).find(|&end| self.unit.is_boundary(text, end)).unwrap_or(text.len()), false),
        }
    }

    /// The strings that are searched for first, and what they are to the pattern, as text.
    pub fn literals(&self) -> impl Iterator<Item = (&str, &'static str)> {
        self.required.iter().map(|literals| literals.explain(self.is_exact))
    }

    pub fn has_dfa(&self) -> bool {
        self.dfa.as_ref().is_some_and(|dfa| dfa.built().is_some())
    }

    /// How it finds start positions, as text.
    pub fn start_finder(&self) -> Option<String> {
        match &self.finder {
            StartFinder::Landmark(landmark) => Some(format!("a search for {}", quoted(landmark.text()))),
            StartFinder::Required => Some("literals".to_owned()),
            StartFinder::Lines(filter) => Some(filter.general().map_or("literals".to_owned(), |(name, _)| name)),
            StartFinder::None => None,
        }
    }
}
