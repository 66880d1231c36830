//! The search for a test's constants must lose no line that passes the test.

mod common;

use common::output;

/// The constants are first searched for well into a large input, so the line that must pass comes after many that fail.
#[track_caller]
fn passes_late(arguments: &[&str], failing: &str, passing: &str) {
    let text = format!("{failing}\n").repeat(1 + (1 << 20) / failing.len()) + passing;
    assert_eq!(output(&[&["-j1"], arguments].concat(), text), format!("{passing}\n"), "{arguments:?}");
}

fn is_searched_for(arguments: &[&str]) -> bool {
    output(&[&["--explain"], arguments].concat(), "").contains("in every line that passes --where")
}

#[test]
fn escapes_hide_no_constant() {
    let cases = [
        ("JSONL", "a == 'error'", r#"{"a":"x"}"#, r#"{"a":"err\u006Fr"}"#),
        ("JSONL", "a ? '/api/'", r#"{"a":"x"}"#, r#"{"a":"\/api\/1"}"#),
        ("JSONL", "a == 'x' &NL 'y'", r#"{"a":"x"}"#, r#"{"a":"x\ny"}"#),
        ("JSONL", "a[] == 'one' or b == 'two'", r#"{"a":["x"],"b":0}"#, r#"{"b":"\u0074wo"}"#),
        ("JSONL", "log ? JSONL and u == 'a/b'", r#"{"log":"{\"u\":0}"}"#, r#"{"log":"{\"u\":\"a\\/b\"}"}"#),
        ("LOGFMT", "a == 'error'", "a=x", r#"a="\x65rror""#),
        ("LOGFMT", "a == 'x-y'", "a=x", r#"a="x\-y""#),
        ("'<' WORD . a", "a == 'error' and a ? 'rr'", "<x", "<error"),
    ];
    for (pattern, test, failing, passing) in cases {
        assert!(is_searched_for(&[pattern, "--where", test]), "{test}");
        passes_late(&[pattern, "--where", test], failing, passing);
    }
    passes_late(&["-i", "JSONL", "--where", "a ? 'kelvin'"], r#"{"a":"x"}"#, "{\"a\":\"\u{212A}ELVIN\"}");
}

#[test]
fn a_value_that_need_not_be_in_the_line_is_not_searched_for() {
    let cases: [(&[&str], &str); 8] = [
        (&["REM . a", "--where=a == 500"], "5e2"),
        (&["REM . a", "--where=a == 'ab' or a == 500"], "5e2"),
        (&["REM . a", "--where=not a == '1' and a != 'ab'"], "cd"),
        (&["REM . _a { a = REVERSE(_a) }", "--where=a == 'ab'"], "ba"),
        (&["REM . a", "--where=REVERSE(a) ? REM . b and b == 'ab'"], "ba"),
        (&["a = 'ab'; '2' | '1' . a", "--where=a == 'ab'"], "2"),
        (&["REM @a", "--where=a ? '3'"], "abc"),
        (&["--typed", "CSV_FIELD . a", "--where=a == 'x' &QUOTE 'y'"], r#""x""y""#),
    ];
    for (arguments, passing) in cases {
        assert!(!is_searched_for(arguments), "{arguments:?}");
        let text = "1\n".repeat(50_000) + passing;
        assert_eq!(output(&[&["-s"], arguments].concat(), text), format!("{passing}\n"), "{arguments:?}");
    }
}

#[test]
fn the_lines_that_are_passed_over_still_count_as_having_no_match() {
    let text = "a=x\n".repeat(300_000) + "a=error\na=y\n";
    assert_eq!(output(&["-vc", "LOGFMT", "--where=a == 'error'"], &text), "300001\n");
    assert_eq!(output(&["-nC1", "LOGFMT", "--where=a == 'error'"], &text), "300000-a=x\n300001:a=error\n300002-a=y\n");
}
