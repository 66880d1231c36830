//! Turns the options, once, into what the compiler and the search need.

use std::ffi::OsString;
use std::io::IsTerminal;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use bstr::ByteSlice;
use clap::ArgMatches;

use super::args::Args;
use super::patterns::Compiled;
use super::sources::in_order;
use super::values::{BinaryFiles, LineEnd, TraceForm, When};
use crate::advice::{Interest, Usage};
use crate::compile::{Assignments, Captures, Extent, Notation, Op, Options, Start};
use crate::input::{
    Aim, Binary, Decoding, Escapes, Globs, Links, Portion, Reading, Recursion, Rule, TarFiles, Unpacking, Walk,
};
use crate::matcher::{Repetition, SafeCuts};
use crate::output::{Coverage, Detail, Layout, Palette, Prefix, Wants};
use crate::record::SubjectSize;
use crate::scanner::Limits;
use crate::search::{ArchiveReport, Naming, Others, Plan, Selection};
use crate::syntax::{Contents, Dialect, Source};
use crate::text::{Case, CutFinder, Division, Newline, RowSyntax, Subjects, Unit};
use crate::threads::Threads;

impl Args {
    pub fn decoding(&self) -> Decoding {
        if self.bytes { Decoding::Bytes } else { self.encoding.map_or(Decoding::Auto, Decoding::Named) }
    }

    pub fn options(&self) -> Options {
        Options {
            notation: if self.fixed_strings { Notation::Strings } else { Notation::Patterns },
            dialect: if self.strict { Dialect::Strict } else { Dialect::Extended },
            case: if self.ignore_case { Case::Folded } else { Case::Exact },
            unit: if self.bytes { Unit::Byte } else { Unit::CodePoint },
            extent: match (self.line_regexp, self.word_regexp) {
                (true, _) if self.has_long_subjects() => Extent::Lines,
                (true, _) => Extent::Subject,
                (false, true) => Extent::Words,
                (false, false) => Extent::Any,
            },
            start: if self.anchor { Start::Anchored } else { Start::Anywhere },
            assignments: if self.captures { Assignments::Each } else { Assignments::Last },
            captures: if self.typed { Captures::Typed } else { Captures::Text },
            subject_size: if self.multiline { SubjectSize::WholeInput } else { SubjectSize::Lines },
            tuning: Default::default(),
        }
    }

    pub fn usage(&self) -> Usage {
        let has_records =
            self.row_format().is_some() || self.has_summary() || self.format.is_some() || self.replace.is_some();
        let has_view = self.trace.is_some() || self.dump.is_some() || self.explain;
        Usage {
            newline: (!self.has_long_subjects()).then(|| self.newline()),
            interest: match (has_view, has_records || self.only_matching) {
                (true, _) => Interest::Steps,
                (false, true) => Interest::Matches,
                (false, false) => Interest::Subjects,
            },
        }
    }

    /// A hint is for a person who is looking at an empty result. `--why` has the same mends in its own output.
    pub fn wants_hint(&self) -> bool {
        let is_unwanted =
            self.quiet || self.no_messages || self.invert_match || self.fixed_strings || self.why.is_some();
        !is_unwanted && std::io::stderr().is_terminal()
    }

    /// Whether a subject can have line ends in it.
    fn has_long_subjects(&self) -> bool {
        self.multiline || self.paragraph || self.entry_start.is_some()
    }

    pub fn newline(&self) -> Newline {
        match self.newline {
            _ if self.null_data => Newline::Nul,
            Some(LineEnd::Lf) => Newline::Lf,
            Some(LineEnd::Cr) => Newline::Cr,
            Some(LineEnd::Auto) | None => Newline::Auto,
        }
    }

    pub fn has_colour(&self, stream: &impl IsTerminal) -> bool {
        let is_set = |name, test: fn(&OsString) -> bool| std::env::var_os(name).as_ref().is_some_and(test);
        match self.color.unwrap_or(When::Auto) {
            When::Auto => {
                stream.is_terminal()
                    && !is_set("NO_COLOR", |value| !value.is_empty())
                    && !is_set("TERM", |value| value == "dumb")
            }
            when => when == When::Always,
        }
    }

