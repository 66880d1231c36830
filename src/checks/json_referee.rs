//! The reference for `JSONL`: the objects that `serde_json` finds in a line, and the value at each of their paths.

use std::collections::BTreeMap;
use std::ops::Range;

use serde_json::value::RawValue;

use crate::record::FieldValue;

/// This replaces each byte that is not UTF-8, which `serde_json` would refuse.
pub const INVALID: char = '~';
/// Values deeper than this are checked only as part of the ones that they are in.
const DEEPEST: usize = 5;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expected {
    Null,
    Boolean(String),
    Text(String),
    Numeral(String),
    Json(String),
}

#[derive(Debug, Default)]
pub struct Object {
    pub range: Range<usize>,
    /// Each path's values, keyed by the offset of the array element that holds them. Each value comes with its own
    /// offset.
    paths: BTreeMap<String, BTreeMap<usize, (usize, Expected)>>,
    /// Whether it is too deep, or has a key that spells an index in a way that this referee does not know, such as `a[00]`.
    pub has_unknown_paths: bool,
}

impl Expected {
    pub fn of(value: FieldValue) -> Self {
        let text = as_utf8(value.text().unwrap_or_default());
        match value {
            FieldValue::Missing | FieldValue::Number(_) => Expected::Null,
            FieldValue::Boolean(_) => Expected::Boolean(text),
            FieldValue::Text(_) => Expected::Text(text),
            FieldValue::Numeral(_) => Expected::Numeral(text),
            FieldValue::Json(_) => Expected::Json(with_whole_pairs(&text)),
        }
    }

    pub fn text(&self) -> Option<&str> {
        match self {
            Expected::Null => None,
            Expected::Boolean(text) | Expected::Text(text) | Expected::Numeral(text) | Expected::Json(text) => {
                Some(text)
            }
        }
    }
}

/// Each object of a line in turn, up to the first that is faulty.
pub fn objects(line: &[u8]) -> Vec<Object> {
    let (line, mut objects, mut from) = (as_utf8(line), Vec::new(), 0);
    let is_start = |at: &usize| {
        let rest = line.get(*at..).and_then(|rest| rest.strip_prefix('{'));
        rest.is_some_and(|rest| rest.trim_start_matches([' ', '\t', '\r', '\n']).starts_with(['"', '}']))
    };
    while let Some(start) = (from..line.len()).find(is_start) {
        let text = with_whole_pairs(&line[start..]);
        let Some(Ok(value)) = serde_json::Deserializer::from_str(&text).into_iter::<&RawValue>().next() else { break };
        from = start + value.get().len();
        let mut object = Object { range: start..from, ..Object::default() };
        object.add(None, value.get(), Place { element: 0, depth: 0 });
        objects.push(object);
    }
    objects
}

#[derive(Clone, Copy)]
struct Place {
    /// Which element the value is in, for the last `[]` of its path.
    element: usize,
    depth: usize,
}

impl Object {
    pub fn paths(&self) -> impl Iterator<Item = &String> {
        self.paths.keys()
    }

    /// The values at this path that are not null. A path with no `[]` has at most one.
    pub fn values(&self, path: &str) -> Vec<Expected> {
        let values = self.paths.get(path).into_iter().flat_map(BTreeMap::values);
        values.map(|(_, value)| value.clone()).filter(|value| *value != Expected::Null).collect()
    }

    fn add(&mut self, path: Option<&str>, raw: &str, place: Place) {
        let inside = Place { depth: place.depth + 1, ..place };
        let value = match raw.as_bytes()[0] {
            b'n' => Expected::Null,
            b't' | b'f' => Expected::Boolean(raw.to_owned()),
            b'"' => Expected::Text(serde_json::from_str(raw).expect("a string")),
            b'{' | b'[' if place.depth == DEEPEST => {
                self.has_unknown_paths = true;
                Expected::Json(raw.to_owned())
            }
            b'{' => {
                for (key, member) in serde_json::from_str::<BTreeMap<String, &RawValue>>(raw).expect("an object") {
                    self.has_unknown_paths |= key.contains('[') && key != "a[0]";
                    self.add(Some(&path.map_or(key.clone(), |path| format!("{path}.{key}"))), member.get(), inside);
                }
                Expected::Json(raw.to_owned())
            }
            b'[' => {
                let elements: Vec<&RawValue> = serde_json::from_str(raw).expect("an array");
                for (number, element) in elements.iter().map(|element| element.get()).enumerate() {
                    let path = path.unwrap_or_default();
                    self.add(Some(&format!("{path}[{number}]")), element, inside);
                    self.add(Some(&format!("{path}[-{}]", elements.len() - number)), element, inside);
                    self.add(Some(&format!("{path}[]")), element, Place { element: element.as_ptr().addr(), ..inside });
                }
                Expected::Json(raw.to_owned())
            }
            _ => Expected::Numeral(raw.to_owned()),
        };
        let Some(path) = path else { return };
        // A dotted key and a nested one have one spelling, and the later counts.
        let known = self.paths.entry(path.to_owned()).or_default().entry(place.element).or_insert((0, Expected::Null));
        if raw.as_ptr().addr() > known.0 {
            *known = (raw.as_ptr().addr(), value);
        }
    }
}

/// A text of the same length, with [`INVALID`] for each byte that is not UTF-8.
fn as_utf8(text: &[u8]) -> String {
    text.utf8_chunks().flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().map(|_| INVALID))).collect()
}

/// A text of the same length, with `\ufffd` for each half of a surrogate pair that stands alone.
fn with_whole_pairs(mut rest: &str) -> String {
    let unit = |text: &str| {
        let digits = text.strip_prefix("\\u")?.get(..4).filter(|digits| !digits.starts_with('+'))?;
        u16::from_str_radix(digits, 16).ok()
    };
    let mut whole = String::new();
    while let Some(first) = rest.chars().next() {
        let (length, replacement) = match unit(rest) {
            Some(0xD800..0xDC00) if matches!(unit(&rest[6..]), Some(0xDC00..0xE000)) => (12, None),
            Some(0xD800..0xE000) => (6, Some("\\ufffd")),
            _ if rest.starts_with("\\\\") => (2, None),
            _ => (first.len_utf8(), None),
        };
        whole += replacement.unwrap_or(&rest[..length]);
        rest = &rest[length..];
    }
    whole
}
