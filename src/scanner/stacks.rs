//! The stack of waiting alternatives, and the trail of what the needle has passed.
//!
//! The trail holds `.` assignments, actions and frames. A frame is popped by following its link to
//! the one before, and stays while an alternative needs it. So backing up restores everything by cutting the trail short.

use super::memory::Visit;
use crate::compile::NodeId;
use crate::memory::fallibly;
use crate::value::{Number, Value, VarId};

/// No place, no frame.
pub const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub struct Alternative {
    pub needle: NodeId,
    pub cursor: u32,
    /// [`NONE`] to try the node afresh. Otherwise the node is asked for another match, and this is
    /// the least that its cursor may go back to, or for `BREAKX(*s)`, its next stop.
    pub floor: u32,
    pub frame: u32,
    pub trail: u32,
    pub round: u32,
}

#[derive(Clone, Copy, Debug)]
pub enum TrailEntry {
    Assign {
        variable: VarId,
        start: u32,
        end: u32,
    },
    Action(u32),
    /// A reader that was tried at `cursor` has matched the record at `start`.
    Read {
        reader: u32,
        cursor: u32,
        start: u32,
    },
    /// A choice of a regex loop that has been passed, or with [`NONE`], the start of that loop.
    Once {
        choice: u32,
        cursor: u32,
    },
    /// A visit inside a look-around, to these cursors. If the look-around matches, they led there.
    Visit {
        needle: NodeId,
        visit: Visit,
        first: u32,
        last: u32,
    },
    Frame {
        outer: u32,
        /// The furthest that the cursor may go while this is the innermost frame, or [`NONE`].
        bound: u32,
        frame: Frame,
    },
}

#[derive(Clone, Copy, Debug)]
pub enum Frame {
    Mark(Mark),
    /// Pushed by this node: a call, or the way into a library pattern or a negation.
    Entered {
        by: NodeId,
        cursor: u32,
    },
    /// A variable's value, as two halves that keep a frame small.
    Snapshot {
        variable: VarId,
        form: Packed,
        halves: [u32; 2],
    },
    /// The rounds that are still needed and allowed, and where an optional round began.
    Count {
        needed: u32,
        allowed: u32,
        round: u32,
    },
}

/// What the halves of a snapshot stand for.
#[derive(Clone, Copy, Debug)]
pub enum Packed {
    Subject,
    Lasting,
    Integer,
    Real,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Mark {
    pub cursor: u32,
    pub waiting: u32,
    pub round: u32,
}

#[derive(Clone, Debug, Default)]
pub struct Stacks {
    pub(super) waiting: Vec<Alternative>,
    pub(super) trail: Vec<TrailEntry>,
    /// Where in the trail the innermost frame is.
    pub(super) frame: u32,
    /// The cursor at which the latest round of a loop began. No other round can still be empty.
    pub(super) round: u32,
}

impl Stacks {
    #[inline]
    pub(super) fn clear(&mut self) {
        self.waiting.clear();
        self.trail.clear();
        (self.frame, self.round) = (NONE, NONE);
    }

    #[inline]
    pub(super) fn keep(&mut self, needle: NodeId, cursor: usize, floor: u32) {
        let (frame, trail, round) = (self.frame, self.trail.len() as u32, self.round);
        self.waiting.push(Alternative { needle, cursor: cursor as u32, floor, frame, trail, round });
    }

    #[inline]
    pub(super) fn back_up(&mut self) -> Option<Alternative> {
        let alternative = self.waiting.pop()?;
        self.trail.truncate(alternative.trail as usize);
        (self.frame, self.round) = (alternative.frame, alternative.round);
        Some(alternative)
    }

    /// The end of the text that the second part of `BOTH` or `EXCEPT` must match, or [`NONE`].
    #[inline]
    pub(super) fn bound(&self) -> u32 {
        match self.trail.get(self.frame as usize) {
            Some(&TrailEntry::Frame { bound, .. }) => bound,
            _ => NONE,
        }
    }

    #[inline]
    pub(super) fn push_frame(&mut self, frame: Frame) {
        self.push_bounded(frame, self.bound());
    }

    #[inline]
    pub(super) fn push_mark(&mut self, cursor: usize, bound: u32) {
        let mark = Mark { cursor: cursor as u32, waiting: self.waiting.len() as u32, round: self.round };
        self.push_bounded(Frame::Mark(mark), bound);
    }

    #[inline]
    fn push_bounded(&mut self, frame: Frame, bound: u32) {
        let outer = std::mem::replace(&mut self.frame, self.trail.len() as u32);
        self.trail.push(TrailEntry::Frame { outer, bound, frame });
    }

    #[inline]
    pub(super) fn pop_frame(&mut self) -> Frame {
        let TrailEntry::Frame { outer, frame, .. } = self.trail[self.frame as usize] else {
            unreachable!("`frame` is always a frame's place")
        };
        self.frame = outer;
        frame
    }

