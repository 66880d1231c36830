//! What to call each node: what the user typed, or which part of that the node is.

use crate::compile::{NodeId, Op, Program, Set};
use crate::syntax::builtins::{Meaning, Primitive, function_named};
use crate::syntax::{Assignment, Sources};
use crate::text::{quoted, visible};

/// A label for every node, by number.
pub fn all(program: &Program, sources: &Sources) -> Vec<String> {
    std::iter::once("success".to_owned()).chain(program.numbered().map(|(id, _)| label(program, sources, id))).collect()
}

fn label(program: &Program, sources: &Sources, id: NodeId) -> String {
    let (op, typed) = (&program.node(id).op, sources.spelling(program.provenance[id.index()].span));
    let function = typed.trim_start_matches('*').split_once('(').and_then(|(name, _)| function_named(name.trim()));
    let is_part = function
        .is_some_and(|f| matches!(f.meaning, Meaning::Pattern(Primitive::Re | Primitive::Past | Primitive::Opt)));
    match op {
        Op::Assign(variable, when) | Op::AssignSince(variable, when) => {
            format!(
                "{} {}",
                if *when == Assignment::Conditional { '.' } else { '$' },
                program.variable(*variable).name()
            )
        }
        Op::Open | Op::OpenWide | Op::Veil | Op::Loop | Op::Count(_) | Op::RegexLoop => format!("begin {typed}"),
        Op::Release | Op::Cut | Op::Rewind | Op::Return | Op::Leave | Op::CountedLeave => format!("end {typed}"),
        Op::Snapshot(variable) => format!("read {}", program.variable(*variable).name()),
        Op::Round | Op::CountedRound => "begin a round".to_owned(),
        Op::Again | Op::CountedAgain => "end the round".to_owned(),
        Op::Swap => "go back for the second pattern".to_owned(),
        Op::Meet => "end where the first did".to_owned(),
        Op::Once(_) => "pass once".to_owned(),
        Op::Call(_) => format!("*{}", typed.trim_start_matches('*')),
        Op::Refute => typed,
        _ if typed.is_empty() => spelt_out(op),
        _ if is_part => format!("{} in {typed}", spelt_out(op)),
        _ => typed,
    }
}

/// A primitive that has no spelling of its own.
fn spelt_out(op: &Op) -> String {
    match op {
        Op::Text(text, _) => quoted(text),
        Op::Scan(_, set) => format!("{}({})", op.name(), visible(&members(set))),
        Op::Run(run) => format!("a run of {}", visible(&members(&run.set))),
        Op::Place(_, count) => format!("{}({count})", op.name()),
        _ => op.name().to_owned(),
    }
}

/// A set as it was written, or else as a class of a regular expression.
pub fn members(set: &Set) -> Vec<u8> {
    if !set.written().is_empty() {
        return set.written().to_vec();
    }
    let outside = set.set.clone().complement();
    let (sign, set) = if set.set.contains(Some(char::MAX)) { ("^", &outside) } else { ("", &set.set) };
    let ranges = set
        .ranges()
        .take(4)
        .map(|(first, last)| if first == last { first.to_string() } else { format!("{first}-{last}") });
    format!("[{sign}{}{}]", ranges.collect::<String>(), if set.ranges().nth(4).is_some() { "…" } else { "" })
        .into_bytes()
}
