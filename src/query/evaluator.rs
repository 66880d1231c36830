//! Runs a `--where` on a record.

use std::net::IpAddr;

use ipnet::IpNet;
use smallvec::SmallVec;

use super::collector::Filling;
use super::side::SideSearch;
use crate::compile::{Condition, Constant};
use crate::record::{ChosenElement, FieldId, FieldValue, Record, SourceText};
use crate::scanner::{Halt, Limits};
use crate::text::{Subject, visible};
use crate::value::{Datum, Environment, Expr, Host, Machine, Number, Relation, Trouble, Unfit, Value, is_blank};

pub struct Evaluator<'a, 'f> {
    pub subject: &'a Subject<'a>,
    /// The record, to which the test's patterns add their captures.
    pub filling: &'a mut Filling<'f>,
    /// Room for the values of expressions. It has no variables.
    pub machine: &'a mut Machine,
    /// For the test's patterns.
    pub sides: &'a mut [SideSearch],
    pub limits: Limits,
    /// Takes what is wrong with a value that the test cannot use, and which fails it.
    pub complain: &'a mut dyn FnMut(&dyn Fn() -> String),
}

impl Evaluator<'_, '_> {
    #[inline(always)]
    pub fn passes(&mut self, condition: &Condition) -> Result<bool, Halt> {
        if let Condition::Compares(field, relation, constant, _) = condition
            && let Some(holds) = compare(self.record().get(*field), *relation, constant)
        {
            return Ok(holds);
        }
        self.passes_in_general(condition)
    }

    fn passes_in_general(&mut self, condition: &Condition) -> Result<bool, Halt> {
        match condition {
            Condition::All(items) => self.any_gives(false, items).map(|has_failed| !has_failed),
            Condition::Any(items) => self.any_gives(true, items),
            Condition::ForSomeElement(lists, inner) => self.passes_for_some(lists, &mut SmallVec::new(), inner),
            Condition::Not(inner) => self.passes(inner).map(|passes| !passes),
            Condition::Compares(field, Relation::Equal, constant, _) if self.is_whole_array(*field, constant) => {
                let name = || visible(self.filling.schema.name(*field).as_bytes());
                (self.complain)(&|| format!("{0} is a whole array (its elements are {0}[])", name()));
                Ok(false)
            }
            Condition::Holds(predicate) | Condition::Compares(.., predicate) => Ok(self.evaluate(predicate)?.is_some()),
            Condition::IsPresent(field) => Ok(is_present(self.record().get(*field))),
            Condition::Within(address, subnet) => {
                Ok(self.evaluate(address)?.is_some_and(|address| self.is_within(address, subnet)))
            }
            Condition::Matches(text, pattern) => {
                self.evaluate(text)?.map_or(Ok(false), |text| self.matches(text, *pattern))
            }
        }
    }

