//! `--include`, `--exclude` and `--exclude-dir`, with GNU grep's rules.

use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use super::fnmatch::Glob;
use super::reading::{Inclusion, Route};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Include,
    Exclude,
}

#[derive(Clone, Debug, Default)]
pub struct Globs(Vec<(Rule, Glob)>);

impl Globs {
    pub fn new<'a>(rules: impl IntoIterator<Item = (Rule, &'a [u8])>) -> Self {
        Globs(rules.into_iter().map(|(rule, glob)| (rule, Glob::new(glob))).collect())
    }

    /// The last rule that matches decides. If none does, a name is let in unless the first rule is an inclusion.
    pub fn admits(&self, path: &Path, route: Route) -> bool {
        let Some((first, _)) = self.0.first() else { return true };
        self.rule_for(path, route).map_or(*first == Rule::Exclude, |rule| rule == Rule::Include)
    }

    /// How much of a file is to be searched, if any of it. `opens_archives` is whether it would be read as an archive if it is one.
    pub fn inclusion(&self, path: &Path, route: Route, opens_archives: bool) -> Option<Inclusion> {
        match self.admits(path, route) {
            true => Some(Inclusion::Whole),
            false => (opens_archives && self.rule_for(path, route).is_none()).then_some(Inclusion::MembersOnly),
        }
    }

    /// The last rule that matches. An operand matches by any of its endings after a `/`; a file met on a walk, by its own name.
    pub fn rule_for(&self, path: &Path, route: Route) -> Option<Rule> {
        let whole = match route {
            Route::Walked => path.file_name().unwrap_or_default().as_bytes(),
            Route::Named | Route::StandardInput => path.as_os_str().as_bytes(),
        };
        let endings =
            || std::iter::once(whole).chain(memchr::memchr_iter(b'/', whole).map(|slash| &whole[slash + 1..]));
        self.0.iter().rfind(|(_, glob)| endings().any(|ending| glob.matches(ending))).map(|&(rule, _)| rule)
    }
}
