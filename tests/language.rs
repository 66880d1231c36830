//! The parts of the language that the conformance vectors do not reach.

mod common;

use common::{check, first};
use snobgrep::Pattern;

#[test]
fn blanks_comments_and_continuations() {
    check(&[
        (r#""a"|"b""#, "b", "b"),
        ("N = 1; LEN(N+1)", "abc", "ab"),
        (r#"SPAN (" ").x"#, "a  b", "   x=  "),
        (r#"FENCE ("b")"#, "ab", "-"),
        (r#"FENCE("b")"#, "ab", "b"),
        (r#"BAL ("b")"#, "(a)b", "(a)b"),
        ("A =\n \"a\" # one\n | \"b\" |\n \"c\"\n(A\nA)", "xcb", "cb"),
        ("\"x\"\n\"y\"", "yx", "y"),
        (r#"span(&digits) . rem Rem . REM"#, "a12b", "12b rem=12 REM=b"),
    ]);
    assert!(Pattern::new("N = 3; LEN(N -1)").unwrap_err().to_string().contains("a number is needed"));
}

#[test]
fn names_and_definitions() {
    check(&[
        (r#"A = "x"; A = A "y"; A"#, "xy", "xy"),
        (r#"A = "x"; B = A *A; A = "y"; B"#, "xxy", "xy"),
        (r#"B = A A; A = "x"; B"#, "xx", "xx"),
        (r#"ARB = "q"; ARB"#, "aq", "q"),
        (r#"_DIGIT = "z"; IPV4 . ipv4"#, "1.2.3.4", "1.2.3.4 ipv4=1.2.3.4"),
        (r#"INT = "one"; INT"#, "1 one", "one"),
        (r#"LIST(P, S) = P OPT(S *LIST(P, S)); LIST(INT, ",") ";" LIST(WORD, "/")"#, "1,2;a/b", "1,2;a/b"),
        (r#"RUN(S) = SPAN(S &DIGITS); RUN("ab")"#, "-a1b-", "a1b"),
        (r#"OVER(V, N) = *GT(V, N); INT $ n OVER(n, 5)"#, "3 7", "7 n=7"),
        (r#"FIELD(NAME) = NBREAK(",") . NAME; FIELD(a) "," FIELD(b)"#, "1,2", "1,2 a=1 b=2"),
        (r#"TWICE(V) = LEN(1) $ V *V; TWICE(c) *DIFFER(c, "a")"#, "aabb", "bb c=b"),
        (r#"KEEP(p) = p . p; KEEP(INT)"#, "a12", "12 p=12"),
        (r#"ANYCASE(P) = NOCASE(P); ANYCASE("é" NOTANY("x"))"#, "ÉX Éy", "Éy"),
    ]);
}

#[test]
fn keyword_sets() {
    check(&[
        ("SPAN(&UPPER) SPAN(&LOWER)", "aЖЖжa", "ЖЖжa"),
        (r#"SPAN(&LETTERS &DIGITS "_")"#, "-中_1é-", "中_1é"),
        ("SPAN(&WORD) ANY(&SPACE)", "é_1\u{A0}", "é_1\u{A0}"),
        ("SPAN(&HEX) SPAN(&PUNCT)", "xfF0~!x", "fF0~!"),
        ("&QUOTE &TAB &NL &APOS", "\"\t\n'", "\"\t\n'"),
        (r#"SPAN(RANGE("а", "я"))"#, "Ябюё", "бю"),
        ("&UCASE", "ABCDEFGHIJKLMNOPQRSTUVWXYZ", "ABCDEFGHIJKLMNOPQRSTUVWXYZ"),
    ]);
}

#[test]
fn an_invalid_byte_is_one_character_that_only_the_alphabet_holds() {
    let end = |source| Pattern::new(source).unwrap().find(b"\xE4\xB8\xC3\xA9").unwrap().map(|found| found.range());
    assert_eq!(end("POS(2) LEN(1)"), Some(2..4));
    assert_eq!(end("SPAN(&ALPHABET)"), Some(0..4));
    assert_eq!(end("SPAN(&LETTERS)"), Some(2..4));
    assert_eq!(end(r#"BREAK("é")"#), Some(0..2));
}

#[test]
fn values() {
    let cases = [
        ("7 / 2", "3"),
        ("-7 / 2", "-3"),
        ("REMDR(-7, 2)", "-1"),
        ("2 + 3 * 4 - 1", "13"),
        ("7 / 2.0", "3.5"),
        (r#"(1.5 + 1.5) "!""#, "3.!"),
        (r#"" 12" + "" + "1e1""#, "22"),
        (r#"SIZE("é中")"#, "2"),
        (r#"TRIM(" a  ") "|""#, " a|"),
        (r#"DUPL("ab", 3)"#, "ababab"),
        (r#"REPLACE("héllo", "él", "e中")"#, "he中中o"),
        (r#"REVERSE("aé中")"#, "中éa"),
        (r#"SUBSTR("aé中z", 2, 2) SUBSTR("abc", 3)"#, "é中c"),
        (r#"LPAD(7, 3, "0") RPAD("é", 2) CHAR(233)"#, "007é é"),
        (r#"LLT("10", "9") GT("10", "9") DIFFER(1, "1") IDENT("") INTEGER("-3") ~EQ(1, 2) ?1 "yes""#, "yes"),
    ];
    for (expression, value) in cases {
        assert_eq!(first(&format!("{{ v = {expression} }}"), ""), format!(" v={value}"), "{expression}");
    }
    assert_eq!(first(r#"{ v = 1; v = SUBSTR("a", 3, 1); v = LGT("a", "b") 2 }"#, ""), " v=1");
}

#[test]
fn deferred_evaluation() {
    check(&[
        (r#"SPAN(&DIGITS) $ n ":" LEN(*n) . field"#, "3:abcde", "3:abc n=3 field=abc"),
        (r#"INT $ n ":" REP("ab", *n) RPOS(0)"#, "2:ababab 2:abab", "2:abab n=2"),
        (r#"LEN(1) $ q BREAK(*q) *q"#, "|a b|", "|a b| q=|"),
        (r#"POS(0) LEN(1) $ q BREAKX(*q) (LEN(1) $ q) "!""#, "|a|b|!", "|a|b|! q=|"),
        (r#"WORD $ w " " NOCASE(*w)"#, "Été éTÉ", "Été éTÉ w=Été"),
        (r#"LEN(1) $ x *GT(x, 5)"#, "-7", "7 x=7"),
        (r#"NULL $ e SPAN(*e) | "b""#, "b", "b e="),
        (r#"INT $ n *GT(n * n, 0)"#, "9999999999 3", "3 n=3"),
        (r#"INT $ n *GT(6 / n, 0)"#, "0 3", "3 n=3"),
        // All of E is evaluated when the needle reaches the `*`.
        (r#"POS(0) LEN(1) $ x *(LEN(1) $ x x)"#, "aba", "aba x=b"),
        (r#"POS(0) LEN(1) $ x *(EQ(x, 1) "a" | "b")"#, "2b", "-"),
        // A constant test that fails fails its statement.
        (r#"GT(1, 2) "a" | "b""#, "b", "-"),
    ]);
}

#[test]
fn actions_run_in_order_after_the_match() {
    check(&[
        (r#"N = SPAN(&DIGITS) . _n { sum = sum + _n };  N MANY("+" N)"#, "1+20+300", "1+20+300 sum=321"),
        (r#"{ n = n + 1 } "a" "x" | { n = n + 10 } "a""#, "a", "a n=10"),
        (r#"{ PUSH("a"); PUSH("b" 1); v = POP() POP() }"#, "", " v=b1a"),
        ("{ a = 1\n b = a + 1 }", "", " a=1 b=2"),
        (r#"RE("(?<k>[a-z]+)=(?<n>\d+)") { twice = n * 2 }"#, "x=21", "x=21 k=x n=21 twice=42"),
    ]);
    let error = Pattern::new("\"b\" { y = POP() }").unwrap().find("b").unwrap_err();
    assert_eq!(error.to_string(), "in the action { y = POP() } at pattern:1: POP() found the stack empty");
}

#[test]
fn left_recursion_is_longest_first_and_left_associative() {
    check(&[
        (
            r#"T = INT . _n { PUSH(_n) }; E = *E "/" T { _r = POP(); PUSH(POP() / _r) } | T; E { v = POP() }"#,
            "64/4/2",
            "64/4/2 v=8",
        ),
        (r#"E = *E . left "+" LEN(1) | LEN(1); E"#, "a+b+c", "a+b+c left=a+b"),
        (r#"E = *E "+" LEN(1) | LEN(1); E "+c""#, "a+b+c", "a+b+c"),
    ]);
}

#[test]
fn brackets_and_look_around() {
    check(&[
        (r#""<" BAL("()[]") ">""#, "<([)]> <([])>", "<([])>"),
        (r#""(" BAL("()", &QUOTE) ")""#, r#"(a ")\")" b)"#, r#"(a ")\")" b)"#),
        (r#""«" BAL("«»") "»""#, "«a«b»»", "«a«b»»"),
        (r#"AFTER("é") LEN(1) . a NOTAFTER("b")"#, "ébéc", "c a=c"),
        (r#"BEHIND(&DIGITS, "é") LEN(1)"#, "éa1éb", "b"),
        (r#"BOL "b" EOL"#, "ab\nbc\nb\n", "b"),
    ]);
}

#[test]
fn all_matches_skip_an_empty_one_where_the_last_ended() {
    let pattern = Pattern::new(r#"NSPAN("a")"#).unwrap();
    let ranges: Vec<_> = pattern.find_iter("aabéa").map(|found| found.unwrap().range()).collect();
    assert_eq!(ranges, [0..2, 3..3, 5..6]);
}

#[test]
fn the_second_part_of_both_still_sees_the_whole_subject() {
    check(&[
        (r#"POS(0) BOTH(LEN(2), SPAN("a"))"#, "aaa", "-"),
        (r#"POS(0) BOTH(LEN(2), MANY("a") AHEAD("ab"))"#, "aaab", "aa"),
        (r#"POS(0) BOTH(LEN(1), FENCE("ab" | "a"))"#, "ab", "-"),
        (r#"POS(0) BOTH(LEN(3), PAST("abcd" | "c"))"#, "abcd", "-"),
        (r#"POS(0) BOTH(LEN(1), BREAK("b") RPOS(2))"#, "abc", "a"),
        (r#"POS(0) EXCEPT(LEN(1), "a" NOT("bc"))"#, "abc", "a"),
    ]);
}

#[test]
fn the_second_part_of_both_costs_only_the_text_of_the_first() {
    let text = "f(a=[)\nf(b, k=1)\n".repeat(2000);
    let seconds = [
        r#"ARB "x=" ARB"#,
        r#"MANY(LEN(1)) "x" REP(LEN(1), 0, 99999)"#,
        r#"PAST("1x") ARB"#,
        r#"BREAKX("=") "=x""#,
        r#"ARBNO(NOTANY("x")) "x""#,
        r#"ARB BAL("[]") "x""#,
        r#"LEN(1) $ c BREAKX(*c) BREAK(*(c "x")) "x""#,
        r#"MANY(LEN(2)) NSPAN(&ALPHABET) "x""#,
    ];
    for second in seconds {
        let source = format!(r#""f(" EXCEPT(BAL, {second}) ")""#);
        assert_eq!(common::output(&["-Uc", "--max-steps=2000000", &source], &text), "4000\n", "{second}");
    }
}

#[test]
fn the_api_can_be_shared_between_threads_and_nested() {
    fn is_shareable<T: Send + Sync + std::panic::UnwindSafe + std::panic::RefUnwindSafe>(_: &T) {}
    let (pattern, text) = (Pattern::new(r#"SPAN(&DIGITS) . n "x""#).unwrap(), "a 12x 3\n".repeat(20_000));
    is_shareable(&(&pattern, pattern.find_iter(&text), pattern.find(&text)));
    let count = || {
        let inner = |found: &snobgrep::Match| pattern.find(found.as_bytes()).unwrap().unwrap().get("n") == Some(b"12");
        pattern.find_iter(&text).map(Result::unwrap).filter(inner).count()
    };
    assert_eq!(
        std::thread::scope(|scope| [scope.spawn(count), scope.spawn(count)].map(|thread| thread.join().unwrap())),
        [20_000; 2]
    );
    let lines = text.lines().chain(["12 x"]);
    assert_eq!(lines.filter(|line| pattern.is_match(line).unwrap()).count(), 20_000);
}

#[test]
fn a_parameter_names_a_capture_inside_an_argument_too() {
    common::check(&[("G(P) = P; F(N) = G(LEN(1) . N @N); F(x)", "a", "a x=a")]);
}

#[test]
fn unquote_takes_off_quotes_and_escapes() {
    let source = "REM . _s { v = UNQUOTE(_s) }";
    common::check(&[(source, r#""a\"b""#, r#""a\"b" v=a"b"#), (source, r#"'a\n""#, r#"'a\n" v='a\n""#)]);
}

#[test]
fn a_string_in_backquotes_has_no_escapes_and_goes_wherever_a_string_does() {
    assert_eq!(common::first(r#"`"a'\` SPAN(`"'`) . q RE(`\d"`)"#, r#"x"a'\'"1""#), r#""a'\'"1" q='""#);
    let arguments = ["JSONL", r#"--where=a == `"'`"#, r#"--fields=$`b"c`, a `,"` as `d"`"#, "--json=flat"];
    let record = common::output(&arguments, r#"{"a":"\"'","b\"c":1}"#);
    assert_eq!(record.trim_end(), r#"{"b\"c":1,"d\"":"\"',\""}"#);
    assert_eq!(common::output(&["WORD . w", "--format=`{w}` and `{w `}`}`"], "a"), "`a` and `a}`\n");
}

#[test]
fn a_line_that_ends_in_an_equals_sign_is_null_only_before_a_definition() {
    common::check(&[
        ("NIL =\nD = 'a'\nD NIL 'b'", "ab", "ab"),
        ("A =\n\n# none\nB.C =\nF(X) = X\nN =\n&ANCHOR = 1\nF('a') A B.C N", "ab", "a"),
        ("D =\n  'a'\nE =\n  D\n  | 'c'\nE", "ba", "a"),
        ("'a' NIL\nNIL =\n", "a", "a"),
        ("D =\n  'a' { x = 1 }; E = D\nE", "a", "a x=1"),
    ]);
}
