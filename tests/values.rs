//! Durations, sizes, levels and times in tests and figures, and the counts of what could not be used.

mod common;

use common::{output, search};
use predicates::str::contains;

/// Each case is a test, the values of `v` that pass it, and those that fail it with no warning.
#[track_caller]
fn check(cases: &[(&str, &str, &str)]) {
    for (test, passing, failing) in cases {
        let lines: String =
            [passing, failing].iter().flat_map(|values| values.split('|')).map(|v| format!("{v}\n")).collect();
        assert_eq!(output(&["--where", test, "POS(0) REM . v"], lines), passing.replace('|', "\n") + "\n", "{test}");
    }
}

#[test]
fn a_quantity_needs_no_quotes() {
    check(&[
        ("v > 1.5s", "1501ms|1m|3d2h", "1.5s|0|-"),
        ("v > 1m30.5s", "91 s", "90.5s"),
        ("v >= 500 ms and v < .75s", "0.5s", "750ms|499999µs"),
        ("(v, 0s) * 2 + 1 ms == 1s", "499.5ms", "500ms"),
        ("v > 0", "1ns|1B|1", "0s|-1s"),
        ("v == 1.5 KiB", "1536|1.5K|1.536kB", "1.5kB"),
        ("v / 1KiB > 1.5", "1537", "1536"),
        ("v > 80%", "81|80.5%", "80%"),
        ("v == $1,200.50 or v == -€3", "1200.5|-3", "1200"),
        ("v == (1,200)", "1", "1200"),
    ]);
}

#[test]
fn numbers_keep_all_their_digits() {
    check(&[
        ("v == 12345678901234567890123", "12345678901234567890123", "12345678901234567890124"),
        ("v + 1 > 9223372036854775807", "9223372036854775807", "9223372036854775806"),
        ("(v / 3.0) * 3 == v and v / 100 == 5", "500|599", "600|599.0"),
        ("v == 0.1 + 0.2", "0.3", "0.30000000000000004"),
        ("v ** 0.5 == 3", "9", "10"),
    ]);
    search(&["--where", "v ** 99999999 > 0", "REM . v"], "7\n").code(1).stderr(contains("arithmetic overflow"));
    assert_eq!(output(&["--where", "v + v == MOST", "MOST = 0.3; REM . v"], "0.15\n"), "0.15\n");
}

