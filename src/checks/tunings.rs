//! Settings with which a short text reaches the methods that are meant for long ones.

use crate::tuning::{FilterTuning, LongSubjectTuning, ReaderTuning, ScannerTuning, StringsTuning, Tuning};

/// The usual settings, and then ones with small thresholds. They differ in how soon the scanner starts to remember
/// failures and to use its DFA.
pub const TUNINGS: [&Tuning; 6] = [
    &Tuning::USUAL,
    &SMALL,
    &Tuning { scanner: ScannerTuning { base_patience: 1, patience_for_a_byte: 0, ..SMALL.scanner }, ..SMALL },
    &Tuning { scanner: ScannerTuning { base_patience: 9, patience_for_a_byte: 0, ..SMALL.scanner }, ..SMALL },
    &Tuning {
        scanner: ScannerTuning { steps_before_automaton: 0, automaton_bytes_for_a_step: 1000, ..SMALL.scanner },
        ..SMALL
    },
    &Tuning {
        scanner: ScannerTuning {
            base_patience: 3,
            patience_for_a_byte: 1,
            steps_before_automaton: 3,
            automaton_bytes_for_a_step: 1000,
            ..SMALL.scanner
        },
        ..SMALL
    },
];

pub const SMALL: Tuning = Tuning {
    scanner: ScannerTuning {
        stretch: 8,
        far_back: 2,
        longest_copied_path: 6,
        compiled_bytes: 20 << 10,
        automaton_bytes: 4 << 10,
        bytes_for_a_transition: 1,
        ..Tuning::USUAL.scanner
    },
    filter: FilterTuning {
        segment_length: 300,
        fewest_starts_to_settle: 1,
        most_coarse_ways: 1,
        shortest_block_for_dfa: 0,
        bytes_before_dfa: 1,
        first_escape_window: 4,
    },
    reader: ReaderTuning { misses_before_learning: 1, most_layout_steps: 200, last_quotes: 4 },
    long_subject: LongSubjectTuning { first_window: 4, largest_window: 200, start_cost: 3 },
    strings: StringsTuning { most_as_nodes: 0, most_bytes_as_nodes: 0 },
};

/// The scanner learns a layout from each subject that fits none.
pub const EAGER_LAYOUTS: Tuning = Tuning {
    scanner: ScannerTuning {
        nodes_for_layouts: 0,
        subjects_before_layouts: 0,
        layout_period: 500,
        ..Tuning::USUAL.scanner
    },
    ..Tuning::USUAL
};
