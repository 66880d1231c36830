//! Whatever is typed gives a result or a message, and never a panic.

use std::sync::Arc;

use super::generate::Choices;
use crate::advice::{self, Interest, Usage};
use crate::compile::{Compiled, NodeId, Options, Program};
use crate::engine::{Engine, Rejection, compile_expression, compile_test};
use crate::filter::Need;
use crate::inspect;
use crate::matcher::{Matcher, Repetition, Request};
use crate::output::{Column, Label, LineRole, Outcome, Passage, Prefix, Template, Vocabulary};
use crate::query::{Formula, Purpose, Query, RowCalculator, SidePattern, Test};
use crate::record::{FieldId, FieldSet, FieldValue, RecordBuffer, Wanted};
use crate::scanner::Limits;
use crate::syntax::{Contents, Dialect, Origin, Source, items};
use crate::text::{Division, Newline, Subject, Subjects, visible};

const LIMITS: Limits = Limits { subject: 1 << 16, steps: Some(5000) };
const LABEL: Label =
    Label { prefix: Prefix { path: false, line: false, offset: false }, path: b"file", line: 1, offset: 0 };

/// The lexer, the parser and the resolver, in each way that a source can be read.
pub fn source_is_handled(source: &[u8]) {
    let text = String::from_utf8_lossy(source);
    let ways = [
        (Origin::Argument("pattern"), Dialect::Extended),
        (Origin::File("file".into()), Dialect::Extended),
        (Origin::Argument("pattern"), Dialect::Strict),
    ];
    let accepted = ways.map(|(origin, dialect)| {
        match Engine::new(
            vec![Source { origin, ..Source::argument(&*text) }],
            Options { dialect, ..Options::default() },
        ) {
            Ok(engine) => exercise(engine),
            Err(Rejection { error, sources }) => {
                let message = error.plain(&sources);
                assert!(message.starts_with("error") && !message.contains(['\x1B', '\0', '\r']), "{message:?}");
                return false;
            }
        }
        true
    });
    assert!(accepted[0] || !accepted[2], "only --strict accepts {text:?}");
}

/// The same for the test of `--where`, which is then run, and for an item of a list.
pub fn test_is_handled(test: &[u8]) {
    let main = Source::argument("LEN(1) . x OPT(LEN(9) . A) REM . n");
    let engine = Engine::new(vec![main], Options::default()).expect("a valid pattern");
    item_is_handled(&engine, &String::from_utf8_lossy(test));
    let query = match query_of(&engine, &String::from_utf8_lossy(test), Options::default()) {
        Ok(query) => Arc::new(query),
        Err(Rejection { error, sources }) => return assert!(!error.plain(&sources).contains(['\x1B', '\0', '\r'])),
    };
    let reason = query.reason(&engine, b"\xC3\xA912", None, (b"", 1), LIMITS);
    assert!(reason.ok().flatten().is_none_or(|reason| reason.cause.contains("--where")));
}

/// Compiles it as an expression over a record and over figures, and works it out.
fn item_is_handled(engine: &Engine, item: &str) {
    let without_gaps = |text: &str| text.replace(|c: char| c == ',' || c.is_whitespace(), "");
    assert_eq!(without_gaps(&items::split(item).concat()), without_gaps(item));
    let (item, _) = items::split_alias(item);
    assert!(!items::is_expression(item, |_| false) || items::is_expression(item, |_| true));
    for (contents, purpose) in [(Contents::Expression, Purpose::Printed), (Contents::Figures, Purpose::Row)] {
        let of_records = Query::of(&engine.program);
        let mut query = if purpose == Purpose::Row { of_records.of_rows() } else { of_records };
        let source = Source { contents, ..Source::argument(item) };
        let Ok((compiled, sources)) = compile_expression(vec![source], Options::default(), &mut query.schema) else {
            continue;
        };
        let side = |grammar| SidePattern::joining(Engine::of_grammar(grammar, sources.clone()), &mut query.schema);
        let (patterns, field) = (compiled.patterns.into_iter().map(side).collect(), query.schema.add_computed(item));
        let (computation, parts, lists) = (compiled.body, compiled.parts, Vec::new());
        query.formulas.push(Formula {
            field,
            option: "--fields",
            purpose,
            computation,
            parts,
            patterns,
            lists,
            heading: None,
        });
        let values = ["12", "1.5s", "2025-03-03T09:00:00Z", "\u{E9}"].into_iter().cycle();
        let fill = |record: &mut RecordBuffer| {
            for (field, value) in query.schema.all().zip(values) {
                let slot = record.copy_value(FieldValue::Text(value.as_bytes()));
                record.set(field, slot);
            }
        };
        let mut calculator = RowCalculator::new(&query, Options::default().unit, LIMITS);
        // Reaching a limit is an answer too.
        let _ = calculator.run(&Subject::new(b""), fill);
        assert!(calculator.warnings().all(|warning| !warning.contains(['\x1B', '\0', '\r'])));
    }
}

