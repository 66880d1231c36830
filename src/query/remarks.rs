//! Collects what one thread must report while it searches: warnings, and the values and matches that it leaves out.

use super::omissions::Omitted;
use crate::compile::Variable;
use crate::record::Irregularity;
use crate::value::{Datum, FieldId};

/// Something to report while a subject is searched.
pub enum Event<'a> {
    /// The pattern has assigned to `OUTPUT` or `TERMINAL`.
    Printed(&'a Variable, Datum<'a>),
    /// A warning about a value. One of each topic is enough for a run.
    Warning(Topic, &'a str),
    /// Something to count. The first of each kind in a block has an example.
    Omitted(Omitted, Option<String>),
    /// The subject is a row of a table that may have been misread.
    IrregularRow(Irregularity),
    /// An expression needs the input's name and the line's number. The receiver must call this function with them.
    AsksForLine(&'a mut dyn FnMut(&[u8], u64)),
}

/// A function that receives each event, with the offset at which its match attempt started. With `None`, events are
/// dropped.
pub type Tell<'t> = Option<&'t mut dyn FnMut(Event, usize)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    Test,
    Expression,
    Remainder,
    Spelling,
    Time,
    Zone,
    Year,
    Figure,
    DecimalMark,
    LaterMatch,
    FirstLine,
}

/// The test or the expression that a warning is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Evaluated {
    pub option: &'static str,
    pub is_test: bool,
}

impl Default for Evaluated {
    fn default() -> Self {
        Evaluated { option: "--where", is_test: true }
    }
}

#[derive(Debug, Default)]
pub struct Remarks {
    /// What is being evaluated.
    pub evaluated: Evaluated,
    /// The topics that this thread has warned of.
    warned_of: Vec<Topic>,
    /// The kinds of omission for which this block has already given an example.
    shown: Vec<Omitted>,
    /// The remarks on the latest record, which are held until it is known whether they matter.
    held: Vec<Remark>,
}

#[derive(Debug)]
enum Remark {
    Unfit(Option<FieldId>, Option<String>),
    Warning(Topic, String),
}

impl Remarks {
    /// Starts a block. Any block may be the first whose output is kept, so each gives its own examples.
    pub fn begin_block(&mut self) {
        self.shown.clear();
    }

    pub fn wants_example(&self, field: Option<FieldId>) -> bool {
        !self.shown.contains(&Omitted::Value(self.evaluated, field)) && !self.holds(field)
    }

    /// Notes a value that cannot be used. A record counts once for each field, however many comparisons fail on it.
    pub fn note_unfit(&mut self, field: Option<FieldId>, example: Option<String>) {
        if !self.holds(field) {
            self.held.push(Remark::Unfit(field, example));
        }
    }

    /// Notes a warning that applies whether or not the test passes.
    pub fn warn(&mut self, topic: Topic, warning: &str) {
        if !self.has_warned_of(topic) {
            self.held.push(Remark::Warning(topic, format!("{}: {warning}", self.evaluated.option)));
        }
    }

    pub fn has_warned_of(&self, topic: Topic) -> bool {
        self.warned_of.contains(&topic)
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.held.is_empty()
    }

    pub fn forget_all(&mut self) {
        self.held.clear();
    }

    /// Drops the held remarks about values, which have turned out not to matter.
    pub fn forget_values(&mut self) {
        self.held.retain(|remark| matches!(remark, Remark::Warning(..)));
    }

    /// Reports all the held remarks, with this offset in the subject.
    pub fn tell_held(&mut self, at: usize, tell: &mut Tell) {
        let mut held = std::mem::take(&mut self.held);
        for remark in held.drain(..) {
            match remark {
                Remark::Warning(topic, warning) => self.raise(topic, at, tell, || warning),
                Remark::Unfit(field, example) => {
                    if let Some(example) = &example {
                        let (topic, outcome) = match self.evaluated.is_test {
                            true => (Topic::Test, "which fails the test"),
                            false => (Topic::Expression, "so the expression has no value"),
                        };
                        let option = self.evaluated.option;
                        self.raise(topic, at, tell, || format!("{option}: {example}, {outcome}"));
                    }
                    self.count(Omitted::Value(self.evaluated, field), at, tell, || example);
                }
            }
        }
        self.held = held;
    }

    /// Reports a warning, unless this thread has already reported one on the topic.
    pub fn raise(&mut self, topic: Topic, at: usize, tell: &mut Tell, message: impl FnOnce() -> String) {
        if let Some(tell) = tell.as_mut().filter(|_| !self.warned_of.contains(&topic)) {
            self.warned_of.push(topic);
            tell(Event::Warning(topic, &message()), at);
        }
    }

    pub fn count(&mut self, omitted: Omitted, at: usize, tell: &mut Tell, example: impl FnOnce() -> Option<String>) {
        let Some(tell) = tell else { return };
        let example = (!self.shown.contains(&omitted)).then(example).flatten();
        self.shown.extend(example.as_ref().map(|_| omitted));
        tell(Event::Omitted(omitted, example), at);
    }

    fn holds(&self, field: Option<FieldId>) -> bool {
        self.held.iter().any(|remark| matches!(remark, Remark::Unfit(held, _) if *held == field))
    }
}
