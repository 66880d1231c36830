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

// `--help` shows the headings in the order of the fields of `Args`, which is from the most used to the least.
const PATTERN: &str = "Patterns";
const TESTS: &str = "Testing matches";
const RECORDS: &str = "Printing fields";
const SUMMARIES: &str = "Summaries and sorting";
const SELECT: &str = "Choosing lines";
const OUTPUT: &str = "Printing lines";
const CONTEXT: &str = "Context";
pub const FILES: &str = "Choosing files";
const INSPECT: &str = "Debugging a pattern";
pub const READING: &str = "Reading unusual files";
const RARE: &str = "Rarely needed";

/// The options that print something other than rows of fields.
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

/// The options that need the lines in the input's order.
const NOT_WITH_SORT: [&str; 5] = ["passthru", "after_context", "before_context", "context", "diff"];

/// The options that would make a patch differ from the file's own lines.
const NOT_WITH_DIFF: [&str; 6] =
    ["only_matching", "passthru", "after_context", "before_context", "context", "strip_ansi"];

#[derive(Debug, Parser)]
#[command(
    name = "snobgrep",
    version,
    about = "Search, test and sum up logs, JSON lines and tables, with SNOBOL4 patterns",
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

    /// Read the input, and print commands that fit its lines; `file` prints a pattern file of every kind of line, for -v -f
    #[arg(long, value_name = "FORM", num_args = 0..=1, require_equals = true, default_missing_value = "commands")]
    #[arg(help_heading = PATTERN)]
    pub suggest: Option<SuggestForm>,
    /// List the library's patterns, or print the source of one
    #[arg(long, value_name = "NAME", num_args = 0..=1, default_missing_value = "", help_heading = PATTERN)]
    pub list: Option<String>,
    /// Search for PATTERN; if there are several, any may match
    #[arg(short = 'e', long, value_name = "PATTERN", allow_hyphen_values = true, help_heading = PATTERN)]
    pub regexp: Vec<OsString>,
    /// Read definitions and patterns from FILE
    #[arg(short, long, value_name = "FILE", allow_hyphen_values = true, help_heading = PATTERN)]
    pub file: Vec<PathBuf>,
    /// Take each line of the pattern as plain text, which needs no quotes
    #[arg(short = 'F', long, help_heading = PATTERN)]
    pub fixed_strings: bool,
    #[arg(short = 'E', long, short_aliases = ['G', 'P'], aliases = ["basic-regexp", "perl-regexp"], hide = true)]
    pub extended_regexp: bool,

    /// Keep the matches whose fields pass TEST, such as 'status >= 500 and url ? "/api"'
    #[arg(long = "where", value_name = "TEST", allow_hyphen_values = true, help_heading = TESTS)]
    pub tests: Vec<OsString>,
    /// Keep only the lines that also match PATTERN
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true, help_heading = TESTS)]
    pub and: Vec<OsString>,
    /// Drop the lines that match PATTERN
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true, help_heading = TESTS)]
    pub not: Vec<OsString>,
    /// Keep the lines from TIME on, such as '2025-03-03 09:00', or 2h for two hours ago
    #[arg(long, value_name = "TIME", allow_hyphen_values = true, value_parser = Bound::parse, help_heading = TESTS)]
    pub since: Option<Bound>,
    /// Keep the lines before TIME
    #[arg(long, value_name = "TIME", allow_hyphen_values = true, value_parser = Bound::parse, help_heading = TESTS)]
    pub until: Option<Bound>,
    /// Take each line's time from FIELD
    #[arg(long, value_name = "FIELD", help_heading = TESTS)]
    pub time: Option<String>,
    /// Read the input's times in this strptime format, such as '%d/%m/%Y %H:%M'
    #[arg(long, value_name = "FORMAT", value_parser = TimeFormat::parse, help_heading = TESTS)]
    pub time_format: Option<TimeFormat>,
    /// Trust that the input is in time order, to within a minute or DISORDER, and read only the part from --since to --until
    #[arg(long, value_name = "DISORDER", num_args = 0..=1, require_equals = true, default_missing_value = "1m")]
    #[arg(value_parser = Disorder::parse, help_heading = TESTS)]
    pub sorted: Option<Disorder>,
    /// Also keep the lines that have the same FIELDS as one that passes the tests
    #[arg(long, value_name = "FIELDS", value_delimiter = ',', help_heading = TESTS)]
    pub related: Vec<String>,
    /// Ignore the matches that start inside text that PATTERN matches, such as comments
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true, help_heading = TESTS)]
    pub skip: Vec<OsString>,

    /// Print these fields or expressions, such as 'url, ms / 1000.0 as s', with tabs between them unless you give --csv or --json
    #[arg(long, value_name = "NAMES", value_delimiter = ',', conflicts_with_all = NOT_WITH_ROWS, help_heading = RECORDS)]
    pub fields: Vec<String>,
    /// Print a header, and a CSV row for each match; `raw` does not put ' before a cell that looks like a formula
    #[arg(long, value_name = "CELLS", num_args = 0..=1, require_equals = true, default_missing_value = "guarded")]
    #[arg(group = "record", conflicts_with_all = ["only_matching", "passthru"], help_heading = RECORDS)]
    pub csv: Option<CsvCells>,
    /// Print a JSON object for each match; `flat` prints only the fields
    #[arg(long, value_name = "FORM", num_args = 0..=1, require_equals = true, default_missing_value = "full")]
    #[arg(group = "record", conflicts_with_all = ["only_matching", "passthru"], help_heading = RECORDS)]
    pub json: Option<JsonForm>,
    /// Print numbers, quoted strings and JSON as their values, and not as text
    #[arg(long, help_heading = RECORDS)]
    pub typed: bool,
    /// Print TEMPLATE for each match, such as '{user} at {&time}'
    #[arg(long, value_name = "TEMPLATE", allow_hyphen_values = true, group = "record", conflicts_with = "only_matching", help_heading = RECORDS)]
    pub format: Option<OsString>,
    /// Print each line with TEMPLATE in place of the match; no file is changed
    #[arg(long, value_name = "TEMPLATE", allow_hyphen_values = true, group = "record", help_heading = RECORDS)]
    pub replace: Option<OsString>,
    /// With --replace, print a patch for git apply or patch -p1 that replaces every match
    #[arg(long, requires = "replace", conflicts_with_all = NOT_WITH_DIFF, help_heading = RECORDS)]
    pub diff: bool,
    /// Use every match in a line, and not just the first; -o and -U imply this
    #[arg(long, conflicts_with = "first", help_heading = RECORDS)]
    pub all: bool,

    /// Count the matches for each value of these fields or expressions
    #[arg(long, value_name = "NAMES", value_delimiter = ',', group = "summary", help_heading = SUMMARIES)]
    pub by: Vec<String>,
    /// Print these figures: count, count(TEST), sum(x), mean(x), min(x), max(x), distinct(x), p95(x), first(x), last(x), or arithmetic on them
    #[arg(long, value_name = "FIGURES", value_delimiter = ',', group = "summary", help_heading = SUMMARIES)]
    pub stats: Vec<String>,
    /// Group by time, in steps such as 5m, 1h, 1d or 1mo
    #[arg(long, value_name = "STEP", value_parser = Step::parse, group = "summary", help_heading = SUMMARIES)]
    pub every: Option<Step>,
    /// Keep the groups that pass TEST, such as 'max(ms) > 500'
    #[arg(long, value_name = "TEST", allow_hyphen_values = true, help_heading = SUMMARIES)]
    pub having: Vec<String>,
    /// Sort the output by these fields, such as 'ms desc, url' or time
    #[arg(long, value_name = "KEYS", value_delimiter = ',', allow_hyphen_values = true)]
    #[arg(conflicts_with_all = NOT_WITH_SORT, help_heading = SUMMARIES)]
    pub sort: Vec<String>,
    /// Print only the N rows with the largest first figure or --sort key; with --suggest, print N commands
    #[arg(long, value_name = "N", value_parser = length, help_heading = SUMMARIES)]
    pub top: Option<usize>,

    /// Ignore case
    #[arg(short, long, help_heading = SELECT)]
    pub ignore_case: bool,
    /// Select the lines that do not match
    #[arg(short = 'v', long, help_heading = SELECT)]
    pub invert_match: bool,
    /// Match only whole words
    #[arg(short, long, help_heading = SELECT)]
    pub word_regexp: bool,
    /// Match only whole lines
    #[arg(short = 'x', long, help_heading = SELECT)]
    pub line_regexp: bool,
    /// Stop reading each file after NUM selected lines
    #[arg(short, long, value_name = "NUM", allow_hyphen_values = true, value_parser = count, help_heading = SELECT)]
    pub max_count: Option<i64>,
    /// Search log entries in place of lines; each starts with a line that starts with PATTERN
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true, group = "subjects", help_heading = SELECT)]
    pub entry_start: Option<OsString>,
    /// Search paragraphs in place of lines; each ends at an empty line
    #[arg(long, group = "subjects", help_heading = SELECT)]
    pub paragraph: bool,
    /// Let a match span lines, and select the lines that it touches
    #[arg(short = 'U', long, group = "subjects", help_heading = SELECT)]
    pub multiline: bool,

    /// Print only the matches, one on each line
    #[arg(short, long, help_heading = OUTPUT)]
    pub only_matching: bool,
    /// Print the number of selected lines in each file
    #[arg(short, long, help_heading = OUTPUT)]
    pub count: bool,
    /// Print the names of the files that have a selected line
    #[arg(short = 'l', long, help_heading = OUTPUT)]
    pub files_with_matches: bool,
    /// Print the names of the files that have no selected line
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
    /// When to use colour; `auto` uses it on a terminal, unless NO_COLOR is set
    #[arg(long, alias = "colour", value_name = "WHEN", num_args = 0..=1, require_equals = true, ignore_case = true)]
    #[arg(default_missing_value = "auto", help_heading = OUTPUT)]
    pub color: Option<When>,

    /// Print NUM lines after each selected line
    #[arg(short = 'A', long, value_name = "NUM", value_parser = length, group = "near", help_heading = CONTEXT)]
    pub after_context: Option<usize>,
    /// Print NUM lines before each selected line
    #[arg(short = 'B', long, value_name = "NUM", value_parser = length, group = "near", help_heading = CONTEXT)]
    pub before_context: Option<usize>,
    /// Print NUM lines on each side; -NUM is the same
    #[arg(short = 'C', long, value_name = "NUM", value_parser = length, group = "near", help_heading = CONTEXT)]
    pub context: Option<usize>,
    /// Print all the other lines too
    #[arg(long, conflicts_with_all = ["count", "files_with_matches", "files_without_match"], help_heading = CONTEXT)]
    pub passthru: bool,

    /// Search the files in folders, in sorted order
    #[arg(short, long, help_heading = FILES)]
    pub recursive: bool,
    /// Do as -r does, and follow symbolic links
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
    /// With -r, skip .git and the files that git ignores
    #[arg(long, help_heading = FILES)]
    pub gitignore: bool,
    /// Search binary files as text
    #[arg(short = 'a', long, overrides_with = "skip_binary", help_heading = FILES)]
    pub text: bool,
    /// Treat binary files as having no match
    #[arg(short = 'I', help_heading = FILES)]
    pub skip_binary: bool,
    /// What to do with a file that has a NUL byte
    #[arg(long, value_name = "TYPE", overrides_with_all = ["text", "skip_binary"], help_heading = FILES)]
    pub binary_files: Option<BinaryFiles>,

    /// Show where each line that does not match went wrong; `summary` groups and counts those lines
    #[arg(long, value_name = "FORM", num_args = 0..=1, require_equals = true, default_missing_value = "lines", group = "view", help_heading = INSPECT)]
    pub why: Option<WhyForm>,
    /// Show each step of the match; `html` is a page to step through, and `parse` shows how the pattern's nodes are linked
    #[arg(long, value_name = "FORM", num_args = 0..=1, require_equals = true, default_missing_value = "text", group = "view", help_heading = INSPECT)]
    pub trace: Option<TraceForm>,
    /// Say how the search will run, and whether it takes linear time
    #[arg(long, group = "view", help_heading = INSPECT)]
    pub explain: bool,
    /// Show the nodes that the pattern is compiled to
    #[arg(long, value_name = "FORM", num_args = 0..=1, require_equals = true, default_missing_value = "table", group = "view", help_heading = INSPECT)]
    pub dump: Option<DumpForm>,

    /// Read this encoding: utf-16le, cp1252, shift_jis or any other WHATWG label
    #[arg(long, value_name = "NAME", value_parser = encoding, conflicts_with = "bytes", help_heading = READING)]
    pub encoding: Option<&'static Encoding>,
    /// Remove colours and other terminal escape sequences from the input
    #[arg(long, help_heading = READING)]
    pub strip_ansi: bool,
    /// Unpack gzip, zstd, xz, bzip2, tar and zip files that -r finds, as well as those that you name
    #[arg(long, conflicts_with = "no_decompress", help_heading = READING)]
    pub decompress: bool,
    /// Never unpack a file
    #[arg(long, help_heading = READING)]
    pub no_decompress: bool,
    /// Treat each byte as a character
    #[arg(long, help_heading = READING)]
    pub bytes: bool,
    /// What ends a line; `auto` is LF or CRLF, and with `lf` a CR is part of the line
    #[arg(long, value_name = "END", conflicts_with = "null_data", help_heading = READING)]
    pub newline: Option<LineEnd>,
    /// Read and print lines that end in NUL
    #[arg(short = 'z', long, help_heading = READING)]
    pub null_data: bool,

    /// Load the definitions in FILE, and ignore its patterns
    #[arg(long = "use", value_name = "FILE", conflicts_with = "fixed_strings", help_heading = RARE)]
    pub definitions: Vec<PathBuf>,
    /// Match only at the start of a line
    #[arg(long, help_heading = RARE)]
    pub anchor: bool,
    /// Accept only standard SNOBOL4
    #[arg(long, help_heading = RARE)]
    pub strict: bool,
    /// Undo an earlier -i
    #[arg(long, overrides_with = "ignore_case", help_heading = RARE)]
    pub no_ignore_case: bool,
    /// Use only the first match in a line, even with -o or -U
    #[arg(long, help_heading = RARE)]
    pub first: bool,
    /// Print name=value for each assignment, in order
    #[arg(long, group = "record", conflicts_with_all = ["only_matching", "passthru"], help_heading = RARE)]
    pub captures: bool,
    /// Print a NUL after each file name
    #[arg(short = 'Z', long, help_heading = RARE)]
    pub null: bool,
    /// Print NAME as the name of standard input
    #[arg(long, value_name = "NAME", allow_hyphen_values = true, help_heading = RARE)]
    pub label: Option<OsString>,
    /// Write output as soon as there is any
    #[arg(long, help_heading = RARE)]
    pub line_buffered: bool,
    /// Print TEXT between groups of context, in place of --
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, help_heading = RARE)]
    pub group_separator: Option<OsString>,
    /// Print nothing between groups of context
    #[arg(long, overrides_with = "group_separator", help_heading = RARE)]
    pub no_group_separator: bool,
    /// Use N threads; the default, or 0, is all cores
    #[arg(short = 'j', long, value_name = "N", value_parser = clap::value_parser!(u16).range(..=1024), help_heading = RARE)]
    pub threads: Option<u16>,
    /// Exit with status 0 when nothing matched
    #[arg(long, help_heading = RARE)]
    pub exit_zero: bool,
    /// The most steps that matching one line may take; the default is 10 million, plus 1,000 for each byte
    #[arg(long, value_name = "N", help_heading = RARE)]
    pub max_steps: Option<u64>,
    /// The longest line, entry or computed string, such as 64K or 1G; the default is 256M
    #[arg(long, value_name = "SIZE", value_parser = subject_size, help_heading = RARE)]
    pub max_subject: Option<usize>,
    /// The most memory for a summary, or for --sort before it uses the disk; the default is 1G
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = RARE)]
    pub max_summary: Option<usize>,
    /// Print the man page, or completions for a shell
    #[arg(long, value_name = "WHAT", help_heading = RARE)]
    pub generate: Option<Generated>,
    /// Print the version, and the vector code in use
    #[arg(short = 'V', long, help_heading = RARE)]
    pub version: bool,
    /// Print this help
    #[arg(long, action = ArgAction::SetTrue, help_heading = RARE)]
    pub help: bool,
}

pub fn command() -> Command {
    Args::command()
}
