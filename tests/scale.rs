//! Large inputs: threads, block boundaries, long lines and the limits.

mod common;

use common::{Folder, output, search};
use predicates::prelude::*;
use predicates::str::contains;

/// About 12 MB of numbered lines, a few of them longer than a block.
fn large_text() -> String {
    let mut random = fastrand::Rng::with_seed(5);
    let line = |number| {
        let length = if number % 20_000 == 7 { 2_200_000 } else { random.usize(..60) };
        format!(
            "{number} {}{}",
            ["ab", "é", "x"][random.usize(..3)].repeat(length / 2),
            ["\n", "\r\n"][random.usize(..2)]
        )
    };
    (1..=100_000).map(line).collect::<String>() + "100001 ab"
}

#[test]
fn output_is_the_same_for_any_number_of_threads() {
    let text = large_text();
    let folder = Folder::with(&[("large", text.as_bytes())]);
    let lines = || text.split_inclusive('\n').enumerate().filter(|(_, line)| line.trim_end().ends_with("ab"));
    let numbered = lines().map(|(index, line)| format!("{}:{line}", index + 1)).collect::<String>() + "\n";
    let ends_in_ab = r#"SPAN(&DIGITS) . n " " SOME("ab") RPOS(0)"#;
    for threads in ["-j1", "-j2", "-j5"] {
        folder.search(&[threads, "-n", ends_in_ab, "large"]).stdout(predicate::eq(numbered.as_bytes()));
        assert!(output(&[threads, "-n", ends_in_ab], &text) == numbered);
        folder.search(&[threads, "-vc", ends_in_ab, "large"]).stdout(format!("{}\n", 100_001 - lines().count()));
        let faulty = r#"POS(0) "77777 " { x = 1 / 0 }"#;
        folder
            .search(&[threads, "-c", faulty, "large"])
            .code(2)
            .stderr(contains("snobgrep: large:77777: in the action"));
        let records = output(&[threads, "--format", "{n}={&line}", ends_in_ab], &text);
        assert!(records == lines().map(|(index, _)| format!("{0}={0}\n", index + 1)).collect::<String>());
    }
}

