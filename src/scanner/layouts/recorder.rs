//! Matches one subject as the scanner would, but reads the text only through [`Facts`], which notes what was read.
//!
//! Its cursor is a [`Position`]. Every move is of one byte or more, so two cursors on one path are either equal in all
//! of a layout's subjects or in none.

use foldhash::HashMap;

use super::facts::{Facts, Inexpressible, Symbols};
use super::steps::{Outcome, Position, Work};
use super::tails::Tails;
use crate::compile::{Node, NodeId, Op, Program, Run, Set};
use crate::scanner::stacks::{NONE, Stacks, TrailEntry};
use crate::syntax::Assignment;
use crate::syntax::builtins::{Place, Scan};
use crate::text::{ByteSet, Case, Class, Unit};
use crate::value::VarId;

/// A match that takes more moves than this is left to the scanner.
const MOST_MOVES: usize = 2000;
/// A run that has always had the same length, of no more than this, is tested byte by byte.
const LONGEST_FIXED_RUN: usize = 16;

// The `floor` of a waiting alternative says how to resume its node. `NONE` means to try the node and then its
// alternates.

const WITHOUT_ALTERNATES: u32 = 0;
const ONE_CHARACTER_ON: u32 = 1;
const GIVING_BACK: u32 = 2;

/// In which order to try alternatives.
#[derive(Clone, Copy)]
pub enum Order<'a> {
    Written,
    /// The last alternative goes first, where that cannot change the result. It is often the shortest, as in `OPT(P)`.
    LastFirstIn(&'a Tails),
}

/// For each node that has matched a run, its length, or `None` if that has varied.
#[derive(Debug, Default)]
pub struct RunLengths(HashMap<NodeId, Option<usize>>);

impl RunLengths {
    pub fn count_varying(&self) -> usize {
        self.0.values().filter(|length| length.is_none()).count()
    }

    fn is_fixed(&mut self, node: NodeId, length: usize) -> bool {
        let known = self.0.entry(node).or_insert(Some(length));
        *known = known.filter(|&known| known == length && length <= LONGEST_FIXED_RUN);
        known.is_some()
    }
}

/// Where the cursor goes, or `None` if the node fails.
type Move = Result<Option<Position>, Inexpressible>;

pub struct Recorder<'a, 't> {
    program: &'a Program,
    facts: Facts<'t>,
    run_lengths: &'a mut RunLengths,
    order: Order<'a>,
    /// The scanner's stacks, with packed positions in place of cursors.
    stacks: Stacks,
}

impl<'a, 't> Recorder<'a, 't> {
    pub fn new(program: &'a Program, facts: Facts<'t>, run_lengths: &'a mut RunLengths, order: Order<'a>) -> Self {
        let mut stacks = Stacks::default();
        stacks.clear();
        Recorder { program, facts, run_lengths, order, stacks }
    }

    /// Makes a match attempt at the start of the subject, and returns its outcome with the facts that decided it.
    pub fn record(mut self) -> (Facts<'t>, Outcome) {
        let outcome = self.follow().unwrap_or(Outcome::Unknown);
        (self.facts, outcome)
    }

    fn follow(&mut self) -> Result<Outcome, Inexpressible> {
        self.keep(NodeId::FIRST, Position::START, NONE);
        let mut next = None;
        for _ in 0..MOST_MOVES {
            let waiting = || self.stacks.back_up().map(|way| (way.needle, unpack(way.cursor), way.floor));
            let Some((needle, at, how)) = next.or_else(waiting) else { return Ok(Outcome::Failed) };
            let node = self.program.node(needle);
            let to = match how {
                _ if needle == NodeId::NONE => return Ok(self.matched(at)),
                GIVING_BACK => return Err(Inexpressible),
                ONE_CHARACTER_ON => self.any_character(at)?.map_or(Ok(None), |next| self.arb(needle, node, next))?,
                NONE if node.alt != NodeId::NONE && self.is_last_first(needle) => {
                    self.keep(needle, at, WITHOUT_ALTERNATES);
                    next = Some((node.alt, at, NONE));
                    continue;
                }
                _ => {
                    if how == NONE && node.alt != NodeId::NONE {
                        self.keep(node.alt, at, NONE);
                    }
                    if self.is_worth_trying(node, at) { self.try_node(needle, node, at)? } else { None }
                }
            };
            if let (Some(to), Some((variable, when))) = (to, node.capture) {
                self.capture(variable, when, pack(at), to)?;
            }
            next = to.map(|to| (node.cat, to, NONE));
        }
        Err(Inexpressible)
    }

    fn keep(&mut self, needle: NodeId, at: Position, how: u32) {
        self.stacks.keep(needle, pack(at) as usize, how);
    }

    fn is_last_first(&self, needle: NodeId) -> bool {
        matches!(self.order, Order::LastFirstIn(tails) if self.stacks.frame == NONE && tails.is_indifferent(needle))
    }

