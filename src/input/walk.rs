//! The files to search, in order.

use std::path::{Path, PathBuf};

use super::{Globs, cause};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Route {
    StandardInput,
    Named,
    Walked,
}

#[derive(Debug)]
pub struct InputPath {
    pub path: PathBuf,
    pub route: Route,
}

#[derive(Debug)]
pub enum WalkItem {
    File(InputPath),
    Unreadable(PathBuf, String),
    /// A link that leads back to a folder above it.
    Loop(PathBuf),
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

#[derive(Clone, Debug, Default)]
pub struct Walk {
    pub operands: Vec<PathBuf>,
    pub recursion: Option<Recursion>,
    pub files: Globs,
    pub folders: Globs,
}

type WalkItems<'a> = Box<dyn Iterator<Item = WalkItem> + Send + 'a>;

impl Walk {
    pub fn iter(&self) -> WalkItems<'_> {
        match (&self.operands[..], self.recursion) {
            ([], Some(recursion)) => self.folder(Path::new("."), recursion, "."),
            ([], None) => self.operand(Path::new("-")),
            (operands, _) => Box::new(operands.iter().flat_map(|path| self.operand(path))),
        }
    }

    fn operand<'a>(&'a self, path: &'a Path) -> WalkItems<'a> {
        let file = |route| WalkItem::File(InputPath { path: path.to_owned(), route });
        if path.as_os_str() == "-" {
            return Box::new(std::iter::once(file(Route::StandardInput)));
        }
        let is_admitted = self.files.admits(path, Route::Named);
        let is_admitted_folder = self.folders.admits(path, Route::Named);
        // The usual case needs no look at the file before it is opened.
        if self.recursion.is_none() && is_admitted && is_admitted_folder {
            return Box::new(std::iter::once(file(Route::Named)));
        }
        let is_wanted = match (path.metadata().map(|metadata| metadata.is_dir()), self.recursion) {
            (Ok(true), Some(recursion)) if is_admitted_folder => return self.folder(path, recursion, ""),
            (Ok(true), _) => is_admitted_folder,
            (Ok(false), _) => is_admitted,
            (Err(_), _) => true,
        };
        Box::new(is_wanted.then(|| file(Route::Named)).into_iter())
    }

    /// `unsaid` is the start of each path that the user did not type, and so is not shown.
    fn folder<'a>(&'a self, root: &Path, recursion: Recursion, unsaid: &'static str) -> WalkItems<'a> {
        let (folders, honours_git) = (self.folders.clone(), recursion.honours_gitignore);
        let mut builder = ignore::WalkBuilder::new(root);
        builder.standard_filters(false).follow_links(recursion.links == Links::All);
        builder
            .git_ignore(honours_git)
            .git_exclude(honours_git)
            .git_global(honours_git)
            .parents(honours_git)
            .require_git(false);
        builder.sort_by_file_path(|left, right| left.as_os_str().cmp(right.as_os_str()));
        builder.filter_entry(move |entry| {
            let is_folder = entry.file_type().is_some_and(|kind| kind.is_dir());
            !(honours_git && entry.file_name() == ".git") && (!is_folder || folders.admits(entry.path(), Route::Walked))
        });
        let shown = move |path: PathBuf| match unsaid {
            "" => path,
            _ => path.strip_prefix(unsaid).map_or(path.clone(), Path::to_owned),
        };
        let root = root.to_owned();
        Box::new(builder.build().filter_map(move |entry| match entry {
            Ok(entry) => {
                let is_wanted = entry.file_type()?.is_file() && self.files.admits(entry.path(), Route::Walked);
                is_wanted.then(|| WalkItem::File(InputPath { path: shown(entry.into_path()), route: Route::Walked }))
            }
            Err(error) => match trouble(error, &root) {
                WalkItem::Loop(path) => Some(WalkItem::Loop(shown(path))),
                WalkItem::Unreadable(path, cause) if path.is_dir() || self.files.admits(&path, Route::Walked) => {
                    Some(WalkItem::Unreadable(shown(path), cause))
                }
                _ => None,
            },
        }))
    }
}

fn trouble(error: ignore::Error, path: &Path) -> WalkItem {
    match error {
        ignore::Error::WithPath { path, err } => trouble(*err, &path),
        ignore::Error::WithDepth { err, .. } => trouble(*err, path),
        ignore::Error::Loop { child, .. } => WalkItem::Loop(child),
        ignore::Error::Io(error) => {
            // The walker wraps the system's error in a sentence that repeats the path.
            let cause = cause(&error);
            WalkItem::Unreadable(path.to_owned(), cause.rsplit(": ").next().unwrap_or_default().to_owned())
        }
        other => WalkItem::Unreadable(path.to_owned(), other.to_string()),
    }
}
