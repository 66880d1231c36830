//! Reads every line of the input, for `--suggest=file`.

use std::os::unix::ffi::OsStrExt;

use anyhow::Result;
use bstr::ByteSlice;

use super::sample::Setback;
use crate::input::{Buffer, Failure, Input, InputPath, Reading, Route, Walk, WalkItem, cause};
use crate::text::visible;
use crate::threads::Threads;

type Take<'t> = &'t mut dyn FnMut(&[u8]) -> Result<()>;

/// Gives what went wrong with any input, each with its message. `label` is the name of standard input.
pub fn each_line(walk: &Walk, reading: Reading, label: &[u8], take: Take) -> Result<Vec<(Setback, String)>> {
    let (mut setbacks, mut buffer) = (Vec::new(), Buffer::default());
    for item in walk.iter() {
        let (name, met) = match &item {
            WalkItem::File(input) => {
                let name = if input.route == Route::StandardInput { label } else { input.path.as_os_str().as_bytes() };
                (name, read(input, reading, &mut buffer, take)?)
            }
            WalkItem::Unreadable(path, cause) => {
                (path.as_os_str().as_bytes(), Some((Setback::Unreadable, cause.clone())))
            }
            WalkItem::Warning(..) => continue,
        };
        setbacks.extend(met.map(|(setback, message)| (setback, format!("{}: {message}", visible(name)))));
    }
    Ok(setbacks)
}

fn read(path: &InputPath, reading: Reading, buffer: &mut Buffer, take: Take) -> Result<Option<(Setback, String)>> {
    let opened = Input::open(path)
        .and_then(|mut input| Ok((input.blocks(reading, &Threads::new(Some(1)), buffer)?, input.doubt)));
    let (blocks, doubt) = match opened {
        Ok(opened) => opened,
        Err(error) => return Ok(Some((Setback::Unreadable, cause(&error)))),
    };
    let mut met = doubt.map(|doubt| (Setback::Doubt, format!("warning: {doubt}")));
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
