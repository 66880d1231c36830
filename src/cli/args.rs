//! The options as they are typed. The doc comments here are the text of `--help` and the man page.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{ArgAction, ArgGroup, Command, CommandFactory, Parser, ValueHint};
use encoding_rs::Encoding;

use super::values::{
    BinaryFiles, CsvCells, DumpForm, Generated, JsonForm, LineEnd, SuggestForm, TraceForm, When, WhyForm,
};
use super::values::{count, encoding, length, size, subject_size};
use crate::time::{Bound, Disorder, Step, TimeFormat};

const PATTERN: &str = "Patterns";
const SELECT: &str = "Choosing lines";
const TESTS: &str = "Testing matches";
const RECORDS: &str = "Fields and records";
const SUMMARIES: &str = "Summaries and sorting";
const OUTPUT: &str = "Lines and prefixes";
const CONTEXT: &str = "Context";
pub const FILES: &str = "Files";
pub const READING: &str = "Reading";
const INSPECT: &str = "Seeing what a pattern does";
const RUNNING: &str = "Running";

/// The options that print something else than rows of fields.
const NOT_WITH_ROWS: [&str; 11] = [
    "invert_match",
    "count",
    "files_with_matches",
    "files_without_match",
    "only_matching",
    "format",
    "replace",
    "passthru",
    "after_context",
    "before_context",
    "context",
];

/// Those that need the input's own order.
const NOT_WITH_SORT: [&str; 5] = ["passthru", "after_context", "before_context", "context", "diff"];

/// Those that would put something else in a patch than the file's own lines.
const NOT_WITH_DIFF: [&str; 6] =
    ["only_matching", "passthru", "after_context", "before_context", "context", "strip_ansi"];

#[derive(Debug, Parser)]
#[command(
    name = "snobgrep",
    version,
    about = "Search text with SNOBOL4 patterns",
    override_usage = "snobgrep [OPTIONS] PATTERN [FILE...]\n       snobgrep [OPTIONS] (-e PATTERN | -f FILE)... [FILE...]\n       snobgrep [OPTIONS] --suggest [FILE...]",
    disable_help_flag = true,
    disable_version_flag = true,
    args_override_self = true,
    max_term_width = 100,
    group(ArgGroup::new("record").conflicts_with_all(["invert_match", "count", "files_with_matches", "files_without_match"])),
    group(ArgGroup::new("view")),
    group(ArgGroup::new("subjects")),
    group(ArgGroup::new("summary").multiple(true).conflicts_with_all(NOT_WITH_ROWS).conflicts_with_all(["captures", "fields"])),
    group(ArgGroup::new("near").multiple(true).conflicts_with_all(["json", "csv", "captures", "format"])),
)]
pub struct Args {
    /// The pattern, unless -e or -f gives it, and then the files; no file, or -, is standard input
    #[arg(value_name = "PATTERN|FILE", value_hint = ValueHint::AnyPath, hide = true)]
    pub operands: Vec<OsString>,

    /// A pattern; several are alternatives, in order
    #[arg(short = 'e', long, value_name = "PATTERN", allow_hyphen_values = true, help_heading = PATTERN)]
    pub regexp: Vec<OsString>,
    /// Read definitions and patterns from a file
    #[arg(short, long, value_name = "FILE", allow_hyphen_values = true, help_heading = PATTERN)]
    pub file: Vec<PathBuf>,
    /// Load a file's definitions; the pattern is still an argument
    #[arg(long = "use", value_name = "FILE", conflicts_with = "fixed_strings", help_heading = PATTERN)]
    pub definitions: Vec<PathBuf>,
    /// Take each line of the pattern as a string; the longest wins
    #[arg(short = 'F', long, help_heading = PATTERN)]
    pub fixed_strings: bool,
    /// Accept only standard SNOBOL4
    #[arg(long, help_heading = PATTERN)]
    pub strict: bool,
    /// Take no pattern, and print commands whose patterns fit the input's lines; file writes them all, for -v -f
    #[arg(long, value_name = "FORM", num_args = 0..=1, require_equals = true, default_missing_value = "commands")]
    #[arg(help_heading = PATTERN)]
    pub suggest: Option<SuggestForm>,
    /// List the library's patterns, or print the source of one
    #[arg(long, value_name = "NAME", num_args = 0..=1, default_missing_value = "", help_heading = PATTERN)]
    pub list: Option<String>,
    #[arg(short = 'E', long, short_aliases = ['G', 'P'], aliases = ["basic-regexp", "perl-regexp"], hide = true)]
    pub extended_regexp: bool,

