//! The library's log formats on what real programs have written, and on any text that a web server's client can send.

mod common;

use common::{output, search};
use fastrand::Rng;

/// `tests/samples/README.md` says what wrote each file. Its fields are in the `.tsv` file of the same name.
const SAMPLES: [(&str, &str); 11] = [
    ("nginx-access", "ACCESS_LOG"),
    ("apache-access", "ACCESS_LOG"),
    ("gunicorn-access", "ACCESS_LOG"),
    ("python-http-server", "ACCESS_LOG"),
    ("apache-error", "APACHE_ERROR"),
    ("haproxy", "HAPROXY_LOG"),
    ("rsyslog", "SYSLOG"),
    ("postgresql", "POSTGRES_LOG"),
    ("java", "JAVA_LOG"),
    ("python", "PYTHON_LOG"),
    ("diagnostics", "DIAGNOSTIC"),
];

#[test]
fn every_line_of_real_programs_gives_its_fields() {
    for (name, pattern) in SAMPLES {
        let path = format!("{}/tests/samples/{name}", env!("CARGO_MANIFEST_DIR"));
        let [log, table] = ["log", "tsv"].map(|ending| std::fs::read_to_string(format!("{path}.{ending}")).unwrap());
        let (header, rows) = table.split_once('\n').unwrap();
        assert_eq!(rows.lines().count(), log.lines().count(), "{name}");
        assert_eq!(output(&[pattern, "--fields", &header.replace('\t', ",")], log), rows, "{name}");
    }
}

/// Text that is made to look like the rest of a log's line.
fn client_text(random: &mut Rng) -> String {
    const PIECES: [&str; 24] = [
        " ",
        " ",
        "-",
        " - ",
        "[",
        " [",
        "]",
        "] ",
        "\"",
        "\" \"",
        "\\",
        "a",
        "é",
        "\n",
        "\0",
        ",",
        ":",
        "{",
        "} ",
        "#",
        "[01/Jan/2000:00:00:00 +0000] ",
        "\"GET /fake HTTP/1.1\" 200 1 ",
        "- - ---- 1/1/0/0/0 0/0 ",
        "[client 203.0.113.6:6666] ",
    ];
    (0..random.usize(1..7)).map(|_| PIECES[random.usize(..PIECES.len())]).collect()
}

/// How a server writes a character that it does not leave as it is.
type Escape = fn(char) -> Option<String>;

fn in_hex(character: char, before: &str) -> String {
    character.to_string().bytes().map(|byte| format!("{before}{byte:02X}")).collect()
}

const NGINX: Escape = |c| (!matches!(c, ' '..='~') || "\"\\".contains(c)).then(|| in_hex(c, "\\x"));
const APACHE: Escape = |c| if "\"\\".contains(c) { Some(format!("\\{c}")) } else { NGINX(c) };
const HAPROXY_URL: Escape = |c| (!matches!(c, ' '..='~') || "\"#".contains(c)).then(|| in_hex(c, "#"));
const HAPROXY_HEADER: Escape = |c| if "{|}".contains(c) { Some(in_hex(c, "#")) } else { HAPROXY_URL(c) };
/// For a place where a server refuses, or escapes, only what would end the line.
const CONTROLS: Escape = |c| c.is_control().then(|| in_hex(c, "\\x"));

fn escaped(random: &mut Rng, escape: Escape) -> String {
    client_text(random).chars().map(|character| escape(character).unwrap_or_else(|| character.to_string())).collect()
}

/// A request line as it is logged, and its url if it is well formed.
fn request(random: &mut Rng, escape: Escape) -> (String, String) {
    let text = escaped(random, escape);
    let url = format!("/{}", text.replace(' ', ""));
    match random.u8(..3) {
        0 => (format!("? {text}"), String::new()),
        1 => (format!("GET  {url}  HTTP/1.1"), url),
        _ => (format!("GET {url} HTTP/1.1"), url),
    }
}

/// `make` gives a line, and the values of these fields in it.
fn check(pattern: &str, fields: &[&str], make: impl Fn(&mut Rng) -> (String, Vec<String>)) {
    let mut random = Rng::with_seed(23);
    let (lines, records): (Vec<_>, Vec<_>) = (0..3000).map(|_| make(&mut random)).unzip();
    let log = lines.join("\n");
    assert_eq!(output(&["-v", pattern], &log), "");
    let printed = output(&[pattern, "--format", &format!("{{{}}}", fields.join("}\\t{"))], &log);
    assert_eq!(printed.lines().count(), lines.len());
    for ((line, record), found) in lines.iter().zip(records).zip(printed.lines()) {
        assert_eq!(found.split('\t').collect::<Vec<_>>(), record, "{line}");
    }
}

