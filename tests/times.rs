//! `--since`, `--until`, `--time` and `--time-format`. How times are read and compared is tested beside that code.

mod common;

use std::io::Write;

use common::{Folder, output, search, snobgrep};
use predicates::prelude::*;
use predicates::str::contains;

const TRACE: &str =
    "2025-03-03 08:59:59 Timeout\n2025-03-03 09:00:00 boom\n  by Timeout\n2025-03-03 10:00:00 Timeout\n";

#[test]
fn without_a_capture_the_time_is_the_one_that_the_subject_starts_with() {
    let period = ["--since", "2025-03-03 09:00", "--until", "2025-03-03 10:00"];
    let with = |arguments: &[&str]| output(&[&period, arguments].concat(), TRACE);
    search(&[&period[..], &[""]].concat(), TRACE)
        .stdout("2025-03-03 09:00:00 boom\n")
        .stderr("snobgrep: --since: warning: 1 match had no time and was left out: \"  by Timeout\"\n");
    assert_eq!(
        with(&["--entry-start", "TIMESTAMP", "-n", "'Timeout'"]),
        "2:2025-03-03 09:00:00 boom\n3:  by Timeout\n"
    );
    assert_eq!(with(&["-Uo", "'boom' | '9 Timeout'"]), "boom\n");
    // The input has times, though the one line that matches has none.
    search(&[&period[..], &["'by'"]].concat(), TRACE).code(1).stderr(contains("1 match had no time"));
}

