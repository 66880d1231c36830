//! Where a record's time comes from, and whether the input has shown any.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use bstr::ByteSlice;

use crate::record::{FieldId, Record, Schema, SubjectSize, USUAL_TIME_KEYS};
use crate::text::{Division, quoted};
use crate::time::{LocalZone, NotATime, Period, Stamp, TimeReader, Years};
use crate::value::{Datum, is_blank};

const DATE_LENGTH: usize = "2025-03-03".len();

/// What the options say of times.
#[derive(Debug)]
pub struct TimeOptions {
    /// The first one that asks for times, which messages name.
    pub option: TimeOption,
    pub period: Period,
    /// The field that `--time` names.
    pub field: Option<FieldId>,
    pub reader: TimeReader,
}

#[derive(Debug)]
pub struct Timing {
    pub option: TimeOption,
    pub period: Period,
    reader: TimeReader,
    local: Arc<LocalZone>,
    source: TimeSource,
    pub(super) size: SubjectSize,
    /// Whether a field is a cell of a table, so that the text after it is no part of its time.
    has_cells: bool,
    /// The key that gives the date, if the time's own has only a time of day.
    date_key: Option<FieldId>,
    has_looked: AtomicBool,
    has_found: AtomicBool,
    /// What was wrong with something that looked like a time.
    near_miss: OnceLock<String>,
}

#[derive(Debug)]
enum TimeSource {
    Field(FieldId),
    /// The first of these fields that holds a time, or else the start of the line.
    Keys(Vec<FieldId>),
    /// The start of the subject; or if that is all of the input, of the line in which the match starts.
    Start,
}

/// The option that asks for times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TimeOption {
    Every,
    Since,
    Until,
    Sort,
    /// `&time`, in any option.
    Keyword,
}

impl TimeOption {
    /// Whether a match with no time is dropped.
    #[inline]
    pub(super) fn drops_matches(self) -> bool {
        matches!(self, TimeOption::Every | TimeOption::Since | TimeOption::Until)
    }
}

impl fmt::Display for TimeOption {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            TimeOption::Every => "--every",
            TimeOption::Since => "--since",
            TimeOption::Until => "--until",
            TimeOption::Sort => "--sort",
            TimeOption::Keyword => "&time",
        })
    }
}

