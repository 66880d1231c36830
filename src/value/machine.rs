//! Variables, the actions' stack, and evaluation.
//!
//! A string is a range of the subject or of a scratch buffer. Every buffer is reused, so once they
//! have grown, evaluation allocates nothing.

use super::{Datum, Expr, FieldId, NamedFields, Number, ReadFrom, VarId};
use crate::text::Unit;

/// The most that the actions' stack may hold, in bytes.
const STACK_LIMIT: usize = 512 << 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    Number(Number),
    Subject(u32, u32),
    /// A range of the scratch buffer; in a variable or on the stack, of that one's own buffer.
    Computed(u32, u32),
    /// A range of the strings that last for the whole search.
    Lasting(u32, u32),
}

impl Value {
    pub const NULL: Value = Value::Subject(0, 0);
    /// The null string of a variable that has no value, which no other null string equals.
    pub(super) const UNASSIGNED: Value = Value::Lasting(0, 0);

    /// A part of a string.
    pub fn part(self, part: std::ops::Range<usize>) -> Value {
        let (from, to) = (part.start as u32, part.end as u32);
        match self {
            _ if part.is_empty() => Value::NULL,
            Value::Number(_) => self,
            Value::Subject(start, _) => Value::Subject(start + from, start + to),
            Value::Computed(start, _) => Value::Computed(start + from, start + to),
            Value::Lasting(start, _) => Value::Lasting(start + from, start + to),
        }
    }
}

/// Why an expression gave no value.
#[derive(Clone, Copy, Debug)]
pub enum Trouble {
    /// A predicate did not hold.
    Fails,
    /// An operation cannot take its operand: what is wrong, and the operand if it says more.
    Unfit(&'static str, Option<Value>),
    /// A string grew past the limit.
    TooLong,
    /// The host had to stop a search, and knows why.
    Stopped,
}

/// What [`Trouble::Unfit`] holds.
pub type Unfit = (&'static str, Option<Value>);

/// What an expression is evaluated against.
#[derive(Clone, Copy)]
pub struct Environment<'a> {
    pub subject: &'a [u8],
    pub host: &'a dyn Host,
}

/// What an expression can ask of its surroundings. The scanner answers the first two, and a record the last.
#[allow(unused_variables)]
pub trait Host {
    fn snapshot(&self, variable: VarId) -> Value {
        Value::NULL
    }

    /// The part of a string that a rule matches.
    fn search(&self, machine: &mut Machine, text: Value, rule: u32) -> Result<Value, Trouble> {
        Err(Trouble::Fails)
    }

    fn field(&self, machine: &mut Machine, field: FieldId) -> Result<Value, Trouble> {
        Err(Trouble::Fails)
    }
}

impl Environment<'_> {
    /// The environment for expressions of constants, which ask nothing of a host.
    pub const CONSTANT: Environment<'static> = Environment { subject: b"", host: &NoHost };
}

struct NoHost;

impl Host for NoHost {}

#[derive(Clone, Debug, Default)]
pub struct Machine {
    pub(super) unit: Unit,
    longest: usize,
    variables: Vec<Option<Value>>,
    variable_texts: Vec<Vec<u8>>,
    /// What each variable holds until it is assigned. Empty if all are null.
    first_values: Vec<Option<Value>>,
    lasting: Vec<u8>,
    /// How much of `lasting` the first values take up.
    first_length: usize,
    stack: Vec<Value>,
    stack_text: Vec<u8>,
    scratch: Vec<u8>,
    /// Where a function builds its result, while its operands are still in `scratch`.
    pub(super) result: Vec<u8>,
    pub(super) named: NamedFields,
    pub(super) captures: Vec<(VarId, Box<str>)>,
}

impl Machine {
    /// `longest` bounds a computed string, in bytes.
    pub fn new(variables: usize, unit: Unit, longest: usize) -> Self {
        Machine {
            unit,
            longest: longest.min(u32::MAX as usize / 4),
            variables: vec![None; variables],
            variable_texts: vec![Vec::new(); variables],
            ..Machine::default()
        }
    }

