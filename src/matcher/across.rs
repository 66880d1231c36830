//! The whole block is one subject, and a hit is the spans that a chain of matches touches.

use std::ops::ControlFlow::{self, Break, Continue};

use super::{Found, Matcher, Receiver, Repetition, TextMatcher, Workspace};
use crate::filter::Need;
use crate::scanner::Halt;
use crate::text::{Division, Line, Normalised, Subjects, Survey};

/// Why the search of the subject ended before the subject did.
enum Stop {
    Enough,
    Refused,
    Halted(Halt),
}

/// The hits of a block, as its matches come.
struct Hits<'b> {
    block: &'b [u8],
    division: Division,
    /// The span that was last looked for.
    latest: Line,
    /// The hit that has begun, which a later match may still touch.
    open: Option<Line>,
}

impl Matcher {
    pub(super) fn across_lines(
        &self,
        matcher: &TextMatcher,
        block: &[u8],
        survey: Survey,
        workspace: &mut Workspace,
        receiver: &mut impl Receiver,
    ) -> ControlFlow<()> {
        let division = self.request.division;
        let subject = if survey.has_cr { division.normalise(block) } else { Normalised::as_it_is(block) };
        let placement = subject.placement(0);
        let Some(mut progress) = matcher.begin(&subject.text, workspace) else { return Continue(()) };
        let mut hits = Hits { block, division, latest: division.span_around(block, 0, 0), open: None };
        let is_one_span = matches!(division.subjects, Subjects::WholeInput);
        let is_first_enough = self.request.repetition == Repetition::First || is_one_span;
        let line_at = |at| division.newline.line_around(block, 0, placement.locate(at));
        let mut stop = match workspace.runner.examine_subject(&subject.text, &mut workspace.scanner) {
            Ok(Some(_)) => return Continue(()),
            Ok(None) => None,
            Err(halt) => Some(Stop::Halted(halt)),
        };
        if stop.is_none() {
            let mut stop_for = |reason| {
                stop = Some(reason);
                Break(())
            };
            while let Continue(()) = matcher.advance(&subject.text, &mut progress, workspace, |search, runner| {
                let range = match self.next_match(search, runner, receiver, line_at) {
                    Ok(Some(range)) => range,
                    Ok(None) => return Continue(false),
                    Err(halt) => return stop_for(Stop::Halted(halt)),
                };
                let line = match hits.add(placement.locate(range.start), placement.locate(range.end), receiver) {
                    Continue(Some(line)) => line,
                    Continue(None) => return stop_for(Stop::Enough),
                    Break(()) => return stop_for(Stop::Refused),
                };
                if self.request.need == Need::Matches {
                    self.complete_record(search, runner);
                    receiver.found(&Found::new(runner, search.subject(), range, placement), line);
                }
                if is_first_enough { stop_for(Stop::Enough) } else { Continue(true) }
            }) {}
        }

        let place_of =
            |halt: &Halt, otherwise| if let Halt::Record(at, _) = *halt { placement.locate(at) } else { otherwise };
        match (stop.unwrap_or(Stop::Enough), hits.open) {
            (Stop::Refused, _) => Break(()),
            (Stop::Enough, open) => open.map_or(Continue(()), |hit| receiver.end(hit)),
            (Stop::Halted(halt), None) if is_one_span => receiver.undecided(hits.latest, place_of(&halt, 0), &halt),
            // Nothing is known of the lines that are left, so they are not taken as having no match.
            (Stop::Halted(halt), open) => {
                open.map_or(Continue(()), |hit| receiver.end(hit))?;
                receiver.halted(place_of(&halt, open.map_or(0, |hit| hit.next)), &halt);
                Break(())
            }
        }
    }
}

impl Hits<'_> {
    /// Adds a match, and gives the span in which it starts. `None` if it is after the last line end.
    fn add(&mut self, start: usize, end: usize, receiver: &mut impl Receiver) -> ControlFlow<(), Option<Line>> {
        let first = self.span_at(start);
        if first.start == self.block.len() {
            return Continue(None);
        }
        if let Some(hit) = self.open.take_if(|hit| hit.next <= first.start) {
            receiver.end(hit)?;
        }
        if self.open.is_none() {
            receiver.begin(first)?;
        }
        let last = self.span_at(end.saturating_sub(1).max(start));
        self.open = Some(Line { start: self.open.unwrap_or(first).start, ..last });
        Continue(Some(first))
    }

    fn span_at(&mut self, at: usize) -> Line {
        // A last line with no line end holds the place after it too.
        if at >= self.latest.next && self.latest.end < self.latest.next {
            self.latest = self.division.span_around(self.block, self.latest.next, at);
        }
        self.latest
    }
}
