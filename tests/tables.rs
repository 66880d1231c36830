//! CSV, TSV and COLUMNS: headers, names, files as people save them, and large files on several threads.

mod common;

use std::io::{BufRead, BufReader, Write};
use std::path::Path;

use common::{Folder, output, search};
use predicates::str::contains;

const ORDERS: [[&str; 4]; 4] = [
    ["id", "Customer", "Order Date", "amount"],
    ["1", "Acme, Inc.", "2025-03-03", "1200.5"],
    ["2", "Zoë \"Z\"; AB", "2025-03-04", "80"],
    ["3", "Acme, Inc.", "2025-04-01", "-0.25"],
];

fn saved(separator: u8, quoting: csv::QuoteStyle) -> String {
    let mut writer = csv::WriterBuilder::new().delimiter(separator).quote_style(quoting).from_writer(Vec::new());
    for [id, customer, date, amount] in ORDERS {
        let amount =
            if separator == b';' { amount.replace('.', ",").replace("1200", "1.200") } else { amount.to_owned() };
        writer.write_record([id, customer, date, &amount]).unwrap();
    }
    String::from_utf8(writer.into_inner().unwrap()).unwrap()
}

#[test]
fn a_table_gives_the_same_answers_however_it_is_saved() {
    let questions: [(&[&str], &str); 5] = [
        (&["--by=customer", "--stats=sum(amount)"], "Acme, Inc.\t1200.25\nZoë \"Z\"; AB\t80\n"),
        (&["--where=amount > 80.5 or amount * 4 == -1", "--fields=id"], "1\n3\n"),
        (&["-vc", "--where=customer == 'Zoë \"Z\"; AB'"], "2\n"),
        (&["--time=order_date", "--every=1mo"], "2025-03-01T00:00:00\t2\n2025-04-01T00:00:00\t1\n"),
        (
            &["-m1", "--typed", "--json=flat"],
            "{\"id\":1,\"Customer\":\"Acme, Inc.\",\"Order Date\":\"2025-03-03\",\"amount\":1200.5}\n",
        ),
    ];
    for (separator, quoting) in [b',', b';', b'\t', b'|']
        .into_iter()
        .zip([csv::QuoteStyle::Necessary, csv::QuoteStyle::Always].into_iter().cycle())
    {
        let (text, mark) = (saved(separator, quoting), char::from(separator));
        let utf16 = format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        let texts = [
            text.trim_end().to_owned(),
            format!("\u{FEFF}{}", text.replace('\n', "\r\n")),
            format!("Sales report{mark}{mark}\nFirst quarter\n\n{text}"),
            format!("Sales, first quarter\n\n{text}"),
            format!("{}{mark}{mark}\n{text}", if separator == b',' { "\"Sales, March\"" } else { "Sales, March" }),
            format!("sep={mark}\n{text}"),
            text.replace('\n', &format!("\n\n{mark}{mark}{mark}\n\"\"{mark}\"\"\n \n")),
            text.replace('\n', &format!("{mark}{mark}\n")),
        ];
        for bytes in texts.map(String::into_bytes).into_iter().chain([utf16]) {
            for (arguments, expected) in questions {
                let found = output(&[&["CSV"], arguments].concat(), &bytes);
                assert_eq!(found, expected, "{arguments:?} on {}", String::from_utf8_lossy(&bytes));
            }
        }
    }
}

