//! `--baseline`. The old times are written by the tests, so that no outcome hangs on a clock.

use serde_json::json;

use crate::common::{Project, SUM_SH, burn};

const RUN: &str = "run tests -s sum.sh --baseline old.json";

/// Writes `old.json`, in which `sum.sh` took `cpu_ms` on every case.
fn baseline(project: &Project, cpu_ms: f64) {
    let mut report = project.grade("tests -s sum.sh").json();
    for case in report["runs"][0]["cases"].as_array_mut().unwrap() {
        case["cpu_ms"] = json!(cpu_ms);
    }
    project.file("old.json", report.to_string());
}

#[test]
fn changed_verdicts_are_shown() {
    let project = Project::sums();
    baseline(&project, 1000.0);
    project
        .run(RUN)
        .exits(0)
        .says("2 cases compared, 0 changed verdicts, 0 slower");
    project
        .file("sum.sh", "echo 3\n")
        .case("tests/3", "0 3\n", "3\n");
    for format in ["table", "markdown", "html", "github", "csv"] {
        project
            .run(&format!("{RUN} --report {format}"))
            .exits(1)
            .says("AC → WA");
    }
    let found = &project.run(&format!("{RUN} --report json")).json()["baseline"];
    assert_eq!(
        (&found["compared"], &found["unmatched"]),
        (&json!(2), &json!(1))
    );
    assert_eq!(found["changes"].as_array().unwrap().len(), 1);
    assert_eq!(found["changes"][0]["case"], "2");

    project.file("renamed.c", "int main( {");
    let renamed = project.run("run tests -s renamed.c --baseline old.json");
    renamed.exits(1).says("AC → CE");
}

#[test]
fn a_slowdown_fails_only_past_the_threshold_and_the_floor() {
    let project = Project::new();
    project
        .case("tests/1", "1 2\n", "3\n")
        .file("sum.sh", SUM_SH);
    baseline(&project, 10.0);
    project.file("slow.py", burn(0.06) + "print(3)\n");
    let run =
        |flags: &str| project.run(&format!("run tests -s slow.py --baseline old.json {flags}"));
    run("").exits(0).says("slower: 10 ms → ");
    run("--max-slowdown 100000%").exits(0).says("0 slower");
    run("--max-slowdown 50% --noise-floor 5s")
        .exits(0)
        .says("0 slower");

    let failed =
        run("--max-slowdown 50% --report junit=a.xml --report json=a.json --report github=a.txt");
    failed
        .exits(1)
        .says("FAILED")
        .says("1 case slower than the baseline allows");
    assert!(
        project
            .read("a.xml")
            .contains("<failure message=\"slower: ")
    );
    assert!(project.read("a.txt").starts_with("::error "));
    project.run("merge a.json").exits(1);
}

#[test]
fn a_slowdown_that_does_not_repeat_is_noise() {
    let project = Project::new();
    project
        .case("tests/1", "1 2\n", "3\n")
        .file("sum.sh", SUM_SH);
    baseline(&project, 100.0);
    let log = project.beside("runs");
    std::fs::write(&log, "").unwrap();
    let slow_at_first = format!(
        "log = open({log:?}, 'a')\nif log.tell() == 0: exec({:?})\nlog.write('x')\nlog.close()\nprint(3)\n",
        burn(0.6)
    );
    project.file("once.py", slow_at_first);
    let flags = format!("--max-slowdown 400% --allow-write '{}'", log.display());
    let outcome = project.run(&format!("run tests -s once.py --baseline old.json {flags}"));
    outcome.exits(0).says("0 slower");
    assert_eq!(std::fs::read_to_string(log).unwrap(), "xx");
}

#[test]
fn a_limit_with_nothing_to_measure_does_not_pass() {
    let project = Project::sums();
    project.file("old.json", r#"{"schema": 1, "passed": true, "runs": []}"#);
    project.run(RUN).exits(0).says("0 cases compared");
    project
        .run(&format!("{RUN} --max-slowdown 10%"))
        .exits(2)
        .says("no result for any case");
}

#[test]
fn a_bad_baseline_is_refused_before_grading() {
    let project = Project::sums();
    project
        .run(RUN)
        .exits(2)
        .says("old.json: cannot read")
        .says("nothing was graded");
    project.file("old.json", "<testsuites/>");
    project.run(RUN).exits(2).says("not a report of assize");
    project
        .run(&format!("{RUN} --max-slowdown 1.5"))
        .exits(2)
        .says("such as 25%");
    project
        .run("run tests -s sum.sh --max-slowdown 5%")
        .exits(2)
        .says("--baseline");
}

#[test]
fn a_baseline_can_be_replaced_by_the_run_that_reads_it() {
    let project = Project::sums();
    baseline(&project, 1000.0);
    project.file("sum.sh", "echo 3\n");
    project
        .run(&format!("{RUN} --report json=old.json"))
        .says("AC → WA");
    project.run(RUN).says("0 changed verdicts");
}
