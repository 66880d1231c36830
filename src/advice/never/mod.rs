//! The warning for a statement that can never match: whether it is due, and which components clash.

mod message;

use std::ops::Range;
use std::sync::Arc;

use super::proof::{self, Possibility, Universe};
use super::{Interest, Usage};
use crate::compile::{Kind, Look, Op, Start, Tree, Visibility};
use crate::engine::Engine;
use crate::filter::Shape;
use crate::syntax::builtins::Place;
use crate::syntax::{Diagnostic, Sources};
use crate::text::{Case, Newline};

/// What all the statements together may cost while none is known to be impossible, and what the
/// explanation of one may. The units are those of [`proof`].
const SEARCH_BUDGET: usize = 300_000;
const MESSAGE_BUDGET: usize = 2_000_000;
/// Most clashes are among this many neighbours, and so can be found in a pattern too hard to decide whole.
const NEIGHBOURS: usize = 3;

pub struct Prover {
    newline: Option<Newline>,
    interest: Interest,
    budget: usize,
}

/// Whether a number may have a sign right after punctuation, as in `1.2.3.4.-5`. That is all that
/// `IPV4 "." INT` can match, and it is never what was meant.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Signs {
    Anywhere,
    Plausible,
}

/// Components that follow one another, as the user wrote them.
struct Components<'e> {
    components: Vec<&'e Tree>,
    shapes: Vec<Shape>,
    /// Whether `--anchor` holds the first of them to position 0.
    is_anchored: bool,
    engine: &'e Engine,
}

/// Neighbouring components that cannot all match, though any fewer could.
struct Clash<'e> {
    row: Components<'e>,
    part: Range<usize>,
    signs: Signs,
}

impl Prover {
    pub fn new(usage: Usage) -> Self {
        Prover { newline: usage.newline, interest: usage.interest, budget: SEARCH_BUDGET }
    }

    pub fn warning(&mut self, statement: &Tree, engine: &Engine) -> Option<Box<Diagnostic>> {
        let is_library_pattern = is_closed(statement, &engine.sources) && matches!(statement.kind, Kind::Scope(..));
        if is_library_pattern || self.budget == 0 || fails_on_purpose(engine, self.interest) {
            return None;
        }
        let row = Components::of_statement(statement, engine);
        let suspects = self.impossible_part(&row, Signs::Plausible)?;
        let mut explainer = Prover { budget: MESSAGE_BUDGET, ..*self };
        let (suspects, signs) = match explainer.impossible_part(&row, Signs::Anywhere) {
            Some(suspects) => (suspects, Signs::Anywhere),
            None => (suspects, Signs::Plausible),
        };
        let clash = explainer.narrow(Clash { row, part: suspects, signs });
        let warning = explainer.explain(&clash, statement);
        self.budget = self.budget.saturating_sub(MESSAGE_BUDGET - explainer.budget);
        warning
    }

    /// Whether a statement of a mended pattern, and each alternative of it, is shown to have a plausible match.
    fn can_match(&mut self, engine: &Engine, statement: usize) -> bool {
        let statement = &engine.grammar.statements[statement];
        let ways = if let Kind::Alternation(ways) = &statement.kind { ways } else { std::slice::from_ref(statement) };
        ways.iter().all(|way| {
            let row = Components::of_statement(way, engine);
            self.decide(&row, 0..row.shapes.len(), Signs::Plausible) == Possibility::Possible
        })
    }

    fn decide(&mut self, row: &Components, part: Range<usize>, signs: Signs) -> Possibility {
        let sign = |sign: &[u8]| Shape::Text(sign.into(), Case::Exact);
        let no_sign = Shape::Not(Box::new(Shape::Alternation(vec![sign(b"+"), sign(b"-")])));
        let mut shapes = Vec::new();
        for index in part.clone() {
            shapes.extend(
                (signs == Signs::Plausible && index > part.start && row.is_number_after_mark(index))
                    .then_some(&no_sign),
            );
            shapes.push(&row.shapes[index]);
        }
        let anchor = Shape::At(Place::Pos, 0);
        if part.start == 0 && row.is_anchored {
            shapes.insert(0, &anchor);
        }
        proof::decide(&shapes, Universe { unit: row.engine.program.unit, newline: self.newline }, &mut self.budget)
    }

