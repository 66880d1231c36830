//! Runs compiled instructions, until one fails or leads to a node that is not compiled next.

use super::instruction::Instruction;
use super::paths::{AT_END, CompiledPaths};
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
    /// Starts with instruction `at`. The bytes from `uncounted` to `cursor` are yet to be counted against the limit, so
    /// a scan that fails still moves the cursor.
    #[inline(always)]
    pub(super) fn run_instructions<O: Observer>(
        &mut self,
        paths: &mut CompiledPaths,
        at: u32,
        simd: Simd,
        uncounted: &mut usize,
        cursor: &mut usize,
        observer: &mut O,
    ) -> Stop {
        let (program, subject) = (self.program, self.subject.tied());
        let text = subject.text;
        let (mut instructions, mut mark) = (paths.instructions[at as usize..].iter(), 0);
        while let Some(instruction) = instructions.next() {
            let here = *cursor;
            let mut go = |to: Option<usize>| to.map(|to| *cursor = to).is_some();
            let holds = match *instruction {
                Instruction::Byte(byte) => go((text.get(here) == Some(&byte)).then_some(here + 1)),
                Instruction::Window(ref window) => {
                    go(window.matches(simd, subject, here).then_some(here + window.length))
                }
                Instruction::NotWindow(ref window) => !window.matches(simd, subject, here),
                Instruction::Text(ref wanted, case) => go(case.strip(wanted, text, here, program.unit)),
                Instruction::One(ref set) => go(set.step(text, here)),
                Instruction::Len(count) => go(program.unit.advance(text, here, count)),
                Instruction::Before(ref set, wanted) => set.step(text, here).is_some() == wanted,
                Instruction::After(ref set, wanted) => set.is_before(text, here) == wanted,
                Instruction::Behind(ref sets, wanted) => self.behind(sets, here).is_some() == wanted,
                Instruction::Span { ref set, least, left } => {
                    *cursor = set.run_end_by(simd, subject, here, text.len());
                    *cursor >= here + usize::from(least) && *cursor + usize::from(left) <= text.len()
                }
                Instruction::Bytes { ref bytes, least, left } => {
                    *cursor = subject.skip_by(simd, bytes, here, text.len());
                    *cursor >= here + usize::from(least) && *cursor + usize::from(left) <= text.len()
                }
                Instruction::BytesThen { ref bytes, least, byte } => {
                    let end = subject.skip_by(simd, bytes, here, text.len());
                    *cursor = end + 1;
                    end >= here + usize::from(least) && text.get(end) == Some(&byte)
                }
                Instruction::SpanOf { byte, least } => {
                    while text.get(*cursor) == Some(&byte) {
                        *cursor += 1;
                    }
                    *cursor >= here + usize::from(least)
                }
                Instruction::Greedy(needle, ref set) => {
                    *cursor = set.run_end_by(simd, subject, here, text.len());
                    if *cursor > here {
                        self.scanner.stacks.keep(needle, *cursor, here as u32);
                    }
                    continue;
                }
                Instruction::Bounded { ref bytes, min, max, needle } => {
                    let (floor, limit) = (here + min as usize, text.len().min(here.saturating_add(max as usize)));
                    *cursor = subject.skip_by(simd, bytes, here, limit);
                    if needle != NodeId::NONE && *cursor > floor {
                        self.scanner.stacks.keep(needle, *cursor, floor as u32);
                    }
                    *cursor >= floor
                }
                Instruction::Arb(needle, ref skippable) => {
                    go(self.pause(needle, subject.skip_by(simd, skippable, here, text.len())))
                }
                Instruction::Repeats(variable) => {
                    self.place(variable).is_none_or(|place| place.is_empty() || text.get(here) == text.get(place.start))
                }
                Instruction::Compare(needle, ref comparison) => match comparison.holds(&self.scanner.machine, text) {
                    Some(holds) => holds,
                    None => return Stop::Try(needle),
                },
                Instruction::Start => here == 0,
                Instruction::End => here == text.len(),
                Instruction::Rest => go(Some(text.len())),
                Instruction::Again => self.scanner.stacks.round != here as u32,
                Instruction::Take(variable, when) => self.capture(variable, when, mark, here, observer).is_some(),
                Instruction::Assign(variable, when) => {
                    let start = self.scanner.stacks.pop_mark().cursor;
                    self.capture(variable, when, start, here, observer).is_some()
                }
                Instruction::Mark => {
                    mark = here as u32;
                    continue;
                }
                Instruction::Keep(alternate) => {
                    self.scanner.stacks.keep(alternate, here, NONE);
                    continue;
                }
                Instruction::Open => {
                    self.scanner.stacks.push_mark(here, NONE);
                    continue;
                }
                Instruction::Release => {
                    self.scanner.stacks.pop_frame();
                    continue;
                }
                Instruction::Round => {
                    self.scanner.stacks.round = here as u32;
                    continue;
                }
                Instruction::Action(action) => {
                    self.scanner.stacks.trail.push(TrailEntry::Action(action));
                    continue;
                }
                Instruction::Cut(needle) => {
                    self.close(needle, program.node(needle), here);
                    continue;
                }
                Instruction::Rewind(needle) => {
                    (*cursor, self.scanner.stacks.round) = self.close(needle, program.node(needle), here);
                    self.scanner.budget.count_scan(here - std::mem::replace(uncounted, *cursor));
                    continue;
                }
                Instruction::Refute => {
                    self.scanner.stacks.cut();
                    return Stop::Fail;
                }
                Instruction::Choose { needle, table, next } => {
                    let column = if here < text.len() { text[here].into() } else { AT_END };
                    let way = paths.tables[table as usize + column];
                    if way == next {
                        self.scanner.budget.effort += 1;
                        continue;
                    }
                    // Every loop has a jump, so the limits need no look at any other instruction.
                    if !self.scanner.budget.spend() {
                        return Stop::Go(needle);
                    }
                    let way = if way == 0 { paths.compile_choice(program, needle, table, column) } else { way };
                    instructions = paths.instructions[way as usize..].iter();
                    continue;
                }
                Instruction::Call(by) => {
                    let Op::Call(rule) = program.node(by).op else {
                        unreachable!("the instruction was compiled for a call")
                    };
                    self.scanner.stacks.push_frame(Frame::Entered { by, cursor: here as u32 });
                    return Stop::Go(program.entries[rule.index()]);
                }
                Instruction::Return => return Stop::Go(self.return_from_rule()),
                Instruction::Go(needle) => return Stop::Go(needle),
                Instruction::Try(needle) => return Stop::Try(needle),
                Instruction::Accept => return Stop::Accept,
                Instruction::Fail => return Stop::Fail,
            };
            if !holds {
                return Stop::Fail;
            }
        }
        unreachable!("every run ends with an instruction that leaves it")
    }
}
