//! `--paragraph` and `--entry-start`.

mod common;

use common::{Folder, output, search};
use fastrand::Rng;
use predicates::str::contains;

#[test]
fn a_paragraph_is_printed_with_one_empty_line_after_it() {
    let input = "\n\na\nb\n\n\n \nb\r\n\r\nc\n\nb";
    assert_eq!(output(&["--paragraph", "-n", r#""b""#], input), "3:a\n4:b\n\n7: \n8:b\r\n\r\n12:b\n\n");
    assert_eq!(output(&["--paragraph", "-v", r#""b""#], input), "c\n\n");
    assert_eq!(output(&["--paragraph", "-c", ""], input), "4\n");
    assert_eq!(output(&["--paragraph", "-vc", "FAIL", "-s"], "\n\n"), "0\n");
    assert_eq!(output(&["--paragraph", "-m1", "--replace", "B", r#""b""#], input), "a\nB\n\n");
    assert_eq!(output(&["--paragraph", "-z", r#""b""#], "a\0b\0\0\0c\0"), "a\0b\0\0");
}

#[test]
fn passthru_keeps_the_empty_lines_as_they_were() {
    assert_eq!(
        output(&["--paragraph", "--passthru", "--replace", "B", r#""b""#], "\na\nb\n\n\nc\n"),
        "\na\nB\n\n\nc\n"
    );
}

#[test]
fn a_subject_has_its_own_ends_and_each_line_end_as_one_lf() {
    let input = "a\r\nb\r\n\r\nb\r\na\r\n";
    let arguments = ["--paragraph", "-nb", "--all", "--format", "{x}", r#"POS(0) "b" &NL | LEN(1) . x RPOS(0)"#];
    assert_eq!(output(&arguments, input), "2:3:b\n4:8:\n5:11:a\n");
    assert_eq!(output(&["--paragraph", "-c", r#""a" &NL "b""#], input), "1\n");
    assert_eq!(output(&["--paragraph", "-c", r#""b" ARB "b""#], input), "0\n");
    assert_eq!(output(&["--paragraph", "-cx", r#""b""#], input), "2\n");
}

#[test]
fn an_entry_starts_only_at_position_0_and_may_use_the_definitions() {
    let input = "banner\n1 up\n2 boom\n  at 3\n\n4 ok";
    assert_eq!(output(&["--entry-start", "HEAD", r#"HEAD = INT " "; "at""#], input), "2 boom\n  at 3\n\n");
    assert_eq!(output(&["--entry-start", "INT", "-v", r#""o""#], input), "banner\n1 up\n");
    search(&["--entry-start", "ITN", "WORD"], input).code(2).stderr(contains("--entry-start:1:1"));
}

#[test]
fn an_entry_test_that_is_stopped_is_an_error() {
    let arguments = ["--max-steps=50", "--entry-start", r#"ARB $ a ARB *a "!""#, r#""x""#];
    search(&arguments, "x\nabcdefghijklmnopqrstuvwxyz\n").code(2).stderr(contains("limit of 50 steps"));
}

#[test]
fn the_limit_on_length_is_for_each_subject() {
    let input = "1 a\nb\n\n".repeat(100) + "1 a\nlonger\n";
    for subjects in ["--paragraph", "--entry-start=INT"] {
        search(&[subjects, "--max-subject=8", "-c", "WORD"], &input).code(2).stdout("100\n").stderr(contains(":301: "));
    }
}

#[test]
fn only_one_kind_of_subject_can_be_asked_for() {
    search(&["--paragraph", "-U", "WORD"], "").code(2).stderr(contains("--paragraph")).stderr(contains("--multiline"));
}

/// A subject as the model has it.
struct Group {
    first_line: usize,
    lines: Vec<String>,
}

/// Some megabytes, in which one subject is longer than a block, and one gap too.
fn generate(rng: &mut Rng, is_entries: bool) -> (String, Vec<Group>) {
    let (mut text, mut groups, mut number) = (String::new(), Vec::new(), 1);
    for index in 0..30_000 {
        let count = if index == 20_000 { 60_000 } else { rng.usize(1..6) };
        let line = |index| {
            let head = if index == 0 { "# " } else { "" };
            let word = if rng.u32(..20) == 0 { "needle" } else { "some hay" };
            format!("{head}{word} {}{}", rng.u64(..), if rng.u32(..3000) == 0 { "\r\n" } else { "\n" })
        };
        let lines: Vec<_> = (0..count).map(line).collect();
        let gap = if is_entries { 0 } else { rng.usize(1..4) + 1_000_000 * usize::from(index == 25_000) };
        text += &(lines.concat() + &"\n".repeat(gap));
        groups.push(Group { first_line: number, lines });
        number += count + gap;
    }
    (text, groups)
}

/// What `-n` prints of the selected groups, with `context` more on each side.
fn printed(groups: &[Group], is_selected: &[bool], context: Option<usize>, is_entries: bool) -> String {
    let (mut text, mut last, reach) = (String::new(), None, context.unwrap_or(0));
    for (index, group) in groups.iter().enumerate() {
        if !is_selected[index.saturating_sub(reach)..groups.len().min(index + reach + 1)].contains(&true) {
            continue;
        }
        if last.replace(index).is_some_and(|last| last + 1 < index) && context.is_some() {
            text += "--\n";
        }
        for (number, line) in (group.first_line..).zip(&group.lines) {
            text += &format!("{number}{}{line}", if is_selected[index] { ':' } else { '-' });
        }
        if !is_entries {
            text += if text.ends_with("\r\n") { "\r\n" } else { "\n" };
        }
    }
    text
}

#[test]
fn subjects_that_cross_blocks_agree_with_a_model_on_any_number_of_threads() {
    for (seed, subjects) in [(1, "--paragraph"), (2, r##"--entry-start="# ""##)] {
        let is_entries = subjects != "--paragraph";
        let (text, groups) = generate(&mut Rng::with_seed(seed), is_entries);
        let folder = Folder::with(&[("log", text.as_bytes())]);
        let hits: Vec<_> = groups.iter().map(|group| group.lines.iter().any(|line| line.contains("needle"))).collect();
        let misses: Vec<_> = hits.iter().map(|hit| !hit).collect();
        let count = |selected: &[bool]| format!("{}\n", selected.iter().filter(|&&is| is).count());
        let last_wanted = (0..).zip(&hits).filter(|(_, hit)| **hit).nth(999).unwrap().0;
        let expectations = [
            ("-n", printed(&groups, &hits, None, is_entries)),
            ("-nv", printed(&groups, &misses, None, is_entries)),
            ("-nC2", printed(&groups, &hits, Some(2), is_entries)),
            ("-nm1000", printed(&groups[..=last_wanted], &hits, None, is_entries)),
            ("-c", count(&hits)),
            ("-vc", count(&misses)),
        ];
        for (option, expected) in expectations {
            // The second pattern has no string for a filter to find.
            for (threads, pattern) in [("-j1", r#""needle""#), ("-j2", "REP(ANY(&LCASE), 6)"), ("-j5", r#""needle""#)] {
                let arguments = [subjects, option, threads, pattern];
                let from_file = folder.search(&[&arguments[..], &["log"]].concat());
                assert!(from_file.get_output().stdout == expected.as_bytes(), "{arguments:?}");
                assert!(output(&arguments, &text) == expected, "{arguments:?} from a pipe");
            }
        }
    }
}
