//! Where a record's time comes from, and whether the input has shown any.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::record::{FieldId, FieldValue, Record, Schema, SubjectSize};
use crate::text::{Division, Newline};
use crate::time::{Period, Stamp};
use crate::value::{Datum, is_blank};

/// What the usual loggers call the time. A reader has a list of its own.
const TIME_KEYS: [&str; 4] = ["time", "ts", "timestamp", "t"];

#[derive(Debug)]
pub struct Timing {
    pub option: TimeOption,
    pub period: Period,
    source: TimeSource,
    size: SubjectSize,
    has_looked: AtomicBool,
    has_found: AtomicBool,
}

#[derive(Debug)]
enum TimeSource {
    Capture(FieldId),
    /// The first of these fields that holds a time, or else the start.
    Keys(Vec<FieldId>),
    /// Of the subject; or if that is all of the input, of the line in which the match starts.
    Start,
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
    /// The keys that may hold the time are added to `schema`.
    pub fn new(option: TimeOption, period: Period, schema: &mut Schema, size: SubjectSize) -> Self {
        let source = match schema.capture_named(b"time") {
            Some(capture) if !schema.has_reader() => TimeSource::Capture(capture),
            _ if schema.has_keys => {
                let of_readers: Vec<_> = schema.formats().iter().flat_map(|format| format.time_keys).copied().collect();
                let names = if schema.has_reader() { &of_readers[..] } else { &TIME_KEYS };
                TimeSource::Keys(names.iter().map(|name| schema.add_key(name, None)).collect())
            }
            _ => TimeSource::Start,
        };
        Timing { option, period, source, size, has_looked: AtomicBool::new(false), has_found: AtomicBool::new(false) }
    }

    /// The fields that it reads.
    pub(super) fn fields(&self) -> &[FieldId] {
        match &self.source {
            TimeSource::Capture(field) => std::slice::from_ref(field),
            TimeSource::Keys(keys) => keys,
            TimeSource::Start => &[],
        }
    }

    /// The time of a match that begins at `start`.
    pub(super) fn read<'a>(&self, record: Record<'a>, start: usize) -> Result<Stamp, Untimed<'a>> {
        let at_start = || {
            let subject = record.subject.text;
            let is_whole = self.size == SubjectSize::WholeInput;
            Stamp::at_start(&subject[if is_whole { Newline::Lf.line_around(subject, 0, start).start } else { 0 }..])
        };
        match &self.source {
            TimeSource::Start => at_start().ok_or(Untimed::Absent),
            TimeSource::Capture(field) => self.noted(stamp_of(record.get(*field))),
            TimeSource::Keys(keys) => {
                let mut untimed = Untimed::Absent;
                for &key in keys {
                    match (stamp_of(record.get(key)), &untimed) {
                        (Ok(stamp), _) => return self.noted(Ok(stamp)),
                        (Err(first), Untimed::Absent) => untimed = first,
                        (Err(_), Untimed::Unreadable(_)) => {}
                    }
                }
                self.noted(at_start().ok_or(untimed))
            }
        }
    }

    #[inline(always)]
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
            TimeSource::Keys(_) => {
                "no record starts with one, or has one under a usual key, such as time, ts, timestamp or t"
            }
            TimeSource::Start => {
                "nothing in the input starts with one; capture it under that name, as in TIMESTAMP . time"
            }
        };
        Some(format!("{} needs a time, and {cause}", self.option))
    }
}

#[inline(always)]
fn stamp_of(value: FieldValue) -> Result<Stamp, Untimed> {
    match value.datum() {
        Some(Datum::Text(text)) if is_blank(text) => Err(Untimed::Absent),
        Some(value @ Datum::Text(text)) => {
            Stamp::parse(text).or_else(|| Stamp::of_unix_time(text)).ok_or(Untimed::Unreadable(value))
        }
        Some(number) => Err(Untimed::Unreadable(number)),
        None => Err(Untimed::Absent),
    }
}
