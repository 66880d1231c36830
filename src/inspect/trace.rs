//! `--trace`: a row for each attempt of a node.

use std::ops::Range;

use super::columns::{Counter, paint, window};
use super::{Tracer, View, Write};
use crate::compile::{NodeId, Op};
use crate::output::Label;
use crate::scanner::{Attempt, Observer, Sight};
use crate::text::{clip, padding, quoted, visible, width};
use crate::value::{Datum, NamedField, VarId};

const WIDEST_COMPONENT: usize = 36;
const WIDEST_SUBJECT: usize = 30;
const OUTCOME: usize = 26;
/// Deeper definitions are named, but not indented further.
const DEEPEST: usize = 6;
const MOST_WAITING: usize = 3;

pub struct Trace<'a> {
    view: &'a View,
    subject: &'a [u8],
    write: Write<'a>,
    counter: Counter<'a>,
    component_width: usize,
    subject_width: usize,
    step: u64,
    matches: usize,
    /// The definitions that the last row was in, outermost first.
    scopes: Vec<&'a str>,
    /// Assignments are reported before the attempt that makes them, and shown after it.
    assignments: Vec<String>,
    /// The place on the stack of the alternate that the last row has already named.
    named_alternate: Option<usize>,
}

impl<'a> Trace<'a> {
    pub fn new(view: &'a View, subject: &'a [u8], label: &Label, write: Write<'a>) -> Self {
        let program = &view.program;
        let has_calls = program.entries.iter().any(|&entry| entry != NodeId::NONE);
        let widths = program.numbered().map(|(id, _)| {
            let depth = if has_calls { DEEPEST } else { program.provenance[id.index()].scopes.len().min(DEEPEST) };
            2 * depth + width(&view.labels[id.index()]).min(WIDEST_COMPONENT)
        });
        let component_width = widths.max().unwrap_or(0).max("component".len());
        let subject_width =
            (width(&window(subject, 0, WIDEST_SUBJECT, program.unit).1) + 2).clamp("subject".len(), WIDEST_SUBJECT + 1);

        let title = format!("{}:{}: {}", visible(label.path), label.line, window(subject, 0, 100, program.unit).1);
        let header = format!(
            "step  needle  {:component_width$}  cursor  {:subject_width$}  {:OUTCOME$}  waiting",
            "component", "subject", "outcome"
        );
        write(&format!("{}\n{}\n", paint(view.styles.heading, title.trim_end()), paint(view.styles.faint, &header)));
        let (counter, scopes, assignments) = (Counter::new(subject, program.unit), Vec::new(), Vec::new());
        Trace {
            view,
            subject,
            write,
            counter,
            component_width,
            subject_width,
            step: 0,
            matches: 0,
            scopes,
            assignments,
            named_alternate: None,
        }
    }

    fn line(&mut self, text: &str) {
        (self.write)(&format!("{}\n", text.trim_end()));
    }

    /// Names each definition that the needle has just gone into, and gives the row's indent.
    fn enter_scopes(&mut self, attempt: &Attempt) -> String {
        let program = &self.view.program;
        let is_call = |id: &NodeId| matches!(program.node(*id).op, Op::Call(_));
        let mut nodes: Vec<_> = attempt.stacks.entered().map(|(by, _)| by).filter(is_call).collect();
        // A call has pushed its own frame by now, and a return has popped it.
        match program.node(attempt.needle).op {
            Op::Call(_) => drop(nodes.remove(0)),
            Op::Return => return "  ".repeat(self.scopes.len().min(DEEPEST)),
            _ => {}
        }
        let nodes = nodes.into_iter().rev().chain([attempt.needle]);
        let scopes: Vec<_> = nodes
            .flat_map(|id| program.provenance[id.index()].scopes.iter().map(|scope| scope.name.as_str()))
            .collect();
        let known = scopes.iter().zip(&self.scopes).take_while(|(new, old)| new == old).count();
        for (depth, name) in scopes.iter().enumerate().skip(known) {
            let name = paint(self.view.styles.heading, &format!("in {name}:"));
            self.line(&format!("{:14}{}{name}", "", "  ".repeat(depth.min(DEEPEST))));
        }
        self.scopes = scopes;
        "  ".repeat(self.scopes.len().min(DEEPEST))
    }

