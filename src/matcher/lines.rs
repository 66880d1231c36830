//! Each line is a subject.

use std::ops::ControlFlow::{self, Continue};

use super::listener::Journal;
use super::{Found, Matcher, Receiver, Repetition, Workspace};
use crate::filter::{Answer, Candidate, Filter, Need};
use crate::scanner::{Quiet, Scanner, Search};
use crate::text::{Line, Placement};

impl Matcher {
    pub(super) fn by_lines(
        &self,
        filter: &Filter,
        block: &[u8],
        Workspace { scanner, filter: workspace, journal }: &mut Workspace,
        receiver: &mut impl Receiver,
    ) -> ControlFlow<(), u64> {
        filter.each(block, workspace, |candidate| self.candidate(block, candidate, scanner, journal, receiver))
    }

    #[inline]
    fn candidate(
        &self,
        block: &[u8],
        Candidate { line, is_sure, starts }: Candidate,
        scanner: &mut Scanner,
        journal: &mut Journal,
        receiver: &mut impl Receiver,
    ) -> Answer {
        let wants_matches = self.request.need == Need::Matches;
        if is_sure && !wants_matches {
            receiver.begin(line)?;
            return receiver.end(line).map_continue(|()| true);
        }
        receiver.will_scan(line)?;
        let mut search = scanner.search(&self.engine.program, line.subject(block), starts);
        let mut range = match self.next_match(&mut search, journal, receiver, |_| line) {
            Ok(Some(first)) => first,
            Ok(None) => return Continue(false),
            Err(halt) => return receiver.undecided(line, &halt).map_continue(|()| true),
        };
        receiver.begin(line)?;
        if !wants_matches {
            return receiver.end(line).map_continue(|()| true);
        }
        loop {
            receiver.found(&Found { search: &search, range, placement: Placement::at(line.start), journal }, line);
            if self.request.repetition == Repetition::First {
                let flow = receiver.end(line);
                // A later match was not asked for, so it prints nothing, and to reach a limit is no error.
                if receiver.asks_for_later_match() && later_match(&mut search) {
                    receiver.has_later_match(line);
                }
                return flow.map_continue(|()| true);
            }
            match self.next_match(&mut search, journal, receiver, |_| line) {
                Ok(Some(next)) => range = next,
                Ok(None) => return receiver.end(line).map_continue(|()| true),
                Err(halt) => {
                    let flow = receiver.end(line);
                    receiver.halted(line.start, &halt);
                    return flow.map_continue(|()| true);
                }
            }
        }
    }

    /// Takes a second look at a line that has been told of already, for its matches. Nothing is
    /// printed again, and no halt is reported again.
    pub fn each_match_in(&self, block: &[u8], line: Line, workspace: &mut Workspace, mut take: impl FnMut(&Found)) {
        let mut search = workspace.scanner.search(&self.engine.program, line.subject(block), None);
        while let Ok(Some(range)) = search.next(&mut Quiet) {
            take(&Found { search: &search, range, placement: Placement::at(line.start), journal: &workspace.journal });
            if self.request.repetition == Repetition::First {
                break;
            }
        }
    }
}

#[inline(never)]
fn later_match(search: &mut Search) -> bool {
    matches!(search.next(&mut Quiet), Ok(Some(_)))
}
