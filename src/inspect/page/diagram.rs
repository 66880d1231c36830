//! What the page needs to know of the pattern: its nodes, its sources, and its beads in rows and columns.
//! `replay.js` has the types.

use std::sync::Arc;

use serde_json::{Value, json};

use crate::compile::{DefinitionEdge, LinkStep, NodeId, Op, Program, Visibility, any_bead};
use crate::engine::Engine;
use crate::inspect::labels;
use crate::inspect::linking::{self, LinkRecord, TooLarge};
use crate::syntax::{Assignment, Sources};
use crate::text::visible;

/// The whole pattern, or a definition that it calls.
struct Strand {
    first: NodeId,
    ways: Vec<Vec<Value>>,
    /// The first node of each definition that one of its beads calls.
    calls: Vec<NodeId>,
}

pub fn of(engine: &Engine) -> Result<Value, TooLarge> {
    let (program, records) = linking::watch(engine)?;
    let strands = strands(&program, records.iter());
    let drawn = called_from_first(&strands).into_iter().map(|strand| {
        let scope = program.provenance[strand.first.index()].scopes.first().filter(|_| strand.first != NodeId::FIRST);
        json!({ "name": scope.map(|scope| &scope.name), "ways": strand.ways })
    });
    let labels = labels::all(&program, &engine.sources);
    let nodes = program.numbered().map(|(id, _)| node(&program, &engine.sources, id, &labels[id.index()]));
    let success = json!({ "label": labels[0], "role": "end" });
    let sources =
        engine.sources.0.iter().map(|source| json!({ "name": visible(source.name().as_bytes()), "text": source.text }));
    Ok(json!({
        "strands": drawn.collect::<Vec<_>>(),
        "nodes": std::iter::once(success).chain(nodes).collect::<Vec<_>>(),
        "sources": sources.collect::<Vec<_>>(),
    }))
}

/// The last node of the library token that starts at this one, if one does.
fn token_end(program: &Program, id: NodeId) -> Option<NodeId> {
    let scopes = &program.provenance[id.index()].scopes;
    let is_token = program.node(id).op == Op::Veil && scopes.last()?.visibility == Visibility::Veiled;
    let inside = program.provenance[id.index()..].iter().take_while(|node| node.scopes.len() >= scopes.len());
    // Each use of a definition has a list of its own.
    let own = inside.zip(id.0..).filter(|(node, _)| is_token && Arc::ptr_eq(&node.scopes, scopes));
    is_token.then(|| own.last().map(|(_, last)| NodeId(last))).flatten()
}

fn strands<'r>(program: &Program, mut records: impl Iterator<Item = &'r LinkRecord>) -> Vec<Strand> {
    let new_group = || vec![Vec::new()];
    let (mut strands, mut groups, mut first, mut calls) = (Vec::new(), vec![new_group()], None, Vec::new());
    let add = |groups: &mut [Vec<Vec<Value>>], item| {
        groups.last_mut().and_then(|ways| ways.last_mut()).map(|way| way.push(item))
    };
    // How many definitions are open, and the latest node, which is in all of them.
    let (mut depth, mut latest) = (0, NodeId::FIRST);
    while let Some(record) = records.next() {
        for edge in &record.edges {
            if *edge == DefinitionEdge::Start {
                groups.push(new_group());
                depth += 1;
            } else {
                depth -= 1;
                let rule =
                    json!({ "rule": program.provenance[latest.index()].scopes[depth].name, "ways": groups.pop() });
                add(&mut groups, rule);
            }
        }
        let item = match record.step {
            LinkStep::Component(id) => {
                first.get_or_insert(id);
                latest = id;
                if let Some(last) = token_end(program, id) {
                    records.find(|record| record.step == LinkStep::Component(last));
                } else if let Op::Call(rule) = program.node(id).op {
                    calls.push(program.entries[rule.index()]);
                }
                json!(id.0)
            }
            LinkStep::Back(id) => json!({ "back": id.0 }),
            LinkStep::Close => json!({ "ways": groups.pop() }),
            LinkStep::Concatenate => continue,
            LinkStep::Open => {
                groups.push(new_group());
                continue;
            }
            LinkStep::Alternate => {
                groups.last_mut().into_iter().for_each(|ways| ways.push(Vec::new()));
                continue;
            }
            LinkStep::End => {
                let (ways, calls) = (std::mem::replace(&mut groups[0], new_group()), std::mem::take(&mut calls));
                strands.extend(first.take().map(|first| Strand { first, ways, calls }));
                continue;
            }
        };
        add(&mut groups, item);
    }
    strands
}

/// The whole pattern, and the definitions that it calls from outside its tokens.
fn called_from_first(strands: &[Strand]) -> Vec<&Strand> {
    let (mut reached, mut next) = (Vec::from_iter(strands.first()), 0);
    while let Some(caller) = reached.get(next).copied() {
        let is_new = |strand: &&Strand| reached.iter().all(|known| known.first != strand.first);
        let called: Vec<_> =
            strands.iter().filter(|strand| caller.calls.contains(&strand.first)).filter(is_new).collect();
        reached.extend(called);
        next += 1;
    }
    reached
}

fn node(program: &Program, sources: &Sources, id: NodeId, label: &str) -> Value {
    let (op, provenance) = (&program.node(id).op, &program.provenance[id.index()]);
    let (span, last) = (provenance.span, token_end(program, id));
    let function = label.trim_start_matches("begin ").split('(').next().unwrap_or_default();
    let (role, short) = match op {
        Op::Veil if last.is_some() => ("token", provenance.scopes.last().map_or("", |scope| &scope.name)),
        Op::Assign(..) | Op::AssignSince(..) => ("tag", label),
        Op::Loop | Op::Count(_) | Op::OpenWide => ("tag", function),
        Op::Leave | Op::CountedLeave => ("tag", "leave"),
        Op::Null => ("tag", "NULL"),
        _ if matches!(op, any_bead!()) => ("knot", ""),
        _ => ("bead", label),
    };
    let frame = program.capture_frames.iter().find(|[_, assign]| *assign == id);
    let capture = match (op, frame) {
        (Op::Assign(variable, when), Some([open, _])) => {
            json!({ "name": program.variable(*variable).name(), "open": open.0, "waits": *when == Assignment::Conditional })
        }
        _ => Value::Null,
    };
    let source = sources.iter().position(|(source, _)| source == span.source);
    let label = if last.is_some() { short } else { label };
    json!({
        "label": label, "role": role, "short": short, "last": last.map(|last| last.0), "capture": capture,
        "source": source, "start": span.start, "end": span.end,
    })
}
