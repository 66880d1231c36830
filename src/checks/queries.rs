//! Whatever is given for a figure or a time is read or refused, and what is read can be used.

use crate::output::Vocabulary;
use crate::record::Schema;
use crate::summary::{Figure, Tally};
use crate::text::visible;
use crate::time::{Bound, Period, Slot, Stamp, Step};
use crate::value::Decimal;

/// The first line is a figure of `--stats`, and the others are the values that it is taken of.
pub fn figure_is_handled(input: &[u8]) {
    let mut lines = input.split(|&byte| byte == b'\n');
    let mut schema = Schema::default();
    schema.add_capture("n");
    let names = &mut Vocabulary { option: "--stats", schema: &mut schema };
    let statistic = match Figure::parse(&visible(lines.next().unwrap_or_default()), names) {
        Ok(figure) => figure.statistic,
        Err(error) => return assert!(!error.to_string().contains(char::is_control), "{error:?}"),
    };
    let [forwards, backwards] = [lines.clone().collect(), lines.rev().collect::<Vec<_>>()].map(|values| {
        let mut tally = Tally::new(statistic);
        values.into_iter().for_each(|value| _ = tally.add(value));
        tally.figure(statistic)
    });
    assert_eq!(forwards, backwards);
    if let Some(figure) = forwards {
        let printed = figure.to_string();
        assert!(Decimal::parse(printed.as_bytes()).is_none_or(|read| read == figure), "{printed}");
    }
}

/// Each line is tried as `--since`, as `--until`, as `--every` and as a log's time.
pub fn time_is_handled(input: &[u8]) {
    let lines: Vec<_> = input.split(|&byte| byte == b'\n').take(4).collect();
    let texts = || lines.iter().filter_map(|line| str::from_utf8(line).ok());
    let stamps: Vec<_> = lines.iter().flat_map(|line| [Stamp::parse(line), Stamp::at_start(line)]).flatten().collect();
    let bounds: Vec<_> = texts().filter_map(|text| Bound::parse(text).ok()).collect();
    for (since, until) in bounds.iter().flat_map(|&since| bounds.iter().map(move |&until| (since, until))) {
        let Ok(period) = Period::new(Some(since), Some(until)) else { continue };
        let admitted = stamps.iter().filter_map(|&stamp| period.admit(stamp));
        admitted.for_each(|stamp| assert_eq!(period.admit(stamp), Some(stamp)));
    }
    for &stamp in &stamps {
        let (bound, admits) = (Some(Bound::At(stamp)), |period: Period| period.admit(stamp).is_some());
        assert!(Period::new(bound, None).is_ok_and(admits) && !Period::new(None, bound).is_ok_and(admits), "{stamp:?}");
        for slot in texts().filter_map(|text| Step::parse(text).ok()).map(|step| step.slot_of(stamp)) {
            assert_eq!(Slot::from_bytes(slot.to_bytes()), slot);
            assert!(slot.to_string().contains(':'));
        }
    }
}
