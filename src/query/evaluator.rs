//! Runs a test on a record.

use std::net::IpAddr;

use ipnet::IpNet;
use smallvec::SmallVec;

use super::Query;
use super::collector::Filling;
use super::formula::Purpose;
use super::remarks::Remarks;
use super::side::SideSearch;
use super::terms::NoValue;
use crate::compile::{Condition, Constant};
use crate::record::{ChosenElement, FieldId, FieldValue, Record, SourceText};
use crate::scanner::{Halt, Limits};
use crate::text::{Subject, visible};
use crate::value::{Datum, Expr, Host, Machine, Number, Relation, Trouble, Value, is_blank};

pub struct Evaluator<'a, 'f> {
    pub query: &'a Query,
    pub subject: &'a Subject<'a>,
    /// The record, to which the test's patterns add their captures.
    pub filling: &'a mut Filling<'f>,
    /// Working memory for the values of expressions. It has no variables.
    pub machine: &'a mut Machine,
    /// The scanners for the patterns after the test's `?`s.
    pub sides: &'a mut [SideSearch],
    pub limits: Limits,
    /// Collects the warnings about values that the test cannot use.
    pub remarks: &'a mut Remarks,
    pub on_unfit: OnUnfit,
    pub purpose: Purpose,
}

/// The result of a comparison that cannot use a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OnUnfit {
    Fails,
    /// The comparison takes whichever result helps the whole test to pass. That shows whether the value could have
    /// mattered.
    Helps {
        is_negated: bool,
    },
}

impl Evaluator<'_, '_> {
    #[inline(always)]
    pub fn passes(&mut self, condition: &Condition) -> Result<bool, Halt> {
        if let Condition::ComparesField(field, relation, constant, _) = condition
            && let Some(holds) = compare(self.record().get(*field), *relation, constant)
        {
            return Ok(holds);
        }
        self.passes_in_general(condition)
    }

    fn passes_in_general(&mut self, condition: &Condition) -> Result<bool, Halt> {
        let outcome = match condition {
            Condition::All(items) => return self.any_gives(false, items).map(|has_failed| !has_failed),
            Condition::Any(items) => return self.any_gives(true, items),
            Condition::ForSomeElement(lists, inner) => return self.passes_for_some(lists, &mut SmallVec::new(), inner),
            Condition::Not(inner) => return self.fails(inner),
            Condition::ComparesField(field, Relation::Equal, constant, _) if self.is_whole_array(*field, constant) => {
                Err(self.unfit(Some(*field), |this| {
                    let name = visible(this.filling.schema.name(*field).as_bytes());
                    format!("{name} is a whole array (its elements are {name}[])")
                }))
            }
            Condition::Compares(comparison) | Condition::ComparesField(.., comparison) => self.compares(comparison),
            Condition::Holds(predicate) => self.evaluate(predicate).map(|_| true),
            Condition::IsPresent(field) => Ok(is_present(self.record().get(*field))),
            Condition::Within(address, subnet) => self.is_within(address, subnet),
            Condition::Matches(text, pattern) => match self.evaluate(text) {
                Ok(text) => Ok(self.matches(text, *pattern)?),
                Err(reason) => Err(reason),
            },
        };
        outcome.or_else(|reason| match reason {
            NoValue::Missing => Ok(false),
            NoValue::Unfit => Ok(self.on_unfit == OnUnfit::Helps { is_negated: false }),
            NoValue::TooLong => Err(Halt::String(self.limits.subject)),
        })
    }

    /// Runs all of a test's patterns for their captures, even those that short-circuit evaluation would skip.
    pub fn capture_all(&mut self, condition: &Condition) -> Result<(), Halt> {
        match condition {
            Condition::All(items) | Condition::Any(items) => items.iter().try_for_each(|item| self.capture_all(item)),
            Condition::Not(inner) => self.capture_all(inner),
            Condition::Matches(..) | Condition::ForSomeElement(..) => self.passes(condition).map(drop),
            _ => Ok(()),
        }
    }

    fn fails(&mut self, condition: &Condition) -> Result<bool, Halt> {
        let outside = self.on_unfit;
        if let OnUnfit::Helps { is_negated } = &mut self.on_unfit {
            *is_negated = !*is_negated;
        }
        let passes = self.passes(condition);
        self.on_unfit = outside;
        Ok(!passes?)
    }

    #[inline]
    fn record(&self) -> Record<'_> {
        Record::new(self.subject, self.filling.record)
    }

    /// Whether a field is a JSON array that is compared with what can only be an element.
    fn is_whole_array(&self, field: FieldId, constant: &Constant) -> bool {
        let is_array = matches!(self.record().get(field), FieldValue::Json([b'[', ..]));
        is_array
            && self.filling.schema.has_paths()
            && !matches!(constant, Constant::Text(text) if text.starts_with(b"["))
    }

    /// Whether any of the conditions gives the wanted result. It stops at the first that does.
    fn any_gives(&mut self, wanted: bool, items: &[Condition]) -> Result<bool, Halt> {
        for item in items {
            if self.passes(item)? == wanted {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Tries the condition with each element of `lists` in turn, and returns whether it holds for any.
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

    fn evaluate(&mut self, expression: &Expr) -> Result<Value, NoValue> {
        self.machine.forget_results();
        self.value_of(expression)
    }

    /// Notes a value that cannot be used. `describe` says what is wrong with it, and is called only if an example is
    /// needed.
    pub(super) fn unfit(&mut self, field: Option<FieldId>, describe: impl FnOnce(&Self) -> String) -> NoValue {
        let example = self.remarks.wants_example(field).then(|| describe(self));
        self.remarks.note_unfit(field, example);
        NoValue::Unfit
    }

    fn is_within(&mut self, written: &Expr, subnet: &IpNet) -> Result<bool, NoValue> {
        let value = self.evaluate(written)?;
        match (address(self.text(value)), self.machine.datum(value, self.subject.text)) {
            // An IPv4 client of an IPv6 socket is logged as ::ffff:10.0.0.1.
            (Some(address), _) => Ok(subnet.contains(&address) || subnet.contains(&address.to_canonical())),
            (None, Datum::Text(text)) if is_blank(text) => Err(NoValue::Missing),
            (None, _) => Err(self.unfit(written.first_field(), |this| {
                this.machine.describe("is not an IP address", Some(value), this.subject.text)
            })),
        }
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

/// Compares a value with a constant by a fast path. Returns `None` for a value that needs the general rules, such as a
/// decimal.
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

/// Parses an IP address, which may be in square brackets and have a zone such as `%eth0`.
fn address(text: &[u8]) -> Option<IpAddr> {
    let text = str::from_utf8(text).ok()?;
    let text = text.strip_prefix('[').and_then(|inner| inner.strip_suffix(']')).unwrap_or(text);
    text.split('%').next()?.parse().ok()
}
