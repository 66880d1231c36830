//! The parts of a SNOBOL4 program that a pattern file does not have: gotos, labels, `END` and control lines.

use super::language::is_name_char;
use super::{Diagnostic, Source, SourceId, Span};

/// The words of SPITBOL's and CSNOBOL4's control lines.
const CONTROLS: &str = "BLOCKS CASE CODE COMPARE COPY DOUBLE DUMP EJECT ERRORS EXECUTE FAIL HIDE INCLUDE LINE LIST \
    NOCODE NOERRORS NOEXECUTE NOFAIL NOLIST NOOPT NOPRINT OPTIMIZE PLUSOPS PRINT SINGLE SPACE STITL TITLE TRACE UNLIST";

/// The length of the goto that `text` starts with, if it does: `:(L)`, `:S(L)F(M)` or `:<E>`.
pub fn goto_length(text: &str) -> Option<usize> {
    let field = text.split(['\n', '\r', ';']).next()?.trim_end();
    let rest = field.strip_prefix(':')?.trim_start();
    let target = rest.strip_prefix(['S', 'F', 's', 'f']).unwrap_or(rest);
    (target.starts_with(['(', '<']) && target.ends_with([')', '>'])).then_some(field.len())
}

pub fn goto(span: Span) -> Box<Diagnostic> {
    Diagnostic::error(span, "a goto has no meaning here")
        .label("this is a SNOBOL4 goto")
        .help("remove it: snobgrep runs the patterns on each line, and prints the lines that match")
}

/// For a file that did not compile, with the error at `at`: the line in it that belongs to a program.
/// None of these is refused for its own sake, since `-LIST` and `END` can be sound expressions.
pub fn find_program_line(id: SourceId, source: &Source, at: usize) -> Option<Box<Diagnostic>> {
    let (text, mut start) = (&source.text, 0);
    let is_defined = |name: &str| {
        text.match_indices(name)
            .any(|(found, _)| text[found + name.len()..].trim_start_matches([' ', '\t']).starts_with('='))
    };
    let mut may_end = !is_defined("END") && !is_defined("end");
    for line in text.split_inclusive('\n') {
        let span = |length: usize| Span { source: id, start: start as u32, end: (start + length) as u32 };
        let word = leading_name(line);
        if line.strip_prefix('-').is_some_and(|rest| is_control(leading_name(rest))) {
            let error = Diagnostic::error(span(line.trim_end().len()), "a control line has no meaning here");
            return Some(
                error
                    .label("this is for a SNOBOL4 compiler")
                    .help("remove it; to load a file of definitions, use --use"),
            );
        }
        may_end &= start <= at;
        if may_end && (word.eq_ignore_ascii_case("END") || line.trim() == "END") {
            let error = Diagnostic::error(span(line.trim_end().len()), "END has no meaning here");
            return Some(error.label("this ends a SNOBOL4 program").help("remove it, and whatever follows it"));
        }
        if (start..start + line.len()).contains(&at) && !word.is_empty() && is_labelled(&line[word.len()..]) {
            let error = Diagnostic::error(span(word.len()), "a label has no meaning here");
            return Some(
                error.label("in SNOBOL4, a name in column one is a label").help("remove it: there are no gotos"),
            );
        }
        start += line.len();
    }
    None
}

fn leading_name(text: &str) -> &str {
    &text[..text.find(|c| !is_name_char(c)).unwrap_or(text.len())]
}

fn is_control(word: &str) -> bool {
    let is_width = word.strip_prefix("IN").is_some_and(|columns| columns.parse::<u32>().is_ok());
    is_width || CONTROLS.split(' ').any(|control| control.eq_ignore_ascii_case(word))
}

/// Whether an assignment follows the first name of a line.
fn is_labelled(rest: &str) -> bool {
    let name = leading_name(rest.trim_start());
    !name.is_empty() && rest.trim_start()[name.len()..].trim_start().starts_with('=')
}
