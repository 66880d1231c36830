//! What a pattern does besides moving the cursor, which decides the shortcuts that are safe.

use super::{Assignments, Grammar, Kind, Look, Op, Tree, any_bead};
use crate::syntax::Assignment;
use crate::syntax::builtins::Place;
use crate::text::Unit;
use crate::value::VarId;

#[derive(Clone, Copy, Debug, Default)]
pub struct Effects {
    /// It evaluates something while matching.
    pub reads: bool,
    /// It assigns with `$` or `@`.
    pub assigns_early: bool,
    /// It has an `@`, whose value is a number and no part of the subject.
    pub counts_cursor: bool,
    /// It has a `value ? pattern`, whose captures need not be parts of the subject.
    pub matches_values: bool,
    /// It has a `READER`, whose match depends on what that has read before in the subject.
    pub has_reader: bool,
    /// It is that and nothing more.
    pub is_lone_reader: bool,
    /// Even a search that fails shows something: it prints with `$`, or `SUCCEED` runs it to the limit.
    pub shows_failure: bool,
    /// A match must be made to be believed: an action may be in error, or `TERMINAL` may print.
    pub acts_on_success: bool,
    /// `ABORT` or `FENCE` can end the search at a start position that has no match.
    pub aborts: bool,
    /// What a failed start position assigned is neither read nor left in the result.
    pub forgets_failures: bool,
    /// The scanner's time is linear in the subject.
    pub is_linear: bool,
    /// It has look-around or `FENCE(P)`, which is linear only in a program that is linked for a search.
    pub looks_around: bool,
    /// Where it matches can be told a character at a time, seeing just the one before and the one after.
    pub fits_automaton: bool,
}

impl Effects {
    pub fn of(grammar: &Grammar) -> Self {
        let mut effects = Effects { is_linear: !grammar.has_inner_matches, fits_automaton: true, ..Effects::default() };
        effects.matches_values = grammar.has_inner_matches;
        let mut early = Vec::new();
        let mut visit = |tree: &Tree| {
            if let Some((variable, when)) = assignment(tree) {
                let prints = grammar.variables[variable.index()].prints();
                effects.acts_on_success |= prints;
                // A match inside another makes its `.` assignments while the outer one goes on.
                if when == Assignment::Immediate || grammar.has_inner_matches {
                    effects.shows_failure |= prints;
                    early.push(variable);
                }
            }
            match &tree.kind {
                Kind::Leaf(op) => {
                    effects.add_primitive(op);
                    effects.fits_automaton &= fits_automaton(op, grammar.options.unit);
                }
                Kind::Counted(..) => effects.reads = true,
                Kind::Look(_, body) => {
                    effects.looks_around = true;
                    effects.is_linear &= body.is_traceless;
                }
                Kind::Both(..) | Kind::Except(..) => effects.is_linear = false,
                Kind::Sequence(_) | Kind::Alternation(_) | Kind::Capture(..) | Kind::Repeat(..) => {}
                Kind::Scope(..) | Kind::Framed(..) => {}
            }
        };
        grammar.trees().for_each(|tree| tree.walk(&mut visit));
        let acts_early = grammar.has_inner_matches && !grammar.actions.is_empty();
        effects.shows_failure |= acts_early;
        effects.assigns_early = acts_early || !early.is_empty();
        effects.is_linear &= !effects.reads && !effects.assigns_early;
        effects.is_lone_reader = matches!(grammar.root.primitive(), Some(Op::Read(_)));
        effects.is_linear &= !effects.has_reader || effects.is_lone_reader;
        effects.fits_automaton &= effects.is_linear && !effects.looks_around;
        let has_rules = grammar.trees().nth(1).is_some();
        effects.forgets_failures = !effects.assigns_early
            || grammar.options.assignments == Assignments::Last
                && !has_rules
                && surely_assigned(&grammar.root, 0)
                    .is_some_and(|assigned| early.iter().all(|&v| assigned & bit(v) != 0));
        effects.forgets_failures &= !effects.has_reader;
        effects
    }

