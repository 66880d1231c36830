//! The search of one subject that is selected as a whole: a line, a paragraph or an entry.

use std::ops::ControlFlow::Continue;

use super::{Found, Matcher, Receiver, Repetition, Workspace};
use crate::filter::{Answer, Need};
use crate::query::QueryRunner;
use crate::scanner::{Scanner, Search, Starts};
use crate::text::{Line, Placement, Subject};

/// A subject that a filter has passed.
pub struct Passed<'a> {
    pub span: Line,
    pub subject: Subject<'a>,
    pub placement: Placement<'a>,
    /// Whether it is known to have a match.
    pub is_sure: bool,
    pub starts: Option<Starts<'a>>,
}

/// Tells of a subject that has a match, and not of where.
#[inline(always)]
pub fn select(span: Line, receiver: &mut impl Receiver) -> Answer {
    receiver.begin(span)?;
    receiver.end(span).map_continue(|()| true)
}

impl Matcher {
    /// `line_at` gives the line that holds a place in the subject.
    #[inline(always)]
    pub(super) fn search_subject(
        &self,
        Passed { span, subject, placement, mut is_sure, starts }: Passed,
        mut line_at: impl FnMut(usize) -> Line,
        scanner: &mut Scanner,
        runner: &mut QueryRunner,
        receiver: &mut impl Receiver,
    ) -> Answer {
        let wants_matches = self.request.need == Need::Matches;
        if !self.is_direct {
            receiver.will_scan(span)?;
            match runner.examine_subject(subject.text, scanner) {
                Ok(None) => is_sure &= !self.query.tests_matches(),
                Ok(Some(_)) => return Continue(is_sure),
                Err(halt) => return receiver.undecided(span, span.start, &halt).map_continue(|()| true),
            }
        }
        if is_sure && !wants_matches {
            return select(span, receiver);
        }
        receiver.will_scan(span)?;
        let mut search = scanner.search(&self.engine.program, subject, starts);
        let first = match self.is_queued {
            true => search.first_place(),
            false => self.next_match(&mut search, runner, receiver, &mut line_at),
        };
        let mut range = match first {
            Ok(Some(first)) => first,
            Ok(None) => return Continue(false),
            Err(halt) => return receiver.undecided(span, span.start, &halt).map_continue(|()| true),
        };
        receiver.begin(span)?;
        if !wants_matches {
            return receiver.end(span).map_continue(|()| true);
        }
        loop {
            let line = line_at(range.start);
            self.complete_record(&mut search, runner);
            receiver.found(&Found::new(runner, search.subject(), range, placement), line);
            if self.request.repetition == Repetition::First {
                let flow = receiver.end(span);
                // A later match was not asked for, so it prints nothing, and to reach a limit is no error.
                if receiver.asks_for_later_match() && self.has_later_match(&mut search, runner) {
                    receiver.has_later_match(line);
                }
                return flow.map_continue(|()| true);
            }
            let next = match self.is_queued {
                true => search.next_place(),
                false if search.is_over() => Ok(None),
                false => self.next_match(&mut search, runner, receiver, &mut line_at),
            };
            match next {
                Ok(Some(next)) => range = next,
                Ok(None) => return receiver.end(span).map_continue(|()| true),
                Err(halt) => {
                    let flow = receiver.end(span);
                    receiver.halted(span.start, &halt);
                    return flow.map_continue(|()| true);
                }
            }
        }
    }

    /// Takes a second look at a span that has been told of already, for its matches. Nothing is
    /// printed again, and no halt is reported again.
    pub fn each_match_in(&self, block: &[u8], span: Line, workspace: &mut Workspace, mut take: impl FnMut(&Found)) {
        let (program, Workspace { scanner, runner, .. }) = (&self.engine.program, workspace);
        let subject = self.request.division.normalise(&block[span.start..span.end]);
        let Ok(None) = runner.examine_subject(&subject.text, scanner) else { return };
        let mut search = scanner.search(program, Subject::new(&subject.text), None);
        while let Ok(Some(range)) = runner.next_match(program, &mut search, None) {
            take(&Found::new(runner, search.subject(), range, subject.placement(span.start)));
            if self.request.repetition == Repetition::First {
                break;
            }
        }
    }

    #[inline(never)]
    fn has_later_match(&self, search: &mut Search, runner: &mut QueryRunner) -> bool {
        matches!(runner.next_match(&self.engine.program, search, None), Ok(Some(_)))
    }
}
