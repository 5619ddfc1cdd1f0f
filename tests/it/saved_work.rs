//! Cases that need not run: those that repeat another, were timed already, or are settled.

use std::fs;
use std::os::unix::fs::symlink;

use serde_json::Value;

use crate::common::{Outcome, Project, burn, without_measurements};

/// A solution that notes each input in `log/runs`, and then does `rest`.
fn logging(project: &Project, name: &str, rest: &str) {
    let log = project.beside("log");
    fs::create_dir_all(&log).unwrap();
    let note = format!("echo \"$a $b\" >> {}/runs", log.display());
    project.file(name, format!("read -r a b\n{note}\n{rest}\n"));
}

/// Grades, and gives the inputs that were run, sorted.
fn grade_logged(project: &Project, line: &str) -> (Outcome, Vec<String>) {
    let log = project.beside("log");
    fs::write(log.join("runs"), "").unwrap();
    let outcome = project.grade(&format!("{line} --allow-write {}", log.display()));
    let runs = fs::read_to_string(log.join("runs")).unwrap();
    let mut runs: Vec<_> = runs.lines().map(str::to_owned).collect();
    runs.sort();
    (outcome, runs)
}

const SUM: &str = "echo $((a + b))";
/// Right unless the first number is 2 or 5.
const FLAWED: &str = "case $a in 2|5) echo 0;; *) echo $((a + b));; esac";

fn add_sums(project: &Project, folder: &str, numbers: std::ops::RangeInclusive<u32>) {
    for n in numbers {
        let answer = format!("{}\n", n + 1);
        project.case(&format!("{folder}/{n}"), format!("{n} 1\n"), answer);
    }
}

fn add_kattis_sums(project: &Project, folder: &str, numbers: std::ops::RangeInclusive<u32>) {
    for n in numbers {
        project.file(&format!("{folder}/{n}.in"), format!("{n} 1\n"));
        project.file(&format!("{folder}/{n}.ans"), format!("{}\n", n + 1));
    }
}

const TWO_GROUPS: &str =
    "[[groups]]\nname = 'a'\npoints = 30\n[[groups]]\nname = 'b'\npoints = 70\n";

#[test]
fn a_link_or_a_copy_of_a_case_runs_once_and_counts_in_each_group() {
    let project = Project::new();
    logging(&project, "sol.sh", FLAWED);
    project.file("problem.toml", TWO_GROUPS);
    add_sums(&project, "tests/a", 1..=2);
    add_sums(&project, "tests/b", 1..=1);
    for end in ["in", "out"] {
        let link = project.path(&format!("tests/b/2.{end}"));
        symlink(format!("../a/2.{end}"), link).unwrap();
    }
    for jobs in [1, 3] {
        let (outcome, runs) = grade_logged(&project, &format!(". -s sol.sh -j {jobs}"));
        outcome.exits(1).verdicts("AC WA AC WA");
        assert_eq!(runs, ["1 1", "2 1"]);
        let run = &outcome.json()["runs"][0];
        assert_eq!(run["groups"][1]["verdict"], "WA");
        assert_eq!(run["cases"][3]["same_as"], "a/2");
        let command = run["cases"][3]["detail"]["command"].as_str().unwrap();
        assert!(command.contains("--filter b/2"), "{command}");
    }
    let (outcome, runs) = grade_logged(&project, ". -s sol.sh --filter b/2");
    assert_eq!((outcome.case()["same_as"].as_str(), runs.len()), (None, 1));
    grade_logged(&project, ". -s sol.sh --save-outputs ../saved")
        .0
        .exits(1);
    let saved = walkdir::WalkDir::new(project.beside("saved"))
        .into_iter()
        .flatten();
    let is_stdout = |it: &walkdir::DirEntry| it.path().extension().is_some_and(|it| it == "stdout");
    assert_eq!(saved.filter(is_stdout).count(), 4);
}

#[test]
fn cases_that_differ_anywhere_each_run() {
    let project = Project::new();
    project.file("middle.sh", "head -c 5001 | tail -c 1\n");
    let input = |middle: char| format!("{0}{middle}{0}\n", "x".repeat(5000));
    project
        .case("tests/1", input('a'), "a")
        .case("tests/2", input('b'), "a");
    project.case("tests/3", input('a'), "b");
    project.grade("tests -s middle.sh").verdicts("AC WA WA");

    project.file(
        "k/problem.yaml",
        "problem_format_version: 2025-09\nname: K\nlimits:\n  time_limit: 5\n",
    );
    for group in ["a", "b", "c"] {
        project.file(&format!("k/data/secret/{group}/1.in"), "\n");
        project.file(&format!("k/data/secret/{group}/1.ans"), "one\n");
    }
    project.file("k/data/secret/b/1.yaml", "args: [two]\n");
    project.file(
        "k/data/secret/c/1.yaml",
        "output_validator_args: [case_sensitive]\n",
    );
    project.file("echo.sh", "echo ${1:-ONE}\n");
    project.grade("k -s echo.sh").verdicts("AC WA WA");
}

