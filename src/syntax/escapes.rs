//! Strings have no escapes. This finds the ones that a user meant all the same, and spells them out.

/// What a string is used as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StringUse {
    Text,
    Set,
}

/// The letter after a `\`, and the character that it stands for elsewhere.
const CHARACTERS: [(char, &str); 4] = [('t', "&TAB"), ('n', "&NL"), ('r', "CHAR(13)"), ('"', "&QUOTE")];
/// The same for the classes of a regular expression.
const CLASSES: [(char, &str); 3] = [('d', "&DIGITS"), ('s', "&SPACE"), ('w', "&WORD")];

/// The first letter that plainly makes an escape with the `\` before it, as in `"a\tb"`. A Windows
/// path or a TeX command is not one, and what could be either is left alone.
pub fn plain_escape(text: &str, usage: StringUse) -> Option<char> {
    let (before, _) = text.split_once('\\')?;
    let after_each = || text.split('\\').skip(1);
    let ends_in_drive = |part: &str| matches!(part.as_bytes(), [letter, b':'] | [.., b' ' | b'=' | b'"', letter, b':'] if letter.is_ascii_alphabetic());
    let starts_a_name = |rest: &str| rest.starts_with(|c: char| c.is_alphabetic() && !"tnrdswDSWbB".contains(c));
    if ends_in_drive(before) || text.contains(r"\\") || after_each().any(starts_a_name) {
        return None;
    }
    after_each().find_map(|rest| {
        let (letter, next) = (rest.chars().next()?, rest.chars().nth(1));
        let is_plain = match (letter, next.filter(char::is_ascii_lowercase)) {
            ('t' | 'n' | 'r' | 'd' | 's' | 'w', None) => true,
            ('D' | 'S' | 'W', None) => !next.is_some_and(char::is_alphanumeric),
            ('d' | 's' | 'w', Some(_)) => usage == StringUse::Set,
            // No word starts with these two letters.
            ('t', Some(next)) => !"aceiouyhrwlmstx".contains(next),
            ('n', Some(next)) => !"aeiouygptv".contains(next),
            _ => false,
        };
        is_plain.then_some(letter)
    })
}

/// What to write for a string, given with its quotes, if every escape in it was meant. `None` if it has none.
pub fn without_escapes(string: &str, usage: StringUse) -> Option<String> {
    let (quote, text) = (&string[..1], &string[1..string.len() - 1]);
    // In a subject every line end is one LF.
    let text = text.replace(r"\r\n", r"\n");
    let (mut parts, mut plain, mut rest) = (Vec::new(), String::new(), text.chars());
    let mut is_regex = false;
    let find = |table: &[(char, &'static str)], letter| {
        table.iter().find(|(known, _)| Some(*known) == letter).map(|found| found.1)
    };
    while let Some(character) = rest.next() {
        let letter = rest.clone().next().filter(|_| character == '\\');
        is_regex |=
            usage == StringUse::Text && find(&CLASSES, letter.map(|letter| letter.to_ascii_lowercase())).is_some();
        let Some(spelt) = find(&CHARACTERS, letter).or_else(|| find(&CLASSES, letter)) else {
            plain.push(character);
            continue;
        };
        parts.extend((!plain.is_empty()).then(|| format!("{quote}{}{quote}", std::mem::take(&mut plain))));
        parts.push(spelt.to_owned());
        rest.next();
    }
    if is_regex {
        return Some(format!("RE({string})"));
    }
    parts.last()?;
    parts.extend((!plain.is_empty()).then(|| format!("{quote}{plain}{quote}")));
    Some(if parts.len() == 1 || usage == StringUse::Set { parts.join(" ") } else { format!("({})", parts.join(" ")) })
}

#[cfg(test)]
mod tests {
    use super::StringUse::{Set, Text};
    use super::*;

    #[test]
    fn escapes_are_told_from_paths_and_commands() {
        for text in
            [r"\t", r"a\tb", r"key\tvalue", r"\nERROR", r"\d+ms", r"\s*=", r"\S+", r"\r\n", r"name:\t", r"\bcat\s"]
        {
            assert!(plain_escape(text, Text).is_some(), "{text}");
        }
        let left_alone = [
            r"C:\temp",
            r"C:\t",
            r"in D:\n\s",
            r"\\server\d",
            r"dir\new",
            r"\section{",
            r"\text",
            r"\tmp",
            r"CORP\user",
            r"\",
            r"\Windows\System32",
            r"bin\x64\d",
            r"\D3D",
        ];
        for text in left_alone {
            assert_eq!(plain_escape(text, Text), None, "{text}");
        }
        assert_eq!([r"\dabc", r"\/bfnrt", r"\nt"].map(|set| plain_escape(set, Set)), [Some('d'), None, None]);
    }

    #[test]
    fn escapes_are_spelt_out() {
        assert_eq!(without_escapes(r#""a\tb\r\n""#, Text).unwrap(), r#"("a" &TAB "b" &NL)"#);
        assert_eq!(without_escapes(r#"'\"é'"#, Text).unwrap(), "(&QUOTE 'é')");
        assert_eq!(without_escapes(r#""\d+\t""#, Text).unwrap(), r#"RE("\d+\t")"#);
        assert_eq!(without_escapes(r#""\d.\s""#, Set).unwrap(), r#"&DIGITS "." &SPACE"#);
        assert_eq!(without_escapes(r#""a\b""#, Text), None);
    }
}
