//! `JSONL`: where it matches, its paths, and what it says of faults. `cases/json.jsonl` has more.

mod common;

use common::{Folder, output, search};
use predicates::prelude::PredicateBooleanExt;
use predicates::str::contains;

const ORDERS: &str = r#"{"id":1,"tags":["x","y"],"orders":[{"n":"p","items":[{"sku":"a","n":1},{"sku":"b","n":9}]},{"n":"q","items":[{"n":4}]}]}
{"id":2,"tags":["y"],"orders":[{"n":"p","items":[{"sku":"a","n":2}]}]}
{"id":3,"tags":[],"orders":[]}
{"id":4}
"#;

#[track_caller]
fn check(text: &str, cases: &[(&[&str], &str)]) {
    for (arguments, expected) in cases {
        assert_eq!(output(arguments, text), *expected, "{arguments:?}");
    }
}

#[test]
fn the_text_before_an_object_is_in_no_match_or_capture_that_would_start_with_it() {
    check(
        "web | {\"a\":{\"b\":1}} end\n",
        &[
            (&["-ob", "JSONL"], "6:{\"a\":{\"b\":1}}\n"),
            (&["-o", "JSONL ' end'"], "{\"a\":{\"b\":1}} end\n"),
            (&["-o", "'b' JSONL"], "b | {\"a\":{\"b\":1}}\n"),
            (&["--fields=x", "'web' JSONL . x"], "{\"a\":{\"b\":1}}\n"),
            (&["--fields=x", "'web' FENCE(JSONL) $ x"], "{\"a\":{\"b\":1}}\n"),
            (&["--fields=pod,a.b", "COLUMN(1, pod) JSONL"], "web\t1\n"),
            (&["--replace={a.b}", "JSONL"], "web | 1 end\n"),
            (&["--replace={a.b}", "AHEAD(JSONL) REM"], "1\n"),
            (&["-x", "JSONL REM"], ""),
            (&["-cx", "'web' JSONL REM"], "1\n"),
        ],
    );
}

#[test]
fn a_search_takes_no_object_from_inside_another() {
    check("{\"a\":{\"b\":1}}\n", &[(&["-o", "JSONL '}'"], ""), (&["-o", "':' JSONL"], ":{\"b\":1}\n")]);
    check(
        "{\"a\"=>1} next={\"b\":2}\n",
        &[
            (&["-o", "JSONL"], ""),
            (&["-o", "JSONL | 'next'"], "next\n"),
            (&["--fields=b", "JSONL | 'next=' JSONL"], "2\n"),
        ],
    );
    check("x # {\"a\":1}\n{\"a\":2} # {\"a\":3}\n", &[(&["-o", "--skip='#' REM", "JSONL"], "{\"a\":2}\n")]);
    check(
        "{\"a\":1} {\"a\":2,\"b\":3}\n",
        &[
            (&["--where=a == 2", "--fields=b", "JSONL"], "3\n"),
            (&["--json=flat", "JSONL JSONL"], "{\"a\":2,\"b\":3}\n"),
        ],
    );
}

#[test]
fn a_capture_hides_a_key_of_its_own_pattern_and_an_inner_pattern_overrides_both() {
    check(
        "web {\"pod\":\"data\",\"log\":\"{\\\"pod\\\":\\\"inner\\\"}\"}\n",
        &[
            (&["--fields=pod", "WORD . pod JSONL"], "web\n"),
            (&["--fields=pod", "OPT('db' . pod) JSONL"], "data\n"),
            (&["--fields=pod", "--where=log ? JSONL", "WORD . pod JSONL"], "inner\n"),
            (&["--captures", "WORD . pod JSONL"], "pod=web\nlog={\"pod\":\"inner\"}\n"),
        ],
    );
}

