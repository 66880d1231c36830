//! The named patterns.

mod common;

use std::net::{Ipv4Addr, Ipv6Addr};

use fastrand::Rng;
use snobgrep::Pattern;

/// For each token: a text, and all that the token finds in it.
const FINDS: &[(&str, &str, &[&str])] = &[
    ("INT", "a-7 +12 3-4 blk_-69", &["-7", "+12", "3", "4", "-69"]),
    ("NUMBER", "-7 3.14. .5 6.02e23 1e No.5 1.2.3 2E-3", &["-7", "3.14", ".5", "6.02e23", "1", "5", "2E-3"]),
    ("HEX", "0x1F ff 0xZ coffee 12", &["0x1F", "ff", "12"]),
    ("WORD", "naïve_1, 中文!", &["naïve_1", "中文"]),
    ("IDENTIFIER", "_a1 9lives é", &["_a1", "é"]),
    ("BLANKS", "a \t b c", &[" \t ", " "]),
    ("FIELD", " a=1\tb,c ", &["a=1", "b,c"]),
    ("QUOTED", r#"it's "a \"b\"" and 'c' "open"#, &[r#""a \"b\"""#, "'c'"]),
    ("CSV_FIELD", r#"a b,"c,""d""",,e"#, &["a b", r#""c,""d""""#, "", "e"]),
    ("PATH", "in /var/log/a.txt. or ~/x, ../y/ and/or http://h/p", &["/var/log/a.txt", "~/x", "../y/"]),
    ("PATH", "dir=/data/year=2025/p.gz /a=", &["/data/year=2025/p.gz", "/a"]),
    ("IPV4", "999.1.1.1 1.2.3.456 01.2.3.4 1.2.3.4.5 1.2.3", &[]),
    ("IPV4", "10.0.0.1:80 to 8.8.8.8. see...0.0.0.0", &["10.0.0.1", "8.8.8.8", "0.0.0.0"]),
    (
        "IPV6",
        "[2001:db8::1]:80 addr:fe80::2%eth0 ::ffff:1.2.3.4, ::1: up",
        &["2001:db8::1", "fe80::2", "::ffff:1.2.3.4", "::1"],
    ),
    ("IPV6", "::ffff:10.0.0.1:8080 ::ffff:10.0.0.25:80", &["::ffff:10.0.0.1", "::ffff:10.0.0.25"]),
    ("IPV6", "1:2:3:4:5:6:7:8:9 1::2::3 12:30:45 std::vector 12345::1 :::", &[]),
    (
        "MAC",
        "MAC:00:1a:2b:3c:4d:5e 00-1A-2B-3C-4D-5E 001a.2b3c.4d5e",
        &["00:1a:2b:3c:4d:5e", "00-1A-2B-3C-4D-5E", "001a.2b3c.4d5e"],
    ),
    ("MAC", "00:1a:2b:3c:4d:5e:6f 00:1a-2b:3c:4d:5e 00:1a:2b:3c:4d:5ef", &[]),
    ("HOSTNAME", "www.example.com. 10.0.0.1 a-1 x_y.org", &["www.example.com", "a-1"]),
    ("EMAIL", "<a.b+c@example.co.uk>, x@y, d@e.org.", &["a.b+c@example.co.uk", "d@e.org"]),
    ("URL", "(see https://e.org/a_(b)?q=1#f), ftp://[::1]:21/x.", &["https://e.org/a_(b)?q=1#f", "ftp://[::1]:21/x"]),
    ("EMAIL", "'o'neil@e.org' b'x@e.org'", &["o'neil@e.org", "x@e.org"]),
    (
        "URL",
        "ms-word://a/b |http://e.org/a|x| http://e.org/?f=A|B:1,2|",
        &["ms-word://a/b", "http://e.org/a", "http://e.org/?f=A|B:1,2"],
    ),
    (
        "URL",
        "['http://e.org/a','http://e.org/Ender's_Game'] http://e.org/é?",
        &["http://e.org/a", "http://e.org/Ender's_Game", "http://e.org/é"],
    ),
    (
        "URL",
        "详见http://e.org/を参照 http://f.org/a了解 http://g.org/wiki/中文。",
        &["http://e.org/", "http://f.org/a", "http://g.org/wiki/中文"],
    ),
    (
        "UUID",
        "req-123e4567-e89b-12d3-a456-426614174000 0123e4567-e89b-12d3-a456-426614174000",
        &["123e4567-e89b-12d3-a456-426614174000"],
    ),
    ("SEMVER", "v1.2.3. 1.0.0-rc.1+b.5 01.2.3 1.2.3.4 1.0.0-01 x-2.0.0.tar", &["1.2.3", "1.0.0-rc.1+b.5", "2.0.0"]),
    ("DATE", "2024-02-29T 2023-02-29 12024-01-01 2024-01-011", &["2024-02-29"]),
    ("TIME", "at:09:30 23:59:60.5 24:00 12:61 10:20:61 1:10:20 2000:13:55:36", &["09:30", "23:59:60.5", "13:55:36"]),
    (
        "TIMESTAMP",
        "2024-02-29T09:30:00Z 2015-10-18 18:01:47,978+01:00 2024-02-30T09:30",
        &["2024-02-29T09:30:00Z", "2015-10-18 18:01:47,978+01:00"],
    ),
    (
        "TIMESTAMP",
        "2025-03-03 06:33:09 +0530 2025-03-04 06:33:09 UTC 2025-03-05 06:33:09 -1234 2025-03-06 06:33 UTC+1",
        &["2025-03-03 06:33:09 +0530", "2025-03-04 06:33:09 UTC", "2025-03-05 06:33:09", "2025-03-06 06:33"],
    ),
    (
        "JSON",
        r#"x={"a": [1, {"b": null}]} 01 truest "s\n" -1.5e3"#,
        &[r#"{"a": [1, {"b": null}]}"#, r#""s\n""#, "-1.5e3"],
    ),
];

#[test]
fn tokens_find_just_these() {
    for (name, text, expected) in FINDS {
        let pattern = Pattern::new(name).unwrap();
        let found: Vec<_> = pattern.find_iter(text).map(Result::unwrap).collect();
        assert_eq!(found.iter().map(|found| &text[found.range()]).collect::<Vec<_>>(), *expected, "{name}");
        assert!(found.iter().all(|found| found.captures().count() == 0), "{name} has captures");
        // The same through the filters.
        let printed: String = expected.iter().filter(|text| !text.is_empty()).map(|text| format!("{text}\n")).collect();
        assert_eq!(common::output(&["-o", name], text), printed, "{name}");
    }
}

#[test]
fn a_token_gives_nothing_back() {
    for (name, text, expected) in FINDS {
        // A zone after a blank is the one thing that is given back.
        for token in expected.iter().filter(|token| *name != "TIMESTAMP" || token.split(' ').count() < 3) {
            let start = text[..text.find(token).unwrap()].chars().count();
            let shorter = format!("POS({start}) {name} $ t *LT(SIZE(t), {})", token.chars().count());
            assert!(!Pattern::new(&shorter).unwrap().is_match(text).unwrap(), "{name} matches a part of {token}");
        }
    }
}

#[test]
fn every_listed_pattern_is_tested_and_its_source_stands_alone() {
    let others = [
        include_str!("lines.rs"),
        include_str!("source_code.rs"),
        include_str!("named_fields.rs"),
        include_str!("json.rs"),
        include_str!("tables.rs"),
    ];
    for (name, usage) in common::library() {
        assert!(
            FINDS.iter().any(|(tested, ..)| *tested == name) || others.iter().any(|tests| tests.contains(&name)),
            "{name}"
        );
        let folder = common::Folder::with(&[("copy.sno", common::output(&["--list", &name], "").as_bytes())]);
        folder.search(&["--use", "copy.sno", "--dump", &usage]).success().stderr("");
        for option in ["--bytes", "-i"] {
            common::output(&[option, &usage], "x\n");
        }
    }
}

#[test]
fn no_pattern_comes_near_the_step_limit_on_a_long_line() {
    let openings = [
        "",
        "Mar  3 09:14:02 h p (",
        "<1>1 - h a - - ",
        "2025-03-03 09:14:02,1 INFO [",
        "2025-03-03 09:14:02 UTC [1] ",
        "03-03 09:14:02.1 1 1 I ",
        "h - u",
    ];
    let units = ["(", "[a", "a-", "a ", " ", "/*", "\"\\", "'a", "a=\" ", "a=' a", "a.", "1:", "a://b.", "R\"(", "a'a"];
    let line = |(opening, unit): (&str, &str)| format!("{opening}{}\n", unit.repeat(8000 / unit.len()));
    let text: String = openings.iter().flat_map(|opening| units.map(|unit| line((opening, unit)))).collect();
    // The limit is 1,000 steps a byte. What took quadratic time would need more than that here.
    for (_, usage) in common::library() {
        common::output(&["--all", "--format=", "--max-steps=4000000", &format!("{usage} | {usage} ';' FAIL")], &text);
    }
}

/// Compares a token with a referee, on strings a few edits away from valid ones.
fn agrees(name: &str, seeds: &[&str], alphabet: &str, is_valid: fn(&str) -> bool) {
    let (pattern, mut random) = (Pattern::new(&format!("POS(0) {name} RPOS(0)")).unwrap(), Rng::with_seed(1));
    let (alphabet, mut valid): (Vec<_>, _) = (alphabet.chars().collect(), 0);
    for _ in 0..20_000 {
        let mut text: Vec<_> = seeds[random.usize(..seeds.len())].chars().collect();
        for _ in 0..random.usize(..4) {
            let start = random.usize(..=text.len());
            let end = text.len().min(start + random.usize(..3));
            text.splice(
                start..end,
                (0..random.usize(..3)).map(|_| alphabet[random.usize(..alphabet.len())]).collect::<Vec<_>>(),
            );
        }
        let text = String::from_iter(text);
        assert_eq!(pattern.is_match(&text).unwrap(), is_valid(&text), "{name} on {text}");
        valid += usize::from(is_valid(&text));
    }
    assert!((2000..18_000).contains(&valid), "{valid} valid strings are too few or too many to tell");
}

#[test]
fn addresses_agree_with_the_standard_library() {
    agrees("IPV4", &["1.2.3.4", "255.249.199.0", "10.20.100.25"], "0123456789..", |text| {
        text.parse::<Ipv4Addr>().is_ok()
    });
    let seeds = [
        "::",
        "1:2:3:4:5:6:7:8",
        "2001:db8::ff00:42",
        "::ffff:1.2.3.4",
        "1:2:3:4:5:6:1.2.3.4",
        "1:2:3::5:6:7:8",
        "1:2:3:4:5:6:7::",
        "::2:3:4:5:6:7:8",
    ];
    agrees("IPV6", &seeds, "01aF:::.g", |text| text.parse::<Ipv6Addr>().is_ok());
}

#[test]
fn json_agrees_with_serde_json() {
    let seeds = [r#"{"a": [1, -2.5e+3, {"b\n\u00e9": null}], "c": {}}"#, "[true,false, [ ]]", r#""é\"""#, "0.10"];
    // Skipping a value checks its syntax alone, and not whether a number fits in a float.
    let is_valid = |text: &str| text.trim() == text && serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok();
    agrees("JSON", &seeds, "{}[]\",: \t\\01.e-un", is_valid);
}

#[test]
fn json_keeps_its_case_when_the_rest_of_a_pattern_does_not() {
    let lines = "A [true]\nA [True]\nA [\"\\N\"]\nA {\"a\":[NULL]}\n";
    assert_eq!(common::output(&["-i", "'a ' JSON"], lines), "A [true]\n");
    assert_eq!(common::output(&["NOCASE('a ' *JSON)"], lines), "A [true]\n");
}

#[test]
fn dates_know_the_calendar() {
    let date = Pattern::new("DATE").unwrap();
    for year in [0, 4, 1900, 1996, 1999, 2000, 2023, 2024, 2100, 2400] {
        let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
        let lengths = [0, 31, 28 + i32::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31, 0];
        for ((month, length), day) in
            lengths.into_iter().enumerate().flat_map(|month| (0..=32).map(move |day| (month, day)))
        {
            let text = format!("{year:04}-{month:02}-{day:02}");
            assert_eq!(date.is_match(&text).unwrap(), (1..=length).contains(&day), "{text}");
        }
    }
}

#[test]
fn loose_tokens_have_no_boundaries_and_give_back() {
    common::check(&[
        (r#""0x" LOOSE(HEX) . h"#, "id 0x1f", "0x1f h=1f"),
        (r#"LOOSE(IPV4) . ip "." INT . port"#, "192.0.2.11.443", "192.0.2.11.443 ip=192.0.2.11 port=443"),
        (r#"LOOSE(WORD) . kind "Exception""#, "a IOException", "IOException kind=IO"),
        (r#"LOOSE(INT) . a LOOSE(INT) . b"#, "1234", "1234 a=123 b=4"),
        (r#"HOST = HOSTNAME; LOOSE(HOST) . h ".com""#, "www.example.com", "www.example.com h=www.example"),
        (
            r#"LOOSE(URL) $ u "/" *DIFFER(u) "a" REM"#,
            &format!("x://y/a/{}", "b".repeat(60)),
            &format!("x://y/a/{} u=x://y", "b".repeat(60)),
        ),
        // It leaves alone the user's own runs, whole lines, and the same token outside it.
        (r#"LOOSE(SPAN("ab") "b")"#, "ab", "-"),
        ("LOOSE(ACCESS_LOG)", r#"a - - [03/Mar/2025:09:15:32 +0000] "GET /" 200 1x"#, "-"),
        (r#"LOOSE(WORD) "-" WORD "x""#, "a-bx", "-"),
    ]);
}

#[test]
fn a_loose_token_is_still_that_token() {
    let mut random = Rng::with_seed(10);
    for (name, _, found) in FINDS {
        let [whole, loose] = [name.to_string(), format!("LOOSE({name})")]
            .map(|token| Pattern::new(&format!("POS(0) {token} RPOS(0)")).unwrap());
        let first = Pattern::new(&format!("LOOSE({name})")).unwrap();
        for text in *found {
            assert_eq!(first.find(text).unwrap().unwrap().range(), 0..text.len(), "{name} is longest first");
            // Only a boundary test keeps a URL out of the CJK text after it.
            if !text.is_ascii() && *name == "URL" {
                continue;
            }
            for _ in 0..300 {
                let mut changed: Vec<_> = text.chars().collect();
                for _ in 0..random.usize(1..3) {
                    let at = random.usize(..=changed.len());
                    let end = changed.len().min(at + random.usize(..3));
                    changed.splice(
                        at..end,
                        random.choice("0012a/.:-e".chars().map(Some).chain([None]).collect::<Vec<_>>()).unwrap(),
                    );
                }
                let changed: String = changed.into_iter().collect();
                assert_eq!(loose.is_match(&changed).unwrap(), whole.is_match(&changed).unwrap(), "{name} on {changed}");
            }
        }
    }
}

#[test]
fn every_pattern_is_linear_but_those_that_nest_or_assign_inside_look_around() {
    let is_linear = |usage: &str| common::output(&["--explain", usage], "").contains("guaranteed linear in");
    let others = common::library().into_iter().filter(|(_, usage)| !is_linear(usage)).map(|(name, _)| name);
    assert_eq!(others.collect::<Vec<_>>(), ["JSON", "NESTED", "ARGUMENT", "COLUMN", "POSTGRES_LOG"]);
}
