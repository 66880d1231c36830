//! The local zone, which `TZ` names. It stands in wherever a time does not give its own offset.

use std::sync::OnceLock;

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

use super::zones::{Abbreviation, Zone};
use crate::text::visible;

/// How many changes of clock are looked through for abbreviations. There are two in a year, and the first is in 1970.
const MOST_CHANGES: usize = 200;

/// The local zone. It is looked up only when it is first needed.
#[derive(Debug, Default)]
pub struct LocalZone {
    /// `None` if `TZ` cannot be read.
    zone: OnceLock<Option<TimeZone>>,
    /// The abbreviations that the zone has used, each with its offset and the time from which it had that offset.
    abbreviations: OnceLock<Vec<(Abbreviation, Offset, DateTime)>>,
    warning: OnceLock<String>,
}

impl LocalZone {
    #[cfg(any(test, fuzzing))]
    pub fn of(zone: TimeZone) -> Self {
        LocalZone { zone: Some(zone).into(), ..LocalZone::default() }
    }

    /// The warning to print, if some time has needed a zone that could not be determined.
    pub fn warning(&self) -> Option<&str> {
        self.warning.get().map(String::as_str)
    }

    /// The offset of a time that is written with this clock and zone.
    #[inline]
    pub(super) fn offset_of(&self, clock: DateTime, zone: Zone) -> Offset {
        match zone {
            Zone::Fixed(offset) => offset,
            Zone::Unix => Offset::UTC,
            Zone::Named(name) | Zone::Perhaps(name) if let Some(offset) = self.offset_named(name, clock) => offset,
            _ => self.own_offset(clock, zone),
        }
    }

    /// Like [`LocalZone::offset_of`], but returns `None` unless the time itself states its offset.
    pub(super) fn stated_offset(&self, clock: DateTime, zone: Zone) -> Option<Offset> {
        match zone {
            Zone::Unstated => None,
            Zone::Named(name) | Zone::Perhaps(name) => self.offset_named(name, clock),
            Zone::Fixed(_) | Zone::Unix => Some(self.offset_of(clock, zone)),
        }
    }

    pub(super) fn offset_at(&self, instant: Timestamp) -> Offset {
        self.for_result().to_offset(instant)
    }

    /// The zone, or UTC if it cannot be read. This gives no warning, so use it only where the zone hardly matters.
    pub(super) fn or_utc(&self) -> &TimeZone {
        static UTC: TimeZone = TimeZone::UTC;
        self.zone.get_or_init(look_up).as_ref().unwrap_or(&UTC)
    }

    /// The zone, for a use that a result depends on. If it cannot be read, this gives UTC and notes a warning.
    fn for_result(&self) -> &TimeZone {
        if self.zone.get_or_init(look_up).is_none() {
            self.warning.get_or_init(|| {
                let name = visible(std::env::var_os("TZ").unwrap_or_default().as_encoded_bytes());
                format!("TZ={name} is no zone that can be read, so local time is taken as UTC; give a name such as Europe/Oslo")
            });
        }
        self.or_utc()
    }

    /// The local offset at this clock time. In the hour that comes twice when the clocks go back, the first is taken.
    fn own_offset(&self, clock: DateTime, zone: Zone) -> Offset {
        let offset = match self.for_result().to_ambiguous_timestamp(clock).offset() {
            AmbiguousOffset::Unambiguous { offset } => offset,
            AmbiguousOffset::Gap { before, .. } | AmbiguousOffset::Fold { before, .. } => before,
        };
        if let Zone::Named(name) | Zone::Perhaps(name) = zone
            && (zone == Zone::Named(name) || name.is_ambiguous())
        {
            self.warning.get_or_init(|| {
                format!(
                    "it is not known which zone {name} is, so its times are taken as local; set TZ to the log's zone"
                )
            });
        }
        offset
    }

    /// The local zone's own use of an abbreviation comes first: in Manila, `PST` is not Pacific time.
    fn offset_named(&self, name: Abbreviation, clock: DateTime) -> Option<Offset> {
        let mut uses =
            self.abbreviations.get_or_init(|| self.list_abbreviations()).iter().filter(|used| used.0 == name);
        let Some(first) = uses.next() else { return name.usual_offset() };
        Some(uses.rfind(|(_, _, from)| *from <= clock).unwrap_or(first).1)
    }

    fn list_abbreviations(&self) -> Vec<(Abbreviation, Offset, DateTime)> {
        let (zone, mut uses) = (self.or_utc(), Vec::<(Abbreviation, Offset, DateTime)>::new());
        let changes = zone.following(Timestamp::UNIX_EPOCH).take(MOST_CHANGES).map(|change| change.timestamp());
        for instant in [Timestamp::UNIX_EPOCH].into_iter().chain(changes) {
            let info = zone.to_offset_info(instant);
            if let Some(name) = Abbreviation::new(info.abbreviation().as_bytes())
                && uses.iter().rfind(|used| used.0 == name).is_none_or(|used| used.1 != info.offset())
            {
                uses.push((name, info.offset(), info.offset().to_datetime(instant)));
            }
        }
        uses
    }
}

/// As in the C library, the zone is UTC if nothing names one.
fn look_up() -> Option<TimeZone> {
    let is_named = std::env::var_os("TZ").is_some_and(|name| !["", "UTC", "GMT"].iter().any(|plain| name == *plain));
    TimeZone::try_system().ok().filter(|zone| !zone.is_unknown()).or((!is_named).then_some(TimeZone::UTC))
}
