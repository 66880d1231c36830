//! Spells a grammar out as components, operators and parentheses, and feeds them to the linker.
//!
//! Whatever the report does not have is spelt with beads of its own: `P . x` is `OPEN P ASSIGN`,
//! and `ARBNO(P)` is `LOOP (LEAVE | ROUND P AGAIN)`, with `AGAIN` linked back to `LEAVE`.

mod stacks;

use std::sync::Arc;

use self::stacks::Linker;
pub use self::stacks::{DefinitionEdge, LinkStep, LinkWatcher, StackItem};
use super::tree::{EmptyRounds, Order};
use super::{
    Action, Assignments, Captures, Effects, Grammar, Kind, Look, Node, NodeId, Op, Program, Provenance, Repeat,
    Restart, Run, Scope, Start, Tree, Visibility, any_bead, next_bytes, tune,
};
use crate::record::{Names, ReaderOptions};
use crate::syntax::builtins::{Place, Scan};
use crate::syntax::{Assignment, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// As fast as can be, with the same results.
    Search,
    /// Node for node as the user wrote it.
    Show,
}

pub fn link(grammar: &Grammar, purpose: Purpose, watcher: Option<&mut dyn LinkWatcher>) -> Program {
    let mut effects = Effects::of(grammar);
    effects.is_linear &= purpose == Purpose::Search || !effects.looks_around;
    effects.fits_automaton &= purpose == Purpose::Search;
    let prepare = |tree: &Arc<Tree>| {
        if purpose == Purpose::Search { tune::tune(tree, grammar.options.unit, effects) } else { tree.clone() }
    };
    let root = prepare(&grammar.root);
    let mut speller = Speller {
        stacks: Linker::new(root.size as usize, watcher),
        provenance: vec![Provenance::default()],
        scopes: Arc::default(),
        purpose,
        frames: 0,
        second_parts: 0,
        capture_frames: Vec::new(),
        remembers_looks: purpose == Purpose::Search && grammar.rules.iter().flatten().all(|rule| rule.is_traceless),
    };
    speller.spell(&root);
    speller.stacks.end();
    speller.frames = 1;
    let entries = grammar
        .rules
        .iter()
        .map(|rule| rule.as_ref().map_or(NodeId::NONE, |body| speller.rule(&prepare(body))))
        .collect();
    let (formats, options) = (if effects.has_reader { grammar.formats() } else { Vec::new() }, grammar.options);
    let shows_assignments = purpose != Purpose::Search || options.assignments == Assignments::Each;
    let assigns_keys = formats.iter().any(|format| matches!(format.names, Names::Keys))
        && (shows_assignments || !effects.is_lone_reader);
    let is_typed = options.captures == Captures::Typed;
    let mut program = Program {
        nodes: speller.stacks.nodes,
        provenance: speller.provenance,
        entries,
        variables: grammar.variables.clone(),
        first_values: grammar.first_values.clone(),
        assigned: grammar.assigned.clone(),
        timers: grammar.timers.clone(),
        actions: grammar.actions.clone(),
        capture_frames: speller.capture_frames,
        has_named_fields: assigns_keys || grammar.actions.iter().any(Action::is_indirect),
        formats,
        assigns_keys,
        effects,
        extent: grammar.options.extent,
        reader_options: ReaderOptions { size: options.subject_size, is_typed, tuning: &options.tuning.reader },
        tuning: options.tuning,
        unit: grammar.options.unit,
        start: grammar.options.start,
        restart: if grammar.options.start == Start::Anchored { Restart::Never } else { Restart::NextCharacter },
    };
    if purpose == Purpose::Search {
        bypass_nulls(&mut program.nodes);
        next_bytes::find(&mut program);
        if program.start == Start::Anywhere {
            // A reader alone fails only if it would fail from every later start too.
            program.restart = if effects.is_lone_reader { Restart::Never } else { restart(&root, effects) };
        }
        if starts_with_pos_0(&root) && !effects.shows_failure {
            program.start = Start::Anchored;
        }
    }
    mark_joins(&mut program.nodes);
    program
}

