//! `--suggest`: patterns for the lines of a sample.
//!
//! A table with a header gets its reader. If a line of the library fits most of them, the rest is about its `message`. Each text is cut into
//! [`pieces`], those that differ only in their values make one of the [`clusters`], and each column of a
//! cluster becomes one of the [`parts`] of a pattern. All that is guesswork. What is promised is settled
//! last, by compiling each pattern as its command would, and running it on the sample.

mod clusters;
mod headed;
mod known_line;
mod names;
mod parts;
mod paths;
mod pattern_file;
mod pieces;
mod presentation;
mod sample;
mod spelling;
mod table;
mod tester;
mod whole_input;

use std::cmp::Reverse;
use std::collections::HashSet;

use self::known_line::KnownLine;
use self::parts::Describer;
pub use self::pattern_file::PatternFile;
pub use self::presentation::Presentation;
pub use self::sample::{SampleLines, Setback};
use self::tester::Tester;
pub use self::whole_input::each_line;
use crate::advice::{self, Interest, Usage};
use crate::compile::{Extent, Options};
use crate::engine::{Engine, compile_test};
use crate::query::Query;
use crate::syntax::{Contents, Source};
use crate::text::{Newline, RowSyntax, Unit};
use crate::threads::Threads;

/// The rarer shapes are left out. In prose every line has its own, and each takes about half a millisecond.
pub const MOST_SHAPES: usize = 500;

#[derive(Debug)]
pub struct Suggestions {
    pub line: Option<LineSuggestion>,
    /// The most frequent first.
    pub shapes: Vec<Suggestion>,
}

#[derive(Debug)]
pub struct Suggestion {
    /// How many lines of the sample its arguments select.
    pub count: usize,
    /// The number in the sample of one of those.
    pub example: usize,
    pub pattern: String,
    pub arguments: Vec<String>,
}

#[derive(Debug)]
pub struct LineSuggestion {
    pub suggestion: Suggestion,
    /// The names and values of the example's fields. For a reader, each path of the sample with one of its values.
    pub fields: Vec<(String, Vec<u8>)>,
    /// Whether it reads a table. The example is then the header, and the count is of rows.
    pub is_table: bool,
}

/// What a shape is the shape of: a line of the sample, or its message.
#[derive(Clone, Copy, Debug)]
struct Text<'s> {
    line: usize,
    bytes: &'s [u8],
}

#[derive(Clone, Copy)]
enum Target<'k> {
    Line,
    MessageOf(&'k KnownLine<'k>),
}

/// A pattern that has not been tried yet.
struct Draft<'k> {
    pattern: String,
    target: Target<'k>,
    /// The lines that it was made for.
    lines: Vec<usize>,
}

/// `opening` is the start of the input, with no line left out.
pub fn suggest(opening: &[u8], lines: &[&[u8]], unit: Unit, newline: Newline, threads: &Threads) -> Suggestions {
    let options = Options { unit, ..Options::default() };
    let all: Vec<_> = lines.iter().enumerate().map(|(line, bytes)| Text { line, bytes }).collect();
    let table = match headed::suggest(opening, lines, newline) {
        // Aligned rows have as many shapes as their cells have widths.
        Some((table, RowSyntax::Aligned)) => return Suggestions { line: Some(table), shapes: Vec::new() },
        table => table.map(|(table, _)| table),
    };
    let known = table.is_none().then(|| KnownLine::best(&all, options, threads)).flatten();
    let with_messages = known.as_ref().filter(|known| !known.messages.is_empty());
    // A pattern for the shape of a JSON object would be far harder to use than its paths.
    let is_settled = |known: &&KnownLine| with_messages.is_some() || known.has_paths;
    let others = known.as_ref().filter(is_settled).map_or(&all, |known| &known.misfits);
    let targets = with_messages.map(|known| (Target::MessageOf(known), &known.messages)).into_iter();

    let mut found = Vec::new();
    for (target, texts) in targets.chain([(Target::Line, others)]) {
        found.extend(clusters::of(texts).into_iter().map(|cluster| (target, cluster)));
    }
    found.sort_by_key(|(_, cluster)| Reverse(cluster.rows.len()));
    found.truncate(MOST_SHAPES);

    let checked = threads.map(
        found.into_iter(),
        || Describer::new(options),
        |describer, (target, cluster)| {
            let taken = if let Target::MessageOf(known) = target { known.names() } else { Vec::new() };
            let parts = describer.parts(&cluster);
            let pattern = spelling::pattern(&parts, &names::choose(&parts, &taken), unit);
            let lines = cluster.rows.iter().map(|row| row.text.line).collect();
            Draft { pattern, target, lines }.check(&all, options, newline)
        },
    );
    let mut seen = HashSet::new();
    let mut shapes: Vec<_> =
        checked.into_iter().flatten().filter(|shape| seen.insert(shape.arguments.clone())).collect();
    shapes.sort_by_key(|shape| (Reverse(shape.count), shape.example));
    Suggestions { line: table.or(known.map(|known| known.suggestion)), shapes }
}

impl Draft<'_> {
    /// `None` unless it compiles with no warning, and selects every line that it was made for.
    fn check(self, all: &[Text], options: Options, newline: Newline) -> Option<Suggestion> {
        let Draft { pattern, target, lines } = self;
        let (engine, texts, newline, arguments) = match target {
            Target::Line => {
                let options = Options { extent: Extent::Subject, ..options };
                let engine = Engine::new(vec![Source::argument(&pattern)], options).ok()?;
                (engine, all, Some(newline), vec!["-x".to_owned(), pattern.clone()])
            }
            Target::MessageOf(known) => {
                let test = format!("message ? POS(0) {pattern} RPOS(0)");
                let source = Source { contents: Contents::Test, ..Source::argument(&test) };
                let (mut compiled, sources) =
                    compile_test(vec![source], options, &mut Query::of(&known.engine.program).schema).ok()?;
                let grammar = compiled.patterns.pop().filter(|_| compiled.warnings.is_empty())?;
                let arguments = vec![known.name.to_owned(), "--where".to_owned(), test];
                (Engine::of_grammar(grammar, sources), &known.messages[..], None, arguments)
            }
        };
        if !advice::warnings(&engine, Usage { newline, interest: Interest::Subjects }).is_empty() {
            return None;
        }
        let mut tester = Tester::of(engine);
        let selected: Vec<_> = texts.iter().filter(|text| tester.matches(text.bytes)).map(|text| text.line).collect();
        let is_true = lines.iter().all(|line| selected.binary_search(line).is_ok());
        is_true.then(|| Suggestion { count: selected.len(), example: lines[0], pattern, arguments })
    }
}
