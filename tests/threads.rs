//! Work that is split among threads gives what one thread gives.

mod common;

use std::io::Write;

use common::{Folder, numbers};
use liblzma::stream::{Check, MtStreamBuilder};

/// Four blocks and more of short lines, with `hit` in some stretches often, in some seldom and in some never.
fn log(seed: u64, line_end: &str) -> String {
    let (mut random, mut text) = (fastrand::Rng::with_seed(seed), String::new());
    while text.len() < 4 << 20 {
        let (odds, longest) =
            ([3, 9, 40, 5000, u32::MAX][random.usize(..5)], [30, 30, 300, 400_000][random.usize(..4)]);
        let end = text.len() + random.usize(..400_000);
        while text.len() < end {
            text += if random.u32(..odds.min(1 + 100_000_000 / longest as u32)) == 0 { "hit (é" } else { "é)" };
            text += &"x".repeat(random.usize(..longest));
            text += &line_end.repeat(1 + usize::from(random.u8(..6) == 0));
        }
    }
    text
}

/// Standard output and standard error together, and the status, which must not depend on the threads.
fn alike(folder: &Folder, arguments: &str) -> Vec<u8> {
    let run =
        |threads| folder.shell(&format!("snobgrep -j{threads} {arguments} 2>&1; echo $?")).get_output().stdout.clone();
    let alone = run(1);
    assert!(run(2) == alone && run(5) == alone, "{arguments}");
    alone
}

#[test]
fn context_crosses_the_blocks_of_any_thread() {
    for seed in 0..3 {
        let folder = Folder::with(&[("log", log(seed, "\n").as_bytes())]);
        for options in ["-nC2", "-bA7", "-nB5", "-vC1", "-C0", "-nC400", "--paragraph -nC1", "-B1 -A3 --replace=X"] {
            assert!(alike(&folder, &format!("{options} \"'hit'\" log log")).ends_with(b"\n0\n"));
        }
    }
}

#[test]
fn groups_on_either_side_of_a_block_end_are_joined_only_if_they_touch() {
    // A block ends after 960 KiB, and each of these lines has 16 bytes.
    const LINES: usize = 61_440;
    let hits = |line: usize| {
        let (block, place) = ((line + LINES / 2) / LINES, (line + LINES / 2) % LINES);
        block > 0 && [LINES / 2 - 4, LINES / 2 + block - 1].contains(&place)
    };
    let text: String =
        (0..5 * LINES).map(|line| format!("{line:12}{}\n", if hits(line) { "hit" } else { "   " })).collect();
    let is_shown = |line: usize| (line.saturating_sub(2)..=line + 2).any(hits);
    let mut expected = String::new();
    for (line, text) in text.split_inclusive('\n').enumerate().filter(|&(line, _)| is_shown(line)) {
        expected += if is_shown(line - 1) || expected.is_empty() { "" } else { "--\n" };
        expected += text;
    }
    let folder = Folder::with(&[("log", text.as_bytes())]);
    assert_eq!(String::from_utf8(alike(&folder, "-C2 \"'hit'\" log")).unwrap(), expected + "0\n");
}

#[test]
fn a_long_subject_has_the_matches_that_a_regex_engine_finds() {
    let jobs = [
        (r#""x" &NL "hit""#, r"x\nhit"),
        (r#"SPAN("x") SPAN(&NL) "hit""#, r"x+\n+hit"),
        (r#""é" LEN(3)"#, r"(?s)é..."),
        (r#""hit (" BREAK(")") . inside ")""#, r"hit \([^)]*\)"),
        (r#""hit" $ word " " *DIFFER(word)"#, "hit "),
    ];
    for line_end in ["\n", "\r\n"] {
        let folder = Folder::with(&[("log", log(7, line_end).as_bytes())]);
        let normal = std::fs::read_to_string(folder.path().join("log")).unwrap().replace('\r', "");
        for (pattern, expression) in jobs {
            let expression = regex::Regex::new(expression).unwrap();
            let expected: String = expression.find_iter(&normal).map(|found| format!("{}\n", found.as_str())).collect();
            assert!(alike(&folder, &format!("-Uo '{pattern}' log")) == (expected + "0\n").as_bytes(), "{pattern}");
        }
        alike(&folder, r#"-UnC1 --skip '"(" LEN(2)' '"é" LEN(1)' log"#);
    }
}

#[test]
fn an_archive_gives_the_same_lines_before_any_fault() {
    let text = numbers(700_000);
    let stream = MtStreamBuilder::new().threads(2).block_size(300_000).preset(0).check(Check::Crc64).encoder().unwrap();
    let mut xz = liblzma::write::XzEncoder::new_stream(Vec::new(), stream);
    xz.write_all(text.as_bytes()).unwrap();
    for packed in [xz.finish().unwrap(), zstd::encode_all(text.as_bytes(), 1).unwrap()] {
        let (late, mut spoilt) = (packed.len() * 3 / 4, packed.clone());
        spoilt[late..late + 40].fill(0xFF);
        let folder = Folder::with(&[
            ("twice", &packed.repeat(2)),
            ("short", &packed[..late]),
            ("spoilt", &spoilt),
            ("junk", &[&packed[..], b"junk"].concat()),
        ]);
        assert_eq!(alike(&folder, "-c INT twice"), b"1400000\n0\n");
        assert_eq!(alike(&folder, "-l '\"500000\"' twice"), b"twice\n0\n");
        for name in ["short", "junk"] {
            let printed = alike(&folder, &format!("-a INT {name}"));
            assert!(printed.ends_with(b"\n2\n") && printed.starts_with(&text.as_bytes()[..text.len() / 2]), "{name}");
        }
        assert!(alike(&folder, "-a INT spoilt").starts_with(&text.as_bytes()[..text.len() / 2]));
    }
}
