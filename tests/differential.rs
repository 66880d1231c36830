//! Random mixes of options, files and standard input must give what GNU grep gives.

mod common;

use std::io::Write;
use std::process::{Command, Stdio};

use common::{BINARY, Folder};
use fastrand::Rng;

/// A pattern, and an extended regular expression that has the very same matches.
const TWINS: &[(&str, &str)] = &[
    (r#""cat""#, "cat"),
    (r#"SOME(ANY(&DIGITS))"#, "[0-9]+"),
    (r#"POS(0) "the""#, "^the"),
    (r#""dog" RPOS(0)"#, "dog$"),
    (r#""cats" | "cat" | "été""#, "cats|cat|été"),
    (r#""d" LEN(1) "g""#, "d.g"),
    (r#"MANY("x")"#, "x*"),
    (r#"POS(0) RPOS(0)"#, "^$"),
    (r#""a" BREAK(" ") " ""#, "a[^ ]* "),
    (r#""no such text""#, "no such text"),
];
const WORDS: &[&str] =
    &["cat", "cats", "Cat", "concat", "dog", "DOG", "dig", "the", "x", "xx", "12", "7", "été", "ÉTÉ", "a_cat", "-", ""];
const FLAGS: &[&str] = &[
    "-i",
    "-v",
    "-v",
    "-w",
    "-x",
    "-c",
    "-l",
    "-L",
    "-o",
    "-o",
    "-q",
    "-s",
    "-b",
    "-H",
    "-h",
    "-n",
    "-n",
    "-Z",
    "-z",
    "-a",
    "-I",
    "-nb",
    "-vn",
    "--color=always",
    "--color=always",
    "--color=never",
    "--label=in",
    "--line-buffered",
    "--binary-files=text",
    "--binary-files=without-match",
    "--binary-files=binary",
    "-m0",
    "-m1",
    "-m2",
    "--max-count=3",
    "--count",
    "--no-ignore-case",
    "--include=*.txt",
    "--include=a*",
    "--exclude=*.txt",
    "--exclude=[ab].*",
    "--exclude-dir=deep",
    "--exclude-dir=chain/",
    "-r",
    "-R",
];
const CONTEXT: &[&str] = &[
    "-A1",
    "-A0",
    "-B1",
    "-B3",
    "-C1",
    "-2",
    "-n1",
    "--context=0",
    "--after-context=2",
    "--group-separator=##",
    "--no-group-separator",
];
/// `tree` comes last, since grep walks it in no fixed order.
const OPERANDS: &[&str] = &[
    "a.txt",
    "b.log",
    "a.txt",
    "b.log",
    "unended.txt",
    "empty.txt",
    "nul.bin",
    "large.txt",
    "missing",
    "-",
    "chain",
    "link",
    "tree",
];

fn pick<'a>(random: &mut Rng, items: &[&'a str]) -> &'a str {
    items[random.usize(..items.len())]
}

fn text(random: &mut Rng, lines: usize) -> String {
    (0..lines)
        .map(|_| (0..random.usize(..4)).map(|_| pick(random, WORDS)).collect::<Vec<_>>().join(" ") + "\n")
        .collect()
}

fn run(program: &str, arguments: &[&str], folder: &Folder, input: &str, is_unordered: bool) -> (Option<i32>, String) {
    let mut command = Command::new(program);
    command.args(arguments).current_dir(folder.path()).env("LC_ALL", "C.UTF-8").env_remove("GREP_COLORS");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    // It may well exit without reading.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let done = child.wait_with_output().unwrap();
    let mut records: Vec<_> = done.stdout.split_inclusive(|byte| b"\n\0".contains(byte)).collect();
    if is_unordered {
        records.sort();
    }
    (done.status.code(), records.concat().escape_ascii().to_string())
}

#[test]
fn random_mixes_agree_with_gnu_grep() {
    if !common::has_gnu_grep() {
        return;
    }
    let mut random = Rng::with_seed(1977);
    let folder =
        Folder::with(&[("empty.txt", b""), ("nul.bin", b"the cat\ndog\0cat 12\n\0\nthe dog\n"), ("none", b"")]);
    for name in ["chain/deep/c.txt", "tree/a.txt", "tree/b.log", "tree/deep/c.txt", "tree/.hidden"] {
        folder.write(name, text(&mut random, 6));
    }
    folder.write("large.txt", "filler\n".repeat(42_100) + &text(&mut random, 30) + &"filler\n".repeat(9) + "the dog\n");
    std::os::unix::fs::symlink("chain", folder.path().join("link")).unwrap();
    std::os::unix::fs::symlink("../a.txt", folder.path().join("tree/link.txt")).unwrap();

    let rounds = std::env::var("PROPTEST_CASES").map_or(2000, |cases| cases.parse().unwrap());
    for round in 0..rounds {
        folder.write("a.txt", text(&mut random, 12));
        folder.write("b.log", text(&mut random, 5));
        folder.write("unended.txt", text(&mut random, 3) + "the cat");
        let input = text(&mut random, 8);
        let mut shared: Vec<_> = (0..random.usize(..5)).map(|_| pick(&mut random, FLAGS)).collect();
        let has_context = random.usize(..3) == 0;
        if has_context {
            shared.extend((0..random.usize(1..3)).map(|_| pick(&mut random, CONTEXT)));
        }
        let operands = &OPERANDS[..OPERANDS.len() - usize::from(has_context)];
        shared.extend((0..random.usize(..4)).map(|_| pick(&mut random, operands)));
        if shared.iter().all(|argument| argument.starts_with('-'))
            && shared.iter().any(|flag| ["-r", "-R"].contains(flag))
        {
            shared.push("chain");
        }
        random.shuffle(&mut shared);

        let (ours, theirs) = if random.bool() {
            let (pattern, regex) = TWINS[random.usize(..TWINS.len())];
            (vec!["-e", pattern], vec!["-E", "-e", regex])
        } else {
            let mut strings = vec!["-F", "-f", "none"];
            (0..random.usize(..4)).for_each(|_| strings.extend(["-e", pick(&mut random, WORDS)]));
            (strings.clone(), strings)
        };
        let [found, expected] = [(BINARY, &ours), ("grep", &theirs)].map(|(program, pattern)| {
            run(program, &[&pattern[..], &shared].concat(), &folder, &input, shared.contains(&"tree"))
        });
        assert_eq!(found, expected, "round {round}: {ours:?} {shared:?}, with {input:?} as standard input");
    }
}
