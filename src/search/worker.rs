//! One thread's search of a block: which part of it is text, and what could not be read.

use std::sync::Arc;

use super::context::ContextLines;
use super::plan::{Others, Plan};
use super::position::{Labeller, Position};
use super::progress::Progress;
use super::searcher::{Content, FileTally, Searcher};
use super::sorted::{TimeOrder, TimeProber};
use crate::advice::Sample;
use crate::engine::Engine;
use crate::input::{Binary, Block, Failure, Reading, Skipped, cause};
use crate::matcher::{InputFacts, Matcher, Workspace};
use crate::output::{Label, Note, NoteKind, Printout, Sink, Writer};
use crate::query::Topic;
use crate::scanner::Halt;
use crate::text::{Survey, Unit};
use crate::time::{Stamp, Timeline};

/// What all threads share.
pub struct Shared<'a, S> {
    pub plan: &'a Plan,
    pub matcher: &'a Matcher,
    /// Each thread has a clone.
    pub sink: &'a S,
    /// It is filled for as long as nothing is selected.
    pub sample: Option<&'a Sample>,
    pub progress: Option<&'a Arc<dyn Progress>>,
}

/// What each thread has for itself.
pub struct Worker<'a, S> {
    pub shared: &'a Shared<'a, S>,
    pub sink: S,
    workspace: Workspace,
    spare: Option<Workspace>,
    /// For searches that print nothing.
    understudy: Option<Box<Self>>,
}

/// The search of a file, as it goes from block to block.
pub struct FileState<'a> {
    /// The file's path and prefix.
    pub label: Label<'a>,
    pub tally: FileTally,
    pub context: ContextLines,
    pub facts: InputFacts,
    /// The plan's, or that of this file's table.
    pub reading: Reading,
    /// Whether `--sorted` lets the search end once the times are past the period.
    pub may_stop: bool,
    /// What it has let the search pass over, after the first block.
    pub skipped: Option<Arc<Skipped>>,
}

impl<'a> FileState<'a> {
    pub fn new(label: Label<'a>, plan: &Plan) -> Self {
        FileState {
            label,
            tally: FileTally { is_over: plan.most == Some(0), ..FileTally::default() },
            context: ContextLines::default(),
            facts: InputFacts::default(),
            reading: plan.reading,
            may_stop: false,
            skipped: None,
        }
    }

    /// The state for a block of the same file that is searched apart from the others.
    pub fn apart(&self, plan: &Plan) -> Self {
        let (facts, skipped) = (self.facts.clone(), self.skipped.clone());
        FileState { facts, reading: self.reading, may_stop: self.may_stop, skipped, ..FileState::new(self.label, plan) }
    }
}

/// The text or the binary part of a block.
struct Part<'b> {
    lines: &'b [u8],
    /// The same with its NULs, which end no line that is numbered.
    original: &'b [u8],
    content: Content,
    survey: Survey,
    offset: u64,
    lines_before: &'b dyn Fn() -> u64,
}

impl<'a, S: Sink> Worker<'a, S> {
    pub fn new(shared: &'a Shared<'a, S>) -> Self {
        Worker {
            shared,
            sink: shared.sink.clone(),
            workspace: shared.matcher.workspace(),
            spare: None,
            understudy: None,
        }
    }

    /// `position` gives that of the block's start. It is asked for only if it matters, since a thread
    /// may have to wait for it.
    pub fn search(&mut self, block: &Block, position: &dyn Fn() -> Position, file: &mut FileState, out: &mut Writer) {
        let Shared { plan, matcher, sample, progress, .. } = self.shared;
        progress.inspect(|progress| progress.advance(block.lines.len()));
        let (engine, newline) = (matcher.engine(), file.reading.division.newline);
        // Unless a binary file stops the search, a block with no NUL is searched alike whatever came before it.
        let has_nul = Position::extent_of(block, file.reading).is_binary;
        let follows_binary = (has_nul || plan.stops_at_binary()) && position().is_binary;
        let (text, binary) = block.lines.split_at(match (follows_binary, has_nul) {
            (true, _) => 0,
            (false, true) => text_length(block, file.reading),
            (false, false) => block.lines.len(),
        });
        let can_misread = engine.grammar.is_wide && engine.program.unit == Unit::CodePoint && !block.survey.is_ascii;
        file.tally.is_misread |= can_misread && simdutf8::basic::from_utf8(text).is_err() && !position().is_binary;

        if let Some(warning) = (block.offset == 0).then(|| matcher.warning_about_start(text)).flatten() {
            out.note(Note::about(file.label.path, None, NoteKind::SingleWarning(Topic::FirstLine), warning));
        }

        let skipped = file.skipped.clone();
        let lines_skipped = || skipped.as_ref().map_or(0, |skipped| skipped.lines(newline, &plan.threads));
        let lines_before = |end: usize| lines_skipped() + position().lines + newline.count(block.lines, 0..end);
        let part = Part {
            lines: text,
            original: text,
            content: Content::Text,
            survey: block.survey,
            offset: block.offset,
            lines_before: &|| lines_before(0),
        };
        self.search_part(part, file, out);
        match sample {
            Some(sample) if file.tally.selected > 0 => sample.abandon(),
            Some(sample) => sample.offer(file.label.path, text, newline),
            None => {}
        }
        if !binary.is_empty() && !file.tally.is_over {
            if file.reading.binary == Binary::Skip {
                file.tally = FileTally { is_over: true, is_void: true, ..FileTally::default() };
                return;
            }
            // As in grep, a NUL in a binary file ends a line.
            let (terminator, survey) = (newline.terminator(), Survey { has_cr: true, ..block.survey });
            let lines: Vec<_> = binary.iter().map(|&byte| if byte == 0 { terminator } else { byte }).collect();
            let (offset, lines_before) = (block.offset + text.len() as u64, &|| lines_before(text.len()));
            self.search_part(
                Part { lines: &lines, original: binary, content: Content::Binary, survey, offset, lines_before },
                file,
                out,
            );
        }
        file.tally.is_misread |= std::mem::take(&mut out.has_replaced_bytes) || block.is_lossy;
        if let Some(failure) = block.failure.as_ref().filter(|_| !file.tally.is_over) {
            out.note(note_of_failure(failure, file.label.path, lines_before(block.lines.len()), file.reading, engine));
        }
        for (topic, warning) in matcher.query().doubts() {
            out.note(Note::single_warning(topic, warning));
        }
        file.tally.is_over |= block.is_last;
    }

