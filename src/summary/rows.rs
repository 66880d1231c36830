//! From a summary's groups to the rows that are printed: arithmetic over figures, `--having`, `--sort` and `--top`.

use std::cmp::{Ordering, Reverse};
use std::io::Write;

use anyhow::{Result, anyhow};

use super::SummarySpec;
use super::kind_counts::Scale;
use crate::order::{Direction, KeyRule, KeyWriter};
use crate::quantity::{Decimal, DecimalMark, Quantity, QuantityKind};
use crate::query::{Query, RowCalculator};
use crate::record::{FieldId, FieldValue, Keyword, Kind, PackedValues, RecordBuffer, Slot as FieldSlot, pack};
use crate::scanner::{Halt, Limits};
use crate::text::{Subject, Unit, quoted};
use crate::time::Slot;

/// What is done with each group's figures.
#[derive(Debug)]
pub struct RowPlan {
    /// A query whose formulas are the expressions over figures.
    pub query: Query,
    /// The fields that those formulas read, and where the value of each comes from.
    pub inputs: Vec<(FieldId, Origin)>,
    /// The columns after the keys, with their headings. There is at least one.
    pub columns: Vec<(String, Origin)>,
    /// For each `--having`, the field that holds its result.
    pub having: Vec<FieldId>,
    pub sort: Vec<(Origin, KeyRule)>,
    pub top: Option<usize>,
    pub unit: Unit,
    pub limits: Limits,
}

/// Where one of a row's values comes from. A number is its place among the summary's keys or figures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The step of `--every`.
    Step,
    Key(usize),
    Figure(usize),
    Formula(FieldId),
}

#[derive(Clone)]
pub struct Row<'g> {
    pub slot: Option<Slot>,
    pub key: PackedValues<'g>,
    /// At first there is a cell for each figure. In the finished row there is one for each of the plan's columns.
    pub cells: Vec<Cell<'g>>,
    /// The row's key for `--sort`. Without that option, it orders the rows whose first cell is not a number.
    rank: Vec<u8>,
}

#[derive(Clone)]
pub enum Cell<'g> {
    Empty,
    Number(Decimal, Scale),
    /// A value that the group holds.
    Kept(FieldValue<'g>),
    /// Any other value, packed.
    Packed(Vec<u8>),
}

/// Makes the rows of one summary ready to print.
pub struct RowMaker<'s> {
    plan: &'s RowPlan,
    calculator: RowCalculator<'s>,
    writer: KeyWriter,
    /// The figure that is `&lines`, with its field.
    lines: Option<(FieldId, Origin)>,
}

impl<'g> Cell<'g> {
    /// A formula's result, in which a number may have a unit after it.
    fn computed(value: FieldValue) -> Self {
        let mut text = Vec::new();
        value.write(&mut text);
        match (value, Quantity::parse(&text)) {
            (FieldValue::Missing, _) => Cell::Empty,
            (FieldValue::Number(_) | FieldValue::Numeral(_), Some(Quantity { value, kind })) => {
                Cell::Number(value, if kind == QuantityKind::Duration { Scale::Durations } else { Scale::Numbers })
            }
            _ => Cell::packed(value),
        }
    }

    fn packed(value: FieldValue) -> Self {
        let mut packed = Vec::new();
        pack(&mut packed, value);
        Cell::Packed(packed)
    }

    pub fn number(&self) -> Option<&Decimal> {
        if let Cell::Number(number, _) = self { Some(number) } else { None }
    }

    /// The cell's value, if it is not a number.
    pub fn other(&self) -> FieldValue<'_> {
        match self {
            Cell::Empty | Cell::Number(..) => FieldValue::Missing,
            Cell::Kept(value) => *value,
            Cell::Packed(packed) => PackedValues(packed).next().unwrap_or(FieldValue::Missing),
        }
    }

    /// Copies the cell into a record. A duration keeps its unit there, so that it can be compared with another.
    fn stored_in(&self, record: &mut RecordBuffer) -> FieldSlot {
        let Cell::Number(number, scale) = self else { return record.copy_value(self.other()) };
        let unit = if *scale == Scale::Durations { "s" } else { "" };
        // Writing to memory cannot fail.
        record.copy(Kind::Numeral, |out| _ = write!(out, "{number}{unit}"))
    }
}

impl<'g> Row<'g> {
    pub fn new(slot: Option<Slot>, key: &'g [u8], cells: Vec<Cell<'g>>) -> Self {
        Row { slot, key: PackedValues(key), cells, rank: Vec::new() }
    }

    /// One of the values that the row has before any formula is evaluated.
    fn cell(&self, origin: Origin) -> Cell<'g> {
        let cell = match origin {
            Origin::Step => self.slot.map(|slot| Cell::packed(FieldValue::Text(slot.to_string().as_bytes()))),
            Origin::Key(place) => self.key.clone().nth(place).map(Cell::Kept),
            Origin::Figure(place) => Some(self.cells[place].clone()),
            Origin::Formula(_) => None,
        };
        cell.unwrap_or(Cell::Empty)
    }

    /// Orders rows by their group. No two rows tie in this order, or in the next two.
    fn by_group(&self, other: &Self) -> Ordering {
        let texts = |row: &Self| row.key.clone().map(FieldValue::text);
        self.slot.cmp(&other.slot).then_with(|| texts(self).cmp(texts(other))).then_with(|| self.key.0.cmp(other.key.0))
    }

    fn largest_first(&self, other: &Self) -> Ordering {
        let [own, others] = [self, other].map(|row| (Reverse(row.cells[0].number()), &row.rank));
        own.cmp(&others).then_with(|| self.by_group(other))
    }

    /// The order in which rows are printed if `--sort` gives none.
    fn usual_order(&self, other: &Self) -> Ordering {
        self.slot.cmp(&other.slot).then_with(|| self.largest_first(other))
    }
}

