//! `--suggest=file`: a pattern file with an alternative for each kind of line in the whole input.
//!
//! The lines that no alternative matches so far are gathered, and put into clusters a batch at a time. No alternative
//! is ever removed, so the file is sure to match every line. A value is described more loosely than in a suggested
//! command, since tomorrow's log has other dates and numbers. But the words after `key=` are kept, since they often
//! tell one kind of line from another.

use std::collections::BTreeMap;

use anyhow::{Result, anyhow, ensure};
use foldhash::HashSet;

use super::clusters::{self, Cluster};
use super::pieces::{Kind, is_blank};
use super::presentation::clipped;
use super::tester::Tester;
use super::{Text, spelling};
use crate::compile::Options;
use crate::engine::Engine;
use crate::syntax::{Origin, Source};
use crate::threads::Threads;

/// The definitions at the top of the file. They have no look-around and no runs that refuse to give back, so that a DFA
/// can run the file.
const DEFINITIONS: &str = r#"BLANK = " " &TAB
GAP = SOME(ANY(BLANK))
# Any text with no blank in it.
NAME = MANY(NOTANY(BLANK))
# A number, a time, an address or a path.
VALUE = MANY(NOTANY(BLANK MARK)) ANY(MARK) NAME
MARK = &DIGITS "/.@" "\"
# Several of those, perhaps with the names of months and days, and with units of size.
VALUES = ITEM MANY(GAP ITEM)
ITEM = MANY(ANY(&UCASE) REP(ANY(&LCASE), 2) GAP) VALUE OPT(GAP MANY(ANY("kKMGTi")) "B")
"#;

/// A batch is put into clusters once it has so many lines, or so many bytes.
const BATCH_LINES: usize = 20_000;
const BATCH_BYTES: usize = 8 << 20;
/// Input with more kinds of line than this is prose or data, and no log.
const MOST_SHAPES: usize = 10_000;
/// A word of more bytes than this is data that happens not to vary.
const LONGEST_WORD: usize = 200;
/// A value of more words than this can be any text.
const MOST_WORDS: usize = 12;

/// The components of the pattern for one kind of line.
type LineKind = Vec<String>;

pub struct PatternFile<'t> {
    options: Options,
    threads: &'t Threads,
    /// The kinds of line so far, each with the start of an example. They are sorted, so those that start alike are
    /// neighbours.
    shapes: BTreeMap<LineKind, String>,
    /// A compiled pattern that matches all of those kinds.
    known: Tester,
    batch: Vec<Vec<u8>>,
    in_batch: HashSet<Vec<u8>>,
    batch_bytes: usize,
}

impl<'t> PatternFile<'t> {
    pub fn new(options: Options, threads: &'t Threads) -> Self {
        let (shapes, batch, in_batch, batch_bytes) = Default::default();
        PatternFile { options, threads, shapes, known: Tester::fixed("FAIL", options), batch, in_batch, batch_bytes }
    }

    pub fn add(&mut self, line: &[u8]) -> Result<()> {
        if !self.known.matches(line) && self.in_batch.insert(line.to_vec()) {
            self.batch.push(line.to_vec());
            self.batch_bytes += line.len();
        }
        if self.batch.len() >= BATCH_LINES || self.batch_bytes >= BATCH_BYTES { self.learn() } else { Ok(()) }
    }

    /// Returns the text of the file. `usage` is the command that uses it, for a comment.
    pub fn finish(mut self, usage: &str) -> Result<String> {
        self.learn()?;
        let text = format!(
            "# Each kind of line has one alternative here, under an example.\n\
             # To print the lines that are of no such kind: {usage}\n"
        );
        // Definitions with no pattern after them would be an error.
        Ok(if self.shapes.is_empty() { text } else { text + "\n" + &source(&Vec::from_iter(&self.shapes)) })
    }

    /// Adds shapes that match all of the batch.
    fn learn(&mut self) -> Result<()> {
        let (batch, options) = (std::mem::take(&mut self.batch), self.options);
        (self.in_batch, self.batch_bytes) = Default::default();
        if batch.is_empty() {
            return Ok(());
        }
        let texts: Vec<_> = batch.iter().enumerate().map(|(line, bytes)| Text { line, bytes }).collect();
        let clusters = clusters::of_words(&texts);
        let too_many = || {
            anyhow!("the input has more than {MOST_SHAPES} kinds of line, or too many long ones, for one pattern file")
        };
        ensure!(self.shapes.len() + clusters.len() <= MOST_SHAPES, too_many());
        let values = || {
            ["VALUE", "VALUES"]
                .map(|name| (name, compile_one(&vec![name.to_owned()], options).expect("the definitions compile")))
        };
        let shapes =
            self.threads.map(clusters.into_iter(), values, |values, cluster| shapes_of(&cluster, values, options));
        for (pattern, line) in shapes.into_iter().flatten() {
            self.shapes.entry(pattern).or_insert_with(|| clipped(line));
        }
        self.known = compile(source(&Vec::from_iter(&self.shapes)), options).ok_or_else(too_many)?;
        Ok(())
    }
}