    #[inline]
    pub(super) fn pop_mark(&mut self) -> Mark {
        let Frame::Mark(mark) = self.pop_frame() else { unreachable!("the linker pairs this node with an OPEN") };
        mark
    }

    /// The innermost frame, which stays.
    pub(super) fn mark(&mut self) -> Mark {
        let (frame, mark) = (self.frame, self.pop_mark());
        self.frame = frame;
        mark
    }

    /// Pops a mark, and drops the alternatives that were kept since it.
    pub(super) fn cut(&mut self) -> Mark {
        let mark = self.pop_mark();
        self.waiting.truncate(mark.waiting as usize);
        mark
    }

    /// Drops the frames at the end of the trail that have been popped, and that no alternative can bring back. Without
    /// this, a document of many calls would keep a frame for each.
    #[inline]
    pub(super) fn drop_dead_frames(&mut self) {
        let needed = self.frame.wrapping_add(1).max(self.waiting.last().map_or(0, |alternative| alternative.trail));
        while self.trail.len() > needed as usize && matches!(self.trail.last(), Some(TrailEntry::Frame { .. })) {
            self.trail.pop();
        }
    }

    /// Notes a regex loop's choice at this cursor. False if it had been passed there already.
    pub(super) fn pass_once(&mut self, choice: u32, cursor: u32) -> bool {
        let passed = self.trail.iter().rev().filter_map(|entry| match *entry {
            TrailEntry::Once { choice, cursor } => Some((choice, cursor)),
            _ => None,
        });
        let is_new =
            !passed.take_while(|&(passed, at)| at == cursor && passed != NONE).any(|(passed, _)| passed == choice);
        self.trail.push(TrailEntry::Once { choice, cursor });
        is_new
    }

    fn frames(&self) -> impl Iterator<Item = Frame> {
        let mut place = self.frame;
        std::iter::from_fn(move || {
            let &TrailEntry::Frame { outer, frame, .. } = self.trail.get(place as usize)? else { return None };
            place = outer;
            Some(frame)
        })
    }

    pub(super) fn push_snapshot(&mut self, variable: VarId, value: Value) {
        let split = |bits: u64| [(bits >> 32) as u32, bits as u32];
        let (form, halves) = match value {
            Value::Subject(start, end) => (Packed::Subject, [start, end]),
            Value::Lasting(start, end) => (Packed::Lasting, [start, end]),
            Value::Number(Number::Integer(number)) => (Packed::Integer, split(number.cast_unsigned())),
            Value::Number(Number::Real(number)) => (Packed::Real, split(number.to_bits())),
            Value::Computed(..) => unreachable!("only actions compute, and they run after the match"),
        };
        self.push_frame(Frame::Snapshot { variable, form, halves });
    }

    /// The innermost copy of a variable, which is the one made by the `*E` that asks for it.
    pub(super) fn snapshot(&self, wanted: VarId) -> Value {
        let found = self.frames().find_map(|frame| match frame {
            Frame::Snapshot { variable, form, halves } if variable == wanted => Some((form, halves)),
            _ => None,
        });
        let Some((form, [first, second])) = found else { return Value::NULL };
        let bits = u64::from(first) << 32 | u64::from(second);
        match form {
            Packed::Subject => Value::Subject(first, second),
            Packed::Lasting => Value::Lasting(first, second),
            Packed::Integer => Value::Number(Number::Integer(bits.cast_signed())),
            Packed::Real => Value::Number(Number::Real(f64::from_bits(bits))),
        }
    }

    /// The waiting alternatives, oldest first: a needle and its cursor.
    pub fn alternatives(&self) -> impl ExactSizeIterator<Item = (NodeId, usize)> + DoubleEndedIterator {
        self.waiting.iter().map(|alternative| (alternative.needle, alternative.cursor as usize))
    }

    /// The calls and veils that the needle is inside, innermost first, and the cursor at each.
    pub fn entered(&self) -> impl Iterator<Item = (NodeId, usize)> {
        self.frames().filter_map(|frame| match frame {
            Frame::Entered { by, cursor } => Some((by, cursor as usize)),
            _ => None,
        })
    }

    pub(super) fn shrink(&mut self) {
        /// Enough for any ordinary subject.
        const KEPT_ENTRIES: usize = 1 << 12;
        self.clear();
        self.waiting.shrink_to(KEPT_ENTRIES);
        self.trail.shrink_to(KEPT_ENTRIES);
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.waiting[..]) + size_of_val(&self.trail[..])
    }

    /// Makes room for `steps` more steps, without the doubling that would overshoot the limit.
    pub(super) fn reserve(&mut self, steps: usize) -> bool {
        fn grow<T>(stack: &mut Vec<T>, extra: usize) -> bool {
            stack.len() < extra
                || stack.capacity() - stack.len() >= extra
                || fallibly(|| stack.try_reserve_exact(extra + stack.len() / 4)).is_ok()
        }
        grow(&mut self.waiting, 2 * steps) && grow(&mut self.trail, 2 * steps)
    }
}
