//! The scanner's inner loop, for a search that nobody watches: it takes the needle through simple
//! nodes with nothing but the cursor to keep track of.

use super::stacks::NONE;
use super::{Observer, Search, Sight};
use crate::compile::{Glide, NodeId};

/// Only a bounded number of alternatives may be kept between two looks at the limits.
const LONGEST_GLIDE: u64 = 1000;

impl Search<'_> {
    /// Goes on to the first node that needs the whole scanner. `None` if a node on the way fails.
    #[inline(always)]
    pub(super) fn glide<O: Observer>(
        &mut self,
        mut needle: NodeId,
        mut cursor: usize,
        observer: &mut O,
    ) -> Option<(NodeId, usize)> {
        if O::SIGHT != Sight::Results || self.scanner.memory.is_on || self.scanner.stacks.bound() != NONE {
            return Some((needle, cursor));
        }
        let (nodes, subject) = (&self.program.nodes[..], self.subject);
        let text = subject.text;
        let mut steps = 0;
        let passed = loop {
            let node = &nodes[needle.index()];
            if matches!(node.glide, Glide::No) || steps == LONGEST_GLIDE {
                break true;
            }
            steps += 1;
            let to = if let Glide::Run { bytes, least, left } = &node.glide {
                let end = subject.skip(bytes, cursor, text.len());
                self.scanner.budget.steps += (end - cursor) as u64;
                (end >= cursor + usize::from(*least) && end + usize::from(*left) <= text.len()).then_some(end)
            } else if let Glide::Byte(byte) = node.glide {
                (text.get(cursor) == Some(&byte)).then_some(cursor + 1)
            } else {
                // The first `length` of the next 16 bytes.
                let next = |length: u8| {
                    Some(
                        u128::from_le_bytes(*subject.ahead(cursor)?)
                            & !(u128::MAX.unbounded_shl(8 * u32::from(length))),
                    )
                };
                let after = |length: u8| Some(cursor + usize::from(length)).filter(|&end| end <= text.len());
                match &node.glide {
                    Glide::Text { bytes, length } => match next(*length) {
                        Some(next) => after(*length).filter(|_| next == u128::from_le_bytes(*bytes)),
                        None => break true,
                    },
                    Glide::Len(length) => match next(*length) {
                        Some(next) if next & u128::from_le_bytes([0x80; 16]) == 0 => after(*length),
                        _ => break true,
                    },
                    Glide::One(bytes) => {
                        text.get(cursor).is_some_and(|&byte| bytes.contains(byte)).then_some(cursor + 1)
                    }
                    Glide::Start => (cursor == 0).then_some(0),
                    Glide::Repeats(variable) => match self.place(*variable) {
                        Some(place) if !place.is_empty() && text.get(cursor) != text.get(place.start) => None,
                        _ => break true,
                    },
                    Glide::Again => (self.scanner.stacks.round != cursor as u32).then_some(cursor),
                    Glide::Rest => Some(text.len()),
                    _ => break true,
                }
            };
            match to {
                Some(to) => {
                    if node.alt != NodeId::NONE && nodes[node.alt.index()].chain_opening.admits(text.get(cursor)) {
                        self.scanner.stacks.keep(node.alt, cursor, NONE);
                    }
                    if let Some((variable, when)) = node.capture {
                        self.capture(variable, when, cursor as u32, to, observer);
                    }
                    (needle, cursor) = (node.cat, to);
                }
                None if node.alt != NodeId::NONE => needle = node.alt,
                None => break false,
            }
        };
        self.scanner.budget.steps += steps;
        passed.then_some((needle, cursor))
    }
}