/// The definitions, and a statement for each first component. The shapes are in order, each with its example.
fn source(shapes: &[(&LineKind, &String)]) -> String {
    let mut text = DEFINITIONS.to_owned();
    for alike in shapes.chunk_by(|(left, _), (right, _)| left.first() == right.first()) {
        text += "\n";
        write_alike(alike, 0, ("", "POS(0) "), &mut text);
        text += " RPOS(0)\n";
    }
    text
}

/// Writes shapes from the component at `from` on, after an indent and a prefix. What they all start with is written
/// once, so that a search need not match a line's date and host again for each of hundreds of shapes.
fn write_alike(shapes: &[(&LineKind, &String)], from: usize, (indent, lead): (&str, &str), text: &mut String) {
    let [(first, example), (last, _)] = [shapes[0], shapes[shapes.len() - 1]];
    let end = from + first[from..].iter().zip(&last[from..]).take_while(|(first, last)| first == last).count();
    let shared = if end == from { "NULL".to_owned() } else { first[from..end].join(" ") };
    if shapes.len() == 1 {
        return *text += &format!("{indent}# {example}\n{indent}{lead}{shared}");
    }
    *text += &format!("{indent}{lead}{shared} (\n");
    for (place, alike) in shapes.chunk_by(|(left, _), (right, _)| left.get(end) == right.get(end)).enumerate() {
        write_alike(alike, end, (&format!("{indent}  "), if place == 0 { "  " } else { "| " }), text);
        *text += "\n";
    }
    *text += &format!("{indent})");
}

fn compile_one(shape: &LineKind, options: Options) -> Option<Tester> {
    compile(source(&[(shape, &String::new())]), options)
}

/// Compiles a pattern, or returns `None` if it is past a limit.
fn compile(text: String, options: Options) -> Option<Tester> {
    Engine::new(vec![Source { origin: Origin::File(String::new()), ..Source::argument(text) }], options)
        .ok()
        .map(Tester::of)
}

/// Returns the pattern of a cluster, and a literal pattern for each of its lines that this fails to match. Each comes
/// with an example line.
fn shapes_of<'s>(cluster: &Cluster<'s>, values: &mut [(&str, Tester)], options: Options) -> Vec<(LineKind, &'s [u8])> {
    let (pattern, lines) = (pattern_of(cluster, values, options), cluster.rows.iter().map(|row| row.text.bytes));
    let mut tester = compile_one(&pattern, options);
    let (fitting, others): (Vec<_>, Vec<_>) =
        lines.partition(|line| tester.as_mut().is_some_and(|tester| tester.matches(line)));
    let literal = others.into_iter().map(|line| (vec![spelling::string(line, options.unit)], line));
    fitting.first().map(|&line| (pattern, line)).into_iter().chain(literal).collect()
}

fn pattern_of(Cluster { rows, .. }: &Cluster, values: &mut [(&str, Tester)], options: Options) -> LineKind {
    if rows[0].text.bytes.iter().all(|&byte| is_blank(byte)) {
        return vec!["OPT(GAP)".to_owned()];
    }
    let (pieces, mut components, mut literal) = (&rows[0].pieces, Vec::new(), Vec::new());
    let is_word = |index: usize| pieces.get(index).is_some_and(|piece| matches!(piece.kind, Kind::Word | Kind::Mark));
    for (index, piece) in pieces.iter().enumerate() {
        let column: Vec<_> = rows.iter().map(|row| &row.text.bytes[row.pieces[index].range.clone()]).collect();
        let is_constant = column[0].len() <= LONGEST_WORD && column.iter().all(|text| *text == column[0]);
        let component = match piece.kind {
            // Beside a value, blanks may be its padding.
            Kind::Blank if !is_constant || !is_word(index.wrapping_sub(1)) || !is_word(index + 1) => "GAP".to_owned(),
            Kind::Blank | Kind::Word | Kind::Mark if is_constant => {
                literal.extend_from_slice(column[0]);
                continue;
            }
            _ => value_of(&column, values),
        };
        components.extend([spelling::string(&std::mem::take(&mut literal), options.unit), component]);
    }
    components.push(spelling::string(&literal, options.unit));
    components.retain(|component| !component.is_empty());
    components
}

/// The narrowest pattern that takes each of these texts.
fn value_of(column: &[&[u8]], values: &mut [(&str, Tester)]) -> String {
    if let Some(name) =
        values.iter_mut().find_map(|(name, tester)| column.iter().all(|text| tester.matches(text)).then_some(*name))
    {
        return name.to_owned();
    }
    let gaps = |text: &&[u8]| text.chunk_by(|&a, &b| is_blank(a) == is_blank(b)).filter(|run| is_blank(run[0])).count();
    match column.iter().map(gaps).max().unwrap_or(0) {
        0 => "NAME".to_owned(),
        most @ ..MOST_WORDS => format!("NAME REP(GAP NAME, 0, {most})"),
        _ => "ARB".to_owned(),
    }
}
