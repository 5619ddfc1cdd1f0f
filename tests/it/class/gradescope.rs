//! `--report gradescope`, and the manual's recipe in a mock of Gradescope's folders.

use serde_json::{Value, json};

use super::common::{HALF, RIGHT, assignment};
use crate::common::{BINARY, Outcome, Project};

/// Installs the recipe's two scripts, and runs `setup.sh`.
fn autograder() -> Project {
    let project = Project::new();
    project
        .run("new autograder/source/problem --template assignment")
        .exits(0);
    std::fs::create_dir_all(project.path("assize-1-x86_64-linux/bin")).unwrap();
    std::os::unix::fs::symlink(BINARY, project.path("assize-1-x86_64-linux/bin/assize")).unwrap();
    let pack = "-czf autograder/source/assize-1-x86_64-linux.tar.gz assize-1-x86_64-linux";
    project.run_tool("tar", pack).exits(0);
    let page = include_str!("../../../docs/gradescope.md");
    let mut scripts = page.split("```").filter_map(|it| it.strip_prefix("bash\n"));
    for name in ["source/setup.sh", "run_autograder"] {
        let top = format!(" {}", project.path("autograder").display());
        project.executable(
            &format!("autograder/{name}"),
            scripts.next().unwrap().replace(" /autograder", &top),
        );
    }
    project.executable("bin/apt-get", "#!/bin/sh\necho \"$@\"\n");
    run(&project, "source/setup.sh").exits(0).says("python3");
    std::fs::create_dir(project.path("autograder/results")).unwrap();
    project
}

fn run(project: &Project, script: &str) -> Outcome {
    let path = project.search_path("bin");
    let mut command = project.command_of(&project.path(&format!("autograder/{script}")), "");
    Outcome::of(
        command
            .current_dir(project.path("autograder"))
            .env("PATH", path),
    )
}

fn submit(project: &Project, name: &str, text: &str, code: i32) -> Value {
    let _ = std::fs::remove_dir_all(project.path("autograder/submission"));
    project.file(&format!("autograder/submission/{name}"), text);
    run(project, "run_autograder").exits(code);
    serde_json::from_str(&project.read("autograder/results/results.json")).unwrap()
}

fn tests(results: &Value, keys: &[&str]) -> Value {
    let pick = |test: &Value| Value::from_iter(keys.iter().map(|key| test[key].clone()));
    results["tests"]
        .as_array()
        .unwrap()
        .iter()
        .map(pick)
        .collect()
}

#[test]
fn the_recipe_gives_a_score_whatever_is_handed_in() {
    let project = autograder();
    let wrong = project.read("autograder/source/problem/solutions/wrong.py");
    let results = submit(&project, "my answer.py", &wrong, 0);
    assert_eq!(results["score"], 8.0);
    assert_eq!(
        tests(&results, &["name", "score", "max_score", "visibility"]),
        json!([
            ["hidden/first", 2.0, 2.0, "hidden"],
            ["hidden/last", 2.0, 2.0, "hidden"],
            ["hidden/negative", 0.0, 2.0, "hidden"],
            ["public/example", 2.0, 2.0, "visible"],
            ["public/single", 2.0, 2.0, "visible"]
        ])
    );
    for (name, text, said) in [
        ("main.c", "int main( {", "int main( {"),
        ("essay.pdf", "", "essay.pdf"),
        ("work.zip", "damaged", "cannot read it as a zip"),
    ] {
        let results = submit(&project, name, text, 0);
        assert_eq!(results["score"], 0.0);
        assert!(
            results["output"].as_str().unwrap().contains(said),
            "{results}"
        );
    }
    project.file("autograder/source/problem/problem.toml", "broken");
    let results = submit(&project, "main.py", &wrong, 0);
    assert_eq!(
        (results.get("score"), &results["tests"]),
        (None, &json!([]))
    );
}

#[test]
fn points_stand_with_the_groups_where_cases_earn_none_alone() {
    let project = assignment();
    project.file("half.sh", HALF).file("right.sh", RIGHT);
    let results = project
        .run("run sum -s half.sh --report gradescope")
        .exits(1)
        .json();
    assert_eq!(
        tests(&results, &["score", "status"]),
        json!([[50.0, "passed"], [0.0, "failed"]])
    );
    project.file(
        "sum/problem.toml",
        "[[groups]]\nname = 'all'\ncases = '*'\npoints = 5\n",
    );
    let results = project.run("run sum -s half.sh --report gradescope").json();
    assert_eq!(
        tests(&results, &["name", "max_score"]),
        json!([["group all", 5.0], ["1", null], ["2", null]])
    );
    let outcome = project.run("run sum -s half.sh -s right.sh --report gradescope");
    outcome.exits(2).says("holds one submission");
}

#[test]
fn there_is_no_score_while_a_program_that_was_handed_in_has_no_run() {
    let project = assignment();
    project.case("echo/tests/1", "1\n", "1\n");
    project.file("echo/problem.toml", "");
    project.file("class/a/sum.sh", RIGHT);
    let line = "run sum echo --submissions class";
    let unstarted = project.run(&format!("{line} --allow-read nowhere --report gradescope"));
    assert_eq!(unstarted.exits(2).json().get("score"), None);

    // Each shard has one of the problems, and the second could not start.
    project.file("class/a/echo.sh", "cat\n");
    for index in [1, 2] {
        let shard = format!("{line} --lazy --shard {index}/2 --report json={index}.json");
        project.run(&shard).exits(0);
    }
    let mut second: Value = serde_json::from_str(&project.read("2.json")).unwrap();
    second["runs"] = json!([]);
    second["errors"] = json!([{"cause": "the sandbox cannot start"}]);
    project.file("2.json", second.to_string());
    let merged = project.run("merge 1.json 2.json --report gradescope");
    assert_eq!(merged.exits(2).json().get("score"), None);
}
