//! A summary as a kind of output. It writes an entry for each match.
//!
//! An entry is packed values: the group's key, and then a value for each tally that takes a field. The key holds the
//! step of time, if there is one, and a packed value for each of `--by`.

use std::sync::Arc;

use super::groups::TallyPlan;
use super::report::{Report, Summary};
use crate::matcher::Found;
use crate::output::{Column, Coverage, Gatherer, Note, NoteKind, Passage, RowFormat, Sink, Wants, Writer};
use crate::query::Topic;
use crate::record::{pack, pack_text};
use crate::text::quoted;
use crate::value::{Decimal, is_blank};

#[derive(Clone)]
pub struct SummarySink {
    summary: Arc<Summary>,
    /// The fields that follow the key in an entry.
    values: Vec<Column>,
    /// Those that must be numbers, until one has drawn a warning.
    checked: Vec<Column>,
    /// Whether null, `""`, `1` and `"1"` are told apart. Elsewhere they would be rows that look the same.
    has_typed_keys: bool,
}

impl SummarySink {
    pub fn new(summary: Arc<Summary>) -> Self {
        let (figures, plan) = (&summary.spec.figures, TallyPlan::of(&summary.spec));
        let first_user = |place| figures.iter().zip(&plan.places).find(|(_, used)| **used == place);
        let values = (0..plan.tallies.len()).filter_map(|place| first_user(place)?.0.column.clone()).collect();
        let numeric = figures.iter().filter(|figure| figure.statistic.needs_numbers());
        let mut checked: Vec<_> = numeric.filter_map(|figure| figure.column.clone()).collect();
        checked.dedup_by_key(|column| column.selector);
        SummarySink {
            values,
            checked,
            has_typed_keys: matches!(summary.report, Report::Rows(RowFormat::Json)),
            summary,
        }
    }

    /// Warns of the first value that is left out of a figure for being no number.
    fn check(&mut self, out: &mut Writer, found: &Found, line: &Passage) {
        let unfit = self.checked.iter().find_map(|column| {
            let text = column.selector.value(found, line).text()?;
            (Decimal::parse(text).is_none() && !is_blank(text)).then_some((&column.name, text))
        });
        if let Some((name, text)) = unfit {
            let message = format!("--stats: {name} is {}, which is not a number and is left out", quoted(text));
            out.note(Note::about(line.label.path, None, NoteKind::SingleWarning(Topic::Figure), &message));
            self.checked.clear();
        }
    }
}

impl Sink for SummarySink {
    fn wants(&self) -> Wants {
        let fields = self.summary.spec.keys.iter().chain(&self.values).map(|column| column.selector);
        Wants { coverage: Coverage::EveryMatch, ..Wants::of_selectors(fields) }
    }

    fn gatherer(&self) -> Option<Arc<dyn Gatherer>> {
        Some(self.summary.clone())
    }

    fn found(&mut self, writer: &mut Writer, found: &Found, line: &Passage) {
        self.check(writer, found, line);
        let (spec, out, mut is_faithful) = (&self.summary.spec, writer.bytes(), true);
        pack_text(out, |out| {
            out.extend(spec.step.zip(*found.time).into_iter().flat_map(|(step, time)| step.slot_of(time).to_bytes()));
            for cell in spec.keys.iter().map(|key| key.selector.value(found, line)) {
                if self.has_typed_keys {
                    is_faithful &= cell.text().is_none_or(|text| simdutf8::basic::from_utf8(text).is_ok());
                    pack(out, cell);
                } else {
                    pack_text(out, |out| cell.write(out));
                }
            }
        });
        self.values.iter().for_each(|column| pack(out, column.selector.value(found, line)));
        writer.has_replaced_bytes |= !is_faithful;
    }

    fn footer(&self, out: &mut Vec<u8>) {
        self.summary.conclude(|text| *out = text);
    }
}
