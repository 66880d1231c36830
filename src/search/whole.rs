//! `--multiline`: the whole input is one subject, and the lines that a match touches are selected.

use std::borrow::Cow;
use std::ops::ControlFlow::{self, Break, Continue};

use super::pass::Pass;
use super::{Others, Repetition, Report, Selection};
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

/// How some lines end once their matches have been replaced.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Ending {
    /// With a line end.
    Closed,
    Open,
    /// Nothing is left of them.
    Empty,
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
            let range = match self
                .next_match(&mut search, block, |at| newline.line_around(block, 0, subject.locate(at)).start)
            {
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
            // Lines whose line end has been replaced are printed as one with the next.
            let is_over = |lines: &mut Line| {
                lines.next < first.start || lines.next == first.start && self.ending(block, *lines) != Ending::Open
            };
            if let Some(lines) = touched.take_if(is_over) {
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
                    block,
                    |at| subject.locate(at),
                    0,
                );
            }
            if job.plan.repetition != Repetition::All {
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
        let (ending, marks) = (self.ending(block, lines), std::mem::take(&mut self.marks));
        let mut printed = lines;
        match plan.report {
            Report::Lines => each().for_each(|line| self.print_line(block, line, Role::Selected, &marks)),
            // Under `--passthru` the output is the input with its matches replaced, and nothing more.
            Report::Replaced(_) if plan.others == Others::All && ending == Ending::Empty => {}
            Report::Replaced(_) if plan.others == Others::All && ending == Ending::Open && lines.next < block.len() => {
                printed = Line { start: lines.start, ..plan.reading.newline.line_from(block, lines.next) };
                self.print_line(block, printed, Role::Selected, &marks);
            }
            Report::Replaced(_) => {
                self.print_line(block, lines, Role::Selected, &marks);
                if ending != Ending::Closed {
                    self.outlet.bytes().extend_from_slice(&block[lines.end..lines.next]);
                }
            }
            _ => {}
        }
        self.marks = marks;
        self.end_selected(printed, each().count() as u64)
    }

    fn ending(&self, block: &[u8], lines: Line) -> Ending {
        let plan = self.job.plan;
        if !matches!(plan.report, Report::Replaced(_)) {
            return Ending::Closed;
        }
        match self.marks.last_byte(block, lines.start..lines.next) {
            None => Ending::Empty,
            Some(last) if last == plan.reading.newline.terminator() => Ending::Closed,
            Some(_) => Ending::Open,
        }
    }
}
