//! `--trace=parse`: the linker's steps, with its stacks after each.

use super::{columns, labels};
use crate::compile::{DefinitionEdge, LinkStep, LinkWatcher, Node, NodeId, Program, StackItem};
use crate::engine::Engine;

/// Each step copies the stacks, and nobody could read more.
const MOST_NODES: u32 = 10_000;

pub(super) struct LinkRecord {
    /// The definitions that start or end between the step before and this one.
    pub edges: Vec<DefinitionEdge>,
    pub step: LinkStep,
    links: String,
    astk: String,
    cstk: String,
}

#[derive(Default)]
struct Recorder {
    records: Vec<LinkRecord>,
    edges: Vec<DefinitionEdge>,
}

impl LinkWatcher for Recorder {
    fn edge(&mut self, edge: DefinitionEdge) {
        self.edges.push(edge);
    }

    fn step(&mut self, step: LinkStep, linked: &[NodeId], nodes: &[Node], astk: &[StackItem], cstk: &[StackItem]) {
        let link = |id: &NodeId| match step {
            LinkStep::Alternate => format!("{}.ALT = {}", id.0, nodes[id.index()].alt.0),
            _ => format!("{}.CAT = {}", id.0, nodes[id.index()].cat.0),
        };
        self.records.push(LinkRecord {
            edges: std::mem::take(&mut self.edges),
            step,
            links: linked.iter().map(link).collect::<Vec<_>>().join(", "),
            astk: stack(astk),
            cstk: stack(cstk),
        });
    }
}

fn stack(items: &[StackItem]) -> String {
    const MOST: usize = 24;
    let item = |item: &StackItem| match item {
        StackItem::Node(id) => id.0.to_string(),
        StackItem::Parenthesis => "(".to_owned(),
        StackItem::Bar => "|".to_owned(),
    };
    let hidden = (items.len() > MOST).then(|| "…".to_owned());
    hidden.into_iter().chain(items[items.len().saturating_sub(MOST)..].iter().map(item)).collect::<Vec<_>>().join(" ")
}

#[derive(Debug, thiserror::Error)]
#[error("this view shows at most {MOST_NODES} nodes; --dump=table has no limit")]
pub struct TooLarge;

/// Links a pattern and records how.
pub(super) fn watch(engine: &Engine) -> Result<(Program, Vec<LinkRecord>), TooLarge> {
    if engine.grammar.trees().map(|tree| tree.size).sum::<u32>() > MOST_NODES {
        return Err(TooLarge);
    }
    let mut recorder = Recorder::default();
    Ok((engine.shown(Some(&mut recorder)), recorder.records))
}

pub fn linking(engine: &Engine) -> Result<String, TooLarge> {
    let (program, steps) = watch(engine)?;
    let labels = labels::all(&program, &engine.sources);
    let rows = steps.into_iter().zip(1..).map(|(LinkRecord { step, links, astk, cstk, .. }, number)| {
        let takes = match step {
            LinkStep::Component(id) => format!("node {}: {}", id.0, labels[id.index()]),
            LinkStep::Open => "(".to_owned(),
            LinkStep::Close => ")".to_owned(),
            LinkStep::Concatenate => "concatenation".to_owned(),
            LinkStep::Alternate => "|".to_owned(),
            LinkStep::Back(id) => format!("loop back to {}", id.0),
            LinkStep::End => "end".to_owned(),
        };
        [u32::to_string(&number), takes, astk, cstk, links]
    });
    let rows: Vec<_> =
        std::iter::once(["step", "takes", "ASTK", "CSTK", "links made"].map(String::from)).chain(rows).collect();
    Ok(columns::table(&rows, [true, false, false, false, false]))
}
