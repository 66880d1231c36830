//! The usual mends of a pattern that matches too little, and the search for the fewest that work.
//!
//! A mend is an edit of the source, so what is offered is just what was compiled and tried. Each
//! but the one for escapes only adds matches. So if all of them together do not work, none will,
//! and that is found out with one more compilation.

mod finder;

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex};

use self::finder::MendFinder;
use super::edits::{Edit, LONGEST_SOURCE, compile_with, edited, with_edits};
use crate::compile::{Notation, Options};
use crate::engine::Engine;
use crate::scanner::{Limits, Quiet, Scanner};
use crate::syntax::{self, Origin, Sources, Span};
use crate::text::{Newline, Subject};
use crate::threads::lock;

/// How many mended patterns are kept compiled.
const MOST_KEPT: usize = 256;
/// What the try of a mend may cost. That is a tenth of a search's limit or less, since it is only advice.
const STEPS_FOR_A_SUBJECT: u64 = 100_000;
const STEPS_FOR_A_BYTE: u64 = 100;

/// A set of a [`Mender`]'s mends, with a bit for each.
type Choice = u64;

/// Why a component matches less than it seems to. Where two mends would do, the later is offered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Cause {
    Escape,
    Token,
    Run,
    Anchors,
    Bal,
    Break,
}

#[derive(Debug)]
struct Mend {
    cause: Cause,
    span: Span,
    edits: Vec<Edit>,
}

#[derive(Debug)]
pub struct Mender {
    sources: Sources,
    options: Options,
    mends: Vec<Mend>,
    compiled: Mutex<HashMap<Choice, Option<Arc<Engine>>>>,
}

/// The mends that make a pattern work.
pub struct Mended<'m> {
    sources: &'m Sources,
    mends: Vec<&'m Mend>,
}

impl Mender {
    /// `newline` is what ends a subject, or `None` if a subject has many lines.
    pub fn new(engine: &Engine, newline: Option<Newline>) -> Self {
        let options = engine.grammar.options;
        let own = || engine.sources.iter().filter(|(_, source)| source.origin != Origin::Library);
        let is_mended = options.notation == Notation::Patterns
            && own().map(|(_, source)| source.text.len()).sum::<usize>() <= LONGEST_SOURCE;
        let sources = Sources(own().filter(|_| is_mended).map(|(_, source)| source.clone()).collect());
        let module = syntax::parse(sources.iter(), options.dialect).unwrap_or_default();
        let mut mends = MendFinder::of(&module, &sources, newline);
        mends.truncate(Choice::BITS as usize);
        mends.sort_by_key(|mend| mend.cause);
        Mender { sources, options, mends, compiled: Mutex::default() }
    }

    /// All the mends, if the pattern `works` with them. Those of escapes are added only if they are needed.
    pub(super) fn works_with_all(&self, mut works: impl FnMut(&Engine) -> bool) -> Option<Choice> {
        let choose = |is_chosen: &dyn Fn(&Mend) -> bool| {
            self.mends.iter().rev().fold(0, |choice: Choice, mend| choice << 1 | Choice::from(is_chosen(mend)))
        };
        let mut choices = vec![choose(&|mend| mend.cause != Cause::Escape), choose(&|_| true)];
        choices.dedup();
        choices.into_iter().find(|&choice| choice != 0 && self.compiled(choice).is_some_and(|engine| works(&engine)))
    }