#[test]
fn a_large_file_is_read_as_the_csv_crate_reads_it_on_any_number_of_threads() {
    const PIECES: [&str; 8] = ["text", "needle", " ", ",", "\"", "\n", "\n7,\"like a\",row\n", "é"];
    let (mut random, mut text) = (fastrand::Rng::with_seed(21), "id,a,b\n".to_owned());
    for id in 0..60_000 {
        let mut cell = || {
            // One cell has no quote and is longer than two blocks, and so is one that has many.
            let cell: String = match id {
                20_000 => "1,2,3\n".repeat(200_000),
                40_000 => "1,\"2\",3\n".repeat(150_000),
                _ => (0..random.usize(..8)).map(|_| PIECES[random.usize(..PIECES.len())]).collect(),
            };
            let can_be_bare = !cell.contains([',', '\n']) && !cell.starts_with('"');
            if can_be_bare && random.bool() { cell } else { format!("\"{}\"", cell.replace('"', "\"\"")) }
        };
        text += &format!("{id},{},{}\n", cell(), cell());
    }
    let records: Vec<_> = csv::Reader::from_reader(text.as_bytes()).records().map(Result::unwrap).collect();
    let row = |record: &csv::StringRecord| {
        let line = record.position().unwrap().line();
        format!("{line}\t{}\n", record.iter().map(|cell| cell.replace('\n', "\\n")).collect::<Vec<_>>().join("\t"))
    };
    let all: String = records.iter().map(row).collect();
    let some: String = records.iter().filter(|record| record[2].contains("needle needle")).map(row).collect();
    let folder = Folder::with(&[("t.csv", text.as_bytes())]);
    let context =
        |threads| folder.search(&[threads, "CSV", "-nC1", "--where=a == 'needle'", "t.csv"]).get_output().clone();
    for threads in ["-j1", "-j2", "-j5"] {
        let arguments = [threads, "CSV", "-n", "--fields=id,a,b"];
        let printed =
            |more: &[&str]| folder.search(&[&arguments, more].concat()).stderr("").get_output().stdout.clone();
        assert!(printed(&["t.csv"]) == all.as_bytes(), "{threads}");
        assert!(printed(&["--where=b ? 'needle needle'", "t.csv"]) == some.as_bytes(), "{threads}");
        assert!(output(&arguments, &text) == all, "{threads} on a pipe");
        assert!(context(threads) == context("-j1"), "{threads} with context");
    }
}

#[test]
fn a_quote_that_never_closes_is_an_error_after_the_rows_before_it() {
    let rows = "1,2\n".repeat(800_000);
    let folder = Folder::with(&[("t.csv", format!("a,b\n{rows}\"two\nlines\",\"x\n{rows}").as_bytes())]);
    for threads in ["-j1", "-j3"] {
        let count = |more: &[&str]| folder.search(&[&[threads, "-c", "CSV", "t.csv"], more].concat()).code(2);
        count(&[]).stdout("800000\n").stderr(contains("t.csv:800003: a quote opens here and never closes"));
        count(&["--where=a == 'rare'"]).stdout("0\n").stderr(contains("t.csv:800003: a quote opens"));
        count(&["--max-subject=1M"])
            .stdout("800000\n")
            .stderr(contains(":800003: a quote opens here and does not close within"));
    }
    for text in ["\"a,b\n1,2\n", "a;\"b\n1;2\n"] {
        search(&["CSV"], text).code(2).stdout("").stderr(contains(":1: a quote opens"));
    }
}

#[test]
fn the_header_comes_once_before_whole_rows() {
    let folder = Folder::with(&[
        ("a", b"Title\nk,n\nx,1\n\ny,2\nz,3\n"),
        ("b", b"k,n\r\nw,2\r\n"),
        ("c", b"n;k\n2;v\n"),
        ("none", b"n,other\n9,9\n"),
    ]);
    let rows = |more: &[&str]| folder.search(&[&["CSV", "--where=n == 2"], more].concat()).success();
    rows(&["-nb", "a", "none", "b"]).stdout("a:2:6:k,n\na:5:15:y,2\nb:1:0:k,n\r\nb:2:5:w,2\r\n").stderr("");
    rows(&["-h", "a", "none", "b", "c"]).stdout("k,n\ny,2\nw,2\r\nn;k\n2;v\n").stderr("");
    rows(&["-hB1", "a", "c"]).stdout("k,n\nx,1\ny,2\n--\nn;k\n2;v\n");
    rows(&["--passthru", "--replace={k},0", "a"]).stdout("k,n\nx,1\n\ny,0\nz,3\n");
    rows(&["--csv", "a", "b"]).stdout("k,n\ny,2\nw,2\n").stderr("");
    rows(&["--csv", "-n", "a", "c"])
        .stdout("line,k,n\n5,y,2\nline,n,k\n2,2,v\n")
        .stderr(contains("c: warning: its headings differ"));
    rows(&["--captures", "a"]).stdout("k=y\nn=2\n").stderr("");
    rows(&["--why", "a"]).stdout(contains("a:6:")).stdout(contains("n is \"3\""));
    // Files that have been joined by `cat`.
    assert_eq!(output(&["CSV", "--stats=count,sum(n)"], "k,n\na,1\n\u{FEFF}k,n\nb,2\n"), "2\t3\n");
}

