//! The examples and the cheat sheet that `--help` starts with, and the short sections of the man page.

use super::Block::{self, Paragraph};
use super::Table;

pub const EXAMPLES: Table = &[
    ("snobgrep --suggest app.log", "commands for this file, ready to paste"),
    (r#"snobgrep '"Failed"' auth.log"#, "lines with this text; note both quotes"),
    ("snobgrep JSONL --where 'status >= 500' api.jsonl", "test a field of JSON lines"),
    ("snobgrep JSONL --sort ms --top 10 api.jsonl", "the slowest requests"),
    ("snobgrep ACCESS_LOG --by url --top 10 access.log", "the most requested URLs"),
    ("snobgrep CSV --by customer --stats 'sum(amount)' orders.csv", "sum a column for each customer"),
    ("snobgrep --entry-start TIMESTAMP -F Timeout service.log", "whole stack traces"),
    ("snobgrep -o IPV4 auth.log", "every address; --list has more names"),
    (r#"snobgrep --csv '"user=" NBREAK(" ") . name' app.log"#, "fields of your own"),
    (r#"snobgrep -oU '"max(" OPT(BAL) ")"' calls.txt"#, "calls, with nested brackets"),
    ("snobgrep --why ACCESS_LOG access.log", "why some lines do not match"),
];

pub const CHEAT_SHEET: Table = &[
    (r#""text"   P Q   P | Q   (P)"#, "this text; P and then Q; P or Q; a group"),
    ("P . name", "capture what P matches, as a field"),
    ("WORD  NUMBER  IPV4  TIMESTAMP  QUOTED", "some tokens of the library"),
    ("ANY(s)  NOTANY(s)  LEN(n)", "a character in s; one not in s; any n characters"),
    ("SPAN(s)  NBREAK(s)", "a run of characters in s; a run of those not in s"),
    ("&DIGITS &LCASE &UCASE &LETTERS &WORD", r#"sets for s; join them as in SPAN(&DIGITS ".-")"#),
    ("ARB  REM  BAL", "any text, shortest first; the rest; text with paired ()"),
    ("POS(0)  RPOS(0)", "the start of the line; its end"),
    ("OPT(P)  MANY(P)  SOME(P)  REP(P, n, m)", "0 or 1 of P; 0 or more; 1 or more; n to m"),
    (r#"NOT(P)  AHEAD(P)  NOCASE(P)  RE("...")"#, "P is not next; P is next; P in any case; a regex"),
    ("P $ name ... *name", "capture text, and then match the same text again"),
    ("NAME = P; ...   *NAME", "a definition; a recursive use of it"),
];

pub const DESCRIPTION: &[Block] = &[
    Paragraph(
        "snobgrep prints the lines of each FILE that match PATTERN, as grep does. It can also test, print, sort and \
         sum up the fields of those lines, which would otherwise take awk, jq and sort. With no FILE, or with -, it \
         reads standard input.",
    ),
    Paragraph(
        "PATTERN is often just the name of a format, such as JSONL, CSV or ACCESS_LOG. For other text, write a \
         pattern in the language of SNOBOL4. Put the pattern in single quotes, and text inside it in double quotes. \
         To get a first pattern, let --suggest read your file.",
    ),
    Paragraph(
        "An option that GNU grep has means the same here, except -U. So -h hides file names, and --help prints \
         help. There is no -E, -G or -P: write a regular expression as RE(\"...\").",
    ),
];

pub const STATUSES: Table = &[
    ("0", "A line was selected."),
    ("1", "No line was selected, or no group passed --having."),
    ("2", "An error occurred, or a limit was reached."),
    ("130", "Ctrl-C stopped a summary, which printed its figures so far."),
];

pub const ENVIRONMENT: Table = &[
    ("NO_COLOR", "If it is set and not empty, --color=auto uses no colour."),
    ("GREP_COLORS", "The settings mt, ms, mc, fn, ln, bn, se and ne work as in GNU grep."),
    ("TMPDIR", "The folder for the temporary files of --sort and --related. The default is /tmp."),
    (
        "TZ",
        "The local time zone. It is used to show Unix time, and to compare a time that has no zone with one that \
         has.",
    ),
];
