//! The reader behind `LOGFMT`. A record is a whole subject with `key=value` pairs, and the keys are the fields.
//!
//! `checks/logfmt.rs` has the same grammar as a pattern, and holds this reader to it.

mod words;

use self::words::{Pair, Quoting, Words};
use crate::record::{
    Depth, Escaping, Fault, FieldId, FieldValue, Format, Kind, Names, Reader, ReaderOptions, RecordBuffer, SourceText,
    USUAL_TIME_KEYS,
};
use crate::text::Subject;
use crate::value::{TokenType, is_plain_decimal, unescape};

pub static FORMAT: Format = Format {
    name: "logfmt",
    record: "a key=value pair",
    names: Names::Keys,
    escaping: Escaping::Backslashes,
    time_keys: USUAL_TIME_KEYS,
    warning_about_first_line: |_| None,
    new_reader: |fields, options| Box::new(LogfmtReader::new(fields, options)),
};

#[derive(Debug)]
struct LogfmtReader {
    wanted: Vec<(FieldId, Box<[u8]>)>,
    options: ReaderOptions,
    words: Words,
    /// The pairs of the latest record.
    pairs: Vec<Pair>,
    /// A reused buffer for one value.
    room: Vec<u8>,
}

impl LogfmtReader {
    fn new(fields: &[(FieldId, &str)], options: ReaderOptions) -> Self {
        let wanted = fields.iter().map(|&(field, key)| (field, key.as_bytes().into())).collect();
        LogfmtReader { wanted, options, words: Words::new(), pairs: Vec::new(), room: Vec::new() }
    }

    /// What a value is, and how to get it from its text.
    #[inline]
    fn form_of(&self, pair: Pair, written: &[u8]) -> Form {
        match pair.quoting {
            Quoting::Quoted if memchr::memchr(b'\\', written).is_some() => Form::Escaped,
            Quoting::Bare if self.options.is_typed && is_plain_decimal(written) => Form::Number,
            _ => Form::Plain,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    /// The text stands for itself.
    Plain,
    Escaped,
    Number,
}

impl Form {
    fn kind(self) -> Kind {
        if self == Form::Number { Kind::Numeral } else { Kind::Text }
    }

    fn write_value(self, written: &[u8], out: &mut Vec<u8>) {
        match self {
            Form::Plain => out.extend_from_slice(written),
            Form::Escaped => unescape(written, out),
            Form::Number => _ = TokenType::Number.write_value(written, out),
        }
    }
}

impl Reader for LogfmtReader {
    fn next_start(&self, _: &[u8], cursor: usize) -> Option<usize> {
        (cursor == 0).then_some(0)
    }

    fn read(&mut self, subject: &Subject, _: usize) -> Result<usize, Fault> {
        self.words.find_pairs(*subject, &mut self.pairs);
        let end = subject.text.len();
        if self.pairs.is_empty() { Err(Fault::Invalid { at: 0, expected: FORMAT.record }) } else { Ok(end) }
    }

    fn fill(&mut self, source: SourceText, _: usize, record: &mut RecordBuffer) {
        let text = source.subject.text;
        for (field, key) in &self.wanted {
            // Keys are short, so a call of `memcmp` would cost more than the comparison.
            let has_key =
                |pair: &&Pair| pair.key().len() == key.len() && text[pair.key()].iter().zip(key).all(|(a, b)| a == b);
            let Some(pair) = self.pairs.iter().rfind(has_key) else { continue };
            let (place, written) = (pair.value(), &text[pair.value()]);
            match self.form_of(*pair, written) {
                Form::Plain => record.set_part(*field, Kind::Text, source, place),
                form => {
                    let slot = record.copy(form.kind(), |out| form.write_value(written, out));
                    record.set(*field, slot);
                }
            }
        }
    }

    fn each_field(&mut self, subject: &Subject, _: usize, _: Depth, visit: &mut dyn FnMut(&[u8], FieldValue)) {
        for pair in &self.pairs {
            let (key, written) = (&subject.text[pair.key()], &subject.text[pair.value()]);
            let form = self.form_of(*pair, written);
            self.room.clear();
            form.write_value(written, &mut self.room);
            visit(key, form.kind().of(&self.room));
        }
    }
}
