//! The man page's sections on the formats and files that snobgrep reads, and on its limits.

use super::Block::{self, Example, Heading, Paragraph, Terms};

pub const READERS: &[Block] = &[
    Paragraph(
        "A reader is a pattern whose field names come from the input. --suggest says which one fits a file, and \
         lists the fields. Log formats with fixed fields, such as SYSLOG and ACCESS_LOG, are under PATTERN LIBRARY.",
    ),
    Heading("JSON lines"),
    Paragraph(
        "JSONL matches the first JSON object in a line, and each path in the object is a field. A line that has no \
         valid object does not match. A null is the same as a missing key. With -U, an object can span lines.",
    ),
    Example(r#"snobgrep JSONL --where 'level == "error"' --fields time,req.url api.jsonl"#),
    Terms(&[
        ("req.url", r#"The key url in the object req, or the key "req.url"."#),
        ("tags[0], items[-1].sku", "The first element of an array, and a key in the last element."),
        ("items[].n", "That key in every element. A test passes if any element does, and a summary uses each."),
        (r#"@timestamp, $"first name""#, "A key that starts with @, and a key with any characters in it."),
    ]),
    Heading("logfmt"),
    Paragraph(
        "LOGFMT matches a line with key=value pairs, and each key is a field. Words with no = are ignored. As with \
         JSONL, --csv needs --fields.",
    ),
    Example(r#"snobgrep LOGFMT --where 'level >= "warn"' --fields job,size jobs.log"#),
    Heading("Tables"),
    Paragraph(
        "These patterns match a row, and each heading in the file's header is a field. If no heading is exactly the \
         name that you give, case, spaces and punctuation are ignored, so order_date finds Order Date. The header \
         is never counted or tested, and it is printed before the first row that is selected.",
    ),
    Example("snobgrep COLUMNS --where 'use > 80' --fields mounted_on df.txt"),
    Terms(&[
        (
            "CSV",
            "Cells with commas, semicolons, tabs or | between them, and with quoting. In a file with semicolons, a \
             comma is a decimal point.",
        ),
        ("TSV", "Cells with tabs between them, with no quoting, and with the escapes that --fields writes."),
        (
            "COLUMNS",
            "The aligned output of commands such as ps, df, docker ps and kubectl get. The columns are inferred \
             from the text, so in a script prefer CSV or JSON if the command can write it.",
        ),
    ]),
];

pub const INPUT: &[Block] = &[
    Paragraph(
        "Text is read as UTF-8, whatever the locale, and lines may end in LF or CRLF. A file with a byte-order mark \
         may also be UTF-16. For any other encoding, give --encoding. Bytes that are not valid UTF-8 are searched \
         and printed as they are.",
    ),
    Paragraph(
        "A file with a NUL byte is binary, and snobgrep only says whether it matches. Fields, counts and summaries \
         are still printed for such a file.",
    ),
    Paragraph(
        "A gzip, zstd, xz or bzip2 file is unpacked if you name it or pipe it in, and with --decompress also if -r \
         finds it. By the same rule, each member of a tar or zip file is searched as a file with a name such as \
         bundle.tgz/var/a.log. -l, -L and -c report on the archive as a whole, unless you give -H.",
    ),
];

pub const LIMITS: &[Block] = &[
    Paragraph(
        "Reaching a limit is an error with status 2, and is never reported as \"no match\". Memory does not grow \
         with the size of the input, except for summaries, sorting, --related, and a file that --diff or -U must \
         read whole.",
    ),
    Terms(&[
        (
            "A subject: 256 MiB",
            "The rest of the file is skipped. --max-subject raises the limit, up to just under 4G. It also applies \
             to a file that is read whole.",
        ),
        (
            "Steps for one subject: 10 million, plus 1,000 for each byte",
            "That subject is skipped. --max-steps changes the limit. It applies only to patterns that can take more \
             than linear time, such as those with back-references, recursion or BAL. --explain says whether a \
             pattern is linear.",
        ),
        (
            "A summary, or the keys of --related: 1 GiB",
            "Nothing is printed. --max-summary changes the limit. When --sort reaches it, sorting goes on in a \
             temporary file, with no error.",
        ),
        ("Nesting of JSON: 1,000 levels", "That line is skipped."),
        ("Archives inside archives: 8 levels", "The archive that is too deep is skipped."),
        (
            "A pattern: 16 MiB of source, 500 levels of nesting and 4 million nodes",
            "The pattern is refused. A list of strings for -F may be 512 MiB.",
        ),
    ]),
];
