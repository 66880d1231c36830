//! What a node does. The first part of [`Op`] is the language's primitives; the rest are the beads
//! that the linker threads around a pattern to build captures, loops and look-around.

use std::sync::Arc;

use crate::record::Format;
use crate::syntax::builtins::{Meaning, Place, Scan};
use crate::syntax::{Assignment, Span};
use crate::text::{Case, CharSet, Class, StringList};
use crate::value::{Expr, TokenType, VarId};

// A plain tag makes the scanner's dispatch one load and a jump.
#[repr(u8)]
#[derive(Clone, Debug, PartialEq)]
pub enum Op {
    /// The whole pattern has matched.
    Accept,
    Null,
    /// A string, never empty.
    Text(Arc<[u8]>, Case),
    /// The longest of very many strings, and then each shorter one. Only `-F` makes it.
    Strings(Arc<StringList>),
    /// `ANY`, `SPAN`, `BREAK` and the others that take a set.
    Scan(Scan, Set),
    /// Greedy repetition of one character of a set, as in `MANY(ANY(s))`.
    Run(Run),
    /// `LEN`, `POS`, `RPOS`, `TAB` or `RTAB`.
    Place(Place, usize),
    /// `BEHIND`: the characters before the cursor are in these sets, in order.
    Behind(Arc<[Set]>),
    Rem,
    Arb,
    Bal(Arc<Brackets>),
    /// `READER`: the next record in this format.
    Read(&'static Format),
    Fail,
    Abort,
    Fence,
    Succeed,
    /// `@name`
    Cursor(VarId),
    /// A component whose argument is evaluated when the needle reaches it.
    Deferred(Arc<Deferred>),
    Action(u32),
    /// Matches a definition and comes back: `*NAME`.
    Call(RuleId),
    Return,

    /// Pushes a frame that holds the cursor and the height of the stack of alternatives.
    Open,
    /// As `Open`, and lets the cursor past the bound that `Swap` has set: look-around sees everything.
    OpenWide,
    /// Pops the frame, and assigns the text since it.
    Assign(VarId, Assignment),
    /// Assigns the text since the frame, and keeps the frame.
    AssignSince(VarId, Assignment),
    /// Pushes a frame that holds a variable's value.
    Snapshot(VarId),
    /// Pushes a frame that says the needle is inside a library pattern or a negation.
    Veil,
    /// Pops the frame.
    Release,
    /// Pops the frame and drops the alternatives since it: the end of `FENCE(P)`.
    Cut,
    /// As `Cut`, and puts the cursor back: the end of `AHEAD(P)`.
    Rewind,
    /// As `Cut`, and fails: the end of `NOT(P)`.
    Refute,
    /// Swaps the cursor with the frame's, so that a second pattern can match the same text.
    /// The end of that text is a bound, which the cursor cannot pass until the frame is popped.
    Swap,
    /// Fails unless the cursor is the frame's.
    Meet,

    /// The way into a loop.
    Loop,
    /// Starts a round that is not taken if it matches nothing.
    Round,
    /// Ends such a round.
    Again,
    /// The way out of a loop.
    Leave,
    /// Pushes a frame with the fewest and most rounds of `REP(P, *n, *m)`.
    Count(Arc<(Expr, Expr)>),
    CountedRound,
    CountedAgain,
    CountedLeave,
    /// Starts a loop of `RE(...)` whose rounds can be empty.
    RegexLoop,
    /// Fails if that loop has passed this choice at this cursor, as a regex engine would.
    Once(u32),
}

/// A pattern for the ops that are not primitives. A `match` that a new primitive must have an arm in
/// ends with this and not with `_`, so that the compiler asks for the arm.
macro_rules! any_bead {
    () => {
        Op::Accept
            | Op::Return
            | Op::Open
            | Op::OpenWide
            | Op::Assign(..)
            | Op::AssignSince(..)
            | Op::Snapshot(_)
            | Op::Veil
            | Op::Release
            | Op::Cut
            | Op::Rewind
            | Op::Refute
            | Op::Swap
            | Op::Meet
            | Op::Loop
            | Op::Round
            | Op::Again
            | Op::Leave
            | Op::Count(_)
            | Op::CountedRound
            | Op::CountedAgain
            | Op::CountedLeave
            | Op::RegexLoop
            | Op::Once(_)
    };
}
pub(crate) use any_bead;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RuleId(pub u32);

impl RuleId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A primitive's set. Its class holds the characters that the primitive moves over.
#[derive(Clone, Debug)]
pub struct Set(Arc<(Class, Box<[u8]>)>);

impl Set {
    pub fn new(class: Class, written: &[u8]) -> Self {
        Set(Arc::new((class, written.into())))
    }

    /// The argument, for the report's ARGLIST.
    pub fn written(&self) -> &[u8] {
        &self.0.1
    }
}

impl std::ops::Deref for Set {
    type Target = Class;