    /// Gives variables constants to hold until they are assigned.
    pub fn starting_with(mut self, values: &[(VarId, Expr)]) -> Self {
        for (variable, constant) in values {
            self.first_values.resize(self.variables.len(), None);
            self.first_values[variable.index()] = match constant {
                Expr::Text(text) => Some(self.lasting_copy(Datum::Text(text))),
                Expr::Number(number) => Some(Value::Number(*number)),
                _ => None,
            };
        }
        self.first_length = self.lasting.len();
        self
    }

    fn lasting_copy(&mut self, datum: Datum) -> Value {
        match datum {
            Datum::Number(number) => Value::Number(number),
            Datum::Text([]) => Value::NULL,
            Datum::Text(text) => {
                self.lasting.extend_from_slice(text);
                Value::Lasting((self.lasting.len() - text.len()) as u32, self.lasting.len() as u32)
            }
        }
    }

    #[inline]
    pub fn reset(&mut self) {
        self.variables.iter_mut().for_each(|variable| *variable = None);
        self.stack.clear();
        self.stack_text.clear();
        self.named.clear();
        self.lasting.truncate(self.first_length);
    }

    /// Assigns a copy of a value that comes from another search.
    pub fn adopt(&mut self, variable: VarId, datum: Datum) -> Result<(), Trouble> {
        self.variables[variable.index()] = Some(self.lasting_copy(datum));
        if self.lasting.len() - self.first_length > self.room() { Err(Trouble::TooLong) } else { Ok(()) }
    }

    /// How many bytes of copies one match may keep.
    pub(super) fn room(&self) -> usize {
        self.longest.max(1 << 20)
    }

    /// The fields that the data has named, and which are no captures.
    pub fn named(&self) -> &NamedFields {
        &self.named
    }

    /// Starts from the variables of the search that this one is inside. Gives the bytes copied.
    pub fn inherit(&mut self, outer: &Machine, subject: &[u8]) -> Result<usize, Trouble> {
        self.reset();
        for variable in (0..).map(VarId).zip(&outer.variables).filter_map(|(id, value)| value.map(|_| id)) {
            outer.variable(variable, subject).map_or(Ok(()), |datum| self.adopt(variable, datum))?;
        }
        Ok(self.lasting.len() - self.first_length)
    }

    pub fn unassign(&mut self, variable: VarId) {
        self.variables[variable.index()] = None;
    }

    /// Assigns a part of the subject.
    #[inline(always)]
    pub fn capture(&mut self, variable: VarId, start: u32, end: u32) {
        self.variables[variable.index()] = Some(Value::Subject(start, end));
    }

    pub fn assign(&mut self, variable: VarId, mut value: Value) {
        if let Value::Computed(start, end) = value {
            let text = &mut self.variable_texts[variable.index()];
            text.clear();
            text.extend_from_slice(&self.scratch[start as usize..end as usize]);
            value = Value::Computed(0, end - start);
        }
        self.variables[variable.index()] = Some(value);
    }

    #[inline]
    fn held(&self, variable: VarId) -> Option<Value> {
        self.variables[variable.index()].or_else(|| *self.first_values.get(variable.index())?)
    }

    /// A variable's value while matching, when no action can have assigned it.
    #[inline]
    pub fn immediate(&self, variable: VarId) -> Value {
        self.held(variable).unwrap_or(Value::UNASSIGNED)
    }

    /// `None` if the variable has not been assigned, and has no first value.
    #[inline]
    pub fn variable<'a>(&'a self, variable: VarId, subject: &'a [u8]) -> Option<Datum<'a>> {
        Some(match self.held(variable)? {
            Value::Computed(..) => Datum::Text(&self.variable_texts[variable.index()]),
            value => self.datum(value, subject),
        })
    }

