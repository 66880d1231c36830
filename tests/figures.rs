//! Arithmetic over a summary's figures, `first` and `last`, `--having`, and `--sort` of a summary's rows.

mod common;

use std::collections::BTreeMap;

use common::{Folder, numbers, output, search};
use fastrand::Rng;
use predicates::prelude::*;
use predicates::str::contains;

const JOBS: &str =
    "job=a took=1s state=ok\njob=b took=250ms state=failed\njob=a took=2m\njob=c state=ok\njob=b took=750ms state=ok\n";

fn by_job(options: &[&str]) -> String {
    output(&[&["LOGFMT", "--by=job"], options].concat(), JOBS)
}

#[test]
fn first_last_having_and_sort_agree_with_a_model_on_any_number_of_threads() {
    let (mut rng, mut text, mut groups) = (Rng::with_seed(22), String::new(), BTreeMap::<_, Vec<_>>::new());
    while text.len() < 4 << 20 {
        let (key, number, event) =
            (rng.u32(..4000), rng.bool().then(|| rng.u32(..1000)), rng.choice(["up", "down", "idle"]).unwrap());
        let pair = number.map_or(String::new(), |number| format!(" n={number}"));
        text += &format!("k={key}{pair} e={event} pad={}\n", "x".repeat(rng.usize(..200)));
        groups.entry(key).or_default().push((number, event));
    }
    let mut rows = Vec::new();
    for (key, records) in groups {
        let numbers: Vec<_> = records.iter().filter_map(|(number, _)| *number).collect();
        let events: Vec<_> = records.iter().map(|&(_, event)| event).collect();
        let has_sequence = events.windows(3).any(|run| run == ["down", "down", "up"]);
        let large = numbers.iter().filter(|&&number| number >= 500).count();
        if has_sequence && 4 * large > records.len() {
            let (first, last) = (numbers[0], events[events.len() - 1]);
            rows.push((large, std::cmp::Reverse(key), format!("{key}\t{first}\t{last}\n")));
        }
    }
    rows.sort();
    assert!(rows.len() > 150);
    let expected: String = rows.iter().take(150).map(|(.., row)| &**row).collect();
    let having = "--having=count(n >= 500) / count > 0.25 and &lines ? REP('e=down' BREAK(&NL) BREAK('e'), 2) 'e=up'";
    let folder = Folder::with(&[("log", text.as_bytes())]);
    for threads in ["-j1", "-j2", "-j5"] {
        let arguments = [
            "LOGFMT",
            threads,
            "--by=k",
            "--stats=first(n),last(e)",
            having,
            "--sort=count(n>=500) asc, k",
            "--top=150",
        ];
        assert!(output(&arguments, &text) == expected, "{threads} from a pipe");
        assert!(
            folder.search(&[&arguments[..], &["log"]].concat()).get_output().stdout == expected.as_bytes(),
            "{threads}"
        );
    }
}

#[test]
fn figures_divide_as_reals_and_by_nothing_give_nothing() {
    assert_eq!(by_job(&["--stats=count(state) / count * 100, count / count(took)"]), "b\t100\t1\nc\t100\t\na\t50\t1\n");
    assert_eq!(by_job(&["--stats=count / 3 \"x\"", "--top=1"]), "a\t0.666666666666667x\n");
    assert_eq!(
        by_job(&["--stats=mean(state == 'ok'), SUM(took) / Count()", "--sort=job"]),
        "a\t0.5\t60.5\nb\t0.5\t0.5\nc\t1\t0\n"
    );
}

#[test]
fn a_column_has_a_name_that_later_expressions_can_use() {
    let options = ["--csv", "--stats=sum(took * 2), max(took) - min(took) as spread, spread / 1ms as ms, last(state)"];
    assert_eq!(
        by_job(&[&options[..], &["--having=spread > 100ms", "--having=last_state == 'ok'", "--sort=ms"]].concat()),
        "job,sum(took * 2),spread,ms,last_state\nb,2,0.5,500,ok\na,242,119,119000,ok\n"
    );
    assert_eq!(
        output(&["INT . n", "--by=n / 10 as tens", "--having=tens > 1", "--sort=n / 10 desc"], numbers(31)),
        "3\t2\n2\t10\n"
    );
    let input = r#"{"k":1,"v":{"a":1},"ok":true,"items":[{"n":2,"price":3},{"n":1,"price":0.5}]}"#;
    assert_eq!(
        output(
            &[
                "JSONL",
                "--json",
                "--stats=first(v), sum(items[].n * items[].price) as total",
                "--having=last(ok) == true"
            ],
            input
        ),
        "{\"first_v\":{\"a\":1},\"total\":6.5}\n"
    );
}

