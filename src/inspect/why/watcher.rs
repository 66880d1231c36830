//! Watches the search of a subject that has no match, for where it went wrong and what was expected there.
//!
//! Of all start positions it takes the one that got furthest through the pattern, and of that
//! one's failures, those at the furthest cursor. Each step of an `ARB` counts as a start position of
//! its own, or the answer would always be the end of the line.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::miss::Miss;
use crate::compile::{Deferred, NodeId, Op, Program, Variable, Visibility};
use crate::inspect::View;
use crate::record::Fault;
use crate::scanner::{Attempt, Observer, Sight};
use crate::syntax::builtins::{Place, Scan};
use crate::syntax::{Sources, Span};
use crate::value::Datum;

const MOST_EXPECTED: usize = 8;

/// For each node, the fewest primitives that the needle passes on its way there.
pub fn ranks(program: &Program) -> Vec<u32> {
    let mut ranks = vec![u32::MAX; program.nodes.len()];
    ranks[NodeId::FIRST.index()] = 0;
    for (id, node) in program.numbered() {
        let is_bead = matches!(
            node.op,
            Op::Null | Op::Open | Op::OpenWide | Op::Assign(..) | Op::Loop | Op::Round | Op::Again | Op::Leave
        );
        let rank = ranks[id.index()];
        for (next, rank) in [(node.cat, rank.saturating_add(u32::from(!is_bead))), (node.alt, rank)] {
            ranks[next.index()] = ranks[next.index()].min(rank);
        }
    }
    ranks
}

/// How one start position, or one step of an `ARB`, failed.
#[derive(Default)]
struct FailedTry {
    start: usize,
    /// Where the `ARB` stopped, or else `start`.
    resumed: usize,
    cursor: usize,
    rank: u32,
    /// How much of an expected string was there, if that was most of it.
    near_miss: usize,
    /// The nodes that failed at `cursor`.
    expected: Vec<Expected>,
}

struct Expected {
    node: NodeId,
    /// The values that it read, and what was wrong with them, as the end of a sentence.
    values: String,
    /// What was wrong with them, if anything, in words that do not depend on the subject.
    fault: Option<&'static str>,
    /// What the node was after, if it is a reader.
    wanted: Option<&'static str>,
}

/// What to say of one failed node.
enum Wording {
    /// What it was after, for a list of those.
    Wanted(String),
    Sentence(String),
}

/// How much a sentence says of one subject.
#[derive(Clone, Copy)]
enum Generality {
    Particular,
    General,
}

impl FailedTry {
    fn progress(&self) -> Option<impl Ord + use<>> {
        (!self.expected.is_empty()).then(|| {
            (self.rank, self.cursor.saturating_sub(self.resumed), self.near_miss, Reverse(self.start), self.cursor)
        })
    }
}

pub struct Watcher<'a> {
    view: &'a View,
    sources: &'a Sources,
    subject: &'a [u8],
    current: FailedTry,
    best: FailedTry,
    /// Where each construct was last begun, since `NOT` fails only at its end.
    begun: HashMap<Span, usize>,
}

impl<'a> Watcher<'a> {
    pub fn new(view: &'a View, sources: &'a Sources, subject: &'a [u8]) -> Self {
        Watcher {
            view,
            sources,
            subject,
            current: FailedTry::default(),
            best: FailedTry::default(),
            begun: HashMap::new(),
        }
    }

    /// What the search that it has watched came to.
    pub fn into_miss(mut self) -> Miss {
        self.begin_attempt(0, 0);
        let FailedTry { start, cursor, rank, .. } = self.best;
        Miss {
            start,
            cursor,
            node: self.best.expected.first().map(|expected| expected.node),
            rank,
            sentences: self.sentences(Generality::Particular),
            cause: self.sentences(Generality::General),
        }
    }

    fn begin_attempt(&mut self, start: usize, resumed: usize) {
        let last = std::mem::replace(&mut self.current, FailedTry { start, resumed, ..FailedTry::default() });
        if last.progress() > self.best.progress() {
            self.best = last;
        }
    }

