//! Gathers the pattern from arguments and files.

use std::ffi::OsString;
use std::fs::File;
use std::io::Read;
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};
use clap::ArgMatches;

use super::args::Args;
use crate::compile::Notation;
use crate::engine::Engine;
use crate::input::{Decoding, cause, decode_argument, decode_pattern_file};
use crate::syntax::{Contents, Origin, Source};
use crate::text::visible;

pub const WHERE_FIELDS_COME_FROM: &str = "Fields come from a pattern, which goes before the files. For JSON lines it is JSONL, \
     and for a table CSV or COLUMNS; for other files, try `snobgrep --suggest FILE`.";

/// The values of two options, in the order in which they were typed.
pub fn in_order<T>(matches: &ArgMatches, options: [(&str, Vec<T>); 2]) -> Vec<T> {
    let mut all: Vec<_> =
        options.into_iter().flat_map(|(id, values)| matches.indices_of(id).into_iter().flatten().zip(values)).collect();
    all.sort_by_key(|&(index, _)| index);
    all.into_iter().map(|(_, value)| value).collect()
}

/// Takes the pattern out of the operands, unless an option gives it.
pub fn gather(args: &mut Args, matches: &ArgMatches, decoding: Decoding) -> Result<Vec<Source>> {
    let mut sources: Vec<_> =
        args.definitions.iter().map(|path| file(path, Contents::Definitions, decoding, Source::LIMIT)).collect();
    if args.regexp.is_empty() && args.file.is_empty() {
        if args.operands.is_empty() && args.names_fields() {
            bail!("no pattern was given\n{WHERE_FIELDS_COME_FROM}");
        }
        if args.operands.is_empty() {
            bail!(
                "no pattern was given\nUsage: snobgrep [OPTIONS] PATTERN [FILE...]\nTry `snobgrep --suggest FILE` or `snobgrep --help`."
            );
        }
        sources.push(argument("pattern", &args.operands.remove(0), decoding));
    }
    let typed = args.regexp.iter().map(|text| argument("pattern", text, decoding)).collect();
    let limit = args.options().notation.source_limit();
    let read = args.file.iter().map(|path| file(path, Contents::Patterns, decoding, limit)).collect();
    sources.into_iter().chain(in_order(matches, [("regexp", typed), ("file", read)])).collect()
}

/// The main pattern's sources, for their definitions alone. A list of strings has none.
pub fn definitions_of(engine: &Engine) -> Vec<Source> {
    let has_definitions = engine.grammar.options.notation == Notation::Patterns;
    let own = engine.sources.0.iter().filter(move |source| has_definitions && source.origin != Origin::Library);
    own.map(|source| Source { contents: Contents::Definitions, ..source.clone() }).collect()
}

/// `name` is what messages call it.
pub fn argument(name: &'static str, text: &OsString, decoding: Decoding) -> Result<Source> {
    source(text.as_bytes(), Origin::Argument(name), Contents::Patterns, decoding)
}

fn file(path: &Path, contents: Contents, decoding: Decoding, limit: usize) -> Result<Source> {
    let name = visible(path.as_os_str().as_bytes());
    // Enough to be refused as too long even if it is UTF-16, and no more.
    let (mut bytes, most) = (Vec::new(), 2 * limit as u64 + 4);
    // `Stdin` itself would take a closed standard input as an empty one.
    let file = if path.as_os_str() == "-" {
        std::io::stdin().as_fd().try_clone_to_owned().map(File::from)
    } else {
        File::open(path)
    };
    let read = file.and_then(|file| file.take(most).read_to_end(&mut bytes));
    if read.map_err(|error| anyhow!("{name}: {}", cause(&error)))? as u64 == most {
        bail!("{name}: the pattern's source is longer than the limit of {} MiB", limit >> 20);
    }
    source(&bytes, Origin::File(name), contents, decoding)
}

fn source(bytes: &[u8], origin: Origin, contents: Contents, decoding: Decoding) -> Result<Source> {
    let mut source = Source { origin, contents, ..Source::argument("") };
    let decode = if source.is_argument() { decode_argument } else { decode_pattern_file };
    let (text, unit) = decode(bytes, decoding).with_context(|| {
        format!("{}: this is not UTF-8; name its encoding with --encoding, or use --bytes", source.name())
    })?;
    (source.text, source.unit) = (text, unit);
    Ok(source)
}
