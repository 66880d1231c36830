//! Finds the nodes after which it does not matter which alternatives match.
//!
//! That is so if every path from a node ends at the end of the subject and assigns nothing. It is common once the
//! captures that nothing reads have been taken out: a count by client need not find where the referer ends.

use crate::compile::{NodeId, Op, Program};
use crate::syntax::builtins::Place;

/// For each node, whether the choice of path from it could change the result. The second answer applies when the cursor
/// is known to be at the end.
#[derive(Debug)]
pub struct Tails(Vec<[bool; 2]>);

impl Tails {
    pub fn of(program: &Program) -> Self {
        let mut matters = vec![[false; 2]; program.nodes.len()];
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (index, node) in program.nodes.iter().enumerate().rev() {
                let [anywhere, at_end] = matters[node.cat.index()];
                let own = match node.op {
                    _ if node.capture.is_some() => [true; 2],
                    Op::Accept => [true, false],
                    Op::Fail | Op::Refute => [false; 2],
                    Op::Rem | Op::Place(Place::Rpos, 0) => [at_end; 2],
                    Op::Rewind => [anywhere; 2],
                    // These never move the cursor back.
                    Op::Null | Op::Text(..) | Op::Scan(..) | Op::Run(_) | Op::Place(..) | Op::Behind(_) | Op::Arb => {
                        [anywhere, at_end]
                    }
                    Op::Open | Op::OpenWide | Op::Release | Op::Cut => [anywhere, at_end],
                    Op::Loop | Op::Round | Op::Again | Op::Leave => [anywhere, at_end],
                    // This answer is always safe, so a new primitive need not be listed here.
                    _ => [true; 2],
                };
                let others = if node.alt == NodeId::NONE { [false; 2] } else { matters[node.alt.index()] };
                let all = [own[0] || others[0], own[1] || others[1]];
                has_changed |= std::mem::replace(&mut matters[index], all) != all;
            }
        }
        Tails(matters)
    }

    /// Whether every path that matches from a node or its alternates gives the same result, provided that no frame is
    /// open.
    pub fn is_indifferent(&self, node: NodeId) -> bool {
        !self.0[node.index()][0]
    }
}
