//! Runs a `--where` on a record.

use std::net::IpAddr;

use ipnet::IpNet;

use super::journal::Journal;
use super::side::SideSearch;
use crate::compile::Condition;
use crate::scanner::Halt;
use crate::value::{Comparison, Datum, Environment, Expr, Machine, Trouble, Unfit, Value, is_blank};

pub struct Evaluator<'a> {
    pub subject: &'a [u8],
    pub record: &'a mut Machine,
    pub journal: &'a mut Journal,
    /// For the test's patterns.
    pub sides: &'a mut [SideSearch],
    /// Takes what is wrong with a value that the test cannot use, and which fails it.
    pub complain: &'a mut dyn FnMut(&dyn Fn() -> String),
}

impl Evaluator<'_> {
    pub fn passes(&mut self, condition: &Condition) -> Result<bool, Halt> {
        match condition {
            Condition::All(items) => self.any_gives(false, items).map(|has_failed| !has_failed),
            Condition::Any(items) => self.any_gives(true, items),
            Condition::Not(inner) => self.passes(inner).map(|passes| !passes),
            Condition::Holds(predicate)
                if let Some(holds) =
                    Comparison::of(predicate).and_then(|quick| quick.holds(self.record, self.subject)) =>
            {
                Ok(holds)
            }
            Condition::Holds(predicate) => Ok(self.evaluate(predicate)?.is_some()),
            Condition::IsPresent(field) => Ok(self.evaluate(field)?.is_some_and(|value| !self.is_blank(value))),
            Condition::Within(address, subnet) => {
                Ok(self.evaluate(address)?.is_some_and(|address| self.is_within(address, subnet)))
            }
            Condition::Matches(text, pattern) => {
                self.evaluate(text)?.map_or(Ok(false), |text| self.matches(text, *pattern))
            }
        }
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

    fn evaluate(&mut self, expression: &Expr) -> Result<Option<Value>, Halt> {
        match self.record.evaluate(expression, Environment { subject: self.subject, ..Environment::CONSTANT }) {
            Ok(value) => return Ok(Some(value)),
            Err(Trouble::Fails) => {}
            Err(Trouble::Unfit(reason, operand)) => self.unfit((reason, operand)),
            Err(Trouble::TooLong | Trouble::Stopped) => return Err(self.journal.too_long()),
        }
        Ok(None)
    }

    fn unfit(&mut self, (reason, operand): Unfit) {
        (self.complain)(&|| self.record.describe(reason, operand, self.subject));
    }

    fn is_blank(&self, value: Value) -> bool {
        matches!(self.record.datum(value, self.subject), Datum::Text(text) if is_blank(text))
    }

    fn is_within(&mut self, value: Value, subnet: &IpNet) -> bool {
        match address(self.record.text(value, self.subject)) {
            // An IPv4 client of an IPv6 socket is logged as ::ffff:10.0.0.1.
            Some(address) => return subnet.contains(&address) || subnet.contains(&address.to_canonical()),
            None if self.is_blank(value) => {}
            None => self.unfit(("is not an IP address", Some(value))),
        }
        false
    }

    fn matches(&mut self, value: Value, pattern: usize) -> Result<bool, Halt> {
        let copy;
        let (text, origin) = match value {
            Value::Subject(start, end) => (&self.subject[start as usize..end as usize], Some(start)),
            // The record that holds it is about to change.
            _ => {
                copy = self.record.datum(value, self.subject).to_field();
                (&copy[..], None)
            }
        };
        let side = &mut self.sides[pattern];
        let has_match = side.matches(text, &[])?;
        if has_match {
            side.join(text, origin, self.record, self.journal)?;
        }
        Ok(has_match)
    }
}

/// It may be in square brackets, and have a zone such as `%eth0`.
fn address(text: &[u8]) -> Option<IpAddr> {
    let text = str::from_utf8(text).ok()?;
    let text = text.strip_prefix('[').and_then(|inner| inner.strip_suffix(']')).unwrap_or(text);
    text.split('%').next()?.parse().ok()
}
