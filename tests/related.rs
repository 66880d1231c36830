//! `--related`.

mod common;

use std::collections::HashSet;

use common::{Folder, numbers, output, search, snobgrep};
use fastrand::Rng;
use predicates::prelude::*;
use predicates::str::contains;

const LOG: &str =
    "09:00 req=a begin\n09:01 req=b begin\n09:02 ERROR req=a boom\n09:03 no id\n09:04 req=b done\n09:05 req=a done\n";

fn of_failed(options: &[&str]) -> String {
    output(&[options, &["'req=' WORD . id", "--and='ERROR'", "--related=id"]].concat(), LOG)
}

#[test]
fn the_selection_agrees_with_a_model_on_any_number_of_threads() {
    // With few keys the second search looks for their text, which an escape can hide.
    for (seed, rarity, loses_keys) in [(1, 5000, false), (2, 20, false), (3, 2000, true)] {
        let mut rng = Rng::with_seed(seed);
        let mut record = |_| {
            let (trace, is_error) = ((!loses_keys || rng.bool()).then(|| rng.u32(..9000)), rng.u32(..rarity) == 0);
            let start = if rng.u8(..10) == 0 { r"\u0074" } else { "t" };
            let pair = trace.map_or(String::new(), |trace| format!(r#""trace":"{start}race/{trace}","#));
            let level = if is_error { "error" } else { "info" };
            (format!("{{{pair}\"level\":\"{level}\",\"pad\":\"{}\"}}\n", "x".repeat(rng.usize(..120))), trace, is_error)
        };
        let records: Vec<_> = (0..30_000).map(&mut record).collect();
        let keys: HashSet<_> = records.iter().filter_map(|&(_, trace, is_error)| trace.filter(|_| is_error)).collect();
        let selected =
            records.iter().filter(|(_, trace, is_error)| *is_error || trace.is_some_and(|trace| keys.contains(&trace)));
        let expected: String = selected.map(|(line, ..)| &**line).collect();
        assert!(expected.lines().count() > keys.len() && !keys.is_empty());
        let text = |records: &[(String, _, _)]| records.iter().map(|(line, ..)| &**line).collect::<String>();
        let folder =
            Folder::with(&[("a", text(&records[..20_000]).as_bytes()), ("b", text(&records[20_000..]).as_bytes())]);
        for (threads, inputs) in [(1, "a b"), (3, "a - < b"), (2, "<(gzip < a) - < <(cat b)")] {
            let done = folder
                .shell(&format!("snobgrep -hj{threads} JSONL --where 'level == \"error\"' --related trace {inputs}"));
            assert!(done.success().stderr("").get_output().stdout == expected.as_bytes(), "{seed}: {inputs}");
        }
    }
}

#[test]
fn it_goes_with_every_kind_of_output() {
    assert_eq!(of_failed(&["-c"]), "3\n");
    assert_eq!(of_failed(&["-v"]), "09:01 req=b begin\n09:03 no id\n09:04 req=b done\n");
    assert_eq!(of_failed(&["-m1", "-A1", "-n"]), "1:09:00 req=a begin\n2-09:01 req=b begin\n");
    assert_eq!(of_failed(&["--sort=time desc", "--fields=&line"]), "6\n3\n1\n");
    assert_eq!(of_failed(&["--by=id", "--every=5m"]), "09:00:00\ta\t2\n09:05:00\ta\t1\n");
    assert_eq!(of_failed(&["--since=09:02", "--until=09:03", "-c"]), "3\n");
    assert_eq!(of_failed(&["--since=09:03", "-c"]), "0\n");
    assert!(of_failed(&["--why"]).contains("is not --related to a match that passes"));
}

#[test]
fn a_key_can_come_from_any_pattern_or_expression() {
    let lines = |options: &[&str]| output(&[options, &["--fields=&line", "REM . all"]].concat(), LOG);
    assert_eq!(lines(&["--and='ERROR'", "--and='req=' WORD . id", "--related=id"]), "1\n3\n6\n");
    assert_eq!(lines(&["--where=all ? 'ERROR' and all ? 'req=' WORD . id", "--related=id"]), "1\n3\n6\n");
    assert_eq!(lines(&["--where=all ? 'ERROR'", "--related=(&line - 1) / 2, &path"]), "3\n4\n");
    let input = "u=- h=a e=1\nu=- h=a\nu=x h=a e=1\nu=x h=b\nu=x h=a\n";
    assert_eq!(output(&["LOGFMT", "--where=e", "--related=u,h", "--fields=&line"], input), "1\n3\n5\n");
}

#[test]
fn nothing_is_said_twice() {
    let folder = Folder::with(&[("log", b"id=1 n=x\nid=1 n=5\n")]);
    let done = folder.search(&["LOGFMT", "-h", "--where=n > 1", "--related=id", "log", "none"]);
    done.code(2).stdout("id=1 n=x\nid=1 n=5\n").stderr(
        "snobgrep: log:1: warning: --where: \"x\" is not a number, which fails the test\n\
         snobgrep: none: No such file or directory\n\
         snobgrep: --where: warning: 1 value of `n` could not be tested: \"x\" is not a number\n",
    );
}

#[test]
fn trouble_is_explained() {
    search(&["LOGFMT", "--related=id"], "id=1\n").code(0).stderr(contains("no test to start from"));
    search(&["JSONL", "--where=a", "--related=tags[]"], "").code(2).stderr(contains("one value in each record"));
    let arguments = ["INT . n", "--where=n > 0", "--related=n", "--max-summary=10K"];
    search(&arguments, numbers(1000)).code(2).stdout("").stderr(contains("--related").and(contains("--max-summary")));
    let done = snobgrep(&arguments).env("TMPDIR", "/no/such/folder").write_stdin("1\n").assert();
    done.code(2).stderr(contains("--related: (standard input): cannot keep a temporary file in /no/such/folder"));
}
