//! The columns of records, and how their rows are written.

use anyhow::{Context, Result, bail};

use super::args::Args;
use super::patterns::Compiled;
use super::values::CsvCells;
use crate::output::{Choice, Column, Field, Formulas, RowFormat, Vocabulary};
use crate::text::visible;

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

    /// Those of `--fields`, or else every capture and all that the data names.
    pub fn chosen_fields(&self, compiled: &Compiled) -> Result<Choice> {
        let program = &compiled.engine.program;
        if self.fields.is_empty() {
            if program.has_named_fields && self.csv.is_some() && !self.has_summary() {
                bail!("--csv needs --fields here, since the data names the fields and the header must come first");
            }
            let columns = program.captures().map(|(id, name)| Column::new(name, Field::Capture(id))).collect();
            return Ok(Choice { columns, has_rest: program.has_named_fields });
        }
        let columns = named(&self.fields, &compiled.vocabulary("--fields"))?;
        refuse_repeats(columns.iter().map(|column| &column.name)).context("--fields")?;
        if self.captures && columns.iter().any(|column| !matches!(column.field, Field::Capture(_) | Field::Named(_))) {
            bail!("--captures prints only captures, so --fields can name nothing else");
        }
        Ok(Choice { columns, has_rest: false })
    }

    /// The chosen fields or else the match, after the columns that `-H`, `-n` and `-b` add.
    pub fn row_fields(&self, Choice { columns: chosen, has_rest }: Choice) -> Choice {
        let leading = [
            (self.with_filename, "path", Field::Path),
            (self.line_number, "line", Field::Line),
            (self.byte_offset, "offset", Field::Offset),
            (chosen.is_empty() && !has_rest, "match", Field::Match),
        ];
        let is_new = |field| chosen.iter().all(|column| column.field != field);
        let leading = leading.into_iter().filter(|&(is_asked, _, field)| is_asked && is_new(field));
        let columns = leading.map(|(_, name, field)| Column::new(name, field)).chain(chosen.iter().cloned());
        Choice { columns: columns.collect(), has_rest }
    }
}

pub fn named(names: &[String], vocabulary: &Vocabulary) -> Result<Vec<Column>> {
    let column = |name: &String| Column::named(&visible(name.trim().as_bytes()), vocabulary).context(vocabulary.option);
    names.iter().map(column).collect()
}

/// An object cannot have a key twice.
pub fn refuse_repeats<'n>(names: impl Iterator<Item = &'n String>) -> Result<()> {
    let mut seen = std::collections::HashSet::new();
    match { names }.find(|&name| !seen.insert(name)) {
        Some(name) => bail!("two columns would be named `{name}`"),
        None => Ok(()),
    }
}
