//! Which of a student's files is graded on which problem.

use super::common::{HALF, RIGHT, WRONG, assignment, grades};
use crate::common::{Project, zip};

const MAIN_C: &str = "#include <stdio.h>\nint add(int, int);\n\
    int main() { int a, b; scanf(\"%d %d\", &a, &b); printf(\"%d\\n\", add(a, b)); }\n";
const ADD_C: &str = "int add(int a, int b) { return a + b; }\n";
const SUM_PY: &str = "print(sum(map(int, input().split())))\n";

#[test]
fn with_one_problem_the_only_program_is_graded_wherever_it_lies() {
    let project = assignment();
    let repositories: [&[(&str, &str)]; 11] = [
        &[
            ("a.py", "exec(open('code.txt').read())"),
            ("code.txt", SUM_PY),
        ],
        &[
            ("sum.py", "exec(open('code.txt').read())"),
            ("code.txt", SUM_PY),
        ],
        &[
            (
                "App.java",
                "public class App { public static void main(String[] a) { TestData.go(); Util.go(); } }",
            ),
            (
                "Util.java",
                "class Util { static void go() { var in = new java.util.Scanner(System.in); System.out.println(in.nextInt() + in.nextInt()); } }",
            ),
            ("TestData.java", "class TestData { static void go() {} }"),
            ("AppTest.java", "import org.junit.Test; class AppTest {}"),
            ("old/App.java", "public class App {}"),
            ("compile.sh", "javac *.java"),
        ],
        &[("Homework FINAL (2).py", SUM_PY), ("report.pdf", "")],
        &[
            ("src/app.py", SUM_PY),
            ("tests/test_app.py", "print(0)"),
            ("run.sh", WRONG),
            (".git/x.sh", ""),
        ],
        &[
            ("a.py", SUM_PY),
            ("b.py", ""),
            ("venv/pyvenv.cfg", ""),
            ("venv/lib/pip/__main__.py", "print(0)"),
        ],
        &[("main.c", MAIN_C), ("sum.c", ADD_C)],
        &[
            ("code/one.c", MAIN_C),
            ("code/two.c", ADD_C),
            ("old/sum.c", ""),
        ],
        &[("main.py", SUM_PY), ("first/sum.py", "print(0)")],
        &[("week/sum/a.py", SUM_PY), ("week/echo/a.py", "print(0)")],
        &[("sum.py", SUM_PY), ("echo.py", "print(0)")],
    ];
    for (number, files) in repositories.iter().enumerate() {
        for (name, text) in *files {
            project.file(&format!("class/{number}/{name}"), text);
        }
        project.file(&format!("zips/{number}.zip"), zip(files));
    }
    for folder in ["class", "zips"] {
        let outcome = project.grade(&format!("sum --submissions {folder}"));
        outcome.exits(0).verdicts(&["AC AC"; 11].join(" | "));
        for unused in [
            "report.pdf",
            "run.sh",
            "test_app.py",
            "old/sum.c",
            "echo.py",
        ] {
            outcome.says(unused);
        }
    }
    project
        .file("tie/a/one.py", SUM_PY)
        .file("tie/a/two.py", SUM_PY);
    project
        .grade("sum --submissions tie")
        .verdicts("CE")
        .says("one.py, two.py");
}

#[test]
fn with_several_problems_a_name_must_be_clear() {
    let project = Project::new();
    project
        .case("problems/sum/1", "1 2", "3")
        .case("problems/two-sum/1", "", "0");
    project
        .file("class/a/src/Sum.sh", RIGHT)
        .file("class/a/src/TwoSum.sh", WRONG)
        .file("class/b/b_sum_final.sh", RIGHT)
        .file("class/b/hw_two_sum.sh", WRONG)
        .file("class/c/sum_v1.sh", RIGHT)
        .file("class/c/sum_v2.sh", RIGHT)
        .file("class/c/main.sh", WRONG)
        .file("class/d/sum.sh", HALF)
        .file("class/d/sum.zip", zip(&[("main.sh", WRONG)]))
        .file("class/d/two_sum.zip", zip(&[("main.sh", WRONG)]));
    let outcome = project.grade("problems --submissions class");
    outcome
        .says("graded on b_sum_final.sh")
        .says("c/main.sh")
        .says("d/sum.zip/main.sh");
    assert_eq!(
        grades(&outcome).join(", "),
        "a: 100, b: 100, c: doubled, d: 100, a: 100, b: 100, c: missing, d: 100"
    );
}

#[test]
fn a_folder_that_holds_several_problems_stands_for_none() {
    let project = Project::new();
    project
        .case("problems/1/a", "", "3")
        .case("problems/2/a", "", "0");
    project
        .file("class/a/hw1/task1.sh", HALF)
        .file("class/a/hw1/task02.sh", WRONG);
    project
        .grade("problems --submissions class")
        .verdicts("AC | AC");
}

#[test]
fn outputs_are_handed_in_as_programs_are() {
    let project = assignment();
    project.file("sum/problem.toml", "output_only = true");
    let files = [
        ("a_1_10_1.out", b"3".to_vec()),
        ("a_1_11_2.out", b"42".to_vec()),
        (
            "b_2_20_mine.zip",
            zip(&[
                ("mine/1.out", "3"),
                ("mine/2.out", "0"),
                ("mine/make.sh", RIGHT),
            ]),
        ),
        ("c_3_30_mine.sh", RIGHT.into()),
    ];
    project.file("export.zip", zip(&files));
    project
        .grade("sum --submissions export.zip")
        .verdicts("AC AC | AC WA | AC AC");
}