    #[inline]
    fn record(&self) -> Record<'_> {
        Record::new(self.subject, self.filling.record)
    }

    /// Whether a field is a JSON array that is compared with what can only be an element.
    fn is_whole_array(&self, field: FieldId, constant: &Constant) -> bool {
        let is_array = matches!(self.record().get(field), FieldValue::Json([b'[', ..]));
        is_array
            && self.filling.schema.has_reader()
            && !matches!(constant, Constant::Text(text) if text.starts_with(b"["))
    }

    /// It stops at the first that does.
    fn any_gives(&mut self, wanted: bool, items: &[Condition]) -> Result<bool, Halt> {
        for item in items {
            if self.passes(item)? == wanted {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Gives each of `lists` the value of one element after another, until the condition holds.
    fn passes_for_some(
        &mut self,
        lists: &[FieldId],
        chosen: &mut SmallVec<[ChosenElement; 4]>,
        condition: &Condition,
    ) -> Result<bool, Halt> {
        let Some((&list, others)) = lists.split_first() else { return self.passes(condition) };
        let whole = *self.filling.record.slot(list);
        for element in self.filling.record.lists.elements(list, chosen) {
            let value = *self.filling.record.lists.value(element);
            self.filling.record.set(list, value);
            chosen.push((list, element));
            let passes = self.passes_for_some(others, chosen, condition)?;
            chosen.pop();
            // A pattern in the condition may have given the field a new value, which stays.
            if *self.filling.record.slot(list) == value {
                self.filling.record.set(list, whole);
            }
            if passes {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn evaluate(&mut self, expression: &Expr) -> Result<Option<Value>, Halt> {
        let host = &Record::new(self.subject, self.filling.record);
        match self.machine.evaluate(expression, Environment { subject: self.subject.text, host }) {
            Ok(value) => return Ok(Some(value)),
            Err(Trouble::Fails) => {}
            Err(Trouble::Unfit(reason, operand)) => self.unfit((reason, operand)),
            Err(Trouble::TooLong | Trouble::Stopped) => return Err(Halt::String(self.limits.subject)),
        }
        Ok(None)
    }

    fn unfit(&mut self, (reason, operand): Unfit) {
        (self.complain)(&|| self.machine.describe(reason, operand, self.subject.text));
    }

    fn is_blank(&self, value: Value) -> bool {
        matches!(self.machine.datum(value, self.subject.text), Datum::Text(text) if is_blank(text))
    }

    fn is_within(&mut self, value: Value, subnet: &IpNet) -> bool {
        match address(self.machine.text(value, self.subject.text)) {
            // An IPv4 client of an IPv6 socket is logged as ::ffff:10.0.0.1.
            Some(address) => return subnet.contains(&address) || subnet.contains(&address.to_canonical()),
            None if self.is_blank(value) => {}
            None => self.unfit(("is not an IP address", Some(value))),
        }
        false
    }

    fn matches(&mut self, value: Value, pattern: usize) -> Result<bool, Halt> {
        let digits;
        let (text, origin) = match value {
            Value::Subject(start, end) => (&self.subject.text[start as usize..end as usize], Some(start)),
            Value::Number(number) => {
                digits = Datum::Number(number).to_field();
                (&digits[..], None)
            }
            Value::Computed(..) | Value::Lasting(..) => (self.machine.text(value, self.subject.text), None),
        };
        let side = &mut self.sides[pattern];
        let has_match = side.matches(text, &[])?;
        if has_match {
            side.join(SourceText { subject: &Subject::new(text), origin }, self.filling)?;
        }
        Ok(has_match)
    }
}

impl Host for Record<'_> {
    fn field(&self, machine: &mut Machine, field: FieldId) -> Result<Value, Trouble> {
        match self.place(field) {
            Some(place) => Ok(Value::Subject(place.start as u32, place.end as u32)),
            None => machine.copy_in(self.get(field).datum().ok_or(Trouble::Fails)?),
        }
    }
}

/// `None` for a value that needs the general rules, such as a decimal.
#[inline(always)]
fn compare(value: FieldValue, relation: Relation, constant: &Constant) -> Option<bool> {
    let order = match constant {
        _ if matches!(value, FieldValue::Missing) => return Some(false),
        _ if matches!(value, FieldValue::Json(_)) => return None,
        Constant::Integer(number) => Number::digits(value.text()?)?.cmp(number),
        Constant::Text(text) => value.text()?.cmp(text),
    };
    Some(relation.holds(order))
}

fn is_present(value: FieldValue) -> bool {
    !matches!(value, FieldValue::Missing | FieldValue::Boolean(false)) && !value.text().is_some_and(is_blank)
}

/// It may be in square brackets, and have a zone such as `%eth0`.
fn address(text: &[u8]) -> Option<IpAddr> {
    let text = str::from_utf8(text).ok()?;
    let text = text.strip_prefix('[').and_then(|inner| inner.strip_suffix(']')).unwrap_or(text);
    text.split('%').next()?.parse().ok()
}
