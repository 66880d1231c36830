//! The report's linker (2.2 and 3.2.3). It takes components, operators and parentheses from left
//! to right, and sets CAT and ALT with two stacks:
//!
//! - CSTK holds the components that wait for a subsequent.
//! - ASTK holds, for each open parenthesis, the component that waits for an alternate.
//!
//! An operator links what waits to the next component's number, before that component exists.
//! Two things are added to the report. CSTK marks each `|`, so that a concatenation links only
//! the alternative that it is in. And a group hands its last waiting component to the level
//! outside, so in `("a" | "b") "c" | "d"` the alternate `"d"` hangs on `"b"`.

use crate::compile::{Node, NodeId, Op, Opening};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StackItem {
    Node(NodeId),
    Parenthesis,
    Bar,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinkStep {
    Component(NodeId),
    Open,
    Close,
    Concatenate,
    Alternate,
    /// A loop's last node is linked back to this one.
    Back(NodeId),
    /// The end of the pattern, or of a definition that is called.
    End,
}

/// Where the steps for one use of a definition start or end. It makes no difference to the links.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DefinitionEdge {
    Start,
    End,
}

/// Sees each step of the linker, and the stacks after it.
pub trait LinkWatcher {
    fn step(&mut self, step: LinkStep, linked: &[NodeId], nodes: &[Node], astk: &[StackItem], cstk: &[StackItem]);

    fn edge(&mut self, edge: DefinitionEdge);
}

pub struct Linker<'w> {
    pub nodes: Vec<Node>,
    astk: Vec<StackItem>,
    cstk: Vec<NodeId>,
    /// CSTK's parentheses and bars, each with the height at which it stands. They are kept apart
    /// so that closing a group does not move the components in it.
    cstk_marks: Vec<(usize, StackItem)>,
    watcher: Option<&'w mut dyn LinkWatcher>,
}

impl<'w> Linker<'w> {
    pub fn new(capacity: usize, watcher: Option<&'w mut dyn LinkWatcher>) -> Self {
        let mut nodes = Vec::with_capacity(capacity + 1);
        nodes.push(unlinked(Op::Accept, false));
        Linker { nodes, astk: Vec::new(), cstk: Vec::new(), cstk_marks: Vec::new(), watcher }
    }

    /// The number that the next component will get.
    pub fn next(&self) -> NodeId {
        NodeId(self.nodes.len() as u32)
    }

    pub fn component(&mut self, op: Op, stands_alone: bool) {
        let id = self.next();
        self.nodes.push(unlinked(op, stands_alone));
        self.cstk.push(id);
        self.await_alternate(id);
        self.report(LinkStep::Component(id), &[]);
    }

    /// Only the first component of an alternative gets an alternate.
    fn await_alternate(&mut self, id: NodeId) {
        if !matches!(self.astk.last(), Some(StackItem::Node(_))) {
            self.astk.push(StackItem::Node(id));
        }
    }

    pub fn open(&mut self) {
        self.astk.push(StackItem::Parenthesis);
        self.cstk_marks.push((self.cstk.len(), StackItem::Parenthesis));
        self.report(LinkStep::Open, &[]);
    }

    pub fn close(&mut self) {
        while let Some((_, StackItem::Bar)) = self.cstk_marks.pop() {}
        if let Some(StackItem::Node(waiting)) = self.astk.pop() {
            self.astk.pop();
            self.await_alternate(waiting);
        }
        self.report(LinkStep::Close, &[]);
    }

    pub fn concatenate(&mut self) {
        self.link_waiting(self.next(), LinkStep::Concatenate);
    }

    /// Makes `target` the subsequent of what waits, in place of the next component.
    pub fn link_back(&mut self, target: NodeId) {
        self.link_waiting(target, LinkStep::Back(target));
    }

    fn link_waiting(&mut self, subsequent: NodeId, step: LinkStep) {
        let floor = self.cstk_marks.last().map_or(0, |&(height, _)| height);
        let linked = if self.watcher.is_some() { self.cstk[floor..].to_vec() } else { Vec::new() };
        for id in self.cstk.drain(floor..) {
            self.nodes[id.index()].cat = subsequent;
        }
        self.report(step, &linked);
    }

    pub fn alternate(&mut self) {
        self.cstk_marks.push((self.cstk.len(), StackItem::Bar));
        if let Some(StackItem::Node(waiting)) = self.astk.pop() {
            self.nodes[waiting.index()].alt = self.next();
            self.report(LinkStep::Alternate, &[waiting]);
        }
    }

    /// Whatever still waits keeps 0: success for CAT, and no alternate for ALT.
    pub fn end(&mut self) {
        self.astk.clear();
        self.cstk.clear();
        self.cstk_marks.clear();
        self.report(LinkStep::End, &[]);
    }

    pub fn report_edge(&mut self, edge: DefinitionEdge) {
        self.watcher.iter_mut().for_each(|watcher| watcher.edge(edge));
    }

    fn report(&mut self, step: LinkStep, linked: &[NodeId]) {
        let Some(watcher) = &mut self.watcher else { return };
        let mut cstk: Vec<_> = self.cstk.iter().copied().map(StackItem::Node).collect();
        for &(height, mark) in self.cstk_marks.iter().rev() {
            cstk.insert(height, mark);
        }
        watcher.step(step, linked, &self.nodes, &self.astk, &cstk);
    }
}

fn unlinked(op: Op, stands_alone: bool) -> Node {
    let (cat, alt, opening) = (NodeId::NONE, NodeId::NONE, Opening::ANYTHING);
    Node {
        op,
        cat,
        alt,
        capture: None,
        opening,
        chain_opening: opening,
        stands_alone,
        closer: NodeId::NONE,
        is_join: false,
    }
}
