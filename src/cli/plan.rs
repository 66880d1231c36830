//! Turns the options, once, into what the compiler and the search need.

use std::ffi::OsString;
use std::io::IsTerminal;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use clap::ArgMatches;

use super::args::{Args, BinaryFiles, CsvCells, LineEnd, TraceForm, When, WhyForm};
use super::sources::in_order;
use crate::advice::{Interest, Mender, Usage};
use crate::compile::{Assignments, Extent, Notation, Op, Options, Start};
use crate::engine::Engine;
use crate::input::{Decoding, Globs, Links, Reading, Recursion, Rule, Subjects, Unpacking, Walk};
use crate::inspect::{self, Styles, View, Why};
use crate::output::{Cells, Layout, Palette, Prefix, Template};
use crate::scanner::Limits;
use crate::search::{Binary, Buffering, Messages, Others, Paths, Plan, Repetition, Report, Selection};
use crate::syntax::{Dialect, Origin};
use crate::text::{Case, Newline, Unit};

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
                (true, _) if self.multiline => Extent::Lines,
                (true, _) => Extent::Subject,
                (false, true) => Extent::Words,
                (false, false) => Extent::Any,
            },
            start: if self.anchor { Start::Anchored } else { Start::Anywhere },
            assignments: if self.captures { Assignments::Each } else { Assignments::Last },
        }
    }

    pub fn usage(&self) -> Usage {
        let has_records = self.json || self.csv.is_some() || self.format.is_some() || self.replace.is_some();
        let has_view = self.trace.is_some() || self.dump.is_some() || self.explain;
        Usage {
            newline: (!self.multiline).then(|| self.newline()),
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

    fn newline(&self) -> Newline {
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

    pub fn plan(&self, matches: &ArgMatches, engine: &Engine) -> Result<Plan, String> {
        let has_colour = self.has_colour(&std::io::stdout());
        let limits = Limits { subject: self.max_subject.unwrap_or(Limits::default().subject), steps: self.max_steps };
        let wants_all = !self.first && (self.all || self.only_matching || self.multiline);
        let report = self.report(engine, limits, has_colour, wants_all)?;
        let repetition = match report {
            _ if self.first => Repetition::First,
            _ if wants_all => Repetition::All,
            // Like grep, colour marks every match in a line.
            Report::Lines => Repetition::All,
            Report::Replaced(_) if !self.no_messages => Repetition::FirstWithWarning,
            _ => Repetition::First,
        };
        let palette = if has_colour {
            Palette::new(&std::env::var("GREP_COLORS").unwrap_or_default())
        } else {
            Palette::default()
        };
        let reading = self.reading(limits);
        Ok(Plan {
            walk: self.walk(matches)?,
            label: self.label.as_ref().map_or(&b"(standard input)"[..], |label| label.as_bytes()).to_vec(),
            reading,
            binary: match self.binary_files {
                _ if self.text => Binary::Text,
                _ if self.skip_binary => Binary::Skip,
                Some(BinaryFiles::Text) => Binary::Text,
                Some(BinaryFiles::WithoutMatch) => Binary::Skip,
                // These must account for every line, and a view escapes what it prints.
                None if self.passthru || matches!(report, Report::View(_)) => Binary::Text,
                Some(BinaryFiles::Binary) | None => Binary::Mention,
            },
            selection: if self.invert_match { Selection::Inverted } else { Selection::Matching },
            most: if self.selects_nothing(engine, &report) {
                Some(0)
            } else {
                self.max_count.and_then(|most| most.try_into().ok())
            },
            repetition,
            others: self.others(&report),
            layout: Layout { palette, newline: reading.newline, null_after_path: self.null },
            paths: match report {
                _ if self.with_filename => Paths::Always,
                _ if self.no_filename => Paths::Never,
                Report::Formatted(_) | Report::Csv(_) | Report::Output => Paths::Never,
                _ if self.operands.len() > 1 => Paths::Always,
                _ => Paths::Walked,
            },
            report,
            prefix: Prefix { path: false, line: self.line_number, offset: self.byte_offset },
            limits,
            threads: self.threads.filter(|&threads| threads > 0).map(usize::from),
            buffering: if self.line_buffered || std::io::stdout().is_terminal() {
                Buffering::Lines
            } else {
                Buffering::Blocks
            },
            messages: if self.no_messages { Messages::Hidden } else { Messages::Shown },
        })
    }

    /// grep reads nothing when it has no pattern at all, or only the empty one with `-v`.
    fn selects_nothing(&self, engine: &Engine, report: &Report) -> bool {
        let is_empty = |source: &crate::syntax::Source| match source.origin {
            Origin::Argument => false,
            Origin::File(_) => source.text.is_empty(),
            Origin::Definitions(_) | Origin::Library => true,
        };
        let selects_nothing = match self.invert_match {
            true => engine.grammar.root.primitive() == Some(&Op::Null),
            false => engine.sources.0.iter().all(is_empty),
        };
        selects_nothing && !self.passthru && !matches!(report, Report::View(_))
    }

    fn report(&self, engine: &Engine, limits: Limits, has_colour: bool, wants_all: bool) -> Result<Report, String> {
        let captures: Vec<_> = engine.program.captures().collect();
        let template = |option: &str, text: &Option<OsString>| {
            text.as_ref()
                .map(|text| Template::parse(text.as_bytes(), &captures).map_err(|cause| format!("{option}: {cause}")))
                .transpose()
        };
        let (format, replacement) = (template("--format", &self.format)?, template("--replace", &self.replace)?);
        let view = |kind, most_matches| {
            let styles = if has_colour { Styles::coloured() } else { Styles::default() };
            Report::View(Box::new(View::new(kind, engine, limits, styles, most_matches)))
        };
        let traced = if wants_all { usize::MAX } else { 1 };
        Ok(match (self.trace, self.csv, format, replacement) {
            _ if self.quiet => Report::Nothing,
            _ if let Some(form) = self.why => {
                let why = if form == WhyForm::Summary { Why::summary } else { Why::each };
                view(inspect::ViewKind::Why(Box::new(why(Mender::new(engine, self.usage().newline)))), 1)
            }
            (Some(TraceForm::Json), ..) => view(inspect::ViewKind::JsonTrace, traced),
            (Some(_), ..) => view(inspect::ViewKind::Trace, traced),
            _ if self.files_with_matches => Report::PathIfAny,
            _ if self.files_without_match => Report::PathIfNone,
            _ if self.count => Report::Count,
            _ if self.json => Report::Json,
            _ if self.captures => Report::Assignments,
            (_, Some(cells), ..) => Report::Csv(if cells == CsvCells::Raw { Cells::Raw } else { Cells::Guarded }),
            (_, _, Some(template), _) => Report::Formatted(template),
            (.., replacement) if self.only_matching => Report::Matches(replacement),
            (.., Some(replacement)) => Report::Replaced(replacement),
            _ if engine.program.assigns_output() && !self.invert_match && !self.passthru && !self.has_context() => {
                Report::Output
            }
            _ => Report::Lines,
        })
    }

    pub fn template_doubt(&self, engine: &Engine) -> Option<String> {
        let (option, text) = self
            .format
            .iter()
            .map(|text| ("--format", text))
            .chain(self.replace.iter().map(|text| ("--replace", text)))
            .next()?;
        let captures: Vec<_> = engine.program.captures().collect();
        let doubt = Template::doubt(text.as_bytes(), &captures, engine.grammar.regex_groups)?;
        Some(format!("{option}: warning: {doubt}"))
    }

    fn has_context(&self) -> bool {
        self.before_context.or(self.after_context).or(self.context).is_some()
    }

    fn others(&self, report: &Report) -> Others {
        let separator = self.group_separator.as_ref().map_or(&b"--"[..], |separator| separator.as_bytes());
        match report {
            _ if report.is_summary() => Others::None,
            Report::View(_) => Others::All,
            _ if self.passthru => Others::All,
            _ if self.has_context() => Others::Near {
                before: self.before_context.or(self.context).unwrap_or(0),
                after: self.after_context.or(self.context).unwrap_or(0),
                separator: (!self.no_group_separator).then(|| separator.to_vec()),
            },
            _ => Others::None,
        }
    }

    fn reading(&self, limits: Limits) -> Reading {
        Reading {
            decoding: self.decoding(),
            unpacking: match (self.decompress, self.no_decompress) {
                (true, _) => Unpacking::Always,
                (_, true) => Unpacking::Never,
                _ => Unpacking::Named,
            },
            newline: self.newline(),
            subjects: if self.multiline { Subjects::WholeInput } else { Subjects::Lines },
            longest: limits.subject,
        }
    }

    fn walk(&self, matches: &ArgMatches) -> Result<Walk, String> {
        let [includes, excludes] = [(Rule::Include, &self.include), (Rule::Exclude, &self.exclude)]
            .map(|(rule, globs)| globs.iter().map(|glob| (rule, glob.as_str())).collect());
        let folders = self.exclude_dir.iter().map(|glob| (Rule::Exclude, glob.trim_end_matches('/')));
        let links = if self.dereference_recursive { Some(Links::All) } else { self.recursive.then_some(Links::Named) };
        Ok(Walk {
            operands: self.operands.iter().map(PathBuf::from).collect(),
            recursion: links.map(|links| Recursion { links, honours_gitignore: self.gitignore }),
            files: Globs::new(in_order(matches, [("include", includes), ("exclude", excludes)]))
                .map_err(|error| error.to_string())?,
            folders: Globs::new(folders).map_err(|error| error.to_string())?,
        })
    }
}