struct Speller<'w> {
    stacks: Linker<'w>,
    provenance: Vec<Provenance>,
    scopes: Arc<[Arc<Scope>]>,
    purpose: Purpose,
    /// How many of the frames around the next node can change where the needle goes after it.
    frames: usize,
    /// How many second parts of `BOTH` and `EXCEPT` the next node is in.
    second_parts: usize,
    /// Whether a traceless look-around is one that the scanner can remember.
    remembers_looks: bool,
    capture_frames: Vec<[NodeId; 2]>,
}

impl Speller<'_> {
    fn component(&mut self, op: Op, span: Span) {
        if self.purpose == Purpose::Show {
            self.provenance.push(Provenance { span, scopes: self.scopes.clone() });
        }
        self.stacks.component(op, self.frames == 0);
    }

    /// Concatenates one more component.
    fn then(&mut self, op: Op, span: Span) {
        self.stacks.concatenate();
        self.component(op, span);
    }

    /// Concatenates one more pattern.
    fn then_all(&mut self, tree: &Tree) {
        self.stacks.concatenate();
        self.operand(tree);
    }

    /// Spells an operand of a concatenation, in parentheses if it needs them.
    fn operand(&mut self, tree: &Tree) {
        let mut inner = tree;
        while let Kind::Scope(_, body) = &inner.kind {
            inner = body;
        }
        let is_choice = matches!(inner.kind, Kind::Alternation(_));
        if is_choice {
            self.stacks.open();
        }
        self.spell(tree);
        if is_choice {
            self.stacks.close();
        }
    }

    fn rule(&mut self, body: &Tree) -> NodeId {
        let entry = self.stacks.next();
        self.operand(body);
        self.then(Op::Return, body.span);
        self.stacks.end();
        entry
    }

    fn spell(&mut self, tree: &Tree) {
        let span = tree.span;
        match &tree.kind {
            Kind::Leaf(op) => self.component(op.clone(), span),
            Kind::Sequence(items) => {
                self.operand(&items[0]);
                items[1..].iter().for_each(|item| self.then_all(item));
            }
            Kind::Alternation(items) => {
                self.spell(&items[0]);
                for item in &items[1..] {
                    self.stacks.alternate();
                    self.spell(item);
                }
            }
            // These match in one way, and their opening does not depend on whether they assign.
            Kind::Capture(body, variable, when)
                if self.purpose == Purpose::Search
                    && let Kind::Leaf(op) = &body.kind
                    && op.is_plain()
                    && *op != Op::Null
                    && (*when == Assignment::Conditional || !op.may_be_empty()) =>
            {
                let id = self.stacks.next();
                self.component(op.clone(), span);
                self.stacks.nodes[id.index()].capture = Some((*variable, *when));
            }
            Kind::Capture(body, variable, when) => {
                let open = self.stacks.next();
                self.around(Op::Open, body, Op::Assign(*variable, *when), span);
                self.capture_frames.push([open, NodeId(self.stacks.next().0 - 1)]);
            }
            Kind::Framed(op, body) => self.around(op.clone(), body, Op::Release, span),
            Kind::Scope(scope, body) => {
                let inner = self.scopes.iter().chain([scope]).cloned().collect();
                let outer = std::mem::replace(&mut self.scopes, inner);
                match scope.visibility {
                    Visibility::Open => {
                        self.stacks.report_edge(DefinitionEdge::Start);
                        self.spell(body);
                        self.stacks.report_edge(DefinitionEdge::End);
                    }
                    Visibility::Veiled => self.around(Op::Veil, body, Op::Release, span),
                }
                self.scopes = outer;
            }
            Kind::Repeat(body, repeat) => self.repeat(body, *repeat, span),
            Kind::Counted(body, bounds) => self.in_frame(Op::Count(bounds.clone()), span, |speller| {
                speller.stacks.concatenate();
                speller.stacks.open();
                let head = speller.stacks.next();
                speller.component(Op::CountedRound, span);
                speller.then_all(body);
                speller.then(Op::CountedAgain, span);
                speller.stacks.link_back(head);
                speller.or_else(Op::CountedLeave, span);
            }),
            Kind::Look(Look::Not, body) => self.in_frame(Op::OpenWide, span, |speller| {
                speller.stacks.concatenate();
                speller.stacks.open();
                speller.look(body, Op::Refute, span, |speller| speller.unwanted(body, span));
                speller.or_else(Op::Release, span);
            }),
            // The search that `PAST` makes can keep to the bound, since it only ever goes further.
            Kind::Look(Look::Atomic, body)
                if self.second_parts > 0
                    && let Kind::Sequence(items) = &body.kind
                    && items[0].primitive() == Some(&Op::Arb) =>
            {
                self.in_frame(Op::Open, span, |speller| {
                    speller.then_all(&items[0]);
                    speller.then(Op::OpenWide, span);
                    items[1..].iter().for_each(|item| speller.then_all(item));
                    speller.then(Op::Release, span);
                    speller.then(Op::Cut, span);
                })
            }
            Kind::Look(look, body) => self.in_frame(Op::OpenWide, span, |speller| {
                let closer = if *look == Look::Ahead { Op::Rewind } else { Op::Cut };
                speller.look(body, closer, span, |speller| speller.then_all(body));
            }),
            Kind::Both(first, second) | Kind::Except(first, second) => self.in_frame(Op::Open, span, |speller| {
                speller.then_all(first);
                speller.then(Op::Swap, span);
                speller.second_parts += 1;
                if matches!(tree.kind, Kind::Except(..)) {
                    speller.stacks.concatenate();
                    speller.stacks.open();
                    speller.unwanted(second, span);
                    speller.then(Op::Meet, span);
                    speller.then(Op::Refute, span);
                    speller.or_else(Op::Rewind, span);
                } else {
                    speller.then_all(second);
                    speller.then(Op::Meet, span);
                    speller.then(Op::Rewind, span);
                }
                speller.second_parts -= 1;
            }),
        }
    }

    fn around(&mut self, before: Op, body: &Tree, after: Op, span: Span) {
        self.component(before, span);
        self.then_all(body);
        self.then(after, span);
    }

    fn in_frame(&mut self, open: Op, span: Span, inside: impl FnOnce(&mut Self)) {
        self.component(open, span);
        self.frames += 1;
        inside(self);
        self.frames -= 1;
    }

    /// Ends a group with a last alternative of one component.
    fn or_else(&mut self, op: Op, span: Span) {
        self.stacks.alternate();
        self.component(op, span);
        self.stacks.close();
    }

    /// Spells the body of a look-around with `inside`, and then its `closer`.
    fn look(&mut self, body: &Tree, closer: Op, span: Span, inside: impl FnOnce(&mut Self)) {
        let (first, frames) = (self.stacks.next(), self.frames);
        let is_remembered = self.remembers_looks && body.is_traceless;
        self.frames = if is_remembered { 0 } else { frames };
        inside(self);
        self.frames = frames;
        let last = self.stacks.next();
        self.then(closer, span);
        if is_remembered {
            let own = self.stacks.nodes[first.index()..].iter_mut().filter(|node| node.closer == NodeId::NONE);
            own.filter(|node| node.stands_alone).for_each(|node| node.closer = last);
            self.stacks.nodes[last.index()].closer = last;
        }
    }

    /// Spells a pattern that must not match, whose failures an explanation must not ask for.
    fn unwanted(&mut self, body: &Tree, span: Span) {
        if self.purpose == Purpose::Show { self.around(Op::Veil, body, Op::Release, span) } else { self.operand(body) }
    }

    fn repeat(&mut self, body: &Tree, repeat: Repeat, span: Span) {
        let is_shown = self.purpose == Purpose::Show;
        let is_checked = repeat.empty_rounds == EmptyRounds::Refused && (body.may_be_empty || is_shown);
        let shown = |op| if is_shown { op } else { Op::Null };
        // A loop needs a node before its head, or the head's alternate would be shared with the pattern around it.
        match repeat.min {
            0 => self.component(shown(Op::Loop), span),
            _ => self.operand(body),
        }
        (1..repeat.min).for_each(|_| self.then_all(body));
        let optional = repeat.max.map_or(1, |max| max - repeat.min);
        for _ in 0..optional {
            self.stacks.concatenate();
            self.stacks.open();
            let head = self.stacks.next();
            if repeat.order == Order::FewestFirst {
                self.component(shown(Op::Leave), span);
                self.stacks.alternate();
            }
            if is_checked {
                self.around(Op::Round, body, Op::Again, span);
            } else {
                self.operand(body);
            }
            if repeat.max.is_none() {
                self.stacks.link_back(head);
            }
        }
        for _ in 0..optional {
            match repeat.order {
                Order::MostFirst => self.or_else(shown(Op::Leave), span),
                Order::FewestFirst => self.stacks.close(),
            }
        }
    }
}

