//! The library's whole lines. The samples are in `tests/cases/lines.txt`, whose format is described beside it.

mod common;

use common::output;

struct Sample<'a> {
    pattern: &'a str,
    line: &'a str,
    expected: &'a str,
}

fn samples() -> Vec<Sample<'static>> {
    let (mut lines, mut pattern, mut samples) = (include_str!("cases/lines.txt").lines(), "", Vec::new());
    while let Some(line) = lines.find(|line| !line.is_empty()) {
        match line.strip_prefix("# ") {
            Some(name) => pattern = name,
            None => samples.push(Sample { pattern, line, expected: lines.next().unwrap().trim_start() }),
        }
    }
    samples
}

#[test]
fn each_line_gives_just_its_fields() {
    let mut wrong = String::new();
    for Sample { pattern, line, expected } in samples() {
        let found = match expected.strip_prefix("no match: ") {
            Some(_) => {
                let why = output(&["--why", pattern], line);
                format!("no match: {}", why.split_once("^ ").map_or("", |(_, rest)| rest.lines().next().unwrap()))
            }
            None => output(&["--captures", pattern], line).lines().collect::<Vec<_>>().join(" | "),
        };
        if !(found == expected || expected.strip_suffix("...").is_some_and(|start| found.starts_with(start))) {
            wrong += &format!("{line}\n    {found}\n");
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn every_whole_line_has_samples_that_match_and_one_that_does_not() {
    let patterns = "SYSLOG RFC5424 CRI_LOG LOGCAT ACCESS_LOG NGINX_ERROR APACHE_ERROR HAPROXY_LOG ALB_LOG POSTGRES_LOG \
                    JAVA_LOG PYTHON_LOG GLOG DIAGNOSTIC";
    for pattern in patterns.split(' ') {
        let own = || samples().into_iter().filter(|sample| sample.pattern == pattern);
        assert!(own().any(|sample| sample.expected.starts_with("no match: expected the ")), "{pattern}");
        assert!(own().any(|sample| sample.expected.contains('=')), "{pattern}");
    }
}

/// All the samples are from 09:14 on the 3rd of March.
#[test]
fn every_time_is_read_and_every_pid_is_a_number() {
    for Sample { pattern, line, expected } in samples().into_iter().filter(|sample| sample.expected.contains("time=")) {
        let steps = output(&[pattern, "--since=09:14", "--until=09:15", "--every=1m"], line);
        let is_dated = !expected.contains("time=09:14");
        assert!(steps.ends_with(if is_dated { "03-03T09:14:00\t1\n" } else { "09:14:00\t1\n" }), "{line}: {steps}");
        if expected.contains("pid=41") {
            assert_eq!(output(&[pattern, "--typed", "--json=flat", "--fields=pid"], line), "{\"pid\":41}\n", "{line}");
        }
    }
}

#[test]
fn the_columns_are_those_that_the_list_gives() {
    for line in output(&["--list"], "").lines().filter(|line| line.contains(", message") || line.ends_with(", agent")) {
        let (pattern, columns) = (line.split(' ').next().unwrap(), line.rsplit(": ").next().unwrap());
        assert_eq!(output(&["--csv", pattern], ""), columns.replace(", ", ",") + "\n");
    }
    assert_eq!(output(&["--csv", "SYSLOG"], ""), "priority,time,host,program,pid,context,message\n");
}

#[test]
fn a_message_takes_its_stack_trace_and_loses_a_byte_order_mark() {
    let entry = "2025-03-03 09:14:02,1 ERROR [main] a.B: no\n\tat a.B.c(B.java:1)\n";
    assert_eq!(
        output(&["JAVA_LOG", "--entry-start=JAVA_LOG", "--fields=message"], entry),
        "no\\n\\tat a.B.c(B.java:1)\n"
    );
    for unit in ["--all", "--bytes"] {
        assert_eq!(output(&[unit, "RFC5424", "--fields=message"], "<1>1 - - - - - - \u{FEFF}hi"), "hi\n");
    }
}

#[test]
fn columns_are_those_of_awk() {
    let arguments = ["COLUMN(3, c) COLUMN(1, a)", "--where=c > 5", "--fields=a,c"];
    assert_eq!(output(&arguments, " x  y\t7 z\nu v 2\nshort 9\n"), "x\t7\n");
}
