//! How users spell a field's name: paths such as `items[-1].sku`, and `$"..."` around a name with other marks.

use bstr::ByteSlice;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PathPart<'p> {
    Key(&'p [u8]),
    /// `[0]` is the first element and `[-1]` the last. `[]`, which is `None`, is every one.
    Element(Option<i64>),
}

/// The parts of a path, each with the place at which it ends. Any text is a path, and its first part is a key.
pub fn path_parts(path: &[u8]) -> impl Iterator<Item = (PathPart<'_>, usize)> {
    let mut start = 0;
    path.split(|&byte| byte == b'.').flat_map(move |segment| {
        let mut key = segment;
        while let Some(open) = key.rfind_byte(b'[').filter(|&open| element(&key[open..]).is_some()) {
            key = &key[..open];
        }
        let mut end = start + key.len();
        start += segment.len() + 1;
        let first = (PathPart::Key(key), end);
        let elements = segment[key.len()..].split_inclusive(|&byte| byte == b']').filter_map(move |brackets| {
            end += brackets.len();
            Some((element(brackets)?, end))
        });
        std::iter::once(first).chain(elements)
    })
}

/// Parses an index such as `[3]`.
pub fn element(text: &[u8]) -> Option<PathPart<'static>> {
    match text {
        b"[]" => Some(PathPart::Element(None)),
        [b'[', index @ .., b']'] if index[0] != b'+' => {
            Some(PathPart::Element(Some(index.to_str().ok()?.parse().ok()?)))
        }
        _ => None,
    }
}

/// The name that a user's spelling stands for. Each `$"text"` in it, in any kind of quote, is replaced by the text.
pub fn unquoted(mut spelling: &str) -> String {
    let mut name = String::new();
    while let Some((dollar, end)) = first_quoted(spelling.as_bytes()) {
        name.extend([&spelling[..dollar], &spelling[dollar + 2..end - 1]]);
        spelling = &spelling[end..];
    }
    name + spelling
}

/// Where the first `$"..."` starts and ends.
fn first_quoted(text: &[u8]) -> Option<(usize, usize)> {
    let dollar = text.windows(2).position(|pair| matches!(pair, b"$\"" | b"$'" | b"$`"))?;
    Some((dollar, dollar + 3 + text[dollar + 2..].find_byte(text[dollar + 1])?))
}

#[cfg(test)]
mod tests {
    use super::PathPart::{Element, Key};
    use super::*;

    #[test]
    fn only_whole_indexes_at_the_end_of_a_key_are_elements() {
        let parts = |path: &'static str| path_parts(path.as_bytes()).collect::<Vec<_>>();
        assert_eq!(parts("a[][-1].b"), [(Key(b"a"), 1), (Element(None), 3), (Element(Some(-1)), 7), (Key(b"b"), 9)]);
        assert_eq!(parts("a[x][0]"), [(Key(b"a[x]"), 4), (Element(Some(0)), 7)]);
        assert_eq!(parts("a[0]b."), [(Key(b"a[0]b"), 5), (Key(b""), 6)]);
        assert_eq!(parts("a[+1]"), [(Key(b"a[+1]"), 5)]);
    }

    #[test]
    fn quotes_are_no_part_of_the_name() {
        assert_eq!(unquoted(r#"h.$"a b".$'"'[0].$date"#), r#"h.a b."[0].$date"#);
        assert_eq!(unquoted(r#"$"open"#), r#"$"open"#);
    }
}
