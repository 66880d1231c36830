//! Records, replacements, colour, `--multiline` and the options that are not grep's.

mod common;

use common::{Folder, output, search};
use predicates::prelude::*;
use predicates::str::contains;

const PAIR: &str = r#"WORD . key "=" NBREAK(" ") . value"#;

#[test]
fn json_has_every_name_with_its_type() {
    let pattern = r#""é" @at ("x" . no | LEN(2) . text) . _hidden { half = at / 4.0 }"#;
    let record = r#"{"path":"in","line":2,"start":1,"end":5,"match":"é\"\t","captures":{"at":2,"no":null,"text":"\"\t","half":0.5}}"#;
    assert_eq!(output(&["--json", "--label=in", pattern], "\n-é\"\t\n"), format!("{record}\n"));
}

#[test]
fn csv_keeps_text_as_text() {
    let input = "a==1+1 b=-5 c=-x d=\"q\",r e= f=@x g=+1.5e3 h=-inf";
    let guarded = "key,value\na,'=1+1\nb,-5\nc,'-x\nd,\"\"\"q\"\",r\"\ne,\nf,'@x\ng,+1.5e3\nh,'-inf\n";
    assert_eq!(output(&["--csv", "--all", PAIR], input), guarded);
    assert_eq!(output(&["--csv=raw", "--all", PAIR], input), guarded.replace('\'', ""));
    assert_eq!(output(&["--csv", "-Hn", "--label=a,b", "REM"], "x\n"), "path,line,match\n\"a,b\",1,x\n");
    assert_eq!(output(&["--csv", "REM"], "\n"), "match\n\"\"\n");
    search(&["--csv", PAIR], "").code(1).stdout("key,value\n");
}

#[test]
fn templates() {
    let template = r"{{{key}}}\t{&match}|{&subject}|{&line}|{&path}\0\\\n";
    assert_eq!(output(&["--format", template, PAIR], "x a=1 b=2\r\n"), "{a}\ta=1|x a=1 b=2|1|(standard input)\0\\\n\n");
    let folder = Folder::with(&[("one", b"a=1\n"), ("two", b"\n b=2\n")]);
    folder.search(&["--format", "{key}", PAIR, "one", "two"]).stdout("a\nb\n");
    folder.search(&["--format", "{key}", "-Hnb", PAIR, "one", "two"]).stdout("one:1:0:a\ntwo:2:2:b\n");
    folder
        .search(&["--format", "{kye}", PAIR, "missing"])
        .code(2)
        .stderr("snobgrep: --format: unknown name `kye`; did you mean {key}?\n");
}

#[test]
fn replacements_keep_the_rest_of_the_line() {
    let input = "a=1 b=2\r\nother\n";
    assert_eq!(output(&["--replace", "{value}:{key}", "--first", PAIR], input), "1:a b=2\r\n");
    assert_eq!(output(&["--replace", "{value}", "--all", "--passthru", "-n", PAIR], input), "1:1 2\r\n2-other\n");
    assert_eq!(output(&["--replace", "<{key}>", "-o", PAIR], input), "<a>\n<b>\n");
    assert_eq!(output(&["--replace", "{value}", "--passthru", PAIR], "\0\na=1\n"), "\0\n1\n");
    assert_eq!(output(&["--replace", "-", "--all", "''"], "aé\n"), "-a-é-\n");
}

#[test]
fn replacing_only_the_first_match_draws_one_warning_whatever_the_threads() {
    let text = "a=1\n".repeat(100_000) + &"a=1 b=2\n".repeat(400_000);
    let folder = Folder::with(&[("one", text.as_bytes()), ("two", b"a=1 b=2\n")]);
    let warning = "snobgrep: one:100001: warning: --replace left a later match in this line; \
                   give --all to replace every one, or --first\n";
    for threads in ["-j1", "-j4"] {
        folder.search(&[threads, "--replace=x", PAIR, "one", "two"]).success().stderr(warning);
    }
    folder.search(&["-s", "--replace=x", PAIR, "two"]).stdout("x b=2\n").stderr("");
    search(&["--replace=x", "INT . TERMINAL"], "1 2\n").stderr(contains("\n2\n").not());
}

