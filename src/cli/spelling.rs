//! Options as grep's and ripgrep's users spell them.

use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};

use anyhow::{Result, bail};
use clap::{Arg, Command};

/// Options of ripgrep's that snobgrep does not have, and what does their job.
const FOREIGN: &[(&[&str], &str)] = &[
    (&["-g", "--glob", "--iglob"], "to choose files by name, use -r with --include='*.py', --exclude or --exclude-dir"),
    (&["-t", "--type"], "to choose files by type, use -r with --include='*.py'"),
    (&["--type-not"], "to leave out files by type, use -r with --exclude='*.py'"),
    (&["-S", "--smart-case"], "-i ignores case, and NOCASE(P) does so for a part of the pattern"),
    (&["-u", "--hidden", "--no-ignore"], "-r searches every file already, unless you give --gitignore"),
];

/// The options that came later than the rest, a row for each release. An abbreviation goes to the
/// earliest option that it fits, so that a new one takes none away.
const ADDED: &[&[&str]] = &[
    &[
        "strip-ansi",
        "paragraph",
        "entry-start",
        "where",
        "and",
        "not",
        "skip",
        "since",
        "until",
        "fields",
        "typed",
        "by",
        "stats",
        "every",
        "top",
        "max-summary",
        "diff",
    ],
    &["suggest"],
    &["time", "time-format"],
    &["sort", "having", "related"],
    &["sorted"],
];

fn refuse_foreign(typed: &[u8]) -> Result<()> {
    let mut known = FOREIGN.iter().flat_map(|(names, advice)| names.iter().map(move |name| (name, advice)));
    match known.find(|(name, _)| name.as_bytes() == typed) {
        Some((name, advice)) => bail!("{name} is ripgrep's option; {advice}"),
        None => Ok(()),
    }
}

/// The option that `--name` means: the one with that name, or else the only one that it is short for.
fn long_option<'c>(command: &'c Command, name: &[u8]) -> Option<&'c Arg> {
    let names = |arg: &'c Arg| arg.get_long().into_iter().chain(arg.get_all_aliases().into_iter().flatten());
    if let Some(exact) = command.get_arguments().find(|arg| names(arg).any(|long| long.as_bytes() == name)) {
        return Some(exact);
    }
    let release = |arg: &'c Arg| ADDED.iter().position(|added| names(arg).any(|long| added.contains(&long)));
    let fitting = || command.get_arguments().filter(|arg| names(arg).any(|long| long.as_bytes().starts_with(name)));
    let earliest = fitting().map(release).min()?;
    let mut rivals = fitting().filter(|arg| release(arg) == earliest);
    rivals.next().filter(|_| rivals.next().is_none())
}

/// Spells out abbreviations, and the two things in grep's short options that clap reads otherwise:
/// `-NUM`, and a value that starts with `=`.
pub fn normalise(command: &Command, arguments: impl IntoIterator<Item = OsString>) -> Result<Vec<OsString>> {
    let needs_value =
        |arg: &Arg| arg.get_action().takes_values() && arg.get_num_args().is_none_or(|count| count.min_values() > 0);
    let (mut arguments, mut spelt) = (arguments.into_iter(), Vec::new());
    spelt.extend(arguments.next());
    while let Some(argument) = arguments.next() {
        let mut cluster = match argument.as_bytes() {
            b"--" => return Ok(spelt.into_iter().chain([argument]).chain(arguments).collect()),
            whole @ [b'-', b'-', ..] => {
                let (typed, value) = whole.split_at(memchr::memchr(b'=', whole).unwrap_or(whole.len()));
                refuse_foreign(typed)?;
                let option = long_option(command, &typed[2..]);
                let name = option.and_then(Arg::get_long).map_or(&typed[2..], str::as_bytes);
                spelt.push(OsString::from_vec([b"--", name, value].concat()));
                if value.is_empty() && option.is_some_and(needs_value) {
                    spelt.extend(arguments.next());
                }
                continue;
            }
            [b'-', cluster @ ..] if cluster.first().is_some_and(u8::is_ascii_alphanumeric) => cluster,
            _ => {
                spelt.push(argument);
                continue;
            }
        };
        while let [letter, rest @ ..] = cluster {
            let digits = cluster.iter().take_while(|byte| byte.is_ascii_digit()).count();
            if digits > 0 {
                spelt.push(OsString::from_vec([b"--context=", &cluster[..digits]].concat()));
                cluster = &cluster[digits..];
                continue;
            }
            refuse_foreign(&[b'-', *letter])?;
            spelt.push(OsString::from_vec(vec![b'-', *letter]));
            cluster = rest;
            if command.get_arguments().any(|arg| arg.get_short() == Some(char::from(*letter)) && needs_value(arg)) {
                spelt.extend(if rest.is_empty() { arguments.next() } else { Some(OsString::from_vec(rest.to_vec())) });
                break;
            }
        }
    }
    Ok(spelt)
}

#[cfg(test)]
mod tests {
    use super::*;

    const FIRST_RELEASE: &str = "after-context all anchor basic-regexp before-context binary-files byte-offset bytes captures color colour \
        context count csv decompress dereference-recursive dump encoding exclude exclude-dir exit-zero explain \
        extended-regexp file files-with-matches files-without-match first fixed-strings format generate gitignore \
        group-separator help ignore-case include invert-match json label line-buffered line-number line-regexp \
        list max-count max-steps max-subject multiline newline no-decompress no-filename no-group-separator \
        no-ignore-case no-messages null null-data only-matching passthru perl-regexp quiet recursive regexp \
        replace silent strict text threads trace use version why with-filename word-regexp";

    #[test]
    fn an_abbreviation_that_once_worked_keeps_its_meaning() {
        let command = crate::cli::args::command();
        let meaning = |name: &str| long_option(&command, name.as_bytes()).map(Arg::get_id);
        let mut released: Vec<_> = FIRST_RELEASE.split(' ').collect();
        for added in ADDED {
            for short in released.iter().flat_map(|name| (1..=name.len()).map(|length| &name[..length])) {
                if let [only] = released.iter().filter(|name| name.starts_with(short)).collect::<Vec<_>>()[..] {
                    assert!(meaning(only).is_some() && meaning(short) == meaning(only), "--{short}");
                }
            }
            released.extend(*added);
        }
        for name in command.get_arguments().filter_map(Arg::get_long) {
            assert!(released.contains(&name), "--{name} is not in ADDED");
        }
    }
}
