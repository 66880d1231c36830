//! The one table of built-in names, like the report's PATTAB.
//!
//! The parser, the resolver, `--strict` and "did you mean" all read it.

use crate::value::{Function, Relation};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Standard,
    Extension,
}

#[derive(Debug)]
pub struct Builtin {
    pub name: &'static str,
    pub meaning: Meaning,
    /// The fewest and the most arguments. `None` for a name that takes no argument list.
    pub arguments: Option<(usize, usize)>,
    pub standing: Standing,
    /// A correct use, for error messages.
    pub example: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Null,
    Scan(Scan),
    Place(Place),
    Pattern(Primitive),
    Function(Function),
    /// `RANGE`, the one function that gives a set.
    Range,
}

/// The primitives that take a set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scan {
    Any,
    NotAny,
    Span,
    Nspan,
    Break,
    Nbreak,
    Breakx,
    After,
    NotAfter,
    /// `AHEAD(ANY(s))`, which has no name of its own.
    Before,
    /// `NOT(ANY(s))`, likewise.
    NotBefore,
}

impl Scan {
    /// Whether it moves over the characters that are not in its argument.
    pub fn complements(self) -> bool {
        matches!(self, Scan::NotAny | Scan::Break | Scan::Nbreak | Scan::Breakx)
    }
}

/// The primitives that take a number of characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Len,
    Pos,
    Rpos,
    Tab,
    Rtab,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    Rem,
    Arb,
    Bal,
    Fail,
    Abort,
    Fence,
    Succeed,
    Bol,
    Eol,
    Arbno,
    /// `FENCE(P)`
    Atomic,
    Opt,
    Many,
    Some,
    Rep,
    Past,
    Ahead,
    Not,
    Both,
    Except,
    Behind,
    Nocase,
    Loose,
    Typed,
    Reader,
    Re,
}

const fn word(name: &'static str, meaning: Meaning) -> Builtin {
    Builtin { name, meaning, arguments: None, standing: Standing::Standard, example: name }
}

const fn call(name: &'static str, meaning: Meaning, fewest: usize, most: usize, example: &'static str) -> Builtin {
    Builtin { name, meaning, arguments: Some((fewest, most)), standing: Standing::Standard, example }
}

const fn extension(builtin: Builtin) -> Builtin {
    Builtin { standing: Standing::Extension, ..builtin }
}