#[test]
fn text_in_quotes_equals_only_that_text() {
    check(&[
        (r#"v == "00e123""#, "00e123", "0e4567|0"),
        (r#"v != "1s""#, "1000ms|soon", "1s"),
        (r#"v == "warn""#, "warn", "WARN|warning|40"),
        (r#"v + 1 == "3""#, "2|2.0", "3"),
        (r#"v > "9""#, "10|9x", "8"),
    ]);
}

#[test]
fn levels_go_by_severity_and_letters_and_numbers_only_against_a_name() {
    check(&[
        (r#"v >= "warn""#, "WARNING|err|SEVERE|emerg|W|E|F|40|55", "Notice|FINE|trace3|LOG|I|V|30|35|-"),
        (r#""E" <= v"#, "error|crit|W", "warn|D"),
        (r#"v > "critical""#, "alert|fatal|zebra", "crit|error|apple"),
    ]);
    assert_eq!(output(&["LOGFMT", "--where", "level >= 40"], "level=info\nlevel=error\n"), "level=error\n");
    search(&["LOGFMT", "--where", "n >= 40"], "n=error\n").code(1).stderr(contains("\"error\" is not a number"));
    search(&["LOGFMT", "--where", "n < 'warn'"], "n=3\n").code(1).stderr(contains("\"3\" is not a level"));
}

#[test]
fn two_times_go_by_time_whatever_their_spellings() {
    check(&[
        (r#"v >= "2025-03-03 09:00""#, "2025-03-03T09:00:00+05:00|03/Apr/2025:00:00:00", "2025-03-03T08:59|-"),
        (r#"v < "2025-03-03T09:00Z""#, "2025-03-03T09:30+01:00|1740992399999", "1740992400"),
        (r#"v >= "2025-04""#, "2025-04-01", "2025-03-31"),
    ]);
    search(&["--where", "v > '2025-01-01'", "REM . v"], "03/04/2025\n").code(1).stderr(contains("told from the month"));
}

#[test]
fn a_field_hides_a_quantity_of_its_name() {
    assert_eq!(output(&["-c", "--where", "v > 5m", "INT . v ' ' INT . 5m"], "2 1\n"), "1\n");
    assert_eq!(output(&["LOGFMT", "--where", "v > 5m"], "v=2 5m=1\nv=6m\nv=4m\n"), "v=2 5m=1\nv=6m\n");
    assert_eq!(output(&["LOGFMT", "--where", "1m < 5m"], "1m=1 5m=2\na=1\n"), "1m=1 5m=2\n");
    assert_eq!(output(&["-c", "--where", "v == 5 s", "s = '0'; REM . v"], "50\n"), "1\n");
    search(&["LOGFMT", "-c", "--where", "v == 5 s"], "v=50 s=0\n").stdout("1\n").stderr(contains("write 5s"));
}

#[test]
fn a_warning_about_units_says_what_to_write() {
    let said = |test: &str| search(&["LOGFMT", "--where", test], "d=2s ms=1200 s=1kB x=n/a\n").code(1);
    said("ms > 1s").stderr(contains("write ms * 1ms"));
    said("d > 1").stderr(contains("write 1s or 1ms"));
    said("d + s > 0").stderr(contains("\"2s\" is a duration and \"1kB\" is a size"));
    said("x > '1s'").stderr(contains("\"n/a\" is not a duration"));
    said("d * d > 0").stderr(contains("no unit that is known"));
    assert_eq!(output(&["LOGFMT", "-c", "--where", "ms * 1ms > 1s and s / d == 500"], "d=2s ms=1200 s=1kB\n"), "1\n");
}

#[test]
fn a_run_ends_with_a_count_for_each_field_whatever_the_threads() {
    // Only the records whose outcome depends on the value count, and the filters may skip the others.
    let input = "a=1 b=x k=yes\na=n/a b=1 k=yes\na=n/a b=1 k=no\na=1 b=1 k=no\n".repeat(40_000);
    for threads in ["-j1", "-j3"] {
        search(&[threads, "LOGFMT", "-c", "--where", "(a < 0 or a > 0) and b > 0 and k == 'yes'"], &input).stderr(
            "snobgrep: (standard input):1: warning: --where: \"x\" is not a number, which fails the test\n\
             snobgrep: --where: warning: 40000 values of `b` could not be tested; for example, \"x\" is not a number\n\
             snobgrep: --where: warning: 40000 values of `a` could not be tested; for example, \"n/a\" is not a number\n",
        );
    }
    search(&["LOGFMT", "--where", "not a > 0"], "a=x\n").code(0).stderr(contains("1 value of `a`"));
    search(&["LOGFMT", "-s", "--where", "a > 0", "--stats=sum(b)"], "a=x\na=1 b=x\n").stderr("");
    let times = "2025-03-03 10:00 a\n  at Main\n\n2025-03-03 25:00 b\n";
    search(&["-cC1", "WORD", "--since=2025-01-01"], times).stderr(contains("left out; for example, \"  at Main\""));
}

#[test]
fn a_figure_takes_durations_or_bare_numbers_and_never_adds_one_to_the_other() {
    let figures =
        |values: &str| search(&["POS(0) REM . v", "--stats=sum(v),mean(v),min(v),p50(v)"], values.replace(' ', "\n"));
    figures("7 1s 3s")
        .stdout("4\t2\t1\t1\n")
        .stderr(contains("1 value of `v` was left out: \"7\" has no unit of time"));
    figures("5m 1K 6").stdout("1030\t515\t6\t6\n").stderr(contains("\"5m\" is a duration, and most"));
    figures("0 0 0 1m 20s").stdout("80\t16\t0\t0\n").stderr("");
    search(&["LOGFMT", "--by=k", "--stats=max(v)"], "k=a v=9\nk=b v=1s\nk=b v=2s\n").stdout("b\t2\na\t\n");
}

#[test]
fn a_timer_of_minus_one_is_left_out_of_figures_and_nowhere_else() {
    let line = |time| format!("2025-03-03T09:00:00Z lb 10.0.0.1:5 - 0.001 {time} 0.002 503 - 9 9 \"GET / HTTP/1.1\"\n");
    let text = line("-1") + &line("0.5");
    for typed in ["--all", "--typed"] {
        assert_eq!(
            output(&["ALB_LOG", typed, "--stats=count,count(target_time),min(target_time)"], &text),
            "2\t1\t0.5\n"
        );
        assert_eq!(output(&["ALB_LOG", typed, "--where=target_time < 0", "--fields=target_time"], &text), "-1\n");
    }
    let saved = output(&["--list", "ALB_LOG"], "") + "ALB_LOG";
    let folder = common::Folder::with(&[("saved.sno", saved.as_bytes()), ("log", text.as_bytes())]);
    folder.search(&["-f", "saved.sno", "--stats=min(target_time)", "log"]).stdout("0.5\n");
    assert_eq!(output(&["INT . n", "--stats=min(n)"], "-1\n5\n"), "-1\n");
}
