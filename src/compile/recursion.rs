//! Left recursion: the direct kind is rewritten to a loop, and any other is refused.

use std::sync::Arc;

use super::tree::Order;
use super::{Grammar, Kind, Look, Op, Repeat, RuleId, Tree};
use crate::syntax::builtins::{Place, Scan, Standing};
use crate::syntax::{Diagnostic, Name, Result, Span};

/// Turns `E = base | *E tail` into `base ARBNO(tail)`, and `E = *E tail | base`, on which SPITBOL
/// never ends, into `base MANY(tail)`. `None` if the body does not start with itself.
pub fn rewrite_left(body: &Arc<Tree>, rule: RuleId, name: Name) -> Result<Option<(Arc<Tree>, Standing)>> {
    let mut has_capture = false;
    let Some(Split { base, tail }) = split(body, rule, &mut has_capture) else { return Ok(None) };
    let Some(base) = base else {
        return Err(Diagnostic::error(
            name.span,
            format!("left recursion with no way to start: {0} -> {0}", name.text),
        )
        .label("every alternative begins with this definition itself")
        .help("add an alternative that does not"));
    };
    let span = body.span;
    let (order, standing) = match calls_first(body, rule) {
        true => (Order::MostFirst, Standing::Extension),
        false => (Order::FewestFirst, Standing::Standard),
    };
    let rounds = Tree::new(Kind::Repeat(tail, Repeat { order, ..Repeat::greedy(0, None) }), span);
    let rewritten = Tree::sequence(vec![base, rounds], span);
    Ok(Some((if has_capture { Tree::new(Kind::Framed(Op::Open, rewritten), span) } else { rewritten }, standing)))
}

/// Whether the very first thing that the needle tries is the call.
fn calls_first(tree: &Tree, rule: RuleId) -> bool {
    match &tree.kind {
        Kind::Leaf(op) => *op == Op::Call(rule),
        Kind::Sequence(items) | Kind::Alternation(items) => calls_first(&items[0], rule),
        Kind::Capture(body, ..) => calls_first(body, rule),
        _ => false,
    }
}

struct Split {
    /// The ways that do not start with the call.
    base: Option<Arc<Tree>>,
    /// What follows the call in the others.
    tail: Arc<Tree>,
}

fn split(tree: &Arc<Tree>, rule: RuleId, has_capture: &mut bool) -> Option<Split> {
    let span = tree.span;
    match &tree.kind {
        Kind::Leaf(Op::Call(called)) if *called == rule => Some(Split { base: None, tail: Tree::leaf(Op::Null, span) }),
        Kind::Sequence(items) => {
            let Split { base, tail } = split(&items[0], rule, has_capture)?;
            let then = |first: Arc<Tree>| {
                let first = Some(first).filter(|first| !matches!(first.kind, Kind::Leaf(Op::Null)));
                Tree::sequence(first.into_iter().chain(items[1..].iter().cloned()).collect(), span)
            };
            Some(Split { base: base.map(then), tail: then(tail) })
        }
        Kind::Alternation(items) => {
            let (mut bases, mut tails) = (Vec::new(), Vec::new());
            for item in items {
                match split(item, rule, has_capture) {
                    Some(Split { base, tail }) => drop((bases.extend(base), tails.push(tail))),
                    None => bases.push(item.clone()),
                }
            }
            let base = (!bases.is_empty()).then(|| Tree::alternation(bases, span));
            (!tails.is_empty()).then(|| Split { base, tail: Tree::alternation(tails, span) })
        }
        // The call began where the definition did, so that is where this capture begins.
        Kind::Capture(body, variable, when) => {
            let Split { base, tail } = split(body, rule, has_capture)?;
            *has_capture = true;
            Some(Split {
                base: base.map(|base| Tree::new(Kind::Capture(base, *variable, *when), span)),
                tail: Tree::sequence(vec![tail, Tree::leaf(Op::AssignSince(*variable, *when), span)], span),
            })
        }
        _ => None,
    }
}

