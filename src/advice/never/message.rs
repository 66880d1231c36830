//! The words of the warning: the cause of a clash, in the user's own terms, and a pattern that works.

use super::{Clash, Prover, Signs};
use crate::advice::Mender;
use crate::advice::edits::{Edit, compile_with, with_edits};
use crate::advice::proof::Possibility;
use crate::compile::{Extent, Kind, Look, Op, Start, Tree, Visibility};
use crate::engine::Engine;
use crate::syntax::builtins::{Place, Scan};
use crate::syntax::{self, Diagnostic, Form, Source, Sources, Span};
use crate::text::{CharSet, quoted};

/// What to say of a clash.
struct Words {
    label: String,
    help: String,
    /// The change that the help proposes. Neither is shown unless it proves to work.
    edit: Option<Edit>,
}

impl Words {
    fn new(label: impl Into<String>, help: impl Into<String>) -> Self {
        Words { label: label.into(), help: help.into(), edit: None }
    }

    fn with(self, edit: Edit) -> Self {
        Words { edit: Some(edit), ..self }
    }
}

impl Prover {
    /// `None` if only an odd sign can match, and yet no usual mend shows that to be a mistake.
    pub(super) fn explain(&mut self, clash: &Clash, statement: &Tree) -> Option<Box<Diagnostic>> {
        let (engine, components) = (clash.row.engine, &clash.row.components[clash.part.clone()]);
        let index = engine.grammar.statements.iter().position(|other| std::ptr::eq(&**other, statement))?;
        let typed = components.iter().rfind(|component| is_typed(component));
        let span = typed.map_or(statement.span, |component| component.span);
        let mender = Mender::new(engine, self.newline);
        let mended = mender.find(|mended| self.can_match(mended, index));
        let warning = Diagnostic::warning(
            span,
            match clash.signs {
                Signs::Anywhere => "this pattern can never match",
                Signs::Plausible => {
                    mended.as_ref().map(|_| "this pattern can never match, unless the number has a sign")?
                }
            },
        );

        let mut across_lines = Prover { newline: None, ..*self };
        if self.newline.is_some()
            && across_lines.decide(&clash.row, clash.part.clone(), clash.signs) == Possibility::Possible
        {
            let mut warning = warning.label("a line is searched without its line end");
            warning.help.extend(mended.map(|mended| format!("write {}", mended.text())));
            return Some(warning.help("to match across lines, give -U; the end of a line is RPOS(0)"));
        }
        let Words { label, help, edit } = words(components, engine);
        let works = |edit: &Edit| {
            let mended = compile_with(&engine.sources, engine.grammar.options, std::slice::from_ref(edit));
            mended.is_some_and(|mended| self.can_match(&mended, index))
        };
        let shown = |edit: Edit| with_edits(&engine.sources, std::slice::from_ref(&edit)).unwrap_or(edit.text);
        let is_proposal = edit.is_some();
        Some(match (edit.filter(works).map(shown), mended) {
            (Some(text), _) => warning.label(label).help(format!("{help}: {text}")),
            (None, Some(mended)) => warning.label(mended.reason()).help(format!("write {}", mended.text())),
            (None, None) if is_proposal => warning.label(label),
            (None, None) => warning.label(label).help(help),
        })
    }
}

/// False for what an option or `&ANCHOR` has added.
fn is_typed(component: &Tree) -> bool {
    component.span.start < component.span.end
}

fn is_library_line(component: &Tree, engine: &Engine) -> bool {
    matches!(&component.kind, Kind::Scope(scope, body) if scope.visibility == Visibility::Open && engine.sources.is_library(body.span))
}

