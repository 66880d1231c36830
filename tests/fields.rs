//! `--fields`, `--json=flat` and `--typed`.

mod common;

use common::{output, search};
use predicates::prelude::*;
use predicates::str::contains;

const PAIR: &str = "WORD . key '=' REM . value";

#[test]
fn fields_are_picked_and_ordered_in_each_kind_of_record() {
    let with = |options: &[&str]| output(&[options, &["--fields", "value,key", PAIR]].concat(), "a=x\ty\\\n");
    assert_eq!(with(&[]), "x\\ty\\\\\ta\n");
    assert_eq!(with(&["--csv", "-n"]), "line,value,key\n1,x\ty\\,a\n");
    assert_eq!(with(&["--json=flat"]), "{\"value\":\"x\\ty\\\\\",\"key\":\"a\"}\n");
    assert!(with(&["--json"]).ends_with("\"captures\":{\"value\":\"x\\ty\\\\\",\"key\":\"a\"}}\n"));
    assert_eq!(output(&["--captures", "--fields=value", PAIR], "a=x"), "value=x\n");
    assert_eq!(
        output(&["--csv", "-n", "--fields", "key, &line", "--fields=&match", PAIR], "\na=x"),
        "key,line,match\na,2,a=x\n"
    );
    assert_eq!(output(&["--json=flat", "INT"], "a 1"), "{\"match\":\"1\"}\n");
}

#[test]
fn a_name_that_is_unknown_or_repeated_is_refused() {
    search(&["--fields=valeu", PAIR], "").code(2).stderr(contains("--fields").and(contains("did you mean `value`?")));
    search(&["--fields=key,key", PAIR], "").code(2).stderr(contains("two columns"));
    search(&["--fields=key", "--format=x", PAIR], "").code(2).stderr(contains("--fields").and(contains("--format")));
}

/// The JSON for the capture `x`.
#[track_caller]
fn check_typed(cases: &[(&str, &str, &str)]) {
    for (pattern, subject, value) in cases {
        let record = output(&["-U", "--first", "--json=flat", "--typed", "--fields=x", pattern], subject);
        assert_eq!(record, format!("{{\"x\":{value}}}\n"), "{pattern} on {subject}");
        serde_json::from_str::<serde_json::Value>(&record).unwrap();
    }
}

#[test]
fn a_typed_number_keeps_all_its_digits() {
    let spellings =
        [("+007", "7"), ("-0", "0"), ("-.50", "-0.5"), ("100.0", "100"), ("6.0E+23", "6E+23"), ("0.05", "0.05")];
    check_typed(&spellings.map(|(text, value)| ("NUMBER . x", text, value)));
    check_typed(&[("INT . x", "123456789012345678901234567890", "123456789012345678901234567890")]);
}

