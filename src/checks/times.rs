//! Whatever is given for a time is read or refused, and an instant that is written in any spelling is read back.

use std::sync::{Arc, LazyLock};

use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};

use super::generate::Choices;
use crate::time::{Bound, LocalZone, Period, Slot, Stamp, Step, TimeFormat, TimeReader, Years};

/// Each line is tried as `--since`, as `--until`, as `--every`, as `--time-format` and as a log's time.
pub fn time_is_handled(input: &[u8]) {
    let lines: Vec<_> = input.split(|&byte| byte == b'\n').take(4).collect();
    let texts = || lines.iter().filter_map(|line| str::from_utf8(line).ok());
    let local = &Arc::new(LocalZone::of(ZONES[1].0.clone()));
    let reader = TimeReader { format: texts().find_map(|text| TimeFormat::parse(text).ok()) };
    let ways = |line| [reader.whole(line), reader.at_start(line), reader.with_what_follows(line, line.len() / 2)];
    let stamps: Vec<_> = lines.iter().flat_map(|line| ways(line)).flatten().collect();
    let bounds: Vec<_> = texts().filter_map(|text| Bound::parse(text).ok()).map(Some).chain([None]).collect();
    for (since, until) in bounds.iter().flat_map(|&since| bounds.iter().map(move |&until| (since, until))) {
        let Ok(period) = Period::new(since, until, local.clone()) else { continue };
        for years in [Years::Unknown, period.years_of(&stamps)] {
            let admitted = stamps.iter().filter_map(|&stamp| period.admit(stamp, years));
            admitted.for_each(|stamp| assert_eq!(period.admit(stamp, years), Some(stamp)));
        }
    }
    for &stamp in &stamps {
        let admits = |since, until| Period::new(since, until, local.clone()).ok()?.admit(stamp, Years::Unknown);
        let bound = Some(Bound::At(stamp));
        assert!(admits(bound, None).is_some() && admits(None, bound).is_none(), "{stamp:?}");
        for slot in
            texts().filter_map(|text| Step::parse(text).ok()).map(|step| step.slot_of(stamp.on_own_clock(local)))
        {
            assert_eq!(Slot::from_bytes(slot.to_bytes()), slot);
            assert!(slot.to_string().contains(':'));
        }
    }
}

/// The zones are given by their rules, so that no database is needed. Manila's `PST` and Dublin's `IST` are not the
/// usual ones, Lord Howe's clocks change by half an hour, and São Paulo's changed at midnight.
static ZONES: LazyLock<[(TimeZone, LocalZone); 8]> = LazyLock::new(|| {
    let rules = [
        "UTC0",
        "CET-1CEST,M3.5.0,M10.5.0/3",
        "CST6CDT,M3.2.0,M11.1.0",
        "PST-8",
        "IST-5:30",
        "GMT0IST,M3.5.0/1,M10.5.0",
        "<+1030>-10:30<+11>-11,M10.1.0,M4.1.0",
        "<-03>3<-02>,M10.3.0/0,M2.3.0/0",
    ];
    rules.map(|rule| TimeZone::posix(rule).expect("a valid rule")).map(|zone| (zone.clone(), LocalZone::of(zone)))
});

/// These three lists, in the notation of `strftime`, are combined in every way.
const DATES: [&str; 9] =
    ["%F", "%Y/%m/%d", "%Y/%-m/%-d", "%d/%b/%Y", "%d-%b-%Y", "%a, %d %b %Y", "%b %-d, %Y", "%A, %B %-d, %Y", "%a %F"];
const SEPARATORS: [&str; 14] = [" ", "  ", "\t", "T", "_", ",", ", ", "|", " | ", " - ", "][", "] [", ":", " at "];
const CLOCKS: [&str; 7] =
    ["%T", "%T%.f", "%k:%M:%S", "%I:%M:%S %p", "%-I:%M:%S%.f%P", "%l:%M:%S\u{202F}%p", "%H-%M-%S"];
