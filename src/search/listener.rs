//! Prints assignments as the scanner makes them: `OUTPUT`, `TERMINAL` and `--captures`.

use std::ops::Range;

use super::Report;
use super::pass::Pass;
use super::terminal::Note;
use crate::compile::Variable;
use crate::output::Role;
use crate::scanner::{Halt, Observer, Quiet, Search};
use crate::value::{Datum, VarId};

impl Pass<'_> {
    /// The next match of a subject. `line_start` takes a place in it to the start of that line in the block.
    #[inline(always)]
    pub(super) fn next_match(
        &mut self,
        search: &mut Search,
        block: &[u8],
        line_start: impl Fn(usize) -> usize,
    ) -> Result<Option<Range<usize>>, Halt> {
        if self.job.listens { self.listen(search, block, &line_start) } else { search.next(&mut Quiet) }
    }

    fn listen(
        &mut self,
        search: &mut Search,
        block: &[u8],
        line_start: &dyn Fn(usize) -> usize,
    ) -> Result<Option<Range<usize>>, Halt> {
        let longest = self.job.plan.limits.subject;
        self.journal.clear();
        let found = search.next(&mut Listener { pass: self, block, line_start, start: 0 })?;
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
    block: &'p [u8],
    line_start: &'p dyn Fn(usize) -> usize,
    /// The start position that is being tried.
    start: usize,
}

impl Observer for Listener<'_, '_> {
    fn start(&mut self, cursor: usize) {
        self.start = cursor;
    }

    fn assign(&mut self, variable: VarId, value: Datum) {
        let (job, pass) = (self.pass.job, &mut *self.pass);
        match (job.engine.program.variable(variable), &job.plan.report) {
            (Variable::Terminal, _) => pass.outlet.note(Note::printed(value.to_vec())),
            (Variable::Output, Report::Output) if !pass.is_binary => {
                let label = pass.label(self.block, (self.line_start)(self.start));
                let (layout, out) = (&job.plan.layout, pass.outlet.bytes());
                layout.prefix(out, &label, Role::Selected);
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
