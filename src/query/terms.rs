//! Evaluates the terms of a test or an expression, and compares two of them.

use std::borrow::Cow;

use super::evaluator::Evaluator;
use super::formula::Purpose;
use super::remarks::Topic;
use crate::compile::{Comparison, Term};
use crate::meaning::{Incomparable, Meaning, Side, compare};
use crate::quantity::{Amount, ArithmeticError, CommaReading, Operator, QuantityKind};
use crate::record::Record;
use crate::text::{quoted, visible};
use crate::time::Stamp;
use crate::value::{Datum, Environment, Expr, FieldId, Host, Number, Trouble, Value, is_blank};

/// The value of a term.
pub enum Operand<'t> {
    /// Text that is in the machine's memory or in the subject.
    Text(Value),
    Quoted(&'t [u8], &'t Meaning),
    Amount(Cow<'t, Amount>),
}

/// Why a term or a test has no value.
pub enum NoValue {
    /// A field is missing or blank, or a predicate has failed.
    Missing,
    /// A value could not be used, and that has been noted.
    Unfit,
    TooLong,
}

impl Evaluator<'_, '_> {
    pub(super) fn compares(&mut self, Comparison { relation, sides: terms }: &Comparison) -> Result<bool, NoValue> {
        if let Some(left) = self.integer(&terms[0])
            && let Some(right) = self.integer(&terms[1])
        {
            return Ok(relation.holds(left.cmp(&right)));
        }
        self.machine.forget_results();
        let operands = [self.operand(&terms[0])?, self.operand(&terms[1])?];
        let side = |place: usize| match (&operands[place], &terms[place]) {
            (Operand::Text(value), Term::LevelField(_)) => Side::LevelField(self.text(*value)),
            (Operand::Text(value), _) => Side::Data(self.text(*value)),
            (Operand::Quoted(text, meaning), _) => Side::Quoted(text, meaning),
            (Operand::Amount(amount), _) => Side::Number(amount),
        };
        compare(*relation, [side(0), side(1)], &self.query.local_zone).map_err(|fault| match fault {
            Incomparable::UnlikeUnits => self.unlike_units(terms, &operands),
            Incomparable::IsNot(place, kind) => {
                let field = terms[place].first_field().or(terms[1 - place].first_field());
                self.unfit(field, |this| format!("{} is not {kind}", this.describe(&operands[place])))
            }
        })
    }

    /// The fast path for a term whose values are all plain integers, which is the usual case.
    fn integer(&self, term: &Term) -> Option<i64> {
        match term {
            Term::Field(field) | Term::LevelField(field) => {
                Number::digits(Record::new(self.subject, self.filling.record).get(*field).text()?)
            }
            Term::Amount(Amount::Small(number)) => Some(*number),
            Term::Arithmetic(operator, terms) => {
                operator.on_integers(self.integer(&terms[0])?, self.integer(&terms[1])?)
            }
            _ => None,
        }
    }