#[test]
fn captures_show_every_assignment_of_a_match() {
    assert_eq!(
        output(&["--captures", "-n", r#"INT . n MANY("," INT . n) . _rest ";""#], "7\n1,2,3;\n"),
        "2:n=1\n2:n=2\n2:n=3\n"
    );
    assert_eq!(output(&["--captures", r#"LEN(1) $ c "!""#], "xy\nab!\n"), "c=a\nc=b\n");
}

#[test]
fn output_and_terminal_print() {
    search(&["POS(0) ARB $ OUTPUT FAIL"], "ab\n").code(1).stdout("\na\nab\n");
    assert_eq!(output(&["-n", "--all", "INT . OUTPUT"], "a\n1 2\n"), "2:1\n2:2\n");
    assert_eq!(output(&["-c", "INT . OUTPUT"], "1 2\n"), "1\n");
    search(&["-c", "INT . TERMINAL"], "a 1\n").stdout("1\n").stderr("1\n");
}

#[test]
fn a_faulty_action_names_its_place_and_the_search_goes_on() {
    let message = "snobgrep: (standard input):1: in the action { y = x + 1 } at pattern:1: \"a\" is not a number\n";
    search(&["--format", "{y}", "REM . x { y = x + 1 }"], "a\n2\n").code(2).stdout("3\n").stderr(message);
}

#[test]
fn multiline_selects_the_lines_that_a_match_touches() {
    let (call, text) = (r#""f(" BAL . inside ")""#, "0\nf(a,\n  g(b)) f(\nc)\n4\n5\nf(d)");
    assert_eq!(output(&["-Un", call], text), "2:f(a,\n3:  g(b)) f(\n4:c)\n7:f(d)\n");
    assert_eq!(
        output(&["-Unb", "-B1", call], text),
        "1-0-0\n2:2:f(a,\n3:7:  g(b)) f(\n4:18:c)\n--\n6-23-5\n7:25:f(d)\n"
    );
    assert_eq!(output(&["-Un", "-m1", "-A1", call], text), "2:f(a,\n3:  g(b)) f(\n4:c)\n5-4\n");
    assert_eq!(output(&["-Uc", call], text), "4\n");
    assert_eq!(output(&["-Uv", call], text), "0\n4\n5\n");
    assert_eq!(output(&["-Un", "--first", "-o", call], text), "2:f(a,\n  g(b))\n");
    assert_eq!(output(&["-U", "--replace", "F", "--passthru", call], text), "0\nF F\n4\n5\nF\n");
    assert_eq!(output(&["-Ux", r#"LEN(1) &NL "5""#], text), "4\n5\n");
    assert_eq!(output(&["-Uc", "EOL"], "a\n\nb\n"), "3\n");
    for (line_end, option) in [("\r\n", "auto"), ("\r", "cr")] {
        let saved = text.replace('\n', line_end);
        assert_eq!(output(&["-U", "--json", "--newline", option, call], &saved), output(&["-U", "--json", call], text));
        assert_eq!(output(&["-U", "--newline", option, r#""a," &NL"#], &saved), format!("f(a,{line_end}"));
    }
}

#[test]
fn multiline_output_is_numbered_by_where_its_match_starts() {
    assert_eq!(output(&["-Unb", r#""foo" . OUTPUT"#], "a\r\n foo\r\nc\r\nfoo\r\n"), "2:3:foo\n4:12:foo\n");
}

#[test]
fn multiline_replacement_keeps_line_ends() {
    const LINE: &str = r#""k=" BREAK(&NL) &NL"#;
    let cases: &[(&[&str], &str, &str)] = &[
        (&["--replace=[{x}]", r#"("b" &NL "c") . x"#], "ab\r\ncd\r\n", "a[b\r\nc]d\r\n"),
        (&["--replace={&match}", "--newline=cr", LINE], "k=1\rz\r", "k=1\r"),
        (&["--replace=X", "-n", LINE], "k=1\r\nz\nk=2\n", "1:X\r\n3:X\n"),
        (&["--replace=X", "-A1", LINE], "k=1\nz\n", "X\nz\n"),
        (&["--replace= ", "&NL"], "a\nb\n", "a b \n"),
        // With the other lines passed through, lines can be joined and deleted.
        (&["--replace=", "--passthru", "-n", r#""\" &NL"#], "a\\\nb\\\nc\nd\\\n", "1:abc\n4:d\n"),
        (&["--replace=", "--passthru", "-n", LINE], "k=1\nz\nk=2\n", "2-z\n"),
    ];
    for (arguments, input, expected) in cases {
        assert_eq!(output(&[&["-U"], *arguments].concat(), input), *expected, "{arguments:?}");
    }
}

#[test]
fn each_capture_has_a_colour_of_its_own() {
    let paint = |code: &str, text: &str| format!("\x1B[{code}m\x1B[K{text}\x1B[m\x1B[K");
    let expected = format!("- {}{}{}\n", paint("01;32", "a"), paint("01;31", "="), paint("01;33", "1"));
    assert_eq!(output(&["--color=always", PAIR], "- a=1\n"), expected);
    let mut command = common::snobgrep(&["--color=always", r#""a""#]);
    command.env("GREP_COLORS", "mt=7:ne").write_stdin("a\n").assert().stdout("\x1B[7ma\x1B[m\n");
}

#[test]
fn the_pattern_can_come_from_several_places() {
    let folder = Folder::with(&[
        ("defs.sno", b"AB = \"a\" \"b\"\n\"ignored\"\n"),
        ("p.sno", b"\"a\"\n"),
        ("in", b"ab ignored =x\n"),
    ]);
    folder.search(&["--use", "defs.sno", "-o", "AB", "in"]).stdout("ab\n");
    folder.search(&["--use", "defs.sno", "-o", "-f", "p.sno", "-e", "AB", "in"]).stdout("a\n");
    folder.search(&["--use", "defs.sno", "-o", "-e", "AB", "-f", "p.sno", "in"]).stdout("ab\n");
    folder.search(&["-oFe=x", "in"]).stdout("=x\n");
    folder.search(&["-f", "missing", "in"]).code(2).stderr("snobgrep: missing: No such file or directory\n");
}

#[test]
fn a_summary_of_misses_covers_all_files_whatever_the_threads() {
    let text = "idle\ntook 5 ms\ntook 6ms\n".repeat(110_000);
    let folder = Folder::with(&[("a", text.as_bytes()), ("b", b"took long\ntook 7 ms\n")]);
    for threads in ["-j1", "-j4"] {
        let done = folder.search(&[threads, "--why=summary", r#""took " INT "ms""#, "b", "a"]).success();
        let titles: Vec<_> = str::from_utf8(&done.get_output().stdout).unwrap().lines().step_by(3).collect();
        assert_eq!(titles, ["110001 lines, such as a:2:7", "1 line, at b:1:6", "110000 lines, such as a:1:1"]);
    }
}

#[test]
fn statuses() {
    search(&[r#"BREAK(".") SPAN("4")"#], "SNOBOL.4\n").code(1).stdout("").stderr(contains("can never match"));
    search(&["-s", "--exit-zero", r#"BREAK(".") SPAN("4")"#], "").success().stderr("");
    search(&["--exit-zero", "REM", "missing"], "").code(2);
    search(&["--anchor", r#""b""#], "ab\n").code(1);
    search(&["--why", r#""b""#], "a\nb\n").success();
    search(&["--trace", r#""b""#], "a\n").code(1);
    for refused in ["-E", "-G", "-P"] {
        search(&[refused, "a+"], "").code(2).stderr(contains(r#"RE("...")"#));
    }
}

#[test]
fn options_that_contradict_each_other_are_refused() {
    let pairs = [
        ["--json", "--csv"],
        ["--json", "-c"],
        ["--json", "-v"],
        ["--csv", "-A1"],
        ["--captures", "-o"],
        ["--format=x", "--replace=y"],
        ["--all", "--first"],
        ["--passthru", "-l"],
        ["--bytes", "--encoding=latin1"],
        ["--decompress", "--no-decompress"],
        ["-z", "--newline=lf"],
        ["--why", "--dump"],
    ];
    for [first, second] in pairs {
        search(&[first, second, "REM"], "").code(2).stderr(contains("cannot be used with"));
    }
}

#[test]
fn an_abbreviated_option_keeps_its_value_whole() {
    assert_eq!(output(&["-F", "--regex", "-foo"], "a-foo\n"), "a-foo\n");
    assert_eq!(output(&["--form", "-x1", "--lab", "-in", "-H", r#""a""#], "a\n"), "-in:-x1\n");
    assert_eq!(output(&["--max-c", "-1", "--cou", "-iF", "A"], "a\na\n"), "2\n");
}
