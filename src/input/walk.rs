//! The files to search, in order.

use std::collections::HashSet;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use anyhow::Context;

use super::descent::Descent;
use super::globs::Globs;
use super::open::Input;
use super::reading::{Inclusion, InputPath, Kept, Route, Unpacking};
use crate::text::visible;

#[derive(Debug)]
pub enum WalkItem {
    File(InputPath),
    Unreadable(PathBuf, String),
    Warning(PathBuf, String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Links {
    /// Only those that are operands are followed.
    Named,
    All,
}

#[derive(Clone, Copy, Debug)]
pub struct Recursion {
    pub links: Links,
    pub honours_gitignore: bool,
}

/// What the files are wanted for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Aim {
    #[default]
    Search,
    /// A patch applies only if it has each file once, and nothing from inside `.git`.
    Patch,
}

#[derive(Clone, Debug, Default)]
pub struct Walk {
    pub operands: Vec<PathBuf>,
    pub recursion: Option<Recursion>,
    pub aim: Aim,
    /// Which files are read as archives, if they are such.
    pub unpacking: Unpacking,
    pub files: Globs,
    pub folders: Globs,
    /// By the operands' places, what is to be read in place of those that can be read only once.
    pub kept: Vec<Option<Kept>>,
}

type WalkItems<'a> = Box<dyn Iterator<Item = WalkItem> + Send + 'a>;

impl Walk {
    pub fn iter(&self) -> WalkItems<'_> {
        let items: WalkItems = match (&self.operands[..], self.recursion) {
            ([], Some(recursion)) => Box::new(Descent::new(self, Path::new(""), recursion)),
            ([], None) => self.operand(0, Path::new("-")),
            (operands, _) => Box::new(operands.iter().enumerate().flat_map(|(place, path)| self.operand(place, path))),
        };
        match self.aim {
            Aim::Search => items,
            Aim::Patch => Box::new(items.filter(patchable())),
        }
    }

    /// Makes it one that can be gone through more than once. `label` is the name of standard input.
    pub fn keep_pipes(&mut self, label: &[u8]) -> anyhow::Result<()> {
        let standard_input = (self.operands.is_empty() && self.recursion.is_none()).then_some(Path::new("-"));
        let keep = |path: &Path| match self.operand(0, path).next() {
            // If it cannot be opened, the search says so.
            Some(WalkItem::File(input))
                if input.is_shared_with_others()
                    && let Ok(opened) = Input::open(&input) =>
            {
                let name = if input.route == Route::StandardInput { label } else { path.as_os_str().as_bytes() };
                opened.keep().map(Some).with_context(|| visible(name))
            }
            _ => Ok(None),
        };
        self.kept =
            self.operands.iter().map(PathBuf::as_path).chain(standard_input).map(keep).collect::<Result<_, _>>()?;
        Ok(())
    }

    fn operand<'a>(&'a self, place: usize, path: &'a Path) -> WalkItems<'a> {
        let file = |route, inclusion| {
            let kept = self.kept.get(place).cloned().flatten();
            WalkItem::File(InputPath { path: path.to_owned(), route, inclusion, kept })
        };
        if path.as_os_str() == "-" {
            return Box::new(std::iter::once(file(Route::StandardInput, Inclusion::Whole)));
        }
        let inclusion = self.inclusion(path, Route::Named);
        let is_admitted_folder = self.folders.admits(path, Route::Named);
        // The usual case needs no look at the file before it is opened.
        if self.recursion.is_none() && inclusion == Some(Inclusion::Whole) && is_admitted_folder {
            return Box::new(std::iter::once(file(Route::Named, Inclusion::Whole)));
        }
        let inclusion = match (path.metadata(), self.recursion) {
            (Ok(found), Some(recursion)) if found.is_dir() && is_admitted_folder => {
                return Box::new(Descent::new(self, path, recursion));
            }
            (Ok(found), _) if found.is_dir() => is_admitted_folder.then_some(Inclusion::Whole),
            // To look into a pipe would take something from it.
            (Ok(found), _) => inclusion.filter(|&inclusion| inclusion == Inclusion::Whole || found.is_file()),
            (Err(_), _) => Some(Inclusion::Whole),
        };
        Box::new(inclusion.map(|inclusion| file(Route::Named, inclusion)).into_iter())
    }

    pub(super) fn inclusion(&self, path: &Path, route: Route) -> Option<Inclusion> {
        self.files.inclusion(path, route, self.aim == Aim::Search && self.unpacking.applies_to(route))
    }
}

/// A test that passes each file the first time, by whatever links it is reached, unless a link has led the walk into `.git`.
fn patchable() -> impl FnMut(&WalkItem) -> bool {
    let mut seen = HashSet::new();
    let is_in_git = |path: &Path| path.components().any(|part| part.as_os_str() == ".git");
    move |item| match item {
        WalkItem::File(InputPath { path, route, .. })
            if *route != Route::StandardInput
                && let Ok(real) = path.canonicalize() =>
        {
            (*route == Route::Named || is_in_git(path) || !is_in_git(&real)) && seen.insert(real)
        }
        _ => true,
    }
}
