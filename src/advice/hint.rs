//! The hint for a search that selected nothing: a mended pattern that matches in a sample of the input.

use std::borrow::Cow;
use std::ops::ControlFlow::{Break, Continue};
use std::sync::mpsc;
use std::time::Duration;

use super::Mender;
use super::mends::first_match;
use super::sample::Excerpt;
use crate::engine::Engine;
use crate::filter::{Allowed, FilterWorkspace, Need};
use crate::syntax::Diagnostic;
use crate::text::{Division, Newline, Subjects, quoted, visible};

/// How long the user is kept waiting for a hint. With the exit after it, that is under 50 ms.
const PATIENCE: Duration = Duration::from_millis(40);
/// As large as the main thread's, since the source is parsed again.
const STACK: usize = 8 << 20;

/// The work is on a thread of its own, so that it can be left behind whatever it is in the middle of.
pub fn hint(engine: &'static Engine, division: Division, excerpts: Vec<Excerpt>) -> Option<Box<Diagnostic>> {
    let (sender, receiver) = mpsc::channel();
    let work = move || sender.send(find(engine, division, &excerpts)).ok();
    std::thread::Builder::new().stack_size(STACK).spawn(work).ok()?;
    receiver.recv_timeout(PATIENCE).ok()?
}

fn find(engine: &Engine, division: Division, excerpts: &[Excerpt]) -> Option<Box<Diagnostic>> {
    // Once there is an example, fewer mends are tried on that alone.
    let (mender, mut example) = (Mender::new(engine, division.is_by_lines().then_some(division.newline)), None);
    mender.works_with_all(|mended| {
        example = if division.is_by_lines() {
            first_line(mended, division.newline, excerpts)
        } else {
            first_subject(mended, division, excerpts)
        };
        example.is_some()
    })?;
    let Sighting { excerpt, subject } = example?;
    let (mended, matched) = mender.find_for(&subject)?;
    let hint = Diagnostic::hint(mended.span(), format!("nothing matched, but it would with {}", mended.changes()));
    let place = visible(&excerpt.path);
    Some(hint.label(mended.reason()).help(format!("{} finds {} in {place}", mended.text(), quoted(matched))))
}

/// A subject that a mended pattern matches.
struct Sighting<'p> {
    excerpt: &'p Excerpt,
    subject: Cow<'p, [u8]>,
}

fn first_subject<'p>(engine: &Engine, mut division: Division, excerpts: &'p [Excerpt]) -> Option<Sighting<'p>> {
    if division.has_one_subject() {
        division.subjects = Subjects::WholeInput;
    }
    excerpts.iter().find_map(|excerpt| {
        let spans = division.spans(&excerpt.lines, division.first_start(&excerpt.lines));
        let mut subjects = spans.map(|span| division.normalise(&excerpt.lines[span.start..span.end]).text);
        subjects.find(|subject| first_match(engine, subject).is_some()).map(|subject| Sighting { excerpt, subject })
    })
}

fn first_line<'p>(engine: &Engine, newline: Newline, excerpts: &'p [Excerpt]) -> Option<Sighting<'p>> {
    let (filter, mut workspace) = (engine.filter(newline, Need::Verdict, Allowed::all()), FilterWorkspace::default());
    excerpts.iter().find_map(|excerpt| {
        let mut found = None;
        let _ = filter.each(&excerpt.lines, &mut workspace, |candidate| {
            let subject = &excerpt.lines[candidate.line.start..candidate.line.end];
            found = first_match(engine, subject).map(|_| Sighting { excerpt, subject: subject.into() });
            if found.is_some() { Break(()) } else { Continue(false) }
        });
        found
    })
}
