//! Chooses the methods that a search uses besides plain backtracking, and gives the reason for each choice.
//!
//! Every method must give the scanner's result, so each is open only to the patterns for which it can. Among those that
//! are open, the choice goes by rough costs. A method that is chosen here may still wait until the input has shown that
//! it will pay, or give up when it does not: `tuning` has those thresholds.
//!
//! | Method | Code | Chosen by |
//! | --- | --- | --- |
//! | A search for strings that every match holds, or that a test needs | `filter/literals` | [`Strategy::filters`] |
//! | Bit streams, on the whole shape, its flat shape or its coarse shape | `filter/bits` | [`Strategy::line_stages`] |
//! | A DFA that tells whether a line can match | `filter/dfa.rs` | [`Strategy::line_stages`] |
//! | A search for start positions in a subject of many lines | `filter/text.rs` | [`Strategy::finds_starts`] |
//! | Blocks under `--multiline` | `matcher/cuts.rs` | [`Strategy::cuts_subject`] |
//! | The layouts of earlier lines | `scanner/layouts` | [`Strategy::learns_layouts`] |
//! | A DFA that finds the match itself | `scanner/automaton` | [`Strategy::has_automaton`] |
//! | A memory of what has failed | `scanner/memory.rs` | [`Strategy::remembers_failures`] |
//! | Paths that are compiled to instructions | `scanner/compiled` | Every search that is not traced has them |

use crate::compile::{Assignments, Effects, Grammar, Program, Restart, Start};

/// Rough costs, in picoseconds for each byte of input.
pub mod cost {
    pub const DFA: u64 = 2300;
    /// The scanner's, on a whole line that it tries at position 0 only.
    pub const ANCHORED_SCAN: u64 = 900;
    /// Bit streams are exact more often than the DFA, and give start positions, so they may cost more.
    pub const MOST_FOR_BITS: u64 = 2 * DFA;
    /// A coarse shape may rule out nothing, so it must cost well under the scanner's automaton.
    pub const MOST_FOR_COARSE: u64 = DFA / 2;
}

/// The filter for a pattern of more nodes than this takes longer to make than the scanner does to go over a few lines.
const MOST_NODES_AT_ONCE: usize = 150;
/// To build the filter's DFA takes about as long as to scan this many bytes for each of the pattern's nodes.
const DFA_BYTES_FOR_A_NODE: usize = 8 << 10;

/// What the caller wants to know about its input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    /// Only whether it has a match.
    Verdict,
    /// Only how many lines have one. Some may be counted and not offered.
    Count,
    /// The matches themselves.
    Matches,
}

/// What may keep a subject from the scanner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Filters {
    /// Even a subject with no match can print, or run to the step limit, so the scanner must see each one.
    None,
    /// A reader finds its own records sooner than a filter could rule a line out. Only a test's constants are searched for.
    Constants,
    All,
}

/// Where in a line a match of the pattern's shape can start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchoring {
    LineStart,
    Anywhere,
}

/// What a filter of lines does where no string is rare enough to search for.
#[derive(Clone, Copy, Debug)]
pub struct LineStages {
    /// Bit streams on the whole shape are used if they cost less than this.
    pub most_for_bits: u64,
    pub otherwise: Fallback,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fallback {
    /// The scanner gets every line.
    Scanner,
    /// Bit streams on the coarse shape, if they cost less than [`cost::MOST_FOR_COARSE`].
    CoarseShape,
    Dfa,
}

impl LineStages {
    /// For a pattern on which the scanner is slower than any filter.
    pub const USUAL: LineStages = LineStages { most_for_bits: cost::MOST_FOR_BITS, otherwise: Fallback::Dfa };
}

/// The choices for one program.
#[derive(Clone, Copy)]
pub struct Strategy<'p> {
    program: &'p Program,
    effects: Effects,
}

impl<'p> Strategy<'p> {
    #[inline]
    pub fn of(program: &'p Program) -> Self {
        Strategy { program, effects: program.effects }
    }

