//! `--sort` of subjects and records.

mod common;

use std::cmp::Reverse;
use std::io::Write;

use common::{Folder, numbers, output, search, snobgrep};
use fastrand::Rng;
use predicates::prelude::*;
use predicates::str::contains;

/// A value, as the model orders it.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Value {
    Thousandths(i64),
    Seconds(u32),
    Text(String),
    Missing,
}

fn random_value(rng: &mut Rng) -> (String, Value) {
    let (number, second) = (rng.i64(-300..300), rng.u32(..3600));
    match rng.u8(..8) {
        0 => (number.to_string(), Value::Thousandths(1000 * number)),
        1 => (format!("{number}ms"), Value::Thousandths(number)),
        2 => (format!("{number}e-1"), Value::Thousandths(100 * number)),
        3 => (format!("2025-03-03T09:{:02}:{:02}Z", second / 60, second % 60), Value::Seconds(second)),
        4 => (format!("2025-03-03T07:{:02}:{:02}-02:00", second / 60, second % 60), Value::Seconds(second)),
        5 => ("-".to_owned(), Value::Missing),
        _ => {
            let text = format!("/{}{}", "long/".repeat(rng.usize(..12)), rng.u8(..9));
            (text.clone(), Value::Text(text))
        }
    }
}

#[test]
fn the_order_agrees_with_a_model_in_memory_on_disk_and_on_any_number_of_threads() {
    let mut rng = Rng::with_seed(22);
    let line = |number| {
        let ((a, first), (b, second)) = (random_value(&mut rng), random_value(&mut rng));
        (format!("n={number} a={a} b={b} pad={}\n", "x".repeat(rng.usize(..150))), first, second)
    };
    let mut lines: Vec<_> = (0..30_000).map(line).collect();
    let text: String = lines.iter().map(|(line, ..)| &**line).collect();
    let (start, rest) = text.split_at(text.find("n=9000 ").unwrap());
    let folder = Folder::with(&[("start", start.as_bytes()), ("rest", rest.as_bytes())]);
    let kind = |value: &Value| match value {
        Value::Thousandths(_) => 0,
        Value::Seconds(_) => 1,
        Value::Text(_) => 2,
        Value::Missing => 3,
    };
    lines.sort_by_key(|(_, first, second)| (kind(first), Reverse(first.clone()), second.clone()));
    let settings = [
        ("-j1", "1G", None),
        ("-j3", "1M", None),
        ("-j2", "9K", None),
        ("-j4", "1G", Some(7)),
        ("-j2", "20K", Some(5000)),
    ];
    for (threads, memory, top) in settings {
        let expected: String = lines.iter().take(top.unwrap_or(usize::MAX)).map(|(line, ..)| &**line).collect();
        let top = top.map(|top| format!("--top={top}"));
        let arguments: Vec<_> = ["LOGFMT", "-hs", "--sort=a desc, b asc", threads, "--max-summary", memory]
            .into_iter()
            .chain(top.as_deref())
            .collect();
        assert!(output(&arguments, &text) == expected, "{arguments:?} from a pipe");
        let done = folder.search(&[&arguments[..], &["start", "rest"]].concat()).success();
        assert!(done.get_output().stdout == expected.as_bytes(), "{arguments:?}");
    }
}

#[test]
fn a_record_moves_by_its_own_key_and_a_subject_by_its_first() {
    let sorted = |options: &[&str]| output(&[options, &["--sort=n", "INT . n"]].concat(), "5 1\r\n3 9\r\n4");
    assert_eq!(sorted(&[]), "3 9\r\n4\n5 1\r\n");
    assert_eq!(sorted(&["-on"]), "1:1\n2:3\n3:4\n1:5\n2:9\n");
    assert_eq!(sorted(&["--all", "--replace=<{n}>"]), "<3> <9>\r\n<4>\n<5> <1>\r\n");
    assert_eq!(sorted(&["--csv", "--top=2"]), "n\n5\n4\n");
    assert_eq!(sorted(&["--captures"]), "n=3\nn=4\nn=5\n");
    assert_eq!(sorted(&["--top=0"]), "");
    assert_eq!(sorted(&["-c"]), "3\n");
    let coloured = output(&["--color=always", "INT . n"], "3 9\r\n4\n5 1\r\n");
    assert_eq!(sorted(&["--color=always"]), coloured);
    assert_eq!(output(&["--sort=n", "INT . n . OUTPUT"], "b 2\na 1\n"), "1\n2\n");
    assert_eq!(output(&["--paragraph", "--sort=&match desc", "INT"], "a\n1\n\nb\n2\n"), "b\n2\n\na\n1\n\n");
    assert_eq!(output(&["LOGFMT", "--fields=b - a as d", "--sort=d"], "a=1 b=9\na=2 b=3\n"), "1\n8\n");
    search(&["-v", "--sort=&subject", "INT"], "").code(2).stderr(contains("--not"));
    search(&["-C1", "--sort=&match", "INT"], "").code(2).stderr(contains("--sort"));
}

#[test]
fn a_field_named_level_has_names_letters_and_numbers_on_one_scale() {
    let input = "level=E\nlevel=30\nlevel=other\nlevel=WARN\nlevel=debug\n";
    search(&["LOGFMT", "--sort=level", "--fields=level"], input).stdout("debug\n30\nWARN\nE\nother\n");
}

