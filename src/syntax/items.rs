//! The items of a list such as `--fields` takes, and of a template's braces.
//!
//! An item is a name, blanks and marks included, unless it holds a quote, a call, `as`, or an operator between blanks.
//! A table's headings are full of apostrophes and parentheses, so those count only when they come in pairs.

use super::{QUOTES, Statistic, is_name_char};

/// An item is an expression if one of these stands between blanks in it.
const OPERATORS: [&str; 14] = ["+", "-", "*", "/", "**", "?", "==", "!=", "<", "<=", ">", ">=", "and", "or"];

/// Where the string that starts here ends. A quote inside a word, as in `Driver's`, starts none.
fn string_end(text: &str, at: usize) -> Option<usize> {
    let quote = text[at..].chars().next().filter(|first| QUOTES.contains(first))?;
    let length = text[at + 1..].find(quote).filter(|_| !text[..at].ends_with(is_name_char))?;
    Some(at + length + 2)
}

/// The characters outside strings, each with its place. The opening quote stands for a string.
fn outside_strings(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut resume = 0;
    text.char_indices().filter(move |&(at, _)| {
        let is_outside = at >= resume;
        resume = if is_outside { string_end(text, at).unwrap_or(at) } else { resume };
        is_outside
    })
}

/// The offsets at which a mark occurs outside strings and outside parentheses.
fn outermost(text: &str, mark: char) -> Vec<usize> {
    let (mut places, mut opened) = (Vec::new(), Vec::new());
    for (at, character) in outside_strings(text) {
        match character {
            '(' => opened.push(places.len()),
            ')' if let Some(count) = opened.pop() => places.truncate(count),
            _ => {}
        }
        places.extend((character == mark && (mark != ')' || opened.is_empty())).then_some(at));
    }
    places
}

/// The items between a list's commas, without the blanks around them.
pub fn split(list: &str) -> Vec<&str> {
    let mut start = 0;
    let ends = outermost(list, ',').into_iter().chain([list.len()]);
    ends.map(|end| list[std::mem::replace(&mut start, end + 1)..end].trim()).collect()
}

/// Where the item at the start of this part of a template ends.
pub fn closing_brace(text: &str) -> Option<usize> {
    outside_strings(text).find(|&(_, character)| character == '}').map(|(at, _)| at)
}

/// Splits `ITEM as NAME` into its two parts.
pub fn split_alias(item: &str) -> (&str, Option<&str>) {
    let is_at_as = |&at: &usize| item[at..].get(..4).is_some_and(|word| word.eq_ignore_ascii_case(" as "));
    let Some(at) = outermost(item, ' ').into_iter().rfind(is_at_as) else { return (item, None) };
    (item[..at].trim_end(), Some(item[at + 4..].trim_start()))
}

/// Whether an item is more than a name. `is_function` tells a call from a heading such as `Time(ms)`.
pub fn is_expression(item: &str, is_function: impl Fn(&str) -> bool) -> bool {
    let word_before = |at: usize| item[..at].rsplit(|c| !is_name_char(c)).next().unwrap_or_default();
    let follows = |at: usize, word: &str| word_before(item[..at].trim_end().len()).eq_ignore_ascii_case(word);
    let has_sign = outside_strings(item).any(|(at, character)| match character {
        _ if QUOTES.contains(&character) => string_end(item, at).is_some() && !item[..at].ends_with('$'),
        '(' => is_function(word_before(at)) || follows(at, "in"),
        // It is a choice, such as `(bytes, 0)`.
        ',' => item.starts_with('('),
        ' ' => {
            let (word, rest) = item[at + 1..].split_once(' ').unwrap_or_default();
            !rest.is_empty() && at > 0 && OPERATORS.iter().any(|operator| operator.eq_ignore_ascii_case(word))
        }
        _ => false,
    });
    has_sign || item.starts_with("not ")
}

/// How to write a name in a list, so that it is taken for nothing else.
pub fn spelling_of_name(name: &str) -> String {
    let is_plain = !is_expression(name, |_| false) && split_alias(name).1.is_none() && split(name).len() == 1;
    if is_plain { name.to_owned() } else { format!("$\"{name}\"") }
}

/// Advice for an unknown name that looks like an attempt at an expression. `guess` is the nearest name that some field
/// has. If that looks like an expression too, the name is more likely to be misspelt.
pub fn advice_on_name(name: &str, guess: Option<&str>) -> Option<String> {
    let is_call =
        |(callee, rest): &(&str, &str)| !callee.is_empty() && callee.chars().all(is_name_char) && rest.ends_with(')');
    match name.split_once('(').filter(is_call) {
        _ if guess.is_some_and(|guess| advice_on_name(guess, None).is_some()) => None,
        Some((callee, _)) if Statistic::is_meant_by(callee) => {
            Some(format!("`{callee}` gives a figure of a summary, as in --stats '{callee}(bytes)'"))
        }
        Some((callee, _)) => Some(format!("there is no function `{callee}`")),
        None if is_comparison(name) || name.contains(['*', '/', '+']) => {
            Some("an operator needs a blank on each side".to_owned())
        }
        None => None,
    }
}

/// Whether an item compares two values, with or without blanks around the operator.
pub fn is_comparison(item: &str) -> bool {
    outside_strings(item).any(|(at, character)| {
        at > 0 && (matches!(character, '<' | '>') || item[at..].starts_with("==") || item[at..].starts_with("!="))
    })
}

/// For a text that starts with a figure such as `sum(bytes)`: its name, what is in its parentheses, and what follows.
pub fn figure_call(text: &str) -> Option<(&str, &str, &str)> {
    let (name, rest) = text.split_at(text.find(|c: char| !c.is_ascii_alphanumeric() && c != '.')?);
    let (argument, after) = in_parentheses(rest).filter(|_| Statistic::is_meant_by(&name.to_ascii_lowercase()))?;
    Some((name, argument, after))
}

/// For a text that starts with a pair of parentheses: what is in them, and what follows.
pub fn in_parentheses(text: &str) -> Option<(&str, &str)> {
    let end = *outermost(text, ')').first().filter(|_| text.starts_with('('))?;
    Some((text[1..end].trim(), &text[end + 1..]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_is_cut_only_at_its_own_commas() {
        let items = ["REPLACE(a, \",\", ')')", "$\"a,b\".c", "Driver's name", "Owner's (EUR", "x in (1, (2, 3))", ""];
        assert_eq!(split(&items.join(" , ")), items);
        assert_eq!(closing_brace(r#"a "}" b} {c}"#), Some(7));
    }

    #[test]
    fn headings_are_names() {
        let is_expression = |item| is_expression(item, |name| name == "SIZE");
        for name in
            ["a-b", "Order Date", "Price (USD)", "Time(ms)", "Days in stock", "5\" disk", "Bo's or", "h.$\"a - b\""]
        {
            assert!(!is_expression(name), "{name}");
        }
        for item in ["a - b", "SIZE(a)", "a \"x\"", "(a, 0)", "a not in (1)", "not a", "a and b", "a ? INT"] {
            assert!(is_expression(item), "{item}");
        }
    }

    #[test]
    fn an_alias_and_a_figure_end_outside_strings() {
        assert_eq!(split_alias("a \" as \" b AS c d"), ("a \" as \" b", Some("c d")));
        assert_eq!(split_alias("sum(a as b)"), ("sum(a as b)", None));
        assert_eq!(figure_call("P99.9( Size (kB) \")\" ) / count"), Some(("P99.9", "Size (kB) \")\"", " / count")));
        assert_eq!(figure_call("SIZE(a)"), None);
    }
}