/// Points each link past the nodes that do nothing.
fn bypass_nulls(nodes: &mut [Node]) {
    for index in (1..nodes.len()).rev() {
        let past = |id: NodeId| {
            Some(&nodes[id.index()]).filter(|node| node.op == Op::Null && node.alt == NodeId::NONE).map(|node| node.cat)
        };
        let cat = past(nodes[index].cat).unwrap_or(nodes[index].cat);
        // An alternate of 0 means none, so a last alternative that leads to success must stay.
        let alt = past(nodes[index].alt).filter(|&alt| alt != NodeId::NONE).unwrap_or(nodes[index].alt);
        (nodes[index].cat, nodes[index].alt) = (cat, alt);
    }
}

fn mark_joins(nodes: &mut [Node]) {
    let mut is_reached = vec![false; nodes.len()];
    is_reached[NodeId::FIRST.index()] = true;
    for index in 1..nodes.len() {
        let Node { cat, alt, ref op, stands_alone, .. } = nodes[index];
        // These can end at one cursor from many.
        let converges = match op {
            Op::Scan(scan, _) => matches!(scan, Scan::Span | Scan::Nspan | Scan::Break | Scan::Nbreak | Scan::Breakx),
            Op::Place(place, _) => matches!(place, Place::Tab | Place::Rtab),
            Op::Strings(_) | Op::Run(_) | Op::Rem | Op::Arb | Op::Bal(_) | Op::Read(_) | Op::Call(_) => true,
            // The first node of a `NOT` must not be a join, since its alternate leads out.
            op if *op == Op::OpenWide => false,
            Op::Null | Op::Text(..) | Op::Behind(_) | Op::Fail | Op::Abort | Op::Fence | Op::Succeed => !stands_alone,
            Op::Cursor(_) | Op::Deferred(_) | Op::Action(_) | any_bead!() => !stands_alone,
        };
        for (target, converges) in [(cat, converges), (alt, false)] {
            let target = target.index();
            let is_join = std::mem::replace(&mut is_reached[target], true) || converges;
            nodes[target].is_join |= is_join && nodes[target].stands_alone;
        }
    }
}

