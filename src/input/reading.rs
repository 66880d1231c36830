//! What is to be read, and how.

use std::fs::File;
use std::path::PathBuf;
use std::sync::Arc;

use super::decode::Decoding;
use crate::text::{CutFinder, Division, Newline, RowSyntax, Subjects};

#[derive(Debug)]
pub struct InputPath {
    pub path: PathBuf,
    pub route: Route,
    pub inclusion: Inclusion,
    /// What to read in its place, if it could itself be read only once.
    pub kept: Option<Kept>,
}

/// What `--include` has said of a file's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inclusion {
    Whole,
    /// It has not passed. But if it is an archive, its members can pass by their own names.
    MembersOnly,
}

/// A file that has an input's bytes from this offset on.
#[derive(Clone, Debug)]
pub struct Kept {
    pub file: Arc<File>,
    pub start: u64,
}

/// How an input came to be searched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Route {
    StandardInput,
    Named,
    Walked,
}

#[derive(Clone, Copy, Debug)]
pub struct Reading {
    pub decoding: Decoding,
    pub unpacking: Unpacking,
    pub tar_files: TarFiles,
    pub escapes: Escapes,
    pub division: Division,
    pub portion: Portion,
    /// Set if an input that is one subject can still be searched in blocks.
    pub cut_finder: Option<&'static dyn CutFinder>,
    pub binary: Binary,
    /// The longest subject, in bytes.
    pub longest: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Unpacking {
    /// Operands and standard input, but not the files met on a walk.
    #[default]
    Named,
    Always,
    Never,
}

impl Unpacking {
    pub fn applies_to(self, route: Route) -> bool {
        self == Unpacking::Always || self == Unpacking::Named && route != Route::Walked
    }
}

/// How a tar file is searched, where unpacking applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TarFiles {
    ByMember,
    /// As one text, with its headers.
    Raw,
}

/// How much of an input a block is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Portion {
    /// Some subjects, unless there is only one.
    Subjects,
    WholeInput,
}

/// What to do with a terminal's escape sequences.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Escapes {
    Keep,
    Strip,
}

/// What to do with a file that has a NUL.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    /// Say that it matches, and print none of it.
    Mention,
    Text,
    Skip,
}

impl InputPath {
    /// Whether to open or read it may wait on another process, or take something from one.
    pub fn is_shared_with_others(&self) -> bool {
        match self.route {
            _ if self.kept.is_some() => false,
            Route::StandardInput => true,
            Route::Named => self.path.metadata().is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir()),
            Route::Walked => false,
        }
    }
}

impl Reading {
    /// Whether a NUL makes a file binary. As in grep, it then ends a line too.
    pub fn heeds_nuls(self) -> bool {
        self.binary != Binary::Text && self.division.newline != Newline::Nul
    }

    /// The same for the rows of one table. Its header has shown that it is text, so a NUL is only part of a cell.
    pub fn of_rows(self, syntax: RowSyntax) -> Reading {
        Reading {
            division: Division { subjects: Subjects::Rows(syntax), ..self.division },
            binary: Binary::Text,
            ..self
        }
    }

    /// Whether an input must be read to its end before any of it is searched.
    pub fn is_whole(self) -> bool {
        self.portion == Portion::WholeInput || self.division.has_one_subject() && self.cut_finder.is_none()
    }
}
