//! Every faster way must give the answers of the plainest one.
//!
//! The referee is the scanner on the untuned node array with no shortcut at all, as `--trace` runs it.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use super::generate::{Choices, subject};
use super::tunings::TUNINGS;
use crate::advice::{self, Interest, Usage};
use crate::compile::{Extent, Options, Program, Start, Variables};
use crate::engine::Engine;
use crate::filter::{Allowed, FilterWorkspace, Need};
use crate::matcher::{SafeCuts, TextMatcher};
use crate::scanner::{Limits, Observer, Quiet, Scanner, Search, Sight, Starts};
use crate::strategy::Strategy;
use crate::syntax::Source;
use crate::text::{Case, CutFinder, Newline, Simd, Subject, Unit};

/// Each match, with the value of every variable.
pub type Findings = Vec<(Range<usize>, Vec<Option<Vec<u8>>>)>;

struct Referee;

impl Observer for Referee {
    const SIGHT: Sight = Sight::Steps;
}

/// No filter, each filter alone, and the choice among all.
pub fn each_filter() -> [Allowed; 7] {
    let none = Allowed { literals: false, bits: None, dfa: false, scanner_alone: false, coarse_alone: false };
    let bits = |simd| Allowed { bits: Some(simd), ..none };
    [
        none,
        Allowed { literals: true, ..none },
        bits(Simd::best()),
        bits(Simd::PORTABLE),
        Allowed { coarse_alone: true, ..bits(Simd::best()) },
        Allowed { dfa: true, ..none },
        Allowed::all(),
    ]
}

/// `None` if it takes more than `steps`.
fn matches(
    program: &Program,
    subject: Subject,
    starts: Option<Starts>,
    steps: u64,
    observer: &mut impl Observer,
) -> Option<Findings> {
    let mut scanner = Scanner::new(program, Limits { steps: Some(steps), ..Limits::default() });
    let (mut search, mut found) = (scanner.search(program, subject, starts), Vec::new());
    while let Some(range) = search.next(observer).ok()? {
        found.push((range, values(program, &search)));
    }
    Some(found)
}

/// Checks that the scanner gives the same places when it finds several matches at a time.
fn check_queued(program: &Program, subject: Subject, starts: Option<Starts>, expected: &Findings) {
    let mut scanner = Scanner::new(program, Limits::default());
    let mut search = scanner.search(program, subject, starts);
    let first = search.first_place().expect("an answer");
    let places: Vec<_> = std::iter::successors(first, |_| search.next_place().expect("an answer")).collect();
    assert_eq!(places, expected.iter().map(|(range, _)| range.clone()).collect::<Vec<_>>());
}

/// The matches that the plainest scanner finds with a program that is linked to be shown. `None` if that takes long.
pub fn referee(plain: &Program, text: &[u8]) -> Option<Findings> {
    matches(plain, Subject::new(text), None, 20_000, &mut Referee)
}

/// The matches of each line of a block, as a search with this filter finds them.
/// Checks on the way that lines come whole and in order, and that a sure one does match.
pub fn filtered(engine: &Engine, block: &[u8], newline: Newline, need: Need, allowed: Allowed) -> Vec<Findings> {
    let lines: Vec<_> = newline.lines(block, 0).collect();
    let (mut all, mut next) = (vec![Vec::new(); lines.len()], 0);
    let flow = engine.filter(newline, need, allowed).each(block, &mut FilterWorkspace::default(), |candidate| {
        next += lines[next..].iter().position(|&line| line == candidate.line).expect("a later line of the block") + 1;
        let found = matches(&engine.program, candidate.line.subject(block), candidate.starts, 10_000_000, &mut Quiet)
            .expect("an answer");
        assert!(!candidate.is_sure || !found.is_empty(), "{allowed:?} is wrongly sure of line {next}");
        if Strategy::of(&engine.program).queues_matches() {
            check_queued(&engine.program, candidate.line.subject(block), candidate.starts, &found);
        }
        all[next - 1] = found;
        ControlFlow::Continue(!all[next - 1].is_empty())
    });
    assert_eq!(flow, ControlFlow::Continue(0));
    all
}

