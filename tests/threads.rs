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
fn a_pattern_that_spans_few_lines_gives_in_blocks_what_it_gives_on_the_whole() {
    let patterns = [
        r#""x" &NL "hit""#,
        r#"BOL "hit" NBREAK(&NL) . rest &NL "é""#,
        r#"POS(0) "é" | ")" &NL RPOS(0) | "(é""#,
        r#""é" NOT(")" &NL &NL)"#,
    ];
    for line_end in ["\n", "\r\n"] {
        let folder = Folder::with(&[("log", log(3, line_end).as_bytes())]);
        for pattern in patterns {
            assert!(
                String::from_utf8(alike(&folder, &format!("-U --explain '{pattern}'"))).unwrap().contains("in blocks")
            );
            for options in ["-nbo", "-c", "-vc", "-nC1", "-m900 -n", "--replace=X", "--by=\\&match"] {
                // A test of &subject needs the input whole.
                let whole =
                    folder.shell(&format!("snobgrep -U {options} --where=\\&subject '{pattern}' log 2>&1; echo $?"));
                assert!(
                    alike(&folder, &format!("-U {options} '{pattern}' log")) == whole.get_output().stdout,
                    "{options} {pattern}"
                );
            }
        }
    }
}

#[test]
fn multiline_blocks_hold_for_very_long_lines_and_for_text_that_cannot_be_cut() {
    let long_lines = format!("{}x\nhit", "-".repeat(700_000)).repeat(30);
    let uncut = "x\nhit".repeat(900_000);
    let folder = Folder::with(&[("long", long_lines.as_bytes()), ("uncut", uncut.as_bytes())]);
    for (name, count) in [("long", 30), ("uncut", 900_000)] {
        let expected = format!("{{\"count\":{count}}}\n0\n");
        assert_eq!(alike(&folder, &format!(r#"-U --stats count --json '"x" &NL "hit"' {name}"#)), expected.as_bytes());
    }
    assert!(alike(&folder, r#"-Uc --max-subject=4M '"x" &NL "hit"' uncut"#).ends_with(b"(--max-subject)\n0\n2\n"));
}

#[test]
fn such_a_pattern_can_search_more_than_the_limit_on_a_subject() {
    let folder = Folder::with(&[("log", numbers(1_500_000).as_bytes())]);
    assert_eq!(alike(&folder, r#"-Uc --max-subject=4M '"99999" &NL "1"' log"#), b"14\n0\n");
    assert!(alike(&folder, r#"-Uc --max-subject=4M '"99999" ARB "1"' log"#).ends_with(b"(--max-subject)\n0\n2\n"));
}

#[test]
fn figures_and_their_warnings_do_not_depend_on_which_thread_has_added_what() {
    let mut random = fastrand::Rng::with_seed(5);
    let line = |number: usize| {
        let value = match random.u32(..50_000) {
            0 => format!("odd{number}"),
            1 => "1e-40".to_owned(),
            2 => format!("{number}ms"),
            _ => random.u32(..300).to_string(),
        };
        let time = ["2025-03-03T09:00Z", "2025-03-03T10:00+01:00", "2025-03-03T11:00+02:00"][random.usize(..3)];
        format!("{} {value} {time}\n", random.u32(..3000))
    };
    let folder = Folder::with(&[("log", (0..300_000).map(line).collect::<String>().as_bytes())]);
    let summary = "--by=k --stats='count, sum(v), min(v), max(v), distinct(v), p90(v), min(t)' 'FIELD . k \" \" FIELD . v \" \" REM . t' log";
    let roomy = alike(&folder, summary);
    assert!(roomy.ends_with(b"\n0\n") && String::from_utf8_lossy(&roomy).contains("is not a number"));
    // Under this limit each thread's groups are merged many times on the way.
    assert!(alike(&folder, &format!("--max-summary=60M {summary}")) == roomy);
    assert!(alike(&folder, &format!("-s --max-summary=20M {summary}")).ends_with(b"with &lines\n2\n"));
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
