//! `--multiline`: the whole input is one subject, and the lines that a match touches are selected.

use std::borrow::Cow;
use std::ops::ControlFlow::{self, Break, Continue};

use super::pass::Pass;
use super::{Repetition, Report, Selection};
use crate::filter::Need;
use crate::output::{Found, Role};
use crate::scanner::Scanner;
use crate::text::{Line, Newline, Subject};

/// The input with each line end as one LF, so that a pattern means the same for any kind.
struct Normalised<'b> {
    text: Cow<'b, [u8]>,
    /// The places in `text` of the LFs that had a CR before them.
    shortened: Vec<u32>,
}

impl<'b> Normalised<'b> {
    fn new(block: &'b [u8], newline: Newline) -> Self {
        if matches!(newline, Newline::Lf | Newline::Nul) || memchr::memchr(b'\r', block).is_none() {
            return Normalised { text: block.into(), shortened: Vec::new() };
        }
        let (mut text, mut shortened) = (Vec::with_capacity(block.len()), Vec::new());
        for line in newline.lines(block, 0) {
            text.extend_from_slice(&block[line.start..line.end]);
            shortened.extend((line.next - line.end == 2).then_some(text.len() as u32));
            text.extend((line.next > line.end).then_some(b'\n'));
        }
        Normalised { text: text.into(), shortened }
    }

    /// The place in the input of a place in `text`.
    fn locate(&self, at: usize) -> usize {
        at + self.shortened.partition_point(|&end| (end as usize) < at)
    }
}

impl Pass<'_> {
    pub(super) fn whole(&mut self, block: &[u8], scanner: &mut Scanner) -> ControlFlow<()> {
        let (job, newline) = (self.job, self.job.plan.reading.newline);
        let subject = Normalised::new(block, newline);
        if let Report::View(view) = &job.plan.report {
            let found =
                scanner.search(&job.engine.program, Subject::new(&subject.text), None).next(&mut crate::scanner::Quiet);
            let (label, has_match) = (self.label(block, 0), matches!(found, Ok(Some(_))));
            self.show(view, &subject.text, label, has_match);
            self.tally.selected += u64::from(has_match == (job.plan.selection == Selection::Matching));
            return Break(());
        }
        if !job.filter.admits(&subject.text) {
            return Continue(());
        }
        let mut search = scanner.search(&job.engine.program, Subject::new(&subject.text), None);
        // The lines that the matches so far touch, as one, if a later match may touch them too.
        let (mut touched, mut last): (Option<Line>, _) = (None, newline.line_from(block, 0));
        let mut line_at = |at: usize| {
            last =
                if at < last.next || last.end == last.next { last } else { newline.line_around(block, last.next, at) };
            last
        };
        let prints_matches = job.need == Need::Matches && job.plan.selection == Selection::Matching;
        loop {
            let range = match self.next_match(&mut search, block, 0) {
                Ok(Some(range)) => range,
                Ok(None) => break,
                Err(halt) => {
                    touched.map_or(Continue(()), |lines| self.close(block, lines, prints_matches))?;
                    self.halted(block, self.done, &halt);
                    return Break(());
                }
            };
            let (start, end) = (subject.locate(range.start), subject.locate(range.end));
            let first = line_at(start);
            // After the last line end there is no line to touch.
            if first.start == block.len() {
                break;
            }
            if let Some(lines) = touched.take_if(|lines| lines.next <= first.start) {
                self.close(block, lines, prints_matches)?;
            }
            if touched.is_none() && prints_matches {
                self.unmatched_until(block, first.start)?;
                self.begin_selected(block, first)?;
                self.marks.clear();
            }
            touched = Some(Line { start: touched.unwrap_or(first).start, ..line_at(end.saturating_sub(1).max(start)) });
            if prints_matches {
                let label = self.label(block, first.start);
                self.print_match(
                    &Found { search: &search, range, label: &label },
                    Role::Selected,
                    |at| subject.locate(at),
                    0,
                );
            }
            if job.plan.repetition == Repetition::First {
                break;
            }
        }
        touched.map_or(Continue(()), |lines| self.close(block, lines, prints_matches))
    }

    /// Deals with the lines that a run of matches has touched. `-m` never cuts a match short.
    fn close(&mut self, block: &[u8], lines: Line, is_begun: bool) -> ControlFlow<()> {
        let plan = self.job.plan;
        let each = || plan.reading.newline.lines(&block[..lines.next], lines.start);
        if plan.selection == Selection::Inverted {
            return self.matched(block, lines);
        }
        if !is_begun {
            self.unmatched_until(block, lines.start)?;
            self.begin_selected(block, lines)?;
        }
        let marks = std::mem::take(&mut self.marks);
        match plan.report {
            Report::Lines => each().for_each(|line| self.print_line(block, line, Role::Selected, &marks)),
            Report::Replaced(_) => self.print_line(block, lines, Role::Selected, &marks),
            _ => {}
        }
        self.marks = marks;
        self.end_selected(lines, each().count() as u64)
    }
}
