//! `--by`, `--stats`, `--top` and `--every`.

mod common;

use std::collections::{BTreeMap, BTreeSet};
use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use common::{BINARY, Folder, Terminal, numbers, output, search};
use fastrand::Rng;
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use predicates::prelude::*;
use predicates::str::contains;

const PAIR: &str = "POS(0) NBREAK(';') . k OPT(';' REM . v)";

#[test]
fn rows_go_by_the_first_figure_and_then_by_key() {
    let input = "b;1\na;1\nab;5\nc;-\nd;-2\n";
    assert_eq!(
        output(&["--by=k", "--stats=max(v),count", PAIR], input),
        "ab\t5\t1\na\t1\t1\nb\t1\t1\nd\t-2\t1\nc\t\t1\n"
    );
    assert_eq!(output(&["--by=v,k", "--top=2", PAIR], input), "-\tc\t1\n-2\td\t1\n");
}

#[test]
fn figures_leave_out_what_is_missing() {
    let stats = "--stats=count,count(v),sum(v),mean(v),min(v),p0(v),p50(v),p50.1(v),p100(v),distinct(v)";
    assert_eq!(output(&[stats, PAIR], "a;1.50\na;4\na;-\na;\na\n"), "5\t2\t5.5\t2.75\t1.5\t1.5\t1.5\t4\t4\t4\n");
    search(&[stats, PAIR], "").code(1).stdout("0\t0\t0\t\t\t\t\t\t\t0\n");
    assert_eq!(
        output(&["--json", "--stats=p99.9(n), P7(n), mean(n)", "INT . n"], numbers(1000)),
        "{\"p99.9_n\":999,\"p7_n\":70,\"mean_n\":500.5}\n"
    );
    assert_eq!(output(&["--stats=sum(n)", "INT . n"], "9223372036854775807\n".repeat(100)), "922337203685477580700\n");
    search(&["--stats=sum(v),max(v)", PAIR], "a;1\na;one\na;two\n").code(0).stdout("1\t1\n").stderr(
        "snobgrep: (standard input): warning: --stats: v is \"one\", which is not a number and is left out\n\
             snobgrep: --stats: warning: 2 values of `v` were left out; for example, \"one\" is not a number\n",
    );
}

#[test]
fn a_key_stays_text_in_each_format() {
    let with = |options: &[&str], input| output(&[options, &["--paragraph", "--by=k", PAIR]].concat(), input);
    assert_eq!(with(&[], "a\tb\nc\\t;1\n"), "a\\tb\\nc\\\\t\t1\n");
    assert_eq!(with(&["--csv"], "=1,2\n\n-3\n"), "k,count\n-3,1\n\"'=1,2\",1\n");
    assert_eq!(with(&["--json"], "\"\n"), "{\"k\":\"\\\"\",\"count\":1}\n");
    assert_eq!(output(&["--by=v", PAIR], "a\na;\n"), "\t2\n");
    assert_eq!(output(&["--by=v", "--json", PAIR], "a\na;\n"), "{\"v\":null,\"count\":1}\n{\"v\":\"\",\"count\":1}\n");
    assert_eq!(output(&["--by=n", "--json", "--typed", "INT . n"], "7\n007\n"), "{\"n\":7,\"count\":2}\n");
    search(&["--by=k", "--json", PAIR], b"caf\xE9\n").stderr(contains("not valid UTF-8"));
}

#[test]
fn a_summary_goes_with_files_archives_and_the_other_options() {
    let folder = Folder::with(&[("a", b"x 1\nx 2\ny 3\n"), ("nul", b"x 1\n\0\0x 5\n")]);
    folder
        .shell("gzip -k a; snobgrep --csv --by '&path' --stats 'sum(n)' \"POS(0) 'x ' INT . n\" a a.gz nul")
        .stdout("path,sum_n\nnul,6\na,3\na.gz,3\n");
    folder.search(&["-m1", "--stats=count", "INT", "a", "a.gz"]).stdout("2\n");
    folder.search(&["-q", "--stats=count", "INT", "a"]).code(0).stdout("");
    folder.search(&["--stats=count", "--not='y'", "INT", "a", "none"]).code(2).stdout("2\n");
}

