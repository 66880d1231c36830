//! The line of the library that fits most of a sample, if one does.

use std::cmp::Reverse;

use bstr::ByteSlice;

use super::paths::SamplePaths;
use super::tester::Tester;
use super::{LineSuggestion, Suggestion, Text};
use crate::compile::{Assignments, Options};
use crate::engine::Engine;
use crate::library;
use crate::threads::Threads;
use crate::value::Datum;

const LEVELS: [&str; 8] = ["trace", "debug", "info", "notice", "warn", "warning", "error", "fatal"];

pub struct KnownLine<'s> {
    pub name: &'static str,
    pub engine: Engine,
    /// Whether its fields are paths into nested values.
    pub has_paths: bool,
    pub suggestion: LineSuggestion,
    /// Empty if it has no such field.
    pub messages: Vec<Text<'s>>,
    pub misfits: Vec<Text<'s>>,
}

impl<'s> KnownLine<'s> {
    /// Of two that fit as many lines, it is the one that finds more fields in them.
    pub fn best(lines: &[Text<'s>], options: Options, threads: &Threads) -> Option<Self> {
        let tried = threads.map(library::lines(), || (), |(), name| KnownLine::tried(name, lines, options));
        tried.into_iter().flatten().min_by_key(|known| (known.misfits.len(), Reverse(known.suggestion.fields.len())))
    }

    fn tried(name: &'static str, lines: &[Text<'s>], options: Options) -> Option<Self> {
        let mut tester = Tester::fixed(name, Options { assignments: Assignments::Each, ..options });
        let program = &tester.engine.program;
        if program.find_header().is_some() {
            return None;
        }
        let captures: Vec<_> = program.captures().map(|(id, name)| (id, name.to_owned())).collect();
        let message = program.capture_named("message");
        let has_paths = program.formats.iter().any(|format| format.has_paths());
        let mut paths = has_paths.then(SamplePaths::default);
        let (mut messages, mut misfits, mut convincing) = (Vec::new(), Vec::new(), 0);
        // The example is the first line that has the most fields.
        let (mut example, mut fields) = (None, Vec::new());
        for &text in lines {
            let Some((range, mut search)) = tester.first(text.bytes) else {
                misfits.push(text);
                continue;
            };
            if let Some(paths) = &mut paths {
                // A small object in a long line is part of its message.
                convincing += usize::from(paths.add(&mut search) > 0 && 3 * range.len() >= text.bytes.len());
                example = example.or(Some(text.line));
                continue;
            }
            let place = message.and_then(|message| search.place(message));
            messages.extend(place.map(|place| Text { bytes: &text.bytes[place], ..text }));
            let captured = captures.iter().filter_map(|(id, name)| Some((name.as_bytes(), search.value(*id)?)));
            let named = search.named().latest().into_iter().map(|field| (field.name, field.value));
            let found: Vec<_> = captured.chain(named).collect();
            convincing += usize::from(is_convincing(name, text.bytes, &found));
            if example.is_none() || found.len() > fields.len() {
                let owned = found.iter().map(|(name, value)| (name.to_str_lossy().into_owned(), value.to_field()));
                (example, fields) = (Some(text.line), owned.collect());
            }
        }
        if 2 * convincing <= lines.iter().filter(|text| !text.bytes.is_empty()).count() {
            return None;
        }
        let count = lines.len() - misfits.len();
        let suggestion = Suggestion { count, example: example?, pattern: name.into(), arguments: vec![name.into()] };
        let suggestion =
            LineSuggestion { suggestion, fields: paths.map_or(fields, |paths| paths.fields), is_table: false };
        Some(KnownLine { name, engine: tester.engine, has_paths, suggestion, messages, misfits })
    }

    pub fn names(&self) -> Vec<&str> {
        self.engine.program.captures().map(|(_, name)| name).collect()
    }
}

/// Whether a match shows that a line is in this format. `LOGFMT` takes any line with one `key=value` in it, and
/// `SYSLOG` any that starts with a time, whose next word it calls the host.
fn is_convincing(name: &str, line: &[u8], fields: &[(&[u8], Datum)]) -> bool {
    let field = |wanted: &[u8]| fields.iter().find(|(name, _)| *name == wanted).map(|(_, value)| value.to_field());
    let is_level = |word: Vec<u8>| LEVELS.iter().any(|level| word.eq_ignore_ascii_case(level.as_bytes()));
    match name {
        "LOGFMT" => is_mostly_pairs(line),
        "SYSLOG" => {
            field(b"priority").is_some() || field(b"program").is_some() && !field(b"host").is_some_and(is_level)
        }
        _ => true,
    }
}

fn is_mostly_pairs(line: &[u8]) -> bool {
    let (mut words, mut pairs, mut is_quoted) = (0, 0, false);
    for word in line.fields() {
        words += usize::from(!is_quoted);
        pairs += usize::from(!is_quoted && word.contains(&b'='));
        is_quoted ^= word.iter().filter(|&&byte| byte == b'"').count() % 2 == 1;
    }
    2 * pairs >= words
}
