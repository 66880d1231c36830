//! `READER`, the primitive behind `JSONL`, `LOGFMT` and the tables: it matches the first record at or after the cursor.
//!
//! The text before the record is passed over, and is left out of a match or a capture that would start with it. A node
//! never starts inside a record that it has read, nor anywhere after the start of a faulty one. So the objects inside an
//! object are not taken for records, and a search from left to right reads each byte once.

use std::ops::Range;
use std::sync::Arc;

use super::stacks::TrailEntry;
use super::{Halt, Observer, Scanner, Search};
use crate::compile::{Extent, NodeId, Op, Program, Start};
use crate::record::{Depth, Fault, FieldId, FieldValue, Format, Names, Reader, SubjectSize, Table};
use crate::text::Newline;
use crate::value::{Datum, NamedField, TokenType};

/// The readers of a program's `READER` nodes.
#[derive(Debug, Default)]
pub struct Readers {
    /// The readers, in the order of their nodes.
    nodes: Vec<NodeReader>,
    /// Each record of the latest match: the place of its reader in `nodes`, and its start.
    matched: Vec<(usize, usize)>,
}

#[derive(Debug)]
struct NodeReader {
    node: NodeId,
    reader: Box<dyn Reader>,
    /// Whether its fields become indirect assignments, and so are not filled in from here.
    assigns: bool,
    latest: Option<LatestRead>,
}

/// The record that a node found last in this subject.
#[derive(Clone, Copy, Debug)]
struct LatestRead {
    cursor: usize,
    /// The record's start, or the subject's end if there was no record.
    start: usize,
    /// The record's end, or the fault in it.
    outcome: Result<usize, Fault>,
}

impl Readers {
    /// Makes readers that fill in only these fields.
    pub(super) fn new(program: &Program, fields: &[(FieldId, &str)]) -> Self {
        let nodes = program.numbered().take_while(|_| program.effects.has_reader).filter_map(|(node, with)| {
            let Op::Read(format) = with.op else { return None };
            let assigns = program.assigns_keys && matches!(format.names, Names::Keys);
            Some(NodeReader {
                node,
                reader: (format.new_reader)(fields, program.reader_options),
                assigns,
                latest: None,
            })
        });
        Readers { nodes: nodes.collect(), matched: Vec::new() }
    }

    #[inline(always)]
    pub(super) fn begin_subject(&mut self) {
        self.nodes.iter_mut().for_each(|node| node.latest = None);
    }
}

impl Scanner {
    /// The subjects from now on are rows of this table.
    pub fn begin_table(&mut self, table: &Arc<Table>) {
        self.readers.nodes.iter_mut().for_each(|node| node.reader.begin_table(table));
    }

    /// Gives `visit` the reader and the start of each record in the latest match, in order.
    #[inline]
    pub fn each_record(&mut self, mut visit: impl FnMut(&mut dyn Reader, usize)) {
        let Readers { nodes, matched } = &mut self.readers;
        matched.iter().for_each(|&(place, start)| visit(&mut *nodes[place].reader, start));
    }
}

