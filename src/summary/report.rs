//! A summary as it grows, and what is printed of it in the end.

use std::sync::Mutex;

use anyhow::{Result, ensure};

use super::SummarySpec;
use super::groups::{Groups, Row};
use super::table::{Terminal, table};
use crate::output::{Gatherer, RowFormat, RowWriter};
use crate::record::{FieldValue, PackedValues};
use crate::threads::lock;

#[derive(Clone, Copy, Debug)]
pub enum Report {
    Rows(RowFormat),
    Table(Terminal),
}

#[derive(Debug)]
pub struct Summary {
    pub spec: SummarySpec,
    pub report: Report,
    /// `None` once it has been printed.
    groups: Mutex<Option<Groups>>,
}

impl Summary {
    pub fn new(spec: SummarySpec, report: Report) -> Self {
        Summary { groups: Mutex::new(Some(Groups::new(&spec))), spec, report }
    }

    /// Gives `print` the figures so far and the warnings about them, unless they have been printed. Whoever else calls waits until it returns.
    pub fn conclude(&self, print: impl FnOnce(&[u8], Vec<String>)) {
        let mut held = lock(&self.groups);
        let Some(groups) = held.take() else { return };
        let rows = groups.rows(&self.spec);
        let text = match self.report {
            Report::Rows(format) => self.write_rows(&rows, format),
            Report::Table(terminal) => table(&self.spec, rows, &groups.empty_figures(&self.spec), terminal).into(),
        };
        print(&text, groups.warnings(&self.spec));
        // To free millions of groups one by one would only delay the exit.
        std::mem::forget(groups);
    }

    fn write_rows(&self, rows: &[Row], format: RowFormat) -> Vec<u8> {
        let (writer, mut out) = (RowWriter::new(format, self.spec.names()), Vec::new());
        writer.header(&mut out, []);
        for row in rows {
            let time = row.slot.map(|slot| slot.to_string());
            let figures: Vec<_> = row.figures.iter().map(|figure| figure.as_ref().map(ToString::to_string)).collect();
            let figures = figures
                .iter()
                .map(|figure| figure.as_ref().map_or(FieldValue::Missing, |text| FieldValue::Numeral(text.as_bytes())));
            let time = time.iter().map(|time| FieldValue::Text(time.as_bytes()));
            writer.row(&mut out, time.chain(PackedValues(row.key.0)).chain(figures));
        }
        out
    }
}

impl Gatherer for Summary {
    fn gather(&self, entries: &[u8]) -> Result<()> {
        let Some(groups) = &mut *lock(&self.groups) else { return Ok(()) };
        groups.add(PackedValues(entries));
        ensure!(
            groups.weight <= self.spec.limit,
            "the summary needs more memory than the limit of {} bytes (--max-summary); \
             it grows with the groups, and with the different values under distinct or a percentile",
            self.spec.limit
        );
        Ok(())
    }

    fn finish(&self, print: &mut dyn FnMut(&[u8])) -> Result<Vec<String>> {
        let mut all = Vec::new();
        self.conclude(|text, warnings| {
            print(text);
            all = warnings;
        });
        Ok(all)
    }
}
