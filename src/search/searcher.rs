//! Which lines of a text are selected, and which go with them: `-v`, `-m`, context and binary files.
//!
//! It takes hits from the matcher and gives passages to a sink, and knows neither how the one finds
//! them nor what the other makes of them.

use std::ops::ControlFlow::{self, Break, Continue};
use std::ops::Range;
use std::sync::Arc;

use super::context::{ContextLines, Joining, LeadUp};
use super::plan::{Others, Plan, Selection};
use super::position::Labeller;
use super::sorted::TimeOrder;
use crate::compile::Variable;
use crate::matcher::{Found, InputFacts, Matcher, Receiver, Workspace};
use crate::output::{Coverage, Detail, Label, LineRole, Note, NoteKind, Outcome, Passage, Sink, Writer};
use crate::query::{Event, Omitted};
use crate::record::{Irregularity, Table};
use crate::scanner::Halt;
use crate::text::{Division, Line, Subjects, Survey};

/// What a file's search has come to so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct FileTally {
    pub selected: u64,
    /// Whether nothing more of the file is wanted.
    pub is_over: bool,
    /// Whether the file counts as having no match, whatever came before.
    pub is_void: bool,
    /// Whether bytes that are not UTF-8 may have changed the result.
    pub is_misread: bool,
    /// The offset after the last line that `-m` allowed.
    pub resume_at: Option<u64>,
    /// Under `--sorted`.
    pub order: TimeOrder,
}

impl FileTally {
    pub fn add(&mut self, later: FileTally, plan: &Plan) {
        let selected = if later.is_void { 0 } else { self.selected + later.selected };
        *self = FileTally { selected, is_misread: self.is_misread || later.is_misread, order: self.order, ..later };
        self.add_order(later.order, plan);
    }

    /// Takes in what the times of the next block show, and ends the search if they are past the period.
    pub fn add_order(&mut self, later: TimeOrder, plan: &Plan) {
        if let Some(disorder) = plan.sorted {
            self.order.add(later, disorder);
            self.is_over |= self.order.allows_stop();
        }
    }
}

/// Whether a text may be printed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Text,
    Binary,
}

/// The search of one block, or of the part of one that is text or binary.
pub struct Searcher<'a, 'w, S> {
    pub plan: &'a Plan,
    pub matcher: &'a Matcher,
    pub sink: &'a mut S,
    pub out: &'a mut Writer<'w>,
    pub tally: &'a mut FileTally,
    pub context: &'a mut ContextLines,
    /// For a second look at a line while the thread's own workspace is busy.
    pub spare: &'a mut Option<Workspace>,
    pub text: &'a [u8],
    /// Of the block that `text` is in.
    pub survey: Survey,
    pub facts: &'a InputFacts,
    /// The plan's, or that of this file's table.
    pub division: Division,
    /// That table, until the sink has been told of its header.
    pub unannounced: Option<&'a Arc<Table>>,
    pub content: Content,
    pub labeller: Labeller<'a>,
    /// The lines before this place have been dealt with. It starts at the first span.
    pub done: usize,
    /// The one in which the latest match started. It starts as `None`.
    pub latest_line: Option<Passage<'a>>,
}