/// Refuses a definition that can reach itself without moving the cursor.
pub fn refuse_left(grammar: &Grammar) -> Result<()> {
    let rules = || (0..).map(RuleId).zip(&grammar.rules).filter_map(|(rule, body)| Some((rule, body.as_ref()?)));
    let mut search = LeftEdge { passable: vec![false; grammar.rules.len()], path: Vec::new(), calls: Vec::new() };
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for (rule, body) in rules() {
            if !search.passable[rule.index()] && search.pass(body) {
                (search.passable[rule.index()], grew) = (true, true);
            }
            search.calls.clear();
        }
    }
    let mut edges = vec![Vec::new(); grammar.rules.len()];
    for (rule, body) in rules() {
        search.pass(body);
        edges[rule.index()] = std::mem::take(&mut search.calls);
    }
    let Some(cycle) = find_cycle(&edges) else { return Ok(()) };
    let mut names: Vec<_> = cycle.iter().flat_map(|call| call.through.iter().copied()).collect();
    names.extend(names.first().copied());
    Err(Diagnostic::error(cycle[cycle.len() - 1].span, format!("left recursion: {}", names.join(" -> ")))
        .label("the needle can get back here without matching anything")
        .help("match something first, or make it direct, as in `E = *E \"+\" T | T`"))
}

/// A call that can be reached with the cursor unmoved.
#[derive(Clone)]
struct Call<'g> {
    rule: RuleId,
    span: Span,
    /// The definitions on the way, the caller first.
    through: Vec<&'g str>,
}

struct LeftEdge<'g> {
    /// For each rule, whether it is known to match the null string.
    passable: Vec<bool>,
    path: Vec<&'g str>,
    calls: Vec<Call<'g>>,
}

impl<'g> LeftEdge<'g> {
    /// Notes the calls at the tree's left edge, and says whether it can match the null string.
    /// A component that usually moves, such as `BREAK` or `*x`, counts as moving: SPITBOL accepts
    /// those, and if they do loop the scanner's limits stop them.
    fn pass(&mut self, tree: &'g Tree) -> bool {
        match &tree.kind {
            Kind::Leaf(Op::Call(rule)) => {
                self.calls.push(Call { rule: *rule, span: tree.span, through: self.path.clone() });
                self.passable[rule.index()]
            }
            Kind::Leaf(
                Op::Deferred(_)
                | Op::Rem
                | Op::Place(Place::Tab | Place::Rtab, _)
                | Op::Scan(Scan::Break | Scan::Breakx, _),
            ) => false,
            Kind::Leaf(op) => op.may_be_empty(),
            Kind::Sequence(items) => items.iter().all(|item| self.pass(item)),
            Kind::Alternation(items) => items.iter().filter(|item| self.pass(item)).count() > 0,
            Kind::Repeat(body, repeat) => self.pass(body) | (repeat.min == 0),
            Kind::Look(look, body) => self.pass(body) | (*look != Look::Atomic),
            Kind::Both(first, second) | Kind::Except(first, second) => {
                self.pass(second);
                self.pass(first)
            }
            Kind::Capture(body, ..) | Kind::Counted(body, _) | Kind::Framed(_, body) => self.pass(body),
            Kind::Scope(scope, body) => {
                self.path.push(&scope.name);
                let passable = self.pass(body);
                self.path.pop();
                passable
            }
        }
    }
}

fn find_cycle<'e, 'g>(edges: &'e [Vec<Call<'g>>]) -> Option<Vec<&'e Call<'g>>> {
    let mut next_edge = vec![0; edges.len()];
    for start in 0..edges.len() {
        let (mut rules, mut calls) = (vec![start], Vec::new());
        while let Some(&rule) = rules.last() {
            let Some(call) = edges[rule].get(next_edge[rule]) else {
                rules.pop();
                calls.pop();
                continue;
            };
            next_edge[rule] += 1;
            calls.push(call);
            if let Some(first) = rules.iter().position(|&open| open == call.rule.index()) {
                return Some(calls.split_off(first));
            }
            rules.push(call.rule.index());
        }
    }
    None
}