    /// Whether a node could match here. Trying a node is never wrong, so a fact is noted only when the answer is no.
    fn is_worth_trying(&mut self, node: &Node, at: Position) -> bool {
        let is_admitted = node.opening.admits(self.facts.peek(at).as_ref());
        if !is_admitted {
            self.facts
                .need(at, Symbols { bytes: node.opening.bytes().complement(), or_none: !node.opening.admits(None) });
        }
        is_admitted
    }

    fn matched(&self, end: Position) -> Outcome {
        let work = self.stacks.trail.iter().filter_map(|entry| match *entry {
            TrailEntry::Assign { variable, start, end } => Some(Work::Assign(variable, unpack(start), unpack(end))),
            TrailEntry::Action(action) => Some(Work::Action(action)),
            _ => None,
        });
        Outcome::Matched { end, work: work.collect() }
    }

    fn try_node(&mut self, needle: NodeId, node: &Node, at: Position) -> Move {
        let (stacks, here) = (&mut self.stacks, pack(at));
        match &node.op {
            Op::Text(text, Case::Exact) => return self.text(text, at),
            Op::Text(text, Case::Folded) => return self.folded_text(text, at),
            Op::Scan(scan, set) => return self.scan(needle, *scan, set, at),
            Op::Run(run) => return self.repetition(needle, node, run, at),
            Op::Place(Place::Len, count) => return repeat(*count, at, |at| self.any_character(at)),
            Op::Place(Place::Pos, 0) => return Ok((at == Position::START).then_some(at)),
            Op::Place(Place::Rpos, 0) => return Ok((!self.facts.has(at, ByteSet::ALL)).then_some(at)),
            Op::Behind(sets) => return Ok(self.is_after(sets, at)?.then_some(at)),
            Op::Rem => return Ok(Some(if self.facts.has(at, ByteSet::ALL) { Position::END } else { at })),
            Op::Arb => return self.arb(needle, node, at),
            Op::Fail => return Ok(None),
            Op::Open | Op::OpenWide => stacks.push_mark(here as usize, NONE),
            Op::Assign(variable, when) => {
                let start = stacks.pop_mark().cursor;
                self.capture(*variable, *when, start, at)?;
            }
            Op::AssignSince(variable, when) => {
                let start = stacks.mark().cursor;
                self.capture(*variable, *when, start, at)?;
            }
            Op::Action(action) => stacks.trail.push(TrailEntry::Action(*action)),
            Op::Release => drop(stacks.pop_frame()),
            Op::Cut => drop(stacks.cut()),
            Op::Rewind => {
                let mark = stacks.cut();
                stacks.round = mark.round;
                return Ok(Some(unpack(mark.cursor)));
            }
            Op::Refute => {
                stacks.cut();
                return Ok(None);
            }
            Op::Round => stacks.round = here,
            Op::Again => return Ok((stacks.round != here).then_some(at)),
            Op::Null | Op::Loop | Op::Leave => {}
            // Giving up is always safe, so a new primitive need not be listed here.
            _ => return Err(Inexpressible),
        }
        Ok(Some(at))
    }

    fn capture(&mut self, variable: VarId, when: Assignment, start: u32, end: Position) -> Result<(), Inexpressible> {
        self.stacks.trail.push(TrailEntry::Assign { variable, start, end: pack(end) });
        if when == Assignment::Conditional { Ok(()) } else { Err(Inexpressible) }
    }

    /// The bytes that are whole characters.
    fn narrow(&self) -> ByteSet {
        if self.program.unit == Unit::Byte { ByteSet::ALL } else { ByteSet::NON_ASCII.complement() }
    }

    /// Returns true if a position has one of `members`, and false if it has one of `others` or no byte. A layout cannot
    /// express any other byte.
    fn tell_apart(&mut self, at: Position, members: ByteSet, others: ByteSet) -> Result<bool, Inexpressible> {
        let unclear = members.union(others).complement();
        if self.facts.has(at, unclear) { Err(Inexpressible) } else { Ok(self.facts.has(at, members)) }
    }

    fn is_member(&mut self, class: &Class, at: Position) -> Result<bool, Inexpressible> {
        self.tell_apart(at, class.first.minus(self.narrow().complement()), class.first.complement())
    }

    fn member(&mut self, class: &Class, at: Position) -> Move {
        self.is_member(class, at)?.then(|| at.moved(1)).transpose()
    }

    fn any_character(&mut self, at: Position) -> Move {
        self.tell_apart(at, self.narrow(), ByteSet::default())?.then(|| at.moved(1)).transpose()
    }