    pub(super) fn operand<'t>(&mut self, term: &'t Term) -> Result<Operand<'t>, NoValue> {
        match term {
            Term::Field(field) | Term::LevelField(field) => {
                let record = Record::new(self.subject, self.filling.record);
                let value = match record.comma_reading(|| record.get(*field)) {
                    CommaReading::AsWritten => record.field(self.machine, *field),
                    CommaReading::Respelt(number) => self.machine.copy_in(Datum::Text(&number)),
                    CommaReading::Doubtful => {
                        self.remarks.warn(Topic::DecimalMark, CommaReading::DOUBT);
                        record.field(self.machine, *field)
                    }
                };
                self.settle(value, || Some(*field)).map(operand_of)
            }
            Term::Quoted(text, meaning) => Ok(Operand::Quoted(text, meaning)),
            Term::Amount(amount) => Ok(Operand::Amount(Cow::Borrowed(amount))),
            Term::Arithmetic(operator, terms) => self.compute(*operator, terms),
            Term::Select(items) => {
                let mut outcomes = items.iter().map(|item| self.operand(item));
                outcomes.find(|outcome| !matches!(outcome, Err(NoValue::Missing))).unwrap_or(Err(NoValue::Missing))
            }
            Term::Snobol(expression) => self.value_of(expression).map(operand_of),
            Term::NumberAndField(joined, warning) => {
                let value = self.value_of(joined)?;
                self.remarks.warn(Topic::Spelling, warning);
                Ok(operand_of(value))
            }
        }
    }

    fn compute(&mut self, operator: Operator, terms: &[Term; 2]) -> Result<Operand<'static>, NoValue> {
        let operands = [self.operand(&terms[0])?, self.operand(&terms[1])?];
        let (Some(left), Some(right)) = (self.read_amount(&operands[0]), self.read_amount(&operands[1])) else {
            return self.compute_with_time(operator, terms, &operands);
        };
        if self.purpose == Purpose::Printed && operator == Operator::Divide {
            self.warn_of_remainder(&left, &right, &terms[1]);
        }
        left.apply(operator, &right).map(Cow::Owned).map(Operand::Amount).map_err(|error| match error {
            ArithmeticError::DivisionByZero if self.purpose != Purpose::Test => NoValue::Missing,
            ArithmeticError::UnlikeUnits => self.unlike_units(terms, &operands),
            _ => self.unfit(terms[0].first_field().or(terms[1].first_field()), |_| error.to_string()),
        })
    }

    fn warn_of_remainder(&mut self, left: &Amount, right: &Amount, divisor: &Term) {
        let are_whole = left.kind() == QuantityKind::Integer && right.kind() == QuantityKind::Integer;
        if are_whole
            && !self.remarks.has_warned_of(Topic::Remainder)
            && !matches!(left.apply(Operator::Remainder, right), Ok(Amount::Small(0)) | Err(_))
        {
            let mend = match divisor {
                Term::Amount(_) => format!("write {right}.0"),
                _ => "multiply by 1.0 first, as in 1.0 * a / b".to_owned(),
            };
            let warning =
                format!("{left} / {right} drops its remainder, since both are whole numbers; to keep it, {mend}");
            self.remarks.warn(Topic::Remainder, &warning);
        }
    }

    /// Does arithmetic in which an operand is not a number. It can subtract two times, or move a time by a duration.
    #[inline(never)]
    fn compute_with_time(
        &mut self,
        operator: Operator,
        terms: &[Term; 2],
        operands: &[Operand; 2],
    ) -> Result<Operand<'static>, NoValue> {
        let (local, can_take_time) = (&*self.query.local_zone, matches!(operator, Operator::Add | Operator::Subtract));
        let times = [0, 1].map(|place| self.read_time(&operands[place]).filter(|_| can_take_time));
        let duration = |place: usize| self.read_amount(&operands[place])?.to_duration();
        let moved = match (operator, times) {
            (Operator::Subtract, [Some(later), Some(earlier)]) => {
                return Ok(Operand::Amount(Cow::Owned(Amount::of_duration(later.since(earlier, local)))));
            }
            (Operator::Subtract, [Some(time), None]) => {
                duration(1).and_then(|length| time.plus(length.checked_neg()?, local))
            }
            (_, [Some(time), None]) => duration(1).and_then(|length| time.plus(length, local)),
            (Operator::Add, [None, Some(time)]) => duration(0).and_then(|length| time.plus(length, local)),
            _ => None,
        };
        let Some(time) = moved else {
            return Err(self.not_computable(operator, terms, operands, times.map(|time| time.is_some())));
        };
        let mut text = Vec::new();
        time.write_iso(local, &mut text);
        self.machine.copy_in(Datum::Text(&text)).map(Operand::Text).map_err(|_| NoValue::TooLong)
    }

    fn read_time(&self, operand: &Operand) -> Option<Stamp> {
        self.query.time_reader.whole(self.text_of(operand)?).ok()
    }

    fn text_of<'s>(&'s self, operand: &'s Operand) -> Option<&'s [u8]> {
        match operand {
            Operand::Text(value) => Some(self.text(*value)),
            Operand::Quoted(text, _) => Some(text),
            Operand::Amount(_) => None,
        }
    }

    /// Notes which operand is at fault. `are_times` says which of them are times.
    fn not_computable(
        &mut self,
        operator: Operator,
        terms: &[Term; 2],
        operands: &[Operand; 2],
        are_times: [bool; 2],
    ) -> NoValue {
        let is_number = |place: usize| self.read_amount(&operands[place]).is_some();
        // A number of ten digits can be read as Unix time, but here it counts as a number.
        let (place, wanted) = match (operator, [0, 1].map(|place| are_times[place] && !is_number(place))) {
            (Operator::Subtract, [true, _]) => (1, "a time or a duration"),
            (Operator::Subtract, [false, true]) => (0, "a time"),
            (_, [true, _]) => (1, "a duration"),
            (_, [false, true]) => (0, "a duration"),
            _ => (usize::from(is_number(0)), "a number"),
        };
        if self.text_of(&operands[place]).is_some_and(is_blank) {
            return NoValue::Missing;
        }
        let field = terms[place].first_field().or(terms[1 - place].first_field().filter(|_| are_times[1 - place]));
        self.unfit(field, |this| format!("{} is not {wanted}", this.describe(&operands[place])))
    }

    #[inline]
    fn read_amount(&self, operand: &Operand) -> Option<Amount> {
        match operand {
            Operand::Text(value) => Amount::parse(self.text(*value)),
            Operand::Quoted(_, Meaning::Amount(amount)) => Some(amount.clone()),
            Operand::Quoted(..) => None,
            Operand::Amount(amount) => Some((**amount).clone()),
        }
    }

    /// Notes that a duration was combined with a size or a bare number, and suggests what to write instead.
    fn unlike_units(&mut self, terms: &[Term; 2], operands: &[Operand; 2]) -> NoValue {
        let kinds = [0, 1].map(|place| self.read_amount(&operands[place]).map(|amount| amount.kind()));
        let other = usize::from(kinds[0] == Some(QuantityKind::Duration));
        let own_field = terms[other].first_field();
        self.unfit(own_field.or(terms[1 - other].first_field()), |this| {
            let [duration, value] = [1 - other, other].map(|place| this.describe(&operands[place]));
            let advice = match own_field {
                _ if kinds[other] == Some(QuantityKind::Size) => {
                    return format!("{duration} is a duration and {value} is a size");
                }
                Some(field) => {
                    let name = visible(this.filling.schema.name(field).as_bytes());
                    format!("if {name} counts milliseconds, write {name} * 1ms, or compare it with a bare number")
                }
                None => format!("write {0}s or {0}ms", value.trim_matches('"')),
            };
            format!("{duration} is a duration and {value} has no unit ({advice})")
        })
    }

    /// Evaluates a SNOBOL4 expression. Values that were returned earlier stay valid.
    pub(super) fn value_of(&mut self, expression: &Expr) -> Result<Value, NoValue> {
        let host = &Record::new(self.subject, self.filling.record);
        let value = self.machine.operand(expression, Environment { subject: self.subject.text, host });
        self.settle(value, || expression.first_field())
    }

    #[inline]
    fn settle(&mut self, value: Result<Value, Trouble>, field: impl Fn() -> Option<FieldId>) -> Result<Value, NoValue> {
        value.map_err(|trouble| match trouble {
            Trouble::Fails => NoValue::Missing,
            Trouble::Unfit(reason, operand) => {
                self.unfit(field(), |this| this.machine.describe(reason, operand, this.subject.text))
            }
            Trouble::TooLong | Trouble::Stopped => NoValue::TooLong,
        })
    }

    #[inline]
    pub(super) fn text(&self, value: Value) -> &[u8] {
        self.machine.text(value, self.subject.text)
    }

    fn describe(&self, operand: &Operand) -> String {
        match operand {
            Operand::Text(value) => Datum::Text(self.text(*value)).describe(),
            Operand::Quoted(text, _) => quoted(text),
            Operand::Amount(amount) => amount.to_string(),
        }
    }
}

fn operand_of(value: Value) -> Operand<'static> {
    if let Value::Number(number) = value {
        Operand::Amount(Cow::Owned(Amount::of_number(number)))
    } else {
        Operand::Text(value)
    }
}