    fn impossible_part(&mut self, row: &Components, signs: Signs) -> Option<Range<usize>> {
        let all = 0..row.shapes.len();
        match self.decide(row, all.clone(), signs) {
            Possibility::Possible => None,
            Possibility::Impossible => Some(all),
            Possibility::Unknown => {
                let mut parts = (2..all.end.min(NEIGHBOURS + 1))
                    .flat_map(|width| (width..=all.end).map(move |end| end - width..end));
                parts.find(|part| self.decide(row, part.clone(), signs) == Possibility::Impossible)
            }
        }
    }

    /// Leaves out the components that play no part, and goes into one that fails alone.
    fn narrow<'e>(&mut self, Clash { row, mut part, signs }: Clash<'e>) -> Clash<'e> {
        let mut is_impossible =
            |part: Range<usize>| !part.is_empty() && self.decide(&row, part, signs) == Possibility::Impossible;
        while is_impossible(part.start..part.end - 1) {
            part.end -= 1;
        }
        while is_impossible(part.start + 1..part.end) {
            part.start += 1;
        }
        let alone = row.components[part.start];
        if part.len() == 1 && !is_closed(alone, &row.engine.sources) {
            for child in needed_parts(alone) {
                let inner = Components::of([&**child], row.engine);
                if let Some(part) = self.impossible_part(&inner, Signs::Anywhere) {
                    return self.narrow(Clash { row: inner, part, signs });
                }
            }
        }
        Clash { row, part, signs }
    }
}

impl<'e> Components<'e> {
    fn of_statement(statement: &'e Tree, engine: &'e Engine) -> Self {
        let edge = |side: usize| engine.grammar.edges.as_ref().map(|edges| &*edges[side]);
        let row = Components::of(edge(0).into_iter().chain([statement]).chain(edge(1)), engine);
        Components { is_anchored: engine.grammar.options.start == Start::Anchored, ..row }
    }

    fn of(trees: impl IntoIterator<Item = &'e Tree>, engine: &'e Engine) -> Self {
        let mut components = Vec::new();
        trees.into_iter().for_each(|tree| spread(tree, &engine.sources, &mut components));
        let shapes = Shape::of_parts(&components, &engine.grammar, engine.program.effects);
        Components { components, shapes, is_anchored: false, engine }
    }

    fn is_number_after_mark(&self, index: usize) -> bool {
        let is_number = matches!(&self.components[index].kind,
            Kind::Scope(scope, _) if scope.visibility == Visibility::Veiled && ["INT", "NUMBER"].contains(&&*scope.name));
        is_number
            && matches!(&self.shapes[index - 1], Shape::Text(text, _) if text.last().is_some_and(u8::is_ascii_punctuation))
    }
}

/// Appends the components that a tree is a sequence of.
fn spread<'e>(tree: &'e Tree, sources: &Sources, components: &mut Vec<&'e Tree>) {
    match &tree.kind {
        Kind::Sequence(_) | Kind::Capture(..) | Kind::Scope(..) | Kind::Framed(..) if !is_closed(tree, sources) => {
            tree.kind.children().for_each(|child| spread(child, sources, components));
        }
        _ => components.push(tree),
    }
}

/// Whether the user did not write a tree's parts: it is from the library, or is one `RE` or `PAST`.
fn is_closed(tree: &Tree, sources: &Sources) -> bool {
    tree.kind.children().all(|child| sources.is_library(child.span) || child.span == tree.span)
}

/// The parts of a tree that explain why it cannot match, if they cannot.
fn needed_parts(tree: &Tree) -> &[Arc<Tree>] {
    match &tree.kind {
        Kind::Alternation(items) => &items[..1],
        Kind::Repeat(body, _)
        | Kind::Look(Look::Ahead | Look::Atomic, body)
        | Kind::Both(body, _)
        | Kind::Except(body, _) => std::slice::from_ref(body),
        _ => &[],
    }
}

/// Whether it prints as it goes or is being watched, and uses `FAIL` or `ABORT` to go on or to stop.
fn fails_on_purpose(engine: &Engine, interest: Interest) -> bool {
    let program = &engine.program;
    (program.effects.shows_failure || interest == Interest::Steps)
        && program.nodes.iter().any(|node| matches!(node.op, Op::Fail | Op::Abort))
}