#[test]
fn rows_whose_first_figure_is_text_go_by_that_text() {
    assert_eq!(by_job(&["--stats=first(state)"]), "a\tok\nc\tok\nb\tfailed\n");
    assert_eq!(by_job(&["--stats=first(took)"]), "a\t1s\nb\t250ms\nc\t\n");
}

#[test]
fn the_earliest_and_the_latest_time_allow_for_zones_and_new_year() {
    let span = |input| output(&["''", "--stats=min(&time), max(&time), max(&time) - min(&time)"], input);
    assert_eq!(
        span("2025-03-03T09:00:00.5Z\n2025-03-03T09:30:00+01:00\n"),
        "2025-03-03T09:30:00+01:00\t2025-03-03T09:00:00.5Z\t1800.5\n"
    );
    assert_eq!(span("Jan  1 00:00:30\nDec 31 23:59:30\n"), "12-31T23:59:30\t01-01T00:00:30\t60\n");
    search(&["LOGFMT", "--stats=max(t)"], "t=2025-03-03\nt=5\nt=2025-03-04\n")
        .stdout("2025-03-04\n")
        .stderr(contains("\"5\" is not a time"));
    search(&["LOGFMT", "--stats=sum(t)"], "t=2025-03-03\n").stdout("0\n").stderr(contains("is not a number"));
}

#[test]
fn a_subject_is_in_its_groups_lines_once() {
    let lines = |options: &[&str]| {
        output(&[options, &["--by=&match", "--stats=&lines", "--sort=&match", "WORD"]].concat(), "a b a\r\na\n")
    };
    assert_eq!(lines(&["--all"]), "a\ta b a\\na\nb\ta b a\n");
    assert_eq!(lines(&["-U"]), "a\ta\\na\\na\nb\tb\n");
    let limited =
        |limit| search(&["''", "--stats=count", "--having=&lines ? 'x'", limit], numbers(20_000)).code(2).stdout("");
    limited("--max-summary=50K").stderr(contains("(--max-summary)").and(contains("&lines")));
    limited("--max-subject=50K").stderr(contains("(--max-subject)"));
}

#[test]
fn the_status_says_whether_any_group_has_passed() {
    search(&["LOGFMT", "--by=job", "--having=count > 2"], JOBS).code(1).stdout("");
    search(&["LOGFMT", "--by=job", "--having=count > 2", "-q"], JOBS).code(1);
    search(&["LOGFMT", "--by=job", "--having=count > 1", "-q"], JOBS).code(0).stdout("");
    search(&["--h"], "").code(0).stdout(contains("--having"));
}

#[test]
fn keys_are_sorted_by_value() {
    assert_eq!(output(&["CSV", "--by=p", "--sort=p"], "p;q\n10,5;1\n9,5;1\n"), "9,5\t1\n10,5\t1\n");
    let steps = ["''", "-s", "--every=1d", "--sort=time desc"];
    assert_eq!(output(&steps, "Dec 31 09:00:00\nJan  1 09:00:00\n"), "01-01T00:00:00\t1\n12-31T00:00:00\t1\n");
}

#[test]
fn mistakes_are_explained() {
    for (options, words) in [
        (&["--having=count > 1"][..], "--having tests the groups"),
        (&["--by=job", "--having=count"], "is a value, not a test"),
        (&["--by=job", "--having=took > 1s"], "a summary has no `took`, but only `job`, `count`"),
        (&["--by=job", "--sort=took"], "such as max(took)"),
        (&["--stats=avg(took) * 2"], "did you mean `mean`?"),
    ] {
        search(&[options, &["LOGFMT"]].concat(), JOBS).code(2).stderr(contains(words));
    }
    search(&["LOGFMT", "--by=job", "--having=max(took) > 5"], JOBS)
        .stderr(contains("--having: warning: 2 values").and(contains("write 5s")));
}
