//! Files that change, pipes, closed streams and the process's limits.
//!
//! Nothing here is timed. Where the fault would be a wait or a long read, it would have no end.

mod common;

use std::fs::{File, OpenOptions};
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::process::Output;
use std::sync::atomic::{AtomicBool, Ordering};

use common::{Folder, numbers, search, spawn};
use predicates::str::contains;

const LINE: &str = "0123456789\n";
const LINES: usize = 4_000_000;

/// Prints a long file, and changes it once the first line is out. The search cannot get far ahead of its reader.
fn while_changing(threads: &str, change: impl FnOnce(&Path)) -> Output {
    let folder = Folder::with(&[]);
    let path = folder.write("log", LINE.repeat(LINES));
    let mut child = spawn(&[threads, "''", path.to_str().unwrap()]);
    child.stdout.as_mut().unwrap().read_exact(&mut [0; LINE.len()]).unwrap();
    change(&path);
    child.wait_with_output().unwrap()
}

#[test]
fn a_file_that_shrinks_is_an_error_after_whole_lines() {
    for threads in ["-j1", "-j3"] {
        let done = while_changing(threads, |path| drop(File::create(path).unwrap()));
        assert!(String::from_utf8_lossy(&done.stderr).contains("the file shrank") && done.status.code() == Some(2));
        assert!(done.stdout == LINE.repeat(done.stdout.len() / LINE.len()).as_bytes());
    }
}

#[test]
fn a_file_that_shrinks_and_grows_again_prints_no_nuls() {
    for threads in ["-j1", "-j3"] {
        let done = while_changing(threads, |path| File::create(path).unwrap().set_len(50_000_000).unwrap());
        assert!(!done.stdout.contains(&0) && !done.stderr.is_empty());
    }
}

#[test]
fn a_subject_of_many_lines_is_printed_as_soon_as_its_end_is_known() {
    for (subjects, input) in [("--paragraph", "1 a\nb\n\n"), ("--entry-start=INT", "1 a\nb\n2 c\n")] {
        let mut child = spawn(&[subjects, "-m1", "WORD"]);
        let mut feed = child.stdin.take().unwrap();
        feed.write_all(input.as_bytes()).unwrap();
        assert!(child.wait_with_output().unwrap().stdout.starts_with(b"1 a\nb\n"));
    }
}

#[test]
fn a_growing_file_is_read_to_its_end() {
    for threads in ["-j1", "-j3"] {
        let append = |path: &Path| OpenOptions::new().append(true).open(path).unwrap().write_all(b"later\n").unwrap();
        let done = while_changing(threads, append);
        assert!(done.status.success() && done.stdout == (LINE.repeat(LINES - 1) + "later\n").as_bytes());
    }
}

#[test]
fn a_file_that_is_rewritten_in_place_causes_no_crash_and_no_invalid_json() {
    let text = "login café naïve жук 中文 opened\n".repeat(30_000).into_bytes();
    let (folder, is_over) = (Folder::with(&[("f", &text)]), AtomicBool::new(false));
    let file = OpenOptions::new().write(true).open(folder.path().join("f")).unwrap();
    let runs = std::thread::scope(|scope| {
        scope.spawn(|| {
            let shifts = (0..4).cycle().take_while(|_| !is_over.load(Ordering::Relaxed));
            shifts.for_each(|shift| file.write_all_at(&text[shift..], 0).unwrap());
        });
        let run = |_| [["--why", "'error'", "f"], ["--json", "REM . x", "f"]].map(|line| folder.search(&line));
        let runs: Vec<_> = (0..5).map(run).collect();
        is_over.store(true, Ordering::Relaxed);
        runs
    });
    for [why, json] in runs {
        why.code(1);
        assert!(str::from_utf8(&json.success().get_output().stdout).is_ok());
    }
}

#[test]
fn a_hole_is_not_one_long_line() {
    let folder = Folder::with(&[]);
    File::create(folder.path().join("f")).unwrap().write_all_at(b"needle\n", 300 << 20).unwrap();
    for command in ["ulimit -d 100000; snobgrep", "snobgrep -j3 --max-subject=9", "cat f | snobgrep --max-subject=9"] {
        folder
            .shell(&format!("{command} -cF needle {}", if command.starts_with("cat") { "" } else { "f" }))
            .stdout("1\n");
    }
}

#[test]
fn a_sparse_image_is_left_at_its_first_block_under_capital_i() {
    let folder = Folder::with(&[("a", b"needle\n")]);
    File::create(folder.path().join("image")).unwrap().set_len(1 << 40).unwrap();
    for options in ["-rIF", "-rIUF"] {
        folder.search(&[options, "needle"]).success().stdout("a:needle\n").stderr("");
    }
}

