//! Takes out of a program the captures that nothing will read.

use super::{Op, Program, Variable};
use crate::syntax::Assignment;
use crate::value::VarId;

/// Some variables. Those past the 128th are always among them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variables(u128);

impl Variables {
    fn contains(self, variable: VarId) -> bool {
        self.0.checked_shr(variable.0).is_none_or(|bits| bits & 1 == 1)
    }
}

impl FromIterator<VarId> for Variables {
    fn from_iter<I: IntoIterator<Item = VarId>>(variables: I) -> Self {
        Variables(variables.into_iter().fold(0, |bits, variable| bits | 1_u128.unbounded_shl(variable.0)))
    }
}

impl Program {
    /// A program with the same matches that assigns no more than it must for `read`. `None` if that is this one.
    pub fn assigning_only(&self, read: Variables) -> Option<Program> {
        let is_unread = |id: VarId| match *self.variable(id) {
            Variable::Capture(_) | Variable::Hidden(_) => !read.contains(id),
            Variable::Typing(capture, _) => !read.contains(capture),
            Variable::Output | Variable::Terminal => false,
        };
        let reads_its_own = self.effects.reads || !self.actions.is_empty();
        if reads_its_own || !self.assigned.iter().any(|&id| is_unread(id)) {
            return None;
        }
        let is_needless = |id, when| when == Assignment::Conditional && is_unread(id);
        let mut lean = self.clone();
        for node in &mut lean.nodes {
            node.capture.take_if(|&mut (id, when)| is_needless(id, when));
        }
        for frame in &self.capture_frames {
            if matches!(self.node(frame[1]).op, Op::Assign(id, when) if is_needless(id, when)) {
                frame.iter().for_each(|id| lean.nodes[id.index()].op = Op::Null);
            }
        }
        Some(lean)
    }
}
