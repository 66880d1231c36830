//! The node array: the report's PATLINK, with what the scanner needs beside it.

use std::sync::Arc;

use super::{Action, Effects, Extent, Op, Opening, Scope, Set, Start, Variable};
use crate::record::{FindHeader, Format, ReaderOptions};
use crate::syntax::{Assignment, Span};
use crate::text::{StringList, Unit};
use crate::tuning::Tuning;
use crate::value::{Expr, VarId};

/// A node's number, the report's NUM. As there, 0 in CAT means success, and in ALT no alternate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub u32);

impl NodeId {
    pub const NONE: NodeId = NodeId(0);
    pub const FIRST: NodeId = NodeId(1);

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug)]
pub struct Node {
    pub op: Op,
    /// The subsequent: where the needle goes if this node matches.
    pub cat: NodeId,
    /// The alternate: where it goes, with the same cursor, if this one or what follows fails.
    pub alt: NodeId,
    /// Where what it matches goes, if tuning has merged `OPEN` and `ASSIGN` into it.
    pub capture: Option<(VarId, Assignment)>,
    /// What must come next in the subject for this node to be worth trying.
    pub opening: Opening,
    /// The same for this node or any of its alternates.
    pub chain_opening: Opening,
    /// Whether what happens from here depends only on the cursor, and not on a frame: to the end of
    /// the pattern, or else to `closer`.
    pub stands_alone: bool,
    /// The node that ends the look-around or `FENCE(P)` that this one is directly in, if the scanner can
    /// remember the way there. That node names itself.
    pub closer: NodeId,
    /// Whether the needle can get here at one cursor in more than one way.
    pub is_join: bool,
}

/// Where a node came from.
#[derive(Clone, Debug, Default)]
pub struct Provenance {
    pub span: Span,
    /// The definitions that it is in, outermost first.
    pub scopes: Arc<[Arc<Scope>]>,
}

/// Where to try next when a start position has failed.
#[derive(Clone, Debug)]
pub enum Restart {
    NextCharacter,
    /// The pattern starts by crossing a run of this set, so the rest of the run would fail too.
    PastRun(Set),
    /// Every match starts with one of these strings.
    AtString(Arc<StringList>),
    Never,
}

#[derive(Clone, Debug)]
pub struct Program {
    /// Node 0 is [`Op::Accept`], and matching starts at node 1.
    pub nodes: Vec<Node>,
    /// One for each node, if the program was linked to be shown.
    pub provenance: Vec<Provenance>,
    /// The first node of each rule.
    pub entries: Vec<NodeId>,
    pub variables: Vec<Variable>,
    /// The constants that some variables hold until they are assigned.
    pub first_values: Vec<(VarId, Expr)>,
    /// The variables that the pattern can assign, in order of first appearance.
    pub assigned: Vec<VarId>,
    /// Those that take a token of the type `"timer"`.
    pub timers: Vec<VarId>,
    pub actions: Vec<Action>,
    /// The `OPEN` and the `ASSIGN` of each capture that has them.
    pub capture_frames: Vec<[NodeId; 2]>,
    /// Whether it makes fields by indirect assignment.
    pub has_named_fields: bool,
    /// Those of its readers.
    pub formats: Vec<&'static Format>,
    pub effects: Effects,
    pub extent: Extent,
    pub reader_options: ReaderOptions,
    /// Whether a reader of [`Names::Keys`](crate::record::Names::Keys) makes its indirect assignments. Alone in its
    /// pattern it need not, unless they are to be shown.
    pub assigns_keys: bool,
    pub unit: Unit,
    /// It is anchored under `--anchor`, and also if the pattern starts with `POS(0)`. A subject then has at most one match.
    pub start: Start,
    pub restart: Restart,
    pub tuning: &'static Tuning,
}

impl Program {
    #[inline]
    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    pub fn variable(&self, id: VarId) -> &Variable {
        &self.variables[id.index()]
    }

    /// Every node but node 0, in order.
    pub fn numbered(&self) -> impl Iterator<Item = (NodeId, &Node)> {
        (1..).map(NodeId).zip(&self.nodes[1..])
    }

    /// The variables that appear in records, in order.
    pub fn captures(&self) -> impl Iterator<Item = (VarId, &str)> {
        self.assigned.iter().filter_map(|&id| match self.variable(id) {
            Variable::Capture(name) => Some((id, name.as_str())),
            _ => None,
        })
    }

    pub fn capture_named(&self, name: &str) -> Option<VarId> {
        self.captures().find(|&(_, known)| known == name).map(|(id, _)| id)
    }

    /// Whether its records can have fields that the data names.
    pub fn has_keys(&self) -> bool {
        self.has_named_fields || self.effects.has_reader
    }

    /// How to find each file's header, if it reads a table.
    pub fn find_header(&self) -> Option<FindHeader> {
        self.formats.iter().find_map(|format| format.find_header())
    }

    /// Whether it assigns to `OUTPUT` or `TERMINAL`.
    pub fn prints(&self) -> bool {
        self.assigned.iter().any(|&id| self.variable(id).prints())
    }

    pub fn assigns_output(&self) -> bool {
        self.assigned.iter().any(|&id| *self.variable(id) == Variable::Output)
    }
}