#[test]
fn steps_of_time_are_on_the_logs_own_clock() {
    let every = |options: &[&str], input: &str| output(&[options, &["SPAN(&LCASE) . w RPOS(0)"]].concat(), input);
    let input =
        "2025-03-09T23:59:59+09:00 b\n2025-03-03 00:00 b\n2025-03-10 00:00 a\n2025-03-10 01:00 c\n2025-03-10 02:00 c\n";
    assert_eq!(every(&["--every=1w"], input), "2025-03-03T00:00:00\t2\n2025-03-10T00:00:00\t3\n");
    assert_eq!(
        every(&["--every=1d", "--top=2", "--csv"], input),
        "time,count\n2025-03-03T00:00:00,1\n2025-03-10T00:00:00,3\n"
    );
    assert_eq!(
        every(&["--every=1d", "--by=w", "--since=2025-03-10"], input),
        "2025-03-10T00:00:00\tc\t2\n2025-03-10T00:00:00\ta\t1\n"
    );
    assert_eq!(every(&["--every=90s"], "Mar  3 09:01:29 a\n09:01:30 a\n"), "09:01:30\t1\n03-03T09:00:00\t1\n");
    assert_eq!(every(&["--every=1h", "--since=2024-01-01"], "Mar  3 09:01:29 a\n"), "2024-03-03T09:00:00\t1\n");
    assert_eq!(every(&["--every=1s"], "1969-12-31 23:59:59.5 a\n"), "1969-12-31T23:59:59\t1\n");
    search(&["--every=1h", "WORD"], "09:00\nlater\n")
        .code(0)
        .stderr(contains(":2: warning: --every: a match with no time"));
    search(&["--every=1h", "WORD"], "never\n").code(2).stderr(contains("--every needs a time"));
}

#[test]
fn what_cannot_be_summed_up_is_refused() {
    let cases: &[(&[&str], &str)] = &[
        (&["--top=3"], "--top needs --by"),
        (&["--by=key"], "--by: unknown name `key`"),
        (&["--stats=avg(v)"], "did you mean `mean`?"),
        (&["--stats=p101(v)"], "p0 to p100"),
        (&["--stats=sum"], "needs a field"),
        (&["--stats=sum(k,v)"], "one field in parentheses"),
        (&["--every=1mo1d"], "or of months"),
        (&["--every=0s"], "whole number of seconds"),
        (&["--json", "--stats=count,count"], "two columns"),
    ];
    for (options, words) in cases {
        search(&[options, &[PAIR][..]].concat(), "").code(2).stderr(contains(*words));
    }
    for other in
        ["--count", "--invert-match", "--only-matching", "--format=x", "--fields=k", "--context=1", "--passthru"]
    {
        let name = other.split('=').next().unwrap();
        search(&["--by=k", other, PAIR], "").code(2).stderr(contains("--by").and(contains(name)));
    }
}

#[test]
fn memory_is_limited_and_grows_only_with_groups_and_different_values() {
    let limited = |option: &str| search(&["--max-summary=100K", option, "INT . n"], numbers(20_000));
    limited("--stats=sum(n),mean(n),min(n),count").success();
    for option in ["--by=n", "--stats=distinct(n)", "--stats=p50(n)"] {
        limited(option).code(2).stdout("").stderr(contains("limit of 102400 bytes (--max-summary)"));
    }
}

#[test]
fn figures_agree_with_a_model_on_any_number_of_threads() {
    let (mut rng, mut text, mut groups) = (Rng::with_seed(12), String::new(), BTreeMap::<_, Vec<i64>>::new());
    while text.len() < 6 << 20 {
        // Thousandths, which no real holds exactly, and large enough that a sum of reals would lose them.
        let (key, value) = (format!("k{}", rng.u32(..40) * rng.u32(..40)), rng.i64(..1 << 50) % (1 << rng.u32(1..50)));
        text += &format!("begin\n{key} is {}\n\n", thousandths(value.into()));
        groups.entry(key).or_default().push(value);
    }
    let sum = |values: &[i64]| values.iter().map(|&value| i128::from(value)).sum::<i128>();
    let mut rows = Vec::from_iter(groups);
    rows.sort_by_key(|(_, values)| -sum(values));
    let row = |(key, mut values): (String, Vec<i64>)| {
        values.sort();
        let rank = |permille: usize| thousandths(values[(values.len() * permille).div_ceil(1000).max(1) - 1].into());
        let (count, distinct) = (values.len(), BTreeSet::from_iter(&values).len());
        let ranks = [0, 500, 999, 1000].map(rank).join("\t");
        format!("{key}\t{}\t{count}\t{distinct}\t{ranks}\n", thousandths(sum(&values)))
    };
    let (expected, folder) = (rows.into_iter().map(row).collect::<String>(), Folder::with(&[("log", text.as_bytes())]));
    for options in
        [["-j1", "--all"], ["-j2", "--all"], ["-j7", "--paragraph"], ["-j3", "--entry-start='begin'"], ["-j2", "-U"]]
    {
        let stats = "--stats=sum(v),count,distinct(v),min(v),p50(v),p99.9(v),max(v)";
        let arguments = [&options[..], &["--by=k", stats, "WORD . k ' is ' NUMBER . v"]].concat();
        assert!(
            folder.search(&[&arguments[..], &["log"]].concat()).get_output().stdout == expected.as_bytes(),
            "{options:?}"
        );
        assert!(output(&arguments, &text) == expected, "{options:?} from a pipe");
    }
}

fn thousandths(value: i128) -> String {
    let text = format!("{}{}.{:03}", if value < 0 { "-" } else { "" }, value.abs() / 1000, value.abs() % 1000);
    text.trim_end_matches('0').trim_end_matches('.').to_owned()
}

