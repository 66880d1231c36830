//! `--since` and `--until`. How times are read and compared is tested beside that code.

mod common;

use common::{output, search, snobgrep};
use predicates::prelude::*;
use predicates::str::contains;

const TRACE: &str =
    "2025-03-03 08:59:59 Timeout\n2025-03-03 09:00:00 boom\n  by Timeout\n2025-03-03 10:00:00 Timeout\n";

#[test]
fn without_a_capture_the_time_is_the_one_that_the_subject_starts_with() {
    let period = ["--since", "2025-03-03 09:00", "--until", "2025-03-03 10:00"];
    let with = |arguments: &[&str]| output(&[&period, arguments].concat(), TRACE);
    assert_eq!(with(&[""]), "2025-03-03 09:00:00 boom\n");
    assert_eq!(
        with(&["--entry-start", "TIMESTAMP", "-n", "'Timeout'"]),
        "2:2025-03-03 09:00:00 boom\n3:  by Timeout\n"
    );
    assert_eq!(with(&["-Uo", "'boom' | 'Timeout'"]), "boom\n");
    // The input has times, though the one line that matches has none.
    assert_eq!(with(&["'by'"]), "");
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
    search(&["--since=09:00", "REM . time"], "10:00\n-\nnoon\nlate\n")
        .code(0)
        .stderr("snobgrep: (standard input):3: warning: --since: \"noon\" is not a time, so the match is dropped\n");
}

#[test]
fn a_bound_that_makes_no_sense_is_refused() {
    for bound in ["03/04/2025", "2025-02-30", "5", "+2h", "19000y"] {
        search(&["--since", bound, ""], "").code(2).stderr(contains("--since"));
    }
    search(&["--since=1h", "--until=2h", ""], "").code(2).stderr(contains("--since is later than --until"));
}
