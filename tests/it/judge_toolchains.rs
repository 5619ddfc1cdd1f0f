//! A package's programs are built and run as its judge would, and with what the package adds.

use crate::common::{Outcome, Project};

/// Prints 1 before C++17, 2 in C++17, 3 in C++20 and 4 after it.
const STANDARD: &str = "extern \"C\" int putchar(int);\nint main() { putchar('1' + \
    (__cplusplus >= 201703) + (__cplusplus > 201703) + (__cplusplus > 202002)); }\n";
/// Prints 4 on PyPy, and 3 on CPython.
const PYTHON: &str = "import sys\nprint(3 + (sys.implementation.name == 'pypy'))\n";
const CHECKER: &str = r#"<source path="check.sh"/>"#;

/// Its one test has the answer 4.
fn kattis() -> Project {
    let project = Project::new();
    project
        .file("p/problem.yaml", "name: four\n")
        .file("p/.timelimit", "5\n")
        .file("p/data/secret/1.in", "")
        .file("p/data/secret/1.ans", "4\n");
    project
}

/// Its one test has the answer 2. Each of `solutions` is a tag, a type, a file and its text.
fn polygon(files: &str, checker: &str, solutions: &[[&str; 4]]) -> Project {
    let project = Project::new();
    let mut listed = String::new();
    for [tag, kind, name, text] in solutions {
        project.file(&format!("p/solutions/{name}"), text);
        listed += &format!(
            r#"<solution tag="{tag}"><source path="solutions/{name}" type="{kind}"/></solution>"#
        );
    }
    let xml = format!(
        r#"<problem><judging><testset name="tests">
        <time-limit>5000</time-limit><memory-limit>268435456</memory-limit>
        <input-path-pattern>tests/%d</input-path-pattern>
        <answer-path-pattern>tests/%d.a</answer-path-pattern>
        <tests><test/></tests></testset></judging><files><resources>{files}</resources></files>
        <assets><checker>{checker}</checker><solutions>{listed}</solutions></assets></problem>"#
    );
    project
        .file("p/problem.xml", xml)
        .file("p/check.sh", "[ \"$(cat \"$2\")\" = \"$(cat \"$3\")\" ]\n")
        .file("p/tests/1", "1\n")
        .file("p/tests/1.a", "2\n");
    project
}

fn with_table(project: &Project, table: &str, line: &str) -> Outcome {
    project.file("table.toml", table);
    let mut command = project.command(&format!("run {line} --report json"));
    Outcome::of(command.env("ASSIZE_LANGUAGES", "table.toml"))
}

#[test]
fn a_polygon_type_names_the_standard_and_the_main_solution_sets_that_of_others() {
    let solutions = [
        ["main", "cpp.g++17", "a.cpp", STANDARD],
        ["wrong-answer", "cpp.g++14", "b.cpp", STANDARD],
    ];
    let project = polygon("", CHECKER, &solutions);
    project.grade("p").exits(0).verdicts("AC | WA");
    let newest = "extern \"C\" int putchar(int);\nint main() { putchar(50 + 0uz); }\n\
                  static_assert(__cplusplus > 202002);\n";
    project.file("mine.cpp", STANDARD).file("new.cpp", newest);
    let outcome = project.grade("p -s mine.cpp -s new.cpp");
    outcome.exits(0).never_says("warning: new.cpp");
}

#[test]
fn the_users_flags_and_table_win_over_the_judges_standard() {
    let project = kattis();
    project.file("a.cpp", STANDARD);
    project.grade("p -s a.cpp").exits(0);
    project
        .grade("p -s a.cpp --flags=-std=c++20")
        .verdicts("WA");
    let own = r#"cpp.compile = ["{tool}", "-std=gnu++20", "-o", "{out}/main", "{sources}"]"#;
    with_table(&project, own, "p -s a.cpp").verdicts("WA");
}

#[test]
fn a_standard_that_the_compiler_lacks_gives_way_to_the_nearest() {
    let project = polygon("", CHECKER, &[["main", "cpp.g++14", "a.cpp", STANDARD]]);
    let table =
        r#"cpp.standards = { 2014 = "-std=none", 2017 = "-std=c++17", 2020 = "-std=gnu++20" }"#;
    with_table(&project, table, "p").exits(0).verdicts("AC");
}

#[test]
fn what_compiles_only_in_the_usual_standard_does_so_with_a_warning() {
    let project = kattis();
    let only_20 = "static_assert(__cplusplus == 202002);\n\
                   extern \"C\" int putchar(int);\nint main() { putchar('4'); }\n";
    project.file("p/submissions/accepted/a.cpp", only_20);
    // The second run finds the choice in the cache.
    for _ in 0..2 {
        project
            .grade("p")
            .exits(0)
            .says("a.cpp does not compile with -std=gnu++2b");
    }
    project.file("bad.cpp", "nonsense");
    project
        .grade("p -s bad.cpp")
        .exits(1)
        .says("as for the package's judge");
}

#[test]
fn kattis_solutions_run_on_pypy_unless_they_or_the_user_need_cpython() {
    let project = kattis();
    project
        .file("p/submissions/accepted/a.py", PYTHON)
        .file("b.py", PYTHON);
    project.grade("p").exits(0);
    project.grade("p -s b.py").exits(0);
    project.grade("p -s b.py --language python").verdicts("WA");
    with_table(&project, "python.tools = ['python3']", "p").verdicts("WA");
    project
        .file("needs.py", "import _tracemalloc\nprint(4)\n")
        .file(
            "new.py",
            "from itertools import pairwise\nprint((15).bit_count())\n",
        )
        .file("crash.py", "1 / 0\n")
        .file(
            "sized.py",
            "from sys import getsizeof\ngetsizeof(1)\nprint(4)\n",
        );
    project.grade("p -s needs.py -s new.py").exits(0);
    let crashed = project.grade("p -s crash.py");
    crashed.verdicts("RE").never_says("PyPy");
    let sized = project.grade("p -s sized.py");
    sized.verdicts("RE").says("it ran on PyPy");
    project.grade("p -s sized.py --language python").exits(0);
}

