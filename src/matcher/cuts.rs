//! Finds where a subject of many lines can be cut, so that `--multiline` can search it in blocks.
//!
//! If a match attempt can cross only a few line ends, a cut can affect only the attempts that start close to it. So the
//! scanner makes those attempts twice, on the whole text and on the cut text. If the results are the same, the cut is
//! safe.

use std::ops::Range;
use std::sync::Arc;

use regex_automata::util::pool::Pool;

use crate::compile::{Op, reach};
use crate::engine::Engine;
use crate::scanner::{Limits, Quiet, Scanner};
use crate::strategy::Strategy;
use crate::text::{CutFinder, Subject};

/// A pattern that can pass more line ends than this is given its subject whole.
const MOST_LINE_ENDS: usize = 200;
/// This many of a text's last lines are tried as the place to cut. If none is safe, more text is read.
const PLACES: usize = 64;
/// Those trials may search this many bytes in all. Long lines with very many matches could otherwise take quadratic
/// time.
const MOST_BYTES_SEARCHED: usize = 16 << 20;

pub struct SafeCuts {
    engine: Arc<Engine>,
    /// The most line ends that a match attempt can cross.
    line_ends: usize,
    /// One more than the most bytes that a match attempt can look behind.
    behind: usize,
    scanners: Pool<Scanner, Box<dyn Fn() -> Scanner + Send + Sync>>,
}

/// The range of a match, followed by the range of each variable.
type Outcome = Vec<Option<Range<usize>>>;

impl SafeCuts {
    /// Returns `None` for a pattern whose cuts cannot be checked.
    pub fn new(engine: Arc<Engine>) -> Option<Self> {
        let (program, grammar) = (&engine.program, &engine.grammar);
        let line_ends = Some(reach::line_ends(&grammar.root)? as usize).filter(|&count| count <= MOST_LINE_ENDS)?;
        let characters_behind =
            program.nodes.iter().map(|node| if let Op::Behind(sets) = &node.op { sets.len() } else { 1 });
        let (behind, shared) = (characters_behind.max()? * char::MAX_LEN_UTF8 + 1, engine.clone());
        let limits = Limits { subject: Limits::LONGEST_SUBJECT, steps: None };
        let scanners = Pool::new(Box::new(move || Scanner::new(&shared.program, limits)) as _);
        Strategy::of(program).cuts_subject(grammar).then_some(SafeCuts { engine, line_ends, behind, scanners })
    }

    /// Whether `text` can be cut at the start of the line with this number. `starts` has each line's offset, and then
    /// the text's length.
    fn is_safe(&self, text: &[u8], starts: &[usize], line: usize, budget: &mut usize) -> Option<bool> {
        let (cut, first) = (starts[line], starts[line.checked_sub(self.line_ends)?]);
        let boundary_before = |at| (0..=at).rfind(|&at| self.engine.program.unit.is_boundary(text, at));
        let (from, last) = (boundary_before(first.checked_sub(self.behind)?)?, cut + self.behind);
        let to = *starts.get(starts.partition_point(|&start| start <= last) + self.line_ends)?;
        let mut matches = |part, starts| self.matches(text, part, starts, budget);
        let whole = matches(from..to, first..last)?;
        Some(whole == [matches(from..cut, first..cut)?, matches(cut..to, cut..last)?].concat())
    }

    /// Tries the pattern at each of `starts`, with a part of the text as the subject, and returns the matches.
    fn matches(
        &self,
        text: &[u8],
        part: Range<usize>,
        mut starts: Range<usize>,
        budget: &mut usize,
    ) -> Option<Vec<Outcome>> {
        let (program, mut scanner, mut outcomes) = (&self.engine.program, self.scanners.get(), Vec::new());
        let in_text = |range: Range<usize>| part.start + range.start..part.start + range.end;
        while !starts.is_empty() {
            *budget = budget.checked_sub(part.len())?;
            let mut search = scanner.search(program, Subject::new(&text[part.clone()]), None);
            search.confine(starts.start - part.start, starts.end - 1 - part.start, None);
            let Some(found) = search.next(&mut Quiet).ok()?.map(in_text) else { break };
            starts.start = program.unit.next(text, found.start);
            let places = program.assigned.iter().map(|&variable| search.place(variable).map(in_text));
            outcomes.push([Some(found)].into_iter().chain(places).collect());
        }
        Some(outcomes)
    }
}

impl CutFinder for SafeCuts {
    fn lines_wanted(&self) -> usize {
        PLACES + 2 * (self.line_ends + self.behind)
    }

    fn last_cut(&self, lines: &[u8]) -> Option<usize> {
        let starts: Vec<_> = memchr::memchr_iter(b'\n', lines).map(|end| end + 1).collect();
        let mut budget = MOST_BYTES_SEARCHED.max(4 * lines.len());
        (0..starts.len())
            .rfind(|&line| self.is_safe(lines, &starts, line, &mut budget) == Some(true))
            .map(|line| starts[line])
    }
}

impl std::fmt::Debug for SafeCuts {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.engine.sources.fmt(formatter)
    }
}