#[test]
fn a_name_with_no_column_is_an_error_for_that_file() {
    let folder = Folder::with(&[("a", b"k,n\nx,1\n"), ("b", b"k,m\nx,5\n"), ("empty", b"")]);
    folder
        .search(&["CSV", "--fields=n", "a", "b", "empty"])
        .code(2)
        .stdout("1\n")
        .stderr("snobgrep: b: --fields: there is no column `n`; the headings are `k`, `m`\n");
    assert_eq!(output(&["CSV", "--fields=column_1,n_2"], ",n,n\n0,1,2\n"), "0\t2\n");
    assert_eq!(output(&["CSV", "--fields=c"], "a,b,c\n1,2\n"), "\n");
    // The JSON in a cell may have any key.
    let nested = "id,body\n1,\"{\"\"user\"\":\"\"al\"\"}\"\n";
    assert_eq!(output(&["CSV", "--where=body ? JSONL and user == 'al'", "--fields=id,user"], nested), "1\tal\n");
    // With no rows, `PID CMD` could be one heading.
    assert_eq!(output(&["COLUMNS", "--fields=pid,cmd"], "    PID CMD\n"), "");
}

#[test]
fn a_table_of_one_column_keeps_its_commas() {
    assert_eq!(output(&["CSV", "--fields=name"], "name\nBo\nAcme, Inc.\n\"\"\n\nZed\n"), "Bo\nAcme, Inc.\n\nZed\n");
    assert_eq!(output(&["CSV", "--stats=sum(n)"], "n\n1,200\n2,000\n"), "3200\n");
    assert_eq!(output(&["CSV", "--fields=name"], ",name\n0,a\n1,b\n"), "a\nb\n");
    assert_eq!(output(&["CSV", "--fields=id"], "id;Price, net, in EUR\n7;1,5\n"), "7\n");
}

#[test]
fn a_decimal_comma_is_read_and_the_text_stays_as_it_is() {
    let text = "k;n\na;1.200,50\nb;1.5\nc;12,5 %\n";
    assert_eq!(output(&["CSV", "--where=n > 2", "--fields=n"], text), "1.200,50\n12,5 %\n");
    assert_eq!(output(&["CSV", "--where=n == '1.200,50'", "--fields=k"], text), "a\n");
    let doubtful = "k;n\na;1.200\nb;1.300\n";
    assert_eq!(output(&["CSV", "--fields=n"], doubtful), "1.200\n1.300\n");
    for (option, expected) in [("--stats=sum(n)", "2.5\n"), ("--where=n < 1.25", "k;n\na;1.200\n")] {
        let done = search(&["CSV", option], doubtful).stdout(expected).get_output().clone();
        assert_eq!(String::from_utf8_lossy(&done.stderr).matches("may mean 1200").count(), 1);
    }
}

#[test]
fn typed_leaves_codes_as_text() {
    let typed = output(&["CSV", "--typed", "--json=flat"], "a,b,c,d,e,f\n007,+47,12e345,1e-05,\"-1.50\",\n");
    assert_eq!(typed, "{\"a\":\"007\",\"b\":\"+47\",\"c\":\"12e345\",\"d\":1e-05,\"e\":-1.5,\"f\":\"\"}\n");
}

#[test]
fn the_first_few_irregular_rows_are_named_and_the_rest_counted() {
    let done = search(&["-c", "CSV"], "a,b\n".to_owned() + &"1,2,\n".repeat(8)).success().stdout("8\n");
    let warnings = String::from_utf8_lossy(&done.get_output().stderr).into_owned();
    assert_eq!(warnings.matches("has 3 cells and the header has 2").count(), 5);
    assert!(warnings.contains(":6: warning") && warnings.ends_with("which makes 8 in all\n"), "{warnings}");
    search(&["CSV", "--fields=a"], "a,b\n\"Bo\" Ltd,2\n")
        .stdout("\"Bo\" Ltd\n")
        .stderr(contains(":2: warning: a cell"));
    let broken = "NAME   N   STATE\nweb    1   up\ndb     2   up\nno pods were found in it\n";
    search(&["COLUMNS", "-c"], broken).stderr(contains(":4: warning: this row does not line up"));
}

