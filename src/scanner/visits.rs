//! The scanner's use of its memory: which places a node has been tried at, and what came of it.

use super::Search;
use super::memory::Visit;
use super::stacks::TrailEntry;
use crate::compile::{Node, NodeId, Op};

impl Search<'_> {
    /// Notes that the needle is at a node. False if it has been there before: then it has failed,
    /// unless [`Search::shortcut`] gives a place.
    pub(super) fn visit(&mut self, needle: NodeId, node: &Node, is_inside: bool, cursor: usize) -> bool {
        let (stacks, memory, here) = (&mut self.scanner.stacks, &mut self.scanner.memory, cursor as u32);
        let visit = Visit { is_inside, is_empty_round: stacks.round == here };
        if node.closer == NodeId::NONE {
            return memory.visit(needle, visit, cursor);
        }
        memory.shortcut = memory.success(needle, visit, cursor);
        if memory.shortcut.is_some() || !memory.visit(needle, visit, cursor) {
            return false;
        }
        // Only `BAL` would go another way from a place between two of its stops.
        let is_extended = is_inside && !matches!(node.op, Op::Bal(_)) && self.move_latest_stop(needle, cursor);
        if !is_extended {
            self.scanner.stacks.trail.push(TrailEntry::Visit { needle, visit, first: here, last: here });
        }
        true
    }

    /// Notes where a node that is going over its stopping places has got to. False if it has had none so far.
    #[inline]
    pub(super) fn move_latest_stop(&mut self, needle: NodeId, cursor: usize) -> bool {
        match self.scanner.stacks.trail.last_mut() {
            Some(TrailEntry::Visit { needle: visited, visit, last, .. }) if *visited == needle && visit.is_inside => {
                *last = cursor as u32;
                true
            }
            _ => false,
        }
    }

    /// Where to go from a node that has not matched, if that was for a visit which is known to succeed.
    #[inline(always)]
    pub(super) fn shortcut(&mut self, node: &Node) -> Option<(NodeId, usize)> {
        self.scanner.memory.shortcut.take().map(|end| (node.closer, end))
    }

    /// Ends a look-around that has matched up to `cursor`, and gives its frame's cursor and round.
    #[inline(always)]
    pub(super) fn close(&mut self, needle: NodeId, node: &Node, cursor: usize) -> (usize, u32) {
        let frame = self.scanner.stacks.frame as usize;
        let mark = self.scanner.stacks.cut();
        if node.closer == needle {
            if self.scanner.memory.remembers_visits {
                self.note_successes(frame, matches!(node.op, Op::Cut).then_some(cursor as u32));
            }
            self.scanner.stacks.trail.truncate(frame);
        } else if !self.program.effects.has_reader {
            self.scanner.stacks.drop_dead_frames();
        }
        (mark.cursor as usize, mark.round)
    }

    #[cold]
    fn note_successes(&mut self, frame: usize, end: Option<u32>) {
        for entry in &self.scanner.stacks.trail[frame..] {
            let TrailEntry::Visit { needle, visit, first, last } = *entry else { continue };
            for cursor in first..=last {
                let visit = Visit { is_empty_round: visit.is_empty_round && cursor == first, ..visit };
                self.scanner.memory.note_success(needle, visit, cursor as usize, end);
            }
        }
    }
}