#[test]
fn any_key_can_be_spelt() {
    let line = r#"{"a,b":1,"a}b":2,"h":{"user agent":3,"@x":4,"$date":5,"0":6},"v":[{"5":7}],"null":8,"k[0]":9,"":10,"&line":11}"#;
    let names = r#"$"a,b",$"a}b",h.$"user agent",h.@x,h.$date,h.0,v[0].5,$"null",k[0],$"",$"&line""#;
    assert_eq!(output(&["JSONL", "--fields", names], line), "1\t2\t3\t4\t5\t6\t7\t8\t9\t10\t11\n");
    for (name, value) in names.replace("a,b", "a;b").split(',').zip(1..) {
        let name = name.replace(';', ",");
        let arguments = ["JSONL", "--where", &format!("{name} == {value}"), "--format", &format!("{{{name}}}")];
        assert_eq!(output(&arguments, line), format!("{value}\n"), "{name}");
    }
    assert_eq!(output(&["JSONL", "--csv", r#"--stats=sum($"a,b")"#], line), "\"sum_a,b\"\n1\n");
    assert_eq!(output(&["JSONL", "--where=h ? '4' @at", "--fields=at"], line), "22\n");
}

#[test]
fn a_repeated_key_takes_all_of_its_paths_with_it_and_no_others() {
    let fields = |line| output(&["-s", "JSONL", "--fields=a.b,a.c"], line);
    assert_eq!(fields(r#"{"a":{"b":1},"a":{"c":2}}"#), "\t2\n");
    assert_eq!(fields(r#"{"a.b":1,"a":{"c":2}}"#), "1\t2\n");
    assert_eq!(output(&["JSONL", "--json=flat"], r#"{"a":1,"b":"\u00e9","a":[1, 2]}"#), "{\"a\":[1, 2],\"b\":\"é\"}\n");
}

#[test]
fn the_fields_of_one_array_go_together() {
    let by = |keys: &str, figures: &str| output(&["JSONL", "--by", keys, "--stats", figures], ORDERS);
    assert_eq!(by("orders[].items[].sku", "sum(orders[].items[].n)"), "b\t9\n\t4\na\t3\n");
    assert_eq!(by("orders[].n", "count,sum(orders[].items[].n)"), "p\t2\t12\nq\t1\t4\n");
    assert_eq!(by("orders[].items[].sku,orders[].n", "count"), "a\tp\t2\n\tq\t1\nb\tp\t1\n");
    assert_eq!(by("tags[]", "sum(orders[].items[].n),sum(id)"), "y\t16\t3\nx\t14\t1\n");
    assert_eq!(by("id", "count(tags[]),count"), "1\t2\t1\n2\t1\t1\n3\t0\t1\n4\t0\t1\n");
    let ids = |test: &str| output(&["JSONL", "--where", test, "--format={id}"], ORDERS).replace('\n', "");
    assert_eq!(ids("orders[].n orders[].items[].n == 'q4'"), "1");
    assert_eq!(ids("orders[].n orders[].items[].n == 'q9'"), "");
    assert_eq!(ids("orders[].items[].sku == null"), "1");
    assert_eq!(ids("tags[] == 'x' and tags[] == 'y'"), "1");
    assert_eq!(ids("tags == '[]'"), "3");
    search(&["JSONL", "--where=tags == 'x'"], ORDERS).code(1).stderr(contains("its elements are tags[]"));
    assert_eq!(ids("not tags[] == 'x'"), "234");
    assert_eq!(
        output(&["JSONL", "--where=id", "--fields=tags[],orders[].items[].sku"], ORDERS),
        "[\"x\",\"y\"]\t[\"a\",\"b\",null]\n[\"y\"]\t[\"a\"]\n[]\t[]\n\t\n"
    );
}

#[test]
fn true_false_and_null_are_words_unless_a_capture_has_the_name() {
    check(
        "x {\"a\":true,\"b\":\"x\",\"true\":1}\n",
        &[
            (&["-c", "JSONL", "--where=a == true and a != null and null != b and $'true' == 1"], "1\n"),
            (&["-c", "WORD . true JSONL", "--where=b == true"], "1\n"),
            (&["JSONL", "--by=a,true", "--json"], "{\"a\":true,\"true\":1,\"count\":1}\n"),
        ],
    );
    assert_eq!(output(&["-c", "LOGFMT", "--where=true == 1"], "true=1"), "1\n");
    search(&["JSONL", "--where=a > null"], "").code(2).stderr(contains("compare it with == or !="));
}

#[test]
fn under_multiline_a_nested_value_is_put_on_one_line_and_a_fault_is_an_error() {
    let text =
        "[\r\n {\r\n  \"a\": [\r\n   \"x \\\" y\"\r\n  ]\r\n },\r\n {\r\n  \"a\": tru\r\n },\r\n {\"a\": 3}\r\n]\r\n";
    let error = "snobgrep: (standard input):8: expected a JSON value, at column 8\n";
    search(&["-U", "JSONL", "--json=flat"], text).code(2).stdout("{\"a\":[\"x \\\" y\"]}\n").stderr(error);
    search(&["-U", "JSONL", "--why"], text.replace("\"a\": [", "\"a\" [")).code(2).stderr(contains(":3: expected `:`"));
    search(&["JSONL", "--fields=a"], text).stdout("3\n").stderr(contains("read only by -U JSONL"));
}

#[test]
fn nesting_has_a_limit_and_the_other_lines_are_still_read() {
    let nested = |depth: usize| format!("{{\"n\":{depth},\"a\":{}{}}}\n", "[".repeat(depth - 1), "]".repeat(depth - 1));
    let text = nested(3).repeat(100) + &nested(1001) + &nested(1000);
    search(&["JSONL", "--where=n > 3", "--fields=n"], text)
        .code(2)
        .stdout("1000\n")
        .stderr(contains(":101: the JSON is nested more deeply than the limit of 1,000 levels"));
}

#[test]
fn why_shows_each_kind_of_fault() {
    let cases = [
        ("plain", "1:1", "a JSON object"),
        ("é {\"a\":1,}", "1:10", "a key in double quotes"),
        ("{\"a\":[1 2]}", "1:9", "`,` or `]`"),
        ("{\"a\":NaN}", "1:6", "a JSON value"),
        ("{\"a\":1.}", "1:8", "a digit"),
        ("{\"a\":\"\\x\"}", "1:8", "after the backslash"),
        ("{\"a\":\"b", "1:8", "ends the string"),
        ("{\"a\":\"\t\"}", "1:7", "control character"),
    ];
    for (line, place, expected) in cases {
        let shown = output(&["--why", "JSONL"], line);
        assert!(shown.contains(&format!(":{place}: no match")) && shown.contains(expected), "{shown}");
    }
    assert!(output(&["--why", "JSONL", "--where=a.b > 1"], "{\"a\":{\"b\":1}}").contains("a.b is 1\n"));
}

#[test]
fn a_key_is_said_to_be_missing_only_if_no_record_had_it() {
    let text = "{\"level\":\"info\"}\n".repeat(200_000) + "{\"level\":\"info\",\"err\":{\"error-code\":\"late\"}}\n";
    let folder = Folder::with(&[("log", text.as_bytes())]);
    for threads in ["-j1", "-j3"] {
        let ask = |test: &str| folder.search(&[threads, "JSONL", "--where", test, "log"]).code(1);
        ask("$'err.error-code' == 'none'").stderr("");
        ask("$'err.error_code' == 'none'").stderr(contains("did you mean `$\"err.error-code\"`?"));
    }
    search(&["JSONL", "--by=sku"], ORDERS).stderr(contains("did you mean `orders[].items[].sku`?"));
    search(&["JSONL", "--by=orders[].zzz"], ORDERS).stderr(contains("no record had a field `orders[].zzz`"));
    search(&["JSONL", "-m1", "--fields=b"], "{\"a\":1}\n{\"b\":1}\n")
        .stderr(contains("may have stopped before the end"));
    search(&["JSONL", "--where=a or b"], "{\"a\":1}\n\0\n{\"b\":1}\n")
        .stderr(contains("binary file matches").and(contains("may have stopped before the end")));
    output(&["JSONL", "--fields=a,b[]"], "{\"a\":null,\"b\":[]}\n");
}

#[test]
fn the_time_is_under_a_usual_key_or_at_the_start_of_the_line() {
    let text = r#"{"time":1740992400500}
{"ts":1740992400.5}
{"time":0.2,"@t":"2025-03-03T11:00:00+02:00"}
{"t":{"$date":"2025-03-03T11:10:00.000+02:00"}}
2025-03-03T11:20:00 {"a":1}
"#;
    let mut command = common::snobgrep(&["JSONL", "--every=1h"]);
    command.env("TZ", "EET-2").write_stdin(text).assert().stdout("2025-03-03T11:00:00\t5\n").stderr("");
}

#[test]
fn what_real_loggers_write() {
    check(
        include_str!("samples/pino.log"),
        &[
            (&["JSONL", "--where=res.statusCode >= 500", "--fields=req.url,err.message"], "/boom\tdb \"down\"\\n\n"),
            (&["JSONL", "--where=mod", "--fields=mod,big,arr[-1].x,half"], "b\t12345678901234567890\t2\t\u{FFFD}\n"),
            (&["-c", "JSONL", "--since=2026-12-23T20:00Z", "--until=2026-12-23T21:00Z"], "5\n"),
            (&["-v", "JSONL"], "Server stopping {soon}\n"),
        ],
    );
    check(
        include_str!("samples/structlog.log"),
        &[(&["JSONL", "--fields=user,exception[].exc_type"], "José 😀\t\nal\t[\"ZeroDivisionError\"]\n")],
    );
    check(
        include_str!("samples/zap.log"),
        &[
            (&["JSONL", "--where=db.rows == 0", "--fields=user"], "bo\n"),
            (&["-c", "JSONL", "--since=2026-12-23T20:05:29.7307Z"], "2\n"),
        ],
    );
}

#[test]
fn the_rust_api_gives_the_keys_at_the_top() {
    common::check(&[(
        "JSONL",
        r#"x {"a":"\u00e9","b":{"c":1},"d":null}"#,
        r#"{"a":"\u00e9","b":{"c":1},"d":null} a=é b={"c":1}"#,
    )]);
}
