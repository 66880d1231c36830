//! From a grammar to its shape.

use super::shape::Shape;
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

impl Shape {
    /// The shape of a grammar, and whether it is exact.
    pub fn of(grammar: &Grammar, effects: Effects) -> (Shape, bool) {
        Relaxer::new(grammar, effects).whole()
    }

    /// The flat shape. `None` if more than nesting keeps the grammar from being regular.
    pub(super) fn flat(grammar: &Grammar, effects: Effects) -> Option<Shape> {
        let (shape, is_exact) = Relaxer { nesting: Nesting::LeftOut, ..Relaxer::new(grammar, effects) }.whole();
        is_exact.then_some(shape)
    }

    /// The shapes of some parts of a grammar, which can be put side by side.
    pub fn of_parts(parts: &[&Tree], grammar: &Grammar, effects: Effects) -> Vec<Shape> {
        let mut relaxer = Relaxer::new(grammar, effects);
        parts.iter().map(|part| relaxer.relax(part, Follows::More)).collect()
    }
}

/// Where nothing follows, it does not matter where a match ends, so the least of it will do.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Follows {
    Nothing,
    More,
}

/// What becomes of a rule's calls to itself, and of the brackets in `BAL`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Nesting {
    Widened,
    LeftOut,
}

struct Relaxer<'g> {
    grammar: &'g Grammar,
    effects: Effects,
    nesting: Nesting,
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
        let (nesting, calls) = (Nesting::Widened, Vec::new());
        Relaxer { grammar, effects, nesting, anything, is_exact: true, depth: 0, copied: 0, widenings: 0, calls }
    }

    fn whole(mut self) -> (Shape, bool) {
        let shape = self.relax(&self.grammar.root, Follows::Nothing);
        let anchor = (self.grammar.options.start == Start::Anchored).then_some(Shape::At(Place::Pos, 0));
        (Shape::sequence(anchor.into_iter().chain([shape])), self.is_exact)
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
                let mut ways: Vec<_> = items.iter().map(|item| self.relax(item, follows)).collect();
                ways.retain(|way| !way.steps().iter().any(Shape::is_fail));
                match &ways[..] {
                    _ if follows == Follows::Nothing && ways.iter().any(|way| way.steps().is_empty()) => Shape::EMPTY,
                    [only] => only.clone(),
                    _ => Shape::Alternation(ways),
                }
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
                    // A whole run leaves nothing for a second round.
                    (_, min @ 0..=1) if shape.is_whole_run() && repeat.max != Some(0) => {
                        Shape::Repeat(Box::new(shape), min, Some(1))
                    }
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

    /// A part's shape, and whether that part is exact. It may be negated, so nothing is left out of it.
    fn apart(&mut self, tree: &Tree, follows: Follows) -> (Shape, bool) {
        let outer = std::mem::replace(&mut self.is_exact, true);
        let nesting = std::mem::replace(&mut self.nesting, Nesting::Widened);
        let shape = self.relax(tree, follows);
        self.nesting = nesting;
        (shape, std::mem::replace(&mut self.is_exact, outer))
    }

    fn primitive(&mut self, tree: &Tree, op: &Op, follows: Follows) -> Shape {
        let is_last = follows == Follows::Nothing;
        match op {
            Op::Text(text, case) => Shape::Text(text.clone(), *case),
            Op::Strings(list) => {
                let (set, least) = (
                    Class::new(list.alphabet.clone(), self.anything.unit),
                    list.fewest_characters.min(MOST_COPIED as usize) as u32,
                );
                self.inexact(Shape::run(&Set::new(set, b""), least, if is_last { least } else { Run::ENDLESS }))
            }
            Op::Scan(scan, set) => self.scan(*scan, set, follows),
            Op::Run(run) => Shape::run(&run.set, run.min, if is_last { run.min } else { run.max }),
            Op::Place(Place::Len, count) => match u32::try_from(*count) {
                Ok(count) if count < Run::ENDLESS => Shape::run(&self.anything, count, count),
                _ => Shape::FAIL,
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
            Op::Bal(brackets) if self.nesting == Nesting::LeftOut => {
                Shape::run(&brackets.ordinary, 1, if is_last { 1 } else { Run::ENDLESS })
            }
            Op::Bal(_) | Op::Read(_) => self.widen(tree, follows),
            Op::Fail => Shape::FAIL,
            Op::Abort => self.inexact(Shape::FAIL),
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
        let is_nested = self.calls.contains(&rule);
        // A definition that is used without `*` has been copied in, and so is not among the calls.
        let is_in_copy = || body.size <= MOST_COPIED && holds(body, tree);
        if self.nesting == Nesting::LeftOut && (is_nested || is_in_copy()) {
            return Shape::FAIL;
        }
        if is_nested || !self.may_copy(body) {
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

fn holds(whole: &Tree, part: &Tree) -> bool {
    std::ptr::eq(whole, part) || whole.kind.children().any(|child| holds(child, part))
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
            Op::Strings(list) => all = all.union(&list.alphabet),
            Op::Scan(Scan::Breakx, _) | Op::Place(Place::Len | Place::Tab | Place::Rtab, _) => return None,
            Op::Scan(Scan::After | Scan::NotAfter | Scan::Before | Scan::NotBefore, _) => {}
            Op::Scan(_, set) | Op::Run(Run { set, .. }) => all = all.union(&set.set),
            Op::Deferred(deferred) if matches!(**deferred, Deferred::Test(_)) => {}
            Op::Deferred(_) | Op::Arb | Op::Rem | Op::Bal(_) | Op::Read(_) => return None,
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
