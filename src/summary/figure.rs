//! The figures that `--stats` can ask for.

use anyhow::{Context, Result, anyhow, bail};

use crate::output::{Column, Vocabulary};
use crate::syntax::closest;

#[derive(Debug)]
pub struct Figure {
    pub statistic: Statistic,
    /// As it was typed: `sum`, `p99.9`.
    spelling: String,
    /// Only `count` can do without one.
    pub column: Option<Column>,
    /// Whether `-1` in that column means that there is no value.
    pub is_of_timer: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Statistic {
    Count,
    Sum,
    Mean,
    Min,
    Max,
    Distinct,
    /// In parts of [`Statistic::WHOLE`].
    Percentile(u64),
}

const NAMED: [(&str, Statistic); 6] = [
    ("count", Statistic::Count),
    ("sum", Statistic::Sum),
    ("mean", Statistic::Mean),
    ("min", Statistic::Min),
    ("max", Statistic::Max),
    ("distinct", Statistic::Distinct),
];

/// Other tools' names, and ours.
const FOREIGN: [(&str, &str); 6] = [
    ("avg", "mean"),
    ("average", "mean"),
    ("median", "p50"),
    ("total", "sum"),
    ("uniq", "distinct"),
    ("unique", "distinct"),
];

impl Statistic {
    /// A percentile is kept as a whole number, since a rank that is rounded up cannot bear a real's error.
    pub const WHOLE: u64 = 100 * 10_u64.pow(Self::PLACES as u32);
    const PLACES: usize = 9;

    fn parse(name: &str) -> Option<Statistic> {
        let percentile = || {
            let digits = name.strip_prefix('p').filter(|digits| digits.starts_with(|c: char| c.is_ascii_digit()))?;
            let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
            let parts = format!("{whole}{fraction:0<width$}", width = Self::PLACES).parse().ok()?;
            (fraction.len() <= Self::PLACES && parts <= Self::WHOLE).then_some(Statistic::Percentile(parts))
        };
        NAMED.iter().find(|(known, _)| *known == name).map(|&(_, statistic)| statistic).or_else(percentile)
    }

    pub fn needs_numbers(self) -> bool {
        !matches!(self, Statistic::Count | Statistic::Distinct)
    }
}

impl Figure {
    /// `count`, or a statistic and a field as in `sum(bytes)`.
    pub fn parse(text: &str, names: &mut Vocabulary) -> Result<Figure> {
        let (name, field) = match text.split_once('(') {
            Some((name, rest)) => (
                name,
                Some(rest.strip_suffix(')').with_context(|| format!("`{text}` must be one field in parentheses"))?),
            ),
            None => (text, None),
        };
        let spelling = name.trim().to_lowercase();
        let statistic = Statistic::parse(&spelling).ok_or_else(|| unknown(&spelling))?;
        let column = field.map(|field| Column::named(field.trim(), names)).transpose()?;
        if column.is_none() && statistic != Statistic::Count {
            bail!("`{spelling}` needs a field, as in {spelling}(bytes)");
        }
        let field = column.as_ref().and_then(|column| column.selector.field());
        let is_of_timer = field.is_some_and(|field| names.schema.timers.contains(&field));
        Ok(Figure { statistic, spelling, column, is_of_timer })
    }

    pub fn name(&self) -> String {
        self.column.as_ref().map_or(self.spelling.clone(), |column| format!("{}_{}", self.spelling, column.name))
    }
}

fn unknown(name: &str) -> anyhow::Error {
    let foreign = FOREIGN.iter().find(|(theirs, _)| *theirs == name).map(|&(_, ours)| ours);
    match foreign.or_else(|| closest(name, NAMED.map(|(known, _)| known))) {
        Some(guess) => anyhow!("unknown figure `{name}`; did you mean `{guess}`?"),
        None => anyhow!(
            "unknown figure `{name}`; there are count, and sum, mean, min, max, distinct and p0 to p100 of a field, \
             as in p99.9(bytes)"
        ),
    }
}