    /// Ignore case, by Unicode simple case folding
    #[arg(short, long, help_heading = SELECT)]
    pub ignore_case: bool,
    /// Undo an earlier -i
    #[arg(long, overrides_with = "ignore_case", help_heading = SELECT)]
    pub no_ignore_case: bool,
    /// Select the lines that do not match
    #[arg(short = 'v', long, help_heading = SELECT)]
    pub invert_match: bool,
    /// Match only whole words
    #[arg(short, long, help_heading = SELECT)]
    pub word_regexp: bool,
    /// Match only whole lines
    #[arg(short = 'x', long, help_heading = SELECT)]
    pub line_regexp: bool,
    /// Match only at position 0
    #[arg(long, help_heading = SELECT)]
    pub anchor: bool,
    /// Take the whole input as one subject, and select the lines that a match touches
    #[arg(short = 'U', long, group = "subjects", help_heading = SELECT)]
    pub multiline: bool,
    /// Take lines up to an empty line as one subject
    #[arg(long, group = "subjects", help_heading = SELECT)]
    pub paragraph: bool,
    /// Take a line that starts with PATTERN, and those up to the next, as one subject
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true, group = "subjects", help_heading = SELECT)]
    pub entry_start: Option<OsString>,
    /// Stop each file after NUM selected lines
    #[arg(short, long, value_name = "NUM", allow_hyphen_values = true, value_parser = count, help_heading = SELECT)]
    pub max_count: Option<i64>,

    /// Keep the matches whose captures pass: == != < <= > >=, and or not, in (A, B), in "SUBNET", ? PATTERN
    #[arg(long = "where", value_name = "TEST", allow_hyphen_values = true, help_heading = TESTS)]
    pub tests: Vec<OsString>,
    /// The subject must also hold a match of PATTERN
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true, help_heading = TESTS)]
    pub and: Vec<OsString>,
    /// The subject must hold no match of PATTERN
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true, help_heading = TESTS)]
    pub not: Vec<OsString>,
    /// Keep what has a time from TIME on: '2025-03-03 09:00', or how long ago, as in 2h
    #[arg(long, value_name = "TIME", allow_hyphen_values = true, value_parser = Bound::parse, help_heading = TESTS)]
    pub since: Option<Bound>,
    /// Keep what has a time before TIME
    #[arg(long, value_name = "TIME", allow_hyphen_values = true, value_parser = Bound::parse, help_heading = TESTS)]
    pub until: Option<Bound>,
    /// The input is in time order, to within a minute or DISORDER, so read only the period
    #[arg(long, value_name = "DISORDER", num_args = 0..=1, require_equals = true, default_missing_value = "1m")]
    #[arg(value_parser = Disorder::parse, help_heading = TESTS)]
    pub sorted: Option<Disorder>,
    /// Take the time from this field
    #[arg(long, value_name = "FIELD", help_heading = TESTS)]
    pub time: Option<String>,
    /// Read times that are written so, in strptime's notation: '%d/%m/%Y %H:%M'
    #[arg(long, value_name = "FORMAT", value_parser = TimeFormat::parse, help_heading = TESTS)]
    pub time_format: Option<TimeFormat>,
    /// Also keep each match that has the same FIELDS as one that passes the tests, in any input
    #[arg(long, value_name = "FIELDS", value_delimiter = ',', help_heading = TESTS)]
    pub related: Vec<String>,
    /// Let no match start inside text that PATTERN matches
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true, help_heading = TESTS)]
    pub skip: Vec<OsString>,

    /// Print each match as a JSON object on a line; flat has only the fields
    #[arg(long, value_name = "FORM", num_args = 0..=1, require_equals = true, default_missing_value = "full")]
    #[arg(group = "record", conflicts_with_all = ["only_matching", "passthru"], help_heading = RECORDS)]
    pub json: Option<JsonForm>,
    /// Print a header and a CSV row for each match; raw leaves formulas unguarded
    #[arg(long, value_name = "CELLS", num_args = 0..=1, require_equals = true, default_missing_value = "guarded")]
    #[arg(group = "record", conflicts_with_all = ["only_matching", "passthru"], help_heading = RECORDS)]
    pub csv: Option<CsvCells>,
    /// Print name=value for each assignment, in order
    #[arg(long, group = "record", conflicts_with_all = ["only_matching", "passthru"], help_heading = RECORDS)]
    pub captures: bool,
    /// Print a line for each match: {name} {&match} {&subject} {&line} {&path} {&time} {a + b} {{ }} \t \n \0 \\
    #[arg(long, value_name = "TEMPLATE", allow_hyphen_values = true, group = "record", conflicts_with = "only_matching", help_heading = RECORDS)]
    pub format: Option<OsString>,
    /// Print the line with the match replaced; files are never written
    #[arg(long, value_name = "TEMPLATE", allow_hyphen_values = true, group = "record", help_heading = RECORDS)]
    pub replace: Option<OsString>,
    /// With --replace, print a patch for git apply or patch -p1, with every match replaced
    #[arg(long, requires = "replace", conflicts_with_all = NOT_WITH_DIFF, help_heading = RECORDS)]
    pub diff: bool,
    /// Pick fields, or compute them as in 'ms / 1000.0 as s'; alone, print them with tabs between
    #[arg(long, value_name = "NAMES", value_delimiter = ',', conflicts_with_all = NOT_WITH_ROWS, help_heading = RECORDS)]
    pub fields: Vec<String>,
    /// Give captures of INT, NUMBER, QUOTED, CSV_FIELD and JSON their values, not their text
    #[arg(long, help_heading = RECORDS)]
    pub typed: bool,
    /// Take every match in a subject; -o and -U imply this
    #[arg(long, conflicts_with = "first", help_heading = RECORDS)]
    pub all: bool,
    /// Take only the first match in a subject
    #[arg(long, help_heading = RECORDS)]
    pub first: bool,

    /// Count the matches for each value of these fields or expressions, or of &match or &path
    #[arg(long, value_name = "NAMES", value_delimiter = ',', group = "summary", help_heading = SUMMARIES)]
    pub by: Vec<String>,
    /// The figures: count, count(TEST), sum(bytes), mean, min, max, distinct, p95, first, last, and arithmetic on them
    #[arg(long, value_name = "FIGURES", value_delimiter = ',', group = "summary", help_heading = SUMMARIES)]
    pub stats: Vec<String>,
    /// Group by time, in steps such as 5m, 1h, 1d or 1mo
    #[arg(long, value_name = "STEP", value_parser = Step::parse, group = "summary", help_heading = SUMMARIES)]
    pub every: Option<Step>,
    /// Keep the groups that pass: 'max(ms) > 500'; &lines is a group's lines, for ? PATTERN
    #[arg(long, value_name = "TEST", allow_hyphen_values = true, help_heading = SUMMARIES)]
    pub having: Vec<String>,
    /// Put lines, records or a summary's rows in order: 'ms desc, url', or time
    #[arg(long, value_name = "KEYS", value_delimiter = ',', allow_hyphen_values = true)]
    #[arg(conflicts_with_all = NOT_WITH_SORT, help_heading = SUMMARIES)]
    pub sort: Vec<String>,
    /// Print only the N with the largest first figure or --sort key; or N shapes, with --suggest
    #[arg(long, value_name = "N", value_parser = length, help_heading = SUMMARIES)]
    pub top: Option<usize>,

    /// Print only the matches, each on a line
    #[arg(short, long, help_heading = OUTPUT)]
    pub only_matching: bool,
    /// Print the number of selected lines in each file
    #[arg(short, long, help_heading = OUTPUT)]
    pub count: bool,
    /// Print the names of the files that have a selected line
    #[arg(short = 'l', long, help_heading = OUTPUT)]
    pub files_with_matches: bool,
    /// Print the names of the files that have none
    #[arg(short = 'L', long, overrides_with = "files_with_matches", help_heading = OUTPUT)]
    pub files_without_match: bool,
    /// Print nothing, and stop at the first selected line
    #[arg(short, long, alias = "silent", help_heading = OUTPUT)]
    pub quiet: bool,
    /// Hide warnings, and errors about unreadable files
    #[arg(short = 's', long, help_heading = OUTPUT)]
    pub no_messages: bool,
    /// Print line numbers
    #[arg(short = 'n', long, help_heading = OUTPUT)]
    pub line_number: bool,
    /// Print byte offsets
    #[arg(short, long, help_heading = OUTPUT)]
    pub byte_offset: bool,
    /// Print file names
    #[arg(short = 'H', long, help_heading = OUTPUT)]
    pub with_filename: bool,
    /// Print no file names
    #[arg(short = 'h', long, overrides_with = "with_filename", help_heading = OUTPUT)]
    pub no_filename: bool,
    /// Print a NUL after each file name
    #[arg(short = 'Z', long, help_heading = OUTPUT)]
    pub null: bool,
    /// The name to print for standard input
    #[arg(long, value_name = "NAME", allow_hyphen_values = true, help_heading = OUTPUT)]
    pub label: Option<OsString>,
    /// When to use colour; auto is on a terminal, unless NO_COLOR is set
    #[arg(long, alias = "colour", value_name = "WHEN", num_args = 0..=1, require_equals = true, ignore_case = true)]
    #[arg(default_missing_value = "auto", help_heading = OUTPUT)]
    pub color: Option<When>,
    /// Pass output on as soon as there is any
    #[arg(long, help_heading = OUTPUT)]
    pub line_buffered: bool,

    /// Print NUM lines after each selected line
    #[arg(short = 'A', long, value_name = "NUM", value_parser = length, group = "near", help_heading = CONTEXT)]
    pub after_context: Option<usize>,
    /// Print NUM lines before each selected line
    #[arg(short = 'B', long, value_name = "NUM", value_parser = length, group = "near", help_heading = CONTEXT)]
    pub before_context: Option<usize>,
    /// Print NUM lines on each side; -NUM is the same
    #[arg(short = 'C', long, value_name = "NUM", value_parser = length, group = "near", help_heading = CONTEXT)]
    pub context: Option<usize>,
    /// The line between groups of context, in place of --
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, help_heading = CONTEXT)]
    pub group_separator: Option<OsString>,
    /// Print nothing between groups of context
    #[arg(long, overrides_with = "group_separator", help_heading = CONTEXT)]
    pub no_group_separator: bool,
    /// Print the other lines too
    #[arg(long, conflicts_with_all = ["count", "files_with_matches", "files_without_match"], help_heading = CONTEXT)]
    pub passthru: bool,

    /// Search folders, in sorted order
    #[arg(short, long, help_heading = FILES)]
    pub recursive: bool,
    /// As -r, and follow symbolic links
    #[arg(short = 'R', long, help_heading = FILES)]
    pub dereference_recursive: bool,
    /// Search only the files whose names match GLOB
    #[arg(long, value_name = "GLOB", allow_hyphen_values = true, help_heading = FILES)]
    pub include: Vec<OsString>,
    /// Skip the files whose names match GLOB
    #[arg(long, value_name = "GLOB", allow_hyphen_values = true, help_heading = FILES)]
    pub exclude: Vec<OsString>,
    /// Skip the folders whose names match GLOB
    #[arg(long, value_name = "GLOB", allow_hyphen_values = true, help_heading = FILES)]
    pub exclude_dir: Vec<OsString>,
    /// Under -r, skip what git ignores, and .git
    #[arg(long, help_heading = FILES)]
    pub gitignore: bool,
    /// What to do with a file that has a NUL byte
    #[arg(long, value_name = "TYPE", overrides_with_all = ["text", "skip_binary"], help_heading = FILES)]
    pub binary_files: Option<BinaryFiles>,
    /// Search binary files as text
    #[arg(short = 'a', long, overrides_with = "skip_binary", help_heading = FILES)]
    pub text: bool,
    /// Take binary files as having no match
    #[arg(short = 'I', help_heading = FILES)]
    pub skip_binary: bool,

    /// Read this encoding: utf-16le, cp1252, shift_jis or any other WHATWG label
    #[arg(long, value_name = "NAME", value_parser = encoding, conflicts_with = "bytes", help_heading = READING)]
    pub encoding: Option<&'static Encoding>,
    /// Take each byte as a character
    #[arg(long, help_heading = READING)]
    pub bytes: bool,
    /// What ends a line; auto is LF or CRLF, and under lf a CR is part of the subject
    #[arg(long, value_name = "END", conflicts_with = "null_data", help_heading = READING)]
    pub newline: Option<LineEnd>,
    /// Lines end in NUL, on input and output
    #[arg(short = 'z', long, help_heading = READING)]
    pub null_data: bool,
    /// Drop colours and other terminal escape sequences from the input
    #[arg(long, help_heading = READING)]
    pub strip_ansi: bool,
    /// Unpack gzip, zstd, xz, bzip2, tar and zip under -r too
    #[arg(long, conflicts_with = "no_decompress", help_heading = READING)]
    pub decompress: bool,
    /// Never unpack
    #[arg(long, help_heading = READING)]
    pub no_decompress: bool,

    /// Show where each line that does not match went wrong; summary groups and counts them
    #[arg(long, value_name = "FORM", num_args = 0..=1, require_equals = true, default_missing_value = "lines", group = "view", help_heading = INSPECT)]
    pub why: Option<WhyForm>,
    /// Show each step of the scanner; html is a page to step through, and parse shows the linker
    #[arg(long, value_name = "FORM", num_args = 0..=1, require_equals = true, default_missing_value = "text", group = "view", help_heading = INSPECT)]
    pub trace: Option<TraceForm>,
    /// Show the node array
    #[arg(long, value_name = "FORM", num_args = 0..=1, require_equals = true, default_missing_value = "table", group = "view", help_heading = INSPECT)]
    pub dump: Option<DumpForm>,
    /// Say how the search will run
    #[arg(long, group = "view", help_heading = INSPECT)]
    pub explain: bool,

    /// How many threads to use; the default, or 0, is all cores
    #[arg(short = 'j', long, value_name = "N", value_parser = clap::value_parser!(u16).range(..=1024), help_heading = RUNNING)]
    pub threads: Option<u16>,
    /// Exit with status 0 when nothing matched
    #[arg(long, help_heading = RUNNING)]
    pub exit_zero: bool,
    /// The most steps for one subject; the default is 10 million and 1,000 a byte
    #[arg(long, value_name = "N", help_heading = RUNNING)]
    pub max_steps: Option<u64>,
    /// The longest subject or computed string, such as 64K or 1G; the default is 256M
    #[arg(long, value_name = "SIZE", value_parser = subject_size, help_heading = RUNNING)]
    pub max_subject: Option<usize>,
    /// The most memory for a summary, or for --sort before it uses the disk; the default is 1G
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = RUNNING)]
    pub max_summary: Option<usize>,
    /// Print the man page, or completions for a shell
    #[arg(long, value_name = "WHAT", help_heading = RUNNING)]
    pub generate: Option<Generated>,
    /// Print the version
    #[arg(short = 'V', long, help_heading = RUNNING)]
    pub version: bool,
    /// Print this help
    #[arg(long, action = ArgAction::SetTrue, help_heading = RUNNING)]
    pub help: bool,
}

pub fn command() -> Command {
    Args::command()
}
