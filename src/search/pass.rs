//! One pass over blocks of lines: which are selected, and when it is over.

use std::ops::ControlFlow::{self, Break, Continue};

use super::context::Context;
use super::listener::Journal;
use super::terminal::{Note, NoteKind, Output};
use super::{Binary, Job, Others, Plan, Report, Selection, Tools};
use crate::filter::{Answer, Candidate, Need};
use crate::input::{Block, Failure, Subjects, cause};
use crate::output::{Label, Marks, Role};
use crate::scanner::{Halt, Scanner};
use crate::text::{Line, Newline, Unit};

/// What a block needs to know of the text before it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Position {
    pub lines: u64,
    pub is_binary: bool,
}

impl Position {
    /// Moves past a block, and gives the position at its start.
    pub fn advance(&mut self, block: &Block, plan: &Plan) -> Position {
        let is_binary = self.is_binary || turns_binary(block, plan);
        std::mem::replace(self, Position { lines: self.lines + block.survey.terminators, is_binary })
    }
}

fn turns_binary(block: &Block, plan: &Plan) -> bool {
    block.survey.has_nul && plan.binary != Binary::Text && plan.reading.newline != Newline::Nul
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub selected: u64,
    /// Whether nothing more of the file is wanted.
    pub is_over: bool,
    /// Whether the file counts as having no match, whatever came before.
    is_void: bool,
    /// Whether bytes that are not UTF-8 may have changed the result.
    pub is_misread: bool,
    /// The offset after the last line that `-m` allowed.
    pub resume_at: Option<u64>,
}

impl Tally {
    pub fn add(&mut self, later: Tally) {
        let selected = if later.is_void { 0 } else { self.selected + later.selected };
        *self = Tally { selected, is_misread: self.is_misread || later.is_misread, ..later };
    }
}

/// Output that is passed on whenever there is much of it.
pub struct Outlet<'a> {
    pub output: &'a mut Output,
    pub spill: &'a mut dyn FnMut(&mut Output),
}

impl Outlet<'_> {
    #[inline]
    pub fn bytes(&mut self) -> &mut Vec<u8> {
        if self.output.is_full() {
            (self.spill)(self.output);
        }
        &mut self.output.bytes
    }

    pub fn note(&mut self, note: Note) {
        self.bytes();
        self.output.note(note);
    }
}

pub struct Pass<'a> {
    pub(super) job: &'a Job<'a>,
    pub outlet: Outlet<'a>,
    pub tally: Tally,
    /// The file's path and prefix, and the current block's first line number and offset.
    origin: Label<'a>,
    /// A place in the block, and its line number.
    counted: (usize, u64),
    /// The lines before this place in the block have been dealt with.
    pub(super) done: usize,
    pub(super) is_binary: bool,
    /// Whether `--replace` has been seen to leave a later match.
    pub(super) has_left_match: bool,
    pub(super) context: Context,
    pub(super) marks: Marks,
    pub(super) journal: Journal,
    /// For a second look at a line while the thread's own scanner is busy.
    pub(super) spare_scanner: Option<Scanner>,
}

impl<'a> Pass<'a> {
    pub fn new(job: &'a Job<'a>, label: Label<'a>, outlet: Outlet<'a>) -> Self {
        let tally = Tally { is_over: job.plan.most == Some(0), ..Tally::default() };
        let (context, marks, journal) = Default::default();
        Pass {
            job,
            outlet,
            tally,
            origin: label,
            counted: (0, 0),
            done: 0,
            is_binary: false,
            has_left_match: false,
            context,
            marks,
            journal,
            spare_scanner: None,
        }
    }