    pub fn layout(&self) -> Layout {
        let palette = self
            .has_colour(&std::io::stdout())
            .then(|| Palette::new(&std::env::var("GREP_COLORS").unwrap_or_default()));
        Layout { palette: palette.unwrap_or_default(), newline: self.newline(), null_after_path: self.null }
    }

    pub fn limits(&self) -> Limits {
        Limits { subject: self.max_subject.unwrap_or(Limits::default().subject), steps: self.max_steps }
    }

    /// The most bytes for a summary, for sorting in memory, or for the keys of `--related`.
    pub fn memory_limit(&self) -> usize {
        self.max_summary.unwrap_or(1 << 30)
    }

    /// The name of standard input.
    pub fn label(&self) -> &[u8] {
        self.label.as_ref().map_or(b"(standard input)", |label| label.as_bytes())
    }

    pub fn threads(&self) -> Threads {
        // A page takes its subjects in order until it is full.
        let wanted = if self.trace == Some(TraceForm::Html) { Some(1) } else { self.threads };
        Threads::new(wanted.filter(|&threads| threads > 0).map(usize::from))
    }

    pub fn wants_all(&self) -> bool {
        !self.first && (self.all || self.only_matching || self.multiline)
    }

    pub fn has_period(&self) -> bool {
        self.since.is_some() || self.until.is_some()
    }

    pub fn has_context(&self) -> bool {
        self.before_context.or(self.after_context).or(self.context).is_some()
    }

    pub fn division(&self, compiled: &Compiled, coverage: Coverage) -> Division {
        let subjects = match (self.multiline, coverage) {
            _ if let Some(test) = compiled.entry_start => Subjects::Entries(test),
            _ if compiled.query.schema.has_table() => Subjects::Rows(RowSyntax::default()),
            _ if self.paragraph => Subjects::Paragraphs,
            (false, _) => Subjects::Lines,
            (true, Coverage::EverySubject) => Subjects::WholeInput,
            (true, _) => Subjects::AcrossLines,
        };
        Division { subjects, newline: self.newline() }
    }

    /// `wants` is the sink's.
    pub fn plan(&self, matches: &ArgMatches, compiled: &Compiled, wants: Wants) -> Plan {
        // These must account for every line.
        let shows_all = self.passthru || wants.coverage == Coverage::EverySubject;
        let reading = self.reading(self.division(compiled, wants.coverage), wants.portion, shows_all);
        let wants_other_lines = shows_all
            || self.invert_match
            || self.has_context()
            || self.multiline
            || compiled.query.related.is_some()
            || reading.is_whole();
        Plan {
            walk: self.walk(matches),
            label: self.label().to_vec(),
            reading: Reading { cut_finder: self.cut_finder(compiled, reading, wants), ..reading },
            selection: if self.invert_match { Selection::Inverted } else { Selection::Matching },
            most: match self.selects_nothing(compiled) && !shows_all {
                true => Some(0),
                false => self.max_count.and_then(|most| most.try_into().ok()),
            },
            repetition: match (self.first, self.wants_all()) {
                (true, _) => Repetition::First,
                (_, true) => Repetition::All,
                _ => wants.repetition,
            },
            sorted: self.sorted.filter(|_| self.has_period() && !wants_other_lines),
            others: match wants.detail {
                Detail::Presence | Detail::Count => Others::None,
                Detail::Subjects | Detail::Matches if shows_all => Others::All,
                Detail::Subjects | Detail::Matches => self.context_lines(),
            },
            wants,
            naming: match wants.paths {
                _ if self.with_filename => Naming::Always,
                true if !self.no_filename && self.operands.len() > 1 => Naming::Always,
                true if !self.no_filename => Naming::Walked,
                _ => Naming::Never,
            },
            archive_report: match wants.detail {
                Detail::Presence | Detail::Count if !self.with_filename => ArchiveReport::Whole,
                _ => ArchiveReport::EachMember,
            },
            prefix: Prefix { path: false, line: self.line_number, offset: self.byte_offset },
            limits: self.limits(),
            threads: self.threads(),
        }
    }

