//! The layouts as one tree of tests, and the loop that takes a subject through it.

use crate::scanner::Stacks;
use crate::scanner::needle::Verdict;
use crate::scanner::stacks::TrailEntry;
use crate::scanner::window::Window;
use crate::text::{ByteSet, Simd, Subject};
use crate::value::VarId;

/// A position that means the same in every subject of a layout: so many bytes from an anchor.
///
/// The anchors are the start of the subject, its end, and the end of each run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub anchor: u8,
    pub offset: i16,
}

impl Position {
    pub const START: Position = Position { anchor: 0, offset: 0 };
    pub const END: Position = Position { anchor: 1, offset: 0 };
}

// One test of a subject. The plain tag lets the loop choose among these with one load and a jump.
#[repr(u8)]
#[derive(Clone, Copy, Debug)]
pub enum Test {
    Window(Window),
    /// A run of one or more of these bytes, whose end is the anchor with this number.
    Run(ByteSet, u8),
    End,
    /// The subject fits the layout whose outcome has this number.
    Done(u32),
}

#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub at: Position,
    pub test: Test,
    /// The step to take if the test fails, or 0. If it holds, the next is the one after it in the list.
    otherwise: u32,
}

impl Step {
    pub fn new(at: Position, test: Test) -> Self {
        Step { at, test, otherwise: 0 }
    }
}

#[derive(Debug)]
pub enum Outcome {
    Matched {
        end: Position,
        work: Vec<Work>,
    },
    Failed,
    /// The match depends on something that a layout cannot express, so the scanner must search the subject.
    Unknown,
}

/// The work that remains after a match, such as assigning a capture.
#[derive(Clone, Copy, Debug)]
pub enum Work {
    Assign(VarId, Position, Position),
    Action(u32),
}

#[derive(Debug)]
pub struct Tree {
    steps: Vec<Step>,
    outcomes: Vec<Outcome>,
    /// Where each anchor lies in the latest subject.
    anchors: [usize; 256],
}

impl Default for Tree {
    fn default() -> Self {
        Tree { steps: Vec::new(), outcomes: Vec::new(), anchors: [0; 256] }
    }
}

impl Tree {
    pub fn len(&self) -> usize {
        self.steps.len()
    }

    pub fn step(&self, index: usize) -> &Step {
        &self.steps[index]
    }

    /// Adds the steps to take when the step at `failed` fails. With no such step, they become the first steps of the
    /// tree.
    pub fn add(&mut self, failed: Option<usize>, steps: Vec<Step>, outcome: Outcome) {
        if let Some(failed) = failed {
            self.steps[failed].otherwise = self.steps.len() as u32;
        }
        self.steps.extend(steps);
        self.steps.push(Step::new(Position::START, Test::Done(self.outcomes.len() as u32)));
        self.outcomes.push(outcome);
    }

    /// Gives the number of the layout that a subject fits. `note` is told of each test, and whether it has held.
    #[inline(always)]
    pub fn follow(&mut self, simd: Simd, subject: Subject, mut note: impl FnMut(usize, bool)) -> Option<u32> {
        let (Tree { steps, anchors, .. }, subject) = (self, subject.tied());
        let (length, mut index) = (subject.text.len(), 0);
        anchors[usize::from(Position::END.anchor)] = length;
        loop {
            let step = steps.get(index)?;
            let at = locate(anchors, step.at);
            let holds = match step.test {
                Test::Window(ref window) => at < length && window.matches(simd, subject, at),
                Test::Run(ref bytes, anchor) => {
                    at < length && {
                        anchors[usize::from(anchor)] = subject.skip_by(simd, bytes, at, length);
                        anchors[usize::from(anchor)] > at
                    }
                }
                Test::End => at == length,
                Test::Done(outcome) => return Some(outcome),
            };
            // A branch lets the processor predict the result and go on, where a conditional move would make it wait for
            // the test.
            if holds {
                note(index, true);
                index += 1;
            } else {
                std::hint::cold_path();
                note(index, false);
                index = Some(step.otherwise as usize).filter(|&next| next != 0)?;
            }
        }
    }

    /// The verdict for the subject that has just reached this outcome. For a match, the remaining work is put in the
    /// trail.
    #[inline(always)]
    pub fn verdict(&self, outcome: u32, stacks: &mut Stacks) -> Option<Verdict> {
        let cursor = |position| locate(&self.anchors, position);
        match &self.outcomes[outcome as usize] {
            Outcome::Matched { end, work } => {
                stacks.clear();
                stacks.trail.extend(work.iter().map(|&work| match work {
                    Work::Assign(variable, start, end) => {
                        TrailEntry::Assign { variable, start: cursor(start) as u32, end: cursor(end) as u32 }
                    }
                    Work::Action(action) => TrailEntry::Action(action),
                }));
                Some(Verdict::Matched(cursor(*end)))
            }
            Outcome::Failed => Some(Verdict::Failed),
            Outcome::Unknown => None,
        }
    }
}

/// Converts a position to an offset. A position before the subject's start wraps round to a very large offset.
#[inline(always)]
fn locate(anchors: &[usize; 256], Position { anchor, offset }: Position) -> usize {
    anchors[usize::from(anchor)].wrapping_add_signed(offset.into())
}