impl Search<'_> {
    /// Whether the pattern is one reader and nothing more, so that [`Search::next_record`] can be used.
    #[inline(always)]
    pub fn is_lone_reader(&self) -> bool {
        self.program.effects.is_lone_reader && !self.program.assigns_keys && self.scanner.skipped.is_empty()
    }

    /// Does the work of [`Search::next`] for a pattern that is a lone reader. There is no choice to make, so it needs
    /// no stacks.
    #[inline(always)]
    pub fn next_record(&mut self) -> Result<Option<Range<usize>>, Halt> {
        let (Readers { nodes, matched }, subject) = (&mut self.scanner.readers, &self.subject);
        self.scanner.budget.admit(subject.text.len())?;
        let Some(cursor) = self.sweep.from.take().filter(|&cursor| cursor < subject.text.len()) else {
            return Ok(None);
        };
        let Some(start) = nodes[0].reader.next_start(subject.text, cursor) else { return Ok(None) };
        match nodes[0].reader.read(subject, start) {
            Ok(end) => {
                matched.clear();
                matched.push((0, start));
                (self.sweep.from, self.sweep.last_end) =
                    (Some(end).filter(|_| self.program.start == Start::Anywhere), Some(end));
                Ok(Some(start..end))
            }
            Err(fault) => self.halt_for(self.program.formats[0], fault, start).map_or(Ok(None), Err),
        }
    }

    #[inline(never)]
    pub(super) fn read(&mut self, format: &Format, needle: NodeId, cursor: usize) -> Result<Option<usize>, Halt> {
        let place = self.scanner.readers.nodes.partition_point(|known| known.node < needle);
        let reading = match self.scanner.readers.nodes[place].latest {
            Some(latest) if (latest.cursor..=latest.start).contains(&cursor) => latest,
            Some(latest) if cursor > latest.start && !latest.outcome.is_ok_and(|end| cursor >= end) => return Ok(None),
            _ => self.read_afresh(format, place, cursor),
        };
        match reading.outcome {
            Ok(_) if reading.start > cursor && self.must_take_line_from(cursor) => Ok(None),
            Ok(end) => {
                let [reader, cursor, start] = [place, cursor, reading.start].map(|number| number as u32);
                self.scanner.stacks.trail.push(TrailEntry::Read { reader, cursor, start });
                Ok(Some(end))
            }
            Err(fault) if let Some(halt) = self.halt_for(format, fault, reading.start) => Err(halt),
            Err(fault) => {
                self.scanner.fault = Some(fault);
                Ok(None)
            }
        }
    }

    #[inline(always)]
    fn read_afresh(&mut self, format: &Format, place: usize, cursor: usize) -> LatestRead {
        let text = self.subject.text;
        let next_start = |from| self.scanner.readers.nodes[place].reader.next_start(text, from);
        let mut found = next_start(cursor);
        while !self.scanner.skipped.is_empty()
            && let Some(end) = found.and_then(|start| self.end_of_skipped(start))
        {
            found = next_start(end);
        }
        let node = &mut self.scanner.readers.nodes[place];
        let none = Fault::Invalid { at: cursor, expected: format.record };
        let outcome = found.map_or(Err(none), |start| node.reader.read(&self.subject, start));
        self.scanner.budget.count_scan(outcome.unwrap_or(text.len()) - cursor);
        *node.latest.insert(LatestRead { cursor, start: found.unwrap_or(text.len()), outcome })
    }

    /// Whether the match must start at this cursor. Under `-x` it must include the start of its line, so no text there
    /// can be skipped.
    fn must_take_line_from(&self, cursor: usize) -> bool {
        let is_line_start = cursor == 0 || self.subject.text[cursor - 1] == b'\n';
        is_line_start && matches!(self.program.extent, Extent::Subject | Extent::Lines)
    }

    /// Returns the error for a fault, or `None` if the fault only means that the record at `start` is no match.
    fn halt_for(&self, format: &Format, fault: Fault, start: usize) -> Option<Halt> {
        // Only a record that nests can hide where the next one starts.
        let can_hide_next = format.has_paths() && self.program.reader_options.size == SubjectSize::WholeInput;
        let (at, message) = match fault {
            Fault::Limit { at, message } => (at, message.to_owned()),
            Fault::Invalid { at, expected } if can_hide_next && at > start => (at, format!("expected {expected}")),
            Fault::Invalid { .. } => return None,
        };
        let line = Newline::Lf.line_around(self.subject.text, 0, at);
        let column = self.program.unit.count(&self.subject.text[line.start..at]) + 1;
        Some(Halt::Record(at, format!("{message}, at column {column}").into()))
    }

    /// Notes the records of the match that was tried at `start`, and gives where that match really starts.
    #[inline(never)]
    pub(super) fn keep_records(&mut self, mut start: usize) -> usize {
        let Scanner { stacks, readers, .. } = &mut *self.scanner;
        readers.matched.clear();
        for entry in &stacks.trail {
            if let TrailEntry::Read { reader, cursor, start: record } = *entry {
                if !readers.nodes[reader as usize].assigns {
                    readers.matched.push((reader as usize, record as usize));
                }
                start = if cursor as usize == start { record as usize } else { start };
            }
        }
        start
    }

    /// Makes the indirect assignments for a record of the match, if its reader is one that makes any.
    #[inline(never)]
    pub(super) fn assign_keys(
        &mut self,
        reader: usize,
        start: usize,
        observer: &mut impl Observer,
    ) -> Result<(), Halt> {
        let Scanner { readers, machine, budget, .. } = &mut *self.scanner;
        let (node, mut outcome) = (&mut readers.nodes[reader], Ok(()));
        if node.assigns {
            node.reader.each_field(&self.subject, start, Depth::Top, &mut |name, value| {
                let token_type = matches!(value, FieldValue::Numeral(_)).then_some(TokenType::Number);
                let field = NamedField { name, value: Datum::Text(value.text().unwrap_or_default()), token_type };
                outcome = outcome
                    .and_then(|()| machine.assign_named(field))
                    .map(|capture| observer.assign_named(field, capture));
            });
        }
        outcome.map_err(|_| Halt::String(budget.limits.subject))
    }

    /// Where a capture really starts. Its frame is at `frame` in the trail, and was pushed with the cursor at `start`.
    #[cold]
    pub(super) fn start_of_capture(&mut self, frame: usize, start: u32) -> u32 {
        let inside = &self.scanner.stacks.trail[frame..];
        self.scanner.budget.effort += inside.len() as u64;
        inside.iter().fold(start, |start, entry| match *entry {
            TrailEntry::Read { cursor, start: record, .. } if cursor == start => record,
            _ => start,
        })
    }

    /// Called when a look-ahead, whose frame is at `frame`, has put the cursor back. The text that it skipped is then
    /// not skipped after all.
    #[cold]
    pub(super) fn unread(&mut self, frame: usize) {
        for entry in self.scanner.stacks.trail.iter_mut().skip(frame) {
            if let TrailEntry::Read { cursor, start, .. } = entry {
                *cursor = *start;
            }
        }
    }
}
