//! `BAL`: text in which brackets pair up.

use super::Search;
use crate::compile::{Brackets, Node, NodeId};

impl Search<'_> {
    /// Takes one more unit, and goes on taking them until the subsequent could match.
    #[inline(always)]
    pub(super) fn bal(&mut self, brackets: &Brackets, needle: NodeId, node: &Node, mut cursor: usize) -> Option<usize> {
        let (subject, follow) = (self.subject, &self.program.node(node.cat).chain_opening);
        let skippable = follow.skippable().minus(brackets.ordinary.sure.complement());
        let (may_skip, limit) = (brackets.ordinary.is_bytewise(), subject.up_to(self.bound()).text.len());
        loop {
            let (start, end) = (cursor, self.unit(brackets, &mut cursor));
            if end.is_some() && may_skip {
                cursor = subject.skip(&skippable, cursor, limit);
            }
            self.scanner.budget.effort += (cursor - start) as u64;
            end.filter(|()| self.may_stop(needle, node, cursor))?;
            if follow.admits(subject.text.get(cursor)) {
                return self.pause(needle, cursor);
            }
        }
    }

    /// Moves over one character, one string, or one pair of brackets and all that is in it.
    /// On failure `cursor` is left as far as it got.
    #[inline(always)]
    fn unit(&mut self, brackets: &Brackets, cursor: &mut usize) -> Option<()> {
        let (subject, unit, closers) = (self.subject.up_to(self.bound()), self.program.unit, &mut self.scanner.closers);
        let next = |cursor: &mut usize| {
            let (character, length) = (*cursor < subject.text.len()).then(|| unit.decode(subject.text, *cursor))?;
            *cursor += length;
            Some(character)
        };
        closers.clear();
        loop {
            match next(cursor)? {
                Some(quote) if brackets.quotes.contains(&quote) => loop {
                    match next(cursor)? {
                        Some(closer) if closer == quote => break,
                        Some('\\') => drop(next(cursor)?),
                        _ => {}
                    }
                },
                Some(bracket) if !brackets.ordinary.contains(Some(bracket)) => {
                    match brackets.pairs.iter().find(|(opener, _)| *opener == bracket) {
                        Some(&(_, closer)) => closers.push(closer),
                        None => drop(closers.pop().filter(|&closer| closer == bracket)?),
                    }
                }
                _ => {}
            }
            if closers.is_empty() {
                return Some(());
            }
            *cursor = brackets.ordinary.run_end(subject, *cursor, subject.text.len());
        }
    }
}