    /// The node to name for a failure, and its cursor: a library pattern stands for its insides.
    fn culprit(&self, attempt: &Attempt, reached: usize) -> Option<(NodeId, usize)> {
        let program = &self.view.program;
        let veils = attempt.stacks.entered().filter(|&(by, _)| program.node(by).op == Op::Veil);
        match (veils.last(), &program.node(attempt.needle).op) {
            (Some((veil, cursor)), _) => {
                let is_token = program.provenance[veil.index()]
                    .scopes
                    .last()
                    .is_some_and(|scope| scope.visibility == Visibility::Veiled);
                is_token.then_some((veil, cursor))
            }
            (None, Op::Refute) => {
                Some((attempt.needle, *self.begun.get(&program.provenance[attempt.needle.index()].span)?))
            }
            (None, Op::Again | Op::CountedRound | Op::CountedAgain | Op::CountedLeave | Op::Once(_)) => None,
            (None, _) => Some((attempt.needle, reached)),
        }
    }

    fn values(&self, op: &Op, attempt: &Attempt) -> String {
        let mut variables = Vec::new();
        if let Op::Deferred(deferred) = op {
            deferred
                .expression()
                .each_variable(&mut |id| variables.extend(Some(id).filter(|id| !variables.contains(id))));
        }
        let value = |id| attempt.machine.variable(id, self.subject).unwrap_or(Datum::Text(b"")).describe();
        let name = |id| self.view.program.variable(id).name();
        let values: Vec<_> = variables.into_iter().map(|id| format!("{} = {}", name(id), value(id))).collect();
        let fault = attempt
            .unfit
            .map(|(reason, operand)| format!(": {}", attempt.machine.describe(reason, operand, self.subject)));
        format!("{}{}{}", if values.is_empty() { "" } else { ", with " }, values.join(", "), fault.unwrap_or_default())
    }

    fn expectation(&self, expected: &Expected, detail: Generality) -> Wording {
        let (id, general) = (expected.node, expected.fault.unwrap_or_default());
        let values = if let Generality::Particular = detail { &expected.values } else { general };
        let (program, label) = (&self.view.program, &self.view.labels[id.index()]);
        let provenance = &program.provenance[id.index()];
        let is_in_library =
            provenance.scopes.iter().any(|scope| scope.visibility == Visibility::Open && scope.is_library);
        Wording::Wanted(match &program.node(id).op {
            _ if let Some(wanted) = expected.wanted => wanted.to_owned(),
            _ if is_in_library && let Some(field) = self.field_around(id) => format!("the {field}"),
            Op::Text(..) if is_in_library && let Some(field) = self.field_before(id) => {
                format!("{label} after the {field}")
            }
            Op::Veil => match provenance.scopes.last().map_or("", |scope| &scope.name) {
                private if private.starts_with('_') => format!("the{}", private.replace('_', " ").to_lowercase()),
                name => name.to_owned(),
            },
            Op::Deferred(deferred) if matches!(**deferred, Deferred::Test(_)) => {
                return Wording::Sentence(format!("the test {label} failed{values}"));
            }
            Op::Abort | Op::Fail => return Wording::Sentence(format!("the needle reached {label}")),
            Op::Meet => self.sources.spelling(provenance.span),
            Op::Place(Place::Rpos, 0) => format!("{label} (the end of the line)"),
            Op::Scan(Scan::Break | Scan::Breakx, _) => format!("{label} (nothing after this stops it)"),
            _ => format!("{label}{values}"),
        })
    }

    /// The capture that a node of one of the library's whole lines is directly in.
    fn field_around(&self, id: NodeId) -> Option<&str> {
        let (program, mut depth) = (&self.view.program, 0);
        let (end, _) = program.numbered().skip(id.index()).find(|(_, node)| {
            depth += i32::from(node.op == Op::Open) - i32::from(matches!(node.op, Op::Assign(..)));
            depth < 0
        })?;
        self.field_ended_by(end)
    }

    fn field_before(&self, id: NodeId) -> Option<&str> {
        let before = NodeId(id.0 - 1);
        self.field_ended_by(before).filter(|_| self.view.program.node(before).cat == id)
    }

