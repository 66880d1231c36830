//! `--json`: an object for each match, on a line.

use std::borrow::Cow;

use crate::compile::Program;
use crate::matcher::Found;
use crate::output::printout::Writer;
use crate::output::sink::{Detail, Passage, Sink, Wants};
use crate::value::{Datum, VarId};

#[derive(Clone)]
pub struct Json {
    /// Each capture, with what goes before its value.
    captures: Vec<(VarId, String)>,
}

impl Json {
    pub fn new(program: &Program) -> Self {
        let key = |(index, (id, name)): (usize, (VarId, &str))| {
            (id, format!("{}{}:", if index > 0 { "," } else { "" }, string(name.as_bytes())))
        };
        Json { captures: program.captures().enumerate().map(key).collect() }
    }
}

impl Sink for Json {
    fn wants(&self) -> Wants {
        Wants { line_numbers: true, ..Wants::of(Detail::Matches) }
    }

    fn found(&mut self, writer: &mut Writer, found: &Found, line: &Passage) {
        let number = |out: &mut Vec<u8>, key: &str, number: u64| {
            out.extend_from_slice(key.as_bytes());
            out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
        };
        let out = writer.bytes();
        out.extend_from_slice(b"{\"path\":");
        write_string(out, line.label.path);
        number(out, ",\"line\":", line.label.line);
        number(out, ",\"start\":", found.range.start as u64);
        number(out, ",\"end\":", found.range.end as u64);
        out.extend_from_slice(b",\"match\":");
        let mut is_faithful = write_string(out, found.text());
        out.extend_from_slice(b",\"captures\":{");
        for (id, key) in &self.captures {
            out.extend_from_slice(key.as_bytes());
            match found.search.value(*id) {
                None => out.extend_from_slice(b"null"),
                Some(Datum::Number(number)) => number.write_plain(out),
                Some(Datum::Text(text)) => is_faithful &= write_string(out, text),
            }
        }
        out.extend_from_slice(b"}}\n");
        writer.has_replaced_bytes |= !is_faithful;
    }
}

pub fn string(text: &[u8]) -> String {
    serde_json::Value::from(String::from_utf8_lossy(text)).to_string()
}

/// Says whether `text` was UTF-8. What is not becomes U+FFFD.
fn write_string(out: &mut Vec<u8>, text: &[u8]) -> bool {
    let text = simdutf8::basic::from_utf8(text).map_or_else(|_| String::from_utf8_lossy(text), Cow::Borrowed);
    // Writing a string to memory cannot fail.
    let _ = serde_json::to_writer(out, &*text);
    matches!(text, Cow::Borrowed(_))
}
