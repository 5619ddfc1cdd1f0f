//! The settings of judges whose formats are not read, and `--format`.

use super::{Fixture, outline};
use crate::formats::{Format, ReadSettings};

const PCMS2: &str = r#"<problem><judging><script type="%icpc">
    <testset input-href="tests/##" answer-href="tests/##.a"/></script></judging></problem>"#;

/// The judge, its file, what that holds, and the folder of its tests.
const SAMPLES: [(&str, &str, &str, &str); 10] = [
    ("LibreOJ", "data.yml", "subtasks:\n- score: 9\n", "."),
    ("LibreOJ", "spj_cpp.cpp", "", "."),
    ("Luogu", "config.yml", "1.in:\n  timeLimit: 500\n", "."),
    (
        "ejudge",
        "conf/serve.cfg",
        "[problem]\n",
        "problems/a/tests",
    ),
    ("BOCA", "description/problem.info", "basename=a\n", "."),
    ("QDUOJ", "info", r#"{"spj": true}"#, "."),
    (
        "QDUOJ",
        "problem.json",
        r#"{"test_case_score": []}"#,
        "testcase",
    ),
    ("PCMS2", "problem.xml", PCMS2, "tests"),
    ("Themis", "Settings.cfg", "x\u{1}", "."),
    ("Jutge", "handler.yml", "checker: epsilon\n", "."),
];

fn forced(name: &str) -> ReadSettings {
    let format = Some(Format::all().find(|it| it.name() == name).unwrap());
    ReadSettings {
        format,
        ..ReadSettings::default()
    }
}

#[test]
fn another_judges_settings_are_refused_by_name_until_the_format_is_plain() {
    for (judge, file, content, tests) in SAMPLES {
        let fixture = Fixture::with(&format!("p/{tests}/1.in p/{tests}/1.out q/1.in q/1.out"));
        fixture.write(&format!("p/{file}"), content);
        fixture.refuses(&format!("p/{file}: it is in {judge}'s format"));
        fixture.refuses("--format plain");
        let found = fixture.find(&[""]);
        assert_eq!(
            (outline(&found.problems[0]), found.left_out),
            ("q: 1".into(), vec![])
        );

        let part = fixture.find(&[&format!("p/{tests}")]);
        assert!(
            part.problems.is_empty() && part.faults[0].cause.contains(judge),
            "{file}"
        );
        for path in ["p", &format!("p/{tests}")] {
            let plain = fixture.find_with(&[path], &forced("plain"));
            assert_eq!(
                (plain.problems.len(), plain.faults, plain.left_out),
                (1, vec![], vec![])
            );
        }
    }
}

#[test]
fn settings_are_refused_inside_a_tree_of_pairs_and_left_out_beside_a_problem_toml() {
    let fixture = Fixture::with("1.in 1.out sub/1.in sub/1.out");
    fixture.write("sub/data.yml", b"# \xb2\xe2\nspecialJudge: {}\n");
    fixture.refuses("sub/data.yml: it is in LibreOJ's format");
    fixture.write("problem.toml", "");
    assert_eq!(outline(&fixture.problem()), "top: 1 sub/1");
    assert_eq!(fixture.left_out_paths(), "sub/data.yml");
}

#[test]
fn other_tools_files_of_the_same_names_are_no_settings() {
    for (file, content) in [
        ("task.yaml", "kind: Task\nspec:\n  timeout: 1h\n"),
        ("init.yml", "- name: pack\n  archive:\n    path: a\n"),
        ("config.yaml", "theme: dark\nresources:\n  memory: 1Gi\n"),
        ("config.yml", "# time: 1s\ntitle: a\n"),
        ("data.yml", "people: []\n"),
        ("problem.json", r#"{"title": "a"}"#),
        ("info", "notes\n"),
        ("config.yaml", "filename: app.log\n"),
        ("spj_notes.md", ""),
    ] {
        let fixture = Fixture::with("1.in 1.out");
        assert_eq!(fixture.write(file, content).outline(&[""]), ["top: 1"]);
        assert_eq!(fixture.left_out_paths(), "", "{file}");
    }
    let cluster = Fixture::with("a/1.in a/1.out");
    assert_eq!(
        cluster.write("config.yaml", "time: 1h\n").outline(&[""]),
        ["a: 1"]
    );
}

#[test]
fn a_format_can_be_forced() {
    let fixture = Fixture::with("data/sample/1.in data/sample/1.ans data/bad/1.in");
    let read = |name| {
        let found = fixture.find_with(&[""], &forced(name));
        assert_eq!(found.faults, []);
        found.problems.iter().map(outline).collect::<Vec<_>>()
    };
    assert_eq!(read("kattis"), ["top: sample/1"]);
    fixture.write("problem.toml", "").write("problem.yaml", "");
    assert_eq!(read("kattis"), ["top: sample/1"]);
    assert_eq!(read("problem.toml"), ["top: data/bad/1 data/sample/1"]);
    assert_eq!(read("plain"), ["sample: 1"]);
    let faults = fixture.find_with(&[""], &forced("polygon")).faults;
    assert!(
        faults[0]
            .to_string()
            .contains("problem.xml: the package's description is missing")
    );
}
