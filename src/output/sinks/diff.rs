//! `--diff`: what `--replace` would change in each file, as a patch.
//!
//! A file is taken whole, so that it gets all of its diff or none.

use std::borrow::Cow;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Component, Path, PathBuf};

use anyhow::{Result, bail};
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

use crate::input::{Portion, Storage};
use crate::matcher::{Found, Repetition};
use crate::output::colour::{Ink, Palette};
use crate::output::hunks::{self, HunkLine};
use crate::output::layout::Layout;
use crate::output::line_ends::LineEnds;
use crate::output::marks::Marks;
use crate::output::printout::{Note, NoteKind, Writer};
use crate::output::sink::{Passage, Sink, Wants};
use crate::output::template::Template;

const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

#[derive(Clone)]
pub struct Diff {
    palette: Palette,
    template: Template,
    storage: Storage,
    marks: Marks,
    line_ends: LineEnds,
}

impl Diff {
    pub fn new(Layout { palette, newline, .. }: Layout, template: Template) -> Self {
        Diff { palette, template, storage: Storage::PLAIN, marks: Marks::default(), line_ends: LineEnds::new(newline) }
    }

    /// The hunks, in UTF-8 if the block is.
    fn hunks(&self, block: &[u8]) -> Vec<u8> {
        let text = if self.storage.has_mark { [BYTE_ORDER_MARK, block].concat().into() } else { Cow::from(block) };
        let shift = text.len() - block.len();
        let edits = self.marks.edits().map(|(place, new)| (place.start + shift..place.end + shift, new));
        let mut out = Vec::new();
        hunks::each_line(&text, &hunks::changes(&text, edits), |line| self.write_line(&mut out, line));
        out
    }

    fn write_line(&self, out: &mut Vec<u8>, line: HunkLine) {
        let (sign, ink, text) = match line {
            HunkLine::Header(sides) => {
                let [old, new] =
                    sides.map(|(first, count)| if count == 1 { first.to_string() } else { format!("{first},{count}") });
                self.palette.paint(out, Ink::Separator, format!("@@ -{old} +{new} @@").as_bytes());
                return out.push(b'\n');
            }
            HunkLine::Kept(text) => (b' ', None, text),
            HunkLine::Removed(text) => (b'-', Some(Ink::Removed), text),
            HunkLine::Added(text) => (b'+', Some(Ink::Added), text),
        };
        out.push(sign);
        // To end a colour after a CR would wipe the line from a terminal.
        let (body, blanks) = text.split_at(text.trim_ascii_end().len());
        match ink {
            Some(ink) => self.palette.paint(out, ink, body),
            None => out.extend_from_slice(body),
        }
        out.extend_from_slice(blanks);
        if !text.ends_with(b"\n") {
            out.extend_from_slice(b"\n\\ No newline at end of file\n");
        }
    }

    /// `None` if the file's encoding does not have all of its characters.
    fn encode<'t>(&self, text: &'t [u8]) -> Option<Cow<'t, [u8]>> {
        if self.storage.encoding == UTF_8 {
            return Some(text.into());
        }
        let (bytes, _, is_lossy) = self.storage.encoding.encode(str::from_utf8(text).ok()?);
        (!is_lossy).then_some(bytes)
    }
}

impl Sink for Diff {
    fn wants(&self) -> Wants {
        Wants { portion: Portion::WholeInput, repetition: Repetition::All, ..self.template.wants() }
    }

    fn begin_file(&mut self, storage: Storage) -> Result<()> {
        self.storage = storage;
        let Storage { packing, encoding, seems_utf16, .. } = storage;
        let kind = match packing {
            Some(format) => format!("a {format} archive; unpack it first"),
            None if seems_utf16 || [UTF_16LE, UTF_16BE].contains(&encoding) => {
                "UTF-16; convert it to UTF-8 first".to_owned()
            }
            // The others have several ways to write one character, so bytes could change that should not.
            None if encoding == UTF_8 || encoding.is_single_byte() => return Ok(()),
            None => format!("{}; convert it to UTF-8 first", encoding.name()),
        };
        bail!("--diff cannot patch {kind}")
    }

    fn found(&mut self, _: &mut Writer, found: &Found, line: &Passage) {
        self.marks.replace(found, line, &self.template, self.line_ends.at(line.block, line.span.end));
    }

    fn end_block(&mut self, out: &mut Writer, block: &[u8], path: &[u8]) {
        let hunks = self.hunks(block);
        self.marks.clear();
        if hunks.is_empty() {
            return;
        }
        let Some(hunks) = self.encode(&hunks) else {
            let message = format!("--diff: the change cannot be written in {}", self.storage.encoding.name());
            return out.note(Note::about(path, None, NoteKind::Error, &message));
        };
        let (out, path) = (out.bytes(), patched_path(Path::new(OsStr::from_bytes(path))));
        for (sign, folder) in [(b"--- ", b"a/"), (b"+++ ", b"b/")] {
            out.extend_from_slice(sign);
            self.palette.paint(out, Ink::Path, &header_name(&[folder, path.as_os_str().as_bytes()].concat()));
            out.push(b'\n');
        }
        out.extend_from_slice(&hunks);
    }
}

/// Neither tool follows a link, or takes `.`, `..` or a root. So the path is the real one: from this folder if the file
/// is in it, and else from the root.
fn patched_path(path: &Path) -> PathBuf {
    let real = path.canonicalize().ok();
    let from_here = real.as_ref().and_then(|real| real.strip_prefix(std::env::current_dir().ok()?).ok());
    let path = from_here.or(real.as_deref()).unwrap_or(path);
    path.components().filter(|part| !matches!(part, Component::RootDir | Component::CurDir)).collect()
}

/// As git writes it: with a tab after it if it has a blank, and as a C string if that is not enough.
fn header_name(name: &[u8]) -> Vec<u8> {
    let is_special = |byte: &u8| byte.is_ascii_control() || b"\"\\".contains(byte);
    if !name.iter().any(is_special) && !name.ends_with(b" ") {
        return [name, if name.contains(&b' ') { b"\t" } else { b"" }].concat();
    }
    let escaped =
        name.iter().flat_map(|byte| if is_special(byte) { format!("\\{byte:03o}").into() } else { vec![*byte] });
    [b'"'].into_iter().chain(escaped).chain([b'"']).collect()
}
