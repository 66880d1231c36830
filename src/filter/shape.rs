//! A pattern relaxed to a regular language, which every filter starts from.
//!
//! A shape matches wherever the pattern does, from the same start. It is exact if the reverse holds
//! too. `SPAN` and `BREAK` stay exact, as a run and a look at the next character.
//!
//! A pattern that nests also has a flat shape, which errs the other way: it has only the matches
//! in which nothing is nested, and in most text those are most of them.

use std::sync::Arc;

use crate::compile::{Run, Set};
use crate::syntax::builtins::{Place, Scan};
use crate::text::{Case, CharSet};

/// The start of a match is followed past this many runs that may cross a line end.
const MOST_CROSSINGS: usize = 2;

#[derive(Clone, Debug)]
pub enum Shape {
    Text(Arc<[u8]>, Case),
    Run(Run),
    /// `Before`, `NotBefore`, `After` or `NotAfter`.
    Peek(Scan, Set),
    /// Sets whose members are one byte long.
    Behind(Arc<[Set]>),
    /// `Pos` or `Rpos`.
    At(Place, usize),
    Ahead(Box<Shape>),
    Not(Box<Shape>),
    Sequence(Vec<Shape>),
    Alternation(Vec<Shape>),
    Repeat(Box<Shape>, u32, Option<u32>),
    /// The first shape, where the second matches the same text, or does not. The filters use only the first.
    Both(Box<[Shape; 2]>),
    Except(Box<[Shape; 2]>),
}

impl Shape {
    pub(super) const EMPTY: Shape = Shape::Sequence(Vec::new());
    pub(super) const FAIL: Shape = Shape::Alternation(Vec::new());

    pub(super) fn sequence(items: impl IntoIterator<Item = Shape>) -> Shape {
        let mut flat = Vec::new();
        for item in items {
            match item {
                Shape::Sequence(inner) => flat.extend(inner),
                other => flat.push(other),
            }
        }
        if flat.len() == 1 { flat.swap_remove(0) } else { Shape::Sequence(flat) }
    }

    pub(super) fn run(set: &Set, min: u32, max: u32) -> Shape {
        if max == 0 { Shape::EMPTY } else { Shape::Run(Run { set: set.clone(), min, max }) }
    }

    pub fn steps(&self) -> &[Shape] {
        match self {
            Shape::Sequence(items) => items,
            other => std::slice::from_ref(other),
        }
    }

    pub(super) fn is_fail(&self) -> bool {
        matches!(self, Shape::Alternation(ways) if ways.is_empty())
    }

    /// Whether it is that of a `SPAN`.
    pub(super) fn is_whole_run(&self) -> bool {
        matches!(self.steps(), [Shape::Run(run), Shape::Peek(Scan::NotBefore, stop)] if run.set == *stop)
    }

    pub fn may_be_empty(&self) -> bool {
        match self {
            Shape::Text(..) => false,
            Shape::Run(run) => run.min == 0,
            Shape::Sequence(items) => items.iter().all(Shape::may_be_empty),
            Shape::Alternation(items) => items.iter().any(Shape::may_be_empty),
            Shape::Repeat(body, min, _) => *min == 0 || body.may_be_empty(),
            Shape::Both(parts) | Shape::Except(parts) => parts[0].may_be_empty(),
            Shape::Peek(..) | Shape::Behind(_) | Shape::At(..) | Shape::Ahead(_) | Shape::Not(_) => true,
        }
    }

    /// A shape that every match of this one starts with, as far as the end of its first line. So it can be looked
    /// for a line at a time.
    pub(super) fn start_within_line(&self) -> Shape {
        Shape::first_line_of(self.steps(), MOST_CROSSINGS)
    }

    fn first_line_of(steps: &[Shape], crossings: usize) -> Shape {
        let (mut kept, line_end) = (Vec::new(), Shape::At(Place::Rpos, 0));
        for (index, step) in steps.iter().enumerate() {
            match step {
                _ if step.is_within_line() => kept.push(step.clone()),
                Shape::Peek(..) | Shape::Behind(_) | Shape::At(..) | Shape::Ahead(_) | Shape::Not(_) => {}
                Shape::Text(text, case) => {
                    let first_line = text.split(|&byte| byte == b'\n').next().filter(|line| !line.is_empty());
                    kept.extend(first_line.map(|line| Shape::Text(line.into(), *case)).into_iter().chain([line_end]));
                    break;
                }
                // Such a run either stops within the line, or goes on to its end.
                Shape::Run(run) if crossings > 0 && run.set.set != CharSet::everything() => {
                    let within =
                        Shape::sequence([step.clone(), Shape::first_line_of(&steps[index + 1..], crossings - 1)]);
                    let beyond = Shape::sequence([Shape::run(&run.set, 0, run.max), line_end]);
                    kept.push(Shape::Alternation(vec![within, beyond]));
                    break;
                }
                _ => break,
            }
        }
        Shape::sequence(kept)
    }

    fn is_within_line(&self) -> bool {
        let lacks_line_end = |set: &Set| !set.contains(Some('\n'));
        match self {
            Shape::Text(text, _) => !text.contains(&b'\n'),
            Shape::Run(Run { set, .. }) | Shape::Peek(_, set) => lacks_line_end(set),
            Shape::Behind(sets) => sets.iter().all(lacks_line_end),
            Shape::At(..) => false,
            Shape::Ahead(body) | Shape::Not(body) | Shape::Repeat(body, ..) => body.is_within_line(),
            Shape::Sequence(items) | Shape::Alternation(items) => items.iter().all(Shape::is_within_line),
            Shape::Both(parts) | Shape::Except(parts) => parts[0].is_within_line(),
        }
    }

    /// The same text, wherever it stands.
    pub(super) fn anywhere(self) -> Shape {
        match self {
            Shape::Peek(..) | Shape::Behind(_) | Shape::At(..) | Shape::Ahead(_) | Shape::Not(_) => Shape::EMPTY,
            Shape::Sequence(items) => Shape::sequence(items.into_iter().map(Shape::anywhere)),
            Shape::Alternation(items) => Shape::Alternation(items.into_iter().map(Shape::anywhere).collect()),
            Shape::Repeat(body, min, max) => Shape::Repeat(Box::new(body.anywhere()), min, max),
            Shape::Both(parts) | Shape::Except(parts) => parts[0].clone().anywhere(),
            Shape::Text(..) | Shape::Run(_) => self,
        }
    }
}
