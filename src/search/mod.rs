//! A search over inputs: it joins the input, the matcher and a sink, and runs them on threads.
//!
//! Threads take files in turn, and a large file or a fast pipe is shared out block by block.
//! Either way the output is put back in order, so it never depends on the number of threads.
//! Everything here takes the sink as a type parameter, so a call to it costs no more than its own work.

mod console;
mod context;
mod file;
mod live;
mod plan;
mod position;
mod progress;
mod related;
mod searcher;
mod sharing;
mod sorted;
mod tables;
mod worker;
mod years;

use std::os::unix::fs::MetadataExt;

pub use self::console::{Buffering, Console, Messages, Status, tell};
use self::file::{FileSearch, Ticket};
pub use self::live::LiveTable;
pub use self::plan::{ArchiveReport, Naming, Others, Plan, Selection};
pub use self::progress::{Progress, Spinner};
pub use self::related::KeySink;
pub use self::worker::Shared;
use self::worker::Worker;
use crate::input::Buffer;
use crate::output::{Coverage, Printout, Sink};
use crate::threads::{Queue, Relay};

pub fn run<S: Sink>(shared: &Shared<S>, mut console: Console) -> Status {
    let Shared { plan, sink, .. } = shared;
    let mut text = Vec::new();
    sink.header(&mut text);
    console.write(&std::mem::take(&mut text));
    (console.gatherer, console.progress) = (sink.gatherer(), shared.progress.cloned());
    // As in grep, `-m 0` opens no file, unless to list it as having no match.
    if plan.most != Some(0) || plan.wants.coverage == Coverage::EveryFile {
        console = search_files(shared, console);
    }
    shared.progress.inspect(|progress| progress.finish());
    sink.footer(&mut text);
    console.write(&text);
    let of_gatherer = console.print_gathered();
    let omissions = std::mem::take(&mut console.omissions);
    omissions.warnings(shared.matcher.query()).chain(of_gatherer).for_each(|warning| console.warn(&warning));
    console.finish()
}

/// The first search of `--related`. It prints only errors and warnings, which the second then does not repeat.
pub fn collect_keys(shared: &Shared<KeySink>, mut console: Console) -> Console {
    (console.gatherer, console.progress) = (shared.sink.gatherer(), shared.progress.cloned());
    console.begin_first_search();
    console = search_files(shared, console);
    console.print_gathered();
    console.begin_second_search();
    console
}

fn search_files<S: Sink>(shared: &Shared<S>, mut console: Console) -> Console {
    let plan = shared.plan;
    if let Others::Near { separator, .. } = &plan.others {
        console.group_separator.clone_from(separator);
    }
    let feeds_on_itself = plan.prints_lines() && (plan.most.is_none_or(|most| most > 1) || plan.others == Others::All);
    let own_output = console.metadata().ok().filter(|metadata| metadata.is_file() && feeds_on_itself);
    let own_output = own_output.map(|metadata| (metadata.dev(), metadata.ino()));
    let is_awaited = console.buffering == Buffering::Lines;
    let (console, items) = (Relay::new(0, console), Queue::new((0..).zip(plan.walk.iter()).fuse()));
    let work = || {
        let (worker, buffer, printout) = (Worker::new(shared), Buffer::default(), Printout::default());
        let mut files = FileSearch { worker, buffer, printout, own_output, is_awaited };
        while let Some((number, item)) = items.next() {
            files.search(item, Ticket { console: &console, number });
            console.finish(number, &mut files.printout);
        }
    };
    if plan.walk.recursion.is_some() || plan.walk.operands.len() > 1 {
        plan.threads.run(&work)
    } else {
        work()
    }
    console.into_destination()
}
