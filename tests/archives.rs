//! Compressed input gives what each format's own tool gives.

mod common;

use std::io::{BufRead, BufReader, Write};

use common::{Folder, numbers, output, search, spawn};
use liblzma::stream::{Check, Filters, LzmaOptions, Stream};
use predicates::prelude::*;
use predicates::str::contains;

fn packings(text: &[u8]) -> [(&'static str, Vec<u8>); 4] {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    let mut xz = liblzma::write::XzEncoder::new(Vec::new(), 0);
    let mut bzip2 = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    [&mut gzip as &mut dyn Write, &mut xz, &mut bzip2].into_iter().for_each(|packer| packer.write_all(text).unwrap());
    let zstd = zstd::encode_all(text, 1).unwrap();
    [("gzip", gzip.finish().unwrap()), ("xz", xz.finish().unwrap()), ("bzip2", bzip2.finish().unwrap()), ("zstd", zstd)]
}

#[test]
fn compressed_input_is_unpacked_when_named_or_piped() {
    for (name, packed) in packings("José=café\nskip\n".repeat(9).as_bytes()) {
        assert_eq!(output(&["-nm2", r#""=""#], &packed), "1:José=café\n3:José=café\n", "{name}");
        assert_eq!(output(&["-c", r#""skip""#], packed.repeat(3)), "27\n", "{name}");
        let folder = Folder::with(&[("logs/old", &packed)]);
        folder.search(&["-c", r#""skip""#, "logs/old"]).stdout("9\n");
        folder.search(&["-chr", "--decompress", r#""skip""#, "logs"]).stdout("9\n");
        folder.search(&["-chr", r#""skip""#, "logs"]).stdout(predicate::ne("9\n"));
        folder.search(&["-c", "--no-decompress", r#""skip""#, "logs/old"]).stdout(predicate::ne("9\n"));
    }
    assert_eq!(output(&["''"], "BZh9 is text\n"), "BZh9 is text\n");
}

#[test]
fn truncated_compressed_input_gives_the_lines_so_far_and_an_error() {
    let text: String = (0..100_000).map(|number| format!("line {number}\n")).collect();
    for (name, packed) in packings(text.as_bytes()) {
        let done = search(&["''"], &packed[..packed.len() * 3 / 4])
            .code(2)
            .stderr(contains(format!("the {name} data is truncated")));
        let printed = &done.get_output().stdout;
        assert!(
            printed.len() > text.len() / 2 && text.as_bytes().starts_with(printed),
            "{name} gave {} bytes",
            printed.len()
        );
    }
}

#[test]
fn junk_after_the_data_costs_no_line() {
    for (name, packed) in packings((numbers(30_000) + "30001").as_bytes()) {
        let status = if let "gzip" | "bzip2" = name { 0 } else { 2 };
        let done = search(&["-c", "INT"], [&packed[..], b"junk\n"].concat());
        done.stdout("30001\n").code(status).stderr(contains(format!("what follows the {name} data is not {name}")));
    }
}

#[test]
fn zero_padding_is_passed_over_where_the_format_allows_it() {
    for (name, packed) in packings(b"a\nneedle") {
        let done = search(&["-F", "needle"], [packed, vec![0; 512]].concat()).stdout("needle\n");
        if name == "zstd" {
            done.code(2)
        } else {
            done.code(0).stderr("")
        };
    }
}

#[test]
fn a_later_member_that_is_cut_short_anywhere_is_an_error() {
    for (name, packed) in packings(b"a\n") {
        for length in 2..packed.len() {
            let done = search(&["-m9", "'a'"], [&packed[..], &packed[..length]].concat());
            done.stdout(predicate::str::starts_with("a\n"))
                .code(2)
                .stderr(contains(format!("{name} data is truncated")));
        }
    }
}

#[test]
fn a_fault_is_told_in_plain_words() {
    for (name, mut packed) in packings(numbers(30_000).as_bytes()) {
        packed[12..60].fill(0xFF);
        let pattern = format!(r"^snobgrep: \(standard input\): the {name} data is corrupt: [a-z ,]+\n$");
        search(&["-ac", "INT"], packed).code(2).stderr(predicate::str::is_match(pattern).unwrap());
    }
}

#[test]
fn a_window_may_be_long_up_to_the_limit() {
    let mut packer = zstd::Encoder::new(Vec::new(), 1).unwrap();
    packer.window_log(28).unwrap();
    packer.write_all(numbers(30_000).as_bytes()).unwrap();
    let mut packed = packer.finish().unwrap();
    assert_eq!(output(&["-c", "INT"], &packed), "30000\n");
    // This byte of the header has the window's number of bits, less ten, times eight.
    assert_eq!(std::mem::replace(&mut packed[5], (32 - 10) * 8), (28 - 10) * 8);
    search(&["-c", "INT"], packed).code(2).stderr(contains("a window larger than the limit of 2 GiB"));
}

#[test]
fn xz_may_have_two_filters() {
    let mut filters = Filters::new();
    filters.x86().lzma2(&LzmaOptions::new_preset(0).unwrap());
    let stream = Stream::new_stream_encoder(&filters, Check::Sha256).unwrap();
    let mut packer = liblzma::write::XzEncoder::new_stream(Vec::new(), stream);
    packer.write_all(numbers(30_000).as_bytes()).unwrap();
    assert_eq!(output(&["-c", "INT"], packer.finish().unwrap()), "30000\n");
}

#[test]
fn a_live_stream_is_searched_as_it_is_flushed() {
    let packers: [fn(_) -> Box<dyn Write>; 2] = [
        |pipe| Box::new(zstd::Encoder::new(pipe, 1).unwrap().auto_finish()),
        |pipe| Box::new(flate2::write::GzEncoder::new(pipe, flate2::Compression::fast())),
    ];
    for packer in packers {
        let mut child = spawn(&["'a'"]);
        let mut input = packer(child.stdin.take().unwrap());
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
        for line in ["a", "a2"] {
            writeln!(input, "{line}").and_then(|()| input.flush()).unwrap();
            assert_eq!(lines.next().unwrap().unwrap(), line);
        }
        drop(input);
        assert!(child.wait().unwrap().success());
    }
}
