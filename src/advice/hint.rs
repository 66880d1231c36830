//! The hint for a search that selected nothing: a mended pattern that matches in a sample of the input.

use std::ops::ControlFlow::{Break, Continue};
use std::sync::mpsc;
use std::time::Duration;

use bstr::ByteSlice;

use super::mends::first_match;
use super::sample::Excerpt;
use super::{Mender, Usage};
use crate::engine::Engine;
use crate::filter::{Allowed, FilterWorkspace, Need};
use crate::syntax::Diagnostic;
use crate::text::{Newline, quoted, visible};

/// How long the user is kept waiting for a hint. With the exit after it, that is under 50 ms.
const PATIENCE: Duration = Duration::from_millis(40);
/// As large as the main thread's, since the source is parsed again.
const STACK: usize = 8 << 20;

/// The work is on a thread of its own, so that it can be left behind whatever it is in the middle of.
pub fn hint(engine: &'static Engine, usage: Usage, excerpts: Vec<Excerpt>) -> Option<Box<Diagnostic>> {
    let (sender, receiver) = mpsc::channel();
    let work = move || sender.send(find(engine, usage.newline, excerpts)).ok();
    std::thread::Builder::new().stack_size(STACK).spawn(work).ok()?;
    receiver.recv_timeout(PATIENCE).ok()?
}

/// A subject that a mended pattern matches.
struct Sighting<'p> {
    excerpt: &'p Excerpt,
    subject: &'p [u8],
}

fn find(engine: &Engine, newline: Option<Newline>, mut excerpts: Vec<Excerpt>) -> Option<Box<Diagnostic>> {
    for excerpt in excerpts.iter_mut().filter(|_| newline.is_none()) {
        excerpt.lines = excerpt.lines.replace("\r\n", "\n");
    }
    // Once there is an example, fewer mends are tried on that alone.
    let (mender, mut example) = (Mender::new(engine, newline), None);
    mender.works_with_all(|mended| {
        example = first_example(mended, newline, &excerpts);
        example.is_some()
    })?;
    let Sighting { excerpt, subject } = example?;
    let (mended, matched) = mender.find_for(subject)?;
    let hint = Diagnostic::hint(mended.span(), format!("nothing matched, but it would with {}", mended.changes()));
    let place = visible(&excerpt.path);
    Some(hint.label(mended.reason()).help(format!("{} finds {} in {place}", mended.text(), quoted(matched))))
}

fn first_example<'p>(engine: &Engine, newline: Option<Newline>, excerpts: &'p [Excerpt]) -> Option<Sighting<'p>> {
    let Some(newline) = newline else {
        let excerpt = excerpts.iter().find(|excerpt| first_match(engine, &excerpt.lines).is_some())?;
        return Some(Sighting { excerpt, subject: &excerpt.lines });
    };
    let (filter, mut workspace) = (engine.filter(newline, Need::Verdict, Allowed::all()), FilterWorkspace::default());
    excerpts.iter().find_map(|excerpt| {
        let mut found = None;
        let _ = filter.each(&excerpt.lines, &mut workspace, |candidate| {
            let subject = &excerpt.lines[candidate.line.start..candidate.line.end];
            found = first_match(engine, subject).map(|_| Sighting { excerpt, subject });
            if found.is_some() { Break(()) } else { Continue(false) }
        });
        found
    })
}
