//! Writing a pattern so that no text in it can be read as anything else.

use super::parts::{Part, Takes};
use crate::text::{Unit, visible};

/// It has no `'` and no control character. `names` are those of its fields.
pub fn pattern(parts: &[Part], names: &[String], unit: Unit) -> String {
    let mut names = names.iter();
    let spelt = parts.iter().map(|part| match part {
        Part::Text(text) => string(text, unit),
        Part::Blanks => "BLANKS".to_owned(),
        Part::Field(field) => {
            let component = match field.takes {
                Takes::Token(token) => token.to_owned(),
                Takes::TokenOrNothing(token) => format!("OPT({token})"),
                Takes::UpTo(stop) => format!("BREAK({})", string(&[stop], unit)),
                Takes::Rest => "REM".to_owned(),
                Takes::Anything => "ARB".to_owned(),
            };
            names.next().map_or_else(String::new, |name| format!("{component} . {name}"))
        }
    });
    spelt.collect::<Vec<_>>().join(" ")
}

/// Components that match just this text, except that any character will do for a byte that is not UTF-8.
pub fn string(text: &[u8], unit: Unit) -> String {
    let (mut components, mut plain) = (Vec::new(), String::new());
    let end_string = |plain: &mut String| {
        let quote = if plain.contains('"') { '`' } else { '"' };
        (!plain.is_empty()).then(|| format!("{quote}{}{quote}", std::mem::take(plain)))
    };
    for (character, bytes) in Unit::CodePoint.chars(text).map(|(character, range)| (character, &text[range])) {
        let special = match (character, unit) {
            (Some('\''), _) => "&APOS".to_owned(),
            (Some('\t'), _) => "&TAB".to_owned(),
            (Some(character), _) if visible(bytes).as_bytes() == bytes => {
                if character == '"' && plain.contains('`') || character == '`' && plain.contains('"') {
                    components.extend(end_string(&mut plain));
                }
                plain.push(character);
                // With more after it, a backslash would draw the warning that strings have no escapes.
                components.extend((character == '\\').then(|| end_string(&mut plain)).flatten());
                continue;
            }
            (_, Unit::Byte) => bytes.iter().map(|byte| format!("CHAR({byte})")).collect::<Vec<_>>().join(" "),
            (Some(character), Unit::CodePoint) => format!("CHAR({})", u32::from(character)),
            (None, Unit::CodePoint) => "LEN(1)".to_owned(),
        };
        components.extend(end_string(&mut plain));
        components.push(special);
    }
    components.extend(end_string(&mut plain));
    components.join(" ")
}
