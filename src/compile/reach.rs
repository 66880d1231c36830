//! How far from its start a match can reach.

use super::{Kind, Op, Run, Set, Tree, any_bead};
use crate::syntax::builtins::{Place, Scan};

/// The most line ends that a try can pass, whether it succeeds or not. `None` if there is no such number, or if the
/// pattern counts characters from either end of the subject.
pub fn line_ends(tree: &Tree) -> Option<u32> {
    let mut parts = tree.kind.children().map(|child| line_ends(child));
    match &tree.kind {
        Kind::Leaf(op) => of_primitive(op),
        Kind::Alternation(_) => parts.try_fold(0, |most: u32, part| Some(most.max(part?))),
        Kind::Repeat(body, repeat) => repeated(line_ends(body)?, repeat.max),
        Kind::Counted(body, _) => repeated(line_ends(body)?, None),
        Kind::Sequence(_)
        | Kind::Capture(..)
        | Kind::Look(..)
        | Kind::Both(..)
        | Kind::Except(..)
        | Kind::Scope(..)
        | Kind::Framed(..) => parts.try_fold(0, |sum: u32, part| sum.checked_add(part?)),
    }
}

fn repeated(each: u32, most: Option<u32>) -> Option<u32> {
    if each == 0 { Some(0) } else { each.checked_mul(most?) }
}

fn of_primitive(op: &Op) -> Option<u32> {
    let of_set = |set: &Set| u32::from(set.contains(Some('\n')));
    match op {
        Op::Text(text, _) => u32::try_from(memchr::memchr_iter(b'\n', text).count()).ok(),
        Op::Scan(Scan::Any | Scan::NotAny, set) => Some(of_set(set)),
        Op::Scan(Scan::Span | Scan::Nspan | Scan::Break | Scan::Nbreak, set) => repeated(of_set(set), None),
        Op::Run(Run { set, max, .. }) => repeated(of_set(set), Some(*max).filter(|&max| max != Run::ENDLESS)),
        Op::Place(Place::Len, count) => u32::try_from(*count).ok(),
        Op::Scan(Scan::Before | Scan::NotBefore | Scan::After | Scan::NotAfter, _)
        | Op::Place(Place::Pos | Place::Rpos, 0) => Some(0),
        Op::Strings(_)
        | Op::Behind(_)
        | Op::Null
        | Op::Fail
        | Op::Abort
        | Op::Fence
        | Op::Succeed
        | Op::Action(_)
        | any_bead!() => Some(0),
        Op::Scan(Scan::Breakx, _) | Op::Place(..) | Op::Rem | Op::Arb | Op::Bal(_) => None,
        Op::Read(_) | Op::Cursor(_) | Op::Deferred(_) | Op::Call(_) => None,
    }
}
