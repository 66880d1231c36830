//! The Rust API beside `regex::bytes::Regex`, on the same work: `cargo bench --bench api -- FILE`.
//!
//! It prints the regex crate's time over ours, so above 1 snobgrep is ahead. A time is the best of seven.

use std::hint::black_box;
use std::process::ExitCode;
use std::time::{Duration, Instant};

/// A name, a pattern, and a regular expression with the same matches.
const JOBS: &[(&str, &str, &str)] = &[
    ("rare phrase", r#""Sherlock Holmes""#, "Sherlock Holmes"),
    ("common word", r#""the""#, "the"),
    ("three names", r#""Holmes" | "Watson" | "Irene""#, "Holmes|Watson|Irene"),
    ("a name in any case", r#"NOCASE("watson")"#, "(?i)watson"),
    ("two capitalised words", r#"ANY(&UCASE) SPAN(&LCASE) " " ANY(&UCASE) SPAN(&LCASE)"#, "[A-Z][a-z]+ [A-Z][a-z]+"),
    ("word of 13 letters", "REP(ANY(&LCASE), 13)", "[a-z]{13}"),
    ("every number", "SPAN(&DIGITS)", "[0-9]+"),
    ("every word", "SPAN(&LCASE)", "[a-z]+"),
    ("a run and a literal", r#"SPAN(&LCASE) "'" SPAN(&LCASE)"#, "[a-z]+'[a-z]+"),
    ("up to a blank", r#"ANY(&UCASE) NOTANY(" ") NBREAK(" ")"#, "[A-Z][^ ]+"),
];

/// The ratio of the times of two ways to count the same thing. `None` if the counts differ.
fn ratio(ours: impl Fn() -> usize, theirs: impl Fn() -> usize) -> Option<f64> {
    let time = |work: &dyn Fn() -> usize| {
        let started = Instant::now();
        black_box(work());
        started.elapsed()
    };
    let (mut our_best, mut their_best) = (Duration::MAX, Duration::MAX);
    for _ in 0..7 {
        (our_best, their_best) = (our_best.min(time(&ours)), their_best.min(time(&theirs)));
    }
    (ours() == theirs()).then(|| their_best.div_duration_f64(our_best))
}

fn main() -> Result<ExitCode, Box<dyn std::error::Error>> {
    let Some(path) = std::env::args().skip(1).find(|argument| !argument.starts_with("--")) else {
        println!("name a file of English text to measure on");
        return Ok(ExitCode::SUCCESS);
    };
    let text = std::fs::read(path)?;
    let lines: Vec<_> = text.split(|&byte| byte == b'\n').collect();
    println!("{:24}{:>10}{:>11}", "job", "is_match", "find_iter");
    for (name, source, expression) in JOBS {
        let (pattern, regex) = (snobgrep::Pattern::new(source)?, regex::bytes::Regex::new(expression)?);
        let by_line = ratio(
            || lines.iter().filter(|line| pattern.is_match(line).is_ok_and(|found| found)).count(),
            || lines.iter().filter(|line| regex.is_match(line)).count(),
        );
        let whole = ratio(
            || pattern.find_iter(&text).flatten().map(|found| found.range().end).sum(),
            || regex.find_iter(&text).map(|found| found.end()).sum(),
        );
        let (Some(by_line), Some(whole)) = (by_line, whole) else {
            println!("{name}: the results differ");
            return Ok(ExitCode::FAILURE);
        };
        println!("{name:24}{by_line:10.2}{whole:11.2}");
    }
    Ok(ExitCode::SUCCESS)
}
