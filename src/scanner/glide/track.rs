//! The node array as straight runs of steps, each laid when the needle first comes to its start.
//!
//! A run goes on to the next choice. There a table gives, for the next byte, the run of the first alternative that
//! it admits. So only the ways that the input takes are ever laid, and they lie close together.

use foldhash::HashMap;

use super::step::Step;
use crate::compile::{Deferred, Node, NodeId, Op, Program, Run, Set};
use crate::scanner::window::Window;
use crate::syntax::builtins::{Place, Scan};
use crate::text::{ByteSet, Case, Unit};
use crate::value::{Comparison, Expr, ReadFrom};

/// A choice's table has an entry for each byte, and then one for the end of the subject.
pub const AT_END: usize = 256;
const TABLE_LENGTH: usize = AT_END + 1;
/// A `LEN` of up to this many characters is a step.
const LONGEST_LEN: usize = 32;
/// A repetition of up to this many characters is laid as single ones.
const MOST_UNROLLED: u32 = 8;
/// Only this many alternatives are looked through, for a `NOT` or a loop that has a quicker form.
const MOST_WAYS: usize = 16;

#[derive(Clone, Debug, Default)]
pub struct Track {
    pub steps: Vec<Step>,
    /// For each node, where its run starts, with its alternates; 0 if that has not been laid. The same for the tables.
    pub entries: Vec<u32>,
    pub tables: Vec<u32>,
    table_of: HashMap<NodeId, u32>,
    /// Where an alternative's own run starts, by the alternate that it leaves waiting, if any.
    ways: HashMap<(NodeId, NodeId), u32>,
    /// Whether the program has `BOTH` or `EXCEPT`, inside which the cursor has a bound.
    pub has_bounds: bool,
}

impl Track {
    const FAILURE: u32 = 1;

    /// Gives where the run of a node and its alternates starts.
    #[cold]
    pub fn lay_entry(&mut self, program: &Program, needle: NodeId) -> u32 {
        if self.steps.is_empty() || self.is_full(program) {
            let has_bounds = program.nodes.iter().any(|node| matches!(node.op, Op::Swap));
            let (steps, entries) = (vec![Step::Fail; 2], vec![0; program.nodes.len()]);
            *self = Track { steps, entries, has_bounds, ..Track::default() };
        }
        let start = self.steps.len();
        self.lay_from(program, needle, start);
        self.entries[needle.index()] = start as u32;
        start as u32
    }

    /// Fills in one entry of a choice's table, and gives where to go on.
    #[cold]
    pub fn lay_choice(&mut self, program: &Program, needle: NodeId, table: u32, column: usize) -> u32 {
        let (entry, next) = (table as usize + column, u8::try_from(column).ok());
        let next = next.as_ref();
        if self.is_full(program) {
            return self.lay_entry(program, needle);
        }
        let way = alternatives(program, needle).find(|(_, node)| node.opening.admits(next));
        self.tables[entry] = way.map_or(Self::FAILURE, |(id, node)| {
            let keeps = node.alt != NodeId::NONE && program.node(node.alt).chain_opening.admits(next);
            self.way(program, id, if keeps { node.alt } else { NodeId::NONE })
        });
        self.tables[entry]
    }

    fn is_full(&self, program: &Program) -> bool {
        size_of_val(&self.steps[..]) + size_of_val(&self.tables[..]) > program.tuning.scanner.track_bytes
    }

    fn way(&mut self, program: &Program, needle: NodeId, kept: NodeId) -> u32 {
        if let Some(&known) = self.ways.get(&(needle, kept)) {
            return known;
        }
        let start = self.steps.len();
        self.steps.extend((kept != NodeId::NONE).then_some(Step::Keep(kept)));
        if let Some(next) = self.lay_node(program, needle, start) {
            self.lay_from(program, next, start);
        }
        self.ways.insert((needle, kept), start as u32);
        start as u32
    }

    /// Lays the rest of the run that began at `start`.
    fn lay_from(&mut self, program: &Program, mut needle: NodeId, start: usize) {
        while program.node(needle).alt == NodeId::NONE {
            if self.steps.len() - start >= program.tuning.scanner.longest_run {
                return self.steps.push(Step::Go(needle));
            }
            let Some(next) = self.lay_node(program, needle, start) else { return };
            needle = next;
        }
        self.steps.extend(looping_bytes(program, needle).map(|bytes| Step::Bytes { bytes, least: 0, left: 0 }));
        let table = *self.table_of.entry(needle).or_insert_with(|| {
            self.tables.resize(self.tables.len() + TABLE_LENGTH, 0);
            (self.tables.len() - TABLE_LENGTH) as u32
        });
        self.steps.push(Step::Choose { needle, table, next: self.steps.len() as u32 + 1 });
    }

