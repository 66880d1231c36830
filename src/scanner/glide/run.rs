//! Takes the steps of a track, until one fails or leads to a node that is not laid next.

use super::step::Step;
use super::track::{AT_END, Track};
use crate::compile::{NodeId, Op};
use crate::scanner::stacks::{Frame, NONE, TrailEntry};
use crate::scanner::{Observer, Search};
use crate::text::Simd;

pub enum Stop {
    Accept,
    Fail,
    /// At a node that is to be tried with its alternates.
    Go(NodeId),
    /// At one that the whole scanner is to try, without them.
    Try(NodeId),
}

impl Search<'_> {
    /// Starts with step `at`. The bytes from `uncounted` to `cursor` are yet to be counted against the limit, so
    /// a scan that fails still moves the cursor.
    #[inline(always)]
    pub(super) fn run_steps<O: Observer>(
        &mut self,
        track: &mut Track,
        at: u32,
        simd: Simd,
        uncounted: &mut usize,
        cursor: &mut usize,
        observer: &mut O,
    ) -> Stop {
        let (program, subject) = (self.program, self.subject.tied());
        let text = subject.text;
        let (mut steps, mut mark) = (track.steps[at as usize..].iter(), 0);
        while let Some(step) = steps.next() {
            let here = *cursor;
            let mut go = |to: Option<usize>| to.map(|to| *cursor = to).is_some();
            let holds = match *step {
                Step::Byte(byte) => go((text.get(here) == Some(&byte)).then_some(here + 1)),
                Step::Window(ref window) => go(window.matches(simd, subject, here).then_some(here + window.length)),
                Step::NotWindow(ref window) => !window.matches(simd, subject, here),
                Step::Text(ref wanted, case) => go(case.strip(wanted, text, here, program.unit)),
                Step::One(ref set) => go(set.step(text, here)),
                Step::Len(count) => go(program.unit.advance(text, here, count)),
                Step::Before(ref set, wanted) => set.step(text, here).is_some() == wanted,
                Step::After(ref set, wanted) => set.is_before(text, here) == wanted,
                Step::Behind(ref sets, wanted) => self.behind(sets, here).is_some() == wanted,
                Step::Span { ref set, least, left } => {
                    *cursor = set.run_end_by(simd, subject, here, text.len());
                    *cursor >= here + usize::from(least) && *cursor + usize::from(left) <= text.len()
                }
                Step::Bytes { ref bytes, least, left } => {
                    *cursor = subject.skip_by(simd, bytes, here, text.len());
                    *cursor >= here + usize::from(least) && *cursor + usize::from(left) <= text.len()
                }
                Step::BytesThen { ref bytes, least, byte } => {
                    let end = subject.skip_by(simd, bytes, here, text.len());
                    *cursor = end + 1;
                    end >= here + usize::from(least) && text.get(end) == Some(&byte)
                }
                Step::SpanOf { byte, least } => {
                    while text.get(*cursor) == Some(&byte) {
                        *cursor += 1;
                    }
                    *cursor >= here + usize::from(least)
                }
                Step::Greedy(needle, ref set) => {
                    *cursor = set.run_end_by(simd, subject, here, text.len());
                    if *cursor > here {
                        self.scanner.stacks.keep(needle, *cursor, here as u32);
                    }
                    continue;
                }
                Step::Bounded { ref bytes, min, max, needle } => {
                    let (floor, limit) = (here + min as usize, text.len().min(here.saturating_add(max as usize)));
                    *cursor = subject.skip_by(simd, bytes, here, limit);
                    if needle != NodeId::NONE && *cursor > floor {
                        self.scanner.stacks.keep(needle, *cursor, floor as u32);
                    }
                    *cursor >= floor
                }
                Step::Arb(needle, ref skippable) => {
                    go(self.pause(needle, subject.skip_by(simd, skippable, here, text.len())))
                }
                Step::Repeats(variable) => {
                    self.place(variable).is_none_or(|place| place.is_empty() || text.get(here) == text.get(place.start))
                }
                Step::Compare(needle, ref comparison) => match comparison.holds(&self.scanner.machine, text) {
                    Some(holds) => holds,
                    None => return Stop::Try(needle),
                },
                Step::Start => here == 0,
                Step::End => here == text.len(),
                Step::Rest => go(Some(text.len())),
                Step::Again => self.scanner.stacks.round != here as u32,
                Step::Take(variable, when) => self.capture(variable, when, mark, here, observer).is_some(),
                Step::Assign(variable, when) => {
                    let start = self.scanner.stacks.pop_mark().cursor;
                    self.capture(variable, when, start, here, observer).is_some()
                }
                Step::Mark => {
                    mark = here as u32;
                    continue;
                }
                Step::Keep(alternate) => {
                    self.scanner.stacks.keep(alternate, here, NONE);
                    continue;
                }
                Step::Open => {
                    self.scanner.stacks.push_mark(here, NONE);
                    continue;
                }
                Step::Release => {
                    self.scanner.stacks.pop_frame();
                    continue;
                }
                Step::Round => {
                    self.scanner.stacks.round = here as u32;
                    continue;
                }
                Step::Action(action) => {
                    self.scanner.stacks.trail.push(TrailEntry::Action(action));
                    continue;
                }
                Step::Cut(needle) => {
                    self.close(needle, program.node(needle), here);
                    continue;
                }
                Step::Rewind(needle) => {
                    (*cursor, self.scanner.stacks.round) = self.close(needle, program.node(needle), here);
                    self.scanner.budget.count_scan(here - std::mem::replace(uncounted, *cursor));
                    continue;
                }
                Step::Refute => {
                    self.scanner.stacks.cut();
                    return Stop::Fail;
                }
                Step::Choose { needle, table, next } => {
                    let column = if here < text.len() { text[here].into() } else { AT_END };
                    let way = track.tables[table as usize + column];
                    if way == next {
                        self.scanner.budget.effort += 1;
                        continue;
                    }
                    // Every loop has a jump, so the limits need no look at any other step.
                    if !self.scanner.budget.spend() {
                        return Stop::Go(needle);
                    }
                    let way = if way == 0 { track.lay_choice(program, needle, table, column) } else { way };
                    steps = track.steps[way as usize..].iter();
                    continue;
                }
                Step::Call(by) => {
                    let Op::Call(rule) = program.node(by).op else { unreachable!("the step was laid for a call") };
                    self.scanner.stacks.push_frame(Frame::Entered { by, cursor: here as u32 });
                    return Stop::Go(program.entries[rule.index()]);
                }
                Step::Return => return Stop::Go(self.return_from_rule()),
                Step::Go(needle) => return Stop::Go(needle),
                Step::Try(needle) => return Stop::Try(needle),
                Step::Accept => return Stop::Accept,
                Step::Fail => return Stop::Fail,
            };
            if !holds {
                return Stop::Fail;
            }
        }
        unreachable!("every run ends with a step that leaves it")
    }
}
