//! Compiles the paths that the input takes through the node array into lists of instructions.
//!
//! A path is compiled when the needle first comes to its start, and goes on to the next choice. There a table gives,
//! for the next byte, the path of the first alternative that can start with it. So only the paths that the input takes
//! are ever compiled, and they lie close together in memory.

use foldhash::HashMap;

use super::instruction::Instruction;
use crate::compile::{Deferred, Node, NodeId, Op, Program, Run, Set};
use crate::scanner::window::Window;
use crate::syntax::builtins::{Place, Scan};
use crate::text::{ByteSet, Case, Unit};
use crate::value::{Comparison, Expr, ReadFrom};

/// A choice's table has an entry for each byte, and then one for the end of the subject.
pub const AT_END: usize = 256;
const TABLE_LENGTH: usize = AT_END + 1;
/// A `LEN` of up to this many characters becomes one instruction.
const LONGEST_LEN: usize = 32;
/// A repetition of up to this many characters is compiled as single characters.
const MOST_UNROLLED: u32 = 8;
/// Only this many alternatives are looked through, for a `NOT` or a loop that has a quicker form.
const MOST_WAYS: usize = 16;

#[derive(Clone, Debug, Default)]
pub struct CompiledPaths {
    pub instructions: Vec<Instruction>,
    /// For each node, where the path for it and its alternates starts, or 0 if that has not been compiled. The tables
    /// use 0 in the same way.
    pub entries: Vec<u32>,
    pub tables: Vec<u32>,
    table_of: HashMap<NodeId, u32>,
    /// Where an alternative's own path starts, by the alternate that it leaves waiting, if any.
    ways: HashMap<(NodeId, NodeId), u32>,
    /// Whether the program has `BOTH` or `EXCEPT`, inside which the cursor has a bound.
    pub has_bounds: bool,
}

impl CompiledPaths {
    const FAILURE: u32 = 1;

    /// Compiles the path for a node and its alternates, and returns where it starts.
    #[cold]
    pub fn compile_entry(&mut self, program: &Program, needle: NodeId) -> u32 {
        if self.instructions.is_empty() || self.is_full(program) {
            let has_bounds = program.nodes.iter().any(|node| matches!(node.op, Op::Swap));
            let (instructions, entries) = (vec![Instruction::Fail; 2], vec![0; program.nodes.len()]);
            *self = CompiledPaths { instructions, entries, has_bounds, ..CompiledPaths::default() };
        }
        let start = self.instructions.len();
        self.compile_from(program, needle, start);
        self.entries[needle.index()] = start as u32;
        start as u32
    }

    /// Fills in one entry of a choice's table, and gives where to go on.
    #[cold]
    pub fn compile_choice(&mut self, program: &Program, needle: NodeId, table: u32, column: usize) -> u32 {
        let (entry, next) = (table as usize + column, u8::try_from(column).ok());
        let next = next.as_ref();
        if self.is_full(program) {
            return self.compile_entry(program, needle);
        }
        let way = alternatives(program, needle).find(|(_, node)| node.opening.admits(next));
        self.tables[entry] = way.map_or(Self::FAILURE, |(id, node)| {
            let keeps = node.alt != NodeId::NONE && program.node(node.alt).chain_opening.admits(next);
            self.way(program, id, if keeps { node.alt } else { NodeId::NONE })
        });
        self.tables[entry]
    }

    fn is_full(&self, program: &Program) -> bool {
        size_of_val(&self.instructions[..]) + size_of_val(&self.tables[..]) > program.tuning.scanner.compiled_bytes
    }

    fn way(&mut self, program: &Program, needle: NodeId, kept: NodeId) -> u32 {
        if let Some(&known) = self.ways.get(&(needle, kept)) {
            return known;
        }
        let start = self.instructions.len();
        self.instructions.extend((kept != NodeId::NONE).then_some(Instruction::Keep(kept)));
        if let Some(next) = self.compile_node(program, needle, start) {
            self.compile_from(program, next, start);
        }
        self.ways.insert((needle, kept), start as u32);
        start as u32
    }

