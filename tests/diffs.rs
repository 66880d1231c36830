//! `--diff`, tested by applying it with whichever of git and patch are installed.

mod common;

use common::{Folder, numbers, output, search};
use fastrand::Rng;
use predicates::prelude::*;
use predicates::str::contains;

/// Each file's name, and what it holds before and after.
type Files<'a> = &'a [(&'a str, &'a [u8], &'a [u8])];

#[track_caller]
fn check(arguments: &[&str], files: Files) {
    check_with_links(arguments, files, &[]);
}

#[track_caller]
fn check_with_links(arguments: &[&str], files: Files, links: &[(&str, &str)]) {
    for tool in ["git apply --whitespace=nowarn", "patch -p1 --fuzz=0"] {
        if !common::is_installed(tool.split(' ').next().unwrap()) {
            continue;
        }
        let folder = Folder::with(&files.iter().map(|&(name, before, _)| (name, before)).collect::<Vec<_>>());
        links.iter().for_each(|(name, target)| folder.link(name, target));
        let diff = folder.search(&[&["-r", "--diff"], arguments, &["."]].concat()).success().stderr("");
        assert!(files.iter().all(|(name, before, _)| std::fs::read(folder.path().join(name)).unwrap() == *before));
        folder.write("patch", &diff.get_output().stdout);
        // The ceiling keeps git from taking the folder for part of a repository above it.
        let script = format!("GIT_CEILING_DIRECTORIES=$(dirname $PWD) GIT_CONFIG_GLOBAL=/dev/null {tool} <patch");
        folder.shell(&script).success().stdout(contains("offset").not());
        for (name, before, after) in files {
            let patched = std::fs::read(folder.path().join(name)).unwrap_or_default();
            assert!(patched == *after, "{tool}, {name}: {} became {}", before.escape_ascii(), patched.escape_ascii());
        }
    }
}

#[test]
fn every_other_byte_stays_as_it_was() {
    check(
        &["--replace=new", "'old'"],
        &[
            ("crlf", b"a\r\nold old\r\nb\n", b"a\r\nnew new\r\nb\n"),
            ("mark", b"\xEF\xBB\xBFold\nb\n", b"\xEF\xBB\xBFnew\nb\n"),
            ("mark in context", b"\xEF\xBB\xBFa\nold\n", b"\xEF\xBB\xBFa\nnew\n"),
            ("latin", b"caf\xE9 old\n\xFF\n", b"caf\xE9 new\n\xFF\n"),
            ("open/changed", b"a\nold", b"a\nnew"),
            ("open/kept", b"old\n\na", b"new\n\na"),
            ("odd \"é\\\t\nname ", b"old\n", b"new\n"),
            ("untouched", b"a\n", b"a\n"),
        ],
    );
    check(&["--encoding=latin1", "--replace=è", "'é'"], &[("f", b"caf\xE9 \x81\x80\n", b"caf\xE8 \x81\x80\n")]);
}

#[test]
fn each_file_is_named_once_by_its_real_path_and_git_is_left_alone() {
    let files: Files = &[
        ("d/f", b"old\n", b"new\n"),
        ("g", b"old\n", b"new\n"),
        ("inner/.git/config", b"old\n", b"old\n"),
        ("module/.git", b"gitdir: old\n", b"gitdir: old\n"),
    ];
    let links = [("file", "d/f"), ("folder", "d"), ("settings", "inner/.git/config")];
    for operands in [&["d", "d/f", "./d/../d/f"][..], &["file"], &["folder/f"], &["folder"], &["-R", "-j3"]] {
        check_with_links(&[&["--replace=new", "'old'"], operands].concat(), files, &links);
    }
}

#[test]
fn a_new_line_end_is_the_files_own() {
    let files: Files = &[
        ("crlf", b"old\r\na\r\nold", b"x\r\nold\r\n\r\na\r\nx\r\nold\r\n"),
        ("lf", b"old\n", b"x\nold\n\n"),
        ("mixed", b"old\nold\r\n", b"x\nold\n\nx\r\nold\r\n\r\n"),
        ("none", b"old", b"x\nold\n"),
    ];
    for subjects in ["--all", "-U"] {
        check(&["--replace=x\\n{w}\\n", subjects, "'old' . w"], files);
    }
    assert_eq!(output(&["--replace=x\\ny", "--passthru", "'old'"], "old\r\na\r\nold"), "x\r\ny\r\na\r\nx\r\ny\n");
    assert_eq!(output(&["--replace=x\r\ny", "'old'"], "old\r\n"), "x\r\ny\r\n");
    assert_eq!(output(&["--replace=x\\ny", "--newline=cr", "'old'"], "old\r"), "x\ry\r");
}

#[test]
fn it_goes_with_tests_and_with_each_kind_of_subject() {
    check(
        &["--replace=<{n}>", "--where=n > 1", "--skip=QUOTED", "INT . n"],
        &[("f", b"1 2 '3'\n4\n", b"1 <2> '3'\n<4>\n")],
    );
    check(&["--replace=x", "--first", "-m1", "INT"], &[("f", b"1 2\n3\n", b"x 2\n3\n")]);
    check(
        &["--replace=x", "--paragraph", "--and='k'", "INT &NL"],
        &[("f", b"\n1\r\nk\r\n\r\n\n2\nb\n", b"\nxk\r\n\r\n\n2\nb\n")],
    );
    check(&["--replace=", "-U", "'a' &NL"], &[("f", b"a\na\n", b""), ("g", b"\xEF\xBB\xBFa\nb\n", b"\xEF\xBB\xBFb\n")]);
    check(&["--replace=x", "-z", "'a'"], &[("f", b"a\nb\n", b"x\nb\n")]);
}

#[test]
fn random_edits_give_what_plain_replacement_does() {
    let mut rng = Rng::with_seed(7);
    for (old, new) in
        [("a", "b"), ("a", ""), ("a", "\n"), ("a\n", ""), ("\na", "x\ny\n"), ("a\n", "a\nb"), ("a\nb\n", "a\nc\nb\n")]
    {
        let pieces = ["a", "a\n", "b\n", "c\n", "d\n", "e\n", "\n", "f"];
        let texts =
            (0..60).map(|_| (0..rng.usize(..50)).map(|_| pieces[rng.usize(..pieces.len())]).collect::<String>());
        let files: Vec<_> =
            (0..).zip(texts).map(|(name, text)| (format!("{name}"), text.replace(old, new), text)).collect();
        let files: Vec<_> =
            files.iter().map(|(name, after, before)| (&**name, before.as_bytes(), after.as_bytes())).collect();
        check(&["-Uj3", "--replace", new, &format!("'{}'", old.replace('\n', "' &NL '"))], &files);
    }
}

#[test]
fn a_large_file_is_patched_whole() {
    let before = numbers(600_000);
    check(
        &["-j4", "--replace={&match}\\n", "'777'"],
        &[("f", before.as_bytes(), before.replace("777", "777\n").as_bytes())],
    );
}

#[test]
fn hunks_look_as_those_of_diff_do() {
    let arguments = ["--diff", "--label=f", "--replace=x", "-x", "1 | 2 | 9 | 17"];
    let expected = "--- a/f\n+++ b/f\n@@ -1,12 +1,12 @@\n-1\n-2\n+x\n+x\n 3\n 4\n 5\n 6\n 7\n 8\n-9\n+x\n 10\n 11\n 12\n\
                    @@ -14,4 +14,4 @@\n 14\n 15\n 16\n-17\n+x\n";
    assert_eq!(output(&arguments, numbers(17)), expected);
    search(&["--diff", "--replace=a", "'a'"], "a\n").success().stdout("");
    let folder = Folder::with(&[("d/f", b"a\n")]);
    for path in ["$PWD/d/f", "d/../d//./f"] {
        folder
            .shell(&format!("snobgrep --diff --replace=b \"'a'\" {path}"))
            .stdout("--- a/d/f\n+++ b/d/f\n@@ -1 +1 @@\n-a\n+b\n");
    }
}

#[test]
fn what_cannot_be_patched_is_refused_by_name_and_the_rest_goes_on() {
    let folder =
        Folder::with(&[("wide", b"\xFF\xFEa\0\n\0"), ("bare", b"a\0\n\0"), ("plain", b"a\n"), ("nul", b"a\n\0\x01")]);
    let refusals = "snobgrep: plain.gz: --diff cannot patch a gzip archive; unpack it first\n\
                    snobgrep: wide: --diff cannot patch UTF-16; convert it to UTF-8 first\n\
                    snobgrep: bare: --diff cannot patch UTF-16; convert it to UTF-8 first\n\
                    snobgrep: nul: binary file matches\n";
    let done = folder.shell("gzip -k plain; snobgrep --diff --replace=b \"'a'\" plain.gz wide bare nul plain");
    done.code(2).stderr(refusals).stdout("--- a/plain\n+++ b/plain\n@@ -1 +1 @@\n-a\n+b\n");
    search(&["--diff", "--encoding=latin1", "--replace=ж", "'a'"], "a\n")
        .code(2)
        .stdout("")
        .stderr(contains("windows-1252"));
    search(&["--diff", "--encoding=sjis", "--replace=b", "'a'"], "a\n").code(2).stderr(contains("Shift_JIS"));
    search(&["--diff", "'a'"], "").code(2).stderr(contains("--replace"));
    search(&["--diff", "--replace=b", "--strip-ansi", "'a'"], "")
        .code(2)
        .stderr(contains("--diff").and(contains("--strip-ansi")));
}