fn words(components: &[&Tree], engine: &Engine) -> Words {
    let (first, last) = (components[0], components[components.len() - 1]);
    let spelling = |component: &Tree| engine.sources.spelling(component.span);
    if components.len() == 1 {
        return alone(first, engine);
    }
    let (cause, next) = (spelling(first), components[1]);
    let is_token =
        |component: &&&Tree| matches!(&component.kind, Kind::Scope(scope, _) if scope.visibility == Visibility::Veiled);
    match (first.primitive(), last.primitive()) {
        _ if !is_typed(first) || !is_typed(last) => {
            let (option, extent) = match engine.grammar.options.extent {
                Extent::Any => ("&ANCHOR", "start at position 0"),
                Extent::Words => ("-w", "have no word character on either side"),
                Extent::Subject | Extent::Lines => ("-x", "be the whole line"),
            };
            Words::new(
                format!("under {option} a match must {extent}, and this rules that out"),
                format!("leave out {option}"),
            )
        }
        (_, Some(Op::Place(Place::Pos | Place::Tab, _))) => Words::new(
            "the cursor is always past this position by now",
            "POS and TAB count from the start of the subject",
        ),
        (Some(Op::Scan(scan, set)), _) if scan.complements() && *scan != Scan::NotAny => {
            let (what, step) = step_over(&set.set);
            Words::new(format!("{cause} stops before {what}, where this cannot match"), "step over it")
                .with(Edit::before(with_openers(next.span, engine), &format!("{step} ")))
        }
        (Some(op @ Op::Scan(Scan::Span | Scan::Nspan, _)), _) => Words::new(
            format!("{cause} has already taken every character that this could match"),
            format!("{} gives nothing back; SOME(ANY(...)) does", op.name()),
        ),
        (Some(op @ (Op::Rem | Op::Place(Place::Rpos | Place::Rtab, 0))), _) => {
            let label = format!("nothing is left of the subject after {cause}");
            match op {
                Op::Place(Place::Rpos, _) => {
                    Words::new(label, "the end of a line, under -U, is EOL; its start is POS(0)")
                }
                _ => Words::new(label, "ARB takes only as much as the rest allows")
                    .with(Edit::replace(first.span, "ARB")),
            }
        }
        _ if let Some(line) = [first, last].into_iter().find(|component| is_library_line(component, engine)) => {
            Words::new(
                format!("{} takes the whole line", spelling(line)),
                "to ask more of that line, look ahead from its start, as in AHEAD(PAST(P)) SYSLOG",
            )
        }
        _ => {
            let before: Vec<_> =
                components[..components.len() - 1].iter().map(|component| spelling(component)).collect();
            let label = format!("this cannot come right after {}", before.join(" "));
            match components.iter().find(is_token).map(|token| spelling(token)) {
                Some(token) => Words::new(
                    label,
                    format!("{token} never matches just a part of a longer token; LOOSE({token}) does"),
                ),
                None => Words::new(label, "for any text between them, put in ARB")
                    .with(Edit::before(with_openers(last.span, engine), "ARB ")),
            }
        }
    }
}

/// The words for a component that matches nothing, wherever it stands.
fn alone(component: &Tree, engine: &Engine) -> Words {
    let typed = engine.sources.text(component.span);
    match (&component.kind, arguments(component.span, engine).as_deref()) {
        (Kind::Both(..), Some([first, second])) => {
            let both = format!("AHEAD(PAST({first})) AHEAD(PAST({second}))");
            Words::new("no text matches both parts at once", "for a line that has both, in either order")
                .with(Edit::replace(component.span, &format!("POS(0) {both}")))
        }
        (Kind::Except(..), _) => {
            Words::new("the second part matches all that the first does", "make the second part narrower")
        }
        (Kind::Leaf(Op::Fail), _) if !typed.trim_start_matches('&').eq_ignore_ascii_case("FAIL") => Words::new(
            "a test here fails before the search starts",
            "a test of what was matched needs `*`, as in INT $ n *GT(n, 5)",
        ),
        (Kind::Leaf(Op::Fail | Op::Abort), _) => {
            Words::new("this is a built-in pattern that always fails", format!("to match the text, write \"{typed}\""))
        }
        (Kind::Look(Look::Not, _), _) => Words::new(
            "what it rules out matches everywhere",
            "a pattern that can be empty always matches; for lines without P, give -v",
        ),
        _ if engine.grammar.options.start == Start::Anchored => {
            Words::new("this cannot match at position 0", "leave out --anchor")
        }
        _ => Words::new("no text matches this", "--why shows where it goes wrong on a line"),
    }
}

/// What a `BREAK` stops before, in words and as a pattern. `passed` is what it moves over.
fn step_over(passed: &CharSet) -> (String, String) {
    match passed.clone().complement().few(1).as_deref() {
        Some(&[only]) if only != '"' && !only.is_control() => {
            (quoted(only.to_string().as_bytes()), format!("\"{only}\""))
        }
        _ => ("a character of its set".to_owned(), "LEN(1)".to_owned()),
    }
}

/// A component's span, from any `(` or `NOCASE(` that it is the first thing in.
fn with_openers(span: Span, engine: &Engine) -> Span {
    let mut before = &engine.sources.get(span.source).text[..span.start as usize];
    while let Some(opened) = before.trim_end().strip_suffix('(') {
        before = opened.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    }
    Span { start: before.len() as u32, ..span }
}

/// The arguments of the call at `span`, as they were typed.
fn arguments(span: Span, engine: &Engine) -> Option<Vec<String>> {
    let call = Sources(vec![Source::argument(engine.sources.text(span))]);
    let module = syntax::parse(call.iter(), engine.grammar.options.dialect).ok()?;
    let Form::Call(_, arguments) = &module.patterns.first()?.0.form else { return None };
    Some(arguments.iter().map(|argument| call.text(argument.span).to_owned()).collect())
}
