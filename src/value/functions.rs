//! The operators, predicates and functions on values.

use std::cmp::Ordering;

use super::{Environment, Expr, Machine, Number, TokenType, Trouble, Value};
use crate::text::Unit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Remdr,
    /// `~E`
    Negation,
    /// `?E`
    Interrogation,
    /// `EQ`, `LT` and the like.
    Numeric(Relation),
    /// `LEQ`, `LLT` and the like.
    Lexical(Relation),
    Ident,
    Differ,
    Integer,
    /// Whether a variable has a value. It has no name in the language.
    IsAssigned,
    /// Its operand as a number, unless that is blank. It is only in tests of records.
    Figure,
    Size,
    Trim,
    Unquote,
    Dupl,
    Replace,
    Reverse,
    Substr,
    Lpad,
    Rpad,
    Char,
    Push,
    Pop,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Relation {
    /// Each, as a test spells it. One that starts another comes after it.
    pub const SPELLINGS: [(&str, Relation); 6] = [
        ("==", Relation::Equal),
        ("!=", Relation::Unequal),
        ("<=", Relation::AtMost),
        (">=", Relation::AtLeast),
        ("<", Relation::Less),
        (">", Relation::Greater),
    ];

    pub fn is_equality(self) -> bool {
        matches!(self, Relation::Equal | Relation::Unequal)
    }

    /// The relation that says the same when the two sides change places.
    pub fn mirrored(self) -> Relation {
        match self {
            Relation::Equal | Relation::Unequal => self,
            Relation::Less => Relation::Greater,
            Relation::AtMost => Relation::AtLeast,
            Relation::Greater => Relation::Less,
            Relation::AtLeast => Relation::AtMost,
        }
    }

    #[inline]
    pub fn holds(self, order: Ordering) -> bool {
        match self {
            Relation::Equal => order.is_eq(),
            Relation::Unequal => order.is_ne(),
            Relation::Less => order.is_lt(),
            Relation::AtMost => order.is_le(),
            Relation::Greater => order.is_gt(),
            Relation::AtLeast => order.is_ge(),
        }
    }
}

impl Function {
    pub fn is_predicate(self) -> bool {
        use Function::*;
        matches!(self, Negation | Interrogation | Numeric(_) | Lexical(_) | Ident | Differ | Integer | IsAssigned)
    }

    /// Whether all its operands must be numbers.
    pub fn is_numeric(self) -> bool {
        use Function::*;
        matches!(self, Numeric(_) | Add | Subtract | Multiply | Divide | Power | Remdr)
    }
}

fn verdict(holds: bool) -> Result<Value, Trouble> {
    if holds { Ok(Value::NULL) } else { Err(Trouble::Fails) }
}

impl Machine {
    pub(super) fn call(
        &mut self,
        function: Function,
        arguments: &[Expr],
        environment: Environment,
    ) -> Result<Value, Trouble> {
        use Function::*;
        // As in SNOBOL4, an argument left out is the null string.
        let mut values = [Value::NULL; 3];
        for (value, argument) in values.iter_mut().zip(arguments) {
            *value = match self.operand(argument, environment) {
                Err(Trouble::Fails) if function == Negation => return Ok(Value::NULL),
                outcome => outcome?,
            };
        }
        let ([first, second, _], subject) = (values, environment.subject);
        match function {
            Add | Subtract | Multiply | Divide | Remdr => {
                arithmetic(function, self.number(first, subject)?, self.number(second, subject)?).map(Value::Number)
            }
            Power => power(self.number(first, subject)?, self.number(second, subject)?).map(Value::Number),
            Negation => Err(Trouble::Fails),
            Interrogation => Ok(Value::NULL),
            Numeric(relation) => {
                verdict(relation.holds(self.number(first, subject)?.compare(self.number(second, subject)?)))
            }
            Lexical(relation) => {
                let (first, second) = (self.stringify(first), self.stringify(second));
                verdict(relation.holds(self.text(first, subject).cmp(self.text(second, subject))))
            }
            Ident => verdict(self.datum(first, subject) == self.datum(second, subject)),
            Differ => verdict(self.datum(first, subject) != self.datum(second, subject)),
            Integer => verdict(matches!(self.number(first, subject), Ok(Number::Integer(_)))),
            IsAssigned => verdict(first != Value::UNASSIGNED),
            Figure => self.figure(first, subject).map(Value::Number),
            Size => {
                let text = self.stringify(first);
                Ok(Value::Number(Number::Integer(self.unit.count(self.text(text, subject)) as i64)))
            }
            Push => self.push(first),
            Pop => self.pop(),
            Trim | Unquote | Dupl | Replace | Reverse | Substr | Lpad | Rpad | Char => {
                let values = values.map(|value| self.stringify(value));
                let mut result = std::mem::take(&mut self.result);
                result.clear();
                let built = self.build(function, values, subject, &mut result);
                let value = self.keep(result);
                built.and(value)
            }
        }
    }

