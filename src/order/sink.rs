//! A sink that wraps another, and turns each thing that the inner one prints into an entry to sort.
//!
//! What is printed for a match is sorted by that match's key. What is printed for a whole subject is sorted by the key
//! of its first match.

use std::sync::Arc;

use super::entry::Entry;
use super::key::KeyWriter;
use super::sorting::{KeySource, Sorting};
use crate::matcher::{Found, Repetition};
use crate::output::{
    Detail, Gatherer, Label, Note, NoteKind, Passage, Printout, Selector, Sink, TableHeader, Wants, Writer,
};
use crate::quantity::Amount;
use crate::query::{Omitted, first_line};
use crate::record::{FieldValue, Table};
use crate::threads::lock;
use crate::time::Stamp;
use crate::value::Datum;

const OTHER_HEADINGS: &str = "its headings differ from the last file's, so their rows cannot be sorted under one header; \
                              --fields takes the same columns from each";

pub struct SortSink<'a> {
    sorting: Arc<Sorting>,
    inner: Box<dyn Printer + 'a>,
    /// Whether the inner sink wants to be told of each match.
    passes_matches: bool,
    /// What the inner sink has printed for the next entry.
    printed: Printout,
    writer: KeyWriter,
    /// Whether the writer holds the key of a match for which nothing has been printed yet.
    has_key: bool,
    cutoff: Option<Vec<u8>>,
    /// Whether this block has given an example of a match with no time.
    has_shown_untimed: bool,
}

/// A [`Sink`] that can be boxed. The search is then compiled once for sorting, and not once more for each sink.
trait Printer: Sync {
    fn boxed<'a>(&self) -> Box<dyn Printer + 'a>
    where
        Self: 'a;
    fn wants(&self) -> Wants;
    fn header(&self, out: &mut Vec<u8>);
    fn print(&mut self, out: &mut Writer, what: Printable);
    fn asks_for_later_match(&self) -> bool;
}

