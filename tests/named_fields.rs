//! Fields that the data names: indirect assignment, and LOGFMT.

mod common;

use common::{error_of, output, search};
use predicates::str::contains;

const PAIRS: &str = r#"SOME(WORD . _k ":" FIELD . *$_k NSPAN(" "))"#;

#[test]
fn a_key_names_a_field_or_a_capture() {
    common::check(&[
        (PAIRS, "a:1 b:2 a:3", "a:1 b:2 a:3 a=3 b=2"),
        (r#"LEN(1) . k LEN(1) . x LEN(1) . *$k { y = x }"#, "x12", "x12 k=x x=2 y=2"),
        ("LEN(1) . _k REM . _v { $_k = _v + 1\n $_k = 'b' LT(_v, 0) }", "n41", "n41 n=42"),
        (r#"REM $ _all *?(_all ? LEN(1) . _k LEN(1) . *$_k)"#, "ab", "ab a=b"),
        // A path that was backed out of assigns nothing.
        (r#"LEN(1) . _k (LEN(1) . *$_k "!" | REM)"#, "ab", "ab"),
    ]);
    assert_eq!(output(&["--strict", "--json=flat", "LEN(1) . K REM . *$K"], "ab"), "{\"K\":\"a\",\"a\":\"b\"}\n");
}

#[test]
fn mistakes_in_it_are_named() {
    assert!(error_of("WORD . k REM . $k").contains("write `P . *$k`"));
    assert!(error_of("WORD . k REM $ *$k").contains("only `.`"));
    assert!(error_of("WORD . k REM . *$").contains("needs the name"));
    assert!(error_of("WORD . key REM . *$kye").contains("did you mean `key`"));
    search(&["NULL . k REM . *$k"], "a").code(2).stderr(contains("the null string cannot name a field"));
}

#[test]
fn a_key_never_prints_and_never_reaches_a_hidden_name() {
    let line = "OUTPUT=a TERMINAL=b _key=c d=e\n";
    assert_eq!(output(&["LOGFMT"], line), line);
    assert_eq!(output(&["LOGFMT", "--where=OUTPUT == 'a'", "--fields=OUTPUT,TERMINAL,_key,d"], line), "a\tb\tc\te\n");
    assert_eq!(output(&["LOGFMT { OUTPUT = 'own' }", "--where=OUTPUT == 'a'"], line), "own\n");
}

#[test]
fn logfmt_takes_pairs_and_passes_over_the_rest() {
    let cases = [
        (r#"INFO GET /x?q=1 "a b=c" a.b-c="x\ty \u00e9" flag n=1=2 end"#, r#"{"a.b-c":"x\ty é","n":"1=2"}"#),
        ("  a='b c=\\n ", r#"{"a":"'b","c":"\\n"}"#),
        ("just words", ""),
        (r#"a=1 b="cut \"short c=2"#, r#"{"a":"1","b":"cut \"short c=2"}"#),
        (r#"a="he said "hi" to me" b="x"y" c=1"#, r#"{"a":"he said \"hi\" to me","b":"x\"y","c":"1"}"#),
        (r#"a='it's b=c' d='' [e=1 f="x"] g=2"#, r#"{"a":"it's b=c","d":"","f":"x","g":"2"}"#),
        (r#"a="x", b=1, c='y z',d=2, and so on"#, r#"{"a":"x","b":"1","c":"y z","d":"2,"}"#),
        (r#"INFO a=1,b="x y=z",c=2,3"#, r#"{"a":"1","b":"x y=z","c":"2,3"}"#),
        ("options=rw,size=1 device=x", r#"{"options":"rw,size=1","device":"x"}"#),
        ("name=cn=ann,dc=org", r#"{"name":"cn=ann,dc=org"}"#),
        ("cpu%=5 %mem=1 rate(s)=2 °C=3 f(x=1) a<=b", r#"{"cpu%":"5","%mem":"1","rate(s)":"2","°C":"3"}"#),
    ];
    for (line, expected) in cases {
        assert_eq!(output(&["--json=flat", "LOGFMT"], line).trim_end(), expected);
    }
    let typed = output(&["--json=flat", "--typed", "LOGFMT"], r#"a=-1.50 b=007 c="1" d=1e5 e=2ms"#);
    assert_eq!(typed, "{\"a\":-1.5,\"b\":\"007\",\"c\":\"1\",\"d\":\"1e5\",\"e\":\"2ms\"}\n");
}

#[test]
fn a_key_of_logfmt_is_an_indirect_assignment_to_the_rest_of_its_pattern() {
    assert_eq!(output(&["NULL . ms LOGFMT { OUTPUT = ms * 2 }"], "a=1 ms=21\n"), "42\n");
    assert_eq!(output(&["--captures", "LOGFMT"], "a=1 a=2\n"), "a=1\na=2\n");
    let inner = r#""x: " REM $ _rest *?(_rest ? LOGFMT)"#;
    assert_eq!(output(&["--json=flat", "--typed", inner], "x: a=1.50 b=\"2\"\n"), "{\"a\":1.5,\"b\":\"2\"}\n");
    // Only beside JSONL is `true` a word.
    assert_eq!(output(&["-c", "LOGFMT", "--where=a == true"], "a=1 true=1\n"), "1\n");
}

#[test]
fn every_option_takes_any_name() {
    let text = "ts=2025-03-03T09:14:02Z http.status=500 user-id=7 rem=x\nts=2025-03-03T10:00:00Z http.status=200\n";
    let cases: [(&[&str], &str); 8] = [
        (&["--where", r#"http.status >= 500 and $"user-id" == 7 and rem"#, "-c"], "1\n"),
        (&["--where", "not rem", "--format", "{http.status}/{rem}"], "200/\n"),
        (&["--csv", "--fields=user-id,http.status"], "user-id,http.status\n7,500\n,200\n"),
        (&["--csv", "--by=rem", "--stats=max(http.status)"], "rem,max_http.status\nx,500\n,200\n"),
        (&["--captures", "--fields=rem"], "rem=x\n"),
        (&["--since=2025-03-03 09:30", "--captures"], "ts=2025-03-03T10:00:00Z\nhttp.status=200\n"),
        (&["--every=1h"], "2025-03-03T09:00:00\t1\n2025-03-03T10:00:00\t1\n"),
        (&["--replace={rem}", "-m1"], "x\n"),
    ];
    for (arguments, expected) in cases {
        assert_eq!(output(&[&["LOGFMT"], arguments].concat(), text), expected, "{arguments:?}");
    }
    assert!(output(&["LOGFMT", "--json"], "a=1").ends_with(",\"captures\":{\"a\":\"1\"}}\n"));
    assert!(output(&["LOGFMT", "--why", "--where=a > 1"], "a=1").contains("a is \"1\""));
    assert!(output(&["LOGFMT", "--trace=json"], "a=1").contains(r#""name":"a","value":"1""#));
    search(&["LOGFMT", "--csv"], text).code(2).stdout("").stderr(contains("--csv needs --fields"));
}

#[test]
fn the_fields_of_an_inner_line_join_the_record() {
    let arguments = ["SYSLOG", "--where=message ? LOGFMT and ms > 5", "--typed", "--json=flat"];
    assert_eq!(
        output(&arguments, "Mar  3 09:14:02 h p: pid=7 ms=9\nMar  3 09:14:02 h p: ms=1\n"),
        r#"{"priority":null,"time":"Mar  3 09:14:02","host":"h","program":"p","pid":7,"context":null,"message":"pid=7 ms=9","ms":9}"#
            .to_owned()
            + "\n"
    );
    assert_eq!(output(&["'x'", "--and=LOGFMT", "--by=a"], "a=x\n"), "x\t1\n");
}

#[test]
fn a_name_that_no_record_had_draws_one_warning_at_the_end() {
    let text = "level=a\n".repeat(300_000) + "level=b late=1\n";
    for threads in ["-j1", "-j3"] {
        let warning = "snobgrep: --by: warning: no record had a field `levl`; did you mean `level`?\n";
        search(&[threads, "LOGFMT", "--by=levl,late"], &text).success().stderr(warning);
    }
    // A record that a test drops has had its fields all the same.
    assert_eq!(output(&["LOGFMT", "--where=a", "--fields=a,b"], "a=1\nb=2\n"), "1\t\n");
    search(&["LOGFMT", "--where=a == error"], "a=error\n").code(1).stderr(contains("no record had a field `error`"));
    output(&["-s", "LOGFMT", "--fields=b"], "a=1\n");
}
