//! Reads every line of the input, for `--suggest=file`.

use anyhow::Result;
use bstr::ByteSlice;

use super::sample::Setback;
use crate::input::{Blocks, Buffer, Failure, Input, Reading, Visit, Walk, cause};
use crate::text::visible;

type Take<'t> = &'t mut dyn FnMut(&[u8]) -> Result<()>;

/// Calls `take` with each line, and returns the problems with any inputs. `label` is the name of standard input.
pub fn each_line(walk: &Walk, reading: Reading, label: &[u8], take: Take) -> Result<Vec<(Setback, String)>> {
    let mut setbacks = Vec::new();
    for item in walk.iter() {
        walk.each_text(&item, (reading, label), |name, met| {
            let met = match met {
                Visit::Text { input, blocks, buffer, .. } => read(input, blocks, reading, buffer, take)?,
                Visit::Unreadable(cause) => Some((Setback::Unreadable, cause.to_owned())),
                Visit::Warning(warning) => Some((Setback::Doubt, format!("warning: {warning}"))),
            };
            setbacks.extend(met.map(|(setback, message)| (setback, format!("{}: {message}", visible(name)))));
            anyhow::Ok(())
        })?;
    }
    Ok(setbacks)
}

fn read(
    input: &Input,
    blocks: &Blocks,
    reading: Reading,
    buffer: &mut Buffer,
    take: Take,
) -> Result<Option<(Setback, String)>> {
    let mut met = input.doubt.as_ref().map(|doubt| (Setback::Doubt, format!("warning: {doubt}")));
    while let Some(block) = blocks.next(buffer) {
        let newline = reading.division.newline;
        let mut take_all = |text: &[u8]| newline.lines(text, 0).try_for_each(|line| take(&text[line.start..line.end]));
        take_all(block.lines)?;
        // In a binary file a NUL ends a line too, unless the search is given -a.
        if block.survey.has_nul && reading.heeds_nuls() {
            take_all(&block.lines.replace(b"\0", [newline.terminator()]))?;
        }
        met = match block.failure {
            Some(Failure::Io(error)) => Some((Setback::Unreadable, cause(&error))),
            Some(Failure::Junk(warning)) => Some((Setback::Doubt, format!("warning: {warning}"))),
            Some(Failure::TooLong | Failure::OpenQuote { .. }) => Some((
                Setback::Unreadable,
                format!("a line is longer than {} bytes, so the rest was not read", reading.longest),
            )),
            None => met,
        };
    }
    Ok(met)
}