#[test]
fn a_checkers_points_are_held_against_the_worth_of_each_copy() {
    let project = Project::new();
    project.file(
        "problem.toml",
        format!("checker = 'check.sh'\n{TWO_GROUPS}"),
    );
    project.file("check.sh", "echo 'points 30' >&2\nexit 7\n");
    project.file("sol.sh", "echo 2\n");
    add_sums(&project, "tests/a", 1..=1);
    add_sums(&project, "tests/b", 1..=1);
    project.grade(". -s sol.sh").verdicts("AC PA");
}

#[test]
fn the_runs_that_derive_a_time_limit_are_the_graded_runs() {
    let project = Project::new();
    project.file("p/problem.yaml", "name: Sum\n");
    add_kattis_sums(&project, "p/data/secret", 1..=3);
    logging(&project, "p/submissions/accepted/sol.sh", SUM);
    let (outcome, runs) = grade_logged(&project, "p");
    outcome.exits(0).verdicts("AC AC AC").never_says("--filter");
    assert_eq!(runs, ["1 1", "2 1", "3 1"]);
    assert_eq!(outcome.case()["time_limit_ms"], 1000.0);

    project.run("clean").exits(0);
    let (outcome, runs) = grade_logged(&project, "p --filter secret/2");
    outcome
        .exits(0)
        .verdicts("AC")
        .says("takes 3 runs")
        .says("--time-limit");
    assert_eq!(runs.len(), 3);
    let (outcome, runs) = grade_logged(&project, "p --filter secret/2");
    outcome.never_says("takes 3 runs");
    assert_eq!(runs, ["2 1"]);
}

#[test]
fn a_timing_run_over_the_limit_that_counts_is_not_taken_for_a_pass() {
    let project = Project::new();
    project.file("p/problem.yaml", "name: Sum\n");
    add_kattis_sums(&project, "p/data/secret", 1..=1);
    project.file("p/submissions/accepted/sol.py", burning(0.3));
    project
        .grade("p --time-scale 0.05")
        .exits(1)
        .verdicts("TLE");
}

#[test]
fn lazy_stops_each_group_at_its_first_failure_whatever_the_jobs() {
    let project = Project::new();
    // The first case ends last, so that later ones have started by then.
    logging(
        &project,
        "sol.sh",
        &format!("[ $a = 1 ] && sleep 0.2\n{FLAWED}"),
    );
    let third = "[[groups]]\nname = 'c'\npoints = 5\n";
    project.file("problem.toml", format!("{TWO_GROUPS}{third}"));
    add_sums(&project, "tests/a", 1..=4);
    add_sums(&project, "tests/b", 5..=7);
    add_sums(&project, "tests/c", 8..=9);
    let (serial, runs) = grade_logged(&project, ". -s sol.sh --lazy -j 1");
    serial
        .exits(1)
        .verdicts("AC WA SKIP SKIP WA SKIP SKIP AC AC");
    assert_eq!(runs, ["1 1", "2 1", "5 1", "8 1", "9 1"]);
    let run = &serial.json()["runs"][0];
    assert_eq!(
        (run["score"].as_f64(), &run["partial"]),
        (Some(5.0), &Value::Null)
    );
    assert_eq!(run["cases"][2]["settled"], true);
    for jobs in [2, 9] {
        let (parallel, _) = grade_logged(&project, &format!(". -s sol.sh --lazy -j {jobs}"));
        let runs = |it: &Outcome| without_measurements(it.json())["runs"].take();
        assert_eq!(runs(&parallel), runs(&serial));
    }

    for shard in 1..=2 {
        let flags = format!("--lazy --shard {shard}/2 --report json=../{shard}.json");
        grade_logged(&project, &format!(". -s sol.sh {flags}"));
    }
    let merged = project.run("merge ../1.json ../2.json --report json");
    merged
        .exits(1)
        .verdicts("AC WA SKIP SKIP WA SKIP SKIP AC AC");
}