/// The matches of a text that is one subject. Checks on the way any verdict that the filter gives on it or its lines.
fn as_one_subject(engine: &Arc<Engine>, text: &[u8], allowed: Allowed) -> Findings {
    let (matcher, program) = (TextMatcher::new(engine.clone(), Limits::default(), allowed), &engine.program);
    for part in text.split_inclusive(|&byte| byte == b'\n').take(8).chain([text]) {
        let Some(verdict) = matcher.filter().verdict(part) else { continue };
        match matches(program, Subject::new(part), None, 10_000_000, &mut Quiet) {
            Some(found) => assert_eq!(verdict, !found.is_empty(), "{}", part.escape_ascii()),
            // The referee has not been over this part alone, so it may reach the step limit.
            None => assert!(!program.effects.is_linear, "no answer for {}", part.escape_ascii()),
        }
    }
    let (mut workspace, mut found) = (matcher.workspace(), Vec::new());
    let Some(mut progress) = matcher.begin(text, &mut workspace) else { return found };
    while let ControlFlow::Continue(()) = matcher.advance(text, &mut progress, &mut workspace, |search, _| {
        let range = search.next(&mut Quiet).expect("an answer");
        ControlFlow::Continue(range.map(|range| found.push((range, values(program, search)))).is_some())
    }) {}
    if let Some(finder) = matcher.only_string() {
        let plain = finder.find_iter(text).map(|start| (start..start + finder.needle().len(), Vec::new()));
        assert_eq!(plain.collect::<Findings>(), found);
    }
    found
}

/// The matches of a text that is cut wherever its first lines show that to be safe. `None` if the pattern allows no cut.
fn in_safe_parts(engine: &Arc<Engine>, text: &[u8]) -> Option<Findings> {
    let (cuts, mut start, mut found) = (SafeCuts::new(engine.clone())?, 0, Vec::new());
    let mut search = |part: Range<usize>| {
        let of_part = matches(&engine.program, Subject::new(&text[part.clone()]), None, 10_000_000, &mut Quiet);
        let moved = |(range, values): (Range<usize>, _)| (part.start + range.start..part.start + range.end, values);
        found.extend(of_part.expect("an answer").into_iter().map(moved));
    };
    for end in memchr::memchr_iter(b'\n', text) {
        if let Some(cut) = cuts.last_cut(&text[start..=end]) {
            search(start..start + cut);
            start += cut;
        }
    }
    search(start..text.len());
    Some(found)
}

pub fn values(program: &Program, search: &Search) -> Vec<Option<Vec<u8>>> {
    program.assigned.iter().map(|&id| search.value(id).map(|value| value.to_vec())).collect()
}

/// Whether the pattern draws the warning that it can never match, without any "unless".
pub fn is_said_never_to_match(engine: &Engine, newline: Option<Newline>) -> bool {
    let warnings = advice::warnings(engine, Usage { newline, interest: Interest::Matches });
    warnings.iter().any(|warning| warning.plain(&engine.sources).starts_with("warning: this pattern can never match\n"))
}

