//! `--suggest`: what it finds, that its commands do what it says, and that they are safe to paste.

mod common;

use std::io::Write;

use common::{BINARY, Folder, output, search, snobgrep};
use predicates::str::{contains, starts_with};
use serde::Deserialize;

#[derive(Debug, Deserialize, PartialEq)]
struct Suggestion {
    count: usize,
    example: String,
    pattern: String,
    args: Vec<String>,
}

fn parse(json: &[u8]) -> Vec<Suggestion> {
    serde_json::Deserializer::from_slice(json).into_iter().map(Result::unwrap).collect()
}

/// The suggestions for a small input, each of which has been seen to select as many lines as it says, with no warning.
#[track_caller]
fn suggestions(options: &[&str], input: impl AsRef<[u8]>) -> Vec<Suggestion> {
    let found = parse(&search(&[&["--suggest", "--json"], options].concat(), &input).success().get_output().stdout);
    for Suggestion { count, args, .. } in &found {
        let args: Vec<_> = args.iter().map(String::as_str).chain(["-c"]).collect();
        assert_eq!(output(&args, &input), format!("{count}\n"), "{args:?}");
    }
    found
}

#[track_caller]
fn patterns(input: impl AsRef<[u8]>) -> Vec<String> {
    suggestions(&[], input).into_iter().map(|suggestion| suggestion.pattern).collect()
}