fn on_terminal(arguments: &[&str], input: &str) -> String {
    let (terminal, folder) = (Terminal::open(), Folder::with(&[("log", input.as_bytes())]));
    let mut command = Command::new(BINARY);
    command.args(arguments).arg("log").current_dir(folder.path()).env("NO_COLOR", "1").stdout(terminal.stream());
    assert!(command.status().unwrap().success());
    terminal.shown()
}

#[test]
fn a_terminal_gets_an_aligned_table_in_which_nothing_acts() {
    let input = format!("日本;30\n\x1B[2J;10\n\x1B[2J;0\n\x1B[2J;0\n{};-15\nnone\n", "long ".repeat(20));
    let expected = "\
k                                 sum_v  mean_v
日本                                 30      30  ██████████
\\x1B[2J                              10    3.33  ███▍
none                                  0
long long long long long long l…    -15     -15  ░░░░░
";
    let shown = on_terminal(&["--by=k", "--stats=sum(v),mean(v)", PAIR], &input);
    assert_eq!(shown, expected);
}

#[test]
fn a_histogram_shows_its_empty_steps() {
    let expected = "\
time                 count
2025-03-03T09:00:00      2  ███████████████████████████████
2025-03-03T09:05:00      0
2025-03-03T09:10:00      1  ███████████████▌
… 287 empty steps
2025-03-04T09:10:00      1  ███████████████▌
";
    let input = "2025-03-03 09:00\n2025-03-03 09:04\n2025-03-03 09:14\n2025-03-04 09:10\n";
    assert_eq!(on_terminal(&["--every=5m", ""], input), expected);
}

/// If the tests are a script's background job, they ignore Ctrl-C, and so would their children. A handler is not inherited.
fn heed_interrupts() {
    signal_hook::flag::register_conditional_default(Signal::SIGINT as i32, std::sync::Arc::new(true.into())).unwrap();
}

#[test]
fn a_long_run_shows_progress_and_ctrl_c_prints_the_figures_so_far() {
    heed_interrupts();
    let mut terminal = Terminal::open();
    let mut command = Command::new(BINARY);
    command.args(["--by=&match", "WORD"]).env("TERM", "xterm");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(terminal.stream()).spawn().unwrap();
    let mut feed = child.stdin.take().unwrap();
    feed.write_all(b"a\nb\nb\n").unwrap();
    terminal.wait_for("searched 6 B");
    kill(Pid::from_raw(child.id() as i32), Signal::SIGINT).unwrap();
    let done = child.wait_with_output().unwrap();
    assert_eq!((done.status.signal(), &done.stdout[..]), (Some(Signal::SIGINT as i32), &b"b\t2\na\t1\n"[..]));
    assert!(terminal.shown().ends_with("the figures are those so far\n"));
}

#[test]
fn a_second_interrupt_ends_a_summary_that_is_stuck_printing() {
    heed_interrupts();
    let mut child = common::spawn(&["--by=&match", "INT"]);
    let (mut feed, pid) = (child.stdin.take().unwrap(), Pid::from_raw(child.id() as i32));
    // This is more than a pipe holds, so it has started once all is written, and nobody reads its output.
    feed.write_all(common::numbers(500_000).as_bytes()).unwrap();
    kill(pid, Signal::SIGINT).unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    kill(pid, Signal::SIGINT).unwrap();
    let _unread = child.stdout.take();
    assert_eq!(child.wait().unwrap().signal(), Some(Signal::SIGINT as i32));
}

#[test]
fn an_interrupt_that_is_ignored_stays_so() {
    let script =
        "mkfifo in; snobgrep --stats=count INT <in & { seq 100000; kill -INT $!; sleep 0.3; seq 5; } >in; wait $!";
    common::Folder::with(&[]).shell(script).success().stdout("100005\n").stderr("");
}

#[test]
fn the_table_of_an_open_pipe_is_drawn_again_in_place_and_fits_the_terminal() {
    let mut terminal = Terminal::open();
    let mut command = Command::new(BINARY);
    command.args(["--by=k", "--stats=sum(v)", PAIR]).env("TERM", "xterm").env("NO_COLOR", "1");
    let mut child = command.stdin(Stdio::piped()).stdout(terminal.stream()).stderr(terminal.stream()).spawn().unwrap();
    let mut feed = child.stdin.take().unwrap();
    feed.write_all(b"a;0\n").unwrap();
    terminal.wait_for("\rk  sum_v\x1B[K\r\na      0\x1B[K\r\n\x1B[J\x1B[2A");
    feed.write_all(b"b;x\nc;0\nd;0\n").unwrap();
    terminal.wait_for("\r\x1B[Jsnobgrep: (standard input): warning");
    terminal.wait_for("d      0\x1B[K\r\n\x1B[J\x1B[5A");
    terminal.resize(5, 12);
    terminal.wait_for("b      0\x1B[K\r\n… 2 more; …\x1B[K\r\n\x1B[J\x1B[4A");
    drop(feed);
    assert!(child.wait().unwrap().success());
    assert!(terminal.shown().contains("\r\x1B[Jk  sum_v\na      0\nb      0\nc      0\nd      0\n"));
}
