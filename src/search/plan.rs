//! What a search is to do. The command line checks its options once, and leaves this.

use crate::filter::Need;
use crate::input::{Reading, Walk};
use crate::matcher::{Repetition, Request};
use crate::output::{Coverage, Detail, Prefix, Wants};
use crate::record::Wanted;
use crate::scanner::Limits;
use crate::threads::Threads;
use crate::time::Disorder;

#[derive(Debug)]
pub struct Plan {
    pub walk: Walk,
    /// The name of standard input.
    pub label: Vec<u8>,
    pub reading: Reading,
    pub selection: Selection,
    /// Stop a file after this many are selected.
    pub most: Option<u64>,
    pub repetition: Repetition,
    /// Set if each input is in time order, within this much, and nothing outside the period is wanted.
    pub sorted: Option<Disorder>,
    pub others: Others,
    /// What the sink wants.
    pub wants: Wants,
    pub naming: Naming,
    pub archive_report: ArchiveReport,
    /// Its `path` is settled for each file, by `naming`.
    pub prefix: Prefix,
    pub limits: Limits,
    pub threads: Threads,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selection {
    Matching,
    Inverted,
}

/// Which of the lines that are not selected go to the sink.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Others {
    None,
    /// The separator is as it is to be printed, and may be empty.
    Near {
        before: usize,
        after: usize,
        separator: Vec<u8>,
    },
    All,
}

/// When a line's prefix has its path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Naming {
    Always,
    Never,
    /// When the file was met on a walk, or is a member of an archive.
    Walked,
}

/// What the sink is told that a file has ended for, in an archive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ArchiveReport {
    EachMember,
    /// A script that asks for names or counts expects one answer for each operand, and a name that it can open.
    Whole,
}

impl Plan {
    pub fn request(&self) -> Request {
        let need = match self.wants.detail {
            Detail::Count if self.most.is_none() => Need::Count,
            Detail::Matches if self.selection == Selection::Matching => Need::Matches,
            _ => Need::Verdict,
        };
        let wanted = if self.wants.detail == Detail::Matches { self.wants.record } else { Wanted::NOTHING };
        Request { division: self.reading.division, need, repetition: self.repetition, wanted, limits: self.limits }
    }

    /// Whether the sink is told of lines, and not only of files.
    #[inline]
    pub fn shows_lines(&self) -> bool {
        self.wants.detail >= Detail::Subjects
    }

    /// Whether lines or their parts are printed as they come.
    #[inline]
    pub fn prints_lines(&self) -> bool {
        self.shows_lines() && self.wants.coverage != Coverage::EveryMatch
    }

    /// Whether a match in a binary file is only mentioned, and ends that file's search.
    #[inline]
    pub fn stops_at_binary(&self) -> bool {
        self.prints_lines() && self.wants.coverage != Coverage::EveryRecord
    }

    /// Whether a block can be searched before those ahead of it have been.
    pub fn blocks_stand_alone(&self) -> bool {
        /// So many lines of context are searched twice in each block. Many more would be most of it.
        const MOST_CONTEXT: usize = 1000;
        let is_far =
            matches!(self.others, Others::Near { before, after, .. } if before.saturating_add(after) > MOST_CONTEXT);
        // A block's last lines, which give the next its context, may not match alone as they do with those before them.
        let spans_lines = self.reading.cut_finder.is_some() && matches!(self.others, Others::Near { .. });
        self.most.is_none() && !is_far && !spans_lines
    }
}