    /// Lays a node without its alternates, and any after it that merge with it. Gives the next, unless the run has ended.
    fn lay_node(&mut self, program: &Program, needle: NodeId, start: usize) -> Option<NodeId> {
        let (node, before) = (program.node(needle), self.steps.len());
        if let Some((window, next)) = window_from(program, needle) {
            match (window.only_byte(), self.steps[start..].last_mut()) {
                _ if window.length == 0 => {}
                (Some(byte), Some(last @ &mut Step::Bytes { bytes, least, .. })) => {
                    *last = Step::BytesThen { bytes, least, byte }
                }
                (only, _) => self.steps.push(only.map_or(Step::Window(window), Step::Byte)),
            }
            return Some(next);
        }
        if let Some((steps, next)) = refusals(program, node) {
            self.steps.extend(steps);
            return Some(next);
        }
        self.steps.extend(node.capture.map(|_| Step::Mark));
        match self.step_for(program, needle) {
            None => {
                self.steps.truncate(before);
                self.steps.push(Step::Try(needle));
            }
            Some(Step::Repeats(variable)) => {
                self.steps.truncate(before);
                self.steps.extend([Step::Repeats(variable), Step::Try(needle)]);
            }
            Some(last @ (Step::Accept | Step::Fail | Step::Refute | Step::Call(_) | Step::Return)) => {
                self.steps.push(last)
            }
            Some(step) => {
                self.steps.push(step);
                self.steps.extend(node.capture.map(|(variable, when)| Step::Take(variable, when)));
                return Some(node.cat);
            }
        }
        None
    }

    /// A node's last step, after laying any others. `None` if it needs the whole scanner.
    fn step_for(&mut self, program: &Program, needle: NodeId) -> Option<Step> {
        let node = program.node(needle);
        let follow = &program.node(node.cat).chain_opening;
        Some(match &node.op {
            op if let Some(window) = Window::EMPTY.then(op, program.unit) => Step::Window(window),
            Op::Text(text, case) => Step::Text(text.clone(), *case),
            Op::Scan(Scan::Any | Scan::NotAny, set) => Step::One(set.clone()),
            Op::Scan(Scan::Span, set) => span(set, 1, 0),
            Op::Scan(Scan::Nspan | Scan::Nbreak, set) => span(set, 0, 0),
            Op::Scan(Scan::Break, set) => span(set, 0, 1),
            Op::Scan(scan @ (Scan::Before | Scan::NotBefore), set) => Step::Before(set.clone(), *scan == Scan::Before),
            Op::Scan(scan @ (Scan::After | Scan::NotAfter), set) => Step::After(set.clone(), *scan == Scan::After),
            // To give back leaves a member next, which is no use to a subsequent that cannot start with one.
            Op::Run(run) => self.run(run, if follow.overlaps(run.set.first) { needle } else { NodeId::NONE })?,
            Op::Behind(sets) => Step::Behind(sets.clone(), true),
            Op::Place(Place::Len, count @ ..=LONGEST_LEN) => Step::Len(*count),
            Op::Place(Place::Pos, 0) => Step::Start,
            Op::Place(Place::Rpos, 0) => Step::End,
            Op::Rem => Step::Rest,
            Op::Arb => Step::Arb(needle, follow.skippable()),
            Op::Deferred(deferred)
                if let Deferred::Text(Expr::Variable(id, ReadFrom::Current), Case::Exact) = **deferred =>
            {
                Step::Repeats(id)
            }
            Op::Deferred(deferred) if let Deferred::Test(test) = &**deferred => {
                Step::Compare(needle, Comparison::of(test)?)
            }
            Op::Fail => Step::Fail,
            Op::Accept => Step::Accept,
            Op::Open | Op::OpenWide => Step::Open,
            // These must allow for the text that a reader has passed over.
            Op::Assign(..) | Op::Rewind if program.effects.has_reader => return None,
            Op::Assign(variable, when) => Step::Assign(*variable, *when),
            Op::Refute => Step::Refute,
            // These can bring a bound back.
            Op::Release | Op::Cut | Op::Rewind if self.has_bounds => return None,
            Op::Release => Step::Release,
            Op::Cut => Step::Cut(needle),
            Op::Rewind => Step::Rewind(needle),
            Op::Round => Step::Round,
            Op::Again => Step::Again,
            Op::Action(action) => Step::Action(*action),
            Op::Call(_) => Step::Call(needle),
            Op::Return => Step::Return,
            // This is never wrong, so a new primitive need not be listed.
            _ => return None,
        })
    }

