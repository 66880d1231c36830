//! Options as grep's and ripgrep's users spell them.

use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Arg, Command};

/// Options of ripgrep's that snobgrep does not have, and what does their job.
const FOREIGN: &[(&[&str], &str)] = &[
    (&["-g", "--glob", "--iglob"], "to choose files by name, use -r with --include='*.py', --exclude or --exclude-dir"),
    (&["-t", "--type"], "to choose files by type, use -r with --include='*.py'"),
    (&["--type-not"], "to leave out files by type, use -r with --exclude='*.py'"),
    (&["-S", "--smart-case"], "-i ignores case, and NOCASE(P) does so for a part of the pattern"),
    (&["-u", "--hidden", "--no-ignore"], "-r searches every file already, unless you give --gitignore"),
];

/// What to say in place of clap's error, if that is about one of ripgrep's options.
pub fn foreign_option(error: &clap::Error) -> Option<String> {
    let Some(ContextValue::String(typed)) = error.get(ContextKind::InvalidArg) else { return None };
    let (_, advice) = FOREIGN.iter().find(|(names, _)| names.contains(&typed.as_str()))?;
    (error.kind() == ErrorKind::UnknownArgument).then(|| format!("{typed} is ripgrep's option; {advice}"))
}

/// The option that `--name` means: the one with that name, or else one that it is short for.
fn long_option<'c>(command: &'c Command, name: &[u8]) -> Option<&'c Arg> {
    let find = |test: &dyn Fn(&[u8]) -> bool| {
        let names = |arg: &'c Arg| arg.get_long().into_iter().chain(arg.get_all_aliases().into_iter().flatten());
        command.get_arguments().find(|arg| names(arg).any(|long| test(long.as_bytes())))
    };
    find(&|long| long == name).or_else(|| find(&|long| long.starts_with(name)))
}

/// Spells out the two things in grep's short options that clap reads otherwise: `-NUM`, and a
/// value that starts with `=`.
pub fn normalise(command: &Command, arguments: impl IntoIterator<Item = OsString>) -> Vec<OsString> {
    let needs_value =
        |arg: &Arg| arg.get_action().takes_values() && arg.get_num_args().is_none_or(|count| count.min_values() > 0);
    let (mut arguments, mut spelt) = (arguments.into_iter(), Vec::new());
    spelt.extend(arguments.next());
    while let Some(argument) = arguments.next() {
        let mut cluster = match argument.as_bytes() {
            b"--" => return spelt.into_iter().chain([argument]).chain(arguments).collect(),
            [b'-', b'-', name @ ..] => {
                let has_value = long_option(command, name).is_some_and(needs_value);
                spelt.extend([argument].into_iter().chain(has_value.then(|| arguments.next()).flatten()));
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
            spelt.push(OsString::from_vec(vec![b'-', *letter]));
            cluster = rest;
            if command.get_arguments().any(|arg| arg.get_short() == Some(char::from(*letter)) && needs_value(arg)) {
                spelt.extend(if rest.is_empty() { arguments.next() } else { Some(OsString::from_vec(rest.to_vec())) });
                break;
            }
        }
    }
    spelt
}