    /// Compiles the rest of the path that began at `start`.
    fn compile_from(&mut self, program: &Program, mut needle: NodeId, start: usize) {
        while program.node(needle).alt == NodeId::NONE {
            if self.instructions.len() - start >= program.tuning.scanner.longest_copied_path {
                return self.instructions.push(Instruction::Go(needle));
            }
            let Some(next) = self.compile_node(program, needle, start) else { return };
            needle = next;
        }
        self.instructions.extend(looping_bytes(program, needle).map(|bytes| Instruction::Bytes {
            bytes,
            least: 0,
            left: 0,
        }));
        let table = *self.table_of.entry(needle).or_insert_with(|| {
            self.tables.resize(self.tables.len() + TABLE_LENGTH, 0);
            (self.tables.len() - TABLE_LENGTH) as u32
        });
        self.instructions.push(Instruction::Choose { needle, table, next: self.instructions.len() as u32 + 1 });
    }

    /// Compiles a node without its alternates, and any later nodes that merge with it. Returns the next node, unless
    /// the path has ended.
    fn compile_node(&mut self, program: &Program, needle: NodeId, start: usize) -> Option<NodeId> {
        let (node, before) = (program.node(needle), self.instructions.len());
        if let Some((window, next)) = window_from(program, needle) {
            match (window.only_byte(), self.instructions[start..].last_mut()) {
                _ if window.length == 0 => {}
                (Some(byte), Some(last @ &mut Instruction::Bytes { bytes, least, .. })) => {
                    *last = Instruction::BytesThen { bytes, least, byte }
                }
                (only, _) => self.instructions.push(only.map_or(Instruction::Window(window), Instruction::Byte)),
            }
            return Some(next);
        }
        if let Some((instructions, next)) = refusals(program, node) {
            self.instructions.extend(instructions);
            return Some(next);
        }
        self.instructions.extend(node.capture.map(|_| Instruction::Mark));
        match self.step_for(program, needle) {
            None => {
                self.instructions.truncate(before);
                self.instructions.push(Instruction::Try(needle));
            }
            Some(Instruction::Repeats(variable)) => {
                self.instructions.truncate(before);
                self.instructions.extend([Instruction::Repeats(variable), Instruction::Try(needle)]);
            }
            Some(
                last @ (Instruction::Accept
                | Instruction::Fail
                | Instruction::Refute
                | Instruction::Call(_)
                | Instruction::Return),
            ) => self.instructions.push(last),
            Some(instruction) => {
                self.instructions.push(instruction);
                self.instructions.extend(node.capture.map(|(variable, when)| Instruction::Take(variable, when)));
                return Some(node.cat);
            }
        }
        None
    }

