//! Kattis packages whose cases are declared in BAPCtools' `generators/generators.yaml`.

use std::fs;
use std::path::Path;

use serde_json::json;

use crate::common::{Project, SUM_SH};

const FILE: &str = "p/generators/generators.yaml";
const PACKAGES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/it/packages/bapctools");

/// The legacy package `p`, which asks for a sum. Its generator `say.sh` prints its arguments.
fn package(declarations: &str) -> Project {
    let project = Project::new();
    project
        .file("p/problem.yaml", "limits: {time_limit: 10}\n")
        .file("p/submissions/accepted/sum.sh", SUM_SH)
        .file("p/generators/say.sh", "echo \"$@\"\n")
        .file("p/generators/fail.sh", "echo broken >&2\nexit 3\n")
        .file(FILE, declarations);
    project
}

/// [`package`] with this map or list of secret cases, which stands on line 3.
fn with_secret(cases: &str) -> Project {
    package(&format!("data:\n  secret:\n    data: {cases}\n"))
}

fn names(project: &Project) -> String {
    let listing = project.run("list p --json").exits(0).json();
    let cases = listing["problems"][0]["cases"].as_array().unwrap().iter();
    let names: Vec<_> = cases.map(|it| it["name"].as_str().unwrap()).collect();
    names.join(" ")
}

fn generated(project: &Project, file: &str) -> String {
    project
        .run("generate p --answers --out out --force")
        .exits(0);
    project.read(&format!("out/p/{file}"))
}

/// The `.expected` files hold what BAPCtools makes; `scripts/check-bapctools` checks that.
#[test]
fn names_and_bytes_are_those_of_bapctools() {
    for name in ["features", "dialogue"] {
        let (project, path) = (Project::new(), format!("'{PACKAGES}/{name}'"));
        project
            .run(&format!("generate {path} --answers --out out"))
            .exits(0);
        let folder = format!("out/{name}");
        let (top, mut inputs) = (project.path(&folder), project.files_in(&folder));
        inputs.retain(|it| it.ends_with(".in"));
        inputs.sort();
        let mut listing = String::new();
        for input in &inputs {
            let path = top.join(input);
            listing += &format!("== {input}\n{}", fs::read_to_string(&path).unwrap());
            if let Ok(answer) = fs::read_to_string(path.with_extension("ans")) {
                listing += &format!("== answer\n{answer}");
            }
        }
        let expected = Path::new(PACKAGES).join(format!("{name}.expected"));
        assert_eq!(listing, fs::read_to_string(expected).unwrap());
        let all_pass = vec!["AC"; inputs.len()].join(" ");
        project.grade(&path).exits(0).verdicts(&all_pass);
    }
}

#[test]
fn a_compiled_generator_sees_that_it_is_one_by_its_own_path() {
    let source = r#"#include <stdio.h>
        #include <string.h>
        int main(int, char **argv) {
            if (!fopen(argv[0], "r")) return 1;
            if (!strstr(argv[0], "generators/")) return 42;
            puts("1 2");
        }"#;
    let project = with_secret("[a: both]");
    project.file("p/input_validators/both/both.cpp", source);
    let link = project.path("p/generators/both");
    std::os::unix::fs::symlink("../input_validators/both", link).unwrap();
    assert_eq!(generated(&project, "secret/1-a.in"), "1 2\n");
    project.run("verify p").exits(0);
}

#[test]
fn a_package_needs_neither_data_nor_submissions() {
    let project = with_secret("[a: {in: 1 2, ans: '3'}]");
    fs::remove_dir_all(project.path("p/submissions")).unwrap();
    project.file("sum.sh", SUM_SH);
    project.grade("p -s sum.sh").exits(0).verdicts("AC");
}

#[test]
fn every_command_works_with_no_data_folder_and_none_writes_to_the_package() {
    let project = with_secret("[a: {in: 1 2}, b: say.sh 20 22]");
    project.file("p/submissions/wrong_answer/three.sh", "echo 3\n");
    assert_eq!(names(&project), "secret/1-a secret/2-b");
    assert!(!project.cache().join("data").exists());
    let graded = project.grade("p --strict");
    graded.exits(0).verdicts("AC AC | AC WA");
    assert_eq!(graded.json()["left_out"], json!([]));
    project.run("generate p").exits(0).says("2 cases ready");
    project.run("expect p --force").exits(0);
    project
        .run("verify p")
        .exits(0)
        .says("1 run gave the same bytes twice");
    project
        .run("generate p --out out")
        .exits(0)
        .says("2 written");
    assert_eq!(project.read("out/p/secret/2-b.in"), "20 22\n");
    assert!(!project.path("p/data").exists());
}

