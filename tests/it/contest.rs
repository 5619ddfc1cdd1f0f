//! A contestant's loop: `assize run SOURCE`, and `assize try`.

use serde_json::json;

use crate::common::{Outcome, PRODUCT_SH, Project, SUM_SH};

/// `problem/solution: case case` for each run.
fn runs(outcome: &Outcome) -> Vec<String> {
    let name = |value: &serde_json::Value| value.as_str().unwrap().to_owned();
    let line = |run: &serde_json::Value| {
        let cases: Vec<_> = run["cases"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| name(&it["name"]))
            .collect();
        format!(
            "{}/{}: {}",
            name(&run["problem"]),
            name(&run["solution"]),
            cases.join(" ")
        )
    };
    outcome.json()["runs"]
        .as_array()
        .unwrap()
        .iter()
        .map(line)
        .collect()
}

/// What Competitive Companion sends, with one sample.
fn companion(name: &str, output: &str) -> serde_json::Value {
    json!({
        "name": name, "timeLimit": 1500, "memoryLimit": 64, "interactive": false,
        "input": {"type": "stdin"}, "output": {"type": "stdout"},
        "tests": [{"input": "2 3\n", "output": output}],
    })
}

fn two_solutions() -> Project {
    let project = Project::new();
    project.file("a.sh", SUM_SH).file("b.sh", PRODUCT_SH);
    project
}

#[test]
fn a_source_is_a_solution_and_its_tests_are_found_beside_it() {
    let project = Project::sums();
    project
        .file("other/b.sh", "")
        .case("other/1", "", "never")
        .file("zero.sh", "echo 0\n");
    assert_eq!(
        runs(project.grade("sum.sh --strict").exits(0)),
        ["work/sum.sh: 1 2"]
    );
    project.run("test sum.sh").exits(0).says("2 cases: 2 AC");
    project.grade("sum.sh other").exits(1).verdicts("WA");
    project.run("list sum.sh").exits(0).says("work");

    let both = project.grade("sum.sh zero.sh");
    assert_eq!(
        runs(both.exits(1)),
        ["work/sum.sh: 1 2", "work/zero.sh: 1 2"]
    );
    let command = &both.json()["runs"][1]["cases"][0]["detail"]["command"];
    assert_eq!(command, "assize run zero.sh --filter 1");
}

#[test]
fn each_source_in_a_folder_gets_only_its_own_tests() {
    for [a, b, names] in [
        ["a_1.in a_1.ans", "b_1.in b_1.ans", "a_1 b_1"],
        ["A1.in A1.out", "B1.in B1.out", "A1 B1"],
        [
            "a_input0.txt a_output0.txt",
            "b_input0.txt b_output0.txt",
            "a_0 b_0",
        ],
        [
            "tests/a/1.in tests/a/1.out",
            "tests/b/2.in tests/b/2.out",
            "1 2",
        ],
        ["a/in1.txt a/ans1.txt", "b/in2.txt b/ans2.txt", "1 2"],
    ] {
        let project = two_solutions();
        for (files, answer) in [(a, "5\n"), (b, "6\n")] {
            let (input, output) = files.split_once(' ').unwrap();
            project.file(input, "2 3\n").file(output, answer);
        }
        // The source for this problem is not written yet.
        project.case("c_1", "", "never").file("d.sh", "");
        let (a, b) = names.split_once(' ').unwrap();
        let wanted = [format!("a/a.sh: {a}"), format!("b/b.sh: {b}")];
        assert_eq!(runs(project.grade("a.sh b.sh --strict").exits(0)), wanted);
        project.grade("b.sh -s a.sh").verdicts("AC | WA");
        project
            .run("run d.sh")
            .exits(2)
            .says("d.sh: there are no tests for it");
    }
}

#[test]
fn tests_that_may_be_another_sources_are_left_out_openly() {
    let project = two_solutions();
    project
        .case("b_1", "2 3\n", "6\n")
        .case("1", "2 3\n", "5\n");
    project.run("run a.sh").exits(0).says("b_1.in is left out");
    project.case("a_1", "2 3\n", "5\n");
    project
        .run("run a.sh")
        .exits(0)
        .says(" 1.in is left out")
        .never_says("b_1");
}

