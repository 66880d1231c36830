//! A scanner that has learnt layouts from earlier subjects must give the same answers as plain backtracking.

use std::sync::Arc;

use fastrand::Rng;

use super::agreement::{Findings, referee, values};
use super::generate::{Choices, subject};
use super::tunings::EAGER_LAYOUTS;
use crate::compile::{Extent, Options, Variables};
use crate::engine::Engine;
use crate::scanner::{Limits, Quiet, Scanner};
use crate::syntax::Source;
use crate::text::{Case, Subject, Unit};

pub fn layouts_agree_with_scanner(choices: &[u8]) {
    let mut choices = Choices(choices);
    let options = Options {
        case: choices.pick(&[Case::Exact, Case::Exact, Case::Exact, Case::Folded]),
        unit: choices.pick(&[Unit::CodePoint, Unit::CodePoint, Unit::CodePoint, Unit::Byte]),
        extent: choices.pick(&[Extent::Any, Extent::Any, Extent::Words, Extent::Subject]),
        tuning: &EAGER_LAYOUTS,
        ..Options::default()
    };
    let (mut random, source) = (choices.random(), choices.source());
    let Ok(engine) = Engine::new(vec![Source::argument(&source)], options) else { return };
    if engine.program.nodes.len() < 20_000 {
        let may_be_invalid = random.bool();
        let lines: Vec<_> = (0..random.usize(1..6)).map(|_| subject(&mut random, may_be_invalid)).collect();
        check_variants(&Arc::new(engine), &lines, 100, &mut random);
    }
}

/// Searches `count` of the lines with one scanner, most of them with a few small changes. Only some captures are read.
fn check_variants(engine: &Arc<Engine>, lines: &[Vec<u8>], count: usize, random: &mut Rng) {
    let share = random.usize(..4);
    let is_read: Vec<bool> = engine.program.assigned.iter().map(|_| random.usize(..3) < share).collect();
    let read = engine.program.assigned.iter().zip(&is_read).filter_map(|(&id, &is_read)| is_read.then_some(id));
    let (lean, plain) = (engine.clone().assigning_only(Variables::from_iter(read)), engine.shown(None));
    let only_read = |mut findings: Findings| {
        let values = findings.iter_mut().flat_map(|(_, values)| values.iter_mut().zip(&is_read));
        values.for_each(|(value, is_read)| drop(value.take_if(|_| !is_read)));
        findings
    };
    let mut scanner = Scanner::new(&lean.program, Limits::default());
    for _ in 0..count {
        let line = variant(lines, random);
        let Some(expected) = referee(&plain, &line) else { continue };
        // Vector tests read past the end of a line, and the bytes there must not affect the result.
        let room = [&line[..], &line, &[b' '; 40][..random.usize(..=40)]].concat();
        let (mut search, mut found) =
            (scanner.search(&lean.program, Subject::prefix_of(&room, line.len()), None), Vec::new());
        while let Some(range) = search.next(&mut Quiet).expect("an answer") {
            found.push((range, values(&lean.program, &search)));
        }
        let source = engine.sources.iter().next().map(|(_, source)| &source.text);
        assert_eq!(
            only_read(found),
            only_read(expected),
            "{source:?} {:?} on {}",
            engine.grammar.options,
            line.escape_ascii()
        );
    }
}

fn variant(lines: &[Vec<u8>], random: &mut Rng) -> Vec<u8> {
    let mut line = lines[random.usize(..lines.len())].clone();
    for _ in 0..random.usize(..3) {
        let (start, other) = (random.usize(..=line.len()), &lines[random.usize(..lines.len())]);
        let from = random.usize(..=other.len());
        let (removed, inserted) = match random.u8(..8) {
            0 => (line.len(), &b""[..]),
            1 => (1, "é".as_bytes()),
            2 => (1, &[random.u8(..)][..]),
            _ => (random.usize(..3), &other[from..other.len().min(from + random.usize(..3))]),
        };
        let inserted = inserted.to_vec();
        line.splice(start..line.len().min(start + removed), inserted);
    }
    line
}

#[test]
fn the_log_formats_have_the_same_fields_with_layouts() {
    let mut random = Rng::with_seed(1);
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples");
    let mut files: Vec<_> = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    let text: Vec<u8> = files.into_iter().flat_map(|file| std::fs::read(file).unwrap()).collect();
    for name in ["ACCESS_LOG", "SYSLOG", "APACHE_ERROR", "HAPROXY_LOG", "POSTGRES_LOG", "JAVA_LOG", "PYTHON_LOG"] {
        let options = Options { tuning: &EAGER_LAYOUTS, ..Options::default() };
        let engine = Arc::new(Engine::new(vec![Source::argument(name)], options).unwrap());
        let plain = engine.shown(None);
        let matches = |line: &&[u8]| referee(&plain, line).is_some_and(|found| !found.is_empty());
        let lines: Vec<_> = text.split(|&byte| byte == b'\n').filter(matches).map(<[u8]>::to_vec).collect();
        assert!(!lines.is_empty(), "no sample of {name}");
        for _ in 0..40 {
            let few = random.choose_multiple(lines.iter().cloned(), 2);
            check_variants(&engine, &few, 200, &mut random);
        }
    }
}
