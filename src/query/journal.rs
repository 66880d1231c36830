//! Sees assignments as the scanner makes them: those that print, those that are kept for a match, and
//! those that give a capture a type.

use std::ops::Range;

use crate::compile::{Captures, Program, Variable};
use crate::scanner::{Halt, Observer, Quiet, Search};
use crate::value::{Datum, Machine, NamedField, TokenType, VarId};

/// Takes a variable that prints, its value, and the start position that was being tried.
pub type Print<'p> = &'p mut dyn FnMut(&Variable, Datum, usize);

/// Which assignments a journal holds until it is known that there is a match.
#[derive(Clone, Copy, Debug, Default)]
pub struct Keeping {
    pub captures: bool,
    /// They are printed at once otherwise.
    pub printed: bool,
}

/// The assignments of one search.
#[derive(Debug)]
pub struct Journal {
    keeping: Keeping,
    /// Whether any assignment has to be seen as it is made.
    pub listens: bool,
    /// The limit on a subject's length.
    longest: usize,
    text: Vec<u8>,
    entries: Vec<Entry>,
    /// For each variable, the type of its latest value. Empty if none can have one.
    types: Vec<Option<TokenType>>,
    /// Room for one typed value.
    value: Vec<u8>,
}

#[derive(Debug)]
struct Entry {
    variable: Option<VarId>,
    /// Where the name of a field that the data names is, if that is what was assigned.
    name: Range<usize>,
    text: Range<usize>,
    /// The start position that was being tried, if the variable prints.
    printed_at: Option<u32>,
}

/// What an assignment was to.
#[derive(Clone, Copy, Debug)]
pub enum Assignee<'a> {
    Capture(VarId),
    Named(&'a [u8]),
}

impl Journal {
    /// It may hold as many bytes as a subject, and at least this many.
    const ROOM: usize = 1 << 20;
    /// A record may hold this many times as much, since several fields can each be most of a subject.
    const COPIES: usize = 4;

    pub fn new(program: &Program, keeping: Keeping, captures: Captures, longest: usize) -> Self {
        let types = vec![None; if captures == Captures::Typed { program.variables.len() } else { 0 }];
        let listens = keeping.captures || program.prints() || !types.is_empty();
        Journal { keeping, listens, longest, text: Vec::new(), entries: Vec::new(), types, value: Vec::new() }
    }

    /// The search's next match.
    #[inline(always)]
    pub fn next_match(
        &mut self,
        program: &Program,
        search: &mut Search,
        print: Print,
    ) -> Result<Option<Range<usize>>, Halt> {
        // Taken apart, the range stays in registers. To copy it whole would wait for the stores that made it.
        let apart = |found: Option<Range<usize>>| Ok(found.map(|Range { start, end }| start..end));
        match self.listens {
            true => apart(self.listen(program, search, print)?),
            false if search.is_lone_reader() => search.next_record(),
            false => apart(search.next(&mut Quiet)?),
        }
    }

    #[inline(never)]
    fn listen(&mut self, program: &Program, search: &mut Search, print: Print) -> Result<Option<Range<usize>>, Halt> {
        self.text.clear();
        self.entries.clear();
        self.types.fill(None);
        let found = search.next(&mut Listener { program, journal: self, print, start: 0 })?;
        let is_short = self.is_over() && (found.is_some() || self.keeping.printed);
        if is_short {
            return Err(self.too_long());
        }
        if found.is_some() {
            self.convert(search.subject().text, search.machine())?;
        }
        Ok(found)
    }

    /// Gives each capture of a token that token's value.
    fn convert(&mut self, subject: &[u8], record: &mut Machine) -> Result<(), Halt> {
        for (id, token_type) in (0..).map(VarId).zip(&self.types) {
            let (Some(token_type), Some(Datum::Text(text))) = (token_type, record.variable(id, subject)) else {
                continue;
            };
            self.value.clear();
            if !token_type.write_value(text, &mut self.value) {
                record.unassign(id);
            } else if self.value != text {
                record.adopt(id, Datum::Text(&self.value)).map_err(|_| self.too_long())?;
            }
        }
        Ok(())
    }

