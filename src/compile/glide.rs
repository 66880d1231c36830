//! The commonest primitives, boiled down to tests of bytes for the scanner's inner loop.

use super::{Deferred, Op};
use crate::syntax::builtins::{Place, Scan};
use crate::text::{ByteSet, Case};
use crate::value::{Expr, ReadFrom, VarId};

// A plain tag is quicker to test than one packed into the fields.
#[repr(u8)]
#[derive(Clone, Copy, Debug)]
pub enum Glide {
    /// The node needs the whole scanner.
    No,
    Byte(u8),
    /// A run of these bytes, at least `least` long, with at least `left` bytes after it.
    Run {
        bytes: ByteSet,
        least: u8,
        left: u8,
    },
    /// The first `length` of these bytes, which are 0 after that.
    Text {
        bytes: [u8; 16],
        length: u8,
    },
    One(ByteSet),
    /// This many characters, if they are ASCII.
    Len(u8),
    Start,
    Rest,
    /// `*x`, where the first byte usually settles that it fails.
    Repeats(VarId),
    Again,
}

impl Glide {
    pub(super) fn of(op: &Op) -> Glide {
        match op {
            Op::Text(text, Case::Exact) if text.len() == 1 => Glide::Byte(text[0]),
            Op::Text(text, Case::Exact) if text.len() <= 16 => Glide::Text {
                bytes: std::array::from_fn(|at| text.get(at).copied().unwrap_or(0)),
                length: text.len() as u8,
            },
            Op::Scan(Scan::Any, set) if set.is_narrow() => Glide::One(set.sure),
            Op::Scan(scan @ (Scan::Span | Scan::Nspan | Scan::Break | Scan::Nbreak), set) if set.is_bytewise() => {
                Glide::Run {
                    bytes: set.sure,
                    least: u8::from(*scan == Scan::Span),
                    left: u8::from(*scan == Scan::Break),
                }
            }
            Op::Null => Glide::Len(0),
            Op::Place(Place::Len, count @ ..=16) => Glide::Len(*count as u8),
            Op::Place(Place::Pos, 0) => Glide::Start,
            Op::Rem => Glide::Rest,
            Op::Again => Glide::Again,
            Op::Deferred(deferred) => match **deferred {
                Deferred::Text(Expr::Variable(variable, ReadFrom::Current), Case::Exact) => Glide::Repeats(variable),
                _ => Glide::No,
            },
            _ => Glide::No,
        }
    }
}
