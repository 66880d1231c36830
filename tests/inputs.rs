//! Input as people save it: each form gives the clean file's result, or a message that names the cause.

mod common;

use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::process::{Child, Command, Stdio};

use common::{BINARY, Folder, output, search};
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

fn spawn(arguments: &[&str]) -> Child {
    Command::new(BINARY)
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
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

fn packings(text: &[u8]) -> [(&'static str, Vec<u8>); 4] {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    let mut xz = liblzma::write::XzEncoder::new(Vec::new(), 0);
    let mut bzip2 = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    [&mut gzip as &mut dyn Write, &mut xz, &mut bzip2].into_iter().for_each(|packer| packer.write_all(text).unwrap());
    let zstd = zstd::encode_all(text, 1).unwrap();
    [("gzip", gzip.finish().unwrap()), ("xz", xz.finish().unwrap()), ("bzip2", bzip2.finish().unwrap()), ("zstd", zstd)]
}

#[test]
fn compressed_input_is_unpacked_when_named_or_piped() {
    for (name, packed) in packings(CLEAN.repeat(9).as_bytes()) {
        assert_eq!(output(&with(&["-m2"]), &packed), RESULT, "{name}");
        assert_eq!(output(&["-c", r#""skip""#], packed.repeat(3)), "27\n", "{name}");
        let folder = Folder::with(&[("logs/old", &packed)]);
        folder.search(&["-c", r#""skip""#, "logs/old"]).stdout("9\n");
        folder.search(&["-chr", "--decompress", r#""skip""#, "logs"]).stdout("9\n");
        folder.search(&["-chr", r#""skip""#, "logs"]).stdout(predicate::ne("9\n"));
        folder.search(&["-c", "--no-decompress", r#""skip""#, "logs/old"]).stdout(predicate::ne("9\n"));
    }
    assert_eq!(output(&["''"], "BZh9 is text\n"), "BZh9 is text\n");
}

#[test]
fn truncated_compressed_input_gives_the_lines_so_far_and_an_error() {
    let text: String = (0..100_000).map(|number| format!("line {number}\n")).collect();
    for (name, packed) in packings(text.as_bytes()) {
        let done = search(&["''"], &packed[..packed.len() * 3 / 4])
            .code(2)
            .stderr(contains(format!("the {name} data is truncated")));
        let printed = &done.get_output().stdout;
        assert!(
            printed.len() > text.len() / 2 && text.as_bytes().starts_with(printed),
            "{name} gave {} bytes",
            printed.len()
        );
    }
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
fn a_slow_pipe_is_searched_as_it_arrives() {
    let mut child = spawn(&[r#""a""#]);
    let (mut input, mut lines) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for line in ["a", "a2"] {
        writeln!(input, "{line}").unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), line);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
    for option in ["-q", "-l", "-m1"] {
        let mut child = spawn(&[option, r#""a""#]);
        let mut still_open = child.stdin.take().unwrap();
        writeln!(still_open, "a").unwrap();
        assert!(child.wait().unwrap().success(), "{option}");
    }
}

#[test]
fn a_file_that_shrinks_ends_early() {
    let folder = Folder::with(&[]);
    for threads in ["-j1", "-j3"] {
        let path = folder.write("log", "0123456789\n".repeat(4_000_000));
        let mut child = spawn(&[threads, "''", path.to_str().unwrap()]);
        // The search cannot get far ahead of this reader.
        child.stdout.as_mut().unwrap().read_exact(&mut [0; 11]).unwrap();
        std::fs::File::create(&path).unwrap();
        let done = child.wait_with_output().unwrap();
        let complains = String::from_utf8_lossy(&done.stderr).contains("the file shrank");
        assert_eq!(done.status.code(), Some(if complains { 2 } else { 0 }));
        assert!(done.stdout.len() < 20_000_000 && !done.stdout.contains(&0));
    }
}

#[test]
fn closed_output_stops_quietly_and_a_full_disk_does_not() {
    let folder = Folder::with(&[("in", b"a\n")]);
    folder.shell(r#"yes 2>/dev/null | snobgrep '"y"' | head -1; echo ${PIPESTATUS[1]}"#).stdout("y\n0\n").stderr("");
    if std::path::Path::new("/dev/full").exists() {
        for arguments in ["WORD in", "--help"] {
            folder
                .shell(&format!("snobgrep {arguments} > /dev/full"))
                .code(2)
                .stderr("snobgrep: write error: No space left on device\n");
        }
    }
}

#[test]
fn walks_are_sorted_and_can_skip_what_git_ignores() {
    let files = ["b", "a/z", "a/.hidden", "c.tmp", ".git/config"].map(|name| (name, &b"x\n"[..]));
    let folder = Folder::with(&files);
    folder.write(".gitignore", "*.tmp\n");
    folder.search(&["-rl", r#""x""#]).stdout(".git/config\na/.hidden\na/z\nb\nc.tmp\n");
    folder.search(&["-rl", "--gitignore", r#""x""#, "."]).stdout("./a/.hidden\n./a/z\n./b\n");
}

#[test]
#[cfg(target_os = "linux")]
fn file_names_need_not_be_utf8() {
    let folder = Folder::with(&[]);
    folder.write(std::ffi::OsStr::from_bytes(b"caf\xE9"), "x\n");
    folder.search(&["-r", r#""x""#]).stdout(&b"caf\xE9:x\n"[..]);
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