const WRITTEN_ZONES: [&str; 9] = ["", " %z", " %:z", " %:::z", " GMT%z", " UTC%:z", " GMT%:::z", " %Z", " %z %Z"];
/// The spellings that are not made of those parts.
const OTHERS: [&str; 15] = [
    "%FT%T%.f%:z",
    "%FT%T%z",
    "%Y%m%dT%H%M%S%z",
    "%Y%m%dT%H%M%S%.f",
    "%Y%m%d_%H%M%S",
    "%Y%m%d%H%M%S",
    "%Y%m%d %T%.f",
    "%F %T%.f %z %Z m=+0.000012",
    "%a %b %d %Y %T GMT%z (Some Standard Time)",
    "%a %b %e %T %Z %Y",
    "%a %b %e %I:%M:%S %p %Z %Y",
    "%a %b %d %T %z %Y",
    "%a %b %-d %T %Y %z",
    "%a %b %e %T%.f %Y",
    "%s%.f",
];
const UNIX_TIMES: [&str; 4] = ["%s", "%s%3f", "%s%6f", "%s%9f"];
const PREFIXES: [&str; 6] = ["", "  ", "[", "<13>", "web-1  | ", "[pod/web-5d/app] "];

/// jiff writes an instant, often one near a change of clock, and it is read from a field and from a line.
pub fn time_is_read_back(choices: &[u8]) {
    let mut choices = Choices(choices);
    let (zone, local) = &ZONES[choices.below(ZONES.len())];
    let layout = match choices.below(8) {
        0 => choices.pick(&UNIX_TIMES).to_owned(),
        1 | 2 => choices.pick(&OTHERS).to_owned(),
        _ => [&DATES[..], &SEPARATORS, &CLOCKS, &WRITTEN_ZONES].map(|parts| choices.pick(parts)).concat(),
    };
    // ISO 8601's `T` has a time of two digits right after it.
    let layout = layout.replace("T%k", "T%H").replace("T%l", "T%I");
    let mut number = |limit: i64| (0..4).fold(0, |sum, _| sum << 8 | choices.below(256) as i64) % limit;
    let mut instant = Timestamp::UNIX_EPOCH + SignedDuration::from_secs(1_000_000_000 + number(2_000_000_000));
    if let Some(change) = zone.following(instant).next().filter(|_| number(2) == 0) {
        instant = change.timestamp() + SignedDuration::from_secs(number(4 * 3600) - 2 * 3600);
    }
    let unit =
        [("%3f", 1_000_000), ("%6f", 1000), ("%9f", 1), ("%.f", 1)].into_iter().find(|(mark, _)| layout.contains(mark));
    instant += SignedDuration::from_nanos(unit.map_or(0, |(_, unit)| number(1_000_000_000) / unit * unit));
    let zoned = instant.to_zoned_datetime(zone.clone());
    let text = zoned.strftime(&layout).to_string();
    // With no zone, a time in the hour that comes twice is taken as the first.
    let has_zone = ["z", "%Z", "%s"].iter().any(|mark| layout.contains(mark));
    let expected =
        if has_zone { instant } else { zone.to_ambiguous_timestamp(zoned.datetime()).earlier().expect("in range") };

    let (reader, line) = (TimeReader::default(), format!("{}{text} message", choices.pick(&PREFIXES)));
    for (text, stamp) in [(&text, Stamp::parse(text.as_bytes())), (&line, reader.at_start(line.as_bytes()))] {
        let stamp = stamp.unwrap_or_else(|reason| panic!("{text}: {reason:?}"));
        assert_eq!(stamp.instant(local), expected.as_duration(), "{text}");
        let second = Step::Seconds(1).slot_of(stamp.on_own_clock(local));
        assert_eq!(second.to_string(), zoned.strftime("%FT%T").to_string(), "{text}");
    }
    assert_eq!(local.warning(), None, "{text}");
}