/// What `--where` with this test asks of a pattern's matches.
pub fn query_of(engine: &Engine, test: &str, options: Options) -> Result<Query, Rejection> {
    let source = Source { contents: Contents::Test, ..Source::argument(test) };
    let mut query = Query::of(&engine.program);
    let (Compiled { body: condition, patterns, .. }, sources) = compile_test(vec![source], options, &mut query.schema)?;
    let side = |grammar| SidePattern::joining(Engine::of_grammar(grammar, sources.clone()), &mut query.schema);
    let patterns = patterns.into_iter().map(side).collect();
    query.tests.push(Test { spelling: String::new(), condition, patterns });
    Ok(query)
}

pub fn linker_is_sound(choices: &[u8]) {
    if let Ok(engine) = Engine::new(vec![Source::argument(Choices(choices).source())], Options::default()) {
        exercise(engine);
    }
}

fn request(need: Need) -> Request {
    Request {
        division: Division::default(),
        need,
        repetition: Repetition::First,
        wanted: Wanted::only(FieldSet::from_iter([FieldId(0)])),
        limits: LIMITS,
    }
}

fn exercise(engine: Engine) {
    let engine = &Arc::new(engine);
    if engine.grammar.trees().map(|tree| tree.size).sum::<u32>() > 2000 {
        return;
    }
    let shown = engine.shown(None);
    check_links(&shown);
    assert!(shown.nodes.len() <= 1 + engine.grammar.trees().map(|tree| tree.size as usize + 1).sum::<usize>());
    let dump: serde_json::Value = serde_json::from_str(&inspect::json(&shown, &engine.sources)).expect("JSON");
    assert_eq!(dump["nodes"].as_array().map(Vec::len), Some(shown.nodes.len() - 1));
    let mut texts = vec![inspect::table(&shown, &engine.sources), inspect::dot(&shown, &engine.sources)];
    texts.extend([inspect::beads(engine), inspect::linking(engine)].map(|text| text.expect("a small pattern")));
    let usage = Usage { newline: Some(Newline::Auto), interest: Interest::Subjects };
    texts.extend(advice::warnings(engine, usage).iter().map(|warning| warning.plain(&engine.sources)));
    let request = request(Need::Verdict);
    for subjects in [Subjects::Lines, Subjects::AcrossLines] {
        let request = Request { division: Division { subjects, ..request.division }, ..request };
        texts.push(inspect::explain(&Matcher::new(engine.clone(), Arc::default(), request), false));
    }
    let why = || inspect::Why::new(engine.clone(), Arc::default(), None);
    let page = inspect::ViewKind::Page(Box::new(inspect::Page::new(engine, why()).expect("a small pattern")));
    for kind in [inspect::ViewKind::Trace, inspect::ViewKind::Why(Box::new(why())), page] {
        let view = inspect::View::new(kind, engine, Limits { steps: Some(200), ..LIMITS }, Default::default(), 1);
        // Reaching the limit is an answer too.
        let _ = view.show(&engine.sources, b"ab(\x1B\xC3\xA9) 12\xFF", None, &LABEL, Outcome::NoMatch, &mut |text| {
            texts.push(text.to_owned())
        });
    }
    assert!(texts.iter().all(|text| !text.contains(['\x1B', '\0', '\r'])), "{texts:?}");
}

/// Every node is reached, alternates lie ahead, and no node is the alternate of two.
fn check_links(program: &Program) {
    let mut is_reached = vec![false; program.nodes.len()];
    let mut is_alternate = is_reached.clone();
    program.entries.iter().chain([&NodeId::FIRST]).for_each(|entry| is_reached[entry.index()] = true);
    for (id, node) in program.numbered() {
        assert!(is_reached[id.index()], "node {id:?} is not reached");
        assert!(
            node.alt == NodeId::NONE || node.alt > id && !std::mem::replace(&mut is_alternate[node.alt.index()], true)
        );
        (is_reached[node.cat.index()], is_reached[node.alt.index()]) = (true, true);
    }
}

pub fn template_is_handled(template: &[u8]) {
    let engine = Engine::new(vec![Source::argument("LEN(1) . n")], Options::default()).expect("a valid pattern");
    let query = Arc::new(Query::of(&engine.program));
    let matcher = Matcher::new(Arc::new(engine), query.clone(), request(Need::Matches));
    let render = |template: &[u8]| {
        let names = &mut Vocabulary { option: "--format", schema: &mut query.schema.clone() };
        let template =
            Template::parse(template, &mut |name| Ok(Column::named(&visible(name.as_bytes()), names)?.selector));
        let (template, mut out) = (template.map_err(|error| error.to_string())?, Vec::new());
        let line = Newline::Auto.line_from(b"xy", 0);
        let (role, outcome) = (LineRole::Selected, Outcome::Match);
        let passage = Passage {
            block: b"xy",
            span: line,
            may_have_several_lines: false,
            trailer: b"",
            label: LABEL,
            role,
            outcome,
        };
        matcher
            .each_match_in(b"xy", line, &mut matcher.workspace(), |found| template.render(&mut out, found, &passage));
        Ok::<_, String>(out)
    };
    assert!(render(template).err().is_none_or(|message| !message.is_empty() && !message.contains('\x1B')));
    let escaped = template.iter().flat_map(|&byte| std::iter::repeat_n(byte, 1 + usize::from(b"{}\\".contains(&byte))));
    assert_eq!(render(&escaped.chain(*b"{n}").collect::<Vec<_>>()), Ok([template, b"x"].concat()));
}