#[test]
fn logs_are_merged_whatever_their_spellings() {
    let folder = Folder::with(&[
        ("syslog", b"Dec 31 23:59:58 host a: 2\nJan  1 00:00:03 host a: 6\n"),
        ("access", b"[31/Dec/2019:22:59:57 -0100] 1\n[01/Jan/2020:01:00:02 +0100] 5\n"),
        ("app", b"1577836799500 3\n2020-01-01 00:00:00,001 4\n"),
        ("json", b"{\"time\":1577836803000,\"n\":3}\n{\"ts\":\"2020-01-01T00:00:01Z\",\"n\":1}\n{\"time\":\"2020-01-01 00:00:02\",\"n\":2}\n"),
    ]);
    let merged = |options: &str| folder.shell(&format!("TZ=UTC snobgrep --sort time {options}")).success().stderr("");
    merged("-oh 'INT RPOS(0)' syslog access app").stdout(numbers(6));
    merged("-oh --max-summary 1 'INT RPOS(0)' syslog access app").stdout(numbers(6));
    merged("-oh --top 2 'INT RPOS(0)' syslog access app").stdout("6\n5\n");
    merged("SYSLOG --fields message < <(tac syslog)").stdout("2\n6\n");
    merged("JSONL --fields n json").stdout(numbers(3));
}

#[test]
fn what_has_no_time_goes_last_with_a_warning() {
    search(&["''", "--sort=time"], "09:02 b\n  at x\n09:01 a\n")
        .code(0)
        .stdout("09:01 a\n09:02 b\n  at x\n")
        .stderr(contains("1 match had no time and went last: \"  at x\"").and(contains("--entry-start")));
    search(&["''", "--sort=time"], "b\na\n").code(2).stderr(contains("--sort needs a time"));
    assert_eq!(
        output(&["LOGFMT", "--sort=time", "--fields=time"], "ts=09:01 time=1s\nts=09:02 time=20ms\n"),
        "20ms\n1s\n"
    );
    assert_eq!(output(&["LOGFMT", "--sort=time"], "time=1s\ntime=20ms\n"), "time=20ms\ntime=1s\n");
}

#[test]
fn tables_keep_one_header_and_their_own_spelling_of_values() {
    let folder = Folder::with(&[("a", b"d;n\n01/02/2025;10,5\n"), ("b", b"d;n\n02/01/2025;9,5\n"), ("c", b"n\n1\n")]);
    let sorted = "d;n\n02/01/2025;9,5\n01/02/2025;10,5\n";
    folder.search(&["CSV", "-h", "--sort=n", "a", "b"]).stdout(sorted).stderr("");
    folder.search(&["CSV", "-h", "--sort=d", "--time-format=%d/%m/%Y", "a", "b"]).stdout(sorted).stderr("");
    folder.search(&["CSV", "--sort=d", "a", "b"]).stderr(contains("\"01/02/2025\" is sorted as text"));
    folder.search(&["CSV", "--sort=n", "a", "c"]).code(2).stderr(contains("c: its headings differ"));
    folder.search(&["CSV", "--sort=n", "--fields=n", "a", "c"]).code(0).stdout("1\n10,5\n");
}

#[test]
fn a_temporary_file_that_cannot_be_written_is_an_error() {
    let arguments = ["--sort=&match", "--max-summary=10K", "INT"];
    let done = snobgrep(&arguments).env("TMPDIR", "/no/such/folder").write_stdin(numbers(1000)).assert();
    done.code(2).stdout("").stderr(contains("--sort: cannot keep a temporary file in /no/such/folder: No such file"));
    let script = "ulimit -f 100; seq 100000 | snobgrep --sort='&match' --max-summary=10K INT";
    Folder::with(&[]).shell(script).code(2).stdout("").stderr(contains("File too large"));
}

#[test]
fn a_kill_leaves_no_temporary_file() {
    let folder = Folder::with(&[]);
    let mut command = std::process::Command::new(common::BINARY);
    command.args(["--sort=&match", "--max-summary=10K", "INT"]).env("TMPDIR", folder.path());
    let mut child = command.stdin(std::process::Stdio::piped()).spawn().unwrap();
    // This is far more than a pipe holds, so some of it has been spilled by the time that all is written.
    child.stdin.as_mut().unwrap().write_all(numbers(500_000).as_bytes()).unwrap();
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn a_few_texts_among_numbers_go_after_them_with_a_warning() {
    search(&["''", "--sort=&subject", "--top=3"], "timeout\n9\nn/a\n10\n").code(0).stdout("10\n9\ntimeout\n").stderr(
        "snobgrep: --sort: warning: 2 values are no numbers, times or levels, and went after those that are; for example, \"n/a\"\n",
    );
    assert_eq!(output(&["''", "--sort=&subject"], "b\na\n7\n"), "7\na\nb\n");
    assert_eq!(output(&["''", "--sort=&subject desc"], "0:21\n123:45\n25:10\n"), "123:45\n25:10\n0:21\n");
    search(&["INT . n", "--sort", "-n"], "").code(2).stderr(contains("write 'n desc'"));
}
