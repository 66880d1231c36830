//! The man page's section on testing, printing, summing up and sorting fields.

use super::Block::{self, Example, Heading, Paragraph, Terms};

pub const QUERIES: &[Block] = &[
    Paragraph(
        "A search cuts the input into subjects, matches the pattern in each, tests each match, and prints what has \
         passed. A subject is usually a line. It can also be a row of a table, a log entry (--entry-start), a \
         paragraph (--paragraph) or the whole input (-U).",
    ),
    Paragraph(
        "Each match has fields: the names that the pattern captures, the paths of a JSON object, or the columns of \
         a table. These keywords are fields too:",
    ),
    Terms(&[
        ("&match, &subject", "The text of the match, and of the whole subject."),
        ("&line, &path", "The number of the line, and the name of the file."),
        ("&time", "The time of the subject, printed as ISO 8601. See Times below."),
    ]),
    Heading("Tests"),
    Paragraph("--where keeps the matches that pass a test. A field that is missing fails every comparison."),
    Example(r#"snobgrep ACCESS_LOG --where 'status >= 500 and url ? "/pay"' shop.log"#),
    Terms(&[
        (
            "a == b, !=, <, <=, >, >=",
            "Compare two values by what they mean. With == and !=, text in quotes equals only exactly that text.",
        ),
        (
            r#"a in (500, 503), a not in ("GET", "HEAD")"#,
            "The value equals one in the list. not in is the opposite, so it also passes if the field is missing.",
        ),
        (r#"a in "10.0.0.0/8""#, "The value is an IPv4 or IPv6 address in the subnet."),
        ("a ? PATTERN", "The value contains a match of the pattern, whose captures become fields."),
        ("name", "The field is there, and is not empty, - or JSON's false."),
        ("not T, T and U, T or U, (T)", "Combine tests. Of the three words, not binds most tightly."),
    ]),
    Paragraph(
        "--related FIELDS also selects every match that has the same FIELDS as one that passes. This prints all the \
         lines of the jobs that had an error:",
    ),
    Example(r#"snobgrep LOGFMT --where 'level == "error"' --related job jobs.log"#),
    Heading("Kinds of value"),
    Paragraph(
        "A value is read by what it means, so 900ms is less than 1.5s. A value of the wrong kind fails a test or is \
         left out of a figure, and a warning at the end counts such values.",
    ),
    Terms(&[
        ("42, -1.5e3, 1,200, 88%, $2000", "Numbers."),
        (
            "250us, 1.5s, 1m3s, 3d2h",
            "Durations. A bare number other than 0 is not a duration, so for a field of milliseconds write ms > \
             1500.",
        ),
        (
            "512B, 12MB, 1.5GiB, 4K",
            "Sizes. kB, KB and MB are powers of 1,000, and K, Ki and KiB of 1,024. A bare number is a size in \
             bytes.",
        ),
        (
            "trace, debug, info, notice, warn, error, critical, alert, fatal",
            "Log levels, from the least severe, in any case and with their usual synonyms.",
        ),
        ("2025-03-03 14:25, Mar 3 14:25:38", "Times. Put one in quotes to use it in a test."),
    ]),
    Heading("Expressions"),
    Paragraph(
        "An expression can take the place of a field's name in --fields, --by, --sort, --related, a figure or a \
         template. Put spaces around its operators, since a-b and Order Date are names. To name the column, add \
         \"as NAME\".",
    ),
    Example("snobgrep JSONL --csv --fields 'req.url, ms / 1000.0 as seconds' api.jsonl"),
    Terms(&[
        (
            "+ - * / **",
            "Exact arithmetic. Between two whole numbers / drops the remainder, so status / 100 is a class of \
             statuses.",
        ),
        ("end - start, start + 1h", "The difference of two times is a duration. A time plus a duration is a time."),
        (r#"host ":" port"#, "Values side by side are joined as text."),
        ("(bytes, 0)", "The field if the match has it, and otherwise 0."),
        ("SIZE(url)", "A function of the pattern language. See Values, under PATTERN LANGUAGE."),
        (r#"$"user-id""#, "A name that has spaces or punctuation in it."),
    ]),
    Heading("Output"),
    Paragraph(
        "--fields alone prints values with tabs between them, and writes a tab, LF, CR or backslash in a value as \
         \\t, \\n, \\r or \\\\. In the template of --format or --replace, {name} is a field or an expression, {{ \
         and }} are braces, and \\t, \\n, \\0 and \\\\ are the usual escapes.",
    ),
    Example("snobgrep ACCESS_LOG --format '{client} asked for {url}' shop.log"),
    Heading("Summaries"),
    Paragraph(
        "--by groups the matches, and --stats chooses the figures for each group. The rows are sorted by the first \
         figure, largest first. A terminal gets a table with headings, which is kept up to date while an input pipe \
         stays open. A pipe or a file gets rows with tabs and no header, unless you give --csv or --json.",
    ),
    Example("snobgrep ACCESS_LOG --by url --stats 'count,p95(bytes)' shop.log"),
    Terms(&[
        (
            "count, count(x), count(TEST)",
            "The number of matches, of those in which x has a value, and of those that pass a test.",
        ),
        (
            "sum(x), mean(x), min(x), max(x)",
            "Durations are given in seconds, and sizes in bytes. min and max also take times.",
        ),
        ("p50(x), p95(x), p99.9(x)", "The exact percentile, by nearest rank."),
        ("distinct(x)", "The number of different texts."),
        ("first(x), last(x)", "The first and the last value, in the order of the input."),
        (
            "100 * count(status >= 500) / count as pct",
            "Arithmetic on figures. Here / keeps the fraction, and a division by zero gives an empty cell.",
        ),
    ]),
    Paragraph(
        "--having keeps the groups that pass a test of their keys and figures. In that test, &lines is all the \
         subjects of the group, so a pattern can describe a sequence of events:",
    ),
    Example(r#"snobgrep 'IPV4 . ip' --by ip --having '&lines ? REP(PAST("Failed"), 2)' auth.log"#),
    Heading("Sorting"),
    Paragraph(
        "--sort orders lines, records or the rows of a summary, and keeps equal ones in the order of the input. \
         Each key may be followed by asc or desc. With --top, a key that has neither goes largest first. Numbers, \
         durations and sizes come first, then times, log levels and other text. Missing values always come last. \
         --sort time merges logs, whatever their formats and zones:",
    ),
    Example("snobgrep '' --sort time auth.log app.log"),
    Heading("Times"),
    Paragraph(
        "--since, --until, --every and &time use the field that --time names, or else a field with a usual name \
         such as time, or else a time at the start of the subject. ISO 8601, syslog, web server and Unix times are \
         read, among others. A date such as 03/04/2025 is ambiguous, and needs --time-format. A match with no time \
         is left out, with a warning.",
    ),
    Example("snobgrep ACCESS_LOG --since '2025-03-03 09:00' --every 5m shop.log"),
    Paragraph("The TIME of --since and --until can be:"),
    Terms(&[
        (
            "2025-03-03, '2025-03-03 09:00'",
            "A time on the log's own clock. If the log has no years, they come from this time.",
        ),
        ("2025-03-03T09:00:00Z, 1740992400", "An instant. If the log's times have no zone, they are taken as local."),
        ("90s, 15m, 2h, 7d", "That long ago."),
        ("09:00, 'Mar 3'", "That time of any day, or that day of any year."),
    ]),
];