    /// Under `--multiline`, what lets an input be searched in blocks, if nothing needs all of it at once.
    fn cut_finder(&self, compiled: &Compiled, reading: Reading, wants: Wants) -> Option<&'static dyn CutFinder> {
        /// A limit on the subject that is smaller than a few blocks must be of the whole input.
        const LEAST_LIMIT: usize = 4 << 20;
        let is_possible = matches!(reading.division.subjects, Subjects::AcrossLines)
            && reading.division.newline != Newline::Nul
            && reading.longest >= LEAST_LIMIT;
        let needs_all = self.first || wants.reads_subject || compiled.query.reads_subject();
        let cuts = (is_possible && !needs_all).then(|| SafeCuts::new(compiled.engine.clone()))??;
        Some(Box::leak(Box::new(cuts)))
    }

    /// grep reads nothing when it has no pattern at all, or only the empty one with `-v`.
    fn selects_nothing(&self, Compiled { engine, query, .. }: &Compiled) -> bool {
        let is_empty = |source: &Source| {
            source.contents == Contents::Definitions || !source.is_argument() && source.text.is_empty()
        };
        match self.invert_match {
            true => engine.grammar.root.primitive() == Some(&Op::Null) && query.is_empty(),
            false => engine.sources.0.iter().all(is_empty),
        }
    }

    fn context_lines(&self) -> Others {
        if !self.has_context() {
            return Others::None;
        }
        let separator = self.group_separator.as_ref().map_or(&b"--"[..], |separator| separator.as_bytes());
        Others::Near {
            before: self.before_context.or(self.context).unwrap_or(0),
            after: self.after_context.or(self.context).unwrap_or(0),
            separator: if self.no_group_separator { Vec::new() } else { self.layout().group_separator(separator) },
        }
    }

    fn unpacking(&self) -> Unpacking {
        match (self.decompress, self.no_decompress) {
            (true, _) => Unpacking::Always,
            (_, true) => Unpacking::Never,
            _ => Unpacking::Named,
        }
    }

    pub fn reading(&self, division: Division, portion: Portion, shows_all: bool) -> Reading {
        Reading {
            decoding: self.decoding(),
            unpacking: self.unpacking(),
            tar_files: match self.text || !self.skip_binary && matches!(self.binary_files, Some(BinaryFiles::Text)) {
                true => TarFiles::Raw,
                false => TarFiles::ByMember,
            },
            escapes: if self.strip_ansi { Escapes::Strip } else { Escapes::Keep },
            division,
            portion,
            cut_finder: None,
            binary: match self.binary_files {
                _ if self.text => Binary::Text,
                _ if self.skip_binary => Binary::Skip,
                Some(BinaryFiles::Text) => Binary::Text,
                Some(BinaryFiles::WithoutMatch) => Binary::Skip,
                None if shows_all => Binary::Text,
                Some(BinaryFiles::Binary) | None => Binary::Mention,
            },
            longest: self.limits().subject,
        }
    }

    pub fn walk(&self, matches: &ArgMatches) -> Walk {
        let [includes, excludes] = [(Rule::Include, &self.include), (Rule::Exclude, &self.exclude)]
            .map(|(rule, globs)| globs.iter().map(|glob| (rule, glob.as_bytes())).collect());
        let folders =
            self.exclude_dir.iter().map(|glob| (Rule::Exclude, glob.as_bytes().trim_end_with(|last| last == '/')));
        let links = if self.dereference_recursive { Some(Links::All) } else { self.recursive.then_some(Links::Named) };
        Walk {
            operands: self.operands.iter().map(PathBuf::from).collect(),
            recursion: links.map(|links| Recursion { links, honours_gitignore: self.gitignore }),
            aim: if self.diff { Aim::Patch } else { Aim::Search },
            unpacking: self.unpacking(),
            files: Globs::new(in_order(matches, [("include", includes), ("exclude", excludes)])),
            folders: Globs::new(folders),
            kept: Vec::new(),
        }
    }
}
