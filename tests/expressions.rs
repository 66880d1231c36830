//! Expressions in lists and templates, `in`, and keywords such as `&time` in tests.

mod common;

use common::{Folder, output, search, snobgrep};
use predicates::prelude::*;
use predicates::str::contains;

fn fields(reader: &str, list: &str, input: &str) -> String {
    output(&[reader, "--fields", list], input)
}

#[test]
fn a_value_keeps_its_type_and_is_exact() {
    let list = "a + b as sum, a > b as more, (c, a) as some, (a + b) \"%\" as text, LPAD(d / 4.0, 4, \"0\") as pad, 1 / z as none";
    assert_eq!(
        output(&["JSONL", "--json=flat", "--fields", list], r#"{"a":0.1,"b":0.2,"c":null,"d":2,"z":0}"#),
        "{\"sum\":0.3,\"more\":false,\"some\":0.1,\"text\":\"0.3%\",\"pad\":\"00.5\",\"none\":null}\n"
    );
    assert_eq!(fields("LOGFMT", "d * 2, s / 1KiB, d / 500ms", "d=1m3s s=1MiB\n"), "126\t1024\t126\n");
    assert_eq!(
        output(&["CSV", "--csv", "--fields", "a * 2, \"=\" a as 'x, y'"], "a;b\n1,5;x\n"),
        "a * 2,\"x, y\"\n3,\"'=1,5\"\n"
    );
}

#[test]
fn templates_take_expressions() {
    assert_eq!(output(&["LOGFMT", "--format", "{\"}\" a} {a - b}{{{a-b}}}"], "a=5 b=3 a-b=x\n"), "}5 2{x}\n");
    assert_eq!(output(&["-o", "--replace", "{2 * &match}@{&line + 1}", "INT"], "x\n3 4\n"), "6@3\n8@3\n");
    assert_eq!(output(&["TWICE(X) = X X; WORD . w", "--format", "{TWICE(w)}"], "ab\n"), "abab\n");
    search(&["LOGFMT", "--format", "{\"a\": {a}}"], "").code(2).stderr(contains("'{{\"a\": {a}}}'"));
}

#[test]
fn a_dropped_remainder_draws_one_warning_where_it_is_printed() {
    let input = "a=2000 b=4\na=1500 b=7\na=1 b=2\n";
    search(&["LOGFMT", "--fields", "a / 1000"], input).stdout("2\n1\n0\n").stderr(
        "snobgrep: (standard input):2: warning: --fields: 1500 / 1000 drops its remainder, since both are whole numbers; \
         to keep it, write 1000.0\n",
    );
    search(&["LOGFMT", "--format", "{a / b}"], input).stderr(contains("1.0 * a / b"));
    assert_eq!(output(&["LOGFMT", "--by", "a / 1000"], input), "0\t1\n1\t1\n2\t1\n");
}

#[test]
fn values_that_cannot_be_used_are_counted() {
    search(&["LOGFMT", "--fields", "a + 1"], "a=1\na=-\nb=1\na=x\na=y\n").code(0).stdout("2\n\n\n\n\n").stderr(
        contains(":4: warning: --fields: \"x\" is not a number, so the expression has no value")
            .and(contains("--fields: warning: 2 values of `a` could not be used")),
    );
    search(&["LOGFMT", "--fields", "t + 5"], "t=2025-03-03\n").stderr(contains("5 is not a duration"));
}

#[test]
fn headings_with_marks_are_still_names() {
    let header = "Price (USD),Size(kB),Time(ms),Driver's name,Days in stock,Cost / Unit,Profit / Loss (%),x1,x";
    let list = header.replace("x1,x", "x + 1");
    assert_eq!(fields("CSV", &list, &format!("{header}\n1,2,3,4,5,6,7,8,9\n")), "1\t2\t3\t4\t5\t6\t7\t10\n");
    search(&["CSV", "--fields", "Known as name"], "Known as name,b\n1,2\n")
        .code(2)
        .stderr(contains("`$\"Known as name\"`"));
    search(&["CSV", "--fields", "a * ("], "a,b\n1,2\n").code(2).stdout("").stderr(contains("unmatched parenthesis"));
}

#[test]
fn a_failed_attempt_at_an_expression_is_explained() {
    search(&["INT . n", "--fields", "n*2"], "").code(2).stderr(contains("a blank on each side"));
    search(&["INT . n", "--fields", "round(n)"], "").code(2).stderr(contains("unknown function `round`"));
    search(&["LOGFMT", "--fields", "round(n)"], "n=1\n").stderr(contains("there is no function `round`"));
    search(&["LOGFMT", "--by", "n>1"], "n=1\n").stderr(contains("a blank on each side"));
    search(&["LOGFMT", "--where", "&lines ? 'x'"], "").code(2).stderr(contains("--having"));
}

#[test]
fn a_path_with_every_element_gives_a_value_for_each() {
    let input = r#"{"tax":2,"items":[{"n":2,"price":1.5},{"n":1},{"n":3,"price":10}],"tags":[1]}"#;
    assert_eq!(fields("JSONL", "items[].n * items[].price * tax, items[].n > 2", input), "[6,null,60]\ttrue\n");
    search(&["JSONL", "--fields", "items[].n + tags[]"], input).code(2).stderr(contains("different arrays"));
}

#[test]
fn times_are_printed_alike_and_can_be_subtracted() {
    let input = "[03/Mar/2025:09:14:02 +0100] a\n2025-03-03 09:14:02,500 b\nMar  3 09:14:02 c\n  at d\n";
    assert_eq!(
        fields("''", "&time, &time + 90s", input),
        "2025-03-03T09:14:02+01:00\t2025-03-03T09:15:32+01:00\n2025-03-03T09:14:02.500\t2025-03-03T09:15:32.500\n\
         03-03T09:14:02\t03-03T09:15:32\n\t\n"
    );
    let mut unix = snobgrep(&["JSONL", "--fields", "&time, &time - start"]);
    let input = r#"{"ts":1740992400250,"start":"2025-03-03T08:59:00Z"}"#;
    unix.env("TZ", "IST-5:30").write_stdin(input).assert().stdout("2025-03-03T14:30:00.250+05:30\t60.25\n");
    let dates = ["CSV", "--time-format=%d/%m/%Y", "--fields", "(b - a) / 1d"];
    assert_eq!(output(&dates, "a,b\n01/02/2025,01/03/2025\n"), "28\n");
    search(&["''", "--fields", "&time"], "x\n").code(2).stderr(contains("&time needs a time"));
}

#[test]
fn a_list_has_values_and_subnets() {
    let input = "x=10.1.2.3\nx=::1\nx=192.0.2.1\nx=5e2\nx=1m\nx=a/b\n";
    let selected = |test: &str| search(&["LOGFMT", "--fields=x", "-s", "--where", test], input);
    selected(r#"x in ("10.0.0.0/8", "::1", "a/b", 500, 60s)"#).stdout("10.1.2.3\n::1\n5e2\n1m\na/b\n");
    selected(r#"x not in("10.0.0.0/8", "::/0","5e2","1m")"#).stdout("192.0.2.1\na/b\n");
    selected("x in (500) and missing not in (1, 2)").stdout("5e2\n");
    selected(r#"x in ("10.0.0.0/33")"#).code(2).stderr(contains("is not a subnet"));
    selected("x in (1,)").code(2).stderr(contains("a value is missing"));
}

#[test]
fn a_test_can_read_each_keyword() {
    let text = "09:00 ab cd\n09:01 ef\n".repeat(5000);
    let folder = Folder::with(&[("one", text.as_bytes()), ("two", b"09:01 gh\n")]);
    let count = |test: &str| folder.search(&["-ch", "SPAN(&LCASE)", "--where", test, "one", "two"]);
    count("&match == 'cd'").stdout("5000\n0\n");
    count("&subject ? 'cd' and &match == 'ab'").stdout("5000\n0\n");
    count("&path == 'one' and &line > 9990").stdout("10\n0\n");
    count("&time == '09:01:00'").stdout("5000\n1\n");
    folder.search(&["--why", "WORD", "--where", "&line > 1", "two"]).stdout(contains("&line is 1"));
}

fn access_line(url: &str, more: &str) -> String {
    format!("192.0.2.1 - - [03/Mar/2025:09:14:02 +0000] \"GET {url} HTTP/1.1\" 200 6 \"-\" \"curl rt=9\"{more}\n")
}

#[test]
fn an_access_log_has_the_parts_of_its_url_and_what_follows_its_usual_fields() {
    let with =
        |list, url, more| output(&["ACCESS_LOG", "--typed", "--json=flat", "--fields", list], access_line(url, more));
    assert_eq!(with("url_path,url_query", "/a?b=1?c", ""), "{\"url_path\":\"/a\",\"url_query\":\"b=1?c\"}\n");
    assert_eq!(
        with("url_path,url_query,rest", "http://host:80/a", ""),
        "{\"url_path\":\"/a\",\"url_query\":null,\"rest\":null}\n"
    );
    assert_eq!(with("rest", "/", "  \"-\" x=1"), "{\"rest\":\"\\\"-\\\" x=1\"}\n");
    for (more, seconds) in [
        (" 0.250", "0.25"),
        (" \"10.0.0.1, 1.500\" 0.250 0.248 .", "0.25"),
        (" 517 0.004 [shop-web-80] [] 10.0.0.2:80 6 0.003 200 a1", "0.004"),
        (" urt=\"1.400\" \"rt=7\" 0.100 rt=1.500", "1.5"),
        (" request_time=\"2\"", "2"),
        (" \"-\" \"0.300\"", "0.3"),
        (" \"-\" 3", "3"),
        (" 410 2300", "null"),
        (" 10.100.0.1", "null"),
        ("", "null"),
    ] {
        assert_eq!(with("request_time", "/", more), format!("{{\"request_time\":{seconds}}}\n"), "{more}");
    }
}

#[test]
fn an_extra_field_gives_way_to_the_users_own_names() {
    let line = access_line("/a?b", " rest=x");
    let csv = output(&["ACCESS_LOG", "--csv", "--where", "url_path == '/a'"], &line);
    assert!(csv.contains("referer,agent\n192"), "{csv}");
    assert_eq!(output(&["ACCESS_LOG", "--and=LEN(3) . rest", "--fields=rest,url_query"], &line), "192\tb\n");
    assert_eq!(output(&["ACCESS_LOG", "--and=LOGFMT", "--fields=rest"], &line), "x\n");
    assert_eq!(output(&["rest = 'GET'; ACCESS_LOG", "-c", "--where=method == rest"], &line), "1\n");
    assert_eq!(output(&["ACCESS_LOG", "--captures", "--fields=url_path"], &line), "url_path=/a\n");
    let saved = "snobgrep --list ACCESS_LOG > own.sno; snobgrep --use own.sno ACCESS_LOG --fields url_path log";
    Folder::with(&[("log", line.as_bytes())]).shell(saved).stdout("/a\n");
}
