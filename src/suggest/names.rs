//! A name for each field of a pattern, taken from the text around it.

use bstr::ByteSlice;

use super::parts::{Field, Part, Takes};

/// These say nothing of what follows them. The last four are also operators of `--where`.
const EMPTY_WORDS: [&str; 12] = ["a", "an", "the", "is", "was", "are", "be", "of", "in", "and", "or", "not"];
/// After one of these, a number is better named by the word that follows it.
const PREPOSITIONS: [&str; 6] = ["for", "from", "to", "by", "with", "after"];
const LONGEST: usize = 24;

/// One for each field, in order, all different, and none of those that are `taken`.
pub fn choose(parts: &[Part], taken: &[&str]) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for (index, part) in parts.iter().enumerate() {
        let Part::Field(field) = part else { continue };
        let stem = stem(field, &parts[..index], &parts[index + 1..]);
        let numbered = (2..).map(|number| format!("{stem}{number}"));
        let is_free = |name: &String| !names.contains(name) && !taken.contains(&name.as_str());
        names.extend(std::iter::once(stem.clone()).chain(numbered).find(is_free));
    }
    names
}

fn stem(field: &Field, before: &[Part], after: &[Part]) -> String {
    let is_number = matches!(field.takes, Takes::Token("INT" | "NUMBER"));
    if let [.., Part::Field(Field { noun: "ip" | "host", .. }), Part::Text(text)] = before
        && text == b":"
        && is_number
    {
        return "port".to_owned();
    }
    let heading = field.heading.and_then(heading_name);
    let previous = nearest_text(before.iter().rev()).and_then(last_name);
    let unit = nearest_text(after.iter()).filter(|_| is_number).and_then(unit);
    let previous = previous.filter(|word| unit.is_none() || !PREPOSITIONS.contains(&word.as_str()));
    // A time is called that whatever it follows, since `--since` and `--every` look for the name.
    let own = matches!(field.noun, "time" | "month" | "weekday").then(|| field.noun.to_owned());
    heading.or(own).or(previous).or(unit).unwrap_or_else(|| field.noun.to_owned())
}

/// `Order Date` is `order_date`, and `orderDate` stays as it is.
fn heading_name(heading: &[u8]) -> Option<String> {
    match words(heading).collect::<Vec<_>>()[..] {
        [word] => name(word),
        ref several => name(&several.join(&b'_').to_ascii_lowercase()),
    }
}

fn nearest_text<'p>(mut parts: impl Iterator<Item = &'p Part<'p>>) -> Option<&'p [u8]> {
    match parts.find(|part| !matches!(part, Part::Blanks))? {
        Part::Text(text) => Some(text),
        Part::Blanks | Part::Field(_) => None,
    }
}

/// The last of a text's last few words that will do for a name. One before a number is that number's.
fn last_name(text: &[u8]) -> Option<String> {
    words(text).rev().take(3).take_while(|word| !word[0].is_ascii_digit()).find_map(name)
}

/// The word that directly follows a number, unless it is the key of something else, or a level such as `INFO`.
fn unit(text: &[u8]) -> Option<String> {
    let text = text.trim_ascii_start();
    let word = words(text).next().filter(|word| text.starts_with(word))?;
    let is_key = matches!(text.get(word.len()), Some(b'=' | b':'));
    let is_level = word.len() > 2 && word.iter().all(u8::is_ascii_uppercase);
    name(word).filter(|name| !is_key && !is_level && !PREPOSITIONS.contains(&name.as_str()))
}

fn words(text: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    text.split(|&byte| byte.is_ascii() && !byte.is_ascii_alphanumeric() && byte != b'_').filter(|word| !word.is_empty())
}

/// A word as a name, if it will do for one. It starts in lower case, so that it hides no token and is never `OUTPUT`.
fn name(word: &[u8]) -> Option<String> {
    let word = word.to_str().ok()?.trim_matches('_');
    let is_fit = word.is_ascii() && word.len() <= LONGEST && word.starts_with(char::is_alphabetic);
    let capitals = is_fit.then(|| word.find(char::is_lowercase).unwrap_or(word.len()))?;
    let name = word[..capitals].to_lowercase() + &word[capitals..];
    // These would draw the warning that they do not print.
    let is_special = ["output", "terminal"].iter().any(|special| name.eq_ignore_ascii_case(special));
    (!EMPTY_WORDS.contains(&name.as_str())).then(|| if is_special { name + "_value" } else { name })
}
