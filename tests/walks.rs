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

#[test]
fn links_and_the_spelling_of_paths_are_as_in_gnu_grep() {
    let folder = folder_of(&["p/other", "p/sub/a", "p/sub/deep/b"]);
    [("p/sub/up", ".."), ("p/sub/deep/self", "."), ("p/sub/gone", "nowhere"), ("l", "p/sub")]
        .iter()
        .for_each(|(name, target)| folder.link(name, target));
    let loops = "snobgrep: p/sub/deep/self: warning: recursive directory loop\n\
                 snobgrep: p/sub/gone: No such file or directory\n\
                 snobgrep: p/sub/up/sub: warning: recursive directory loop\n";
    folder.search(&["-Rl", "'x'", "p/sub"]).code(2).stdout("p/sub/a\np/sub/deep/b\np/sub/up/other\n").stderr(loops);
    folder.search(&["-rl", "'x'", "l/.", "l//"]).success().stdout("l/./a\nl/./deep/b\nl/a\nl/deep/b\n");
    if common::has_gnu_grep() {
        for operand in ["p/sub", "p/.", "./p//sub/", "p///", "p/sub/deep/..", "l", "l/", ".", "./", ""] {
            let script = format!(
                "for r in r R; do diff <(grep -sl$r x {operand} | sort) <(snobgrep -slF$r x {operand} | sort) || exit; done"
            );
            folder.shell(&script).stdout("").success();
        }
    }
}

#[test]
fn a_deep_tree_needs_no_more_descriptors_than_a_flat_one() {
    let names: Vec<_> = (1..=30).flat_map(|depth| ["a", "z"].map(|name| "d/".repeat(depth) + name)).collect();
    let folder = folder_of(&names.iter().map(String::as_str).collect::<Vec<_>>());
    for options in ["-r -j1", "-r -j16", "-R --gitignore -j16"] {
        folder.shell(&format!("ulimit -n 20; snobgrep {options} -lF x | wc -l | tr -d ' '")).stdout("60\n").stderr("");
    }
}

#[test]
fn the_users_own_rules_are_found_as_git_finds_them() {
    // The user's settings, the repository's, and which file is ignored.
    let cases = [
        ("", "", "default"),
        ("[core]\nexcludesFile = ~/a\nexcludesfile = ~/b\n", "", "b"),
        ("[core]\n#excludesFile = ~/a\n\tEXCLUDESFILE = \"~/c d\" ; mine\n[other]\nexcludesFile = ~/a\n", "", "c d"),
        ("[include]\npath = more\n", "", "b"),
        ("[includeIf \"gitdir:**/repo/\"]\npath = more\n", "", "b"),
        ("[includeIf \"gitdir:**/other/\"]\npath = more\n", "", "default"),
        ("[includeIf \"onbranch:main\"]\npath = more\n", "", "b"),
        ("[core]\nexcludesFile = ~/b\n", "[core]\nexcludesFile = ../home/a\n", "a"),
        ("[core]\nexcludesFile = ~/b\n", "[core]\nexcludesFile =\n", "none"),
    ];
    let (names, has_git) = (["a", "b", "c d", "default"], common::is_installed("git"));
    let setting = "export HOME=$PWD/home GIT_CONFIG_NOSYSTEM=1; unset XDG_CONFIG_HOME GIT_CONFIG_GLOBAL; cd repo/src";
    for (global, local, ignored) in cases {
        let folder = folder_of(&["repo/.git/objects/.keep", "repo/.git/refs/.keep"]);
        for name in names {
            folder.write(format!("repo/src/{name}"), "x\n");
            folder.write(format!("home/{}", name.replace("default", ".config/git/ignore")), name);
        }
        folder.write("home/more", "[core]\nexcludesFile = ~/b\n");
        folder.write("home/.gitconfig", global);
        folder.write("repo/.git/config", local);
        folder.write("repo/.git/HEAD", "ref: refs/heads/main\n");
        let expected: String = names.iter().filter(|&&name| name != ignored).map(|name| format!("{name}\n")).collect();
        folder.shell(&format!("{setting}; snobgrep -rlF --gitignore x")).stdout(expected.clone()).stderr("");
        if has_git {
            folder.shell(&format!("{setting}; git ls-files --others --exclude-standard")).stdout(expected);
        }
    }
    let folder = folder_of(&["repo/src/a"]);
    folder.write("home/.gitconfig", "[core\n");
    let done = folder.shell(&format!("{setting}; snobgrep -rlF --gitignore x"));
    done.success().stdout("a\n").stderr(predicates::str::contains("core.excludesFile is not used"));
}
