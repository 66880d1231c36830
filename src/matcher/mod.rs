//! Which subjects match, where, and with what. The command line and the Rust API both come here.
//!
//! A [`Matcher`] puts a filter in front of the scanner and a query's tests behind it, and tells a [`Receiver`]
//! what they find in a block. It knows nothing of files or formats.
//! Each kind of subject has a file of its own.

mod across;
mod cuts;
mod entries;
mod groups;
mod lines;
mod rows;
mod subject;
mod text;

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

pub use self::cuts::SafeCuts;
pub use self::entries::EntryPattern;
pub use self::lines::LineFilter;
pub use self::text::{Progress, TextMatcher};
use crate::engine::Engine;
use crate::filter::{self, Allowed, Filter, Need, OwnDfa, TextFilter};
use crate::query::{Event, Query, QueryRunner};
use crate::record::{Record, Table, Wanted};
use crate::scanner::{Halt, Limits, Quiet, Scanner, Search};
use crate::strategy::Strategy;
use crate::text::{Division, Line, Placement, RowSyntax, Subject, Subjects, Survey};
use crate::time::{Stamp, Years};

/// What is asked of a [`Matcher`].
#[derive(Clone, Copy, Debug)]
pub struct Request {
    pub division: Division,
    pub need: Need,
    pub repetition: Repetition,
    /// What the receiver reads of each record.
    pub wanted: Wanted,
    pub limits: Limits,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repetition {
    First,
    All,
}

#[derive(Debug)]
pub struct Matcher {
    engine: Arc<Engine>,
    query: Arc<Query>,
    request: Request,
    method: Method,
    /// Whether the scanner's matches are taken as they come, with nothing for a [`QueryRunner`] to do.
    is_direct: bool,
    /// Whether, besides that, all that is wanted is the place of every match, so that the scanner can find several at once.
    is_queued: bool,
}

/// How the subjects of a block are searched.
#[derive(Debug)]
pub enum Method {
    Lines(Box<LineFilter>),
    Groups(Box<TextFilter>),
    /// With the search for a test's constants, if it has any.
    Rows(Option<Box<Filter>>),
    Text(Box<TextMatcher>),
}

/// A matcher's working space. Each thread needs its own.
#[derive(Debug)]
pub struct Workspace {
    scanner: Scanner,
    filter: filter::FilterWorkspace,
    /// For [`Method::Groups`].
    dfa: OwnDfa,
    runner: QueryRunner,
    /// That of the table which is being searched.
    row_syntax: RowSyntax,
}

/// What has been learnt of an input before its search, which holds for all of its blocks.
#[derive(Clone, Debug, Default)]
pub struct InputFacts {
    pub years: Years,
    /// Set if the pattern reads a table.
    pub table: Option<Arc<Table>>,
}

/// One match.
pub struct Found<'a> {
    pub record: Record<'a>,
    /// Where it lies in the record's subject.
    pub range: Range<usize>,
    pub placement: Placement<'a>,
}

/// What is told of a block's matches, in order.
///
/// A *hit* is a span of whole lines that holds matches. It is told by `begin`, then `found` for each
/// match if [`Need::Matches`] was asked for, and then `end`. To break ends the search of the block.
pub trait Receiver {
    /// The scanner is about to run on this line, and none before it is still to be told of.
    fn will_scan(&mut self, line: Line) -> ControlFlow<()>;

    /// It comes of a try that started in this line.
    fn event(&mut self, event: Event, line: Line);

    /// `first` is the hit's first line, or all of it.
    fn begin(&mut self, first: Line) -> ControlFlow<()>;

    /// `line` is the one in which the match starts.
    fn found(&mut self, found: &Found, line: Line);

    /// Whether to look for a second match, under [`Repetition::First`], only to say that there is one.
    fn asks_for_later_match(&self) -> bool;

    fn has_later_match(&mut self, line: Line);

    fn end(&mut self, hit: Line) -> ControlFlow<()>;

    /// The search of a span was stopped before it was known to have a match or not. `at` is in the line to name.
    fn undecided(&mut self, span: Line, at: usize, halt: &Halt) -> ControlFlow<()>;

    /// A search was stopped after the hits so far, in the line that holds `at`.
    fn halted(&mut self, at: usize, halt: &Halt);
}

impl Matcher {
    pub fn new(engine: Arc<Engine>, query: Arc<Query>, request: Request) -> Self {
        let engine = engine.assigning_only(query.variables_for(request.wanted.fields));
        let need = match request.need {
            _ if query.tests_matches() => Need::Matches,
            Need::Count if !query.is_empty() => Need::Verdict,
            need => need,
        };
        let method = match request.division.subjects {
            Subjects::Lines => Method::Lines(Box::new(LineFilter::new(
                &engine,
                request.division.newline,
                need,
                query.constants(&engine.program),
            ))),
            Subjects::Paragraphs | Subjects::Entries(_) => {
                Method::Groups(Box::new(TextFilter::new(&engine.grammar, &engine.program, Allowed::all())))
            }
            Subjects::Rows(_) => {
                let (none, constants) =
                    (Filter::none(request.division.newline, need), query.constants(&engine.program));
                let filter = constants.map(|constants| none.with_constants(&constants, &engine.program));
                Method::Rows(filter.filter(|filter| filter.literals().next().is_some()).map(Box::new))
            }
            Subjects::AcrossLines | Subjects::WholeInput => {
                Method::Text(Box::new(TextMatcher::new(engine.clone(), request.limits, Allowed::all())))
            }
        };
        let runner = QueryRunner::new(query.clone(), &engine, request.wanted, request.limits);
        let is_direct = runner.is_idle(&engine.program);
        let wants_places = request.need == Need::Matches && request.repetition == Repetition::All;
        let is_queued =
            is_direct && wants_places && !runner.reads_captures() && Strategy::of(&engine.program).queues_matches();
        Matcher { engine, query, request, method, is_direct, is_queued }
    }

