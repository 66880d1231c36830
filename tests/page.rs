//! `--trace=html`, used in headless Chromium. With no Chromium on the path, those tests are skipped.

mod common;

use std::process::Command;
use std::time::Duration;

use common::{BINARY, Folder, Terminal, output, search};
use serde_json::{Value, json};

const BROWSERS: [&str; 4] = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const READS: &str = r#"("B" | "R") ("E" | "EA") . vowels ("D" | "DS")"#;

/// What a user can do and see, for the scripts below.
const HANDS: &str = r##"
const all = (selector) => [...document.querySelectorAll(selector)].map((found) => found.textContent);
const text = (selector) => all(selector).join();
const press = (key) => document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
const click = (selector) => document.querySelector(selector).click();
const set = (selector, property, value, event) => {
  document.querySelector(selector)[property] = value;
  document.querySelector(selector).dispatchEvent(new Event(event));
};
const at = () => Number(document.querySelector("#slider").value);
const wait = (time) => new Promise((done) => setTimeout(done, time));
"##;

/// Runs the body of an async function in the page, and checks what it returns.
#[track_caller]
fn check(arguments: &[&str], input: impl AsRef<[u8]>, script: &str, expected: Value) {
    let Some(browser) = BROWSERS.into_iter().find(|name| Command::new(name).arg("--version").output().is_ok()) else {
        return common::skip("Chromium is not installed");
    };
    let report = "(result) => (document.title = 'result:' + encodeURIComponent(JSON.stringify(result)))";
    let driver = format!("<script>{{{HANDS} (async () => {{ {script} }})().catch(String).then({report}); }}</script>");
    let traced = search(&[&["--trace=html"], arguments].concat(), input);
    let folder = Folder::with(&[("page.html", &[&traced.get_output().stdout, driver.as_bytes()].concat())]);
    let mut command = assert_cmd::Command::new(browser);
    // Its sandbox will not start for root or in most containers, and the page is our own.
    command.args([
        "--headless",
        "--no-sandbox",
        "--disable-gpu",
        "--disable-dev-shm-usage",
        "--virtual-time-budget=9000",
    ]);
    command.args([
        "--disable-background-networking",
        "--disable-component-update",
        "--host-resolver-rules=MAP * ~NOTFOUND",
    ]);
    command
        .arg(format!("--user-data-dir={}", folder.path().display()))
        .arg("--dump-dom")
        .arg(folder.path().join("page.html"));
    let page = String::from_utf8(command.timeout(Duration::from_secs(300)).output().unwrap().stdout).unwrap();
    let encoded = page.split_once("<title>result:").and_then(|(_, rest)| rest.split('<').next()).expect("a result");
    let mut parts = encoded.split('%');
    let mut bytes = parts.next().unwrap().as_bytes().to_vec();
    parts.for_each(|part| {
        bytes.extend([u8::from_str_radix(&part[..2], 16).unwrap()].into_iter().chain(part[2..].bytes()))
    });
    assert_eq!(serde_json::from_slice::<Value>(&bytes).unwrap(), expected, "{arguments:?}");
}

