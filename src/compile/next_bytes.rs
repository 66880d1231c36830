//! For each node, the bytes that can come next if trying it is to have any effect. The scanner uses
//! them to skip start positions and to keep no alternative that cannot succeed.

use super::{Node, NodeId, Op, Opening, Program};
use crate::syntax::Assignment;
use crate::syntax::builtins::{Place, Scan};
use crate::text::{ByteSet, Case, CharSet, Class, Unit};

/// Starts from "anything" and narrows, so it is right after any number of passes. A pass goes
/// against the links; the second and third carry what was learnt around loops and through calls.
pub fn find(program: &mut Program) {
    for _ in 0..3 {
        let mut has_back_link = false;
        for index in (1..program.nodes.len()).rev() {
            let node = &program.nodes[index];
            has_back_link |= matches!(node.op, Op::Call(_)) || (1..=index).contains(&node.cat.index());
            let opening = opening(node, program);
            let chain_opening =
                if node.alt == NodeId::NONE { opening } else { opening.or(program.node(node.alt).chain_opening) };
            (program.nodes[index].opening, program.nodes[index].chain_opening) = (opening, chain_opening);
        }
        if !has_back_link {
            break;
        }
    }
}

fn opening(node: &Node, program: &Program) -> Opening {
    let follow = program.node(node.cat).chain_opening;
    match &node.op {
        Op::Text(text, Case::Exact) => Opening::of(ByteSet::range(text[0]..=text[0])),
        Op::Text(text, Case::Folded) => Opening::of(first_bytes_of_cases(text, program.unit)),
        Op::Scan(Scan::Any | Scan::NotAny | Scan::Span | Scan::Before, set) => Opening::of(set.first),
        Op::Scan(Scan::Nspan | Scan::Nbreak | Scan::Break, set) => Opening::of(set.first).or(follow),
        Op::Scan(Scan::NotBefore, set) => Opening { bytes: follow.bytes.minus(set.sure), ..follow },
        Op::Strings(list) => Opening::of(Class::new(list.alphabet.clone(), program.unit).first),
        Op::Run(run) if run.min > 0 => Opening::of(run.set.first),
        Op::Run(run) => Opening::of(run.set.first).or(follow),
        Op::Place(Place::Rpos, 0) => Opening { bytes: ByteSet::default(), ..follow },
        Op::Place(Place::Len, 1..) | Op::Bal(_) | Op::Scan(Scan::Breakx, _) => Opening::of(ByteSet::ALL),
        Op::Fail => Opening::of(ByteSet::default()),
        Op::Call(rule) => program.node(program.entries[rule.index()]).chain_opening,
        // Backing up undoes all that these do.
        Op::Scan(Scan::After | Scan::NotAfter, _)
        | Op::Place(Place::Len | Place::Pos | Place::Rpos, _)
        | Op::Assign(_, Assignment::Conditional)
        | Op::AssignSince(_, Assignment::Conditional)
        | Op::Behind(_)
        | Op::Null
        | Op::Action(_)
        | Op::Open
        | Op::OpenWide
        | Op::Snapshot(..)
        | Op::Release
        | Op::Round
        | Op::Again
        | Op::RegexLoop
        | Op::Once(_) => follow,
        // This is never wrong, so a new primitive need not be listed.
        _ => Opening::ANYTHING,
    }
}

fn first_bytes_of_cases(text: &[u8], unit: Unit) -> ByteSet {
    // Two ASCII letters have a case outside ASCII: the Kelvin sign and the long s.
    if text[0].is_ascii() && !b"kKsS".contains(&text[0]) {
        return [text[0].to_ascii_lowercase(), text[0].to_ascii_uppercase()].into_iter().collect();
    }
    let cases = CharSet::of(&text[..unit.next(text, 0)], unit).with_other_cases(unit);
    cases.encodings(unit).iter().map(|bytes| bytes[0]).chain([text[0]]).collect()
}
