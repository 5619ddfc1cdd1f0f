//! `assize new`.

use crate::common::{Project, with_own_settings};

#[test]
fn a_new_problem_passes_run_and_verify_at_once() {
    let project = Project::new();
    project.run("new problems/stairs").exits(0).says("Python 3");
    project.grade("").exits(0).verdicts("AC AC AC AC");
    let verified = project.run("verify");
    verified
        .exits(0)
        .never_says("unchecked")
        .never_says("warning");
    let line = "stress problems/stairs -s problems/stairs/solutions/wrong.py --size 30 --no-shrink";
    project.run(line).exits(1);
}

#[test]
fn any_name_makes_a_manifest_that_can_be_read() {
    with_own_settings(|| {
        let project = Project::new();
        let name = r#"'a "b" \c'"#;
        project.run(&format!("new {name}")).exits(0);
        let problem = assize::Suite::load([project.path(r#"a "b" \c"#)]);
        assert_eq!(problem.problems()[0].title(), Some(r#"a "b" \c"#));
    });
}

#[test]
fn an_empty_folder_is_filled_and_nothing_is_overwritten() {
    let project = Project::new();
    project.run("new .").exits(0);
    assert!(project.read("problem.toml").contains("title = \"work\""));
    project.file("problem.toml", "mine").file("file", "mine");
    std::os::unix::fs::symlink("nowhere", project.path("link")).unwrap();
    for name in [".", "file", "link", "tests"] {
        project
            .run(&format!("new {name}"))
            .exits(2)
            .says("exists already");
    }
    project.run("new file/inner").exits(2).says("cannot make");
    assert_eq!(
        project.read("problem.toml") + &project.read("file"),
        "minemine"
    );
    let names = std::fs::read_dir(&project.root).unwrap().flatten();
    assert!(
        !names
            .map(|item| item.file_name())
            .any(|name| name.as_encoded_bytes()[0] == b'.')
    );
}

#[test]
fn a_new_assignment_passes_at_once_and_grades_a_class() {
    let project = Project::new();
    project.run("new hw1 --template assignment").exits(0);
    project
        .grade("hw1 --strict")
        .exits(0)
        .verdicts("AC AC AC AC AC");
    project.run("verify hw1").exits(0).never_says("warning");
    project.file("class/a/mine.py", project.read("hw1/solutions/wrong.py"));
    project
        .run("run hw1 --submissions class --report feedback=out")
        .exits(1)
        .says("8/10");
    assert!(!project.read("out/a.html").contains("negative"));
}

#[test]
fn the_answers_of_a_new_assignment_ask_for_no_prompts() {
    let project = Project::new();
    project.run("new hw1 --template assignment").exits(0);
    project.file("hw1/tests/hidden/tie.in", "2\n5\n5\n");
    project.run("expect hw1").exits(0).never_says("warning");
    assert_eq!(project.read("hw1/tests/hidden/tie.out"), "5\n");
    let asks = "print('Largest:', max(int(input('Next? ')) for _ in range(int(input('Count? ')))))";
    project
        .file("asks.py", asks)
        .grade("hw1 -s asks.py")
        .exits(0);
}