    /// `waiting` is the run's node, if it can give back.
    fn run(&mut self, Run { set, min, max }: &Run, waiting: NodeId) -> Option<Step> {
        let is_endless = *max == Run::ENDLESS;
        if is_endless && waiting == NodeId::NONE && *min <= 1 {
            return Some(span(set, *min as u8, 0));
        }
        if set.is_narrow() && (!is_endless || *min > 1) {
            return Some(Step::Bounded { bytes: set.sure, min: *min, max: *max, needle: waiting });
        }
        let singles = if is_endless { *min } else { min.checked_sub(1).filter(|_| min == max)? };
        let singles = Some(singles).filter(|&singles| singles <= MOST_UNROLLED)?;
        self.steps.extend((0..singles).map(|_| Step::One(set.clone())));
        Some(match (is_endless, waiting) {
            (false, _) => Step::One(set.clone()),
            (true, NodeId::NONE) => span(set, 0, 0),
            (true, needle) => Step::Greedy(needle, set.clone()),
        })
    }
}

fn span(set: &Set, least: u8, left: u8) -> Step {
    match set.set.few(1).as_deref() {
        Some(&[only]) if only.is_ascii() && left == 0 => Step::SpanOf { byte: only as u8, least },
        _ if set.is_bytewise() => Step::Bytes { bytes: set.sure, least, left },
        _ => Step::Span { set: set.clone(), least, left },
    }
}

fn alternatives(program: &Program, first: NodeId) -> impl Iterator<Item = (NodeId, &Node)> {
    let next = |&id: &NodeId| Some(program.node(id).alt).filter(|&alt| alt != NodeId::NONE);
    std::iter::successors(Some(first), next).map(|id| (id, program.node(id)))
}

/// The window for as many nodes as fit from `first` on, if that one does, and the node after them.
fn window_from(program: &Program, first: NodeId) -> Option<(Window, NodeId)> {
    let extend = |window: Window, id: NodeId| {
        let node = Some(program.node(id)).filter(|node| node.capture.is_none())?;
        Some((window.then(&node.op, program.unit)?, node.cat))
    };
    let longer = |&(window, id): &(Window, NodeId)| extend(window, id).filter(|_| program.node(id).alt == NodeId::NONE);
    std::iter::successors(extend(Window::EMPTY, first), longer).take(program.tuning.scanner.longest_run).last()
}

/// A `NOT` whose every way is a window or a `BEHIND`, as steps that need no frame, and the node after it.
fn refusals(program: &Program, open: &Node) -> Option<(Vec<Step>, NodeId)> {
    let mut steps = Vec::new();
    for (id, node) in alternatives(program, Some(open.cat).filter(|_| matches!(open.op, Op::OpenWide))?).take(MOST_WAYS)
    {
        let (step, next) = match &node.op {
            Op::Release => return Some((steps, node.cat)).filter(|(steps, _)| !steps.is_empty()),
            Op::Behind(sets) if node.capture.is_none() => (Step::Behind(sets.clone(), false), node.cat),
            _ => window_from(program, id).map(|(window, next)| (Step::NotWindow(window), next))?,
        };
        steps.push(Some(step).filter(|_| matches!(program.node(next).op, Op::Refute))?);
    }
    None
}

/// The bytes on which a choice can only take that byte and come back to itself, as a lazy loop mostly does.
fn looping_bytes(program: &Program, head: NodeId) -> Option<ByteSet> {
    let (mut looping, mut others) = (None, ByteSet::default());
    for (index, (_, node)) in alternatives(program, head).enumerate() {
        // The next round can take this way out too, and after that there is no backing up.
        let op = if node.op == Op::Null { &program.node(node.cat).op } else { &node.op };
        let is_sure_way_out = looping.is_some() && matches!(op, Op::Accept | Op::Cut);
        let is_round = node.cat == head && node.capture.is_none() && looping.is_none();
        match &node.op {
            _ if index == MOST_WAYS => return None,
            _ if is_sure_way_out => break,
            Op::Scan(Scan::Any | Scan::NotAny, set) if is_round => looping = Some(set.sure),
            Op::Place(Place::Len, 1) if is_round => looping = Some(ByteSet::ALL),
            _ => others = others.union(node.opening.bytes()),
        }
    }
    let wide = if program.unit == Unit::Byte { ByteSet::default() } else { ByteSet::NON_ASCII };
    Some(looping?.minus(others).minus(wide)).filter(|&bytes| bytes != ByteSet::default())
}
