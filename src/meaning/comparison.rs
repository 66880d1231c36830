//! `==`, `<` and the like. The kinds of the two values decide how they compare, and text goes by its bytes.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::{Meaning, Severity};
use crate::quantity::{Amount, Decimal};
use crate::time::{LocalZone, Stamp};
use crate::value::Relation;

/// One side of a comparison.
#[derive(Clone, Copy)]
pub enum Side<'a> {
    /// Text from the input.
    Data(&'a [u8]),
    /// The same, from a field whose name says that it holds a level.
    LevelField(&'a [u8]),
    /// Text in quotes, whose meaning has been worked out beforehand.
    Quoted(&'a [u8], &'a Meaning),
    /// A number or a quantity with no quotes, or the result of arithmetic.
    Number(&'a Amount),
}

/// Why two values have no order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Incomparable {
    /// One is a duration, and the other is a size or a bare number.
    UnlikeUnits,
    /// The side with this index is not of the same kind as the other side. The string names that kind.
    IsNot(usize, &'static str),
}

/// The result of applying one rule of comparison to two values.
enum Verdict {
    Order(Ordering),
    /// One side is blank where a value is needed. That fails any comparison, with no warning.
    Missing,
    UnlikeUnits,
    /// The second is not of the kind of the first.
    IsNot(&'static str),
}

type Known<'a> = (Side<'a>, Cow<'a, Meaning>);

pub fn compare(relation: Relation, sides: [Side; 2], local: &LocalZone) -> Result<bool, Incomparable> {
    let is_equality = relation.is_equality();
    let as_text = || Ok(relation.holds(sides[0].text().cmp(&sides[1].text())));
    if is_equality && sides.iter().any(|side| matches!(side, Side::Quoted(..))) {
        return as_text();
    }
    let known = sides.map(|side| (side, side.meaning()));
    // Each rule is written for one order of the two sides.
    let ruled = |first: usize| Some((first, by_kind(&known[first], &known[1 - first], is_equality, local)?));
    match ruled(0).or_else(|| ruled(1)) {
        None => as_text(),
        Some((first, Verdict::Order(order))) => Ok(relation.holds(if first == 0 { order } else { order.reverse() })),
        Some((_, Verdict::Missing)) => Ok(false),
        Some((_, Verdict::UnlikeUnits)) => Err(Incomparable::UnlikeUnits),
        Some((first, Verdict::IsNot(kind))) => Err(Incomparable::IsNot(1 - first, kind)),
    }
}

/// Compares two values by their kinds. Returns `None` if no rule covers those kinds in this order.
fn by_kind((a, a_means): &Known, (b, b_means): &Known, is_equality: bool, local: &LocalZone) -> Option<Verdict> {
    Some(match (&**a_means, &**b_means) {
        (Meaning::Amount(x), Meaning::Amount(y)) => match x.compare(y) {
            Ok(order) => Verdict::Order(order),
            // Two fields that hold `3d` and `31` simply differ.
            Err(_) if is_equality && !a.is_number() && !b.is_number() => return None,
            Err(_) => Verdict::UnlikeUnits,
        },
        (Meaning::Amount(_), Meaning::Blank) if a.is_number() || !b.is_quoted() => Verdict::Missing,
        (Meaning::Level(x), Meaning::Level(y)) => Verdict::Order(x.cmp(y)),
        (Meaning::Time(x), Meaning::Time(y)) if !is_equality || x.is_as_complete_as(*y) => {
            by_time((a, *x), (b, *y), local)
        }
        (Meaning::Amount(x), _) if a.is_number() && is_equality => Verdict::IsNot(x.kind().noun()),
        _ if is_equality => return None,

        (Meaning::Level(_) | Meaning::Time(_), Meaning::Blank) if !b.is_quoted() => Verdict::Missing,
        (Meaning::Level(x), Meaning::Letter(y)) => Verdict::Order(x.cmp(y)),
        (Meaning::Level(x), Meaning::Amount(y)) => match as_severity(y) {
            // In `bytes > 30`, a value of "error" is not a level.
            _ if b.is_number() && !matches!(a, Side::LevelField(_)) => return None,
            Some(y) => Verdict::Order(x.cmp(&y)),
            None if a.is_quoted() => Verdict::IsNot("a level's name, nor a number from 10 to 60 as pino writes them"),
            None => return None,
        },
        // The number may be Unix time.
        (Meaning::Time(x), Meaning::Amount(_)) if !b.is_number() => {
            by_time((a, *x), (b, Stamp::parse(&b.text()).ok()?), local)
        }
        (Meaning::Time(_) | Meaning::UnclearDate, Meaning::UnclearDate) => {
            Verdict::IsNot("a date in which the day can be told from the month")
        }
        (Meaning::Amount(x), other) => {
            let is_level = matches!((b, other), (Side::LevelField(_), Meaning::Level(_))) && as_severity(x).is_some();
            // Text that is a plain number may still be meant as text, as in `version >= "2"` or `date >= "2025"`.
            let needs_its_kind = a.is_number() || !b.is_quoted() && Decimal::parse(&a.text()).is_none();
            (needs_its_kind && !is_level).then_some(Verdict::IsNot(x.kind().noun()))?
        }
        _ => return None,
    })
}

/// A time in quotes is read as `--since` reads its bound.
fn by_time((a, x): (&Side, Stamp), (b, y): (&Side, Stamp), local: &LocalZone) -> Verdict {
    let is_first_the_bound = a.is_quoted() || !b.is_quoted() && x.has_zone();
    Verdict::Order(if is_first_the_bound { y.compare(x, local).reverse() } else { x.compare(y, local) })
}

fn as_severity(amount: &Amount) -> Option<Severity> {
    if let Amount::Small(number) = amount { Severity::of_number(*number) } else { None }
}

impl<'a> Side<'a> {
    fn meaning(self) -> Cow<'a, Meaning> {
        match self {
            Side::Data(text) | Side::LevelField(text) => Cow::Owned(Meaning::of(text)),
            Side::Quoted(_, meaning) => Cow::Borrowed(meaning),
            Side::Number(amount) => Cow::Owned(Meaning::Amount(amount.clone())),
        }
    }

    fn text(self) -> Cow<'a, [u8]> {
        match self {
            Side::Data(text) | Side::LevelField(text) | Side::Quoted(text, _) => Cow::Borrowed(text),
            Side::Number(amount) => Cow::Owned(amount.to_string().into_bytes()),
        }
    }

    fn is_quoted(self) -> bool {
        matches!(self, Side::Quoted(..))
    }

    fn is_number(self) -> bool {
        matches!(self, Side::Number(_))
    }
}
