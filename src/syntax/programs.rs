//! The parts of a SNOBOL4 program that a pattern file does not have: gotos, labels, `END`, control lines, arrays,
//! and functions that are defined by statements. Each is refused by its own name, and not as a syntax error.

use super::language::{QUOTES, is_name_char};
use super::{Code, Diagnostic, Name, Source, SourceId, Span};

/// The words of SPITBOL's and CSNOBOL4's control lines.
const CONTROLS: &str = "BLOCKS CASE CODE COMPARE COPY DOUBLE DUMP EJECT ERRORS EXECUTE FAIL HIDE INCLUDE LINE LIST \
    NOCODE NOERRORS NOEXECUTE NOFAIL NOLIST NOOPT NOPRINT OPTIMIZE PLUSOPS PRINT SINGLE SPACE STITL TITLE TRACE UNLIST";

const NO_ARRAYS: &str = "assign to a plain name; --captures prints every value that a name is given, and `P . *$key` makes a field for each key";
const NO_STATEMENTS: &str =
    "a pattern with parameters is `NAME(A) = ...`, and an action such as `{ PUSH(x) }` runs after the match";

/// SNOBOL4's functions that are left out, with what they are for and what there is in their place.
const FUNCTIONS: [(&str, &str, &str); 3] = [
    ("ARRAY TABLE ITEM PROTOTYPE SORT RSORT COPY CONVERT", "an array or a table", NO_ARRAYS),
    ("DATA DATATYPE", "a data type of your own", NO_ARRAYS),
    ("DEFINE APPLY CODE EVAL OPSYN LOAD UNLOAD ARG LOCAL", "code that is defined as a program runs", NO_STATEMENTS),
];

/// The error for a call of an unknown function, if it is one of SNOBOL4's.
pub fn unsupported_function(Name { text, span }: Name) -> Option<Box<Diagnostic>> {
    let (_, purpose, help) =
        FUNCTIONS.iter().find(|(names, ..)| names.split(' ').any(|name| name.eq_ignore_ascii_case(text)))?;
    let error =
        Diagnostic::error(span, format!("the SNOBOL4 function `{text}` is not supported")).code(Code::UnknownFunction);
    Some(error.label(format!("this is for {purpose}")).help(*help))
}

pub fn call_as_name(span: Span) -> Box<Diagnostic> {
    Diagnostic::error(span, "a call of a function as a capture's name is not supported")
        .label("in SNOBOL4, this function returns the name to assign to")
        .help("capture into a name, and use that in an action: `P . x { PUSH(x) }`")
}

/// For an error at an operator: the error for the part of SNOBOL4 that it starts, if it does.
pub fn unsupported_operator(text: &str, span: Span) -> Option<Box<Diagnostic>> {
    let (before, rest) = text.split_at(span.start as usize);
    let (operator, after) = (rest.chars().next()?, rest.get(1..)?.lines().next()?);
    let is_unary = after.starts_with(|c: char| c.is_alphabetic() || c == '(' || QUOTES.contains(&c))
        && before.trim_end().chars().next_back().is_none_or(|last| "(,=|*;".contains(last));
    Some(match operator {
        '<' | '[' if before.ends_with(|c| is_name_char(c) || c == ')') => {
            let length = after.find(if operator == '<' { '>' } else { ']' })? + 2;
            Diagnostic::error(Span { end: span.start + length as u32, ..span }, "an array or a table is not supported")
                .label("this is a subscript")
                .help(NO_ARRAYS)
        }
        '.' if is_unary => Diagnostic::error(span, "the name operator `.` is not supported")
            .label("with nothing before it, this gives a variable's name")
            .help("to capture, write `P . name`; a definition's parameter can stand for a capture's name as it is"),
        '$' if is_unary => Diagnostic::error(span, "indirect reference with `$` is not supported")
            .label("with nothing before it, this reads the variable that a value names")
            .help("to match what a variable holds, write `*name`; to capture, write `P $ name`"),
        _ => return None,
    })
}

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
