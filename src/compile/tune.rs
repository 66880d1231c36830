//! Reshapes a tree so that the scanner takes fewer steps to the same results, in the same order.

use std::sync::Arc;

use foldhash::HashMap;

use super::{Effects, Kind, Look, Op, Run, Tree};
use crate::syntax::Span;
use crate::syntax::builtins::Scan;
use crate::text::{Case, Unit};

/// Neighbouring strings are joined up to this length, since a definition's uses share its text.
const LONGEST_JOINED: usize = 256;
/// How many levels of common prefix are factored out.
const DEEPEST_FACTORING: usize = 24;

pub fn tune(tree: &Arc<Tree>, unit: Unit, effects: Effects) -> Arc<Tree> {
    let span = tree.span;
    match &tree.kind {
        Kind::Leaf(_) => tree.clone(),
        Kind::Scope(_, body) => tune(body, unit, effects),
        Kind::Sequence(items) => {
            let joined = sequence(items.iter().map(|item| tune(item, unit, effects)), span);
            Tree::sequence(merge_runs(steps(&joined), effects), span)
        }
        Kind::Alternation(items) => {
            let mut flat = Vec::with_capacity(items.len());
            for item in items.iter().map(|item| tune(item, unit, effects)) {
                match &item.kind {
                    Kind::Alternation(inner) => flat.extend(inner.iter().cloned()),
                    _ => flat.push(item),
                }
            }
            factor(flat, span, unit, 0)
        }
        kind => match kind.map(|child| tune(child, unit, effects)) {
            Kind::Look(look @ (Look::Ahead | Look::Not), ref body)
                if let Some(Op::Scan(Scan::Any | Scan::NotAny, set)) = body.primitive() =>
            {
                let peek = if look == Look::Ahead { Scan::Before } else { Scan::NotBefore };
                Tree::leaf(Op::Scan(peek, set.clone()), span)
            }
            kind => Tree::new(kind, span),
        },
    }
}

/// A flat sequence with no `NULL`, in which neighbouring strings are one.
fn sequence(items: impl Iterator<Item = Arc<Tree>>, span: Span) -> Arc<Tree> {
    let mut flat: Vec<Arc<Tree>> = Vec::new();
    for item in items {
        for step in steps(&item) {
            match (flat.last().and_then(|last| last.primitive()), step.primitive()) {
                (_, Some(Op::Null)) => {}
                (Some(Op::Text(left, case)), Some(Op::Text(right, same)))
                    if case == same && left.len() + right.len() <= LONGEST_JOINED =>
                {
                    let joined = Tree::leaf(Op::Text([&left[..], right].concat().into(), *case), span);
                    flat.pop();
                    flat.push(joined);
                }
                _ => flat.push(step.clone()),
            }
        }
    }
    Tree::sequence(flat, span)
}

/// Makes one node of neighbours that go over the same set.
fn merge_runs(items: &[Arc<Tree>], effects: Effects) -> Vec<Arc<Tree>> {
    let mut merged: Vec<Arc<Tree>> = Vec::with_capacity(items.len());
    for item in items {
        let both = match (merged.last().and_then(|last| last.primitive()), item.primitive()) {
            (Some(Op::Scan(Scan::Any | Scan::NotAny, first)), Some(Op::Scan(Scan::Nspan | Scan::Nbreak, set)))
                if first == set =>
            {
                Some(Op::Scan(Scan::Span, set.clone()))
            }
            // The two would come to the same end many times, which only an early assignment or a test could show.
            (Some(Op::Run(first @ Run { max: Run::ENDLESS, .. })), Some(Op::Run(run)))
                if first.set == run.set && effects.may_remember() =>
            {
                first
                    .min
                    .checked_add(run.min)
                    .filter(|&min| min < Run::ENDLESS)
                    .map(|min| Op::Run(Run { min, ..first.clone() }))
            }
            _ => None,
        };
        merged.pop_if(|_| both.is_some());
        merged.push(both.map_or_else(|| item.clone(), |op| Tree::leaf(op, item.span)));
    }
    merged
}

fn steps(tree: &Arc<Tree>) -> &[Arc<Tree>] {
    match &tree.kind {
        Kind::Sequence(items) => items,
        _ => std::slice::from_ref(tree),
    }
}

fn head(tree: &Arc<Tree>) -> Option<&Op> {
    steps(tree)[0].primitive()
}

/// Turns `"ab" X | "c" | "ad" Y` into `"a" ("b" X | "d" Y) | "c"`.
///
/// A prefix is factored out only if it matches in one way and has no effect. An alternative moves
/// up only past strings that start with another character, which cannot match where it does.
fn factor(items: Vec<Arc<Tree>>, span: Span, unit: Unit, depth: usize) -> Arc<Tree> {
    if depth == DEEPEST_FACTORING {
        return Tree::alternation(items, span);
    }
    let mut groups: Vec<Vec<Arc<Tree>>> = Vec::new();
    let (mut by_first, mut run_case) = (HashMap::default(), Case::Exact);
    for item in items {
        let group = match head(&item) {
            Some(Op::Text(text, case)) => {
                if std::mem::replace(&mut run_case, *case) != *case {
                    by_first.clear();
                }
                *by_first.entry(unit.decode(text, 0).0.map(|first| case.canonical(first, unit))).or_insert(groups.len())
            }
            op => {
                by_first.clear();
                let is_shared = op.is_some_and(|op| op.is_plain() && !matches!(op, Op::Null | Op::Deferred(_)))
                    && groups.last().is_some_and(|last| head(&last[0]) == op);
                groups.len() - usize::from(is_shared)
            }
        };
        groups.resize_with(groups.len().max(group + 1), Vec::new);
        groups[group].push(item);
    }
    let merged = groups.into_iter().map(|group| match &group[..] {
        [only] => only.clone(),
        _ => {
            let (prefix, rests) = split_prefix(&group, span, unit);
            sequence([prefix, factor(rests, span, unit, depth + 1)].into_iter(), span)
        }
    });
    Tree::alternation(merged.collect(), span)
}

/// What the alternatives of a group all start with, and what is left of each.
fn split_prefix(group: &[Arc<Tree>], span: Span, unit: Unit) -> (Arc<Tree>, Vec<Arc<Tree>>) {
    let rest = |item, first: Option<Arc<Tree>>| {
        Tree::sequence(first.into_iter().chain(steps(item)[1..].iter().cloned()).collect(), span)
    };
    let Some(Op::Text(model, case)) = head(&group[0]) else {
        return (steps(&group[0])[0].clone(), group.iter().map(|item| rest(item, None)).collect());
    };
    let text_of = |item| if let Some(Op::Text(text, _)) = head(item) { &text[..] } else { &[] };
    let canonical = |text| unit.chars(text).take(LONGEST_JOINED).map(|(c, _)| c.map(|c| case.canonical(c, unit)));
    let shared =
        |item| canonical(model).zip(canonical(text_of(item))).take_while(|(ours, theirs)| ours == theirs).count();
    let count = group.iter().map(shared).min().unwrap_or(0);
    let cut = |text| unit.advance(text, 0, count).unwrap_or(0);
    let leaf = |text: &[u8]| Tree::leaf(Op::Text(text.into(), *case), span);
    let rests = group.iter().map(|item| {
        let text = text_of(item);
        rest(item, Some(&text[cut(text)..]).filter(|left| !left.is_empty()).map(leaf))
    });
    (leaf(&model[..cut(model)]), rests.collect())
}