/// Why a record has no time.
#[derive(Clone, Copy)]
pub enum Untimed<'a> {
    /// Nothing in it is meant as one.
    Absent,
    InField(Datum<'a>, NotATime),
    AtStart(&'a [u8], NotATime),
}

impl<'a> Untimed<'a> {
    pub fn at_start(line: &'a [u8], reason: NotATime) -> Self {
        if reason == NotATime::Absent { Untimed::Absent } else { Untimed::AtStart(line, reason) }
    }

    pub fn reason(self) -> NotATime {
        if let Untimed::InField(_, reason) | Untimed::AtStart(_, reason) = self { reason } else { NotATime::Absent }
    }

    /// What is wrong with the text that was tried. `None` if there was none.
    pub fn complaint(self) -> Option<String> {
        let (text, reason) = match self {
            Untimed::Absent => return None,
            Untimed::InField(value, reason) => (value.describe(), reason),
            Untimed::AtStart(line, reason) => (first_line(line), reason),
        };
        Some(match reason {
            NotATime::DayOrMonthFirst => format!(
                "the order of day and month in {text} is not guessed (--time-format '%d/%m/%Y' or '%m/%d/%Y' gives it)"
            ),
            NotATime::OtherFormat => format!("the date in {text} does not fit --time-format"),
            _ if matches!(self, Untimed::AtStart(..)) => format!("the time in {text} cannot be read whole"),
            NotATime::Absent | NotATime::Invalid => format!("{text} is not a time"),
        })
    }
}

/// The start of a subject, for a message.
pub fn first_line(subject: &[u8]) -> String {
    quoted(subject.lines().next().unwrap_or_default())
}

impl Timing {
    /// The keys that may hold the time are added to `schema`.
    pub fn new(options: TimeOptions, local: Arc<LocalZone>, schema: &mut Schema, size: SubjectSize) -> Self {
        let TimeOptions { option, period, field, reader } = options;
        let source = match field.or_else(|| schema.capture_named(b"time").filter(|_| !schema.has_paths())) {
            Some(field) => TimeSource::Field(field),
            None if schema.has_keys() => {
                let of_readers: Vec<_> = schema.formats().iter().flat_map(|format| format.time_keys).copied().collect();
                let names = if of_readers.is_empty() { USUAL_TIME_KEYS } else { &of_readers[..] };
                TimeSource::Keys(names.iter().map(|name| schema.add_key(name, None)).collect())
            }
            None => TimeSource::Start,
        };
        let keys = if let TimeSource::Keys(keys) = &source { &keys[..] } else { &[] };
        let date_key = keys.iter().copied().find(|&key| schema.name(key) == "date");
        let (has_looked, has_found, near_miss) = Default::default();
        Timing {
            option,
            period,
            reader,
            local,
            source,
            size,
            has_cells: schema.has_table(),
            date_key,
            has_looked,
            has_found,
            near_miss,
        }
    }

    /// The fields that it reads.
    pub(super) fn fields(&self) -> &[FieldId] {
        match &self.source {
            TimeSource::Field(field) => std::slice::from_ref(field),
            TimeSource::Keys(keys) => keys,
            TimeSource::Start => &[],
        }
    }

    /// The time of a record. `at_start` gives the one that its line starts with.
    #[inline(always)]
    pub(super) fn read<'a>(
        &self,
        record: Record<'a>,
        at_start: impl FnOnce() -> Result<Stamp, Untimed<'a>>,
    ) -> Result<Stamp, Untimed<'a>> {
        let stamp = match &self.source {
            TimeSource::Start => return at_start(),
            TimeSource::Field(field) => self.in_field(record, *field),
            TimeSource::Keys(keys) => self.in_first_of(record, keys).or_else(|untimed| match untimed {
                Untimed::Absent => at_start(),
                _ => at_start().or(Err(untimed)),
            }),
        };
        if let (Ok(time), Some(date)) = (&stamp, self.date_key)
            && time.lacks_date()
        {
            return self.with_date(*time, record, date);
        }
        self.note(&stamp);
        stamp
    }

    /// The time as a record is to have it, if it is in the period.
    #[inline(always)]
    pub(super) fn admit(&self, stamp: Stamp, years: Years) -> Option<Stamp> {
        let stamp = self.period.admit(stamp, years)?;
        Some(if self.option == TimeOption::Every { stamp.on_own_clock(&self.local) } else { stamp })
    }

    #[inline(always)]
    pub(super) fn at_start<'a>(&self, line: &'a [u8]) -> Result<Stamp, Untimed<'a>> {
        self.reader.at_start(line).map_err(|reason| Untimed::at_start(line, reason))
    }

    #[inline(always)]
    fn in_first_of<'a>(&self, record: Record<'a>, keys: &[FieldId]) -> Result<Stamp, Untimed<'a>> {
        let mut untimed = Untimed::Absent;
        for &key in keys {
            match (self.in_field(record, key), untimed) {
                (Ok(stamp), _) => return Ok(stamp),
                (Err(first), Untimed::Absent) => untimed = first,
                (Err(_), _) => {}
            }
        }
        Err(untimed)
    }

    /// Many tables have the date in one column and the time of day in another.
    #[cold]
    fn with_date<'a>(&self, time: Stamp, record: Record<'a>, date: FieldId) -> Result<Stamp, Untimed<'a>> {
        let stamp = match self.in_field(record, date) {
            Ok(day) => Ok(time.on_day_of(day)),
            Err(Untimed::Absent) => Ok(time),
            // A date such as `17/06/09` is read only with a time after it.
            Err(untimed) => {
                let field = self.fields().iter().copied().find(|&key| self.in_field(record, key).is_ok());
                let both =
                    [Some(date), field].map(|part| part.and_then(|part| record.get(part).text()).unwrap_or_default());
                self.reader.whole(&both.join(&b' ')).or(Err(untimed))
            }
        };
        self.note(&stamp);
        stamp
    }

    #[inline(always)]
    fn in_field<'a>(&self, record: Record<'a>, field: FieldId) -> Result<Stamp, Untimed<'a>> {
        let Some(place) = record.place(field) else { return self.in_copy(record, field) };
        let subject = record.subject.text;
        let end = if self.has_cells { place.end } else { subject.len() };
        let stamp = self.reader.with_what_follows(&subject[place.start..end], place.len());
        stamp.map_err(|reason| untimed(Datum::Text(&subject[place]), reason))
    }

    /// The same for a value that does not stand in the subject as it is.
    #[inline(never)]
    fn in_copy<'a>(&self, record: Record<'a>, field: FieldId) -> Result<Stamp, Untimed<'a>> {
        let (value, subject) = (record.get(field).datum().ok_or(Untimed::Absent)?, record.subject.text);
        let stamp = match value {
            // In `time=2025-03-03 14:25:38`, with no quotes, the value is the date alone.
            Datum::Text(date)
                if date.len() == DATE_LENGTH
                    && !self.has_cells
                    && let Some(start) = subject.find_iter(date).find(|&start| subject[..start].ends_with(b"=")) =>
            {
                self.reader.with_what_follows(&subject[start..], date.len())
            }
            Datum::Text(text) => self.reader.whole(text),
            Datum::Number(_) => self.reader.whole(&value.to_field()),
        };
        stamp.map_err(|reason| untimed(value, reason))
    }

    /// Looks for a subject that starts with a time, until one is found. The subjects that match are no
    /// guide: they may all be lines of a stack trace.
    pub fn survey(&self, block: &[u8], division: Division) {
        let spans = division.spans(block, division.first_start(block));
        for span in spans.take_while(|_| self.fields().is_empty() && !self.has_found.load(Ordering::Relaxed)) {
            self.note(&self.at_start(&block[span.start..span.end]));
        }
    }

    #[inline(always)]
    fn note(&self, stamp: &Result<Stamp, Untimed>) {
        // A store on every line would pass the flags from core to core.
        if !self.has_found.load(Ordering::Relaxed) {
            self.note_first(stamp);
        }
    }

    #[cold]
    fn note_first(&self, stamp: &Result<Stamp, Untimed>) {
        match stamp {
            Ok(_) => self.has_found.store(true, Ordering::Relaxed),
            Err(Untimed::Absent) => {}
            Err(untimed) => _ = self.near_miss.get_or_init(|| untimed.complaint().unwrap_or_default()),
        }
        if !self.has_looked.load(Ordering::Relaxed) {
            self.has_looked.store(true, Ordering::Relaxed);
        }
    }

    pub(super) fn has_found_any(&self) -> bool {
        self.has_found.load(Ordering::Relaxed)
    }

    /// An error, if there was input and it had no time anywhere.
    pub fn trouble(&self, schema: &Schema) -> Option<String> {
        // A field named `time` may hold something else that can be sorted, such as a duration.
        let has_other_values =
            self.option == TimeOption::Sort && !self.fields().is_empty() && self.near_miss.get().is_some();
        if self.has_found_any() || !self.has_looked.load(Ordering::Relaxed) || has_other_values {
            return None;
        }
        let (cause, advice) = match self.source {
            TimeSource::Field(field) => (format!("the field `{}` never held one", schema.name(field)), ""),
            TimeSource::Keys(_) => (
                "no record starts with one, or has one under a usual key, such as time, ts, timestamp or t".to_owned(),
                "--time names another key, and ",
            ),
            TimeSource::Start => (
                "nothing in the input starts with one".to_owned(),
                "capture it under that name, as in TIMESTAMP . time; ",
            ),
        };
        let help = match self.near_miss.get() {
            Some(complaint) if complaint.contains("--time-format") => complaint.clone(),
            Some(complaint) => format!("{complaint}; --time-format reads other spellings"),
            None => format!("{advice}--time-format reads other spellings"),
        };
        Some(format!("{} needs a time, and {cause}; {help}", self.option))
    }
}

fn untimed(value: Datum, reason: NotATime) -> Untimed {
    if matches!(value, Datum::Text(text) if is_blank(text)) { Untimed::Absent } else { Untimed::InField(value, reason) }
}
