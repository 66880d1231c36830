//! The columns of records, and how their rows are written.

use anyhow::{Context, Result, bail};

use super::args::Args;
use super::values::CsvCells;
use crate::output::{Choice, Column, Formulas, RowFormat, Selector, Vocabulary};
use crate::record::{Schema, find_unquoted};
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

    /// Whether some option reads fields by their names.
    pub fn names_fields(&self) -> bool {
        self.has_summary() || !self.fields.is_empty() || !self.tests.is_empty() || self.format.is_some()
    }

    /// Those of `--fields`, or else every capture and all that the data names.
    pub fn chosen_fields(&self, schema: &mut Schema) -> Result<Choice> {
        if self.fields.is_empty() {
            if schema.has_open_keys() && self.csv.is_some() && !self.has_summary() {
                bail!("--csv needs --fields here, since the data names the fields and the header must come first");
            }
            let columns = schema.captures().map(|(id, name)| Column::new(name, Selector::Field(id))).collect();
            return Ok(Choice { columns, has_all_keys: schema.has_keys() });
        }
        let columns = named(&self.fields, &mut Vocabulary { option: "--fields", schema })?;
        refuse_repeats(columns.iter().map(|column| &column.name)).context("--fields")?;
        if self.captures && columns.iter().any(|column| column.selector.field().is_none()) {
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

pub fn named(names: &[String], vocabulary: &mut Vocabulary) -> Result<Vec<Column>> {
    items(names).iter().map(|name| Column::named(name, vocabulary).context(vocabulary.option)).collect()
}

/// The items of a list, safe to print. The list has been cut at every comma, but one inside `$"..."` is part of a name.
pub fn items(pieces: &[String]) -> Vec<String> {
    let (list, mut items) = (pieces.join(",") + ",", Vec::new());
    let mut rest = if pieces.is_empty() { "" } else { &list };
    while let Some(comma) = find_unquoted(rest.as_bytes(), b',') {
        items.push(visible(rest[..comma].trim().as_bytes()));
        rest = &rest[comma + 1..];
    }
    items
}

/// An object cannot have a key twice.
pub fn refuse_repeats<'n>(names: impl Iterator<Item = &'n String>) -> Result<()> {
    let mut seen = std::collections::HashSet::new();
    match { names }.find(|&name| !seen.insert(name)) {
        Some(name) => bail!("two columns would be named `{name}`"),
        None => Ok(()),
    }
}