    fn field_ended_by(&self, id: NodeId) -> Option<&str> {
        let program = &self.view.program;
        let Op::Assign(variable, _) = program.node(id).op else { return None };
        let Variable::Capture(name) = program.variable(variable) else { return None };
        self.sources.is_library(program.provenance[id.index()].span).then_some(name)
    }

    fn sentences(&self, detail: Generality) -> Vec<String> {
        let (mut expected, mut others) = (Vec::new(), Vec::new());
        for failed in &self.best.expected {
            let (list, text) = match self.expectation(failed, detail) {
                Wording::Wanted(wanted) => (&mut expected, wanted),
                Wording::Sentence(sentence) => (&mut others, sentence),
            };
            list.extend(Some(text).filter(|text| !list.contains(text)));
        }
        if expected.len() > MOST_EXPECTED {
            expected.truncate(MOST_EXPECTED);
            expected.push("others".to_owned());
        }
        let Some((last, rest)) = expected.split_last() else { return others };
        let list = if rest.is_empty() { last.clone() } else { format!("{} or {last}", rest.join(", ")) };
        let outer = |failed: &Expected| {
            self.view.program.provenance[failed.node.index()].scopes.iter().rfind(|scope| {
                scope.visibility == Visibility::Open && !(scope.is_library && scope.name.starts_with('_'))
            })
        };
        let names: Vec<_> = self.best.expected.iter().map(|node| outer(node).map(|scope| &scope.name)).collect();
        let within = names[0].filter(|_| names.iter().all(|name| *name == names[0])).map(|name| format!(", in {name}"));
        std::iter::once(format!("expected {list}{}", within.unwrap_or_default())).chain(others).collect()
    }
}

impl Observer for Watcher<'_> {
    const SIGHT: Sight = Sight::Attempts;

    fn start(&mut self, start: usize) {
        self.begin_attempt(start, start);
    }

    fn attempt(&mut self, attempt: &Attempt) {
        let program = &self.view.program;
        if matches!(program.node(attempt.needle).op, Op::Open | Op::OpenWide) {
            self.begun.insert(program.provenance[attempt.needle.index()].span, attempt.cursor);
        }
        if let Some(to) = attempt.to
            && let (Op::Arb, _) | (Op::Bal(_) | Op::Scan(Scan::Breakx, _), true) =
                (&program.node(attempt.needle).op, attempt.is_retry)
            && attempt.stacks.entered().next().is_none()
        {
            self.begin_attempt(self.current.start, to);
        }
        let (reached, wanted) = match attempt.fault {
            Some(Fault::Invalid { at, expected }) => (at.max(attempt.cursor), Some(expected)),
            // A reader says nothing new when it is tried inside what it has read.
            _ if matches!(program.node(attempt.needle).op, Op::Read(_)) => return,
            _ => (attempt.cursor, None),
        };
        if attempt.to.is_some() || attempt.is_retry || reached < self.current.cursor {
            return;
        }
        let culprit = self.culprit(attempt, reached);
        let Some((id, cursor)) = culprit.filter(|&(_, cursor)| cursor >= self.current.cursor) else { return };
        if cursor > self.current.cursor {
            self.current.expected.clear();
            (self.current.cursor, self.current.near_miss) = (cursor, 0);
        }
        let outermost = attempt.stacks.entered().last().map_or(id, |(by, _)| by);
        self.current.rank = self.current.rank.max(self.view.ranks[outermost.index()]);
        let op = &program.node(id).op;
        if let Op::Text(text, _) = op {
            let shared = text.iter().zip(&self.subject[cursor..]).take_while(|(ours, theirs)| ours == theirs).count();
            self.current.near_miss = self.current.near_miss.max(if 2 * shared > text.len() { shared } else { 0 });
        }
        if self.current.expected.len() < 8 * MOST_EXPECTED && self.current.expected.iter().all(|known| known.node != id)
        {
            let (values, fault) = (self.values(op, attempt), attempt.unfit.map(|(reason, _)| reason));
            self.current.expected.push(Expected { node: id, values, fault, wanted });
        }
    }
}
