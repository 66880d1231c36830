//! The parsed form of a source. It does not yet say what is a pattern and what is a value.

use super::Span;
use crate::value::{Function, Number, Relation};

#[derive(Debug, Default)]
pub struct Module<'s> {
    pub definitions: Vec<Definition<'s>>,
    /// The statements that are patterns, each with the number of definitions before it.
    pub patterns: Vec<(Expression<'s>, usize)>,
    pub settings: Vec<Setting<'s>>,
    pub test: Option<Test<'s>>,
}

/// A test of a record.
#[derive(Debug)]
pub enum Test<'s> {
    All(Vec<Test<'s>>),
    Any(Vec<Test<'s>>),
    Not(Box<Test<'s>>),
    Compare(Relation, [Expression<'s>; 2]),
    /// `address in subnet`
    Within([Expression<'s>; 2]),
    /// `value in (A, B)`
    Among(Expression<'s>, Vec<Expression<'s>>),
    /// `value ? pattern`. The pattern is the one with this number among the module's.
    Matches(Expression<'s>, usize),
    /// A predicate, or a name. As the whole of an expression, it can be any value.
    Holds(Expression<'s>),
}

/// `&KEYWORD = value`
#[derive(Debug)]
pub struct Setting<'s> {
    /// Its text is without the `&`.
    pub keyword: Name<'s>,
    pub value: Expression<'s>,
    /// The number of definitions before it.
    pub visible: usize,
}

#[derive(Debug)]
pub struct Definition<'s> {
    pub name: Name<'s>,
    pub parameters: Vec<Name<'s>>,
    pub body: Expression<'s>,
}

impl Definition<'_> {
    /// Whether all of it is inside one `FENCE`.
    pub fn is_fenced(&self) -> bool {
        matches!(&self.body.form, Form::Call(name, _) if name.text == "FENCE")
    }

    /// In the library, this tells a whole line from a token.
    pub fn captures(&self) -> bool {
        self.body.holds(|form| matches!(form, Form::Capture(..) | Form::Indirect(_)))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Name<'s> {
    pub text: &'s str,
    pub span: Span,
}

#[derive(Debug)]
pub struct Expression<'s> {
    pub form: Form<'s>,
    pub span: Span,
}

#[derive(Debug)]
pub enum Form<'s> {
    Text(&'s str),
    Number(Number),
    Name(&'s str),
    /// `&NAME`, without the `&`.
    Keyword(&'s str),
    Call(Box<Name<'s>>, Box<[Expression<'s>]>),
    /// An operator on values, with its operands.
    Operation(Function, Box<[Expression<'s>]>),
    /// `*E`
    Deferred(Box<Expression<'s>>),
    /// `@name`
    Cursor(Box<Name<'s>>),
    /// `P . name` or `P $ name`
    Capture(Assignment, Box<(Expression<'s>, Name<'s>)>),
    /// `P . *$key`, with `P` and then `key`.
    Indirect(Box<[Expression<'s>; 2]>),
    Concatenation(Box<[Expression<'s>]>),
    Alternation(Box<[Expression<'s>]>),
    /// `(A, B)`: the first that does not fail.
    Selection(Box<[Expression<'s>]>),
    /// `value ? pattern`
    Match(Box<[Expression<'s>; 2]>),
    Action(Box<[ActionStatement<'s>]>),
}

/// When a capture is assigned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assignment {
    /// `.`: once the whole match has succeeded.
    Conditional,
    /// `$` and `@`: at once.
    Immediate,
}

#[derive(Debug)]
pub struct ActionStatement<'s> {
    pub target: Option<Target<'s>>,
    pub value: Expression<'s>,
    pub span: Span,
}

/// What an action assigns to.
#[derive(Debug)]
pub enum Target<'s> {
    Variable(Name<'s>),
    /// `$key`: the field that the value of `key` names.
    Indirect(Expression<'s>),
}

impl<'s> Expression<'s> {
    /// Whether this expression, or any inside it, passes a test.
    pub fn holds(&self, test: impl Fn(&Form<'s>) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |part| found |= test(&part.form));
        found
    }

    /// The names that it assigns itself, apart from those that its parts do.
    pub fn targets(&self) -> impl Iterator<Item = Name<'s>> {
        let (own, statements) = match &self.form {
            Form::Cursor(name) => (Some(**name), &[][..]),
            Form::Capture(_, capture) => (Some(capture.1), &[][..]),
            Form::Action(statements) => (None, &statements[..]),
            _ => (None, &[][..]),
        };
        own.into_iter().chain(statements.iter().filter_map(|statement| match statement.target {
            Some(Target::Variable(name)) => Some(name),
            Some(Target::Indirect(_)) | None => None,
        }))
    }

    /// Visits this expression and all those inside it.
    pub fn walk(&self, visit: &mut impl FnMut(&Expression<'s>)) {
        visit(self);
        self.each_part(&mut |part| part.walk(visit));
    }

    /// Visits the expressions that this one is made of.
    pub fn each_part(&self, visit: &mut dyn FnMut(&Expression<'s>)) {
        match &self.form {
            Form::Text(_) | Form::Number(_) | Form::Name(_) | Form::Keyword(_) | Form::Cursor(_) => {}
            Form::Call(_, items)
            | Form::Operation(_, items)
            | Form::Concatenation(items)
            | Form::Alternation(items)
            | Form::Selection(items) => items.iter().for_each(visit),
            Form::Match(operands) | Form::Indirect(operands) => operands.iter().for_each(visit),
            Form::Deferred(inner) => visit(inner),
            Form::Capture(_, capture) => visit(&capture.0),
            Form::Action(statements) => {
                for statement in statements {
                    if let Some(Target::Indirect(key)) = &statement.target {
                        visit(key);
                    }
                    visit(&statement.value);
                }
            }
        }
    }
}
