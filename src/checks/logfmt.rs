//! The reader behind `LOGFMT` must find the same fields as its grammar does when that is written as a pattern.

use std::sync::LazyLock;

use bstr::ByteSlice;

use crate::Pattern;

const GRAMMAR: &str = r#"
BLANK = " " &TAB &NL
END = SPAN(BLANK) | RPOS(0)
KEY = ANY(&WORD "@") NSPAN(&WORD "@#.:/[]-")
STRING = &QUOTE NBREAK(&QUOTE "\") MANY("\" LEN(1) NBREAK(&QUOTE "\")) &QUOTE
VALUE = STRING . _text END { $_key = UNQUOTE(_text) } | NOT(&QUOTE) NBREAK(BLANK) . *$_key END
OTHER = NOT(KEY "=") FENCE(STRING END | FIELD END)
POS(0) NSPAN(BLANK CHAR(13)) MANY(OTHER) SOME(KEY . _key "=" VALUE MANY(OTHER)) RPOS(0)
"#;
const PIECES: [&str; 20] = [
    "a", "b", "a=", "key=", "é", "→", "=", "=\"", "\"", "\" ", " ", " ", "\t", "\n", "\r", "\\", "\\u00e9", "@", "-",
    "1.5",
];

/// The first is read with no help from the scanner. With the second, each pair is an indirect assignment.
static PATTERNS: LazyLock<[Pattern; 3]> =
    LazyLock::new(|| ["LOGFMT", "LOGFMT | FAIL", GRAMMAR].map(|source| Pattern::new(source).expect("a valid pattern")));

/// The bytes are taken as a subject, and as choices of pieces for another.
pub fn logfmt_agrees_with_grammar(input: &[u8]) {
    let pieces: String = input.iter().take(16).map(|&choice| PIECES[usize::from(choice) % PIECES.len()]).collect();
    for subject in [input, pieces.as_bytes()] {
        let [alone, inside, expected] = PATTERNS.each_ref().map(|pattern| pattern.find(subject).expect("no limit"));
        assert_eq!(alone, expected, "{:?}", subject.as_bstr());
        assert_eq!(inside, expected, "{:?}", subject.as_bstr());
    }
}
