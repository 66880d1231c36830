//! `--trace=json`: an object for each event. Cursors count characters.

use std::ops::Range;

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
}

impl<'a> JsonTracer<'a> {
    pub fn new(view: &'a View, subject: &'a [u8], label: &Label, write: Write<'a>) -> Self {
        let mut trace = JsonTracer { view, line: label.line, write, counter: Counter::new(subject, view.program.unit) };
        trace.event("subject", &format!(r#","path":{},"text":{}"#, json_string(label.path), json_string(subject)));
        trace
    }

    fn event(&mut self, name: &str, fields: &str) {
        (self.write)(&format!("{{\"event\":\"{name}\",\"line\":{}{fields}}}\n", self.line));
    }

    fn place(&mut self, needle: NodeId, at: usize) -> String {
        format!(r#""needle":{},"cursor":{}"#, needle.0, self.counter.cursor(at))
    }
}

impl Observer for JsonTracer<'_> {
    const SIGHT: Sight = Sight::Steps;

    fn start(&mut self, at: usize) {
        let cursor = self.counter.cursor(at);
        self.event("start", &format!(r#","cursor":{cursor}"#));
    }

    fn attempt(&mut self, attempt: &Attempt) {
        let waiting = attempt.stacks.alternatives().take(attempt.waiting());
        let stack = waiting.map(|(needle, at)| format!("{{{}}}", self.place(needle, at))).collect::<Vec<_>>().join(",");
        let place = self.place(attempt.needle, attempt.cursor);
        let to = attempt.to.map_or("null".to_owned(), |to| self.counter.cursor(to).to_string());
        self.event("try", &format!(r#",{place},"ok":{},"to":{to},"stack":[{stack}]"#, attempt.to.is_some()));
    }

    fn back_up(&mut self, needle: NodeId, at: usize, _: usize) {
        let place = self.place(needle, at);
        self.event("back", &format!(",{place}"));
    }

    fn assign(&mut self, variable: VarId, value: Datum) {
        let name = self.view.program.variable(variable).name().as_bytes();
        self.assign_named(NamedField { name, value, is_json: false }, None);
    }

    fn assign_named(&mut self, field: NamedField, _: Option<VarId>) {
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
