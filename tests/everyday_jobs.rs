//! Each job in `docs/everyday-jobs.md` is a block of two commands, another tool's and ours, that must print the same.

mod common;

const PAGE: &str = include_str!("../docs/everyday-jobs.md");

#[test]
fn both_commands_of_each_job_print_the_same() {
    let jobs: Vec<_> = PAGE.split("```sh\n").skip(1).map(|rest| rest.split_once("\n```").unwrap().0).collect();
    assert!(jobs.len() >= 20, "only {} jobs were found", jobs.len());
    for job in jobs {
        let (theirs, ours) = job.split_once('\n').unwrap();
        assert!(!theirs.contains("snobgrep") && ours.starts_with("snobgrep "), "{job}");
        let output = common::example_output(ours);
        if common::has_programs_for(theirs) {
            assert_eq!(output, common::example_output(theirs), "{job}");
        }
    }
}