#[test]
fn without_pypy_a_recursion_error_says_that_the_judge_has_it() {
    let deep = "def f():\n    f()\nf()\n";
    let on_kattis = kattis();
    on_kattis.file("p/submissions/accepted/a.py", deep);
    let on_polygon = polygon("", CHECKER, &[["main", "python.pypy3-64", "a.py", deep]]);
    for project in [on_kattis, on_polygon] {
        let outcome = with_table(&project, "pypy.tools = ['no-such-pypy']", "p");
        outcome.exits(1).verdicts("RE").says("install PyPy 3");
    }
}

#[test]
fn a_python_grader_imports_the_solution_whatever_its_name() {
    let grader = r#"<file for-types="python.*" path="files/main.py">
        <stages><stage name="compile"/></stages><assets><asset name="solution"/></assets></file>"#;
    let twice = "def twice(x):\n    return 2 * x\n";
    let solutions = [
        ["main", "python.3", "author.py", twice],
        ["accepted", "python.pypy3", "main.py", twice],
    ];
    let project = polygon(grader, CHECKER, &solutions);
    project
        .file(
            "p/files/main.py",
            "import solution\nprint(solution.twice(int(input())))\n",
        )
        .file("mine.py", twice);
    project.grade("p").exits(0).verdicts("AC | AC");
    project.grade("p -s mine.py").exits(0);
}

#[test]
fn a_testlib4j_checker_is_started_through_the_packages_jar() {
    // Like the library, this makes an object of the class that its first argument names.
    let framework = "package ru.ifmo.testlib;\npublic class CheckerFramework {\n\
        public interface Checker { boolean test(String output) throws Exception; }\n\
        public static void main(String[] a) throws Exception {\n\
        Checker checker = (Checker) Class.forName(a[0]).getConstructor().newInstance();\n\
        System.exit(checker.test(a[2]) ? 0 : 1); } }\n";
    let checker = "import ru.ifmo.testlib.*;\n\
        public class Check implements CheckerFramework.Checker {\n\
        public boolean test(String output) throws Exception {\n\
        return new java.io.FileReader(output).read() == '2'; } }\n";
    let solutions = [
        ["main", "python.3", "a.py", "print(2)"],
        ["wrong-answer", "python.3", "b.py", "print(3)"],
    ];
    let source = r#"<source path="files/Check.java" type="java8"/>"#;
    let project = polygon(r#"<file path="files/lib.jar"/>"#, source, &solutions);
    project
        .file("p/files/Check.java", checker)
        .file("CheckerFramework.java", framework);
    let script = "javac -d classes CheckerFramework.java && jar cf p/files/lib.jar -C classes .";
    project.run_tool("sh", &format!("-c '{script}'")).exits(0);
    project.grade("p").exits(0).verdicts("AC | WA");
    let main = "public static void main(String[] a) throws Exception { CheckerFramework.main(a); }";
    let with_main = checker.replace("} }", &format!("}} {main} }}"));
    project.file("p/files/Check.java", with_main);
    project.grade("p").exits(0).verdicts("AC | WA");
}

#[test]
fn a_contests_languages_yaml_names_its_standard_and_its_python() {
    let project = kattis();
    project
        .file("p/submissions/accepted/a.cpp", STANDARD)
        .file("p/submissions/accepted/b.py", PYTHON);
    let cpython = |priority| format!("own: {{priority: {priority}, run: 'python3 {{mainfile}}'}}");
    let replaced = "python3: {files: '*.py *.py3', run: '/usr/bin/python3 {mainfile}'}";
    for (table, verdicts) in [
        ("cpp: {compile: 'g++ -std=gnu++2b {files}'}", "AC | AC"),
        ("cpp: {compile: 'g++ -std=c++17 {files}'}", "WA | AC"),
        (&cpython(800), "AC | AC"),
        (&cpython(900), "AC | WA"),
        (replaced, "AC | WA"),
    ] {
        project.file("languages.yaml", table);
        project.grade("p --strict").verdicts(verdicts);
    }
    project.file("languages.yaml", "cpp: [");
    project.grade("p").exits(0).says("languages.yaml");
    project.grade("p --strict").exits(2);
}

#[test]
fn constants_are_put_into_submissions_unless_bapctools_runs_the_package() {
    let project = kattis();
    let meta = "problem_format_version: 2025-09\nconstants: {four: 4}\n";
    project
        .file("p/problem.yaml", meta)
        .file("p/submissions/accepted/a.sh", "echo '{{four}}'");
    project.grade("p").verdicts("AC");
    project.file("p/generators/generators.yaml", "data: {}\n");
    project.grade("p").verdicts("WA");
}

#[test]
fn a_solution_of_which_nothing_is_declared_is_shown_and_fails_nothing() {
    let project = polygon("", CHECKER, &[["main", "python.3", "a.py", "print(2)"]]);
    project
        .file("p/solutions/b.py", "print(3)")
        .file("p/solutions/c.py", "(");
    let report = project.grade("p --strict").exits(0).json();
    assert_eq!(
        [1, 2].map(|run| &report["runs"][run]["verdict"]),
        ["WA", "CE"]
    );
    let project = kattis();
    project
        .file("p/submissions/accepted/a.sh", "echo 4")
        .file("p/submissions/other/b.sh", "echo 5");
    project.grade("p --strict").exits(0).verdicts("AC | WA");
}