    /// What each variable has been assigned, by its number.
    #[inline(always)]
    pub fn assigned(&self) -> &[Option<Value>] {
        &self.variables
    }

    /// Where in the subject a variable's value lies, if it does.
    #[inline]
    pub fn place(&self, variable: VarId) -> Option<std::ops::Range<usize>> {
        match &self.variables[variable.index()] {
            Some(Value::Subject(start, end)) => Some(*start as usize..*end as usize),
            _ => None,
        }
    }

    /// What a value from the latest evaluation is.
    #[inline]
    pub fn datum<'a>(&'a self, value: Value, subject: &'a [u8]) -> Datum<'a> {
        match value {
            Value::Number(number) => Datum::Number(number),
            Value::Subject(start, end) => Datum::Text(&subject[start as usize..end as usize]),
            Value::Computed(start, end) => Datum::Text(&self.scratch[start as usize..end as usize]),
            Value::Lasting(start, end) => Datum::Text(&self.lasting[start as usize..end as usize]),
        }
    }

    /// The bytes of a value that [`Machine::stringify`] returned.
    #[inline]
    pub fn text<'a>(&'a self, value: Value, subject: &'a [u8]) -> &'a [u8] {
        match self.datum(value, subject) {
            Datum::Text(text) => text,
            Datum::Number(_) => &[],
        }
    }

    /// How many bytes the latest evaluation copied.
    pub fn work(&self) -> usize {
        self.scratch.len()
    }

    pub fn describe(&self, reason: &str, operand: Option<Value>, subject: &[u8]) -> String {
        match operand {
            Some(operand) => format!("{} {reason}", self.datum(operand, subject).describe()),
            None => reason.to_owned(),
        }
    }

    /// The result is valid until the next evaluation.
    #[inline]
    pub fn evaluate(&mut self, expression: &Expr, environment: Environment) -> Result<Value, Trouble> {
        self.scratch.clear();
        self.operand(expression, environment)
    }

    /// Ends the life of all results so far.
    #[inline]
    pub fn forget_results(&mut self) {
        self.scratch.clear();
    }

    /// As [`Machine::evaluate`], but earlier results stay valid too.
    #[inline]
    pub fn operand(&mut self, expression: &Expr, environment: Environment) -> Result<Value, Trouble> {
        match expression {
            Expr::Number(number) => Ok(Value::Number(*number)),
            Expr::Variable(variable, ReadFrom::Snapshot) => Ok(environment.host.snapshot(*variable)),
            Expr::Variable(variable, ReadFrom::Current) => match self.immediate(*variable) {
                Value::Computed(..) => append(&mut self.scratch, &self.variable_texts[variable.index()], self.longest),
                value => Ok(value),
            },
            Expr::Field(field) => environment.host.field(self, *field),
            Expr::Text(text) => append(&mut self.scratch, text, self.longest),
            Expr::Concatenate(parts) => self.concatenate(parts, environment),
            Expr::Call(function, arguments) => self.call(*function, arguments, environment),
            Expr::Select(items) => {
                let mut outcomes = items.iter().map(|item| self.operand(item, environment));
                outcomes.find(|outcome| !matches!(outcome, Err(Trouble::Fails))).unwrap_or(Err(Trouble::Fails))
            }
            Expr::Match(value, rule) => {
                let value = self.operand(value, environment)?;
                let text = self.stringify(value);
                environment.host.search(self, text, *rule)
            }
        }
    }

    /// A copy of a value from outside, which is valid until the next evaluation.
    pub fn copy_in(&mut self, datum: Datum) -> Result<Value, Trouble> {
        match datum {
            Datum::Text(text) => append(&mut self.scratch, text, self.longest),
            Datum::Number(number) => Ok(Value::Number(number)),
        }
    }

