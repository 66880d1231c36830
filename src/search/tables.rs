//! The start of a file that is a table: its header, and the errors for names that it does not have.

use std::sync::Arc;

use super::plan::Plan;
use super::worker::note_of_failure;
use crate::input::{Binary, Blocks, Buffer, Input};
use crate::matcher::Matcher;
use crate::output::{Note, NoteKind};
use crate::record::{FindHeader, Table};

/// Reads a table's header. An error holds the messages that say why the file is not searched, and has none if it is
/// skipped silently.
pub fn read_table(
    find: FindHeader,
    (input, path): (&Input, &[u8]),
    (blocks, buffer): (&mut Blocks, &mut Buffer),
    plan: &Plan,
    matcher: &Matcher,
) -> Result<Arc<Table>, Vec<Note>> {
    let error = |message: String| Note::about(path, None, NoteKind::Error, &message);
    let table = input
        .read_header(find, plan.reading, blocks, buffer)
        .map_err(|failure| vec![note_of_failure(&failure, path, 0, plan.reading, matcher.engine())])?;
    if plan.reading.heeds_nuls() && table.opening.contains(&0) {
        let message = "this is a binary file, and not a table; a spreadsheet must first be saved as CSV";
        return Err(Vec::from_iter((plan.reading.binary != Binary::Skip).then(|| error(message.to_owned()))));
    }
    let errors: Vec<_> = matcher.query().complaints_about(&table.headings).into_iter().map(error).collect();
    if errors.is_empty() { Ok(Arc::new(table)) } else { Err(errors) }
}