impl<'s> RowMaker<'s> {
    /// `decimal_mark` says how to read numbers in the keys.
    pub fn new(SummarySpec { rows: plan, .. }: &'s SummarySpec, decimal_mark: DecimalMark) -> Self {
        let query = &plan.query;
        let mut writer = KeyWriter::new(query.local_zone.clone(), query.time_reader.clone());
        writer.decimal_mark = decimal_mark;
        let lines =
            plan.inputs.iter().copied().find(|&(field, _)| query.schema.keyword_in(field) == Some(Keyword::Lines));
        RowMaker { plan, calculator: RowCalculator::new(query, plan.unit, plan.limits), writer, lines }
    }

    /// Returns the rows that pass `--having` and are among the `--top`, in order.
    pub fn finish<'g>(&mut self, mut groups: Vec<Row<'g>>) -> Result<Vec<Row<'g>>> {
        let plan = self.plan;
        // The example in a warning must be the same in every run.
        if !plan.query.formulas.is_empty() {
            groups.sort_unstable_by(Row::by_group);
        }
        let mut rows =
            groups.into_iter().filter_map(|row| self.completed(row).transpose()).collect::<Result<Vec<_>>>()?;
        let rules: Vec<_> = plan.sort.iter().map(|&(_, rule)| rule).chain([Self::BY_FIRST_CELL]).collect();
        if let Some(date) = self.writer.dater(&rules) {
            rows.iter_mut().for_each(|row| date(&mut row.rank));
        }
        let by_rank = |left: &Row, right: &Row| left.rank.cmp(&right.rank).then_with(|| left.usual_order(right));
        if let Some(top) = plan.top.filter(|&top| top < rows.len()) {
            rows.select_nth_unstable_by(top, if plan.sort.is_empty() { Row::largest_first } else { by_rank });
            rows.truncate(top);
        }
        if plan.sort.is_empty() {
            rows.sort_unstable_by(Row::usual_order)
        } else {
            rows.sort_unstable_by(by_rank)
        }
        Ok(rows)
    }

    const BY_FIRST_CELL: KeyRule = KeyRule { direction: Direction::Descending, is_level: false };

    /// Computes a group's printed cells and its sort key, or returns `None` if it fails `--having`.
    pub fn completed<'g>(&mut self, row: Row<'g>) -> Result<Option<Row<'g>>> {
        let RowMaker { plan, calculator, writer, lines } = self;
        let lines = lines.map(|(field, origin)| (field, row.cell(origin)));
        let text = lines.as_ref().and_then(|(_, cell)| cell.other().text()).unwrap_or_default();
        let subject = &Subject::new(text);
        let fill = |record: &mut RecordBuffer| {
            record.decimal_mark = writer.decimal_mark;
            for &(field, origin) in &plan.inputs {
                let slot = match &lines {
                    Some((own, _)) if *own == field => FieldSlot::InSubject(Kind::Text, 0, text.len() as u32),
                    _ => row.cell(origin).stored_in(record),
                };
                record.set(field, slot);
            }
        };
        let record = match text.len() > plan.limits.subject {
            true => Err(Halt::Subject(plan.limits.subject)),
            false => calculator.run(subject, fill),
        };
        let record = record.map_err(|halt| stopped(&row, &halt))?;
        if plan.having.iter().any(|&field| record.get(field) != FieldValue::Boolean(true)) {
            return Ok(None);
        }
        let cell = |origin| {
            if let Origin::Formula(field) = origin { Cell::computed(record.get(field)) } else { row.cell(origin) }
        };
        let cells: Vec<_> = plan.columns.iter().map(|&(_, origin)| cell(origin)).collect();
        writer.clear();
        for &(origin, rule) in &plan.sort {
            match cell(origin) {
                Cell::Number(number, _) => writer.push_number(&number, rule.direction),
                other => writer.push(other.other(), rule),
            }
        }
        if plan.sort.is_empty() && cells[0].number().is_none() {
            writer.push(cells[0].other(), Self::BY_FIRST_CELL);
        }
        Ok(Some(Row { cells, rank: writer.key.clone(), ..row }))
    }

    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.calculator.warnings().chain(self.writer.remarks.warnings().filter(|_| !self.plan.sort.is_empty()))
    }
}

fn stopped(row: &Row, halt: &Halt) -> anyhow::Error {
    let keys = row.key.clone().map(|key| quoted(key.text().unwrap_or_default()));
    let names: Vec<_> = row.slot.map(|slot| slot.to_string()).into_iter().chain(keys).collect();
    let group = if names.is_empty() { "the summary".to_owned() } else { format!("the group {}", names.join(", ")) };
    anyhow!("{group}: {halt}{}", halt.option())
}
