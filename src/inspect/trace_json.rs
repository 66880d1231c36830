//! `--trace=json`: an object for each event. Cursors count characters.

use std::ops::Range;

use super::allowance::Allowance;
use super::columns::Counter;
use super::{Tracer, View, Write};
use crate::compile::NodeId;
use crate::output::{Label, json_string};
use crate::scanner::{Attempt, Observer, Sight};
use crate::value::{Datum, NamedField, VarId};

pub struct JsonTracer<'a> {
    view: &'a View,
    line: u64,
    write: Write<'a>,
    counter: Counter<'a>,
    abridgement: Option<Abridgement<'a>>,
}

/// For a page, where whole stacks would take the square of the steps. Each `try` and `back` says how many of the
/// alternatives before it are `kept`, and a `stack` has only those on top of them.
struct Abridgement<'a> {
    stack: Vec<(NodeId, usize)>,
    allowance: &'a mut Allowance,
}

impl<'a> JsonTracer<'a> {
    pub fn new(view: &'a View, subject: &'a [u8], label: &Label, write: Write<'a>) -> Self {
        let counter = Counter::new(subject, view.program.unit);
        let mut trace = JsonTracer { view, line: label.line, write, counter, abridgement: None };
        trace.event("subject", &format!(r#","path":{},"text":{}"#, json_string(label.path), json_string(subject)));
        trace
    }

    pub fn abridged(self, allowance: &'a mut Allowance) -> Self {
        JsonTracer { abridgement: Some(Abridgement { stack: Vec::new(), allowance }), ..self }
    }

    fn is_over(&self) -> bool {
        self.abridgement.as_ref().is_some_and(|abridgement| abridgement.allowance.exceeded.is_some())
    }

    fn event(&mut self, name: &str, fields: &str) {
        let event = format!("{{\"event\":\"{name}\",\"line\":{}{fields}}}\n", self.line);
        if self.abridgement.as_mut().is_none_or(|abridgement| abridgement.allowance.take_bytes(event.len())) {
            (self.write)(&event);
        }
    }

    /// The field that an abridged event has, once the stack has been cut to this many.
    fn keep(&mut self, count: usize) -> String {
        let Some(Abridgement { stack, .. }) = &mut self.abridgement else { return String::new() };
        stack.truncate(count);
        format!(r#","kept":{count}"#)
    }

    /// The waiting alternatives that this try's event must list, oldest first.
    fn unwritten(&self, attempt: &Attempt) -> Vec<(NodeId, usize)> {
        let written = self.abridgement.as_ref().map_or(&[][..], |abridgement| &abridgement.stack);
        let top_down =
            attempt.stacks.alternatives().enumerate().rev().skip_while(|&(depth, _)| depth >= attempt.waiting());
        let new = top_down.take_while(|(depth, place)| written.get(*depth) != Some(place));
        let mut unwritten: Vec<_> = new.map(|(_, place)| place).collect();
        unwritten.reverse();
        unwritten
    }

    fn place(&mut self, needle: NodeId, at: usize) -> String {
        format!(r#""needle":{},"cursor":{}"#, needle.0, self.counter.cursor(at))
    }
}

impl Observer for JsonTracer<'_> {
    const SIGHT: Sight = Sight::Steps;

    fn start(&mut self, at: usize) {
        let cursor = self.counter.cursor(at);
        self.keep(0);
        self.event("start", &format!(r#","cursor":{cursor}"#));
    }

    fn attempt(&mut self, attempt: &Attempt) {
        if self.abridgement.as_mut().is_some_and(|abridgement| !abridgement.allowance.take_step()) {
            return;
        }
        let unwritten = self.unwritten(attempt);
        let kept = self.keep(attempt.waiting() - unwritten.len());
        self.abridgement.iter_mut().for_each(|abridgement| abridgement.stack.extend(&unwritten));
        let stack = unwritten.iter().map(|&(needle, at)| format!("{{{}}}", self.place(needle, at)));
        let stack = stack.collect::<Vec<_>>().join(",");
        let place = self.place(attempt.needle, attempt.cursor);
        let to = attempt.to.map_or("null".to_owned(), |to| self.counter.cursor(to).to_string());
        self.event("try", &format!(r#",{place},"ok":{},"to":{to}{kept},"stack":[{stack}]"#, attempt.to.is_some()));
    }

    fn back_up(&mut self, needle: NodeId, at: usize, waiting: usize) {
        if !self.is_over() {
            let (place, kept) = (self.place(needle, at), self.keep(waiting));
            self.event("back", &format!(",{place}{kept}"));
        }
    }

    fn assign(&mut self, variable: VarId, value: Datum) {
        let name = self.view.program.variable(variable).name().as_bytes();
        self.assign_named(NamedField { name, value, token_type: None }, None);
    }

    fn assign_named(&mut self, field: NamedField, _: Option<VarId>) {
        if self.is_over() {
            return;
        }
        let value = match field.value {
            Datum::Text(text) => json_string(text),
            number @ Datum::Number(_) => String::from_utf8_lossy(&number.to_field()).into_owned(),
        };
        self.event("assign", &format!(r#","name":{},"value":{value}"#, json_string(field.name)));
    }
}

impl Tracer for JsonTracer<'_> {
    fn end(&mut self, found: Option<Range<usize>>) {
        match found.map(|found| (self.counter.cursor(found.start), self.counter.cursor(found.end))) {
            Some((start, end)) => self.event("match", &format!(r#","start":{start},"end":{end}"#)),
            None => self.event("fail", ""),
        }
    }
}
