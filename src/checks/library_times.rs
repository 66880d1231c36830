//! Holds the reader of times to the library: whatever one of its patterns takes as a time must be read whole.
//!
//! The texts are made by random walks through the patterns themselves, so a spelling that is added to the library is
//! tried with no change here.

use fastrand::Rng;

use crate::compile::{Kind, Look, Op, Options, Set, Tree};
use crate::engine::Engine;
use crate::library;
use crate::syntax::Source;
use crate::syntax::builtins::Scan;
use crate::time::Stamp;

/// Matches the texts that a library pattern accepts although they are no time: a day that its month lacks, an offset of
/// a day or more, two years, and two digits that could be a month or a year.
const IMPOSSIBLE: &str = r"(?x) (Feb\ +|02[-/]?)(29|3\d) | (29|3\d).Feb | (Apr|Jun|Sep|Nov)\ +31 | 31.(Apr|Jun|Sep|Nov)
    | (04|06|09|11)[-/]?31 | [+-](2[4-9]|[3-9]\d)\d\d$ | [+-]\d\d[6-9]\d$ | (19|20)\d\d\ .*\ (19|20)\d\d\b | ^(0\d|1[012])/\d\d/";

/// Appends a text that the tree matches, apart from any look-around in it.
fn write(tree: &Tree, rng: &mut Rng, out: &mut Vec<u8>) {
    let mut write_run = |set: &Set, count: std::ops::RangeInclusive<u32>| {
        let members: Vec<_> = (b' '..=b'~').filter(|byte| set.written().contains(byte)).collect();
        out.extend((0..rng.u32(count)).map(|_| members[rng.usize(..members.len())]));
    };
    match &tree.kind {
        Kind::Leaf(Op::Text(text, _)) => out.extend_from_slice(text),
        Kind::Leaf(Op::Scan(Scan::Any, set)) => write_run(set, 1..=1),
        Kind::Leaf(Op::Scan(Scan::Span, set)) => write_run(set, 1..=10),
        Kind::Leaf(Op::Run(run)) => write_run(&run.set, run.min..=run.max.min(10)),
        Kind::Leaf(
            Op::Null | Op::Behind(_) | Op::Scan(Scan::After | Scan::NotAfter | Scan::Before | Scan::NotBefore, _),
        )
        | Kind::Look(Look::Ahead | Look::Not, _) => {}
        Kind::Sequence(items) => items.iter().for_each(|item| write(item, rng, out)),
        Kind::Alternation(items) => write(&items[rng.usize(..items.len())], rng, out),
        Kind::Repeat(body, repeat) => {
            (0..rng.u32(repeat.min..=repeat.max.unwrap_or(10))).for_each(|_| write(body, rng, out))
        }
        Kind::Scope(_, body) | Kind::Capture(body, ..) | Kind::Framed(_, body) | Kind::Look(Look::Atomic, body) => {
            write(body, rng, out)
        }
        other => panic!("teach this test to write {other:?}"),
    }
}

#[test]
fn every_time_that_the_library_matches_is_read() {
    let (impossible, mut rng, mut count) = (regex::bytes::Regex::new(IMPOSSIBLE).unwrap(), Rng::with_seed(1977), 0);
    for source in library::lines().chain(["DATE . time", "TIME . time", "TIMESTAMP . time"]) {
        let Engine { grammar, .. } = Engine::new(vec![Source::argument(source)], Options::default()).unwrap();
        grammar.root.walk(&mut |tree| {
            let Kind::Capture(body, variable, _) = &tree.kind else { return };
            for _ in (0..2000).filter(|_| grammar.variables[variable.index()].name() == "time") {
                let mut text = Vec::new();
                write(body, &mut rng, &mut text);
                let is_read = Stamp::parse(&text).is_ok();
                assert!(is_read || impossible.is_match(&text), "{source}: {}", text.escape_ascii());
                count += usize::from(is_read);
            }
        });
    }
    assert!(count > 30_000, "{count}");
}
