//! `--sorted`: finds where the period starts in a log that is in order, and tells when the reading has passed its end.

use std::collections::BTreeMap;

use jiff::SignedDuration;

use crate::input::{Buffer, Seekable};
use crate::text::{Division, Line, Subjects};
use crate::time::{Disorder, Stamp, Timeline};

/// A file's order is checked at this many places before any of it is passed over.
const PROBES: u64 = 64;
/// A search for a time first reads this many bytes, and then more and more, up to the second constant.
const SHORTEST_LOOK: usize = 4 << 10;
const LONGEST_LOOK: usize = 1 << 20;
/// At the start of a text, this many subjects are tried for a time.
const MOST_TRIES: usize = 1000;

/// What the sampled times show about the order of an input, or of one block of it.
#[derive(Clone, Copy, Debug, Default)]
pub struct TimeOrder {
    /// The earliest time and the latest, as positions on the timeline.
    extent: Option<(SignedDuration, SignedDuration)>,
    pub is_broken: bool,
    is_past_period: bool,
}

impl TimeOrder {
    /// Adds what is known about the text that follows.
    pub fn add(&mut self, later: TimeOrder, disorder: Disorder) {
        let pair = self.extent.zip(later.extent);
        *self = TimeOrder {
            extent: pair.map(|(own, later)| (own.0.min(later.0), own.1.max(later.1))).or(self.extent).or(later.extent),
            is_broken: self.is_broken
                || later.is_broken
                || pair.is_some_and(|(own, later)| !disorder.allows(own.1, later.0)),
            is_past_period: later.is_past_period,
        };
    }

    /// Whether nothing more of the input can be in the period.
    pub fn allows_stop(self) -> bool {
        self.is_past_period && !self.is_broken
    }
}

/// How much of an input must be read.
pub enum Reach {
    /// From the subject at this offset, until the times are past the period.
    From(u64),
    /// All of it, since the period can occur again later, or the times cannot be found.
    All,
    /// All of it, since it is not in order.
    OutOfOrder,
}

/// Finds the times in one input.
pub struct TimeProber<'a, F> {
    pub timeline: Timeline<'a>,
    pub division: Division,
    /// Gives the time of a subject.
    pub time_of: F,
}

impl<F: FnMut(&[u8]) -> Option<Stamp>> TimeProber<'_, F> {
    /// Decides how much of the input must be read. `file` is set if the input can be read at any offset.
    pub fn reach(&mut self, first_block: &[u8], file: Option<&Seekable>) -> Reach {
        let Some((_, first)) = self.times_in(first_block, 0).next() else { return Reach::All };
        let Some(file) = file else {
            return if self.timeline.has_one_stretch(first, None) { Reach::From(0) } else { Reach::All };
        };
        let (buffer, size) = (&mut Buffer::default(), file.size());
        let mut probes: BTreeMap<u64, Stamp> =
            (1..PROBES).filter_map(|index| self.probe(file, size / PROBES * index, buffer)).collect();
        let end = file.read(size.saturating_sub(LONGEST_LOOK as u64 / 16)..size, buffer).unwrap_or_default();
        let last = self.last_times(end).last().copied().or(probes.values().last().copied()).unwrap_or(first);
        probes.extend([(0, first), (size, last)]);
        let (mut start, mut end) = (0, size);
        while end > start + SHORTEST_LOOK as u64 {
            let middle = start.midpoint(end);
            let probe = self.probe(file, middle, buffer);
            probes.extend(probe);
            match probe {
                Some((offset, time)) if self.timeline.is_before(time) => start = offset,
                _ => end = middle,
            }
        }
        match self.order_of(&probes.into_values().collect::<Vec<_>>()) {
            _ if !self.timeline.has_one_stretch(first, Some(last)) => Reach::All,
            TimeOrder { is_broken: true, .. } => Reach::OutOfOrder,
            _ => Reach::From(start),
        }
    }

    /// What the first and the last times of a block show.
    pub fn order_in(&mut self, block: &[u8]) -> TimeOrder {
        let mut times: Vec<_> = self.times_in(block, 0).map(|(_, time)| time).take(1).collect();
        times.extend(self.last_times(block));
        self.order_of(&times)
    }

    fn order_of(&self, times: &[Stamp]) -> TimeOrder {
        let (mut order, timeline) = (TimeOrder::default(), self.timeline);
        for position in times.iter().map(|&time| timeline.position(time)) {
            order.add(TimeOrder { extent: Some((position, position)), ..TimeOrder::default() }, timeline.disorder);
        }
        // Several times must be past the period, since one wrong time at the very end of a block would not show as
        // disorder.
        let is_past_period = !times.is_empty() && times.iter().rev().take(2).all(|&time| timeline.is_after(time));
        TimeOrder { is_past_period, ..order }
    }

    /// The first subject after an offset that has a time, and that time.
    fn probe(&mut self, file: &Seekable, offset: u64, buffer: &mut Buffer) -> Option<(u64, Stamp)> {
        looks().find_map(|length| {
            let text = file.read(offset..offset + length as u64, buffer).ok()?;
            let lines = &text[..memchr::memrchr(self.division.newline.terminator(), text)?];
            let (start, time) = self.times_in(lines, self.next_subject(lines, 0)).next()?;
            Some((offset + start as u64, time))
        })
    }

    fn last_times(&mut self, text: &[u8]) -> Vec<Stamp> {
        let times = looks().map(|length| {
            let start = text.len().checked_sub(length).map_or(0, |inside| self.next_subject(text, inside));
            self.times_in(text, start).map(|(_, time)| time).collect::<Vec<_>>()
        });
        times.into_iter().find(|times| !times.is_empty()).unwrap_or_default()
    }

    /// The times of the subjects from the one at `start`, each with where its subject starts.
    fn times_in(&mut self, text: &[u8], start: usize) -> impl Iterator<Item = (usize, Stamp)> {
        let (division, start) = (self.spans(), start + self.spans().first_start(&text[start..]));
        let time_of = move |span: Line| Some((span.start, (self.time_of)(&text[span.start..span.end])?));
        division.spans(text, start).take(MOST_TRIES).filter_map(time_of)
    }

    /// Where the first subject starts that is sure to lie wholly after a place.
    fn next_subject(&self, text: &[u8], inside: usize) -> usize {
        let line = self.division.newline.line_from(text, inside).next;
        if self.spans().is_by_lines() || line == text.len() {
            line
        } else {
            self.spans().span_around(text, line, line).next
        }
    }

    /// How to divide text that starts at an arbitrary offset. In the middle of a table it is not known where a row
    /// starts, so a line that has a time in the right column is taken to start one.
    fn spans(&self) -> Division {
        let is_table = matches!(self.division.subjects, Subjects::Rows(_));
        if is_table { Division { subjects: Subjects::Lines, ..self.division } } else { self.division }
    }
}

fn looks() -> impl Iterator<Item = usize> {
    std::iter::successors(Some(SHORTEST_LOOK), |length| Some(length * 16)).take_while(|&length| length <= LONGEST_LOOK)
}
