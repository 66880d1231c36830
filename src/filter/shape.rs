//! A pattern relaxed to a regular language, which every filter starts from.
//!
//! A shape matches wherever the pattern does, from the same start. It is exact if the reverse holds
//! too. `SPAN` and `BREAK` stay exact, as a run and a look at the next character.

use std::sync::Arc;

use crate::compile::{Deferred, Effects, Grammar, Kind, Look, Op, RuleId, Run, Set, Start, Tree, any_bead};
use crate::syntax::Assignment;
use crate::syntax::builtins::{Place, Scan};
use crate::text::{Case, CharSet, Class};
use crate::value::{Expr, VarId};

/// Deeper parts relax to "anything", which bounds the recursion of every filter.
const DEEPEST: usize = 60;
/// How many nodes may be copied in for calls and back-references.
const MOST_COPIED: u32 = 600;
/// Each alphabet is one more set to mark, so after this many the rest are "anything".
const MOST_ALPHABETS: usize = 8;
/// The start of a match is followed past this many runs that may cross a line end.
const MOST_CROSSINGS: usize = 2;

#[derive(Clone, Debug)]
pub enum Shape {
    Text(Arc<[u8]>, Case),
    Run(Run),
    /// `Before`, `NotBefore`, `After` or `NotAfter`.
    Peek(Scan, Set),
    /// Sets whose members are one byte long.
    Behind(Arc<[Set]>),
    /// `Pos` or `Rpos`.
    At(Place, usize),
    Ahead(Box<Shape>),
    Not(Box<Shape>),
    Sequence(Vec<Shape>),
    Alternation(Vec<Shape>),
    Repeat(Box<Shape>, u32, Option<u32>),
    /// The first shape, where the second matches the same text, or does not. The filters use only the first.
    Both(Box<[Shape; 2]>),
    Except(Box<[Shape; 2]>),
}

impl Shape {
    const EMPTY: Shape = Shape::Sequence(Vec::new());

    /// The shape of a grammar, and whether it is exact.
    pub fn of(grammar: &Grammar, effects: Effects) -> (Shape, bool) {
        let mut relaxer = Relaxer::new(grammar, effects);
        let shape = relaxer.relax(&grammar.root, Follows::Nothing);
        let anchor = (grammar.options.start == Start::Anchored).then_some(Shape::At(Place::Pos, 0));
        (Shape::sequence(anchor.into_iter().chain([shape])), relaxer.is_exact)
    }

    /// The shapes of some parts of a grammar, which can be put side by side.
    pub fn of_parts(parts: &[&Tree], grammar: &Grammar, effects: Effects) -> Vec<Shape> {
        let mut relaxer = Relaxer::new(grammar, effects);
        parts.iter().map(|part| relaxer.relax(part, Follows::More)).collect()
    }

    pub(super) fn sequence(items: impl IntoIterator<Item = Shape>) -> Shape {
        let mut flat = Vec::new();
        for item in items {
            match item {
                Shape::Sequence(inner) => flat.extend(inner),
                other => flat.push(other),
            }
        }
        if flat.len() == 1 { flat.swap_remove(0) } else { Shape::Sequence(flat) }
    }

    fn run(set: &Set, min: u32, max: u32) -> Shape {
        if max == 0 { Shape::EMPTY } else { Shape::Run(Run { set: set.clone(), min, max }) }
    }

    pub fn steps(&self) -> &[Shape] {
        match self {
            Shape::Sequence(items) => items,
            other => std::slice::from_ref(other),
        }
    }

    pub fn may_be_empty(&self) -> bool {
        match self {
            Shape::Text(..) => false,
            Shape::Run(run) => run.min == 0,
            Shape::Sequence(items) => items.iter().all(Shape::may_be_empty),
            Shape::Alternation(items) => items.iter().any(Shape::may_be_empty),
            Shape::Repeat(body, min, _) => *min == 0 || body.may_be_empty(),
            Shape::Both(parts) | Shape::Except(parts) => parts[0].may_be_empty(),
            Shape::Peek(..) | Shape::Behind(_) | Shape::At(..) | Shape::Ahead(_) | Shape::Not(_) => true,
        }
    }

    /// A shape that every match of this one starts with, as far as the end of its first line. So it can be looked
    /// for a line at a time.
    pub(super) fn start_within_line(&self) -> Shape {
        Shape::first_line_of(self.steps(), MOST_CROSSINGS)
    }