#[test]
fn no_client_can_hide_or_shift_a_line_of_nginx_or_apache() {
    check(
        "ACCESS_LOG",
        &["client", "user", "time", "request", "url", "status", "referer", "agent", "rest"],
        |random| {
            let escape = [NGINX, APACHE][random.usize(..2)];
            let host = ["", "example.org ", "example.org:443 "][random.usize(..3)];
            let client = ["192.0.2.1", "2001:db8::1", "gate.example.org"][random.usize(..3)];
            let time = ["03/Mar/2025:09:14:02 +0000", "2025-03-03T09:14:02+01:00"][random.usize(..2)];
            let ([user, referer, agent], (request, url)) =
                ([(); 3].map(|()| escaped(random, escape)), request(random, escape));
            let rest = ["", "\"-\" 0.250"][random.usize(..2)];
            let line =
                format!("{host}{client} - {user} [{time}] \"{request}\" 401 17 \"{referer}\" \"{agent}\" {rest}");
            // Blanks around a name are padding, and some servers write a third dash.
            let user = user.trim();
            let user = if user.split_whitespace().eq(["-", "-"]) && line.contains(&format!("- [{time}]")) {
                "-"
            } else {
                user
            };
            let values = [client, user, time, &request, &url, "401", &referer, &agent, rest];
            (line, values.map(str::to_owned).into())
        },
    );
}

#[test]
fn nor_one_of_a_server_that_escapes_no_quote() {
    check("ACCESS_LOG", &["request", "status", "bytes"], |random| {
        let (request, _) = request(random, CONTROLS);
        (format!("127.0.0.1 - - [03/Mar/2025 09:14:02] \"{request}\" 400 -"), vec![request, "400".into(), "-".into()])
    });
}

#[test]
fn nor_one_of_haproxy() {
    check("HAPROXY_LOG", &["client", "status", "termination", "request", "url"], |random| {
        let tag = ["", "Mar  3 09:14:02 lb haproxy[41]: ", "Mar  3 09:14:02 lb haproxy: "][random.usize(..3)];
        let cookie = if random.bool() { "-".to_owned() } else { format!("id={}", escaped(random, CONTROLS)) };
        // It logs only a request that is well formed.
        let (header, url) =
            (escaped(random, HAPROXY_HEADER), format!("/{}", escaped(random, HAPROXY_URL).replace(' ', "")));
        let request = format!("GET {url} HTTP/1.1");
        let line = format!(
            "{tag}192.0.2.1:4 [03/Mar/2025:09:14:02.137] web app/s1 0/0/0/1/1 401 17 {cookie} - PR-- 1/1/0/0/0 0/0 {{{header}}} \"{request}\""
        );
        (line, ["192.0.2.1", "401", "PR--", &request, &url].map(str::to_owned).into())
    });
}

#[test]
fn nor_one_of_a_load_balancer() {
    check("ALB_LOG", &["client", "status", "request", "url", "agent"], |random| {
        let escape = [NGINX, APACHE][random.usize(..2)];
        let (agent, (request, url)) = (escaped(random, escape), request(random, escape));
        let line = format!(
            "h2 2025-03-03T09:14:02.5Z app/lb/1 192.0.2.1:28 - -1 -1 -1 460 - 34 0 \"{request}\" \"{agent}\" - - arn \"Root=1\""
        );
        (line, ["192.0.2.1", "460", &request, &url, &agent].map(str::to_owned).into())
    });
}

#[test]
fn nor_one_of_an_error_log() {
    check("APACHE_ERROR", &["client", "message"], |random| {
        let source = ["", "mod_a.c(84): ", "mod_a.c(84): (13)Permission denied: "][random.usize(..3)];
        let client = ["192.0.2.1", "::1", "2001:db8::", "::ffff:192.0.2.1", "1:2:3:4:5:6:7:8"][random.usize(..5)];
        let (side, user) = (["client", "remote"][random.usize(..2)], escaped(random, CONTROLS));
        let message = format!("{source}[{side} {client}:5012] AH01618: user {user} not found");
        (format!("[Mon Mar 03 09:14:02.5 2025] [auth:error] [pid 41] {message}"), vec![client.to_owned(), message])
    });
    check("NGINX_ERROR", &["level", "message"], |random| {
        let message = format!("user \"{}\" was not found, client: 192.0.2.1", escaped(random, CONTROLS));
        (format!("2025/03/03 09:14:02 [error] 41#41: *7 {message}"), vec!["error".to_owned(), message])
    });
}

#[test]
fn records_are_read_through_nuls_as_summaries_are() {
    let log = "a=1\n\0\0a=2\na=3 b=\0\x01\n";
    assert_eq!(output(&["LOGFMT", "--stats=count"], log), "3\n");
    for (option, expected) in [
        ("--fields=a,&line", "1\t1\n2\t2\n3\t3\n"),
        ("--format={a}", "1\n2\n3\n"),
        ("--captures", "a=1\na=2\na=3\nb=\n"),
        ("--json=flat", "{\"a\":\"1\"}\n{\"a\":\"2\"}\n{\"a\":\"3\",\"b\":\"\"}\n"),
    ] {
        assert_eq!(output(&["LOGFMT", option], log), expected);
    }
    assert_eq!(output(&["LOGFMT", "-I", "--fields=&line"], log), "");
    assert_eq!(output(&["LOGFMT", "--fields=a", "--sort=a desc"], log), "3\n2\n1\n");
    assert_eq!(output(&["LOGFMT", "--json"], log).lines().count(), 3);
    search(&["LOGFMT", "--replace=x"], log).stdout("").stderr("snobgrep: (standard input): binary file matches\n");
}