    pub fn filters(self) -> Filters {
        match self.effects {
            Effects { shows_failure: true, .. } => Filters::None,
            Effects { is_lone_reader: true, .. } => Filters::Constants,
            _ => Filters::All,
        }
    }

    /// Whether the filter of lines is made only once the input has proved long enough. A pattern that is not linear cannot
    /// wait, since it might reach the step limit on a line that the filter would have refused.
    pub fn delays_filter(self) -> bool {
        self.effects.is_linear && self.program.nodes.len() > MOST_NODES_AT_ONCE
    }

    /// For how many bytes the filter's DFA need not be built, as long as nearly every line matches.
    pub fn dfa_delay(self) -> usize {
        if self.delays_filter() { self.program.nodes.len() * DFA_BYTES_FOR_A_NODE } else { 0 }
    }

    pub fn line_stages(self, anchoring: Anchoring, need: Need) -> LineStages {
        if anchoring == Anchoring::LineStart && self.effects.is_linear {
            // One try for each line costs less than the DFA, and less than most bit streams.
            LineStages { most_for_bits: cost::ANCHORED_SCAN, otherwise: Fallback::Scanner }
        } else if self.has_automaton() && need == Need::Matches {
            // The scanner's own automaton is as quick as the filter's DFA, and finds the matches too.
            LineStages { otherwise: Fallback::CoarseShape, ..LineStages::USUAL }
        } else {
            LineStages::USUAL
        }
    }

    /// Whether bit streams should settle the lines that match with nothing nested in them. That spares a pattern that
    /// nests most of its scanning, but it does not tell where the match is, and it runs no action.
    pub fn settles_flat_lines(self, need: Need) -> bool {
        need != Need::Matches && !self.effects.is_linear && !self.effects.acts_on_success
    }

    /// Whether to search a subject of many lines for start positions. A pattern that is tried only once has no use for that.
    pub fn finds_starts(self) -> bool {
        self.effects.may_skip_starts() && !matches!(self.program.restart, Restart::Never)
    }

    /// Whether a subject of many lines may be searched in blocks, if places are found that no match runs across.
    pub fn cuts_subject(self, grammar: &Grammar) -> bool {
        // A step limit is for a whole subject, and only a linear pattern has none.
        let has_no_limit = self.effects.is_linear;
        // A place is tested by comparing matches, which works only if their captures are all that they give.
        let is_comparable = !self.effects.acts_on_success && grammar.options.assignments == Assignments::Last;
        // An empty match at a cut would be found in both blocks.
        has_no_limit && is_comparable && self.finds_starts() && !grammar.root.may_be_empty
    }

    /// `most_steps` is the user's own limit. A layout takes fewer steps than the scanner, and must not decide which lines
    /// reach that.
    pub fn learns_layouts(self, most_steps: Option<u64>) -> bool {
        let is_unlimited = self.effects.is_linear || most_steps.is_none();
        // A layout records only facts about the text, so nothing else may decide the way through the pattern.
        let depends_only_on_text = self.effects.may_remember() && !self.effects.aborts;
        is_unlimited
            && depends_only_on_text
            && self.program.nodes.len() >= self.program.tuning.scanner.nodes_for_layouts
    }

    /// Whether the scanner may find several matches in one call, if no variable is read. A match must then leave it nothing
    /// to do, and there must be more than one to find.
    pub fn queues_matches(self) -> bool {
        self.effects.may_remember() && !self.effects.acts_on_success && self.program.start == Start::Anywhere
    }

    /// Whether a DFA may take over from a scanner that backs up much.
    pub fn has_automaton(self) -> bool {
        self.effects.fits_automaton
    }

    /// Whether a costly subject may skip each node that has failed at the same cursor before. That makes the time linear.
    pub fn remembers_failures(self) -> bool {
        self.effects.may_remember()
    }
}