#[test]
fn typed_strings_lose_their_quotes_and_escapes() {
    check_typed(&[
        ("QUOTED . x", r#"'it\'s \\ \"\n\t'"#, r#""it's \\ \"\n\t""#),
        ("QUOTED . x", r#""\u00e9\ud83d\ude00\xC3\xA9 \d \ud83d \u12 \é""#, r#""é😀é \\d \\ud83d \\u12 \\é""#),
        ("QUOTED . x", r#""""#, r#""""#),
        ("CSV_FIELD . x", "\"a\"\"\n\"\"\"\"\",b", r#""a\"\n\"\"""#),
        ("CSV_FIELD . x", "12,b", r#""12""#),
        ("JSON . x", "{\"a\":\r\n [1.0, \"\\n\"]}", r#"{"a": [1.0, "\n"]}"#),
    ]);
}

#[test]
fn only_a_token_that_is_directly_wrapped_gives_a_type() {
    check_typed(&[
        ("INT . x | WORD . x", "1", "1"),
        ("INT . x | WORD . x", "a", "\"a\""),
        ("INT $ x '!' | WORD $ x", "1", "\"1\""),
        ("INT . x ' ' WORD . x", "1 2", "\"2\""),
        ("N = LOOSE(INT); 'v' N . y . x", "v01", "1"),
        ("*JSON . x", "[]", "[]"),
        ("OPT(INT) . x", "01", "\"01\""),
        ("INT = SPAN(&HEX); INT . x", "10", "\"10\""),
        ("INT . x { x = x 'th' }", "04", "\"04th\""),
    ]);
    assert_eq!(
        output(&["--json=flat", "--typed", "--all", "INT . x | WORD . y"], "1 a"),
        "{\"x\":1,\"y\":null}\n{\"x\":null,\"y\":\"a\"}\n"
    );
}

#[test]
fn any_definition_can_have_a_type_and_text_that_does_not_fit_it_stays_text() {
    check_typed(&[
        ("N = TYPED(REM, 'number'); N . x", "+01.50", "1.5"),
        ("N = TYPED(REM, 'number'); N . x", "1x", "\"1x\""),
        ("Q = TYPED(REM, 'quoted'); Q . x", "'a'", "\"a\""),
        ("Q = TYPED(REM, 'quoted'); Q . x", "abc", "\"abc\""),
        ("J = TYPED(REM, 'json'); J . x", "[1]", "[1]"),
        ("J = TYPED(REM, 'json'); J . x", "[1", "\"[1\""),
        ("J = TYPED(REM, 'json'); LEN(1) . _k J . *$_k", "x[1", "\"[1\""),
    ]);
    assert!(common::error_of("TYPED(REM, 'number') . x").contains("the whole of a definition"));
    assert!(common::error_of("N = TYPED(REM, 'int'); N").contains(r#"the types are "number", "timer", "quoted""#));
}

#[test]
fn a_saved_copy_of_a_line_keeps_its_types() {
    let folder = common::Folder::with(&[
        ("copy.sno", output(&["--list", "SYSLOG"], "").as_bytes()),
        ("log", b"Mar  3 09:14:02 h p[041]: m"),
    ]);
    folder
        .search(&["--use=copy.sno", "--json=flat", "--typed", "--fields=pid", "SYSLOG", "log"])
        .stdout("{\"pid\":41}\n");
}

#[test]
fn the_library_lines_have_numbers_and_a_dash_is_null() {
    let flat = |fields, pattern, line| output(&["--json=flat", "--typed", fields, pattern], line);
    assert_eq!(
        flat("--fields=priority,pid", "SYSLOG", "<13>Mar  3 09:14:02 h p[041]: m"),
        "{\"priority\":13,\"pid\":41}\n"
    );
    let line = r#"a - - [03/Mar/2025:09:14:02 +0000] "GET / HTTP/1.1" 304 -"#;
    assert_eq!(
        flat("--fields=status,bytes,user", "ACCESS_LOG", line),
        "{\"status\":304,\"bytes\":null,\"user\":\"-\"}\n"
    );
}

#[test]
fn every_kind_of_record_and_every_test_sees_the_typed_value() {
    let with =
        |options: &[&str]| output(&[options, &["--typed", "QUOTED . s ' ' INT . n"]].concat(), "\"=a\\\"\" +01 [2]");
    assert_eq!(with(&["--csv"]), "s,n\n\"'=a\"\"\",1\n");
    assert_eq!(with(&["--captures"]), "s==a\"\nn=1\n");
    assert_eq!(with(&["--replace", "{n}{s}"]), "1=a\" [2]\n");
    assert_eq!(with(&["-c", "--where", "s == '=a\"'"]), "1\n");
    let joined = with(&["--json=flat", "--and", "AHEAD('[') JSON . j", "--where", "j ? INT . i and s ? WORD . n"]);
    assert_eq!(joined, "{\"s\":\"=a\\\"\",\"n\":\"a\",\"j\":[2],\"i\":2}\n");
}
