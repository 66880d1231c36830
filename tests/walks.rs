//! Which files a walk meets, and in what order.

mod common;

use std::os::unix::ffi::OsStrExt;

use common::Folder;

/// A folder in which each of these files has the line `x`.
fn folder_of(names: &[&str]) -> Folder {
    Folder::with(&names.iter().map(|&name| (name, &b"x\n"[..])).collect::<Vec<_>>())
}

#[test]
fn walks_are_sorted_and_can_skip_what_git_ignores() {
    let files = ["b", "a/z", "a/.hidden", "c.tmp", ".git/config"].map(|name| (name, &b"x\n"[..]));
    let folder = Folder::with(&files);
    folder.write(".gitignore", "*.tmp\n");
    folder.search(&["-rl", r#""x""#]).stdout(".git/config\na/.hidden\na/z\nb\nc.tmp\n");
    folder.search(&["-rl", "--gitignore", r#""x""#, "."]).stdout("./a/.hidden\n./a/z\n./b\n");
}

#[test]
#[cfg(target_os = "linux")]
fn file_names_need_not_be_utf8() {
    let folder = Folder::with(&[]);
    folder.write(std::ffi::OsStr::from_bytes(b"caf\xE9"), "x\n");
    folder.search(&["-r", r#""x""#]).stdout(&b"caf\xE9:x\n"[..]);
}

#[test]
fn ignore_files_count_from_the_nearest_repository_down() {
    let folder = folder_of(&["top/src/a.c", "top/src/b.o", "top/src/c.x", "top/src/inner/d.o", "top/src/inner/e.y"]);
    let rules = [
        (".gitignore", "*.c\n"),
        ("top/.gitignore", "*.o\n"),
        ("top/.git/info/exclude", "*.x\n"),
        ("top/src/inner/.git", "gitdir: ../../.git/modules/inner\n"),
        ("top/.git/modules/inner/info/exclude", "*.y\n"),
    ];
    rules.iter().for_each(|(name, text)| drop(folder.write(name, text)));
    folder.search(&["-rlx", "--gitignore", "'x'", "top/src"]).stdout("top/src/a.c\ntop/src/inner/d.o\n");
}

#[test]
fn a_line_that_git_passes_over_costs_no_other() {
    let folder = folder_of(&["a", "b", "c", "d", "{d,e}", "[", "kept"]);
    folder.write(".gitignore", b"\xEF\xBB\xBFa\r\n[\nk\\\n\xFF\nb  \n{d,e}\n[z-a]\nc\n");
    folder.search(&["-rlx", "--gitignore", "'x'"]).success().stdout("[\nd\nkept\n").stderr("");
}
