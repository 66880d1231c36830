//! `--where`, `--and`, `--not` and `--skip`.

mod common;

use common::{numbers, output, search};
use predicates::prelude::*;
use predicates::str::contains;

const PAIR: &str = r#"POS(0) NBREAK(",") . a OPT("," REM . b)"#;

#[track_caller]
fn check(cases: &[(&str, &str, bool)]) {
    for (test, line, passes) in cases {
        let count = output(&["-c", "--where", test, PAIR], format!("{line}\n"));
        assert_eq!(count == "1\n", *passes, "{test} on {line}");
    }
}

#[test]
fn a_comparison_is_of_numbers_if_either_side_is_one_or_both_look_so() {
    check(&[
        ("a > 9", "10", true),
        (r#"a > "9""#, "10", true),
        ("a > b", "10,9", true),
        ("a > b", "10,9x", false),
        ("a == b", "1.50,+1.5", true),
        ("a == b", "12345678901234567890,12345678901234567891", false),
        (r#"a < "abd" and a != "ABC""#, "abc", true),
        ("a <= -.5 + 0", "-0.5", true),
        ("a>=5", "5", true),
    ]);
    search(&["--where", "a > .5x", PAIR], "").code(2).stderr(contains("misplaced `.`"));
}

#[test]
fn a_field_that_is_missing_fails_a_comparison_and_is_never_zero() {
    for line in ["1", "1,", "1,-", "1, "] {
        let tests =
            ["b < 5", "b != 5", "b == 0", "b + 1 > 0", "LT(b, 5)", r#"b < "5""#, "b < a", "b", r#"b in "::/0""#];
        check(&tests.map(|test| (test, line, false)));
        check(&[("not b < 5", line, true), ("not b", line, true)]);
    }
    check(&[
        (r#"b != "x""#, "1", false),
        (r#"b == "-""#, "1,-", true),
        (r#"b == """#, "1,", true),
        (r#"b != "-""#, "1,2", true),
        ("(b, 7) == 7", "1", true),
    ]);
}

#[test]
fn tests_are_joined_with_the_usual_precedence() {
    check(&[
        ("a == 1 or a == 2 and b == 3", "1,0", true),
        ("(a == 1 or a == 2) and b == 3", "1,0", false),
        ("not a == 1 and b == 3", "1,0", false),
        ("NOT (a == 1 AND b == 3)", "1,0", true),
        ("((a + b) * 2 == 6)", "1,2", true),
        ("a -1 == 0 and b *2 == 4", "1,2", true),
        ("a b == 12 and SIZE(a b) == 2 and GT(b, a)\nand INTEGER(a)", "1,2", true),
    ]);
    assert_eq!(output(&["--where", "in > 1 and and", "INT . in ' ' INT . and"], "2 3\n1 3\n"), "2 3\n");
}

#[test]
fn an_address_is_in_a_subnet_of_its_own_kind() {
    check(&[
        (r#"a in "10.0.0.0/8""#, "10.255.0.1", true),
        (r#"a in "10.0.0.0/8""#, "11.0.0.1", false),
        (r#"a in "10.0.0.0/8""#, "::ffff:10.0.0.1", true),
        (r#"a in "0.0.0.0/0""#, "2001:db8::1", false),
        (r#"a in "2001:db8::/32""#, "[2001:DB8::1]", true),
        (r#"a in "fe80::/10""#, "fe80::1%eth0", true),
        (r#"a in "10.1.2.3/24" and a not in "10.1.2.3""#, "10.1.2.4", true),
    ]);
}

#[test]
fn a_pattern_on_a_field_runs_to_the_next_connective_and_its_captures_join_the_record() {
    check(&[
        (r#"a ? "x" | "y" and b ? POS(0) INT . n RPOS(0) and n > 1"#, "y,2", true),
        (r#"(a ? ("x" | "y") RPOS(0)) or b ? "z""#, "xa,z", true),
        (r#"not a?"x""#, "x", false),
        (r#"b ? """#, "x", false),
    ]);
    let arguments = ["--csv", "--where", "b ? INT . n", "--where", "REVERSE(a) ? LEN(1) . last . a", PAIR];
    assert_eq!(output(&arguments, "xy,k=7\nxy,none\n"), "a,b,n,last\ny,k=7,7,y\n");
    assert_eq!(output(&["--captures", "--where", "a ? SOME(LEN(1) . c)", "REM . a"], "xy"), "a=xy\nc=x\nc=y\n");
    assert_eq!(
        output(&["-i", "--where", "a ? KEY and b < MOST", &format!("KEY = 'k'; MOST = 3; {PAIR}")], "K,2"),
        "K,2\n"
    );
}

#[test]
fn a_match_that_fails_is_dropped_whole_with_what_it_would_print() {
    assert_eq!(output(&["-o", "--where", "n < 10", "SPAN(&DIGITS) . n"], "345 6\n"), "6\n");
    assert_eq!(output(&["--all", "--where", "n > 4", "INT . n . OUTPUT"], "3 40 2\n5\n"), "40\n5\n");
    assert_eq!(output(&["--replace", "X", "--where", "n > 4", "INT . n"], "3 40 2\n"), "3 X 2\n");
    assert_eq!(output(&["-vn", "--where", "n > 4", "INT . n"], "3 40\n2\nx\n"), "2:2\n3:x\n");
    assert_eq!(output(&["-Un", "--where", "n > 4", "INT . n &NL 'x'"], "3\nx\n5\nx\n"), "3:5\n4:x\n");
    assert_eq!(output(&["--paragraph", "-c", "--where", "n > 4", "INT . n"], "3\n5\n\n2\n"), "1\n");
}

#[test]
fn a_value_that_a_test_cannot_use_draws_one_warning_and_a_count_whatever_the_threads() {
    let input = numbers(300_000) + "high\n" + &"low\n".repeat(900_000);
    for threads in ["-j1", "-j4"] {
        search(&[threads, "-c", "--where", "a > 1", PAIR], &input).code(0).stdout("299999\n").stderr(
            "snobgrep: (standard input):300001: warning: --where: \"high\" is not a number, which fails the test\n\
             snobgrep: --where: warning: 900001 values of `a` could not be tested; for example, \"high\" is not a number\n",
        );
    }
    search(&["--where", r#"a in "::/0""#, PAIR], "host\n").code(1).stderr(contains("\"host\" is not an IP address"));
    search(&["--where", "1 / a > 0", PAIR], "0\n").code(1).stderr(contains("division by zero"));
}

#[test]
fn and_and_not_take_the_options_for_case_strings_and_words() {
    let input = "a.b root\nA.B ROOTS\naxb root\n";
    assert_eq!(output(&["-Fi", "a", "--and", ".", "--and", "root"], input), "a.b root\nA.B ROOTS\n");
    assert_eq!(output(&["-Fiw", "b", "--not", "root"], input), "A.B ROOTS\n");
    assert_eq!(output(&["-x", "LEN(1) REM", "--and", "'x'"], input), "axb root\n");
    assert_eq!(output(&["-vc", "", "--not", "'x'"], input), "1\n");
    assert_eq!(output(&["-Uc", "'x'", "--and", "'ROOTS'"], input), "1\n");
    search(&["-Uc", "'x'", "--not", "'ROOTS'"], input).stdout("0\n").stderr(contains("not &match ? PATTERN"));
    assert_eq!(output(&["--all", "--format", "{n}{w}", "INT . n", "--and", "ANY(&LCASE) . w"], "1 k 2"), "1k\n2k\n");
}

#[test]
fn no_match_starts_in_skipped_text() {
    let skip = |arguments: &[&str], input| {
        output(&[&["--skip", "QUOTED", "--skip", "'#' NBREAK(&NL)"], arguments].concat(), input)
    };
    assert_eq!(skip(&["-o", "'f(' BREAK(')') ')'"], "\"f(\" f(1, \"f(\") # f(2)\n"), "f(1, \"f(\")\n");
    assert_eq!(skip(&["-c", "'x'"], "\"x\"\nx\n#x\n"), "1\n");
    assert_eq!(skip(&["-o", "REM"], "\"a\"b\n"), "b\n");
    assert_eq!(skip(&["--anchor", "-c", "LEN(1)"], "\"a\"b\n"), "0\n");
    assert_eq!(skip(&["'a'", "--not", "'b'"], "a # b\na b\n"), "a # b\n");
    assert_eq!(skip(&["-Unc", "'x'"], "\"\nx\n\" y\nx\n"), "1\n");
}

#[test]
fn trouble_in_another_pattern_is_an_error_that_names_it() {
    search(&["'a'", "--and", "WORD . w { n = w + 1 }"], "a\n")
        .code(2)
        .stderr(contains("at --and:1").and(contains("w + 1")));
    search(&["'a'", "--not", "WORD . OUTPUT"], "a\n").code(2).stderr(contains("--not: only the main pattern"));
    search(&["-v", "--max-steps=9", "'a'", "--skip", "ARB $ x *x '!'"], "a !bcdefghi\n").code(2).stdout("");
}

#[test]
fn why_names_the_test_that_a_match_failed() {
    let arguments = ["--why", "INT . n", "--where", "n > 5", "--and", "'a'", "--not", "'b'", "--skip", "QUOTED"];
    let said = output(&arguments, "a 3\n7\nab 7\na \"7\"\na 7\n");
    for words in ["fails --where 'n > 5'", "n is \"3\"", "--and ''a'' does not", "so does --not", "--skip passes over"]
    {
        assert_eq!(said.matches(words).count(), 1, "{words}: {said}");
    }
}

#[test]
fn a_capture_inside_a_value_is_refused_whatever_it_names() {
    for test in ["SIZE((b ? LEN(1) . m)) > 0", "SIZE((b ? LEN(1) . b)) > 0", "1 + (b ? @m) > 0"] {
        search(&["LEN(1) . a REM . b", "--where", test], "xy").code(2).stderr(contains("gives no value"));
    }
}

#[test]
fn a_test_that_does_not_depend_on_the_match_runs_once_for_each_subject() {
    // Each of the empty matches would count the value again.
    search(&["", "--and", "'n=' FIELD . n", "--where", "n > 4"], "n=3 a\nn=5 b\nn=x c\n")
        .stdout("n=5 b\n")
        .stderr(contains("1 value of `n`"));
    search(&["'b'", "--and", "'n=' FIELD . n", "--where", "n > 4"], "n=5 b\nn=x c\n").stdout("n=5 b\n").stderr("");
    let arguments = ["--all", "--fields=w,k", "'#' WORD . w", "--and", "REM . m", "--where", "m ? INT . k", "--where"];
    assert_eq!(output(&[&arguments[..], &["k > 1"]].concat(), "#a 2 #b\n#c 1\n"), "a\t2\nb\t2\n");
    // What an earlier test takes from the match makes a later one depend on it.
    let arguments = ["-o", "WORD . w", "--where", "w ? INT . k", "--where", "k > 1"];
    assert_eq!(output(&arguments, "a1 b2 c1\n"), "b2\n");
    let said = output(&["--explain", "", "--since=09:00"], "");
    assert!(said.contains("the time once for each subject"), "{said}");
}