#[test]
fn only_the_selected_cases_are_generated() {
    let project = with_secret("{good: say.sh 1 2, bad: fail.sh}");
    project
        .grade("p --filter secret/good")
        .exits(0)
        .verdicts("AC");
    project
        .run("run p")
        .exits(2)
        .says("fail.sh exited with status 3")
        .says("broken");
    project
        .run("generate p")
        .exits(2)
        .says("p/secret/bad: the generator");
}

#[test]
fn a_change_to_any_source_of_a_case_is_noticed() {
    let cases = "{a: {generate: say.sh 1 2, solution: /generators/own.sh}, b: {in: 2 1, ans: '3'}}";
    let project = with_secret(cases);
    let grade = || project.grade("p --reuse");
    project.file("p/generators/own.sh", "echo 3\n");
    grade().verdicts("AC AC");
    project.file("p/generators/say.sh", "echo 1 1\n");
    grade().verdicts("WA AC");
    project.file("p/generators/own.sh", "echo 2\n");
    project.file(FILE, project.read(FILE).replace("'3'", "'4'"));
    grade().verdicts("AC WA");
}

#[test]
fn shards_merge_only_if_they_made_the_same_cases() {
    let project = with_secret("[a: say.sh 1 2, b: {generate: say.sh 3 4, solution: /own.sh}]");
    project.file("p/own.sh", SUM_SH);
    let shard = |n| {
        let line = format!("run p --shard {n}/2 --report json={n}.json");
        project.run(&line).exits(0);
    };
    shard(1);
    shard(2);
    project
        .run("merge 1.json 2.json --report json")
        .exits(0)
        .verdicts("AC AC");
    project.file("p/own.sh", "echo 7\n");
    shard(2);
    project.run("merge 1.json 2.json").exits(2);
}

#[test]
fn what_data_lacks_is_made_and_what_it_has_is_graded() {
    let project = with_secret("{a: fail.sh, b: say.sh 1 2, c: say.sh 3 4, d: say.sh 5 6}");
    project
        .file("p/data/secret/a.in", "10 10\n")
        .file("p/data/secret/a.ans", "20\n")
        .file("p/data/secret/b.in", "30 30\n")
        .file("p/data/secret/c.ans", "8\n");
    project.grade("p").exits(1).verdicts("AC AC WA AC");
    assert_eq!(generated(&project, "secret/b.ans"), "60\n");
    let verified = project.run("verify p");
    verified
        .exits(1)
        .says("b.in: it is what is graded, but its generator makes something else");
}

#[test]
fn a_link_to_a_case_that_is_not_yet_generated_is_no_fault() {
    let project = with_secret("{one: {data: {a: say.sh 1 2}}, two: {include: [one]}}");
    fs::create_dir_all(project.path("p/data/secret/two")).unwrap();
    for name in ["a.in", "a.ans"] {
        let link = project.path(&format!("p/data/secret/two/{name}"));
        std::os::unix::fs::symlink(format!("../one/{name}"), link).unwrap();
    }
    project.grade("p --strict").exits(0).verdicts("AC AC");
}

#[test]
fn an_answer_is_not_taken_from_a_generator_that_made_another_input() {
    let project = with_secret("{a: both.sh}");
    project
        .file("p/generators/both.sh", "echo 1 2\necho 3 >testcase.ans\n")
        .file("p/data/secret/a.in", "2 2\n");
    project
        .run("run p")
        .exits(2)
        .says("the answer to another input");
}

#[test]
fn the_text_of_a_case_replaces_an_outdated_file_and_its_answer() {
    let project = with_secret("{a: {in: 1 2}}");
    project
        .file("p/data/secret/a.in", "5 5\n")
        .file("p/data/secret/a.ans", "10\n");
    assert_eq!(generated(&project, "secret/a.ans"), "3\n");
    let graded = project.run("run p --strict");
    graded
        .exits(2)
        .says("a.in")
        .says("a.ans")
        .says("out of date");
    project
        .file("p/data/secret/a.in", "1 2\n")
        .file("p/data/secret/a.ans", "3\n");
    project.run("run p --strict").exits(0);
}

