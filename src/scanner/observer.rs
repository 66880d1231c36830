//! How the scanner reports what it does. The observer is a type parameter, so a search that nobody
//! watches is compiled with no trace of it.

use super::Stacks;
use crate::compile::NodeId;
use crate::record::Fault;
use crate::value::{Datum, Machine, NamedField, Unfit, VarId};

/// How much an observer sees, and so which shortcuts the scanner may take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sight {
    /// Matches and assignments only.
    Results,
    /// Every attempt, except a repeat of one that has failed.
    Attempts,
    /// Every attempt, as the report's scanner makes them.
    Steps,
}

/// One try of one node. Places are byte offsets.
pub struct Attempt<'a> {
    pub needle: NodeId,
    pub cursor: usize,
    /// Where the cursor went, if the node matched.
    pub to: Option<usize>,
    /// Whether the needle has backed into the node, to ask for another match.
    pub is_retry: bool,
    /// How many alternatives were waiting before this try.
    pub(super) waiting_before: usize,
    /// Why the node failed, if that was for a value that it could not use.
    pub unfit: Option<Unfit>,
    /// Why the node failed, if it is a reader that has found no record or a faulty one.
    pub fault: Option<Fault>,
    pub stacks: &'a Stacks,
    pub machine: &'a Machine,
}

impl Attempt<'_> {
    /// How many alternatives wait. A failed node's own alternate is tried next, so it does not.
    pub fn waiting(&self) -> usize {
        let all = self.stacks.alternatives().len();
        if self.to.is_some() { all } else { all.min(self.waiting_before) }
    }
}

pub trait Observer {
    const SIGHT: Sight = Sight::Results;

    fn start(&mut self, _cursor: usize) {}

    fn attempt(&mut self, _attempt: &Attempt) {}

    /// The needle takes the latest alternative, which leaves `_waiting` others.
    fn back_up(&mut self, _needle: NodeId, _cursor: usize, _waiting: usize) {}

    fn assign(&mut self, _variable: VarId, _value: Datum) {}

    /// An indirect assignment, with the capture that its key names, if there is one.
    fn assign_named(&mut self, _field: NamedField, _capture: Option<VarId>) {}
}

pub struct Quiet;

impl Observer for Quiet {}