#[test]
fn what_varies_is_the_narrowest_token_under_a_name_from_its_surroundings() {
    let cases = [
        ("took 38ms\ntook 7ms", r#""took " INT . took "ms""#),
        ("load=0.5\nload=12", r#""load=" NUMBER . load"#),
        ("to 10.0.0.1:80\nto 10.0.0.2:443", r#""to " IPV4 . to ":" INT . port"#),
        ("peer ::1 left\npeer 2001:db8::7 left", r#""peer " IPV6 . peer " left""#),
        ("opened /etc/hosts\nopened /tmp/a", r#""opened " PATH . opened"#),
        ("2025-03-03 09:00:01 up\n2025-03-04 10:00:02 up", r#"TIMESTAMP . time " up""#),
        ("freed blk_-12\nfreed blk_7", r#""freed blk_" INT . blk"#),
        ("added user ann\nadded user bob", r#""added user " WORD . user"#),
        ("copied 1 of 3\ncopied 2 of 4", r#""copied " INT . copied " of " INT . number"#),
        ("at [03/Mar/2025:09:14:02 +0000]\nat [04/Mar/2025:10:00:00 +0000]", r#""at [" BREAK("]") . time "]""#),
        ("why=\"too slow\"\nwhy=\"no room\"", r#"`why="` BREAK(`"`) . why `"`"#),
        ("a:x:1:/a\nbo:x:2:/b\ncy:x:3:/c", r#"WORD . word ":x:" INT . x ":" PATH . path"#),
        ("id,name\n1,Ann Lee\n2,\"Roe, Bo\"\n3,Cy", r#"INT . id "," REM . name"#),
        (",town\n0,Oslo\n1,Rome\n2,Bern", r#"INT . number "," WORD . town"#),
    ];
    for (input, expected) in cases {
        assert_eq!(
            patterns(input).iter().find(|pattern| !["LOGFMT", "CSV"].contains(&pattern.as_str())).unwrap(),
            expected
        );
    }
}

#[test]
fn a_few_different_words_are_different_statements_and_many_are_a_value() {
    assert_eq!(
        patterns("the job has started\nthe job has failed\nthe job has failed\n"),
        [r#""the job has failed""#, r#""the job has started""#]
    );
    let many = ["red", "green", "blue", "pink", "grey", "white"].map(|word| format!("painted it {word} today\n"));
    assert_eq!(patterns(many.concat()), [r#""painted it " WORD . it " today""#]);
}

#[test]
fn lines_of_nothing_but_values_get_a_field_for_each() {
    assert_eq!(
        patterns("1 2.5\n3 4\n5 6 7\n"),
        [r#"INT . number " " NUMBER . number2"#, r#"INT . number " " INT . number2 " " INT . number3"#]
    );
    assert_eq!(patterns("sizes 3\t2\nsizes 13\t12\n"), [r#""sizes " INT . sizes &TAB INT . number"#]);
}

#[test]
fn a_library_line_comes_first_and_the_shapes_are_of_its_message() {
    let log = std::fs::read_to_string("docs/examples/auth.log").unwrap() + "not a log line\n";
    let found = suggestions(&[], log);
    assert_eq!((found[0].count, &found[0].args[..]), (6, &["SYSLOG".to_owned()][..]));
    assert!(found[1].pattern.starts_with(r#""Failed password for " WORD . for " from ""#), "{found:?}");
    assert_eq!(found[1].args[..2], ["SYSLOG", "--where"]);
    assert_eq!(found.last().unwrap().args, ["-x", r#""not a log line""#]);
    assert!(found.is_sorted_by_key(|suggestion| std::cmp::Reverse(suggestion.count)));
}

#[test]
fn a_line_that_only_happens_to_match_is_not_suggested() {
    for line in
        ["2025-03-03T09:14:02Z NOTICE web[7]: up", "2025-03-03T09:14:02Z started a job", "the only pair is a=1 here"]
    {
        assert_eq!(suggestions(&[], line)[0].args[0], "-x", "{line}");
    }
    assert_eq!(patterns("at=info path=/ msg=\"all is well\"")[0], "LOGFMT");
}

#[test]
fn a_header_names_the_fields_of_a_table_that_is_larger_than_the_sample() {
    for count in [3_000, 40_000, 200_000] {
        let rows: String = (0..count).map(|row| format!("{row},{}.5\n", row % 90)).collect();
        let table = format!("id,seconds\n{rows}");
        let folder = Folder::with(&[("table.csv", table.as_bytes())]);
        let found = parse(&folder.search(&["--suggest", "--json", "table.csv"]).success().get_output().stdout);
        assert_eq!([&found[0].pattern, &found[1].pattern], ["CSV", r#"INT . id "," NUMBER . seconds"#], "{count} rows");
    }
}

#[test]
fn a_quoted_cell_gives_its_contents_under_the_words_of_its_heading() {
    let table = "\"Customer Name\",\"Amount (EUR)\"\n\"Roe, Bo\",\"12.5\"\n\"Cy\",\"7\"\n\"Cy\",\"1\"\n";
    let pattern = &patterns(table)[1];
    assert_eq!(
        output(&["-x", pattern, "--by", "customer_name", "--stats", "sum(amount_eur)"], table),
        "Roe, Bo\t12.5\nCy\t8\n"
    );
}

#[test]
fn top_limits_the_shapes() {
    let input: String = (1..=12).map(|length| "word ".repeat(length) + "\n").collect();
    let commands =
        |options: &[&str]| output(&[&["--suggest"], options].concat(), &input).matches("\nsnobgrep ").count();
    assert_eq!((commands(&[]), commands(&["--top", "3"]), commands(&["--top", "99"])), (10, 3, 12));
    assert_eq!((suggestions(&[], &input).len(), suggestions(&["--top", "3"], &input).len()), (12, 3));
}

const AWKWARD: &str =
    "say \"hi\" it's $(touch ran) `touch ran` !! \\n\n'; touch ran; echo '\n\x1B[2J\ttab\rcr \u{202E}bidi\\\n-x\n";

#[test]
fn pasting_all_that_it_prints_runs_only_the_searches() {
    let name = "-it's $(touch ran)\n.log";
    let folder = Folder::with(&[(name, AWKWARD.as_bytes())]);
    let printed =
        String::from_utf8(folder.search(&["--suggest", "--", name]).success().get_output().stdout.clone()).unwrap();
    assert!(!printed.contains(|c: char| c != '\n' && c.is_control() || c == '\u{202E}'), "{printed:?}");
    folder.write("pasted", &printed);
    // At its prompt, zsh does not know comments.
    for shell in ["bash --norc -i", "zsh -f -i"] {
        if !common::is_installed(shell.split(' ').next().unwrap()) {
            continue;
        }
        folder.shell(&format!("HISTFILE= setsid {shell} < pasted")).stdout(AWKWARD);
        assert!(!folder.path().join("ran").exists(), "{shell}");
    }
}

#[test]
fn the_commands_read_the_input_as_it_was_read() {
    let utf16: Vec<_> = "port 1\r\nport 2\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let marked = [b"\xFF\xFE", &utf16[..]].concat();
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    packed.write_all(b"port 1\nport 2").unwrap();
    let inputs: [(&[&str], &[u8]); 5] = [
        (&[], &marked),
        (&["--encoding", "utf-16le"], &utf16),
        (&[], &packed.finish().unwrap()),
        (&["-z"], b"port 1\0port 2\0"),
        (&["--strip-ansi"], b"\x1B[1mport\x1B[m 1\nport 2\n"),
    ];
    for (options, input) in inputs {
        let [Suggestion { count: 2, pattern, .. }] = &suggestions(options, input)[..] else { panic!("{options:?}") };
        assert_eq!(pattern, r#""port " INT . port"#);
    }
    assert_eq!(
        suggestions(&[], b"caf\xE9 1\ncaf\xE9 2\n")[0].args,
        ["--bytes", "-x", r#""caf" CHAR(233) " " INT . number"#]
    );
}

#[test]
fn the_sample_is_spread_over_a_large_file_and_is_always_the_same() {
    let part = |verb: &str| (0..100_000).map(|number| format!("{verb} job {number}\n")).collect::<String>();
    let folder = Folder::with(&[("large", (part("started") + &part("paused") + &part("ended")).as_bytes())]);
    let run = |threads| parse(&folder.search(&["--suggest", "--json", threads, "large"]).success().get_output().stdout);
    let found = run("-j1");
    assert!(found.len() == 3 && found.iter().all(|suggestion| (700..1000).contains(&suggestion.count)), "{found:?}");
    assert_eq!(found, run("-j4"));
}

#[test]
fn an_endless_pipe_is_not_read_to_its_end() {
    let script = format!("yes 'again and again' | {BINARY} --suggest");
    common::shell(&script).assert().success().stdout(contains("sample of 2500 lines"));
}

#[test]
fn an_input_with_nothing_to_go_by_gets_a_message() {
    for (input, message) in [("", "no lines of text"), (" \n\n", "no lines of text"), ("ELF\0\x01\n", "a binary file")]
    {
        search(&["--suggest"], input).code(1).stdout("").stderr(contains(message));
    }
    snobgrep(&["--suggest", "/dev/zero"]).assert().code(1).stderr(contains("a binary file"));
    search(&["--suggest"], "x".repeat(3 << 20)).code(1).stderr(contains("too long"));
    snobgrep(&["--suggest", "missing", "docs/examples/app.log"])
        .assert()
        .code(2)
        .stdout(contains("snobgrep "))
        .stderr(starts_with("snobgrep: missing: "));
    search(&["--suggest", "-v"], "a\n").code(2).stderr(contains("-v does not go with --suggest"));
}

/// The lines of `today` that are of no kind in `good`. It also checks that `good` itself has none.
fn new_kinds(good: &[u8], today: &str) -> String {
    let folder = Folder::with(&[("good", good), ("today", today.as_bytes())]);
    folder.shell("snobgrep --suggest=file < good > known.sno").success().stderr("");
    folder.search(&["-v", "-f", "known.sno", "good"]).code(1).stdout("");
    let done = folder.search(&["-v", "-f", "known.sno", "today"]).stderr("");
    String::from_utf8_lossy(&done.get_output().stdout).into_owned()
}

#[test]
fn a_pattern_file_lets_through_only_new_kinds_of_line() {
    let names = ["al", "bo", "cy", "di", "ed", "flo"];
    let line = |number: usize| match (number % 3, names[number / 3 % 6]) {
        (0, name) => {
            format!("Mar 13 09:00:{:02} web sshd[{number}]: Failed password for {name} from 192.0.2.1\n", number % 60)
        }
        (1, name) => format!("{{\"ts\":{number},\"level\":\"info\",\"user\":\"{name}\",\"msg\":\"order placed\"}}\n"),
        _ => format!("t={number} level=info msg=\"cache warmed\" size=1.5 MB\n"),
    };
    // The one rare line comes after the first batch.
    let good = (0..70_000).map(line).collect::<String>() + "Mar 13 09:01:00 web kernel: link is up\n";
    let known = "Apr  1 23:59:59 web sshd[7]: Failed password for zed from ::1\nApr  2 00:00:00 web kernel: link is up\n\
                 {\"ts\":1,\"level\":\"info\",\"user\":\"gus\",\"msg\":\"order placed\"}\nt=5 level=info msg=\"cache warmed\" size=20 kB\n";
    let new = "Apr  1 23:59:59 web sshd[7]: Accepted password for al from ::1\nApr  2 00:00:00 web kernel: link is up again\n\n\
               {\"ts\":1,\"level\":\"info\",\"user\":\"al\",\"msg\":\"order lost\"}\nt=5 level=error msg=\"cache warmed\" size=1 B\n";
    assert_eq!(new_kinds(good.as_bytes(), &format!("{known}{new}")), new);
    assert_eq!(new_kinds(b"", "a\n"), "a\n");
}

#[test]
fn a_pattern_file_matches_every_line_whatever_it_holds() {
    let words: [&[u8]; 20] = [
        b" ",
        b"\t",
        b"\"",
        b"'",
        b"\\",
        b"=",
        b"(",
        b")",
        b"\r",
        b"\xFF",
        b"\0",
        b"\x1B",
        b"a",
        b"Mar",
        b"1",
        b".",
        b"#",
        b"\xC3\xA9",
        b"\n",
        b"\n",
    ];
    for seed in 0..5 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut good = (0..3000).flat_map(|_| words[rng.usize(..words.len())]).copied().collect::<Vec<_>>();
        good.extend("long ".repeat(5000).bytes());
        assert_eq!(new_kinds(&good, ""), "");
    }
}