    fn add_primitive(&mut self, op: &Op) {
        match op {
            Op::Deferred(_) => self.reads = true,
            Op::Cursor(_) => self.counts_cursor = true,
            Op::Abort | Op::Fence => self.aborts = true,
            Op::Action(_) => self.acts_on_success = true,
            Op::Succeed => (self.shows_failure, self.is_linear) = (true, false),
            Op::Bal(_) | Op::Call(_) => self.is_linear = false,
            Op::Read(_) => self.has_reader = true,
            Op::Null | Op::Text(..) | Op::Scan(..) | Op::Run(_) | Op::Place(..) | Op::Behind(_) => {}
            Op::Strings(_) | Op::Rem | Op::Arb | Op::Fail | any_bead!() => {}
        }
    }

    /// Whether a start position at which no match begins can be passed over.
    pub fn may_skip_starts(self) -> bool {
        self.forgets_failures && !self.aborts && !self.shows_failure
    }

    /// Whether failing from a node at a cursor once means failing there always.
    pub fn may_remember(self) -> bool {
        !self.reads && !self.assigns_early && !self.shows_failure && !self.has_reader
    }
}

fn fits_automaton(op: &Op, unit: Unit) -> bool {
    match op {
        Op::Text(text, _) => unit == Unit::Byte || str::from_utf8(text).is_ok(),
        Op::Place(place, count) => matches!((place, count), (Place::Len, ..0x1_0000) | (Place::Pos | Place::Rpos, 0)),
        Op::Null | Op::Scan(..) | Op::Run(_) | Op::Rem | Op::Arb | Op::Fail | Op::Action(_) => true,
        Op::Behind(_) | Op::Bal(_) | Op::Abort | Op::Fence | Op::Succeed | Op::Cursor(_) => false,
        Op::Strings(_) | Op::Read(_) | Op::Deferred(_) | Op::Call(_) | any_bead!() => false,
    }
}

pub(super) fn assignment(tree: &Tree) -> Option<(VarId, Assignment)> {
    match tree.kind {
        Kind::Capture(_, variable, when) | Kind::Leaf(Op::AssignSince(variable, when)) => Some((variable, when)),
        Kind::Leaf(Op::Cursor(variable)) => Some((variable, Assignment::Immediate)),
        _ => None,
    }
}

/// Variables past the 128th have no bit, and so never count as assigned.
fn bit(variable: VarId) -> u128 {
    1_u128.checked_shl(variable.0).unwrap_or(0)
}

/// The variables that every way through the tree has assigned early, given those `before` it.
/// `None` if it may read one that this attempt has not assigned.
fn surely_assigned(tree: &Tree, before: u128) -> Option<u128> {
    let mut is_known = true;
    let mut read = |variable| is_known &= before & bit(variable) != 0;
    let after = match &tree.kind {
        Kind::Leaf(Op::Deferred(deferred)) => {
            deferred.expression().each_variable(&mut read);
            before
        }
        Kind::Counted(body, bounds) => {
            [&bounds.0, &bounds.1].iter().for_each(|bound| bound.each_variable(&mut read));
            surely_assigned(body, before)? & before
        }
        Kind::Alternation(items) => {
            items.iter().try_fold(u128::MAX, |all, item| Some(all & surely_assigned(item, before)?))?
        }
        Kind::Repeat(body, repeat) if repeat.min == 0 => surely_assigned(body, before)? & before,
        Kind::Look(Look::Not, body) => surely_assigned(body, before)? & before,
        Kind::Except(first, second) => {
            let after = surely_assigned(first, before)?;
            surely_assigned(second, after)? & after
        }
        Kind::Framed(Op::Snapshot(variable), body) => {
            read(*variable);
            surely_assigned(body, before)?
        }
        kind => kind.children().try_fold(before, |assigned, child| surely_assigned(child, assigned))?,
    };
    let own =
        assignment(tree).filter(|&(_, when)| when == Assignment::Immediate).map_or(0, |(variable, _)| bit(variable));
    is_known.then_some(after | own)
}
