//! The templates of `--format` and `--replace`.

use std::ops::Range;
use std::slice;

use anyhow::Result;
use bstr::ByteSlice;

use super::fields::Selector;
use super::sink::{Passage, Wants};
use crate::matcher::Found;
use crate::record::{FieldId, Schema};
use crate::syntax::{is_name_char, items};
use crate::text::visible;

#[derive(Clone, Debug, PartialEq)]
pub struct Template(Vec<TemplatePart>);

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum TemplateError {
    #[error(r"a `\` must start \t, \n, \0 or \\; a capture is written {{name}}")]
    Escape,
    #[error("a `}}` closes nothing; for the character itself, write `}}}}`")]
    Unopened,
    #[error("a `{{` is never closed; for the character itself, write `{{{{`")]
    Unclosed,
    /// With the template as it should be.
    #[error(
        "a `{{` starts a capture's name; for braces of your own, write `{{{{` and `}}}}`: '{0}'. \
         Or use --json, which also escapes the values"
    )]
    LikeJson(String),
}

#[repr(u8)]
#[derive(Clone, Debug, PartialEq)]
enum TemplatePart {
    Byte(u8),
    Text(Vec<u8>),
    Field(FieldId),
    /// A field and the byte after it, which is usually a separator.
    FieldThen(FieldId, u8),
    /// Anything else that a name can stand for.
    Other(Selector),
}

/// Tells what the name or the expression between two braces stands for.
type Resolve<'r> = &'r mut dyn FnMut(&str) -> Result<Selector>;

impl Template {
    pub fn parse(text: &[u8], resolve: Resolve) -> Result<Template> {
        let (mut pieces, mut rest) = (Vec::new(), text);
        loop {
            let (byte, after) = match rest {
                [] => return Ok(Template(pieces)),
                [b'{', b'{', after @ ..] | [b'}', b'}', after @ ..] | [b'\\', b'\\', after @ ..] => (rest[0], after),
                [b'\\', b't', after @ ..] => (b'\t', after),
                [b'\\', b'n', after @ ..] => (b'\n', after),
                [b'\\', b'0', after @ ..] => (0, after),
                [b'\\', ..] => return Err(TemplateError::Escape.into()),
                [b'}', ..] => return Err(TemplateError::Unopened.into()),
                [b'{', after @ ..] if is_like_json(after) => {
                    return Err(TemplateError::LikeJson(with_braces_doubled(&visible(text), resolve)).into());
                }
                [b'{', after @ ..] => {
                    let readable = after.utf8_chunks().next().map_or("", |chunk| chunk.valid());
                    let end = items::closing_brace(readable)
                        .or_else(|| after.find_byte(b'}'))
                        .ok_or(TemplateError::Unclosed)?;
                    pieces.push(
                        match resolve(&readable.get(..end).map_or_else(|| visible(&after[..end]), str::to_owned))? {
                            Selector::Field(id) => TemplatePart::Field(id),
                            other => TemplatePart::Other(other),
                        },
                    );
                    rest = &after[end + 1..];
                    continue;
                }
                [byte, after @ ..] => (*byte, after),
            };
            match pieces.last_mut() {
                Some(TemplatePart::Text(text)) => text.push(byte),
                Some(last @ &mut TemplatePart::Byte(first)) => *last = TemplatePart::Text(vec![first, byte]),
                Some(last @ &mut TemplatePart::Field(id)) => *last = TemplatePart::FieldThen(id, byte),
                _ => pieces.push(TemplatePart::Byte(byte)),
            }
            rest = after;
        }
    }

    /// A warning if the template names a capture as sed or a shell would. `groups` is the number of
    /// groups in the pattern's regular expression.
    pub fn warning(text: &[u8], schema: &Schema, groups: usize) -> Option<String> {
        visible(text).split('$').skip(1).find_map(|rest| {
            let is_all_of = |name: &str| rest.strip_prefix(name).is_some_and(|after| !after.starts_with(is_name_char));
            let named =
                schema.captures().map(|(_, name)| name).filter(|name| is_all_of(name)).max_by_key(|name| name.len());
            let number = (1..=groups.min(9)).find(|number| is_all_of(&number.to_string()));
            match (named, number) {
                (Some(name), _) => {
                    Some(format!("`${name}` is printed as it stands; for the capture, write {{{name}}}"))
                }
                (_, Some(number)) => Some(format!(
                    "`${number}` is printed as it stands; name the group, as in (?<name>...), and write {{name}}"
                )),
                _ => None,
            }
        })
    }