#[test]
fn what_the_file_does_not_list_is_not_passed_over_in_silence() {
    let project = with_secret("{a: {copy: manual/a}}");
    project
        .file("p/generators/manual/a.in", "1 2\n")
        .file("p/generators/manual/forgotten.in", "1 2\n")
        .file("p/data/secret/old.in", "1 1\n")
        .file("p/data/secret/old.ans", "3\n");
    let graded = project.grade("p");
    graded
        .exits(1)
        .verdicts("AC WA")
        .says("does not list, starting with secret/old");
    let left_out = graded.json()["left_out"].clone();
    assert_eq!(left_out.as_array().unwrap().len(), 1);
    assert_eq!(left_out[0]["path"], "p/generators/manual/forgotten.in");
}

#[test]
fn the_settings_of_groups_and_cases_decide_verdicts_and_scores() {
    let project = package(
        "data:
  secret:
    data:
      loose:
        test_group.yaml: {max_score: 30, output_validator_args: [float_tolerance, '{{slack}}']}
        data: {a: {in: 1 2, ans: '3.1'}}
      strict:
        test_group.yaml: {max_score: 70, score_aggregation: sum}
        include: [loose]
        data:
          b: {in: 1 2, ans: '3.1', yaml: 'output_validator_args: [float_tolerance, \"0.5\"]'}
",
    );
    let meta = "problem_format_version: 2025-09\ntype: scoring\nconstants: {slack: 0.5}\n";
    project
        .file(
            "p/problem.yaml",
            format!("{meta}limits: {{time_limit: 10}}\n"),
        )
        .file("p/data/secret/loose/test_group.yaml", "max_score: 1\n");
    let graded = project.grade("p");
    graded.verdicts("AC WA AC").says("out of date");
    assert_eq!(graded.json()["runs"][0]["score"], 65.0);
}

#[test]
fn the_named_solution_makes_the_answers_and_none_is_made_where_it_is_null() {
    let cases = "data: {secret: {data: {a: {in: 1 2}}}}";
    let project = package(&format!("solution: /submissions/accepted/z.sh\n{cases}"));
    project.file("p/submissions/accepted/z.sh", "echo ' 3'\n");
    assert_eq!(generated(&project, "secret/a.ans"), " 3\n");
    project.file(FILE, format!("solution:\n{cases}"));
    project.run("run p").exits(2).says("no expected output");
    project.run("expect p").exits(0);
    assert_eq!(project.read("p/data/secret/a.ans"), "3\n");
    project
        .run("expect p --force")
        .exits(2)
        .says("does not have this solution make it");
}

#[test]
fn a_package_of_an_earlier_version_is_read_as_bapctools_then_read_it() {
    let project = with_secret("[a: \"say.sh 'x  y'\", b: {generate: say.sh 1 2, count: 1}]");
    project.file("p/submissions/accepted/sum.sh", "cat\n");
    assert_eq!(names(&project), "secret/1-a secret/2-b");
    assert_eq!(generated(&project, "secret/1-a.in"), "'x y'\n");

    let oldest = "gitignore_generated: true
data:
  sample:
    type: directory
    data: [kept: ]
  secret:
    type: directory
    testdata.yaml: {output_validator_flags: float_tolerance 0.5}
    include: [sample/1-kept]
    data: [a: manual/a.in, b: {input: say.sh 3 4}]
";
    let project = package(oldest);
    project
        .file("p/data/sample/1-kept.in", "1 1\n")
        .file("p/generators/manual/a.in", "1 2\n")
        .file("p/generators/manual/a.ans", "3.1\n");
    assert_eq!(
        names(&project),
        "sample/1-kept secret/1-a secret/1-kept secret/2-b"
    );
    project.grade("p --strict").exits(0).verdicts("AC AC AC AC");
    // These show that the lists were numbered as one.
    project
        .file(FILE, oldest.replace("include: [sample/1-kept]", ""))
        .file("p/data/secret/3-b.in", "3 4\n");
    assert_eq!(names(&project), "sample/1-kept secret/2-a secret/3-b");
}

#[test]
fn a_generator_may_not_change_the_rules_of_its_case() {
    let project = with_secret("{a: rules.sh}");
    project.file(
        "p/generators/rules.sh",
        "echo 1 2\necho 'args: [x]' >testcase.yaml\n",
    );
    project
        .run("run p")
        .exits(2)
        .says("sets `args` in testcase.yaml");
}

