//! What `LOOSE` does to the inside of a library token: no boundary tests, and runs that give back.

use std::sync::Arc;

use crate::compile::{Kind, Op, Run, Tree};
use crate::syntax::builtins::{Meaning, Primitive, Scan};

/// Whether the library uses this built-in to test what is around a token.
pub fn is_boundary_test(meaning: Meaning) -> bool {
    matches!(
        meaning,
        Meaning::Scan(Scan::After | Scan::NotAfter)
            | Meaning::Pattern(Primitive::Not | Primitive::Behind | Primitive::Bol | Primitive::Eol)
    )
}

pub fn giving_back(op: Op) -> Op {
    match op {
        Op::Scan(scan @ (Scan::Span | Scan::Nspan | Scan::Nbreak), set) => {
            Op::Run(Run { set, min: u32::from(scan == Scan::Span), max: Run::ENDLESS })
        }
        other => other,
    }
}

/// Alternatives that were all boundary tests are now the same, and one of them is enough.
pub fn without_repeats(mut ways: Vec<Arc<Tree>>) -> Vec<Arc<Tree>> {
    ways.dedup_by(|later, earlier| is_null(later) && is_null(earlier));
    ways
}

fn is_null(tree: &Tree) -> bool {
    match &tree.kind {
        Kind::Leaf(op) => *op == Op::Null,
        Kind::Sequence(_) | Kind::Scope(..) => tree.kind.children().all(|child| is_null(child)),
        _ => false,
    }
}