    fn concatenate(&mut self, parts: &[Expr], environment: Environment) -> Result<Value, Trouble> {
        let start = self.scratch.len();
        // Joining a value to null strings keeps its type, so text is made only for a second one.
        let (mut count, mut sole) = (0, Value::NULL);
        for part in parts {
            let end = self.scratch.len();
            let value = self.operand(part, environment)?;
            let length = match value {
                Value::Computed(from, to) => {
                    self.scratch.copy_within(from as usize..to as usize, end);
                    self.scratch.truncate(end + (to - from) as usize);
                    (to - from) as usize
                }
                Value::Subject(from, to) | Value::Lasting(from, to) => {
                    let whole = if matches!(value, Value::Subject(..)) { environment.subject } else { &self.lasting };
                    self.scratch.truncate(end);
                    self.scratch.extend_from_slice(&whole[from as usize..to as usize]);
                    (to - from) as usize
                }
                Value::Number(number) => {
                    self.scratch.truncate(end);
                    number.write(&mut self.scratch);
                    1
                }
            };
            self.check_length(self.scratch.len() - start)?;
            if length > 0 {
                (count, sole) = (count + 1, value);
            }
        }
        match sole {
            Value::Number(_) if count == 1 => Ok(sole),
            _ => Ok(Value::Computed(start as u32, self.scratch.len() as u32)),
        }
    }

    #[inline]
    pub fn stringify(&mut self, value: Value) -> Value {
        let Value::Number(number) = value else { return value };
        let start = self.scratch.len();
        number.write(&mut self.scratch);
        Value::Computed(start as u32, self.scratch.len() as u32)
    }

    #[inline]
    pub fn number(&self, value: Value, subject: &[u8]) -> Result<Number, Trouble> {
        match self.datum(value, subject) {
            Datum::Number(number) => Ok(number),
            Datum::Text(text) => Number::parse(text).ok_or(Trouble::Unfit("is not a number", Some(value))),
        }
    }

    /// A value as a length, a position or a count.
    pub fn count(&self, value: Value, subject: &[u8]) -> Result<usize, Trouble> {
        let number = self.number(value, subject)?.truncate();
        usize::try_from(number).map_err(|_| Trouble::Unfit("is negative", Some(value)))
    }

    pub(super) fn check_length(&self, length: usize) -> Result<(), Trouble> {
        if length > self.longest { Err(Trouble::TooLong) } else { Ok(()) }
    }

    /// Moves the string that a function has built to the scratch buffer.
    pub(super) fn keep(&mut self, result: Vec<u8>) -> Result<Value, Trouble> {
        self.result = result;
        append(&mut self.scratch, &self.result, self.longest)
    }

    pub(super) fn push(&mut self, mut value: Value) -> Result<Value, Trouble> {
        if self.stack_text.len() + self.stack.len() * size_of::<Value>() > STACK_LIMIT {
            return Err(Trouble::Unfit("the stack is full", None));
        }
        if let Value::Computed(start, end) = value {
            let base = self.stack_text.len() as u32;
            self.stack_text.extend_from_slice(&self.scratch[start as usize..end as usize]);
            value = Value::Computed(base, self.stack_text.len() as u32);
        }
        self.stack.push(value);
        Ok(Value::NULL)
    }

    pub(super) fn pop(&mut self) -> Result<Value, Trouble> {
        match self.stack.pop().ok_or(Trouble::Unfit("POP() found the stack empty", None))? {
            Value::Computed(start, _) => {
                let value = append(&mut self.scratch, &self.stack_text[start as usize..], self.longest);
                self.stack_text.truncate(start as usize);
                value
            }
            value => Ok(value),
        }
    }
}

/// The operands of one expression may together be twice the longest string.
fn append(scratch: &mut Vec<u8>, text: &[u8], longest: usize) -> Result<Value, Trouble> {
    let start = scratch.len();
    if text.len() > longest || start + text.len() > (2 * longest).max(1 << 20) {
        return Err(Trouble::TooLong);
    }
    scratch.extend_from_slice(text);
    Ok(Value::Computed(start as u32, scratch.len() as u32))
}