    /// The fewest mends with which the pattern `works`. `None` if none do, or none are needed.
    pub fn find(&self, mut works: impl FnMut(&Engine) -> bool) -> Option<Mended<'_>> {
        let mut choice = self.works_with_all(&mut works)?;
        let mut works = |choice| self.compiled(choice).is_some_and(|engine| works(&engine));
        for bit in (0..self.mends.len()).map(|index| 1 << index) {
            if choice & bit != 0 && works(choice & !bit) {
                choice &= !bit;
            }
        }
        let mut mends: Vec<_> = self.chosen(choice).collect();
        mends.sort_by_key(|mend| mend.span.start);
        (choice != 0).then_some(Mended { sources: &self.sources, mends })
    }

    /// The fewest mends with which the pattern matches a subject, and the text that it then matches.
    pub fn find_for<'s>(&self, subject: &'s [u8]) -> Option<(Mended<'_>, &'s [u8])> {
        let mut matched = &subject[..0];
        let mended = self.find(|engine| first_match(engine, subject).inspect(|text| matched = text).is_some())?;
        Some((mended, matched))
    }

    fn chosen(&self, choice: Choice) -> impl Iterator<Item = &Mend> {
        self.mends.iter().enumerate().filter(move |(index, _)| choice >> index & 1 != 0).map(|(_, mend)| mend)
    }

    fn compiled(&self, choice: Choice) -> Option<Arc<Engine>> {
        let mut compiled = lock(&self.compiled);
        if compiled.len() == MOST_KEPT {
            compiled.clear();
        }
        let compile = || compile_with(&self.sources, self.options, &edits_of(self.chosen(choice))).map(Arc::new);
        compiled.entry(choice).or_insert_with(compile).clone()
    }
}

impl Mended<'_> {
    /// The first component that is mended.
    pub fn span(&self) -> Span {
        self.mends[0].span
    }

    /// What is wrong with the components, as a sentence.
    pub fn reason(&self) -> String {
        let mut reasons: Vec<_> = self.mends.iter().map(|mend| mend.reason(self.sources)).collect();
        let mut seen = HashSet::new();
        reasons.retain(|reason| seen.insert(reason.clone()));
        reasons.join(", and ")
    }

    /// Each change, as in `OPT(BAL) for BAL`.
    pub fn changes(&self) -> String {
        let change = |mend: &&Mend| {
            let new = edited(self.sources.text(mend.span), mend.span.start, mend.edits.iter());
            format!("{new} for {}", self.sources.spelling(mend.span))
        };
        self.mends.iter().map(change).collect::<Vec<_>>().join(" and ")
    }

    /// The whole pattern if it is short enough to show, and else the changes.
    pub fn text(&self) -> String {
        with_edits(self.sources, &edits_of(self.mends.iter().copied())).unwrap_or_else(|| self.changes())
    }
}

impl Mend {
    fn reason(&self, sources: &Sources) -> String {
        let typed = sources.spelling(self.span);
        match self.cause {
            Cause::Escape => "strings have no escapes".to_owned(),
            Cause::Token => format!("{typed} never matches just a part of a longer token"),
            Cause::Run => format!("{typed} gives no character back"),
            Cause::Anchors => "under -U, ^ and $ are the ends of the input and not of a line".to_owned(),
            Cause::Bal => "BAL is never empty".to_owned(),
            Cause::Break => format!("{typed} fails if none of its characters follows"),
        }
    }
}

/// The mends' edits. Where two meet, what closes the first comes before what opens the second.
fn edits_of<'m>(mends: impl Iterator<Item = &'m Mend>) -> Vec<Edit> {
    let mut mends: Vec<_> = mends.collect();
    mends.sort_by_key(|mend| mend.span.start);
    mends.into_iter().flat_map(|mend| mend.edits.iter().cloned()).collect()
}

/// The text of the first match. A subject that costs much more than its length counts as having none.
pub fn first_match<'s>(engine: &Engine, subject: &'s [u8]) -> Option<&'s [u8]> {
    let limits =
        Limits { steps: Some(STEPS_FOR_A_SUBJECT + STEPS_FOR_A_BYTE * subject.len() as u64), ..Limits::default() };
    let mut scanner = Scanner::new(&engine.program, limits);
    let found = scanner.search(&engine.program, Subject::new(subject), None).next(&mut Quiet);
    Some(&subject[found.ok()??])
}
