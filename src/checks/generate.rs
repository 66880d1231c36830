//! Patterns, regular expressions and text, made from a list of choices.

/// Once the choices run out each is 0, which always leads to something small.
pub struct Choices<'c>(pub &'c [u8]);

const LETTERS: &[&str] = &["a", "b", "a", "b", "c", " ", "(", ")", "A", "k", "é", "É", "ж", "中", "𝄞", "1", "\r"];
const SCANS: &[&str] = &["SPAN", "ANY", "BREAK", "NOTANY", "NSPAN", "NBREAK", "BREAKX", "AFTER", "NOTAFTER"];
const INVALID: &[&[u8]] = &[b"\xFF", b"\xC3", b"\xA9", b"\xE4\xB8"];

impl Choices<'_> {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0.split_off_first().map_or(0, |&choice| usize::from(choice) % bound)
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    fn string(&mut self, longest: usize) -> String {
        let variety = self.pick(&[2, 2, 6, LETTERS.len()]);
        format!("\"{}\"", (0..=self.below(longest)).map(|_| self.pick(&LETTERS[..variety])).collect::<String>())
    }

    fn set(&mut self) -> String {
        match self.below(8) {
            7 => self.pick(&["&LETTERS", "&ALPHABET", "&UPPER \"b\"", "&WORD", "RANGE(\"b\", \"ж\")"]).to_owned(),
            _ => self.string(3),
        }
    }

    /// A whole source, with a recursive definition for `*R`.
    pub fn source(&mut self) -> String {
        let rule = self.pick(&[
            r#""(" MANY(*R) ")" | "a""#,
            r#""a" *R "b" | NULL"#,
            r#"(*R "b") . l | "a""#,
            r#"ANY("ab") $ x *R | *x"#,
        ]);
        format!("R = {rule}; G = FENCE(MANY('(' *G ')' | NOTANY('()'))); X = NULL $ x $ y; {}", self.any_pattern())
    }

    /// Some are regular, or regular but for nesting, since the quickest ways take only those.
    fn any_pattern(&mut self) -> String {
        match self.below(7) {
            6 => {
                let (before, after) = (self.regular(1, &["OPT"]), self.regular(1, &["NOT"]));
                format!(
                    "{before} {} {after}",
                    self.pick(&["BAL", "*R", "*G", "NOT(BAL 'b')", "NOT(*R 'b')", "MANY(*R)"])
                )
            }
            4 => self.regular(4, &["NOCASE", "OPT"]),
            5 => self.regular(4, &["NOT", "NOT", "AHEAD", "FENCE", "PAST"]),
            _ => self.pattern(4),
        }
    }

    fn regular(&mut self, depth: usize, functions: &[&str]) -> String {
        let inner = |choices: &mut Self| choices.regular(depth - 1, functions);
        match if depth == 0 { self.below(5) } else { self.below(17) } {
            0 | 1 => self.string(2),
            2 => format!("{}({})", self.pick(SCANS), self.set()),
            3 => format!("{}(ANY({}))", self.pick(&["MANY", "SOME", "ARBNO", "OPT", "NOT", "AHEAD"]), self.set()),
            4 => self
                .pick(&["ARB", "LEN(1)", "LEN(2)", "POS(0)", "RPOS(0)", "REM", "ANY('ab')", "NOTANY('a')"])
                .to_owned(),
            5..=8 => (0..2 + self.below(3)).map(|_| inner(self)).collect::<Vec<_>>().join(" "),
            9 | 10 => format!("({})", (0..2 + self.below(3)).map(|_| inner(self)).collect::<Vec<_>>().join(" | ")),
            11 | 12 => format!("{}({})", self.pick(&["ARBNO", "MANY", "SOME"]), inner(self)),
            13 => format!("REP({}, {})", inner(self), self.pick(&["2", "0, 2", "1, 3"])),
            14 | 15 => format!("{}({})", self.pick(functions), inner(self)),
            _ => format!("({}) . {}", inner(self), self.pick(&["v", "w"])),
        }
    }

    fn pattern(&mut self, depth: usize) -> String {
        let inner = |choices: &mut Self| choices.pattern(depth - 1);
        match if depth == 0 { 0 } else { self.below(26) } {
            0..=5 => self.primitive(),
            6..=11 => (0..2 + self.below(3)).map(|_| inner(self)).collect::<Vec<_>>().join(" "),
            12..=14 => format!("({})", (0..2 + self.below(3)).map(|_| inner(self)).collect::<Vec<_>>().join(" | ")),
            15..=17 => format!("{}({})", self.pick(&["ARBNO", "MANY", "SOME", "OPT"]), inner(self)),
            18 => format!("REP({}, {})", inner(self), self.pick(&["2", "0, 2", "1, 3", "5", "2, 70", "*SIZE(x)"])),
            19 | 24 | 25 => {
                format!("{}({})", self.pick(&["NOT", "AHEAD", "NOCASE", "FENCE", "PAST", "*"]), inner(self))
            }
            20 => format!("{}({}, {})", self.pick(&["BOTH", "EXCEPT"]), inner(self), inner(self)),
            21 => format!("({}) $ {}", inner(self), self.pick(&["x", "y"])),
            _ => format!("({}) . {}", inner(self), self.pick(&["v", "w"])),
        }
    }

    fn primitive(&mut self) -> String {
        const RARE: &[&str] = &[
            "BAL",
            "*G",
            "*R",
            "*x",
            "FENCE",
            "ABORT",
            "FAIL",
            "@y",
            "*DIFFER(x, y)",
            "*(x ? \"a\" LEN(1) . y)",
            "*(IDENT(x, y) ARB, DIFFER(x) x)",
            "LEN(*SIZE(x))",
            "SPAN(*x)",
            "BREAKX(*x)",
            "BOL",
            "EOL",
            "{ n = n + 1 }",
            "BAL(\"()ab\", \"c\")",
            "BEHIND(\"a\", \"bé\")",
            "BEHIND(\"ab\", \"b \")",
            "WORD",
            "LOOSE(WORD)",
            "INT",
            "&NL",
            "CHAR(0)",
        ];
        match self.below(20) {
            0..=4 => self.string(3),
            5 => format!(
                "({})",
                (0..=self.below(80))
                    .map(|_| self.string(1) + &self.string(2) + "\"abab\"")
                    .collect::<Vec<_>>()
                    .join("|")
            ),
            6..=11 => format!("{}({})", self.pick(SCANS), self.set()),
            12 | 13 => {
                format!("{}({})", self.pick(&["LEN", "POS", "RPOS", "TAB", "RTAB"]), self.pick(&[0, 0, 1, 2, 5, 66]))
            }
            14 | 15 => self.pick(&["ARB", "ARB", "REM", "NULL"]).to_owned(),
            16 => format!("RE(\"{}\")", self.regex(2, &mut None)),
            _ => self.pick(RARE).to_owned(),
        }
    }

    /// With `groups`, some are named: `g0`, `g1` and so on.
    pub fn regex(&mut self, depth: usize, groups: &mut Option<usize>) -> String {
        const ATOMS: &[&str] = &[
            "a", "b", "a", "b", "", "ab", ".", "[ab]", "[^a]", "é", r"\w", r"\b", r"\B", "^", "$", r"\<", "(?i:É)",
            "(?m:$)", "(?Rm:^)",
        ];
        const REPEATS: &[&str] = &["*", "+", "?", "*?", "+?", "??", "{2}", "{0,2}", "{1,2}?", "{2,}"];
        match (if depth == 0 { 0 } else { self.below(9) }, &mut *groups) {
            (0 | 1, _) => self.pick(ATOMS).to_owned(),
            (2 | 3, _) => self.regex(depth - 1, groups) + &self.regex(depth - 1, groups),
            (4 | 5, _) => format!("(?:{}|{})", self.regex(depth - 1, groups), self.regex(depth - 1, groups)),
            (6, Some(count)) => {
                format!("(?<g{}>{})", std::mem::replace(count, *count + 1), self.regex(depth - 1, groups))
            }
            _ => format!("(?:{}){}", self.regex(depth - 1, groups), self.pick(REPEATS)),
        }
    }

    /// A generator for the bulky parts, which would use up too many choices.
    pub fn random(&mut self) -> fastrand::Rng {
        fastrand::Rng::with_seed((0..3).fold(0, |seed, _| seed << 8 | self.below(256) as u64))
    }
}

/// A line without its end: mostly short, and sometimes with runs that cross a word of a stream.
pub fn subject(random: &mut fastrand::Rng, may_be_invalid: bool) -> Vec<u8> {
    let variety = [2, 5, 8, LETTERS.len()][random.usize(..4)];
    let mut text = Vec::new();
    for _ in 0..random.usize(..9) {
        match random.usize(..40) {
            0 if may_be_invalid => text.extend(INVALID[random.usize(..INVALID.len())]),
            1 => text.extend("\u{212A}".bytes()),
            2 => text.extend(LETTERS[random.usize(..variety)].repeat(random.usize(..140)).bytes()),
            3 | 4 => text.extend(b"abab"),
            _ => text.extend(LETTERS[random.usize(..variety)].bytes()),
        }
    }
    text
}
