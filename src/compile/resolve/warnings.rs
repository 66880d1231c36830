//! The warnings for an expression that is sound, but does not mean what it looks like.

use super::Resolver;
use super::sets::LONGEST_WRITTEN;
use crate::syntax::builtins::{self, Meaning};
use crate::syntax::{
    Diagnostic, Expression, Form, NO_ESCAPED_QUOTES, Name, Span, StringUse, plain_escape, without_escapes,
};
use crate::text::quoted;
use crate::value::{Expr, Function, Number};

impl Resolver<'_> {
    /// `2024-01-02` and `007` are numbers, and so do not match what they look like.
    pub(super) fn warn_of_number(&mut self, text: &[u8], expression: &Expression) {
        let typed = self.sources.text(expression.span);
        if typed.as_bytes() != text && typed.bytes().all(|byte| byte.is_ascii_digit() || b"+-/.".contains(&byte)) {
            let warning =
                Diagnostic::warning(expression.span, format!("this is a number, and matches {}", quoted(text)));
            self.warn(*warning.help(format!("to match it as it is written, put it in quotes: \"{typed}\"")));
        }
    }

    /// A definition may be resolved many times, and a program may make a mistake many times.
    pub(super) fn warn(&mut self, warning: Diagnostic) {
        if self.warnings.len() < 20 && self.warnings.iter().all(|known| known.span != warning.span) {
            self.warnings.push(warning);
        }
    }

    /// `"a-z"` is three characters, which is seldom what was meant.
    pub(super) fn warn_of_range(&mut self, text: &str, span: Span) {
        if text.len() > LONGEST_WRITTEN || !text.contains('-') {
            return;
        }
        let chars: Vec<_> = text.chars().collect();
        let is_range = |first: char, last: char| {
            let alike =
                [char::is_lowercase, char::is_uppercase, char::is_numeric].iter().any(|is| is(first) && is(last));
            alike
                && first.is_ascii() == last.is_ascii()
                && (first..last).nth(1).is_some_and(|second| !chars.contains(&second))
        };
        let Some(&[first, _, last]) = chars.windows(3).find(|three| three[1] == '-' && is_range(three[0], three[2]))
        else {
            return;
        };
        let range = format!("RANGE(\"{first}\", \"{last}\")");
        let help = match (first, last) {
            ('a', 'z') => format!("for the range, write &LCASE or {range}"),
            ('A', 'Z') => format!("for the range, write &UCASE or {range}"),
            ('0', '9') => format!("for the range, write &DIGITS or {range}"),
            _ => format!("for the range, write {range}"),
        };
        let warning = Diagnostic::warning(span, format!("`{first}-{last}` is three characters here, not a range"));
        self.warn(*warning.label(format!("this holds `{first}`, `-` and `{last}`")).help(help));
    }

    /// SPITBOL folds the case of names, so programs write `. output` to print.
    pub(super) fn warn_of_small_letters(&mut self, Name { text, span }: Name) {
        let is_meant = |special: &&str| special.eq_ignore_ascii_case(text) && *special != text;
        if let Some(special) = ["OUTPUT", "TERMINAL"].into_iter().find(is_meant) {
            let warning = Diagnostic::warning(span, format!("`{text}` is an ordinary capture, and prints nothing"))
                .label("names keep their case here")
                .help(format!(
                    "to print what is assigned, write {special}; for a field, another name draws no warning"
                ));
            self.warn(*warning);
        }
    }

    /// `("a", "b")` looks like a choice between patterns, but is always `"a"`.
    pub(super) fn warn_of_idle_items(&mut self, items: &[Expression]) {
        let can_fail = |form: &Form| match form {
            Form::Call(name, _) => {
                builtins::function_named(name.text).is_none_or(|called| matches!(called.meaning, Meaning::Function(_)))
            }
            Form::Operation(..) | Form::Match(_) => true,
            // In a test, a field fails if it is unassigned.
            Form::Name(_) => self.sources.get(items[0].span.source).contents.is_query(),
            _ => false,
        };
        let Some([sure, idle]) = items.array_windows().find(|[item, _]| !item.holds(can_fail)) else { return };
        let [sure_text, idle_text] = [sure, idle].map(|item| self.sources.spelling(item.span));
        let warning = Diagnostic::warning(idle.span, "this is never used")
            .label("(A, B) takes B only if a test in A fails")
            .help(format!("to match either, write {sure_text} | {idle_text}"));
        self.warn(*warning);
    }

    pub(super) fn warn_of_escapes(&mut self, text: &str, span: Span, usage: StringUse) {
        if self.is_in_regex || !text.contains('\\') || text.len() > LONGEST_WRITTEN || self.sources.is_library(span) {
            return;
        }
        let after = &self.sources.get(span.source).text[span.end as usize..];
        if text.ends_with('\\') && after.starts_with(['"', '\'', '#']) {
            let warning = Diagnostic::warning(span, "the string ends at the quote after this `\\`");
            return self.warn(*warning.help(NO_ESCAPED_QUOTES));
        }
        let Some(letter) = plain_escape(text, usage) else { return };
        let mut warning = Diagnostic::warning(span, format!("`\\{letter}` is two characters here, not an escape"))
            .label("strings have no escapes");
        warning.help.extend(without_escapes(self.sources.text(span), usage).map(|spelt| format!("write {spelt}")));
        if text.contains(r"\n") {
            warning = warning.help("a subject holds line ends only under -U; otherwise its end is RPOS(0)");
        }
        if letter.is_uppercase() && usage == StringUse::Set {
            warning = warning.help("NOTANY and NBREAK take what is not in a set, such as &DIGITS, &SPACE or &WORD");
        }
        self.warn(*warning.help(format!(r#"if you do mean a backslash and `{letter}`, part them: "\" "{letter}""#)));
    }

    /// Under `*`, text where a number is needed fails the component on every line.
    pub(super) fn warn_of_text_as_number(&mut self, function: Function, written: &[Expression], operands: &[Expr]) {
        use Function::Numeric;
        if let (Numeric(_), Some(date)) = (function, written.iter().find(|operand| self.is_date(operand))) {
            let warning = Diagnostic::warning(date.span, "this is arithmetic, not a date");
            self.warn(*warning.help("put it in quotes, and compare it as text with LGE, LLT or their kin"));
        }
        let unfit = written.iter().zip(operands).find_map(|(written, operand)| match operand {
            Expr::Text(text) if Number::parse(text).is_none() => Some((written.span, text)),
            _ => None,
        });
        let Some((span, text)) = unfit.filter(|_| function.is_numeric()) else { return };
        let mut warning = Diagnostic::warning(span, format!("{} is not a number, so this always fails", quoted(text)))
            .help("a number has no unit and no separators, as in 1500 or 0.25");
        if let Numeric(relation) = function
            && let Some(lexical) = Meaning::Function(Function::Lexical(relation)).name()
        {
            let arguments: Vec<_> = written.iter().map(|argument| self.sources.text(argument.span)).collect();
            warning =
                warning.help(format!("to compare text, such as ISO times, write *{lexical}({})", arguments.join(", ")));
        }
        self.warn(*warning);
    }

    pub(super) fn is_date(&self, operand: &Expression) -> bool {
        let digits =
            self.sources.text(operand.span).bytes().map(|byte| if byte.is_ascii_digit() { b'0' } else { byte });
        digits.clone().eq(*b"0000-00-00") || digits.eq(*b"0000/00/00")
    }

    /// `"u"? "r"` looks like a regular expression, but is `"u" ?"r"`, which is `"u"`.
    pub(super) fn warn_of_question_mark(&mut self, test: Span, operands: &[Expression]) {
        let before = &self.sources.get(test.source).text[..test.start as usize];
        let is_text = operands.iter().all(|operand| matches!(operand.form, Form::Text(_) | Form::Keyword(_)));
        if is_text && before.ends_with(['"', '\'', '`', ')']) {
            let warning = Diagnostic::warning(test, "this `?` makes nothing optional")
                .label("it tests what follows it, which is then not matched");
            self.warn(*warning.help("for an optional pattern, write OPT(P)"));
        }
    }
}