impl<'a, S: Sink> Searcher<'a, '_, S> {
    pub fn search(mut self, workspace: &mut Workspace) {
        let (plan, text) = (self.plan, self.text);
        if self.done > 0 {
            self.pass_opening_gap();
        }
        if !self.is_satisfied()
            && let Continue(counted) = self.matcher.search(text, self.survey, workspace, &mut self)
        {
            let _ = self.unmatched_until(text.len());
            // The lines that the matcher only counted have been taken as having no match.
            match plan.selection {
                Selection::Matching => self.tally.selected += counted,
                Selection::Inverted => self.tally.selected -= counted,
            }
        }
        if self.is_satisfied() && !self.tally.is_over {
            self.others(self.done..text.len(), Outcome::NotSearched);
            let passes_rest = plan.others == Others::All && plan.wants.coverage != Coverage::EverySubject;
            self.tally.is_over = self.context.after_left == 0 && !passes_rest;
        }
        if let Others::Near { before: before @ 1.., .. } = plan.others {
            self.context.hold(text, before, self.division, &mut self.labeller);
        }
        self.sink.end_block(self.out, text, self.labeller.path());
    }

    /// Deals with the empty lines before the first paragraph or row, which belong with the last one of the block before.
    fn pass_opening_gap(&mut self) {
        let (start, end) = (self.labeller.offset(0), self.labeller.offset(self.done));
        if self.context.printed_until == Some(start) {
            self.context.printed_until = Some(end);
        }
        if self.plan.others == Others::All && self.content == Content::Text {
            self.announce_table();
            let gap = self.passage(Line { start: 0, end: 0, next: self.done }, LineRole::Context, Outcome::NotSearched);
            self.sink.context(self.out, &gap);
        }
    }

    /// Tells the sink of the table's header, if this is the first that it hears of the block.
    #[inline(always)]
    fn announce_table(&mut self) {
        if let Some(table) = self.unannounced {
            self.announce(table);
        }
    }

    #[cold]
    fn announce(&mut self, table: &Arc<Table>) {
        let (block, span) = (&table.opening[..], table.header);
        let line = self.division.newline.count(block, 0..span.start) + 1;
        let label = Label { line, offset: span.start as u64, ..self.labeller.origin() };
        let (role, outcome) = (LineRole::Selected, Outcome::NotSearched);
        let header = Passage { block, span, may_have_several_lines: true, trailer: b"", label, role, outcome };
        self.sink.table_header(self.out, table, &header);
        self.unannounced = None;
    }

    /// Whether `-m` allows no more to be selected.
    #[inline]
    fn is_satisfied(&self) -> bool {
        self.plan.most.is_some_and(|most| self.tally.selected >= most)
    }

    #[inline(always)]
    fn passage(&mut self, span: Line, role: LineRole, outcome: Outcome) -> Passage<'a> {
        let may_have_several_lines = !self.division.is_by_lines();
        Passage {
            block: self.text,
            span,
            may_have_several_lines,
            trailer: b"",
            label: self.labeller.label(span.start),
            role,
            outcome,
        }
    }

    /// A paragraph is printed with just one empty line after it, and a row with none, unless all the input is passed through.
    #[inline(always)]
    fn fit_for_printing(&self, passage: &mut Passage) {
        let Division { subjects, newline } = self.division;
        if matches!(subjects, Subjects::Paragraphs | Subjects::Rows(_)) && self.plan.others != Others::All {
            passage.span.next = newline.line_from(passage.block, passage.span.end).next;
            if let Subjects::Paragraphs = subjects {
                let line_end = &passage.block[passage.span.end..passage.span.next];
                passage.trailer = if line_end.is_empty() { newline.line_end() } else { line_end };
            }
        }
    }

    /// Deals with the lines up to `end`, none of which matches.
    #[inline(always)]
    fn unmatched_until(&mut self, end: usize) -> ControlFlow<()> {
        match self.plan.selection {
            _ if self.done >= end => return Continue(()),
            Selection::Matching => self.others(self.done..end, Outcome::NoMatch),
            Selection::Inverted => self.select_unmatched(self.done..end)?,
        }
        self.done = end;
        Continue(())
    }

    fn select_unmatched(&mut self, part: Range<usize>) -> ControlFlow<()> {
        let division = self.division;
        if self.plan.wants.detail == Detail::Count && self.plan.most.is_none() {
            self.tally.selected += division.count(self.text, part);
            return Continue(());
        }
        division.spans(&self.text[..part.end], part.start).try_for_each(|span| {
            self.begin_selected(span)?;
            self.end_selected(span, 1, Outcome::NoMatch)
        })
    }

    /// Deals with what goes before a selected span.
    #[inline(always)]
    fn begin_selected(&mut self, span: Line) -> ControlFlow<()> {
        if self.content == Content::Binary && self.plan.stops_at_binary() {
            self.binary_file_matches();
            return Break(());
        }
        self.announce_table();
        if let Others::Near { before, after, separator } = &self.plan.others {
            self.lead_up_to(span, *before, separator);
            self.context.after_left = *after;
        }
        Continue(())
    }

    #[cold]
    fn binary_file_matches(&mut self) {
        self.matcher.query().note_early_stop();
        self.out.printout.hides_group = true;
        self.out.note(Note::about(self.labeller.path(), None, NoteKind::Remark, "binary file matches"));
        (self.tally.selected, self.tally.is_over) = (self.tally.selected + 1, true);
    }

    /// Gives the sink a selected span, which counts as `count`.
    #[inline(always)]
    fn end_selected(&mut self, span: Line, count: u64, outcome: Outcome) -> ControlFlow<()> {
        if self.plan.shows_lines() {
            let mut passage = self.passage(span, LineRole::Selected, outcome);
            self.fit_for_printing(&mut passage);
            self.sink.selected(self.out, &passage);
        }
        let end = self.labeller.offset(span.next);
        (self.tally.selected, self.done, self.context.printed_until) =
            (self.tally.selected + count, span.next, Some(end));
        if self.is_satisfied() {
            self.tally.resume_at = Some(end);
        }
        self.tally.is_over = self.plan.wants.detail == Detail::Presence;
        if self.tally.is_over || self.is_satisfied() { Break(()) } else { Continue(()) }
    }

    /// Deals with lines that are not selected.
    #[inline(always)]
    fn others(&mut self, part: Range<usize>, outcome: Outcome) {
        if self.context.after_left > 0 || matches!(self.plan.others, Others::All) {
            self.pass_others(part, outcome);
        }
    }

    fn pass_others(&mut self, part: Range<usize>, outcome: Outcome) {
        let count = if self.plan.others == Others::All { usize::MAX } else { self.context.after_left };
        if self.content == Content::Binary {
            self.context.after_left = 0;
            return;
        }
        for span in self.division.spans(&self.text[..part.end], part.start).take(count) {
            self.context.after_left = self.context.after_left.saturating_sub(1);
            let passage = self.passage(span, LineRole::Context, outcome);
            self.pass_context(passage);
        }
    }

    fn lead_up_to(&mut self, span: Line, most: usize, separator: &[u8]) {
        let (division, text) = (self.division, &self.text[..span.start]);
        let outcome = if self.plan.selection == Selection::Inverted { Outcome::Match } else { Outcome::NoMatch };
        let LeadUp { joining, held, start } = self.context.lead_up(text, most, division, &self.labeller);
        match joining {
            Joining::Unknown => self.out.open_group(),
            Joining::Apart => self.sink.separator(self.out, separator),
            Joining::Adjacent => {}
        }
        for line in held {
            let model = self.passage(span, LineRole::Context, outcome);
            let label = Label { line: line.number, offset: line.offset, ..model.label };
            self.pass_context(Passage {
                block: &line.text,
                span: division.span_around(&line.text, 0, 0),
                label,
                ..model
            });
        }
        for span in division.spans(text, start) {
            let passage = self.passage(span, LineRole::Context, outcome);
            self.pass_context(passage);
        }
    }

    fn pass_context(&mut self, mut passage: Passage) {
        self.announce_table();
        self.context.printed_until = Some(passage.label.offset + (passage.span.next - passage.span.start) as u64);
        // Under `-v` it is the context that has the matches.
        if self.plan.selection == Selection::Inverted && self.plan.wants.detail == Detail::Matches {
            let workspace = self.spare.get_or_insert_with(|| self.matcher.workspace());
            workspace.begin_block(self.facts);
            self.matcher.each_match_in(passage.block, passage.span, workspace, |found| {
                self.sink.found(self.out, found, &passage)
            });
        }
        self.fit_for_printing(&mut passage);
        self.sink.context(self.out, &passage);
    }
}