    /// What it needs of each match.
    pub fn wants(&self) -> Wants {
        Wants::of_selectors(self.0.iter().filter_map(|part| match *part {
            TemplatePart::Field(id) | TemplatePart::FieldThen(id, _) => Some(Selector::Field(id)),
            TemplatePart::Other(selector) => Some(selector),
            TemplatePart::Byte(_) | TemplatePart::Text(_) => None,
        }))
    }

    #[inline]
    pub fn render(&self, out: &mut Vec<u8>, found: &Found, line: &Passage) {
        for piece in &self.0 {
            match piece {
                TemplatePart::Field(id) => found.record.write(*id, out),
                TemplatePart::FieldThen(id, byte) => {
                    found.record.write(*id, out);
                    out.push(*byte);
                }
                rare => rare.render(out, found, line),
            }
        }
    }

    /// As [`Template::render`], with `text` for each part of the subject, and `line_end` for each LF of its own.
    pub fn render_from<'t>(
        &self,
        out: &mut Vec<u8>,
        found: &Found,
        line: &Passage,
        text: impl Fn(Range<usize>) -> &'t [u8],
        line_end: &[u8],
    ) {
        for piece in &self.0 {
            let (part, own) = match piece {
                TemplatePart::Byte(byte) => (None, slice::from_ref(byte)),
                TemplatePart::Text(own) => (None, &own[..]),
                TemplatePart::Field(id) => (Some(Selector::Field(*id)), &[][..]),
                TemplatePart::FieldThen(id, byte) => (Some(Selector::Field(*id)), slice::from_ref(byte)),
                TemplatePart::Other(selector) => (Some(*selector), &[][..]),
            };
            match part {
                Some(Selector::Field(id)) => match found.record.place(id) {
                    Some(place) => out.extend_from_slice(text(place)),
                    None => found.record.write(id, out),
                },
                Some(Selector::Match) => out.extend_from_slice(text(found.range.clone())),
                Some(Selector::Subject) => out.extend_from_slice(text(0..found.record.subject.text.len())),
                Some(other) => other.value(found, line).write(out),
                None => {}
            }
            for (index, &byte) in own.iter().enumerate() {
                match byte {
                    b'\n' if !own[..index].ends_with(b"\r") => out.extend_from_slice(line_end),
                    _ => out.push(byte),
                }
            }
        }
    }
}

impl TemplatePart {
    #[inline(never)]
    fn render(&self, out: &mut Vec<u8>, found: &Found, line: &Passage) {
        match self {
            TemplatePart::Byte(byte) => out.push(*byte),
            TemplatePart::Field(id) => found.record.write(*id, out),
            TemplatePart::FieldThen(id, byte) => {
                found.record.write(*id, out);
                out.push(*byte);
            }
            TemplatePart::Text(text) => out.extend_from_slice(text),
            TemplatePart::Other(selector) => selector.value(found, line).write(out),
        }
    }
}

/// Whether a key of JSON comes first after a brace. An expression can start with a string too, but has no colon after it.
fn is_like_json(after: &[u8]) -> bool {
    let Some(inside) = after.trim_ascii_start().strip_prefix(b"\"") else { return false };
    inside.split_once_str("\"").is_none_or(|(_, rest)| rest.trim_ascii_start().starts_with(b":"))
}

/// The template with every brace doubled that is not around a name.
fn with_braces_doubled(mut rest: &str, resolve: Resolve) -> String {
    let mut doubled = String::new();
    while let Some(first) = rest.chars().next() {
        let name = rest.strip_prefix('{').and_then(|after| Some(after.split_once('}')?.0));
        let length = name
            .filter(|name| !name.contains('"') && resolve(name).is_ok())
            .map_or(first.len_utf8(), |name| name.len() + 2);
        doubled += &rest[..length].repeat(if length == 1 && "{}".contains(first) { 2 } else { 1 });
        rest = &rest[length..];
    }
    doubled
}
