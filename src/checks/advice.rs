//! The warning that a pattern can never match is true, and on small regular patterns it is complete.

use super::agreement::is_said_never_to_match;
use super::generate::Choices;
use crate::compile::Options;
use crate::engine::Engine;
use crate::scanner::{Limits, Quiet, Scanner};
use crate::syntax::Source;
use crate::text::{Newline, Subject};

/// Every text of up to `most` of these pieces.
fn texts(pieces: &[&str], most: usize) -> Vec<String> {
    let longer = |texts: &Vec<String>| {
        Some(texts.iter().flat_map(|text| pieces.iter().map(move |piece| format!("{text}{piece}"))).collect())
    };
    std::iter::successors(Some(vec![String::new()]), longer).take(most + 1).flatten().collect()
}

/// Whether the source draws the warning, and a text that it matches.
fn verdicts<'t>(source: &str, texts: &'t [String]) -> (bool, Option<&'t String>) {
    let engine = Engine::new(vec![Source::argument(source)], Options::default()).expect(source);
    let mut scanner = Scanner::new(&engine.program, Limits::default());
    let matches = |text: &&String| {
        scanner.search(&engine.program, Subject::new(text.as_bytes()), None).next(&mut Quiet).expect(source).is_some()
    };
    (is_said_never_to_match(&engine, Some(Newline::Auto)), texts.iter().find(matches))
}

/// A regular pattern, small enough to have a short match if it has any.
fn regular(choices: &mut Choices, depth: usize) -> String {
    const SCANS: &[&str] = &["SPAN", "NSPAN", "BREAK", "NBREAK", "BREAKX", "ANY", "NOTANY", "AFTER", "NOTAFTER"];
    const OTHERS: &[&str] =
        &["'a'", "'b'", "ARB", "REM", "POS(0)", "POS(1)", "RPOS(0)", "RPOS(1)", "LEN(1)", "BEHIND('a', 'b')", "&NL"];
    let inner = |choices: &mut Choices| regular(choices, depth - 1);
    match choices.below(if depth == 0 { 2 } else { 9 }) {
        0 => choices.pick(OTHERS).to_owned(),
        1 => format!("{}({})", choices.pick(SCANS), choices.pick(&["'a'", "'b'", "'ab'"])),
        2..=4 => format!("{} {}", inner(choices), inner(choices)),
        5 => format!("({} | {})", inner(choices), inner(choices)),
        6 | 7 => format!("{}({})", choices.pick(&["NOT", "AHEAD", "SOME", "MANY"]), inner(choices)),
        _ => format!("{}({}, {})", choices.pick(&["BOTH", "EXCEPT"]), regular(choices, 0), regular(choices, 0)),
    }
}

#[test]
fn a_small_regular_pattern_is_warned_of_just_if_it_has_no_match() {
    let (mut random, texts, mut warned) = (fastrand::Rng::with_seed(1977), texts(&["a", "b", "c"], 7), 0);
    for _ in 0..1500 {
        let choices: Vec<_> = std::iter::repeat_with(|| random.u8(..)).take(40).collect();
        let source = format!("{} {}", regular(&mut Choices(&choices), 2), regular(&mut Choices(&choices[20..]), 1));
        let (is_warned, matched) = verdicts(&source, &texts);
        // These draw another warning, and inside a negation `BOTH` and `EXCEPT` are not followed.
        let is_exempt = ["BOTH", "EXCEPT"].iter().any(|name| source.contains(name))
            && ["NOT(", "REM", "RPOS"].iter().any(|name| source.contains(name));
        assert!(is_warned == matched.is_none() || !is_warned && is_exempt, "{source}: {matched:?}");
        warned += usize::from(is_warned);
    }
    assert!(warned > 300, "{warned}");
}

#[test]
fn no_row_of_tokens_that_has_a_match_is_warned_of() {
    // Each component, and some texts that it matches.
    const PARTS: &[(&str, &[&str])] = &[
        ("INT", &["7", "-7"]),
        ("NUMBER", &["7.5", ".5", "+1e3"]),
        ("HEX", &["0xf", "a"]),
        ("WORD", &["é", "_"]),
        ("LOOSE(WORD)", &["z"]),
        ("IPV4", &["1.2.3.4"]),
        ("IPV6", &["::", "1::a"]),
        ("MAC", &["00:11:22:33:44:aa"]),
        ("HOSTNAME", &["a.b", "z"]),
        ("EMAIL", &["a@b.c"]),
        ("URL", &["a://b", "a://()"]),
        ("PATH", &["/a", "~/a/"]),
        ("UUID", &["123e4567-e89b-12d3-a456-426614174000"]),
        ("SEMVER", &["1.2.3", "1.2.3-a"]),
        ("TIME", &["09:30", "09:30:00.5"]),
        ("TIMESTAMP", &["2024-02-29T09:30Z", "2024-02-29 09:30"]),
        ("QUOTED", &["''", "\"\""]),
        ("CSV_FIELD", &["", "a"]),
        ("JSON", &["1", "[[]]", "true"]),
        ("BLANKS", &[" "]),
        ("'.'", &["."]),
        ("':'", &[":"]),
        ("'-'", &["-"]),
        ("'x'", &["x"]),
        ("'1'", &["1"]),
        ("','", &[","]),
    ];
    let (mut random, mut warned) = (fastrand::Rng::with_seed(1977), 0);
    for _ in 0..600 {
        let row: Vec<_> = (0..random.usize(2..4)).map(|_| PARTS[random.usize(..PARTS.len())]).collect();
        let source = row.iter().map(|part| part.0).collect::<Vec<_>>().join(" ");
        let longer = |texts: Vec<String>, part: &(_, &[&str])| {
            texts.iter().flat_map(|text| part.1.iter().map(move |more| format!("{text}{more}"))).collect()
        };
        let texts = row.iter().fold(vec![String::new()], longer);
        let (is_warned, matched) = verdicts(&source, &texts);
        assert!(!is_warned || matched.is_none(), "{source} matches {matched:?}");
        warned += usize::from(is_warned);
    }
    assert!(warned > 200, "{warned}");
}
