//! Evaluates the two sides of a comparison, and compares them.

use std::borrow::Cow;

use super::evaluator::Evaluator;
use super::remarks::Topic;
use crate::compile::{Comparison, Term};
use crate::meaning::{Incomparable, Meaning, Side, compare};
use crate::quantity::{Amount, ArithmeticError, CommaReading, Operator, QuantityKind};
use crate::record::Record;
use crate::text::{quoted, visible};
use crate::value::{Datum, Environment, Expr, FieldId, Host, Number, Trouble, Value, is_blank};

/// The value of a term.
enum Operand<'t> {
    /// The machine holds it, or it is a part of the subject.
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
        compare(*relation, [side(0), side(1)], self.local_zone).map_err(|fault| match fault {
            Incomparable::UnlikeUnits => self.unlike_units(terms, &operands),
            Incomparable::IsNot(place, kind) => {
                let field = terms[place].first_field().or(terms[1 - place].first_field());
                self.unfit(field, |this| format!("{} is not {kind}", this.describe(&operands[place])))
            }
        })
    }

    /// The value of a term in which all the values are plain integers, which is the usual case and by far the quickest.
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

    fn operand<'t>(&mut self, term: &'t Term) -> Result<Operand<'t>, NoValue> {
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
            Term::Arithmetic(operator, terms) => self.compute(*operator, terms).map(Cow::Owned).map(Operand::Amount),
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

    fn compute(&mut self, operator: Operator, terms: &[Term; 2]) -> Result<Amount, NoValue> {
        let (left, right) = (self.operand(&terms[0])?, self.operand(&terms[1])?);
        let amounts = (self.amount(&left, &terms[0])?, self.amount(&right, &terms[1])?);
        amounts.0.apply(operator, &amounts.1).map_err(|error| match error {
            ArithmeticError::UnlikeUnits => self.unlike_units(terms, &[left, right]),
            _ => self.unfit(terms[0].first_field().or(terms[1].first_field()), |_| error.to_string()),
        })
    }

    /// An operand where a number is needed.
    #[inline]
    fn amount(&mut self, operand: &Operand, term: &Term) -> Result<Amount, NoValue> {
        self.read_amount(operand).ok_or_else(|| match operand {
            Operand::Text(value) if is_blank(self.text(*value)) => NoValue::Missing,
            Operand::Quoted(_, Meaning::Blank) => NoValue::Missing,
            _ => self.unfit(term.first_field(), |this| format!("{} is not a number", this.describe(operand))),
        })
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

    /// Notes that a duration has met a size or a bare number, with what to write instead.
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

    /// Earlier values stay valid.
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