    #[inline]
    fn deref(&self) -> &Class {
        &self.0.0
    }
}

impl PartialEq for Set {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.set == other.set
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    pub set: Set,
    pub min: u32,
    /// [`Run::ENDLESS`] for no bound.
    pub max: u32,
}

impl Run {
    pub const ENDLESS: u32 = u32::MAX;
}

#[derive(Debug, PartialEq)]
pub struct Brackets {
    pub pairs: Vec<(char, char)>,
    pub quotes: Vec<char>,
    /// The characters that are neither brackets nor quotes.
    pub ordinary: Set,
}

#[derive(Debug, PartialEq)]
pub enum Deferred {
    /// Matches the value.
    Text(Expr, Case),
    /// Matches nothing, if the expression has a value.
    Test(Expr),
    /// The set is the value's characters and those of the fixed set.
    Scan(Scan, Expr, CharSet, Case),
    Place(Place, Expr),
}

impl Deferred {
    pub fn expression(&self) -> &Expr {
        match self {
            Deferred::Text(value, _)
            | Deferred::Test(value)
            | Deferred::Scan(_, value, ..)
            | Deferred::Place(_, value) => value,
        }
    }
}

/// The statements of one `{ ... }`.
#[derive(Clone, Debug)]
pub struct Action(pub Vec<Statement>);

#[derive(Clone, Debug)]
pub struct Statement {
    pub destination: Destination,
    pub value: Expr,
    pub span: Span,
}

/// Where a statement's value goes.
#[derive(Clone, Debug)]
pub enum Destination {
    Nowhere,
    Variable(VarId),
    /// The field that this expression names. Under `--typed`, the value may be a token's text.
    Named(Expr, Option<TokenType>),
}

impl Action {
    /// Whether it makes a field that the data names.
    pub fn is_indirect(&self) -> bool {
        self.0.iter().any(|statement| matches!(statement.destination, Destination::Named(..)))
    }
}

impl Op {
    /// The one set that it tests characters against.
    pub fn set(&self) -> Option<&Set> {
        match self {
            Op::Scan(_, set) | Op::Run(Run { set, .. }) => Some(set),
            _ => None,
        }
    }

    /// Whether it may succeed without moving the cursor.
    pub fn may_be_empty(&self) -> bool {
        match self {
            Op::Text(..) | Op::Strings(_) | Op::Bal(_) | Op::Read(_) | Op::Fail | Op::Abort => false,
            Op::Scan(scan, _) => !matches!(scan, Scan::Any | Scan::NotAny | Scan::Span),
            Op::Run(run) => run.min == 0,
            Op::Place(place, count) => *place != Place::Len || *count == 0,
            Op::Null | Op::Behind(_) | Op::Rem | Op::Arb | Op::Fence | Op::Succeed | Op::Cursor(_) => true,
            Op::Deferred(_) | Op::Action(_) | Op::Call(_) | any_bead!() => true,
        }
    }

    /// Whether it matches in at most one way, and trying it changes nothing else.
    pub fn is_plain(&self) -> bool {
        match self {
            Op::Null | Op::Text(..) | Op::Place(..) | Op::Behind(_) | Op::Rem | Op::Fail => true,
            Op::Scan(scan, _) => *scan != Scan::Breakx,
            Op::Run(run) => run.min == run.max,
            Op::Deferred(deferred) => !matches!(**deferred, Deferred::Scan(Scan::Breakx, ..)),
            Op::Strings(_) | Op::Arb | Op::Bal(_) | Op::Abort | Op::Fence | Op::Succeed | Op::Cursor(_) => false,
            Op::Read(_) | Op::Action(_) | Op::Call(_) | any_bead!() => false,
        }
    }

    /// The PAT column of the node table.
    pub fn name(&self) -> &'static str {
        let builtin = |meaning: Meaning| meaning.name().unwrap_or_default();
        match self {
            Op::Accept => "ACCEPT",
            Op::Null => "NULL",
            Op::Text(_, Case::Exact) => "STRING",
            Op::Text(_, Case::Folded) => "NOCASE",
            Op::Scan(Scan::Before, _) => "AHEAD",
            Op::Scan(Scan::NotBefore, _) => "NOT",
            Op::Scan(scan, _) => builtin(Meaning::Scan(*scan)),
            Op::Place(place, _) => builtin(Meaning::Place(*place)),
            Op::Strings(_) => "STRINGS",
            Op::Run(_) => "RUN",
            Op::Behind(_) => "BEHIND",
            Op::Rem => "REM",
            Op::Arb => "ARB",
            Op::Bal(_) => "BAL",
            Op::Read(_) => "READER",
            Op::Fail => "FAIL",
            Op::Abort => "ABORT",
            Op::Fence => "FENCE",
            Op::Succeed => "SUCCEED",
            Op::Cursor(_) => "CURSOR",
            Op::Deferred(_) => "DEFERRED",
            Op::Action(_) => "ACTION",
            Op::Call(_) => "CALL",
            Op::Return => "RETURN",
            Op::Open | Op::OpenWide => "OPEN",
            Op::Assign(..) | Op::AssignSince(..) => "ASSIGN",
            Op::Snapshot(..) => "SNAPSHOT",
            Op::Veil => "ENTER",
            Op::Release => "RELEASE",
            Op::Cut => "CUT",
            Op::Rewind => "REWIND",
            Op::Refute => "REFUTE",
            Op::Swap => "SWAP",
            Op::Meet => "MEET",
            Op::Loop | Op::Count(_) | Op::RegexLoop => "LOOP",
            Op::Round | Op::CountedRound => "ROUND",
            Op::Again | Op::CountedAgain => "AGAIN",
            Op::Leave | Op::CountedLeave => "LEAVE",
            Op::Once(_) => "ONCE",
        }
    }
}
