//! Runs the command lines in `tests/cases`, whose format is described there.

mod common;

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;

use common::Folder;
use serde::Deserialize;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    what: String,
    args: Vec<String>,
    #[serde(default)]
    files: std::collections::HashMap<String, String>,
    #[serde(default)]
    links: std::collections::HashMap<String, String>,
    #[serde(default)]
    env: std::collections::HashMap<String, String>,
    #[serde(default)]
    stdin: String,
    stdout: Option<String>,
    records: Option<Vec<serde_json::Value>>,
    status: Option<i32>,
    #[serde(default)]
    quiet: bool,
    #[serde(default)]
    says: Vec<String>,
    #[serde(default)]
    shows: Vec<String>,
}

/// A Rust string cannot hold the `\udcNN` that stands for a byte, so it is read as this private-use page.
const BYTE_PAGE: u32 = 0xF700;

fn bytes(text: &str) -> Vec<u8> {
    let of_char = |character: char| match u32::from(character) {
        code if code & !0xFF == BYTE_PAGE => vec![code as u8],
        _ => character.to_string().into_bytes(),
    };
    text.chars().flat_map(of_char).collect()
}

fn check(case: &Case) {
    if case.env.get("TZ").is_some_and(|zone| zone.contains('/')) && jiff::tz::TimeZone::get("Asia/Manila").is_err() {
        return common::skip("there is no database of time zones");
    }
    let folder = Folder::with(&[]);
    case.files.iter().for_each(|(name, text)| drop(folder.write(name, bytes(text))));
    case.links.iter().for_each(|(name, target)| folder.link(name, target));
    let mut command = common::snobgrep(&[]);
    command.args(case.args.iter().map(|argument| OsString::from_vec(bytes(argument))));
    command.env("TZ", "UTC").envs(&case.env);
    let done = command.current_dir(folder.path()).write_stdin(bytes(&case.stdin)).output().unwrap();
    let [out, error] = [&done.stdout, &done.stderr].map(|stream| String::from_utf8_lossy(stream).to_lowercase());
    let (context, status) = (format!("{}\n{out}{error}", case.what), done.status.code().unwrap());
    assert!(case.status.map_or(status <= 2, |expected| status == expected), "status {status}: {context}");
    assert!(case.stdout.as_ref().is_none_or(|expected| done.stdout == bytes(expected)), "{context}");
    if let Some(expected) = &case.records {
        let lines = str::from_utf8(&done.stdout).unwrap().lines();
        assert_eq!(lines.map(|line| line.parse().unwrap()).collect::<Vec<serde_json::Value>>(), *expected, "{context}");
    }
    assert!(!case.quiet || error.is_empty(), "{context}");
    for (words, text) in [(&case.says, &error), (&case.shows, &out)] {
        assert!(words.iter().all(|word| text.contains(&word.to_lowercase())), "{words:?}: {context}");
    }
}

fn run(cases: &str, count: usize) {
    assert_eq!(cases.lines().count(), count);
    cases.lines().for_each(|line| check(&serde_json::from_str(&line.replace(r"\udc", r"\uf7")).unwrap()));
}

#[test]
fn traps() {
    run(include_str!("cases/traps.jsonl"), 33);
}

#[test]
fn spitbol() {
    run(include_str!("cases/spitbol.jsonl"), 22);
}

#[test]
fn files() {
    run(include_str!("cases/files.jsonl"), 5);
}

#[test]
fn library() {
    run(include_str!("cases/library.jsonl"), 32);
}

#[test]
fn queries() {
    run(include_str!("cases/queries.jsonl"), 29);
}

#[test]
fn json() {
    run(include_str!("cases/json.jsonl"), 43);
}

#[test]
fn values() {
    run(include_str!("cases/values.jsonl"), 51);
}

#[test]
fn tables() {
    run(include_str!("cases/tables.jsonl"), 34);
}

#[test]
fn figures() {
    run(include_str!("cases/figures.jsonl"), 37);
}

#[test]
fn producers() {
    run(include_str!("cases/producers.jsonl"), 51);
}
