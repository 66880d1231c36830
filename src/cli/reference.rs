//! The words of `--help` and the man page that are not about one option.

/// Things, and what each does.
pub type Table = &'static [(&'static str, &'static str)];

pub const EXAMPLES: Table = &[
    ("snobgrep --suggest app.log", "patterns for this file, ready to paste"),
    (r#"snobgrep '"error"' app.log"#, "lines with this text; note both quotes"),
    ("snobgrep -o IPV4 auth.log", "every address; --list shows the library"),
    (r#"snobgrep --json '"user=" NBREAK(" ") . name' app.log"#, "fields as JSON"),
    (r#"snobgrep -oU '"f(" OPT(BAL) ")"' main.c"#, "calls, nested or empty, across lines"),
    ("snobgrep JSONL --where 'res.status >= 500' app.log", "a test on a path of JSON lines"),
    ("snobgrep ACCESS_LOG --where 'status >= 500' web.log", "a test on a field"),
    ("snobgrep ACCESS_LOG --by url --top 10 web.log", "the commonest values"),
    ("snobgrep JSONL --sort ms --top 10 app.log", "the slowest requests"),
    ("snobgrep --entry-start TIMESTAMP -F Timeout app.log", "whole stack traces"),
    ("snobgrep --why ACCESS_LOG access.log", "where the other lines went wrong"),
];

pub const CHEAT_SHEET: Table = &[
    (r#""text"   P Q   P | Q   (P)"#, "this text; P then Q; P or else Q; a group"),
    ("ANY(s)  NOTANY(s)  LEN(n)", "one character in s; not in s; any n characters"),
    ("SPAN(s)  NBREAK(s)", "a run from s; all up to a character in s, or the end"),
    ("ARB  REM  OPT(BAL)", "as little as will do; the rest; text balanced in ()"),
    ("POS(0)  RPOS(0)", "the start of the line; its end"),
    ("OPT(P)  MANY(P)  SOME(P)  REP(P, n, m)", "0 or 1; 0 or more; 1 or more; n to m"),
    (r#"NOT(P)  AHEAD(P)  NOCASE(P)  RE("...")"#, "P is not next; P is next; in any case; a regex"),
    ("P . name   P $ name ... *name", "capture; capture at once, and match it again"),
    ("WORD  NUMBER  IPV4  LOOSE(WORD)", "whole tokens of the library; a part of a longer one"),
    ("NAME = P; ...   *NAME", "a definition; a recursive use of it"),
    ("&DIGITS &LCASE &UCASE &LETTERS &WORD", r#"sets; join them as in SPAN(&DIGITS ".-")"#),
];

pub const DESCRIPTION: &[&str] = &[
    "snobgrep prints the lines of each FILE that match PATTERN, which is written in the pattern language of SNOBOL4. \
     With no FILE, or with -, it reads standard input. An option that GNU grep has means what it means there, except -U.",
    "Put the pattern in single quotes, and text inside it in double quotes. For a first pattern, let --suggest \
     read your file.",
];

/// Each part of the language: a title, a paragraph and a table.
pub const LANGUAGE: &[(&str, &str, Table)] = &[
    (
        "Matching",
        "The subject is one line without its line end, unless an option says otherwise. The scanner tries each start position from 0, and takes the first that \
         succeeds. Alternatives are tried from left to right; after a failure the scanner backs up to the latest one that is \
         untried. The cursor counts Unicode code points.",
        &[],
    ),
    (
        "Source",
        "Statements are separated by ; or a line end. Strings are in double quotes, single quotes or backquotes, and have no escapes. \
         # starts a comment. In a file, * in column one starts a comment, and + or . there continues the statement.",
        &[
            (
                "NAME = P, NAME(A, B) = P",
                "A definition. Any other statement is a pattern, and several are alternatives.",
            ),
            ("&ANCHOR = 1", "The patterns of this source are tried at position 0 only."),
            ("P Q, P | Q", "P and then Q; P or else Q."),
            (
                "P . name, P $ name, @name",
                "Assign what P matched once the whole match succeeds; assign it at once; assign the cursor.",
            ),
            ("P . *$key, { $key = E }", "Assign to the field that the value of key names."),
            (
                "*E",
                "Evaluate E when it is reached: a back-reference, a counted field, a test or a recursive definition.",
            ),
            ("{ name = E; ... }", "An action, which runs once the whole match has succeeded."),
        ],
    ),
    (
        "Patterns",
        "Here s is a set, n and m are numbers, and P and Q are patterns.",
        &[
            ("NULL, LEN(n)", "Nothing; n characters."),
            ("ANY(s), NOTANY(s)", "One character in s; one that is not."),
            (
                "SPAN(s), NSPAN(s)",
                "The longest run from s, of at least one character; of any length. Neither gives anything back.",
            ),
            (
                "BREAK(s), NBREAK(s), BREAKX(s)",
                "Up to the next character in s, which must be there; to that or the end; as BREAK, going on when backed into.",
            ),
            (
                "POS(n), RPOS(n), BOL, EOL",
                "Nothing, at n from the start; from the end; at the start of a line; at its end.",
            ),
            ("TAB(n), RTAB(n), REM", "Forward to n from the start; to n from the end; to the end."),
            ("ARB, ARBNO(P), PAST(P)", "As few characters as will do; as few P; everything through the first P."),
            (
                "OPT(P), MANY(P), SOME(P), REP(P, n), REP(P, n, m)",
                "As many P as possible: at most one, from 0, from 1, exactly n, n to m.",
            ),
            (
                "BAL, BAL(pairs), BAL(pairs, quotes)",
                "The shortest text in which brackets pair up, and then longer ones. It is never empty; OPT(BAL) can be.",
            ),
            ("AHEAD(P), NOT(P)", "Nothing, if P matches here; if it does not."),
            (
                "AFTER(s), NOTAFTER(s), BEHIND(s, ...)",
                "Nothing, if the previous character is in s; if not; if the last few are in these sets.",
            ),
            ("BOTH(P, Q), EXCEPT(P, Q)", "A match of P that Q can match too; that Q cannot."),
            ("NOCASE(P), RE(\"...\")", "P in any case; a regular expression, whose named groups are captures."),
            ("LOOSE(P)", "P, in which the library's tokens can match part of a longer token."),
            (
                "NAME = TYPED(P, type)",
                "P, whose text --typed reads as a \"number\", a \"timer\", a \"quoted\" string, a \"csv\" field or \"json\".",
            ),
            (
                "READER(name)",
                "The next record that a built-in reader finds. JSONL is READER(\"jsonl\"), and LOGFMT, CSV, TSV and COLUMNS are alike.",
            ),
            ("FAIL, ABORT, SUCCEED", "Never matches; ends the search of this subject; matches again and again."),
            ("&ABORT &ARB &BAL &FAIL &FENCE &REM &SUCCEED", "The primitives of those names."),
            ("FENCE, FENCE(P)", "Nothing, and ends the search if backed into; the first match of P alone."),
        ],
    ),
    (
        "Sets",
        "A set is a string of its members, a keyword or a range. Write several side by side to join them.",
        &[
            ("&UCASE &LCASE &DIGITS &HEX &PUNCT &TAB &NL &QUOTE &APOS", "ASCII strings."),
            ("&LETTERS &UPPER &LOWER &WORD &CJK &SPACE &ALPHABET", "Unicode classes, and everything."),
            ("RANGE(first, last)", "The characters from first to last."),
        ],
    ),
    (
        "Values",
        "Every variable is null when a search starts. Assigning to OUTPUT prints a line, and to TERMINAL prints it to standard error.",
        &[
            ("+ - * / **", "Arithmetic on 64-bit integers and reals."),
            ("EQ NE LT LE GT GE, LEQ LNE LLT LLE LGT LGE", "Compare numbers; compare strings."),
            ("IDENT DIFFER INTEGER, ~E, ?E", "Other predicates; succeed if E fails; if E succeeds."),
            ("SIZE TRIM DUPL REPLACE REVERSE SUBSTR LPAD RPAD CHAR REMDR", "The functions of SNOBOL4."),
            ("UNQUOTE(s)", "A string without its quotes and escapes."),
            ("E ? P, (A, B)", "The part of the value E that P matches; A, or B if A fails."),
            ("PUSH(E), POP()", "The stack of the actions."),
        ],
    ),
    (
        "Tests",
        "The test of --where sees every capture. An unassigned one fails a comparison, and so does text where a number \
         is needed. A match that fails is dropped, and the search goes on after it.",
        &[
            (
                "== != < <= > >=",
                "Compare two values by their kind. Under == and !=, text in quotes equals only that text.",
            ),
            ("E in \"SUBNET\", E not in \"SUBNET\"", "An IPv4 or IPv6 address in the subnet; one outside it."),
            ("E ? P", "The value holds a match of P, whose captures join the record."),
            ("not, and, or, ( )", "Join tests, from the tightest to the loosest."),
        ],
    ),
    (
        "Kinds of value",
        "Tests and figures read a value by what it means, and their arithmetic is exact. A value that cannot be read fails \
         the test or is left out of the figure, and the run ends with a count of those for each field.",
        &[
            ("42, 1,200, 88%, $2000", "Numbers."),
            ("250us, 1.5s, 1m3s, 3d2h", "Durations. Figures are in seconds. A bare number other than 0 is not one."),
            ("12MB, 1.5GiB, 4K", "Sizes. Figures are in bytes. kB and MB go by 1,000; K, Ki and KiB by 1,024."),
            ("trace, debug, info, notice, warn, error, critical, alert, fatal", "Levels, from the least severe."),
            ("2025-03-03 14:25", "Times, in the spellings that --since reads."),
        ],
    ),
    (
        "JSON lines",
        "JSONL matches the first JSON object at or after the cursor, and its paths are fields wherever a capture's name goes. \
         A line that is not valid JSON is no match. Under -U it takes each object in turn, and a fault is an error. \
         In a test, true, false and null are JSON's words.",
        &[
            ("req.url, tags[0], items[-1].sku", "A nested or a dotted key; the first element; a key in the last."),
            ("items[].n", "Every element. A test holds if any passes, and a summary takes each."),
            ("@timestamp, $\"first name\"", "A key that starts with @; any key."),
        ],
    ),
    (
        "Tables",
        "These match a row, and the headings in each file's header are fields. A name finds its heading exactly, or else \
         without regard to case, blanks and marks. The header is no row, but it is printed before whole rows.",
        &[
            ("CSV", "Commas, semicolons, tabs or bars, with quoting. With semicolons, a comma is a decimal mark."),
            ("TSV", "Tabs, with no quoting, and with the escapes that --fields writes."),
            ("COLUMNS", "The aligned output of commands such as ps, df, docker ps and kubectl get."),
        ],
    ),
];

pub const STATUSES: Table = &[
    ("0", "A line was selected."),
    ("1", "No line was selected, or no group passed --having."),
    ("2", "An error occurred, or a limit was reached."),
    ("130", "A summary was interrupted, and its figures are those so far."),
];

pub const ENVIRONMENT: Table = &[
    ("NO_COLOR", "If it is set and not empty, --color=auto uses no colour."),
    ("GREP_COLORS", "The settings mt, ms, mc, fn, ln, bn, se and ne, as in GNU grep."),
    ("TMPDIR", "The folder for the temporary files of --sort and --related. The default is /tmp."),
    (
        "TZ",
        "The zone of a log's times that name none, when they are compared with an instant; and the clock for Unix time. \
         An abbreviation that this zone uses means this zone.",
    ),
];

#[cfg(test)]
mod tests {
    use crate::syntax::builtins::{BUILTINS, KEYWORDS};

    #[test]
    fn the_manual_names_every_built_in() {
        let terms = super::LANGUAGE.iter().flat_map(|(_, _, table)| table.iter().map(|(term, _)| *term));
        let named: Vec<_> = terms.flat_map(|term| term.split(|c: char| !c.is_alphanumeric())).collect();
        for name in BUILTINS.iter().map(|builtin| builtin.name).chain(KEYWORDS.iter().map(|keyword| keyword.0)) {
            assert!(named.contains(&name), "{name}");
        }
    }
}
