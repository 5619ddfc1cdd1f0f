//! A package's solutions in the languages of the user's table.

use crate::common::{Files, LANGUAGES, Project, for_each, pairs};

/// The paths of two solutions, and a package that declares both right and expects 1: Kattis,
/// sinolpack, Library Checker and Polygon. `EXT` stands for an extension.
const DECLARING: [([&str; 2], Files); 4] = [
    (
        ["submissions/accepted/a.sh", "submissions/accepted/b.EXT"],
        &[
            ("problem.yaml", "name: One\n"),
            (".timelimit", "5\n"),
            ("data/secret/1.in", "1\n"),
            ("data/secret/1.ans", "1\n"),
        ],
    ),
    (
        ["prog/abc.sh", "prog/abc1.EXT"],
        &[
            (
                "config.yml",
                "sinol_task_id: abc\ntime_limit: 5000\nmemory_limit: 524288\n\
                 sinol_expected_scores:\n  abc1.EXT: {points: 100, expected: {1: OK}}\n",
            ),
            ("in/abc1a.in", "1\n"),
            ("out/abc1a.out", "1\n"),
        ],
    ),
    (
        ["sol/a.sh", "sol/b.EXT"],
        &[
            (
                "info.toml",
                "timelimit = 5.0\nchecker = 'checker.sh'\n\
                 tests = [{ name = 'example.in', number = 1 }]\n\
                 solutions = [{ name = 'a.sh' }, { name = 'b.EXT' }]\n",
            ),
            ("checker.sh", "cmp -s \"$2\" \"$3\"\n"),
            ("gen/example_00.in", "1\n"),
            (
                "sol/correct.cpp",
                "#include <cstdio>\nint main() { puts(\"1\"); }\n",
            ),
        ],
    ),
    (
        ["a.sh", "b.EXT"],
        &[
            (
                "problem.xml",
                r#"<problem><judging><testset name="tests">
                <time-limit>5000</time-limit><memory-limit>536870912</memory-limit>
                <input-path-pattern>tests/%02d</input-path-pattern>
                <answer-path-pattern>tests/%02d.a</answer-path-pattern>
                <tests><test method="manual"/></tests></testset></judging><assets>
                <checker type="testlib"><source path="check.sh"/></checker><solutions>
                <solution tag="main"><source path="a.sh"/></solution>
                <solution tag="accepted"><source path="b.EXT"/></solution>
                </solutions></assets></problem>"#,
            ),
            ("check.sh", "cmp -s \"$2\" \"$3\"\n"),
            ("tests/01", "1\n"),
            ("tests/01.a", "1\n"),
        ],
    ),
];

#[test]
fn a_declared_solution_is_graded_in_any_language_of_the_table() {
    let table = "[awk]\nextensions = ['awk']\ntools = ['awk']\nrun = ['{tool}', '-f', '{main}']\n\
                 [own]\nextensions = ['own']\ntools = ['sh']\nrun = ['{tool}', '{main}']\n";
    let languages = [
        ("py", "print(N)"),
        ("awk", "{ print N }"),
        ("own", "echo N"),
        ("cjs", "console.log(N)"),
        ("pypy", "print(N)"),
    ];
    for_each(
        pairs(&[0, 1, 2, 3], &languages),
        |(package, (extension, source))| {
            let ([first, second], files) = DECLARING[package];
            let project = Project::new();
            for (name, content) in files {
                project.file(&format!("p/{name}"), content.replace("EXT", extension));
            }
            project
                .file(LANGUAGES, table)
                .file(&format!("p/{first}"), "echo 1\n");
            let second = format!("p/{}", second.replace("EXT", extension));
            for (number, code, verdict) in [("1", 0, "AC"), ("2", 1, "WA")] {
                let outcome = project
                    .file(&second, source.replace('N', number))
                    .grade("p");
                let json = outcome.exits(code).never_says("left out").json();
                let mut runs = json["runs"].as_array().unwrap().iter();
                let run = runs.find(|run| second.ends_with(run["solution"].as_str().unwrap()));
                assert_eq!(run.expect("it was not graded")["verdict"], verdict);
            }
        },
    );
}

#[test]
fn a_packages_rules_follow_an_extension_to_the_users_language() {
    let project = Project::with_files(&[
        (
            "p/problem.yaml",
            "languages: [c]\nlimits: {time_limit: 5}\n",
        ),
        ("p/data/secret/1.in", ""),
        ("p/data/secret/1.ans", "7\n"),
        ("p/include/c/given.h", "#define VALUE (OWN + 4)\n"),
    ]);
    let table = "[c11]\nextensions = ['c']\ntools = ['gcc']\nrun = ['{out}/main']\n\
                 compile = ['{tool}', '-DOWN=3', '-o', '{out}/main', '{sources}']\n";
    let source =
        "#include <stdio.h>\n#include \"given.h\"\nint main(void) { printf(\"%d\", VALUE); }\n";
    project.file(LANGUAGES, table);
    project.file("p/submissions/accepted/a.c", source);
    project.run("run p --report json").verdicts("AC");
}