    fn outcome(&self, attempt: &Attempt) -> String {
        let node = self.view.program.node(attempt.needle);
        let again = if attempt.is_retry { "now " } else { "" };
        match (attempt.to, &node.op) {
            (None, Op::Abort | Op::Fence) => "ends the search".to_owned(),
            (None, _) if attempt.is_retry => "has no other match".to_owned(),
            (None, _) if self.named_alternate.is_some() => format!("fails; on to alternate {}", node.alt.0),
            (None, _) => "fails".to_owned(),
            (Some(to), Op::Swap | Op::Rewind) if to < attempt.cursor => "puts the cursor back".to_owned(),
            (Some(to), _) if to < attempt.cursor => format!("gives back {}", quoted(&self.subject[to..attempt.cursor])),
            (Some(to), _) if to == attempt.cursor => format!("{again}passes"),
            (Some(to), _) if attempt.is_retry => format!("also takes {}", quoted(&self.subject[attempt.cursor..to])),
            (Some(to), _) => format!("matches {}", quoted(&self.subject[attempt.cursor..to])),
        }
    }

    fn waiting(&mut self, attempt: &Attempt) -> String {
        let count = attempt.waiting();
        let latest = attempt.stacks.alternatives().take(count).rev().take(MOST_WAITING);
        let mut items: Vec<_> =
            latest.map(|(id, at)| format!("{} at {}", self.name(id, 14), self.counter.cursor(at))).collect();
        items.extend((count > MOST_WAITING).then(|| format!("and {} more", count - MOST_WAITING)));
        items.join(", ")
    }

    fn name(&self, id: NodeId, columns: usize) -> String {
        format!("{} {}", id.0, clip(&self.view.labels[id.index()], columns))
    }

    fn show_assignments(&mut self) {
        for assignment in std::mem::take(&mut self.assignments) {
            self.line(&format!("{:14}{}", "", paint(self.view.styles.cursor, &assignment)));
        }
    }
}

impl Observer for Trace<'_> {
    const SIGHT: Sight = Sight::Steps;

    fn start(&mut self, at: usize) {
        let text = format!("── start at cursor {} ──", self.counter.cursor(at));
        self.scopes.clear();
        self.line(&paint(self.view.styles.turn, &text));
    }

    fn attempt(&mut self, attempt: &Attempt) {
        let (view, styles) = (self.view, self.view.styles);
        self.step += 1;
        self.named_alternate = (attempt.waiting() < attempt.stacks.alternatives().len()).then_some(attempt.waiting());
        let component = self.enter_scopes(attempt) + &clip(&view.labels[attempt.needle.index()], WIDEST_COMPONENT);
        let (before, after) = window(self.subject, attempt.cursor, WIDEST_SUBJECT, view.program.unit);
        let outcome = clip(&self.outcome(attempt), OUTCOME);
        let (cursor, waiting) = (self.counter.cursor(attempt.cursor), self.waiting(attempt));
        self.line(&format!(
            "{:4}  {:6}  {component}{}  {cursor:6}  {before}{}{after}{}  {}{}  {}",
            self.step,
            attempt.needle.0,
            padding(&component, self.component_width),
            paint(styles.cursor, "▸"),
            padding(&format!("{before}▸{after}"), self.subject_width),
            paint(if attempt.to.is_some() { styles.good } else { styles.bad }, &outcome),
            padding(&outcome, OUTCOME),
            if waiting.is_empty() { waiting } else { paint(styles.faint, &waiting) },
        ));
        self.show_assignments();
    }

    fn back_up(&mut self, needle: NodeId, at: usize, waiting: usize) {
        if self.named_alternate.take() != Some(waiting) {
            let text =
                format!("◀─ back up to {}, at cursor {}", self.name(needle, WIDEST_COMPONENT), self.counter.cursor(at));
            self.line(&paint(self.view.styles.turn, &text));
        }
    }

    fn assign(&mut self, variable: VarId, value: Datum) {
        self.assignments.push(format!("{} = {}", self.view.program.variable(variable).name(), value.describe()));
    }

    fn assign_named(&mut self, field: NamedField, _: Option<VarId>) {
        self.assignments.push(format!("${} = {}", quoted(field.name), field.value.describe()));
    }
}

impl Tracer for Trace<'_> {
    fn end(&mut self, found: Option<Range<usize>>) {
        let styles = self.view.styles;
        let verdict = match found.clone() {
            Some(Range { start, end }) => {
                let text = quoted(&self.subject[start..end]);
                paint(
                    styles.success,
                    &format!(
                        "══ match: {text}, from cursor {} to {} ══",
                        self.counter.cursor(start),
                        self.counter.cursor(end)
                    ),
                )
            }
            None => paint(styles.failure, if self.matches == 0 { "══ no match ══" } else { "══ no more matches ══" }),
        };
        self.line(&verdict);
        self.show_assignments();
        self.matches += 1;
        if found.is_none() || self.matches == self.view.most_matches {
            self.line("");
        }
    }
}
