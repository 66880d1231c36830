//! Each subject is a row of a table.
//!
//! A row can have several lines, so of the filters only the search for a test's constants applies.

use std::ops::ControlFlow::{self, Continue};

use super::subject::Passed;
use super::{Matcher, Receiver, Workspace};
use crate::filter::{Answer, Candidate, Filter};
use crate::query::QueryRunner;
use crate::scanner::Scanner;
use crate::text::{Line, Placement, Subject, Survey};

impl Matcher {
    /// `filter` finds the lines that have the constants, if there are any.
    pub(super) fn by_rows(
        &self,
        filter: Option<&Filter>,
        (block, survey): (&[u8], Survey),
        Workspace { scanner, filter: filter_workspace, runner, row_syntax, .. }: &mut Workspace,
        receiver: &mut impl Receiver,
    ) -> ControlFlow<()> {
        let division = self.request.division;
        let filter = filter.filter(|_| runner.has_found_all_keys());
        let first = row_syntax.after_empty_rows(division.newline, block, 0);
        let (mut rows, mut searched) = (row_syntax.rows(division.newline, block, first), first);
        let Some(filter) = filter else {
            for row in rows {
                self.search_row((block, survey), row, scanner, runner, receiver)?;
            }
            return Continue(());
        };
        let counted = filter.each(block, filter_workspace, |Candidate { line, .. }| {
            let Some(row) = (line.start >= searched).then(|| rows.find(|row| row.next > line.start)).flatten() else {
                return Continue(false);
            };
            searched = row.next;
            self.search_row((block, survey), row, scanner, runner, receiver)
        });
        counted.map_continue(drop)
    }

    #[inline(always)]
    fn search_row(
        &self,
        (block, survey): (&[u8], Survey),
        span: Line,
        scanner: &mut Scanner,
        runner: &mut QueryRunner,
        receiver: &mut impl Receiver,
    ) -> Answer {
        let normal;
        let (subject, placement) = if survey.has_cr && !self.request.division.is_normal(&block[span.start..span.end]) {
            normal = self.request.division.normalise(&block[span.start..span.end]);
            (Subject::new(&normal.text), normal.placement(span.start))
        } else {
            (span.subject(block), Placement::at(span.start))
        };
        let passed = Passed { span, subject, placement, is_sure: false, starts: None };
        self.search_subject(passed, |_| span, scanner, runner, receiver)
    }
}
