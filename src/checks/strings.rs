//! A list of strings that is kept in a hash table must match as one that is made into nodes.

use fastrand::Rng;

use super::agreement::{each_filter, filtered};
use super::tunings::SMALL;
use crate::compile::{Extent, Notation, Options};
use crate::engine::Engine;
use crate::filter::Need;
use crate::syntax::Source;
use crate::text::{Case, Newline, Unit};
use crate::tuning::Tuning;

const PARTS: [&str; 12] = ["a", "A", "b", "k", "\u{212A}", "é", "É", " ", "-", "中", "abab", "ab ab"];

#[test]
fn a_long_list_of_strings_matches_as_a_short_one() {
    let mut random = Rng::with_seed(1);
    for _ in 0..1500 {
        let mut words = |count, longest| {
            let word =
                |_| (0..random.usize(..=longest)).map(|_| PARTS[random.usize(..PARTS.len())]).collect::<String>();
            (0..count).map(word).collect::<Vec<_>>()
        };
        let (mut strings, lines) = (words(6, 4), words(12, 9));
        strings.retain(|string| !string.is_empty() || random.u8(..5) == 0);
        let mut block = [lines, strings.clone()].concat().join("\n").into_bytes();
        block.insert(random.usize(..block.len()), 0xA9);
        let options = Options {
            notation: Notation::Strings,
            case: [Case::Exact, Case::Folded][random.usize(..2)],
            unit: [Unit::CodePoint, Unit::Byte][random.usize(..2)],
            extent: [Extent::Any, Extent::Words, Extent::Subject][random.usize(..3)],
            ..Options::default()
        };
        let allowed = each_filter()[random.usize(..each_filter().len())];
        let [as_nodes, as_list] = [&Tuning::USUAL, &SMALL].map(|tuning| {
            let engine =
                Engine::new(vec![Source::argument(strings.join("\n"))], Options { tuning, ..options }).unwrap();
            filtered(&engine, &block, Newline::Auto, Need::Matches, allowed)
        });
        assert_eq!(as_list, as_nodes, "{strings:?} {options:?} {}", block.escape_ascii());
    }
}
