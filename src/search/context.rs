//! The lines that are printed without being selected: context, and `--passthru`.

use std::collections::VecDeque;
use std::ops::Range;

use super::pass::Pass;
use super::{Others, Report, Selection};
use crate::inspect::View;
use crate::output::{Label, Marks, Role};
use crate::text::Line;

#[derive(Debug, Default)]
pub struct Context {
    /// How many more lines are due after the last selected one.
    owed: usize,
    /// The offset in the text after the last line that was printed.
    printed_until: Option<u64>,
    /// The last lines of earlier blocks, if they were not printed: number, offset and bytes.
    held: VecDeque<(u64, u64, Vec<u8>)>,
}

impl Context {
    pub fn owes_lines(&self) -> bool {
        self.owed > 0
    }

    #[inline]
    pub fn printed_until(&mut self, offset: u64) {
        self.printed_until = Some(offset);
    }
}

impl Pass<'_> {
    /// Deals with lines that are not selected.
    #[inline]
    pub(super) fn others(&mut self, block: &[u8], part: Range<usize>) {
        if self.context.owes_lines() || matches!(self.job.plan.others, Others::All) {
            self.print_others(block, part);
        }
    }

    fn print_others(&mut self, block: &[u8], part: Range<usize>) {
        let plan = self.job.plan;
        let count = if matches!(plan.others, Others::All) { usize::MAX } else { self.context.owed };
        if self.is_binary {
            self.context.owed = 0;
            return;
        }
        for line in plan.reading.newline.lines(&block[..part.end], part.start).take(count) {
            self.context.owed = self.context.owed.saturating_sub(1);
            match &plan.report {
                Report::View(view) => self.view(view, block, line, plan.selection == Selection::Inverted),
                _ => {
                    let label = self.label(block, line.start);
                    self.print_context(block, line, label);
                }
            }
        }
    }

    fn print_context(&mut self, block: &[u8], line: Line, label: Label) {
        let plan = self.job.plan;
        self.context.printed_until(label.offset + (line.next - line.start) as u64);
        let has_matches = plan.selection == Selection::Inverted;
        match plan.report {
            Report::Matches(_) if has_matches => self.print_context_matches(block, line, label),
            Report::Lines if has_matches && plan.layout.palette.is_on() => {
                self.print_context_matches(block, line, label)
            }
            Report::Matches(_) if !matches!(plan.others, Others::All) => {}
            _ => plan.layout.line(self.outlet.bytes(), &label, Role::Context, block, line, Marks::NONE),
        }
    }

    /// Prints the separator and the context that go before a selected line.
    pub(super) fn lead_up_to(
        &mut self,
        block: &[u8],
        line: Line,
        before: usize,
        after: usize,
        separator: Option<&[u8]>,
    ) {
        let plan = self.job.plan;
        let (start, count) = self.last_unprinted(block, line.start, before);
        let mut held = std::mem::take(&mut self.context.held);
        held.drain(..held.len().saturating_sub(before - count));
        let first = held.front().map_or_else(|| self.label(block, start).offset, |&(_, offset, _)| offset);
        match (self.context.printed_until, separator) {
            (None, _) => self.outlet.output.opens_group = true,
            (Some(end), Some(separator)) if end != first => {
                self.outlet.bytes().extend(plan.layout.group_separator(separator))
            }
            _ => {}
        }
        for (number, offset, bytes) in held {
            let label = Label { line: number, offset, ..self.label(block, start) };
            self.print_context(&bytes, plan.reading.newline.line_from(&bytes, 0), label);
        }
        for line in plan.reading.newline.lines(&block[..line.start], start) {
            let label = self.label(block, line.start);
            self.print_context(block, line, label);
        }
        self.context.owed = after;
    }

    /// Where the last `most` unprinted lines before `end` start, and how many there are.
    fn last_unprinted(&mut self, block: &[u8], end: usize, most: usize) -> (usize, usize) {
        let end_offset = self.label(block, end).offset;
        let floor = end.saturating_sub((end_offset - self.context.printed_until.unwrap_or(0)) as usize);
        let (mut start, mut count) = (end, 0);
        while count < most && start > floor {
            (start, count) = (self.job.plan.reading.newline.line_around(block, floor, start - 1).start, count + 1);
        }
        (start, count)
    }

    /// Keeps the lines that a selected line in the next block may want before it.
    pub(super) fn end_block(&mut self, block: &[u8]) {
        let Others::Near { before: before @ 1.., .. } = self.job.plan.others else { return };
        let (start, _) = self.last_unprinted(block, block.len(), before);
        for line in self.job.plan.reading.newline.lines(block, start) {
            let label = self.label(block, line.start);
            self.context.held.push_back((label.line, label.offset, block[line.start..line.next].to_vec()));
        }
        self.context.held.drain(..self.context.held.len().saturating_sub(before));
    }

    /// Shows a line through `--trace` or `--why`.
    pub(super) fn view(&mut self, view: &View, block: &[u8], line: Line, has_match: bool) {
        let label = self.label(block, line.start);
        self.show(view, &block[line.start..line.end], label, has_match);
    }

    pub(super) fn show(&mut self, view: &View, subject: &[u8], label: Label, has_match: bool) {
        if has_match && !view.shows_every_line() {
            return;
        }
        let outlet = &mut self.outlet;
        let shown = view.show(&self.job.engine.sources, subject, &label, &mut |text| {
            outlet.bytes().extend_from_slice(text.as_bytes())
        });
        if let Err(halt) = shown {
            self.outlet.note(self.halt_note(label.line, &halt));
        }
    }
}
