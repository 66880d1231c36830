//! The reader behind `LOGFMT` must find the same fields as its grammar does when that is written as a pattern.

use std::sync::LazyLock;

use bstr::ByteSlice;

use crate::Pattern;

const GRAMMAR: &str = r#"
BLANK = " " &TAB &NL
IN_KEY = NSPAN(&UCASE &LCASE &DIGITS "_@%$#.:/[]-+*^~|") MANY(WIDE NSPAN(&UCASE &LCASE &DIGITS "_@%$#.:/[]-+*^~|"))
WIDE = NOTANY(RANGE(CHAR(0), CHAR(127)))
KEY = FENCE(AHEAD(ANY(&UCASE &LCASE &DIGITS "_@%$") | WIDE) IN_KEY MANY("(" IN_KEY ")" IN_KEY))
NEXT_PAIR = NSPAN(BLANK) AHEAD(KEY "=")
END = SPAN(BLANK) | RPOS(0)
AFTER_STRING = NSPAN(",.;)]}>") END | "," AHEAD(KEY "=")
INSIDE = FENCE(MANY(NOTANY(&QUOTE "\") | "\" LEN(1)))
DOUBLE = &QUOTE INSIDE . _text &QUOTE
SINGLE = FENCE(&APOS ARBNO(NOTANY("\") | "\" LEN(1)) . _text &APOS AHEAD(AFTER_STRING))
STRAY = &QUOTE (INSIDE &QUOTE ARB) . _text OPT(&QUOTE) OPT(",") (SPAN(BLANK) NEXT_PAIR | NSPAN(BLANK) RPOS(0))
UNCLOSED = &QUOTE (INSIDE OPT("\")) . _text RPOS(0)
DECODED = { $_key = UNQUOTE(&QUOTE _text &QUOTE) }
BARE = ARBNO(NOTANY(BLANK)) . *$_key ("," SPAN(BLANK) NEXT_PAIR | END)
PAIR = KEY . _key "=" FENCE(((DOUBLE | SINGLE) AFTER_STRING | STRAY | UNCLOSED) DECODED | BARE)
OTHER = NOT(KEY "=") FENCE(&QUOTE INSIDE &QUOTE AFTER_STRING | FIELD END)
JOINED = KEY . _key "=" FENCE((DOUBLE | SINGLE) DECODED
    | NOT(ANY(&QUOTE &APOS)) ARBNO(NOTANY(BLANK "=")) . *$_key AHEAD("," NEXT_PAIR | END))
POS(0) NSPAN(BLANK CHAR(13)) MANY(OTHER) (JOINED SOME("," NEXT_PAIR JOINED) NSPAN(BLANK) | SOME(PAIR MANY(OTHER))) RPOS(0)
"#;
const PIECES: [&str; 28] = [
    "a", "b", "a=", "key=", "é", "→", "=", "=\"", "\"", "\" ", " ", " ", "\t", "\n", "\r", "\\", "\\u00e9", "@", "-",
    "1.5", ",", ",c=", ", d=", "='", "'", "(", ")", "%",
];

/// The first pattern takes the shortcut for a lone reader. With the second, each pair is an indirect assignment.
static PATTERNS: LazyLock<[Pattern; 3]> =
    LazyLock::new(|| ["LOGFMT", "LOGFMT | FAIL", GRAMMAR].map(|source| Pattern::new(source).expect("a valid pattern")));

/// Checks the bytes as a subject, and also uses them to choose the pieces of a second subject.
pub fn logfmt_agrees_with_grammar(input: &[u8]) {
    let pieces: String = input.iter().take(16).map(|&choice| PIECES[usize::from(choice) % PIECES.len()]).collect();
    for subject in [input, pieces.as_bytes()] {
        let [alone, inside, expected] = PATTERNS.each_ref().map(|pattern| pattern.find(subject).expect("no limit"));
        assert_eq!(alone, expected, "{:?}", subject.as_bstr());
        assert_eq!(inside, expected, "{:?}", subject.as_bstr());
    }
}