#[test]
fn lazy_runs_every_case_that_adds_to_a_score() {
    let project = Project::new();
    logging(&project, "sol.sh", FLAWED);
    add_sums(&project, "tests", 1..=4);
    let (outcome, _) = grade_logged(&project, "tests -s sol.sh --lazy");
    outcome.exits(1).verdicts("AC WA AC AC");
}

#[test]
fn lazy_goes_on_until_what_is_declared_has_occurred() {
    let project = Project::new();
    project.file("p/problem.yaml", "name: Sum\nlimits:\n  time_limit: 5\n");
    add_kattis_sums(&project, "p/data/secret", 1..=4);
    logging(&project, "p/submissions/wrong_answer/flawed.sh", FLAWED);
    let crash = "[ $a = 1 ] && echo 0 && exit\n[ $a = 3 ] && exit 3\necho $((a + b))";
    logging(&project, "p/submissions/run_time_error/late.sh", crash);
    let (outcome, _) = grade_logged(&project, "p --lazy");
    outcome.exits(0).verdicts("WA AC RE SKIP | AC WA SKIP SKIP");
    logging(&project, "p/submissions/run_time_error/late.sh", FLAWED);
    let (outcome, _) = grade_logged(&project, "p --lazy");
    outcome.exits(1).verdicts("AC WA AC AC | AC WA SKIP SKIP");
}

#[test]
fn a_run_that_spent_its_time_on_settled_cases_names_lazy() {
    let project = Project::new();
    project.file(
        "problem.toml",
        "[[solutions]]\npath = 'wrong.sh'\nexpect = 'WA'\n",
    );
    project.file("wrong.sh", "read -r a b\n[ $a = 1 ] || sleep 0.4\necho 0\n");
    add_sums(&project, "tests", 1..=4);
    let advice = "--lazy would have saved";
    project
        .run("run -j 4")
        .exits(0)
        .says(advice)
        .says("3 cases");
    let lazy = project.grade("--lazy");
    lazy.exits(0)
        .verdicts("WA SKIP SKIP SKIP")
        .never_says(advice);
    project
        .run("run -j 4 -s wrong.sh")
        .exits(1)
        .never_says(advice);
}

/// Adds the numbers after `seconds` of CPU time in all.
fn burning(seconds: f64) -> String {
    burn(seconds) + "print(sum(map(int, input().split())))\n"
}

/// A limit of 0.4 s, a right solution that needs 0.6 s, and one that is declared too slow.
fn on_a_slow_machine(slow_seconds: f64) -> Project {
    let project = Project::new();
    let solutions =
        "[[solutions]]\npath = 'right.py'\n[[solutions]]\npath = 'slow.py'\nexpect = 'TLE'\n";
    project.file(
        "problem.toml",
        format!("[limits]\ntime = '400ms'\n{solutions}"),
    );
    project
        .file("right.py", burning(0.6))
        .file("slow.py", burning(slow_seconds));
    add_sums(&project, "tests", 1..=1);
    project
}

#[test]
fn auto_stretches_the_limit_as_far_as_the_right_solutions_need() {
    let project = on_a_slow_machine(3.0);
    project
        .grade("")
        .exits(1)
        .verdicts("TLE | TLE")
        .says("add --time-scale auto");
    let outcome = project.grade("--time-scale auto");
    outcome
        .exits(0)
        .verdicts("AC | TLE")
        .says("is stretched")
        .never_says("undecided");
    let limit = outcome.case()["time_limit_ms"].as_f64().unwrap();
    assert!((720.0..1200.0).contains(&limit), "{limit}");
    project.file("mine.py", burning(0.5));
    project
        .grade("-s mine.py --time-scale auto")
        .exits(0)
        .says("is stretched");
    project
        .grade("-s mine.py")
        .exits(1)
        .never_says("--time-scale");

    let roomy = project.grade("-s mine.py --time-scale auto --time-limit 3s");
    assert_eq!(
        roomy.never_says("stretched").case()["time_limit_ms"],
        3000.0
    );
}

#[test]
fn a_slow_solution_that_fits_a_stretched_limit_is_undecided() {
    let project = on_a_slow_machine(0.5);
    let outcome = project.grade("--time-scale auto");
    outcome
        .exits(0)
        .verdicts("AC | AC")
        .says("slow.py is undecided on this machine");
    assert_eq!(outcome.json()["runs"][1]["undecided"], true);
    project
        .run("run --time-scale auto")
        .says("1 undecided on this machine");
    project.run("run --time-scale auto --strict").exits(2);

    // This one would fit on the judge too.
    project.file("slow.py", burning(0.0));
    project
        .grade("--time-scale auto")
        .exits(1)
        .never_says("undecided");
}