#[test]
fn what_cph_saved_gives_the_tests_and_the_limits() {
    let project = two_solutions();
    let mut problem = companion("A. Sum", "5\n");
    problem["tests"]
        .as_array_mut()
        .unwrap()
        .push(json!({"input": "1 1", "output": ""}));
    problem["srcPath"] = json!(project.path("a.sh"));
    project.file(".cph/.a.sh_01.prob", problem.to_string());
    // The folder was moved once, and this is from its old place.
    project.file(".cph/.a.sh_02.prob", companion("A. Old", "0\n").to_string());
    project.file(
        ".cph/.b.sh_03.prob",
        companion("B. Product", "6\n").to_string(),
    );
    let outcome = project.grade("a.sh b.sh");
    outcome
        .exits(0)
        .verdicts("AC | AC")
        .says("its test `2` has no expected output");
    assert_eq!(outcome.case()["time_limit_ms"], 1500.0);
    assert_eq!(outcome.case()["memory_limit_kib"], 65536);

    project.file(
        "b.sh",
        format!("cat '{}'\n", project.path(".cph/.b.sh_03.prob").display()),
    );
    project
        .grade("b.sh --allow-read . --sandbox required")
        .verdicts("RE");
    project
        .run("run b.sh --report json=.cph/.b.sh_03.prob")
        .exits(2)
        .says("would replace");
}

#[test]
fn a_saved_companion_json_is_matched_by_its_name() {
    let project = two_solutions();
    project.file("one.json", companion("A. Sum", "5\n").to_string());
    project.run("run b.sh").exits(2).says("there are no tests");
    let mut problem = companion("Product", "6\n");
    problem["input"] = json!({"type": "file", "fileName": "p.in"});
    project
        .file("problem.json", problem.to_string())
        .file("b.sh", format!("exec <p.in\n{PRODUCT_SH}"));
    project
        .grade("a.sh b.sh --strict")
        .exits(0)
        .verdicts("AC | AC");

    problem["interactive"] = json!(true);
    project.file("problem.json", problem.to_string());
    project
        .run("run b.sh")
        .exits(2)
        .says("problem.json: the problem is interactive");
    project.file("more.json", problem.to_string());
    project
        .run("run b.sh")
        .exits(2)
        .says("both this and problem.json");
    project.file("b.json", "{\"timeLimit\": 1,\n\"tests\": [");
    project
        .run("run b.sh")
        .exits(2)
        .says("b.json:2: cannot read it as JSON");
}

#[test]
fn cargo_competes_yaml_gives_the_tests_the_limit_and_the_tolerance() {
    let project = Project::new();
    let yaml = "---\ntype: Batch\ntimelimit: 2s 500ms\nmatch:\n  Float:\n    relative_error: ~\n    \
                absolute_error: 1e-2\ncases:\n  - name: sample1\n    in: |\n      2 3\n    out: |\n      5.001\n\
                extend:\n  - type: Text\n    path: \"./a\"\n    in: /in/*.txt\n    out: /out/*.txt\n";
    project
        .file("src/bin/a.sh", SUM_SH)
        .file("src/bin/b.sh", "")
        .file("testcases/a.yml", yaml)
        .file("testcases/a/in/big.txt", "20 22\n")
        .file("testcases/a/out/big.txt", "42\n")
        .file(
            "testcases/b.yml",
            "type: Batch\nmatch:\n  Checker: {cmd: ls}\ncases: [{in: x, out: y}]\n",
        );
    let outcome = project.grade("src/bin/a.sh --strict");
    assert_eq!(runs(outcome.exits(0)), ["a/src/bin/a.sh: sample1 big"]);
    assert_eq!(outcome.case()["time_limit_ms"], 2500.0);
    project
        .run("run src/bin/b.sh")
        .exits(2)
        .says("testcases/b.yml:3: a `Checker`");
    project
        .grade("src/bin/b.sh --checker tokens")
        .verdicts("WA");
}

#[test]
fn cargo_competes_tests_are_spelt_as_in_the_file() {
    let yaml =
        "type: Batch\nmatch: Lines\ncases:\n- {in: '1.50', out: 1.50}\n- in: True\n  out: 'True'\n";
    Project::new()
        .file("src/bin/a.sh", "cat\n")
        .file("testcases/a.yml", yaml)
        .grade("src/bin/a.sh")
        .verdicts("AC AC");
}

#[test]
fn a_source_in_a_problem_is_graded_by_that_problems_settings() {
    let project = Project::sums();
    project
        .file("problem.toml", "[limits]\ntime = '3s'\n")
        .file("solutions/sum.sh", SUM_SH);
    for source in ["sum.sh", "solutions/sum.sh"] {
        assert_eq!(
            project.grade(source).exits(0).case()["time_limit_ms"],
            3000.0
        );
    }
    project
        .file("cms/task.yaml", "time_limit: 1\n")
        .case("cms/1", "1 2\n", "3\n")
        .file("cms/a.sh", SUM_SH);
    project.run("run cms/a.sh").exits(2).says("CMS");
    project.run("run cms/a.sh --format plain").exits(0);
}

