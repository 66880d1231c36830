//! A fast path for a line that is laid out like an earlier one, as nearly all of a log's lines are.
//!
//! The `recorder` matches one line, and notes each fact about the text that decides a choice. Another line of which the
//! same facts are true must take the same path through the pattern, and so has the same result. A *layout* is those
//! facts as a few vector tests, such as "a run of digits, and then these 14 bytes", together with the result. So it is
//! a parser for one kind of line, which tries no alternative and tests nothing twice.
//!
//! Layouts that start alike share their first steps. A line that fits none goes to the scanner.

mod facts;
mod recorder;
mod steps;
mod tails;

use self::facts::Facts;
use self::recorder::{Order, Recorder, RunLengths};
use self::steps::{Outcome, Tree};
use self::tails::Tails;
use super::needle::Verdict;
use super::{Limits, Stacks};
use crate::compile::Program;
use crate::strategy::Strategy;
use crate::text::{Simd, Subject};

// The costs below are in units of the time that one failed test takes.

/// What a line saves if it fits a layout, and what it wastes if it does not.
const FIT_SAVES: u64 = 16;
const MISS_WASTES: u64 = 8;
/// The cost of learning a layout. The first few are always learnt, and later ones only if the savings so far cover
/// them.
const LEARNING_COST: u64 = 8000;
const FREE_LAYOUTS: u64 = 40;

/// If the layouts have cost more than they saved, they are switched off for this many periods.
const PERIODS_OF_REST: u64 = 64;
/// A log changes with the date, so layouts that have become slow to choose among are learnt anew after this many periods.
const PERIODS_BEFORE_RENEWAL: u64 = 64;

#[derive(Debug)]
pub struct Layouts {
    tree: Tree,
    /// The nodes after which the choice of path does not matter. They are found when the first layout is learnt.
    tails: Option<Tails>,
    run_lengths: RunLengths,
    /// How many more subjects are to go straight to the scanner.
    rest: u64,
    savings: u64,
    period: Period,
    /// How many periods have gone by since the layouts were last forgotten.
    age: u64,
}

/// The counts for the current period of subjects.
#[derive(Clone, Copy, Debug, Default)]
struct Period {
    fits: u64,
    misses: u64,
    /// How many tests have failed, both in subjects that fitted a layout and in those that did not.
    failed_tests: u64,
}

impl Layouts {
    /// Returns `None` if the program cannot have layouts, or is too small to gain by them.
    pub fn new(program: &Program, limits: Limits) -> Option<Box<Self>> {
        Strategy::of(program).learns_layouts(limits.steps).then(|| {
            Box::new(Layouts {
                tree: Tree::default(),
                tails: None,
                run_lengths: RunLengths::default(),
                rest: program.tuning.scanner.subjects_before_layouts,
                savings: FREE_LAYOUTS * LEARNING_COST,
                period: Period::default(),
                age: 0,
            })
        })
    }

    /// The result of a match attempt at the start of a subject, if the subject fits a layout. For a match it also fills
    /// in the trail.
    #[inline(always)]
    pub fn verdict(
        &mut self,
        program: &Program,
        simd: Simd,
        subject: &Subject,
        stacks: &mut Stacks,
    ) -> Option<Verdict> {
        if self.rest > 0 {
            self.rest -= 1;
            return None;
        }
        let found = self.tree.follow(simd, *subject, |_, holds| self.period.failed_tests += u64::from(!holds));
        let verdict = found.and_then(|outcome| self.tree.verdict(outcome, stacks));
        match verdict {
            Some(_) => self.period.fits += 1,
            None => self.miss(program, subject, found.is_none()),
        }
        if self.period.fits + self.period.misses >= program.tuning.scanner.layout_period {
            self.end_period(program);
        }
        verdict
    }

    #[inline(never)]
    fn miss(&mut self, program: &Program, subject: &Subject, is_new: bool) {
        self.period.misses += 1;
        if is_new && self.savings >= LEARNING_COST && self.tree.len() < program.tuning.scanner.most_layout_steps {
            self.savings -= LEARNING_COST;
            self.learn(program, *subject);
        }
    }

    /// Adds a layout for a subject that fits none. It goes on from the steps that the subject has passed.
    #[cold]
    fn learn(&mut self, program: &Program, subject: Subject) {
        let (mut passed, mut last_failed) = (Vec::new(), None);
        self.tree.follow(
            Simd::best(),
            subject,
            |step, holds| if holds { passed.push(step) } else { last_failed = Some(step) },
        );
        let known = Facts::new(subject, passed.into_iter().map(|step| self.tree.step(step)));
        let tails = self.tails.get_or_insert_with(|| Tails::of(program));
        let varying = self.run_lengths.count_varying();
        let [written, reversed] = [Order::Written, Order::LastFirstIn(tails)].map(|order| {
            let (facts, outcome) = Recorder::new(program, known.clone(), &mut self.run_lengths, order).record();
            (facts.into_steps(), outcome)
        });
        // The layouts so far assume that some run always has the same length, and this subject shows that it does not.
        if self.run_lengths.count_varying() > varying {
            self.tree = Tree::default();
            return;
        }
        let cost = |(steps, outcome): &(Vec<_>, _)| (matches!(outcome, Outcome::Unknown), steps.len());
        let (steps, outcome) = if cost(&reversed) < cost(&written) { reversed } else { written };
        self.tree.add(last_failed, steps, outcome);
    }

    #[cold]
    fn end_period(&mut self, program: &Program) {
        let (Period { fits, misses, failed_tests }, tuning) =
            (std::mem::take(&mut self.period), &program.tuning.scanner);
        let profit = (fits * FIT_SAVES).checked_sub(misses * MISS_WASTES + failed_tests);
        let is_stale = failed_tests > 2 * fits || self.tree.len() >= tuning.most_layout_steps;
        self.savings += profit.unwrap_or(0);
        self.age += 1;
        if profit.is_none() {
            (self.rest, self.savings) = (PERIODS_OF_REST * tuning.layout_period, FREE_LAYOUTS * LEARNING_COST);
        }
        if profit.is_none() || is_stale && self.age >= PERIODS_BEFORE_RENEWAL {
            (self.tree, self.age) = (Tree::default(), 0);
        }
    }
}