#[test]
fn a_generator_that_makes_nothing_is_a_fault() {
    let project = with_secret("{a: {generate: 'quiet.sh {seed}', retries: 3}}");
    project.file("p/generators/quiet.sh", "true\n");
    let outcome = project.run("run p");
    outcome
        .exits(2)
        .says("last of 3 tries")
        .says("printed nothing");
}

#[test]
fn mistakes_are_refused_at_their_line() {
    for (cases, cause) in [
        ("{a: gone.py}", "`generators/gone.py` is missing"),
        ("{a: {copy: gone}}", "`generators/gone.in` is missing"),
        ("{a: {in: 1 2, solution: /gone.py}}", "`gone.py` is missing"),
        (
            "{a: {in: 1 2, solution: /a.py -x}}",
            "with arguments is not supported",
        ),
        ("{a: {genrate: say.sh}}", "did you mean `generate`?"),
        ("{a: {in: 1.50}}", "put it in quotes"),
        ("{a: {ans: '1'}}", "has no input"),
        ("{a: }", "has no input"),
        ("{a: ''}", "the command is empty"),
        ("{a: 'say.sh {seed} {seed:2}'}", "only one `{seed}`"),
        ("{a: {in: x, count: 0}}", "from 1 to 1000 cases"),
        (
            "{a: {in: x, count: 1..=99999999999}}",
            "from 1 to 1000 cases",
        ),
        ("{a: {in: x, count: [1, 1]}}", "different numbers"),
        ("{a: {generate: say.sh, retries: 0}}", "1 or more"),
        (
            "{a: {in: x, count: 2}, a-1: {in: y}}",
            "two cases would be named",
        ),
        ("{a: say.sh 1, a: say.sh 2}", "twice"),
        ("{../a: say.sh}", "cannot be the name"),
        ("{'': say.sh}", "cannot be the name"),
        ("[{a: , in: x}]", "indent it further"),
        ("[say.sh]", "a list of such maps"),
        ("{a: {in: x, data: {}}}", "is a case"),
        ("{g: {include: [z]}}", "no earlier case or group"),
        ("[a: say.sh, a: say.sh, g: {include: [a]}]", "several cases"),
        (
            "{a: {in: x, yaml: {static_validation_score: 1}}}",
            "not supported",
        ),
    ] {
        let outcome = with_secret(cases).run("list p");
        outcome.exits(2).says("generators.yaml:3").says(cause);
    }
    let outside = with_secret("{a: {copy: ../../secret}}");
    outside.file("secret.in", "1 2\n");
    outside.run("list p").exits(2).says("outside the package");
}

#[test]
fn verify_runs_the_tests_of_the_validators_whether_declared_or_in_files() {
    let project = package(
        r#"data:
  secret: {data: {a: {in: 1 2}}}
  invalid_input:
    data: {word: say.sh one two, line-end: {in: "1 2\r\n"}}
  invalid_outputs: {data: {four: {in: 1 2, ans: "3", out: "4"}}}
  valid_output:
    test_group.yaml: {output_validator_args: [float_tolerance, "0.5"]}
    data: {near: {in: 1 2, ans: "3", out: "3.1"}}
"#,
    );
    let validator = "grep -qx '[0-9]* [0-9]*' && exit 42\nexit 43\n";
    project.file("p/input_validators/numbers.sh", validator);
    project.grade("p --strict").exits(0).verdicts("AC");
    project
        .run("verify p")
        .exits(0)
        .says("they pass their 4 tests");

    project.file("p/data/invalid_input/fine.in", "1 2\n");
    for (folder, output) in [("invalid_outputs", "3"), ("valid_output", "9")] {
        for (extension, text) in [("in", "1 2"), ("ans", "3"), ("out", output)] {
            project.file(&format!("p/data/{folder}/misplaced.{extension}"), text);
        }
    }
    let verified = project.run("verify p");
    verified
        .exits(1)
        .says("3 of their 7 tests failed")
        .says("no validator rejects this invalid input")
        .says("this invalid output AC")
        .says("this valid output WA");

    project.file("p/input_validators/more.ctd", "EOF\n");
    project
        .run("run p")
        .exits(0)
        .says("tests an input validator that is not run");
}
