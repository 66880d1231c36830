//! The reader behind `JSONL`. A record is a JSON object, and its paths are the fields.
//!
//! One pass checks an object and notes where the wanted values lie. Only those are ever decoded.
//! The parser is our own because the crates refuse what this reader must take: bytes that are not UTF-8, half
//! a surrogate pair, or deep nesting. `checks/json.rs` holds it to `serde_json`.

mod finder;
mod layouts;
mod lists;
mod parser;
mod text;
mod tree;
mod values;
mod walk;

use self::finder::Finder;
use self::lists::ListPath;
use self::parser::is_blank;
use self::tree::PathTree;
use self::values::Values;
use self::walk::Walker;
use crate::record::{
    Depth, Escaping, Fault, FieldId, FieldValue, Format, Names, PathPart, Reader, ReaderOptions, RecordBuffer,
    SourceText, SubjectSize,
};
use crate::text::Subject;

pub static FORMAT: Format = Format {
    name: "jsonl",
    record: "a JSON object",
    names: Names::Paths,
    escaping: Escaping::Backslashes,
    // After the usual names come those of Serilog, Python's formatters, nginx, MongoDB, Loguru, Traefik, AWS and journald.
    time_keys: &[
        "time",
        "timestamp",
        "@timestamp",
        "ts",
        "t",
        "datetime",
        "date",
        "Timestamp",
        "Time",
        "@t",
        "asctime",
        "time_iso8601",
        "time_local",
        "t.$date",
        "record.time.repr",
        "StartUTC",
        "eventTime",
        "__REALTIME_TIMESTAMP",
    ],
    warning_about_first_line: |line| {
        let is_opening = matches!(line.trim_ascii(), b"{" | b"[" | b"[{" | b"[ {");
        is_opening.then_some("this JSON goes over several lines, so its objects are read only by -U JSONL")
    },
    new_reader: |fields, options| Box::new(JsonReader::new(fields, options)),
};

#[derive(Debug)]
struct JsonReader {
    tree: PathTree,
    /// The fields whose paths have `[]`. The tree has their paths, but does not list them as fields.
    lists: Vec<ListPath>,
    /// Whether some path goes into an array.
    has_elements: bool,
    size: SubjectSize,
    finder: Finder,
    /// The start of the object that was checked last, as long as the finder still has its hits unchanged.
    checked: Option<usize>,
    walker: Walker,
    /// A reused buffer for one value.
    room: Vec<u8>,
}

impl JsonReader {
    fn new(fields: &[(FieldId, &str)], ReaderOptions { size, tuning, .. }: ReaderOptions) -> Self {
        let (mut tree, mut lists, mut has_elements) = (PathTree::new(), Vec::new(), false);
        for &(field, path) in fields {
            let trail = tree.add(path);
            has_elements |= trail.iter().any(|(part, _)| matches!(part, PathPart::Element(_)));
            match ListPath::of(field, &trail) {
                Some(list) => lists.push(list),
                None => tree.set_field(&trail, field),
            }
        }
        let (finder, walker) = (Finder::new(tuning), Walker::default());
        JsonReader { tree, lists, has_elements, size, finder, checked: None, walker, room: Vec::new() }
    }

    /// Gives the finder the hits of the object at `start`, those inside arrays too, in the order that lists need.
    #[inline(never)]
    fn find_all_hits(&mut self, subject: &Subject, start: usize) {
        if self.checked.take() != Some(start) {
            let _ = self.finder.read(&self.tree, subject, start);
        }
        self.finder.follow_elements(&self.tree, subject);
        self.finder.hits.sort_unstable_by_key(|hit| (hit.path, hit.value.start));
    }
}

impl Reader for JsonReader {
    /// An object starts at a `{` that is followed by `"` or `}`, blanks aside.
    fn next_start(&self, text: &[u8], cursor: usize) -> Option<usize> {
        if text[cursor..].starts_with(b"{\"") {
            return Some(cursor);
        }
        let is_start =
            |&brace: &usize| matches!(text[brace + 1..].iter().find(|&&byte| !is_blank(byte)), Some(b'"' | b'}'));
        memchr::memchr_iter(b'{', &text[cursor..]).map(|found| cursor + found).find(is_start)
    }

    fn read(&mut self, subject: &Subject, start: usize) -> Result<usize, Fault> {
        self.checked = Some(start);
        self.finder.read(&self.tree, subject, start)
    }

    fn fill(&mut self, source: SourceText, start: usize, record: &mut RecordBuffer) {
        if self.checked != Some(start) || self.has_elements {
            self.find_all_hits(source.subject, start);
        }
        let values = Values { source: &source, size: self.size };
        for hit in &self.finder.hits {
            for &field in &self.tree.node(hit.path).fields {
                values.set(field, hit.value, record);
            }
        }
        self.lists.iter().for_each(|list| list.fill(&self.finder.hits, values, record));
    }

    fn each_field(&mut self, subject: &Subject, start: usize, depth: Depth, visit: &mut dyn FnMut(&[u8], FieldValue)) {
        // Putting every nested value on one line would take time proportional to size times depth, so only the top
        // level gets that.
        let size = if depth == Depth::Top { self.size } else { SubjectSize::Lines };
        let values = Values { source: &SourceText::whole(subject), size };
        self.walker.walk(subject, start, depth, &mut |path, token| visit(path, values.value(token, &mut self.room)));
    }
}
