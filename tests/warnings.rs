//! Which patterns draw a warning. The words of each are in `snapshots/errors.md`.

mod common;

use common::{output, search};
use predicates::str::contains;

#[test]
fn mistakes_draw_a_warning_with_a_pattern_that_works() {
    // The options and the pattern, the mended pattern, and a line that only that one matches.
    let cases: &[(&[&str], &str, &str)] = &[
        (&["ABORT"], r#""ABORT""#, "ABORT"),
        (&["fail | abort"], r#""fail" | "abort""#, "abort"),
        (&[r#""a\tb""#], r#"("a" &TAB "b")"#, "a\tb"),
        (&[r#""\w+=\d""#], r#"RE("\w+=\d")"#, "a=1"),
        (&[r#"WORD "Exception""#], r#"LOOSE(WORD) "Exception""#, "IOException"),
        (&[r#"ID = HEX; "0x" ID"#], r#"ID = LOOSE(HEX); "0x" ID"#, "0x1f"),
        (&[r#""v" SEMVER "1" | "blk" WORD"#], r#""v" LOOSE(SEMVER) "1" | "blk" LOOSE(WORD)"#, "v1.2.31"),
        (&[r#"EMAIL "." WORD"#], r#"LOOSE(EMAIL) "." WORD"#, "a@b.c.d"),
        (&[r#"URL "/" REM"#], r#"LOOSE(URL) "/" REM"#, "a://b/c"),
        (&[r#"SPAN(&LETTERS) "ж""#], r#"SOME(ANY(&LETTERS)) "ж""#, "уж"),
        (&["-i", r#"NSPAN("a") "A""#], r#"MANY(ANY("a")) "A""#, "a"),
        (
            &[r#"LEN(500) REM "." UUID"#],
            r#"LEN(500) ARB "." UUID"#,
            &format!("{:500}.123e4567-e89b-12d3-a456-426614174000", ""),
        ),
        (&[r#"AHEAD("a") "b""#], r#"AHEAD("a") ARB "b""#, "ab"),
        (&["BOTH(IPV4, DATE)"], "POS(0) AHEAD(PAST(IPV4)) AHEAD(PAST(DATE))", "2024-01-01 1.2.3.4"),
        (&[r#"BOTH(WORD, "a" REM)"#], r#"BOTH(WORD, "a" ARB)"#, "ab c"),
    ];
    for (arguments, mended, line) in cases {
        search(arguments, line).code(1).stderr(contains(*mended));
        assert_eq!(output(&[&arguments[..arguments.len() - 1], &["-c", mended]].concat(), line), "1\n", "{mended}");
    }
}

#[test]
fn patterns_with_no_usual_mend_are_warned_of_too() {
    let cases: &[&[&str]] = &[
        &["-w", r#""a" AHEAD("b")"#],
        &["--anchor", r#"AFTER("=") INT"#],
        &["-z", "CHAR(0)"],
        &["--bytes", r#"ANY(&LETTERS) AFTER(RANGE(CHAR(128), CHAR(255)))"#],
        &[r#"RE("a^b")"#],
        &[r#"RE("\bfoo\B ")"#],
        &["BOTH(LEN(2), LEN(3))"],
        &["EXCEPT(ANY(&UPPER), ANY(&LETTERS))"],
        &["LEN(40) TAB(30)"],
        &[r#"AHEAD(PAST("error")) NOT(PAST("err"))"#],
        &[r#"INT SYSLOG"#],
    ];
    for arguments in cases {
        search(arguments, "").stderr(contains("can never match"));
    }
}

#[test]
fn correct_patterns_draw_no_warning() {
    let cases: &[&[&str]] = &[
        &["-o", "BAL"],
        &["-x", "BAL"],
        &["--replace=> ", "BOL"],
        &["--format={&line}", "REM"],
        &["BOL EOL"],
        &[r#"fail = "fail"; fail"#],
        &["-F", "fail"],
        &[r#""C:\new\table" | "\section" | "\" "n""#],
        &[r#"R = "\d+\t"; RE(R)"#],
        &[r#"INT $ n *GT(n, "1e3") *LGT(n, "a")"#],
        &[r#"BOTH(REM, "a" REM)"#],
        &["-x", r#"EXCEPT(WORD, "a" REM)"#],
        &[r#"EXCEPT(WORD, ARB AHEAD(" " RPOS(1)))"#],
        &["--format=${n} $5 $number", "INT . n"],
        &["-U", r#""a" &NL "b""#],
        &["-z", r#""a" &NL "b""#],
        &[r#"TIME INT | WORD INT"#],
        &[r#""=" AHEAD("-") INT"#],
        &[r#"EXCEPT(ANY(&WORD), ANY(&LETTERS &DIGITS "_"))"#],
        &["-i", r#"EXCEPT("k", RE("(?-i)[kK]"))"#],
        &["LEN(1) $ OUTPUT FAIL"],
        &["--trace", "ARB FAIL"],
    ];
    for arguments in cases {
        assert_eq!(output(arguments, ""), "", "{arguments:?}");
    }
}