    pub fn engine(&self) -> &Engine {
        &self.engine
    }

    pub fn query(&self) -> &Query {
        &self.query
    }

    pub fn method(&self) -> &Method {
        &self.method
    }

    pub fn workspace(&self) -> Workspace {
        Workspace::new(&self.engine, self.query.clone(), self.request.wanted, self.request.limits)
    }

    /// A warning, if the first block of a file shows that a reader will miss its records.
    pub fn warning_about_start(&self, block: &[u8]) -> Option<&'static str> {
        let (division, mut formats) = (self.request.division, self.engine.program.formats.iter());
        let line = || division.newline.line_from(block, 0).subject(block).text;
        formats.find_map(|format| (format.warning_about_first_line)(line())).filter(|_| division.is_by_lines())
    }

    /// The time that the query would find in a line, if it has one.
    pub fn time_of_line(&self, line: &[u8], Workspace { scanner, runner, .. }: &mut Workspace) -> Option<Stamp> {
        runner.time_of_line(&self.engine.program, scanner, line)
    }

    /// Tells of the hits in a block of whole subjects. Gives the number of lines that match but were
    /// only counted, which is 0 unless the need is [`Need::Count`].
    /// `survey` is of a text that holds the block.
    #[inline]
    pub fn search(
        &self,
        block: &[u8],
        survey: Survey,
        workspace: &mut Workspace,
        receiver: &mut impl Receiver,
    ) -> ControlFlow<(), u64> {
        if let Some(timing) = &self.query.timing {
            timing.survey(block, self.request.division);
        }
        match &self.method {
            Method::Lines(filter) => {
                self.by_lines(filter.for_block(&self.engine, block, &mut workspace.runner), block, workspace, receiver)
            }
            Method::Groups(filter) => self.by_groups(filter, block, workspace, receiver).map_continue(|()| 0),
            Method::Rows(filter) => {
                self.by_rows(filter.as_deref(), (block, survey), workspace, receiver).map_continue(|()| 0)
            }
            Method::Text(matcher) => {
                self.across_lines(matcher, block, survey, workspace, receiver).map_continue(|()| 0)
            }
        }
    }

    /// Makes sure that the runner has the record of the match that [`Matcher::next_match`] has just given.
    #[inline(always)]
    fn complete_record(&self, search: &mut Search, runner: &mut QueryRunner) {
        if self.is_direct {
            runner.take_captures(search);
        }
    }

    /// A subject's next match. `line_at` gives the line that holds a place in the subject.
    #[inline(always)]
    fn next_match(
        &self,
        search: &mut Search,
        runner: &mut QueryRunner,
        receiver: &mut impl Receiver,
        mut line_at: impl FnMut(usize) -> Line,
    ) -> Result<Option<Range<usize>>, Halt> {
        let found = match self.is_direct {
            true => search.next(&mut Quiet)?,
            false => runner.next_match(
                &self.engine.program,
                search,
                Some(&mut |event, at| receiver.event(event, line_at(at))),
            )?,
        };
        // Taken apart, the range stays in registers. To copy it whole would wait for the stores that made it.
        Ok(found.map(|Range { start, end }| start..end))
    }
}

impl Workspace {
    fn new(engine: &Engine, query: Arc<Query>, wanted: Wanted, limits: Limits) -> Self {
        let runner = QueryRunner::new(query, engine, wanted, limits);
        Workspace {
            scanner: runner.new_scanner(&engine.program),
            filter: Default::default(),
            dfa: OwnDfa::default(),
            runner,
            row_syntax: RowSyntax::default(),
        }
    }

    /// Makes it ready for a block of an input.
    pub fn begin_block(&mut self, InputFacts { years, table }: &InputFacts) {
        self.runner.begin_block(*years, table.as_deref());
        if let Some(table) = table {
            self.scanner.begin_table(table);
            self.row_syntax = table.syntax;
        }
    }

    /// Gives back the memory that an unusual subject has made it take.
    pub fn shrink(&mut self) {
        self.scanner.shrink();
    }
}

impl<'a> Found<'a> {
    /// The runner's latest match.
    #[inline(always)]
    fn new(runner: &'a QueryRunner, subject: &'a Subject<'a>, range: Range<usize>, placement: Placement<'a>) -> Self {
        Found { record: runner.record(subject), range, placement }
    }

    #[inline]
    pub fn text(&self) -> &'a [u8] {
        &self.record.subject.text[self.range.clone()]
    }
}
