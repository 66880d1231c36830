//! The columns of records, and how their rows are written.

use anyhow::{Context, Result, bail};

use super::args::Args;
use super::values::CsvCells;
use crate::compile::Program;
use crate::output::{Column, Field, Formulas, RowFormat};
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

    /// Those of `--fields`, or else every capture.
    pub fn chosen_columns(&self, program: &Program) -> Result<Vec<Column>> {
        if self.fields.is_empty() {
            return Ok(program.captures().map(|(id, name)| Column::new(name, Field::Capture(id))).collect());
        }
        let columns = named(&self.fields, program).context("--fields")?;
        refuse_repeats(columns.iter().map(|column| &column.name)).context("--fields")?;
        if self.captures && columns.iter().any(|column| !matches!(column.field, Field::Capture(_))) {
            bail!("--captures prints only captures, so --fields can name nothing else");
        }
        Ok(columns)
    }

    /// The chosen columns or else the match, after those that `-H`, `-n` and `-b` add.
    pub fn row_columns(&self, chosen: Vec<Column>) -> Vec<Column> {
        let leading = [
            (self.with_filename, "path", Field::Path),
            (self.line_number, "line", Field::Line),
            (self.byte_offset, "offset", Field::Offset),
            (chosen.is_empty(), "match", Field::Match),
        ];
        let is_new = |field| chosen.iter().all(|column| column.field != field);
        let leading = leading.into_iter().filter(|&(is_asked, _, field)| is_asked && is_new(field));
        leading.map(|(_, name, field)| Column::new(name, field)).chain(chosen.iter().cloned()).collect()
    }
}

pub fn named(names: &[String], program: &Program) -> Result<Vec<Column>> {
    let captures: Vec<_> = program.captures().collect();
    names.iter().map(|name| Ok(Column::named(&visible(name.trim().as_bytes()), &captures)?)).collect()
}

/// An object cannot have a key twice.
pub fn refuse_repeats<'n>(names: impl Iterator<Item = &'n String>) -> Result<()> {
    let mut seen = std::collections::HashSet::new();
    match { names }.find(|&name| !seen.insert(name)) {
        Some(name) => bail!("two columns would be named `{name}`"),
        None => Ok(()),
    }
}
