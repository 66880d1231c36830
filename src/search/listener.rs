//! Prints assignments as the scanner makes them: `OUTPUT`, `TERMINAL` and `--captures`.

use std::ops::Range;

use super::Report;
use super::pass::Pass;
use super::terminal::Note;
use crate::compile::Variable;
use crate::output::{Label, Role};
use crate::scanner::{Halt, Observer, Quiet, Search};
use crate::value::{Datum, VarId};

impl Pass<'_> {
    /// The next match of the subject that starts at `at`.
    #[inline(always)]
    pub(super) fn next_match(
        &mut self,
        search: &mut Search,
        block: &[u8],
        at: usize,
    ) -> Result<Option<Range<usize>>, Halt> {
        if self.job.listens { self.listen(search, block, at) } else { search.next(&mut Quiet) }
    }

    fn listen(&mut self, search: &mut Search, block: &[u8], at: usize) -> Result<Option<Range<usize>>, Halt> {
        let (label, longest) = (self.label(block, at), self.job.plan.limits.subject);
        self.journal.clear();
        let found = search.next(&mut Listener { pass: self, label })?;
        if found.is_some() && self.journal.len() > longest.max(Journal::ROOM) {
            return Err(Halt::String(longest));
        }
        Ok(found)
    }
}

/// The assignments of one search, kept until it is known to have a match.
#[derive(Debug, Default)]
pub struct Journal {
    text: Vec<u8>,
    ends: Vec<usize>,
}

impl Journal {
    const ROOM: usize = 1 << 20;

    fn clear(&mut self) {
        self.text.clear();
        self.ends.clear();
    }

    fn len(&self) -> usize {
        self.text.len() + size_of_val(&self.ends[..])
    }

    /// Each `name=value`.
    pub fn entries(&self) -> impl Iterator<Item = &[u8]> {
        [0].iter().chain(&self.ends).zip(&self.ends).map(|(&start, &end)| &self.text[start..end])
    }
}

struct Listener<'p, 'a> {
    pass: &'p mut Pass<'a>,
    label: Label<'a>,
}

impl Observer for Listener<'_, '_> {
    fn assign(&mut self, variable: VarId, value: Datum) {
        let (job, pass) = (self.pass.job, &mut *self.pass);
        match (job.engine.program.variable(variable), &job.plan.report) {
            (Variable::Terminal, _) => pass.outlet.note(Note::printed(value.to_vec())),
            (Variable::Output, Report::Output) if !pass.is_binary => {
                let (layout, out) = (&job.plan.layout, pass.outlet.bytes());
                layout.prefix(out, &self.label, Role::Selected);
                value.write(out);
                out.push(layout.record_end());
            }
            (Variable::Capture(name), Report::Assignments)
                if pass.journal.len() <= job.plan.limits.subject.max(Journal::ROOM) =>
            {
                let Journal { text, ends } = &mut pass.journal;
                text.extend(name.bytes().chain([b'=']));
                value.write_field(text);
                ends.push(text.len());
            }
            _ => {}
        }
    }
}
