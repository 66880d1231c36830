//! The hint for a search that selects nothing, which only a terminal gets.

mod common;

use std::process::Command;

use common::{BINARY, Folder, Terminal};

/// What a search of `input` writes to a pseudo-terminal that is its standard error.
fn on_terminal(arguments: &[&str], input: &str) -> String {
    let (terminal, folder) = (Terminal::open(), Folder::with(&[("log", input.as_bytes())]));
    let mut command = Command::new(BINARY);
    command.args(arguments).arg("log").current_dir(folder.path()).env("NO_COLOR", "1").stderr(terminal.stream());
    assert!(matches!(command.output().unwrap().status.code(), Some(0 | 1)));
    terminal.shown()
}

/// A hint is given up after some milliseconds, which a busy machine may not grant at the first try.
fn hint(arguments: &[&str], input: &str) -> String {
    (0..50).map(|_| on_terminal(arguments, input)).find(|said| !said.is_empty()).unwrap_or_default()
}

#[test]
fn a_hint_gives_the_cause_and_the_mended_pattern() {
    let expected = r#"hint: nothing matched, but it would with NBREAK(" ") for BREAK(" ")
 --> pattern:1:9
  |
1 | "user=" BREAK(" ") . u
  |         ^^^^^^^^^^ BREAK(" ") fails if none of its characters follows
  |
  = help: "user=" NBREAK(" ") . u finds "user=ann" in log
"#;
    assert_eq!(hint(&[r#""user=" BREAK(" ") . u"#], "idle\nlogin user=ann\n"), expected);
}

#[test]
fn each_usual_mend_is_tried_and_only_the_needed_ones_are_offered() {
    let cases: &[(&[&str], &str, &str)] = &[
        (&["-c", r#"WORD "(" BAL ")""#], "f()\n", r#"WORD "(" OPT(BAL) ")""#),
        (&["WORD INT"], "abc123\n", "LOOSE(WORD) INT"),
        (&[r#"SPAN(&LCASE) ANY("g!")"#], "singing\n", r#"SOME(ANY(&LCASE)) ANY("g!")"#),
        (&["-U", r#"RE("^b$")"#], "a\r\nb\r\nc\r\n", r#"RE("(?m)^b$")"#),
        (&["--paragraph", "POS(0) WORD INT"], "a\r\n\r\nb1\r\n", "POS(0) LOOSE(WORD) INT"),
        (&[r#""name\tage""#], "name\tage\n", r#"("name" &TAB "age")"#),
        (&[r#"BREAK("(") "(" BAL ")" BREAK(";")"#], "f() x\n", r#"BREAK("(") "(" OPT(BAL) ")" NBREAK(";")"#),
    ];
    for (arguments, input, mended) in cases {
        let said = hint(arguments, input);
        assert!(said.contains(&format!("help: {mended} finds")) && said.matches("hint").count() == 1, "{said}");
    }
}

#[test]
fn there_is_no_hint_unless_a_person_has_an_empty_result_and_a_mend_matches() {
    const PATTERN: &str = r#""user=" BREAK(" ")"#;
    assert_eq!(on_terminal(&[PATTERN], "idle\n"), "");
    assert_eq!(on_terminal(&[PATTERN], "user=a b\nuser=c\n"), "");
    for option in ["-q", "-s", "-v", "--why"] {
        assert_eq!(on_terminal(&[option, PATTERN], "user=c\n"), "", "{option}");
    }
    common::search(&[PATTERN], "user=c\n").code(1).stderr("");
}
