//! A summary as a kind of output. It writes an entry for each match.
//!
//! An entry is packed values: the group's key, and then a value for each tally that takes a field. The key holds the
//! step of time, if there is one, and a packed value for each of `--by`.
//!
//! If `--by` names a path with `[]`, a match gives an entry for each element. If a figure does, its value in the entry
//! is the packed values of the elements.

use std::sync::Arc;

use foldhash::HashSet;

use super::Figure;
use super::groups::TallyPlan;
use super::plain_entry::{PlainEntry, is_number};
use super::report::{Report, Summary};
use super::thread_groups::OwnGroups;
use crate::matcher::Found;
use crate::output::{Column, Coverage, Gatherer, Note, NoteKind, Passage, RowFormat, Selector, Sink, Wants, Writer};
use crate::quantity::{CommaReading, DecimalMark};
use crate::query::Topic;
use crate::record::{ChosenElement, FieldId, FieldValue, Table, pack, pack_text};
use crate::syntax::Statistic;
use crate::text::quoted;
use crate::value::is_blank;

#[derive(Clone)]
pub struct SummarySink {
    summary: Arc<Summary>,
    own_groups: OwnGroups,
    plain: Option<PlainEntry>,
    /// The fields that follow the key in an entry, each with the first statistic that takes it there.
    values: Vec<(Selector, Statistic)>,
    /// Those that must be numbers, until one has drawn a warning.
    checked: Vec<(Column, Statistic)>,
    /// The keys of the groups whose `&lines` have this subject already.
    joined: HashSet<Vec<u8>>,
    /// Whether a number whose point may part its thousands has drawn a warning.
    has_doubted: bool,
    /// Whether null, `""`, `1` and `"1"` are told apart. Elsewhere they would be rows that look the same.
    has_typed_keys: bool,
    /// The keys whose paths have `[]`, and the elements that the first few of them are at.
    lists: Vec<FieldId>,
    chosen: Vec<ChosenElement>,
}

impl SummarySink {
    pub fn new(summary: Arc<Summary>) -> Self {
        let (figures, plan) = (&summary.spec.figures, TallyPlan::of(&summary.spec));
        let first_user = |place| figures.iter().zip(&plan.places).find(|(_, used)| **used == place);
        let taken = |figure: &Figure| Some((figure.column.clone()?, figure.statistic));
        let values = (0..plan.tallies.len()).filter_map(|place| taken(first_user(place)?.0));
        let mut checked: Vec<_> =
            figures.iter().filter_map(taken).filter(|(_, statistic)| statistic.needs_numbers()).collect();
        checked.dedup_by_key(|(column, statistic)| (column.selector, statistic.takes_times()));
        let list = |key: &Column| if let Selector::List(field) = key.selector { Some(field) } else { None };
        let values: Vec<_> = values.map(|(column, statistic)| (column.selector, statistic)).collect();
        let has_typed_keys = matches!(summary.report, Report::Rows(RowFormat::Json));
        SummarySink {
            plain: PlainEntry::of(&summary.spec, &values).filter(|_| !has_typed_keys),
            values,
            own_groups: OwnGroups::default(),
            joined: HashSet::default(),
            checked,
            has_doubted: false,
            lists: summary.spec.keys.iter().filter_map(list).collect(),
            chosen: Vec::new(),
            has_typed_keys,
            summary,
        }
    }

    #[inline(never)]
    fn check_and_write(&mut self, writer: &mut Writer, found: &Found, line: &Passage) {
        self.check(writer, found, line);
        if self.lists.is_empty() {
            self.write_entry(writer, found, line)
        } else {
            self.write_entries(writer, found, line)
        }
    }

    /// Warns of the first value that is left out of a figure for being no number.
    fn check(&mut self, out: &mut Writer, found: &Found, line: &Passage) {
        let unfit = self.checked.iter().find_map(|(column, statistic)| {
            let is_time =
                |text| statistic.takes_times() && self.summary.spec.rows.query.time_reader.whole(text).is_ok();
            let is_respelt = |value| matches!(found.record.comma_reading(|| value), CommaReading::Respelt(_));
            let unfit = |value| {
                FieldValue::text(value)
                    .filter(|text| !is_number(text) && !is_blank(text) && !is_time(text) && !is_respelt(value))
            };
            let text = match column.selector {
                Selector::List(field) => found.record.elements(field, &[]).find_map(|(_, value)| unfit(value)),
                selector => unfit(selector.value(found, line)),
            };
            Some((&column.name, text?))
        });
        if let Some((name, text)) = unfit {
            let message = format!("--stats: {name} is {}, which is not a number and is left out", quoted(text));
            out.note(Note::about(line.label.path, None, NoteKind::SingleWarning(Topic::Figure), &message));
            self.checked.clear();
        }
    }

