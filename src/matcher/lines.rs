//! Each line is a subject.

use std::ops::ControlFlow;

use super::subject::{Passed, select};
use super::{Matcher, Receiver, Workspace};
use crate::filter::{Candidate, Filter, Need};
use crate::text::Placement;

impl Matcher {
    pub(super) fn by_lines(
        &self,
        filter: &Filter,
        block: &[u8],
        Workspace { scanner, filter: workspace, judge }: &mut Workspace,
        receiver: &mut impl Receiver,
    ) -> ControlFlow<(), u64> {
        let wants_only_verdict = self.is_direct && self.request.need != Need::Matches;
        filter.each(block, workspace, |Candidate { line, is_sure, starts }| {
            if is_sure && wants_only_verdict {
                return select(line, receiver);
            }
            let (subject, placement) = (line.subject(block), Placement::at(line.start));
            let passed = Passed { span: line, subject, placement, is_sure, starts };
            self.search_subject(passed, |_| line, scanner, judge, receiver)
        })
    }
}