    /// Whether the characters before a position are in these sets, in order.
    fn is_after(&mut self, sets: &[Set], mut at: Position) -> Result<bool, Inexpressible> {
        for set in sets.iter().rev() {
            if at == Position::START {
                return Ok(false);
            }
            at = at.moved(-1)?;
            // The last byte of a wide character does not show which sets it is in.
            let unclear = if set.is_narrow() { ByteSet::default() } else { self.narrow().complement() };
            self.facts.peek(at).ok_or(Inexpressible)?;
            if !self.tell_apart(at, set.first.minus(unclear), set.first.union(unclear).complement())? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn text(&mut self, text: &[u8], mut at: Position) -> Move {
        // Bytes that are not whole characters match only where they are not part of one.
        if self.program.unit == Unit::CodePoint && str::from_utf8(text).is_err() {
            return Err(Inexpressible);
        }
        let mut bytes = Vec::new();
        for &byte in text {
            // One byte that differs is the only fact that a failure needs.
            if self.facts.peek(at) != Some(byte) {
                self.facts.need(at, Symbols::all_but(ByteSet::range(byte..=byte)));
                return Ok(None);
            }
            bytes.push((at, Symbols::of(ByteSet::range(byte..=byte))));
            at = at.moved(1)?;
        }
        bytes.into_iter().for_each(|(at, byte)| self.facts.need(at, byte));
        Ok(Some(at))
    }

    fn folded_text(&mut self, text: &[u8], at: Position) -> Move {
        let mut bytes = text.iter();
        repeat(text.len(), at, |at| {
            let byte = bytes.next().filter(|byte| byte.is_ascii()).ok_or(Inexpressible)?;
            let cases = ByteSet::from_iter([byte.to_ascii_lowercase(), byte.to_ascii_uppercase()]);
            self.tell_apart(at, cases, self.narrow().minus(cases))?.then(|| at.moved(1)).transpose()
        })
    }

    fn scan(&mut self, needle: NodeId, scan: Scan, set: &Set, at: Position) -> Move {
        Ok(match scan {
            Scan::Any | Scan::NotAny => self.member(set, at)?,
            Scan::Span => Some(self.members(needle, set, at)?).filter(|&end| end != at),
            Scan::Nspan | Scan::Nbreak => Some(self.members(needle, set, at)?),
            Scan::Break => Some(self.members(needle, set, at)?).filter(|&end| self.facts.has(end, ByteSet::ALL)),
            Scan::Breakx => return Err(Inexpressible),
            Scan::Before | Scan::NotBefore => (self.is_member(set, at)? == (scan == Scan::Before)).then_some(at),
            Scan::After | Scan::NotAfter => {
                (self.is_after(std::slice::from_ref(set), at)? == (scan == Scan::After)).then_some(at)
            }
        })
    }

    /// The end of the run of a class's members, which may be empty.
    fn members(&mut self, needle: NodeId, class: &Class, at: Position) -> Result<Position, Inexpressible> {
        let bytes = if class.is_bytewise() { class.first } else { class.first.minus(self.narrow().complement()) };
        let end = self.bytes(needle, bytes, at)?;
        self.is_member(class, end).map(|_| end)
    }

    /// The end of a run of bytes, which may be empty.
    fn bytes(&mut self, needle: NodeId, bytes: ByteSet, mut at: Position) -> Result<Position, Inexpressible> {
        let length = self.facts.peek_run(at, bytes);
        if length > 0 && !self.run_lengths.is_fixed(needle, length) {
            return self.facts.run(at, bytes);
        }
        while self.facts.has(at, bytes) {
            at = at.moved(1)?;
        }
        Ok(at)
    }

    fn repetition(&mut self, needle: NodeId, node: &Node, Run { set, min, max }: &Run, at: Position) -> Move {
        let Some(mut at) = repeat(*min as usize, at, |at| self.member(set, at))? else { return Ok(None) };
        // After a run gives a character back, that character comes next. This is no use if the subsequent cannot start
        // with it.
        let gives_back = self.program.node(node.cat).chain_opening.overlaps(set.first);
        if *max == Run::ENDLESS {
            let end = self.members(needle, set, at)?;
            if gives_back && end != at {
                self.keep(needle, end, GIVING_BACK);
            }
            return Ok(Some(end));
        }
        for _ in *min..*max {
            let Some(next) = self.member(set, at)? else { break };
            if gives_back {
                self.keep(node.cat, at, NONE);
            }
            at = next;
        }
        Ok(Some(at))
    }

    /// `ARB` passes over the bytes that its subsequent cannot start with.
    fn arb(&mut self, needle: NodeId, node: &Node, at: Position) -> Move {
        let end = self.bytes(needle, self.program.node(node.cat).chain_opening.skippable(), at)?;
        self.keep(needle, end, ONE_CHARACTER_ON);
        Ok(Some(end))
    }
}

/// Repeats a move `count` times, or until it fails.
fn repeat(count: usize, at: Position, mut step: impl FnMut(Position) -> Move) -> Move {
    let mut at = Some(at);
    for _ in 0..count {
        let Some(from) = at else { break };
        at = step(from)?;
    }
    Ok(at)
}

fn pack(Position { anchor, offset }: Position) -> u32 {
    u32::from(anchor) << 16 | u32::from(offset.cast_unsigned())
}

fn unpack(cursor: u32) -> Position {
    Position { anchor: (cursor >> 16) as u8, offset: (cursor as u16).cast_signed() }
}
