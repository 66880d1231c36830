//! The members of tar and zip files are searched as files.

mod common;

use std::io::{Cursor, Seek, Write};

use common::{Folder, numbers, output, search};
use fastrand::Rng;
use predicates::prelude::*;
use predicates::str::contains;
use zip::CompressionMethod::{self, Deflated, Stored};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

type Members<'a> = &'a [(&'a str, &'a [u8])];

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

/// It starts with a link, which is no file.
fn tar(members: Members) -> Vec<u8> {
    let (mut builder, mut link) = (tar::Builder::new(Vec::new()), tar::Header::new_gnu());
    link.set_entry_type(tar::EntryType::Symlink);
    link.set_size(0);
    builder.append_link(&mut link, "link", "error 1").unwrap();
    for (name, bytes) in members {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        builder.append_data(&mut header, name, *bytes).unwrap();
    }
    builder.into_inner().unwrap()
}

fn write_zip<W: Write + Seek>(mut writer: ZipWriter<W>, members: Members, options: SimpleFileOptions) -> W {
    writer.add_directory("folder", options).unwrap();
    for (name, bytes) in members {
        writer.start_file(name, options).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap()
}

fn packed_with(method: CompressionMethod) -> SimpleFileOptions {
    SimpleFileOptions::default().compression_method(method)
}

fn zip(members: Members, options: SimpleFileOptions) -> Vec<u8> {
    write_zip(ZipWriter::new(Cursor::new(Vec::new())), members, options).into_inner()
}

/// As it is written to a pipe, with each member's size after its data.
fn streamed_zip(members: Members, options: SimpleFileOptions) -> Vec<u8> {
    write_zip(ZipWriter::new_stream(Vec::new()), members, options).into_inner()
}

fn every_kind(members: Members) -> [Vec<u8>; 8] {
    [
        tar(members),
        gzip(&tar(members)),
        zip(members, packed_with(Deflated)),
        zip(members, packed_with(Stored)),
        zip(members, packed_with(Deflated).large_file(true)),
        streamed_zip(members, packed_with(Deflated)),
        streamed_zip(members, packed_with(Stored)),
        streamed_zip(members, packed_with(Stored).large_file(true)),
    ]
}

#[test]
fn an_archive_gives_what_a_folder_of_its_members_gives() {
    let mut random = Rng::with_seed(23);
    let lengths = [0, 1, 3, 127, 128, 40_000, 400_000];
    let mut texts = lengths.map(|count| numbers(count).into_bytes()).to_vec();
    texts.extend([
        gzip(b"7 packed\n"),
        b"\xFF\xFE7\0\n\0".to_vec(),
        b"7 PK\x07\x08 and no line end".to_vec(),
        b"7\0\x01".to_vec(),
    ]);
    random.shuffle(&mut texts);
    let names: Vec<_> =
        (0..texts.len()).map(|number| format!("{number:02}/{}", "long é ".repeat(number * 3 + 1))).collect();
    let members: Vec<_> = names.iter().zip(&texts).map(|(name, text)| (&**name, &text[..])).collect();
    let unpacked = Folder::with(&[]);
    members.iter().for_each(|(name, text)| drop(unpacked.write(format!("b/{name}"), text)));
    let searches = [
        "-nb '\"777\"'",
        "-Hc '\"7\"' -j3",
        "-HL '\"7\"'",
        "-m2 -C1 '\"7\"'",
        "INT --by '&path' -j3",
        "-Il -H '\"7\"'",
    ];
    for options in searches {
        let done = unpacked.shell(&format!("snobgrep -r --decompress {options} b"));
        let expected = done.get_output();
        for archive in every_kind(&members) {
            let folder = Folder::with(&[("b", &archive)]);
            let piped = format!("cat b | snobgrep --label b {options}");
            let script = [format!("snobgrep {options} b"), piped].into_iter().nth(random.usize(..2)).unwrap();
            assert!(folder.shell(&script).get_output() == expected, "{script} on {}", archive[..8].escape_ascii());
        }
    }
}

const LOGS: Members = &[("var/a.log", b"ok\nerror 1\n"), ("var/b.txt", b"error 2\nerror 3\n"), ("tmp/c.log", b"ok\n")];

#[test]
fn names_and_counts_speak_of_the_whole_archive_unless_h_is_given() {
    let folder = Folder::with(&[("b.tar", &tar(LOGS)), ("d/b.zip", &zip(LOGS, packed_with(Deflated)))]);
    for (arguments, expected) in [
        ("-l b.tar d/b.zip", "b.tar\nd/b.zip\n"),
        ("-L b.tar", ""),
        ("-c b.tar", "3\n"),
        ("-c b.tar d/b.zip", "b.tar:3\nd/b.zip:3\n"),
        ("-cm1 b.tar", "1\n"),
        ("-cH b.tar", "b.tar/var/a.log:1\nb.tar/var/b.txt:2\nb.tar/tmp/c.log:0\n"),
        ("-LH d/b.zip", "d/b.zip/tmp/c.log\n"),
        ("-h b.tar", "error 1\nerror 2\nerror 3\n"),
        ("-ao b.tar", "error\nerror\nerror\nerror\n"),
        ("-o --no-decompress --binary-files=text b.tar", "error\nerror\nerror\nerror\n"),
        ("-ac d/b.zip", "3\n"),
        ("-rlH", "b.tar\n"),
        ("-rlH --decompress d", "d/b.zip/var/a.log\nd/b.zip/var/b.txt\n"),
        ("-q b.tar", ""),
    ] {
        folder.shell(&format!("snobgrep -F error {arguments}")).success().stdout(expected).stderr("");
    }
    let refusal = "snobgrep: b.tar: --diff cannot patch a tar archive; unpack it first\n";
    folder.search(&["-F", "error", "--replace=x", "--diff", "b.tar"]).code(2).stdout("").stderr(refusal);
}

#[test]
fn a_member_is_included_by_its_own_name_or_its_archives_and_excluded_by_either() {
    let outer = tar(&[("in.zip", &zip(LOGS, packed_with(Deflated))), ("d.log", b"")]);
    let folder = Folder::with(&[("b.tar", &outer), ("plain", b"ok\n")]);
    for (rules, expected) in [
        ("--include '*.log'", "a.log c.log d.log"),
        ("--include '*.tar'", "a.log b.txt c.log d.log"),
        ("--include '*.zip'", "a.log b.txt c.log"),
        ("--include '*.tar' --exclude '*.log'", "b.txt"),
        ("--include '*.log' --exclude in.zip", "d.log"),
        ("--include '*.log' --exclude b.tar", ""),
        ("--include '*.log' --exclude-dir var", "c.log d.log"),
        ("--include '*.log' --no-decompress", ""),
    ] {
        for operands in
            ["b.tar plain", "-r --decompress"].into_iter().filter(|_| !rules.contains("no-")).chain(["b.tar"])
        {
            let script = format!("snobgrep -HLF absent {rules} {operands} | sed 's,.*/,,' | xargs");
            folder.shell(&script).stdout(format!("{expected}\n")).stderr("");
        }
    }
    folder.search(&["-c", "'ok'", "--include=*.log", "b.tar"]).stdout("2\n");
    folder.search(&["-c", "'ok'", "--include=*.c", "b.tar"]).code(1).stdout("");
}

#[test]
fn each_table_has_its_own_header() {
    let archive = tar(&[("a.csv", b"x,y\n1,2\n"), ("b.csv", &gzip(b"y;x\n3;4\n"))]);
    assert_eq!(output(&["CSV", "--fields=x,y"], &archive), "1\t2\n4\t3\n");
    search(&["CSV", "-hs"], &archive).stdout("x,y\n1,2\ny;x\n3;4\n");
    let spreadsheet =
        zip(&[("[Content_Types].xml", b"<a b=\"c,d\"/>\n"), ("xl/s.xml", b"<e/>\n")], packed_with(Deflated));
    search(&["CSV"], spreadsheet)
        .code(2)
        .stdout("")
        .stderr(contains("a spreadsheet must first be saved as CSV").count(1));
}

#[test]
fn suggestions_and_related_lines_come_from_the_members() {
    let archive = gzip(&tar(LOGS));
    assert!(output(&["--suggest"], &archive).contains(r#""error " INT"#));
    assert!(output(&["--suggest=file"], &archive).contains(r#""ok""#));
    assert_eq!(output(&["WORD . w", "--and='3'", "--related=w", "-h"], &archive), "error 1\nerror 2\nerror 3\n");
}

#[test]
fn archives_nest_up_to_the_limit() {
    let wrap = |inner: Vec<u8>, depth: usize| every_kind(&[("a", &inner)])[depth % 8].clone();
    let deepest = (0..8).fold(b"error\n".to_vec(), wrap);
    assert_eq!(output(&["-F", "error", "--label=b"], &deepest), "b/a/a/a/a/a/a/a/a:error\n");
    search(&["-F", "error"], wrap(deepest, 0)).code(2).stdout("").stderr(contains("deeper than the limit of 8"));
}

#[test]
fn an_archive_that_is_cut_short_gives_its_lines_so_far_and_an_error() {
    let text = numbers(20_000);
    for archive in every_kind(&[("a", b"first\n"), ("b", text.as_bytes()), ("c", text.as_bytes())]) {
        for eighths in 1..8 {
            let done =
                search(&["-h", "''"], &archive[..archive.len() * eighths / 8]).code(2).stderr(contains("is truncated"));
            assert!(format!("first\n{text}{text}").as_bytes().starts_with(&done.get_output().stdout));
        }
    }
}

#[test]
fn no_damage_to_an_archive_is_a_crash_or_a_wait() {
    let mut random = Rng::with_seed(5);
    let folder = Folder::with(&[]);
    for (kind, archive) in every_kind(LOGS).iter().enumerate() {
        for round in 0..250 {
            let mut damaged = archive.clone();
            (0..random.usize(1..4))
                .for_each(|_| damaged[random.usize(..archive.len().min(2048))] = [0, 0xFF, random.u8(..)][round % 3]);
            folder.write(format!("{kind}-{round}"), damaged);
        }
    }
    folder.search(&["-rc", "--decompress", "'error'"]).code(2).stdout(predicate::str::is_match("(?m)^7-249:").unwrap());
}

#[test]
fn a_member_that_cannot_be_read_is_reported_and_the_next_is_searched() {
    let members: Members = &[("a", b"error 1\n"), ("b", b"error 2\n")];
    for archive in [zip(members, packed_with(Stored)), streamed_zip(members, packed_with(Stored))] {
        let text = memchr::memmem::find(&archive, b"error 1").unwrap();
        let header = memchr::memmem::rfind(&archive[..text], b"PK\x03\x04").unwrap();
        for (place, change, status, message) in [
            (text + 6, 1, 2, "b/a: the zip data is corrupt: its checksum is wrong"),
            (header + 6, 1, 0, "b/a: warning: it is encrypted, so it was not searched"),
            (header + 8, 9, 0, "b/a: warning: it is packed with Deflate64"),
        ] {
            let mut changed = archive.clone();
            changed[place] ^= change;
            search(&["-F", "error", "--label=b"], changed)
                .code(status)
                .stdout(contains("b/b:error 2"))
                .stderr(contains(message).count(1));
        }
    }
    let archive = tar(&[("a.lz4", b"\x04\x22\x4D\x18\x64\x40"), ("b.7z", b"7z\xBC\xAF\x27\x1C\0\x04")]);
    search(&["'x'"], archive)
        .code(1)
        .stderr(contains("a.lz4: warning: this is in the lz4 format").and(contains("7z format")));
}

#[test]
fn tar_files_may_be_joined_and_junk_after_them_draws_a_warning() {
    let joined = [tar(LOGS), tar(LOGS), b"error 4\n".to_vec()].concat();
    search(&["-cF", "error"], joined).success().stdout("6\n").stderr(contains("what follows the tar data is not tar"));
}

#[test]
#[cfg(target_os = "linux")]
fn a_large_member_takes_no_more_memory_than_a_small_one() {
    let mut header = tar::Header::new_gnu();
    header.set_path("large").unwrap();
    header.set_size(1 << 30);
    header.set_cksum();
    let script = "{ cat header; yes 0123456 | head -c 1G; } | (ulimit -d 100000; snobgrep -cF 6)";
    Folder::with(&[("header", header.as_bytes())]).shell(script).success().stdout(format!("{}\n", 1 << 27));
}
