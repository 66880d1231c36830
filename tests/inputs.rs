//! Input as people save it: each form gives the clean file's result, or a message that names the cause.

mod common;

use common::{Folder, output, search};
use predicates::prelude::*;
use predicates::str::contains;

const CLEAN: &str = "José=café\nskip\nZoë=thé vert\n";
const FIELDS: [&str; 3] = ["--format", "{&line}:{name}|{drink}|", r#"POS(0) SPAN(&LETTERS) . name "=" REM . drink"#];
const RESULT: &str = "1:José|café|\n3:Zoë|thé vert|\n";

fn with(options: &[&'static str]) -> Vec<&'static str> {
    [options, &FIELDS].concat()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn line_ends_do_not_change_matches_and_are_kept_in_printed_lines() {
    for text in [CLEAN.replace('\n', "\r\n"), CLEAN.replacen('\n', "\r\n", 1), CLEAN.trim_end().to_owned()] {
        assert_eq!(output(&FIELDS, &text), RESULT);
    }
    assert_eq!(output(&["-x", r#""a""#], "a\r\na\na"), "a\r\na\na\n");
    assert_eq!(output(&["-c", "--newline", "lf", r#""a" CHAR(13)"#], "a\r\na\n"), "1\n");
    assert_eq!(output(&["-c", r#""a" CHAR(13)"#], "a\r\na\n"), "0\n");
}

#[test]
fn byte_order_marks_give_the_same_output() {
    let marked = format!("\u{FEFF}{CLEAN}");
    for bytes in [marked.clone().into_bytes(), utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes)] {
        assert_eq!(output(&FIELDS, &bytes), RESULT);
        assert_eq!(output(&["-b", "POS(0) LEN(1)"], &bytes), output(&["-b", "POS(0) LEN(1)"], CLEAN));
    }
    search(&FIELDS, b"\xFF\xFE\0\0a\0\0\0").code(2).stderr(contains("UTF-32"));
    search(&FIELDS, b"\xFF\xFEa\0=\0\0\xD8\n\0").success().stderr(contains("not valid UTF-16LE"));
}

#[test]
fn unmarked_utf16_and_cr_line_ends_draw_one_warning_that_names_the_option() {
    let cases = [
        (utf16(CLEAN, u16::to_le_bytes), ["--encoding", "utf-16le"]),
        (utf16(CLEAN, u16::to_be_bytes), ["--encoding", "utf-16be"]),
        (CLEAN.replace('\n', "\r").into_bytes(), ["--newline", "cr"]),
    ];
    for (bytes, option) in cases {
        search(&FIELDS, &bytes).stderr(contains(option.join(" ")).and(contains("warning").count(1)));
        assert_eq!(output(&with(&option), &bytes), RESULT);
    }
    assert_eq!(output(&["-c", r#""a""#], "text\0\nand more\n"), "1\n");
    assert_eq!(output(&["-cz", r#""a""#], "a\0b\0c\0"), "1\n");
    search(&FIELDS, utf16("中文日志\n第二行\n", u16::to_be_bytes)).stderr(contains("--encoding utf-16be"));
    search(&FIELDS, utf16("Шерлок Холмс\nВатсон\n", u16::to_le_bytes)).stderr(contains("--encoding utf-16le"));
}

#[test]
fn legacy_text_is_passed_through_and_warned_of_only_if_it_matters() {
    let latin1: Vec<u8> = CLEAN.chars().map(|c| c as u8).collect();
    search(&[r#""Jos""#], &latin1).success().stdout(&b"Jos\xE9=caf\xE9\n"[..]).stderr("");
    for arguments in [&FIELDS[..], &[r#""é""#], &["--json", "REM"]] {
        search(arguments, &latin1).stderr(contains("--encoding").count(1));
    }
    assert_eq!(output(&with(&["--encoding", "cp1252"]), &latin1), RESULT);
    assert_eq!(output(&["--bytes", "-c", "CHAR(233) RPOS(0)"], &latin1), "1\n");
    assert_eq!(output(&["--bytes", "--format", "{n}", "REM @n"], "é"), "2\n");
    search(&["--encoding", "klingon", "REM"], "").code(2).stderr(contains("WHATWG"));
}

#[test]
fn pattern_files_may_be_saved_in_the_same_ways() {
    let source = "\u{FEFF}* a comment\r\nA = \"é\"\r\n+  \"=\"\r\nA\r\n";
    for bytes in [source.as_bytes(), &utf16(source, u16::to_le_bytes)] {
        Folder::with(&[("p.sno", bytes), ("in", CLEAN.as_bytes())]).search(&["-cf", "p.sno", "in"]).stdout("1\n");
    }
    let folder = Folder::with(&[("words", b"caf\xE9\r\nskip\r\n"), ("in", b"caf\xE9\nskip\n")]);
    folder.search(&["-cFf", "words", "in"]).code(2).stderr(contains("words: this is not UTF-8"));
    folder.search(&["-cFf", "words", "--encoding=latin1", "in"]).stdout("2\n");
    folder.search(&["-cFf", "words", "--bytes", "in"]).stdout("2\n");
}

#[test]
fn one_bad_file_does_not_cost_the_others() {
    let folder = Folder::with(&[("good", b"a\n"), ("folder/inner", b"a\n")]);
    std::os::unix::fs::symlink("knot", folder.path().join("knot")).unwrap();
    std::os::unix::fs::symlink("../folder", folder.path().join("folder/up")).unwrap();
    // Even root cannot read through a file as if it were a folder.
    let causes = [
        ("missing", "No such file"),
        ("folder", "Is a directory"),
        ("knot", "Too many levels"),
        ("good/x", "Not a directory"),
    ];
    for (bad, cause) in causes {
        folder
            .search(&[r#""a""#, bad, "good"])
            .code(2)
            .stdout("good:a\n")
            .stderr(contains(format!("snobgrep: {bad}: {cause}")));
        folder.search(&["-s", r#""a""#, bad, "good"]).code(2).stderr("");
        folder.search(&["-q", r#""a""#, bad, "good"]).success();
    }
    let warning = "snobgrep: folder/up: warning: recursive directory loop\n";
    folder.search(&["-R", r#""a""#, "folder"]).success().stdout("folder/inner:a\n").stderr(warning);
    let own_output = "snobgrep: out: input file is also the output\n";
    folder.shell(r#"snobgrep '"a"' good out > out; echo $?; cat out"#).stdout("2\ngood:a\n").stderr(own_output);
}

#[test]
fn standard_input_is_left_after_the_last_line_that_was_wanted() {
    let folder = Folder::with(&[("in", b"a1\nb\na2\nc\n")]);
    folder.shell(r#"(snobgrep -m1 '"a"'; snobgrep -nm1 '"a"'; cat) < in"#).stdout("a1\n2:a2\nc\n");
}

#[test]
fn a_byte_order_mark_in_an_argument_is_text() {
    let folder = Folder::with(&[("marked", b"\xEF\xBB\xBFa\n"), ("plain", b"a\n"), ("wide", b"\xFF\xFEa\0")]);
    folder.search(&["--bytes", "-lF", "\u{FEFF}", "marked", "plain"]).stdout("marked\n");
    folder.shell(r"snobgrep --bytes -lF $'\xFF\xFE' marked plain wide").stdout("wide\n");
    folder.search(&["\u{FEFF}", "plain"]).code(2).stderr(contains("byte-order mark"));
    folder.search(&["\u{FEFF}'a'", "plain"]).stdout("a\n");
}

#[test]
fn a_regular_expression_under_bytes_takes_raw_bytes_and_unicode() {
    let folder = Folder::with(&[("latin", b"caf\xE9 \xE8\n"), ("utf8", "café ж-éa\n".as_bytes())]);
    folder.shell(r#"snobgrep --bytes -o $'RE("f[\xE8\xE9] \\\xE8")' latin"#).stdout(&b"f\xE9 \xE8\n"[..]);
    folder.shell(r#"snobgrep --bytes $'RE("(?u)\xE9")' latin"#).code(2).stderr(contains("(?-u:"));
    for expression in [r"\w+", "f.", "é|ж", r"\b[aé]", r"\w\b", "(?i)É", "[^a-z ]"] {
        let expected = folder.search(&["-o", &format!("RE('{expression}')"), "utf8"]).get_output().stdout.clone();
        folder.search(&["--bytes", "-o", &format!("RE('(?u){expression}')"), "utf8"]).success().stdout(expected);
    }
}

#[test]
fn escape_sequences_are_dropped_after_decoding_and_before_offsets_are_counted() {
    let coloured = "\x1B[1mskip\x1B[m\n[\x1B[31mERROR\x1B[0m]\n";
    for input in [coloured.as_bytes().to_vec(), utf16(&format!("\u{FEFF}{coloured}"), u16::to_le_bytes)] {
        assert_eq!(output(&["--strip-ansi", "-nb", r#""[ERROR]""#], input), "2:5:[ERROR]\n");
    }
    assert_eq!(output(&["-c", r#""[ERROR]""#], coloured), "0\n");
    for abbreviation in ["--st", "--str", "--stri", "--stric"] {
        search(&[abbreviation, "IPV4"], "").code(2).stderr(contains("--strict"));
    }
}