    pub fn block(&mut self, block: &Block, position: Position, tools: &mut Tools) {
        let (plan, first_line) = (self.job.plan, position.lines + 1);
        let newline = plan.reading.newline;
        let text_length = match plan.reading.subjects {
            _ if !position.is_binary && !turns_binary(block, plan) => block.lines.len(),
            Subjects::Lines if !position.is_binary => text_length(block, newline),
            _ => 0,
        };
        let (text, binary) = block.lines.split_at(text_length);
        let can_misread = self.job.engine.grammar.is_wide && self.job.engine.program.unit == Unit::CodePoint;
        self.tally.is_misread |= can_misread && !block.survey.is_ascii && simdutf8::basic::from_utf8(text).is_err();
        let sound_length = self.outlet.bytes().len();
        self.lines(text, first_line, block.offset, tools);
        match self.job.sample {
            Some(sample) if self.tally.selected > 0 => sample.abandon(),
            Some(sample) => sample.offer(self.origin.path, text, newline),
            None => {}
        }
        if block.is_spoilt() {
            self.outlet.output.bytes.truncate(sound_length);
            self.outlet.note(Note::about(
                self.origin.path,
                None,
                NoteKind::Unreadable,
                "the file shrank, or failed, while it was being read",
            ));
            self.tally.is_over = true;
        }
        if !binary.is_empty() && !self.tally.is_over {
            if plan.binary == Binary::Skip {
                self.tally = Tally { is_over: true, is_void: true, ..Tally::default() };
                return;
            }
            // As in grep, a NUL in a binary file ends a line.
            let terminator = newline.terminator();
            let binary: Vec<_> = binary.iter().map(|&byte| if byte == 0 { terminator } else { byte }).collect();
            self.is_binary = true;
            self.lines(
                &binary,
                first_line + newline.count(text, 0..text_length),
                block.offset + text_length as u64,
                tools,
            );
        }
        if let Some(failure) = block.failure.as_ref().filter(|_| !self.tally.is_over) {
            let line = first_line + newline.count(block.lines, 0..block.lines.len());
            self.outlet.note(match failure {
                Failure::Io(error) => Note::about(self.origin.path, None, NoteKind::Unreadable, &cause(error)),
                Failure::TooLong => self.halt_note(line, &Halt::Subject(plan.reading.longest)),
            });
            self.tally.is_over = true;
        }
    }

    fn lines(&mut self, block: &[u8], first_line: u64, offset: u64, tools: &mut Tools) {
        if block.is_empty() {
            return;
        }
        let job = self.job;
        (self.origin.line, self.origin.offset, self.counted, self.done) = (first_line, offset, (0, first_line), 0);
        if !self.is_satisfied() {
            let flow = match job.plan.reading.subjects {
                Subjects::Lines => job.filter.each(block, &mut tools.workspace, |candidate| {
                    self.candidate(block, candidate, &mut tools.scanner)
                }),
                Subjects::WholeInput => self.whole(block, &mut tools.scanner).map_continue(|()| 0),
            };
            if let Continue(counted) = flow {
                let _ = self.unmatched_until(block, block.len());
                // The lines that the filter only counted have been taken as having no match.
                match job.plan.selection {
                    Selection::Matching => self.tally.selected += counted,
                    Selection::Inverted => self.tally.selected -= counted,
                }
            }
        }
        if self.is_satisfied() && !self.tally.is_over {
            self.others(block, self.done..block.len());
            self.tally.is_over = !self.context.owes_lines();
        }
        self.end_block(block);
    }

    #[inline]
    fn candidate(&mut self, block: &[u8], candidate: Candidate, scanner: &mut Scanner) -> Answer {
        let (job, line) = (self.job, candidate.line);
        if job.need == Need::Verdict && candidate.is_sure {
            self.matched(block, line)?;
            return Continue(true);
        }
        // Under `-v` the lines before this one may be the last that are wanted.
        if job.plan.selection == Selection::Inverted {
            self.unmatched_until(block, line.start)?;
        }
        let mut search = scanner.search(&job.engine.program, line.subject(block), candidate.starts);
        match self.next_match(&mut search, block, |_| line.start) {
            Ok(None) => return Continue(false),
            Ok(Some(first)) if job.need == Need::Matches => self.matches(block, line, &mut search, first)?,
            Ok(Some(_)) => self.matched(block, line)?,
            Err(halt) => {
                self.unmatched_until(block, line.start)?;
                self.undecided(block, line, &halt);
            }
        }
        Continue(true)
    }

    /// Deals with a line that matches, when where it does so is of no concern.
    #[inline(always)]
    pub(super) fn matched(&mut self, block: &[u8], line: Line) -> ControlFlow<()> {
        self.unmatched_until(block, line.start)?;
        if self.job.plan.selection == Selection::Inverted {
            self.others(block, line.start..line.next);
            self.done = line.next;
            return Continue(());
        }
        self.select(block, line)
    }

    /// Deals with the lines up to `end`, none of which matches.
    #[inline(always)]
    pub(super) fn unmatched_until(&mut self, block: &[u8], end: usize) -> ControlFlow<()> {
        match self.job.plan.selection {
            _ if self.done >= end => return Continue(()),
            Selection::Matching => self.others(block, self.done..end),
            Selection::Inverted => self.select_all(&block[..end], self.done)?,
        }
        self.done = end;
        Continue(())
    }

    fn select_all(&mut self, block: &[u8], start: usize) -> ControlFlow<()> {
        let (plan, newline) = (self.job.plan, self.job.plan.reading.newline);
        if matches!(plan.report, Report::Count) && plan.most.is_none() {
            self.tally.selected += newline.count(block, start..block.len() - 1) + 1;
            return Continue(());
        }
        newline.lines(block, start).try_for_each(|line| self.select(block, line))
    }

