//! Looks through a file whose times have no year, before it is searched, to see whether it runs over New Year.

use crate::input::{Block, Input, Reading};
use crate::matcher::Matcher;
use crate::text::Line;
use crate::time::{Stamp, Years};

/// How many places in each part of a file are looked at, besides its end.
const PLACES: usize = 16;
/// How many lines are tried at each place before it is given up.
const MOST_TRIES: usize = 1000;

/// Finds which years the input's times are in. `first` is its first block, and `time_of` gives the time of a line.
pub fn years_of(
    input: &Input,
    first: &Block,
    reading: Reading,
    matcher: &Matcher,
    mut time_of: impl FnMut(&[u8]) -> Option<Stamp>,
) -> Years {
    let Some(period) = matcher.query().timing.as_ref().map(|timing| &timing.period) else { return Years::Unknown };
    if input.is_live() {
        return Years::Unknown;
    }
    if !period.depends_on_years() {
        return Years::One;
    }
    let newline = reading.division.newline;
    let opening =
        newline.lines(first.lines, 0).take(MOST_TRIES).find_map(|line| time_of(line.subject(first.lines).text));
    if !opening.is_some_and(Stamp::lacks_year) {
        return Years::Unknown;
    }
    let (mut sample, mut has_end) = (Vec::new(), false);
    let mut take = |text: &[u8]| {
        let lines: Vec<_> = newline.lines(text, 0).collect();
        let mut time_of = |line: &Line| time_of(line.subject(text).text);
        let stretches = lines.chunks(lines.len() / PLACES + 1);
        sample.extend(stretches.filter_map(|stretch| stretch.iter().take(MOST_TRIES).find_map(&mut time_of)));
        let last = lines.iter().rev().take(MOST_TRIES).find_map(time_of);
        has_end = last.is_some() || text.is_empty() && has_end;
        sample.extend(last);
    };
    if first.is_last {
        take(first.lines);
    } else if input.look_through(reading, &mut take).is_err() {
        return Years::Unknown;
    }
    if has_end { period.years_of(&sample) } else { Years::Unknown }
}
