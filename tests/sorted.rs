//! `--sorted` reads less of a log, and prints the same.

mod common;

use std::io::Write;

use common::{Folder, search};
use jiff::ToSpan;
use jiff::civil::{DateTime, date};
use predicates::str::contains;

const LINES: i64 = 100_000;

/// A line for each second from `start`, and some are up to 50 seconds late. `layout` is for strftime.
fn log(start: DateTime, layout: &str) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let line = |number: i64| {
        let time = start + (number - if random.u8(..10) == 0 { random.i64(0..=50) } else { 0 }).seconds();
        let time = time.in_tz("UTC").unwrap();
        format!("{}\n", time.strftime(&layout.replace('N', &number.to_string())))
    };
    (0..LINES).map(line).collect()
}

fn run(folder: &Folder, script: &str) -> String {
    String::from_utf8(folder.shell(&format!("export TZ=UTC; {script} 2>&1; echo $?")).get_output().stdout.clone())
        .unwrap()
}

#[test]
fn every_kind_of_log_and_period_gives_what_it_gives_without() {
    let start = date(2024, 12, 31).at(10, 0, 0, 0);
    let logs = [
        ("", "%FT%TZ job N of many", "''"),
        ("", "%b %e %T gate cron[N]: ran", "SYSLOG"),
        ("", r#"10.0.0.1 - - [%d/%b/%Y:%T +0100] "GET /N HTTP/1.1" 200 5"#, "--fields url,\\&line ACCESS_LOG"),
        ("", r#"{"n":N,"ts":%s}"#, "JSONL"),
        ("n,time,note\n", "N,%F %T,\"two%nlines\"", "CSV"),
        ("", "%F %T job N%n  at frame", "--entry-start TIMESTAMP \"'frame'\""),
        ("", "%F %T job N%nmore%n", "--paragraph \"'more'\""),
    ];
    let periods = [
        "--since '2024-12-31 23:55' --until '2025-01-01 00:05'",
        "--since 2025-01-01T12:40Z",
        "--until '2024-12-31 10:01'",
        "--since '2025-01-01 09:00' --until '2025-01-01 09:02'",
        "--since 11:00 --until 11:02",
        "--since 23:59 --until 00:01",
        "--since 'Jan 1 05:00' --until 'Jan 1 05:01'",
    ];
    for (header, layout, pattern) in logs {
        let folder = Folder::with(&[("log", (header.to_owned() + &log(start, layout)).as_bytes())]);
        for period in periods {
            let expected = run(&folder, &format!("snobgrep -nb {period} {pattern} log"));
            assert!(
                expected.lines().count() > 30 || period.contains("--until '2024"),
                "{period} {pattern}: {expected}"
            );
            for threads in [1, 3] {
                let sorted = run(&folder, &format!("snobgrep -j{threads} --sorted -nb {period} {pattern} log"));
                assert!(sorted == expected, "{period} {pattern}");
            }
        }
    }
}

#[test]
fn what_lies_outside_the_period_is_not_read() {
    // The pattern prints on each line that it is tried on and that lies outside the period.
    let seen = |folder: &Folder, options: &str| {
        let script = format!(
            r#"snobgrep {options} --time t 'TIMESTAMP . t | "job" $ TERMINAL FAIL' log 2>&1 >/dev/null | wc -l"#
        );
        run(folder, &script).split_whitespace().next().unwrap().parse::<i64>().unwrap()
    };
    let text =
        log(date(2025, 3, 3).at(0, 0, 0, 0), "%F %T job N, and some more words to make the line as long as usual");
    let folder = Folder::with(&[("log", text.as_bytes())]);
    for period in ["--since '2025-03-03 12:00' --until '2025-03-03 12:01'", "--since '2025-03-04 03:40'"] {
        assert!(seen(&folder, period) > LINES * 9 / 10);
        assert!(seen(&folder, &format!("--sorted {period}")) < LINES / 4, "{period}");
    }
    let packed = Folder::with(&[("log", &zstd::encode_all(text.as_bytes(), 1).unwrap())]);
    assert!(seen(&packed, "--sorted --until '2025-03-03 01:00'") < LINES / 4);
}

#[test]
fn a_pipe_is_left_once_its_times_are_past_the_period() {
    let mut child = common::spawn(&["--sorted=10s", "--until=2025-03-03 09:00", ""]);
    let mut input = child.stdin.take().unwrap();
    input.write_all(b"2025-03-03 08:59:59 a\n2025-03-03 09:00:05 b\n2025-03-03 08:59:58 c\n").unwrap();
    input.write_all(b"2025-03-03 09:00:10 d\n2025-03-03 09:00:11 e\n").unwrap();
    assert_eq!(child.wait_with_output().unwrap().stdout, b"2025-03-03 08:59:59 a\n2025-03-03 08:59:58 c\n");
}

#[test]
fn a_file_that_is_not_in_order_draws_a_warning_and_is_read_whole() {
    let [first, second] = [3, 5].map(|day| log(date(2025, 3, day).at(0, 0, 0, 0), "%F %T job N"));
    let folder = Folder::with(&[("log", (second + &first).as_bytes())]);
    let warning = "snobgrep: log: warning: --sorted: the times are out of order by more than 1m; all of it was read\n";
    let expected = run(&folder, "snobgrep -c --until '2025-03-03 01:00' '' log");
    assert_eq!(run(&folder, "snobgrep -c --sorted --until '2025-03-03 01:00' '' log"), warning.to_owned() + &expected);
}

#[test]
fn options_that_need_the_other_lines_get_them() {
    let folder = Folder::with(&[("log", log(date(2025, 3, 3).at(0, 0, 0, 0), "%F %T job N").as_bytes())]);
    for options in ["-vc", "-C500", "--passthru"] {
        let command = format!("snobgrep {options} --since '2025-03-03 12:00' --until '2025-03-03 12:01' '' log");
        assert!(run(&folder, &format!("{command} --sorted")) == run(&folder, &command), "{options}");
    }
}

#[test]
fn mistakes_are_named() {
    search(&["--sorted", "INT"], "2\n1\n").success().stdout("2\n1\n").stderr(contains("use --sort"));
    search(&["--sorted=soon", "--since=1h", "INT"], "").code(2).stderr(contains("such as 30s"));
}