    #[inline]
    pub fn type_of(&self, variable: VarId) -> Option<TokenType> {
        *self.types.get(variable.index())?
    }

    fn set_type(&mut self, variable: VarId, token_type: Option<TokenType>) {
        if let Some(slot) = self.types.get_mut(variable.index()) {
            *slot = token_type;
        }
    }

    /// Prints what has been held back.
    #[inline(always)]
    pub fn release(&self, program: &Program, print: Print) {
        for Entry { variable, text, printed_at, .. } in &self.entries {
            if let Some((variable, start)) = variable.zip(*printed_at) {
                print(program.variable(variable), Datum::Text(&self.text[text.clone()]), start as usize);
            }
        }
    }

    /// Each assignment to a capture, as a field's text.
    pub fn captures(&self) -> impl Iterator<Item = (Assignee<'_>, &[u8])> {
        let captures = self.entries.iter().filter(|entry| entry.printed_at.is_none());
        captures.map(|entry| {
            let named = Assignee::Named(&self.text[entry.name.clone()]);
            (entry.variable.map_or(named, Assignee::Capture), &self.text[entry.text.clone()])
        })
    }

    /// An error if a record's copies of its values have grown past what one subject may cost.
    #[inline]
    pub fn check_room(&self, copied_bytes: usize) -> Result<(), Halt> {
        let room = || self.longest.max(Self::ROOM).saturating_mul(Self::COPIES).min(u32::MAX as usize);
        if copied_bytes > Self::ROOM && copied_bytes > room() { Err(self.too_long()) } else { Ok(()) }
    }

    pub fn too_long(&self) -> Halt {
        Halt::String(self.longest)
    }

    fn push(&mut self, variable: VarId, printed_at: Option<u32>, write: impl FnOnce(&mut Vec<u8>)) {
        let start = self.text.len();
        write(&mut self.text);
        self.entries.push(Entry { variable: Some(variable), name: 0..0, text: start..self.text.len(), printed_at });
    }

    fn push_named(&mut self, name: &[u8], value: Datum) {
        let place = self.text.len()..self.text.len() + name.len();
        self.text.extend_from_slice(name);
        value.write_field(&mut self.text);
        self.entries.push(Entry { variable: None, text: place.end..self.text.len(), name: place, printed_at: None });
    }

    fn is_over(&self) -> bool {
        self.text.len() + size_of_val(&self.entries[..]) > self.longest.max(Self::ROOM)
    }
}

struct Listener<'a, 'p> {
    program: &'a Program,
    journal: &'a mut Journal,
    print: Print<'p>,
    start: usize,
}

impl Observer for Listener<'_, '_> {
    fn start(&mut self, cursor: usize) {
        self.start = cursor;
    }

    fn assign(&mut self, id: VarId, value: Datum) {
        let (journal, variable) = (&mut *self.journal, self.program.variable(id));
        journal.set_type(id, None);
        match variable {
            Variable::Typing(_, token_type) if !matches!(value, Datum::Text(text) if token_type.fits(text)) => {}
            &Variable::Typing(capture, token_type) => {
                journal.set_type(capture, Some(token_type));
                if let (Datum::Text(text), Some(_)) =
                    (value, journal.entries.pop_if(|last| last.variable == Some(capture)))
                {
                    journal.push(capture, None, |out| _ = token_type.write_value(text, out));
                }
            }
            Variable::Output | Variable::Terminal if !journal.keeping.printed => {
                (self.print)(variable, value, self.start)
            }
            _ if journal.is_over() => {}
            Variable::Output | Variable::Terminal => journal.push(id, Some(self.start as u32), |out| value.write(out)),
            Variable::Capture(_) if journal.keeping.captures => journal.push(id, None, |out| value.write_field(out)),
            Variable::Capture(_) | Variable::Hidden(_) => {}
        }
    }

    fn assign_named(&mut self, field: NamedField, capture: Option<VarId>) {
        capture.into_iter().for_each(|id| self.journal.set_type(id, field.token_type.and_then(TokenType::of_value)));
        if self.journal.keeping.captures && !self.journal.is_over() {
            self.journal.push_named(field.name, field.value);
        }
    }
}
