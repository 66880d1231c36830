//! Where a record's time comes from, and whether the input has shown any.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::record::{FieldId, FieldValue, Record, Schema};
use crate::text::{Division, Newline};
use crate::time::{Period, Stamp};
use crate::value::{Datum, is_blank};

/// What the usual loggers call the time.
const TIME_KEYS: [&str; 4] = ["time", "ts", "timestamp", "t"];

#[derive(Debug)]
pub struct Timing {
    pub option: TimeOption,
    pub period: Period,
    source: TimeSource,
    has_looked: AtomicBool,
    has_found: AtomicBool,
}

#[derive(Debug)]
enum TimeSource {
    Capture(FieldId),
    /// The first of these keys that holds a time, or else the subject's start.
    Keys(Vec<FieldId>),
    SubjectStart,
    /// Of the line in which the match starts, where the subject is all of the input.
    LineStart,
}

/// The option that asks for times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TimeOption {
    Every,
    Since,
    Until,
}

impl fmt::Display for TimeOption {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            TimeOption::Every => "--every",
            TimeOption::Since => "--since",
            TimeOption::Until => "--until",
        })
    }
}

/// Why a record has no time.
pub enum Untimed<'a> {
    Absent,
    Unreadable(Datum<'a>),
}

impl Timing {
    /// The keys that may hold the time are added to `schema`. `is_multiline` is whether the subject is all of the input.
    pub fn new(option: TimeOption, period: Period, schema: &mut Schema, is_multiline: bool) -> Self {
        let source = match schema.capture_named(b"time") {
            Some(capture) => TimeSource::Capture(capture),
            None if schema.has_keys => TimeSource::Keys(TIME_KEYS.map(|key| schema.add_key(key, None)).into()),
            None if is_multiline => TimeSource::LineStart,
            None => TimeSource::SubjectStart,
        };
        Timing { option, period, source, has_looked: AtomicBool::new(false), has_found: AtomicBool::new(false) }
    }

    /// The fields that it reads.
    pub(super) fn fields(&self) -> &[FieldId] {
        match &self.source {
            TimeSource::Capture(field) => std::slice::from_ref(field),
            TimeSource::Keys(keys) => keys,
            TimeSource::SubjectStart | TimeSource::LineStart => &[],
        }
    }

    /// The time of a match that begins at `start`.
    pub(super) fn read<'a>(&self, record: Record<'a>, start: usize) -> Result<Stamp, Untimed<'a>> {
        let subject = record.subject.text;
        let from = match &self.source {
            TimeSource::SubjectStart => 0,
            TimeSource::LineStart => Newline::Lf.line_around(subject, 0, start).start,
            TimeSource::Capture(field) => return self.noted(stamp_of(record.get(*field))),
            TimeSource::Keys(keys) => {
                let values = || keys.iter().map(|&key| record.get(key)).filter(|value| *value != FieldValue::Missing);
                let stamp = values().find_map(|value| stamp_of(value).ok()).or_else(|| Stamp::at_start(subject));
                return self.noted(stamp.map_or_else(|| values().next().map_or(Err(Untimed::Absent), stamp_of), Ok));
            }
        };
        Stamp::at_start(&subject[from..]).ok_or(Untimed::Absent)
    }

    fn noted<'a>(&self, stamp: Result<Stamp, Untimed<'a>>) -> Result<Stamp, Untimed<'a>> {
        self.note(stamp.is_ok());
        stamp
    }

    /// Looks for a subject that starts with a time, until one is found. The subjects that match are no
    /// guide: they may all be lines of a stack trace.
    pub fn survey(&self, block: &[u8], division: Division) {
        if !self.fields().is_empty() || self.has_found.load(Ordering::Relaxed) {
            return;
        }
        let mut spans = division.spans(block, division.first_start(block));
        self.note(spans.any(|span| Stamp::at_start(&block[span.start..span.end]).is_some()));
    }

    fn note(&self, has_time: bool) {
        let flag = if has_time { &self.has_found } else { &self.has_looked };
        // A store on every line would pass the flag from core to core.
        if !flag.load(Ordering::Relaxed) {
            flag.store(true, Ordering::Relaxed);
        }
    }

    /// An error, if there was input and it had no time anywhere.
    pub fn trouble(&self) -> Option<String> {
        let cause = match self.source {
            _ if self.has_found.load(Ordering::Relaxed) || !self.has_looked.load(Ordering::Relaxed) => return None,
            TimeSource::Capture(_) => "the capture `time` never held one",
            TimeSource::Keys(_) => "no record starts with one, or has one under time, ts, timestamp or t",
            TimeSource::SubjectStart | TimeSource::LineStart => {
                "nothing in the input starts with one; capture it under that name, as in TIMESTAMP . time"
            }
        };
        Some(format!("{} needs a time, and {cause}", self.option))
    }
}

fn stamp_of(value: FieldValue) -> Result<Stamp, Untimed> {
    match value.datum() {
        Some(Datum::Text(text)) if is_blank(text) => Err(Untimed::Absent),
        Some(value @ Datum::Text(text)) => Stamp::parse(text).ok_or(Untimed::Unreadable(value)),
        Some(number) => Err(Untimed::Unreadable(number)),
        None => Err(Untimed::Absent),
    }
}
