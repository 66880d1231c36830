//! The figures that `--stats` can ask for.

use anyhow::{Context, Result, anyhow, bail};

use crate::output::{Column, Vocabulary};
use crate::syntax::{Statistic, items};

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

impl Figure {
    /// `count`, or a statistic and a field as in `sum(bytes)`.
    pub fn parse(text: &str, names: &mut Vocabulary) -> Result<Figure> {
        let (name, field) = match text.split_once('(') {
            Some((name, rest)) => (
                name,
                Some(
                    rest.strip_suffix(')')
                        .filter(|field| items::split(field).len() == 1)
                        .with_context(|| format!("`{text}` must be one field in parentheses"))?,
                ),
            ),
            None => (text, None),
        };
        let spelling = name.trim().to_lowercase();
        let statistic = Statistic::parse(&spelling).ok_or_else(|| anyhow!(Statistic::unknown(&spelling)))?;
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