#[test]
fn the_date_and_the_time_of_day_may_be_in_two_columns() {
    let text = "Date\tTook\tTime\n2025-03-03\t00:05:00\t23:10:00\n2025-03-04\t00:07:00\t01:10:00\n";
    assert_eq!(output(&["TSV", "--since=2025-03-04 01:00", "--fields=took"], text), "00:07:00\n");
    assert_eq!(output(&["TSV", "--time=date", "--every=1m", "-m1"], text), "2025-03-03T00:00:00\t1\n");
    assert_eq!(output(&["CSV", "--every=1h"], "date,time\n17/06/09,20:10:40\n"), "2017-06-09T20:00:00\t1\n");
    let unclear = "date,time\n03/04/2025,10:15\n";
    search(&["CSV", "--every=1h"], unclear).code(2).stdout("").stderr(contains("--time-format"));
    assert_eq!(output(&["CSV", "--every=1h", "--time-format=%d/%m/%Y"], unclear), "2025-04-03T10:00:00\t1\n");
}

#[test]
fn what_cannot_go_with_a_table_is_refused() {
    let cases: [(&[&str], &str); 4] = [
        (&["-U", "CSV"], "--multiline does not go with CSV"),
        (&["CSV | TSV"], "only one kind of table"),
        (&["REM . x", "--where=x ? CSV"], "only the main pattern"),
        (&["CSV", "--and=LOGFMT", "--csv"], "--csv needs --fields"),
    ];
    for (arguments, message) in cases {
        search(arguments, "a,b\n1,2\n").code(2).stdout("").stderr(contains(message));
    }
    search(&["CSV"], "PK\x03\x04\0,\0\n1,2\n").code(2).stderr(contains("binary file"));
    assert!(common::error_of("COLUMNS").contains("need a file's header"));
    // The new names hide nothing that a user has.
    assert_eq!(output(&["-o", "CSV = 'x'; CSV REM . TSV"], "axb\n"), "xb\n");
    assert_eq!(output(&["-c", "LOGFMT", "--where=COLUMNS == 80"], "COLUMNS=80\n"), "1\n");
}

#[test]
fn the_output_of_commands_is_divided_into_its_cells() {
    let files = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/aligned")).unwrap();
    let samples: Vec<_> =
        files.map(|file| file.unwrap().path()).filter(|path| path.extension().unwrap() == "txt").collect();
    assert!(samples.len() >= 20);
    for path in samples {
        let [text, cells] =
            [path.clone(), path.with_extension("csv")].map(|path| std::fs::read_to_string(path).unwrap());
        for text in [format!("Weekly report\n\n{}", text.replace('\n', "\r\n")), text.clone()] {
            assert_eq!(output(&["COLUMNS", "--csv=raw"], text), cells, "{path:?}");
        }
    }
}

#[test]
fn rows_from_a_slow_pipe_are_printed_before_it_ends() {
    for (reader, text) in [("CSV", "Title\nname,n\nweb,1\n"), ("COLUMNS", "NAME   N\nweb    1\n")] {
        let mut child = common::spawn(&[reader, "--line-buffered", "--fields=name"]);
        let (mut input, mut line) = (child.stdin.take().unwrap(), String::new());
        input.write_all(text.as_bytes()).unwrap();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        assert_eq!(line, "web\n");
        drop(input);
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn a_table_is_suggested_only_if_its_header_looks_like_one() {
    let first =
        |text: &str| output(&["--suggest"], text).lines().find(|line| line.starts_with("snobgrep")).unwrap().to_owned();
    assert_eq!(first("name\tn\na\t1\n"), "snobgrep TSV");
    assert_eq!(first("name\tn\n\"a\"\t1\n"), "snobgrep CSV");
    assert_eq!(first("Title\nname;n\na;1,5\n"), "snobgrep CSV");
    assert_eq!(first("country,area,2024\nPeru,1285,34.2\n"), "snobgrep CSV");
    for text in [include_str!("aligned/route.txt"), include_str!("aligned/top.txt")] {
        assert_eq!(first(text), "snobgrep COLUMNS");
    }
    for text in [
        "a,1\nb,2\nc,3\n",
        "Al,1984\nBo,1990\nCy,2001\nDi,1977\n",
        "Hello, world\nGoodbye, moon\n",
        "INFO  started\nWARN  slow\nINFO  done\n",
    ] {
        assert!(first(text).contains("-x"), "{text}");
    }
}