fn try_with(project: &Project, line: &str, input: &str) -> Outcome {
    project.run_with_input(&format!("try {line}"), input)
}

#[test]
fn try_passes_both_streams_on_and_exits_as_the_run_ended() {
    let project = Project::new();
    project
        .file("a.sh", format!("seq 100000 >&2\n{SUM_SH}printf '\\1'\n"))
        .file("in.txt", "4 5\n");
    let outcome = try_with(&project, "a.sh", "2 3\n");
    assert_eq!(outcome.exits(0).stdout, "5\n\u{1}");
    assert_eq!(outcome.stderr.lines().count(), 100_000);
    assert_eq!(project.run("try a.sh in.txt").exits(0).stdout, "9\n\u{1}");

    project
        .file("crash.sh", "echo so far\nexit 3\n")
        .file("spin.sh", "while :; do :; done\n")
        .file("bad.c", "int\n");
    let crash = project.run("try crash.sh");
    assert_eq!(crash.exits(1).says("RE  crash.sh").stdout, "so far\n");
    project
        .run("try spin.sh --time-limit 50ms")
        .exits(1)
        .says("TLE");
    assert_eq!(
        project.run("try bad.c").exits(1).says("CE  bad.c").stdout,
        ""
    );
    project
        .run("try a.sh gone.txt")
        .exits(2)
        .says("gone.txt: cannot read it");
}

#[test]
fn try_has_the_time_limit_that_a_package_derives() {
    let project = Project::new();
    project
        .file("k/problem.yaml", "name: k\n")
        .file("k/data/secret/1.in", "1 2\n")
        .file("k/data/secret/1.ans", "3\n")
        .file("k/submissions/accepted/sum.sh", SUM_SH)
        .file("k/spin.sh", "while :; do :; done\n");
    let outcome = project.run("try k/spin.sh k/data/secret/1.in");
    outcome.exits(1).says("a time limit of 1 s, derived");
    outcome.says("the limit is 1 s");
}

#[test]
fn try_keeps_a_case_where_run_finds_it() {
    let alone = Project::new();
    alone.file("sum.sh", SUM_SH);
    let in_cph = two_solutions();
    in_cph.file(".cph/.a.sh_0.prob", companion("A", "5\n").to_string());
    let declared = Project::sums();
    declared.file("problem.toml", "");
    for (project, source, file, cases) in [
        (alone, "sum.sh", "tests/big.out", "AC"),
        (Project::sums(), "sum.sh", "tests/big.out", "AC AC AC"),
        (declared, "sum.sh", "tests/big.out", "AC AC AC"),
        (two_solutions(), "a.sh", "a_big.out", "AC"),
        (in_cph, "a.sh", "a_big.out", "AC AC"),
    ] {
        let line = format!("{source} --add-case big");
        try_with(&project, &line, "70 7\n").exits(0).says(file);
        assert_eq!(project.read(file), "77\n");
        project
            .grade(&format!("{source} --strict"))
            .exits(0)
            .verdicts(cases);
        try_with(&project, &line, "1 1\n").exits(2).says("already");
    }
    let project = Project::new();
    project.file("crash.sh", "exit 3\n");
    project
        .run("try crash.sh --add-case x")
        .exits(1)
        .says("no case was added");
    assert!(!project.path("tests").exists());
}

#[test]
fn scratch_files_beside_a_source_do_not_hide_its_problem() {
    let project = Project::sums();
    for folder in ["src", "solutions"] {
        project.file(&format!("{folder}/zero.sh"), "echo 0\n");
        project
            .file(&format!("{folder}/input.txt"), "")
            .file(&format!("{folder}/output.txt"), "0\n");
    }
    project.grade("src/zero.sh").exits(1).verdicts("WA WA");
    project.file("problem.toml", "");
    project
        .grade("solutions/zero.sh")
        .exits(1)
        .verdicts("WA WA");
    project.case("solutions/zero_1", "", "0\n");
    project
        .run("run solutions/zero.sh --strict")
        .exits(2)
        .says("lies in this problem");
}

#[test]
fn no_test_beside_a_source_is_dropped_in_silence() {
    let project = Project::new();
    project.file("a.sh", SUM_SH).file("a_2.sh", "");
    for case in [
        "a_1",
        "a_2",
        "secret/1",
        "Test01/SUM",
        "more/1",
        "another/1",
    ] {
        project.case(case, "1 2\n", "3\n");
    }
    project.file("another/b.sh", "");
    let outcome = project.grade("a.sh");
    assert_eq!(runs(&outcome), ["a/a.sh: a_1 a_2 Test01/SUM secret/1"]);
    outcome.says("more/1.in").never_says("another");
}
