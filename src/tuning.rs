//! The sizes and counts at which a search changes from one method to another.
//!
//! None of them changes a result. They are settings, and not constants, so that the checks can lower them and reach
//! every method with a short text, in the same code that is released.

#[derive(Debug)]
pub struct Tuning {
    pub scanner: ScannerTuning,
    pub filter: FilterTuning,
    pub reader: ReaderTuning,
    pub long_subject: LongSubjectTuning,
    pub strings: StringsTuning,
}

#[derive(Debug)]
pub struct ScannerTuning {
    /// A subject counts as costly after this many steps, and `patience_for_a_byte` more for each of its bytes.
    /// Few patterns take so many unless they go over the same text again and again.
    pub base_patience: u64,
    pub patience_for_a_byte: u64,
    /// When the scanner remembers where runs end, it indexes them by stretches of this many bytes.
    pub stretch: usize,
    /// To go back over more bytes than this, a vector search is quicker than a loop.
    pub far_back: usize,
    /// When two compiled paths meet, each gets its own copy of the rest, but of no more instructions than this.
    pub longest_copied_path: usize,
    /// Once the compiled paths take this many bytes, they are dropped and compiled again.
    pub compiled_bytes: usize,
    /// Below this many steps, what the automaton could save would not pay for its first states.
    pub steps_before_automaton: u64,
    /// The automaton goes over about this many bytes in the time of one step that backs up or chooses.
    pub automaton_bytes_for_a_step: u64,
    /// Once the automaton's states take this many bytes, they are dropped.
    pub automaton_bytes: usize,
    /// The automaton is given up if by then it has read fewer bytes than this for each transition that it computed.
    pub bytes_for_a_transition: u64,
    /// A pattern of fewer nodes than this is as quick without layouts, and so is an input of fewer subjects than this.
    pub nodes_for_layouts: usize,
    pub subjects_before_layouts: u64,
    /// After each period of this many subjects, the scanner checks whether its layouts save time.
    pub layout_period: u64,
    /// No more layouts are learnt once they have this many steps.
    pub most_layout_steps: usize,
}

#[derive(Debug)]
pub struct FilterTuning {
    /// The bit streams of this many bytes fit in the first-level cache.
    pub segment_length: usize,
    /// With fewer start positions than this, running the scanner is faster than running bit streams on the flat shape.
    pub fewest_starts_to_settle: usize,
    /// A coarse shape replaces a choice of more alternatives than this with a run of their characters.
    pub most_coarse_ways: usize,
    /// For a block of fewer bytes than this, running the scanner is faster than building a DFA.
    pub shortest_block_for_dfa: usize,
    /// For short subjects, a DFA is built once it could have been used on this many bytes. By then the scanner has
    /// taken about as long as the building does.
    pub bytes_before_dfa: usize,
    /// The search for a test's constants and the search for escapes first take turns after this many bytes.
    pub first_escape_window: usize,
}

#[derive(Debug)]
pub struct ReaderTuning {
    /// One in so many of the JSON objects that fit no layout is learnt. A common layout is soon among them, and little is
    /// spent on data in which every object has its own.
    pub misses_before_learning: usize,
    /// After so many steps of JSON layouts have been learnt or turned away, all are forgotten, which makes room for new ones.
    pub most_layout_steps: usize,
    /// About this many bytes before the last quote in a block of CSV are looked at first, to tell whether that closes a cell.
    pub last_quotes: usize,
}

/// The thresholds for a subject that has many lines.
#[derive(Debug)]
pub struct LongSubjectTuning {
    /// The sizes in bytes of the first window that is filtered and of the largest. On less than the first, the scanner
    /// alone is faster.
    pub first_window: usize,
    pub largest_window: usize,
    /// To try one start position alone costs about as much as this many bytes of bit streams.
    pub start_cost: usize,
}

/// For `-F`. Up to this many strings and bytes, each string is made into nodes, which search faster. A longer list is
/// kept in a hash table, which starts ten times sooner and takes a tenth of the memory.
#[derive(Debug)]
pub struct StringsTuning {
    pub most_as_nodes: usize,
    pub most_bytes_as_nodes: usize,
}

impl Tuning {
    pub const USUAL: Tuning = Tuning {
        scanner: ScannerTuning {
            base_patience: 1000,
            patience_for_a_byte: 16,
            stretch: 128,
            far_back: 16,
            longest_copied_path: 32,
            compiled_bytes: 32 << 20,
            steps_before_automaton: 100_000,
            automaton_bytes_for_a_step: 2,
            automaton_bytes: 16 << 20,
            bytes_for_a_transition: 200,
            nodes_for_layouts: 10,
            subjects_before_layouts: 1000,
            layout_period: 4096,
            most_layout_steps: 4096,
        },
        filter: FilterTuning {
            segment_length: 8192 - 2,
            fewest_starts_to_settle: 8,
            most_coarse_ways: 8,
            shortest_block_for_dfa: 1000,
            bytes_before_dfa: 16 << 10,
            first_escape_window: 2 << 10,
        },
        reader: ReaderTuning { misses_before_learning: 64, most_layout_steps: 8192, last_quotes: 1 << 10 },
        long_subject: LongSubjectTuning { first_window: 256, largest_window: 128 << 10, start_cost: 200 },
        strings: StringsTuning { most_as_nodes: 100_000, most_bytes_as_nodes: 2 << 20 },
    };
}

impl Default for &'static Tuning {
    fn default() -> Self {
        &Tuning::USUAL
    }
}

impl Default for &'static ReaderTuning {
    fn default() -> Self {
        &Tuning::USUAL.reader
    }
}