impl<S: Sink> Receiver for Searcher<'_, '_, S> {
    #[inline(always)]
    fn will_scan(&mut self, line: Line) -> ControlFlow<()> {
        // Under `-v` the lines before this one may be the last that are wanted.
        if self.plan.selection == Selection::Inverted { self.unmatched_until(line.start) } else { Continue(()) }
    }

    fn event(&mut self, event: Event, line: Line) {
        match event {
            Event::Printed(Variable::Terminal, value) => {
                self.out.note(Note { kind: NoteKind::Remark, text: value.to_vec() })
            }
            Event::Printed(_, value) if self.content == Content::Text && self.plan.shows_lines() => {
                self.sink.output(self.out, value, &self.labeller.label(line.start));
            }
            Event::Printed(..) => {}
            Event::AsksForLine(take) => take(self.labeller.path(), self.labeller.line_number(line.start)),
            Event::Omitted(what, example) => self.out.printout.omissions.add(what, example),
            Event::IrregularRow(irregularity) => {
                self.out.printout.omissions.add(Omitted::IrregularRow, None);
                if self.out.printout.omissions.count_of(Omitted::IrregularRow) <= Irregularity::MOST_SHOWN {
                    let (number, message) = (Some(self.labeller.line_number(line.start)), irregularity.to_string());
                    self.out.note(Note::about(self.labeller.path(), number, NoteKind::IrregularRow, &message));
                }
            }
            Event::Warning(topic, message) => {
                let number = Some(self.labeller.line_number(line.start));
                self.out.note(Note::about(self.labeller.path(), number, NoteKind::SingleWarning(topic), message));
            }
        }
    }

