//! What a search is to do. The command line checks its options once, and leaves this.

use std::sync::LazyLock;

use crate::filter::Need;
use crate::input::{Reading, Subjects, Walk};
use crate::inspect::View;
use crate::output::{Cells, Layout, Prefix, Template};
use crate::scanner::Limits;

#[derive(Debug)]
pub struct Plan {
    pub walk: Walk,
    /// The name of standard input.
    pub label: Vec<u8>,
    pub reading: Reading,
    pub binary: Binary,
    pub selection: Selection,
    /// Stop a file after this many selected lines.
    pub most: Option<u64>,
    pub repetition: Repetition,
    pub report: Report,
    pub others: Others,
    pub layout: Layout,
    pub paths: Paths,
    /// Its `path` is settled for each file, by `paths`.
    pub prefix: Prefix,
    pub limits: Limits,
    /// `None` for as many as there are cores.
    pub threads: Option<usize>,
    pub buffering: Buffering,
    pub messages: Messages,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    /// Say that it matches, and print none of it.
    Mention,
    Text,
    Skip,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selection {
    Matching,
    Inverted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repetition {
    First,
    /// The first, with one warning a run if a subject has another.
    FirstWithWarning,
    All,
}

// It is tested for every match, and a plain tag is quicker than one packed into the fields.
#[repr(u8)]
#[derive(Debug)]
pub enum Report {
    Nothing,
    Count,
    PathIfAny,
    PathIfNone,
    Lines,
    /// The line, with each match replaced.
    Replaced(Template),
    /// Each match that is not empty, or its replacement.
    Matches(Option<Template>),
    Formatted(Template),
    Json,
    Csv(Cells),
    Assignments,
    /// What the pattern assigns to `OUTPUT`.
    Output,
    View(Box<View>),
}

/// Which of the lines that are not selected are printed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Others {
    None,
    Near { before: usize, after: usize, separator: Option<Vec<u8>> },
    All,
}

/// When a line's prefix has its path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Paths {
    Always,
    Never,
    /// When the file was met on a walk.
    Walked,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Buffering {
    Blocks,
    Lines,
}

/// Whether warnings, and errors about unreadable files, are shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Messages {
    Shown,
    Hidden,
}

impl Report {
    /// Whether it says something of each file as a whole, and nothing of its lines.
    pub fn is_summary(&self) -> bool {
        matches!(self, Report::Nothing | Report::Count | Report::PathIfAny | Report::PathIfNone)
    }

    /// Whether the first selected line settles it.
    pub fn stops_at_first(&self) -> bool {
        self.is_summary() && !matches!(self, Report::Count)
    }
}

impl Plan {
    pub fn need(&self) -> Need {
        match self.report {
            Report::Output => Need::Matches,
            _ if self.report.is_summary() || self.selection == Selection::Inverted => Need::Verdict,
            Report::View(_) => Need::Verdict,
            Report::Lines if !self.layout.palette.is_on() => Need::Verdict,
            _ => Need::Matches,
        }
    }

    /// What is asked of the filter.
    pub fn filter_need(&self) -> Need {
        match self.report {
            _ if self.reading.subjects == Subjects::WholeInput => Need::Screening,
            Report::Count if self.most.is_none() => Need::Count,
            _ => self.need(),
        }
    }

    pub fn threads(&self) -> usize {
        // Finding out reads several files, which a small search need not wait for.
        static CORES: LazyLock<usize> = LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
        self.threads.unwrap_or_else(|| *CORES)
    }

    pub fn needs_line_numbers(&self) -> bool {
        match &self.report {
            Report::Json | Report::View(_) => true,
            Report::Replaced(template) | Report::Formatted(template) | Report::Matches(Some(template))
                if template.has_line_number() =>
            {
                true
            }
            _ => self.prefix.line,
        }
    }
}
