//! `--include`, `--exclude` and `--exclude-dir`, with GNU grep's rules.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use globset::{GlobBuilder, GlobSet, GlobSetBuilder};

use super::Route;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Include,
    Exclude,
}

#[derive(Clone, Debug, Default)]
pub struct Globs {
    set: GlobSet,
    rules: Vec<Rule>,
}

impl Globs {
    pub fn new<'a>(rules: impl IntoIterator<Item = (Rule, &'a str)>) -> Result<Self, globset::Error> {
        let (mut builder, mut kinds) = (GlobSetBuilder::new(), Vec::new());
        for (rule, glob) in rules {
            // Braces are the shell's, and mean nothing to grep.
            let glob = glob.replace('{', "\\{").replace('}', "\\}");
            builder.add(GlobBuilder::new(&glob).backslash_escape(true).allow_unclosed_class(true).build()?);
            kinds.push(rule);
        }
        Ok(Globs { set: builder.build()?, rules: kinds })
    }

    /// The last rule that matches decides. If none does, a name is let in unless the first rule
    /// is an inclusion. An operand matches by any of its endings after a `/`; a file met on a
    /// walk, by its own name.
    pub fn admits(&self, path: &Path, route: Route) -> bool {
        let Some(&first) = self.rules.first() else { return true };
        let whole = match route {
            Route::Walked => path.file_name().unwrap_or_default().as_bytes(),
            _ => path.as_os_str().as_bytes(),
        };
        let endings = std::iter::once(whole).chain(memchr::memchr_iter(b'/', whole).map(|slash| &whole[slash + 1..]));
        let last = endings.flat_map(|ending| self.set.matches(OsStr::from_bytes(ending))).max();
        last.map_or(first == Rule::Exclude, |index| self.rules[index] == Rule::Include)
    }
}
