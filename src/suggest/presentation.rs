//! Suggestions as text and as JSON. In the text, every line is a command or else a comment.

use anstyle::Style;

use super::{LineSuggestion, SampleLines, Suggestion, Suggestions};
use crate::output::json_string;
use crate::readers::FORMATS;
use crate::text::for_shell;
use crate::text::{clip, padding, visible, width};

const USUAL_SHAPES: usize = 10;
const MOST_FIELDS: usize = 60;
const WIDEST_EXAMPLE: usize = 240;
/// In bytes, so that no more of a long line than this is made ready to be clipped.
const LONGEST_EXAMPLE: usize = 8 * WIDEST_EXAMPLE;

pub struct Presentation<'a> {
    pub sample: &'a SampleLines,
    pub suggestions: &'a Suggestions,
    /// How the input was read, which each command must say again.
    pub options: Vec<Vec<u8>>,
    pub files: Vec<&'a [u8]>,
    /// How many shapes to show, if that was asked.
    pub top: Option<usize>,
    pub comment_style: Style,
}

impl Presentation<'_> {
    pub fn text(&self) -> String {
        let Suggestions { line, shapes } = self.suggestions;
        let shown = &shapes[..shapes.len().min(self.top.unwrap_or(USUAL_SHAPES))];
        let mut paragraphs = Vec::from_iter(line.as_ref().map(|line| self.line(line)));
        for shape in shown {
            let heading =
                if shape.count == 1 { "1 line:".to_owned() } else { format!("{} lines, such as", shape.count) };
            paragraphs.push(self.comment(&format!("{heading} {}", self.example(shape))) + &self.command(shape));
        }
        let mut closing = String::new();
        let first_line = self.sample.lines.first().map_or(&[][..], Vec::as_slice);
        if let Some(warning) = FORMATS.iter().find_map(|format| (format.warning_about_first_line)(first_line)) {
            paragraphs.insert(0, self.comment(&format!("Note that {warning}.")));
        }
        if self.sample.is_partial {
            closing += &self.comment(&format!("The counts are of a sample of {} lines.", self.sample.lines.len()));
        }
        if shown.len() < shapes.len() {
            closing += &self.comment(&format!("--top {} shows more shapes.", shapes.len()));
        }
        closing += &self.comment("For the fields, add --csv, --json=flat or --by NAME to a command.");
        paragraphs.push(closing);
        paragraphs.join("\n")
    }

    fn line(&self, LineSuggestion { suggestion, fields, is_table }: &LineSuggestion) -> String {
        let (count, all) = (suggestion.count, self.sample.lines.len());
        let (name, share, example) = (&suggestion.pattern, 100 * count / all, self.example(suggestion));
        let mut text = self.comment(&match is_table {
            true => format!("{name} reads this table by its headings. Here is each, with one of its cells:"),
            false => format!("{name} fits {share}% of the lines, {count} of {all}, such as {example}"),
        });
        let names: Vec<_> = fields.iter().take(MOST_FIELDS).map(|(name, _)| shown(name.as_bytes())).collect();
        let widest = names.iter().map(|name| width(name)).max().unwrap_or(0);
        for (name, (_, value)) in names.iter().zip(fields) {
            text += &self.comment(&format!("  {name}{}  {}", padding(name, widest), shown(value)));
        }
        if fields.len() > names.len() {
            text += &self.comment("  There are more fields, which --suggest --json lists.");
        }
        text + &self.command(suggestion)
    }

    fn comment(&self, text: &str) -> String {
        format!("{0}# {text}{0:#}\n", self.comment_style)
    }

    fn example(&self, suggestion: &Suggestion) -> String {
        shown(&self.sample.lines[suggestion.example])
    }

    fn arguments<'s>(&'s self, suggestion: &'s Suggestion) -> impl Iterator<Item = &'s [u8]> {
        self.options.iter().map(Vec::as_slice).chain(suggestion.arguments.iter().map(String::as_bytes))
    }

    fn command(&self, suggestion: &Suggestion) -> String {
        // `--` would keep the reader from adding options at the end.
        let file = |name: &&[u8]| {
            for_shell(&[if name.len() > 1 && name[0] == b'-' { &b"./"[..] } else { b"" }, name].concat())
        };
        let words: Vec<_> = self.arguments(suggestion).map(for_shell).chain(self.files.iter().map(file)).collect();
        format!("snobgrep {}\n", words.join(" "))
    }

    pub fn json(&self) -> String {
        let Suggestions { line, shapes } = self.suggestions;
        let line = line.iter().map(|LineSuggestion { suggestion, fields, .. }| {
            let pairs =
                fields.iter().map(|(name, value)| format!("{}:{}", json_string(name.as_bytes()), json_string(value)));
            self.object(suggestion, &format!(r#","fields":{{{}}}"#, pairs.collect::<Vec<_>>().join(",")))
        });
        line.chain(shapes.iter().take(self.top.unwrap_or(usize::MAX)).map(|shape| self.object(shape, ""))).collect()
    }

    fn object(&self, suggestion: &Suggestion, more: &str) -> String {
        let (count, example) = (suggestion.count, json_string(&self.sample.lines[suggestion.example]));
        let pattern = json_string(suggestion.pattern.as_bytes());
        let arguments = self.arguments(suggestion).map(json_string).collect::<Vec<_>>().join(",");
        format!("{{\"count\":{count},\"example\":{example},\"pattern\":{pattern},\"args\":[{arguments}]{more}}}\n")
    }
}

/// It is quoted even in a comment, since zsh knows none at its prompt and would run a `$(...)` there.
fn shown(text: &[u8]) -> String {
    for_shell(clipped(text).as_bytes())
}

/// The start of a line, safe to print.
pub fn clipped(text: &[u8]) -> String {
    clip(&visible(&text[..text.len().min(LONGEST_EXAMPLE)]), WIDEST_EXAMPLE)
}
