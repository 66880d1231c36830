//! Strings have no escapes, but newcomers write `\"`. This rewrites such a source to what they meant, for the error
//! message.

use super::QUOTES;

/// The source with each string that has an escaped quote written another way. `None` if it has no such string, or if a
/// string is still not closed when it is read with escapes.
pub fn mended(source: &str) -> Option<String> {
    let (mut out, mut rest) = (String::new(), source);
    while let Some(start) = rest.find(|c| c == '#' || QUOTES.contains(&c)) {
        out += &rest[..start];
        rest = &rest[start..];
        let length = if rest.starts_with('#') { rest.find('\n').unwrap_or(rest.len()) } else { string_length(rest)? };
        let (item, after) = rest.split_at(length);
        match item.starts_with(['"', '\'']) && has_escaped_quote(&item[1..length - 1]) {
            true => out += &spelt_out(&item[1..length - 1], is_in_regex(&out)),
            false => out += item,
        }
        rest = after;
    }
    Some(out + rest).filter(|out| out != source)
}

/// The characters of a string's inside, each with whether a backslash came before it.
fn characters(inside: &str) -> impl Iterator<Item = (usize, char, bool)> {
    let mut all = inside.char_indices();
    std::iter::from_fn(move || match all.next()? {
        (_, '\\') => all.next().map(|(at, character)| (at, character, true)),
        (at, character) => Some((at, character, false)),
    })
}

fn string_length(text: &str) -> Option<usize> {
    let (quote, line) = (text.chars().next()?, text[1..].lines().next()?);
    let end = match quote {
        '`' => line.find(quote),
        _ => characters(line).find(|&(_, character, is_escaped)| character == quote && !is_escaped).map(|(at, ..)| at),
    };
    Some(end? + 2)
}

fn has_escaped_quote(inside: &str) -> bool {
    characters(inside).any(|(_, character, is_escaped)| is_escaped && matches!(character, '"' | '\''))
}

fn is_in_regex(before: &str) -> bool {
    let callee = before.trim_end().strip_suffix('(').unwrap_or_default().trim_end();
    callee.rsplit(|c| !super::is_name_char(c)).next().is_some_and(|name| name.eq_ignore_ascii_case("RE"))
}

/// Rewrites one string without escaped quotes. A regular expression keeps its other escapes, which it does understand.
fn spelt_out(inside: &str, is_regex: bool) -> String {
    let (mut parts, mut plain) = (Vec::new(), String::new());
    let end_string = |plain: &mut String| (!plain.is_empty()).then(|| format!("`{}`", std::mem::take(plain)));
    for (_, character, is_escaped) in characters(inside) {
        let special = match (character, is_escaped && !is_regex) {
            ('`', _) => "\"`\"",
            ('t', true) => "&TAB",
            ('n', true) => "&NL",
            ('r', true) => "CHAR(13)",
            _ => {
                let is_plain = matches!(character, '"' | '\'') || character == '\\' && !is_regex;
                plain.extend((is_escaped && !is_plain).then_some('\\').into_iter().chain([character]));
                continue;
            }
        };
        parts.extend(end_string(&mut plain).into_iter().chain([special.to_owned()]));
    }
    parts.extend(end_string(&mut plain));
    if parts.len() == 1 || is_regex { parts.join(" ") } else { format!("({})", parts.join(" ")) }
}

#[cfg(test)]
mod tests {
    use super::mended;

    #[test]
    fn only_the_strings_with_escaped_quotes_change() {
        for (written, expected) in [
            (r#""\"level\":\"" BREAK("\"") . x "a\\""#, r#"`"level":"` BREAK(`"`) . x "a\\""#),
            (r#"re ("\"(\w+)\\\"\t") 'it\'s'"#, r#"re (`"(\w+)\\"\t`) `it's`"#),
            (r#""\"a\\b\t`" . x `\` # "c"#, r#"(`"a\b` &TAB "`") . x `\` # "c"#),
        ] {
            assert_eq!(mended(written).as_deref(), Some(expected));
        }
        assert_eq!([r#""a" 'b'"#, r#"ANY("\") "a""#].map(mended), [None, None]);
    }
}