    /// A function that gives the time of a line of an input.
    pub fn line_timer(&mut self, facts: &InputFacts) -> impl FnMut(&[u8]) -> Option<Stamp> + use<'_, 'a, S> {
        self.workspace.begin_block(facts);
        |line| self.shared.matcher.time_of_line(line, &mut self.workspace)
    }

    /// What finds the times in a file under `--sorted`.
    pub fn time_prober(
        &mut self,
        file: &FileState,
    ) -> Option<TimeProber<'a, impl FnMut(&[u8]) -> Option<Stamp> + use<'_, 'a, S>>> {
        let (disorder, timing) = self.shared.plan.sorted.zip(self.shared.matcher.query().timing.as_ref())?;
        let timeline = Timeline { period: &timing.period, years: file.facts.years, disorder };
        Some(TimeProber { timeline, division: file.reading.division, time_of: self.line_timer(&file.facts) })
    }

    pub fn time_order_in(&mut self, block: &Block, file: &FileState) -> TimeOrder {
        let prober = file.may_stop.then(|| self.time_prober(file)).flatten();
        prober.map(|mut prober| prober.order_in(block.lines)).unwrap_or_default()
    }

    /// What a block leaves for the next, from a search of its last lines that prints nothing. `None` if it has so few
    /// that those before it matter too.
    pub fn context_after(&mut self, block: &Block, position: Position, file: &FileState) -> Option<ContextLines> {
        let (plan, lines) = (self.shared.plan, block.lines);
        let Others::Near { before, after, .. } = plan.others else { return Some(ContextLines::default()) };
        if position.is_binary || Position::extent_of(block, file.reading).is_binary {
            return Some(ContextLines::default());
        }
        let (division, wanted) = (file.reading.division, before.saturating_add(after).saturating_add(1));
        let (start, _) = Some(division.last_spans(lines, division.first_start(lines), wanted))
            .filter(|&(_, count)| count == wanted)?;
        let newline = division.newline;
        let part = Part {
            lines: &lines[start..],
            original: &lines[start..],
            content: Content::Text,
            survey: block.survey,
            offset: block.offset + start as u64,
            lines_before: &|| position.lines + block.survey.terminators - newline.count(lines, start..lines.len()),
        };
        // A sink remembers what it has warned of, and so does a workspace.
        let understudy = self.understudy.get_or_insert_with(|| Box::new(Worker::new(self.shared)));
        let mut file = file.apart(plan);
        understudy.search_part(part, &mut file, &mut Writer::new(&mut Printout::default(), &mut Printout::clear));
        Some(file.context)
    }

    fn search_part(
        &mut self,
        Part { lines, original, content, survey, offset, lines_before }: Part,
        file: &mut FileState,
        out: &mut Writer,
    ) {
        if lines.is_empty() {
            return;
        }
        let Shared { plan, matcher, .. } = self.shared;
        let (origin, is_numbering) = (Label { offset, ..file.label }, plan.prefix.line || plan.wants.line_numbers);
        self.workspace.begin_block(&file.facts);
        let searcher = Searcher {
            plan,
            matcher,
            sink: &mut self.sink,
            out,
            tally: &mut file.tally,
            context: &mut file.context,
            spare: &mut self.spare,
            text: lines,
            content,
            survey,
            facts: &file.facts,
            division: file.reading.division,
            unannounced: file.facts.table.as_ref(),
            labeller: Labeller::new(original, file.reading.division.newline, origin, is_numbering, lines_before),
            done: file.reading.division.first_start(lines),
            latest_line: None,
        };
        searcher.search(&mut self.workspace);
    }
}

/// What to say of an input that could not be read to its end. `lines` is how many of its lines could be.
pub fn note_of_failure(failure: &Failure, path: &[u8], lines: u64, reading: Reading, engine: &Engine) -> Note {
    match *failure {
        Failure::Io(ref error) => Note::about(path, None, NoteKind::Unreadable, &cause(error)),
        Failure::Junk(ref warning) => Note::about(path, None, NoteKind::Warning, warning),
        Failure::TooLong => Note::of_halt(path, lines + 1, &Halt::Subject(reading.longest), engine),
        Failure::OpenQuote { lines: more, is_too_long } => {
            let extent = match is_too_long {
                true => format!("does not close within {} bytes (--max-subject)", reading.longest),
                false => "never closes".to_owned(),
            };
            let message = format!("a quote opens here and {extent}, so the rest of the file was not read");
            Note::about(path, Some(lines + more + 1), NoteKind::Error, &message)
        }
    }
}

/// How much of a block with a NUL is text: the subjects that end before the NUL's window.
fn text_length(block: &Block, reading: Reading) -> usize {
    let nul = block.offset + memchr::memchr(0, block.lines).unwrap_or(0) as u64;
    let window = (nul - nul % Block::WINDOW).saturating_sub(block.offset) as usize;
    reading.last_cut(&block.lines[..window], 0).unwrap_or(0)
}