    fn first_line_of(steps: &[Shape], crossings: usize) -> Shape {
        let (mut kept, line_end) = (Vec::new(), Shape::At(Place::Rpos, 0));
        for (index, step) in steps.iter().enumerate() {
            match step {
                _ if step.is_within_line() => kept.push(step.clone()),
                Shape::Peek(..) | Shape::Behind(_) | Shape::At(..) | Shape::Ahead(_) | Shape::Not(_) => {}
                Shape::Text(text, case) => {
                    let first_line = text.split(|&byte| byte == b'\n').next().filter(|line| !line.is_empty());
                    kept.extend(first_line.map(|line| Shape::Text(line.into(), *case)).into_iter().chain([line_end]));
                    break;
                }
                // Such a run either stops within the line, or goes on to its end.
                Shape::Run(run) if crossings > 0 && run.set.set != CharSet::everything() => {
                    let within =
                        Shape::sequence([step.clone(), Shape::first_line_of(&steps[index + 1..], crossings - 1)]);
                    let beyond = Shape::sequence([Shape::run(&run.set, 0, run.max), line_end]);
                    kept.push(Shape::Alternation(vec![within, beyond]));
                    break;
                }
                _ => break,
            }
        }
        Shape::sequence(kept)
    }

    fn is_within_line(&self) -> bool {
        let lacks_line_end = |set: &Set| !set.contains(Some('\n'));
        match self {
            Shape::Text(text, _) => !text.contains(&b'\n'),
            Shape::Run(Run { set, .. }) | Shape::Peek(_, set) => lacks_line_end(set),
            Shape::Behind(sets) => sets.iter().all(lacks_line_end),
            Shape::At(..) => false,
            Shape::Ahead(body) | Shape::Not(body) | Shape::Repeat(body, ..) => body.is_within_line(),
            Shape::Sequence(items) | Shape::Alternation(items) => items.iter().all(Shape::is_within_line),
            Shape::Both(parts) | Shape::Except(parts) => parts[0].is_within_line(),
        }
    }

    /// The same text, wherever it stands.
    fn anywhere(self) -> Shape {
        match self {
            Shape::Peek(..) | Shape::Behind(_) | Shape::At(..) | Shape::Ahead(_) | Shape::Not(_) => Shape::EMPTY,
            Shape::Sequence(items) => Shape::sequence(items.into_iter().map(Shape::anywhere)),
            Shape::Alternation(items) => Shape::Alternation(items.into_iter().map(Shape::anywhere).collect()),
            Shape::Repeat(body, min, max) => Shape::Repeat(Box::new(body.anywhere()), min, max),
            Shape::Both(parts) | Shape::Except(parts) => parts[0].clone().anywhere(),
            Shape::Text(..) | Shape::Run(_) => self,
        }
    }
}

/// Where nothing follows, it does not matter where a match ends, so the least of it will do.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Follows {
    Nothing,
    More,
}

struct Relaxer<'g> {
    grammar: &'g Grammar,
    effects: Effects,
    anything: Set,
    is_exact: bool,
    depth: usize,
    copied: u32,
    widenings: usize,
    calls: Vec<RuleId>,
}

impl<'g> Relaxer<'g> {
    fn new(grammar: &'g Grammar, effects: Effects) -> Self {
        let anything = Set::new(Class::new(CharSet::everything(), grammar.options.unit), b"");
        Relaxer { grammar, effects, anything, is_exact: true, depth: 0, copied: 0, widenings: 0, calls: Vec::new() }
    }

    fn inexact(&mut self, shape: Shape) -> Shape {
        self.is_exact = false;
        shape
    }

    fn any_text(&self) -> Shape {
        Shape::run(&self.anything, 0, Run::ENDLESS)
    }

    /// Stands in for something that no regular language describes: any text in its alphabet.
    fn widen(&mut self, tree: &Tree, follows: Follows) -> Shape {
        let (unit, min) = (self.grammar.options.unit, u32::from(!tree.may_be_empty));
        let alphabet = (self.widenings < MOST_ALPHABETS).then(|| alphabet(tree, self.grammar)).flatten();
        let set = alphabet.map_or_else(|| self.anything.clone(), |alphabet| Set::new(Class::new(alphabet, unit), b""));
        self.widenings += 1;
        self.inexact(Shape::run(&set, min, if follows == Follows::More { Run::ENDLESS } else { min }))
    }

    fn relax(&mut self, tree: &Tree, follows: Follows) -> Shape {
        if self.depth == DEEPEST {
            return self.widen(tree, follows);
        }
        self.depth += 1;
        let shape = self.compound(tree, follows);
        self.depth -= 1;
        shape
    }