#[test]
fn a_slow_pipe_is_searched_as_it_arrives() {
    let mut child = spawn(&[r#""a""#]);
    let (mut input, mut lines) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for line in ["a", "a2"] {
        writeln!(input, "{line}").unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), line);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
    for option in ["-q", "-l", "-m1"] {
        let mut child = spawn(&[option, r#""a""#]);
        let mut still_open = child.stdin.take().unwrap();
        writeln!(still_open, "a").unwrap();
        assert!(child.wait().unwrap().success(), "{option}");
    }
}

#[test]
fn a_shared_pipe_is_left_when_the_search_is_over() {
    let mut child = spawn(&["-j3", "-F", "needle"]);
    let mut still_open = child.stdin.take().unwrap();
    writeln!(still_open, "{}needle\0", numbers(900_000)).unwrap();
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_fifo_is_not_opened_before_its_turn() {
    // To open it would let the writer go on, and its line would be lost.
    let script = "mkfifo p; echo x >p & { seq 900000; echo needle; } | snobgrep -j3 -qF needle - p; cat p";
    Folder::with(&[]).shell(script).stdout("x\n");
}

#[test]
#[cfg(target_os = "linux")]
fn a_slow_pipe_keeps_its_size() {
    let size = |pipe: &_| nix::fcntl::fcntl(pipe, nix::fcntl::FcntlArg::F_GETPIPE_SZ).unwrap();
    let mut child = spawn(&["INT"]);
    let mut input = child.stdin.take().unwrap();
    writeln!(input, "1").unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0; 2]).unwrap();
    assert!(size(&input) < 1 << 20);
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn threads_do_not_change_the_result_under_a_limit() {
    let (folder, text) = (Folder::with(&[]), numbers(70_000));
    (0..75).for_each(|name| drop(folder.write(format!("d/{name}"), &text)));
    for (limit, threads) in [("-n 20", 16), ("-n 12", 40), ("-v 1000000", 64), ("-d 200000", 64)] {
        let script = format!("(ulimit {limit}; snobgrep -j{threads} -r INT d) | wc -l | tr -d ' '");
        folder.shell(&script).stdout("5250000\n").stderr("");
    }
}

#[test]
fn a_huge_repeat_count_is_refused_before_it_is_written_out() {
    let folder = Folder::with(&[]);
    folder.shell(r#"ulimit -d 100000; snobgrep 'RE("(?:a?){4000000000,}")'"#).code(2).stderr(contains("limit"));
    search(&[r#"RE("^(?:a?){400,}$")"#], "aa\nb\n").stdout("aa\n");
}

#[test]
fn closed_output_stops_quietly_and_a_full_disk_does_not() {
    let folder = Folder::with(&[("in", b"a\n")]);
    folder.shell(r#"yes 2>/dev/null | snobgrep '"y"' | head -1; echo ${PIPESTATUS[1]}"#).stdout("y\n0\n").stderr("");
    if std::path::Path::new("/dev/full").exists() {
        for arguments in ["WORD in", "--help"] {
            folder
                .shell(&format!("snobgrep {arguments} > /dev/full"))
                .code(2)
                .stderr("snobgrep: write error: No space left on device\n");
        }
    }
}

#[test]
fn a_closed_standard_stream_is_an_error_if_it_is_needed() {
    let folder = Folder::with(&[("in", b"a\n")]);
    folder.shell("snobgrep WORD <&-").code(2).stderr("snobgrep: (standard input): Bad file descriptor\n");
    folder.shell("snobgrep -f - in <&-").code(2).stderr(contains("Bad file descriptor"));
    folder.shell("snobgrep WORD in >&-").code(2).stderr("snobgrep: write error: Bad file descriptor\n");
    folder.shell("snobgrep -q WORD in <&- >&-").success().stderr("");
}

#[test]
fn whatever_outgrows_the_memory_that_the_system_gives_ends_in_an_error() {
    let folder = Folder::with(&[]);
    for options in [
        "--by=n",
        "--stats='distinct(n)'",
        "--stats='p50(n)'",
        "-c --where=n --related=n",
        "-B99999999 --where='n < 0'",
    ] {
        let script = format!("seq 20000000 | (ulimit -d 60000; snobgrep {options} 'INT . n')");
        folder.shell(&script).code(2).stdout("").stderr(contains("snobgrep: out of memory"));
    }
}

#[test]
fn a_large_json_document_takes_little_more_memory_than_its_text() {
    for element in [r#"{"id": 7, "tags": ["a\n", null], "at": {"x": 2.5}}"#, "1.5e3", "[]"] {
        let document = format!("[{}0]", format!("{element},").repeat((4 << 20) / element.len()));
        let folder = Folder::with(&[("f", document.as_bytes())]);
        folder.shell("ulimit -d 60000; snobgrep -Uc 'POS(0) JSON RPOS(0)' f").stdout("1\n");
    }
}