    #[inline(always)]
    fn begin(&mut self, first: Line) -> ControlFlow<()> {
        self.unmatched_until(first.start)?;
        if self.plan.selection == Selection::Matching { self.begin_selected(first) } else { Continue(()) }
    }

    #[inline(always)]
    fn found(&mut self, found: &Found, line: Line) {
        if self.latest_line.is_none() {
            self.latest_line = Some(self.passage(line, LineRole::Selected, Outcome::Match));
        }
        let Some(passage) = &mut self.latest_line else { return };
        // To make it anew for each match would be a tenth of the time of a simple search.
        if passage.span.start != line.start {
            let Label { line: number, offset, .. } = self.labeller.label(line.start);
            (passage.span, passage.label.line, passage.label.offset) = (line, number, offset);
        }
        self.sink.found(self.out, found, passage);
    }

    #[inline(always)]
    fn asks_for_later_match(&self) -> bool {
        self.sink.asks_for_later_match()
    }

    fn has_later_match(&mut self, line: Line) {
        self.sink.has_later_match(self.out, self.labeller.path(), self.labeller.line_number(line.start));
    }

    #[inline(always)]
    fn end(&mut self, hit: Line) -> ControlFlow<()> {
        let division = self.division;
        if self.plan.selection == Selection::Inverted {
            self.others(hit.start..hit.next, Outcome::Match);
            self.done = hit.next;
            return Continue(());
        }
        // `-m` never cuts a hit short.
        let count = if division.has_one_subject() { division.count(self.text, hit.start..hit.next) } else { 1 };
        self.end_selected(hit, count, Outcome::Match)
    }

    /// It is neither a match nor not one, so it is never selected.
    fn undecided(&mut self, span: Line, at: usize, halt: &Halt) -> ControlFlow<()> {
        self.unmatched_until(span.start)?;
        self.others(span.start..span.next, Outcome::Undecided);
        self.halted(at, halt);
        self.done = span.next;
        Continue(())
    }

    fn halted(&mut self, at: usize, halt: &Halt) {
        let line = self.labeller.line_number(at);
        self.out.note(Note::of_halt(self.labeller.path(), line, halt, self.matcher.engine()));
    }
}
