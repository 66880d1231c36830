//! The node tables, and the needle's and the cursor's steps, that the 1977 report prints.

mod common;

use common::output;
use serde_json::{Value, json};

#[test]
fn the_reports_tables_and_steps() {
    let examples: Vec<Value> = serde_json::from_str(include_str!("vectors/appendix.json")).unwrap();
    assert_eq!(examples.len(), 7);
    for example in examples {
        let pattern = example["pattern"].as_str().unwrap();
        let dump: Value = serde_json::from_str(&output(&["--dump=json", pattern], "")).unwrap();
        let nodes = dump["nodes"]
            .as_array()
            .unwrap()
            .iter()
            .map(|node| json!([node["pat"], node["cat"], node["alt"], node["arg"]]));
        assert_eq!(
            (nodes.collect::<Value>(), &dump["arglist"]),
            (example["nodes"].clone(), &example["arglist"]),
            "{pattern}"
        );

        for run in example["runs"].as_array().unwrap() {
            let subject = run["subject"].as_str().unwrap();
            assert_eq!(output(&["-o", "--first", pattern], subject).lines().next(), run["match"].as_str(), "{pattern}");
            let trace = output(&["--trace=json", pattern], subject);
            let tries = trace
                .lines()
                .map(|line| serde_json::from_str::<Value>(line).unwrap())
                .filter(|event| event["event"] == "try");
            let steps: Value = tries.map(|event| json!([event["needle"], event["cursor"]])).collect();
            assert_eq!(run.get("steps").unwrap_or(&steps), &steps, "{pattern} on {subject}");
        }
    }
}
