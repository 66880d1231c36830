//! A summary as it grows, and what is printed of it in the end.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use anyhow::Result;

use super::SummarySpec;
use super::groups::Groups;
use super::rows::{Row, RowMaker};
use super::table::{Terminal, table};
use super::thread_groups::ThreadGroups;
use crate::output::{Gatherer, RowFormat, RowWriter};
use crate::quantity::DecimalMark;
use crate::record::{FieldValue, PackedValues};

#[derive(Clone, Copy, Debug)]
pub enum Report {
    Rows(RowFormat),
    Table(Terminal),
    /// It is enough to know whether any group passes `--having`.
    Nothing,
}

#[derive(Debug)]
pub struct Summary {
    pub spec: SummarySpec,
    pub report: Report,
    pub(super) groups: ThreadGroups,
    /// Set if some input has had decimal commas, which the keys then have too.
    pub(super) decimal_mark: OnceLock<DecimalMark>,
    has_rows: AtomicBool,
    changes: AtomicU64,
}

impl Summary {
    pub fn new(spec: SummarySpec, report: Report) -> Self {
        let (decimal_mark, has_rows, changes) = Default::default();
        Summary { groups: ThreadGroups::new(&spec), decimal_mark, has_rows, changes, spec, report }
    }

    /// Whether what was printed had any row.
    pub fn has_rows(&self) -> bool {
        self.has_rows.load(Ordering::Relaxed)
    }

    /// It grows whenever the groups do.
    pub fn changes(&self) -> u64 {
        self.changes.load(Ordering::Relaxed)
    }

    /// The table of the figures so far, while the groups go on growing. Any error is left for the end.
    pub fn table_so_far(&self, terminal: Terminal) -> String {
        let Some(groups) = &*self.groups.merged(&self.spec) else { return String::new() };
        let rows = self.row_maker().finish(groups.rows(&self.spec));
        rows.and_then(|rows| Ok(table(&self.spec, rows, self.empty_step(groups)?, terminal))).unwrap_or_default()
    }

    /// Gives `print` the figures so far and the warnings about them, unless they have been printed. Whoever else calls
    /// waits until it returns.
    pub fn conclude(&self, print: impl FnOnce(&[u8], Vec<String>)) -> Result<()> {
        let mut held = self.groups.merged(&self.spec);
        let Some(groups) = held.take() else { return Ok(()) };
        self.groups.check(&self.spec)?;
        let mut maker = self.row_maker();
        let rows = maker.finish(groups.rows(&self.spec))?;
        self.has_rows.store(!rows.is_empty(), Ordering::Relaxed);
        let text = match self.report {
            Report::Rows(format) => self.write_rows(&rows, format),
            Report::Table(terminal) => table(&self.spec, rows, self.empty_step(&groups)?, terminal).into(),
            Report::Nothing => Vec::new(),
        };
        print(&text, groups.warnings(&self.spec).into_iter().chain(maker.warnings()).collect());
        // To free millions of groups one by one would only delay the exit.
        std::mem::forget(groups);
        Ok(())
    }

    fn row_maker(&self) -> RowMaker<'_> {
        RowMaker::new(&self.spec, self.decimal_mark.get().copied().unwrap_or_default())
    }

    /// The row of a step in which nothing matched, if a table is to show those.
    fn empty_step<'g>(&self, groups: &'g Groups) -> Result<Option<Row<'g>>> {
        // Otherwise the steps between two rows may not be empty, but left out or elsewhere.
        let plan = &self.spec.rows;
        let has_all_steps =
            self.spec.step.is_some() && plan.top.is_none() && plan.having.is_empty() && plan.sort.is_empty();
        if has_all_steps { self.row_maker().completed(groups.empty_row(&self.spec)) } else { Ok(None) }
    }

    fn write_rows(&self, rows: &[Row], format: RowFormat) -> Vec<u8> {
        let (writer, mut out) = (RowWriter::new(format, self.spec.names()), Vec::new());
        writer.header(&mut out, []);
        for row in rows {
            let time = row.slot.map(|slot| slot.to_string());
            let numbers: Vec<_> = row.cells.iter().map(|cell| cell.number().map(ToString::to_string)).collect();
            let figures = row.cells.iter().zip(&numbers).map(|(cell, number)| match number {
                Some(digits) => FieldValue::Numeral(digits.as_bytes()),
                None => cell.other(),
            });
            let time = time.iter().map(|time| FieldValue::Text(time.as_bytes()));
            writer.row(&mut out, time.chain(PackedValues(row.key.0)).chain(figures));
        }
        out
    }
}

impl Gatherer for Summary {
    fn gather(&self, entries: &[u8]) -> Result<()> {
        let outcome = self.groups.push(entries, &self.spec);
        self.changes.fetch_add(entries.len() as u64, Ordering::Relaxed);
        outcome
    }

    fn finish(&self, print: &mut dyn FnMut(&[u8])) -> Result<Vec<String>> {
        let mut all = Vec::new();
        self.conclude(|text, warnings| {
            print(text);
            all = warnings;
        })?;
        Ok(all)
    }
}