    /// A line whose search was stopped is neither a match nor not one, so it is never selected.
    pub(super) fn undecided(&mut self, block: &[u8], line: Line, halt: &Halt) {
        match &self.job.plan.report {
            // The trace is stopped in the same way, and says so.
            Report::View(view) if view.shows_every_line() => self.view(view, block, line, false),
            Report::View(_) => self.halted(block, line.start, halt),
            _ => {
                self.others(block, line.start..line.next);
                self.halted(block, line.start, halt);
            }
        }
        self.done = line.next;
    }

    pub(super) fn halted(&mut self, block: &[u8], at: usize, halt: &Halt) {
        let line = self.line_number(block, at);
        self.outlet.note(self.halt_note(line, halt));
    }

    pub(super) fn halt_note(&self, line: u64, halt: &Halt) -> Note {
        let option = match halt {
            Halt::Steps(_) => " (--max-steps)",
            Halt::Subject(_) | Halt::String(_) => " (--max-subject)",
            Halt::Stacks | Halt::Nesting | Halt::Action(..) => "",
        };
        Note::about(self.origin.path, Some(line), NoteKind::Error, &(self.job.engine.describe(halt) + option))
    }

    /// Selects a line and prints it as it is.
    #[inline(always)]
    fn select(&mut self, block: &[u8], line: Line) -> ControlFlow<()> {
        if self.begin_selected(block, line)? {
            match &self.job.plan.report {
                Report::Lines | Report::Replaced(_) => self.print_line(block, line, Role::Selected, Marks::NONE),
                Report::View(view) => self.view(view, block, line, self.job.plan.selection == Selection::Matching),
                _ => {}
            }
        }
        self.end_selected(line, 1)
    }

    /// Prints what goes before a selected line. Says whether the line itself is to be printed.
    #[inline(always)]
    pub(super) fn begin_selected(&mut self, block: &[u8], line: Line) -> ControlFlow<(), bool> {
        let plan = self.job.plan;
        if plan.report.is_summary() {
            return Continue(false);
        }
        if self.is_binary {
            self.binary_file_matches();
            return Break(());
        }
        if let Others::Near { before, after, separator } = &plan.others {
            self.lead_up_to(block, line, *before, *after, separator.as_deref());
        }
        Continue(true)
    }

    #[cold]
    fn binary_file_matches(&mut self) {
        self.outlet.output.hides_group = true;
        self.outlet.note(Note::about(self.origin.path, None, NoteKind::Remark, "binary file matches"));
        (self.tally.selected, self.tally.is_over) = (self.tally.selected + 1, true);
    }

    /// Counts selected lines, of which `last` is the last.
    #[inline]
    pub(super) fn end_selected(&mut self, last: Line, count: u64) -> ControlFlow<()> {
        (self.tally.selected, self.done) = (self.tally.selected + count, last.next);
        self.context.printed_until(self.origin.offset + last.next as u64);
        if self.is_satisfied() {
            self.tally.resume_at = Some(self.origin.offset + last.next as u64);
        }
        self.tally.is_over = self.job.plan.report.stops_at_first();
        if self.tally.is_over || self.is_satisfied() { Break(()) } else { Continue(()) }
    }

    /// Whether `-m` allows no more selected lines.
    #[inline]
    fn is_satisfied(&self) -> bool {
        self.job.plan.most.is_some_and(|most| self.tally.selected >= most)
    }

    #[inline]
    pub(super) fn print_line(&mut self, block: &[u8], line: Line, role: Role, marks: &Marks) {
        let label = self.label(block, line.start);
        self.job.plan.layout.line(self.outlet.bytes(), &label, role, block, line, marks);
    }

    /// The label for a place in the block. Lines are counted only if their numbers are shown.
    #[inline(always)]
    pub(super) fn label(&mut self, block: &[u8], at: usize) -> Label<'a> {
        let line = if self.job.needs_line_numbers { self.line_number(block, at) } else { 0 };
        Label { line, offset: self.origin.offset + at as u64, ..self.origin }
    }

    #[inline]
    pub(super) fn line_number(&mut self, block: &[u8], at: usize) -> u64 {
        let (last, number) = self.counted;
        let between = self.job.plan.reading.newline.count(block, last.min(at)..last.max(at));
        self.counted = (at, if at >= last { number + between } else { number - between });
        self.counted.1
    }
}

/// How much of a block with a NUL is text: the lines that end before the NUL's window.
fn text_length(block: &Block, newline: Newline) -> usize {
    let nul = block.offset + memchr::memchr(0, block.lines).unwrap_or(0) as u64;
    let window = (nul - nul % Block::WINDOW).saturating_sub(block.offset) as usize;
    memchr::memrchr(newline.terminator(), &block.lines[..window]).map_or(0, |found| found + 1)
}
