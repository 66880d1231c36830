//! The figures that a summary keeps for each group.

use anyhow::{Result, anyhow, bail};

use crate::output::Column;
use crate::query::Purpose;
use crate::syntax::{Statistic, items};
use crate::text::visible;

#[derive(Debug)]
pub struct Figure {
    pub statistic: Statistic,
    /// Only `count` can do without one.
    pub column: Option<Column>,
}

/// A figure as it is written: `count`, or a statistic and a field or an expression, as in `sum(bytes)`.
#[derive(Debug)]
pub struct FigureSpelling<'t> {
    pub statistic: Statistic,
    /// In lower case: `sum`, `p99.9`.
    pub name: String,
    pub argument: Option<&'t str>,
}

impl<'t> FigureSpelling<'t> {
    /// `None` if the text is more than a name and one pair of parentheses.
    pub fn parse(text: &'t str) -> Result<Option<Self>> {
        let (name, rest) = text.split_at(text.find('(').unwrap_or(text.len()));
        let name = name.trim().to_lowercase();
        let argument = match items::in_parentheses(rest) {
            _ if !name.chars().all(|c| c.is_alphanumeric() || "._".contains(c))
                || name.is_empty() && !rest.is_empty() =>
            {
                return Ok(None);
            }
            Some((argument, "")) => Some(argument),
            None if rest.is_empty() => None,
            Some(_) | None => return Ok(None),
        };
        let statistic =
            Statistic::parse(&name).ok_or_else(|| anyhow!(Statistic::unknown(&visible(name.as_bytes()))))?;
        let argument = argument.filter(|argument| !["", "*"].contains(argument));
        match argument {
            None if statistic != Statistic::Count => bail!("`{name}` needs a field, as in {name}(bytes)"),
            Some(argument) if items::split(argument).len() > 1 => {
                bail!("`{}` must be one field in parentheses", visible(text.as_bytes()))
            }
            _ => Ok(Some(FigureSpelling { statistic, name, argument })),
        }
    }

    /// What its argument is evaluated for, if that is an expression.
    pub fn purpose(&self) -> Purpose {
        match self.statistic {
            Statistic::Count => Purpose::Counted,
            statistic if statistic.needs_numbers() => Purpose::Number,
            _ => Purpose::Key,
        }
    }
}
