//! The man page's sections on writing patterns.

use super::Block::{self, Example, Heading, Paragraph, Terms};

pub const LANGUAGE: &[Block] = &[
    Paragraph(
        "A pattern is a sequence of quoted strings and named components. This one finds the text user=, and \
         captures what follows up to the next space:",
    ),
    Example(r#"snobgrep '"user=" NBREAK(" ") . name' --fields name app.log"#),
    Paragraph(
        "The cursor is a position in the subject, counted in characters from 0. snobgrep tries the pattern at each \
         position in turn, and the first success is the match. Alternatives are tried from left to right. When a \
         component fails, the match backtracks to the latest choice that has another option.",
    ),
    Paragraph(
        "Unlike + and * in a regular expression, SPAN, BREAK, NBREAK and the library's tokens never give characters \
         back when the match backtracks.",
    ),
    Heading("Syntax"),
    Paragraph(
        "Strings are in double quotes, single quotes or backquotes, and have no escapes. Statements end at ; or at \
         the end of a line, and # starts a comment. In a file, * in the first column also starts a comment, and + \
         or . there continues the statement above.",
    ),
    Terms(&[
        ("P Q", "P and then Q."),
        ("P | Q", "P, or else Q."),
        ("P . name", "Capture what P matched, once the whole match has succeeded."),
        ("P $ name", "Capture it at once, so that the rest of the pattern can use it as *name."),
        ("@name", "Capture the position of the cursor."),
        (
            "NAME = P, NAME(A, B) = P",
            "A definition. Any other statement is a pattern, and several patterns are alternatives.",
        ),
        (
            "*E",
            "Evaluate E only when the match reaches it. Use it for a back-reference, a test or a recursive \
             definition.",
        ),
        ("{ name = E; ... }", "An action, which runs once the whole match has succeeded."),
        ("P . *$key, { $key = E }", "Assign to the field whose name is the value of key."),
        ("&ANCHOR = 1", "Try the patterns of this file or argument only at position 0."),
    ]),
    Heading("Components"),
    Paragraph("Here s is a set of characters, n and m are numbers, and P and Q are patterns."),
    Terms(&[
        ("LEN(n), NULL", "Any n characters, and the empty string."),
        ("ANY(s), NOTANY(s)", "One character that is in s, and one that is not."),
        ("SPAN(s), NSPAN(s)", "The longest run of characters in s. That of NSPAN may be empty."),
        (
            "BREAK(s), NBREAK(s), BREAKX(s)",
            "The text up to the next character in s. BREAK fails if there is none, and NBREAK then takes the rest. \
             BREAKX is BREAK, but moves on to the following one when the match backtracks.",
        ),
        ("POS(n), RPOS(n)", "Succeed if the cursor is n characters from the start, or from the end."),
        ("BOL, EOL", "Succeed at the start of a line, or at its end. They are for subjects of several lines."),
        ("TAB(n), RTAB(n), REM", "The text up to position n, up to n characters from the end, or up to the end."),
        ("ARB, ARBNO(P)", "Any text, or any number of P, with the shortest tried first."),
        ("PAST(P)", "The text up to and including the first P."),
        (
            "OPT(P), MANY(P), SOME(P), REP(P, n), REP(P, n, m)",
            "As many P as possible: 0 or 1, 0 or more, 1 or more, exactly n, and n to m.",
        ),
        (
            "BAL, BAL(pairs), BAL(pairs, quotes)",
            "Text in which parentheses, or the given brackets, pair up. The shortest is tried first. It is never \
             empty, but OPT(BAL) can be.",
        ),
        ("AHEAD(P), NOT(P)", "Succeed if P matches here, or if it does not. The cursor does not move."),
        (
            "AFTER(s), NOTAFTER(s), BEHIND(s, ...)",
            "Succeed if the previous character is in s, or if it is not. BEHIND tests the last few characters, one \
             for each set.",
        ),
        ("BOTH(P, Q), EXCEPT(P, Q)", "A match of P whose text Q also matches, or does not match."),
        ("NOCASE(P)", "P, in any case."),
        (r#"RE("...")"#, "A regular expression in the syntax of Rust's regex crate. Its named groups are captures."),
        ("LOOSE(P)", "P, in which the library's tokens can match part of a longer token."),
        (
            "NAME = TYPED(P, type)",
            r#"P, whose text --typed reads as a "number", a "timer", a "quoted" string, a "csv" cell or "json"."#,
        ),
        ("READER(name)", r#"The next record that a built-in reader finds. JSONL is defined as READER("jsonl")."#),
        (
            "FENCE, FENCE(P)",
            "FENCE gives up on the subject if the match backtracks into it. FENCE(P) is only the first match of P.",
        ),
        (
            "FAIL, ABORT, SUCCEED",
            "FAIL forces backtracking, ABORT gives up on the subject, and SUCCEED matches the empty string again \
             and again.",
        ),
        (
            "&ABORT &ARB &BAL &FAIL &FENCE &REM &SUCCEED",
            "The components of those names, even if you have redefined the names.",
        ),
    ]),
    Heading("Sets"),
    Paragraph(
        "A set is a string of its members, so \"a-z\" is three characters. Write sets side by side to join them, as \
         in SPAN(&DIGITS \".-\").",
    ),
    Terms(&[
        ("&UCASE &LCASE &DIGITS &HEX &PUNCT", "Sets of ASCII characters."),
        ("&TAB &NL &QUOTE &APOS", "A tab, a line end, a double quote and a single quote."),
        ("&LETTERS &UPPER &LOWER &WORD &CJK &SPACE", "Unicode classes."),
        ("RANGE(first, last), &ALPHABET", "The characters from first to last, and all characters."),
    ]),
    Heading("Values"),
    Paragraph(
        "A variable is the empty string until something assigns it. An assignment to OUTPUT prints a line, and one \
         to TERMINAL prints it to standard error.",
    ),
    Terms(&[
        ("+ - * / **", "Arithmetic on 64-bit integers and reals."),
        ("EQ NE LT LE GT GE", "Succeed if two numbers compare in that way, as in INT $ n *GT(n, 99)."),
        ("LEQ LNE LLT LLE LGT LGE", "The same for two strings."),
        (
            "IDENT(a, b), DIFFER(a, b), INTEGER(a)",
            "Succeed if the values are identical, if they are not, or if a is an integer.",
        ),
        ("~E, ?E", "Succeed if E fails, or if it succeeds."),
        (
            "SIZE(s), TRIM(s), REVERSE(s), DUPL(s, n)",
            "The length of s, s without its trailing spaces and tabs, s backwards, and n copies of s.",
        ),
        (
            "SUBSTR(s, i, n), LPAD(s, n, c), RPAD(s, n, c)",
            "n characters from the ith, counting from 1, and s padded with c on the left or the right.",
        ),
        (
            "REPLACE(s, from, to), UNQUOTE(s)",
            "s with characters mapped as by tr(1), and s without its quotes and escapes.",
        ),
        ("CHAR(n), REMDR(a, b)", "The character with that code, and the remainder of a division."),
        ("E ? P", "The part of the value E that P matches."),
        ("(A, B)", "A, or B if A fails."),
        ("PUSH(E), POP()", "Use the stack that the actions share."),
    ]),
];

/// The library's own list of names follows this.
pub const LIBRARY: &[Block] = &[Paragraph(
    "These names can be used in any pattern. A token, such as IPV4, never matches just a part of a longer one. \
         A log format, such as SYSLOG, matches a whole line and has the fields that are listed here. --list NAME \
         prints the source of each.",
)];

#[cfg(test)]
mod tests {
    use super::{LANGUAGE, Terms};
    use crate::syntax::builtins::{BUILTINS, KEYWORDS};

    #[test]
    fn the_manual_names_every_built_in() {
        let rows = LANGUAGE.iter().flat_map(|block| if let Terms(table) = block { *table } else { &[] });
        let named: Vec<_> = rows.flat_map(|(term, _)| term.split(|c: char| !c.is_alphanumeric())).collect();
        for name in BUILTINS.iter().map(|builtin| builtin.name).chain(KEYWORDS.iter().map(|keyword| keyword.0)) {
            assert!(named.contains(&name), "{name}");
        }
    }
}
