//! Reading SNOBOL4 as SPITBOL does, where the conformance vectors do not reach.

mod common;

use common::{Folder, check, error_of, output, search};
use predicates::str::contains;

#[test]
fn a_dotted_name_is_one_that_is_defined_or_assigned_in_the_standard_way() {
    check(&[
        (r#"BREAK("=") . KEY.NAME "=" REM . KEY.1"#, "a=b", "a=b KEY.NAME=a KEY.1=b"),
        ("LEN(1) $ A.B *A.B @AT.", "abb", "bb A.B=b AT.=3"),
        (r#"MY.SET = "ab"; SPAN(MY.SET).x"#, "-ab", "ab x=ab"),
        (r#"MY.AB = "ab"; MY.AB.x.y"#, "-ab", "ab x=ab y=ab"),
        (r#"TWO.OF(A.P) = A.P A.P; TWO.OF("a")"#, "aaa", "aa"),
        ("{ n.1 = 2; n.2 = n.1 + 1 }", "", " n.1=2 n.2=3"),
        ("WORD.w", "ab", "ab w=ab"),
        ("WORD .a.b", "ab", "ab a=ab b=ab"),
    ]);
    let folder = Folder::with(&[("defs.sno", b"MY.SET = 'ab'\n"), ("in", b"-ab\n")]);
    folder.search(&["--strict", "--use=defs.sno", "--format={A.B}", "SPAN(MY.SET) . A.B", "in"]).stdout("ab\n");
}

#[test]
fn powers() {
    let cases = [
        ("2 ** 10", "1024"),
        ("2**3**2", "512"),
        ("3 * 2 ** 2", "12"),
        ("-2 ** 2", "4"),
        ("2 ** -1", "0.5"),
        ("4 ** 0.5", "2"),
        (r#""1.5" ** 2"#, "2.25"),
        ("-1 ** 99999999999", "-1"),
    ];
    for (expression, value) in cases {
        check(&[(&format!("{{ v = {expression} }}"), "", &format!(" v={value}"))]);
    }
    check(&[("LEN(1) $ x **x", "abb", "bb x=b")]);
    for (expression, cause) in [("0 ** 0", "undefined"), ("-8 ** 0.5", "undefined"), ("2 ** 63", "overflow")] {
        assert!(error_of(&format!("LEN({expression})")).contains(cause), "{expression}");
    }
}

#[test]
fn an_omitted_argument_is_the_null_string() {
    check(&[
        ("LEN(1) $ n *GT(n)", "07", "7 n=7"),
        ("LEN(1) $ n *LT(, n)", "07", "7 n=7"),
        ("POS() LEN(1) LEN() ARBNO()", "ab", "a"),
        (r#"SUBSTR("abc", 2, ) DUPL("x")"#, "abcx", "bc"),
    ]);
    assert!(error_of("SPAN(,)").contains("the shell took them"));
    assert!(error_of("OPT()").contains("takes 1 argument"));
}

#[test]
fn keywords() {
    check(&[
        (r#"REM = "x"; "a" &REM . r"#, "abc", "abc r=bc"),
        (r#"&ARB &BAL . b &FENCE "!""#, "(a)!", "(a)! b=(a)"),
        (r#"&ANCHOR = 1; &FULLSCAN = 1; "b" | "c""#, "ab", "-"),
        (r#"&ANCHOR = 1; &anchor = 0; "b""#, "ab", "b"),
    ]);
    assert_eq!(output(&["-o", "-e", r#"&ANCHOR = 1; "b""#, "-e", r#""c""#], "abc\nb\n"), "c\nb\n");
    assert!(error_of("&FULLSCAN = 0; REM").contains("cannot be turned off"));
    assert!(error_of("&TRIM = 1; REM").contains("`&TRIM` cannot be assigned"));
}

#[test]
fn a_star_after_a_semicolon_starts_a_comment_only_in_a_file() {
    let folder = Folder::with(&[("p.sno", b" P = 'a' ;* it's Q\n Q = 'b'; *Q\n"), ("in", b"ab\n")]);
    folder.search(&["-of", "p.sno", "in"]).stdout("b\n");
    check(&[(r#"Q = "b";*Q"#, "ab", "b")]);
}

#[test]
fn a_definition_that_fails_leaves_the_old_value() {
    check(&[
        ("N = 3; N = GT(N, 5) 5; N = LT(N, 0) 1; LEN(N)", "abcdef", "abc"),
        ("N = 3; N = GT(N, 2) 5; LEN(N)", "abcdef", "abcde"),
        (r#"P = LEN(1); P = EQ(1, 2) "b"; P"#, "ab", "a"),
        (r#"S = &UPPER; S = EQ(1, 2) "b"; SPAN(S)"#, "bAÉ", "AÉ"),
        (r#"S = EQ(1, 2) "b"; SPAN(S "a") LEN(S)"#, "xab", "a"),
        (r#"N = 1; N = *(GT(1, 2) 5); LEN(N) | "b""#, "ab", "b"),
    ]);
}

#[test]
fn a_definition_is_the_first_value_of_its_variable() {
    check(&[
        (r#"MOST = 10; INT $ n *GT(n, MOST) | "=" INT $ MOST FAIL"#, "5 11", "11 n=11 MOST=10"),
        (r#"MOST = 10; INT $ n *GT(n, MOST) | "=" INT $ MOST FAIL"#, "=2 3", "3 n=3 MOST=2"),
        (r#"W = 2; LEN(*W) . a REM . W"#, "abc", "abc a=ab W=c"),
        (r#"SEP = ","; *(BREAK(SEP) $ SEP SEP)"#, "a,", "a, SEP=a"),
        (r#"R = 0.5; *(LEN(1) $ R LEN(R * 4))"#, "9ab", "9ab R=9"),
        (r#"sum = 100; INT . _n { sum = sum + _n }"#, "5", "5 sum=105"),
        (r#"P = SPAN("ab"); *P $ P "-" *P"#, "-ab-ab", "ab-ab P=ab"),
        (r#"P = SPAN("ab"); *P $ P "-" *P"#, "ab-ba", "-"),
        (r#"P = SPAN("ab"); *P . P"#, "-ab", "ab P=ab"),
    ]);
    // Each search starts from it again.
    assert_eq!(output(&["--all", "--format={W}", "W = 1; LEN(*W) @W"], "abc"), "1\n2\n3\n");
}

#[test]
fn left_recursion_with_its_base_first_is_shortest_first() {
    check(&[
        (r#"L = "x" | *L ",x"; L"#, "x,x,x", "x"),
        (r#"L = "x" | *L . left ",x"; L RPOS(0)"#, "x,x,x", "x,x,x left=x,x"),
        (r#"L = *L ",x" | "x"; L"#, "x,x,x", "x,x,x"),
    ]);
    assert_eq!(output(&["--strict", "-o", "L = 'x' | *L ',x'; L ';'"], "x,x;"), "x,x;\n");
}

#[test]
fn dupl_repeats_a_pattern() {
    check(&[
        ("D = ANY(&DIGITS); DUPL(D . last, 3)", "a1234", "123 last=3"),
        (r#"LEN(1) $ n *DUPL("a" | "b", n)"#, "2bab", "2ba n=2"),
        (r#""a" DUPL(LEN(1), 0)"#, "ab", "a"),
        (r#"DUPL(LEN(1), -1) | "a""#, "a", "-"),
    ]);
}

#[test]
fn a_selection_takes_the_first_item_that_does_not_fail() {
    const KINDS: &str = r#"POS(0) LEN(1) $ k *(IDENT(k, "n") SPAN(&DIGITS) . n, IDENT(k, "r") REM, "?")"#;
    check(&[
        (KINDS, "n12x", "n12 k=n n=12"),
        (KINDS, "r12x", "r12x k=r"),
        (KINDS, "x?", "x? k=x"),
        // Once an item is chosen, a failure to match does not lead to the next.
        (KINDS, "n?", "-"),
        (r#"POS(0) LEN(1) $ k *((EQ(k, 1) "a", EQ(k, 2) "b") | "c")"#, "3c", "-"),
        ("N = 0; LEN((EQ(N, 0) 1, 6 / N))", "abc", "a"),
        (r#"N = 2; (EQ(N, 1) "a", ANY("bc"))"#, "abc", "b"),
        (r#"(EQ(1, 2) "a", EQ(1, 3) "b") | "c""#, "abc", "-"),
        ("INT . n { size = (GT(n, 9) 'big', 'small') }", "12", "12 n=12 size=big"),
        (r#"(("a" ? "b") "x", "y")"#, "xy", "y"),
    ]);
    search(&[r#"("a", "b")"#], "b\n").code(1).stderr(contains(r#"write "a" | "b""#));
}

#[test]
fn a_value_can_be_matched_against_a_pattern() {
    const PAIR: &str = r#"POS(0) BREAK(" ") $ a " " REM $ b "#;
    check(&[
        (&format!("{PAIR} *?(a ? b)"), "concat cat", "concat cat a=concat b=cat"),
        (&format!("{PAIR} *?(a ? b)"), "cat dog", "-"),
        (&format!("{PAIR} *~(a ? POS(0) b | 'x')"), "concat cat", "concat cat a=concat b=cat"),
        // Its value is the part that matched, and its captures are made at once.
        (r#"WORD $ w "=" *(w ? SPAN(&DIGITS))"#, "a12b=12", "a12b=12 w=a12b"),
        (r#"WORD $ w *?(REVERSE(w) ? LEN(1) . z @n) "=" *z"#, "ab=b", "ab=b w=ab z=b n=1"),
        (r#"P = LEN(1) . z; WORD $ w *?(w ? P) *(z | "-")"#, "ab-", "ab- w=ab z=a"),
        (r#"WORD $ w *?(w ? LEN(2) ? RPOS(1) "b")"#, "cc ab", "ab w=ab"),
        (r#"&ANCHOR = 1; REM $ w *?(w ? "b")"#, "ab", "-"),
        ("WORD . w { n = w ? SPAN(&DIGITS) }", "a12", "a12 w=a12 n=12"),
    ]);
    assert_eq!(output(&["WORD $ w *?(w ? LEN(1) . OUTPUT) FAIL"], "ab cd\n"), "a\nc\n");
    search(&["P = *(x ? *P); REM $ x P"], "a\n").code(2).stderr(contains("nested too deeply"));
    search(&["--max-steps=999", "REM $ x *(x ? SUCCEED FAIL)"], "a\n").code(2).stderr(contains("999 steps"));
    search(&[r#""colou" ? "r""#], "color\n").code(1).stderr(contains("OPT(P)"));
}
