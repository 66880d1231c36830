//! `JSONL` must agree with `serde_json` on which lines match and on the value at every path, with the filters and without.

use std::collections::BTreeSet;
use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use bstr::ByteSlice;
use fastrand::Rng;

use super::generate::Choices;
use super::json_lines;
use super::json_referee::{Expected, INVALID, Object, objects};
use super::robustness::query_of;
use super::tunings::SMALL;
use crate::compile::Options;
use crate::engine::Engine;
use crate::filter::Need;
use crate::matcher::{Found, Matcher, Receiver, Repetition, Request};
use crate::query::{Event, Query};
use crate::record::{FieldId, Schema, Wanted};
use crate::scanner::{Halt, Limits};
use crate::syntax::Source;
use crate::text::{Division, Line, Newline, Simd};
use crate::tuning::Tuning;

/// The first pattern takes the shortcut for a lone reader, and the others go through the backtracking scanner.
const PATTERNS: [&str; 3] = ["JSONL", "JSONL | FAIL", "JSONL . _object"];
const MOST_PATHS: usize = 300;

/// Each match: where it lies in the block, and the values of each key that are not null.
type Records = Vec<(Range<usize>, Vec<Vec<Expected>>)>;

/// Checks generated lines, which the first bytes choose, and also takes the remaining bytes as lines.
pub fn json_agrees_with_serde(input: &[u8]) {
    let mut choices = Choices(input);
    let mut random = choices.random();
    // The reader learns layouts from the first copy, so the second copy tests those.
    let block = [json_lines::lines(&mut random), choices.0.to_vec(), b"\n".to_vec()].concat().repeat(2);
    let mut expected = Vec::new();
    for line in Newline::Auto.lines(&block, 0) {
        let moved = |object: Object| (line.start + object.range.start..line.start + object.range.end, object);
        expected.extend(objects(&block[line.start..line.end]).into_iter().map(moved));
    }
    let known: BTreeSet<_> = expected.iter().flat_map(|(_, object)| object.paths()).collect();
    let is_plain = expected.iter().all(|(_, object)| !object.has_unknown_paths);
    let mut paths: Vec<_> = known.into_iter().filter(|path| is_plain && !path.contains(INVALID)).collect();
    random.shuffle(&mut paths);
    paths.truncate(if random.bool() { MOST_PATHS } else { 2 });

    let options = Options { tuning: if random.u8(..8) == 0 { &Tuning::USUAL } else { &SMALL }, ..Options::default() };
    let engine = Engine::new(vec![Source::argument(PATTERNS[random.usize(..PATTERNS.len())])], options);
    let engine = Arc::new(engine.expect("a valid pattern"));
    let tested = paths.first().and_then(|path| Some((path.as_str(), constant(path, &expected, &mut random)?)));
    let is_whole = random.bool();
    for test in [None, tested] {
        let mut query = match &test {
            Some((path, text)) => {
                let spelt: Vec<_> = text.chars().map(|c| format!("CHAR({})", u32::from(c))).collect();
                let test = format!("$\"{path}\" {} {}", if is_whole { "==" } else { "?" }, spelt.join(" "));
                query_of(&engine, &test, Options::default()).expect("a valid test")
            }
            None => Query::of(&engine.program),
        };
        let keys: Vec<_> = paths.iter().map(|path| query.schema.add_key(path, None)).collect();
        let passes = |object: &Object| {
            test.as_ref().is_none_or(|(path, wanted)| {
                let holds = |text: &str| if is_whole { text == wanted } else { text.contains(wanted) };
                object.values(path).iter().filter_map(Expected::text).any(holds)
            })
        };
        let record = |(range, object): &(Range<usize>, Object)| {
            (range.clone(), paths.iter().map(|path| object.values(path)).collect())
        };
        let expected: Records = expected.iter().filter(|(_, object)| passes(object)).map(record).collect();
        for found in search(&engine, query, &keys, &block) {
            let places = |records: &Records| records.iter().map(|(range, _)| range.clone()).collect::<Vec<_>>();
            assert_eq!(places(&found), places(&expected), "{test:?} in\n{}", block.as_bstr());
            for ((range, found), (_, expected)) in found.iter().zip(&expected) {
                for (path, (found, expected)) in paths.iter().zip(found.iter().zip(expected)) {
                    assert_eq!(found, expected, "{path} in {}", block[range.clone()].as_bstr());
                }
            }
        }
    }
}

/// Picks a value that some object has at this path, if both can be written in a `--where`.
fn constant(path: &str, objects: &[(Range<usize>, Object)], random: &mut Rng) -> Option<String> {
    let values: Vec<_> = objects.iter().flat_map(|(_, object)| object.values(path)).collect();
    let text = random.choice(&values)?.text()?;
    // The referee replaces invalid bytes and lone surrogates, so such text cannot be compared exactly.
    let is_exact = !text.contains(INVALID) && !text.contains("ufffd");
    (is_exact && !text.is_empty() && !path.contains(['"', '\n'])).then(|| text.to_owned())
}

/// Searches three times: with no filter, with the pattern's filter, and with the filter for the test's constants.
fn search(engine: &Arc<Engine>, query: Query, keys: &[FieldId], block: &[u8]) -> [Records; 3] {
    let (division, wanted) = (Division::default(), Wanted::NOTHING);
    let request =
        Request { division, need: Need::Matches, repetition: Repetition::All, wanted, limits: Limits::default() };
    let matcher = Matcher::new(engine.clone(), Arc::new(query), request);
    let (mut workspace, survey) = (matcher.workspace(), Simd::best().survey(block, b'\n'));
    [false, true, true].map(|is_filtered| {
        let mut recorder = Recorder { schema: &matcher.query().schema, keys, records: Vec::new() };
        if is_filtered {
            let _ = matcher.search(block, survey, &mut workspace, &mut recorder);
            return recorder.records;
        }
        for line in Newline::Auto.lines(block, 0) {
            matcher.each_match_in(block, line, &mut matcher.workspace(), |found| recorder.found(found, line));
        }
        recorder.records
    })
}

struct Recorder<'a> {
    schema: &'a Schema,
    keys: &'a [FieldId],
    records: Records,
}

impl Receiver for Recorder<'_> {
    fn found(&mut self, found: &Found, line: Line) {
        let values = |&key: &FieldId| {
            let values = match self.schema.is_list(key) {
                true => found.record.elements(key, &[]).map(|(_, value)| value).collect(),
                false => vec![found.record.get(key)],
            };
            values.into_iter().map(Expected::of).filter(|value| *value != Expected::Null).collect()
        };
        let range = line.start + found.range.start..line.start + found.range.end;
        self.records.push((range, self.keys.iter().map(values).collect()));
    }

    fn undecided(&mut self, _: Line, _: usize, halt: &Halt) -> ControlFlow<()> {
        panic!("{halt}")
    }

    fn halted(&mut self, _: usize, halt: &Halt) {
        panic!("{halt}")
    }

    fn will_scan(&mut self, _: Line) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn begin(&mut self, _: Line) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn end(&mut self, _: Line) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn event(&mut self, _: Event, _: Line) {}

    fn asks_for_later_match(&self) -> bool {
        false
    }

    fn has_later_match(&mut self, _: Line) {}
}
