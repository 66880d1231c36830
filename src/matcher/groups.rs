//! Each subject is a group of lines: a paragraph or an entry.
//!
//! A string that every match holds is searched for in the whole block, so the ends of most subjects are never found.

use std::ops::ControlFlow::{self, Continue};

use super::subject::Passed;
use super::{Matcher, Receiver, Workspace};
use crate::filter::TextFilter;
use crate::text::Subject;

impl Matcher {
    pub(super) fn by_groups(
        &self,
        filter: &TextFilter,
        block: &[u8],
        Workspace { scanner, dfa, runner, .. }: &mut Workspace,
        receiver: &mut impl Receiver,
    ) -> ControlFlow<()> {
        let division = self.request.division;
        // The strings have each line end as an LF, which the block may not.
        let required = filter.required_in(block).filter(|_| !filter.requires_line_end() || division.is_normal(block));
        let mut from = division.first_start(block);
        while from < block.len()
            && let Some(at) = required.as_ref().map_or(Some(from), |find| find(from))
        {
            let span = division.span_around(block, from, at);
            from = span.next;
            let subject = division.normalise(&block[span.start..span.end]);
            let verdict = filter.own_verdict(&subject.text, dfa);
            if verdict == Some(false) || verdict.is_none() && !filter.has_required(&subject.text) {
                continue;
            }
            let placement = subject.placement(span.start);
            let mut latest = division.newline.line_from(block, span.start);
            let line_at = |at| {
                let at = placement.locate(at);
                if at >= latest.next && latest.end < latest.next {
                    latest = division.newline.line_around(block, latest.next, at);
                }
                latest
            };
            let (subject, is_sure) = (Subject::new(&subject.text), verdict == Some(true));
            let passed = Passed { span, subject, placement, is_sure, starts: None };
            self.search_subject(passed, line_at, scanner, runner, receiver)?;
        }
        Continue(())
    }
}
