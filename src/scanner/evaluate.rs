//! Evaluation during a search, and the search inside it that `value ? pattern` makes.
//!
//! The inner search has a scanner of its own. It starts with copies of the variables, shares the
//! outer one's steps, and its assignments are then made again outside.

use std::cell::RefCell;
use std::ops::Range;

use super::compiled::CompiledPaths;
use super::limits::Budget;
use super::needle::Verdict;
use super::stacks::Frame;
use super::{Halt, Limits, Observer, Scanner, Search, Stacks};
use crate::compile::{NodeId, Program};
use crate::text::Subject;
use crate::value::{
    Datum, Environment, Expr, Host, Machine, NamedField, Number, TokenType, Trouble, Unfit, Value, VarId,
};

/// Inner searches recurse on the thread's stack. Each adds the depth of its expression and
/// [`SEARCH_DEPTH`], and the sum is kept below this.
const DEEPEST: usize = 1000;
const SEARCH_DEPTH: usize = 8;

/// What an evaluation came to, if the search can go on.
#[derive(Clone, Copy)]
pub enum Evaluation {
    Gives(Value),
    Fails,
    Unfit(Unfit),
}

/// What a scanner keeps for its inner searches.
#[derive(Debug, Default)]
pub struct Inner {
    scanner: Option<Box<Scanner>>,
    /// How deep the scanner that has this is itself.
    depth: usize,
    steps: u64,
    halt: Option<Halt>,
    assignments: AssignmentLog,
}

/// The assignments of inner searches, in order.
#[derive(Clone, Debug, Default)]
struct AssignmentLog {
    values: Vec<(Assignee, Assigned)>,
    text: Vec<u8>,
}

#[derive(Clone, Debug)]
enum Assignee {
    Variable(VarId),
    Named { name: Range<usize>, token_type: Option<TokenType>, capture: Option<VarId> },
}

#[derive(Clone, Debug)]
enum Assigned {
    Text(Range<usize>),
    Number(Number),
}

impl AssignmentLog {
    const MOST_TEXT: usize = 256 << 20;

    fn since(&self, first: usize) -> impl Iterator<Item = (&Assignee, Datum<'_>)> {
        self.values[first..].iter().map(|(assignee, value)| match value {
            Assigned::Text(place) => (assignee, Datum::Text(&self.text[place.clone()])),
            Assigned::Number(number) => (assignee, Datum::Number(*number)),
        })
    }

    fn make_again(&self, first: usize, machine: &mut Machine) -> Result<(), Trouble> {
        self.since(first).try_for_each(|(assignee, value)| match assignee.clone() {
            Assignee::Variable(variable) => machine.adopt(variable, value),
            Assignee::Named { name, token_type, .. } => {
                machine.assign_named(NamedField { name: &self.text[name], value, token_type }).map(drop)
            }
        })
    }

    fn tell(&self, observer: &mut impl Observer) {
        self.since(0).for_each(|(assignee, value)| match assignee.clone() {
            Assignee::Variable(variable) => observer.assign(variable, value),
            Assignee::Named { name, token_type, capture } => {
                observer.assign_named(NamedField { name: &self.text[name], value, token_type }, capture)
            }
        })
    }

    fn is_full(&self) -> bool {
        self.text.len() + size_of_val(&self.values[..]) > Self::MOST_TEXT
    }

    fn keep(&mut self, text: &[u8]) -> Range<usize> {
        self.text.extend_from_slice(text);
        self.text.len() - text.len()..self.text.len()
    }

    fn push(&mut self, assignee: Assignee, value: Datum) {
        let value = match value {
            Datum::Number(number) => Assigned::Number(number),
            Datum::Text(text) => Assigned::Text(self.keep(text)),
        };
        self.values.push((assignee, value));
    }
}

impl Observer for AssignmentLog {
    fn assign(&mut self, variable: VarId, value: Datum) {
        if !self.is_full() {
            self.push(Assignee::Variable(variable), value);
        }
    }