    fn compound(&mut self, tree: &Tree, mut follows: Follows) -> Shape {
        match &tree.kind {
            Kind::Leaf(op) => self.primitive(tree, op, follows),
            Kind::Sequence(items) => {
                let mut backwards = Vec::new();
                for item in items.iter().rev() {
                    let shape = self.relax(item, follows);
                    follows = if shape.steps().is_empty() { follows } else { Follows::More };
                    backwards.push(shape);
                }
                Shape::sequence(backwards.into_iter().rev())
            }
            Kind::Alternation(items) => {
                let ways: Vec<_> = items.iter().map(|item| self.relax(item, follows)).collect();
                let is_moot = follows == Follows::Nothing && ways.iter().any(|way| way.steps().is_empty());
                if is_moot { Shape::EMPTY } else { Shape::Alternation(ways) }
            }
            Kind::Capture(body, ..) | Kind::Scope(_, body) | Kind::Framed(_, body) => self.relax(body, follows),
            Kind::Repeat(body, repeat) => {
                let widenings = self.widenings;
                let shape = self.relax(body, Follows::More);
                match (follows, repeat.min) {
                    (Follows::Nothing, 0) => Shape::EMPTY,
                    // As a loop, bit streams would go round once for each character.
                    (_, min) if let Shape::Run(Run { set, min: 1, max: 1 }) = &shape => {
                        let max = if follows == Follows::Nothing { Some(min) } else { repeat.max };
                        Shape::run(set, min, max.unwrap_or(Run::ENDLESS))
                    }
                    (Follows::Nothing, min) => Shape::Repeat(Box::new(shape), min, Some(min)),
                    // A loop around a widened part rules out little more than that part, and costs far more.
                    _ if self.widenings > widenings => self.widen(tree, follows),
                    _ => Shape::Repeat(Box::new(shape), repeat.min, repeat.max),
                }
            }
            Kind::Counted(..) => self.widen(tree, follows),
            Kind::Look(Look::Atomic, body) => {
                self.is_exact &= follows == Follows::Nothing || body.primitive().is_some_and(Op::is_plain);
                self.relax(body, follows)
            }
            Kind::Look(Look::Ahead, body) => Shape::Ahead(Box::new(self.relax(body, Follows::Nothing))),
            Kind::Look(Look::Not, body) => match self.apart(body, Follows::Nothing) {
                (shape, true) => Shape::Not(Box::new(shape)),
                (_, false) => self.inexact(Shape::EMPTY),
            },
            Kind::Both(first, second) | Kind::Except(first, second) => {
                let (first, widenings) = (self.relax(first, Follows::More), self.widenings);
                let (second, is_exact) = self.apart(second, Follows::More);
                // What the filters do not use costs them nothing.
                self.widenings = widenings;
                self.inexact(match tree.kind {
                    Kind::Both(..) => Shape::Both(Box::new([first, second])),
                    _ if is_exact => Shape::Except(Box::new([first, second])),
                    _ => first,
                })
            }
        }
    }

    /// A part's shape, and whether that part is exact.
    fn apart(&mut self, tree: &Tree, follows: Follows) -> (Shape, bool) {
        let outer = std::mem::replace(&mut self.is_exact, true);
        (self.relax(tree, follows), std::mem::replace(&mut self.is_exact, outer))
    }

    fn primitive(&mut self, tree: &Tree, op: &Op, follows: Follows) -> Shape {
        let is_last = follows == Follows::Nothing;
        match op {
            Op::Text(text, case) => Shape::Text(text.clone(), *case),
            Op::Scan(scan, set) => self.scan(*scan, set, follows),
            Op::Run(run) => Shape::run(&run.set, run.min, if is_last { run.min } else { run.max }),
            Op::Place(Place::Len, count) => match u32::try_from(*count) {
                Ok(count) if count < Run::ENDLESS => Shape::run(&self.anything, count, count),
                _ => Shape::Alternation(Vec::new()),
            },
            Op::Place(place @ (Place::Pos | Place::Rpos), count) => Shape::At(*place, *count),
            Op::Arb | Op::Rem | Op::Place(Place::Rtab, 0) if is_last => Shape::EMPTY,
            Op::Rem => self.primitive(tree, &Op::Place(Place::Rtab, 0), follows),
            Op::Place(place, count) => {
                let place = if *place == Place::Tab { Place::Pos } else { Place::Rpos };
                Shape::sequence([self.any_text(), Shape::At(place, *count)])
            }
            Op::Behind(sets) if sets.iter().all(|set| set.is_narrow()) => Shape::Behind(sets.clone()),
            Op::Behind(_) => self.inexact(Shape::EMPTY),
            Op::Arb => self.any_text(),
            Op::Bal(_) => self.widen(tree, follows),
            Op::Fail => Shape::Alternation(Vec::new()),
            Op::Abort => self.inexact(Shape::Alternation(Vec::new())),
            Op::Fence | Op::Succeed => self.inexact(Shape::EMPTY),
            Op::Deferred(deferred) => match **deferred {
                Deferred::Test(_) => self.inexact(Shape::EMPTY),
                Deferred::Text(Expr::Variable(variable, _), Case::Exact) => {
                    self.back_reference(tree, variable, follows)
                }
                _ => self.widen(tree, follows),
            },
            Op::Call(rule) => self.call(tree, *rule, follows),
            Op::Null | Op::Cursor(_) | Op::Action(_) | any_bead!() => Shape::EMPTY,
        }
    }

