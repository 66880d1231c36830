//! The instructions of a compiled path. Each does the work of a node, a part of one, or several that have been merged.

use std::sync::Arc;

use crate::compile::{NodeId, Set};
use crate::scanner::window::Window;
use crate::syntax::Assignment;
use crate::text::{ByteSet, Case};
use crate::value::{Comparison, VarId};

// A plain tag makes the dispatch one load and a jump.
#[repr(u8)]
#[derive(Clone, Debug)]
pub enum Instruction {
    Fail,
    Accept,
    /// Goes on with a node and its alternates.
    Go(NodeId),
    /// Goes on with a node that has alternates, by the table that starts at `table`. The path that was taken first is
    /// compiled straight after this, at `next`, so the processor can go on before the table has answered.
    Choose {
        needle: NodeId,
        table: u32,
        next: u32,
    },
    /// Leaves a node waiting.
    Keep(NodeId),
    /// Has the general scanner try a node, without its alternates.
    Try(NodeId),

    Byte(u8),
    Window(Window),
    NotWindow(Window),
    Text(Arc<[u8]>, Case),
    One(Set),
    Len(usize),
    /// Whether the next character must be a member, or must not.
    Before(Set, bool),
    After(Set, bool),
    Behind(Arc<[Set]>, bool),
    /// A run of at least `least` bytes, with at least `left` after it.
    Span {
        set: Set,
        least: u8,
        left: u8,
    },
    /// The same for a set whose runs are just runs of bytes.
    Bytes {
        bytes: ByteSet,
        least: u8,
        left: u8,
    },
    /// The same, and then this byte.
    BytesThen {
        bytes: ByteSet,
        least: u8,
        byte: u8,
    },
    /// A run of one byte. Such a run is mostly short, and a loop is quicker than a vector.
    SpanOf {
        byte: u8,
        least: u8,
    },
    /// A run that can give back.
    Greedy(NodeId, Set),
    /// From `min` to `max` bytes. The node is left waiting, unless it is [`NodeId::NONE`].
    Bounded {
        bytes: ByteSet,
        min: u32,
        max: u32,
        needle: NodeId,
    },
    /// `ARB`, with the bytes that its subsequent cannot start with.
    Arb(NodeId, ByteSet),
    /// `*x`, where the first byte usually settles that it fails.
    Repeats(VarId),
    /// A test of two whole numbers. For anything else the whole scanner tries the node.
    Compare(NodeId, Comparison),
    Start,
    End,
    Rest,

    /// Notes the cursor for the next `Take`, which comes before any choice.
    Mark,
    Take(VarId, Assignment),
    Open,
    Assign(VarId, Assignment),
    Release,
    Cut(NodeId),
    Rewind(NodeId),
    Refute,
    Round,
    Again,
    Action(u32),
    Call(NodeId),
    Return,
}