    fn assign_named(&mut self, NamedField { name, value, token_type }: NamedField, capture: Option<VarId>) {
        if !self.is_full() {
            let name = self.keep(name);
            self.push(Assignee::Named { name, token_type, capture }, value);
        }
    }
}

impl Search<'_> {
    #[inline]
    pub(super) fn evaluate(&mut self, expression: &Expr, observer: &mut impl Observer) -> Result<Evaluation, Halt> {
        let (Scanner { stacks, machine, budget, inner, .. }, subject) = (&mut *self.scanner, self.subject.text);
        let host = Outer { program: self.program, subject, expression, stacks, budget, inner: RefCell::new(inner) };
        let outcome = machine.evaluate(expression, Environment { subject, host: &host });
        budget.effort += machine.work() as u64;
        if inner.steps > 0 {
            budget.effort += std::mem::take(&mut inner.steps);
            std::mem::take(&mut inner.assignments).tell(observer);
        }
        match outcome {
            Ok(value) => Ok(Evaluation::Gives(value)),
            Err(Trouble::Fails) => Ok(Evaluation::Fails),
            Err(Trouble::Unfit(reason, operand)) => Ok(Evaluation::Unfit((reason, operand))),
            Err(Trouble::TooLong | Trouble::Stopped) => {
                Err(inner.halt.take().unwrap_or(Halt::String(budget.limits.subject)))
            }
        }
    }

    /// The first match of the rule that starts at `entry`, with the variables as they are.
    fn match_rule(
        &mut self,
        paths: &mut CompiledPaths,
        entry: NodeId,
        observer: &mut AssignmentLog,
    ) -> Result<Option<Range<usize>>, Halt> {
        let mut next = Some(0);
        while let Some(start) = next {
            // The rule returns to the subsequent of node 0, which is success.
            self.scanner.stacks.clear();
            self.scanner.stacks.push_frame(Frame::Entered { by: NodeId::NONE, cursor: start as u32 });
            match self.thread_on(paths, Some((entry, start)), observer)? {
                Verdict::Matched(end) => return self.commit(observer).map(|()| Some(start..end)),
                Verdict::Failed => next = self.after(start),
                Verdict::Aborted => break,
            }
        }
        Ok(None)
    }
}

/// The search in which an expression is being evaluated.
struct Outer<'a> {
    program: &'a Program,
    subject: &'a [u8],
    expression: &'a Expr,
    stacks: &'a Stacks,
    budget: &'a Budget,
    inner: RefCell<&'a mut Inner>,
}

impl Host for Outer<'_> {
    fn snapshot(&self, variable: VarId) -> Value {
        self.stacks.snapshot(variable)
    }

    fn search(&self, machine: &mut Machine, text: Value, rule: u32) -> Result<Value, Trouble> {
        let Inner { scanner, depth, steps, halt, assignments } = &mut **self.inner.borrow_mut();
        let scanner = scanner.get_or_insert_with(|| Box::new(Scanner::new(self.program, self.budget.limits)));
        scanner.inner.depth = *depth + self.expression.depth() + SEARCH_DEPTH;
        if scanner.inner.depth > DEEPEST {
            *halt = Some(Halt::Nesting);
            return Err(Trouble::Stopped);
        }
        let copied = scanner.machine.inherit(machine, self.subject)?;
        let (first, spent) = (assignments.values.len(), self.budget.steps() + *steps);
        scanner.budget.limits =
            Limits { steps: Some(self.budget.most_steps(self.subject.len())), ..self.budget.limits };
        let mut search = scanner.search(self.program, Subject::new(machine.text(text, self.subject)), None);
        search.scanner.budget.effort = spent + 1 + copied as u64;
        let found = search
            .with_track(|search, paths| search.match_rule(paths, self.program.entries[rule as usize], assignments));
        *steps += scanner.budget.steps() - spent;
        let found = found.map_err(|stopped| *halt = Some(stopped)).map_err(|()| Trouble::Stopped)?;
        if assignments.is_full() {
            return Err(Trouble::TooLong);
        }
        assignments.make_again(first, machine)?;
        found.map(|part| text.part(part)).ok_or(Trouble::Fails)
    }
}