#[test]
fn each_step_shows_what_the_json_trace_has() {
    let script = r##"
      const seen = [];
      for (let last = 0; at() > last; last = at(), press("ArrowRight")) {
        const bead = document.querySelector(".node.matched:not(.end), .node.failed");
        if (!bead) continue;
        const waiting = [...document.querySelectorAll("#waiting tr:not(.aside)")].map((row) => parseInt(row.textContent));
        const cursor = [...all("#subject > :is(.passed, .taken, .fresh)").join("")].length;
        seen.push([parseInt(bead.title), bead.matches(".matched"), cursor, waiting.reverse()]);
      }
      return seen;"##;
    let cases = [
        (READS, "BREADS"),
        (r#"ARB $ x ("é" | "b") *x RPOS(0)"#, "aébaé"),
        (r#"L = "(" ARBNO(*L | ANY("ab")) ")"; L NOT("x") MANY("y")"#, "(a(b))x(a)yy"),
        (r#"BAL . b FENCE(OPT("c")) BREAKX("d") "de" | AHEAD("(") REP(LEN(1), 1, 2) "z""#, "(a)cdd"),
    ];
    for (pattern, subject) in cases {
        let events: Vec<Value> =
            output(&["--trace=json", pattern], subject).lines().map(|line| line.parse().unwrap()).collect();
        let step = |event: &Value| {
            let waiting: Vec<_> = event["stack"].as_array().unwrap().iter().map(|place| &place["needle"]).collect();
            json!([
                event["needle"],
                event["ok"],
                if event["ok"] == true { &event["to"] } else { &event["cursor"] },
                waiting
            ])
        };
        check(&[pattern], subject, script, events.iter().filter(|event| event["event"] == "try").map(step).collect());
    }
}

#[test]
fn the_controls_work_by_mouse_and_by_key() {
    let script = r##"
      const places = [], note = () => places.push(at());
      for (const key of ["ArrowRight", "ArrowRight", "ArrowLeft", "End", "Home", "b", "f"]) press(key), note();
      for (const button of ["#first", "#next", "#backing", "#previous", "#furthest", "#last"]) click(button), note();
      const captures = all("#captures td");
      set("#slider", "value", 2, "input");
      const second = [text("#story"), text("mark")];
      click("#play"), await wait(1200), press("p"), await wait(1000), note();
      press("ArrowDown"), press("End");
      const other = [text("#subject"), text("#story")];
      set("#subjects", "selectedIndex", 0, "change");
      return { places, captures, second, other, address: location.hash };"##;
    let expected = json!({
        "places": [2, 3, 2, 11, 1, 8, 10, 1, 2, 8, 7, 10, 11, 4],
        "captures": ["vowels", "\"EA\""],
        "second": ["\"R\" matches \"R\".", "\"R\""],
        "other": ["BED\u{200b}", "Match: \"BED\", from cursor 0 to 3."],
        "address": "#subject=1&step=1",
    });
    check(&[READS], "READS\nBED\n", script, expected);
}

#[test]
fn the_top_says_what_why_says_and_furthest_goes_to_that_place() {
    let script = r##"
      const verdict = text("#verdict span");
      press("f");
      return [verdict, text("#why"), text("#story").replace(/^(Start|Back).*?\. /, ""), text("#subjects").split(/[()]/)[3]];"##;
    let cases: [(&[&str], &str, &str); 4] = [
        (&[r#""é=" ARB " port " INT"#], "é=1 port x, and a long way to the end", "INT fails at cursor 9."),
        (&[r#"ARB "a" NOT("bb") "c""#], "xx abbc", r#"NOT("bb") fails at cursor 6."#),
        (&[r#""b" LEN(1) | "a" "c""#], "x ab", r#""c" fails at cursor 3."#),
        (&["INT . n", "--where=n > 5"], "a 3", ". n passes at cursor 3."),
    ];
    for (arguments, subject, story) in cases {
        let why = output(&[&["--why"], arguments].concat(), subject);
        let why = why.lines().skip(1).map(|line| &line[4..]).collect::<Vec<_>>().join("\n");
        let [verdict, listed] = match arguments.len() {
            1 => ["This subject does not match.", "no match"],
            _ => ["This subject is not selected.", "fails a test"],
        };
        check(arguments, subject, script, json!([verdict, why, story, listed]));
    }
    let expected = json!(["This subject matches.", "", r#""c" matches "c"."#, "match"]);
    check(&[r#""a" ARB "z" | "b" "c""#], "a bc and more", script, expected);
}

#[test]
fn a_rule_folds_into_one_bead_and_one_step_and_opens_again() {
    let script = r##"
      const steps = () => {
        const places = [];
        for (press("Home"); places.at(-1) !== at(); press("ArrowRight")) places.push(at());
        return places;
      };
      const drawn = () => all("#diagram :is(.opened, .folded)").join(" ");
      const open = [drawn(), steps()];
      document.querySelectorAll("#diagram .opened")[1].click();
      const folded = [drawn(), steps(), all(".node.threaded"), location.hash];
      press("ArrowLeft"), press("ArrowLeft");
      const back = [at(), text(".node.matched")];
      click(".node.folded");
      const again = drawn();
      press("r");
      return { open, folded, back, again, every: drawn(), keys: all("#legend li").length > 8 };"##;
    let open = "▾ ALL ▾ PAIR ▾ BIT ▾ BIT ▾ PAIR ▾ BIT ▾ BIT";
    let expected = json!({
        "open": [open, [1, 2, 3, 4, 5, 6, 7, 8]],
        "folded": ["▾ ALL ▸ PAIR ▸ PAIR", [1, 3, 4, 7, 8], ["▸ PAIR", "5\"-\"", "▸ PAIR", ""], "#subject=1&step=8&fold=PAIR"],
        "back": [4, "5\"-\""],
        "again": open,
        "every": "▾ ALL ▸ PAIR ▸ PAIR",
        "keys": true,
    });
    check(&[r#"BIT = "0" | "1"; PAIR = BIT BIT; ALL = PAIR "-" PAIR; ALL"#], "01-10", script, expected);
}

#[test]
fn a_token_is_one_bead_and_one_step() {
    let script = r##"const first = text("#story"); press("End"); return [all(".node.token"), first, at()];"##;
    let expected = json!([["1IPV4"], "Start at cursor 0. IPV4 matches \"10.0.0.1\".", 3]);
    check(&[r#"IPV4 ":""#], "10.0.0.1:80", script, expected);

    let script = r##"press("End"); const cells = all("#captures td"); return cells[cells.indexOf("status") + 1];"##;
    check(&["ACCESS_LOG", "docs/examples/access.log"], "", script, json!("\"200\""));
}

#[test]
fn pattern_and_subject_stay_text() {
    let markup = "</script><img src=x onerror=alert(1)><!--events--><!--<script>/*style*/&amp;";
    let script = r##"
      press("End");
      const made = document.querySelectorAll("img").length + performance.getEntriesByType("resource").length;
      return [made, text("#sources"), text("#subject"), text("#story")];"##;
    let pattern = format!("'{markup}' LEN(2) . x");
    let (subject, matched) = (format!("{markup}\\xFF\\x1B\u{200b}é"), format!("{markup}\\xFF\\x1B"));
    let expected =
        json!([0, pattern, subject, format!("Match: \"{matched}\", from cursor 0 to {}.", markup.len() + 2)]);
    check(&["--label", markup, &pattern], [markup.as_bytes(), b"\xFF\x1B\xC3\xA9"].concat(), script, expected);
}

#[test]
fn a_long_trace_stops_at_its_limit_and_says_so() {
    let script = r##"
      press("End");
      const end = at();
      set("#slider", "value", 100000, "input");
      return [end, text("#position"), text("#notice").slice(0, 45), document.querySelectorAll("*").length < 200];"##;
    let expected = json!([200_000, "step 100000 of 200000", "The trace stops at its limit of 200000 steps.", true]);
    check(&[r#"ARBNO(LEN(1)) "z""#], "a".repeat(600), script, expected);
    assert!(output(&["--trace=html", "'1'"], common::numbers(1001)).contains("its limit of 1000 subjects"));
    assert!(!output(&["--trace=html", "'1'"], common::numbers(1000)).contains("its limit of"));
}

#[test]
fn a_token_that_is_cut_short_is_not_shown_as_failed() {
    let script = r##"press("End"); const last = text("#story"); press("ArrowLeft"); return [last.slice(0, 8), text("#story")];"##;
    let expected = json!(["Stopped:", "Start at cursor 0. \"to \" matches \"to \"."]);
    check(&["--max-steps", "9", r#""to " IPV4"#], "to 10.0.0.1", script, expected);
}

#[test]
fn it_is_not_written_to_a_terminal() {
    let terminal = Terminal::open();
    let done =
        Command::new(BINARY).args(["--trace=html", "'a'", "/dev/null"]).stdout(terminal.stream()).output().unwrap();
    assert!(done.status.code() == Some(2) && String::from_utf8_lossy(&done.stderr).contains("> trace.html"));
    assert_eq!(terminal.shown(), "");
}