#[test]
fn many_files_come_out_in_order() {
    let folder = Folder::with(&[]);
    let mut expected = String::new();
    for number in 0..300 {
        let (name, lines) = (format!("{number:03}"), if number % 100 == 1 { 400_000 } else { number % 3 });
        folder.write(&name, "a line\n".repeat(lines));
        expected += &format!("{name}:a line\n").repeat(lines);
    }
    for threads in ["-j1", "-j4"] {
        folder.search(&[threads, "-r", r#""line""#]).stdout(predicate::eq(expected.as_bytes()));
    }
}

#[test]
fn context_crosses_blocks() {
    let text: String = (1..=200_000).map(|number| format!("{number}\n")).collect();
    let near = output(&["-n", "-B70000", "-A60000", "-x", r#""100000""#], &text);
    let expected =
        (30_000..=160_000).map(|number| format!("{number}{}{number}\n", if number == 100_000 { ':' } else { '-' }));
    assert!(near == expected.collect::<String>());
}

#[test]
fn a_late_nul_makes_only_the_rest_binary() {
    let text = "a\n".repeat(2_000_000) + "\0\n" + &"a\n".repeat(1_000_000);
    let folder = Folder::with(&[("late", text.as_bytes())]);
    for threads in ["-j1", "-j3"] {
        let printed = "a\n".repeat(4_000_000 / (96 << 10) * (96 << 10) / 2);
        folder
            .search(&[threads, r#""a""#, "late"])
            .stdout(predicate::eq(printed.as_bytes()))
            .stderr("snobgrep: late: binary file matches\n");
        folder.search(&[threads, "-c", r#""a""#, "late"]).stdout("3000000\n");
        folder.search(&[threads, "-cI", r#""a""#, "late"]).code(1).stdout("0\n");
    }
}

/// These would take years if they were not linear, and no step limit applies to them.
#[test]
fn regular_patterns_are_never_stopped() {
    let run = "a".repeat(300_000);
    let cases = [
        (r#"ARBNO(ARBNO("a") | "a") . x "b""#, format!("{run}cb"), "b\n"),
        (r#"(SPAN("a") | "c") . x "ab""#, format!("{run}cab"), "cab\n"),
        (r#"(ARB "a" ARB "a" ARB "b") | RPOS(1) LEN(1)"#, format!("b{run}"), "a\n"),
        (r#"MANY(MANY(ANY("ab")) BREAKX("a")) "c" | "d""#, format!("{run}d"), "d\n"),
        (r#"RE("(a*|b)*?(a+)+c") | "d""#, format!("{run}d"), "d\n"),
        // Look-around, both where it matches and where it does not.
        (r#"AHEAD(MANY("a" | "aa") "d") "ab" | "d""#, format!("{run}d"), "d\n"),
        (r#"NOT(MANY(ANY("ad")) "ad") LEN(1)"#, format!("{run}d"), "d\n"),
        (r#"NOT(ARB "a" ARB "b") "d" | FENCE(SOME("aa" | "a")) "b""#, format!("{run}d"), "d\n"),
        (r#"PAST("a" NOT(PAST("ad"))) "b" | "d""#, format!("{run}d"), "d\n"),
        (r#"ARB AHEAD(BREAKX("ad") "d") "b" | "d" RPOS(0)"#, format!("{run}cd"), "d\n"),
    ];
    for (pattern, subject, expected) in cases {
        // No filter can find the starts for the scanner if a match may start with a line end.
        let pattern = format!("OPT(&NL) ({pattern})");
        assert_eq!(output(&["-Uo", "--max-steps=10", &pattern], subject), expected, "{pattern}");
    }
}

#[test]
fn a_dfa_that_is_built_late_loses_no_line() {
    assert!(output(&["-c", "--explain", "IPV6"], "").contains("lazy DFA"));
    // At first every line matches, so the DFA is of no use until the middle of a block.
    let has_address = |number: usize| number < 50_000 || number.is_multiple_of(7);
    let line = |number| format!("{number} from {}\n", if has_address(number) { "fe80::1" } else { "fe80:1" });
    let (text, count) = ((0..200_000).map(line).collect::<String>(), (0..200_000).filter(|&n| has_address(n)).count());
    let folder = Folder::with(&[("log", text.as_bytes())]);
    for threads in ["-j1", "-j3"] {
        let script = format!("snobgrep {threads} -c IPV6 log; snobgrep {threads} -vc IPV6 log");
        folder.shell(&script).stdout(format!("{count}\n{}\n", 200_000 - count));
    }
}

#[test]
fn a_limit_is_an_error_for_one_line_and_never_a_miss() {
    let pattern = r#"ARBNO(ARBNO("a") | "a") $ x *LT(SIZE(x), 3) "b""#;
    let text = format!("ab\n{}b\nc\naab\n", "a".repeat(60));
    let message = "snobgrep: (standard input):2: the search took more than the limit of 10061000 steps (--max-steps)\n";
    search(&[pattern], &text).code(2).stdout("ab\naab\n").stderr(message);
    search(&["-v", "--max-steps=9999", pattern], &text).code(2).stdout("c\n").stderr(contains("limit of 9999 steps"));
    search(&["SUCCEED FAIL"], "a\n").code(2).stderr(contains("steps"));
}

#[test]
fn the_matches_before_a_limit_are_printed() {
    let numbers: Vec<_> = (0..100).map(|number| number.to_string()).collect();
    let text = format!("{} {} 7\n8\n", numbers.join(" "), "(a)".repeat(300));
    search(&["-o", "--max-steps=9999", r#"SPAN(&DIGITS) | BOTH("(" ARB "(" ARB, ARB "7" ARB "a")"#], text)
        .code(2)
        .stdout(numbers.join("\n") + "\n8\n")
        .stderr(contains(":1: the search took more than the limit of 9999 steps"));
}

#[test]
fn a_subject_that_is_too_long_ends_its_file() {
    let long = format!("a\n{}\na\n", "a".repeat(3_000_000));
    let folder = Folder::with(&[("long", long.as_bytes()), ("short", b"a\n")]);
    for (limit, bytes) in [("10", 10), ("1M", 1 << 20)] {
        let message = format!(":2: the subject is longer than the limit of {bytes} bytes");
        folder
            .search(&["--max-subject", limit, r#""a""#, "long", "short"])
            .code(2)
            .stdout("long:a\nshort:a\n")
            .stderr(contains(&message));
        search(&["--max-subject", limit, r#""a""#], &long).code(2).stdout("a\n").stderr(contains(&message));
    }
    search(&["-U", "--max-subject=3", "REM"], "a\nb\n").code(2).stderr(contains("limit of 3 bytes"));
    search(&[r#"INT $ n *DUPL("a", n)"#], "999999999999\n").code(2).stderr(contains("a computed string is longer"));
}

#[test]
fn deep_text_needs_no_call_stack() {
    let nested = "(".repeat(200_000) + &")".repeat(200_000);
    assert_eq!(output(&["-cx", r#"B = "(" OPT(*B) ")"; B"#], nested), "1\n");
}

#[test]
fn runaway_stacks_are_stopped() {
    search(&["--max-steps=999999999999", r#"R = BREAK("a") (*R | "x"); R"#], "ax\nb\n")
        .code(2)
        .stderr(contains("1 GiB"));
}

#[test]
fn patterns_past_a_limit_are_refused() {
    let doubled =
        |first: &str| (0..70).map(|level| format!("A{} = A{level} A{level}\n", level + 1)).collect::<String>() + first;
    let chain = (0..600).map(|level| format!("A{level} = A{}\n", level + 1)).collect::<String>() + "A600 = \"a\"\nA0";
    let cases = [
        (format!("\"{}\"", "a".repeat(16 << 20)), "16 MiB"),
        (format!("{}\"a\"{}", "(".repeat(501), ")".repeat(501)), "limit of 500"),
        (format!("\"a\"{}", " . x".repeat(100_000)), "limit of 500"),
        ("~".repeat(100_000) + "1", "limit of 500"),
        (chain, "limit of 500"),
        ("F(P) = \"a\" *F(P P)\nF(\"b\")".to_owned(), "limit of 500"),
        (doubled("A0 = \"a\"\nA70"), "4 million nodes"),
        (doubled("A0 = \"a\"\nLEN(SIZE(A70))"), "256 MiB"),
        (r#"REP(REP(REP("ab", 1000), 1000), 1000)"#.to_owned(), "4 million nodes"),
        (format!("RE('{}')", r"\w".repeat(300_000)), "4 million nodes"),
        (r#"RE("((ab){2000}){3000}")"#.to_owned(), "4 million nodes"),
        (r#"RE("(?:a?){4000000000,}")"#.to_owned(), "4 million nodes"),
        (r#"RE("(?:(?:(?:a|b?){200}){200,}){200}")"#.to_owned(), "4 million nodes"),
    ];
    for (source, limit) in cases {
        Folder::with(&[("p.sno", source.as_bytes())]).search(&["-f", "p.sno", "p.sno"]).code(2).stderr(contains(limit));
    }
    assert_eq!(output(&[&doubled("A0 = 'a'\nA1")], "aa\n"), "aa\n");
    let emptied = (0..70).map(|level| format!("A{} = REP(A{level} A{level}, 0);", level + 1)).collect::<String>();
    assert_eq!(output(&[&format!("A0 = 'a'; {emptied} A70")], "b\n"), "b\n");
    let deepest = format!("{}\"a\"{}", "OPT(\"b\" | NULL ".repeat(499), ") . x".repeat(499));
    assert!(snobgrep::Pattern::new(&deepest).unwrap().is_match("a").unwrap());
    assert_eq!(output(&[&format!("{}\"a\"{}", "(".repeat(500), ")".repeat(500))], "a\n"), "a\n");
}

#[test]
fn passthru_gives_all_the_rest_after_the_last_line_that_may_be_selected() {
    let text = "a\n".repeat(500_000);
    assert!(output(&["--passthru", "-m1", "--replace=b", r#""a""#], &text) == text.replacen('a', "b", 1));
    // A line that was not searched is not said to have no match.
    assert_eq!(output(&["--why", "-m1", r#""a""#], &text), "");
}

#[test]
fn a_message_about_a_binary_file_numbers_lines_by_their_line_ends() {
    search(&["-c", r#""b" { x = 1 / 0 }"#], "a\n\0\0\0\nb\n")
        .code(2)
        .stderr(contains("(standard input):3: in the action"));
}