#[test]
fn every_time_of_the_library_can_be_tested() {
    let cases = [
        ("SYSLOG", "<13>Mar  3 09:14:02 gate up", "<13>Mar  3 09:13:59 gate up"),
        ("SYSLOG", "2025-03-03T09:14:02.5+01:00 gate up", "2025-03-02T09:14:02Z gate up"),
        ("ACCESS_LOG", r#"a - - [ 3/Mar/2025:09:14 -0800] "" 200 1"#, r#"a - - [03/Feb/2025:09:14:02 +0000] "" 200 1"#),
        ("TIMESTAMP . time", "at 2025-03-03t09:14:00,0z", "at 2025-03-03 09:13:60"),
        ("DATE . time", "on 2025-03-04", "on 2025-03-03"),
        ("TIME . time", "at 09:14", "at 09:13:59.999"),
    ];
    for (pattern, later, earlier) in cases {
        assert_eq!(
            output(&["--since", "2025-03-03 09:14", pattern], format!("{earlier}\n{later}\n")),
            format!("{later}\n")
        );
    }
    assert_eq!(output(&["-c", "--since=09:00", "'a'", "--and", "TIME . time"], "a 08:00\na 09:00\n"), "1\n");
}

#[test]
fn against_an_instant_a_time_with_no_zone_is_local() {
    let count =
        |zone: &str| snobgrep(&["-c", "--since", "2025-03-03T09:00Z", ""]).env("TZ", zone).write_stdin(TRACE).assert();
    count("UTC0").stdout("2\n");
    count("EST5").stdout("3\n");
    count("CET-1").stdout("1\n");
    assert_eq!(output(&["--since", "2h", ""], "2001-01-01 old\n9000-01-01 new\n"), "9000-01-01 new\n");
}

#[test]
fn no_time_at_all_is_an_error_and_a_strange_one_draws_a_warning() {
    search(&["--until=09:00", "'z'"], "a\n").code(2).stderr(contains("--until needs a time"));
    search(&["--until=09:00", "'z'"], "").code(1).stderr("");
    search(&["--since=09:00", "WORD . time"], "noon\n")
        .code(2)
        .stderr(contains("\"noon\"").and(contains("never held")));
    search(&["--since=09:00", "REM . time"], "10:00\n-\nnoon\nlate\n").code(0).stderr(
        "snobgrep: (standard input):3: warning: --since: \"noon\" is not a time, so the match is dropped\n\
         snobgrep: --since: warning: 3 matches had no time and were left out; for example, \"-\"\n",
    );
}

#[test]
fn a_bound_that_makes_no_sense_is_refused() {
    for bound in ["03/04/2025", "2025-02-30", "5", "+2h", "19000y", "24:00:00", "09:60:00"] {
        search(&["--since", bound, ""], "").code(2).stderr(contains("--since"));
    }
    search(&["--since=1h", "--until=2h", ""], "").code(2).stderr(contains("--since is later than --until"));
}

#[test]
fn a_time_that_a_pattern_cuts_short_is_read_to_its_end() {
    let hour = |pattern: &str, line: &str| output(&[pattern, "--every=1h"], line);
    assert_eq!(hour("TIMESTAMP . time", "at 2025-03-03 02:15:00 PM x"), "2025-03-03T14:00:00\t1\n");
    assert_eq!(hour("COLUMN(2, time)", "at 2025-03-03 14:15:00 x"), "2025-03-03T14:00:00\t1\n");
    assert_eq!(hour("LOGFMT", "a=1 time=2025-03-03 14:15:00 b=2"), "2025-03-03T14:00:00\t1\n");
}

#[test]
fn the_user_can_name_the_field_and_its_format() {
    let arguments = ["--time=end", "--time-format=%d.%m.%Y", "--every=1mo", "FIELD . time ' ' FIELD . end"];
    assert_eq!(output(&arguments, "2020-01-01 03.04.2025\n"), "2025-04-01T00:00:00\t1\n");
    search(&["--time=ends", "--every=1d", "REM . end"], "").code(2).stderr(contains("did you mean `end`?"));
    search(&["--time=&line", "--every=1d", ""], "").code(2).stderr(contains("--time: `&line` is not a capture"));
    search(&["JSONL", "--time=ta", "--every=1d"], r#"{"at":1}"#).code(2).stderr(contains("no record had a field `ta`"));
    search(&["JSONL", "--every=1d"], r#"{"time":"03/04/2025"}"#).code(2).stderr(contains("--time-format '%d/%m/%Y'"));
    search(&["--time-format=%F %I:%M", "--every=1d", ""], "").code(2).stderr(contains("%I needs %p"));
}

#[test]
fn a_zone_that_cannot_be_told_draws_a_warning_only_where_it_matters() {
    let said = |zone: &str, option: &str, line: &str| {
        let done = snobgrep(&["-c", "", option]).env("TZ", zone).write_stdin(line).output().unwrap();
        String::from_utf8(done.stderr).unwrap()
    };
    for (option, line) in [("--since=2025-01-01T00:00Z", "2025-03-03 09:00"), ("--since=2025-01-01", "1740992400")] {
        assert!(said("CET-1CEST", option, line).contains("TZ=CET-1CEST is no zone"), "{option} {line}");
    }
    for (option, line) in [("--since=2025-01-01", "2025-03-03 09:00"), ("--since=2025-01-01T00:00Z", "1740992400")] {
        assert_eq!(said("CET-1CEST", option, line), "", "{option} {line}");
    }
    assert!(said("UTC0", "--since=7d", "2025-03-03 09:00 IST x").contains("which zone IST is"));
    assert_eq!(said("IST-5:30", "--since=7d", "2025-03-03 09:00 IST x"), "");
    assert_eq!(said("UTC0", "--since=7d", "2025-03-03 09:00 INFO x"), "");
}

#[test]
fn a_file_that_runs_over_new_year_is_right_however_it_is_stored() {
    let day = |day: &str, count: usize| format!("{day} 10:00:00 web app[1]: up and running as usual\n").repeat(count);
    let text = [day("Dec 30", 20_000), day("Dec 31", 20_000), day("Jan  1", 7), "  a trace\n".repeat(50)].concat();
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(text.as_bytes()).unwrap();
    let folder = Folder::with(&[("log", text.as_bytes()), ("log.gz", &packer.finish().unwrap())]);
    for input in ["-j1 log", "-j3 log", "log.gz", "<log", "<log.gz", "--strip-ansi log"] {
        for (bound, count) in
            [("--since 2025-01-01", 7), ("--since 2024-12-31", 20_007), ("--until 2025-01-01", 40_000)]
        {
            folder.shell(&format!("snobgrep -c SYSLOG {bound} {input}")).stdout(format!("{count}\n")).stderr("");
        }
    }
    folder.shell("cat log | snobgrep -c SYSLOG --since 2025-01-01").stderr(contains("their year is in doubt"));
}

#[test]
fn steps_keep_their_order_over_new_year_in_rotated_logs() {
    let folder = Folder::with(&[
        ("log", b"Jan  1 07:00:00 web app: c\nJan  2 06:00:00 web app: d\n"),
        ("log.1", b"Dec 31 07:00:00 web app: a\nJan  1 06:00:00 web app: b\n"),
    ]);
    let days = "12-31T00:00:00\t1\n01-01T00:00:00\t2\n01-02T00:00:00\t1\n";
    folder.search(&["SYSLOG", "--every=1d", "log", "log.1"]).stdout(days).stderr("");
}