    /// Returns a node's last instruction, after adding any others. `None` if the node needs the general scanner.
    fn step_for(&mut self, program: &Program, needle: NodeId) -> Option<Instruction> {
        let node = program.node(needle);
        let follow = &program.node(node.cat).chain_opening;
        Some(match &node.op {
            op if let Some(window) = Window::EMPTY.then(op, program.unit) => Instruction::Window(window),
            Op::Text(text, case) => Instruction::Text(text.clone(), *case),
            Op::Scan(Scan::Any | Scan::NotAny, set) => Instruction::One(set.clone()),
            Op::Scan(Scan::Span, set) => span(set, 1, 0),
            Op::Scan(Scan::Nspan | Scan::Nbreak, set) => span(set, 0, 0),
            Op::Scan(Scan::Break, set) => span(set, 0, 1),
            Op::Scan(scan @ (Scan::Before | Scan::NotBefore), set) => {
                Instruction::Before(set.clone(), *scan == Scan::Before)
            }
            Op::Scan(scan @ (Scan::After | Scan::NotAfter), set) => {
                Instruction::After(set.clone(), *scan == Scan::After)
            }
            // To give back leaves a member next, which is no use to a subsequent that cannot start with one.
            Op::Run(run) => self.run(run, if follow.overlaps(run.set.first) { needle } else { NodeId::NONE })?,
            Op::Behind(sets) => Instruction::Behind(sets.clone(), true),
            Op::Place(Place::Len, count @ ..=LONGEST_LEN) => Instruction::Len(*count),
            Op::Place(Place::Pos, 0) => Instruction::Start,
            Op::Place(Place::Rpos, 0) => Instruction::End,
            Op::Rem => Instruction::Rest,
            Op::Arb => Instruction::Arb(needle, follow.skippable()),
            Op::Deferred(deferred)
                if let Deferred::Text(Expr::Variable(id, ReadFrom::Current), Case::Exact) = **deferred =>
            {
                Instruction::Repeats(id)
            }
            Op::Deferred(deferred) if let Deferred::Test(test) = &**deferred => {
                Instruction::Compare(needle, Comparison::of(test)?)
            }
            Op::Fail => Instruction::Fail,
            Op::Accept => Instruction::Accept,
            Op::Open | Op::OpenWide => Instruction::Open,
            // These must allow for the text that a reader has passed over.
            Op::Assign(..) | Op::Rewind if program.effects.has_reader => return None,
            Op::Assign(variable, when) => Instruction::Assign(*variable, *when),
            Op::Refute => Instruction::Refute,
            // These can bring a bound back.
            Op::Release | Op::Cut | Op::Rewind if self.has_bounds => return None,
            Op::Release => Instruction::Release,
            Op::Cut => Instruction::Cut(needle),
            Op::Rewind => Instruction::Rewind(needle),
            Op::Round => Instruction::Round,
            Op::Again => Instruction::Again,
            Op::Action(action) => Instruction::Action(*action),
            Op::Call(_) => Instruction::Call(needle),
            Op::Return => Instruction::Return,
            // This is never wrong, so a new primitive need not be listed.
            _ => return None,
        })
    }

    /// `waiting` is the run's node, if it can give back.
    fn run(&mut self, Run { set, min, max }: &Run, waiting: NodeId) -> Option<Instruction> {
        let is_endless = *max == Run::ENDLESS;
        if is_endless && waiting == NodeId::NONE && *min <= 1 {
            return Some(span(set, *min as u8, 0));
        }
        if set.is_narrow() && (!is_endless || *min > 1) {
            return Some(Instruction::Bounded { bytes: set.sure, min: *min, max: *max, needle: waiting });
        }
        let singles = if is_endless { *min } else { min.checked_sub(1).filter(|_| min == max)? };
        let singles = Some(singles).filter(|&singles| singles <= MOST_UNROLLED)?;
        self.instructions.extend((0..singles).map(|_| Instruction::One(set.clone())));
        Some(match (is_endless, waiting) {
            (false, _) => Instruction::One(set.clone()),
            (true, NodeId::NONE) => span(set, 0, 0),
            (true, needle) => Instruction::Greedy(needle, set.clone()),
        })
    }
}

fn span(set: &Set, least: u8, left: u8) -> Instruction {
    match set.set.few(1).as_deref() {
        Some(&[only]) if only.is_ascii() && left == 0 => Instruction::SpanOf { byte: only as u8, least },
        _ if set.is_bytewise() => Instruction::Bytes { bytes: set.sure, least, left },
        _ => Instruction::Span { set: set.clone(), least, left },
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
    std::iter::successors(extend(Window::EMPTY, first), longer).take(program.tuning.scanner.longest_copied_path).last()
}

/// Compiles a `NOT` whose alternatives are all windows or `BEHIND`s to instructions that need no frame, and returns the
/// node after it.
fn refusals(program: &Program, open: &Node) -> Option<(Vec<Instruction>, NodeId)> {
    let mut instructions = Vec::new();
    for (id, node) in alternatives(program, Some(open.cat).filter(|_| matches!(open.op, Op::OpenWide))?).take(MOST_WAYS)
    {
        let (instruction, next) = match &node.op {
            Op::Release => return Some((instructions, node.cat)).filter(|(instructions, _)| !instructions.is_empty()),
            Op::Behind(sets) if node.capture.is_none() => (Instruction::Behind(sets.clone(), false), node.cat),
            _ => window_from(program, id).map(|(window, next)| (Instruction::NotWindow(window), next))?,
        };
        instructions.push(Some(instruction).filter(|_| matches!(program.node(next).op, Op::Refute))?);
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
