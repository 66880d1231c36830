//! The conformance vectors, run with each filter forced on and with none, under each tuning.

use std::collections::BTreeMap;

use serde_json::Value;

use super::agreement::{each_filter, filtered, is_said_never_to_match};
use super::tunings::TUNINGS;
use crate::compile::Options;
use crate::engine::Engine;
use crate::filter::Need;
use crate::syntax::{Dialect, Source};
use crate::text::Newline;

type FirstMatch = Option<(usize, usize, BTreeMap<String, String>)>;

fn check(vector: &Value, options: Options, spell: fn(&str) -> String, line_end: &str) {
    let source = spell(vector["pattern"].as_str().unwrap());
    let engine = Engine::new(vec![Source::argument(&source)], options).expect(&source);
    let (mut block, mut expected) = (String::new(), Vec::<FirstMatch>::new());
    for case in vector["cases"].as_array().unwrap() {
        let subject = spell(case[0].as_str().unwrap());
        let offset = |cursor: &Value| subject.chars().take(cursor.as_u64().unwrap() as usize).map(char::len_utf8).sum();
        expected.push(case[1].as_array().map(|answer| {
            let captures = answer[2]
                .as_object()
                .unwrap()
                .iter()
                .map(|(name, value)| (name.clone(), spell(value.as_str().unwrap())));
            (offset(&answer[0]), offset(&answer[1]), captures.collect())
        }));
        block += &(subject + line_end);
    }
    if expected.iter().any(Option::is_some) {
        assert!(
            engine.grammar.warnings.is_empty() && !is_said_never_to_match(&engine, Some(Newline::Auto)),
            "{source} has a match, and a warning"
        );
    }
    for allowed in each_filter() {
        let first_of = |matches: super::agreement::Findings| {
            let (range, values) = matches.into_iter().next()?;
            let names = engine.program.assigned.iter().map(|&id| engine.program.variable(id).name().to_owned());
            let captures =
                names.zip(values).filter_map(|(name, value)| Some((name, String::from_utf8(value?).unwrap())));
            Some((range.start, range.end, captures.filter(|(_, value)| !value.is_empty()).collect()))
        };
        let found: Vec<FirstMatch> = filtered(&engine, block.as_bytes(), Newline::Auto, Need::Verdict, allowed)
            .into_iter()
            .map(first_of)
            .collect();
        assert_eq!(found, expected, "{source} with {allowed:?}");
    }
}

fn run(file: &str, count: usize, dialect: Dialect) {
    let text = std::fs::read_to_string(format!("{}/tests/vectors/{file}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    assert_eq!(text.lines().count(), count);
    for (index, vector) in text.lines().map(|line| serde_json::from_str(line).unwrap()).enumerate() {
        let tuned = |dialect, tuning| Options { dialect, tuning, ..Options::default() };
        TUNINGS.into_iter().for_each(|tuning| check(&vector, tuned(dialect, tuning), str::to_owned, "\n"));
        let options = tuned(Dialect::Extended, TUNINGS[index % TUNINGS.len()]);
        check(&vector, options, |text| text.replace('a', "é").replace('b', "中").replace('c', "𝄞"), "\r\n");
    }
}

#[test]
fn report() {
    run("report.jsonl", 200, Dialect::Strict);
}

#[test]
fn snobol4() {
    run("snobol4.jsonl", 600, Dialect::Strict);
}

#[test]
fn dynamic() {
    run("dynamic.jsonl", 300, Dialect::Strict);
}

#[test]
fn extended() {
    run("extended.jsonl", 400, Dialect::Extended);
}