pub fn filters_agree_with_scanner(choices: &[u8]) {
    let mut choices = Choices(choices);
    let options = Options {
        case: choices.pick(&[Case::Exact, Case::Exact, Case::Exact, Case::Folded]),
        unit: choices.pick(&[Unit::CodePoint, Unit::CodePoint, Unit::CodePoint, Unit::CodePoint, Unit::Byte]),
        extent: choices.pick(&[Extent::Any, Extent::Any, Extent::Any, Extent::Any, Extent::Words, Extent::Subject]),
        start: if choices.below(10) == 9 { Start::Anchored } else { Start::Anywhere },
        tuning: choices.pick(&TUNINGS),
        ..Options::default()
    };
    let newline = choices.pick(&[Newline::Auto, Newline::Auto, Newline::Auto, Newline::Lf, Newline::Cr, Newline::Nul]);
    let (need, mut random, source) =
        (choices.pick(&[Need::Verdict, Need::Matches]), choices.random(), choices.source());
    let engine = match Engine::new(vec![Source::argument(&source)], options) {
        Ok(engine) if engine.program.nodes.len() < 20_000 => engine,
        // Some sets and regexes have no meaning for bytes, and nested counts can be too large.
        outcome => return assert!(options.unit == Unit::Byte || source.contains("2, 70"), "{source}: {outcome:?}"),
    };
    let (plain, may_be_invalid) = (engine.shown(None), random.bool());
    let referee_of_lines = |block: &[u8]| -> Option<Vec<Findings>> {
        newline.lines(block, 0).map(|line| referee(&plain, &block[line.start..line.end])).collect()
    };
    let (mut block, mut expected) = (Vec::new(), Vec::new());
    for left in (0..random.usize(1..40)).rev() {
        let mut line = subject(&mut random, may_be_invalid);
        line.extend((newline == Newline::Auto && random.u8(..4) == 0).then_some(b'\r'));
        line.extend((left > 0 || random.bool()).then_some(newline.terminator()));
        if let Some(found) = referee_of_lines(&line) {
            block.extend(line);
            expected.extend(found);
        }
    }
    let context = format!("{source}\n{options:?} {newline:?}\n{}", block.escape_ascii());
    let never_matches = is_said_never_to_match(&engine, Some(newline));
    assert!(!never_matches || expected.iter().all(Vec::is_empty), "a wrong warning for {context}");
    let engine = Arc::new(engine);
    let lean = engine.clone().assigning_only(Variables::from_iter([]));
    let ranges = |lines: &[Findings]| lines.iter().flatten().map(|(range, _)| range.clone()).collect::<Vec<_>>();
    let found = filtered(&lean, &block, newline, Need::Matches, each_filter()[0]);
    assert_eq!(ranges(&found), ranges(&expected), "with no captures, of {context}");
    if let Some(whole) = referee(&plain, &block) {
        for allowed in each_filter() {
            assert_eq!(
                as_one_subject(&engine, &block, allowed),
                whole,
                "the whole block with {allowed:?} of {context}"
            );
        }
        if let Some(in_parts) = in_safe_parts(&engine, &block) {
            assert_eq!(in_parts, whole, "the block in parts, of {context}");
        }
    }
    for allowed in each_filter() {
        let mut offered = 0;
        let counted =
            engine.filter(newline, Need::Count, allowed).each(&block, &mut FilterWorkspace::default(), |candidate| {
                let is_match = !expected[newline.count(&block, 0..candidate.line.start) as usize].is_empty();
                offered += u64::from(is_match);
                ControlFlow::Continue(is_match)
            });
        let matching = expected.iter().filter(|found| !found.is_empty()).count() as u64;
        assert_eq!(counted, ControlFlow::Continue(matching - offered), "the count with {allowed:?} of {context}");
        for (number, (found, expected)) in
            filtered(&engine, &block, newline, need, allowed).iter().zip(&expected).enumerate()
        {
            assert_eq!(found, expected, "line {} with {allowed:?} of {context}", number + 1);
        }
    }
}

pub fn regex_agrees_with_crate(choices: &[u8]) {
    let mut choices = Choices(choices);
    let (mut random, expression) = (choices.random(), choices.regex(5, &mut Some(0)));
    let pattern = crate::Pattern::new(&format!("RE(\"{expression}\")")).expect("a valid regex");
    // This is the engine inside the `regex` crate.
    let regex = regex_automata::meta::Regex::new(&expression).expect("a valid regex");
    for _ in 0..12 {
        let text = subject(&mut random, false);
        let ours: Vec<_> = pattern.find_iter(&text).map(|found| found.expect("an answer")).collect();
        let theirs: Vec<_> = regex.captures_iter(&text).collect();
        let context = format!("{expression} on {}", text.escape_ascii());
        let ranges = theirs.iter().filter_map(|groups| Some(groups.get_match()?.range()));
        assert_eq!(ours.iter().map(crate::Match::range).collect::<Vec<_>>(), ranges.collect::<Vec<_>>(), "{context}");
        for (found, groups) in ours.iter().zip(&theirs) {
            for (name, value) in found.captures() {
                assert_eq!(
                    value,
                    groups.get_group_by_name(name).map(|span| &text[span.range()]),
                    "{name} of {context}"
                );
            }
        }
    }
}