use {Function as F, Meaning as M, Primitive as P, Relation as R};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    word("NULL", M::Null),
    word("REM", M::Pattern(P::Rem)),
    word("ARB", M::Pattern(P::Arb)),
    word("BAL", M::Pattern(P::Bal)),
    word("FAIL", M::Pattern(P::Fail)),
    word("ABORT", M::Pattern(P::Abort)),
    word("FENCE", M::Pattern(P::Fence)),
    word("SUCCEED", M::Pattern(P::Succeed)),
    extension(word("BOL", M::Pattern(P::Bol))),
    extension(word("EOL", M::Pattern(P::Eol))),

    call("LEN", M::Place(Place::Len), 1, 1, "LEN(3)"),
    call("POS", M::Place(Place::Pos), 1, 1, "POS(0)"),
    call("RPOS", M::Place(Place::Rpos), 1, 1, "RPOS(0)"),
    call("TAB", M::Place(Place::Tab), 1, 1, "TAB(10)"),
    call("RTAB", M::Place(Place::Rtab), 1, 1, "RTAB(1)"),

    call("ANY", M::Scan(Scan::Any), 1, 1, r#"ANY("+-")"#),
    call("NOTANY", M::Scan(Scan::NotAny), 1, 1, r#"NOTANY(" ")"#),
    call("SPAN", M::Scan(Scan::Span), 1, 1, "SPAN(&DIGITS)"),
    call("BREAK", M::Scan(Scan::Break), 1, 1, r#"BREAK(",")"#),
    call("BREAKX", M::Scan(Scan::Breakx), 1, 1, r#"BREAKX(",")"#),
    extension(call("NSPAN", M::Scan(Scan::Nspan), 1, 1, r#"NSPAN(" ")"#)),
    extension(call("NBREAK", M::Scan(Scan::Nbreak), 1, 1, r#"NBREAK(",")"#)),
    extension(call("AFTER", M::Scan(Scan::After), 1, 1, r#"AFTER("=")"#)),
    extension(call("NOTAFTER", M::Scan(Scan::NotAfter), 1, 1, "NOTAFTER(&WORD)")),

    call("ARBNO", M::Pattern(P::Arbno), 1, 1, r#"ARBNO("ab")"#),
    call("FENCE", M::Pattern(P::Atomic), 1, 1, r#"FENCE("ab" | "a")"#),
    extension(call("BAL", M::Pattern(P::Bal), 1, 2, r#"BAL("()[]", &QUOTE)"#)),
    extension(call("OPT", M::Pattern(P::Opt), 1, 1, r#"OPT("-")"#)),
    extension(call("MANY", M::Pattern(P::Many), 1, 1, r#"MANY("ab")"#)),
    extension(call("SOME", M::Pattern(P::Some), 1, 1, r#"SOME("ab")"#)),
    extension(call("REP", M::Pattern(P::Rep), 2, 3, "REP(ANY(&DIGITS), 1, 3)")),
    extension(call("PAST", M::Pattern(P::Past), 1, 1, r#"PAST("end")"#)),
    extension(call("AHEAD", M::Pattern(P::Ahead), 1, 1, r#"AHEAD("px")"#)),
    extension(call("NOT", M::Pattern(P::Not), 1, 1, r#"NOT("px")"#)),
    extension(call("BEHIND", M::Pattern(P::Behind), 1, 16, r#"BEHIND(&DIGITS, ".")"#)),
    extension(call("BOTH", M::Pattern(P::Both), 2, 2, "BOTH(SPAN(&HEX), LEN(8))")),
    extension(call("EXCEPT", M::Pattern(P::Except), 2, 2, r#"EXCEPT(WORD, "the")"#)),
    extension(call("NOCASE", M::Pattern(P::Nocase), 1, 1, r#"NOCASE("error")"#)),
    extension(call("LOOSE", M::Pattern(P::Loose), 1, 1, r#""0x" LOOSE(HEX)"#)),
    extension(call("TYPED", M::Pattern(P::Typed), 2, 2, r#"PORT = TYPED(SPAN(&DIGITS), "number")"#)),
    extension(call("READER", M::Pattern(P::Reader), 1, 1, r#"READER("jsonl")"#)),
    extension(call("RE", M::Pattern(P::Re), 1, 1, r#"RE("[0-9]+")"#)),
    extension(call("RANGE", M::Range, 2, 2, r#"RANGE("a", "f")"#)),

    call("EQ", M::Function(F::Numeric(R::Equal)), 2, 2, "*EQ(n, 5)"),
    call("NE", M::Function(F::Numeric(R::Unequal)), 2, 2, "*NE(n, 5)"),
    call("LT", M::Function(F::Numeric(R::Less)), 2, 2, "*LT(n, 5)"),
    call("LE", M::Function(F::Numeric(R::AtMost)), 2, 2, "*LE(n, 5)"),
    call("GT", M::Function(F::Numeric(R::Greater)), 2, 2, "*GT(n, 5)"),
    call("GE", M::Function(F::Numeric(R::AtLeast)), 2, 2, "*GE(n, 5)"),
    call("LEQ", M::Function(F::Lexical(R::Equal)), 2, 2, "*LEQ(a, b)"),
    call("LNE", M::Function(F::Lexical(R::Unequal)), 2, 2, "*LNE(a, b)"),
    call("LLT", M::Function(F::Lexical(R::Less)), 2, 2, "*LLT(a, b)"),
    call("LLE", M::Function(F::Lexical(R::AtMost)), 2, 2, "*LLE(a, b)"),
    call("LGT", M::Function(F::Lexical(R::Greater)), 2, 2, "*LGT(a, b)"),
    call("LGE", M::Function(F::Lexical(R::AtLeast)), 2, 2, "*LGE(a, b)"),
    call("IDENT", M::Function(F::Ident), 1, 2, "*IDENT(a, b)"),
    call("DIFFER", M::Function(F::Differ), 1, 2, "*DIFFER(a, b)"),
    call("INTEGER", M::Function(F::Integer), 1, 1, "*INTEGER(n)"),

    call("SIZE", M::Function(F::Size), 1, 1, "SIZE(text)"),
    call("TRIM", M::Function(F::Trim), 1, 1, "TRIM(text)"),
    extension(call("UNQUOTE", M::Function(F::Unquote), 1, 1, "UNQUOTE(text)")),
    call("DUPL", M::Function(F::Dupl), 2, 2, r#"DUPL("-", 10)"#),
    call("REPLACE", M::Function(F::Replace), 3, 3, "REPLACE(text, &LCASE, &UCASE)"),
    call("REVERSE", M::Function(F::Reverse), 1, 1, "REVERSE(text)"),
    call("SUBSTR", M::Function(F::Substr), 2, 3, "SUBSTR(text, 1, 3)"),
    call("LPAD", M::Function(F::Lpad), 2, 3, r#"LPAD(n, 2, "0")"#),
    call("RPAD", M::Function(F::Rpad), 2, 3, "RPAD(text, 10)"),
    call("CHAR", M::Function(F::Char), 1, 1, "CHAR(9)"),
    call("REMDR", M::Function(F::Remdr), 2, 2, "REMDR(n, 4)"),
    extension(call("PUSH", M::Function(F::Push), 1, 1, "{ PUSH(n) }")),
    extension(call("POP", M::Function(F::Pop), 0, 0, "{ n = POP() }")),
];

/// The built-in that `name` means without an argument list.
pub fn word_named(name: &str) -> Option<&'static Builtin> {
    BUILTINS.iter().find(|builtin| builtin.arguments.is_none() && builtin.name.eq_ignore_ascii_case(name))
}

/// The built-in that `name` means with an argument list.
pub fn function_named(name: &str) -> Option<&'static Builtin> {
    BUILTINS.iter().find(|builtin| builtin.arguments.is_some() && builtin.name.eq_ignore_ascii_case(name))
}

impl Builtin {
    /// The fewest and the most arguments that may be written. As in SNOBOL4, a standard function
    /// takes the null string for one that is left out; but that is never a set.
    pub fn argument_counts(&self) -> Option<(usize, usize)> {
        let may_omit = self.standing == Standing::Standard && !matches!(self.meaning, Meaning::Scan(_));
        self.arguments.map(|(fewest, most)| (if may_omit { 0 } else { fewest }, most))
    }
}

impl Meaning {
    /// Its name in the table, if it has one.
    pub fn name(self) -> Option<&'static str> {
        BUILTINS.iter().find(|builtin| builtin.meaning == self).map(|builtin| builtin.name)
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Keyword {
    Text(&'static str),
    /// A Unicode class, in regex syntax.
    Unicode(&'static str),
    Alphabet,
    /// What the primitive of this name is, whatever the name has been defined as.
    Pattern(Primitive),
}

#[rustfmt::skip]
pub const KEYWORDS: &[(&str, Keyword, Standing)] = &[
    ("UCASE", Keyword::Text("ABCDEFGHIJKLMNOPQRSTUVWXYZ"), Standing::Standard),
    ("LCASE", Keyword::Text("abcdefghijklmnopqrstuvwxyz"), Standing::Standard),
    ("DIGITS", Keyword::Text("0123456789"), Standing::Standard),
    ("ALPHABET", Keyword::Alphabet, Standing::Standard),
    ("ABORT", Keyword::Pattern(P::Abort), Standing::Standard),
    ("ARB", Keyword::Pattern(P::Arb), Standing::Standard),
    ("BAL", Keyword::Pattern(P::Bal), Standing::Standard),
    ("FAIL", Keyword::Pattern(P::Fail), Standing::Standard),
    ("FENCE", Keyword::Pattern(P::Fence), Standing::Standard),
    ("REM", Keyword::Pattern(P::Rem), Standing::Standard),
    ("SUCCEED", Keyword::Pattern(P::Succeed), Standing::Standard),
    ("LETTERS", Keyword::Unicode(r"\p{L}"), Standing::Extension),
    ("UPPER", Keyword::Unicode(r"\p{Lu}"), Standing::Extension),
    ("LOWER", Keyword::Unicode(r"\p{Ll}"), Standing::Extension),
    ("WORD", Keyword::Unicode(r"\w"), Standing::Extension),
    ("CJK", Keyword::Unicode(r"[\p{Han}\p{Hiragana}\p{Katakana}\p{Hangul}\p{Bopomofo}ーｰ]"), Standing::Extension),
    ("SPACE", Keyword::Unicode(r"\s"), Standing::Extension),
    ("HEX", Keyword::Text("0123456789ABCDEFabcdef"), Standing::Extension),
    ("PUNCT", Keyword::Text(r##"!"#$%&'()*+,-./:;<=>?@[\]^_`{|}~"##), Standing::Extension),
    ("TAB", Keyword::Text("\t"), Standing::Extension),
    ("NL", Keyword::Text("\n"), Standing::Extension),
    ("QUOTE", Keyword::Text("\""), Standing::Extension),
    ("APOS", Keyword::Text("'"), Standing::Extension),
];

pub fn keyword_named(name: &str) -> Option<(Keyword, Standing)> {
    KEYWORDS
        .iter()
        .find(|(known, ..)| known.eq_ignore_ascii_case(name))
        .map(|&(_, keyword, standing)| (keyword, standing))
}
