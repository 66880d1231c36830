//! `--dump`: the node array as the report's table, as JSON, and for Graphviz.

use super::{columns, labels};
use crate::compile::{Node, NodeId, Op, Program};
use crate::output::json_string;
use crate::syntax::Sources;
use crate::text::visible;

struct Row<'p> {
    id: NodeId,
    node: &'p Node,
    /// A number, or where the argument starts in ARGLIST, counting characters from 1.
    arg: usize,
    len: usize,
}

fn rows<'p>(program: &'p Program, sources: &Sources) -> (Vec<Row<'p>>, Vec<u8>) {
    let (mut arglist, mut listed) = (Vec::new(), 0);
    let rows = program.numbered().map(|(id, node)| {
        let text = match &node.op {
            Op::Place(_, count) => return Row { id, node, arg: *count, len: 0 },
            Op::Call(rule) => return Row { id, node, arg: program.entries[rule.index()].index(), len: 0 },
            Op::Text(text, _) => text.to_vec(),
            Op::Scan(_, set) => labels::members(set),
            Op::Assign(variable, _) | Op::AssignSince(variable, _) | Op::Cursor(variable) | Op::Snapshot(variable) => {
                program.variable(*variable).name().into()
            }
            Op::Read(format) => format.name.into(),
            Op::Bal(brackets) => brackets.ordinary.written().to_vec(),
            Op::Run(_) | Op::Behind(_) | Op::Deferred(_) | Op::Action(_) => {
                sources.spelling(program.provenance[id.index()].span).into()
            }
            _ => return Row { id, node, arg: 0, len: 0 },
        };
        let len = program.unit.count(&text);
        arglist.extend(text);
        listed += len;
        Row { id, node, arg: listed - len + 1, len }
    });
    (rows.collect(), arglist)
}

pub fn table(program: &Program, sources: &Sources) -> String {
    let (rows, arglist) = rows(program, sources);
    let cells = rows.iter().map(|Row { id, node, arg, len }| {
        [
            id.0.to_string(),
            node.op.name().to_owned(),
            node.cat.0.to_string(),
            node.alt.0.to_string(),
            arg.to_string(),
            len.to_string(),
        ]
    });
    let cells: Vec<_> =
        std::iter::once(["NUM", "PAT", "CAT", "ALT", "ARG", "LEN"].map(String::from)).chain(cells).collect();
    format!("{}ARGLIST: {}\n", columns::table(&cells, [true, false, true, true, true, true]), visible(&arglist))
}

pub fn json(program: &Program, sources: &Sources) -> String {
    let (rows, arglist) = rows(program, sources);
    let nodes = rows.iter().map(|Row { id, node, arg, len }| {
        format!(
            r#"{{"num":{},"pat":"{}","cat":{},"alt":{},"arg":{arg},"len":{len}}}"#,
            id.0,
            node.op.name(),
            node.cat.0,
            node.alt.0
        )
    });
    format!("{{\"nodes\":[{}],\"arglist\":{}}}\n", nodes.collect::<Vec<_>>().join(","), json_string(&arglist))
}

pub fn dot(program: &Program, sources: &Sources) -> String {
    let labels = labels::all(program, sources);
    let mut lines = vec![
        "rankdir=LR".to_owned(),
        r#"node [shape=box, style=rounded, fontname="monospace"]"#.to_owned(),
        "start [shape=point]".to_owned(),
        r#"n0 [label="success", shape=doublecircle]"#.to_owned(),
        "start -> n1".to_owned(),
    ];
    for (id, node) in program.numbered() {
        let (number, label) =
            (id.0, labels[id.index()].replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;"));
        lines.push(format!(r#"n{number} [label="{number}: {label}"]"#));
        match node.op {
            Op::Return => {}
            _ if node.cat != NodeId::NONE && node.cat <= id => {
                lines.push(format!("n{number} -> n{} [constraint=false]", node.cat.0))
            }
            _ => lines.push(format!("n{number} -> n{}", node.cat.0)),
        }
        if node.alt != NodeId::NONE {
            lines.push(format!(r#"{{ rank=same; n{number} -> n{} [style=dashed, color=red] }}"#, node.alt.0));
        }
        if let Op::Call(rule) = node.op {
            lines.push(format!(
                "n{number} -> n{} [style=dotted, color=blue, constraint=false]",
                program.entries[rule.index()].0
            ));
        }
    }
    format!("digraph pattern {{\n  {};\n}}\n", lines.join(";\n  "))
}
