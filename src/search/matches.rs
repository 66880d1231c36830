//! Prints what depends on where a line matches: records, `-o`, replacements and colour.

use std::ops::ControlFlow;
use std::ops::Range;

use super::pass::Pass;
use super::terminal::{Note, NoteKind};
use super::{Repetition, Report, Selection};
use crate::output::{Found, Ink, Label, Role};
use crate::scanner::{Quiet, Scanner, Search};
use crate::text::Line;

impl Pass<'_> {
    /// Selects a line whose first match has been found, and prints its matches.
    #[inline]
    pub(super) fn matches(
        &mut self,
        block: &[u8],
        line: Line,
        search: &mut Search,
        mut range: Range<usize>,
    ) -> ControlFlow<()> {
        let plan = self.job.plan;
        if plan.selection == Selection::Inverted {
            return self.matched(block, line);
        }
        self.unmatched_until(block, line.start)?;
        self.begin_selected(block, line)?;
        let label = self.label(block, line.start);
        self.marks.clear();
        let halt = loop {
            self.print_match(
                &Found { search, range, label: &label },
                Role::Selected,
                block,
                |at| line.start + at,
                label.offset - line.start as u64,
            );
            if plan.repetition != Repetition::All {
                break None;
            }
            match self.next_match(search, block, |_| line.start) {
                Ok(Some(next)) => range = next,
                outcome => break outcome.err(),
            }
        };
        if let Report::Lines | Report::Replaced(_) = plan.report {
            plan.layout.line(self.outlet.bytes(), &label, Role::Selected, block, line, &self.marks);
        }
        halt.iter().for_each(|halt| self.halted(block, line.start, halt));
        if plan.repetition == Repetition::FirstWithWarning && !self.has_left_match {
            self.warn_of_later_match(block, line, search);
        }
        self.end_selected(line, 1)
    }

    fn warn_of_later_match(&mut self, block: &[u8], line: Line, search: &mut Search) {
        // The later match was not asked for, so it prints nothing, and to reach a limit is no error.
        self.has_left_match = matches!(search.next(&mut Quiet), Ok(Some(_)));
        if self.has_left_match {
            const MESSAGE: &str =
                "--replace left a later match in this line; give --all to replace every one, or --first";
            let (path, number) = (self.label(block, line.start).path, self.line_number(block, line.start));
            self.outlet.note(Note::about(path, Some(number), NoteKind::LaterMatch, MESSAGE));
        }
    }

    /// Prints a match, or marks it in its line. `locate` takes a place in the subject to one in the
    /// block, which starts at `offset` in the text.
    #[inline(always)]
    pub(super) fn print_match(
        &mut self,
        found: &Found,
        role: Role,
        block: &[u8],
        locate: impl Fn(usize) -> usize,
        offset: u64,
    ) {
        let (plan, records) = (self.job.plan, &self.job.records);
        let (layout, ink) = (&plan.layout, if role == Role::Selected { Ink::Match } else { Ink::ContextMatch });
        let label = || Label { offset: offset + locate(found.range.start) as u64, ..*found.label };
        let prefix = |out: &mut Vec<u8>| match found.label.prefix.offset {
            true => layout.prefix(out, &label(), role),
            false => layout.prefix(out, found.label, role),
        };
        let out = self.outlet.bytes();
        match &plan.report {
            Report::Lines => self.marks.colour(found, &records.captures, ink, &locate),
            Report::Replaced(template) => self.marks.replace(found, template, block, &locate),
            Report::Matches(_) if found.range.is_empty() => {}
            Report::Matches(None) if layout.palette.is_on() => {
                prefix(out);
                self.marks.clear();
                self.marks.colour(found, &records.captures, ink, |at| at);
                self.marks.write(out, &layout.palette, found.search.subject().text, found.range.clone());
                out.push(layout.record_end());
            }
            Report::Matches(None) => {
                prefix(out);
                found.search.subject().write(found.range.clone(), out);
                out.push(layout.record_end());
            }
            Report::Formatted(template) | Report::Matches(Some(template)) => {
                prefix(out);
                template.render(out, found);
                out.push(layout.record_end());
            }
            Report::Json => self.tally.is_misread |= !records.json(out, found),
            Report::Csv(cells) => {
                records.csv_row(out, &Found { label: &label(), range: found.range.clone(), ..*found }, *cells)
            }
            Report::Assignments => {
                for entry in self.journal.entries() {
                    prefix(out);
                    out.extend_from_slice(entry);
                    out.push(layout.record_end());
                }
            }
            _ => {}
        }
    }

    /// Under `-v` it is the context lines that have the matches.
    pub(super) fn print_context_matches(&mut self, block: &[u8], line: Line, label: Label) {
        let (plan, program) = (self.job.plan, &self.job.engine.program);
        let mut scanner = self.spare_scanner.take().unwrap_or_else(|| Scanner::new(program, plan.limits));
        let mut search = scanner.search(program, line.subject(block), None);
        self.marks.clear();
        // A line that halts the scanner has been reported already.
        while let Ok(Some(range)) = search.next(&mut Quiet) {
            self.print_match(
                &Found { search: &search, range, label: &label },
                Role::Context,
                block,
                |at| line.start + at,
                label.offset - line.start as u64,
            );
            if plan.repetition != Repetition::All {
                break;
            }
        }
        if let Report::Lines = plan.report {
            plan.layout.line(self.outlet.bytes(), &label, Role::Context, block, line, &self.marks);
        }
        self.spare_scanner = Some(scanner);
    }
}