    /// Writes an entry for each element of the next list, and of those after it.
    fn write_entries(&mut self, writer: &mut Writer, found: &Found, line: &Passage) {
        let Some(&list) = self.lists.get(self.chosen.len()) else { return self.write_entry(writer, found, line) };
        for (element, _) in found.record.elements(list, &self.chosen) {
            self.chosen.push((list, element));
            self.write_entries(writer, found, line);
            self.chosen.pop();
        }
    }

    #[inline(always)]
    fn write_entry(&mut self, writer: &mut Writer, found: &Found, line: &Passage) {
        let (spec, out, mut is_faithful) = (&self.summary.spec, writer.bytes(), true);
        let elements = |field| found.record.elements(field, &self.chosen).map(|(_, value)| value);
        let start = out.len();
        pack_text(
            out,
            #[inline(always)]
            |out| {
                if let (Some(step), Some(time)) = (spec.step, found.record.time()) {
                    out.extend_from_slice(&step.slot_of(time).to_bytes());
                }
                for key in &spec.keys {
                    let value = match key.selector {
                        Selector::List(field) => elements(field).next().unwrap_or(FieldValue::Missing),
                        selector => selector.value(found, line),
                    };
                    if self.has_typed_keys {
                        is_faithful &= is_utf8(value);
                        pack(out, value);
                    } else {
                        pack_text(
                            out,
                            #[inline(always)]
                            |out| value.write(out),
                        );
                    }
                }
            },
        );
        let (key, mut is_doubtful) = (start..out.len(), false);
        let is_timer = |selector: Selector| selector.field().is_some_and(|field| spec.timers.contains(&field));
        for &(selector, statistic) in &self.values {
            match selector {
                Selector::List(field) => pack_text(out, |out| elements(field).for_each(|value| pack(out, value))),
                Selector::Subject
                    if statistic == Statistic::Joined && !self.joined.insert(out[key.clone()].to_vec()) =>
                {
                    pack(out, FieldValue::Missing)
                }
                selector => match selector.value(found, line) {
                    value if statistic.keeps_values() => {
                        is_faithful &= !self.has_typed_keys || is_utf8(value);
                        pack(out, value)
                    }
                    value if value.text() == Some(b"-1") && is_timer(selector) => pack(out, FieldValue::Missing),
                    value => match found.record.comma_reading(|| value) {
                        CommaReading::Respelt(number) => pack(out, FieldValue::Text(&number)),
                        reading => {
                            is_doubtful |= reading == CommaReading::Doubtful;
                            pack(out, value)
                        }
                    },
                },
            }
        }
        writer.has_replaced_bytes |= !is_faithful;
        if is_doubtful && !std::mem::replace(&mut self.has_doubted, true) {
            let message = format!("--stats: {}", CommaReading::DOUBT);
            writer.note(Note::about(line.label.path, None, NoteKind::SingleWarning(Topic::DecimalMark), &message));
        }
    }
}

impl Sink for SummarySink {
    fn wants(&self) -> Wants {
        let fields = self
            .summary
            .spec
            .keys
            .iter()
            .map(|key| key.selector)
            .chain(self.values.iter().map(|&(selector, _)| selector));
        Wants { coverage: Coverage::EveryMatch, ..Wants::of_selectors(fields) }
    }

    fn gatherer(&self) -> Option<Arc<dyn Gatherer>> {
        Some(self.summary.clone())
    }

    fn table_header(&mut self, _: &mut Writer, table: &Arc<Table>, _: &Passage) {
        if table.decimal_mark == DecimalMark::Comma {
            self.summary.decimal_mark.get_or_init(|| table.decimal_mark);
        }
    }

    #[inline(always)]
    fn selected(&mut self, _: &mut Writer, _: &Passage) {
        if !self.joined.is_empty() {
            self.joined = HashSet::default();
        }
    }

    #[inline(always)]
    fn found(&mut self, writer: &mut Writer, found: &Found, line: &Passage) {
        if !self.plain.as_ref().is_some_and(|plain| plain.write(found.record, writer.bytes())) {
            self.check_and_write(writer, found, line);
        }
    }

    fn end_block(&mut self, _: &mut Writer, _: &[u8], _: &[u8]) {
        self.summary.groups.catch_up(&mut self.own_groups, &self.summary.spec);
    }
}

fn is_utf8(value: FieldValue) -> bool {
    value.text().is_none_or(|text| simdutf8::basic::from_utf8(text).is_ok())
}
