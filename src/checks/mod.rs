//! Properties that must hold for any input. Each takes arbitrary bytes, so that the seeded tests
//! here and the fuzz targets in `.ci/fuzz` run the same checks.

#![allow(missing_docs)]

#[cfg(test)]
mod advice;
mod agreement;
mod generate;
mod json;
mod json_lines;
mod json_referee;
mod layouts;
#[cfg(test)]
mod library_times;
mod logfmt;
mod quantities;
mod queries;
mod robustness;
#[cfg(test)]
mod strings;
mod suggestions;
mod tables;
mod times;
mod tunings;
#[cfg(test)]
mod vectors;

pub use agreement::{filters_agree_with_scanner, regex_agrees_with_crate};
pub use json::json_agrees_with_serde;
pub use layouts::layouts_agree_with_scanner;
pub use logfmt::logfmt_agrees_with_grammar;
pub use quantities::{arithmetic_is_exact, quantities_are_read_back};
pub use queries::figure_is_handled;
pub use robustness::{linker_is_sound, source_is_handled, template_is_handled, test_is_handled};
pub use suggestions::suggestions_are_true;
pub use tables::tables_are_read_back;
pub use times::{time_is_handled, time_is_read_back};

/// A proptest configuration that gives the same cases on every run. `PROPTEST_CASES` asks for more.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let cases = std::env::var("PROPTEST_CASES").ok().and_then(|cases| cases.parse().ok()).unwrap_or(cases);
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1977);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    fn bytes() -> impl Strategy<Value = Vec<u8>> {
        prop::collection::vec(any::<u8>(), 0..200)
    }

    const TOKENS: &[&str] = &[
        "\"a\"", "'", "\"", " ", " ", "(", ")", "{", "}", "|", ".", "$", "*", "@", "=", ";", ",", "\n", "+", "-", "/",
        "~", "#", "x", "A", "A = ", "F(P) = ", "F(", "P", "1", "2.5", "é", "&", "&DIGITS", "SPAN(", "LEN(", "ARB",
        "REP(", "RE(", "GT(", "DUPL(", "INT", "BAL(", "RANGE(", "PUSH(", "POP()", "{n}", "{&line}", "\\", "t",
    ];

    fn soup() -> impl Strategy<Value = Vec<u8>> {
        prop::collection::vec(prop::sample::select(TOKENS), 0..14).prop_map(|tokens| tokens.concat().into_bytes())
    }

    const TEST_TOKENS: &[&str] = &[
        "x",
        "A",
        "n",
        "n",
        "1",
        ".5",
        "\"a\"",
        "\"::/0\"",
        "==",
        "<",
        ">=",
        "and",
        "or",
        "not",
        "in",
        "?",
        "?",
        "(",
        ")",
        "+",
        "/",
        ",",
        "INT . m",
        "m",
        "SIZE(",
        "POP()",
        "*",
        "!",
        "a.b[0]",
        "a[]",
        "@a",
        "null",
        "JSONL",
        "1.5s",
        "5",
        "MB",
        "9%",
        "$1,200",
        "\"warn\"",
        "\"09:00\"",
        "**",
    ];

    fn test_soup() -> impl Strategy<Value = Vec<u8>> {
        prop::collection::vec(prop::sample::select(TEST_TOKENS), 0..8).prop_map(|tokens| tokens.join(" ").into_bytes())
    }

    /// A few lines, each of up to `longest` of these.
    fn lines(tokens: &'static [&str], longest: usize) -> impl Strategy<Value = String> {
        let line = prop::collection::vec(prop::sample::select(tokens), 1..=longest).prop_map(|tokens| tokens.concat());
        prop::collection::vec(line, 0..8).prop_map(|lines| lines.join("\n"))
    }

    const FIGURES: &[&str] =
        &["sum(n)", "mean(n)", "min(n)", "p99.9(n)", "distinct(n)", "count", "p101(n)", "sum(", "avg(m)"];
    const NUMBER_TOKENS: &[&str] = &["0", "7", "99999999999", "-", ".", "e", "e-30", " ", "ms", "K", ",000"];
    const TIME_TOKENS: &[&str] = &[
        "2024-02-29",
        "9999-12-31",
        "0001-01-01",
        "Feb 29 ",
        "03/Mar/2025:",
        "T23:59:60",
        " 00:00",
        "09:30:00",
        ".5",
        "Z",
        "-23:59",
        " CET",
        "<13>",
        "7d",
        "1w",
        "19998y",
        "3mo",
        " PM",
        "1740992400",
        "%d/%m/%y",
        " %T",
        "31/12/99",
    ];
    const LOG_TOKENS: &[&str] = &[
        "Mar  3 09:14:02 gate sshd[41]: ",
        "2025-03-03 09:00",
        "user ",
        "root",
        "é",
        "10.0.0.1",
        "::1",
        "7",
        "-",
        ".",
        " ",
        " ",
        "\t",
        "\r",
        "\x1B",
        ",",
        ":",
        "=",
        "(",
        ")",
        "\"",
        "'",
        "\\",
        "$",
        "/",
        "ms",
        "x_",
    ];

    proptest! {
        #![proptest_config(super::seeded(150))]

        #[test]
        fn suggestions_are_true(input in prop_oneof![1 => bytes(), 4 => lines(LOG_TOKENS, 6).prop_map(String::into_bytes)]) {
            super::suggestions_are_true(&input);
        }
    }

    proptest! {
        #![proptest_config(super::seeded(3000))]

        #[test]
        fn filters_agree_with_scanner(choices in bytes()) {
            super::filters_agree_with_scanner(&choices);
        }

        #[test]
        fn layouts_agree_with_scanner(choices in bytes()) {
            super::layouts_agree_with_scanner(&choices);
        }

        #[test]
        fn json_agrees_with_serde(input in bytes()) {
            super::json_agrees_with_serde(&input);
        }

        #[test]
        fn logfmt_agrees_with_grammar(input in bytes()) {
            super::logfmt_agrees_with_grammar(&input);
        }

        #[test]
        fn tables_are_read_back(input in bytes()) {
            super::tables_are_read_back(&input);
        }

        #[test]
        fn regex_agrees_with_crate(choices in bytes()) {
            super::regex_agrees_with_crate(&choices);
        }

        #[test]
        fn linker_is_sound(choices in bytes()) {
            super::linker_is_sound(&choices);
        }

        #[test]
        fn source_is_handled(source in prop_oneof![1 => bytes(), 9 => soup()]) {
            super::source_is_handled(&source);
        }

        #[test]
        fn test_is_handled(test in prop_oneof![1 => soup(), 4 => test_soup()]) {
            super::test_is_handled(&test);
        }

        #[test]
        fn arithmetic_is_exact(choices in bytes()) {
            super::arithmetic_is_exact(&choices);
        }

        #[test]
        fn quantities_are_read_back(choices in bytes()) {
            super::quantities_are_read_back(&choices);
        }

        #[test]
        fn figure_is_handled(figure in prop::sample::select(FIGURES), values in lines(NUMBER_TOKENS, 4)) {
            super::figure_is_handled(format!("{figure}\n{values}").as_bytes());
        }

        #[test]
        fn time_is_handled(times in lines(TIME_TOKENS, 3)) {
            super::time_is_handled(times.as_bytes());
        }

        #[test]
        fn time_is_read_back(choices in prop::collection::vec(any::<u8>(), 24)) {
            super::time_is_read_back(&choices);
        }

        #[test]
        fn template_is_handled(template in prop_oneof![bytes(), soup()]) {
            super::template_is_handled(&template);
        }
    }
}
