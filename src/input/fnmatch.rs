//! A glob as `fnmatch` reads it with no flags in a UTF-8 locale, which is how GNU grep reads one.
//!
//! The glob crates match bytes, have braces and lack `[:classes:]`, and the C library's depends on the locale.

use crate::text::Unit;

/// A character of a name, or a byte that is not part of one.
type Letter = Result<char, u8>;

#[derive(Clone, Debug)]
pub struct Glob(Vec<Wildcard>);

#[derive(Clone, Debug)]
enum Wildcard {
    Star,
    /// One letter that is, or is not, one of these.
    One {
        members: Vec<Member>,
        is_negated: bool,
    },
}

#[derive(Clone, Debug)]
enum Member {
    Range(Letter, Letter),
    Class(fn(char) -> bool),
}

fn letters(text: &[u8]) -> Vec<Letter> {
    Unit::CodePoint.chars(text).map(|(character, bytes)| character.ok_or(text[bytes.start])).collect()
}

impl Glob {
    /// Every text is a glob, though a malformed one matches nothing.
    pub fn new(glob: &[u8]) -> Self {
        let (letters, mut parts) = (letters(glob), Vec::new());
        let only = |letter| Wildcard::One { members: vec![Member::Range(letter, letter)], is_negated: false };
        let mut rest = &letters[..];
        while let Some((&first, after)) = rest.split_first() {
            let part;
            (part, rest) = match (first, after) {
                (Ok('*'), _) => (Wildcard::Star, after),
                (Ok('?'), _) => (Wildcard::One { members: Vec::new(), is_negated: true }, after),
                (Ok('['), _) if let Some(bracket) = bracket(after) => bracket,
                (Ok('\\'), [escaped, after @ ..]) => (only(*escaped), after),
                // grep takes a glob with no wildcard as a name, and only then may it end in a backslash.
                (Ok('\\'), []) if glob.iter().any(|byte| b"*?[".contains(byte)) => (NOTHING, after),
                _ => (only(first), after),
            };
            parts.push(part);
        }
        Glob(parts)
    }

    pub fn matches(&self, name: &[u8]) -> bool {
        // Only the latest star ever needs to take more: its place in the glob, and in the name after what it has taken.
        let (mut part, mut at, mut star) = (0, 0, None);
        loop {
            let next = (at < name.len()).then(|| Unit::CodePoint.decode(name, at));
            match (self.0.get(part), next, star) {
                (None, None, _) => return true,
                (Some(Wildcard::Star), ..) => (star, part) = (Some((part, at)), part + 1),
                (Some(Wildcard::One { members, is_negated }), Some((character, length)), _)
                    if members.iter().any(|member| member.holds(character.ok_or(name[at]))) != *is_negated =>
                {
                    (part, at) = (part + 1, at + length);
                }
                (.., Some((place, taken))) if taken < name.len() => {
                    (part, at) = (place, Unit::CodePoint.next(name, taken))
                }
                _ => return false,
            }
        }
    }
}

const NOTHING: Wildcard = Wildcard::One { members: Vec::new(), is_negated: false };

impl Member {
    fn holds(&self, letter: Letter) -> bool {
        match self {
            Member::Range(first, last) => (first..=last).contains(&&letter),
            Member::Class(holds) => letter.is_ok_and(holds),
        }
    }
}

/// What follows a `[`, as a set, and the rest of the glob. `None` if it is never closed.
fn bracket(inside: &[Letter]) -> Option<(Wildcard, &[Letter])> {
    let is_negated = matches!(inside.first(), Some(Ok('!' | '^')));
    let (mut rest, mut members) = (&inside[usize::from(is_negated)..], Vec::new());
    loop {
        let member;
        (member, rest) = match rest {
            [Ok(']'), after @ ..] if !members.is_empty() => {
                return Some((Wildcard::One { members, is_negated }, after));
            }
            [Ok('['), Ok(':'), after @ ..] if let Some((name, after)) = class_name(after) => match class(&name) {
                Some(holds) => (Member::Class(holds), after),
                None => return Some((NOTHING, &[])),
            },
            _ => match range_end(rest)? {
                (first, [Ok('-'), after @ ..]) if after.first() != Some(&Ok(']')) => {
                    range_end(after).map(|(last, after)| (Member::Range(first, last), after))?
                }
                (only, after) => (Member::Range(only, only), after),
            },
        };
        members.push(member);
    }
}

fn range_end(text: &[Letter]) -> Option<(Letter, &[Letter])> {
    match text {
        [Ok('['), Ok(open @ ('.' | '=')), letter, Ok(close), Ok(']'), after @ ..] if open == close => {
            Some((*letter, after))
        }
        [Ok('\\'), letter, after @ ..] | [letter, after @ ..] => Some((*letter, after)),
        [] => None,
    }
}

/// What follows a `[:`, as a name and what is after its `:]`.
fn class_name(text: &[Letter]) -> Option<(String, &[Letter])> {
    let name: String = text.iter().map_while(|letter| letter.ok().filter(char::is_ascii_lowercase)).collect();
    text[name.len()..].strip_prefix(&[Ok(':'), Ok(']')]).map(|after| (name, after))
}

fn class(name: &str) -> Option<fn(char) -> bool> {
    Some(match name {
        "alnum" => char::is_alphanumeric,
        "alpha" => char::is_alphabetic,
        "blank" => |c| c == '\t' || c.is_whitespace() && !c.is_control(),
        "cntrl" => char::is_control,
        "digit" => |c| c.is_ascii_digit(),
        "graph" => |c| !c.is_control() && !c.is_whitespace(),
        "lower" => char::is_lowercase,
        "print" => |c| !c.is_control(),
        "punct" => |c| !c.is_control() && !c.is_whitespace() && !c.is_alphanumeric(),
        "space" => char::is_whitespace,
        "upper" => char::is_uppercase,
        "xdigit" => |c| c.is_ascii_hexdigit(),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::Glob;

    /// Each is a glob, the names that it matches, and some that it does not, as in GNU grep.
    #[test]
    fn globs_are_read_as_grep_reads_them() {
        let cases: &[(&str, &[&str], &[&str])] = &[
            ("?.log", &["é.log", "中.log"], &["ab.log", ".log"]),
            ("*a*b", &["ab", ".xaab", "a/b"], &["aba"]),
            ("[é中]x", &["éx", "中x"], &["èx"]),
            ("[!a-c]", &["d", "é"], &["b", "dd"]),
            ("[^]-]", &["a"], &["]", "-"]),
            ("[[:upper:][:digit:]_]", &["É", "7", "_"], &["é", "["]),
            ("[[:nothing:]]", &[], &["n", "n]"]),
            (r"[\]a]\*", &["]*", "a*"], &["\\*", "ab"]),
            ("{a,b}*", &["{a,b}c"], &["a"]),
            ("[a*", &["[ab"], &["ab"]),
            ("a\\", &["a\\"], &["a"]),
            ("*\\", &[], &["a\\"]),
        ];
        for (glob, matched, missed) in cases {
            let matches = |name: &&str| Glob::new(glob.as_bytes()).matches(name.as_bytes());
            assert!(matched.iter().all(matches) && !missed.iter().any(matches), "{glob}");
        }
        assert!(Glob::new(b"caf?").matches(b"caf\xE9") && !Glob::new(b"caf\xE8").matches(b"caf\xE9"));
    }
}
