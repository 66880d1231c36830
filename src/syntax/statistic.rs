//! The names of a summary's statistics, such as `sum` and `p99.9`.

use super::closest;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Statistic {
    Count,
    Sum,
    Mean,
    Min,
    Max,
    Distinct,
    First,
    Last,
    /// All the values, one on each line. It has no name, and only `&lines` uses it.
    Joined,
    /// A percentile, as a share of [`Statistic::WHOLE`].
    Percentile(u64),
}

const NAMED: [(&str, Statistic); 8] = [
    ("count", Statistic::Count),
    ("sum", Statistic::Sum),
    ("mean", Statistic::Mean),
    ("min", Statistic::Min),
    ("max", Statistic::Max),
    ("distinct", Statistic::Distinct),
    ("first", Statistic::First),
    ("last", Statistic::Last),
];

/// Other tools' names for statistics, each with ours.
const FOREIGN: [(&str, &str); 6] = [
    ("avg", "mean"),
    ("average", "mean"),
    ("median", "p50"),
    ("total", "sum"),
    ("uniq", "distinct"),
    ("unique", "distinct"),
];

impl Statistic {
    /// The value of 100%. A percentile is kept as a whole number, since a real's rounding error could change the rank.
    pub const WHOLE: u64 = 100 * 10_u64.pow(Self::PLACES as u32);
    const PLACES: usize = 9;

    /// `name` is in lower case.
    pub fn parse(name: &str) -> Option<Statistic> {
        let percentile = || {
            let digits = name.strip_prefix('p').filter(|digits| digits.starts_with(|c: char| c.is_ascii_digit()))?;
            let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
            let parts = format!("{whole}{fraction:0<width$}", width = Self::PLACES).parse().ok()?;
            (fraction.len() <= Self::PLACES && parts <= Self::WHOLE).then_some(Statistic::Percentile(parts))
        };
        NAMED.iter().find(|(known, _)| *known == name).map(|&(_, statistic)| statistic).or_else(percentile)
    }

    pub fn needs_numbers(self) -> bool {
        matches!(self, Statistic::Sum | Statistic::Mean | Statistic::Min | Statistic::Max | Statistic::Percentile(_))
    }

    /// Whether it accepts times as well as numbers.
    pub fn takes_times(self) -> bool {
        matches!(self, Statistic::Min | Statistic::Max)
    }

    /// Whether its figure is made of values just as they were written.
    pub fn keeps_values(self) -> bool {
        matches!(self, Statistic::First | Statistic::Last | Statistic::Joined)
    }

    /// Whether a name is that of a statistic, or is what another tool calls one.
    pub(super) fn is_meant_by(name: &str) -> bool {
        Statistic::parse(name).is_some() || FOREIGN.iter().any(|(theirs, _)| *theirs == name)
    }

    /// The error for a name that is no statistic's.
    pub fn unknown(name: &str) -> String {
        let foreign = FOREIGN.iter().find(|(theirs, _)| *theirs == name).map(|&(_, ours)| ours);
        match foreign.or_else(|| closest(name, NAMED.map(|(known, _)| known))) {
            Some(guess) => format!("unknown figure `{name}`; did you mean `{guess}`?"),
            None => format!(
                "unknown figure `{name}`; there are count, and sum, mean, min, max, distinct, first, last and p0 to p100 \
                 of a field, as in p99.9(bytes)"
            ),
        }
    }
}
