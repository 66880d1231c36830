//! The columns of records, and how their rows are written.

use anyhow::{Context, Result, bail};

use super::args::Args;
use super::naming::Namer;
use super::values::CsvCells;
use crate::output::{Choice, Column, Formulas, RowFormat, Selector};
use crate::query::Purpose;

impl Args {
    /// `None` if no option asks for rows.
    pub fn row_format(&self) -> Option<RowFormat> {
        match self.csv {
            Some(CsvCells::Guarded) => Some(RowFormat::Csv(Formulas::Guarded)),
            Some(CsvCells::Raw) => Some(RowFormat::Csv(Formulas::Raw)),
            None if self.json.is_some() => Some(RowFormat::Json),
            None => (!self.fields.is_empty()).then(|| RowFormat::Tabs(self.layout().record_end())),
        }
    }

    /// Whether some option reads fields by their names.
    pub fn names_fields(&self) -> bool {
        let has_list = [&self.fields, &self.sort, &self.related].iter().any(|list| !list.is_empty());
        self.has_summary() || has_list || !self.tests.is_empty() || self.format.is_some()
    }

    /// Those of `--fields`, or else every capture and all that the data names.
    pub fn chosen_fields(&self, namer: &mut Namer) -> Result<Choice> {
        if self.fields.is_empty() {
            let schema = &namer.query.schema;
            if schema.has_open_keys() && self.csv.is_some() && !self.has_summary() {
                bail!("--csv needs --fields here, since the data names the fields and the header must come first");
            }
            let columns = schema.captures().map(|(id, name)| Column::new(name, Selector::Field(id))).collect();
            return Ok(Choice { columns, has_all_keys: schema.has_keys() });
        }
        let columns = namer.columns("--fields", &self.fields, Purpose::Printed)?;
        refuse_repeats(columns.iter().map(|column| &column.name)).context("--fields")?;
        let is_capture =
            |column: &Column| column.selector.field().is_some_and(|field| namer.query.schema.can_be_key(field));
        if self.captures && !columns.iter().all(is_capture) {
            bail!("--captures prints only captures, so --fields can name nothing else");
        }
        Ok(Choice { columns, has_all_keys: false })
    }

    /// The chosen fields or else the match, after the columns that `-H`, `-n` and `-b` add.
    pub fn row_fields(&self, Choice { columns: chosen, has_all_keys }: Choice) -> Choice {
        let leading = [
            (self.with_filename, "path", Selector::Path),
            (self.line_number, "line", Selector::Line),
            (self.byte_offset, "offset", Selector::Offset),
            (chosen.is_empty() && !has_all_keys, "match", Selector::Match),
        ];
        let is_new = |selector| chosen.iter().all(|column| column.selector != selector);
        let leading = leading.into_iter().filter(|&(is_asked, _, selector)| is_asked && is_new(selector));
        let columns = leading.map(|(_, name, selector)| Column::new(name, selector)).chain(chosen.iter().cloned());
        Choice { columns: columns.collect(), has_all_keys }
    }
}

/// An object cannot have a key twice.
pub fn refuse_repeats<'n>(names: impl Iterator<Item = &'n String>) -> Result<()> {
    let mut seen = std::collections::HashSet::new();
    match { names }.find(|&name| !seen.insert(name)) {
        Some(name) => bail!("two columns would be named `{name}`"),
        None => Ok(()),
    }
}
