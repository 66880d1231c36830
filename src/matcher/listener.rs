//! Sees assignments as the scanner makes them: those that print, and those that are kept for a match.

use std::ops::Range;

use super::{Matcher, Receiver};
use crate::compile::Variable;
use crate::scanner::{Halt, Observer, Quiet, Search};
use crate::text::Line;
use crate::value::{Datum, VarId};

impl Matcher {
    /// A subject's next match. `line_at` gives the line that holds a place in the subject.
    #[inline(always)]
    pub(super) fn next_match(
        &self,
        search: &mut Search,
        journal: &mut Journal,
        receiver: &mut impl Receiver,
        mut line_at: impl FnMut(usize) -> Line,
    ) -> Result<Option<Range<usize>>, Halt> {
        if !self.listens {
            return search.next(&mut Quiet);
        }
        self.listen(search, journal, &mut |variable, value, start| receiver.printed(variable, value, line_at(start)))
    }

    fn listen(&self, search: &mut Search, journal: &mut Journal, print: Print) -> Result<Option<Range<usize>>, Halt> {
        let longest = self.request.limits.subject;
        journal.clear();
        let found = search.next(&mut Listener { matcher: self, journal, print, start: 0 })?;
        if found.is_some() && journal.is_over(longest) { Err(Halt::String(longest)) } else { Ok(found) }
    }
}

/// Takes a variable that prints, its value, and the start position that is being tried.
type Print<'p> = &'p mut dyn FnMut(&Variable, Datum, usize);

/// The assignments of one search, kept until it is known to have a match.
#[derive(Debug, Default)]
pub struct Journal {
    text: Vec<u8>,
    entries: Vec<(VarId, Range<usize>)>,
}

impl Journal {
    /// It may hold as many bytes as a subject, and at least this many.
    const ROOM: usize = 1 << 20;

    fn clear(&mut self) {
        self.text.clear();
        self.entries.clear();
    }

    fn is_over(&self, longest: usize) -> bool {
        self.text.len() + size_of_val(&self.entries[..]) > longest.max(Self::ROOM)
    }

    pub fn entries(&self) -> impl Iterator<Item = (VarId, &[u8])> {
        self.entries.iter().map(|(variable, place)| (*variable, &self.text[place.clone()]))
    }
}

struct Listener<'a, 'p> {
    matcher: &'a Matcher,
    journal: &'a mut Journal,
    print: Print<'p>,
    start: usize,
}

impl Observer for Listener<'_, '_> {
    fn start(&mut self, cursor: usize) {
        self.start = cursor;
    }

    fn assign(&mut self, id: VarId, value: Datum) {
        let (request, journal) = (&self.matcher.request, &mut *self.journal);
        match self.matcher.engine.program.variable(id) {
            variable @ (Variable::Output | Variable::Terminal) => (self.print)(variable, value, self.start),
            Variable::Capture(_) if request.keeps_journal && !journal.is_over(request.limits.subject) => {
                let start = journal.text.len();
                value.write_field(&mut journal.text);
                journal.entries.push((id, start..journal.text.len()));
            }
            Variable::Capture(_) | Variable::Hidden(_) => {}
        }
    }
}