/// A call of one of a sink's methods.
enum Printable<'a> {
    TableHeader(&'a Arc<Table>, &'a Passage<'a>),
    Match(&'a Found<'a>, &'a Passage<'a>),
    Subject(&'a Passage<'a>),
    Output(Datum<'a>, &'a Label<'a>),
    LaterMatch(&'a [u8], u64),
}

impl<S: Sink> Printer for S {
    fn boxed<'a>(&self) -> Box<dyn Printer + 'a>
    where
        Self: 'a,
    {
        Box::new(self.clone())
    }

    fn wants(&self) -> Wants {
        Sink::wants(self)
    }

    fn header(&self, out: &mut Vec<u8>) {
        Sink::header(self, out);
    }

    fn print(&mut self, out: &mut Writer, what: Printable) {
        match what {
            Printable::TableHeader(table, header) => self.table_header(out, table, header),
            Printable::Match(found, line) => self.found(out, found, line),
            Printable::Subject(passage) => {
                self.selected(out, passage);
                // Sorting will move the next output elsewhere, so the inner sink must finish any line that it has open.
                self.end_block(out, passage.block, passage.label.path);
            }
            Printable::Output(value, label) => self.output(out, value, label),
            Printable::LaterMatch(path, line) => self.has_later_match(out, path, line),
        }
    }

    fn asks_for_later_match(&self) -> bool {
        Sink::asks_for_later_match(self)
    }
}

impl Clone for SortSink<'_> {
    fn clone(&self) -> Self {
        SortSink::around(self.inner.boxed(), self.sorting.clone())
    }
}

impl<'a> SortSink<'a> {
    pub fn new(inner: &(impl Sink + 'a), sorting: Arc<Sorting>) -> Self {
        SortSink::around(inner.boxed(), sorting)
    }

    fn around(inner: Box<dyn Printer + 'a>, sorting: Arc<Sorting>) -> Self {
        let (writer, passes_matches) = (lock(&sorting.writer).another(), inner.wants().detail == Detail::Matches);
        let (printed, has_key, cutoff, has_shown_untimed) = Default::default();
        SortSink { sorting, inner, passes_matches, printed, writer, has_key, cutoff, has_shown_untimed }
    }

    /// Adds what the inner sink prints to `self.printed`, and passes on its notes.
    fn print(&mut self, out: &mut Writer, what: Printable) {
        let mut keep_all = |_: &mut Printout| {};
        let mut writer = Writer::new(&mut self.printed, &mut keep_all);
        self.inner.print(&mut writer, what);
        out.has_replaced_bytes |= writer.has_replaced_bytes;
        self.printed.notes.drain(..).for_each(|(_, note)| out.note(note));
    }

    /// Makes an entry of what has been printed, if anything has.
    fn write_entry(&mut self, out: &mut Writer) {
        if self.printed.bytes.is_empty() {
            return;
        }
        let KeyWriter { key, class, .. } = &self.writer;
        if *class != 0 || self.cutoff.as_ref().is_none_or(|cutoff| key < cutoff) {
            Entry::write(out.bytes(), key, *class, &self.printed.bytes);
        }
        self.printed.bytes.clear();
        self.has_key = false;
    }

    fn write_key(&mut self, out: &mut Writer, found: &Found, line: &Passage) {
        let (record, mut is_untimed) = (found.record, false);
        self.writer.clear();
        self.writer.decimal_mark = record.decimal_mark();
        for (&source, &rule) in self.sorting.spec.sources.iter().zip(&self.sorting.spec.rules) {
            let value = match source {
                KeySource::Value(selector) => selector.value(found, line),
                KeySource::FieldOrTime(field) | KeySource::TimeOrField(field) => record.get(field),
                KeySource::Time => FieldValue::Missing,
            };
            let takes_time = match source {
                KeySource::Value(_) => false,
                KeySource::TimeOrField(_) => !is_quantity(value),
                KeySource::Time | KeySource::FieldOrTime(_) => value == FieldValue::Missing,
            };
            match record.time().filter(|_| takes_time) {
                Some(time) => self.writer.push_time(time, rule.direction),
                None => self.writer.push(value, rule),
            }
            is_untimed |= takes_time && record.time().is_none() && value == FieldValue::Missing;
        }
        self.has_key = true;
        if is_untimed && !record.subject.text.trim_ascii_start().is_empty() {
            let is_first = !std::mem::replace(&mut self.has_shown_untimed, true);
            out.printout.omissions.add(
                Omitted::SortedWithNoTime,
                is_first.then(|| first_line(&line.block[line.span.start..line.span.end])),
            );
        }
    }

    /// Writes a key with no values. What a failed match has assigned to `OUTPUT` gets this, and goes last.
    fn write_empty_key(&mut self) {
        self.writer.clear();
        self.sorting.spec.rules.iter().for_each(|&rule| self.writer.push(FieldValue::Missing, rule));
    }
}

/// Whether a value is a number or a quantity, and not Unix time.
fn is_quantity(value: FieldValue) -> bool {
    value.text().is_some_and(|text| Amount::parse(text).is_some() && Stamp::parse(text).is_err())
}

impl Sink for SortSink<'_> {
    fn wants(&self) -> Wants {
        let selectors = self.sorting.spec.sources.iter().filter_map(|source| match *source {
            KeySource::Value(selector) => Some(selector),
            KeySource::FieldOrTime(field) | KeySource::TimeOrField(field) => Some(Selector::Field(field)),
            KeySource::Time => None,
        });
        let (of_keys, mut wants) = (Wants::of_selectors(selectors), self.inner.wants());
        if !self.passes_matches {
            wants = Wants { detail: Detail::Matches, repetition: Repetition::First, record: of_keys.record, ..wants };
        }
        wants.record.fields = wants.record.fields.union(of_keys.record.fields);
        wants.reads_subject |= of_keys.reads_subject;
        Wants { line_numbers: wants.line_numbers || of_keys.line_numbers, ..wants }
    }

    fn gatherer(&self) -> Option<Arc<dyn Gatherer>> {
        Some(self.sorting.clone())
    }

    fn header(&self, out: &mut Vec<u8>) {
        self.inner.header(out);
    }

    /// The header is printed at once, and so stays on top.
    fn table_header(&mut self, out: &mut Writer, table: &Arc<Table>, header: &Passage) {
        self.print(out, Printable::TableHeader(table, header));
        if let Some(printed) = self.printed.table_header.take().filter(|printed| !printed.bytes.is_empty()) {
            let warning = Some(Note::about(header.label.path, None, NoteKind::Error, OTHER_HEADINGS));
            out.table_header(TableHeader { identity: table.headings.names().join(&0), bytes: printed.bytes, warning });
        }
    }

    fn found(&mut self, out: &mut Writer, found: &Found, line: &Passage) {
        if self.passes_matches {
            self.print(out, Printable::Match(found, line));
        }
        if !self.has_key || !self.printed.bytes.is_empty() {
            self.write_key(out, found, line);
        }
        self.write_entry(out);
    }

    fn selected(&mut self, out: &mut Writer, passage: &Passage) {
        self.print(out, Printable::Subject(passage));
        self.write_entry(out);
        self.has_key = false;
    }

    fn output(&mut self, out: &mut Writer, value: Datum, label: &Label) {
        self.print(out, Printable::Output(value, label));
    }

    fn asks_for_later_match(&self) -> bool {
        self.inner.asks_for_later_match()
    }

    fn has_later_match(&mut self, out: &mut Writer, path: &[u8], line: u64) {
        self.print(out, Printable::LaterMatch(path, line));
    }

    fn end_block(&mut self, out: &mut Writer, _: &[u8], _: &[u8]) {
        self.write_empty_key();
        self.write_entry(out);
        let mut shared = lock(&self.sorting.writer);
        shared.years.include(&self.writer.years);
        shared.remarks.append(&mut self.writer.remarks);
        self.cutoff.clone_from(&lock(&self.sorting.cutoff));
        self.has_shown_untimed = false;
    }
}