    /// The functions that give a string. All `values` are strings.
    fn build(&self, function: Function, values: [Value; 3], subject: &[u8], out: &mut Vec<u8>) -> Result<(), Trouble> {
        let unit = self.unit;
        let [text, second, third] = values.map(|value| self.text(value, subject));
        let integer = |index: usize| self.number(values[index], subject).map(Number::truncate);
        // SNOBOL4's string functions fail on a negative count; they do not stop the program.
        let count = |index| usize::try_from(integer(index)?).map_err(|_| Trouble::Fails);
        match function {
            Function::Trim => {
                let kept = text.iter().rposition(|byte| !b" \t".contains(byte)).map_or(0, |last| last + 1);
                out.extend_from_slice(&text[..kept]);
            }
            Function::Unquote if TokenType::Quoted.fits(text) => _ = TokenType::Quoted.write_value(text, out),
            Function::Unquote => out.extend_from_slice(text),
            Function::Dupl => self.repeat(text, count(1)?, out)?,
            Function::Reverse => {
                out.resize(text.len(), 0);
                for (_, bytes) in unit.chars(text) {
                    out[text.len() - bytes.end..text.len() - bytes.start].copy_from_slice(&text[bytes]);
                }
            }
            Function::Replace => {
                if second.is_empty() || unit.count(second) != unit.count(third) {
                    return Err(Trouble::Unfit("REPLACE needs two non-empty strings of one length", None));
                }
                for (_, bytes) in unit.chars(text) {
                    let old = &text[bytes];
                    let pairs = unit.chars(second).zip(unit.chars(third));
                    let new = pairs.filter(|((_, from), _)| second[from.clone()] == *old).last();
                    out.extend_from_slice(new.map_or(old, |(_, (_, to))| &third[to]));
                }
            }
            Function::Substr => {
                let (skipped, length) = (count(1)?.checked_sub(1).ok_or(Trouble::Fails)?, count(2)?);
                let start = unit.advance(text, 0, skipped).ok_or(Trouble::Fails)?;
                let end = if length == 0 { Some(text.len()) } else { unit.advance(text, start, length) };
                out.extend_from_slice(&text[start..end.ok_or(Trouble::Fails)?]);
            }
            Function::Lpad | Function::Rpad => {
                let missing = usize::try_from(integer(1)?).unwrap_or(0).saturating_sub(unit.count(text));
                let pad = if third.is_empty() { b" " } else { &third[..unit.next(third, 0)] };
                self.repeat(pad, missing, out)?;
                let place = if function == Function::Lpad { out.len() } else { 0 };
                out.splice(place..place, text.iter().copied());
            }
            _ => {
                let code = u32::try_from(integer(0)?).ok().filter(|&code| unit == Unit::CodePoint || code < 256);
                let character = code.and_then(char::from_u32);
                unit.encode(character.ok_or(Trouble::Unfit("is not a character's code", Some(values[0])))?, out);
            }
        }
        Ok(())
    }

    fn repeat(&self, text: &[u8], count: usize, out: &mut Vec<u8>) -> Result<(), Trouble> {
        let length = text.len().saturating_mul(count);
        self.check_length(length)?;
        out.reserve_exact(length);
        out.extend_from_slice(&text[..text.len().min(length)]);
        while out.len() < length {
            out.extend_from_within(..out.len().min(length - out.len()));
        }
        Ok(())
    }
}

fn arithmetic(function: Function, left: Number, right: Number) -> Result<Number, Trouble> {
    use Function::*;
    if matches!(function, Divide | Remdr) && right.as_real() == 0.0 {
        return Err(Trouble::Unfit("division by zero", None));
    }
    let result = if let (Number::Integer(left), Number::Integer(right)) = (left, right) {
        match function {
            Add => left.checked_add(right),
            Subtract => left.checked_sub(right),
            Multiply => left.checked_mul(right),
            Divide => left.checked_div(right),
            _ => Some(left.wrapping_rem(right)),
        }
        .map(Number::Integer)
    } else {
        let (left, right) = (left.as_real(), right.as_real());
        Number::real(match function {
            Add => left + right,
            Subtract => left - right,
            Multiply => left * right,
            Divide => left / right,
            _ => left % right,
        })
    };
    result.ok_or(Trouble::Unfit("arithmetic overflow", None))
}

/// As in SPITBOL, the result is an integer if both are and the exponent is not negative.
fn power(base: Number, exponent: Number) -> Result<Number, Trouble> {
    let (real_base, real_exponent) = (base.as_real(), exponent.as_real());
    if real_base == 0.0 && real_exponent == 0.0 || real_base < 0.0 && real_exponent.fract() != 0.0 {
        return Err(Trouble::Unfit("this power is undefined", None));
    }
    let result = match (base, exponent) {
        (Number::Integer(base), Number::Integer(exponent @ 0..)) => {
            // Only 0, 1 and -1 have larger powers that fit, and for those it is enough to keep it odd or even.
            base.checked_pow(exponent.min(64 + exponent % 2) as u32).map(Number::Integer)
        }
        _ if real_base == 0.0 => Number::real(0.0),
        _ => Number::real(real_base.powf(real_exponent)),
    };
    result.ok_or(Trouble::Unfit("arithmetic overflow", None))
}
