//! The library's patterns for source code.

mod common;

use common::output;

/// The matches in a text that is one subject.
fn found(pattern: &str, text: &str) -> Vec<String> {
    let pattern = snobgrep::Pattern::new(pattern).unwrap();
    pattern.find_iter(text).map(|found| text[found.unwrap().range()].to_owned()).collect()
}

#[track_caller]
fn finds_each(pattern: &str, between: &str, parts: &[&str]) {
    assert_eq!(found(pattern, &parts.join(between)), parts);
}

#[test]
fn what_is_not_code_in_the_c_family() {
    let parts = [
        "// it's \"a",
        "/* a\n // b */",
        r#""/* \" */""#,
        r"'\''",
        "'\"'",
        "'js // string'",
        "\"a\\\nb\"",
        "`a\n\\` b`",
        r"`\`",
        "\"\"\"\n\"a\" \"\"\"",
        "\"\"",
        r#"R"(a " b)""#,
        r#"R"x(a )" b)x""#,
        "/* open\nto the end",
    ];
    finds_each("C_NONCODE", "\n x = 1'000 / 2; it's \"open\n", &parts);
    assert_eq!(found("C_NONCODE", "u8'a' L'b' FOR\"(c\""), ["'a'", "'b'", "\"(c\""]);
}

#[test]
fn what_is_not_code_in_python() {
    let parts = [
        "# it's",
        "'#'",
        r#"rb"\"""#,
        "f'{x}'",
        "''",
        "'''a\n'' ' \\''' b'''",
        "R\"\"\"\"a\" \"\"\"",
        "'a\\\nb'",
        "\"\"\"open\nto the end",
    ];
    finds_each("PYTHON_NONCODE", "\nx = a // b\n", &parts);
    assert_eq!(found("PYTHON_NONCODE", "if'a'or'b'"), ["'a'", "'b'"]);
}

#[test]
fn nested_text_is_the_longest_that_pairs_up() {
    common::check(&[
        ("POS(0) NESTED(FAIL)", "a(b[c]{d}), e) f", "a(b[c]{d}), e"),
        ("POS(0) NESTED(FAIL)", "a(b]", "a"),
        ("POS(0) NESTED(QUOTED)", "f(')')) x", "f(')')"),
        ("POS(0) ARGUMENT(QUOTED)", "g(1, 2) + ',', b", "g(1, 2) + ','"),
        ("'(' ARGUMENT(FAIL) . a ')'", "f()", "() a="),
        // It gives nothing back, under LOOSE either.
        ("POS(0) LOOSE(NESTED(FAIL)) 'b'", "ab", "-"),
    ]);
}

#[test]
fn unclosed_brackets_take_no_quadratic_time() {
    let text = "f(".repeat(100_000) + "f(x)";
    assert_eq!(output(&["-o", "--max-steps=20000000", r#""f(" NESTED(C_NONCODE) ")""#], &text), "f(x)\n");
}