    fn scan(&self, scan: Scan, set: &Set, follows: Follows) -> Shape {
        let stop = || Shape::Peek(Scan::NotBefore, set.clone());
        let not_at_end = || Shape::Peek(Scan::Before, self.anything.clone());
        match (scan, follows) {
            (Scan::Any | Scan::NotAny, _) | (Scan::Span, Follows::Nothing) => Shape::run(set, 1, 1),
            (Scan::Nspan | Scan::Nbreak, Follows::Nothing) => Shape::EMPTY,
            (Scan::Span, _) => Shape::sequence([Shape::run(set, 1, Run::ENDLESS), stop()]),
            (Scan::Nspan | Scan::Nbreak, _) => Shape::sequence([Shape::run(set, 0, Run::ENDLESS), stop()]),
            (Scan::Break, _) => Shape::sequence([Shape::run(set, 0, Run::ENDLESS), stop(), not_at_end()]),
            (Scan::Breakx, _) => Shape::sequence([self.any_text(), stop(), not_at_end()]),
            (Scan::After | Scan::NotAfter | Scan::Before | Scan::NotBefore, _) => Shape::Peek(scan, set.clone()),
        }
    }

    fn may_copy(&mut self, tree: &Tree) -> bool {
        self.copied = self.copied.saturating_add(tree.size);
        self.copied <= MOST_COPIED
    }

    fn call(&mut self, tree: &Tree, rule: RuleId, follows: Follows) -> Shape {
        let Some(body) = self.grammar.rule(rule) else { return self.widen(tree, follows) };
        if self.calls.contains(&rule) || !self.may_copy(body) {
            return self.widen(body, follows);
        }
        self.calls.push(rule);
        let shape = self.relax(body, follows);
        self.calls.pop();
        shape
    }

    /// `*x` matches text that one of the patterns assigned to `x` has matched.
    fn back_reference(&mut self, tree: &Tree, variable: VarId, follows: Follows) -> Shape {
        if !self.effects.forgets_failures || !self.may_copy(&self.grammar.root) {
            return self.widen(tree, follows);
        }
        let (grammar, mut sources) = (self.grammar, Vec::new());
        grammar.root.walk(&mut |tree| match &tree.kind {
            Kind::Capture(body, assigned, Assignment::Immediate) if *assigned == variable => sources.push(Some(body)),
            Kind::Leaf(Op::Cursor(assigned) | Op::AssignSince(assigned, _)) if *assigned == variable => {
                sources.push(None)
            }
            _ => {}
        });
        let [Some(source)] = sources[..] else { return self.widen(tree, follows) };
        let shape = self.relax(source, follows).anywhere();
        self.inexact(shape)
    }
}

/// Every character that a tree can move over. `None` if that may be any, or it is too large to tell.
fn alphabet(tree: &Tree, grammar: &Grammar) -> Option<CharSet> {
    let unit = grammar.options.unit;
    let (mut all, mut pending, mut rules) = (CharSet::empty(), vec![tree], Vec::new());
    for _ in 0..MOST_COPIED {
        let Some(tree) = pending.pop() else { return Some(all) };
        let Kind::Leaf(op) = &tree.kind else {
            pending.extend(tree.kind.children().map(|child| &**child));
            continue;
        };
        match op {
            Op::Text(text, case) => all = all.union(&case.widen(CharSet::of(text, unit), unit)),
            Op::Scan(Scan::Breakx, _) | Op::Place(Place::Len | Place::Tab | Place::Rtab, _) => return None,
            Op::Scan(Scan::After | Scan::NotAfter | Scan::Before | Scan::NotBefore, _) => {}
            Op::Scan(_, set) | Op::Run(Run { set, .. }) => all = all.union(&set.set),
            Op::Deferred(deferred) if matches!(**deferred, Deferred::Test(_)) => {}
            Op::Deferred(_) | Op::Arb | Op::Rem | Op::Bal(_) => return None,
            Op::Call(rule) if rules.contains(rule) => {}
            Op::Call(rule) => {
                rules.push(*rule);
                pending.push(grammar.rule(*rule)?);
            }
            Op::Null | Op::Place(Place::Pos | Place::Rpos, _) | Op::Behind(_) | Op::Fail | Op::Abort => {}
            Op::Fence | Op::Succeed | Op::Cursor(_) | Op::Action(_) | any_bead!() => {}
        }
    }
    None
}