fn starts_with_pos_0(tree: &Tree) -> bool {
    match &tree.kind {
        Kind::Sequence(items) => starts_with_pos_0(&items[0]),
        Kind::Capture(body, ..) => starts_with_pos_0(body),
        kind => matches!(kind, Kind::Leaf(Op::Place(Place::Pos, 0))),
    }
}

fn restart(tree: &Tree, effects: Effects) -> Restart {
    let depends_only_on_cursor = effects.forgets_failures && !effects.reads && !effects.shows_failure;
    let list = |tree: &Tree| if let Kind::Leaf(Op::Strings(list)) = &tree.kind { Some(list.clone()) } else { None };
    match &tree.kind {
        _ if let Some(list) = list(tree) => Restart::AtString(list),
        // What `-w` puts before a list takes no text.
        Kind::Sequence(items)
            if let (Some(Op::Scan(Scan::NotAfter, _)), Some(list)) =
                (items[0].primitive(), items.get(1).and_then(|item| list(item))) =>
        {
            Restart::AtString(list)
        }
        Kind::Sequence(items) => restart(&items[0], effects),
        Kind::Capture(body, ..) => restart(body, effects),
        Kind::Leaf(Op::Place(Place::Pos, 0)) => Restart::Never,
        Kind::Leaf(Op::Arb | Op::Rem) if depends_only_on_cursor => Restart::Never,
        Kind::Leaf(
            Op::Scan(Scan::Span | Scan::Nspan | Scan::Break | Scan::Nbreak, set)
            | Op::Run(Run { set, max: Run::ENDLESS, .. }),
        ) if depends_only_on_cursor => Restart::PastRun(set.clone()),
        _ => Restart::NextCharacter,
    }
}
